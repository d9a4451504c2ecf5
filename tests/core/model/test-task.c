/* The helper behind the async calls that work on another thread. */
#include "base/vlx-task-private.h"
#include "common.h"

typedef struct {
  gboolean fails, cancels, checks_cancellable;
  int expected_error; /* a GIOErrorEnum, or −1 for success */
} Case;

typedef struct {
  const Case *c;
  GThread *worked_on, *delivered_on, *freed_on;
} Job;

static gboolean
work(gpointer data, GCancellable *cancellable, GError **error)
{
  Job *job = data;

  job->worked_on = g_thread_self();
  if (job->c->cancels)
    g_cancellable_cancel(cancellable);
  if (job->c->fails)
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_FAILED, "It failed");
  return !job->c->fails;
}

static void
deliver(GTask *task, gpointer job)
{
  ((Job *)job)->delivered_on = g_thread_self();
  g_task_return_boolean(task, TRUE);
}

static void
note_free(gpointer job)
{
  ((Job *)job)->freed_on = g_thread_self();
}

static void
test_outcome(gconstpointer data)
{
  Job job = {data};
  GObject *source = g_object_new(G_TYPE_OBJECT, NULL);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;
  GAsyncResult *result = NULL;
  GTask *task = g_task_new(source, cancellable, keep_result, &result);

  g_task_set_check_cancellable(task, job.c->checks_cancellable);
  vlx_task_run(task, work, deliver, &job, note_free);
  g_object_unref(task);
  while (result == NULL)
    g_main_context_iteration(NULL, TRUE);

  gboolean succeeded = g_task_propagate_boolean(G_TASK(result), &error);
  if (job.c->expected_error < 0)
    g_assert_no_error(error);
  else
    g_assert_error(error, G_IO_ERROR, job.c->expected_error);
  g_assert_true(job.worked_on != NULL && job.worked_on != g_thread_self());
  g_assert_true(job.delivered_on == (succeeded ? g_thread_self() : NULL));
  g_assert_true(job.freed_on == g_thread_self());

  /* No worker holds the source, so it is finalised here and now. */
  g_object_unref(result);
  g_assert_finalize_object(source);
}

int
main(int argc, char **argv)
{
  static const Case succeeds = {.checks_cancellable = TRUE, .expected_error = -1};
  static const Case fails = {.fails = TRUE, .expected_error = G_IO_ERROR_FAILED};
  static const Case cancelled = {
      .cancels = TRUE, .checks_cancellable = TRUE, .expected_error = G_IO_ERROR_CANCELLED};
  static const Case too_late = {.cancels = TRUE, .expected_error = -1};

  g_test_init(&argc, &argv, NULL);
  g_test_add_data_func("/task/succeeds", &succeeds, test_outcome);
  g_test_add_data_func("/task/fails", &fails, test_outcome);
  g_test_add_data_func("/task/cancelled", &cancelled, test_outcome);
  g_test_add_data_func("/task/cancelled-too-late", &too_late, test_outcome);
  return g_test_run();
}

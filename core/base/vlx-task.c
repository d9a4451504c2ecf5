#include "base/vlx-task-private.h"

typedef struct {
  GTask *task;
  VlxTaskWork work;
  VlxTaskDeliver deliver;
  gpointer data;
  GDestroyNotify free_data;
} Call;

static void
work_in_thread(GTask *worker, gpointer source, gpointer data, GCancellable *cancellable)
{
  const Call *call = data;
  GError *error = NULL;

  if (call->work(call->data, cancellable, &error))
    g_task_return_boolean(worker, TRUE);
  else
    g_task_return_error(worker, error);
}

static void
on_worked(GObject *source, GAsyncResult *result, gpointer data)
{
  g_autofree Call *call = data;
  g_autoptr(GTask) task = call->task;
  GError *error = NULL;

  /* The outcome is decided here, and a later cancellation must not contradict what was delivered.
   */
  g_task_set_check_cancellable(task, FALSE);
  if (!g_task_propagate_boolean(G_TASK(result), &error))
    g_task_return_error(task, error);
  else if (call->deliver != NULL)
    call->deliver(task, call->data);
  else
    g_task_return_boolean(task, TRUE);
  call->free_data(call->data);
}

void
vlx_task_run(GTask *task, VlxTaskWork work, VlxTaskDeliver deliver, gpointer data,
             GDestroyNotify free_data)
{
  Call *call = g_new(Call, 1);
  g_autoptr(GTask) worker = g_task_new(NULL, g_task_get_cancellable(task), on_worked, call);

  *call = (Call){g_object_ref(task), work, deliver, data, free_data};
  g_task_set_check_cancellable(worker, g_task_get_check_cancellable(task));
  g_task_set_task_data(worker, call, NULL);
  g_task_run_in_thread(worker, work_in_thread);
}

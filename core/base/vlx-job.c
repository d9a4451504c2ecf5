#include "base/vlx-job-private.h"

#include <pthread.h>

#define MAX_WARNINGS 100

struct VlxJob {
  GObject *owner;
  const VlxJobFuncs *funcs;
  GSource *idle;              /* holds the owner */
  VlxRun *current;            /* holds the owner */
  GThread *maker, *scheduler; /* only compared */
  gboolean busy;
  GStrv warnings;
  GHashTable *files; /* of the last run that succeeded; NULL before it */
};

struct VlxRun {
  VlxJob *job; /* NULL once the run has ended */
  const VlxJobFuncs *funcs;
  gpointer snapshot;
  GCancellable *cancellable;
  GCancellable *callers;
  gulong callers_handler;
  GError *error;

  GTask *task;           /* the caller's, for an asynchronous run */
  GMainContext *context; /* for an asynchronous run */
  GThread *thread;       /* for a blocking one */

  /* Under the lock: */
  double fraction, reported;
  double stage_start, stage_length;
  gboolean progress_posted;
  GPtrArray *warnings;
  GHashTable *files; /* a set of GFiles */
};

/* Also guards `idle`, `current` and `scheduler`: a script may use a reader on a thread of its own,
 * just as the main loop picks up the idle. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

VlxJob *
vlx_job_new(gpointer owner, const VlxJobFuncs *funcs)
{
  VlxJob *self = g_new0(VlxJob, 1);

  self->owner = owner;
  self->funcs = funcs;
  self->maker = g_thread_self();
  self->warnings = g_new0(char *, 1);
  return self;
}

void
vlx_job_free(VlxJob *self)
{
  g_strfreev(self->warnings);
  g_clear_pointer(&self->files, g_hash_table_unref);
  g_free(self);
}

gboolean
vlx_job_is_busy(VlxJob *self)
{
  pthread_mutex_lock(&lock);
  gboolean busy = self->idle != NULL || self->current != NULL;
  pthread_mutex_unlock(&lock);
  return busy;
}

const char *const *
vlx_job_get_warnings(VlxJob *self)
{
  return (const char *const *)self->warnings;
}

GList *
vlx_job_list_files(VlxJob *self)
{
  return self->files != NULL ? g_hash_table_get_keys(self->files) : NULL;
}

static void
update_busy(VlxJob *self)
{
  gboolean busy = vlx_job_is_busy(self);

  if (g_atomic_int_exchange(&self->busy, busy) != busy)
    g_object_notify(self->owner, "busy");
}

static void
run_clear(gpointer data)
{
  VlxRun *run = data;

  g_object_unref(run->cancellable);
  g_clear_pointer(&run->context, g_main_context_unref);
  g_ptr_array_unref(run->warnings);
  g_hash_table_unref(run->files);
}

VlxRun *
vlx_run_new(GCancellable *cancellable)
{
  VlxRun *run = g_atomic_rc_box_new0(VlxRun);

  run->cancellable = cancellable != NULL ? g_object_ref(cancellable) : g_cancellable_new();
  run->warnings = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  run->files = g_hash_table_new_full(g_file_hash, (GEqualFunc)g_file_equal, g_object_unref, NULL);
  run->stage_length = 1;
  return run;
}

void
vlx_run_unref(VlxRun *run)
{
  g_atomic_rc_box_release_full(run, run_clear);
}

/* Puts @idle or @run, or nothing, in the place of whatever was waiting or running. */
static void
supersede(VlxJob *self, GSource *idle, VlxRun *run)
{
  pthread_mutex_lock(&lock);
  GSource *old_idle = self->idle;
  g_autoptr(GCancellable) old =
      self->current != NULL ? g_object_ref(self->current->cancellable) : NULL;
  self->idle = idle;
  self->current = run;
  self->scheduler = g_thread_self();
  pthread_mutex_unlock(&lock);

  g_cancellable_cancel(old);
  if (old_idle != NULL) {
    g_source_destroy(old_idle);
    g_source_unref(old_idle);
  }
}

static void
forward_cancel(GCancellable *callers, gpointer ours)
{
  g_cancellable_cancel(ours);
}

static VlxRun *
begin(VlxJob *self, GCancellable *cancellable)
{
  VlxRun *run = vlx_run_new(NULL);

  run->job = self;
  run->funcs = self->funcs;
  g_object_ref(self->owner);
  supersede(self, NULL, run);
  if (cancellable != NULL) {
    run->callers = g_object_ref(cancellable);
    run->callers_handler =
        g_cancellable_connect(cancellable, G_CALLBACK(forward_cancel), run->cancellable, NULL);
  }
  run->snapshot = self->funcs->prepare(self->owner, &run->error);
  update_busy(self);
  return run;
}

static void
work(VlxRun *run)
{
  if (run->error == NULL && vlx_run_check(run, &run->error))
    run->funcs->work(run->snapshot, run, &run->error);
}

static void
publish_warnings(VlxJob *self, VlxRun *run)
{
  if (self->warnings[0] == NULL && run->warnings->len == 0)
    return;
  g_strfreev(self->warnings);
  self->warnings =
      run->warnings->len > 0 ? g_strdupv((char **)run->warnings->pdata) : g_new0(char *, 1);
  g_object_notify(self->owner, "warnings");
}

/* Commits, tells of the outcome, and lets go of the run and of the owner. */
static gboolean
end(VlxRun *run, GError **error)
{
  VlxJob *self = g_steal_pointer(&run->job);
  g_autoptr(GObject) owner = self->owner;
  g_autoptr(GError) fault = g_steal_pointer(&run->error);

  if (g_cancellable_is_cancelled(run->cancellable)) {
    g_clear_error(&fault);
    vlx_run_check(run, &fault);
  } else if (fault != NULL && run->snapshot != NULL && run->funcs->failed != NULL) {
    run->funcs->failed(owner, run->snapshot);
  }
  if (fault == NULL && run->funcs->commit(owner, run->snapshot, &fault)) {
    g_clear_pointer(&self->files, g_hash_table_unref);
    self->files = g_hash_table_ref(run->files);
    publish_warnings(self, run);
  }

  pthread_mutex_lock(&lock);
  if (self->current == run)
    self->current = NULL;
  pthread_mutex_unlock(&lock);
  g_cancellable_disconnect(run->callers, run->callers_handler);
  g_clear_object(&run->callers);
  g_clear_pointer(&run->snapshot, run->funcs->free_snapshot);
  gboolean shown_whole = run->reported >= 1;
  vlx_run_unref(run);

  if (fault == NULL && !shown_whole)
    g_signal_emit_by_name(owner, "progress", 1.0);
  update_busy(self);
  if (fault == NULL) {
    g_signal_emit_by_name(owner, "succeeded");
    return TRUE;
  }
  if (!g_error_matches(fault, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    g_signal_emit_by_name(owner, "error", fault);
  g_propagate_error(error, g_steal_pointer(&fault));
  return FALSE;
}

gboolean
vlx_job_run(VlxJob *self, GCancellable *cancellable, GError **error)
{
  VlxRun *run = begin(self, cancellable);

  run->thread = g_thread_self();
  work(run);
  return end(run, error);
}

static void
work_in_thread(GTask *task, gpointer source, gpointer run, GCancellable *cancellable)
{
  work(run);
  g_task_return_boolean(task, TRUE);
}

static void
thread_done(GObject *source, GAsyncResult *result, gpointer data)
{
  VlxRun *run = data;
  g_autoptr(GTask) task = run->task;
  GError *error = NULL;

  if (end(run, task != NULL ? &error : NULL) && task != NULL)
    g_task_return_boolean(task, TRUE);
  else if (task != NULL)
    g_task_return_error(task, error);
}

/* The thread's task holds nothing, since the thread may be the last to let go of it. */
static void
start_thread(VlxRun *run)
{
  g_autoptr(GTask) task = g_task_new(NULL, NULL, thread_done, run);

  run->context = g_main_context_ref_thread_default();
  g_task_set_task_data(task, run, NULL);
  g_task_run_in_thread(task, work_in_thread);
}

void
vlx_job_run_async(VlxJob *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                  gpointer user_data)
{
  VlxRun *run = begin(self, cancellable);

  run->task = g_task_new(self->owner, cancellable, callback, user_data);
  g_task_set_check_cancellable(run->task, FALSE); /* what was committed must count as a success */
  start_thread(run);
}

gboolean
vlx_job_run_finish(VlxJob *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, self->owner), FALSE);
  return g_task_propagate_boolean(G_TASK(result), error);
}

/* A thread with no main context of its own has its idles run by the main one, which must leave that
 * thread's objects alone. */
static gboolean
start_from_idle(gpointer data)
{
  VlxJob *self = data;

  pthread_mutex_lock(&lock);
  gboolean waiting = self->idle == g_main_current_source();
  gboolean ours = g_thread_self() == self->maker || g_thread_self() == self->scheduler;
  if (waiting && !ours)
    g_clear_pointer(&self->idle, g_source_unref); /* the main loop still holds it */
  pthread_mutex_unlock(&lock);

  if (waiting && ours)
    start_thread(begin(self, NULL));
  return G_SOURCE_REMOVE;
}

static void
release_owner(gpointer self)
{
  g_object_unref(((VlxJob *)self)->owner);
}

void
vlx_job_schedule(VlxJob *self)
{
  g_autoptr(GObject) owner = g_object_ref(self->owner);
  g_autoptr(GSource) idle = NULL;

  if (!self->funcs->is_ready(owner)) {
    vlx_job_cancel(self);
    return;
  }
  idle = g_idle_source_new();
  /* Ahead of GTK's drawing, which a busy view would otherwise never leave time beside. */
  g_source_set_priority(idle, G_PRIORITY_HIGH_IDLE);
  g_object_ref(owner);
  g_source_set_callback(idle, start_from_idle, self, release_owner);
  supersede(self, g_source_ref(idle), NULL);
  g_source_attach(idle, g_main_context_get_thread_default());
  update_busy(self);
}

void
vlx_job_cancel(VlxJob *self)
{
  if (!vlx_job_is_busy(self))
    return;

  G_GNUC_UNUSED g_autoptr(GObject) owner = g_object_ref(self->owner);
  supersede(self, NULL, NULL);
  update_busy(self);
}

GCancellable *
vlx_run_get_cancellable(VlxRun *run)
{
  return run != NULL ? run->cancellable : NULL;
}

gboolean
vlx_run_check(VlxRun *run, GError **error)
{
  return !g_cancellable_set_error_if_cancelled(vlx_run_get_cancellable(run), error);
}

static gboolean
emit_progress(gpointer data)
{
  VlxRun *run = data;

  pthread_mutex_lock(&lock);
  double fraction = run->reported = run->fraction;
  run->progress_posted = FALSE;
  pthread_mutex_unlock(&lock);
  if (run->job != NULL && !g_cancellable_is_cancelled(run->cancellable))
    g_signal_emit_by_name(run->job->owner, "progress", fraction);
  return G_SOURCE_REMOVE;
}

void
vlx_run_progress(VlxRun *run, double fraction)
{
  if (run == NULL)
    return;

  gboolean here = run->context == NULL;
  pthread_mutex_lock(&lock);
  fraction = run->stage_start + fraction * run->stage_length;
  run->fraction = fraction > run->fraction ? MIN(fraction, 1) : run->fraction;
  gboolean due = !run->progress_posted && run->fraction >= run->reported + 0.01 &&
                 (!here || run->thread == g_thread_self());
  run->progress_posted |= due;
  pthread_mutex_unlock(&lock);

  if (due && here) {
    emit_progress(run);
  } else if (due) {
    g_autoptr(GSource) source = g_idle_source_new();
    g_source_set_priority(source, G_PRIORITY_DEFAULT);
    g_source_set_callback(source, emit_progress, g_atomic_rc_box_acquire(run),
                          (GDestroyNotify)vlx_run_unref);
    g_source_attach(source, run->context);
  }
}

void
vlx_run_begin_stage(VlxRun *run, double from, double to)
{
  if (run == NULL)
    return;
  pthread_mutex_lock(&lock);
  run->stage_start = from;
  run->stage_length = to - from;
  pthread_mutex_unlock(&lock);
}

GStrv
vlx_run_dup_warnings(VlxRun *run)
{
  pthread_mutex_lock(&lock);
  GStrv copy = run != NULL && run->warnings->len > 0 ? g_strdupv((char **)run->warnings->pdata)
                                                     : g_new0(char *, 1);
  pthread_mutex_unlock(&lock);
  return copy;
}

void
vlx_run_warn(VlxRun *run, const char *format, ...)
{
  va_list arguments;

  if (run == NULL)
    return;
  va_start(arguments, format);
  g_autofree char *message = g_strdup_vprintf(format, arguments);
  va_end(arguments);

  g_autofree char *valid = g_utf8_make_valid(message, -1);
  pthread_mutex_lock(&lock);
  if (run->warnings->len < MAX_WARNINGS &&
      !g_ptr_array_find_with_equal_func(run->warnings, valid, g_str_equal, NULL))
    g_ptr_array_add(run->warnings, g_steal_pointer(&valid));
  pthread_mutex_unlock(&lock);
}

void
vlx_run_note_file(VlxRun *run, GFile *file)
{
  if (run == NULL || file == NULL)
    return;
  pthread_mutex_lock(&lock);
  g_hash_table_add(run->files, g_object_ref(file));
  pthread_mutex_unlock(&lock);
}

/* The body of an async call whose work runs on another thread. */
#pragma once

#include <gio/gio.h>

/* Runs on a worker thread, so it must touch nothing but @data. */
typedef gboolean (*VlxTaskWork)(gpointer data, GCancellable *cancellable, GError **error);
/* Runs in the task's main context after work that succeeded, and must return @task. */
typedef void (*VlxTaskDeliver)(GTask *task, gpointer data);

/* Runs @work and then @deliver, which may be NULL to return TRUE. @data is freed last, also in the
 * task's main context.
 *
 * Unlike g_task_run_in_thread(), this never lets the worker hold the task's source object, which
 * must not be finalised there.
 *
 * If the task is cancelled before @deliver would run, it fails even though the work succeeded. Turn
 * that off with g_task_set_check_cancellable() for work that cannot be taken back, such as saving.
 */
void vlx_task_run(GTask *task, VlxTaskWork work, VlxTaskDeliver deliver, gpointer data,
                  GDestroyNotify free_data);

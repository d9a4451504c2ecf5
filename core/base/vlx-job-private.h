/* The work of a VlxProducer: it starts by itself from an idle or by a direct call, runs on a
 * snapshot, and then fills a model.
 *
 * A newer run cancels the one before it. The owner's signals come on its main context, or in the
 * caller of a blocking run. */
#pragma once

#include "base/vlx-common.h"

typedef struct VlxJob VlxJob;

/* One run, as the worker sees it. Every call takes NULL, for work outside any job. */
typedef struct VlxRun VlxRun;

typedef struct {
  GType (*model_type)(void);  /* a model is made when none was given */
  const char *model_property; /* notified when the model is replaced */

  /* Whether enough properties are set for the work to start by itself. */
  gboolean (*is_ready)(gpointer owner);
  /* Copies what the work needs. NULL, with an error, if it cannot start. */
  gpointer (*prepare)(gpointer owner, GError **error);
  /* On any thread: must not touch the owner or its models. */
  gboolean (*work)(gpointer snapshot, VlxRun *run, GError **error);
  /* Fills the model, unless the work failed or was cancelled. */
  gboolean (*commit)(gpointer owner, gpointer snapshot, GError **error);
  GDestroyNotify free_snapshot;
  /* Optional: takes from the snapshot what failed work found out, ahead of the "error" signal. */
  void (*failed)(gpointer owner, gpointer snapshot);
} VlxJobFuncs;

VlxJob *vlx_job_new(gpointer owner, const VlxJobFuncs *funcs);
void vlx_job_free(VlxJob *self);

/* Cancels, and starts anew from an idle if the owner is ready. */
void vlx_job_schedule(VlxJob *self);
/* Cancelling emits neither "succeeded" nor "error". */
void vlx_job_cancel(VlxJob *self);

gboolean vlx_job_run(VlxJob *self, GCancellable *cancellable, GError **error);
void vlx_job_run_async(VlxJob *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                       gpointer user_data);
gboolean vlx_job_run_finish(VlxJob *self, GAsyncResult *result, GError **error);

/* From when work is scheduled until it has ended. */
gboolean vlx_job_is_busy(VlxJob *self);
/* Of the last run that succeeded. Never NULL. */
const char *const *vlx_job_get_warnings(VlxJob *self);
/* The GFiles that it noted, with no references. */
GList *vlx_job_list_files(VlxJob *self);

/* A run outside any job, which can only be cancelled: nobody hears its progress or its warnings. */
VlxRun *vlx_run_new(GCancellable *cancellable);
void vlx_run_unref(VlxRun *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxRun, vlx_run_unref)

/* These may be called from several threads at once. */
GCancellable *vlx_run_get_cancellable(VlxRun *run);
/* FALSE, with G_IO_ERROR_CANCELLED, once the work should stop. */
gboolean vlx_run_check(VlxRun *run, GError **error);
/* Cheap: steps of under 1%, and steps back, are dropped. */
void vlx_run_progress(VlxRun *run, double fraction);
/* From now on, the fractions 0 to 1 stand for @from to @to of the whole work. */
void vlx_run_begin_stage(VlxRun *run, double from, double to);
/* A message that was already given is dropped. */
void vlx_run_warn(VlxRun *run, const char *format, ...) G_GNUC_PRINTF(2, 3);
GStrv vlx_run_dup_warnings(VlxRun *run);
/* Says that the result comes from @file, which may be NULL. */
void vlx_run_note_file(VlxRun *run, GFile *file);

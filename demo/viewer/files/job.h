/* Work on another thread for a window, which may be closed meanwhile. A job is the first member of
 * the struct that its callback gets. */
#pragma once

#include "parts/parts.h"

typedef struct {
  ViewerParts *parts; /* their window is held */
  GCancellable *work; /* NULL if the notice does not show the job */
  char *path;         /* of the file that is written; may be NULL */
} ViewerJob;

/* The notice shows @what, and lets the user cancel the job. With NULL it shows nothing. */
ViewerJob viewer_job_begin(ViewerParts *parts, const char *what, const char *path);
void viewer_job_clear(ViewerJob *self);

/* Takes the job off the notice. Returns FALSE if it was cancelled or the window is closed, and the
 * caller must then leave the window alone. */
gboolean viewer_job_end(ViewerJob *self);

/* Ends it, and tells that its file has been saved, or else shows @error. */
void viewer_job_end_saving(ViewerJob *self, const GError *error);

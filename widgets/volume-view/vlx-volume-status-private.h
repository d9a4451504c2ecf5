/* What a volume view tells of itself over its picture, on the screen but not in captures: the
 * placeholder of an empty view, the frame rate, the progress of path tracing, errors and the focus.
 */
#pragma once

#include "volume-view/vlx-volume-viewport-private.h"

typedef struct {
  const GError *error; /* may be NULL */
  gboolean show_errors, show_fps, shows_focus;
  gboolean picks_matter; /* something follows from a pick, so the keys' aim is worth showing */
} VlxVolumeReport;

typedef struct VlxVolumeStatus VlxVolumeStatus;

VlxVolumeStatus *vlx_volume_status_new(VlxVolumeViewport *viewport);
void vlx_volume_status_free(VlxVolumeStatus *self);

/* Counts a frame of a movement toward the frame rate. */
void vlx_volume_status_count_frame(VlxVolumeStatus *self);

/* The setter redraws the bar, and returns whether the value is a new one. */
double vlx_volume_status_get_convergence(VlxVolumeStatus *self);
gboolean vlx_volume_status_set_convergence(VlxVolumeStatus *self, double convergence);

void vlx_volume_status_draw(VlxVolumeStatus *self, cairo_t *cr, const VlxVolumeReport *report);

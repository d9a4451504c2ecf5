/* Keeps a slice view's last picture, and puts it on the screen with its figure and its overlays. */
#pragma once

#include "slice-view/vlx-slice-loop-private.h"

/* What is drawn over the picture, besides the crosshair. */
typedef struct {
  const char *error_message; /* may be NULL */
  const char *readout;       /* NULL hides it, with the plane's name */
  const char *window_text;   /* may be NULL */
  double handles[4][2];      /* x and y */
  guint n_handles;
  int hovered_handle; /* or -1 */
  gboolean shows_focus;
} VlxSliceOverlays;

typedef struct VlxSlicePainter VlxSlicePainter;

VlxSlicePainter *vlx_slice_painter_new(VlxSliceViewport *viewport);
void vlx_slice_painter_free(VlxSlicePainter *self);

/* It takes references of its own. @picture may be NULL. */
void vlx_slice_painter_set_picture(VlxSlicePainter *self, const VlxSlicePicture *picture);
gboolean vlx_slice_painter_has_picture(VlxSlicePainter *self);

/* Has the picture and its figure painted afresh, as a new size of the view needs. */
void vlx_slice_painter_drop_backdrop(VlxSlicePainter *self);

/* Queues a draw of all that may have changed since the last. */
void vlx_slice_painter_queue_draw(VlxSlicePainter *self, const VlxSliceOverlays *overlays);
void vlx_slice_painter_draw(VlxSlicePainter *self, cairo_t *cr, const VlxSliceOverlays *overlays);

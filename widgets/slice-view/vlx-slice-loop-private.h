/* Decides which picture a slice view asks its renderer for next.
 *
 * One picture is under way at a time, and is always finished and shown, so no stream of changes can
 * starve the display. A slab that is too slow for that is drawn smaller while things move. */
#pragma once

#include "slice-view/vlx-slice-viewport-private.h"

typedef struct {
  VlxBuffer *buffer;
  cairo_surface_t *surface; /* the same pixels */
  int width, height;        /* the device pixels that it stands for; a draft has fewer */
} VlxSlicePicture;

/* Each is called with the view, which is held meanwhile. */
typedef struct {
  /* A group of changes has ended, and the next picture is about to be chosen. */
  void (*prepare)(GtkWidget *view);
  /* With neither a picture nor an error, there is nothing to show. */
  void (*rendered)(GtkWidget *view, const VlxSlicePicture *picture, const GError *error);
  /* The changes need no new picture, but what is drawn over it may have changed. */
  void (*kept)(GtkWidget *view);
  void (*busy_changed)(GtkWidget *view);
} VlxSliceLoopHandlers;

typedef struct VlxSliceLoop VlxSliceLoop;

/* It follows the renderer by itself, and renders only while the view is mapped. */
VlxSliceLoop *vlx_slice_loop_new(VlxSliceViewport *viewport, const VlxSliceLoopHandlers *handlers);
void vlx_slice_loop_free(VlxSliceLoop *self);

/* For any other change, such as the view's size. */
void vlx_slice_loop_invalidate(VlxSliceLoop *self);

/* Cancels what is under way. With @for_good, nothing is started again. */
void vlx_slice_loop_stop(VlxSliceLoop *self, gboolean for_good);

gboolean vlx_slice_loop_is_busy(VlxSliceLoop *self);

/* Whether the last picture was drawn with the renderer's present settings. */
gboolean vlx_slice_loop_is_current(VlxSliceLoop *self);

/* What the description of a TIFF says about its pages: ImageJ's fields, or OME's XML. */
#pragma once

#include "io/volume/vlx-load-private.h"

typedef struct {
  guint64 channels, slices, times;
  guint64 channel_step, slice_step, time_step; /* in pages */
  guint64 images;                              /* as ImageJ counts them; otherwise 0 */
} VlxStack;

/* Also sets the spacing, the scaling and the series of @load. @description may be NULL. */
gboolean vlx_stack_describe(VlxStack *self, const char *description, const double resolution[2],
                            guint64 pages, VlxLoad *load, GError **error);

/* Channels and times are both frames, channels fastest. */
guint64 vlx_stack_find_page(const VlxStack *self, guint frame, guint64 slice);

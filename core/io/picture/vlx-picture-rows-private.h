/* What the writers of all picture formats ask of a picture. */
#pragma once

#include "model/vlx-voxels-private.h"

/* Row @y as RGB, or as RGBA if @channels is 4, in the picture's own element type. */
void vlx_picture_read_row(const VlxVoxels *voxels, gsize y, gsize channels, guint8 *out);

static inline gboolean
vlx_picture_has_alpha(const VlxVoxels *voxels)
{
  return voxels->components % 2 == 0;
}

/* 0 if it has none. */
static inline double
vlx_picture_dpi(const VlxVoxels *voxels)
{
  double dpi;

  return vlx_notes_get_fact(&voxels->notes, "dpi", "d", &dpi) ? dpi : 0;
}

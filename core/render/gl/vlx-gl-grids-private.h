/* The frame's three-dimensional grids, as textures that each hold a part of one. */
#pragma once

#include "render/gl/vlx-gl-context-private.h"
#include "render/vlx-frame-private.h"

#define VLX_GL_GROUP 4 /* blocks along a side, that share a second, coarser bound */

typedef struct {
  GLenum internal, format, type;
  guint bytes; /* for a texel */
  gboolean linear;
} VlxGlFormat;

typedef struct VlxGlGrid VlxGlGrid;

/* How one grid of a frame is uploaded. */
struct VlxGlGrid {
  const VlxFrame *frame;
  VlxGlUnit unit;
  gboolean used;
  VlxGlFormat format;
  gsize size[3];
  VlxAffine from_voxel; /* from the volume's voxel coordinates to its own */
  double apron;         /* how many of its own cells around a sample are read */
  double scale, offset; /* what it stands for = texel × scale + offset */

  guint64 serial;         /* of what it is made from */
  const VlxVoxels *edits; /* which knows what has changed since an earlier serial; may be NULL */
  guint64 recipe;         /* all else that decides the texels */
  void (*fill)(const VlxGlGrid *self, const VlxRegion *region, gpointer texels);
};

typedef struct {
  GLuint name;
  VlxRegion region;
  VlxGlFormat format;
  guint64 serial, recipe;
  double scale;
  GPtrArray *gradient_edits; /* those that are in it; may be NULL */
} VlxGlTexture;

void vlx_gl_grids_describe(const VlxGlContext *context, const VlxFrame *frame,
                           VlxGlGrid grids[VLX_GL_N_GRIDS]);

/* Binds @self, with @region of @grid in it, uploading only what has changed. */
gboolean vlx_gl_texture_update(VlxGlTexture *self, const VlxGlGrid *grid, const VlxRegion *region,
                               GError **error);
void vlx_gl_texture_clear(VlxGlTexture *self);

/* In the maximum and minimum modes, the greatest stored value times this is shown. */
static inline int
vlx_gl_winning_sign(const VlxFrame *frame)
{
  gboolean reversed = frame->volumes->scalars && frame->volumes->voxels->scale < 0;
  return (frame->scene->settings.blend_mode == VLX_BLEND_MODE_MAXIMUM) != reversed ? 1 : -1;
}

static inline guint64
vlx_gl_region_count(const VlxRegion *region)
{
  return region->size_x * region->size_y * region->size_z;
}

/* FALSE if they share nothing. */
gboolean vlx_gl_region_intersect(const VlxRegion *a, const VlxRegion *b, VlxRegion *out);

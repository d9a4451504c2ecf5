/* The frame's three-dimensional grids, as textures that each hold a part of one. */
#pragma once

#include "render/gl/vlx-gl-device-private.h"
#include "render/vlx-frame-private.h"

#define VLX_GL_GROUP 4 /* blocks along a side, that share a second, coarser bound */

typedef struct {
  GLenum internal, format, type;
  guint bytes; /* for a texel */
  gboolean linear;
} VlxGlFormat;

/* The grids that a volume can have. The first volume of a group brings the ambient occlusion and
 * the shadows for all. */
typedef enum {
  VLX_GL_VOLUME,
  VLX_GL_GRADIENTS,
  VLX_GL_LABELS,
  VLX_GL_BLOCKS,
  VLX_GL_AMBIENT_OCCLUSION,
  VLX_GL_SHADOWS,
  VLX_GL_N_GRIDS,
} VlxGlGridKind;

typedef struct VlxGlGrid VlxGlGrid;

/* How one grid of a frame is uploaded. */
struct VlxGlGrid {
  const VlxFrame *frame;
  const VlxPreparedVolume *volume;
  VlxGlGridKind kind;
  VlxGlDevice *device;
  gboolean used;
  guint unit; /* if it is used */
  VlxGlFormat format;
  gsize size[3];
  VlxAffine from_space; /* from the coordinates of the group's space to its own */
  double apron;         /* how many of its own cells around a sample are read */
  double scale, offset; /* what it stands for = texel × scale + offset */

  guint64 serial;         /* of what it is made from */
  const VlxVoxels *edits; /* which knows what has changed since an earlier serial; may be NULL */
  guint64 recipe;         /* all else that decides the texels */
  void (*fill)(const VlxGlGrid *self, const VlxRegion *region, gpointer texels);
};

/* Renderers that show the same voxels on one device share their textures. */
typedef struct {
  VlxGlDevice *device;
  guint users;
  VlxGlGridKind kind;
  GLuint name;
  VlxRegion region;
  VlxGlFormat format;
  guint64 serial, recipe;
  double scale;
  GPtrArray *gradient_edits; /* those that are in it; may be NULL */
} VlxGlTexture;

/* The volumes that one program draws together: all of a frame's, or one that is projected alone. */
typedef struct {
  const VlxFrame *frame;
  guint first, n_volumes; /* among the frame's; there may be none */
  VlxLattice space;       /* what bricks divide: a single volume's own grid, or one around all */
  VlxAffine to_space;     /* from the world */
  double margin;          /* how far past a brick, in that space, its samples can lie */
  VlxGlGrid *grids;       /* VLX_GL_N_GRIDS for each volume, and for one at least */
  guint n_grids;
} VlxGlGroup;

/* Fails with VLX_ERROR_UNSUPPORTED if the driver has too few texture units. */
gboolean vlx_gl_group_init(VlxGlGroup *self, VlxGlDevice *device, const VlxFrame *frame,
                           guint first, guint n_volumes, GError **error);
void vlx_gl_group_clear(VlxGlGroup *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxGlGroup, vlx_gl_group_clear)

static inline const VlxGlGrid *
vlx_gl_group_grids(const VlxGlGroup *self, guint volume)
{
  return self->grids + (gsize)volume * VLX_GL_N_GRIDS;
}

/* @grids have their frame, volume, kind and device. from_space is set as from the volume's own voxels. */
void vlx_gl_grids_describe(VlxGlGrid grids[VLX_GL_N_GRIDS], gboolean with_shared);

/* How many voxels of a grid half a step can cross, rounded up coarsely so that it seldom changes.
 */
double vlx_gl_half_step(const VlxFrame *frame, const VlxAffine *to_voxel);

/* Binds *@place, with @region of @grid in it, uploading only what has changed. *@place may be NULL,
 * and may be replaced. */
gboolean vlx_gl_texture_update(VlxGlTexture **place, const VlxGlGrid *grid, const VlxRegion *region,
                               GError **error);
void vlx_gl_texture_release(VlxGlTexture **place);

/* Whether the device can work out the gradients in @texture from the volume's own texture. */
gboolean vlx_gl_can_derive(const VlxGlTexture *texture, const VlxGlGrid *gradients);
gboolean vlx_gl_derive(const VlxGlTexture *texture, const VlxGlGrid *gradients,
                       const VlxRegion *region, GError **error);

/* In the maximum and minimum modes, the greatest stored value times this is shown. */
static inline int
vlx_gl_winning_sign(const VlxPreparedVolume *volume)
{
  gboolean reversed = volume->scalars && volume->voxels->scale < 0;
  return (volume->settings->blend_mode == VLX_BLEND_MODE_MAXIMUM) != reversed ? 1 : -1;
}

static inline guint64
vlx_gl_region_count(const VlxRegion *region)
{
  return region->size_x * region->size_y * region->size_z;
}

/* FALSE if they share nothing. */
gboolean vlx_gl_region_intersect(const VlxRegion *a, const VlxRegion *b, VlxRegion *out);

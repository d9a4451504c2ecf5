/* The volume cut into as few bricks as fit the texture limit and the memory budget: usually one. */
#pragma once

#include "render/gl/vlx-gl-grids-private.h"

typedef struct {
  VlxVec3 low, high; /* what it owns, in voxel coordinates; the outer bricks reach out of sight */
  VlxRegion regions[VLX_GL_N_GRIDS];
  VlxGlTexture textures[VLX_GL_N_GRIDS];
  gboolean empty;    /* nothing in it can be seen, so it needs no textures */
  gboolean resident; /* its textures are kept between frames */
} VlxGlBrick;

typedef struct {
  gsize counts[3], count;
  VlxGlBrick *bricks;
} VlxGlBricks;

gboolean vlx_gl_bricks_plan(VlxGlBricks *self, const VlxGlContext *context,
                            const VlxGlGrid grids[VLX_GL_N_GRIDS], GError **error);
void vlx_gl_bricks_clear(VlxGlBricks *self);

/* The brick at @position in an order that is front to back for every ray of @frame. */
VlxGlBrick *vlx_gl_bricks_get(const VlxGlBricks *self, const VlxFrame *frame, gsize position);

gboolean vlx_gl_brick_bind(VlxGlBrick *self, const VlxGlGrid grids[VLX_GL_N_GRIDS], GError **error);

/* Gives up the textures of a brick that is not resident. */
void vlx_gl_brick_release(VlxGlBrick *self);

/* The space of a group, cut into as few bricks as fit the texture limit and the memory budget:
 * usually one. */
#pragma once

#include "render/gl/vlx-gl-grids-private.h"

/* What a brick holds of one grid. */
typedef struct {
  VlxRegion region;
  VlxGlTexture *texture; /* NULL until it is needed */
} VlxGlPart;

typedef struct {
  VlxVec3 low, high; /* what it owns of the space; the outer bricks reach out of sight */
  VlxGlPart *parts;  /* one for each of the group's grids */
  guint n_parts;
  gboolean empty;    /* nothing in it can be seen, so it needs no textures */
  gboolean resident; /* its textures are kept between frames */
} VlxGlBrick;

typedef struct {
  gsize counts[3], count;
  VlxGlBrick *bricks;
} VlxGlBricks;

/* @memory is the share of the context's that these bricks may hold. */
gboolean vlx_gl_bricks_plan(VlxGlBricks *self, const VlxGlContext *context, guint64 memory,
                            const VlxGlGroup *group, GError **error);
void vlx_gl_bricks_clear(VlxGlBricks *self);

/* The brick at @position in an order that is front to back for every ray of the frame. */
VlxGlBrick *vlx_gl_bricks_get(const VlxGlBricks *self, const VlxGlGroup *group, gsize position);

gboolean vlx_gl_brick_bind(VlxGlBrick *self, const VlxGlGroup *group, GError **error);

/* Gives up the textures of a brick that is not resident. */
void vlx_gl_brick_release(VlxGlBrick *self);

#include "render/gl/vlx-gl-bricks-private.h"

#define OUT_OF_SIGHT 1e15
#define LEAST_SIDE 4
#define MAX_BRICKS 65536
#define MAX_BRICK_BYTES ((guint64)1 << 30) /* drivers refuse larger textures */

/* An eye exactly on a wall would leave the order of two bricks to rounding, so walls are off the
 * round numbers where eyes tend to be. */
static double
wall(gsize size, gsize count, gsize index)
{
  if (index == 0 || index == count)
    return index == 0 ? -OUT_OF_SIGHT : OUT_OF_SIGHT;
  return floor((double)size * index / count) - 0.3183;
}

static VlxRegion
region_around(const VlxGlGrid *grid, const gsize volume_size[3], VlxVec3 low, VlxVec3 high)
{
  guint64 first[3], size[3];

  for (int i = 0; i < 3; i++) {
    const double *row = grid->from_voxel.m[i];
    double least = row[3] - grid->apron, most = row[3] + grid->apron, last = grid->size[i] - 1;

    for (int j = 0; j < 3; j++) {
      double a = row[j] * fmax(low.v[j], -0.5);
      double b = row[j] * fmin(high.v[j], volume_size[j] - 0.5);
      least += fmin(a, b);
      most += fmax(a, b);
    }
    first[i] = CLAMP(floor(least), 0, last);
    size[i] = CLAMP(ceil(most), 0, last) - first[i] + 1;
  }
  return (VlxRegion){first[0], first[1], first[2], size[0], size[1], size[2]};
}

static void
place(VlxGlBrick *brick, const VlxGlGrid *grids, const gsize counts[3], gsize index)
{
  const VlxVoxels *volume = grids->frame->n_volumes > 0 ? grids->frame->volumes->voxels : NULL;

  for (int i = 0; i < 3; index /= counts[i++]) {
    gsize size = volume != NULL ? volume->size[i] : 1;
    brick->low.v[i] = wall(size, counts[i], index % counts[i]);
    brick->high.v[i] = wall(size, counts[i], index % counts[i] + 1);
  }
  for (int g = 0; g < VLX_GL_N_GRIDS; g++)
    brick->regions[g] = volume != NULL && grids[g].used
                            ? region_around(&grids[g], volume->size, brick->low, brick->high)
                            : (VlxRegion){0};
}

static guint64
bytes_of(const VlxGlBrick *brick, const VlxGlGrid *grids)
{
  guint64 bytes = 0;

  for (int g = 0; g < VLX_GL_N_GRIDS; g++)
    bytes += vlx_gl_region_count(&brick->regions[g]) * grids[g].format.bytes;
  return bytes;
}

/* Bricks past the budget take turns in a quarter of it. */
static guint64
room_for_one(const VlxGlContext *context, gsize count)
{
  return MIN(count == 1 ? context->memory : context->memory / 4, MAX_BRICK_BYTES);
}

static gboolean
all_fit(const VlxGlContext *context, const VlxGlGrid *grids, const gsize counts[3])
{
  gsize count = counts[0] * counts[1] * counts[2];
  VlxGlBrick brick;

  for (gsize i = 0; i < count; i++) {
    place(&brick, grids, counts, i);
    if (bytes_of(&brick, grids) > room_for_one(context, count))
      return FALSE;
    for (int g = 0; g < VLX_GL_N_GRIDS; g++) {
      const VlxRegion *r = &brick.regions[g];
      if (MAX(r->size_x, MAX(r->size_y, r->size_z)) > context->max_3d)
        return FALSE;
    }
  }
  return TRUE;
}

static gboolean
choose_counts(const VlxGlContext *context, const VlxGlGrid *grids, gsize counts[3])
{
  while (!all_fit(context, grids, counts)) {
    const gsize *size = grids->frame->volumes->voxels->size;
    int longest = 2;

    for (int i = 1; i >= 0; i--)
      if (size[i] * counts[longest] > size[longest] * counts[i])
        longest = i;
    counts[longest]++;
    if (size[longest] < LEAST_SIDE * counts[longest] ||
        counts[0] * counts[1] * counts[2] > MAX_BRICKS)
      return FALSE;
  }
  return TRUE;
}

static gboolean
is_empty(const VlxGlBrick *brick, const VlxOccupancy *blocks)
{
  const VlxRegion *r = &brick->regions[VLX_GL_BLOCKS];

  for (gsize z = r->z; z < r->z + r->size_z; z++)
    for (gsize y = r->y; y < r->y + r->size_y; y++)
      if (memchr(blocks->distance + (z * blocks->size[1] + y) * blocks->size[0] + r->x, 0,
                 r->size_x) != NULL)
        return FALSE;
  return TRUE;
}

gboolean
vlx_gl_bricks_plan(VlxGlBricks *self, const VlxGlContext *context,
                   const VlxGlGrid grids[VLX_GL_N_GRIDS], GError **error)
{
  gsize counts[3] = {1, 1, 1};

  if (!choose_counts(context, grids, counts))
    return vlx_gl_out_of_memory(error);
  if (memcmp(counts, self->counts, sizeof counts) != 0) {
    vlx_gl_bricks_clear(self);
    memcpy(self->counts, counts, sizeof counts);
    self->count = counts[0] * counts[1] * counts[2];
    self->bricks = g_new0(VlxGlBrick, self->count);
  }

  guint64 room = context->memory - (self->count > 1 ? room_for_one(context, self->count) : 0);
  for (gsize i = 0; i < self->count; i++) {
    VlxGlBrick *brick = &self->bricks[i];

    place(brick, grids, counts, i);
    brick->empty = grids[VLX_GL_BLOCKS].used && is_empty(brick, grids->frame->volumes->occupancy);
    brick->resident = bytes_of(brick, grids) <= room && (!brick->empty || self->count == 1);
    room -= brick->resident ? bytes_of(brick, grids) : 0;
    for (int g = 0; g < VLX_GL_N_GRIDS; g++)
      if (!grids[g].used || !brick->resident)
        vlx_gl_texture_clear(&brick->textures[g]);
  }
  return TRUE;
}

void
vlx_gl_bricks_clear(VlxGlBricks *self)
{
  for (gsize i = 0; i < self->count; i++) {
    self->bricks[i].resident = FALSE;
    vlx_gl_brick_release(&self->bricks[i]);
  }
  g_free(self->bricks);
  *self = (VlxGlBricks){0};
}

/* Along each axis: from the eye's brick down to the first, then from the next up to the last. */
VlxGlBrick *
vlx_gl_bricks_get(const VlxGlBricks *self, const VlxFrame *frame, gsize position)
{
  if (self->count == 1)
    return self->bricks;

  const VlxRays *rays = &frame->rays;
  VlxVec3 eye =
      vlx_affine_point(&frame->volumes->to_voxel, vlx_rays_point(rays, 0, 0, -rays->distance));
  VlxVec3 ahead = vlx_affine_direction(&frame->volumes->to_voxel, vlx_rays_direction(rays, 0, 0));
  gsize index = 0, stride = 1;

  for (int i = 0; i < 3; i++) {
    gsize count = self->counts[i], turn = position / stride % count, home = 0;
    double from = rays->perspective ? eye.v[i] : ahead.v[i] < 0 ? INFINITY : -INFINITY;

    while (home + 1 < count && from >= wall(frame->volumes->voxels->size[i], count, home + 1))
      home++;
    index += stride * (turn <= home ? home - turn : turn);
    stride *= count;
  }
  return &self->bricks[index];
}

gboolean
vlx_gl_brick_bind(VlxGlBrick *self, const VlxGlGrid grids[VLX_GL_N_GRIDS], GError **error)
{
  for (int g = 0; g < VLX_GL_N_GRIDS && !self->empty; g++)
    if (grids[g].used &&
        !vlx_gl_texture_update(&self->textures[g], &grids[g], &self->regions[g], error))
      return FALSE;
  return TRUE;
}

void
vlx_gl_brick_release(VlxGlBrick *self)
{
  for (int g = 0; g < VLX_GL_N_GRIDS && !self->resident; g++)
    vlx_gl_texture_clear(&self->textures[g]);
}

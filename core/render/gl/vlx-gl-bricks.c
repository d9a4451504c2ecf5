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
region_around(const VlxGlGroup *group, const VlxGlGrid *grid, VlxVec3 low, VlxVec3 high)
{
  guint64 first[3], size[3];

  for (int i = 0; i < 3; i++) {
    const double *row = grid->from_space.m[i];
    double least = row[3] - grid->apron, most = row[3] + grid->apron, last = grid->size[i] - 1;

    for (int j = 0; j < 3; j++) {
      double a = row[j] * (fmax(low.v[j], -0.5) - group->margin);
      double b = row[j] * (fmin(high.v[j], group->space.size[j] - 0.5) + group->margin);
      least += fmin(a, b);
      most += fmax(a, b);
    }
    first[i] = CLAMP(floor(least), 0, last);
    size[i] = CLAMP(ceil(most), 0, last) - first[i] + 1;

    /* llvmpipe compiles a shader anew for each pattern of sides that are powers of two. */
    while ((size[i] & (size[i] - 1)) == 0 && size[i] < grid->size[i]) {
      first[i] -= first[i] + size[i] == grid->size[i];
      size[i]++;
    }
  }
  return (VlxRegion){first[0], first[1], first[2], size[0], size[1], size[2]};
}

static void
place(VlxGlBrick *brick, const VlxGlGroup *group, const gsize counts[3], gsize index)
{
  for (int i = 0; i < 3; index /= counts[i++]) {
    brick->low.v[i] = wall(group->space.size[i], counts[i], index % counts[i]);
    brick->high.v[i] = wall(group->space.size[i], counts[i], index % counts[i] + 1);
  }
  for (guint g = 0; g < group->n_grids; g++)
    brick->parts[g].region = group->grids[g].used
                                 ? region_around(group, &group->grids[g], brick->low, brick->high)
                                 : (VlxRegion){0};
}

static guint64
bytes_of(const VlxGlBrick *brick, const VlxGlGroup *group)
{
  guint64 bytes = 0;

  for (guint g = 0; g < group->n_grids; g++)
    bytes += vlx_gl_region_count(&brick->parts[g].region) * group->grids[g].format.bytes;
  return bytes;
}

/* Bricks past the budget take turns in a quarter of it. */
static guint64
room_for_one(guint64 memory, gsize count)
{
  return MIN(count == 1 ? memory : memory / 4, MAX_BRICK_BYTES);
}

static gboolean
all_fit(const VlxGlContext *context, guint64 memory, const VlxGlGroup *group, const gsize counts[3])
{
  gsize count = counts[0] * counts[1] * counts[2];
  g_autofree VlxGlPart *parts = g_new(VlxGlPart, group->n_grids);
  VlxGlBrick brick = {.parts = parts};

  for (gsize i = 0; i < count; i++) {
    place(&brick, group, counts, i);
    if (bytes_of(&brick, group) > room_for_one(memory, count))
      return FALSE;
    for (guint g = 0; g < group->n_grids; g++) {
      const VlxRegion *r = &parts[g].region;
      if (MAX(r->size_x, MAX(r->size_y, r->size_z)) > context->max_3d)
        return FALSE;
    }
  }
  return TRUE;
}

static gboolean
choose_counts(const VlxGlContext *context, guint64 memory, const VlxGlGroup *group, gsize counts[3])
{
  while (!all_fit(context, memory, group, counts)) {
    const gsize *size = group->space.size;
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
is_clear(const VlxOccupancy *blocks, const VlxRegion *r)
{
  for (gsize z = r->z; z < r->z + r->size_z; z++)
    for (gsize y = r->y; y < r->y + r->size_y; y++)
      if (memchr(blocks->distance + (z * blocks->size[1] + y) * blocks->size[0] + r->x, 0,
                 r->size_x) != NULL)
        return FALSE;
  return TRUE;
}

static gboolean
is_empty(const VlxGlBrick *brick, const VlxGlGroup *group)
{
  for (guint i = 0; i < group->n_volumes; i++) {
    const VlxGlGrid *blocks = &vlx_gl_group_grids(group, i)[VLX_GL_BLOCKS];
    if (!blocks->volume->tints &&
        !(blocks->used &&
          is_clear(blocks->volume->occupancy, &brick->parts[blocks - group->grids].region)))
      return FALSE;
  }
  return group->n_volumes > 0;
}

/* The first parts keep their textures, which are mostly still right. */
static void
set_part_count(VlxGlBrick *brick, guint count)
{
  for (; brick->n_parts > count; brick->n_parts--)
    vlx_gl_texture_release(&brick->parts[brick->n_parts - 1].texture);
  brick->parts = g_renew(VlxGlPart, brick->parts, count);
  for (; brick->n_parts < count; brick->n_parts++)
    brick->parts[brick->n_parts] = (VlxGlPart){0};
}

gboolean
vlx_gl_bricks_plan(VlxGlBricks *self, const VlxGlContext *context, guint64 memory,
                   const VlxGlGroup *group, GError **error)
{
  gsize counts[3] = {1, 1, 1};

  if (!choose_counts(context, memory, group, counts))
    return vlx_gl_out_of_memory(error);
  if (memcmp(counts, self->counts, sizeof counts) != 0) {
    vlx_gl_bricks_clear(self);
    memcpy(self->counts, counts, sizeof counts);
    self->count = counts[0] * counts[1] * counts[2];
    self->bricks = g_new0(VlxGlBrick, self->count);
  }

  guint64 room = memory - (self->count > 1 ? room_for_one(memory, self->count) : 0);
  for (gsize i = 0; i < self->count; i++) {
    VlxGlBrick *brick = &self->bricks[i];

    set_part_count(brick, group->n_grids);
    place(brick, group, counts, i);
    brick->empty = is_empty(brick, group);
    brick->resident = bytes_of(brick, group) <= room && (!brick->empty || self->count == 1);
    room -= brick->resident ? bytes_of(brick, group) : 0;
    for (guint g = 0; g < group->n_grids; g++)
      if (!group->grids[g].used || !brick->resident)
        vlx_gl_texture_release(&brick->parts[g].texture);
  }
  return TRUE;
}

void
vlx_gl_bricks_clear(VlxGlBricks *self)
{
  for (gsize i = 0; i < self->count; i++)
    set_part_count(&self->bricks[i], 0);
  g_free(self->bricks);
  *self = (VlxGlBricks){0};
}

/* Along each axis: from the eye's brick down to the first, then from the next up to the last. */
VlxGlBrick *
vlx_gl_bricks_get(const VlxGlBricks *self, const VlxGlGroup *group, gsize position)
{
  if (self->count == 1)
    return self->bricks;

  const VlxRays *rays = &group->frame->rays;
  VlxVec3 eye = vlx_affine_point(&group->to_space, vlx_rays_point(rays, 0, 0, -rays->distance));
  VlxVec3 ahead = vlx_affine_direction(&group->to_space, vlx_rays_direction(rays, 0, 0));
  gsize index = 0, stride = 1;

  for (int i = 0; i < 3; i++) {
    gsize count = self->counts[i], turn = position / stride % count, home = 0;
    double from = rays->perspective ? eye.v[i] : ahead.v[i] < 0 ? INFINITY : -INFINITY;

    while (home + 1 < count && from >= wall(group->space.size[i], count, home + 1))
      home++;
    index += stride * (turn <= home ? home - turn : turn);
    stride *= count;
  }
  return &self->bricks[index];
}

gboolean
vlx_gl_brick_bind(VlxGlBrick *self, const VlxGlGroup *group, GError **error)
{
  for (guint g = 0; g < self->n_parts && !self->empty; g++)
    if (group->grids[g].used && !vlx_gl_texture_update(&self->parts[g].texture, &group->grids[g],
                                                       &self->parts[g].region, error))
      return FALSE;
  return TRUE;
}

void
vlx_gl_brick_release(VlxGlBrick *self)
{
  for (guint g = 0; g < self->n_parts && !self->resident; g++)
    vlx_gl_texture_release(&self->parts[g].texture);
}

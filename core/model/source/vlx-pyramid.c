/* The levels of a pyramid, and the size of their chunks. */
#include "base/vlx-parallel-private.h"
#include "model/source/vlx-chunk-cache-private.h"
#include "model/source/vlx-parts-private.h"

#define SMALLEST_CHUNK (1 << 15)         /* voxels: smaller ones are read together */
#define SMALLEST_SPLIT (4.0 * (1 << 20)) /* bytes: no chunk up to this is read in parts */
#define MOST_READS_FOR_A_CHUNK 64        /* of a made level, unless one voxel takes more */

/* What is aimed for, and the most of a stored level that stands in for want of a smaller one. */
#define OVERVIEW_VOXELS (1 << 21)
#define MOST_OVERVIEW_VOXELS (1 << 24)

#define MOST_READ_FOR_OVERVIEW (128.0 * (1 << 20)) /* bytes; past it, the overview is sketched */
#define LEAST_AFFORDABLE (4.0 * (1 << 30))         /* bytes */
#define AFFORDABLE_BUDGETS 64

static double
count_chunk(const gint64 chunk[3])
{
  return (double)chunk[0] * chunk[1] * chunk[2];
}

/* Doubles the shortest side that can still grow. */
static void
grow_chunk(VlxLevel *level, double voxels)
{
  while (count_chunk(level->chunk) < voxels) {
    int shortest = -1;
    for (int a = 0; a < 3; a++)
      if (level->chunk[a] < level->box.high[a] &&
          (shortest < 0 || level->chunk[a] < level->chunk[shortest]))
        shortest = a;
    if (shortest < 0)
      return;
    level->chunk[shortest] = MIN(2 * level->chunk[shortest], level->box.high[shortest]);
  }
}

static void
shrink_chunk(VlxLevel *level, double voxels)
{
  while (count_chunk(level->chunk) > voxels) {
    int longest = 2;
    for (int a = 1; a >= 0; a--)
      if (level->chunk[a] > level->chunk[longest])
        longest = a;
    level->chunk[longest] = (level->chunk[longest] + 1) / 2;
  }
}

static void
add_stored_level(VlxPyramid *self, const VlxStoredLevel *stored)
{
  VlxLevel *level = &self->levels[self->n_levels++];

  level->matrix = stored->matrix;
  for (int a = 0; a < 3; a++) {
    level->box.high[a] = stored->size[a];
    level->chunk[a] = stored->chunk[a];
  }
  grow_chunk(level, SMALLEST_CHUNK);
  shrink_chunk(level, fmax(vlx_volume_source_budget(self->source) / 16.0, SMALLEST_SPLIT) /
                          vlx_element_size(self->facts->type));
}

/* Halves the sides along which the voxels are shortest. The level fills exactly the stored box. */
static void
add_made_level(VlxPyramid *self)
{
  const VlxLevel *stored = &self->levels[self->facts->n_levels - 1];
  const VlxLevel *finer = &self->levels[self->n_levels - 1];
  VlxLevel *level = &self->levels[self->n_levels++];
  VlxAffine to_stored = {0};
  double shortest = INFINITY, reduction = 1;

  for (int a = 0; a < 3; a++)
    if (finer->box.high[a] > 1)
      shortest = fmin(shortest, vlx_affine_spacing(&finer->matrix, a));
  for (int a = 0; a < 3; a++) {
    gboolean halves = vlx_affine_spacing(&finer->matrix, a) <= 1.5 * shortest;
    level->box.high[a] = halves ? (finer->box.high[a] + 1) / 2 : finer->box.high[a];

    double factor = (double)stored->box.high[a] / level->box.high[a];
    level->chunk[a] = MAX(round(stored->chunk[a] / factor), 1);
    to_stored.m[a][a] = factor;
    to_stored.m[a][3] = (factor - 1) / 2;
    reduction *= factor;
  }
  level->matrix = vlx_affine_multiply(&stored->matrix, &to_stored);
  grow_chunk(level,
             fmin(SMALLEST_CHUNK, MOST_READS_FOR_A_CHUNK * count_chunk(stored->chunk) / reduction));
}

static double
count_level(const VlxPyramid *self, guint level)
{
  return vlx_voxel_box_count(&self->levels[level].box);
}

/* The finest level that is small. With what is prepared from it, it takes at most an eighth of the
 * budget. */
static void
choose_overview(VlxPyramid *self)
{
  gsize element = vlx_element_size(self->facts->type);
  double room = vlx_volume_source_budget(self->source) / 8.0 / (element + VLX_GRADIENT_BYTES);
  double small = fmin(OVERVIEW_VOXELS, room);
  guint coarsest = self->n_levels - 1;

  while (self->overview < coarsest && count_level(self, self->overview) > small)
    self->overview++;
  if (count_level(self, self->overview) <= fmin(MOST_OVERVIEW_VOXELS, room))
    return;
  while (count_level(self, self->n_levels - 1) > small)
    add_made_level(self);
  self->overview = self->n_levels - 1;
  self->is_sketched = count_level(self, coarsest) * element > MOST_READ_FOR_OVERVIEW;
}

VlxPyramid *
vlx_pyramid_new(VlxVolumeSource *source)
{
  VlxPyramid *self = g_new0(VlxPyramid, 1);

  self->source = source;
  self->facts = vlx_volume_source_peek(source);
  self->serial = vlx_next_serial();
  for (guint i = 0; i < self->facts->n_levels; i++)
    add_stored_level(self, &self->facts->levels[i]);
  choose_overview(self);
  self->cache = vlx_chunk_cache_new(self);
  self->shelf = vlx_part_shelf_new();
  return self;
}

void
vlx_pyramid_free(VlxPyramid *self)
{
  g_clear_pointer(&self->loaded, vlx_loaded_overview_free);
  vlx_part_shelf_free(self->shelf);
  vlx_chunk_cache_free(self->cache);
  g_free(self);
}

VlxVoxelBox
vlx_level_chunks_of(const VlxLevel *self, const VlxVoxelBox *box)
{
  VlxVoxelBox places = {0};

  for (int a = 0; a < 3 && !vlx_voxel_box_is_empty(box); a++) {
    places.low[a] = box->low[a] / self->chunk[a];
    places.high[a] = (box->high[a] - 1) / self->chunk[a] + 1;
  }
  return places;
}

VlxVoxelBox
vlx_level_chunk_box(const VlxLevel *self, const gint64 place[3])
{
  VlxVoxelBox box;

  for (int a = 0; a < 3; a++) {
    box.low[a] = place[a] * self->chunk[a];
    box.high[a] = MIN(box.low[a] + self->chunk[a], self->box.high[a]);
  }
  return box;
}

VlxVoxelBox
vlx_level_box_around(const VlxLevel *self, const VlxBounds *bounds, double margin)
{
  const double slack = 1e-4; /* a plane through voxels' centres needs no others */
  VlxVoxelBox box;

  for (int a = 0; a < 3; a++) {
    double low = bounds->low.v[a] - margin, high = bounds->high.v[a] + margin;
    double last = self->box.high[a] - 1;
    if (!(low <= high && low <= last + 0.5 + slack && high >= -0.5 - slack))
      return (VlxVoxelBox){0};
    box.low[a] = CLAMP(floor(low + slack), 0, last);
    box.high[a] = CLAMP(ceil(high - slack), box.low[a], last) + 1;
  }
  return box;
}

gboolean
vlx_pyramid_can_afford(const VlxPyramid *self, guint level, const VlxVoxelBox *box)
{
  guint coarsest = self->facts->n_levels - 1;
  double share = vlx_voxel_box_count(box) / count_level(self, level);

  return level <= coarsest ||
         share * count_level(self, coarsest) * vlx_element_size(self->facts->type) <=
             fmax(LEAST_AFFORDABLE,
                  (double)AFFORDABLE_BUDGETS * vlx_volume_source_budget(self->source));
}

void
vlx_pyramid_wrap(const VlxPyramid *self, guint level, const VlxVoxelBox *box, gpointer data,
                 VlxVoxels *out)
{
  const VlxSourceFacts *facts = self->facts;
  const VlxAffine *matrix = &self->levels[level].matrix;
  VlxVec3 first = vlx_affine_point(matrix, vlx_vec3(box->low[0], box->low[1], box->low[2]));
  g_autoptr(VlxBuffer) buffer =
      vlx_buffer_new_take(data, facts->type, vlx_voxel_box_side(box, 0), vlx_voxel_box_side(box, 1),
                          vlx_voxel_box_side(box, 2), 1, NULL);

  vlx_buffer_snapshot(buffer, out);
  out->matrix = *matrix;
  for (int a = 0; a < 3; a++)
    out->matrix.m[a][3] = first.v[a];
  out->scale = facts->scale;
  out->offset = facts->offset;
  out->oriented = facts->oriented;
  vlx_notes_copy(&facts->notes, &out->notes);
}

#include "render/vlx-occupancy-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "render/vlx-visibility-private.h"

#define FARTHEST 24     /* blocks; it bounds both a jump and the work after an edit */
#define OVERSHOOT 0.24F /* of its voxels' range, that the cubic filter can go past it */

struct VlxOccupancyMap {
  VlxOccupancy occupancy;
  guint8 *distance, *contrast;
  VlxRange *widened;   /* the ranges that the cubic filter can give */
  VlxRange *relocated; /* the labels' ranges, where they have a grid of their own */
  VlxVisibility visibility;
  float bound_values[VLX_LAST_KEY + 1];

  /* What all that was made from. */
  guint64 values_serial, labels_serial, numbering, palette_serial;
  VlxAffine to_label;
  VlxBlendMode blend_mode;
  gboolean shaded, non_finite;

  /* During an update. */
  const VlxPreparedVolume *volume;
  const VlxRange *values, *labels;
  VlxBlockBox box;
  gboolean any_edit;
};

VlxOccupancyMap *
vlx_occupancy_map_new(void)
{
  return g_new0(VlxOccupancyMap, 1);
}

static void
drop_arrays(VlxOccupancyMap *self)
{
  g_clear_pointer(&self->distance, g_free);
  g_clear_pointer(&self->contrast, g_free);
  g_clear_pointer(&self->widened, g_free);
  g_clear_pointer(&self->relocated, g_free);
}

void
vlx_occupancy_map_free(VlxOccupancyMap *self)
{
  drop_arrays(self);
  vlx_visibility_clear(&self->visibility);
  g_free(self);
}

static VlxRange
join_box(const VlxRange *ranges, const gsize size[3], const VlxBlockBox *box)
{
  VlxRange range = {0, 0};

  for (gssize k = box->first[2]; k <= box->last[2]; k++)
    for (gssize j = box->first[1]; j <= box->last[1]; j++)
      for (gssize i = box->first[0]; i <= box->last[0]; i++)
        range = vlx_range_join(range, ranges[(k * size[1] + j) * size[0] + i]);
  return range;
}

static VlxRange
widen(const VlxOccupancyMap *self, const VlxBlockBox *block)
{
  VlxElementType type = self->volume->voxels->type;
  VlxBlockBox around = vlx_block_box_grow(*block, 1, self->occupancy.size);
  VlxRange range = join_box(self->values, self->occupancy.size, &around);
  float low = vlx_key_value(type, VLX_LAST_KEY - range.inverse_low),
        high = vlx_key_value(type, range.high);
  float margin = OVERSHOOT * (high - low);

  if (!(margin > 0))
    return range;
  /* The first and last keys of an integer type stand for all that lies beyond them. */
  return (VlxRange){VLX_LAST_KEY - vlx_value_key(type, low - margin, FALSE),
                    vlx_value_key(type, high + margin, TRUE)};
}

/* Where the points of @box land under @map, in voxel coordinates. A block at the volume's edge
 * reaches half a voxel past its voxels. */
static void
map_box(const VlxAffine *map, const VlxBlockBox *box, VlxVec3 *low, VlxVec3 *high)
{
  for (int row = 0; row < 3; row++) {
    low->v[row] = high->v[row] = map->m[row][3];
    for (int a = 0; a < 3; a++) {
      double from = map->m[row][a] * (box->first[a] * VLX_BLOCK - 0.51);
      double to = map->m[row][a] * ((box->last[a] + 1) * VLX_BLOCK + 0.51);
      low->v[row] += MIN(from, to);
      high->v[row] += MAX(from, to);
    }
  }
}

static VlxBlockBox
blocks_between(VlxVec3 low, VlxVec3 high, const gsize size[3])
{
  VlxBlockBox box;

  for (int a = 0; a < 3; a++) {
    box.first[a] = CLAMP(low.v[a] / VLX_BLOCK, 0, size[a] - 1.0);
    box.last[a] = CLAMP(high.v[a] / VLX_BLOCK, 0, size[a] - 1.0);
  }
  return box;
}

static VlxRange
relocate(const VlxOccupancyMap *self, const VlxBlockBox *block)
{
  const VlxLabels *labels = self->volume->labels;
  const gsize size[3] = {vlx_count_blocks(labels->size[0], VLX_BLOCK),
                         vlx_count_blocks(labels->size[1], VLX_BLOCK),
                         vlx_count_blocks(labels->size[2], VLX_BLOCK)};
  guint outside = MIN(labels->outside, VLX_LAST_KEY);
  VlxRange range = {0, 0};
  VlxVec3 low, high;

  map_box(&self->to_label, block, &low, &high);
  for (int a = 0; a < 3; a++) {
    if (low.v[a] < 0 || high.v[a] > labels->size[a] - 1.0)
      range = (VlxRange){VLX_LAST_KEY - outside, outside};
    if (high.v[a] < -1 || low.v[a] > labels->size[a])
      return range;
  }
  VlxBlockBox box = blocks_between(low, high, size);
  return vlx_range_join(range, join_box(self->labels, size, &box));
}

static void
derive_layer(gsize index, guint worker, gpointer data)
{
  VlxOccupancyMap *self = data;
  const gsize *size = self->occupancy.size;
  gssize k = self->box.first[2] + index;

  for (gssize j = self->box.first[1]; j <= self->box.last[1]; j++)
    for (gssize i = self->box.first[0]; i <= self->box.last[0]; i++) {
      VlxBlockBox block = {{i, j, k}, {i, j, k}};
      gsize at = (k * size[1] + j) * size[0] + i;
      if (self->widened != NULL)
        self->widened[at] = widen(self, &block);
      if (self->relocated != NULL)
        self->relocated[at] = relocate(self, &block);
    }
}

/* An empty block keeps the distance that it had, which can only be too short. */
static void
mark_layer(gsize index, guint worker, gpointer data)
{
  const VlxOccupancyMap *self = data;
  const VlxRange *values = self->widened != NULL ? self->widened : self->values;
  const VlxRange *labels = self->relocated != NULL ? self->relocated : self->labels;
  const VlxVisibility *visibility = &self->visibility;
  const VlxRange any = {VLX_LAST_KEY, VLX_LAST_KEY};
  guint8 *distance = self->distance, *contrast = self->contrast;

  for (gssize j = self->box.first[1]; j <= self->box.last[1]; j++) {
    gsize row =
        ((self->box.first[2] + index) * self->occupancy.size[1] + j) * self->occupancy.size[0];
    for (gsize i = row + self->box.first[0], last = row + self->box.last[0]; i <= last; i++) {
      VlxRange range = values != NULL ? values[i] : any;
      gboolean seen = labels == NULL ? vlx_visibility_of_values(visibility, range)
                                     : vlx_visibility_of_labels(visibility, range, labels[i]);
      gboolean own_rows = labels != NULL && !vlx_visibility_all_default(visibility, labels[i]);

      distance[i] = seen ? 0 : MAX(distance[i], 1);
      contrast[i] = (seen ? vlx_visibility_contrast(visibility, range, own_rows) : 0) |
                    (own_rows ? VLX_CONTRAST_OWN_ROWS : 0);
    }
  }
}

static inline void
lower_row(guint8 *restrict row, const guint8 *restrict other, gssize count)
{
  for (gssize i = 0; i < count; i++)
    row[i] = MIN(row[i], other[i]);
}

/* One sweep of the chessboard distance transform, forward for a @way of 1 and back for −1. */
static void
sweep(const VlxOccupancyMap *self, const VlxBlockBox *box, gssize way)
{
  const gssize *from = way > 0 ? box->first : box->last;
  gssize width = box->last[0] + 1 - box->first[0];
  gssize to_row = self->occupancy.size[0], to_layer = to_row * self->occupancy.size[1];
  g_autofree guint8 *nearest = g_malloc(width + 2);

  for (gssize k = from[2]; k >= box->first[2] && k <= box->last[2]; k += way)
    for (gssize j = from[1]; j >= box->first[1] && j <= box->last[1]; j += way) {
      guint8 *restrict row = self->distance + k * to_layer + j * to_row + box->first[0];
      memset(nearest, FARTHEST, width + 2);
      if (j != from[1])
        lower_row(nearest + 1, row - way * to_row, width);
      for (gssize n = MAX(j - 1, box->first[1]); k != from[2] && n <= MIN(j + 1, box->last[1]); n++)
        lower_row(nearest + 1, row - way * to_layer + (n - j) * to_row, width);
      for (gssize i = 0; i < width; i++)
        row[i] = MIN(row[i], (guint8)(MIN(MIN(nearest[i], nearest[i + 2]), nearest[i + 1]) + 1));

      guint carried = FARTHEST;
      for (gssize n = 0, i = way > 0 ? 0 : width - 1; n < width; n++, i += way)
        row[i] = carried = MIN(row[i], carried + 1);
    }
}

static void
extend_bounds(VlxOccupancyMap *self)
{
  VlxOccupancy *o = &self->occupancy;
  const VlxBlockBox *box = &self->box;

  for (gssize k = box->first[2]; k <= box->last[2]; k++)
    for (gssize j = box->first[1]; j <= box->last[1]; j++) {
      const guint8 *row = self->distance + (k * o->size[1] + j) * o->size[0];
      const guint8 *found = memchr(row + box->first[0], 0, box->last[0] + 1 - box->first[0]);
      gssize last = box->last[0];
      if (found == NULL)
        continue;
      while (row[last] != 0)
        last--;

      const gssize ends[2][3] = {{found - row, j, k}, {last, j, k}};
      for (int a = 0; a < 3; a++) {
        double low = ends[0][a] > 0 ? (double)ends[0][a] * o->side : -0.5;
        double high = MIN((ends[1][a] + 1.0) * o->side, self->volume->voxels->size[a] - 0.5);
        o->low.v[a] = MIN(o->low.v[a], low);
        o->high.v[a] = MAX(o->high.v[a], high);
      }
    }
}

static void
run_layers(VlxOccupancyMap *self, VlxParallelFunc func)
{
  vlx_parallel_for(self->box.last[2] + 1 - self->box.first[2], func, self);
}

static void
note_edit(VlxOccupancyMap *self, VlxBlockBox box)
{
  for (int a = 0; a < 3; a++) {
    self->box.first[a] = self->any_edit ? MIN(self->box.first[a], box.first[a]) : box.first[a];
    self->box.last[a] = self->any_edit ? MAX(self->box.last[a], box.last[a]) : box.last[a];
  }
  self->any_edit = TRUE;
}

static void
note_value_edit(const VlxRegion *region, gpointer data)
{
  VlxOccupancyMap *self = data;
  note_edit(self, vlx_block_box_grow(vlx_ranges_reach(region, self->occupancy.side),
                                     self->widened != NULL, self->occupancy.size));
}

static void
note_label_edit(const VlxRegion *region, gpointer data)
{
  VlxOccupancyMap *self = data;
  VlxBlockBox box = vlx_ranges_reach(region, VLX_BLOCK);
  VlxAffine from_label = VLX_AFFINE_IDENTITY;
  VlxVec3 low, high;

  vlx_affine_invert(&self->to_label, &from_label);
  map_box(&from_label, &box, &low, &high);
  note_edit(self, vlx_block_box_grow(blocks_between(low, high, self->occupancy.size), 1,
                                     self->occupancy.size));
}

/* Notes what was edited since the last frame. FALSE if the arrays must be made anew. */
static gboolean
follow_edits(VlxOccupancyMap *self, gboolean widened, gboolean relocated)
{
  const VlxVolumeSnapshot *source = self->volume->source;

  self->any_edit = FALSE;
  if (self->distance == NULL || widened != (self->widened != NULL) ||
      relocated != (self->relocated != NULL) ||
      !vlx_affine_equal(&self->to_label, &self->volume->to_label))
    return FALSE;
  if (self->labels != NULL && self->numbering != self->volume->labels->numbering)
    return FALSE;
  if (self->values != NULL
          ? !vlx_voxels_foreach_edit(&source->values, self->values_serial, note_value_edit, self)
          : self->values_serial != 0)
    return FALSE;
  return self->labels != NULL
             ? vlx_voxels_foreach_edit(&source->labels, self->labels_serial, note_label_edit, self)
             : self->labels_serial == 0;
}

static gboolean
make_arrays(VlxOccupancyMap *self, gboolean widened, gboolean relocated)
{
  gsize count = 1;

  drop_arrays(self);
  for (int a = 0; a < 3; a++)
    count *= self->occupancy.size[a] =
        vlx_count_blocks(self->volume->voxels->size[a], self->occupancy.side);
  self->occupancy.distance = self->distance = vlx_try_alloc(count + VLX_RANGE_PADDING, 1, NULL);
  self->occupancy.contrast = self->contrast = vlx_try_alloc(count + VLX_RANGE_PADDING, 1, NULL);
  self->widened = widened ? vlx_try_alloc(count + VLX_RANGE_PADDING, sizeof(VlxRange), NULL) : NULL;
  self->relocated = relocated ? vlx_try_alloc(count, sizeof(VlxRange), NULL) : NULL;
  self->to_label = self->volume->to_label;
  return self->distance != NULL && self->contrast != NULL && widened == (self->widened != NULL) &&
         relocated == (self->relocated != NULL);
}

static void
set_bounds(VlxOccupancyMap *self)
{
  const VlxPreparedVolume *volume = self->volume;
  const VlxRange *values = self->widened != NULL ? self->widened : self->values;
  gboolean upper = (self->blend_mode == VLX_BLEND_MODE_MAXIMUM) == (volume->voxels->scale >= 0);

  self->occupancy.bound = NULL;
  if (!vlx_blend_reduces_values(self->blend_mode))
    return;
  for (guint i = 0; i < VLX_LAST_KEY; i++)
    self->bound_values[i] = vlx_key_value(volume->voxels->type, upper ? i : VLX_LAST_KEY - i);
  self->bound_values[VLX_LAST_KEY] = upper ? G_MAXFLOAT
                                     : self->widened != NULL
                                         ? -G_MAXFLOAT
                                         : vlx_key_value(volume->voxels->type, 0);
  self->occupancy.bound = upper ? &values->high : &values->inverse_low;
  self->occupancy.bound_stride = 2;
  self->occupancy.bound_values = self->bound_values;
}

static void
classify_blocks(VlxOccupancyMap *self, gboolean all)
{
  VlxOccupancy *o = &self->occupancy;

  if (all) {
    self->box = (VlxBlockBox){{0, 0, 0}, {o->size[0] - 1, o->size[1] - 1, o->size[2] - 1}};
    memset(self->distance, FARTHEST, o->size[0] * o->size[1] * o->size[2]);
    o->low = vlx_vec3(1e6, 1e6, 1e6);
    o->high = vlx_vec3(-1e6, -1e6, -1e6);
    vlx_visibility_set(&self->visibility, self->volume);
    o->contrast_unit = self->visibility.contrast_unit;
    set_bounds(self);
  }
  run_layers(self, mark_layer);
  extend_bounds(self);

  VlxBlockBox around = vlx_block_box_grow(self->box, FARTHEST, o->size);
  sweep(self, &around, 1);
  sweep(self, &around, -1);
  o->serial = vlx_next_serial();
}

const VlxOccupancy *
vlx_occupancy_map_update(VlxOccupancyMap *self, const VlxPreparedVolume *volume, guint side)
{
  const VlxVolumeSnapshot *source = volume->source;
  VlxBlendMode mode = volume->settings->blend_mode;
  gboolean has_values = volume->scalars || volume->direct;
  gboolean has_labels = volume->labels != NULL && !vlx_blend_reduces_values(mode);

  if (mode == VLX_BLEND_MODE_AVERAGE || (vlx_blend_reduces_values(mode) && !volume->scalars))
    return NULL;

  /* The bounds point into the ranges, which move when an edit has had to copy the voxels. */
  guintptr last_values = (guintptr)self->values;
  self->volume = volume;
  self->values = has_values ? vlx_ranges_get(&source->values, NULL, side) : NULL;
  self->labels = has_labels ? vlx_ranges_get(&source->labels, volume->labels, VLX_BLOCK) : NULL;
  if (has_values != (self->values != NULL) || has_labels != (self->labels != NULL))
    return NULL;

  gboolean widened = has_values && volume->settings->filter == VLX_FILTER_CUBIC;
  gboolean relocated = has_labels && !vlx_labels_share_grid(volume);
  gboolean anew = side != self->occupancy.side || !follow_edits(self, widened, relocated);
  guint64 palette_serial = volume->palette != NULL ? volume->palette->serial : 0;

  if (anew) {
    self->occupancy.side = side;
    if (!make_arrays(self, widened, relocated)) {
      drop_arrays(self);
      return NULL;
    }
    self->any_edit = FALSE;
    note_value_edit(&(VlxRegion){0, 0, 0, volume->voxels->size[0], volume->voxels->size[1],
                                 volume->voxels->size[2]},
                    self);
  }
  if (self->any_edit && (widened || relocated))
    run_layers(self, derive_layer);

  gboolean all = anew || palette_serial != self->palette_serial || mode != self->blend_mode ||
                 volume->shaded != self->shaded || volume->non_finite != self->non_finite ||
                 (vlx_blend_reduces_values(mode) && (guintptr)self->values != last_values);
  self->values_serial = has_values ? source->values.serial : 0;
  self->labels_serial = has_labels ? source->labels.serial : 0;
  self->numbering = has_labels ? volume->labels->numbering : 0;
  self->palette_serial = palette_serial;
  self->blend_mode = mode;
  self->shaded = volume->shaded;
  self->non_finite = volume->non_finite;
  if (all || self->any_edit)
    classify_blocks(self, all);
  return &self->occupancy;
}

void
vlx_occupancy_get_ranges(const VlxOccupancy *self, const VlxRange **values, const VlxRange **labels)
{
  const VlxOccupancyMap *map = (const VlxOccupancyMap *)self;

  *values = map->widened != NULL ? map->widened : map->values;
  *labels = map->relocated != NULL ? map->relocated : map->labels;
}

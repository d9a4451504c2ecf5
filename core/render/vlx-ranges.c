#include "render/vlx-ranges-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"

#define RUN 256 /* blocks of a row that are measured at once */

/* The keys of −∞ and +∞; those beyond would be NaN. */
#define LEAST_FLOAT_KEY 0x007F
#define GREATEST_FLOAT_KEY 0xFF80

typedef struct {
  guint64 serial, numbering;
  VlxRange *ranges;
  guint side;

  const VlxVoxels *voxels; /* during an update */
  const VlxLabels *labels;
  VlxBlockBox box;
} Cache;

typedef union {
  float value;
  guint32 bits;
} FloatBits;

static const char value_keys[VLX_BLOCK + 1], label_key;

static int
key_bias(VlxElementType type)
{
  return type == VLX_ELEMENT_TYPE_INT8 ? 128 : type == VLX_ELEMENT_TYPE_INT16 ? 32768 : 0;
}

/* The top half of the float's bits, turned so that they sort. */
static inline guint
float_key(float value, gboolean upward)
{
  guint32 bits = (FloatBits){value + 0.0F}.bits;
  gboolean negative = bits >> 31;
  guint32 top = (bits + (upward != negative ? 0xFFFF : 0)) >> 16;

  return top ^ (negative ? 0xFFFF : 0x8000);
}

float
vlx_key_value(VlxElementType type, guint key)
{
  if (vlx_element_size(type) < 4)
    return (int)key - key_bias(type);
  key = CLAMP(key, LEAST_FLOAT_KEY, GREATEST_FLOAT_KEY);
  return (FloatBits){.bits = (key ^ (key & 0x8000 ? 0x8000 : 0xFFFF)) << 16}.value;
}

guint
vlx_value_key(VlxElementType type, float value, gboolean upward)
{
  if (vlx_element_size(type) == 4)
    return float_key(value, upward);

  float key = (upward ? ceilf(value) : floorf(value)) + key_bias(type);
  return CLAMP(key, 0, VLX_LAST_KEY);
}

static inline void
take_in(guint16 *restrict inverse_low, guint16 *restrict high, gsize i, guint16 low_key,
        guint16 high_key)
{
  guint16 inverse = VLX_LAST_KEY - low_key;

  inverse_low[i] = MAX(inverse_low[i], inverse);
  high[i] = MAX(high[i], high_key);
}

static float
leading_value(const VlxVoxels *v, gsize voxel)
{
  gsize first = voxel * v->components;

  if (v->components != 3)
    return vlx_element_get(v->type, v->data, first + (v->components == 4 ? 3 : 0));
  return fmax(vlx_element_get(v->type, v->data, first),
              fmax(vlx_element_get(v->type, v->data, first + 1),
                   vlx_element_get(v->type, v->data, first + 2)));
}

/* Widens the range of each of @count columns by the voxels from @first on. */
VLX_VECTORISED static void
take_in_row(const Cache *self, gsize first, gsize count, guint16 *restrict inverse_low,
            guint16 *restrict high)
{
  const VlxVoxels *v = self->voxels;
  const void *data = self->labels != NULL ? self->labels->data : v->data;
  gsize size = self->labels != NULL ? self->labels->slot_size : vlx_element_size(v->type);
  gboolean plain = self->labels != NULL || v->components == 1;
  guint16 flip = self->labels != NULL ? 0 : key_bias(v->type);

  if (plain && size == 1) {
    const guint8 *row = (const guint8 *)data + first;
    for (gsize i = 0; i < count; i++)
      take_in(inverse_low, high, i, row[i] ^ flip, row[i] ^ flip);
  } else if (plain && size == 2) {
    const guint16 *row = (const guint16 *)data + first;
    for (gsize i = 0; i < count; i++)
      take_in(inverse_low, high, i, row[i] ^ flip, row[i] ^ flip);
  } else if (self->labels != NULL) {
    const guint32 *row = (const guint32 *)data + first;
    for (gsize i = 0; i < count; i++)
      take_in(inverse_low, high, i, MIN(row[i], VLX_LAST_KEY), MIN(row[i], VLX_LAST_KEY));
  } else if (v->components == 4 && v->type == VLX_ELEMENT_TYPE_UINT8) {
    const guint8 *row = (const guint8 *)data + 4 * first;
    for (gsize i = 0; i < count; i++)
      take_in(inverse_low, high, i, row[4 * i + 3], row[4 * i + 3]);
  } else {
    float values[RUN * VLX_BLOCK + 1];
    if (plain)
      vlx_voxels_read(v, first, count, values);
    for (gsize i = 0; i < count && !plain; i++)
      values[i] = leading_value(v, first + i);
    for (gsize i = 0; i < count && size < 4; i++)
      take_in(inverse_low, high, i, (int)values[i] + flip, (int)values[i] + flip);
    for (gsize i = 0; i < count && size == 4; i++) {
      guint16 finite = fabsf(values[i]) <= G_MAXFLOAT ? 0xFFFF : 0;
      take_in(inverse_low, high, i, float_key(values[i], FALSE) | ~finite,
              float_key(values[i], TRUE) & finite);
    }
  }
}

VLX_VECTORISED static void
measure_run(const Cache *self, gsize i0, gsize blocks, gsize j, gsize k)
{
  const gsize *size = self->voxels->size;
  guint16 inverse_low[RUN * VLX_BLOCK + 1], high[RUN * VLX_BLOCK + 1];
  const gsize side = self->side;
  gsize x = i0 * side, columns = blocks * side + 1;
  VlxRange *out = self->ranges +
                  (k * vlx_count_blocks(size[1], side) + j) * vlx_count_blocks(size[0], side) + i0;

  memset(inverse_low, 0, columns * sizeof *inverse_low);
  memset(high, 0, columns * sizeof *high);
  for (gsize z = k * side; z <= MIN((k + 1) * side, size[2] - 1); z++)
    for (gsize y = j * side; y <= MIN((j + 1) * side, size[1] - 1); y++)
      take_in_row(self, (z * size[1] + y) * size[0] + x, MIN(columns, size[0] - x), inverse_low,
                  high);

  for (gsize i = 0; i < blocks; i++) {
    VlxRange range = {0, 0};
    for (gsize c = i * side; c <= (i + 1) * side; c++)
      range = vlx_range_join(range, (VlxRange){inverse_low[c], high[c]});
    out[i] = range;
  }
}

static void
measure_layer(gsize index, guint worker, gpointer data)
{
  const Cache *self = data;
  const VlxBlockBox *box = &self->box;

  for (gssize j = box->first[1]; j <= box->last[1]; j++)
    for (gssize i = box->first[0]; i <= box->last[0]; i += RUN)
      measure_run(self, i, MIN(RUN, box->last[0] + 1 - i), j, box->first[2] + index);
}

VlxBlockBox
vlx_ranges_reach(const VlxRegion *r, guint side)
{
  const gssize first[3] = {r->x, r->y, r->z}, size[3] = {r->size_x, r->size_y, r->size_z};
  VlxBlockBox box;

  for (int a = 0; a < 3; a++) {
    box.first[a] = MAX(first[a] - 1, 0) / side;
    box.last[a] = (first[a] + size[a] - 1) / side;
  }
  return box;
}

static void
measure_region(const VlxRegion *region, gpointer data)
{
  Cache *self = data;

  self->box = vlx_ranges_reach(region, self->side);
  vlx_parallel_for(self->box.last[2] + 1 - self->box.first[2], measure_layer, self);
}

static void
cache_clear(gpointer data)
{
  g_free(((Cache *)data)->ranges);
}

const VlxRange *
vlx_ranges_get(const VlxVoxels *voxels, const VlxLabels *labels, guint side)
{
  const char *key = labels != NULL ? &label_key : &value_keys[side];
  Cache *self = vlx_voxels_acquire_cache(voxels, key, sizeof(Cache), cache_clear);
  const gsize *size = voxels->size;

  if (self->ranges == NULL)
    self->ranges = vlx_try_alloc(vlx_count_blocks(size[0], side) * vlx_count_blocks(size[1], side) *
                                         vlx_count_blocks(size[2], side) +
                                     VLX_RANGE_PADDING,
                                 sizeof(VlxRange), NULL);
  if (self->ranges != NULL) {
    self->side = side;
    self->voxels = voxels;
    self->labels = labels;
    if (labels != NULL && labels->numbering != self->numbering) {
      self->numbering = labels->numbering;
      self->serial = 0;
    }
    if (!vlx_voxels_foreach_edit(voxels, self->serial, measure_region, self))
      measure_region(&(VlxRegion){0, 0, 0, size[0], size[1], size[2]}, self);
    self->serial = voxels->serial;
  }

  const VlxRange *ranges = self->ranges;
  vlx_voxels_release_cache(voxels, key);
  return ranges;
}

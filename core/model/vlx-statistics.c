/* Reading stored values in bulk, and their range and mean. The figures are kept for each chunk of
 * the data, so that an edit only revisits the chunks that it touched. */
#include "model/vlx-voxels-private.h"

#include "base/vlx-parallel-private.h"

#define CHUNK 16384 /* elements */

typedef struct {
  guint64 serial;
  VlxStatistics total;
  VlxStatistics *chunks;
  guint8 *fresh;
  const VlxVoxels *voxels; /* during an update */
} Chunks;

static const char cache_key;

VLX_VECTORISED static void
read_values(const VlxVoxels *self, gsize first, gsize count, float *restrict out)
{
  gconstpointer data = self->data;

  switch (self->type) {
#define READ(tag, T)                         \
  case tag:                                  \
    for (gsize i = 0; i < count; i++)        \
      out[i] = ((const T *)data)[first + i]; \
    break;
    VLX_FOR_ELEMENT_TYPES(READ)
#undef READ
  }
}

void
vlx_voxels_read(const VlxVoxels *self, gsize first, gsize count, float *out)
{
  read_values(self, first, count, out);
}

/* The sum's type is the narrowest that holds a chunk, so that the loop vectorises well. */
#define DEFINE_MEASURE(T, Sum)                                   \
  static VlxStatistics measure_##T(const T *values, gsize count) \
  {                                                              \
    T low = values[0], high = values[0];                         \
    Sum sum = 0;                                                 \
    for (gsize i = 0; i < count; i++) {                          \
      low = MIN(low, values[i]);                                 \
      high = MAX(high, values[i]);                               \
      sum += values[i];                                          \
    }                                                            \
    return (VlxStatistics){low, high, sum, count};               \
  }

DEFINE_MEASURE(guint8, gint32)
DEFINE_MEASURE(gint8, gint32)
DEFINE_MEASURE(guint16, gint32)
DEFINE_MEASURE(gint16, gint32)
DEFINE_MEASURE(guint32, gint64)
DEFINE_MEASURE(gint32, gint64)

static VlxStatistics
measure_float(const float *values, gsize count)
{
  VlxStatistics s = {INFINITY, -INFINITY, 0, 0};

  for (gsize i = 0; i < count; i++)
    if (isfinite(values[i])) {
      s.minimum = MIN(s.minimum, values[i]);
      s.maximum = MAX(s.maximum, values[i]);
      s.sum += values[i];
      s.count++;
    }
  return s;
}

static void
measure_chunk(gsize index, guint worker, gpointer data)
{
  Chunks *self = data;
  const VlxVoxels *voxels = self->voxels;
  gsize first = index * CHUNK;
  gsize count = MIN(CHUNK, vlx_voxels_count(voxels) * voxels->components - first);

  if (self->fresh[index])
    return;
  switch (voxels->type) {
#define MEASURE(tag, T)                                                        \
  case tag:                                                                    \
    self->chunks[index] = measure_##T((const T *)voxels->data + first, count); \
    break;
    VLX_FOR_ELEMENT_TYPES(MEASURE)
#undef MEASURE
  }
  self->fresh[index] = TRUE;
}

static void
mark_stale(const VlxRegion *r, gpointer data)
{
  Chunks *self = data;

  for (gsize z = r->z; z < r->z + r->size_z; z++)
    for (gsize y = r->y; y < r->y + r->size_y; y++) {
      gsize first = vlx_voxels_index(self->voxels, r->x, y, z);
      gsize last = first + r->size_x * self->voxels->components - 1;
      memset(self->fresh + first / CHUNK, FALSE, last / CHUNK - first / CHUNK + 1);
    }
}

static void
chunks_clear(gpointer data)
{
  g_free(((Chunks *)data)->chunks);
  g_free(((Chunks *)data)->fresh);
}

static void
update(Chunks *self, const VlxVoxels *voxels)
{
  gsize count = (vlx_voxels_count(voxels) * voxels->components + CHUNK - 1) / CHUNK;

  self->voxels = voxels;
  if (self->chunks == NULL) {
    self->chunks = g_new(VlxStatistics, count);
    self->fresh = g_malloc0(count);
  } else if (!vlx_voxels_foreach_edit(voxels, self->serial, mark_stale, self)) {
    memset(self->fresh, FALSE, count);
  }
  vlx_parallel_for(count, measure_chunk, self);

  self->total = (VlxStatistics){INFINITY, -INFINITY, 0, 0};
  for (gsize i = 0; i < count; i++) {
    self->total.minimum = MIN(self->total.minimum, self->chunks[i].minimum);
    self->total.maximum = MAX(self->total.maximum, self->chunks[i].maximum);
    self->total.sum += self->chunks[i].sum;
    self->total.count += self->chunks[i].count;
  }
  self->serial = voxels->serial;
}

VlxStatistics
vlx_voxels_statistics(const VlxVoxels *self)
{
  if (self->storage == NULL)
    return (VlxStatistics){0};

  Chunks *chunks = vlx_voxels_acquire_cache(self, &cache_key, sizeof(Chunks), chunks_clear);
  if (chunks->serial != self->serial)
    update(chunks, self);
  VlxStatistics total = chunks->total;
  vlx_voxels_release_cache(self, &cache_key);
  return total;
}

gboolean
vlx_voxels_range(const VlxVoxels *self, double *low, double *high)
{
  VlxStatistics s = vlx_voxels_statistics(self);
  double a = s.count > 0 ? s.minimum * self->scale + self->offset : 0;
  double b = s.count > 0 ? s.maximum * self->scale + self->offset : 1;

  *low = MIN(a, b);
  *high = MAX(a, b);
  return s.count > 0;
}

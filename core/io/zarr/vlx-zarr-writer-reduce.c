/* The coarser levels of a pyramid. A voxel stands for up to 2×2×2 of the level before: their mean,
 * or for labels their mode. */
#include "io/zarr/vlx-zarr-writer-private.h"

#include "base/vlx-parallel-private.h"

typedef struct {
  const VlxZarrWriter *writer;
  const VlxWrittenLevel *finer, *level;
  VlxZarrArray *array; /* of the finer level */
  guint frame, channel;
} Reduction;

/* The finer voxels of one row. Where there are fewer than eight, each stands in for its missing
 * neighbour, which changes neither the mean nor the mode. */
typedef struct {
  const guint8 *rows[4];
  gsize step, last; /* along x: from one pair to the next, and the last finer voxel */
} Samples;

/* Of values that are equally common, a label wins over the background, and then the smaller. */
static inline double
find_mode(const double values[8])
{
  double best = values[0];
  int most = 0;

  for (int i = 0; i < 8 && most <= 4; i++) {
    int count = 0;
    for (int k = 0; k < 8; k++)
      count += values[k] == values[i];
    if (count > most || (count == most && values[i] != 0 && (best == 0 || values[i] < best))) {
      best = values[i];
      most = count;
    }
  }
  return best;
}

/* Of those that are finite, if any is. */
static inline double
find_real_mean(const double values[8])
{
  double sum = 0;
  int count = 0;

  for (int i = 0; i < 8; i++) {
    sum += isfinite(values[i]) ? values[i] : 0;
    count += isfinite(values[i]) != 0;
  }
  return count > 0 ? sum / count : values[0];
}

/* Half goes to the even number, so that the levels do not grow brighter. */
static inline double
find_whole_mean(const double values[8])
{
  return rint((((values[0] + values[1]) + (values[2] + values[3])) +
               ((values[4] + values[5]) + (values[6] + values[7]))) /
              8);
}

VLX_VECTORISED static void
reduce_row(VlxElementType type, gboolean by_mode, const Samples *in, gsize count, gpointer out)
{
  switch (type) {
#define REDUCE(tag, T)                                                                    \
  case tag:                                                                               \
    for (gsize x = 0; x < count; x++) {                                                   \
      gsize left = x * in->step, right = MIN(left + in->step - 1, in->last);              \
      double values[8];                                                                   \
      for (gsize i = 0; i < 4; i++) {                                                     \
        values[2 * i] = ((const T *)in->rows[i])[left];                                   \
        values[2 * i + 1] = ((const T *)in->rows[i])[right];                              \
      }                                                                                   \
      ((T *)out)[x] = (T)(by_mode                             ? find_mode(values)         \
                          : (tag) == VLX_ELEMENT_TYPE_FLOAT32 ? find_real_mean(values)    \
                                                              : find_whole_mean(values)); \
    }                                                                                     \
    break;
    VLX_FOR_ELEMENT_TYPES(REDUCE)
#undef REDUCE
  }
}

static VlxZarrBox
find_finer_box(const Reduction *self, const VlxRegion *region, guint64 step[3])
{
  const guint64 start[3] = {region->x, region->y, region->z};
  const guint64 size[3] = {region->size_x, region->size_y, region->size_z};
  VlxZarrBox box = {0};

  box.start[0] = self->frame;
  if (self->writer->channels > 1)
    box.start[self->array->rank - 4] = self->channel;
  for (int i = 0; i < 3; i++) {
    step[i] = self->level->reduction[i] / self->finer->reduction[i];
    box.axes[i] = (int)self->array->rank - 1 - i;
    box.start[box.axes[i]] = start[i] * step[i];
    box.size[i] = MIN(size[i] * step[i], self->finer->size[i] - start[i] * step[i]);
  }
  return box;
}

static gboolean
reduce_chunk(const VlxRegion *region, guint8 *chunk, gpointer data, GError **error)
{
  const Reduction *self = data;
  const guint64 *side = self->level->chunk;
  gsize element = vlx_element_size(self->writer->type), size = 0;
  guint64 step[3];
  VlxZarrBox box = find_finer_box(self, region, step);
  g_autoptr(GBytes) bytes =
      vlx_zarr_array_read(self->array, &box, vlx_run_get_cancellable(self->writer->run), error);
  const guint8 *finer = bytes != NULL ? g_bytes_get_data(bytes, &size) : NULL;

  if (size < box.size[0] * box.size[1] * box.size[2] * element) /* they are all 0 */
    return bytes != NULL;
  for (guint64 z = 0; z < region->size_z; z++)
    for (guint64 y = 0; y < region->size_y; y++) {
      Samples samples = {.step = step[0], .last = box.size[0] - 1};
      for (guint i = 0; i < 4; i++) {
        guint64 slice = MIN(z * step[2] + i / 2 * (step[2] - 1), box.size[2] - 1);
        guint64 row = MIN(y * step[1] + i % 2 * (step[1] - 1), box.size[1] - 1);
        samples.rows[i] = finer + (slice * box.size[1] + row) * box.size[0] * element;
      }
      reduce_row(self->writer->type, self->writer->by_mode, &samples, region->size_x,
                 chunk + (z * side[1] + y) * side[0] * element);
    }
  return TRUE;
}

/* Its metadata is not yet on disk. */
static VlxZarrArray *
open_written_level(const VlxZarrWriter *self, guint level, GError **error)
{
  g_autoptr(VlxStore) store = vlx_store_new(self->folder, error);
  g_autofree char *text = vlx_zarr_writer_describe_level(self, level);
  g_auto(VlxZarrNode) node = {g_strdup_printf("%u/", level), 3,
                              store != NULL ? vlx_zarr_parse_json(text, NULL, error) : NULL};
  VlxZarrArray *array = node.array != NULL ? vlx_zarr_array_new(store, &node, error) : NULL;

  if (array != NULL)
    g_clear_pointer(&array->document, g_free);
  return array;
}

static gboolean
reduce_level(VlxZarrWriter *self, guint level, GError **error)
{
  g_autoptr(VlxZarrArray) array = open_written_level(self, level - 1, error);
  Reduction work = {self, &self->levels[level - 1], &self->levels[level], array};

  for (work.frame = 0; array != NULL && work.frame < self->frames; work.frame++)
    for (work.channel = 0; work.channel < self->channels; work.channel++)
      for (guint64 z = 0; z < work.level->size[2]; z += work.level->shard[2])
        if (!vlx_zarr_writer_save_shards(self, level, work.frame, work.channel, z, reduce_chunk,
                                         &work, error))
          return FALSE;
  return array != NULL;
}

gboolean
vlx_zarr_writer_reduce(VlxZarrWriter *self, GError **error)
{
  for (guint level = 1; level < self->n_levels; level++)
    if (!reduce_level(self, level, error))
      return FALSE;
  return TRUE;
}

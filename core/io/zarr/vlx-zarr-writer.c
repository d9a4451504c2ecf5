/* The plan of a pyramid, and the writing of its shards. */
#include "io/zarr/vlx-zarr-writer-private.h"

#include "base/vlx-parallel-private.h"

#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>
#include <unistd.h>

#define CHUNK_SIDE 64
#define FLAT_CHUNK_SIDE 256 /* in an image of fewer slices than: */
#define FLAT_DEPTH 16
#define CHUNKS_ACROSS_SHARD 8 /* along x and y; a shard is one chunk deep, as a slab is */
#define CHUNKS_IN_SHARD (CHUNKS_ACROSS_SHARD * CHUNKS_ACROSS_SHARD)
#define UNEVEN_LEVELS 8 /* after these, every axis is halved whatever its spacing */
#define CHUNKS_FOR_THREAD 4

static void
choose_chunks(VlxWrittenLevel *level)
{
  for (int i = 0; i < 3; i++) {
    guint64 side = i < 2 && level->size[2] < FLAT_DEPTH ? FLAT_CHUNK_SIDE : CHUNK_SIDE;
    guint64 across = i < 2 ? MIN((level->size[i] + side - 1) / side, CHUNKS_ACROSS_SHARD) : 1;
    level->chunk[i] = MIN(side, level->size[i]);
    level->shard[i] = level->chunk[i] * across;
  }
}

/* An axis that is coarser than the others waits until they have caught up with it. */
static VlxWrittenLevel
plan_next_level(const VlxZarrWriter *self)
{
  VlxWrittenLevel next = self->levels[self->n_levels - 1];
  double spacing[3], finest = INFINITY;

  for (int i = 0; i < 3; i++) {
    spacing[i] = vlx_affine_spacing(&self->matrix, i) * (double)next.reduction[i];
    finest = next.size[i] > 1 ? MIN(finest, spacing[i]) : finest;
  }
  for (int i = 0; i < 3; i++)
    if (next.size[i] > 1 && (spacing[i] <= G_SQRT2 * finest || self->n_levels > UNEVEN_LEVELS)) {
      next.size[i] = (next.size[i] + 1) / 2;
      next.reduction[i] *= 2;
    }
  choose_chunks(&next);
  return next;
}

static gboolean
needs_another_level(const VlxZarrWriter *self, guint wanted)
{
  const guint64 *size = self->levels[self->n_levels - 1].size;
  guint64 longest = MAX(size[0], MAX(size[1], size[2]));

  if (wanted > 0)
    return self->n_levels < wanted;
  return self->n_levels < VLX_ZARR_MAX_LEVELS && longest > (self->n_levels == 1 ? 1 : CHUNK_SIDE);
}

gboolean
vlx_zarr_writer_begin(VlxZarrWriter *self, guint n_levels, GError **error)
{
  g_autofree char *path = g_build_filename(self->folder, "0", "slab", NULL);

  self->levels[0] =
      (VlxWrittenLevel){{self->size[0], self->size[1], self->size[2]}, .reduction = {1, 1, 1}};
  choose_chunks(&self->levels[0]);
  for (self->n_levels = 1; needs_another_level(self, n_levels); self->n_levels++)
    self->levels[self->n_levels] = plan_next_level(self);
  if (self->channels > G_MAXUINT16)
    return vlx_fail(error, TOO_LARGE, _("%u channels are too many to convert; choose one"),
                    self->channels);
  self->spool = vlx_staging_create_file(path, error);
  if (self->spool < 0)
    return FALSE;
  g_unlink(path);
  self->is_whole = TRUE;
  self->ranges = g_malloc_n(self->channels, sizeof *self->ranges);
  for (guint i = 0; i < self->channels; i++) {
    self->ranges[i][0] = INFINITY;
    self->ranges[i][1] = -INFINITY;
  }
  return TRUE;
}

void
vlx_zarr_writer_clear(VlxZarrWriter *self)
{
  if (self->ranges != NULL)
    close(self->spool);
  g_clear_pointer(&self->ranges, g_free);
  g_clear_pointer(&self->displays, g_array_unref);
  g_clear_pointer(&self->labels, g_array_unref);
}

/* A coarser voxel costs as much as those that are read for it. */
static double
count_work(const VlxZarrWriter *self, guint level)
{
  const guint64 *size = self->levels[MAX(level, 1) - 1].size;

  return (double)size[0] * (double)size[1] * (double)size[2] * (level == 0 ? 2 : 1);
}

/* The stage is left as a point, so that the progress that a format tells of changes nothing. */
static void
advance(VlxZarrWriter *self, guint level, const VlxRegion *done)
{
  const guint64 *size = self->levels[level].size;
  double all = 0;

  for (guint i = 0; i < self->n_levels; i++)
    all += count_work(self, i) * self->frames * self->channels;
  self->voxels_done += count_work(self, level) * (double)done->size_x / (double)size[0] *
                       (double)done->size_y / (double)size[1] * (double)done->size_z /
                       (double)size[2];

  double now = self->progress_from +
               (self->progress_to - self->progress_from) * MIN(self->voxels_done / all, 1);
  vlx_run_begin_stage(self->run, now, now);
  vlx_run_progress(self->run, 0);
}

/* One shard, while it is written. */
typedef struct {
  VlxZarrWriter *writer;
  const VlxWrittenLevel *level;
  VlxChunkFunc func;
  gpointer data;
  VlxRegion region; /* its part of the level */
  const char *path;

  guint first;                          /* of the chunks that are being encoded */
  GByteArray *encoded[CHUNKS_IN_SHARD]; /* NULL for one that is all zeros */
  GError *error;
  int fd; /* −1 until a chunk has something */
  guint64 size;
  guint64 index[2 * CHUNKS_IN_SHARD];
} Shard;

static void
encode_chunk(gsize index, guint worker, gpointer data)
{
  Shard *self = data;
  const guint64 *side = self->level->chunk;
  guint number = self->first + index, across = self->level->shard[0] / side[0];
  guint64 x = number % across * side[0], y = number / across * side[1];
  gsize element = vlx_element_size(self->writer->type),
        size = side[0] * side[1] * side[2] * element;
  GError *error = NULL;

  if (x >= self->region.size_x || y >= self->region.size_y)
    return;

  VlxRegion region = {self->region.x + x,
                      self->region.y + y,
                      self->region.z,
                      MIN(side[0], self->region.size_x - x),
                      MIN(side[1], self->region.size_y - y),
                      self->region.size_z};
  g_autofree guint8 *chunk = g_malloc0(size);
  if (vlx_run_check(self->writer->run, &error) && self->func(&region, chunk, self->data, &error) &&
      (chunk[0] != 0 || memcmp(chunk, chunk + 1, size - 1) != 0)) {
    if (G_BYTE_ORDER == G_BIG_ENDIAN)
      vlx_swap_bytes(chunk, size / element, element);
    self->encoded[number] = g_byte_array_new();
    vlx_zarr_encode(chunk, size, element, self->encoded[number], &error);
  }
  if (error != NULL && !g_atomic_pointer_compare_and_exchange(&self->error, NULL, error))
    g_error_free(error);
}

static void
append_chunk(Shard *self, gsize number)
{
  g_autoptr(GByteArray) bytes = g_steal_pointer(&self->encoded[number]);

  self->index[2 * number] = GUINT64_TO_LE(bytes != NULL ? self->size : G_MAXUINT64);
  self->index[2 * number + 1] = GUINT64_TO_LE(bytes != NULL ? bytes->len : G_MAXUINT64);
  if (bytes == NULL || self->error != NULL ||
      (self->fd < 0 && (self->fd = vlx_staging_create_file(self->path, &self->error)) < 0))
    return;
  vlx_staging_write(self->fd, bytes->data, bytes->len, self->size, &self->error);
  self->size += bytes->len;
}

static gboolean
write_shard(Shard *self, GError **error)
{
  const VlxWrittenLevel *level = self->level;
  guint count = level->shard[0] / level->chunk[0] * (level->shard[1] / level->chunk[1]);
  g_autoptr(GByteArray) index = g_byte_array_new();

  for (guint now; self->first < count && self->error == NULL; self->first += now) {
    now = MIN(count - self->first, CHUNKS_FOR_THREAD * vlx_parallel_threads());
    vlx_parallel_for(now, encode_chunk, self);
    for (guint i = 0; i < now; i++)
      append_chunk(self, self->first + i);
  }
  g_byte_array_append(index, (const guint8 *)self->index, count * VLX_ZARR_INDEX_ENTRY_BYTES);
  vlx_zarr_append_checksum(index, 0);
  if (self->fd >= 0)
    vlx_staging_close_file(
        self->fd,
        self->error == NULL &&
            vlx_staging_write(self->fd, index->data, index->len, self->size, &self->error),
        &self->error);
  if (self->error != NULL)
    g_propagate_error(error, self->error);
  return self->error == NULL;
}

static char *
name_shard(const VlxZarrWriter *self, guint level, guint frame, guint channel,
           const VlxRegion *region)
{
  const guint64 *side = self->levels[level].shard;
  GString *path = g_string_new(self->folder);

  g_string_append_printf(path, "/%u/c", level);
  if (self->frames > 1)
    g_string_append_printf(path, "/%u", frame);
  if (self->channels > 1)
    g_string_append_printf(path, "/%u", channel);
  g_string_append_printf(path, "/%u/%u/%u", (guint)(region->z / side[2]),
                         (guint)(region->y / side[1]), (guint)(region->x / side[0]));
  return g_string_free(path, FALSE);
}

gboolean
vlx_zarr_writer_save_shards(VlxZarrWriter *self, guint level, guint frame, guint channel, guint64 z,
                            VlxChunkFunc func, gpointer data, GError **error)
{
  const guint64 *size = self->levels[level].size, *side = self->levels[level].shard;

  for (guint64 y = 0; y < size[1]; y += side[1])
    for (guint64 x = 0; x < size[0]; x += side[0]) {
      VlxRegion region = {
          x, y, z, MIN(side[0], size[0] - x), MIN(side[1], size[1] - y), MIN(side[2], size[2] - z)};
      g_autofree char *path = name_shard(self, level, frame, channel, &region);
      Shard shard = {self, &self->levels[level], func, data, region, path, .fd = -1};
      if (!write_shard(&shard, error))
        return FALSE;
      advance(self, level, &region);
    }
  return TRUE;
}

/* Level 0, one slab at a time. A slab is as deep as a chunk, and waits in a file, where each slice
 * is stored as tiles that are as wide as a chunk. */
#include "io/zarr/vlx-zarr-writer-private.h"

#include "base/vlx-parallel-private.h"

#include <glib/gi18n-lib.h>
#include <unistd.h>

#define NEARLY_WHOLE 0.01F /* a file's scale and offset may leave labels this far off */
#define COPIED_SIDE 512    /* at least, of the boxes in which a store is read */
#define COPIED_BYTES ((guint64)32 << 20)

static gsize
measure_tile(const VlxZarrWriter *self)
{
  return self->levels[0].chunk[0] * self->levels[0].chunk[1] * vlx_element_size(self->type);
}

/* Of the tile with the voxel (@x, @y, @z), in the @plane'th of the channels that are in the slab. */
static guint64
locate_tile(const VlxZarrWriter *self, guint plane, guint64 x, guint64 y, guint64 z)
{
  const guint64 *side = self->levels[0].chunk;
  guint64 across = (self->size[0] + side[0] - 1) / side[0];
  guint64 down = (self->size[1] + side[1] - 1) / side[1];

  return (((plane * side[2] + z % side[2]) * down + y / side[1]) * across + x / side[0]) *
         measure_tile(self);
}

VLX_VECTORISED static void
find_range(VlxElementType type, gconstpointer data, gsize count, double range[2])
{
  switch (type) {
#define FIND(tag, T)                              \
  case tag: {                                     \
    const T *values = (const T *)data;            \
    T low = values[0], high = low;                \
    for (gsize i = 0; i < count; i++) {           \
      low = values[i] < low ? values[i] : low;    \
      high = values[i] > high ? values[i] : high; \
    }                                             \
    range[0] = low;                               \
    range[1] = high;                              \
    break;                                        \
  }
    VLX_FOR_ELEMENT_TYPES(FIND)
#undef FIND
  }
}

static void
note_values(VlxZarrWriter *self, const guint8 *row, gsize count, double range[2])
{
  const float *reals = self->type == VLX_ELEMENT_TYPE_FLOAT32 ? (const float *)row : NULL;
  double own[2] = {0, 0};

  find_range(self->type, row, count, own);
  if (isfinite(own[0]) && isfinite(own[1])) {
    range[0] = MIN(range[0], own[0]);
    range[1] = MAX(range[1], own[1]);
  } else {
    for (gsize i = 0; reals != NULL && i < count; i++) {
      range[0] = isfinite(reals[i]) ? MIN(range[0], reals[i]) : range[0];
      range[1] = isfinite(reals[i]) ? MAX(range[1], reals[i]) : range[1];
    }
  }
  self->is_whole &= !(range[0] < -1);
  for (gsize i = 0; reals != NULL && self->is_whole && i < count; i++)
    self->is_whole = !(fabsf(reals[i] - roundf(reals[i])) > NEARLY_WHOLE);
}

/* A voxel that lies in several segments goes to the first. */
static gboolean
convert_row(VlxZarrWriter *self, const VlxPatch *patch, guint component, guint64 y, guint8 *row,
            GError **error)
{
  for (gsize x = 0; x < patch->width; x++) {
    double value = vlx_element_get(patch->type, patch->data,
                                   (y * patch->width + x) * patch->components + component);
    const VlxOverlap *set =
        patch->overlaps != NULL ? vlx_overlaps_find(patch->overlaps, (gint64)value) : NULL;

    value = set != NULL ? (double)set->members[0] : value * patch->scale + patch->offset;
    if (self->type != VLX_ELEMENT_TYPE_FLOAT32 && fabs(value - round(value)) <= NEARLY_WHOLE)
      value = round(value);
    if (!vlx_element_put(self->type, row, x, value)) {
      self->needs_float = self->type != VLX_ELEMENT_TYPE_FLOAT32;
      return vlx_fail(error, UNSUPPORTED, _("The value %g is too large for a 32-bit float"), value);
    }
  }
  return TRUE;
}

/* The rows from @first_row on, into a row of zeroed @tiles. */
static gboolean
fill_tiles(VlxZarrWriter *self, const VlxPatch *patch, guint plane, guint64 first_row,
           guint8 *tiles, double range[2], GError **error)
{
  const guint64 *side = self->levels[0].chunk;
  gsize element = vlx_element_size(self->type);
  gboolean is_ready = patch->type == self->type && patch->components == 1 && patch->scale == 1 &&
                      patch->offset == 0 && patch->overlaps == NULL;
  g_autofree guint8 *converted = is_ready ? NULL : g_malloc(patch->width * element);

  for (guint64 y = first_row; y < MIN(first_row + side[1], patch->height); y++) {
    const guint8 *row = is_ready ? patch->data + y * patch->width * element : converted;
    if (!is_ready && !convert_row(self, patch, patch->first + plane, y, converted, error))
      return FALSE;
    note_values(self, row, patch->width, range);
    for (guint64 x = 0; x < patch->width; x += side[0])
      memcpy(tiles + (x * side[1] + (y - first_row) * side[0]) * element, row + x * element,
             MIN(side[0], patch->width - x) * element);
  }
  return TRUE;
}

gboolean
vlx_zarr_writer_put(VlxZarrWriter *self, guint channel, const VlxPatch *patch, GError **error)
{
  const guint64 *side = self->levels[0].chunk;
  gsize size = (patch->width + side[0] - 1) / side[0] * measure_tile(self);
  g_autofree guint8 *tiles = g_malloc0(size);

  for (guint plane = 0; plane < patch->count; plane++)
    for (guint64 y = 0; y < patch->height; y += side[1]) {
      if (patch->height - y < side[1])
        memset(tiles, 0, size);
      if (!vlx_run_check(self->run, error) ||
          !fill_tiles(self, patch, plane, y, tiles, self->ranges[channel + plane], error) ||
          !vlx_staging_write(self->spool, tiles, size,
                             locate_tile(self, plane, patch->x, patch->y + y, patch->z), error))
        return FALSE;
    }
  return TRUE;
}

typedef struct {
  const VlxZarrWriter *writer;
  guint plane;
} Plane;

static gboolean
gather_chunk(const VlxRegion *region, guint8 *chunk, gpointer data, GError **error)
{
  const Plane *self = data;
  gsize size = measure_tile(self->writer);

  for (guint64 z = 0; z < region->size_z; z++)
    if (pread(self->writer->spool, chunk + z * size, size,
              (off_t)locate_tile(self->writer, self->plane, region->x, region->y, z)) !=
        (gssize)size) {
      g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_FAILED,
                          _("The slices that were set aside cannot be read back"));
      return FALSE;
    }
  return TRUE;
}

gboolean
vlx_zarr_writer_end_slice(VlxZarrWriter *self, guint frame, guint channel, guint count, guint64 z,
                          GError **error)
{
  guint64 depth = self->levels[0].chunk[2];

  if ((z + 1) % depth != 0 && z + 1 < self->size[2])
    return TRUE;
  for (guint i = 0; i < count; i++)
    if (!vlx_zarr_writer_save_shards(self, 0, frame, channel + i, z - z % depth, gather_chunk,
                                     &(Plane){self, i}, error))
      return FALSE;
  return TRUE;
}

static gboolean
copy_box(VlxZarrWriter *self, guint channel, VlxZarrArray *array, const VlxZarrBox *box,
         const VlxRegion *region, GError **error)
{
  g_autofree guint8 *data =
      vlx_zarr_array_read_all(array, box, vlx_run_get_cancellable(self->run), error);
  VlxPatch patch = {region->x,
                    region->y,
                    region->z,
                    region->size_x,
                    region->size_y,
                    data,
                    array->data_type.type,
                    .components = 1,
                    .count = 1,
                    .scale = 1};

  for (; data != NULL && patch.z < region->z + region->size_z; patch.z++) {
    if (!vlx_zarr_writer_put(self, channel, &patch, error))
      return FALSE;
    patch.data += patch.width * patch.height * vlx_element_size(patch.type);
  }
  return data != NULL;
}

/* Boxes that are as wide as the store's own chunks, so that few of those are decoded twice. */
gboolean
vlx_zarr_writer_copy(VlxZarrWriter *self, guint frame, guint channel, const VlxZarrImage *image,
                     guint its_frame, guint its_channel, GError **error)
{
  const guint64 *size = self->size, *tile = self->levels[0].chunk;
  guint64 side[2];

  for (int i = 0; i < 2; i++)
    side[i] = (MIN(MAX(image->levels[0].chunk[i], COPIED_SIDE), size[i]) + tile[i] - 1) / tile[i] *
              tile[i];

  guint64 most = MAX(COPIED_BYTES / (side[0] * side[1] * vlx_element_size(self->type)), 1);
  for (guint64 z = 0, depth; z < size[2]; z += depth) {
    depth = MIN(MIN(most, tile[2] - z % tile[2]), size[2] - z);
    for (guint64 y = 0; y < size[1]; y += side[1])
      for (guint64 x = 0; x < size[0]; x += side[0]) {
        VlxRegion region = {x, y, z, MIN(side[0], size[0] - x), MIN(side[1], size[1] - y), depth};
        VlxZarrBox box = vlx_zarr_image_find_box(image, its_channel, its_frame, &region);
        if (!copy_box(self, channel, image->levels[0].array, &box, &region, error))
          return FALSE;
      }
    if (!vlx_zarr_writer_end_slice(self, frame, channel, 1, z + depth - 1, error))
      return FALSE;
  }
  return TRUE;
}

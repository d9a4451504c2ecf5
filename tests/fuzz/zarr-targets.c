/* OME-Zarr: a store's metadata, and a shard with its index. */
#include "parts.h"

#include "io/zarr/vlx-zarr-catalog-private.h"
#include "io/zarr/vlx-zarr-load-private.h"
#include "io/zarr/vlx-zarr-source-private.h"
#include "io/zarr/vlx-zarr-writer-private.h"

#include <glib/gstdio.h>

#define SEPARATOR "\n@@"
#define MAX_OBJECTS 16
#define MAX_SIDE 6 /* of what is read */
#define MAX_IMAGES 4

static void
write_object(const char *folder, const char *key, const char *data, gsize size)
{
  g_autofree char *path = g_build_filename(folder, key, NULL);
  g_autofree char *parent = g_path_get_dirname(path);

  if (strstr(key, "..") == NULL && g_mkdir_with_parents(parent, 0700) == 0)
    g_free(fuzz_write_file(folder, key, data, size));
}

static const char *
find_separator(const char *from, const char *end)
{
  for (; end - from >= (gssize)strlen(SEPARATOR); from++)
    if (memcmp(from, SEPARATOR, strlen(SEPARATOR)) == 0)
      return from;
  return end;
}

/* Each object is the separator, its key, a line break and its bytes. */
static void
unpack_store(GBytes *input, const char *folder)
{
  const char *at = g_bytes_get_data(input, NULL), *end = at + g_bytes_get_size(input);

  for (int i = 0; i < MAX_OBJECTS && (at = find_separator(at, end)) != end; i++) {
    const char *name = at + strlen(SEPARATOR), *next = find_separator(name, end);
    const char *line_end = memchr(name, '\n', next - name);
    g_autofree char *key = line_end != NULL ? g_strndup(name, MIN(line_end - name, 64)) : NULL;
    if (key != NULL)
      write_object(folder, key, line_end + 1, next - line_end - 1);
    at = next;
  }
}

/* At the first and at the last voxel of each level. */
static gboolean
read_corners(VlxVolumeSource *source)
{
  gboolean accepted = TRUE;

  for (guint i = 0; i < 2 * vlx_volume_source_get_levels(source); i++) {
    const guint64 *size = vlx_volume_source_get_level_size(source, i / 2);
    VlxRegion region = {
        0, 0, 0, MIN(size[0], MAX_SIDE), MIN(size[1], MAX_SIDE), MIN(size[2], MAX_SIDE)};
    gsize element = vlx_element_size(vlx_volume_source_get_element_type(source));
    GError *error = NULL;

    region.x = i % 2 * (size[0] - region.size_x);
    region.y = i % 2 * (size[1] - region.size_y);
    region.z = i % 2 * (size[2] - region.size_z);

    g_autoptr(GBytes) bytes = VLX_VOLUME_SOURCE_GET_CLASS(source)->read_region(
        source, i / 2, i % 2 * (vlx_volume_source_get_frames(source) - 1), &region, NULL, &error);
    accepted &= fuzz_check_outcome(bytes != NULL, &error);
    g_assert_true(bytes == NULL || g_bytes_get_size(bytes) == element ||
                  g_bytes_get_size(bytes) ==
                      region.size_x * region.size_y * region.size_z * element);
  }
  return accepted;
}

static gboolean
read_entry(const VlxEntry *entry)
{
  g_auto(VlxLoad) load;
  GError *error = NULL;

  vlx_load_init(&load, NULL, NULL);
  load.leaves_store = TRUE;

  g_autoptr(VlxVolumeSource) source =
      vlx_zarr_read_entry(entry, &load, &error)
          ? vlx_zarr_source_new_for_image(load.store_image, "input", load.channels - 1, -1, FALSE,
                                          &error)
          : NULL;
  vlx_prefix_error(&error, "input"); /* as the readers do */
  return fuzz_check_outcome(source != NULL, &error) && source != NULL && read_corners(source);
}

/* Removes @folder. */
static gboolean
read_store(const char *folder)
{
  GError *error = NULL;
  g_autoptr(VlxCatalog) catalog = vlx_zarr_catalog_open(folder, NULL, &error);

  vlx_prefix_error(&error, "input");

  gboolean accepted = fuzz_check_outcome(catalog != NULL, &error);
  for (guint i = 0; catalog != NULL && i < MIN(catalog->entries->len, MAX_IMAGES); i++) {
    g_assert_true(g_utf8_validate(vlx_catalog_get(catalog, i)->description, -1, NULL));
    accepted &= read_entry(vlx_catalog_get(catalog, i));
  }
  vlx_staging_empty(folder);
  g_assert_no_errno(g_rmdir(folder));
  return accepted;
}

gboolean
fuzz_zarr_store(GBytes *input)
{
  g_autofree char *folder = fuzz_make_folder();

  if (g_bytes_get_size(input) > 0)
    unpack_store(input, folder);
  return read_store(folder);
}

/* The first byte says how the shard is encoded. Its index has no checksum, which would keep nearly
 * every input from going further. */
gboolean
fuzz_zarr_shard(GBytes *input)
{
  static const char *const codecs[] = {"",           ", \"gzip\"", ", \"blosc\"",
                                       ", \"zstd\"", ", \"lz4\"",  ", \"crc32c\""};
  gsize size;
  const char *data = g_bytes_get_data(input, &size);

  if (size == 0)
    return FALSE;

  guint8 choice = data[0];
  g_autofree char *folder = fuzz_make_folder();
  g_autofree char *metadata = g_strdup_printf(
      "{\"zarr_format\": 3, \"node_type\": \"array\", \"shape\": [16, 7], \"fill_value\": 1, "
      "\"data_type\": \"uint16\", \"chunk_key_encoding\": \"v2\", \"chunk_grid\": {\"name\": "
      "\"regular\", \"configuration\": {\"chunk_shape\": [16, 8]}}, \"codecs\": [{\"name\": "
      "\"sharding_indexed\", \"configuration\": {\"chunk_shape\": [16, 4], \"codecs\": "
      "[\"bytes\"%s], "
      "\"index_codecs\": [\"bytes\"], \"index_location\": \"%s\"}}]}",
      codecs[choice / 2 % G_N_ELEMENTS(codecs)], choice % 2 == 0 ? "end" : "start");

  write_object(folder, "zarr.json", metadata, strlen(metadata));
  write_object(folder, "0.0", data + 1, size - 1);
  return read_store(folder);
}

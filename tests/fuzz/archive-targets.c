/* Archives, and all that opens in one: a study with its list of series, a volume, and a scene. */
#include "parts.h"

#include <volumex.h>

#define MOST_SERIES 3
#define TAR_BLOCK 512
#define TAR_NAME_BYTES 100

static gboolean
list_series(const char *path)
{
  g_autoptr(VlxSeriesReader) reader = g_object_new(VLX_TYPE_SERIES_READER, "path", path, NULL);
  GError *error = NULL;

  if (!fuzz_check_outcome(vlx_reader_load(VLX_READER(reader), NULL, &error), &error))
    return FALSE;

  GListModel *list = vlx_series_reader_get_list(reader);
  for (guint i = 0; i < MIN(g_list_model_get_n_items(list), MOST_SERIES); i++) {
    g_autoptr(VlxSeries) series = g_list_model_get_item(list, i);
    g_autoptr(VlxBuffer) thumbnail = vlx_series_compute_thumbnail(series, 4, NULL, &error);

    fuzz_check_outcome(thumbnail != NULL, &error);
    g_assert_true(g_utf8_validate(vlx_series_get_id(series), -1, NULL));
  }
  return TRUE;
}

/* A stream is kept whole before it is unpacked, and a file is read in place. The file's name has
 * it taken for a tar even where its start does not tell. */
gboolean
fuzz_archive(GBytes *input)
{
  g_autofree char *folder = fuzz_make_folder();
  g_autofree char *path =
      fuzz_write_file(folder, "input.tar", g_bytes_get_data(input, NULL), g_bytes_get_size(input));
  gboolean accepted = fuzz_load_scene(path, folder);

  if (!accepted) {
    accepted = list_series(path);
    accepted &= fuzz_load_study(path);
    fuzz_load_volume(input, NULL);
  }
  fuzz_remove_folder(folder);
  return accepted;
}

static void
append_to_tar(const char *name, const char *data, gsize size, gpointer tar)
{
  static const guint8 padding[TAR_BLOCK];
  char header[TAR_BLOCK] = {0};
  guint sum = 0;

  g_strlcpy(header, name, TAR_NAME_BYTES);
  g_snprintf(header + 124, 12, "%011zo", size);
  memset(header + 148, ' ', 8); /* the checksum counts its own place as spaces */
  memcpy(header + 257, (const char[]){'u', 's', 't', 'a', 'r', '\0', '0', '0'}, 8);
  for (gsize i = 0; i < sizeof header; i++)
    sum += (guint8)header[i];
  g_snprintf(header + 148, 8, "%06o", sum);
  g_byte_array_append(tar, (guint8 *)header, sizeof header);
  g_byte_array_append(tar, (const guint8 *)data, size);
  g_byte_array_append(tar, padding, -size % TAR_BLOCK);
}

/* An archive's checksums turn away nearly every changed input, so this one is packed here, around
 * any names and any contents. */
gboolean
fuzz_archive_members(GBytes *input)
{
  GByteArray *tar = g_byte_array_new();

  fuzz_foreach_file(input, append_to_tar, tar);
  g_autoptr(GBytes) packed = g_byte_array_free_to_bytes(tar);
  return fuzz_archive(packed);
}

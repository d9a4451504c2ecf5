#include "io/volume/vlx-raw-private.h"

#include "base/vlx-memory-private.h"
#include "io/mesh/vlx-mesh-file-private.h"
#include "io/volume/vlx-layout-private.h"

#include <glib/gi18n-lib.h>

void
vlx_raw_settings_take_name(VlxRawSettings *self, GFile *file)
{
  const GRegexCompileFlags flags = G_REGEX_CASELESS | G_REGEX_RAW;
  g_autofree char *name = file != NULL ? g_file_get_basename(file) : NULL;
  if (name == NULL)
    return;

  /* Not the figures of a spacing, such as 0.5x0.5x2 or 1x1x2mm. */
  g_auto(GStrv) sizes = g_regex_split_simple("(?<![0-9])(?<![0-9]\\.)([0-9]{1,9})(?:x|×)([0-9]{1,9}"
                                             ")(?:x|×)([0-9]{1,9})(?![0-9]|\\.[0-9]|mm)",
                                             name, flags, 0);
  for (guint i = 0; i < 3 && g_strv_length(sizes) > 3; i++)
    if (self->size[i] == 0)
      self->size[i] = g_ascii_strtoull(sizes[i + 1], NULL, 10);

  g_auto(GStrv) words = g_strsplit_set(name, "_-. ", -1);
  for (guint i = 1; !self->sample_given && i < g_strv_length(words); i++)
    vlx_sample_parse(words[i], &self->sample);
  self->mesh = self->size[0] == 0 && g_regex_match_simple("\\.(ase|stl|obj|ply)$", name, flags, 0);
}

static gboolean
read_array(const VlxRawSettings *self, VlxSource *source, VlxLoad *load, GError **error)
{
  VlxLayout layout = {.sample = self->sample,
                      .big_endian = self->big_endian,
                      .byte_skip = self->header_bytes,
                      .exact = TRUE,
                      .may_pour = TRUE};
  guint components = self->table ? 4 : self->components;
  guint64 size[3] = {self->size[0], MAX(self->size[1], 1), MAX(self->size[2], 1)};
  double column = (double)size[1] * size[2] * components * vlx_sample_size(self->sample);
  double header = MAX(self->header_bytes, 0);

  /* Voxels can look like the start of gzip, but then the file has just their length. */
  VlxCodec codec = column * size[0] + header == vlx_source_left(source) ? VLX_CODEC_NONE
                                                                        : vlx_source_sniff(source);
  g_autoptr(VlxSource) plain =
      codec != VLX_CODEC_NONE ? vlx_source_decode(source, codec, error) : vlx_source_ref(source);
  if (plain == NULL)
    return FALSE;
  if (size[0] == 0 && !self->table)
    return vlx_fail(error, INVALID,
                    _("The size is not known: set it, or put it in the name, as in "
                      "foot_256x256x256_uint8.raw"));
  if (size[0] == 0) {
    if (!vlx_source_make_seekable(plain, error))
      return FALSE;
    size[0] = MAX((vlx_source_left(plain) - header) / column, 1);
  }

  vlx_layout_add_axis(&layout, VLX_AXIS_COMPONENT, components);
  for (int i = 0; i < 3; i++)
    vlx_layout_add_axis(&layout, i, size[i]);
  if (!self->table)
    vlx_load_set_spacing(load, self->spacing);
  return vlx_layout_read(&layout, plain, load, error);
}

static gboolean
is_mesh(const VlxRawSettings *self, VlxSource *source)
{
  gsize size = 1024;
  const guint8 *start =
      self->size[0] == 0 && !self->table ? vlx_source_peek(source, &size, NULL) : NULL;

  return self->mesh || (start != NULL && vlx_mesh_is_ase(start, size));
}

static gboolean
read_mesh(VlxSource *source, VlxRun *run, VlxBuffer *results[2], GError **error)
{
  if (!vlx_source_make_seekable(source, error))
    return FALSE;

  gsize size = vlx_source_left(source), seen = size;
  const guint8 *start = vlx_source_peek(source, &seen, error);
  if (start == NULL || !vlx_mesh_check_start(start, seen, size, error))
    return FALSE;

  gpointer data = vlx_try_alloc(size + 1, 1, error);
  if (data == NULL)
    return FALSE;
  g_autoptr(GBytes) bytes = g_bytes_new_take(data, size);
  return vlx_source_read(source, data, size, error) &&
         vlx_mesh_parse(bytes, &results[0], &results[1], NULL, vlx_run_get_cancellable(run), error);
}

gboolean
vlx_raw_read(const VlxRawSettings *self, VlxSource *source, VlxRun *run, VlxBuffer *results[2],
             GError **error)
{
  g_auto(VlxLoad) load;

  vlx_load_init(&load, run, NULL);
  load.drain = self->drain;
  if (is_mesh(self, source))
    return read_mesh(source, run, results, error);
  if (read_array(self, source, &load, error))
    results[0] = vlx_load_finish(&load, error);
  return results[0] != NULL;
}

#include "io/volume/vlx-formats-private.h"

#include "io/vlx-text-private.h"

#include <glib/gi18n-lib.h>

static const struct {
  gboolean (*sniff)(const guint8 *head);
  gboolean (*read)(VlxSource *source, VlxLoad *load, GError **error);
} formats[] = {
    {vlx_dicom_sniff, vlx_dicom_read}, /* ahead of TIFF, which its preamble may imitate */
    {vlx_nifti_sniff, vlx_nifti_read},         {vlx_nrrd_sniff, vlx_nrrd_read},
    {vlx_tiff_sniff, vlx_tiff_read},           {vlx_png_sniff, vlx_png_read},
    {vlx_metaimage_sniff, vlx_metaimage_read},
};

/* Decompresses, and recodes a header that was saved as UTF-16, which no data can follow. */
static VlxSource *
unwrap(VlxSource *source, VlxRun *run, GError **error)
{
  VlxCodec codec = vlx_source_sniff(source);
  gsize size = 4;

  if (codec != VLX_CODEC_NONE)
    return vlx_source_decode(source, codec, error);

  const guint8 *head = vlx_source_peek(source, &size, error);
  if (head == NULL)
    return NULL;
  guint64 left = vlx_source_left(source);
  gboolean wide = size == 4 && ((memcmp(head, "\xff\xfe", 2) == 0 && head[3] == 0) ||
                                memcmp(head, "\xfe\xff\0", 3) == 0);
  if (!wide || left > VLX_MAX_TEXT_BYTES)
    return vlx_source_ref(source);

  g_autofree char *bytes = g_malloc(left);
  char *text =
      vlx_source_read(source, bytes, left, error) ? vlx_text_decode(bytes, left, error) : NULL;
  if (text == NULL)
    return NULL;
  g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_data(text, strlen(text), g_free);
  return vlx_source_new(stream, run);
}

static gboolean
read_known(VlxSource *packed, VlxLoad *load, gboolean *known, GError **error)
{
  g_autoptr(VlxSource) source = unwrap(packed, load->run, error);
  guint8 head[VLX_SNIFF_BYTES + 1] = {0};
  gsize size = VLX_SNIFF_BYTES;
  const guint8 *start = source != NULL ? vlx_source_peek(source, &size, error) : NULL;

  if (start == NULL)
    return FALSE;
  if (size == 0)
    return vlx_fail(error, CORRUPT, _("The file is empty"));
  memcpy(head, start, size);
  for (gsize i = 0; i < G_N_ELEMENTS(formats); i++)
    if (formats[i].sniff(head)) {
      *known = TRUE;
      return formats[i].read(source, load, error);
    }
  return vlx_fail(error, UNSUPPORTED,
                  _("Unknown format: not NIfTI, Analyze, NRRD, MetaImage, DICOM, TIFF or PNG. "
                    "A raw file needs its size and type given"));
}

gboolean
vlx_formats_read(VlxSource *source, VlxLoad *load, GError **error)
{
  g_autoptr(GError) fault = NULL;
  gboolean known = FALSE;

  if (read_known(source, load, &known, &fault))
    return load->series_ids->len > 0 || vlx_load_choose_series(load, error);

  g_autoptr(GFile) header = known ? NULL : vlx_nifti_find_header(load);
  if (header == NULL) {
    g_propagate_error(error, g_steal_pointer(&fault));
    return FALSE;
  }
  g_autoptr(VlxSource) other = vlx_source_open(header, load->run, error);
  return other != NULL && read_known(other, load, &known, error);
}

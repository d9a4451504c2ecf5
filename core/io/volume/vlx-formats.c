#include "io/volume/vlx-formats-private.h"

#include "io/volume/dicom/vlx-dicom-sniff-private.h"

#include <glib/gi18n-lib.h>

static const struct {
  gboolean (*sniff)(const guint8 *head);
  gboolean (*read)(VlxSource *source, VlxLoad *load, GError **error);
} formats[] = {
    {vlx_nifti_sniff, vlx_nifti_read}, {vlx_nrrd_sniff, vlx_nrrd_read},
    {vlx_tiff_sniff, vlx_tiff_read},   {vlx_png_sniff, vlx_png_read},
    {vlx_minc1_sniff, vlx_minc1_read}, {vlx_minc2_sniff, vlx_minc2_read},
    {vlx_vti_sniff, vlx_vti_read},     {vlx_metaimage_sniff, vlx_metaimage_read},
    {vlx_mrc_sniff, vlx_mrc_read}, /* last, since these two may have no signature */
    {vlx_mgh_sniff, vlx_mgh_read},
};

gboolean
vlx_formats_sniff(const guint8 *head)
{
  for (gsize i = 0; i < G_N_ELEMENTS(formats); i++)
    if (formats[i].sniff(head))
      return TRUE;
  return vlx_dicom_sniff(head);
}

/* Unwraps @packed, and copies the start of the result. */
static VlxSource *
open_head(VlxSource *packed, VlxRun *run, guint8 head[VLX_SNIFF_BYTES], GError **error)
{
  g_autoptr(VlxSource) source = vlx_unwrap(packed, run, error);
  gsize size = VLX_SNIFF_BYTES;
  const guint8 *start = source != NULL ? vlx_source_peek(source, &size, error) : NULL;

  if (start == NULL)
    return NULL;
  if (size == 0) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_CORRUPT, _("The file is empty"));
    return NULL;
  }
  memset(head, 0, VLX_SNIFF_BYTES);
  memcpy(head, start, size);
  return g_steal_pointer(&source);
}

/* The voxels of an .img can look like the start of anything, so its .hdr is looked for first. */
static VlxSource *
open_pair_header(VlxLoad *load, guint8 head[VLX_SNIFF_BYTES])
{
  g_autoptr(GFile) file = vlx_nifti_find_header(load);
  g_autoptr(VlxSource) packed = file != NULL ? vlx_source_open(file, load->run, NULL) : NULL;
  g_autoptr(VlxSource) source = packed != NULL ? open_head(packed, load->run, head, NULL) : NULL;

  return source != NULL && vlx_nifti_sniff(head) ? g_steal_pointer(&source) : NULL;
}

VlxSource *
vlx_formats_open_head(VlxSource *packed, VlxLoad *load, guint8 head[VLX_SNIFF_BYTES + 1],
                      GError **error)
{
  VlxSource *source = open_pair_header(load, head);

  head[VLX_SNIFF_BYTES] = '\0';
  return source != NULL ? source : open_head(packed, load->run, head, error);
}

gboolean
vlx_formats_read_head(VlxSource *source, const guint8 *head, VlxLoad *load, GError **error)
{
  for (gsize i = 0; i < G_N_ELEMENTS(formats); i++)
    if (formats[i].sniff(head))
      return formats[i].read(source, load, error) &&
             (load->series_ids->len > 0 || vlx_load_choose_series(load, error));
  if (strstr((const char *)head, "\"volumex-scene\"") != NULL)
    return vlx_fail(error, UNSUPPORTED,
                    _("This is a scene and no volume: open it by itself, or with a SceneFile"));
  return vlx_fail(error, UNSUPPORTED,
                  _("Unknown format: not NIfTI, Analyze, NRRD, MetaImage, DICOM, MGH, MINC, MRC, "
                    "VTI, TIFF or PNG. A raw file needs its size and type given"));
}

gboolean
vlx_formats_read(VlxSource *packed, VlxLoad *load, GError **error)
{
  guint8 head[VLX_SNIFF_BYTES + 1];
  g_autoptr(VlxSource) source = vlx_formats_open_head(packed, load, head, error);

  return source != NULL && vlx_formats_read_head(source, head, load, error);
}

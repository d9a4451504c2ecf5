#include "io/volume/vlx-writers-private.h"

#include "vlx-error-private.h"
#include "vlx-memory-private.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <glib/gi18n-lib.h>

/* Scans are noisy: higher levels take several times as long to gain a few per cent. */
#define GZIP_LEVEL 2

GOutputStream *
vlx_write_through_gzip(GOutputStream *stream)
{
  g_autoptr(GZlibCompressor) gzip =
      g_zlib_compressor_new(G_ZLIB_COMPRESSOR_FORMAT_GZIP, GZIP_LEVEL);

  return g_object_new(G_TYPE_CONVERTER_OUTPUT_STREAM, "base-stream", stream, "converter", gzip,
                      "close-base-stream", FALSE, NULL);
}

gboolean
vlx_write_elements(const VlxVoxels *voxels, gsize first, gsize stride, gsize count,
                   GOutputStream *stream, GCancellable *cancellable, GError **error)
{
  gsize size = vlx_element_size(voxels->type);
  g_autofree guint8 *chunk = g_malloc(VLX_WRITE_CHUNK * size);

  for (gsize done = 0; done < count; done += VLX_WRITE_CHUNK) {
    const guint8 *from = voxels->data + (first + done * stride) * size;
    gsize now = MIN(count - done, VLX_WRITE_CHUNK);
    for (gsize i = 0; stride > 1 && i < now; i++)
      memcpy(chunk + i * size, from + i * stride * size, size);
    if (!g_output_stream_write_all(stream, stride > 1 ? chunk : from, now * size, NULL, cancellable,
                                   error))
      return FALSE;
  }
  return TRUE;
}

gboolean
vlx_voxels_are_scaled(const VlxVoxels *voxels)
{
  return voxels->scale != 1 || voxels->offset != 0;
}

gboolean
vlx_voxels_are_colors(const VlxVoxels *voxels)
{
  return voxels->components >= 3 && voxels->type == VLX_ELEMENT_TYPE_UINT8 &&
         !vlx_voxels_are_scaled(voxels);
}

gboolean
vlx_voxels_have_only_spacing(const VlxVoxels *voxels)
{
  for (int i = 0; i < 12; i++)
    if (i / 4 == i % 4 ? voxels->matrix.m[i / 4][i % 4] < 0 : voxels->matrix.m[i / 4][i % 4] != 0)
      return FALSE;
  return !voxels->oriented;
}

static void
free_pixels(guchar *pixels, gpointer unused)
{
  g_free(pixels);
}

gboolean
vlx_picture_write(const VlxVoxels *voxels, const char *format, GOutputStream *stream,
                  GCancellable *cancellable, GError **error)
{
  gsize width = voxels->size[0], height = voxels->size[1], given = voxels->components;
  gboolean has_alpha = given % 2 == 0, keeps_alpha = has_alpha && strcmp(format, "png") == 0;
  gsize channels = keeps_alpha ? 4 : 3;

  if (voxels->type != VLX_ELEMENT_TYPE_UINT8 || voxels->size[2] != 1)
    return vlx_fail(error, INVALID,
                    _("Only one slice of uint8 can be saved as a picture; save a volume as .nii, "
                      ".nii.gz or .nrrd"));
  if (MAX(width, height) > VLX_MAX_PICTURE_SIDE)
    return vlx_fail(error, TOO_LARGE, _("The picture is past the limit of 16,384 pixels a side"));

  /* The BMP encoder makes a copy. */
  if (strcmp(format, "bmp") == 0 && !vlx_check_allocation(width * height, 2 * channels, error))
    return FALSE;

  guint8 *pixels = vlx_try_alloc(width * height, channels, error);
  if (pixels == NULL)
    return FALSE;
  for (gsize i = 0; i < width * height; i++) {
    const guint8 *in = voxels->data + i * given;
    guint cover = has_alpha && !keeps_alpha ? in[given - 1] : 255;
    for (gsize c = 0; c < 3; c++)
      pixels[i * channels + c] = (in[given >= 3 ? c : 0] * cover + 127) / 255;
    if (keeps_alpha)
      pixels[i * 4 + 3] = in[given - 1];
  }

  g_autoptr(GdkPixbuf) pixbuf =
      gdk_pixbuf_new_from_data(pixels, GDK_COLORSPACE_RGB, keeps_alpha, 8, width, height,
                               width * channels, free_pixels, NULL);
  return gdk_pixbuf_save_to_stream(pixbuf, stream, format, cancellable, error,
                                   strcmp(format, "jpeg") == 0 ? "quality" : NULL, "95", NULL);
}

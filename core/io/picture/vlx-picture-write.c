#include "io/picture/vlx-picture-write-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"
#include "io/picture/vlx-picture-rows-private.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <glib/gi18n-lib.h>

static void
free_pixels(guchar *pixels, gpointer unused)
{
  g_free(pixels);
}

static inline guint
read_byte(const VlxVoxels *voxels, gsize index)
{
  if (voxels->type == VLX_ELEMENT_TYPE_UINT8)
    return voxels->data[index];
  return (((const guint16 *)(gconstpointer)voxels->data)[index] + 128) / 257;
}

/* As 8-bit RGB, over black. */
static GdkPixbuf *
flatten(const VlxVoxels *voxels, GError **error)
{
  gsize width = voxels->size[0], height = voxels->size[1], given = voxels->components;
  guint8 *pixels = vlx_try_alloc(width * height, 3, error);

  if (pixels == NULL)
    return NULL;
  for (gsize i = 0; i < width * height; i++) {
    guint cover = vlx_picture_has_alpha(voxels) ? read_byte(voxels, (i + 1) * given - 1) : 255;
    for (gsize c = 0; c < 3; c++)
      pixels[i * 3 + c] = (read_byte(voxels, i * given + (given >= 3 ? c : 0)) * cover + 127) / 255;
  }
  return gdk_pixbuf_new_from_data(pixels, GDK_COLORSPACE_RGB, FALSE, 8, width, height, width * 3,
                                  free_pixels, NULL);
}

static gboolean
write_with_pixbuf(const VlxVoxels *voxels, const char *format, GOutputStream *stream,
                  GCancellable *cancellable, GError **error)
{
  gboolean is_jpeg = g_str_equal(format, "jpeg");

  /* The BMP encoder makes a copy. */
  if (!is_jpeg && !vlx_check_allocation(vlx_voxels_count(voxels), 6, error))
    return FALSE;

  g_autoptr(GdkPixbuf) pixbuf = flatten(voxels, error);
  g_autofree char *dpi = g_strdup_printf("%ld", MAX(lround(vlx_picture_dpi(voxels)), 1));
  return pixbuf != NULL && gdk_pixbuf_save_to_stream(pixbuf, stream, format, cancellable, error,
                                                     is_jpeg ? "quality" : NULL, "95",
                                                     vlx_picture_dpi(voxels) > 0 ? "x-dpi" : NULL,
                                                     dpi, "y-dpi", dpi, NULL);
}

gboolean
vlx_picture_write(const VlxVoxels *voxels, const char *format, GOutputStream *stream,
                  GCancellable *cancellable, GError **error)
{
  gboolean has_deep_colors = voxels->type == VLX_ELEMENT_TYPE_UINT16 && voxels->components >= 3;

  if ((voxels->type != VLX_ELEMENT_TYPE_UINT8 && !has_deep_colors) || voxels->size[2] != 1)
    return vlx_fail(error, INVALID,
                    _("Only one slice of uint8, or of uint16 colours, can be saved as a picture; "
                      "save a volume as .nii, .nii.gz or .nrrd"));
  if (MAX(voxels->size[0], voxels->size[1]) > VLX_MAX_PICTURE_SIDE)
    return vlx_fail(error, TOO_LARGE, _("The picture is past the limit of 16,384 pixels a side"));
  if (g_str_equal(format, "png"))
    return vlx_png_write(voxels, stream, cancellable, error);
  if (g_str_equal(format, "tiff"))
    return vlx_tiff_write(voxels, stream, cancellable, error);
  return write_with_pixbuf(voxels, format, stream, cancellable, error);
}

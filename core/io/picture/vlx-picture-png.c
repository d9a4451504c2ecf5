/* Writes PNG with libpng, since gdk-pixbuf has no 16-bit pictures. */
#include "io/picture/vlx-picture-write-private.h"

#include "base/vlx-error-private.h"
#include "io/picture/vlx-picture-rows-private.h"

#include <glib/gi18n-lib.h>
#include <png.h>

#define METRES_PER_INCH 0.0254

typedef struct {
  const VlxVoxels *voxels;
  GOutputStream *stream;
  GCancellable *cancellable;
  GError *error;
  guint8 *row;
} Writing;

static void
on_error(png_structp png, const char *message)
{
  Writing *self = png_get_error_ptr(png);

  if (self->error == NULL)
    g_set_error(&self->error, VLX_ERROR, VLX_ERROR_TOO_LARGE, _("Could not save: %s"), message);
  png_longjmp(png, 1);
}

static void
on_warning(png_structp png, const char *message)
{
}

static void
on_write(png_structp png, png_bytep data, size_t size)
{
  Writing *self = png_get_io_ptr(png);

  if (!g_output_stream_write_all(self->stream, data, size, NULL, self->cancellable, &self->error))
    png_longjmp(png, 1);
}

static void
on_flush(png_structp png)
{
}

/* Any call of libpng may jump out of this. */
static void
write_all(Writing *self, png_structp png, png_infop info)
{
  const VlxVoxels *voxels = self->voxels;
  gboolean has_alpha = vlx_picture_has_alpha(voxels);
  png_uint_32 per_metre = lround(vlx_picture_dpi(voxels) / METRES_PER_INCH);

  png_set_write_fn(png, self, on_write, on_flush);
  png_set_IHDR(png, info, voxels->size[0], voxels->size[1], 8 * (int)vlx_element_size(voxels->type),
               has_alpha ? PNG_COLOR_TYPE_RGB_ALPHA : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
               PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  if (per_metre > 0)
    png_set_pHYs(png, info, per_metre, per_metre, PNG_RESOLUTION_METER);
  png_write_info(png, info);
  if (G_BYTE_ORDER == G_LITTLE_ENDIAN)
    png_set_swap(png);
  for (gsize y = 0; y < voxels->size[1]; y++) {
    vlx_picture_read_row(voxels, y, has_alpha ? 4 : 3, self->row);
    png_write_row(png, self->row);
  }
  png_write_end(png, NULL);
}

static void
try_writing(Writing *self, png_structp png, png_infop info)
{
  if (setjmp(png_jmpbuf(png)) == 0)
    write_all(self, png, info);
}

gboolean
vlx_png_write(const VlxVoxels *voxels, GOutputStream *stream, GCancellable *cancellable,
              GError **error)
{
  g_autofree guint8 *row = g_malloc_n(voxels->size[0], 4 * vlx_element_size(voxels->type));
  Writing self = {voxels, stream, cancellable, NULL, row};
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, &self, on_error, on_warning);
  png_infop info = png_create_info_struct(png);

  if (info != NULL)
    try_writing(&self, png, info);
  else if (self.error == NULL)
    g_set_error_literal(&self.error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
                        _("There is not enough memory"));
  png_destroy_write_struct(&png, &info);
  if (self.error == NULL)
    return TRUE;
  g_propagate_error(error, self.error);
  return FALSE;
}

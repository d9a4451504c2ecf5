/* PNG, through libpng, since gdk-pixbuf would cut 16 bits to 8 and turn grey into RGB. */
#include "base/vlx-memory-private.h"
#include "io/volume/vlx-formats-private.h"

#include <glib/gi18n-lib.h>
#include <png.h>

typedef struct {
  VlxSource *source;
  GError **error;
} Png;

gboolean
vlx_png_sniff(const guint8 *head)
{
  return png_sig_cmp(head, 0, 8) == 0;
}

static void
on_error(png_structp png, png_const_charp message)
{
  Png *self = png_get_error_ptr(png);

  if (*self->error == NULL)
    g_set_error(self->error, VLX_ERROR, VLX_ERROR_CORRUPT, _("The PNG is corrupt: %s"), message);
  png_longjmp(png, 1);
}

static void
on_warning(png_structp png, png_const_charp message)
{
}

static void
on_read(png_structp png, png_bytep out, size_t size)
{
  Png *self = png_get_io_ptr(png);

  if (!vlx_source_read(self->source, out, size, self->error))
    png_longjmp(png, 1);
}

/* libpng jumps out of this, so it holds nothing that needs freeing. */
static gboolean
decode(png_structp png, png_infop info, VlxSource *source, VlxLoad *load, GError **error)
{
  png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
  /* Texts and profiles are of no use here, and a small file can hold gigabytes of them. */
  png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
  png_read_info(png, info);
  load->size[0] = png_get_image_width(png, info);
  load->size[1] = png_get_image_height(png, info);
  if (MAX(load->size[0], load->size[1]) > VLX_MAX_PICTURE_SIDE)
    return vlx_fail(error, TOO_LARGE,
                    _("The picture is too large: the limit is 16,384 pixels a side"));
  if (png_get_rowbytes(png, info) * load->size[1] / 1032 > vlx_source_most_left(source))
    return vlx_fail(error, CORRUPT, _("The file is truncated"));

  /* Grey of under 8 bits keeps its numbers, which may be labels. */
  png_set_packing(png);
  if (png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE)
    png_set_palette_to_rgb(png);
  int passes = png_set_interlace_handling(png);
  png_read_update_info(png, info);
  load->components = png_get_channels(png, info);
  if (!vlx_load_allocate(load,
                         png_get_bit_depth(png, info) == 16 ? VLX_SAMPLE_UINT16 : VLX_SAMPLE_UINT8,
                         TRUE, error))
    return FALSE;
  for (int pass = 0; pass < passes; pass++)
    for (gsize y = 0; y < load->size[1]; y++)
      png_read_row(png, load->data + y * png_get_rowbytes(png, info), NULL);
  png_read_end(png, NULL);
  return vlx_load_convert(load, load->data, load->size[0] * load->size[1] * load->components,
                          error);
}

static gboolean
decode_guarded(png_structp png, png_infop info, VlxSource *source, VlxLoad *load, GError **error)
{
  if (setjmp(png_jmpbuf(png)) != 0)
    return FALSE;
  return decode(png, info, source, load, error);
}

gboolean
vlx_png_read(VlxSource *source, VlxLoad *load, GError **error)
{
  Png self = {source, error};
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &self, on_error, on_warning);
  png_infop info = png_create_info_struct(png);

  png_set_read_fn(png, &self, on_read);
  gboolean ok = info != NULL ? decode_guarded(png, info, source, load, error)
                             : vlx_fail(error, TOO_LARGE, _("Out of memory"));
  png_destroy_read_struct(&png, &info, NULL);
  return ok;
}

#include "view/vlx-picture-private.h"

#include <glib/gi18n-lib.h>

static gboolean
check_surface(cairo_surface_t *surface, GError **error)
{
  cairo_status_t status = cairo_surface_status(surface);

  if (status != CAIRO_STATUS_SUCCESS)
    g_set_error(error, VLX_ERROR, VLX_ERROR_TOO_LARGE, _("The picture cannot be drawn: %s"),
                cairo_status_to_string(status));
  return status == CAIRO_STATUS_SUCCESS;
}

/* Red is in the low byte. */
static inline guint32
load_pixel(const guint8 *rgba)
{
  guint32 pixel;
  memcpy(&pixel, rgba, sizeof pixel);
  return GUINT32_FROM_LE(pixel);
}

static gboolean
is_opaque(const guint8 *rgba, gsize count)
{
  guint32 all = G_MAXUINT32;

  for (gsize i = 0; i < count; i++)
    all &= load_pixel(rgba + 4 * i);
  return all >> 24 == 255;
}

static void
convert_opaque(const guint8 *restrict rgba, guint32 *restrict argb, gsize count)
{
  for (gsize i = 0; i < count; i++) {
    guint32 pixel = load_pixel(rgba + 4 * i);
    argb[i] = (pixel & 0xff00ff00) | (pixel & 0xff) << 16 | (pixel >> 16 & 0xff);
  }
}

/* Multiplies bytes 0 and 2 by alpha / 255, rounded. */
static inline guint32
multiply_pair(guint32 pair, guint32 alpha)
{
  guint32 product = (pair & 0x00ff00ff) * alpha + 0x00800080;
  return (product + (product >> 8 & 0x00ff00ff)) >> 8 & 0x00ff00ff;
}

static void
convert_translucent(const guint8 *restrict rgba, guint32 *restrict argb, gsize count)
{
  for (gsize i = 0; i < count; i++) {
    guint32 pixel = load_pixel(rgba + 4 * i), alpha = pixel >> 24;
    guint32 blue_red = multiply_pair(pixel, alpha), green = multiply_pair(pixel >> 8 & 0xff, alpha);
    argb[i] = alpha << 24 | blue_red << 16 | green << 8 | blue_red >> 16;
  }
}

cairo_surface_t *
vlx_picture_to_surface(VlxBuffer *picture, GError **error)
{
  gsize width = vlx_buffer_get_size_x(picture), height = vlx_buffer_get_size_y(picture);
  g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(picture);
  const guint8 *rgba = g_bytes_get_data(bytes, NULL);
  gboolean opaque = is_opaque(rgba, width * height);
  g_autoptr(VlxImage) surface =
      cairo_image_surface_create(opaque ? CAIRO_FORMAT_RGB24 : CAIRO_FORMAT_ARGB32, width, height);

  if (!check_surface(surface, error))
    return NULL;
  /* Rows of 32-bit pixels have no padding. */
  guint32 *argb = (guint32 *)cairo_image_surface_get_data(surface);
  if (opaque)
    convert_opaque(rgba, argb, width * height);
  else
    convert_translucent(rgba, argb, width * height);
  cairo_surface_mark_dirty(surface);
  return g_steal_pointer(&surface);
}

cairo_surface_t *
vlx_picture_wrap(VlxBuffer *picture, gboolean opaque, GError **error)
{
  static const cairo_user_data_key_t key;
  int width = vlx_buffer_get_size_x(picture), height = vlx_buffer_get_size_y(picture);
  GBytes *bytes = vlx_buffer_get_bytes(picture);
  g_autoptr(VlxImage) surface = cairo_image_surface_create_for_data(
      (guint8 *)g_bytes_get_data(bytes, NULL), opaque ? CAIRO_FORMAT_RGB24 : CAIRO_FORMAT_ARGB32,
      width, height, 4 * width);

  if (cairo_surface_set_user_data(surface, &key, bytes, (cairo_destroy_func_t)g_bytes_unref) !=
      CAIRO_STATUS_SUCCESS)
    g_bytes_unref(bytes);
  return check_surface(surface, error) ? g_steal_pointer(&surface) : NULL;
}

cairo_rectangle_int_t
vlx_picture_find_content(cairo_surface_t *surface, VlxColor *plain)
{
  int width = cairo_image_surface_get_width(surface),
      height = cairo_image_surface_get_height(surface);
  const guint32 *row = (const guint32 *)cairo_image_surface_get_data(surface), corner = row[0];
  int left = width, right = 0, top = height, bottom = 0;
  double alpha = MAX(corner >> 24, 1);

  *plain = (VlxColor){(corner >> 16 & 255) / alpha, (corner >> 8 & 255) / alpha,
                      (corner & 255) / alpha, (corner >> 24) / 255.0};
  for (int y = 0; y < height; y++, row += width) {
    int first = 0, end = width;
    while (first < width && row[first] == corner)
      first++;
    if (first == width)
      continue;
    while (end > right && row[end - 1] == corner)
      end--;
    left = MIN(left, first);
    right = MAX(right, end);
    top = MIN(top, y);
    bottom = y + 1;
  }
  return right > left ? (cairo_rectangle_int_t){left, top, right - left, bottom - top}
                      : (cairo_rectangle_int_t){0};
}

#include "figure/vlx-layer-private.h"

#include "base/vlx-memory-private.h"

#include <math.h>

cairo_t *
vlx_layer_new(guint width, guint height, GError **error)
{
  gsize count = (gsize)width * height;

  if (!vlx_check_allocation(count, sizeof(guint32), error))
    return NULL;

  cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
  cairo_t *layer = cairo_create(image);
  cairo_surface_destroy(image);
  if (cairo_status(layer) == CAIRO_STATUS_SUCCESS)
    return layer;
  cairo_destroy(layer);
  vlx_out_of_memory(count * sizeof(guint32), error);
  return NULL;
}

/* Puts a premultiplied pixel of cairo's over a straight one. */
static void
blend(guint32 argb, guint8 rgba[4])
{
  double above = (argb >> 24) / 255.0, below = rgba[3] / 255.0 * (1 - above);

  for (int c = 0; c < 3; c++) {
    double level = ((argb >> (16 - 8 * c) & 0xff) + rgba[c] * below) / (above + below);
    rgba[c] = lround(MIN(level, 255));
  }
  rgba[3] = lround(255 * (above + below));
}

void
vlx_layer_blend(cairo_t *layer, guint8 (*pixels)[4])
{
  cairo_surface_t *image = cairo_get_target(layer);
  gsize count = (gsize)cairo_image_surface_get_width(image) * cairo_image_surface_get_height(image);

  cairo_surface_flush(image);
  /* Rows of 32-bit pixels have no padding. */
  const guint32 *argb = (const guint32 *)cairo_image_surface_get_data(image);
  for (gsize i = 0; i < count; i++)
    if (argb[i] >> 24 != 0)
      blend(argb[i], pixels[i]);
}

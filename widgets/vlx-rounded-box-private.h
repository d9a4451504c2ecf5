/* The one shape that both the view and the editors draw. */
#pragma once

#include <cairo.h>
#include <glib.h>

static inline void
vlx_rounded_box(cairo_t *cr, double x, double y, double width, double height, double radius)
{
  cairo_new_sub_path(cr);
  for (int corner = 0; corner < 4; corner++)
    cairo_arc(cr, corner % 3 == 0 ? x + width - radius : x + radius,
              corner < 2 ? y + height - radius : y + radius, radius, corner * G_PI_2,
              (corner + 1) * G_PI_2);
  cairo_close_path(cr);
}

/* The patient's three axes as the camera sees them, with a lettered ball at each end. */
#include "volume-view/vlx-volume-view-private.h"

#include <glib/gi18n-lib.h>

typedef struct {
  int axis;
  gboolean positive;
  double x, y, nearness; /* each from −1 to 1; y is down */
} End;

static int
compare_ends(const void *a, const void *b)
{
  double difference = ((const End *)a)->nearness - ((const End *)b)->nearness;
  return (difference > 0) - (difference < 0);
}

static void
draw_end(cairo_t *cr, PangoLayout *layout, double radius, const End *end)
{
  static const double colors[3][3] = {{0.96, 0.42, 0.42}, {0.45, 0.82, 0.45}, {0.42, 0.66, 1}};
  const char *letters[3][2] = {
      {C_("the patient's left", "L"), C_("the patient's right", "R")},
      {C_("posterior", "P"), C_("anterior", "A")},
      {C_("inferior", "I"), C_("superior", "S")},
  };
  const double *color = colors[end->axis];
  double ball = radius * (0.24 + 0.025 * end->nearness), light = MIN(0.9 + 0.35 * end->nearness, 1);
  double x = end->x * radius * 0.75, y = end->y * radius * 0.75;
  PangoRectangle ink;

  cairo_set_source_rgb(cr, color[0] * light, color[1] * light, color[2] * light);
  cairo_move_to(cr, 0, 0);
  cairo_line_to(cr, x, y);
  cairo_stroke(cr);
  cairo_arc(cr, x, y, ball, 0, 2 * G_PI);
  cairo_fill(cr);

  pango_layout_set_text(layout, letters[end->axis][end->positive], -1);
  pango_layout_get_extents(layout, &ink, NULL);
  cairo_move_to(cr, x - (ink.x + ink.width / 2.0) / PANGO_SCALE,
                y - (ink.y + ink.height / 2.0) / PANGO_SCALE);
  cairo_set_source_rgb(cr, 0.05, 0.06, 0.08);
  pango_cairo_layout_path(cr, layout);
  cairo_fill(cr);
}

void
vlx_orientation_marker_draw(cairo_t *cr, PangoLayout *layout, double radius, const double axes[9])
{
  PangoFontDescription *font = pango_font_description_new();
  End ends[6];

  pango_font_description_set_weight(font, PANGO_WEIGHT_BOLD);
  pango_font_description_set_absolute_size(font, radius * 0.3 * PANGO_SCALE);
  pango_layout_set_font_description(layout, font);
  pango_font_description_free(font);

  for (int i = 0; i < 6; i++) {
    int axis = i / 2, sign = i % 2 == 1 ? 1 : -1;
    ends[i] =
        (End){axis, sign > 0, sign * axes[axis], -sign * axes[3 + axis], sign * axes[6 + axis]};
  }
  qsort(ends, G_N_ELEMENTS(ends), sizeof *ends, compare_ends);
  cairo_set_line_width(cr, radius / 22);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  for (int i = 0; i < 6; i++)
    draw_end(cr, layout, radius, &ends[i]);
}

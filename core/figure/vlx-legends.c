/* Colour bars: one for each volume, in a column at the picture's edge, or in several columns where
 * one would be too cramped. Each has its name above it and its ticks toward the image. */
#include "figure/vlx-fittings-private.h"

#define BAR_WIDTH 12.0
#define LONGEST_BAR 220.0
#define COMFORTABLE_BAR 64.0 /* rather than be shorter, bars take another column */
#define SHORTEST_BAR 24.0
#define TICK_LENGTH 4.0
#define GAP 4.0
#define CORNER_ROOM 40.0 /* left free above and below, for a view's own texts */

static void
paint_colors(VlxInk *ink, const VlxLegend *legend, VlxRect bar)
{
  cairo_pattern_t *ramp = cairo_pattern_create_linear(0, bar.y + bar.height, 0, bar.y);

  for (guint i = 0; i < legend->count; i++) {
    const guint8 *rgba = legend->colors[i];
    cairo_pattern_add_color_stop_rgba(ramp, i / (legend->count - 1.0), rgba[0] / 255.0,
                                      rgba[1] / 255.0, rgba[2] / 255.0, rgba[3] / 255.0);
  }
  /* The image must not show through the clear part, as if it were a colour of the bar. */
  cairo_rectangle(ink->cr, bar.x, bar.y, bar.width, bar.height);
  vlx_cairo_set_color(ink->cr, ink->halo, 1 / ink->halo.alpha);
  cairo_fill_preserve(ink->cr);
  cairo_set_source(ink->cr, ramp);
  cairo_fill(ink->cr);
  cairo_pattern_destroy(ramp);
}

static double
tick_height(const VlxLegend *legend, const VlxTicks *ticks, guint index, VlxRect bar)
{
  double share =
      ((ticks->first + index) * ticks->step - legend->low) / (legend->high - legend->low);
  return bar.y + bar.height * (1 - CLAMP(share, 0, 1));
}

/* Returns the width of the bar with its ticks and their numbers. */
static double
draw_bar(VlxInk *ink, const VlxLegend *legend, VlxRect bar, double line_height)
{
  VlxTicks ticks =
      vlx_choose_ticks(legend->low, legend->high, bar.height / (1.9 * line_height) + 1);
  double inward = ink->right_to_left ? 1 : -1, widest = 0;
  double edge = ink->right_to_left ? bar.x + bar.width : bar.x;

  cairo_rectangle(ink->cr, bar.x - 0.5, bar.y - 0.5, bar.width + 1, bar.height + 1);
  for (guint i = 0; i < ticks.count; i++) {
    double y = vlx_ink_snap_y(ink, tick_height(legend, &ticks, i, bar) - 0.5);
    cairo_move_to(ink->cr, edge, fmax(y, bar.y - 1) + 0.5);
    cairo_rel_line_to(ink->cr, inward * (TICK_LENGTH + 1), 0);
  }
  vlx_ink_stroke(ink, 1);
  paint_colors(ink, legend, bar);
  vlx_ink_take(ink, bar);

  for (guint i = 0; i < ticks.count; i++) {
    g_autofree char *number = vlx_format_tick(&ticks, i);
    VlxRect text = vlx_ink_set_text(ink, number, VLX_TEXT_SMALL, 0);
    double x = edge + inward * (TICK_LENGTH + GAP) - (inward < 0 ? text.width : 0);
    vlx_ink_show_text(ink, x, tick_height(legend, &ticks, i, bar) - text.height / 2, ink->color);
    widest = fmax(widest, text.width);
  }
  return bar.width + TICK_LENGTH + GAP + widest;
}

/* On one line. Returns its width. */
static double
draw_name(VlxInk *ink, const char *name, double inset, double top, double most_width)
{
  if (name == NULL)
    return 0;

  g_autofree char *line = g_strdelimit(g_strdup(name), "\r\n", ' ');
  VlxRect text = vlx_ink_set_text(ink, line, VLX_TEXT_SMALL, most_width);
  vlx_ink_show_text(ink, vlx_ink_from_end(ink, inset - 1, text.width), top, ink->color);
  return text.width;
}

void
vlx_draw_legends(VlxInk *ink, const GArray *legends, double inset, double top, double bottom)
{
  if (legends->len == 0)
    return;

  double line_height = vlx_ink_set_text(ink, "0", VLX_TEXT_SMALL, 0).height;
  double head = 1.6 * line_height, foot = 1.1 * line_height;
  double corner = fmin(CORNER_ROOM, 0.15 * ink->height);
  top = fmax(top, corner);
  double room = ink->height - top - fmax(bottom, corner), column_width = 0;
  guint most_rows = CLAMP(room / (head + COMFORTABLE_BAR + foot), 1, legends->len);
  guint columns = (legends->len + most_rows - 1) / most_rows;
  guint rows = (legends->len + columns - 1) / columns;
  double length = floor(fmin(room / rows - head - foot, LONGEST_BAR)), pitch = head + length + foot;

  top += (room - rows * pitch) / 2;
  for (guint i = 0; length >= SHORTEST_BAR && i < legends->len; i++) {
    const VlxLegend *legend = &g_array_index(legends, VlxLegend, i);
    double y = top + i % rows * pitch;

    if (i > 0 && i % rows == 0) {
      inset += column_width + VLX_INK_MARGIN;
      column_width = 0;
    }
    if (inset + BAR_WIDTH > ink->width / 2)
      return;

    VlxRect bar = {vlx_ink_snap_x(ink, vlx_ink_from_end(ink, inset, BAR_WIDTH)),
                   vlx_ink_snap_y(ink, y + head), BAR_WIDTH, length};
    column_width = fmax(column_width, draw_bar(ink, legend, bar, line_height));
    column_width =
        fmax(column_width, draw_name(ink, legend->name, inset, y, 0.3 * ink->width / columns));
  }
}

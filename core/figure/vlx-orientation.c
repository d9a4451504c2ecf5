/* Which way the patient lies: in 3D their three axes as the camera sees them, with a lettered ball
 * at each end, and on a slice a letter at each edge. */
#include "figure/vlx-fittings-private.h"

#include <glib/gi18n-lib.h>

#define MARKER_RADIUS 42.0
#define EDGE_GAP 6.0
#define WORTH_A_LETTER 0.25 /* of a unit vector: about 15° off the main axis */

typedef struct {
  int axis;
  gboolean positive;
  double x, y, nearness; /* each from −1 to 1; y is down */
} End;

VlxColor
vlx_axis_color(int axis)
{
  static const VlxColor colors[] = {
      {0.96, 0.42, 0.42, 1}, {0.45, 0.82, 0.45, 1}, {0.42, 0.66, 1, 1}};
  return colors[axis];
}

static const char *
letter(int axis, gboolean positive)
{
  const char *letters[3][2] = {
      {C_("the patient's left", "L"), C_("the patient's right", "R")},
      {C_("posterior", "P"), C_("anterior", "A")},
      {C_("inferior", "I"), C_("superior", "S")},
  };
  return letters[axis][positive];
}

static int
compare_ends(const void *a, const void *b)
{
  return VLX_COMPARE(((const End *)a)->nearness, ((const End *)b)->nearness);
}

static void
draw_end(VlxInk *ink, const End *end)
{
  cairo_t *cr = ink->cr;
  VlxColor color = vlx_axis_color(end->axis);
  double ball = MARKER_RADIUS * (0.24 + 0.025 * end->nearness);
  double light = MIN(0.9 + 0.35 * end->nearness, 1);
  double x = end->x * MARKER_RADIUS * 0.75, y = end->y * MARKER_RADIUS * 0.75;
  PangoRectangle glyph;

  cairo_set_source_rgb(cr, color.red * light, color.green * light, color.blue * light);
  cairo_move_to(cr, 0, 0);
  cairo_line_to(cr, x, y);
  cairo_stroke(cr);
  cairo_arc(cr, x, y, ball, 0, 2 * G_PI);
  cairo_fill(cr);

  /* The letter fits its ball, whatever the font's size. */
  double fit = 0.3 * MARKER_RADIUS * PANGO_SCALE / pango_font_description_get_size(ink->font);
  vlx_ink_set_text(ink, letter(end->axis, end->positive), VLX_TEXT_BOLD, 0);
  pango_layout_get_extents(ink->layout, &glyph, NULL);
  cairo_save(cr);
  cairo_translate(cr, x, y);
  cairo_scale(cr, fit, fit);
  cairo_move_to(cr, -(glyph.x + glyph.width / 2.0) / PANGO_SCALE,
                -(glyph.y + glyph.height / 2.0) / PANGO_SCALE);
  cairo_set_source_rgb(cr, 0.05, 0.06, 0.08);
  pango_cairo_layout_path(cr, ink->layout);
  cairo_fill(cr);
  cairo_restore(cr);
}

void
vlx_draw_orientation_marker(VlxInk *ink, const VlxRays *rays)
{
  double radius = fmin(MARKER_RADIUS, fmin(ink->width, ink->height) / 6);
  double inset = radius * (1 + VLX_INK_MARGIN / MARKER_RADIUS);
  double x = ink->right_to_left ? ink->width - inset : inset, y = ink->height - inset;
  End ends[6];

  for (int i = 0; i < 6; i++) {
    int axis = i / 2, sign = i % 2 == 1 ? 1 : -1;
    ends[i] = (End){axis, sign > 0, sign * rays->right.v[axis], -sign * rays->up.v[axis],
                    sign * rays->back.v[axis]};
  }
  qsort(ends, G_N_ELEMENTS(ends), sizeof *ends, compare_ends);

  cairo_save(ink->cr);
  cairo_translate(ink->cr, x, y);
  cairo_scale(ink->cr, radius / MARKER_RADIUS, radius / MARKER_RADIUS);
  cairo_set_line_width(ink->cr, MARKER_RADIUS / 22);
  cairo_set_line_cap(ink->cr, CAIRO_LINE_CAP_ROUND);
  for (int i = 0; i < 6; i++)
    draw_end(ink, &ends[i]);
  cairo_restore(ink->cr);
  vlx_ink_take(ink, (VlxRect){x - radius, y - radius, 2 * radius, 2 * radius});
}

char *
vlx_direction_letters(VlxVec3 direction)
{
  GString *letters = g_string_new(NULL);

  for (int round = 0; round < 3; round++) {
    int strongest = 0;
    for (int axis = 1; axis < 3; axis++)
      if (fabs(direction.v[axis]) > fabs(direction.v[strongest]))
        strongest = axis;
    if (fabs(direction.v[strongest]) >= WORTH_A_LETTER)
      g_string_append(letters, letter(strongest, direction.v[strongest] > 0));
    direction.v[strongest] = 0;
  }
  return g_string_free(letters, FALSE);
}

static VlxRect
set_letters(VlxInk *ink, VlxVec3 direction, double sign)
{
  g_autofree char *letters = vlx_direction_letters(vlx_vec3_scale(direction, sign));
  return vlx_ink_set_text(ink, letters, VLX_TEXT_BOLD, 0);
}

double
vlx_draw_edge_letters(VlxInk *ink, const VlxSheet *sheet, double top)
{
  const VlxRays *rays = &sheet->eyes[0];
  double reach = 0;

  if (!sheet->oriented) {
    VlxRect text = vlx_ink_set_text(ink, _("Orientation unknown"), VLX_TEXT_SMALL, ink->width);
    vlx_ink_show_text(ink, (ink->width - text.width) / 2, top + EDGE_GAP, ink->color);
    return 0;
  }
  for (int sign = -1; sign <= 1; sign += 2) {
    VlxRect text = set_letters(ink, rays->right, sign);
    vlx_ink_show_text(ink, sign < 0 ? EDGE_GAP : ink->width - EDGE_GAP - text.width,
                      (ink->height - text.height) / 2, ink->color);
    reach = fmax(reach, EDGE_GAP + text.width);

    text = set_letters(ink, rays->up, sign);
    vlx_ink_show_text(ink, (ink->width - text.width) / 2,
                      sign > 0 ? top + EDGE_GAP / 2 : ink->height - EDGE_GAP / 2 - text.height,
                      ink->color);
  }
  return reach;
}

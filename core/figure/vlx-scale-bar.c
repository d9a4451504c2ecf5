/* The scale bar. It always tells true millimetres, so a picture that is stretched more one way than
 * the other gets an upright bar too. */
#include "figure/vlx-fittings-private.h"

#define LONGEST 170.0
#define THICKNESS 3.0
#define GAP 4.0
#define SAME_SCALE 0.005 /* the share by which two scales may differ */

/* The true length across the line of sight of one step along the picture's x (0) or y (1). */
static double
true_pixel_size(const VlxSheet *sheet, int axis)
{
  const VlxRays *rays = &sheet->eyes[0];
  VlxAffine to_true = VLX_AFFINE_IDENTITY;

  vlx_affine_invert(&sheet->stretch, &to_true);
  VlxVec3 step = vlx_affine_direction(&to_true, vlx_affine_column(&rays->origin, axis));
  VlxVec3 sight = vlx_vec3_unit(vlx_affine_direction(&to_true, rays->back));
  return vlx_vec3_length(vlx_vec3_cross(step, sight));
}

static VlxRect
set_label(VlxInk *ink, double mm, gboolean approximate)
{
  g_autofree char *length = vlx_format_round_length(mm);
  g_autofree char *label = g_strconcat(approximate ? "≈ " : "", length, NULL);

  return vlx_ink_set_text(ink, label, VLX_TEXT_PLAIN, 0);
}

double
vlx_draw_scale_bar(VlxInk *ink, const VlxSheet *sheet, double units)
{
  double across = true_pixel_size(sheet, 0) / units, upward = true_pixel_size(sheet, 1) / units;
  gboolean approximate = sheet->eyes[0].perspective;

  if (!isnormal(across) || !isnormal(upward))
    return 0;

  double mm = vlx_round_number_below(fmin(LONGEST, 0.3 * ink->width) * across),
         length = mm / across;
  double upright_mm = vlx_round_number_below(fmin(LONGEST, 0.25 * ink->height) * upward);
  double upright = fabs(upward / across - 1) > SAME_SCALE ? upright_mm / upward : 0;
  double inward = ink->right_to_left ? 1 : -1;
  double x = vlx_ink_snap_x(ink, vlx_ink_from_end(ink, VLX_INK_MARGIN, 0));
  double bottom = vlx_ink_snap_y(ink, ink->height - VLX_INK_MARGIN);

  cairo_move_to(ink->cr, x, bottom - THICKNESS / 2);
  cairo_rel_line_to(ink->cr, inward * length, 0);
  if (upright > 0) {
    cairo_move_to(ink->cr, x + inward * THICKNESS / 2, bottom);
    cairo_rel_line_to(ink->cr, 0, -upright);
  }
  vlx_ink_stroke(ink, THICKNESS);
  vlx_ink_take(ink, (VlxRect){fmin(x, x + inward * length), bottom - THICKNESS, length, THICKNESS});

  VlxRect text = set_label(ink, mm, approximate);
  double gap = fmax((length - text.width) / 2, upright > 0 ? THICKNESS + GAP : 0);
  double top = bottom - THICKNESS - GAP - text.height;
  vlx_ink_show_text(ink, vlx_ink_from_end(ink, VLX_INK_MARGIN + gap, text.width), top, ink->color);
  if (upright > 0) {
    text = set_label(ink, upright_mm, approximate);
    top = fmin(bottom - upright, top - text.height);
    vlx_ink_show_text(ink, vlx_ink_from_end(ink, VLX_INK_MARGIN + THICKNESS + GAP, text.width), top,
                      ink->color);
  }
  return ink->height - top;
}

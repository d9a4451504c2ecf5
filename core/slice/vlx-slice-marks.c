#include "slice/vlx-slice-marks-private.h"

#include "figure/vlx-fittings-private.h"
#include "figure/vlx-marker-image-private.h"
#include "model/shapes/vlx-shape-data-private.h"

#define CROSSHAIR_GAP 9.0 /* pixels on each side of the cursor, which leave its place in sight */
#define CROSSHAIR_OPACITY 0.8

/* cairo's coordinates have 24 whole bits, so a line is cut to a little beyond the picture. */
static void
add_line(cairo_t *cr, const VlxSliceLayout *layout, VlxVec3 a, VlxVec3 b)
{
  const double margin = 4096, ends[] = {layout->width + margin, layout->height + margin};
  VlxVec3 run = vlx_vec3_sub(b, a);
  double from = 0, to = 1;

  for (int axis = 0; axis < 2; axis++) {
    double enter = (-margin - a.v[axis]) / run.v[axis],
           leave = (ends[axis] - a.v[axis]) / run.v[axis];
    from = fmax(from, fmin(enter, leave));
    to = fmin(to, fmax(enter, leave));
  }
  if (!(from <= to) || !isfinite(run.x + run.y))
    return;
  cairo_move_to(cr, a.x + from * run.x, a.y + from * run.y);
  cairo_line_to(cr, a.x + to * run.x, a.y + to * run.y);
}

/* From a surface's own coordinates to the column, row and depth in a plane's picture. */
static VlxAffine
find_projection(const VlxSliceLayout *layout, const VlxSurfaceData *surface)
{
  VlxAffine to_picture,
      to_world = vlx_affine_from_columns(vlx_vec3_scale(layout->right, layout->pixel),
                                         vlx_vec3_scale(layout->up, -layout->pixel), layout->away,
                                         vlx_slice_layout_unproject(layout, 0, 0, 0));

  if (!vlx_affine_invert(&to_world, &to_picture))
    return (VlxAffine){0};
  return vlx_affine_multiply(&to_picture, &surface->matrix);
}

/* A vertex on the plane counts as in front of it, so each triangle is cut in one line or none. */
static void
add_section(cairo_t *cr, const VlxSliceLayout *layout, const VlxSurfaceData *surface)
{
  const VlxMesh *mesh = surface->mesh;
  VlxAffine projection = find_projection(layout, surface);
  g_autofree guint8 *is_behind = g_try_malloc(mesh->n_vertices);

  if (is_behind == NULL)
    return;
  for (guint32 v = 0; v < mesh->n_vertices; v++)
    is_behind[v] = vlx_affine_point(&projection, vlx_vec3_from_floats(mesh->positions[v])).z > 0;

  for (guint32 f = 0; f < mesh->n_faces; f++) {
    const guint32 *face = mesh->faces[f];
    VlxVec3 cuts[3] = {0};
    int n_cuts = 0;

    if (is_behind[face[0]] == is_behind[face[1]] && is_behind[face[1]] == is_behind[face[2]])
      continue;
    for (int side = 0; side < 3; side++) {
      guint32 from = face[side], to = face[(side + 1) % 3];
      VlxVec3 a = vlx_affine_point(&projection, vlx_vec3_from_floats(mesh->positions[from]));
      VlxVec3 b = vlx_affine_point(&projection, vlx_vec3_from_floats(mesh->positions[to]));
      if (is_behind[from] != is_behind[to])
        cuts[n_cuts++] = vlx_vec3_mix(a, b, a.z / (a.z - b.z));
    }
    add_line(cr, layout, cuts[0], cuts[1]);
  }
}

void
vlx_slice_draw_surfaces(cairo_t *cr, const VlxSliceLayout *layout, const VlxShapes *shapes,
                        double scale)
{
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  for (guint i = 0; i < shapes->surfaces->len && !layout->is_straightened; i++) {
    const VlxSurfaceData *surface = &g_array_index(shapes->surfaces, VlxSurfaceData, i);

    add_section(cr, layout, surface);
    cairo_set_source_rgb(cr, surface->color.red, surface->color.green, surface->color.blue);
    cairo_set_line_width(cr, 2 * surface->line_width * scale);
    cairo_stroke(cr);
  }
}

void
vlx_slice_draw_markers(cairo_t *cr, const VlxSliceLayout *layout, const VlxShapes *shapes,
                       double reach, double scale)
{
  for (guint i = 0; i < shapes->markers->len; i++) {
    const VlxMarkerData *marker = &g_array_index(shapes->markers, VlxMarkerData, i);
    VlxVec3 place = vlx_slice_layout_project(layout, marker->position);
    double left, top;

    if (!(fabs(place.z) <= reach && fabs(place.x) + fabs(place.y) < 1e6))
      continue;
    cairo_surface_t *image = vlx_marker_paint(marker, scale, &left, &top);
    if (cairo_surface_status(image) == CAIRO_STATUS_SUCCESS) {
      cairo_set_source_surface(cr, image, floor(place.x + left + 0.501),
                               floor(place.y + top + 0.501));
      cairo_paint_with_alpha(cr, marker->color.alpha);
    }
    cairo_surface_destroy(image);
  }
}

/* Both arms of the crosshair along a unit @direction in the picture. */
static void
draw_arms(cairo_t *cr, const VlxSliceLayout *layout, VlxVec3 centre, VlxVec3 direction,
          VlxColor color, double scale)
{
  double length = fabs(centre.x) + fabs(centre.y) + layout->width + layout->height;

  for (int side = -1; side <= 1; side += 2)
    add_line(cr, layout, vlx_vec3_along(centre, direction, side * CROSSHAIR_GAP * scale),
             vlx_vec3_along(centre, direction, side * length));
  vlx_cairo_set_color(cr, color, CROSSHAIR_OPACITY);
  cairo_stroke(cr);
}

void
vlx_slice_draw_cursor(cairo_t *cr, const VlxSliceLayout *layout, double scale)
{
  VlxVec3 centre = vlx_slice_layout_project(layout, layout->cursor.position);
  double width = fmax(round(scale), 1);

  /* On whole pixels, upright lines are crisp. */
  centre.x = round(centre.x - width / 2) + width / 2;
  centre.y = round(centre.y - width / 2) + width / 2;
  cairo_save(cr);
  cairo_new_path(cr);
  cairo_set_line_width(cr, width);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_BUTT);
  if (layout->ribbon != NULL)
    draw_arms(cr, layout, centre, vlx_vec3(1, 0, 0), (VlxColor){1, 0.85, 0.3, 1}, scale);
  for (int axis = 0; axis < 3 && !layout->is_straightened; axis++) {
    VlxVec3 along = layout->cursor.axes[axis];
    if (axis != layout->normal_axis)
      draw_arms(cr, layout, centre,
                vlx_vec3(vlx_vec3_dot(along, layout->right), -vlx_vec3_dot(along, layout->up), 0),
                vlx_axis_color(axis), scale);
  }
  cairo_restore(cr);
}

#include "pages/shape-layout.h"

#include <math.h>

#define PLANE_HALF_SIDE 170.0 /* pixels */
#define ROUND_SIDES 48

Vector
viewer_vector_along(Vector a, Vector b, double s)
{
  return (Vector){a.x + s * b.x, a.y + s * b.y, a.z + s * b.z};
}

double
viewer_vector_length(Vector a)
{
  return hypot(hypot(a.x, a.y), a.z);
}

Vector
viewer_layout_project(const Layout *layout, Vector p)
{
  Vector seen;

  if (!vlx_scene_project(layout->scene, layout->width, layout->height, p.x, p.y, p.z, &seen.x,
                         &seen.y, &seen.z))
    seen.x = NAN;
  return seen;
}

Vector
viewer_layout_unproject(const Layout *layout, double column, double row, double depth)
{
  Vector p;

  vlx_scene_unproject(layout->scene, layout->width, layout->height, column, row, depth, &p.x, &p.y,
                      &p.z);
  return p;
}

/* z is turned to the up vector by the shortest way, after the twist about it. */
static void
find_axes(GObject *shape, Vector axes[3])
{
  Vector up = {0, 0, 1};
  double twist = 0;

  if (!VLX_IS_MARKER(shape))
    g_object_get(shape, "up-x", &up.x, "up-y", &up.y, "up-z", &up.z, "twist", &twist, NULL);
  up = viewer_vector_length(up) > 0
           ? viewer_vector_along((Vector){0}, up, 1 / viewer_vector_length(up))
           : (Vector){0, 0, 1};

  Vector x = {1, 0, 0}, y = {0, -1, 0}, halfway = {up.x, up.y, up.z + 1};
  if (halfway.z > 1e-9) {
    x = viewer_vector_along(x, halfway, -up.x / halfway.z);
    y = viewer_vector_along((Vector){0, 1, 0}, halfway, -up.y / halfway.z);
  }
  twist *= G_PI / 180;
  axes[0] = viewer_vector_along(viewer_vector_along((Vector){0}, x, cos(twist)), y, sin(twist));
  axes[1] = viewer_vector_along(viewer_vector_along((Vector){0}, y, cos(twist)), x, -sin(twist));
  axes[2] = up;
}

Layout
viewer_lay_out(VlxVolumeView *view, GObject *shape)
{
  GtkWidget *widget = GTK_WIDGET(view);
  Layout l = {vlx_volume_view_get_scene(view), gtk_widget_get_allocated_width(widget),
              gtk_widget_get_allocated_height(widget), VLX_IS_CLIP(shape), VLX_CLIP_SHAPE_MESH};
  const double *camera = vlx_camera_get_axes(vlx_scene_get_camera(l.scene));

  l.right = (Vector){camera[0], camera[1], camera[2]};
  g_object_get(shape, "position-x", &l.position.x, "position-y", &l.position.y, "position-z",
               &l.position.z, NULL);
  if (l.is_clip)
    g_object_get(shape, "shape", &l.kind, "radius", &l.radius, "height", &l.length, "size-x",
                 &l.size[0], "size-y", &l.size[1], "size-z", &l.size[2], "sides", &l.sides, NULL);
  if (!VLX_IS_MARKER(shape))
    g_object_get(shape, "scale", &l.scale, NULL);
  find_axes(shape, l.axes);

  double depth = viewer_layout_project(&l, l.position).z;
  l.pixel = viewer_vector_length(viewer_vector_along(viewer_layout_unproject(&l, 1, 0, depth),
                                                     viewer_layout_unproject(&l, 0, 0, depth), -1));
  return l;
}

void
viewer_layout_line_to(cairo_t *cr, const Layout *layout, double x, double y, double z)
{
  Vector seen = viewer_layout_project(
      layout, viewer_vector_along(
                  viewer_vector_along(viewer_vector_along(layout->position, layout->axes[0], x),
                                      layout->axes[1], y),
                  layout->axes[2], z));

  /* cairo's coordinates are fixed-point. */
  if (fabs(seen.x) < 1e5 && fabs(seen.y) < 1e5)
    cairo_line_to(cr, seen.x, seen.y);
  else
    cairo_new_sub_path(cr);
}

/* An upright prism whose corners lie on an ellipse, with every @edge_step-th upright edge. */
static void
trace_prism(cairo_t *cr, const Layout *layout, const double half[3], guint sides, double phase,
            guint edge_step)
{
  for (int end = -1; end <= 1; end += 2) {
    cairo_new_sub_path(cr);
    for (guint i = 0; i <= sides; i++)
      viewer_layout_line_to(cr, layout, half[0] * cos(phase + 2 * G_PI * i / sides),
                            half[1] * sin(phase + 2 * G_PI * i / sides), end * half[2]);
  }
  for (guint i = 0; i < sides; i += edge_step) {
    cairo_new_sub_path(cr);
    for (int end = -1; end <= 1; end += 2)
      viewer_layout_line_to(cr, layout, half[0] * cos(phase + 2 * G_PI * i / sides),
                            half[1] * sin(phase + 2 * G_PI * i / sides), end * half[2]);
  }
}

void
viewer_layout_trace_outline(cairo_t *cr, const Layout *layout)
{
  const double round[3] = {layout->radius, layout->radius, layout->length / 2};
  const double box[3] = {layout->size[0] / G_SQRT2, layout->size[1] / G_SQRT2, layout->size[2] / 2};
  const double plane = PLANE_HALF_SIDE * G_SQRT2 * layout->pixel;
  Vector centre = viewer_layout_project(layout, layout->position);

  if (layout->kind == VLX_CLIP_SHAPE_PLANE)
    trace_prism(cr, layout, (double[]){plane, plane, 0}, 4, G_PI_4, 4);
  else if (layout->kind == VLX_CLIP_SHAPE_BOX)
    trace_prism(cr, layout, box, 4, G_PI_4, 1);
  else if (layout->kind == VLX_CLIP_SHAPE_CYLINDER)
    trace_prism(cr, layout, round, ROUND_SIDES, 0, ROUND_SIDES / 4);
  else if (layout->kind == VLX_CLIP_SHAPE_PRISM)
    trace_prism(cr, layout, round, layout->sides, 0, 1);
  else if (layout->kind == VLX_CLIP_SHAPE_SPHERE &&
           fabs(centre.x) + fabs(centre.y) + layout->radius / layout->pixel < 1e5)
    cairo_arc(cr, centre.x, centre.y, layout->radius / layout->pixel, 0, 2 * G_PI);
}

void
viewer_set_number(GObject *object, const char *name, double value)
{
  GParamSpecDouble *range =
      G_PARAM_SPEC_DOUBLE(g_object_class_find_property(G_OBJECT_GET_CLASS(object), name));
  g_object_set(object, name, fmin(fmax(value, range->minimum), range->maximum), NULL);
}

void
viewer_move_shape(GObject *shape, Vector p)
{
  viewer_set_number(shape, "position-x", p.x);
  viewer_set_number(shape, "position-y", p.y);
  viewer_set_number(shape, "position-z", p.z);
}

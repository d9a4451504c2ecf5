/* Finding what is under the pointer. The nearest part within reach wins, and a handle wins over any
 * line. */
#include "tools/vlx-tool-grip-private.h"

#define MOST_TESTS 1000    /* a longer curve is tested at every so many points */
#define SURFACE_PIXELS 6.0 /* how far from a surface a point may be and still lie on it */
#define LINE_PENALTY (2 * VLX_TOOL_REACH)
#define SELECTED_BONUS 0.5 /* of two handles at one place, that of the selected one is taken */

typedef struct {
  const VlxToolView *view;
  double x, y;
  VlxMeasurement *measurement; /* the one being tested */
  VlxGrip best;
  double score;
} Search;

/* How many pixels' worth the picked surface lies in front of @point; negative if it is behind. */
static double
pixels_covered(const VlxToolView *view, VlxWorld point)
{
  VlxPlace place = vlx_tool_project(view, point);
  VlxWorld surface;

  if (!view->funcs->locate(view->viewport, place.x, place.y, surface.v))
    return -INFINITY;
  return copysign(vlx_world_distance(surface, point) / vlx_tool_pixel_size(view, place),
                  place.depth - vlx_tool_project(view, surface).depth);
}

gboolean
vlx_grip_lies_on_surface(const VlxToolView *view, VlxWorld point)
{
  return !view->funcs->is_slice && fabs(pixels_covered(view, point)) <= SURFACE_PIXELS;
}

static void
offer(Search *search, VlxGrip grip, double pixels, double penalty)
{
  if (!(pixels <= VLX_TOOL_REACH))
    return;

  double score =
      pixels + penalty - SELECTED_BONUS * vlx_tool_get_flag(search->measurement, "selected");
  if (score >= search->score)
    return;
  if (!search->view->funcs->is_slice && !vlx_tool_get_flag(search->measurement, "on-top") &&
      pixels_covered(search->view, grip.point) > SURFACE_PIXELS)
    return;
  grip.measurement = search->measurement;
  search->best = grip;
  search->score = score;
}

static void
test_handle(Search *search, VlxGrip grip, double penalty)
{
  VlxPlace place = vlx_tool_project(search->view, grip.point);

  if (place.seen)
    offer(search, grip, hypot(place.x - search->x, place.y - search->y), penalty);
}

static void
test_line(Search *search, VlxWorld from, VlxWorld to, guint index)
{
  VlxPlace a = vlx_tool_project(search->view, from), b = vlx_tool_project(search->view, to);
  double right = b.x - a.x, down = b.y - a.y;
  double along =
      ((search->x - a.x) * right + (search->y - a.y) * down) / (right * right + down * down);
  double share = fmin(fmax(along, 0), 1);
  double pixels = hypot(a.x + share * right - search->x, a.y + share * down - search->y);
  VlxGrip grip = {.part = VLX_GRIP_LINE, .index = index};

  grip.point = vlx_world_along(from, vlx_world_between(from, to), share);
  if (pixels <= VLX_TOOL_REACH && vlx_tool_project(search->view, grip.point).seen)
    offer(search, grip, pixels, LINE_PENALTY);
}

static void
test_path(Search *search, guint n_points)
{
  gsize n_numbers;
  g_autofree VlxWorld *path =
      (VlxWorld *)vlx_measurement_list_path(search->measurement, &n_numbers);
  gsize pieces = n_numbers / 3 - 1, stride = pieces / MOST_TESTS + 1;
  gboolean loops = vlx_measurement_get_kind(search->measurement) == VLX_MEASUREMENT_KIND_CURVE &&
                   vlx_tool_get_flag(search->measurement, "closed");
  gsize spans = loops ? n_points : n_points - 1;

  for (gsize i = 0; i < pieces; i += stride)
    test_line(search, path[i], path[MIN(i + stride, pieces)], i * spans / pieces + 1);
}

/* The outline is the circle in which the sphere meets the slice, or in 3D the plane of its centre.
 */
static void
test_rim(Search *search)
{
  const VlxToolView *view = search->view;
  VlxWorld center = vlx_tool_get_point(search->measurement, 0);
  VlxPlace place = vlx_tool_project(view, center);
  double depth = view->funcs->is_slice ? 0 : place.depth, radius;
  VlxWorld middle = vlx_tool_unproject(view, place.x, place.y, depth);
  VlxWorld pointer = vlx_tool_unproject(view, search->x, search->y, depth);
  double off = vlx_world_distance(center, middle);

  g_object_get(search->measurement, "radius", &radius, NULL);
  if (off < radius) {
    VlxWorld rim = vlx_world_along(middle, vlx_world_direction(middle, pointer),
                                   sqrt(radius * radius - off * off));
    if (vlx_world_distance(middle, pointer) > 0)
      test_handle(search, (VlxGrip){.part = VLX_GRIP_RIM, .point = rim}, LINE_PENALTY);
  }
}

/* The outline of the section: each face that crosses the plane does so in a line. */
static void
test_section(Search *search, const VlxToolBox *box)
{
  VlxPlace pointer = {search->x, search->y, 0};
  VlxGrip grip = {.part = VLX_GRIP_FACES};
  VlxWorld seen[3];
  double pixel = vlx_tool_pixel_size(search->view, pointer), nearest = INFINITY;

  grip.point = vlx_tool_unproject(search->view, pointer.x, pointer.y, 0);
  vlx_tool_view_axes(search->view, pointer, seen);
  for (int axis = 0; axis < 3; axis++) {
    double own = vlx_world_dot(vlx_world_between(box->center, grip.point), box->axes[axis]);
    double in_plane =
        hypot(vlx_world_dot(box->axes[axis], seen[0]), vlx_world_dot(box->axes[axis], seen[1]));
    double outside = (fabs(own) - box->size[axis] / 2) / (in_plane * pixel); /* in pixels */
    if (outside > VLX_TOOL_REACH)
      return;
    if (outside >= -VLX_TOOL_REACH) {
      grip.sides[axis] = own < 0 ? -1 : 1;
      nearest = fmin(nearest, fabs(outside));
    }
  }
  offer(search, grip, nearest, LINE_PENALTY);
}

static void
test_box(Search *search)
{
  VlxToolBox box = vlx_tool_get_box(search->measurement);

  if (search->view->funcs->is_slice) {
    test_section(search, &box);
    return;
  }
  for (int axis = 0; axis < 3; axis++) {
    int u = (axis + 1) % 3, v = (axis + 2) % 3;
    for (int side = -1; side <= 1; side += 2) {
      VlxGrip face = {.part = VLX_GRIP_FACES};
      face.sides[axis] = side;
      face.point = vlx_world_along(box.center, box.axes[axis], side * box.size[axis] / 2);
      /* A face that is seen head on lies over the centre, and could not be dragged. */
      test_handle(search, face, 1);
      for (int edge = -1; edge <= 1; edge += 2) {
        VlxWorld middle = vlx_world_along(face.point, box.axes[u], edge * box.size[u] / 2);
        test_line(search, vlx_world_along(middle, box.axes[v], -box.size[v] / 2),
                  vlx_world_along(middle, box.axes[v], box.size[v] / 2), 0);
      }
    }
  }
}

VlxGrip
vlx_grip_find(const VlxToolView *view, VlxScene *scene, double x, double y)
{
  g_autoptr(GList) measurements = g_list_reverse(vlx_scene_list_measurements(scene));
  Search search = {view, x, y, .score = INFINITY};

  for (GList *l = measurements; l != NULL; l = l->next) {
    VlxMeasurementKind kind = vlx_measurement_get_kind(l->data);
    guint count = vlx_measurement_get_n_points(l->data);
    if (count == 0 || !vlx_tool_get_flag(l->data, "visible"))
      continue;
    search.measurement = l->data;
    for (guint i = 0; i < count; i += count / MOST_TESTS + 1)
      test_handle(
          &search,
          (VlxGrip){.part = VLX_GRIP_POINT, .index = i, .point = vlx_tool_get_point(l->data, i)},
          0);
    if (kind == VLX_MEASUREMENT_KIND_SPHERE)
      test_rim(&search);
    else if (kind == VLX_MEASUREMENT_KIND_BOX)
      test_box(&search);
    else
      test_path(&search, count);
  }
  return search.best;
}

/* Straightened views of curves whose rotation-minimising frames are known. */
#include "support.h"

#define RADIUS 12.0
#define PITCH 3.0 /* mm that the helix rises for each radian */

static VlxVec3
unproject(VlxSliceRenderer *renderer, double column, double row, double depth)
{
  VlxVec3 p;

  vlx_slice_renderer_unproject(renderer, 41, 100, column, row, depth, &p.x, &p.y, &p.z);
  return p;
}

static VlxVec3
helix(double angle, double pitch)
{
  return vlx_vec3(RADIUS * cos(angle), RADIUS * sin(angle), pitch * angle);
}

/* Each pixel is 1 mm, and the curve's middle is in row 50. Returns its length. */
static double
follow_helix(VlxSliceRenderer *renderer, double pitch, double turn)
{
  g_autoptr(VlxMeasurement) curve = vlx_measurement_new(VLX_MEASUREMENT_KIND_CURVE);

  g_object_set(curve, "curve-type", VLX_CURVE_TYPE_LINEAR, NULL);
  for (int i = 0; i <= 720; i++) {
    VlxVec3 p = helix(turn * i / 720, pitch);
    vlx_measurement_add_point(curve, p.x, p.y, p.z);
  }
  g_object_set(renderer, "curve", curve, "plane", VLX_SLICE_PLANE_STRAIGHTENED, NULL);
  return turn * hypot(RADIUS, pitch);
}

static double
radius(VlxVec3 p)
{
  return hypot(p.x, p.y);
}

static double
height(VlxVec3 p)
{
  return p.z;
}

static void
straighten(VlxSliceRenderer *renderer, const double *points, gsize n_numbers)
{
  g_autoptr(VlxMeasurement) curve = vlx_measurement_new_curve(points, n_numbers);

  g_object_set(renderer, "curve", curve, "plane", VLX_SLICE_PLANE_STRAIGHTENED, NULL);
}

/* Across a circle, each column keeps one distance from the centre, or one height. */
static void
test_circle(void)
{
  for (int turned = 0; turned <= 1; turned++) {
    g_autoptr(VlxSliceRenderer) renderer = make_renderer(100);
    double length = follow_helix(renderer, 0, 5);

    add_field(renderer, 45, turned ? height : radius, "window", 50.0, "level", 5.0, NULL);
    g_object_set(renderer, "curve-angle", 90.0 * turned, NULL);

    g_autoptr(VlxBuffer) picture = draw(renderer, 41, 100);
    for (guint y = 0; y < 100; y++)
      for (int x = -6; x <= 6; x++) {
        double wanted =
            fabs(y + 0.5 - 50) > length / 2 ? 0 : gray_level(turned ? x : RADIUS - x, 50, 5);
        g_assert_cmpfloat_with_epsilon(level_at(picture, 20 + x, y, 0), wanted, 0.8);
      }
  }
}

/* Against the Frenet frame, a rotation-minimising one turns back by the torsion. */
static void
test_helix(void)
{
  g_autoptr(VlxSliceRenderer) renderer = make_renderer(100);
  double length = follow_helix(renderer, PITCH, 7), speed = hypot(RADIUS, PITCH);

  for (int i = 0; i <= 40; i++) {
    double s = length * i / 40, angle = s / speed, twist = -PITCH / (speed * speed) * s;
    double row = 50 + s - length / 2, column, found_row, depth;
    VlxVec3 tangent = vlx_vec3_unit(vlx_vec3(-RADIUS * sin(angle), RADIUS * cos(angle), PITCH));
    VlxVec3 normal = vlx_vec3(-cos(angle), -sin(angle), 0);
    VlxVec3 across = vlx_vec3_along(vlx_vec3_scale(normal, cos(twist)),
                                    vlx_vec3_cross(tangent, normal), sin(twist));

    assert_near(unproject(renderer, 20.5, row, 0), helix(angle, PITCH), 0.002);
    assert_near(unproject(renderer, 24.5, row, 0), vlx_vec3_along(helix(angle, PITCH), across, 4),
                0.03);

    VlxVec3 p = unproject(renderer, 23, row, 2);
    g_assert_false(
        vlx_slice_renderer_project(renderer, 41, 100, p.x, p.y, p.z, &column, &found_row, &depth));
    assert_near(vlx_vec3(column, found_row, depth), vlx_vec3(23, row, 2), 1e-6);
  }
}

static double
slope(VlxVec3 p)
{
  return 2 * p.x + 3 * p.y - p.z;
}

/* Down a straight line it is a coronal slice, slab and all. */
static void
test_straight_line(void)
{
  g_autoptr(VlxSliceRenderer) renderer = make_renderer(16);

  add_field(renderer, 21, slope, "window", 90.0, "level", 0.3, NULL);
  g_object_set(renderer, "plane", VLX_SLICE_PLANE_CORONAL, "thickness", 5.0, NULL);
  g_autoptr(VlxBuffer) coronal = draw(renderer, 16, 16);
  straighten(renderer, (double[]){0, 0, 9, 0, 0, -9}, 6);
  g_autoptr(VlxBuffer) straightened = draw(renderer, 16, 16);

  for (guint y = 0; y < 16; y++)
    for (guint x = 0; x < 16; x++)
      g_assert_cmphex(pixel_at(straightened, x, y), ==, pixel_at(coronal, x, y));
}

static void
test_odd_curves(void)
{
  g_autoptr(VlxSliceRenderer) renderer = make_renderer(16);
  g_autoptr(GError) error = NULL;

  add_field(renderer, 21, slope, NULL, NULL);
  straighten(renderer, (double[]){1, 2, 3, 1, 2, 3}, 6);
  g_assert_null(vlx_slice_renderer_render(renderer, 16, 16, NULL, &error));
  g_assert_error(error, VLX_ERROR, VLX_ERROR_INVALID);

  /* It starts along the picture's right, and doubles back on itself. */
  straighten(renderer, (double[]){0, 0, 0, 5, 0, 0, 5, 0, 0, 0, 0, 0}, 12);
  g_autoptr(VlxBuffer) picture = draw(renderer, 16, 16);
  g_assert_cmpint(level_at(picture, 2, 8, 0), >, level_at(picture, 13, 8, 0) + 50);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/straightened/circle", test_circle);
  g_test_add_func("/straightened/helix", test_helix);
  g_test_add_func("/straightened/straight-line", test_straight_line);
  g_test_add_func("/straightened/odd-curves", test_odd_curves);
  return g_test_run();
}

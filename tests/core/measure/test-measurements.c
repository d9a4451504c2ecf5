/* The figures of measurements, against answers in closed form. */
#include "common.h"
#include "model/measurements/vlx-measurement-private.h"
#include "volumex.h"

static VlxMeasurement *
make(VlxMeasurementKind kind, const char *points)
{
  return g_object_new(VLX_TYPE_MEASUREMENT, "points", points, "kind", kind, NULL);
}

static void
test_figures(void)
{
  const struct {
    VlxMeasurementKind kind;
    const char *points;
    double value;
    const char *caption;
  } cases[] = {
      {VLX_MEASUREMENT_KIND_DISTANCE, "1,2,3 4,6,15", 13, "13.0 mm"},
      {VLX_MEASUREMENT_KIND_DISTANCE, "0,0,0 0,0,9.999", 9.999, "10.0 mm"},
      {VLX_MEASUREMENT_KIND_DISTANCE, "1000,0,0 1000,0.003,0.004", 0.005, "5.00 µm"},
      {VLX_MEASUREMENT_KIND_DISTANCE, "0,0,0 0,0,2 9,9,9", 2, "2.00 mm"},
      {VLX_MEASUREMENT_KIND_ANGLE, "5,1,1 1,1,1 1,1,-7", 90, "90.0°"},
      {VLX_MEASUREMENT_KIND_ANGLE, "1,1,0 0,0,0 0,1,1", 60, "60.0°"},
      {VLX_MEASUREMENT_KIND_ANGLE, "-3,0,0 0,0,0 8,0,0", 180, "180.0°"},
      {VLX_MEASUREMENT_KIND_ANGLE, "1,0,0 0,0,0 1,1e-9,0", VLX_DEGREES(1e-9), "0.0°"},
      {VLX_MEASUREMENT_KIND_CURVE, "0,0,0 0,30,40", 50, "50.0 mm"},
      {VLX_MEASUREMENT_KIND_SPHERE, "1,2,3", 4 * G_PI / 3, "Ø 20.0 mm, 4.19 ml"},
      {VLX_MEASUREMENT_KIND_BOX, "1,2,3", 8, "20.0 × 20.0 × 20.0 mm, 8.00 ml"},
      {VLX_MEASUREMENT_KIND_DISTANCE, "1,2,3", NAN, ""},
      {VLX_MEASUREMENT_KIND_ANGLE, "1,2,3 1,2,3 4,5,6", NAN, ""},
      {VLX_MEASUREMENT_KIND_CURVE, "", NAN, ""},
      {VLX_MEASUREMENT_KIND_SPHERE, "", NAN, ""},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(VlxMeasurement) measurement = make(cases[i].kind, cases[i].points);
    double value = vlx_measurement_get_value(measurement);
    if (isnan(cases[i].value))
      g_assert_true(isnan(value));
    else
      g_assert_cmpfloat_with_epsilon(value, cases[i].value, 1e-12 * cases[i].value);
    g_assert_cmpstr(vlx_measurement_get_caption(measurement), ==, cases[i].caption);
  }
}

static void
test_curve_from_points(void)
{
  const double points[] = {0, 0, 0, NAN, 1, 1, 0, 30, 40};
  g_autoptr(VlxMeasurement) curve = vlx_measurement_new_curve(points, G_N_ELEMENTS(points));

  g_assert_cmpint(vlx_measurement_get_kind(curve), ==, VLX_MEASUREMENT_KIND_CURVE);
  g_assert_cmpuint(vlx_measurement_get_n_points(curve), ==, 2);
  g_assert_cmpfloat_with_epsilon(vlx_measurement_get_value(curve), 50, 1e-9);
}

static void
test_small_volumes(void)
{
  g_autoptr(VlxMeasurement) lesion = vlx_measurement_new_box(0, 0, 0, 2, 3, 4);
  g_autoptr(VlxMeasurement) cell = vlx_measurement_new_box(0, 0, 0, 0.01, 0.02, 0.005);

  g_assert_cmpstr(vlx_measurement_get_caption(lesion), ==, "2.00 × 3.00 × 4.00 mm, 24.0 mm³");
  g_assert_cmpstr(vlx_measurement_get_caption(cell), ==, "10.0 × 20.0 × 5.00 µm, 1000 µm³");
}

static void
test_curves(void)
{
  g_autoptr(VlxMeasurement) square = make(VLX_MEASUREMENT_KIND_CURVE, "0,0,0 3,0,0 3,4,0 0,4,0");
  g_autoptr(VlxMeasurement) circle = make(VLX_MEASUREMENT_KIND_CURVE, "");
  gsize count;

  g_object_set(square, "curve-type", VLX_CURVE_TYPE_LINEAR, NULL);
  g_assert_cmpfloat(vlx_measurement_get_value(square), ==, 10);
  g_object_set(square, "closed", TRUE, NULL);
  g_assert_cmpfloat(vlx_measurement_get_value(square), ==, 14);

  for (int i = 0; i < 24; i++)
    vlx_measurement_add_point(circle, 50 * cos(i * G_PI / 12), 7, 50 * sin(i * G_PI / 12));
  g_object_set(circle, "closed", TRUE, NULL);
  g_assert_cmpfloat_with_epsilon(vlx_measurement_get_value(circle), 100 * G_PI, 0.02);

  g_autofree double *path = vlx_measurement_list_path(circle, &count);
  g_assert_cmpuint(count, ==, (gsize)3 * (24 * 10 + 1));
  for (gsize i = 0; i < count; i += 3)
    g_assert_cmpfloat_with_epsilon(hypot(path[i], path[i + 2]), 50, 1e-3);
}

static void
assert_points(VlxMeasurement *measurement, const char *expected)
{
  g_autofree char *points = NULL;

  g_object_get(measurement, "points", &points, NULL);
  g_assert_cmpstr(points, ==, expected);
}

static void
test_editing_points(void)
{
  g_autoptr(VlxMeasurement) angle = make(VLX_MEASUREMENT_KIND_ANGLE, " 1, 2, 3;\n4,5,6.25 ");
  guint changes = 0, values = 0;

  count_signal(angle, "changed", &changes);
  count_signal(angle, "notify::value", &values);
  vlx_measurement_insert_point(angle, 1, 0.1, 0, -1e20);
  assert_points(angle, "1,2,3 0.1,0,-1000000000 4,5,6.25");
  vlx_measurement_set_point(angle, 1, 7, 8, 9);
  vlx_measurement_remove_point(angle, 0);
  vlx_measurement_add_point(angle, 0, 0, 0);
  g_assert_cmpuint(changes, ==, 4);
  g_assert_cmpuint(values, ==, 4);

  vlx_measurement_add_point(angle, 1, 1, 1);
  vlx_measurement_set_point(angle, 0, 7, 8, 9);
  vlx_measurement_set_point(angle, 0, NAN, 0, 0);
  for (const char *const *bad = (const char *[]){"1,2", "1,2,x", "1,2,nan", "1,2,1e999", NULL};
       *bad != NULL; bad++)
    g_object_set(angle, "points", *bad, NULL);
  assert_points(angle, "7,8,9 4,5,6.25 0,0,0");
  g_assert_cmpuint(changes, ==, 4);
}

static void
test_axes(void)
{
  g_autoptr(VlxMeasurement) box = vlx_measurement_new_box(0, 0, 0, 1, 2, 3);
  const double turned[9] = {0, 1, 0, -1, 0, 0, 0, 0, 1};
  const double refused[][9] = {
      {1, 0, 0, 0, 1, 0, 1, 1, 0},
      {1, 0, 0, 0, NAN, 0, 0, 0, 1},
      {INFINITY, 0, 0, 0, 1, 0, 0, 0, 1},
  };

  g_assert_true(vlx_measurement_set_axes(box, (double[]){0, 5, 0, -2, 2, 0, 1, 1, 1}, NULL));
  for (gsize i = 0; i < G_N_ELEMENTS(refused); i++) {
    g_autoptr(GError) error = NULL;
    g_assert_false(vlx_measurement_set_axes(box, refused[i], &error));
    g_assert_error(error, VLX_ERROR, VLX_ERROR_INVALID);
  }
  for (int i = 0; i < 9; i++)
    g_assert_cmpfloat_with_epsilon(vlx_measurement_get_axes(box)[i], turned[i], 1e-15);

  g_autoptr(VlxMeasurementSnapshot) snapshot = vlx_measurement_snapshot(box);
  double edges = 0;
  g_assert_cmpuint(snapshot->n_lines, ==, 12);
  g_assert_cmpuint(snapshot->n_handles, ==, 7);
  for (gsize i = 0; i < 24; i += 2) {
    edges += vlx_vec3_length(vlx_vec3_sub(snapshot->lines[i], snapshot->lines[i + 1]));
    g_assert_cmpfloat_with_epsilon(fabs(snapshot->lines[i].x), 1, 1e-15);
    g_assert_cmpfloat_with_epsilon(fabs(snapshot->lines[i].y), 0.5, 1e-15);
  }
  g_assert_cmpfloat_with_epsilon(edges, 4 * (1 + 2 + 3), 1e-12);
}

static void
test_snapshot_never_changes(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxMeasurement) line = vlx_measurement_new_distance(0, 0, 0, 3, 4, 0);

  g_object_set(line, "name", "Gap", "scene", scene, NULL);
  g_object_set(scene, "scale-x", 3.0, NULL);

  g_autoptr(GPtrArray) before = vlx_scene_snapshot_measurements(scene);
  vlx_measurement_set_point(line, 1, 6, 8, 0);
  g_autoptr(GPtrArray) after = vlx_scene_snapshot_measurements(scene);
  g_object_set(line, "visible", FALSE, NULL);
  g_autoptr(GPtrArray) hidden = vlx_scene_snapshot_measurements(scene);

  const VlxMeasurementSnapshot *old = before->pdata[0], *new = after->pdata[0];
  g_assert_cmpstr(old->text, ==, "Gap\n5.00 mm");
  g_assert_cmpfloat(old->lines[1].x, ==, 3);
  g_assert_cmpstr(new->text, ==, "Gap\n10.0 mm");
  g_assert_cmpuint(hidden->len, ==, 0);
}

static void
test_what_is_on_top_needs_no_new_picture(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxMeasurement) line = vlx_measurement_new_distance(0, 0, 0, 3, 4, 0);
  guint64 revision = vlx_scene_get_revision(scene);
  guint changes = 0;

  count_signal(scene, "changed", &changes);
  g_object_set(line, "on-top", TRUE, "scene", scene, NULL);
  vlx_measurement_set_point(line, 1, 6, 8, 0);
  g_assert_cmpuint(changes, ==, 2);
  g_assert_cmpuint(vlx_scene_get_revision(scene), ==, revision);
  g_object_set(line, "on-top", FALSE, NULL);
  g_assert_cmpuint(vlx_scene_get_revision(scene), !=, revision);
}

static void
test_one_scene_and_one_selection(void)
{
  g_autoptr(VlxScene) first = vlx_scene_new();
  VlxScene *second = vlx_scene_new(), *home;
  g_autoptr(VlxMeasurement) a = vlx_measurement_new_sphere(0, 0, 0, 1);
  g_autoptr(VlxMeasurement) b = vlx_measurement_new_sphere(0, 0, 0, 2);
  gboolean selected;

  g_object_set(a, "scene", first, "selected", TRUE, NULL);
  g_object_set(b, "selected", TRUE, "scene", first, NULL);
  g_object_get(a, "selected", &selected, NULL);
  g_assert_false(selected);

  vlx_scene_add_measurement(second, a);
  g_autoptr(GList) left = vlx_scene_list_measurements(first);
  g_assert_true(left->data == b && left->next == NULL);

  g_autoptr(VlxHistory) history = g_object_ref(vlx_scene_get_history(second));
  g_assert_finalize_object(second);
  g_object_get(a, "scene", &home, NULL);
  g_assert_null(home);
  g_assert_false(vlx_history_undo(history));
  g_object_set(a, "radius", 5.0, NULL);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/measurements/figures", test_figures);
  g_test_add_func("/measurements/small-volumes", test_small_volumes);
  g_test_add_func("/measurements/curves", test_curves);
  g_test_add_func("/measurements/curve-from-points", test_curve_from_points);
  g_test_add_func("/measurements/editing-points", test_editing_points);
  g_test_add_func("/measurements/axes", test_axes);
  g_test_add_func("/measurements/snapshot-never-changes", test_snapshot_never_changes);
  g_test_add_func("/measurements/on-top-needs-no-new-picture",
                  test_what_is_on_top_needs_no_new_picture);
  g_test_add_func("/measurements/one-scene-and-one-selection", test_one_scene_and_one_selection);
  return g_test_run();
}

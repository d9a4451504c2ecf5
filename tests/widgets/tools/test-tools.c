/* Measuring with real clicks, in an axial slice and in 3D. Both show a solid cube of 64 mm around
 * the origin at four pixels to the millimetre, the 3D view from the front. */
#include "driver.h"

#include <math.h>
#include <volumex-gtk.h>

#define SIDE 400
#define PIXELS_PER_MM 4
#define FRONT 32 /* mm; where the cube's front face is */

/* A place in mm from the view's middle, to the right and up, as the driver's arguments. */
#define AT(right, up) SIDE / 2 + (int)((right)*PIXELS_PER_MM), SIDE / 2 - (int)((up)*PIXELS_PER_MM)

typedef struct {
  VlxScene *scene;
  GtkWidget *window, *slice, *solid;
  GtkWidget *view; /* the one of those two that is tested */
} Fixture;

static void
set_up(Fixture *f, gconstpointer in_3d)
{
  g_autoptr(GBytes) bytes = g_bytes_new_take(memset(g_malloc(32768), 100, 32768), 32768);
  g_autoptr(VlxBuffer) cube =
      vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, 32, 32, 32, 1, NULL);
  GtkWidget *box = g_object_new(GTK_TYPE_BOX, "homogeneous", TRUE, NULL);

  vlx_buffer_set_matrix(cube, (double[]){2, 0, 0, -31, 0, 2, 0, -31, 0, 0, 2, -31, 0, 0, 0, 1},
                        NULL);
  f->scene = g_object_new(VLX_TYPE_SCENE, "primary", cube, "show-boundary-box", FALSE, NULL);
  vlx_transfer_function_add_point(vlx_scene_get_transfer_function(f->scene), VLX_DEFAULT_ROW, 0,
                                  0.3, 0.3, 0.3, 1);
  f->slice = g_object_new(VLX_TYPE_SLICE_VIEW, "scene", f->scene, "view-height", 100.0,
                          "show-cursor", FALSE, NULL);
  f->solid = g_object_new(VLX_TYPE_VOLUME_VIEW, "scene", f->scene, "refine", FALSE, NULL);
  g_object_set(vlx_scene_get_camera(f->scene), "projection", VLX_PROJECTION_PARALLEL, "view-height",
               100.0, NULL);
  gtk_box_pack_start(GTK_BOX(box), f->slice, TRUE, TRUE, 0);
  gtk_box_pack_start(GTK_BOX(box), f->solid, TRUE, TRUE, 0);
  f->window = driver_show(box, 2 * SIDE, SIDE);
  f->view = in_3d != NULL ? f->solid : f->slice;
}

static void
tear_down(Fixture *f, gconstpointer unused)
{
  gtk_widget_destroy(f->window);
  g_object_unref(f->scene);
}

static void
choose(Fixture *f, VlxTool tool)
{
  g_object_set(f->slice, "tool", tool, NULL);
  g_object_set(f->solid, "tool", tool, NULL);
}

static guint
count(Fixture *f)
{
  g_autoptr(GList) all = vlx_scene_list_measurements(f->scene);

  return g_list_length(all);
}

static VlxMeasurement *
latest(Fixture *f)
{
  g_autoptr(GList) all = vlx_scene_list_measurements(f->scene);

  g_assert_nonnull(all);
  return g_list_last(all)->data;
}

static void
assert_number(Fixture *f, const char *property, double expected)
{
  double number;

  g_object_get(latest(f), property, &number, NULL);
  g_assert_cmpfloat_with_epsilon(number, expected, 0.01);
}

/* The point lies on the slice, or on the cube's front face to within a voxel. */
static void
assert_point(Fixture *f, guint index, double right, double up)
{
  double x, y, z;

  vlx_measurement_get_point(latest(f), index, &x, &y, &z);
  g_assert_cmpfloat_with_epsilon(x, -right, 0.13);
  g_assert_cmpfloat_with_epsilon(f->view == f->slice ? y : z, up, 0.13);
  g_assert_cmpfloat_with_epsilon(f->view == f->slice ? z : y - FRONT, 0, 2);
}

static void
hold_and_move(Fixture *f, int from_x, int from_y, int to_x, int to_y)
{
  driver_move(f->view, from_x, from_y);
  driver_button(1, TRUE);
  driver_move(f->view, to_x, to_y);
}

static void
test_distance(Fixture *f, gconstpointer unused)
{
  choose(f, VLX_TOOL_DISTANCE);
  driver_click(f->view, AT(-10, -20), 1);
  driver_move(f->view, AT(-10, -5));
  assert_number(f, "value", 15);
  driver_click(f->view, AT(20, 20), 1);
  driver_move(f->view, AT(0, 25));
  assert_number(f, "value", 50);
  assert_point(f, 0, -10, -20);
  assert_point(f, 1, 20, 20);

  /* A click on its end starts the next one there, and a drag makes one too. */
  driver_click(f->view, AT(20, 20), 1);
  driver_click(f->view, AT(20, 10), 1);
  assert_number(f, "value", 10);
  driver_drag(f->view, AT(-25, 10), AT(-20, 22), 1);
  assert_number(f, "value", 13);

  for (guint left = 3; left > 0; left--) {
    g_assert_cmpuint(count(f), ==, left);
    driver_key("<Control>z");
  }
  g_assert_cmpuint(count(f), ==, 0);
  driver_key("<Control><Shift>z");
  assert_number(f, "value", 50);
}

static void
test_it_is_drawn_in_both(Fixture *f, gconstpointer unused)
{
  choose(f, VLX_TOOL_DISTANCE);
  driver_drag(f->slice, AT(-20, 10), AT(20, 10), 1);
  g_object_set(latest(f), "color", &(VlxColor){0, 1, 0, 1}, NULL);
  driver_wait_until(!vlx_slice_view_get_busy(VLX_SLICE_VIEW(f->slice)) &&
                    !vlx_volume_view_get_busy(VLX_VOLUME_VIEW(f->solid)));

  g_autoptr(GdkPixbuf) picture = driver_capture(f->view);
  guint green = 0;
  for (int y = 0; y < SIDE; y++) {
    guint32 pixel = driver_pixel(picture, SIDE / 2 - 40, y);
    if ((pixel >> 8 & 255) > (pixel >> 16) + 80) {
      g_assert_cmpint(abs(y - (f->view == f->slice ? SIDE / 2 - 40 : SIDE / 2)), <=, 6);
      green++;
    }
  }
  g_assert_cmpuint(green, >, 0);
}

static void
test_angle(Fixture *f, gconstpointer unused)
{
  choose(f, VLX_TOOL_ANGLE);
  driver_click(f->view, AT(20, 0), 1);
  driver_click(f->view, AT(-25, -25), 1);
  driver_key("BackSpace");
  driver_click(f->view, AT(0, 0), 1);
  driver_click(f->view, AT(-15, 15), 1);
  assert_number(f, "value", 135);
  g_assert_cmpuint(count(f), ==, 1);
}

static void
click_corners(Fixture *f)
{
  driver_click(f->view, AT(-15, -20), 1);
  driver_click(f->view, AT(15, -20), 1);
  driver_click(f->view, AT(15, 20), 1);
}

static void
assert_polyline(Fixture *f, guint points, double length)
{
  g_object_set(latest(f), "curve-type", VLX_CURVE_TYPE_LINEAR, NULL);
  g_assert_cmpuint(vlx_measurement_get_n_points(latest(f)), ==, points);
  assert_number(f, "value", length);
}

static void
test_curves(Fixture *f, gconstpointer unused)
{
  choose(f, VLX_TOOL_CURVE);
  click_corners(f);
  driver_key("Return");
  assert_polyline(f, 3, 70);
  driver_key("Delete");

  click_corners(f);
  driver_double_click(f->view, AT(-15, 20));
  assert_polyline(f, 4, 100);
  driver_key("Delete");

  click_corners(f);
  choose(f, VLX_TOOL_NONE);
  assert_polyline(f, 3, 70);
  vlx_scene_remove_measurement(f->scene, latest(f));

  choose(f, VLX_TOOL_CURVE);
  click_corners(f);
  driver_click(f->view, AT(-14, -20), 1);
  assert_polyline(f, 3, 120);

  choose(f, VLX_TOOL_NONE);
  driver_hold(GDK_KEY_Control_L, TRUE);
  driver_drag(f->view, AT(0, 0), AT(-15, 20), 1);
  driver_hold(GDK_KEY_Control_L, FALSE);
  assert_polyline(f, 4, 140);
  driver_move(f->view, AT(15, -20));
  driver_key("Delete");
  assert_polyline(f, 3, 120);
  g_assert_cmpuint(count(f), ==, 1);
}

static void
test_sphere(Fixture *f, gconstpointer unused)
{
  choose(f, VLX_TOOL_SPHERE);
  driver_drag(f->view, AT(5, 5), AT(11, 13), 1);
  assert_number(f, "radius", 10);
  driver_wait_until(g_str_has_suffix(vlx_measurement_get_caption(latest(f)), "(100 to 100)"));

  choose(f, VLX_TOOL_NONE);
  driver_drag(f->view, AT(-5, 5), AT(-10, 5), 1);
  assert_number(f, "radius", 15);
  driver_drag(f->view, AT(5, 5), AT(-3, 2), 1);
  assert_point(f, 0, -3, 2);
  assert_number(f, "radius", 15);
}

static void
test_box(Fixture *f, gconstpointer unused)
{
  gboolean flat = f->view == f->slice;

  choose(f, VLX_TOOL_BOX);
  driver_click(f->view, AT(-20, 10), 1);
  driver_click(f->view, AT(10, -10), 1);
  assert_point(f, 0, -5, 0);
  assert_number(f, "size-x", 30);
  assert_number(f, "value", 30 * 20 * 20 / 1000.0);

  choose(f, VLX_TOOL_NONE);
  driver_drag(f->view, AT(10, 0), AT(20, 3), 1);
  driver_drag(f->view, AT(0, 10), AT(0, 20), 1);
  assert_point(f, 0, 0, 5);
  assert_number(f, "size-x", 40);
  assert_number(f, flat ? "size-y" : "size-z", 30);

  driver_hold(GDK_KEY_Control_L, TRUE);
  driver_drag(f->view, AT(20, 5), AT(16, 17), 1);
  driver_hold(GDK_KEY_Control_L, FALSE);
  const double *axes = vlx_measurement_get_axes(latest(f));
  g_assert_cmpfloat_with_epsilon(axes[0], 0.8, 1e-6);
  g_assert_cmpfloat_with_epsilon(axes[flat ? 1 : 2], -0.6, 1e-6);
  assert_number(f, "size-x", 40);
}

static void
test_dragging(Fixture *f, gconstpointer unused)
{
  choose(f, VLX_TOOL_DISTANCE);
  driver_drag(f->view, AT(-10, 0), AT(10, 0), 1);
  choose(f, VLX_TOOL_NONE);

  /* It does not jump to the pointer, which holds it a little off its centre. */
  driver_drag(f->view, AT(11, 0), AT(21, 10), 1);
  assert_point(f, 1, 20, 10);
  driver_drag(f->view, AT(5, 5), AT(0, -5), 1);
  assert_point(f, 0, -15, -10);
  assert_point(f, 1, 15, 0);

  hold_and_move(f, AT(15, 0), AT(25, 25));
  assert_point(f, 1, 25, 25);
  driver_key("Escape");
  driver_move(f->view, AT(20, 20));
  driver_button(1, FALSE);
  assert_point(f, 1, 15, 0);

  driver_key("Delete");
  g_assert_cmpuint(count(f), ==, 0);
  driver_key("<Control>z");
  assert_point(f, 1, 15, 0);
  driver_key("<Control>z");
  assert_point(f, 1, 20, 10);
  driver_key("<Control>z");
  assert_point(f, 1, 10, 0);

  /* A click elsewhere lets go of it, and a hidden one cannot be grabbed. */
  driver_click(f->view, AT(0, 0), 1);
  driver_click(f->view, AT(0, -25), 1);
  driver_key("Delete");
  g_object_set(latest(f), "visible", FALSE, NULL);
  driver_drag(f->view, AT(10, 0), AT(20, 0), 1);
  assert_point(f, 1, 10, 0);
}

static void
test_cancelling(Fixture *f, gconstpointer unused)
{
  VlxHistory *history = vlx_scene_get_history(f->scene);

  choose(f, VLX_TOOL_ANGLE);
  for (int way = 0; way < 5; way++) {
    driver_click(f->view, AT(0, 0), 1);
    driver_click(f->view, AT(10, 0), 1);
    g_assert_cmpuint(count(f), ==, 1);
    if (way == 0)
      driver_key("Escape");
    else if (way == 1)
      vlx_history_undo(history);
    else if (way == 2)
      choose(f, VLX_TOOL_NONE);
    else if (way == 3)
      g_object_set(f->view, "scene", NULL, "scene", f->scene, NULL);
    else
      gtk_widget_destroy(f->view);
    g_assert_cmpuint(count(f), ==, 0);
    g_assert_false(vlx_history_undo(history) || vlx_history_redo(history));
    if (way == 2)
      choose(f, VLX_TOOL_ANGLE);
  }
}

static void
test_from_one_view_to_the_other(Fixture *f, gconstpointer unused)
{
  choose(f, VLX_TOOL_DISTANCE);
  driver_click(f->slice, AT(10, 2), 1);
  driver_click(f->solid, AT(10, 20), 1);
  g_assert_cmpuint(count(f), ==, 1);
  g_assert_cmpfloat_with_epsilon(vlx_measurement_get_value(latest(f)), hypot(FRONT - 2, 20), 2);
}

static void
test_other_slices(Fixture *f, gconstpointer unused)
{
  choose(f, VLX_TOOL_DISTANCE);
  driver_click(f->slice, AT(0, 0), 1);
  for (int i = 0; i < 4; i++)
    driver_click(f->slice, AT(6, 0), 4);
  driver_click(f->slice, AT(6, 0), 1);
  g_assert_cmpfloat_with_epsilon(vlx_measurement_get_value(latest(f)), 10, 1);

  /* The first point is now off the slice, and out of reach. */
  choose(f, VLX_TOOL_NONE);
  driver_drag(f->slice, AT(0, 0), AT(-20, 0), 1);
  assert_point(f, 0, 0, 0);
}

static void
test_depth_in_3d(Fixture *f, gconstpointer unused)
{
  g_autoptr(VlxMeasurement) line = vlx_measurement_new_distance(0, 5, 0, -20, 5, 0);
  double x, y, z, azimuth;

  /* A point inside keeps its depth. */
  g_object_set(line, "on-top", TRUE, "scene", f->scene, NULL);
  driver_drag(f->solid, AT(0, 0), AT(0, 10), 1);
  vlx_measurement_get_point(line, 0, &x, &y, &z);
  g_assert_cmpfloat_with_epsilon(hypot(y - 5, z - 10), 0, 1e-6);

  /* What is hidden is not grabbed, and no tool starts on the background: both turn the view. */
  g_object_set(line, "on-top", FALSE, NULL);
  for (int i = 0; i < 2; i++) {
    g_object_set(f->solid, "azimuth", 0.0, "tool", i == 0 ? VLX_TOOL_NONE : VLX_TOOL_DISTANCE,
                 NULL);
    driver_drag(f->solid, AT(20 + 20 * i, 0), AT(48, 0), 1);
    g_object_get(f->solid, "azimuth", &azimuth, NULL);
    g_assert_cmpfloat(fabs(azimuth), >, 10);
  }
  g_assert_cmpuint(count(f), ==, 1);
  assert_number(f, "value", hypot(20, 10));
}

static void
test_scale_changes_no_figure(Fixture *f, gconstpointer unused)
{
  g_object_set(f->scene, "scale-x", 1.25, NULL);
  choose(f, VLX_TOOL_DISTANCE);
  driver_drag(f->view, AT(-20, 0), AT(20, 0), 1);
  assert_number(f, "value", f->view == f->solid ? 32 : 40);
}

/* Whatever the order of events, no action of the history stays open and all can be undone. */
static void
test_anything_in_any_order(Fixture *f, gconstpointer unused)
{
  const char *keys[] = {"Escape", "Delete",     "BackSpace",
                        "Return", "<Control>z", "<Control><Shift>z"};
  g_autoptr(GRand) rand = g_rand_new_with_seed(14);
  VlxHistory *history = vlx_scene_get_history(f->scene);
  gboolean down = FALSE;
  guint most = 0;

  g_object_set(f->solid, "projection", VLX_PROJECTION_PERSPECTIVE, "azimuth", 30.0, NULL);
  vlx_cursor_rotate(vlx_scene_get_cursor(f->scene), 25, 1, 2, 3);
  for (int i = 0; i < 600; i++) {
    int choice = g_rand_int_range(rand, 0, 40);
    int right = 10 * g_rand_int_range(rand, -1, 2), up = 10 * g_rand_int_range(rand, -1, 2);
    if (choice < 14)
      driver_move(choice < 7 ? f->slice : f->solid, AT(right, up));
    else if (choice < 32)
      driver_button(1, down = !down);
    else if (choice < 35)
      driver_key(keys[g_rand_int_range(rand, 0, G_N_ELEMENTS(keys))]);
    else if (choice < 38)
      choose(f, g_rand_int_range(rand, VLX_TOOL_NONE, VLX_TOOL_BOX + 1));
    else if (choice == 38 && count(f) > 0)
      g_object_set(latest(f), "points", right > 0 ? "" : "1,2,3", "kind",
                   g_rand_int_range(rand, 0, 5), NULL);
    else
      vlx_history_undo(history);
    most = MAX(most, count(f));
  }
  driver_button(1, FALSE);
  choose(f, VLX_TOOL_NONE);
  g_assert_cmpuint(most, >, 3);
  while (vlx_history_undo(history))
    continue;
  g_assert_cmpuint(count(f), ==, 0);

  g_object_unref(g_object_new(VLX_TYPE_MEASUREMENT, "scene", f->scene, NULL));
  g_assert_true(vlx_history_undo(history) && vlx_history_redo(history));
}

static void
add(const char *name, void (*test)(Fixture *, gconstpointer), gboolean in_slice, gboolean in_3d)
{
  g_autofree char *slice = g_strconcat("/tools/slice/", name, NULL);
  g_autofree char *solid = g_strconcat("/tools/3d/", name, NULL);

  if (in_slice)
    g_test_add(slice, Fixture, NULL, set_up, test, tear_down);
  if (in_3d)
    g_test_add(solid, Fixture, "3d", set_up, test, tear_down);
}

int
main(int argc, char **argv)
{
  driver_init(&argc, &argv);
  add("distance", test_distance, TRUE, TRUE);
  add("drawn", test_it_is_drawn_in_both, TRUE, TRUE);
  add("angle", test_angle, TRUE, TRUE);
  add("curves", test_curves, TRUE, TRUE);
  add("sphere", test_sphere, TRUE, TRUE);
  add("box", test_box, TRUE, TRUE);
  add("dragging", test_dragging, TRUE, TRUE);
  add("cancelling", test_cancelling, TRUE, TRUE);
  add("scale", test_scale_changes_no_figure, TRUE, TRUE);
  add("to-the-other-view", test_from_one_view_to_the_other, TRUE, FALSE);
  add("other-slices", test_other_slices, TRUE, FALSE);
  add("anything-in-any-order", test_anything_in_any_order, TRUE, FALSE);
  add("depth", test_depth_in_3d, FALSE, TRUE);
  return g_test_run();
}

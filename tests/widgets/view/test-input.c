/* Pointer and keys, as the X server delivers them. */
#include "fixture.h"

#include <math.h>

static void
test_drag_rotates(Fixture *f)
{
  assert_pixel(f, 80, 100, RED);
  assert_pixel(f, 120, 100, BLUE);
  /* Pulling the face to the right brings the picture's left, the patient's right, to the front. */
  driver_drag(f->widget, 60, 100, 142, 100, 1);
  g_assert_cmpfloat_with_epsilon(fixture_get(f, "azimuth"), 90, 1);
  assert_pixel(f, 80, 100, RED);
  assert_pixel(f, 120, 100, RED);
  g_assert_null(f->picked);

  /* Over the pole, and on until the patient is upside down. */
  vlx_volume_view_reset_view(f->view);
  driver_drag(f->widget, 100, 18, 100, 182, 1);
  g_assert_cmpfloat(vlx_camera_get_axes(vlx_volume_view_get_camera(f->view))[5], <, -0.99);
  assert_pixel(f, 80, 100, RED);
}

static void
test_drag_pans(Fixture *f)
{
  driver_drag(f->widget, 100, 100, 150, 120, 2);
  g_assert_cmpfloat_with_epsilon(fixture_get(f, "pan-x"), -25, 1e-6);
  g_assert_cmpfloat_with_epsilon(fixture_get(f, "pan-y"), 10, 1e-6);
  assert_pixel(f, 116, 120, BLACK);
  assert_pixel(f, 120, 150, RED);

  driver_hold(GDK_KEY_Shift_L, TRUE);
  driver_drag(f->widget, 150, 120, 100, 100, 1);
  driver_hold(GDK_KEY_Shift_L, FALSE);
  g_assert_cmpfloat_with_epsilon(hypot(fixture_get(f, "pan-x"), fixture_get(f, "pan-y")), 0, 1e-6);
  g_assert_cmpfloat(fixture_get(f, "azimuth"), ==, 0);
}

static void
test_wheel_zooms(Fixture *f)
{
  assert_pixel(f, 62, 100, BLACK);
  for (int i = 0; i < 4; i++)
    driver_click(f->widget, 100, 100, 4);
  assert_pixel(f, 62, 100, RED);

  double zoom = fixture_get(f, "zoom");
  driver_click(f->widget, 100, 100, 5);
  g_assert_cmpfloat(fixture_get(f, "zoom"), <, zoom);
  g_object_set(f->view, "zoom", 1e4, NULL);
  driver_click(f->widget, 100, 100, 4);
  g_assert_cmpfloat(fixture_get(f, "zoom"), ==, 1e4);
}

static GdkEvent *
new_event(Fixture *f, GdkEventType type)
{
  GdkEvent *event = gdk_event_new(type);

  event->any.window = g_object_ref(gtk_widget_get_window(f->widget));
  gdk_event_set_device(
      event, gdk_seat_get_pointer(gdk_display_get_default_seat(gdk_display_get_default())));
  return event;
}

/* XTest has no fingers, so these enter at GTK's door. */
static void
pinch(Fixture *f, GdkTouchpadGesturePhase phase, double scale)
{
  g_autoptr(GdkEvent) event = new_event(f, GDK_TOUCHPAD_PINCH);

  event->touchpad_pinch.phase = phase;
  event->touchpad_pinch.n_fingers = 2;
  event->touchpad_pinch.x = event->touchpad_pinch.y = 100;
  event->touchpad_pinch.scale = scale;
  gtk_main_do_event(event);
}

static void
touch(Fixture *f, GdkEventType type, int finger, double x)
{
  g_autoptr(GdkEvent) event = new_event(f, type);

  event->touch.sequence = GINT_TO_POINTER(finger);
  event->touch.emulating_pointer = finger == 1;
  event->touch.x = x;
  event->touch.y = 100;
  gtk_main_do_event(event);
}

static void
test_pinch_zooms(Fixture *f)
{
  pinch(f, GDK_TOUCHPAD_GESTURE_PHASE_BEGIN, 1);
  pinch(f, GDK_TOUCHPAD_GESTURE_PHASE_UPDATE, 1.5);
  pinch(f, GDK_TOUCHPAD_GESTURE_PHASE_UPDATE, 2);
  pinch(f, GDK_TOUCHPAD_GESTURE_PHASE_END, 2);
  g_assert_cmpfloat_with_epsilon(fixture_get(f, "zoom"), 2, 1e-9);

  touch(f, GDK_TOUCH_BEGIN, 1, 60);
  touch(f, GDK_TOUCH_BEGIN, 2, 140);
  touch(f, GDK_TOUCH_UPDATE, 1, 80);
  touch(f, GDK_TOUCH_UPDATE, 2, 120);
  touch(f, GDK_TOUCH_END, 1, 80);
  touch(f, GDK_TOUCH_END, 2, 120);
  g_assert_cmpfloat_with_epsilon(fixture_get(f, "zoom"), 1, 1e-9);
  g_assert_cmpfloat(fixture_get(f, "azimuth"), ==, 0);
  g_assert_null(f->picked);

  touch(f, GDK_TOUCH_BEGIN, 1, 60);
  touch(f, GDK_TOUCH_UPDATE, 1, 142);
  touch(f, GDK_TOUCH_END, 1, 142);
  g_assert_cmpfloat_with_epsilon(fixture_get(f, "azimuth"), 90, 1);
}

static void
test_keys(Fixture *f)
{
  driver_key("Tab");
  g_assert_true(gtk_widget_has_focus(f->widget));
  driver_key("Right");
  driver_key("Right");
  driver_key("Left");
  g_assert_cmpfloat_with_epsilon(fixture_get(f, "azimuth"), 5, 1e-6);
  driver_key("Down");
  g_assert_cmpfloat_with_epsilon(fixture_get(f, "elevation"), 5, 1e-6);
  driver_key("plus");
  g_assert_cmpfloat(fixture_get(f, "zoom"), >, 1);
  driver_key("minus");
  driver_key("minus");
  g_assert_cmpfloat(fixture_get(f, "zoom"), <, 1);
  driver_key("<Shift>Right");
  g_assert_cmpfloat(fixture_get(f, "pan-x"), <, 0);
  driver_key("Home");
  g_assert_true(fixture_get(f, "azimuth") == 0 && fixture_get(f, "zoom") == 1 &&
                fixture_get(f, "pan-x") == 0);
  driver_key("Return");
  g_assert_nonnull(f->picked);
}

static void
test_mouse_disabled(Fixture *f)
{
  g_object_set(f->view, "enable-mouse", FALSE, NULL);
  driver_drag(f->widget, 60, 100, 140, 100, 1);
  driver_drag(f->widget, 60, 100, 140, 100, 2);
  driver_click(f->widget, 100, 100, 4);
  driver_key("plus");
  pinch(f, GDK_TOUCHPAD_GESTURE_PHASE_BEGIN, 1);
  pinch(f, GDK_TOUCHPAD_GESTURE_PHASE_UPDATE, 2);
  pinch(f, GDK_TOUCHPAD_GESTURE_PHASE_END, 2);
  g_assert_true(fixture_get(f, "azimuth") == 0 && fixture_get(f, "zoom") == 1 &&
                fixture_get(f, "pan-x") == 0);
}

static void
test_handler_goes_first(Fixture *f)
{
  g_signal_connect(f->view, "button-press-event", G_CALLBACK(gtk_true), NULL);
  driver_drag(f->widget, 60, 100, 140, 100, 1);
  g_assert_cmpfloat(fixture_get(f, "azimuth"), ==, 0);
}

static void
test_click_picks(Fixture *f)
{
  g_autoptr(VlxBuffer) labels = fixture_make_cube();

  vlx_volume_view_set_secondary(f->view, labels);
  driver_click(f->widget, 20, 20, 1);
  g_assert_null(f->picked);
  driver_click(f->widget, 78, 90, 1);
  g_assert_nonnull(f->picked);
  g_assert_cmpfloat_with_epsilon(f->picked->x, 11, 0.3);
  g_assert_cmpfloat_with_epsilon(f->picked->y, 16, 2);
  g_assert_cmpfloat_with_epsilon(f->picked->z, 5, 0.3);
  g_assert_true(f->picked->voxel_x == 21 && f->picked->voxel_y == 23 && f->picked->voxel_z == 18);
  g_assert_true(f->picked->value == 100 && f->picked->label_id == 100);
  g_assert_null(vlx_volume_view_pick(f->view, NAN, -5));
}

/* A drag across the view's 200 pixels is 220°. */
static void
test_keep_upright(Fixture *f)
{
  g_object_set(f->view, "keep-upright", TRUE, "roll", 10.0, NULL);
  driver_drag(f->widget, 100, 100, 140, 130, 1);
  driver_drag(f->widget, 100, 100, 120, 90, 1);
  g_assert_cmpfloat_with_epsilon(fixture_get(f, "azimuth"), 1.1 * 60, 1e-6);
  g_assert_cmpfloat_with_epsilon(fixture_get(f, "elevation"), 1.1 * 20, 1e-6);
  g_assert_cmpfloat(fixture_get(f, "roll"), ==, 0);
  driver_drag(f->widget, 100, 10, 100, 190, 1);
  g_assert_cmpfloat(fixture_get(f, "elevation"), ==, 90);
  driver_key("Up");
  g_assert_cmpfloat(fixture_get(f, "elevation"), ==, 85);
}

static void
assert_cursor(Fixture *f, double x, double y, double z)
{
  double at[3];

  g_object_get(vlx_scene_get_cursor(vlx_volume_view_get_scene(f->view)), "position-x", &at[0],
               "position-y", &at[1], "position-z", &at[2], NULL);
  g_assert_cmpfloat_with_epsilon(at[0], x, 0.5);
  g_assert_cmpfloat_with_epsilon(at[1], y, 1.1);
  g_assert_cmpfloat_with_epsilon(at[2], z, 0.5);
}

static void
test_click_moves_cursor(Fixture *f)
{
  driver_click(f->widget, 80, 90, 1);
  assert_cursor(f, 0, 0, 0);
  g_object_set(f->view, "click-moves-cursor", TRUE, NULL);
  driver_click(f->widget, 80, 90, 1);
  assert_cursor(f, 10, 16, 5);
  driver_click(f->widget, 10, 10, 1);
  driver_drag(f->widget, 120, 120, 120, 120 + 4, 2);
  assert_cursor(f, 10, 16, 5);

  /* Twice as tall about the same centre: 20 mm in the picture are 10 true ones. */
  g_object_set(f->view, "scale-z", 2.0, "pan-y", 0.0, NULL);
  driver_click(f->widget, 80, 60, 1);
  assert_cursor(f, 10, 16, 10);
}

static void
test_own_camera(Fixture *f)
{
  g_autoptr(VlxCamera) own = g_object_new(VLX_TYPE_CAMERA, "projection", VLX_PROJECTION_PARALLEL,
                                          "view-height", SIDE / 2.0, "azimuth", 180.0, NULL);
  VlxCamera *of_scene = vlx_volume_view_get_camera(f->view);
  double x, y, azimuth, pan;

  g_object_set(f->view, "own-camera", own, NULL);
  assert_pixel(f, 80, 100, BLUE);
  g_assert_true(vlx_volume_view_get_camera(f->view) == of_scene);
  g_assert_cmpfloat(fixture_get(f, "azimuth"), ==, 180);
  driver_click(f->widget, 80, 100, 1);
  g_assert_cmpfloat(f->picked->value, ==, 200);

  driver_drag(f->widget, 100, 100, 140, 100, 2);
  g_assert_true(vlx_volume_view_project(f->view, 10, 0, 5, &x, &y, NULL));
  g_assert_cmpfloat_with_epsilon(hypot(x - 160, y - 90), 0, 1e-6);
  g_autoptr(VlxBuffer) picture = vlx_volume_view_capture_at_size(f->view, 100, 100, NULL, NULL);
  g_assert_cmphex(fixture_buffer_pixel(picture, 60, 50), ==, BLUE);
  g_assert_cmphex(fixture_buffer_pixel(picture, 80, 50), ==, RED);

  vlx_volume_view_look_from(f->view, VLX_SIDE_LEFT);
  g_object_get(of_scene, "azimuth", &azimuth, "pan-x", &pan, NULL);
  g_assert_true(azimuth == 0 && pan == 0);
  g_object_set(f->view, "own-camera", NULL, NULL);
  assert_pixel(f, 80, 100, RED);
}

static void
test_measuring(Fixture *f)
{
  VlxScene *scene = vlx_volume_view_get_scene(f->view);

  g_object_set(f->view, "tool", VLX_TOOL_DISTANCE, NULL);
  driver_click(f->widget, 80, 110, 1);
  driver_move(f->widget, 100, 90);
  driver_click(f->widget, 120, 80, 1);

  g_autoptr(GList) made = vlx_scene_list_measurements(scene);
  g_assert_cmpuint(g_list_length(made), ==, 1);
  g_autoptr(VlxMeasurement) ruler = g_object_ref(made->data);
  g_assert_cmpfloat_with_epsilon(vlx_measurement_get_value(ruler), 25, 0.01);
  g_assert_null(f->picked);

  g_object_set(f->view, "tool", VLX_TOOL_NONE, NULL);
  g_object_set(ruler, "color", &(VlxColor){0, 1, 0, 1}, NULL);
  assert_pixel(f, 120, 80, 0x00ff00);
  driver_drag(f->widget, 120, 80, 110, 110, 1);
  g_assert_cmpfloat_with_epsilon(vlx_measurement_get_value(ruler), 15, 0.01);
  g_assert_cmpfloat(fixture_get(f, "azimuth"), ==, 0);
  driver_key("<Control>z");
  g_assert_cmpfloat_with_epsilon(vlx_measurement_get_value(ruler), 25, 0.01);

  g_object_set(f->view, "tool", VLX_TOOL_SPHERE, NULL);
  driver_drag(f->widget, 10, 180, 30, 180, 1);
  g_assert_cmpfloat_with_epsilon(fixture_get(f, "azimuth"), 22, 1e-6);
  driver_click(f->widget, 100, 125, 1); /* the view is destroyed with this one half made */
}

int
main(int argc, char **argv)
{
  driver_init(&argc, &argv);
  fixture_add("/view/input/drag-rotates", test_drag_rotates);
  fixture_add("/view/input/drag-pans", test_drag_pans);
  fixture_add("/view/input/wheel-zooms", test_wheel_zooms);
  fixture_add("/view/input/pinch-zooms", test_pinch_zooms);
  fixture_add("/view/input/keys", test_keys);
  fixture_add("/view/input/mouse-disabled", test_mouse_disabled);
  fixture_add("/view/input/handler-goes-first", test_handler_goes_first);
  fixture_add("/view/input/click-picks", test_click_picks);
  fixture_add("/view/input/keep-upright", test_keep_upright);
  fixture_add("/view/input/click-moves-cursor", test_click_moves_cursor);
  fixture_add("/view/input/own-camera", test_own_camera);
  fixture_add("/view/input/measuring", test_measuring);
  return g_test_run();
}

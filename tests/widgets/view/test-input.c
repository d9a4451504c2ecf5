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
  return g_test_run();
}

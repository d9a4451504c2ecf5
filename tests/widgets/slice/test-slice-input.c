/* The slice view under real pointer and key events. */
#include "fixture.h"

#include <math.h>

static void
turn_wheel(guint button, int clicks)
{
  for (int i = 0; i < clicks; i++) {
    driver_button(button, TRUE);
    driver_button(button, FALSE);
  }
}

static void
drag_holding(guint keyval, GtkWidget *view, int from_x, int from_y, int to_x, int to_y)
{
  driver_hold(keyval, TRUE);
  driver_drag(view, from_x, from_y, to_x, to_y, 1);
  driver_hold(keyval, FALSE);
}

static void
test_click(Fixture *self)
{
  guint axial_frames = self->axial_frames, coronal_frames = self->coronal_frames;

  driver_click(self->axial, 40, 75, 1);
  fixture_settle(self);
  assert_cursor(self, 24, 10, 0);
  g_assert_cmpint(self->picked->label_id, ==, 7);
  g_assert_cmpfloat_with_epsilon(self->picked->x, 24, 1e-6);

  /* Only the slice that has moved is drawn again, and both crosshairs move. */
  g_assert_cmpuint(self->axial_frames, ==, axial_frames);
  g_assert_cmpuint(self->coronal_frames, ==, coronal_frames + 1);
  driver_drag(self->coronal, 150, 150, 130, 60, 1);
  assert_cursor(self, -12, 10, 16);
  g_assert_cmpint(self->picked->label_id, ==, 0);
  g_assert_cmpuint(fixture_count_ink(self, self->axial, 129, 120, 3, 10), >=, 10);
  g_assert_cmpuint(fixture_count_ink(self, self->axial, 98, 120, 4, 10), ==, 0);
  g_assert_cmphex(fixture_pixel(self, self->axial, 80, 110), ==, 0x8c8c8c);

  g_clear_pointer(&self->picked, vlx_pick_free);
  g_object_set(self->axial, "zoom", 0.5, NULL);
  driver_click(self->axial, 20, 30, 1);
  g_assert_null(self->picked);
  assert_cursor(self, -12, 10, 16);
}

static void
test_wheel(Fixture *self)
{
  driver_move(self->axial, 120, 130);
  turn_wheel(4, 1);
  assert_cursor(self, 0, 0, 2);
  turn_wheel(5, 3);
  assert_cursor(self, 0, 0, -10);
  turn_wheel(4, 14);
  assert_cursor(self, 0, 0, 38);
  driver_move(self->coronal, 120, 130);
  turn_wheel(5, 2);
  assert_cursor(self, 0, -3, 38);

  /* What is under the pointer stays there. */
  driver_hold(GDK_KEY_Control_L, TRUE);
  turn_wheel(4, 3);
  driver_hold(GDK_KEY_Control_L, FALSE);
  g_assert_cmpfloat(get_number(self->coronal, "zoom"), >, 1.3);
  driver_click(self->coronal, 120, 130, 1);
  assert_cursor(self, -8, -3, -12);
}

static void
test_pan_and_zoom(Fixture *self)
{
  driver_drag(self->axial, 60, 60, 85, 50, 2);
  drag_holding(GDK_KEY_Shift_L, self->axial, 60, 60, 60, 95);
  assert_number(self->axial, "pan-x", -10);
  assert_number(self->axial, "pan-y", 10);
  drag_holding(GDK_KEY_Control_L, self->axial, 125, 125, 125, 20);
  g_assert_cmpfloat(get_number(self->axial, "zoom"), >, 2);
  g_assert_null(self->picked);
  driver_click(self->axial, 125, 125, 1);
  assert_cursor(self, 0, 0, 0);

  /* It stays where the user put it while its own slice is stepped, and follows another view. */
  driver_drag(self->axial, 20, 20, 190, 20, 2);
  double pan = get_number(self->axial, "pan-x");
  turn_wheel(4, 1);
  fixture_settle(self);
  assert_number(self->axial, "pan-x", pan);
  driver_click(self->coronal, 175, 140, 1);
  fixture_settle(self);
  assert_number(self->axial, "pan-x", 30);

  vlx_slice_view_reset_view(VLX_SLICE_VIEW(self->axial));
  assert_number(self->axial, "zoom", 1);
  assert_number(self->axial, "pan-x", 0);
}

static void
test_window(Fixture *self)
{
  g_autoptr(VlxBuffer) faint = vlx_buffer_copy(vlx_volume_get_buffer(self->volume));
  g_autoptr(VlxVolume) map = vlx_volume_new(faint);
  double window, level;

  driver_drag(self->axial, 120, 60, 60, 60, 3);
  g_assert_cmpfloat(get_number(self->volume, "window"), <, 220);
  assert_number(self->volume, "level", 127.5);
  driver_drag(self->axial, 60, 120, 60, 60, 3);
  g_assert_cmpfloat(get_number(self->volume, "level"), <, 100);

  /* An automatic window, far narrower than 1, is where the drag starts from. */
  g_object_set(faint, "value-scale", 1e-5, NULL);
  vlx_scene_add_volume(self->scene, map);
  g_object_set(self->axial, "volume", map, NULL);
  vlx_volume_get_display_window(map, &window, &level, NULL);
  driver_drag(self->axial, 60, 60, 110, 60, 3);
  g_assert_cmpfloat(window, <, 0.01);
  g_assert_cmpfloat_with_epsilon(get_number(map, "window") / window, 1.25, 0.1);
  g_assert_cmpfloat(get_number(map, "level"), ==, level);
}

/* The handle on the crosshair's right arm goes down by 45°. */
static void
test_turn(Fixture *self)
{
  VlxCursor *cursor = vlx_scene_get_cursor(self->scene);
  const double *axes = vlx_cursor_get_axes(cursor);
  guint32 before = fixture_pixel(self, self->axial, 70, 110);

  driver_drag(self->axial, 172, 100, 150, 150, 1);
  g_assert_cmpfloat_with_epsilon(axes[0], G_SQRT2 / 2, 1e-6);
  g_assert_cmpfloat_with_epsilon(axes[1], G_SQRT2 / 2, 1e-6);
  g_assert_cmphex(fixture_pixel(self, self->axial, 70, 110), ==, before);
  g_assert_cmpuint(fixture_count_ink(self, self->axial, 125, 125, 10, 10), >=, 10);
  driver_click(self->coronal, 125, 100, 1);
  assert_cursor(self, -5 * G_SQRT2, -5 * G_SQRT2, 0);

  vlx_cursor_reset(cursor);
  fixture_settle(self);
  assert_number(self->axial, "roll", 0);
}

static void
test_keys(Fixture *self)
{
  const double *axes = vlx_cursor_get_axes(vlx_scene_get_cursor(self->scene));

  gtk_widget_grab_focus(self->coronal);
  driver_key("<Shift>Tab");
  g_assert_true(gtk_widget_is_focus(self->axial));
  driver_key("Up");
  driver_key("Right");
  assert_cursor(self, 0, 0, 6);
  driver_key("Page_Down");
  driver_key("Left");
  assert_cursor(self, 0, 0, -38);
  driver_key("<Control>Left");
  driver_key("<Control>Up");
  assert_cursor(self, 1.2, 1.2, -38);
  driver_key("Return");
  g_assert_cmpfloat(self->picked->value, ==, 100 + 1 - 76);

  driver_key("plus");
  driver_key("<Shift>Down");
  g_assert_cmpfloat(get_number(self->axial, "zoom"), >, 1);
  g_assert_cmpfloat(get_number(self->axial, "pan-y"), >, 5);
  driver_key("Home");
  assert_number(self->axial, "zoom", 1);
  driver_key("<Control><Shift>Right");
  g_assert_cmpfloat(get_number(self->volume, "window"), >, 260);
  driver_key("bracketright");
  g_assert_cmpfloat(axes[1], >, 0.01);
  driver_key("<Control>Home");
  g_assert_cmpfloat(axes[1], ==, 0);
  driver_key("Tab");
  g_assert_true(gtk_widget_is_focus(self->coronal));
}

static gboolean
on_press(Fixture *self, GdkEventButton *event)
{
  if (event->type == GDK_2BUTTON_PRESS)
    gtk_widget_hide(self->coronal);
  return event->type == GDK_2BUTTON_PRESS;
}

static void
test_double_click(Fixture *self)
{
  g_signal_connect_swapped(self->axial, "button-press-event", G_CALLBACK(on_press), self);
  driver_double_click(self->axial, 125, 75);
  driver_wait_until(gtk_widget_get_allocated_width(self->axial) == 2 * SIDE);
  driver_move(self->axial, 30, 30);
  assert_cursor(self, -10, 10, 0);
}

static void
test_mouse_off(Fixture *self)
{
  g_object_set(self->axial, "enable-mouse", FALSE, NULL);
  driver_drag(self->axial, 60, 60, 90, 70, 3);
  driver_drag(self->axial, 60, 60, 90, 70, 1);
  turn_wheel(4, 1);
  driver_key("Up");
  g_assert_null(self->picked);
  driver_click(self->axial, 40, 75, 1);
  g_assert_cmpint(self->picked->label_id, ==, 7);
  assert_cursor(self, 0, 0, 0);
  assert_number(self->volume, "window", 255);
}

static void
test_measuring(Fixture *self)
{
  g_object_set(self->coronal, "tool", VLX_TOOL_DISTANCE, NULL);
  driver_drag(self->coronal, 70, 130, 145, 30, 1);

  g_autoptr(GList) made = vlx_scene_list_measurements(self->scene);
  g_assert_cmpuint(g_list_length(made), ==, 1);
  g_assert_cmpfloat_with_epsilon(vlx_measurement_get_value(made->data), 50, 1e-6);
  g_assert_cmpuint(fixture_count_ink(self, self->coronal, 72, 115, 10, 10), >, 5);
  assert_cursor(self, 0, 0, 0);

  g_object_set(self->coronal, "tool", VLX_TOOL_NONE, NULL);
  driver_drag(self->coronal, 145, 30, 145, 130, 1);
  g_assert_cmpfloat_with_epsilon(vlx_measurement_get_value(made->data), 30, 1e-6);
  driver_key("<Control>z");
  g_assert_cmpfloat_with_epsilon(vlx_measurement_get_value(made->data), 50, 1e-6);
}

void
add_input_tests(void)
{
  fixture_add("/slice-input/click", test_click);
  fixture_add("/slice-input/wheel", test_wheel);
  fixture_add("/slice-input/pan-and-zoom", test_pan_and_zoom);
  fixture_add("/slice-input/window", test_window);
  fixture_add("/slice-input/turn", test_turn);
  fixture_add("/slice-input/keys", test_keys);
  fixture_add("/slice-input/double-click", test_double_click);
  fixture_add("/slice-input/mouse-off", test_mouse_off);
  fixture_add("/slice-input/measuring", test_measuring);
}

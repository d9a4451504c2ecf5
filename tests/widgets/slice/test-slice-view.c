/* What the slice view shows and tells, and how it lives. */
#include "fixture.h"

#include "common.h"

static void
assert_readout(Fixture *self, const char *wanted)
{
  g_autofree char *text = NULL;

  fixture_settle(self);
  g_object_get(self->axial, "readout", &text, NULL);
  g_assert_cmpstr(text, ==, wanted);
}

static void
test_readout(Fixture *self)
{
  g_autoptr(VlxBuffer) small = vlx_buffer_copy(vlx_volume_get_buffer(self->volume));
  g_autoptr(VlxVolume) map = g_object_new(VLX_TYPE_VOLUME, "buffer", small, "name", "PET", NULL);

  vlx_cursor_set_position(vlx_scene_get_cursor(self->scene), -3, 1, 2);
  assert_readout(self, "Value: 101\nx −3.0  y 1.0  z 2.0 mm");
  driver_move(self->axial, 37, 125);
  assert_readout(self, "Liver (7)\nValue: 129\nx 25.2  y −10.0  z 2.0 mm");

  g_object_set(small, "value-scale", -0.001, NULL);
  vlx_scene_add_volume(self->scene, map);
  driver_move(self->coronal, 37, 125);
  assert_readout(self, "Volume 1: 101\nPET: −0.101\nx −3.0  y 1.0  z 2.0 mm");
}

static void
test_annotations(Fixture *self)
{
  g_object_set(self->axial, "show-cursor", FALSE, "show-scale-bar", FALSE, "label-style",
               VLX_LABEL_STYLE_NONE, NULL);
  g_assert_cmpuint(fixture_count_ink(self, self->axial, 170, 85, 30, 30), >, 5);
  g_object_set(self->axial, "show-orientation", FALSE, NULL);
  g_assert_cmpuint(fixture_count_ink(self, self->axial, 0, 0, 50, 40), >, 20);
  g_assert_cmpuint(fixture_count_ink(self, self->axial, 150, 0, 50, 120), ==, 0);

  /* The notes change sides, and the patient does not. */
  guint32 gray = fixture_pixel(self, self->axial, 40, 90);
  gtk_widget_set_direction(self->axial, GTK_TEXT_DIR_RTL);
  g_assert_cmpuint(fixture_count_ink(self, self->axial, 0, 0, 50, 40), ==, 0);
  g_assert_cmpuint(fixture_count_ink(self, self->axial, 150, 0, 50, 40), >, 20);
  g_assert_cmphex(fixture_pixel(self, self->axial, 40, 90), ==, gray);

  g_object_set(self->axial, "show-readout", FALSE, NULL);
  gtk_window_set_focus(GTK_WINDOW(self->window), NULL);
  g_assert_cmpuint(fixture_count_ink(self, self->axial, 0, 0, SIDE, SIDE), ==, 0);
}

/* With nothing over it, a capture is what the screen shows, pixel for pixel. */
static void
test_capture(Fixture *self)
{
  VlxSliceView *view = VLX_SLICE_VIEW(self->coronal);
  int side = SIDE * gtk_widget_get_scale_factor(self->coronal);
  g_autoptr(GAsyncResult) result = NULL;

  g_object_set(view, "show-cursor", FALSE, "show-scale-bar", FALSE, "show-orientation", FALSE,
               "show-readout", FALSE, "thickness", 9.0, NULL);
  fixture_settle(self);

  g_autoptr(GdkPixbuf) screen = driver_capture(self->coronal);
  g_autoptr(VlxBuffer) picture = vlx_slice_view_capture_at_size(view, 0, 0, NULL, NULL);
  g_assert_cmpuint(vlx_buffer_get_size_x(picture), ==, side);
  for (int y = 0; y < side; y++)
    for (int x = 0; x < side; x++)
      g_assert_cmpint(driver_pixel(screen, x, y) >> 16, ==,
                      vlx_buffer_get_value(picture, x, y, 0, 0));

  g_object_set(view, "show-cursor", TRUE, NULL);
  vlx_slice_view_capture_at_size_async(view, 0, 600, NULL, keep_result, &result);
  driver_wait_until(result != NULL);
  g_autoptr(VlxBuffer) large = vlx_slice_view_capture_at_size_finish(view, result, NULL);
  g_assert_cmpuint(vlx_buffer_get_size_x(large), ==, 600);
  g_assert_cmpfloat(vlx_buffer_get_value(large, 400, 300, 0, 0), >,
                    vlx_buffer_get_value(large, 400, 300, 0, 1) + 50);
}

/* What is on the screen now, with no new paint forced. */
static GdkPixbuf *
glance(Fixture *self)
{
  guint painted = 0;
  GdkFrameClock *clock = gtk_widget_get_frame_clock(self->window);

  fixture_settle(self);
  count_signal(clock, "after-paint", &painted);
  gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
  driver_wait_until(painted > 0);
  g_signal_handlers_disconnect_by_data(clock, &painted);
  return gdk_pixbuf_get_from_window(gtk_widget_get_window(self->window), 0, 0, 2 * SIDE, SIDE);
}

/* Only what has changed is painted again, and that leaves nothing behind. */
static void
test_repainting(Fixture *self)
{
  VlxCursor *cursor = vlx_scene_get_cursor(self->scene);
  g_autoptr(VlxMeasurement) ruler = vlx_measurement_new_distance(9, 9, 0, -20, -3, 0);

  for (int step = 0; step < 12; step++) {
    if (step % 3 == 0)
      driver_move(step % 2 == 0 ? self->axial : self->coronal, 20 + 15 * step, 60);
    else if (step == 4)
      vlx_scene_add_measurement(self->scene, ruler);
    else if (step == 8)
      driver_drag(self->axial, 60, 60, 70, 80, 3);
    else
      vlx_cursor_set_position(cursor, 33 - 5.3 * step, 2.1 * step, 0);
    if (step == 9) {
      gtk_widget_grab_focus(self->axial);
      driver_key("bracketright");
    }

    g_autoptr(GdkPixbuf) partly = glance(self);
    gtk_widget_reset_style(self->window);
    gtk_widget_queue_draw(self->window);
    g_autoptr(GdkPixbuf) wholly = glance(self);
    for (int y = 0; y < gdk_pixbuf_get_height(wholly); y++)
      for (int x = 0; x < gdk_pixbuf_get_width(wholly); x++)
        g_assert_cmpint(
            abs((int)(driver_pixel(partly, x, y) >> 16) - (int)(driver_pixel(wholly, x, y) >> 16)),
            <, 40);
  }
}

static void
test_builder(Fixture *self)
{
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_string(
      "<interface>"
      "<object class='VlxSliceView' id='view'>"
      "<property name='plane'>sagittal</property><property name='scene'>scene</property>"
      "<property name='cursor'>cursor</property><property name='title'>Side</property></object>"
      "<object class='VlxScene' id='scene'/><object class='VlxCursor' id='cursor'/>"
      "</interface>",
      -1);
  VlxSliceView *view = VLX_SLICE_VIEW(gtk_builder_get_object(builder, "view"));
  g_autoptr(GtkWidget) plain = g_object_ref_sink(vlx_slice_view_new());
  guint count, notified = 0;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(plain), &count);

  g_assert_true(vlx_slice_view_get_scene(view) ==
                (gpointer)gtk_builder_get_object(builder, "scene"));
  vlx_scene_add_volume(vlx_slice_view_get_scene(view), self->volume);
  vlx_slice_view_step(view, 2);
  assert_number(gtk_builder_get_object(builder, "cursor"), "position-x", 3);
  assert_cursor(self, 0, 0, 0);

  count_signal(view, "notify::zoom", &notified);
  g_object_set(view, "zoom", 2.0, NULL);
  g_object_set(view, "zoom", 2.0, NULL);
  g_assert_cmpuint(notified, ==, 1);

  /* Glade leaves out of a file what has its declared default. */
  for (guint i = 0; i < count; i++)
    if (pspecs[i]->owner_type == VLX_TYPE_SLICE_VIEW && !G_IS_PARAM_SPEC_OBJECT(pspecs[i])) {
      g_auto(GValue) value = G_VALUE_INIT;
      g_object_get_property(G_OBJECT(plain), pspecs[i]->name, &value);
      g_assert_true(g_param_value_defaults(pspecs[i], &value));
    }
}

static void
test_straightened(Fixture *self)
{
  g_autoptr(VlxMeasurement) curve = vlx_measurement_new(VLX_MEASUREMENT_KIND_CURVE);

  g_object_set(self->coronal, "plane", VLX_SLICE_PLANE_STRAIGHTENED, "view-height", 80.0, NULL);
  driver_click(self->coronal, 30, 30, 1);
  g_assert_cmphex(fixture_pixel(self, self->coronal, 130, 60), ==, 0);
  g_assert_null(self->picked);

  vlx_measurement_add_point(curve, 0, 30, 10);
  vlx_measurement_add_point(curve, 0, -30, 10);
  g_object_set(self->coronal, "curve", curve, NULL);
  driver_click(self->coronal, 125, 50, 1);
  assert_cursor(self, -10, 20, 10);
  g_assert_cmphex(fixture_pixel(self, self->coronal, 137, 80), ==, 0x696969);
  driver_key("Up");
  assert_number(self->coronal, "curve-angle", 5);
}

/* Labels with more different values than there may be cannot be drawn. */
static void
test_error(Fixture *self)
{
  const gsize side = 1025;
  guint32 *ids = g_new(guint32, side * side), before = fixture_pixel(self, self->axial, 137, 80);
  g_autoptr(GBytes) bytes = g_bytes_new_take(ids, side * side * sizeof *ids);
  g_autofree char *message = NULL, *later = NULL;
  guint errors = 0;

  for (gsize i = 0; i < side * side; i++)
    ids[i] = i;
  g_autoptr(VlxBuffer) labels =
      vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT32, side, side, 1, 1, NULL);
  count_signal(self->axial, "error", &errors);
  gtk_widget_unmap(self->coronal);
  vlx_volume_set_labels(self->volume, labels);
  g_assert_cmphex(fixture_pixel(self, self->axial, 180, 20), !=, 0);
  g_object_get(self->axial, "error-message", &message, NULL);
  g_assert_nonnull(strstr(message, "label"));
  g_assert_cmpuint(errors, ==, 1);

  vlx_volume_set_labels(self->volume, NULL);
  g_assert_cmphex(fixture_pixel(self, self->axial, 137, 80), ==, before);
  g_object_get(self->axial, "error-message", &later, NULL);
  g_assert_null(later);
}

/* A slice is under way each time. */
static void
test_lives(Fixture *self)
{
  GtkWidget *box = gtk_widget_get_parent(self->axial);

  vlx_slice_view_step(VLX_SLICE_VIEW(self->axial), 1);
  g_main_context_iteration(NULL, FALSE);
  gtk_container_remove(GTK_CONTAINER(box), self->axial);
  g_assert_false(vlx_slice_view_get_busy(VLX_SLICE_VIEW(self->axial)));
  gtk_container_add(GTK_CONTAINER(box), self->axial);
  g_assert_cmphex(fixture_pixel(self, self->axial, 137, 80), ==, 0x595959);

  vlx_scene_remove_volume(self->scene, self->volume);
  driver_click(self->axial, 30, 30, 1);
  g_assert_cmphex(fixture_pixel(self, self->axial, 137, 60), ==, 0);
  assert_readout(self, "");
  vlx_scene_add_volume(self->scene, self->volume);

  g_signal_connect(self->axial, "rendered", G_CALLBACK(gtk_widget_destroy), NULL);
  driver_wait_until(gtk_widget_get_parent(self->axial) == NULL);
  vlx_slice_view_step(VLX_SLICE_VIEW(self->axial), 1);
  vlx_slice_view_step(VLX_SLICE_VIEW(self->coronal), 1);
  g_main_context_iteration(NULL, FALSE);
}

int
main(int argc, char **argv)
{
  driver_init(&argc, &argv);
  vlx_gtk_init();
  fixture_add("/slice-view/readout", test_readout);
  fixture_add("/slice-view/annotations", test_annotations);
  fixture_add("/slice-view/capture", test_capture);
  fixture_add("/slice-view/repainting", test_repainting);
  fixture_add("/slice-view/builder", test_builder);
  fixture_add("/slice-view/straightened", test_straightened);
  fixture_add("/slice-view/error", test_error);
  fixture_add("/slice-view/lives", test_lives);
  add_input_tests();
  return g_test_run();
}

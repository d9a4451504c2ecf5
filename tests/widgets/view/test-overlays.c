/* What is drawn over the picture, and under it. */
#include "fixture.h"

#define GREEN 0x00ff00
#define BANNER 0x9d1b27
#define R_BALL 0xdc6060

static guint
count_drawn(Fixture *f, int x, int y, int width, int height)
{
  return width * height - fixture_count(f, BLACK, x, y, width, height);
}

static void
test_text(Fixture *f)
{
  const GdkRGBA green = {0, 1, 0, 1};

  g_object_set(f->view, "mode", VLX_MODE_IDLE, NULL);
  g_assert_cmpuint(count_drawn(f, 0, 0, SIDE, SIDE), ==, 0);
  vlx_volume_view_print_text(f->view, 0, "██", 10, 10, &green);
  vlx_volume_view_print_text(f->view, 4000000000, "██", -10, -10, NULL);
  g_assert_cmpuint(fixture_count(f, GREEN, 10, 10, 40, 30), >, 100);
  g_assert_cmpuint(fixture_count(f, 0xffffff, 150, 160, 40, 30), >, 100);
  g_assert_cmpuint(count_drawn(f, 0, 0, 9, SIDE), ==, 0);

  g_autoptr(VlxBuffer) picture = vlx_volume_view_capture(f->view, NULL);
  g_assert_cmphex(fixture_buffer_pixel(picture, 15, 19), ==, GREEN);

  /* As markup this would be nothing at all. */
  vlx_volume_view_print_text(f->view, 0, "<b></b>", 10, 100, &green);
  vlx_volume_view_print_text(f->view, 4000000000, NULL, 0, 0, NULL);
  g_assert_cmpuint(count_drawn(f, 10, 100, 100, 30), >, 30);
  g_assert_cmpuint(count_drawn(f, 0, 0, SIDE, 90) + count_drawn(f, 0, 140, SIDE, 60), ==, 0);
  vlx_volume_view_print_text(f->view, 1, "\xff\xfe & שלום", 10, 10, NULL);
  g_assert_cmpuint(count_drawn(f, 0, 0, SIDE, 90), >, 30);
}

static void
test_frame_rate(Fixture *f)
{
  g_assert_cmpuint(count_drawn(f, 100, 0, 100, 40), ==, 0);
  g_object_set(f->view, "show-fps", TRUE, NULL);
  driver_drag(f->widget, 100, 100, 110, 100, 1);
  g_assert_cmpuint(count_drawn(f, 100, 0, 100, 40), >, 30);
}

static void
test_orientation(Fixture *f)
{
  g_object_set(f->view, "show-orientation", TRUE, NULL);
  /* The marker is centred on (43, 157), and R is red. */
  g_assert_cmpuint(fixture_count(f, R_BALL, 0, 140, 30, 40), >, 50);
  vlx_volume_view_look_from(f->view, VLX_SIDE_POSTERIOR);

  gtk_widget_set_direction(f->widget, GTK_TEXT_DIR_RTL);
  g_assert_cmpuint(count_drawn(f, 0, 140, 100, 60), ==, 0);
  g_assert_cmpuint(fixture_count(f, R_BALL, 170, 140, 30, 40), >, 50);
  g_object_set(vlx_volume_view_get_primary(f->view), "oriented", FALSE, NULL);
  g_assert_cmpuint(count_drawn(f, 0, 140, SIDE, 60), ==, 0);
}

/* Where the balls of R and L lie in a capture: told apart by the ink of their letters. */
static void
test_orientation_letters(Fixture *f)
{
  g_object_set(f->view, "show-orientation", TRUE, NULL);
  guint front[2] = {fixture_count(f, R_BALL, 8, 147, 20, 20),
                    fixture_count(f, R_BALL, 58, 147, 20, 20)};
  vlx_volume_view_look_from(f->view, VLX_SIDE_POSTERIOR);
  guint back[2] = {fixture_count(f, R_BALL, 8, 147, 20, 20),
                   fixture_count(f, R_BALL, 58, 147, 20, 20)};

  /* An R covers more of its ball than an L does. */
  g_assert_cmpuint(front[0], <, front[1]);
  g_assert_cmpuint(back[0], >, back[1]);
}

/* At 2 pixels a mm, and with room for 60 pixels, the bar is 20 mm long. */
static void
test_scale_bar(Fixture *f)
{
  g_assert_cmpuint(count_drawn(f, 140, 160, 60, 40), ==, 0);
  guint frames = f->frames;
  g_object_set(f->view, "show-scale-bar", TRUE, "title", "Cube", NULL);
  g_assert_cmpuint(fixture_count(f, 0xffffff, 0, 186, SIDE, 1), ==, 40);
  g_assert_cmpuint(count_drawn(f, 60, 0, 80, 40), >, 50);
  g_assert_cmpuint(f->frames, ==, frames);

  g_autoptr(VlxBuffer) picture = vlx_volume_view_capture_at_size(f->view, 3 * SIDE, 0, NULL, NULL);
  guint length = 0;
  for (int x = 0; x < 3 * SIDE; x++)
    length += fixture_buffer_pixel(picture, x, 3 * 186 + 1) == 0xffffff;
  g_assert_cmpuint(length, ==, 120);
}

/* The row is seen from 50 to 151, and is red up to 150. */
static void
test_color_bar(Fixture *f)
{
  g_object_set(f->view, "refine", TRUE, NULL);
  assert_pixel(f, 182, 110, BLACK);
  g_object_set(f->view, "show-color-bar", TRUE, NULL);
  assert_pixel(f, 182, 110, RED);

  g_autoptr(VlxBuffer) picture = vlx_volume_view_capture(f->view, NULL);
  g_assert_cmphex(fixture_buffer_pixel(picture, 182, 110), ==, RED);
  g_object_set(f->view, "show-color-bar", FALSE, NULL);
  assert_pixel(f, 182, 110, BLACK);
}

static void
test_on_top_casts_no_rays(Fixture *f)
{
  VlxScene *scene = vlx_volume_view_get_scene(f->view);
  g_autoptr(VlxMeasurement) ruler = vlx_measurement_new_distance(-40, -20, -30, 40, -20, -30);

  g_object_set(f->view, "refine", TRUE, NULL);
  g_object_set(vlx_volume_view_get_scene(f->view), "show-cursor", TRUE, NULL);
  g_assert_cmpuint(count_drawn(f, 58, 40, 4, 10), ==, 0);
  guint frames = f->frames;

  vlx_cursor_set_position(vlx_scene_get_cursor(scene), 20, 0, 0);
  g_assert_false(vlx_volume_view_get_busy(f->view));
  g_assert_cmpuint(count_drawn(f, 58, 40, 4, 10), ==, 20);
  g_object_set(ruler, "on-top", TRUE, "color", &(VlxColor){0, 1, 0, 1}, "scene", scene, NULL);
  assert_pixel(f, 100, 160, GREEN);
  vlx_measurement_set_point(ruler, 0, 40, -20, 30);
  assert_pixel(f, 100, 160, BLACK);
  assert_pixel(f, 20, 80, GREEN);
  g_assert_cmpuint(f->frames, ==, frames);

  g_object_set(vlx_volume_view_get_scene(f->view), "cursor-on-top", FALSE, NULL);
  g_assert_cmpuint(count_drawn(f, 58, 40, 4, 10), >=, 20);
  vlx_cursor_set_position(vlx_scene_get_cursor(scene), -20, 0, 0);
  g_assert_true(vlx_volume_view_get_busy(f->view));
  g_assert_cmpuint(count_drawn(f, 138, 40, 4, 10), >=, 20);
}

static void
test_failed_frame(Fixture *f)
{
  g_autoptr(GError) reason = NULL;
  g_autofree char *message = NULL;

  assert_pixel(f, 80, 120, RED);
  g_assert_true(vlx_volume_view_can_render(f->view, VLX_MODE_SPECULAR, NULL));
  g_assert_false(vlx_volume_view_can_render(f->view, VLX_MODE_DIRECT, &reason));
  g_object_set(f->view, "mode", VLX_MODE_DIRECT, NULL);
  assert_pixel(f, 80, 125, RED);
  g_assert_cmpuint(fixture_count(f, BANNER, 0, 0, SIDE, 60), >, 1000);
  driver_drag(f->widget, 100, 100, 110, 100, 1);
  g_object_set(f->view, "show-errors", FALSE, NULL);
  g_assert_cmpuint(fixture_count(f, BANNER, 0, 0, SIDE, 60), ==, 0);
  g_object_get(f->view, "error-message", &message, NULL);
  g_assert_cmpstr(message, ==, reason->message);
  g_assert_cmpuint(f->errors->len, ==, 1);

  g_object_set(f->view, "show-errors", TRUE, "mode", VLX_MODE_CLASSIFIED, NULL);
  g_assert_cmpuint(fixture_count(f, BANNER, 0, 0, SIDE, 60), ==, 0);
}

static void
test_reader_error(Fixture *f)
{
  g_autoptr(GObject) reader =
      g_object_new(VLX_TYPE_VOLUME_READER, "buffer", vlx_volume_view_get_primary(f->view), "path",
                   "no such <file>.nii", NULL);

  g_signal_connect_swapped(reader, "error", G_CALLBACK(vlx_volume_view_report_error), f->view);
  driver_wait_until(f->errors->len == 1);
  g_assert_error((GError *)f->errors->pdata[0], G_IO_ERROR, G_IO_ERROR_NOT_FOUND);
  driver_drag(f->widget, 100, 100, 110, 100, 1);
  assert_pixel(f, 85, 125, RED);
  g_assert_cmpuint(fixture_count(f, BANNER, 0, 0, SIDE, 60), >, 1000);
  driver_key("Escape");
  g_assert_cmpuint(fixture_count(f, BANNER, 0, 0, SIDE, 60), ==, 0);
}

static void
test_placeholder(Fixture *f)
{
  vlx_volume_view_set_primary(f->view, NULL);
  g_assert_cmpuint(count_drawn(f, 40, 30, 120, 140), >, 300);
  g_assert_cmpuint(fixture_count(f, RED, 0, 0, SIDE, SIDE), ==, 0);
  g_assert_cmpuint(f->errors->len, ==, 0);
}

static void
test_transparent_background(Fixture *f)
{
  g_autoptr(GtkCssProvider) css = gtk_css_provider_new();

  gtk_css_provider_load_from_data(css, "volumeview { background: #00ff00; }", -1, NULL);
  gtk_style_context_add_provider(gtk_widget_get_style_context(f->widget), GTK_STYLE_PROVIDER(css),
                                 GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
  g_object_set(f->view, "background-color", &(GdkRGBA){1, 0, 0.5, 0.5}, NULL);
  assert_pixel(f, 20, 20, 0x808040);
  assert_pixel(f, 120, 100, BLUE);
}

int
main(int argc, char **argv)
{
  driver_init(&argc, &argv);
  fixture_add("/view/overlays/text", test_text);
  fixture_add("/view/overlays/frame-rate", test_frame_rate);
  fixture_add("/view/overlays/orientation", test_orientation);
  fixture_add("/view/overlays/orientation-letters", test_orientation_letters);
  fixture_add("/view/overlays/scale-bar", test_scale_bar);
  fixture_add("/view/overlays/color-bar", test_color_bar);
  fixture_add("/view/overlays/on-top-casts-no-rays", test_on_top_casts_no_rays);
  fixture_add("/view/overlays/failed-frame", test_failed_frame);
  fixture_add("/view/overlays/reader-error", test_reader_error);
  fixture_add("/view/overlays/placeholder", test_placeholder);
  fixture_add("/view/overlays/transparent-background", test_transparent_background);
  return g_test_run();
}

/* The view's calls: edits, clips, turns and captures. */
#include "fixture.h"

#include <glib/gstdio.h>

static void
test_edit_volumes(Fixture *f)
{
  g_autoptr(VlxBuffer) patch = fixture_make_filled(4, 4, 4, 1, (guint8[]){200});
  g_autoptr(VlxBuffer) labels = fixture_make_cube();
  g_autoptr(GError) error = NULL;

  g_assert_false(vlx_volume_view_edit_secondary(f->view, patch, 0, 0, 0, &error));
  g_assert_error(error, VLX_ERROR, VLX_ERROR_INVALID);
  g_assert_false(vlx_volume_view_edit_primary(f->view, patch, 30, 0, 0, NULL));
  g_assert_cmpuint(f->errors->len, ==, 2);
  vlx_volume_view_report_error(f->view, NULL);

  g_assert_true(vlx_volume_view_edit_primary(f->view, patch, 20, 20, 20, NULL));
  assert_pixel(f, 76, 76, BLUE);
  assert_pixel(f, 76, 90, RED);

  vlx_volume_view_set_secondary(f->view, labels);
  vlx_transfer_function_set_color(vlx_volume_view_get_transfer_function(f->view), 200,
                                  &(VlxColor){0, 1, 0, 1});
  g_assert_true(vlx_volume_view_edit_secondary(f->view, patch, 20, 20, 8, NULL));
  assert_pixel(f, 76, 124, 0x00ff00);
  assert_pixel(f, 76, 100, RED);
}

static void
test_edit_gradients(Fixture *f)
{
  g_autoptr(VlxBuffer) sideways = fixture_make_filled(8, 12, 8, 3, (guint8[]){50, 0, 0});

  /* Faces edge-on to the headlight get the ambient light alone. */
  g_object_set(f->view, "mode", VLX_MODE_DIFFUSE, NULL);
  assert_pixel(f, 84, 84, RED);
  g_assert_true(vlx_volume_view_edit_gradients(f->view, sideways, 16, 16, 16, NULL));
  assert_pixel(f, 84, 84, 0x330000);
  vlx_volume_view_set_light_direction(f->view, 1, 0, 0);
  assert_pixel(f, 116, 116, 0x000033);
}

static void
test_tables(Fixture *f)
{
  g_autoptr(VlxBuffer) green = fixture_make_filled(256, 1, 1, 4, (guint8[]){0, 255, 0, 255});
  g_autoptr(VlxBuffer) clear = fixture_make_filled(64, 1, 1, 4, (guint8[]){0, 0, 0, 0});
  g_autoptr(VlxBuffer) no_table = fixture_make_cube();

  g_assert_true(vlx_volume_view_load_transfer_function(f->view, green, NULL));
  assert_pixel(f, 45, 100, 0x00ff00);
  g_assert_true(vlx_volume_view_edit_transfer_function(f->view, clear, 0, 0, NULL));
  g_assert_false(vlx_volume_view_load_transfer_function(f->view, no_table, NULL));
  vlx_volume_view_report_error(f->view, NULL);
  assert_pixel(f, 45, 100, BLACK);
  assert_pixel(f, 80, 100, 0x00ff00);
}

static void
test_clips_and_turns(Fixture *f)
{
  g_autoptr(VlxClip) lower_half = vlx_clip_new_plane(0, 0, -1, 0);

  vlx_volume_view_add_clip(f->view, lower_half);
  assert_pixel(f, 80, 90, BLACK);
  assert_pixel(f, 80, 110, RED);
  vlx_volume_view_remove_clip(f->view, lower_half);
  assert_pixel(f, 80, 90, RED);

  /* Anticlockwise as seen from the front: the picture's left goes down. */
  vlx_volume_view_rotate(f->view, 90, 0, 1, 0);
  assert_pixel(f, 120, 120, RED);
  assert_pixel(f, 80, 80, BLUE);
  vlx_volume_view_look_from(f->view, VLX_SIDE_LEFT);
  assert_pixel(f, 80, 120, BLUE);
}

static void
test_capture_is_the_screen(Fixture *f)
{
  int side = SIDE * gtk_widget_get_scale_factor(f->widget);

  /* Before the view has had a chance to render it. */
  g_object_set(f->view, "refine", TRUE, "roll", 20.0, NULL);
  g_autoptr(VlxBuffer) picture = vlx_volume_view_capture(f->view, NULL);
  g_autoptr(GdkPixbuf) screen = fixture_screen(f);

  g_assert_true(vlx_buffer_get_size_x(picture) == (guint)side &&
                vlx_buffer_get_size_y(picture) == (guint)side &&
                vlx_buffer_get_components(picture) == 4);
  for (int y = 0; y < side; y++)
    for (int x = 0; x < side; x++)
      g_assert_cmphex(fixture_buffer_pixel(picture, x, y), ==, driver_pixel(screen, x, y));
}

static void
test_capture_to_files(Fixture *f)
{
  const char *formats[][2] = {{"a.png", "png"}, {"b.jpg", "jpeg"}, {"c.bmp", "bmp"}};
  g_autofree char *folder = g_dir_make_tmp(NULL, NULL);

  for (gsize i = 0; i < G_N_ELEMENTS(formats); i++) {
    g_autofree char *path = g_build_filename(folder, formats[i][0], NULL);
    g_assert_true(vlx_volume_view_capture_to_file(f->view, path, 501, 300, NULL));
    g_assert_false(vlx_volume_view_capture_to_file(f->view, path, 20000, 0, NULL));

    g_autofree char *format =
        gdk_pixbuf_format_get_name(gdk_pixbuf_get_file_info(path, NULL, NULL));
    g_autoptr(GdkPixbuf) picture = gdk_pixbuf_new_from_file(path, NULL);
    g_assert_cmpstr(format, ==, formats[i][1]);
    g_assert_true(gdk_pixbuf_get_width(picture) == 501 && gdk_pixbuf_get_height(picture) == 300);
    g_assert_true(fixture_is_near(driver_pixel(picture, 215, 150), RED));
    g_assert_true(fixture_is_near(driver_pixel(picture, 190, 150), BLACK));
    g_unlink(path);
  }
  g_assert_cmpint(g_rmdir(folder), ==, 0);
  g_autofree char *nowhere = g_build_filename(folder, "a.png", NULL);
  g_assert_false(vlx_volume_view_capture_to_file(f->view, nowhere, 0, 0, NULL));
  g_assert_cmpuint(f->errors->len, ==, 4);
}

static void
test_capture_to_clipboard(Fixture *f)
{
  int scale = gtk_widget_get_scale_factor(f->widget);

  g_assert_true(vlx_volume_view_capture_to_clipboard(f->view, NULL));
  g_autoptr(GdkPixbuf) pasted =
      gtk_clipboard_wait_for_image(gtk_clipboard_get(GDK_SELECTION_CLIPBOARD));
  g_assert_cmpint(gdk_pixbuf_get_width(pasted), ==, (gint64)SIDE * scale);
  g_assert_true(fixture_is_near(driver_pixel(pasted, 120 * scale, 100 * scale), BLUE));
}

static void
test_capture_unshown(Fixture *f)
{
  g_autoptr(VlxVolumeView) other = g_object_ref_sink(
      g_object_new(VLX_TYPE_VOLUME_VIEW, "scene", vlx_volume_view_get_scene(f->view),
                   "width-request", 60, "height-request", 40, NULL));
  g_autoptr(VlxBuffer) picture = vlx_volume_view_capture(other, NULL);
  int scale = gtk_widget_get_scale_factor(GTK_WIDGET(other));
  VlxBackend active;

  g_object_get(other, "active-backend", &active, NULL);
  g_assert_cmpint(active, !=, VLX_BACKEND_AUTO);

  g_assert_cmpint(vlx_buffer_get_size_x(picture), ==, (gint64)60 * scale);
  g_assert_true(fixture_is_near(fixture_buffer_pixel(picture, 27 * scale, 20 * scale), RED));
}

int
main(int argc, char **argv)
{
  driver_init(&argc, &argv);
  fixture_add("/view/operations/edit-volumes", test_edit_volumes);
  fixture_add("/view/operations/edit-gradients", test_edit_gradients);
  fixture_add("/view/operations/tables", test_tables);
  fixture_add("/view/operations/clips-and-turns", test_clips_and_turns);
  fixture_add("/view/operations/capture-is-the-screen", test_capture_is_the_screen);
  fixture_add("/view/operations/capture-to-files", test_capture_to_files);
  fixture_add("/view/operations/capture-to-clipboard", test_capture_to_clipboard);
  fixture_add("/view/operations/capture-unshown", test_capture_unshown);
  return g_test_run();
}

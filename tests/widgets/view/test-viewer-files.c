/* The viewer: opening and saving. */
#include "viewer-fixture.h"

static char *
error_of(Viewer *v)
{
  char *message;

  viewer_settle(v);
  g_object_get(v->view, "error-message", &message, NULL);
  return message;
}

static void
test_open_labels(Viewer *v)
{
  VlxTransferFunction *look = vlx_volume_view_get_transfer_function(v->view);

  driver_key("<Control>l");
  viewer_choose(v, "halves.nii");
  viewer_settle(v);
  g_assert_cmpstr(vlx_transfer_function_get_name(look, 2), ==, "Port");
  viewer_open_with(v, "load-look", "colors.ctbl");
  assert_seen(v, 8, 0, RED);

  viewer_open_with(v, "open", "cube.nii");
  g_assert_true(vlx_volume_view_get_secondary(v->view) == NULL &&
                !vlx_transfer_function_has_row(look, 1));
}

static void
test_bad_file_loses_nothing(Viewer *v)
{
  g_autofree char *whole = NULL;

  g_assert_true(g_file_get_contents("cube.nii", &whole, NULL, NULL));
  viewer_write("short.nii", whole, 2000);
  driver_key("<Control>o");
  viewer_choose(v, "short.nii");

  g_autofree char *message = error_of(v);
  g_assert_nonnull(strstr(message, "short.nii"));
  assert_seen(v, 8, 0, RED);
  g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(v->window)), ==, "cube.nii");
}

static void
test_bad_labels_leave_the_volume(Viewer *v)
{
  g_autofree char *message = error_of(v);

  g_assert_nonnull(strstr(message, "missing.nii"));
  g_assert_false(fixture_is_near(viewer_pixel(v, -8, 0), BLACK));
}

static void
test_labels_alone(Viewer *v)
{
  g_assert_null(vlx_volume_view_get_primary(v->view));
  assert_seen(v, 8, 0, RED);
  assert_seen(v, -8, 0, BLUE);
}

static void
test_color_volume(Viewer *v)
{
  g_autoptr(VlxBuffer) green = fixture_make_filled(8, 8, 8, 3, (guint8[]){0, 255, 0});

  g_assert_true(vlx_buffer_save(green, "green.nii", NULL, NULL));
  viewer_open_with(v, "open", "green.nii");
  viewer_face_front(v);
  assert_seen(v, 4, 4, 0x00ff00);
  viewer_open_with(v, "open", "cube.nii");
  g_assert_null(error_of(v));
}

static void
test_cancel(Viewer *v)
{
  ViewerLoad *load = viewer_load_new();

  load->phantom = TRUE;
  viewer_window_load(VIEWER_WINDOW(v->window), load);
  gtk_button_clicked(GTK_BUTTON(viewer_find(v->window, "cancel")));
  g_assert_false(viewer_window_is_busy(VIEWER_WINDOW(v->window)));
  assert_seen(v, 8, 0, RED);

  /* And closing the window is safe in the middle of one. */
  load = viewer_load_new();
  viewer_load_add(load, VIEWER_FILE_VOLUME, "cube.nii");
  viewer_window_load(VIEWER_WINDOW(v->window), load);
}

static void
test_save_adds_the_suffix(Viewer *v)
{
  g_autofree char *kept = NULL;

  driver_key("<Control>p");
  viewer_choose(v, "bare");
  viewer_settle(v);
  g_assert_nonnull(gdk_pixbuf_get_file_info("bare.png", NULL, NULL));

  viewer_write("taken.vlxtf", "old", -1);
  driver_key("<Control><Alt>s");
  viewer_choose(v, "taken");

  GtkWidget *question = viewer_wait_for_dialog(v);
  g_assert_true(GTK_IS_MESSAGE_DIALOG(question));
  gtk_dialog_response(GTK_DIALOG(question), GTK_RESPONSE_CANCEL);

  g_autofree char *name =
      gtk_file_chooser_get_current_name(GTK_FILE_CHOOSER(viewer_wait_for_dialog(v)));
  g_assert_cmpstr(name, ==, "taken.vlxtf");
  g_assert_true(g_file_get_contents("taken.vlxtf", &kept, NULL, NULL));
  g_assert_cmpstr(kept, ==, "old");
}

static void
test_save_look_and_picture(Viewer *v)
{
  driver_key("<Control><Alt>s");
  viewer_choose(v, "mine.vlxtf");
  vlx_transfer_function_assign(vlx_volume_view_get_transfer_function(v->view), NULL);
  viewer_open_with(v, "load-look", "mine.vlxtf");
  assert_seen(v, 8, 0, RED);

  driver_key("<Control>p");
  gtk_file_chooser_set_choice(GTK_FILE_CHOOSER(viewer_wait_for_dialog(v)), "size", "2");
  viewer_choose(v, "mine.png");
  viewer_settle(v);
  g_autoptr(GdkPixbuf) saved = gdk_pixbuf_new_from_file("mine.png", NULL);
  GdkPoint place = viewer_place(v, -8, 0);
  g_assert_cmpint(gdk_pixbuf_get_width(saved) / 2, ==,
                  gtk_widget_get_allocated_width(GTK_WIDGET(v->view)));
  g_assert_true(fixture_is_near(driver_pixel(saved, 2 * place.x, 2 * place.y), BLUE));

  driver_key("<Control><Shift>c");
  viewer_settle(v);
  g_autoptr(GdkPixbuf) pasted =
      gtk_clipboard_wait_for_image(gtk_clipboard_get(GDK_SELECTION_CLIPBOARD));
  g_assert_true(fixture_is_near(driver_pixel(pasted, place.x, place.y), BLUE));
}

static void
test_picture_outlasts_a_load(Viewer *v)
{
  ViewerLoad *load = viewer_load_new();

  g_object_set(v->view, "refine", TRUE, NULL);
  driver_key("<Control>p");
  viewer_choose(v, "late.png");
  viewer_load_add(load, VIEWER_FILE_LOOK, "hot");
  viewer_window_load(VIEWER_WINDOW(v->window), load);
  g_object_set(v->view, "refine", FALSE, NULL);
  driver_wait_until(g_file_test("late.png", G_FILE_TEST_EXISTS));

  g_autoptr(GdkPixbuf) saved = gdk_pixbuf_new_from_file("late.png", NULL);
  g_assert_cmpint(gdk_pixbuf_get_width(saved), ==,
                  gtk_widget_get_allocated_width(GTK_WIDGET(v->view)));
}

static void
test_raw_form(Viewer *v)
{
  const char *sizes[] = {"4", "3", "2"};

  viewer_write("bare.raw", "abcdefghijklmnopqrstuvwx", 24);
  viewer_open_with(v, "open", "bare.raw");
  for (int attempt = 0; attempt < 2; attempt++) {
    GtkWidget *form = viewer_wait_for_dialog(v);
    g_object_add_weak_pointer(G_OBJECT(form), (gpointer *)&form);
    gtk_widget_grab_focus(viewer_find(form, "size-x"));
    for (int i = 0; i < 3; i++) {
      driver_type(attempt == 0 && i == 2 ? "5" : sizes[i]);
      driver_key(i < 2 ? "Tab" : "Return");
    }
    driver_wait_until(form == NULL);
    viewer_settle(v);
    if (attempt == 0) {
      const char *message =
          gtk_label_get_text(GTK_LABEL(viewer_find(viewer_wait_for_dialog(v), "message")));

      g_assert_true(strstr(message, "60") != NULL && strstr(message, "24") != NULL);
    }
  }
  g_assert_cmpfloat(vlx_buffer_get_value(vlx_volume_view_get_primary(v->view), 3, 2, 1, 0), ==,
                    'x');
}

static void
test_drop(Viewer *v)
{
  viewer_drop(v, "overlay", "cube.nii halves.nii");
  g_assert_nonnull(vlx_volume_view_get_secondary(v->view));
  g_assert_cmpstr(vlx_transfer_function_get_name(vlx_volume_view_get_transfer_function(v->view), 1),
                  ==, "Starboard");
}

static void
test_frames(Viewer *v)
{
  VlxBuffer *volume = vlx_volume_view_get_primary(v->view);
  GtkWidget *slider = viewer_find(v->window, "frame");

  g_assert_cmpfloat(vlx_buffer_get_value(volume, 0, 0, 0, 0), ==, 'b');
  g_object_set(v->view, "azimuth", 10.0, NULL);
  gtk_widget_grab_focus(slider);
  driver_key("Home");
  driver_key("End");
  driver_wait_until(vlx_buffer_get_value(volume, 0, 0, 0, 0) == 'c');
  viewer_settle(v);

  double azimuth;
  g_object_get(v->view, "azimuth", &azimuth, NULL);
  g_assert_true(azimuth == 10 && gtk_range_get_value(GTK_RANGE(slider)) == 3);
}

static void
test_presets_in_a_file(Viewer *v)
{
  assert_seen(v, 8, 0, BLUE);
  gtk_widget_grab_focus(viewer_find(v->window, "file_presets"));
  driver_key("Up");
  assert_seen(v, 8, 0, RED);
}

static void
test_meshes(Viewer *v)
{
  g_autoptr(GList) surfaces = vlx_scene_list_surfaces(vlx_volume_view_get_scene(v->view));

  g_assert_cmpuint(g_list_length(surfaces), ==, 2);
  g_assert_cmpuint(vlx_surface_count_triangles(surfaces->next->data), ==, 18);
  g_assert_false(fixture_is_near(viewer_pixel(v, 50, 5), BLACK));
  g_object_set(surfaces->data, "visible", FALSE, NULL);

  viewer_open_with(v, "cut-mesh", "tetrahedron.obj");
  assert_seen(v, 8, 8, BLACK);
  assert_seen(v, 8, -8, RED);
}

static void
test_shape_settings(Viewer *v)
{
  g_autoptr(GList) surfaces = vlx_scene_list_surfaces(vlx_volume_view_get_scene(v->view));
  double opacities[2];

  g_assert_null(error_of(v));
  g_object_get(surfaces->data, "opacity", &opacities[0], NULL);
  g_object_get(surfaces->next->data, "opacity", &opacities[1], NULL);
  g_assert_true(opacities[0] == 0.5 && opacities[1] == 0.25);
}

static void
test_labels_read_as_by_the_command(Viewer *v)
{
  g_assert_null(vlx_volume_view_get_primary(v->view));
  g_assert_cmpfloat(vlx_buffer_get_value(vlx_volume_view_get_secondary(v->view), 0, 0, 0, 0), ==,
                    'c');
}

static void
write_inputs(void)
{
  g_autoptr(VlxBuffer) plain = fixture_make_filled(4, 4, 1, 1, (guint8[]){10});

  g_assert_true(vlx_buffer_save(plain, "plain.nii", NULL, NULL));
  viewer_write("c_2x2x2_uint8.raw", "cccccccc", -1);
  viewer_write("named.nrrd",
               "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 2 2 2\nencoding: raw\n"
               "Segment0_Name:=Liver\nSegment0_LabelValue:=99\nSegment0_Layer:=0\n"
               "Segment0_Color:=1 0 0\n\ncccccccc",
               -1);
  viewer_write("two.json",
               "[{\"Name\": \"Warm\", \"RGBPoints\": [0, 1, 0, 0, 255, 1, 0, 0], \"Points\": [0, "
               "1, 0.5, 0, 255, 1, 0.5, 0]},"
               " {\"Name\": \"Cold\", \"RGBPoints\": [0, 0, 0, 1, 255, 0, 0, 1], \"Points\": [0, "
               "1, 0.5, 0, 255, 1, 0.5, 0]}]",
               -1);
  viewer_write(
      "tetrahedron.obj",
      "v 0 -40 0\nv 160 -40 0\nv 0 120 0\nv 0 -40 160\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n", -1);
}

static void
test_export_page(Viewer *v)
{
  g_autofree char *page = NULL, *details = NULL;

  g_object_set(v->view, "illumination", VLX_ILLUMINATION_PATH_TRACED, "pixel-samples", 1, NULL);
  viewer_open_with(v, "export-page", "day <14>");
  GtkWidget *dialog = viewer_wait_for_dialog(v);
  g_object_get(dialog, "secondary-text", &details, NULL);
  g_assert_true(g_str_has_prefix(details, vlx_web_page_get_privacy_notice()));
  g_assert_nonnull(strstr(details, "• ")); /* A page traces no paths. */
  driver_click_middle_of(
      gtk_dialog_get_widget_for_response(GTK_DIALOG(dialog), GTK_RESPONSE_CLOSE));

  g_assert_true(g_file_get_contents("day <14>.html", &page, NULL, NULL));
  g_assert_nonnull(strstr(page, "<title>day &lt;14&gt;</title>"));
  g_assert_null(strstr(page, "cube.nii"));
}

int
main(int argc, char **argv)
{
  viewer_test_init(&argc, &argv);
  write_inputs();
  viewer_test_add("/viewer/files/cancel", ATLAS, test_cancel);
  viewer_test_add("/viewer/files/labels-alone", "--labels=halves.nii --tf=colors.ctbl",
                  test_labels_alone);
  viewer_test_add("/viewer/files/color-volume", "cube.nii", test_color_volume);
  viewer_test_add("/viewer/files/open-labels", "cube.nii", test_open_labels);
  viewer_test_add("/viewer/files/bad-file-loses-nothing", ATLAS, test_bad_file_loses_nothing);
  viewer_test_add("/viewer/files/bad-labels-leave-the-volume", "cube.nii --labels=missing.nii",
                  test_bad_labels_leave_the_volume);
  viewer_test_add("/viewer/files/save-look-and-picture", ATLAS, test_save_look_and_picture);
  viewer_test_add("/viewer/files/picture-outlasts-a-load", ATLAS, test_picture_outlasts_a_load);
  viewer_test_add("/viewer/files/raw-form", "cube.nii", test_raw_form);
  viewer_test_add("/viewer/files/drop", "plain.nii", test_drop);
  viewer_test_add("/viewer/files/frames", "times.nrrd --frame=1", test_frames);
  viewer_test_add("/viewer/files/presets-in-a-file", "cube.nii --tf=two.json:cold",
                  test_presets_in_a_file);
  viewer_test_add("/viewer/files/meshes", ATLAS " --surface=tetrahedron.obj --terrain=plain.nii",
                  test_meshes);
  viewer_test_add("/viewer/files/shape-settings",
                  "--surface=tetrahedron.obj:opacity=0.5 --terrain=plain.nii:relief=2:opacity=0.25",
                  test_shape_settings);
  viewer_test_add("/viewer/files/frame-of-labels", "--labels=times.nrrd --frame=2",
                  test_labels_read_as_by_the_command);
  viewer_test_add("/viewer/files/raw-labels", "--labels=c_2x2x2_uint8.raw",
                  test_labels_read_as_by_the_command);
  viewer_test_add("/viewer/files/self-named-labels", "named.nrrd",
                  test_labels_read_as_by_the_command);
  viewer_test_add("/viewer/files/save-adds-the-suffix", ATLAS, test_save_adds_the_suffix);
  viewer_test_add("/viewer/files/export-page", ATLAS, test_export_page);
  return viewer_test_run();
}

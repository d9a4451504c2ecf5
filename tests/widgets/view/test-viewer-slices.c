/* The viewer's four linked views. The tests start with the 3D view alone, as all of the viewer's.
 */
#include "viewer-fixture.h"

static VlxCursor *
cursor_of(Viewer *v)
{
  return vlx_scene_get_cursor(vlx_volume_view_get_scene(v->view));
}

static VlxVolume *
first_volume(Viewer *v)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(vlx_volume_view_get_scene(v->view));
  return volumes->data;
}

static guint
count_shown(Viewer *v)
{
  const char *ids[] = {"axial", "view", "coronal", "sagittal"};
  guint count = 0;

  viewer_settle(v);
  for (gsize i = 0; i < G_N_ELEMENTS(ids); i++)
    count += gtk_widget_get_mapped(viewer_find(v->window, ids[i]));
  return count;
}

/* The colour of a point of the world on a slice. */
static guint32
slice_pixel(Viewer *v, const char *id, double x, double y, double z)
{
  GdkPoint place = viewer_slice_place(v, id, x, y, z);
  g_autoptr(GdkPixbuf) screen = driver_capture(viewer_find(v->window, id));

  return driver_pixel(screen, place.x, place.y);
}

static void
choose_from_menu(Viewer *v, const char *id)
{
  GtkWidget *menu = GTK_WIDGET(
      gtk_menu_button_get_popover(GTK_MENU_BUTTON(viewer_find(v->window, "view_button"))));

  viewer_click(v, "view_button");
  driver_wait_until(gtk_widget_get_mapped(menu));
  g_object_unref(driver_capture(v->window));
  driver_click_middle_of(viewer_find(menu, id));
  if (gtk_widget_get_visible(menu))
    driver_key("Escape");
  driver_wait_until(!gtk_widget_get_mapped(menu));
}

static void
test_one_fills_the_window(Viewer *v)
{
  GtkWidget *coronal = viewer_find(v->window, "coronal");
  int whole = gtk_widget_get_allocated_width(GTK_WIDGET(v->view));

  g_assert_cmpstr(v->first_layout, ==, "four");
  driver_double_click(GTK_WIDGET(v->view), 300, 40);
  g_assert_cmpuint(count_shown(v), ==, 4);
  g_assert_cmpint(gtk_widget_get_allocated_width(coronal), <=, whole / 2);

  GdkPoint place = viewer_slice_place(v, "coronal", 8, 0, 8);
  driver_double_click(coronal, place.x, place.y);
  g_assert_cmpuint(count_shown(v), ==, 1);
  g_assert_cmpint(gtk_widget_get_allocated_width(coronal), ==, whole);
  g_assert_cmpfloat_with_epsilon(viewer_number(cursor_of(v), "position-x"), 8, 0.3);

  /* An error is told although the 3D view is hidden. */
  viewer_open_with(v, "open-labels", "colors.ctbl");
  g_assert_nonnull(strstr(viewer_text_of(v, "notice_label"), "colors.ctbl"));

  driver_key("F8");
  g_assert_cmpuint(count_shown(v), ==, 4);
  choose_from_menu(v, "only_sagittal");
  g_assert_true(count_shown(v) == 1 && gtk_widget_get_mapped(viewer_find(v->window, "sagittal")));
}

static void
test_an_organ_is_found_in_all(Viewer *v)
{
  viewer_show_all_views(v);
  viewer_click_slice(v, "axial", -9, 5, 0);
  g_assert_cmpstr(viewer_text_of(v, "pick_title"), ==, "Left half");
  /* 8 × 16 × 16 voxels of 8 mm³. */
  driver_wait_until(
      g_str_equal(viewer_text_of(v, "label-figures"), "16.38 ml   mean 200 ± 0   200 to 200"));
  g_assert_cmphex(slice_pixel(v, "sagittal", -9, -8, 8) & 0xff, ==, 0xff);

  driver_click(viewer_find(v->window, "label-list"), 90, 12, 1);
  g_assert_cmpstr(viewer_text_of(v, "pick_title"), ==, "Right half");
  g_assert_cmpfloat_with_epsilon(viewer_number(cursor_of(v), "position-x"), 8, 1.01);
  g_assert_cmphex(slice_pixel(v, "sagittal", 8, -8, 8) >> 16, >, 160);

  GdkPoint place = viewer_place(v, -11, 9);
  driver_click(GTK_WIDGET(v->view), place.x, place.y, 1);
  g_assert_cmpstr(viewer_text_of(v, "pick_title"), ==, "Left half");
  g_assert_cmpfloat_with_epsilon(viewer_number(cursor_of(v), "position-z"), 9, 1.2);
  g_assert_cmpfloat_with_epsilon(viewer_number(cursor_of(v), "position-y"), 16, 2);
}

static void
test_upright(Viewer *v)
{
  driver_drag(GTK_WIDGET(v->view), 200, 150, 320, 240, 1);
  driver_drag(GTK_WIDGET(v->view), 300, 150, 220, 110, 1);
  g_assert_cmpfloat(viewer_number(v->view, "azimuth"), !=, 0);
  g_assert_cmpfloat_with_epsilon(viewer_number(v->view, "roll"), 0, 1e-6);
}

static void
type_into(GtkWidget *field, const char *text)
{
  gtk_widget_grab_focus(field);
  driver_type(text);
  driver_key("Return");
}

static void
test_windows(Viewer *v)
{
  GtkComboBox *windows = GTK_COMBO_BOX(viewer_find(v->window, "windows"));

  viewer_show_all_views(v);
  gtk_widget_grab_focus(GTK_WIDGET(windows));
  driver_key("Down");
  /* Soft tissue is 400 wide about 40, so that 100 is 0.65 of white. */
  g_assert_cmphex(slice_pixel(v, "axial", 8, 8, 0), ==, 0xa6a6a6);
  g_assert_cmphex(slice_pixel(v, "coronal", 8, 0, 8), ==, 0xa6a6a6);

  driver_drag(viewer_find(v->window, "axial"), 60, 60, 90, 80, 3);
  g_assert_cmpstr(gtk_combo_box_get_active_id(windows), ==, "custom");

  GtkWidget *numbers = GTK_WIDGET(
      gtk_menu_button_get_popover(GTK_MENU_BUTTON(viewer_find(v->window, "more_numbers"))));
  viewer_click(v, "more_numbers");

  /* Passing through the fields changes nothing. */
  double width = viewer_number(first_volume(v), "window");
  gboolean has_threshold;
  for (int i = 0; i < 4; i++)
    driver_key("Tab");
  g_object_get(first_volume(v), "threshold-set", &has_threshold, NULL);
  g_assert_true(viewer_number(first_volume(v), "window") == width && !has_threshold);

  type_into(viewer_find(numbers, "window_width"), "80");
  type_into(viewer_find(numbers, "window_level"), "40");
  g_assert_cmpstr(gtk_combo_box_get_active_id(windows), ==, "brain");
  type_into(viewer_find(numbers, "window_width"), "0.25");
  g_assert_cmpfloat(viewer_number(first_volume(v), "window"), ==, 0.25);
  type_into(viewer_find(numbers, "threshold"), "150");
  driver_key("Escape");
  driver_wait_until(!gtk_widget_get_mapped(numbers));
  g_assert_cmphex(slice_pixel(v, "axial", 8, 8, 0), ==, BLACK);
  g_assert_cmphex(slice_pixel(v, "axial", -8, 8, 0), ==, 0xffffff);

  gtk_combo_box_set_active_id(GTK_COMBO_BOX(viewer_find(v->window, "colormap")), "inverse-gray");
  g_assert_cmphex(slice_pixel(v, "axial", -8, 8, 0), ==, BLACK);
}

static void
test_settings_reach_every_slice(Viewer *v)
{
  viewer_show_all_views(v);
  driver_key("<Alt>4");

  GtkWidget *fields = viewer_find(v->window, "slice_fields");
  GdkPoint right = viewer_slice_place(v, "coronal", 8, 0, 0);
  gtk_combo_box_set_active_id(GTK_COMBO_BOX(viewer_find(fields, "convention")), "neurological");
  g_assert_cmpint(viewer_slice_place(v, "coronal", 8, 0, 0).x, >, right.x + 20);

  /* The cube ends 4 mm before this slice, and is within a slab of 20 mm. */
  vlx_cursor_set_position(cursor_of(v), 0, 20, 0);
  g_assert_cmphex(slice_pixel(v, "coronal", -8, 20, 8), ==, BLACK);
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(viewer_find(fields, "thickness")), 20);
  g_assert_cmphex(slice_pixel(v, "coronal", -8, 20, 8) & 0xff, >, 200);
}

static void
test_planes(Viewer *v)
{
  g_autoptr(VlxBuffer) tilted = fixture_make_cube();
  gboolean shown;

  vlx_buffer_set_matrix(
      tilted, (double[]){1.92, -0.56, 0, -20, 0.56, 1.92, 0, -38, 0, 0, 2, -31, 0, 0, 0, 1}, NULL);
  g_assert_true(vlx_buffer_save(tilted, "tilted.nii", NULL, NULL));
  viewer_open_with(v, "open", "tilted.nii");
  viewer_show_all_views(v);
  vlx_cursor_set_position(cursor_of(v), 3, 4, 5);
  choose_from_menu(v, "align");
  g_assert_cmpfloat_with_epsilon(vlx_cursor_get_axes(cursor_of(v))[0], 0.96, 1e-6);
  choose_from_menu(v, "reset_planes");
  g_assert_cmpfloat(vlx_cursor_get_axes(cursor_of(v))[0], ==, 1);
  g_assert_cmpfloat(viewer_number(cursor_of(v), "position-y"), ==, 4);

  choose_from_menu(v, "planes");
  g_object_get(vlx_volume_view_get_scene(v->view), "show-coronal-plane", &shown, NULL);
  g_assert_true(shown);
  choose_from_menu(v, "color_bar");
  g_object_get(viewer_find(v->window, "sagittal"), "show-color-bar", &shown, NULL);
  g_assert_true(shown);
}

static void
test_picture_of_the_view_in_use(Viewer *v)
{
  viewer_show_all_views(v);
  viewer_click_slice(v, "coronal", 20, 0, 20);

  GdkPoint place = viewer_slice_place(v, "coronal", -8, 0, -8);
  guint32 seen = slice_pixel(v, "coronal", -8, 0, -8);
  driver_key("<Control><Shift>c");
  viewer_settle(v);
  g_autoptr(GdkPixbuf) pasted =
      gtk_clipboard_wait_for_image(gtk_clipboard_get(GDK_SELECTION_CLIPBOARD));
  g_assert_cmphex(driver_pixel(pasted, place.x, place.y), ==, seen);
  g_assert_nonnull(strstr(viewer_text_of(v, "notice_label"), "Coronal"));

  driver_key("<Control>p");
  gtk_file_chooser_set_choice(GTK_FILE_CHOOSER(viewer_wait_for_dialog(v)), "view", "5");
  viewer_choose(v, "four.png");
  viewer_settle(v);
  g_autoptr(GdkPixbuf) saved = gdk_pixbuf_new_from_file("four.png", NULL);
  int width = gdk_pixbuf_get_width(saved) / 2, height = gdk_pixbuf_get_height(saved) / 2;
  g_assert_cmpint(width, ==, gtk_widget_get_allocated_width(viewer_find(v->window, "axial")));
  g_assert_cmphex(driver_pixel(saved, place.x, height + place.y), ==, seen);
  place = viewer_place(v, 8, 0);
  g_assert_true(fixture_is_near(driver_pixel(saved, width + place.x, place.y), RED));
}

int
main(int argc, char **argv)
{
  viewer_test_init(&argc, &argv);
  viewer_test_add("/viewer/slices/one-fills-the-window", ATLAS, test_one_fills_the_window);
  viewer_test_add("/viewer/slices/an-organ-is-found-in-all", ATLAS, test_an_organ_is_found_in_all);
  viewer_test_add("/viewer/slices/upright", ATLAS, test_upright);
  viewer_test_add("/viewer/slices/windows", "cube.nii", test_windows);
  viewer_test_add("/viewer/slices/settings-reach-every-slice", "cube.nii",
                  test_settings_reach_every_slice);
  viewer_test_add("/viewer/slices/planes", "cube.nii", test_planes);
  viewer_test_add("/viewer/slices/picture-of-the-view-in-use", ATLAS,
                  test_picture_of_the_view_in_use);
  return viewer_test_run();
}

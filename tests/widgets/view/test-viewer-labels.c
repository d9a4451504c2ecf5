/* The viewer's label page and its readouts, worked with pointer and keys. */
#include "viewer-fixture.h"

#include "pages/label-search.h"

#define CHECK_X 20
#define NAME_X 90

static VlxTransferFunction *
look_of(Viewer *v)
{
  return vlx_volume_view_get_transfer_function(v->view);
}

static VlxVolume *
volume_of(Viewer *v)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(vlx_volume_view_get_scene(v->view));
  return volumes->data;
}

static GtkTreeView *
list_of(Viewer *v)
{
  return GTK_TREE_VIEW(viewer_find(v->window, "label-list"));
}

static int
count_rows(Viewer *v)
{
  return gtk_tree_model_iter_n_children(gtk_tree_view_get_model(list_of(v)), NULL);
}

static GdkRectangle
place_of_row(Viewer *v, int index)
{
  g_autoptr(GtkTreePath) path = gtk_tree_path_new_from_indices(index, -1);
  GdkRectangle place;

  g_object_unref(driver_capture(GTK_WIDGET(list_of(v))));
  gtk_tree_view_get_background_area(list_of(v), path, NULL, &place);
  return place;
}

static void
click_row(Viewer *v, int index, int x)
{
  driver_click(GTK_WIDGET(list_of(v)), x, place_of_row(v, index).y + 10, 1);
}

static void
click_at(Viewer *v, double x, double z)
{
  GdkPoint place = viewer_place(v, x, z);

  viewer_settle(v);
  driver_click(GTK_WIDGET(v->view), place.x, place.y, 1);
}

/* Labels 1 to @count, on a grid of their own. */
static void
open_many_labels(Viewer *v, guint count)
{
  guint16 *ids = g_new0(guint16, 40 * 40 * 40);

  for (guint i = 0; i < count; i++)
    ids[i] = i + 1;

  g_autoptr(GBytes) bytes = g_bytes_new_take(ids, sizeof *ids * 40 * 40 * 40);
  g_autoptr(VlxBuffer) labels =
      vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT16, 40, 40, 40, 1, NULL);
  g_assert_true(vlx_buffer_save(labels, "many.nii", NULL, NULL));
  viewer_open_with(v, "open-labels", "many.nii");
  g_assert_cmpint(count_rows(v), ==, count);
}

static gboolean
is_colored(guint32 pixel)
{
  int red = pixel >> 16, green = pixel >> 8 & 255, blue = pixel & 255;
  return MAX(red, MAX(green, blue)) - MIN(red, MIN(green, blue)) > 70;
}

static void
test_phantom(Viewer *v)
{
  g_assert_cmpint(count_rows(v), ==, 16);
  g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(v->window)), ==, "Head phantom");
  click_at(v, 25, 50);
  g_assert_cmpstr(viewer_text_of(v, "pick_title"), ==, "Frontal lobes");
}

static void
test_show_only_this(Viewer *v)
{
  assert_seen(v, 8, 0, RED);
  click_at(v, -9, 5);
  g_assert_cmpstr(viewer_text_of(v, "pick_title"), ==, "Left half");
  g_assert_nonnull(strstr(viewer_text_of(v, "pick_details"), "value 200   voxel 11, 23, 18"));
  viewer_click(v, "only-this");
  g_assert_false(is_colored(viewer_pixel(v, 8, 0)));
  assert_seen(v, -8, 0, BLUE);
  g_assert_true(vlx_transfer_function_get_visible(look_of(v), 1));
  g_assert_cmpstr(viewer_text_of(v, "highlight_text"), ==, "Only Left half is shown");

  driver_key("<Control>z");
  assert_seen(v, 8, 0, RED);
  g_assert_false(gtk_widget_get_visible(viewer_find(v->window, "highlight_bar")));
  viewer_click(v, "only-this");
  viewer_click(v, "end_highlight_button");
  assert_seen(v, 8, 0, RED);
}

static void
assert_color(VlxTransferFunction *look, gint64 id, double red, double green, double blue)
{
  VlxColor color;

  vlx_transfer_function_evaluate(look, id, 100, &color);
  g_assert_true(color.red == red && color.green == green && color.blue == blue);
}

static void
test_color_only_this(Viewer *v)
{
  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "path", "only.vlxtf", NULL);

  vlx_transfer_function_set_color(look_of(v), VLX_DEFAULT_ROW, &(VlxColor){0, 1, 0, 1});
  vlx_transfer_function_set_visible(look_of(v), 0, FALSE);
  click_row(v, 1, NAME_X);
  viewer_click(v, "colour-only-this");
  assert_seen(v, 8, 0, 0x00ff00);
  assert_seen(v, -8, 0, BLUE);

  click_row(v, 0, NAME_X);
  gtk_widget_grab_focus(driver_find(viewer_find(v->window, "color_editor"), GTK_TYPE_SCALE, NULL));
  driver_key("Left");
  assert_color(look_of(v), 1, 1, 0, 0);

  viewer_open_with(v, "save-look", "only.vlxtf");
  g_assert_true(vlx_reader_load(VLX_READER(file), NULL, NULL));
  assert_color(vlx_tf_file_get_transfer_function(file), 1, 1, 0, 0);
  assert_color(vlx_tf_file_get_transfer_function(file), 2, 0, 0, 1);
  viewer_click(v, "show-all");
  assert_seen(v, 8, 0, RED);
}

/* All that the look shows is labelled, as the bones of a CT may be. */
static void
test_surroundings_stay_in_sight(Viewer *v)
{
  vlx_transfer_function_add_point(look_of(v), VLX_DEFAULT_ROW, 50, 0, 1, 0, 0);
  vlx_transfer_function_add_point(look_of(v), VLX_DEFAULT_ROW, 100, 0, 1, 0, 0.1);
  click_row(v, 1, NAME_X);
  viewer_click(v, "only-this");
  g_assert_cmpuint(viewer_pixel(v, 8, 0) >> 16, ==, 0);
  g_assert_cmpuint(viewer_pixel(v, 8, 0) >> 8, >, 60);
  g_assert_cmpuint(viewer_pixel(v, 8, 0) >> 8, <, 120);
}

static void
test_closing_brings_the_scan_back(Viewer *v)
{
  guint32 before = viewer_pixel(v, 8, 0);

  viewer_open_with(v, "open-labels", "halves.nii");
  g_assert_cmphex(viewer_pixel(v, 8, 0), !=, before);
  click_row(v, 1, NAME_X);
  viewer_click(v, "only-this");
  gtk_widget_grab_focus(viewer_find(v->window, "surroundings"));
  driver_key("Home");
  assert_seen(v, 8, 0, BLACK);
  g_action_group_activate_action(G_ACTION_GROUP(v->window), "close-labels", NULL);
  g_assert_cmphex(viewer_pixel(v, 8, 0), ==, before);
}

static void
test_colors_outlast_other_rows(Viewer *v)
{
  guint32 before = viewer_pixel(v, -8, 0);

  g_assert_true(is_colored(before));
  click_row(v, 0, NAME_X);
  gtk_widget_grab_focus(driver_find(viewer_find(v->window, "color_editor"), GTK_TYPE_SCALE, NULL));
  driver_key("Right");
  g_assert_cmphex(viewer_pixel(v, -8, 0), ==, before);
  vlx_transfer_function_set_color(look_of(v), VLX_DEFAULT_ROW, &(VlxColor){1, 1, 1, 0});
  g_assert_true(is_colored(viewer_pixel(v, -8, 0)));
}

static void
test_search(Viewer *v)
{
  driver_key("<Control>f");
  driver_type("half r");
  driver_wait_until(count_rows(v) == 1);
  viewer_click(v, "hide-all");
  assert_seen(v, 8, 0, BLACK);
  assert_seen(v, -8, 0, BLUE);

  /* The name selects the row, and the box beside it shows the label. */
  click_row(v, 0, NAME_X);
  g_assert_true(gtk_widget_get_visible(viewer_find(v->window, "selection_box")));
  assert_seen(v, 8, 0, BLACK);
  click_row(v, 0, CHECK_X);
  assert_seen(v, 8, 0, RED);
  driver_key("space");
  assert_seen(v, 8, 0, BLACK);
  driver_key("<Control>z");
  assert_seen(v, 8, 0, RED);
}

static void
test_search_words(void)
{
  static const char *const names[] = {
      "Temporal_Pole_Sup_L", "Temporal_Pole_Sup_R", "r_lateral_temporal_area",
      "Temporal lobe, left", "Hippocampus",         "vertebrae_L5",
      "Ängulär gyrus 12",
  };
  static const struct {
    const char *text, *found;
  } cases[] = {
      {"temporal l", "14"}, {"R TEMPORAL", "23"}, {"campus", "5"}, {"vertebrae l", "6"},
      {"temporal lo", "4"}, {"12", "7"},          {"3", "3"},      {"äng", "7"},
      {" ", "1234567"},     {"liver", ""},
  };
  g_autoptr(VlxTransferFunction) look = vlx_transfer_function_new();
  g_autoptr(GArray) ids = g_array_new(FALSE, FALSE, sizeof(gint64));

  for (gint64 id = 0; id <= (gint64)G_N_ELEMENTS(names); id++) {
    g_array_append_val(ids, id);
    vlx_transfer_function_set_name(look, id, id > 0 ? names[id - 1] : NULL);
  }
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GArray) found = viewer_search_labels(look, ids, cases[i].text);
    char digits[G_N_ELEMENTS(names) + 2] = "";
    for (guint j = 0; j < found->len; j++)
      digits[j] = (char)('0' + g_array_index(found, gint64, j));
    g_assert_cmpstr(digits, ==, cases[i].found);
  }
}

static void
test_many(Viewer *v)
{
  g_autoptr(GtkTreePath) lowest = NULL;

  open_many_labels(v, 60000);
  place_of_row(v, 0);
  g_assert_true(gtk_tree_view_get_visible_range(list_of(v), NULL, &lowest));

  int index = gtk_tree_path_get_indices(lowest)[0] - 1;
  click_row(v, index, CHECK_X);
  g_assert_false(vlx_transfer_function_get_visible(look_of(v), index + 1));

  /* The editor that opens must not cover the row that it is for. */
  click_row(v, index, NAME_X);
  driver_wait_until(place_of_row(v, index).y + 10 <
                    gtk_widget_get_allocated_height(GTK_WIDGET(list_of(v))));

  viewer_click(v, "hide-all");
  g_assert_false(vlx_transfer_function_get_visible(look_of(v), 60000));
  driver_key("<Control>f");
  driver_type("59999");
  driver_wait_until(count_rows(v) == 1);
  viewer_click(v, "show-all");
  g_assert_true(vlx_transfer_function_get_visible(look_of(v), 59999));
  g_assert_false(vlx_transfer_function_get_visible(look_of(v), 60000));
}

static void
test_long_names_wrap(Viewer *v)
{
  int one_line = place_of_row(v, 0).height;

  vlx_transfer_function_set_name(
      look_of(v), 1,
      "Anterior_part_of_the_superior_temporal_gyrus_of_the_right_cerebral_hemisphere");
  driver_wait_until(place_of_row(v, 0).height > 1.4 * one_line);
  g_assert_cmpint(place_of_row(v, 1).height, ==, one_line);
}

static gboolean
slice_reads(Viewer *v, const char *words)
{
  g_autofree char *readout = NULL;

  g_object_get(viewer_find(v->window, "axial"), "readout", &readout, NULL);
  return strstr(readout, words) != NULL;
}

static void
test_rename(Viewer *v)
{
  viewer_show_all_views(v);
  click_row(v, 0, NAME_X);
  driver_wait_until(slice_reads(v, "Right"));
  driver_key("F2");
  driver_type("liver");
  driver_key("Return");
  g_assert_cmpstr(viewer_text_of(v, "pick_title"), ==, "liver");
  driver_wait_until(slice_reads(v, "liver (1)"));
  driver_key("<Control>z");
  g_assert_cmpstr(viewer_text_of(v, "pick_title"), ==, "Right half");
}

static void
test_readouts_follow_the_frame(Viewer *v)
{
  VlxScene *scene = vlx_volume_view_get_scene(v->view);

  viewer_show_all_views(v);
  vlx_cursor_set_position(vlx_scene_get_cursor(scene), 0.1, 0.1, 0.1);
  g_assert_nonnull(strstr(viewer_text_of(v, "pick_details"), "value 97"));
  g_object_set(scene, "frame", 2, NULL);
  driver_wait_until(strstr(viewer_text_of(v, "pick_details"), "value 99") != NULL);
  driver_wait_until(slice_reads(v, "Value: 99"));
}

static void
test_overlaps_and_units(Viewer *v)
{
  g_autoptr(VlxBuffer) labels = vlx_buffer_copy(vlx_volume_get_labels(volume_of(v)));

  g_assert_true(vlx_buffer_set_overlap(labels, 1, (gint64[]){2, 7}, 2, NULL));
  vlx_transfer_function_set_name(look_of(v), 7, "Lesion");
  vlx_volume_set_labels(volume_of(v), labels);
  g_object_set(vlx_volume_get_buffer(volume_of(v)), "units", "SUV", NULL);
  viewer_show_all_views(v);
  viewer_click_slice(v, "axial", 9, 5, 0);
  g_assert_cmpstr(viewer_text_of(v, "pick_title"), ==, "Left half + Lesion");
  g_assert_nonnull(strstr(viewer_text_of(v, "pick_details"), "labels 2, 7   value 100 SUV"));
  driver_wait_until(slice_reads(v, "(2)\nLesion (7)\nValue: 100 SUV"));

  click_row(v, 1, CHECK_X);
  g_assert_false(vlx_transfer_function_get_visible(look_of(v), 7));
  g_assert_cmpint(count_rows(v), ==, 2);
}

static void
test_trim(Viewer *v)
{
  GtkWidget *slider = viewer_find(v->window, "trim");

  assert_seen(v, 8, 0, BLACK);
  assert_seen(v, -8, 0, BLUE);
  g_assert_cmpfloat_with_epsilon(gtk_range_get_value(GTK_RANGE(slider)), 150, 1e-6);
  gtk_widget_grab_focus(slider);
  driver_key("Home");
  assert_seen(v, 8, 0, RED);
  driver_key("<Control>z");
  assert_seen(v, 8, 0, BLACK);
}

static void
test_trim_fits_its_field(Viewer *v)
{
  GtkWidget *box = gtk_widget_get_parent(viewer_find(v->window, "trim"));
  g_autoptr(GList) parts = gtk_container_get_children(GTK_CONTAINER(box));
  GtkEntry *field = g_list_last(parts)->data;
  GdkRectangle room;
  int width;

  g_object_unref(driver_capture(box));
  g_assert_cmpfloat(gtk_range_get_value(parts->data), <=, -1000);
  gtk_entry_get_text_area(field, &room);
  pango_layout_get_pixel_size(gtk_entry_get_layout(field), &width, NULL);
  g_assert_cmpint(width, <=, room.width);
}

static void
test_surroundings(Viewer *v)
{
  GtkWidget *slider = viewer_find(v->window, "surroundings");
  int width = gtk_widget_get_allocated_width(slider);
  g_autoptr(VlxBuffer) none = fixture_make_filled(8, 16, 16, 1, (guint8[]){0});

  vlx_volume_view_edit_secondary(v->view, none, 8, 8, 8, NULL);
  guint32 faint = viewer_pixel(v, -8, 0);
  driver_drag(slider, width / 2, 14, width - 1, 14, 1);
  g_assert_cmphex(viewer_pixel(v, -8, 0) >> 16, >, (faint >> 16) + 40);
  driver_key("<Control>z");
  g_assert_cmphex(viewer_pixel(v, -8, 0), ==, faint);
}

static guint
count_surfaces(Viewer *v)
{
  g_autoptr(GList) surfaces = vlx_scene_list_surfaces(vlx_volume_view_get_scene(v->view));
  return g_list_length(surfaces);
}

static void
test_surface(Viewer *v)
{
  g_autofree char *saved = NULL;

  click_row(v, 1, NAME_X);
  viewer_click(v, "save-surface");
  viewer_choose(v, "left.ply");
  viewer_settle(v);
  g_assert_true(g_file_get_contents("left.ply", &saved, NULL, NULL));
  g_assert_true(g_str_has_prefix(saved, "ply"));
  g_assert_cmpuint(count_surfaces(v), ==, 0);

  viewer_click(v, "make-surface");
  driver_wait_until(count_surfaces(v) == 1);
  g_object_set(volume_of(v), "visible", FALSE, NULL);
  g_assert_cmpuint(viewer_pixel(v, -8, 0) & 255, >, 100);
  assert_seen(v, 8, 0, BLACK);
}

int
main(int argc, char **argv)
{
  viewer_test_init(&argc, &argv);
  g_test_add_func("/viewer/labels/search-words", test_search_words);
  viewer_test_add("/viewer/labels/phantom", "", test_phantom);
  viewer_test_add("/viewer/labels/show-only-this", ATLAS, test_show_only_this);
  viewer_test_add("/viewer/labels/color-only-this", ATLAS, test_color_only_this);
  viewer_test_add("/viewer/labels/surroundings-stay", ATLAS, test_surroundings_stay_in_sight);
  viewer_test_add("/viewer/labels/closing", "cube.nii", test_closing_brings_the_scan_back);
  viewer_test_add("/viewer/labels/automatic-colors", "cube.nii --labels=halves.nii",
                  test_colors_outlast_other_rows);
  viewer_test_add("/viewer/labels/search", ATLAS, test_search);
  viewer_test_add("/viewer/labels/many", "cube.nii", test_many);
  viewer_test_add("/viewer/labels/long-names", ATLAS, test_long_names_wrap);
  viewer_test_add("/viewer/labels/rename", ATLAS, test_rename);
  viewer_test_add("/viewer/labels/frame", "times.nrrd", test_readouts_follow_the_frame);
  viewer_test_add("/viewer/labels/overlaps", ATLAS, test_overlaps_and_units);
  viewer_test_add("/viewer/labels/trim", ATLAS " --trim-labels=150", test_trim);
  viewer_test_add("/viewer/labels/trim-field", "", test_trim_fits_its_field);
  viewer_test_add("/viewer/labels/surroundings", ATLAS, test_surroundings);
  viewer_test_add("/viewer/labels/surface", ATLAS, test_surface);
  return viewer_test_run();
}

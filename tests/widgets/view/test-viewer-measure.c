/* The viewer: measurements and statistics. */
#include "viewer-fixture.h"

static VlxScene *
scene_of(Viewer *v)
{
  return vlx_volume_view_get_scene(v->view);
}

/* NULL past the last. */
static VlxMeasurement *
measurement_at(Viewer *v, guint index)
{
  g_autoptr(GList) measurements = vlx_scene_list_measurements(scene_of(v));
  return g_list_nth_data(measurements, index);
}

static GtkWidget *
row_at(Viewer *v, int index)
{
  viewer_settle(v);
  return GTK_WIDGET(
      gtk_list_box_get_row_at_index(GTK_LIST_BOX(viewer_find(v->window, "measurements")), index));
}

static void
take_tool(Viewer *v, const char *id)
{
  viewer_show_all_views(v);
  driver_key("<Alt>5");
  viewer_click(v, id);
}

static void
drag_on_axial(Viewer *v, double from_x, double from_y, double to_x, double to_y)
{
  GdkPoint from = viewer_slice_place(v, "axial", from_x, from_y, 0);
  GdkPoint to = viewer_slice_place(v, "axial", to_x, to_y, 0);

  driver_drag(viewer_find(v->window, "axial"), from.x, from.y, to.x, to.y, 1);
  viewer_settle(v);
}

static char *
wait_for_file(const char *name)
{
  char *text = NULL;

  driver_wait_until(g_file_get_contents(name, &text, NULL, NULL));
  return text;
}

static void
assert_quitting_asks_about_measurements(Viewer *v)
{
  g_autofree char *unsaved = NULL;

  viewer_settle(v);
  gtk_window_close(GTK_WINDOW(v->window));

  GtkWidget *question = viewer_wait_for_dialog(v);
  g_object_get(question, "secondary-text", &unsaved, NULL);
  g_assert_nonnull(strstr(unsaved, "Measurements"));
  gtk_dialog_response(GTK_DIALOG(question), GTK_RESPONSE_CANCEL);
  driver_focus(v->window);
}

static void
test_distance(Viewer *v)
{
  take_tool(v, "tool_distance");
  drag_on_axial(v, -6, -8, 6, 8);

  VlxMeasurement *distance = measurement_at(v, 0);
  g_assert_cmpfloat_with_epsilon(vlx_measurement_get_value(distance), 20, 0.4);
  g_assert_cmpstr(gtk_label_get_text(GTK_LABEL(viewer_find(row_at(v, 0), "caption"))), ==,
                  vlx_measurement_get_caption(distance));
  g_assert_false(
      gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(viewer_find(v->window, "tool_distance"))));

  viewer_click(v, "title_entry");
  driver_key("<Control>a");
  driver_type("gap");
  driver_key("Return");
  g_assert_cmpstr(vlx_measurement_get_name(distance), ==, "gap");
  driver_key("<Control>z");
  g_assert_cmpstr(vlx_measurement_get_name(distance), !=, "gap");
  driver_key("<Control><Shift>z");

  viewer_click(v, "save_markups");
  viewer_choose(v, "plan");
  g_autofree char *saved = wait_for_file("plan.mrk.json");
  g_assert_nonnull(strstr(saved, "\"Line\""));
  viewer_click(v, "delete_measurement");
  g_assert_true(measurement_at(v, 0) == NULL && row_at(v, 0) == NULL);

  viewer_drop(v, "overlay", "plan.mrk.json");
  driver_wait_until(measurement_at(v, 0) != NULL);
  g_assert_cmpstr(gtk_label_get_text(GTK_LABEL(viewer_find(row_at(v, 0), "measurement_name"))), ==,
                  "gap");

  /* Deleting what came from a file is an edit, until it is undone. */
  vlx_scene_remove_measurement(scene_of(v), measurement_at(v, 0));
  assert_quitting_asks_about_measurements(v);
  driver_key("<Control>z");
  g_assert_nonnull(measurement_at(v, 0));

  /* Another scan starts with none. These are in a file, so it does not ask. */
  viewer_open_with(v, "open", "cube.nii");
  g_assert_null(measurement_at(v, 0));
}

/* Loads a distance and a marker. */
static void
load_markups(Viewer *v)
{
  g_autoptr(VlxScene) plan = vlx_scene_new();
  g_autoptr(VlxMeasurement) distance = vlx_measurement_new_distance(0, 0, 0, 3, 4, 0);
  g_autoptr(VlxMarker) marker = vlx_marker_new_with_text("Entry", 1, 2, 3);

  vlx_scene_add_measurement(plan, distance);
  vlx_scene_add_marker(plan, marker);
  g_assert_true(vlx_scene_save_markups(plan, "entry.mrk.json", NULL, NULL));
  viewer_open_with(v, "open", "entry.mrk.json");
  driver_wait_until(measurement_at(v, 0) != NULL);
}

static guint
count_markups(Viewer *v)
{
  g_autoptr(GList) measurements = vlx_scene_list_measurements(scene_of(v));
  g_autoptr(GList) markers = vlx_scene_list_markers(scene_of(v));

  return g_list_length(measurements) + g_list_length(markers);
}

static void
test_undone_load(Viewer *v)
{
  viewer_open_with(v, "save-scene", "unmeasured");
  load_markups(v);
  driver_key("<Control>z");
  g_assert_cmpuint(count_markups(v), ==, 0);
  driver_key("<Control><Shift>z");
  g_assert_cmpuint(count_markups(v), ==, 2);

  vlx_scene_remove_measurement(scene_of(v), measurement_at(v, 0));
  assert_quitting_asks_about_measurements(v);
  driver_key("<Control>z");
  driver_key("<Control>z");
  g_assert_cmpuint(count_markups(v), ==, 0);
  gtk_window_close(GTK_WINDOW(v->window));
  driver_wait_until(v->window == NULL);
}

static void
test_undone_load_that_was_saved(Viewer *v)
{
  load_markups(v);
  viewer_open_with(v, "save-markups", "copy");
  driver_wait_until(strstr(viewer_text_of(v, "notice_label"), "copy.mrk.json") != NULL);
  driver_key("<Control>z");
  g_assert_cmpuint(count_markups(v), ==, 0);
  assert_quitting_asks_about_measurements(v);
}

static void
test_one_undo_for_all(Viewer *v)
{
  VlxTransferFunction *look = vlx_volume_view_get_transfer_function(v->view);

  vlx_transfer_function_set_visible(look, 1, FALSE);
  take_tool(v, "tool_angle");
  viewer_click_slice(v, "axial", 12, 5, 0);
  viewer_click_slice(v, "axial", 2, 5, 0);
  viewer_click_slice(v, "axial", 2, 15, 0);
  g_assert_cmpfloat_with_epsilon(vlx_measurement_get_value(measurement_at(v, 0)), 90, 1);
  vlx_transfer_function_set_visible(look, 2, FALSE);
  drag_on_axial(v, 2, 15, 12, 15);
  g_assert_cmpfloat_with_epsilon(vlx_measurement_get_value(measurement_at(v, 0)), 45, 1);

  viewer_click(v, "undo_button");
  g_assert_cmpfloat_with_epsilon(vlx_measurement_get_value(measurement_at(v, 0)), 90, 1);
  g_assert_false(vlx_transfer_function_get_visible(look, 2));
  viewer_click(v, "undo_button");
  g_assert_true(vlx_transfer_function_get_visible(look, 2) && measurement_at(v, 0) != NULL);
  viewer_click(v, "undo_button");
  g_assert_true(!vlx_transfer_function_get_visible(look, 1) && measurement_at(v, 0) == NULL);
  viewer_click(v, "redo_button");
  g_assert_true(vlx_transfer_function_get_visible(look, 2) && measurement_at(v, 0) != NULL);
  viewer_click(v, "redo_button");
  g_assert_false(vlx_transfer_function_get_visible(look, 2));
}

static void
test_straightened(Viewer *v)
{
  GtkWidget *straightened = viewer_find(v->window, "straightened");

  take_tool(v, "tool_curve");
  viewer_click_slice(v, "axial", -12, -8, 0);
  viewer_click_slice(v, "axial", 0, 6, 0);

  /* This double click ends the curve, and leaves the four views. */
  GdkPoint end = viewer_slice_place(v, "axial", 12, -8, 0);
  driver_double_click(viewer_find(v->window, "axial"), end.x, end.y);
  viewer_settle(v);
  g_assert_cmpuint(vlx_measurement_get_n_points(measurement_at(v, 0)), ==, 3);
  g_assert_true(gtk_widget_get_mapped(GTK_WIDGET(v->view)));

  viewer_click(v, "straighten");
  driver_wait_until(gtk_widget_get_mapped(straightened));
  viewer_settle(v);
  driver_double_click(straightened, 20, 20);
  driver_wait_until(!gtk_widget_get_mapped(GTK_WIDGET(v->view)));
  viewer_click(v, "delete_measurement");
  g_assert_true(gtk_widget_get_mapped(GTK_WIDGET(v->view)) && !gtk_widget_get_mapped(straightened));
}

static void
test_label_table(Viewer *v)
{
  GtkTreeIter row;
  double ml;

  viewer_click(v, "statistics");

  GtkWidget *dialog = viewer_wait_for_window("Label Statistics");
  GtkTreeView *table = GTK_TREE_VIEW(viewer_find(dialog, "table"));
  driver_wait_until(gtk_tree_model_iter_nth_child(gtk_tree_view_get_model(table), &row, NULL, 1));
  gtk_tree_model_get(gtk_tree_view_get_model(table), &row, 3, &ml, -1);
  g_assert_cmpfloat_with_epsilon(ml, 16.384, 1e-9);
  gtk_widget_grab_focus(GTK_WIDGET(table));
  driver_key("End");
  driver_key("Return");
  g_assert_cmpstr(viewer_text_of(v, "pick_title"), ==, "Left half");

  driver_click_middle_of(viewer_find(dialog, "save_table"));
  viewer_choose(v, "halves");
  g_autofree char *csv = wait_for_file("halves.csv");
  g_assert_nonnull(strstr(csv, "\n1,\"Right half\",2048,16.384,100,100,100,0,"));

  g_object_add_weak_pointer(G_OBJECT(dialog), (gpointer *)&dialog);
  g_action_group_activate_action(G_ACTION_GROUP(v->window), "close-labels", NULL);
  driver_wait_until(dialog == NULL);
}

static gboolean
has_a_curve(GtkWidget *plot)
{
  g_autoptr(GdkPixbuf) screen = driver_capture(plot);
  int x = gdk_pixbuf_get_width(screen) * 3 / 4;

  for (int y = 0; y < gdk_pixbuf_get_height(screen); y++)
    if (fixture_is_near(driver_pixel(screen, x, y), 0x3685e3))
      return TRUE;
  return FALSE;
}

static void
test_over_time(Viewer *v)
{
  take_tool(v, "tool_sphere");

  GtkWidget *plot = viewer_find(v->window, "time-plot");
  driver_wait_until(has_a_curve(plot));
  driver_click(plot, gtk_widget_get_allocated_width(plot) - 12, 40, 1);
  driver_wait_until(g_str_equal(viewer_text_of(v, "position"), "3 / 3"));

  drag_on_axial(v, 0.5, 0.5, 1.45, 0.5);
  g_assert_nonnull(strstr(viewer_text_of(v, "time_title"), "region"));
  viewer_click(v, "save_plot");
  viewer_choose(v, "uptake.csv");

  g_autofree char *csv = wait_for_file("uptake.csv");
  g_auto(GStrv) lines = g_strsplit(g_strchomp(csv), "\n", 0);
  g_assert_cmpuint(g_strv_length(lines), ==, 4);
  g_assert_true(strstr(lines[1], ",97,97,97,") && strstr(lines[3], ",99,99,99,"));
}

int
main(int argc, char **argv)
{
  viewer_test_init(&argc, &argv);
  viewer_test_add("/viewer/measure/distance", ATLAS, test_distance);
  viewer_test_add("/viewer/measure/undone-load", "cube.nii", test_undone_load);
  viewer_test_add("/viewer/measure/undone-load-that-was-saved", "cube.nii",
                  test_undone_load_that_was_saved);
  viewer_test_add("/viewer/measure/one-undo-for-all", ATLAS, test_one_undo_for_all);
  viewer_test_add("/viewer/measure/straightened", ATLAS, test_straightened);
  viewer_test_add("/viewer/measure/label-table", ATLAS, test_label_table);
  viewer_test_add("/viewer/measure/over-time", "times.nrrd", test_over_time);
  return viewer_test_run();
}

/* The viewer's one Undo, and its question before edits are lost. */
#include "viewer-fixture.h"

#include <math.h>

static VlxScene *
scene_of(Viewer *v)
{
  return vlx_volume_view_get_scene(v->view);
}

static guint
count(Viewer *v, GList *(*list)(VlxScene *))
{
  g_autoptr(GList) items = list(scene_of(v));
  return g_list_length(items);
}

static gboolean
can(Viewer *v, const char *action)
{
  return g_action_group_get_action_enabled(G_ACTION_GROUP(v->window), action);
}

/* What the fixture has set is no edit of the test's. */
static void
start_clean(Viewer *v)
{
  vlx_history_clear(vlx_scene_get_history(scene_of(v)));
  vlx_history_mark_saved(vlx_scene_get_history(scene_of(v)), NULL);
}

static void
paint(Viewer *v)
{
  vlx_transfer_function_set_color(vlx_scene_get_transfer_function(scene_of(v)), 7,
                                  &(VlxColor){0, 1, 0, 1});
  driver_sync();
}

static gboolean
is_painted(Viewer *v)
{
  return vlx_transfer_function_has_row(vlx_scene_get_transfer_function(scene_of(v)), 7);
}

/* Checks that the question mentions @about, and clicks one of its buttons. */
static void
reply(Viewer *v, const char *about, int response)
{
  GtkWidget *dialog = viewer_wait_for_dialog(v);
  g_autofree char *text = NULL;

  g_assert_true(GTK_IS_MESSAGE_DIALOG(dialog));
  g_object_get(dialog, "secondary-text", &text, NULL);
  g_assert_nonnull(strstr(text, about));
  driver_click_middle_of(gtk_dialog_get_widget_for_response(GTK_DIALOG(dialog), response));
  if (response != GTK_RESPONSE_YES && v->window != NULL)
    driver_focus(v->window);
}

static void
test_everything_in_order(Viewer *v)
{
  GtkWidget *axial = viewer_find(v->window, "axial");

  start_clean(v);
  paint(v);
  viewer_open_with(v, "open-labels", "halves.nii");
  viewer_open_with(v, "add-volume", "cube.nii");
  driver_key("<Alt>3");
  viewer_click(v, "cut-box");
  viewer_click(v, "add-marker");
  viewer_click(v, "remove");
  driver_key("<Alt>4");
  GtkSwitch *box = GTK_SWITCH(viewer_find(v->window, "show-boundary-box"));
  gboolean had_box = gtk_switch_get_active(box);
  viewer_click(v, "show-boundary-box");
  driver_wait_until(gtk_switch_get_active(box) != had_box);
  driver_sync();
  g_object_set(axial, "thickness", 5.0, NULL);
  driver_sync();

  /* Neither the camera nor the cursor is an edit. */
  driver_key("<Control>z");
  driver_drag(GTK_WIDGET(v->view), 100, 300, 140, 300, 1);
  viewer_show_all_views(v);
  viewer_click_slice(v, "axial", 5, 5, 0);
  g_assert_cmpfloat(viewer_number(axial, "thickness"), ==, 0);
  g_assert_true(can(v, "redo"));

  driver_key("<Control>z");
  g_assert_cmpint(gtk_switch_get_active(box), ==, had_box);
  driver_key("<Alt>3");
  driver_key("<Control>z");
  GtkListBox *list = GTK_LIST_BOX(viewer_find(v->window, "list"));
  g_assert_nonnull(gtk_list_box_get_row_at_index(list, 1));
  driver_key("<Control>z");
  driver_key("<Control>z");
  g_assert_null(gtk_list_box_get_row_at_index(list, 0));
  g_assert_cmpuint(count(v, vlx_scene_list_volumes), ==, 2);
  driver_key("<Control>z");
  g_assert_true(count(v, vlx_scene_list_volumes) == 1 && can(v, "close-labels"));
  driver_key("<Control>z");
  g_assert_true(vlx_scene_get_secondary(scene_of(v)) == NULL && !can(v, "close-labels"));
  g_assert_true(is_painted(v));
  driver_key("<Control>z");
  g_assert_false(is_painted(v) || can(v, "undo"));

  for (int i = 0; i < 8; i++)
    driver_key("<Control><Shift>z");
  g_assert_true(!can(v, "redo") && viewer_number(axial, "thickness") == 5);
  g_assert_true(count(v, vlx_scene_list_volumes) == 2 && count(v, vlx_scene_list_clips) == 1);
}

static void
test_a_drag_is_one_step(Viewer *v)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene_of(v));
  GtkWidget *axial = viewer_find(v->window, "axial");

  viewer_show_all_views(v);
  start_clean(v);
  driver_drag(axial, 100, 100, 160, 130, 3);
  double first = viewer_number(volumes->data, "window");
  driver_drag(axial, 100, 100, 160, 130, 3);
  g_assert_true(first > 0 && viewer_number(volumes->data, "window") != first);
  driver_key("<Control>z");
  g_assert_cmpfloat(viewer_number(volumes->data, "window"), ==, first);
  driver_key("<Control>z");
  g_assert_true(viewer_number(volumes->data, "window") == 0 && !can(v, "undo"));
}

static void
test_nothing_to_lose(Viewer *v)
{
  start_clean(v);
  viewer_open_with(v, "open-labels", "halves.nii");
  viewer_open_with(v, "load-look", "colors.ctbl");
  driver_key("<Control>z");
  viewer_open_with(v, "open", "times.nrrd");
  g_assert_true(vlx_scene_get_sequence(scene_of(v)) != NULL && !can(v, "undo"));
  paint(v);
  viewer_open_with(v, "save-look", "kept.vlxtf");
  viewer_show_all_views(v);
  viewer_click_slice(v, "axial", 0.5, 0.5, 0.5);
  driver_key("<Control>q");
  driver_wait_until(v->window == NULL);
}

static void
test_opening_asks(Viewer *v)
{
  start_clean(v);
  paint(v);
  viewer_open_with(v, "open", "times.nrrd");
  reply(v, "The look", GTK_RESPONSE_CANCEL);
  g_assert_true(is_painted(v) && vlx_scene_get_sequence(scene_of(v)) == NULL);

  viewer_drop(v, "overlay", "times.nrrd");
  reply(v, "The look", GTK_RESPONSE_NO);
  g_assert_true(!is_painted(v) && vlx_scene_get_sequence(scene_of(v)) != NULL);

  /* Settings outlast a scan, but not the window. */
  g_object_set(v->view, "shininess", 3.0, NULL);
  viewer_open_with(v, "open", "cube.nii");
  g_assert_null(vlx_scene_get_sequence(scene_of(v)));
  gtk_window_close(GTK_WINDOW(v->window));
  reply(v, "Settings", GTK_RESPONSE_NO);
  driver_wait_until(v->window == NULL);
}

static void
test_opening_while_measuring(Viewer *v)
{
  viewer_show_all_views(v);
  start_clean(v);
  g_object_set(v->view, "tool", VLX_TOOL_ANGLE, NULL);
  viewer_click_slice(v, "axial", 5, 5, 0);
  viewer_open_with(v, "open", "times.nrrd");
  reply(v, "Measurements", GTK_RESPONSE_NO);
  g_assert_nonnull(vlx_scene_get_sequence(scene_of(v)));
  g_assert_true(count(v, vlx_scene_list_measurements) == 0 && !can(v, "undo"));
}

static void
test_quitting_saves(Viewer *v)
{
  g_autofree char *scene = NULL;

  start_clean(v);
  paint(v);
  driver_key("<Alt>3");
  viewer_click(v, "add-marker");
  driver_key("<Control>q");
  reply(v, "markers", GTK_RESPONSE_YES);

  /* Giving up the file gives up the quitting. */
  gtk_dialog_response(GTK_DIALOG(viewer_wait_for_dialog(v)), GTK_RESPONSE_CANCEL);
  driver_focus(v->window);
  driver_key("<Control>q");
  reply(v, "markers", GTK_RESPONSE_YES);
  viewer_choose(v, "last work");
  driver_wait_until(v->window == NULL);
  g_assert_true(g_file_get_contents("last work.vlxscene", &scene, NULL, NULL));
  g_assert_nonnull(strstr(scene, "Marker"));
  g_assert_nonnull(strstr(scene, "\"label\": 7"));
}

static void
type_in_field(Viewer *v, const char *slider, const char *text)
{
  GtkWidget *box = gtk_widget_get_parent(viewer_find(v->window, slider));
  g_autoptr(GList) parts = gtk_container_get_children(GTK_CONTAINER(box));
  GtkEntry *field = g_list_last(parts)->data;

  gtk_widget_grab_focus(GTK_WIDGET(field));
  gtk_entry_set_text(field, text);
  driver_key("Return");
}

static void
test_look_keeps_surroundings_and_trim(Viewer *v)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene_of(v));
  VlxVolume *volume = volumes->data;

  start_clean(v);
  type_in_field(v, "surroundings", "0.6");
  type_in_field(v, "trim", "150");
  driver_key("<Control>q");
  reply(v, "The look", GTK_RESPONSE_CANCEL);
  viewer_open_with(v, "save-look", "thin.vlxtf");
  type_in_field(v, "surroundings", "0.2");
  type_in_field(v, "trim", "120");

  viewer_open_with(v, "load-look", "thin.vlxtf");
  g_assert_cmpfloat(viewer_number(volume, "surroundings"), ==, 0.6);
  g_assert_cmpfloat(viewer_number(volume, "trim"), ==, 150);
  driver_key("<Control>z");
  g_assert_cmpfloat(viewer_number(volume, "surroundings"), ==, 0.2);
  g_assert_cmpfloat(viewer_number(volume, "trim"), ==, 120);
  driver_key("<Control><Shift>z");
  g_assert_cmpfloat(viewer_number(volume, "trim"), ==, 150);

  /* Nothing is left that a saved look does not hold. */
  viewer_open_with(v, "save-look", "again.vlxtf");
  driver_key("<Control>q");
  driver_wait_until(v->window == NULL);
}

static void
test_names(Viewer *v)
{
  g_autofree char *kept = NULL;

  viewer_open_with(v, "save-look", "head 1.5T");
  g_assert_true(g_file_test("head 1.5T.vlxtf", G_FILE_TEST_EXISTS));
  viewer_open_with(v, "save-picture", "f.nii");
  g_assert_true(gdk_pixbuf_get_file_info("f.nii.png", NULL, NULL) != NULL &&
                !g_file_test("f.nii", G_FILE_TEST_EXISTS));

  viewer_write("head v1.2.vlxtf", "old", -1);
  viewer_open_with(v, "save-look", "head v1.2");
  GtkWidget *question = viewer_wait_for_dialog(v);
  g_assert_true(g_file_get_contents("head v1.2.vlxtf", &kept, NULL, NULL));
  g_assert_cmpstr(kept, ==, "old");
  driver_click_middle_of(
      gtk_dialog_get_widget_for_response(GTK_DIALOG(question), GTK_RESPONSE_ACCEPT));

  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "path", "head v1.2.vlxtf", NULL);
  g_assert_true(vlx_reader_load(VLX_READER(file), NULL, NULL));
}

int
main(int argc, char **argv)
{
  viewer_test_init(&argc, &argv);
  viewer_test_add("/viewer/undo/everything-in-order", "cube.nii", test_everything_in_order);
  viewer_test_add("/viewer/undo/a-drag-is-one-step", "cube.nii", test_a_drag_is_one_step);
  viewer_test_add("/viewer/unsaved/nothing-to-lose", "cube.nii", test_nothing_to_lose);
  viewer_test_add("/viewer/unsaved/opening-asks", "cube.nii", test_opening_asks);
  viewer_test_add("/viewer/unsaved/while-measuring", "cube.nii", test_opening_while_measuring);
  viewer_test_add("/viewer/unsaved/quitting-saves", "cube.nii", test_quitting_saves);
  viewer_test_add("/viewer/unsaved/surroundings-and-trim", ATLAS,
                  test_look_keeps_surroundings_and_trim);
  viewer_test_add("/viewer/unsaved/names", "cube.nii", test_names);
  return viewer_test_run();
}

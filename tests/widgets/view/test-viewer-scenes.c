/* Scenes in the viewer: saving, opening, missing files and recent ones. */
#include "viewer-fixture.h"

#include "pages/shape-list.h"

#include <glib/gstdio.h>

static VlxScene *
scene_of(Viewer *v)
{
  return vlx_volume_view_get_scene(v->view);
}

static void
activate(Viewer *v, const char *action)
{
  g_action_group_activate_action(G_ACTION_GROUP(v->window), action, NULL);
}

static void
answer(Viewer *v, int response)
{
  gtk_dialog_response(GTK_DIALOG(viewer_wait_for_dialog(v)), response);
}

static gboolean
file_holds(const char *path, const char *part)
{
  g_autofree char *text = NULL;

  return g_file_get_contents(path, &text, NULL, NULL) && strstr(text, part) != NULL;
}

static void
test_save_and_open(Viewer *v)
{
  GtkWidget *coronal = viewer_find(v->window, "coronal");

  g_action_group_activate_action(G_ACTION_GROUP(v->window), "cut", g_variant_new_string("sphere"));
  g_object_set(v->view, "azimuth", 33.0, "shininess", 7.0, NULL);
  g_object_set(coronal, "zoom", 2.5, NULL);
  g_object_set(viewer_find(v->window, "axial"), "thickness", 4.0, NULL);
  driver_key("<Control>s");
  viewer_choose(v, "work");
  viewer_settle(v);
  g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(v->window)), ==, "work.vlxscene");
  g_assert_true(file_holds("work.vlxscene", "\"path\": \"halves.nii\""));

  /* The second saving asks for no name, and nothing is left to ask about. */
  g_object_set(v->view, "shininess", 9.0, NULL);
  driver_key("<Control>s");
  viewer_settle(v);
  viewer_open_with(v, "open", "times.nrrd");
  g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(v->window)), ==, "times.nrrd");
  g_assert_cmpfloat(viewer_number(coronal, "zoom"), ==, 1);
  viewer_show_all_views(v);

  viewer_drop(v, "overlay", "work.vlxscene");
  g_autoptr(GList) clips = vlx_scene_list_clips(scene_of(v));
  g_assert_cmpstr(viewer_shape_get_name(clips->data), ==, "Sphere");
  g_assert_cmpfloat(viewer_number(v->view, "azimuth"), ==, 33);
  g_assert_cmpfloat(viewer_number(v->view, "shininess"), ==, 9);
  g_assert_cmpfloat(viewer_number(coronal, "zoom"), ==, 2.5);
  g_assert_cmpfloat(viewer_number(coronal, "thickness"), ==, 4);
  g_assert_false(gtk_widget_get_visible(coronal));
  g_assert_nonnull(vlx_scene_get_secondary(scene_of(v)));
  g_assert_false(g_action_group_get_action_enabled(G_ACTION_GROUP(v->window), "undo"));

  /* What was taken out of a scene is an edit too, and Save needs no name for it. */
  vlx_scene_remove_clip(scene_of(v), clips->data);
  driver_key("<Control>q");
  answer(v, GTK_RESPONSE_YES);
  driver_wait_until(v->window == NULL);
  g_assert_false(file_holds("work.vlxscene", "\"clip\""));
}

static void
copy_sample(const char *name)
{
  g_autofree char *path =
      g_build_filename(g_getenv("VOLUMEX_SOURCE_DIR"), "tests/compat/vlxscene/1", name, NULL);
  g_autofree char *data = NULL;
  gsize length;

  g_assert_true(g_file_get_contents(path, &data, &length, NULL));
  viewer_write(name, data, (gssize)length);
}

/* Every later viewer must restore this sample as it does here. */
static void
test_released_sample(Viewer *v)
{
  static const char *const files[] = {"viewer.vlxscene", "ramp.nrrd", "beats.nrrd", "corner.obj"};
  GtkWidget *coronal = viewer_find(v->window, "coronal");
  g_autoptr(VlxMeasurement) curve = NULL;
  gboolean shows_cursor;

  for (gsize i = 0; i < G_N_ELEMENTS(files); i++)
    copy_sample(files[i]);
  viewer_open_with(v, "save-scene", "before"); /* so that there are no edits to ask about */
  viewer_open_with(v, "open", "viewer.vlxscene");
  g_assert_false(gtk_widget_get_visible(viewer_find(v->window, "trouble_bar")));

  g_assert_true(gtk_widget_get_mapped(coronal) && !gtk_widget_get_mapped(GTK_WIDGET(v->view)));
  g_assert_cmpfloat(viewer_number(coronal, "zoom"), ==, 2.5);
  g_assert_cmpfloat(viewer_number(coronal, "thickness"), ==, 4);
  g_assert_cmpfloat(viewer_number(viewer_find(v->window, "sagittal"), "pan-x"), ==, 1.5);
  g_assert_cmpfloat(viewer_number(v->view, "text-scale"), ==, 1.25);
  g_object_get(viewer_find(v->window, "straightened"), "curve", &curve, NULL);
  g_assert_cmpstr(vlx_measurement_get_name(curve), ==, "Vessel");

  g_assert_cmpstr(gtk_stack_get_visible_child_name(GTK_STACK(viewer_find(v->window, "pages"))), ==,
                  "shapes");
  GtkListBox *volumes = GTK_LIST_BOX(viewer_find(v->window, "volumes"));
  GtkWidget *selected = GTK_WIDGET(gtk_list_box_get_selected_row(volumes));
  g_assert_cmpstr(gtk_label_get_text(GTK_LABEL(viewer_find(selected, "volume_name"))), ==, "Beats");

  g_autoptr(GList) shapes = viewer_list_shapes(scene_of(v));
  g_assert_cmpstr(viewer_shape_get_name(shapes->data), ==, "Window");
  g_assert_cmpstr(viewer_shape_get_name(shapes->next->data), ==, "Implant");

  /* Beside the slices, the 3D view shows a cursor that the user has moved. */
  viewer_show_all_views(v);
  g_object_get(scene_of(v), "show-cursor", &shows_cursor, NULL);
  g_assert_true(shows_cursor);
}

static void
test_new_labels_lose_the_saved_names(Viewer *v)
{
  VlxTransferFunction *look = vlx_scene_get_transfer_function(scene_of(v));

  vlx_transfer_function_set_name(look, 1, "Spleen");
  viewer_open_with(v, "save-scene", "named");
  viewer_open_with(v, "open", "named.vlxscene");
  look = vlx_scene_get_transfer_function(scene_of(v));
  g_assert_cmpstr(vlx_transfer_function_get_name(look, 1), ==, "Spleen");
  viewer_open_with(v, "open-labels", "cube.nii");
  g_assert_null(vlx_transfer_function_get_name(look, 1));
  activate(v, "undo");
  g_assert_cmpstr(vlx_transfer_function_get_name(look, 1), ==, "Spleen");
}

static void
test_failed_saving_keeps_the_window(Viewer *v)
{
  g_assert_no_errno(g_mkdir("gone", 0700));
  viewer_open_with(v, "save-scene", "gone/s");
  g_assert_no_errno(g_unlink("gone/s.vlxscene"));
  g_assert_no_errno(g_rmdir("gone"));

  g_object_set(v->view, "shininess", 7.0, NULL);
  activate(v, "save-scene");
  activate(v, "close");
  viewer_settle(v);
  g_assert_nonnull(v->window);
  activate(v, "close");
  answer(v, GTK_RESPONSE_NO);
  driver_wait_until(v->window == NULL);
}

static void
test_missing_file(Viewer *v)
{
  GtkWidget *bar = viewer_find(v->window, "trouble_bar");

  viewer_open_with(v, "save-scene", "lost");
  g_assert_no_errno(g_rename("cube.nii", "moved.nii"));
  viewer_open_with(v, "open", "lost.vlxscene");
  g_assert_true(gtk_widget_get_visible(bar));
  g_assert_nonnull(strstr(viewer_text_of(v, "trouble_label"), "cube.nii"));
  g_assert_null(vlx_scene_get_primary(scene_of(v)));
  g_assert_nonnull(vlx_scene_get_secondary(scene_of(v)));

  viewer_click(v, "locate_file");
  viewer_choose(v, "moved.nii");
  viewer_settle(v);
  g_assert_false(gtk_widget_get_visible(bar));
  g_assert_nonnull(vlx_scene_get_primary(scene_of(v)));
  driver_key("<Control>q");
  answer(v, GTK_RESPONSE_YES);
  driver_wait_until(v->window == NULL);
  g_assert_true(file_holds("lost.vlxscene", "\"path\": \"moved.nii\""));
  g_assert_no_errno(g_rename("moved.nii", "cube.nii"));
}

static void
test_bad_and_empty_scenes(Viewer *v)
{
  g_autofree char *message = NULL;

  viewer_write("new.vlxscene", "{\"format\": \"volumex-scene\", \"version\": 99}", -1);
  viewer_write("empty.vlxscene", "{\"format\": \"volumex-scene\", \"version\": 1}", -1);
  g_object_set(gtk_settings_get_default(), "gtk-recent-files-enabled", TRUE, NULL);
  viewer_open_with(v, "save-scene", "first");
  viewer_open_with(v, "open", "new.vlxscene");
  g_object_get(v->view, "error-message", &message, NULL);
  g_assert_nonnull(strstr(message, "newer Volumex"));
  g_assert_nonnull(vlx_scene_get_primary(scene_of(v)));

  viewer_open_with(v, "open", "empty.vlxscene");
  g_assert_null(vlx_scene_get_primary(scene_of(v)));
  activate(v, "reset-view");

  /* The list of recent files leads back. */
  gtk_widget_show(viewer_find(v->window, "open_menu"));
  g_autoptr(GList) items =
      gtk_container_get_children(GTK_CONTAINER(viewer_find(v->window, "recent_files")));
  gtk_widget_hide(viewer_find(v->window, "open_menu"));
  for (GList *link = items; link != NULL; link = link->next) {
    g_autofree char *place = gtk_widget_get_tooltip_text(link->data);
    if (g_str_has_suffix(place, "/first.vlxscene"))
      gtk_button_clicked(link->data);
  }
  viewer_settle(v);
  g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(v->window)), ==, "first.vlxscene");
  g_object_set(gtk_settings_get_default(), "gtk-recent-files-enabled", FALSE, NULL);
}

static guint
count_copies(void)
{
  g_autoptr(GDir) dir = g_dir_open("volumex/recovery", 0, NULL);
  guint count = 0;

  for (const char *name; dir != NULL && (name = g_dir_read_name(dir)) != NULL;) {
    g_autofree char *path = g_build_filename("volumex/recovery", name, "unsaved.vlxscene", NULL);
    count += g_file_test(path, G_FILE_TEST_EXISTS);
  }
  return count;
}

/* The labels are an unsaved edit of the scene that the other viewer opens. */
static void
test_recovery(Viewer *v)
{
  GtkWidget *bar = viewer_find(v->window, "recovery_bar");

  viewer_open_with(v, "save-scene", "crashed");
  driver_wait_until(count_copies() == 0); /* on a slow machine this window has made one too */
  g_autoptr(GSubprocess) other = g_subprocess_new(0, NULL, g_getenv("VOLUMEX_VIEWER"),
                                                  "crashed.vlxscene", "--labels=halves.nii", NULL);
  driver_wait_until(count_copies() == 1);
  viewer_window_offer_recovery(VIEWER_WINDOW(v->window));
  g_assert_false(gtk_widget_get_visible(bar));

  g_subprocess_force_exit(other);
  g_assert_true(g_subprocess_wait(other, NULL, NULL));
  viewer_window_offer_recovery(VIEWER_WINDOW(v->window));
  g_assert_nonnull(strstr(viewer_text_of(v, "recovery_label"), "crashed.vlxscene"));
  driver_focus(v->window);
  viewer_settle(v);
  viewer_click(v, "recover");
  viewer_settle(v);
  g_assert_nonnull(vlx_scene_get_secondary(scene_of(v)));
  g_assert_false(gtk_widget_get_visible(bar) || file_holds("crashed.vlxscene", "halves.nii"));

  activate(v, "close");
  answer(v, GTK_RESPONSE_YES);
  driver_wait_until(v->window == NULL);
  g_assert_true(file_holds("crashed.vlxscene", "\"path\": \"halves.nii\""));
  driver_wait_until(count_copies() == 0);
}

int
main(int argc, char **argv)
{
  viewer_test_init(&argc, &argv);
  viewer_test_add("/viewer/scenes/bad-and-empty", "cube.nii", test_bad_and_empty_scenes);
  viewer_test_add("/viewer/scenes/save-and-open", ATLAS, test_save_and_open);
  viewer_test_add("/viewer/scenes/released-sample", "cube.nii", test_released_sample);
  viewer_test_add("/viewer/scenes/new-labels", ATLAS, test_new_labels_lose_the_saved_names);
  viewer_test_add("/viewer/scenes/failed-saving", "cube.nii", test_failed_saving_keeps_the_window);
  viewer_test_add("/viewer/scenes/missing-file", ATLAS, test_missing_file);
  viewer_test_add("/viewer/scenes/recovery", "cube.nii", test_recovery);
  return viewer_test_run();
}

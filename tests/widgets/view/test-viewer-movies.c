/* The viewer's framing, saved views, movies and pictures for print. */
#include "viewer-fixture.h"

#include <math.h>

static void
activate(Viewer *v, const char *action, const char *target)
{
  g_action_group_activate_action(G_ACTION_GROUP(v->window), action,
                                 target != NULL ? g_variant_new_string(target) : NULL);
}

static double
covered_share_of_height(Viewer *v)
{
  g_autoptr(VlxBuffer) picture = vlx_volume_view_capture_at_size(v->view, 0, 100, NULL, NULL);
  int rows = 0;

  for (int y = 0; y < 100; y++)
    for (int x = 0; x < (int)vlx_buffer_get_size_x(picture); x++)
      if (!fixture_is_near(fixture_buffer_pixel(picture, x, y), BLACK)) {
        rows++;
        break;
      }
  return rows / 100.0;
}

static void
test_framing(Viewer *v)
{
  g_object_set(v->view, "show-orientation", FALSE, NULL);
  activate(v, "reset-view", NULL);
  viewer_settle(v);
  g_assert_cmpfloat_with_epsilon(covered_share_of_height(v), 0.9, 0.05);
  activate(v, "look-from", "left");
  viewer_settle(v);
  g_assert_cmpfloat_with_epsilon(covered_share_of_height(v), 0.9, 0.05);

  /* The user's own move wins over a fit that is still to come. */
  activate(v, "reset-view", NULL);
  g_object_set(v->view, "zoom", 0.25, NULL);
  viewer_settle(v);
  g_assert_cmpfloat(viewer_number(v->view, "zoom"), ==, 0.25);
}

static guint
count_rows(Viewer *v)
{
  GtkWidget *menu = GTK_WIDGET(
      gtk_menu_button_get_popover(GTK_MENU_BUTTON(viewer_find(v->window, "view_button"))));
  g_autoptr(GList) rows =
      gtk_container_get_children(GTK_CONTAINER(viewer_find(menu, "saved_views")));

  return g_list_length(rows);
}

static void
assert_views(Viewer *v, const char *expected)
{
  g_auto(GStrv) names = vlx_scene_list_views(vlx_volume_view_get_scene(v->view));
  g_autofree char *joined = g_strjoinv(", ", names);

  g_assert_cmpstr(joined, ==, expected);
}

static void
test_saved_views(Viewer *v)
{
  g_object_set(v->view, "azimuth", 40.0, NULL);
  activate(v, "save-view", NULL);
  g_object_set(v->view, "azimuth", 80.0, NULL);
  activate(v, "save-view", NULL);
  viewer_settle(v);
  g_assert_cmpuint(count_rows(v), ==, 2);
  activate(v, "go-to-view", "View 1");
  g_assert_cmpfloat(viewer_number(v->view, "azimuth"), ==, 40);

  activate(v, "remove-view", "View 2");
  viewer_settle(v);
  g_assert_cmpuint(count_rows(v), ==, 1);
  activate(v, "undo", NULL);
  activate(v, "go-to-view", "View 2");
  g_assert_cmpfloat(viewer_number(v->view, "azimuth"), ==, 80);

  /* A name that is taken is refused. A renamed view keeps its place, and that is one step. */
  activate(v, "rename-view", "View 1");
  GtkWidget *form = viewer_wait_for_window("Rename the View");
  gtk_entry_set_text(GTK_ENTRY(viewer_find(form, "view_name")), "View 2");
  g_assert_false(gtk_widget_get_sensitive(viewer_find(form, "rename")));
  driver_key("<Control>a");
  driver_type("front");
  driver_key("Return");
  driver_wait_until(vlx_scene_get_view(vlx_volume_view_get_scene(v->view), "front") != NULL);
  assert_views(v, "front, View 2");
  activate(v, "go-to-view", "front");
  g_assert_cmpfloat(viewer_number(v->view, "azimuth"), ==, 40);
  activate(v, "undo", NULL);
  assert_views(v, "View 1, View 2");
}

static void
test_saved_views_are_asked_about(Viewer *v)
{
  g_autofree char *unsaved = NULL;

  activate(v, "save-view", NULL);
  viewer_settle(v);
  gtk_window_close(GTK_WINDOW(v->window));

  GtkWidget *question = viewer_wait_for_dialog(v);
  g_object_get(question, "secondary-text", &unsaved, NULL);
  g_assert_nonnull(strstr(unsaved, "Views of the 3D picture"));
  gtk_dialog_response(GTK_DIALOG(question), GTK_RESPONSE_CANCEL);
  driver_focus(v->window);

  viewer_open_with(v, "save-scene", "viewed");
  gtk_window_close(GTK_WINDOW(v->window));
  driver_wait_until(v->window == NULL);
}

static void
ask_for(Viewer *v, const char *action, const char *choice, const char *option, const char *name)
{
  activate(v, action, NULL);
  gtk_file_chooser_set_choice(GTK_FILE_CHOOSER(viewer_wait_for_dialog(v)), choice, option);
  viewer_choose(v, name);
}

static void
test_movie(Viewer *v)
{
  int width;

  viewer_open_with(v, "save-movie", "time.gif");
  g_assert_nonnull(gdk_pixbuf_get_file_info("time.gif", &width, NULL));
  g_assert_cmpint(width, ==, 480);

  /* An orbit of the largest size, which takes long. */
  activate(v, "save-movie", NULL);
  GtkFileChooser *chooser = GTK_FILE_CHOOSER(viewer_wait_for_dialog(v));
  gtk_file_chooser_set_choice(chooser, "subject", "0");
  gtk_file_chooser_set_choice(chooser, "size", "3");
  viewer_choose(v, "orbit.gif");
  gtk_dialog_response(GTK_DIALOG(viewer_wait_for_dialog(v)), GTK_RESPONSE_CANCEL);
  viewer_settle(v);

  g_autofree char *error = NULL;
  g_object_get(v->view, "error-message", &error, NULL);
  g_assert_null(error);
  g_assert_false(g_file_test("orbit.gif", G_FILE_TEST_EXISTS));
}

static void
test_resolution(Viewer *v)
{
  ask_for(v, "save-picture", "dpi", "3", "print.png");
  viewer_settle(v);

  g_autoptr(GdkPixbuf) picture = gdk_pixbuf_new_from_file("print.png", NULL);
  g_assert_cmpstr(gdk_pixbuf_get_option(picture, "x-dpi"), ==, "600");
}

int
main(int argc, char **argv)
{
  viewer_test_init(&argc, &argv);
  viewer_test_add("/viewer/framing", "cube.nii", test_framing);
  viewer_test_add("/viewer/saved-views", "cube.nii", test_saved_views);
  viewer_test_add("/viewer/saved-views-are-asked-about", "cube.nii",
                  test_saved_views_are_asked_about);
  viewer_test_add("/viewer/movie", "times.nrrd", test_movie);
  viewer_test_add("/viewer/resolution", "cube.nii", test_resolution);
  return viewer_test_run();
}

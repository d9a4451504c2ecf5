/* The viewer's look page, worked with pointer and keys. */
#include "viewer-fixture.h"

static gboolean
is_marked(Viewer *v, const char *preset)
{
  return (gtk_widget_get_state_flags(viewer_find(v->window, preset)) & GTK_STATE_FLAG_SELECTED) !=
         0;
}

static VlxBlendMode
blend_mode_of(Viewer *v)
{
  VlxBlendMode mode;

  g_object_get(v->view, "blend-mode", &mode, NULL);
  return mode;
}

static void
choose(Viewer *v, const char *preset)
{
  gtk_widget_grab_focus(viewer_find(v->window, preset));
  driver_key("Return");
  viewer_settle(v);
}

static void
test_preset_undone(Viewer *v)
{
  g_assert_true(is_marked(v, "automatic"));
  choose(v, "hot");
  choose(v, "mr-mip");
  g_assert_true(is_marked(v, "mr-mip") && !is_marked(v, "hot") && !is_marked(v, "automatic"));
  g_assert_cmpint(blend_mode_of(v), ==, VLX_BLEND_MODE_MAXIMUM);

  driver_key("<Control>z");
  g_assert_true(is_marked(v, "hot") && !is_marked(v, "mr-mip"));
  g_assert_cmpint(blend_mode_of(v), ==, VLX_BLEND_MODE_COMPOSITE);
  driver_key("<Control><Shift>z");
  g_assert_cmpint(blend_mode_of(v), ==, VLX_BLEND_MODE_MAXIMUM);

  /* An edit makes the look the user's own. */
  driver_click_middle_of(viewer_find(viewer_find(v->window, "graph"), "plot"));
  g_assert_false(is_marked(v, "mr-mip"));
  g_assert_cmpint(blend_mode_of(v), ==, VLX_BLEND_MODE_MAXIMUM);
}

static void
test_projection_saved_and_loaded(Viewer *v)
{
  choose(v, "mr-mip");
  viewer_open_with(v, "save-look", "projection.vlxtf");
  choose(v, "hot");
  g_object_set(v->view, "blend-mode", VLX_BLEND_MODE_FIRST_HIT, NULL);
  viewer_open_with(v, "load-look", "projection.vlxtf");
  g_assert_cmpint(blend_mode_of(v), ==, VLX_BLEND_MODE_MAXIMUM);
  g_assert_true(is_marked(v, "mr-mip"));
}

static void
test_combo_keeps_the_focus(Viewer *v)
{
  GtkWidget *combo = viewer_find(v->window, "file_presets");

  gtk_widget_grab_focus(combo);
  for (int index = 1; index < 3; index++) {
    driver_key("Down");
    viewer_settle(v);
    g_assert_cmpint(gtk_combo_box_get_active(GTK_COMBO_BOX(combo)), ==, index);
  }
  assert_seen(v, 8, 0, BLUE);
  driver_key("<Control>z");
  g_assert_cmpint(gtk_combo_box_get_active(GTK_COMBO_BOX(combo)), ==, 1);
  choose(v, "hot");
  g_assert_cmpint(gtk_combo_box_get_active(GTK_COMBO_BOX(combo)), ==, -1);
}

static void
test_names_keep_colors(Viewer *v)
{
  viewer_write("names.txt", "1 liver\n2 spleen\n", -1);
  viewer_open_with(v, "load-look", "names.txt");
  g_assert_cmpstr(vlx_transfer_function_get_name(vlx_volume_view_get_transfer_function(v->view), 1),
                  ==, "liver");
  assert_seen(v, 8, 0, RED);
}

#define PRESET(name, rgb)                                          \
  "{\"Name\": \"" name "\", \"RGBPoints\": [0, " rgb ", 255, " rgb \
  "], \"Points\": [0, 1, 0.5, 0, 255, 1, 0.5, 0]}"

int
main(int argc, char **argv)
{
  viewer_test_init(&argc, &argv);
  viewer_write(
      "three.json",
      "[" PRESET("Red", "1, 0, 0") "," PRESET("Green", "0, 1, 0") "," PRESET("Blue", "0, 0, 1") "]",
      -1);
  viewer_test_add("/viewer/looks/preset-undone", "cube.nii", test_preset_undone);
  viewer_test_add("/viewer/looks/projection-saved", "cube.nii", test_projection_saved_and_loaded);
  viewer_test_add("/viewer/looks/combo", "cube.nii --tf=three.json:red",
                  test_combo_keeps_the_focus);
  viewer_test_add("/viewer/looks/names-keep-colors", ATLAS, test_names_keep_colors);
  return viewer_test_run();
}

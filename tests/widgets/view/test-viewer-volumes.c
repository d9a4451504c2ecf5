/* The viewer with several volumes, with channels and with time. */
#include "viewer-fixture.h"

#include <math.h>

#define GREEN 0x00ff00
/* The cube in red, and beside it, about x = 60, a ball in green. */
#define PAIR "cube.nii --tf=red.json --volume=ball.nii:tf=green.json"

static VlxScene *
scene_of(Viewer *v)
{
  return vlx_volume_view_get_scene(v->view);
}

/* NULL past the last. */
static VlxVolume *
volume_at(Viewer *v, guint index)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene_of(v));
  return g_list_nth_data(volumes, index);
}

static GtkWidget *
row_at(Viewer *v, int index)
{
  viewer_settle(v);
  return GTK_WIDGET(
      gtk_list_box_get_row_at_index(GTK_LIST_BOX(viewer_find(v->window, "volumes")), index));
}

static void
choose(Viewer *v, int index)
{
  driver_click_middle_of(viewer_find(row_at(v, index), "volume_name"));
  viewer_settle(v);
}

static gboolean
is_shown(Viewer *v, const char *id)
{
  return gtk_widget_get_mapped(viewer_find(v->window, id));
}

static void
test_one_volume_is_calm(Viewer *v)
{
  g_assert_false(is_shown(v, "volumes") || is_shown(v, "frame"));
  g_assert_true(vlx_transfer_function_is_empty(vlx_volume_get_transfer_function(volume_at(v, 0))));

  driver_key("<Control><Shift>a");
  viewer_choose(v, "ball.nii");
  viewer_settle(v);
  g_assert_true(is_shown(v, "volumes"));
  g_assert_true(vlx_transfer_function_is_empty(vlx_volume_get_transfer_function(volume_at(v, 1))));

  viewer_click(v, "remove_volume");
  viewer_settle(v);
  g_assert_null(volume_at(v, 1));
  g_assert_cmpuint(vlx_buffer_get_size_x(vlx_volume_get_buffer(volume_at(v, 0))), ==, 32);
  g_assert_false(is_shown(v, "volumes"));
}

static void
test_hide_fade_and_reorder(Viewer *v)
{
  VlxVolume *ball = volume_at(v, 1);
  VlxVolumeRole role;

  assert_seen(v, 8, 0, RED);
  assert_seen(v, 60, 0, GREEN);
  driver_click_middle_of(viewer_find(row_at(v, 1), "volume_visible"));
  assert_seen(v, 60, 0, BLACK);
  driver_click_middle_of(viewer_find(row_at(v, 1), "volume_visible"));
  assert_seen(v, 60, 0, GREEN);

  GtkWidget *opacity = viewer_find(row_at(v, 0), "volume_opacity");
  int width = gtk_widget_get_allocated_width(opacity);
  driver_drag(opacity, width - 10, 12, 0, 12, 1);
  assert_seen(v, 8, 0, BLACK);

  choose(v, 1);
  gtk_widget_grab_focus(viewer_find(v->window, "role"));
  driver_key("Down");
  g_object_get(ball, "role", &role, NULL);
  g_assert_cmpint(role, ==, VLX_VOLUME_ROLE_TINT);
  viewer_click(v, "raise_volume");
  g_assert_true(volume_at(v, 0) == ball);
  g_assert_false(gtk_widget_get_sensitive(viewer_find(v->window, "raise_volume")));

  /* The cube cannot be seen, so the list stays to bring it back. */
  viewer_click(v, "remove_volume");
  viewer_settle(v);
  g_assert_true(is_shown(v, "volumes"));
  g_assert_false(gtk_widget_get_sensitive(viewer_find(v->window, "remove_volume")));
  g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(v->window)), ==, "cube.nii");
}

static void
test_pages_act_on_the_chosen(Viewer *v)
{
  choose(v, 1);
  driver_key("<Control><Alt>s");
  viewer_choose(v, "ball.vlxtf");
  viewer_open_with(v, "load-look", "red.json");
  assert_seen(v, 60, 0, RED);

  choose(v, 0);
  viewer_open_with(v, "load-look", "ball.vlxtf");
  assert_seen(v, 8, 0, GREEN);

  /* Undo goes back in order, whichever volume is chosen. */
  choose(v, 1);
  driver_key("<Control>z");
  assert_seen(v, 60, 0, RED);
  driver_key("<Control>z");
  assert_seen(v, 60, 0, GREEN);
  driver_double_click(viewer_find(v->window, "automatic"), 50, 30);
  g_assert_true(vlx_transfer_function_is_empty(vlx_volume_get_transfer_function(volume_at(v, 1))));

  choose(v, 0);
  viewer_open_with(v, "open-labels", "halves.nii");
  g_assert_true(is_shown(v, "search"));
  choose(v, 1);
  g_assert_null(vlx_volume_get_labels(volume_at(v, 1)));
  g_assert_false(g_action_group_get_action_enabled(G_ACTION_GROUP(v->window), "close-labels"));
}

static void
test_files_are_told_apart(Viewer *v)
{
  g_assert_nonnull(vlx_volume_get_labels(volume_at(v, 0)));
  g_assert_cmpuint(vlx_buffer_get_size_x(vlx_volume_get_buffer(volume_at(v, 1))), ==, 15);
  g_assert_null(volume_at(v, 2));

  /* The cursor starts on the ball, and the readout has both volumes where they meet. */
  VlxCursor *cursor = vlx_scene_get_cursor(scene_of(v));
  g_assert_cmpfloat(viewer_number(cursor, "position-x"), ==, 60);
  vlx_cursor_set_position(cursor, 30.5, 0.5, 0.5);
  g_assert_nonnull(strstr(viewer_text_of(v, "pick_details"), "cube: 0   ball: 0.5   "));
}

static void
test_drop(Viewer *v)
{
  viewer_drop(v, "overlay", "halves.nii ball.nii fine.nii");
  g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(v->window)), ==, "fine.nii");
  g_assert_nonnull(vlx_volume_get_labels(volume_at(v, 0)));
  g_assert_true(volume_at(v, 1) != NULL && volume_at(v, 2) == NULL);
  viewer_drop(v, "ViewerVolumeList", "ball.nii");
  g_assert_nonnull(volume_at(v, 2));

  choose(v, 0);
  viewer_click(v, "remove_volume");
  viewer_settle(v);
  g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(v->window)), ==, "ball.nii");
}

static void
test_labels_that_are_none(Viewer *v)
{
  g_assert_nonnull(strstr(viewer_text_of(v, "notice_label"), "ball.nii is not whole numbers"));
  driver_wait_until(
      gtk_revealer_get_child_revealed(GTK_REVEALER(viewer_find(v->window, "notice"))));
  viewer_click(v, "as_volume");
  viewer_settle(v);
  g_assert_null(vlx_volume_get_labels(volume_at(v, 0)));
  g_assert_true(vlx_transfer_function_is_empty(vlx_volume_get_transfer_function(volume_at(v, 0))));
  g_assert_cmpuint(vlx_buffer_get_size_x(vlx_volume_get_buffer(volume_at(v, 1))), ==, 15);
}

static void
test_bad_second_volume(Viewer *v)
{
  g_autofree char *message = NULL;

  g_object_get(v->view, "error-message", &message, NULL);
  g_assert_nonnull(strstr(message, "opacity"));
  g_assert_null(volume_at(v, 1));
  assert_seen(v, 8, 0, RED);
}

static void
test_channels(Viewer *v)
{
  VlxBlendMode blend;

  g_object_get(v->view, "blend-mode", &blend, NULL);
  g_assert_cmpint(blend, ==, VLX_BLEND_MODE_MAXIMUM);
  g_assert_true(volume_at(v, 1) != NULL && volume_at(v, 2) == NULL);

  choose(v, 1);
  gtk_color_chooser_set_rgba(GTK_COLOR_CHOOSER(viewer_find(row_at(v, 1), "volume_color")),
                             &(GdkRGBA){0, 0, 1, 1});
  driver_click_middle_of(viewer_find(row_at(v, 0), "volume_visible"));
  gtk_range_set_value(GTK_RANGE(viewer_find(v->window, "darkest")), 0);
  gtk_range_set_value(GTK_RANGE(viewer_find(v->window, "brightest")), 100);
  g_assert_cmpfloat(viewer_number(volume_at(v, 1), "window"), ==, 100);
  g_assert_cmpfloat(viewer_number(volume_at(v, 1), "level"), ==, 50);
  assert_seen(v, 30, 30, BLUE);

  /* The darkest value cannot pass the brightest. */
  gtk_widget_grab_focus(viewer_find(v->window, "darkest"));
  driver_key("End");
  g_assert_cmpfloat(viewer_number(volume_at(v, 1), "window"), ==, 1);
}

static void
test_one_channel(Viewer *v)
{
  g_assert_null(volume_at(v, 1));
  g_assert_cmpfloat(vlx_buffer_get_value(vlx_volume_get_buffer(volume_at(v, 0)), 1, 1, 1, 0), ==,
                    110);
}

static gboolean
is_playing(Viewer *v)
{
  gboolean playing;

  g_object_get(vlx_volume_get_sequence(volume_at(v, 0)), "playing", &playing, NULL);
  return playing;
}

static void
test_play(Viewer *v)
{
  vlx_cursor_set_position(vlx_scene_get_cursor(scene_of(v)), 0, 0, 0);
  g_assert_cmpstr(viewer_text_of(v, "position"), ==, "1 / 3");
  g_assert_nonnull(strstr(viewer_text_of(v, "pick_details"), "value 97 "));

  /* Once through, and it stops by itself. */
  viewer_click(v, "loop");
  viewer_click(v, "play");
  driver_wait_until(!is_playing(v) && strstr(viewer_text_of(v, "pick_details"), "value 99 "));
  g_assert_cmpstr(viewer_text_of(v, "position"), ==, "3 / 3");

  viewer_click(v, "loop");
  gtk_widget_grab_focus(viewer_find(v->window, "rate"));
  driver_type("25");
  driver_key("Return");
  g_assert_cmpfloat(viewer_number(vlx_volume_get_sequence(volume_at(v, 0)), "rate"), ==, 25);
  driver_key("F5");
  driver_wait_until(g_str_equal(viewer_text_of(v, "position"), "2 / 3"));
  g_assert_true(is_playing(v));

  /* A series that is closed stops. */
  g_autoptr(VlxSequence) old = g_object_ref(vlx_volume_get_sequence(volume_at(v, 0)));
  gboolean goes_on;
  g_action_group_activate_action(G_ACTION_GROUP(v->window), "open", NULL);
  viewer_choose(v, "cube.nii");
  viewer_settle(v);
  g_object_get(old, "playing", &goes_on, NULL);
  g_assert_false(goes_on || is_shown(v, "frame"));
}

static void
test_no_such_frame(Viewer *v)
{
  g_autofree char *message = NULL;

  g_object_get(v->view, "error-message", &message, NULL);
  g_assert_nonnull(strstr(message, "times.nrrd"));
  g_assert_null(vlx_volume_view_get_primary(v->view));
}

/* 4 mm voxels about (60, 0, 0), of 0.5, that rise to 180.5 in a ball of 18 mm. */
static void
write_ball(void)
{
  const double matrix[16] = {4.5, 0, 0, 28.5, 0, 4, 0, -28, 0, 0, 4, -28, 0, 0, 0, 1};
  float voxels[15][15][15];

  for (int z = 0; z < 15; z++)
    for (int y = 0; y < 15; y++)
      for (int x = 0; x < 15; x++)
        voxels[z][y][x] = 0.5F + 40 * fmaxf(4.5F - hypotf(hypotf(x - 7, y - 7), z - 7), 0);

  g_autoptr(GBytes) bytes = g_bytes_new(voxels, sizeof voxels);
  g_autoptr(VlxBuffer) ball =
      vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_FLOAT32, 15, 15, 15, 1, NULL);
  g_assert_true(vlx_buffer_set_matrix(ball, matrix, NULL) &&
                vlx_buffer_save(ball, "ball.nii", NULL, NULL));
  g_assert_true(vlx_buffer_set_spacing(ball, 1, 1, 1, NULL) &&
                vlx_buffer_save(ball, "fine.nii", NULL, NULL));
}

static void
write_inputs(void)
{
  const char *names[] = {"red.json", "green.json"};

  for (int i = 0; i < 2; i++) {
    g_autofree char *look = g_strdup_printf(
        "[{\"Name\": \"Plain\", \"RGBPoints\": [0, %d, %d, 0, 255, %d, %d, 0], \"Points\": "
        "[50, 0, 0.5, 0, 51, 1, 0.5, 0]}]",
        !i, i, !i, i);
    viewer_write(names[i], look, -1);
  }
  write_ball();
  viewer_write("stains.nrrd",
               "NRRD0004\ntype: uint16\ndimension: 4\nsizes: 2 2 2 2\n"
               "kinds: vector domain domain domain\nspacings: nan 30 30 30\nencoding: ascii\n\n"
               "0 0 9 110 9 110 9 110 9 110 9 110 9 110 9 110",
               -1);
}

int
main(int argc, char **argv)
{
  viewer_test_init(&argc, &argv);
  write_inputs();
  viewer_test_add("/viewer/volumes/one-is-calm", "cube.nii", test_one_volume_is_calm);
  viewer_test_add("/viewer/volumes/hide-fade-and-reorder", PAIR, test_hide_fade_and_reorder);
  viewer_test_add("/viewer/volumes/pages-act-on-the-chosen", PAIR, test_pages_act_on_the_chosen);
  viewer_test_add("/viewer/volumes/files-are-told-apart", "cube.nii halves.nii ball.nii",
                  test_files_are_told_apart);
  viewer_test_add("/viewer/volumes/drop", "halves.nii", test_drop);
  viewer_test_add("/viewer/volumes/labels-that-are-none", "cube.nii --labels=ball.nii",
                  test_labels_that_are_none);
  viewer_test_add("/viewer/volumes/bad-second-volume",
                  "cube.nii --tf=red.json --volume=ball.nii:opacity=7", test_bad_second_volume);
  viewer_test_add("/viewer/volumes/channels", "stains.nrrd", test_channels);
  viewer_test_add("/viewer/volumes/one-channel", "stains.nrrd --channel=1", test_one_channel);
  viewer_test_add("/viewer/volumes/play", "times.nrrd", test_play);
  viewer_test_add("/viewer/volumes/no-such-frame", "times.nrrd --frame=3", test_no_such_frame);
  return viewer_test_run();
}

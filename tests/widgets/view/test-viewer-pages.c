/* The viewer's pages, worked with pointer and keys. */
#include "viewer-fixture.h"

#include "controls.h"

#include <math.h>

static VlxTransferFunction *
look_of(Viewer *v)
{
  return vlx_volume_view_get_transfer_function(v->view);
}

static void
click_at(Viewer *v, double x, double z)
{
  GdkPoint place = viewer_place(v, x, z);

  viewer_settle(v);
  driver_click(GTK_WIDGET(v->view), place.x, place.y, 1);
}

static gboolean
has_thumbnail(GtkWidget *tile)
{
  g_autoptr(GdkPixbuf) picture = driver_capture(driver_find(tile, GTK_TYPE_DRAWING_AREA, NULL));
  return driver_pixel(picture, 52, 42) != driver_pixel(picture, 6, 42);
}

static void
test_presets(Viewer *v)
{
  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "preset", "mr-mip", NULL);
  VlxColor wanted, got;
  VlxBlendMode blend;

  driver_wait_until(has_thumbnail(viewer_find(v->window, "mr-skin")));
  /* A flow box forgets a press after the time of a double click, which is otherwise 0 here. */
  driver_double_click(viewer_find(v->window, "mr-mip"), 50, 50);
  g_assert_true(vlx_reader_load(VLX_READER(file), NULL, NULL));
  vlx_transfer_function_evaluate(vlx_tf_file_get_transfer_function(file), VLX_DEFAULT_ROW, 0.5,
                                 &wanted);
  vlx_transfer_function_evaluate(look_of(v), VLX_DEFAULT_ROW, 0.5, &got);
  g_object_get(v->view, "blend-mode", &blend, NULL);
  g_assert_cmpint(blend, ==, VLX_BLEND_MODE_MAXIMUM);
  g_assert_true(wanted.red == got.red && wanted.alpha == got.alpha);
}

static void
test_place_a_clip(Viewer *v)
{
  GtkWidget *view = GTK_WIDGET(v->view);

  g_object_set(v->view, "view-height", 100.0, NULL);
  driver_key("<Alt>3");
  viewer_click(v, "cut-cylinder");
  g_autoptr(GList) clips = vlx_scene_list_clips(vlx_volume_view_get_scene(v->view));
  gpointer clip = clips->data;
  g_object_set(clip, "height", 120.0, NULL);

  /* The square handle is at the rim, and the round one at the centre. */
  double z = viewer_number(clip, "position-z");
  GdkPoint from = viewer_place(v, -viewer_number(clip, "radius"), z), to = viewer_place(v, -5, z);
  driver_drag(view, from.x, from.y, to.x, to.y, 1);
  g_assert_cmpfloat_with_epsilon(viewer_number(clip, "radius"), 5, 0.3);
  from = viewer_place(v, 0, z);
  to = viewer_place(v, 8, -8);
  driver_drag(view, from.x, from.y, to.x, to.y, 1);
  assert_seen(v, 10.5, -10, BLACK);
  assert_seen(v, 8, 8, RED);
  g_assert_cmpfloat(viewer_number(v->view, "azimuth"), ==, 0);

  double depth = viewer_number(clip, "position-y");
  driver_click(view, to.x, to.y, 4);
  g_assert_true(viewer_number(clip, "position-y") < depth && viewer_number(v->view, "zoom") == 1);
  click_at(v, -8, 8);
  assert_seen(v, 10.5, -10, RED);
  assert_seen(v, -10.5, 10, BLACK);

  viewer_click(v, "invert");
  assert_seen(v, -10.5, 10, BLUE);
  assert_seen(v, 8, 8, BLACK);
  viewer_click(v, "remove");
  assert_seen(v, 8, 8, RED);
}

static void
test_turn_a_clip(Viewer *v)
{
  g_object_set(v->view, "view-height", 100.0, NULL);
  driver_key("<Alt>3");
  viewer_click(v, "cut-plane");
  g_autoptr(GList) clips = vlx_scene_list_clips(vlx_volume_view_get_scene(v->view));
  vlx_clip_set_up(clips->data, 0, 0, 1);
  assert_seen(v, 8, 8, BLACK);
  assert_seen(v, 8, -8, RED);

  GdkPoint centre = viewer_place(v, 0, 0);
  driver_drag(GTK_WIDGET(v->view), centre.x, centre.y - 70, centre.x - 90, centre.y, 1);
  assert_seen(v, 8, -8, BLACK);
  assert_seen(v, -8, 8, BLUE);
}

static void
test_marker(Viewer *v)
{
  g_autofree char *text = NULL;

  click_at(v, 8, 8);
  driver_key("<Alt>3");
  viewer_click(v, "add-marker");
  g_autoptr(GList) markers = vlx_scene_list_markers(vlx_volume_view_get_scene(v->view));
  g_assert_cmpfloat_with_epsilon(viewer_number(markers->data, "position-x"), 8, 0.6);
  viewer_click(v, "text");
  driver_key("End");
  driver_type("s");
  g_object_get(markers->data, "text", &text, NULL);
  g_assert_true(g_str_has_suffix(text, "Right halfs"));
}

static void
test_settings(Viewer *v)
{
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(g_type_class_peek(VLX_TYPE_SCENE), &count);

  driver_key("<Alt>4");
  GtkWidget *settings = viewer_find(v->window, "settings");
  for (guint i = 0; i < count; i++) {
    GtkWidget *control = viewer_controls_find(settings, pspecs[i]->name);
    /* The frame is the time bar's. */
    if (control == NULL && !G_IS_PARAM_SPEC_OBJECT(pspecs[i]) &&
        !g_str_equal(pspecs[i]->name, "frame"))
      g_error("The viewer cannot set %s", pspecs[i]->name);
    if (!G_IS_PARAM_SPEC_ENUM(pspecs[i]))
      continue;

    const GEnumClass *values = G_PARAM_SPEC_ENUM(pspecs[i])->enum_class;
    int old, now;
    g_object_get(v->view, pspecs[i]->name, &old, NULL);
    for (guint j = 0; j < values->n_values; j++) {
      g_assert_true(
          gtk_combo_box_set_active_id(GTK_COMBO_BOX(control), values->values[j].value_nick));
      g_object_get(v->view, pspecs[i]->name, &now, NULL);
      g_assert_cmpint(now, ==, values->values[j].value);
    }
    g_object_set(v->view, pspecs[i]->name, old, NULL);
  }

  /* The wheel scrolls the page, and leaves the controls under it alone. */
  viewer_settle(v);
  driver_click(viewer_find(settings, "mode"), 10, 10, 4);
  assert_seen(v, 8, 0, RED);
  gtk_widget_grab_focus(viewer_find(settings, "light-azimuth"));
  driver_key("End");
  g_assert_cmpfloat(viewer_number(v->view, "light-azimuth"), ==, 180);
  viewer_click(v, "side_posterior");
  g_assert_cmpfloat(viewer_number(v->view, "azimuth"), ==, 180);
}

int
main(int argc, char **argv)
{
  viewer_test_init(&argc, &argv);
  viewer_test_add("/viewer/pages/presets", "cube.nii", test_presets);
  viewer_test_add("/viewer/pages/place-a-clip", ATLAS, test_place_a_clip);
  viewer_test_add("/viewer/pages/turn-a-clip", ATLAS, test_turn_a_clip);
  viewer_test_add("/viewer/pages/marker", ATLAS, test_marker);
  viewer_test_add("/viewer/pages/settings", ATLAS, test_settings);
  return viewer_test_run();
}

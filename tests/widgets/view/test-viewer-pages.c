/* The viewer's pages, worked with pointer and keys. */
#include "viewer-fixture.h"

#include "controls/controls.h"
#include "controls/figures.h"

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
test_a_second_marker(Viewer *v)
{
  g_autofree char *text = NULL;

  driver_key("<Alt>3");
  for (int x = 12; x >= -12; x -= 24) {
    click_at(v, x, x);
    viewer_click(v, "add-marker");
  }
  g_autoptr(GList) markers = vlx_scene_list_markers(vlx_volume_view_get_scene(v->view));
  g_assert_cmpfloat_with_epsilon(viewer_number(markers->data, "position-x"), 12, 0.6);
  g_assert_cmpfloat_with_epsilon(viewer_number(markers->next->data, "position-x"), -12, 0.6);
  g_object_get(markers->next->data, "text", &text, NULL);
  g_assert_true(g_str_has_suffix(text, "Left half"));
}

/* Into the field beside a slider. */
static void
type_number(Viewer *v, const char *slider, const char *text)
{
  gtk_widget_grab_focus(viewer_find(v->window, slider));
  driver_key("Tab");
  driver_type(text);
  driver_key("Return");
}

static void
test_a_mesh(Viewer *v)
{
  GtkWidget *view = GTK_WIDGET(v->view);

  /* A square of 10 mm in front of the cube, about (40, 30, 0). */
  viewer_write("square.obj", "v 35 30 -5\nv 45 30 -5\nv 45 30 5\nv 35 30 5\nf 1 2 3 4\n", -1);
  g_object_set(v->view, "view-height", 0.0, "zoom", 0.5, NULL);
  viewer_open_with(v, "add-surface", "square.obj");
  g_autoptr(GList) surfaces = vlx_scene_list_surfaces(vlx_volume_view_get_scene(v->view));
  gpointer mesh = surfaces->data;
  g_object_set(mesh, "color", &(VlxColor){0, 1, 0, 1}, NULL);

  /* The handle is in its middle, and the picture stays still as it leaves the volume. */
  GdkPoint from = viewer_place(v, 40, 0), to = viewer_place(v, 90, 60);
  GdkPoint corner = viewer_place(v, -16, -16);
  driver_drag(view, from.x, from.y, to.x, to.y, 1);
  g_assert_cmpfloat_with_epsilon(viewer_number(mesh, "position-x"), 90, 1);
  g_assert_true(viewer_place(v, -16, -16).x == corner.x && viewer_place(v, -16, -16).y == corner.y);
  driver_drag(view, to.x + 70, to.y, to.x + 280, to.y, 1);
  g_assert_cmpfloat_with_epsilon(viewer_number(mesh, "scale"), 4, 0.1);
  type_number(v, "scale", "5");
  g_assert_cmphex(viewer_pixel(v, 112, 40) & 0xff00, >, 0x4000);
  assert_seen(v, 118, 40, BLACK);

  /* The next clip goes through the volume, and leaves the mesh whole. */
  viewer_click(v, "cut-plane");
  g_autoptr(GList) clips = vlx_scene_list_clips(vlx_volume_view_get_scene(v->view));
  g_assert_cmpfloat(
      hypot(viewer_number(clips->data, "position-x"), viewer_number(clips->data, "position-z")), <,
      1e-6);
  g_assert_cmphex(viewer_pixel(v, 112, 40) & 0xff00, >, 0x4000);

  viewer_click(v, "remove");
  click_at(v, -8, 8);
  g_assert_cmpfloat_with_epsilon(viewer_number(mesh, "position-x"), -8, 1);
}

/* A bar through the cube from front to back, 6 mm wide about x = 8 and z = 8. */
static void
test_a_mesh_clip(Viewer *v)
{
  viewer_write("bar.obj",
               "v 5 -40 5\nv 11 -40 5\nv 11 40 5\nv 5 40 5\n"
               "v 5 -40 11\nv 11 -40 11\nv 11 40 11\nv 5 40 11\n"
               "f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n",
               -1);
  g_object_set(v->view, "view-height", 100.0, NULL);
  viewer_open_with(v, "cut-mesh", "bar.obj");
  g_autoptr(GList) clips = vlx_scene_list_clips(vlx_volume_view_get_scene(v->view));
  g_assert_cmpfloat(viewer_number(clips->data, "position-x"), ==, 8);
  assert_seen(v, 10.5, 6, BLACK);
  assert_seen(v, 13, 6, RED);
  type_number(v, "scale", "2");
  assert_seen(v, 13, 6, BLACK);
  assert_seen(v, 3, 6, BLACK);
  assert_seen(v, 13, 1, RED);
}

static void
test_numbers_and_reset(Viewer *v)
{
  double shininess = viewer_number(v->view, "shininess");

  driver_key("<Alt>4");
  GtkWidget *fog_end = viewer_find(v->window, "fog-end");
  for (int i = 0; i < 2; i++)
    gtk_expander_set_expanded(
        GTK_EXPANDER(gtk_widget_get_ancestor(i == 0 ? fog_end : viewer_find(v->window, "shininess"),
                                             GTK_TYPE_EXPANDER)),
        TRUE);
  g_object_set(v->view, "fog", VLX_FOG_LINEAR, "fog-color", &(GdkRGBA){0, 0, 0, 1}, NULL);
  guint32 foggy = viewer_pixel(v, 8, 0);
  gtk_widget_grab_focus(fog_end);
  driver_key("Up");
  g_assert_cmpfloat(viewer_number(v->view, "fog-end"), ==, 70); /* the volume is 64 mm deep */
  g_assert_true(foggy > 0x400000 && viewer_pixel(v, 8, 0) >= foggy);

  type_number(v, "shininess", "300.5");
  type_number(v, "shininess", "many");
  g_assert_cmpfloat(viewer_number(v->view, "shininess"), ==, 300.5);
  viewer_click(v, "reset_settings");
  g_assert_true(viewer_number(v->view, "shininess") == shininess &&
                viewer_number(v->view, "fog-end") == 0);
  driver_key("<Control>z");
  g_assert_true(viewer_number(v->view, "shininess") == 300.5 &&
                viewer_number(v->view, "fog-end") == 70);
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
    /* The frame is the time bar's, and a flag follows its property. `slices` is `ray-samples`. */
    if (control == NULL && !G_IS_PARAM_SPEC_OBJECT(pspecs[i]) &&
        !g_str_equal(pspecs[i]->name, "frame") && !g_str_equal(pspecs[i]->name, "slices") &&
        !g_str_has_suffix(pspecs[i]->name, "-set"))
      g_error("The viewer cannot set %s", pspecs[i]->name);
    if (!G_IS_PARAM_SPEC_ENUM(pspecs[i]))
      continue;

    const GEnumClass *values = G_PARAM_SPEC_ENUM(pspecs[i])->enum_class;
    int old, now;
    g_object_get(vlx_volume_view_get_scene(v->view), pspecs[i]->name, &old, NULL);
    for (guint j = 0; j < values->n_values; j++) {
      g_assert_true(
          gtk_combo_box_set_active_id(GTK_COMBO_BOX(control), values->values[j].value_nick));
      g_object_get(vlx_volume_view_get_scene(v->view), pspecs[i]->name, &now, NULL);
      g_assert_cmpint(now, ==, values->values[j].value);
    }
    g_object_set(vlx_volume_view_get_scene(v->view), pspecs[i]->name, old, NULL);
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

/* It is also run at scale 2. */
static void
test_copy_the_picture(Viewer *v)
{
  GtkWidget *view = GTK_WIDGET(v->view);
  int scale = gtk_widget_get_scale_factor(view);

  driver_key("<Control><Shift>c");
  viewer_settle(v);

  g_autoptr(GdkPixbuf) pasted =
      gtk_clipboard_wait_for_image(gtk_clipboard_get(GDK_SELECTION_CLIPBOARD));
  GdkPoint right = viewer_place(v, 8, 0), left = viewer_place(v, -8, 0);
  g_assert_cmpint(gdk_pixbuf_get_width(pasted), ==,
                  (gint64)scale * gtk_widget_get_allocated_width(view));
  g_assert_true(fixture_is_near(driver_pixel(pasted, scale * right.x, scale * right.y), RED));
  g_assert_true(fixture_is_near(driver_pixel(pasted, scale * left.x, scale * left.y), BLUE));
  click_at(v, -8, 0);
  g_assert_cmpstr(viewer_text_of(v, "pick_title"), ==, "Left half");
}

static void
test_real_light(Viewer *v)
{
  VlxIllumination illumination;
  guint samples;

  driver_key("<Alt>4");
  GtkComboBox *environments = GTK_COMBO_BOX(viewer_find(v->window, "environment"));
  driver_key("<Alt>1");
  GtkSwitch *real_light = GTK_SWITCH(viewer_find(v->window, "real_light"));

  /* Nothing is lit, so there are no paths to wait for. */
  viewer_click(v, "real_light");
  driver_wait_until(gtk_switch_get_state(real_light));
  g_object_get(v->view, "illumination", &illumination, NULL);
  g_assert_cmpint(illumination, ==, VLX_ILLUMINATION_PATH_TRACED);
  driver_key("<Control>z");
  g_assert_false(gtk_switch_get_active(real_light));

  g_assert_true(g_file_set_contents("sky.hdr", "", 0, NULL));
  viewer_open_with(v, "open-environment", "sky.hdr");
  g_assert_true(g_str_has_suffix(gtk_combo_box_get_active_id(environments), "/sky.hdr"));
  g_assert_true(gtk_switch_get_active(real_light));

  g_action_group_activate_action(G_ACTION_GROUP(v->window), "reset-settings", NULL);
  g_assert_cmpstr(gtk_combo_box_get_active_id(environments), ==, "studio");
  driver_key("F7");
  g_object_get(v->view, "illumination", &illumination, "pixel-samples", &samples, NULL);
  g_assert_true(illumination == VLX_ILLUMINATION_PATH_TRACED && samples == 64);
}

static void
test_signs_of_figures(void)
{
  g_autofree char *point = viewer_figures_point(1, -0.04, -0.4, -10);
  g_autofree char *others = viewer_figures("%.0f, %.2f, %g", -0.2, -0.04, -1e-5);

  g_assert_cmpstr(point, ==, "0.0, −0.4, −10.0");
  g_assert_cmpstr(others, ==, "0, −0.04, −1e−05");
}

int
main(int argc, char **argv)
{
  viewer_test_init(&argc, &argv);
  viewer_test_add("/viewer/pages/presets", "cube.nii", test_presets);
  viewer_test_add("/viewer/pages/place-a-clip", ATLAS, test_place_a_clip);
  viewer_test_add("/viewer/pages/turn-a-clip", ATLAS, test_turn_a_clip);
  viewer_test_add("/viewer/pages/marker", ATLAS, test_marker);
  viewer_test_add("/viewer/pages/a-second-marker", ATLAS, test_a_second_marker);
  viewer_test_add("/viewer/pages/a-mesh", ATLAS, test_a_mesh);
  viewer_test_add("/viewer/pages/a-mesh-clip", ATLAS, test_a_mesh_clip);
  viewer_test_add("/viewer/pages/numbers-and-reset", ATLAS, test_numbers_and_reset);
  viewer_test_add("/viewer/pages/settings", ATLAS, test_settings);
  viewer_test_add("/viewer/pages/real-light", ATLAS, test_real_light);
  viewer_test_add("/viewer/pages/copy-the-picture", ATLAS, test_copy_the_picture);
  g_test_add_func("/viewer/pages/signs-of-figures", test_signs_of_figures);
  return viewer_test_run();
}

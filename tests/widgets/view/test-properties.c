/* The properties that the view takes from its scene, its camera and its renderer. */
#include "fixture.h"

static void
count(guint *counter)
{
  ++*counter;
}

/* A valid value that is not the default. FALSE for objects. */
static gboolean
other_value(GParamSpec *pspec, GValue *value)
{
  const GValue *initial = g_param_spec_get_default_value(pspec);

  g_value_init(value, pspec->value_type);
  if (G_IS_PARAM_SPEC_BOOLEAN(pspec))
    g_value_set_boolean(value, !g_value_get_boolean(initial));
  else if (G_IS_PARAM_SPEC_ENUM(pspec))
    g_value_set_enum(value, g_value_get_enum(initial) + 1);
  else if (G_IS_PARAM_SPEC_UINT(pspec))
    g_value_set_uint(value, g_value_get_uint(initial) + 1);
  else if (G_IS_PARAM_SPEC_DOUBLE(pspec))
    g_value_set_double(value, g_value_get_double(initial) < G_PARAM_SPEC_DOUBLE(pspec)->maximum
                                  ? g_value_get_double(initial) + 0.25
                                  : g_value_get_double(initial) - 0.25);
  else if (G_IS_PARAM_SPEC_STRING(pspec))
    g_value_set_string(value, "uniform");
  else if (pspec->value_type == GDK_TYPE_RGBA)
    g_value_set_boxed(value, &(GdkRGBA){0.1, 0.2, 0.3, 0.4});
  return !G_IS_PARAM_SPEC_OBJECT(pspec);
}

static void
check_mirrored(GObject *view, GObject *model, GParamSpec *original)
{
  GParamSpec *mirror = g_object_class_find_property(G_OBJECT_GET_CLASS(view), original->name);
  gboolean is_color = original->value_type == VLX_TYPE_COLOR;
  g_auto(GValue) given = G_VALUE_INIT;
  g_auto(GValue) held = G_VALUE_INIT;
  guint notified = 0;

  g_assert_nonnull(mirror);
  g_assert_null(
      g_object_class_find_property(g_type_class_peek(GTK_TYPE_DRAWING_AREA), original->name));
  g_assert_cmpuint(mirror->value_type, ==, is_color ? GDK_TYPE_RGBA : original->value_type);
  if (!other_value(mirror, &given))
    return;

  g_autofree char *signal = g_strconcat("notify::", original->name, NULL);
  g_signal_connect_swapped(view, signal, G_CALLBACK(count), &notified);
  g_object_set_property(view, original->name, &given);
  g_object_set_property(view, original->name, &given);
  g_assert_cmpuint(notified, ==, 1);
  g_object_get_property(model, original->name, &held);
  g_assert_true(is_color ? gdk_rgba_equal(g_value_get_boxed(&held), g_value_get_boxed(&given))
                         : g_param_values_cmp(original, &held, &given) == 0);
  g_object_set_property(model, original->name, g_param_spec_get_default_value(original));
  g_assert_cmpuint(notified, ==, 2);
  g_signal_handlers_disconnect_by_data(view, &notified);
}

static void
test_mirrored(void)
{
  g_autoptr(GTypeClass) view_class = g_type_class_ref(VLX_TYPE_VOLUME_VIEW);

  for (int of_camera = 0; of_camera < 2; of_camera++) {
    guint n;
    g_autoptr(GTypeClass) klass = g_type_class_ref(of_camera ? VLX_TYPE_CAMERA : VLX_TYPE_SCENE);
    g_autofree GParamSpec **pspecs = g_object_class_list_properties((GObjectClass *)klass, &n);
    for (guint i = 0; i < n; i++) {
      if (g_object_class_find_property((GObjectClass *)view_class, pspecs[i]->name) == NULL)
        continue;
      g_autoptr(VlxVolumeView) view = g_object_ref_sink(g_object_new(VLX_TYPE_VOLUME_VIEW, NULL));
      check_mirrored(G_OBJECT(view),
                     of_camera ? G_OBJECT(vlx_volume_view_get_camera(view))
                               : G_OBJECT(vlx_volume_view_get_scene(view)),
                     pspecs[i]);
    }
  }
}

/* A new setting belongs to the scene or the camera, and not here. tests/compat holds the view to
 * the names of the first release, so counting those is enough. */
static void
test_list_is_closed(void)
{
  const guint n_first = 66;
  static const char *const later[] = {
      /* Clear names for three of the first, and the flags that go with two */
      "buffer",
      "labels",
      "ray-samples",
      "blend-mode-set",
      "pixel-samples-set",
      /* The one later setting of the scene */
      "illumination",
      /* Of the view's renderer and its figure, which nothing else leads to */
      "device",
      "active-device",
      "detail",
      "show-color-bar",
      "show-scale-bar",
      "title",
      "text-scale",
      /* The view's own */
      "own-camera",
      "tool",
      "keep-upright",
      "click-moves-cursor",
      "convergence",
  };
  g_autoptr(GTypeClass) klass = g_type_class_ref(VLX_TYPE_VOLUME_VIEW);
  guint n, n_own = 0;
  g_autofree GParamSpec **pspecs = g_object_class_list_properties((GObjectClass *)klass, &n);

  for (gsize i = 0; i < G_N_ELEMENTS(later); i++)
    g_assert_nonnull(g_object_class_find_property((GObjectClass *)klass, later[i]));
  for (guint i = 0; i < n; i++)
    n_own += pspecs[i]->owner_type == VLX_TYPE_VOLUME_VIEW;
  g_assert_cmpuint(n_own, ==, n_first + G_N_ELEMENTS(later));
}

static void
test_clear_names(void)
{
  const struct {
    GType type;
    const char *names[2];
  } pairs[] = {
      {VLX_TYPE_VOLUME_VIEW, {"buffer", "primary"}},
      {VLX_TYPE_VOLUME_VIEW, {"labels", "secondary"}},
      {VLX_TYPE_TF_GRAPH, {"buffer", "volume"}},
      {VLX_TYPE_TF_GRADIENT, {"buffer", "volume"}},
  };

  for (gsize i = 0; i < 2 * G_N_ELEMENTS(pairs); i++) {
    g_autoptr(GObject) widget = g_object_ref_sink(g_object_new(pairs[i / 2].type, NULL));
    const char *name = pairs[i / 2].names[i % 2], *other = pairs[i / 2].names[1 - i % 2];
    g_autofree char *signal = g_strconcat("notify::", other, NULL);
    g_autoptr(VlxBuffer) given = vlx_buffer_new(), found = NULL;
    guint notified = 0;

    g_signal_connect_swapped(widget, signal, G_CALLBACK(count), &notified);
    g_object_set(widget, name, given, NULL);
    g_object_get(widget, other, &found, NULL);
    g_assert_true(found == given);
    g_assert_cmpuint(notified, ==, 1);
    g_signal_handlers_disconnect_by_data(widget, &notified);
  }
}

static void
test_swapping_models(Fixture *f)
{
  g_autoptr(VlxScene) old = g_object_ref(vlx_volume_view_get_scene(f->view));
  g_autoptr(VlxScene) scene = g_object_new(VLX_TYPE_SCENE, "mode", VLX_MODE_IDLE,
                                           "background-color", &(VlxColor){0, 1, 0, 1}, NULL);
  g_autoptr(VlxCamera) camera = g_object_new(VLX_TYPE_CAMERA, "zoom", 3.0, NULL);
  guint modes = 0, zooms = 0;

  g_signal_connect_swapped(f->view, "notify::mode", G_CALLBACK(count), &modes);
  g_signal_connect_swapped(f->view, "notify::zoom", G_CALLBACK(count), &zooms);
  vlx_volume_view_set_scene(f->view, scene);
  assert_pixel(f, 80, 100, 0x00ff00);
  g_object_set(old, "mode", VLX_MODE_DIFFUSE, NULL);
  g_object_set(vlx_scene_get_camera(old), "zoom", 2.0, NULL);
  g_assert_true(modes == 1 && zooms == 0 && !vlx_volume_view_get_busy(f->view));

  vlx_scene_set_camera(scene, camera);
  g_object_set(camera, "zoom", 4.0, NULL);
  g_assert_true(zooms == 2 && fixture_get(f, "zoom") == 4);
  g_signal_handlers_disconnect_by_data(f->view, &modes);
  g_signal_handlers_disconnect_by_data(f->view, &zooms);
}

static void
test_constructor_order(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  G_GNUC_UNUSED g_autoptr(GtkWidget) view =
      g_object_ref_sink(g_object_new(VLX_TYPE_VOLUME_VIEW, "shininess", 7.0, "scene", scene, NULL));
  double shininess;

  g_object_get(scene, "shininess", &shininess, NULL);
  g_assert_cmpfloat(shininess, ==, 7);
}

static void
check_built(const char *ui)
{
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_string(ui, -1);
  VlxVolumeView *view = VLX_VOLUME_VIEW(gtk_builder_get_object(builder, "view"));
  g_autoptr(GdkRGBA) color = NULL;
  double azimuth, shininess;

  g_object_get(view, "azimuth", &azimuth, "shininess", &shininess, "background-color", &color,
               NULL);
  g_assert_true((gpointer)vlx_volume_view_get_scene(view) == gtk_builder_get_object(builder, "s"));
  g_assert_true((gpointer)vlx_volume_view_get_camera(view) == gtk_builder_get_object(builder, "c"));
  g_assert_true((gpointer)vlx_volume_view_get_primary(view) ==
                gtk_builder_get_object(builder, "b"));
  g_assert_true(azimuth == 30 && shininess == 9 && color->red == 1 && color->blue == 0);
}

static void
test_builder_order(void)
{
  const char *models =
      "<object class='VlxScene' id='s'><property name='shininess'>9</property>"
      "</object><object class='VlxCamera' id='c'/><object class='VlxBuffer' id='b'/>";
  const char *settings[] = {
      "<property name='scene'>s</property>", "<property name='azimuth'>30</property>",
      "<property name='primary'>b</property>", "<property name='camera'>c</property>",
      "<property name='background-color'>red</property>"};
  const int n = G_N_ELEMENTS(settings);

  /* Every rotation, forward and back, with the models ahead of the view and behind it. */
  for (int variant = 0; variant < 4 * n; variant++) {
    gboolean ahead = variant % 2, reversed = variant / 2 % 2;
    g_autoptr(GString) ui = g_string_new("<interface>");
    g_string_append_printf(ui, "%s<object class='VlxVolumeView' id='view'>", ahead ? models : "");
    for (int i = 0; i < n; i++)
      g_string_append(ui, settings[(variant / 4 + (reversed ? n - i : i)) % n]);
    g_string_append_printf(ui, "</object>%s</interface>", ahead ? "" : models);
    check_built(ui->str);
  }
}

static void
test_own_camera_in_any_order(void)
{
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_string(
      "<interface><object class='VlxVolumeView' id='view'><property name='azimuth'>30</property>"
      "<property name='own-camera'>c</property><property name='scene'>s</property>"
      "<property name='title'>Left</property></object>"
      "<object class='VlxCamera' id='c'/><object class='VlxScene' id='s'/></interface>",
      -1);
  g_autofree char *title = NULL;
  double own, of_scene;

  g_object_get(gtk_builder_get_object(builder, "view"), "title", &title, NULL);
  g_object_get(gtk_builder_get_object(builder, "c"), "azimuth", &own, NULL);
  g_object_get(vlx_scene_get_camera(VLX_SCENE(gtk_builder_get_object(builder, "s"))), "azimuth",
               &of_scene, NULL);
  g_assert_cmpstr(title, ==, "Left");
  g_assert_cmpfloat(own, ==, 30);
  g_assert_cmpfloat(of_scene, ==, 0);
}

static void
test_shared_camera(Fixture *f)
{
  g_autoptr(VlxVolumeView) other = g_object_ref_sink(
      g_object_new(VLX_TYPE_VOLUME_VIEW, "camera", vlx_volume_view_get_camera(f->view), NULL));

  vlx_volume_view_look_from(other, VLX_SIDE_POSTERIOR);
  assert_pixel(f, 80, 100, BLUE);
  g_assert_null(vlx_volume_view_get_primary(other));
}

static void
test_gl_falls_back(Fixture *f)
{
  g_autofree char *reason = NULL;
  VlxBackend active;

  g_object_set(f->view, "backend", VLX_BACKEND_GL, NULL);
  assert_pixel(f, 80, 100, RED);
  g_object_get(f->view, "active-backend", &active, "fallback-reason", &reason, NULL);
  g_assert_cmpint(active, ==, VLX_BACKEND_CPU);
  g_assert_nonnull(reason);
}

int
main(int argc, char **argv)
{
  g_setenv("VOLUMEX_GL", "off", TRUE);
  driver_init(&argc, &argv);
  vlx_gtk_init();
  g_test_add_func("/view/properties/mirrored", test_mirrored);
  g_test_add_func("/view/properties/list-is-closed", test_list_is_closed);
  g_test_add_func("/view/properties/clear-names", test_clear_names);
  g_test_add_func("/view/properties/constructor-order", test_constructor_order);
  g_test_add_func("/view/properties/builder-order", test_builder_order);
  g_test_add_func("/view/properties/own-camera-in-any-order", test_own_camera_in_any_order);
  fixture_add("/view/properties/swapping-models", test_swapping_models);
  fixture_add("/view/properties/shared-camera", test_shared_camera);
  fixture_add("/view/properties/gl-falls-back", test_gl_falls_back);
  return g_test_run();
}

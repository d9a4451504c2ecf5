/* Extreme and non-finite numbers, given to the widgets and to the models that they show; and a disk
 * that fills up under a capture. */
#include "driver.h"
#include "extremes.h"
#include "full-disk.h"

#include <volumex-gtk.h>

enum {
  GRAPH,
  GRADIENT,
  SELECT_COLOR,
  N_EDITORS
};

static GtkWidget *window, *box;

/* Editors are slow to make, so the same ones serve every world. */
static GtkWidget *editors[N_EDITORS];

/* cairo ignores everything after a bad number, so one would blank the rest of the window. */
static void
draw(GtkWidget *widget)
{
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 320, 240);
  cairo_t *cr = cairo_create(surface);

  gtk_container_check_resize(GTK_CONTAINER(window));
  g_assert_true(gtk_widget_is_drawable(widget));
  gtk_widget_draw(widget, cr);
  g_assert_cmpint(cairo_status(cr), ==, CAIRO_STATUS_SUCCESS);
  cairo_destroy(cr);
  cairo_surface_destroy(surface);
}

static gpointer
make_view(World *world, int variant)
{
  return g_object_ref_sink(g_object_new(
      VLX_TYPE_VOLUME_VIEW, "scene", world->scene, "backend", VLX_BACKEND_CPU, "refine", FALSE,
      "visible", TRUE, "width-request", 16, "height-request", 16, "halign", GTK_ALIGN_START, NULL));
}

static void
use_view(World *world, gpointer view)
{
  gtk_container_add(GTK_CONTAINER(box), view);
  draw(view);
  g_object_set(view, "continuous-rendering", FALSE, NULL); /* or it would be busy for ever */
  while (vlx_volume_view_get_busy(view))
    g_main_context_iteration(NULL, TRUE);
  draw(view);

  g_autoptr(GError) error = NULL;
  g_autoptr(VlxBuffer) picture = vlx_volume_view_capture(view, &error);
  g_assert_true((picture != NULL) == (error == NULL));
  gtk_widget_destroy(view);
}

/* A view of @type, with everything that can be drawn over its picture. */
static gpointer
make_annotated(World *world, GType type)
{
  g_autoptr(VlxMeasurement) ruler = vlx_measurement_new_distance(0, 0, 0, 5, 5, 5);

  vlx_scene_add_measurement(world->scene, ruler);
  g_object_set(world->scene, "show-cursor", TRUE, "show-axial-plane", TRUE, NULL);
  return g_object_ref_sink(g_object_new(type, "scene", world->scene, "show-color-bar", TRUE,
                                        "show-scale-bar", TRUE, "show-orientation", TRUE,
                                        "text-scale", 0.25, "visible", TRUE, "width-request", 32,
                                        "height-request", 32, "halign", GTK_ALIGN_START, NULL));
}

static gpointer
make_annotated_view(World *world, int variant)
{
  gpointer view = make_annotated(world, VLX_TYPE_VOLUME_VIEW);

  g_object_set(view, "backend", VLX_BACKEND_CPU, "refine", FALSE, NULL);
  return view;
}

static gpointer
make_slice_view(World *world, int variant)
{
  return make_annotated(world, VLX_TYPE_SLICE_VIEW);
}

static void
use_slice_view(World *world, gpointer view)
{
  gtk_container_add(GTK_CONTAINER(box), view);
  draw(view);
  while (vlx_slice_view_get_busy(view))
    g_main_context_iteration(NULL, TRUE);
  draw(view);

  g_autoptr(GError) error = NULL;
  g_autoptr(VlxBuffer) picture = vlx_slice_view_capture_at_size(view, 0, 0, NULL, &error);
  g_assert_true((picture != NULL) == (error == NULL));
  gtk_widget_destroy(view);
}

static gpointer
make_editor(World *world, int kind)
{
  g_object_set(editors[kind], "transfer-function", vlx_scene_get_transfer_function(world->scene),
               "label-id", (gint64)VLX_DEFAULT_ROW, NULL);
  if (kind != SELECT_COLOR)
    g_object_set(editors[kind], "volume", world->volume, NULL);
  return g_object_ref(editors[kind]);
}

static void
use_editor(World *world, gpointer editor)
{
  g_autoptr(VlxBuffer) table = vlx_tf_editor_get_table(editor);

  g_assert_nonnull(table);
  gtk_widget_show(editor);
  draw(editor);
  gtk_widget_hide(editor);
}

static gpointer
make_volume(World *world, int variant)
{
  return g_object_ref(world->volume);
}

static gpointer
make_function(World *world, int variant)
{
  return g_object_ref(vlx_scene_get_transfer_function(world->scene));
}

static void
use_editors(World *world, gpointer object)
{
  g_object_unref(make_editor(world, GRAPH));

  /* The histogram is counted on a thread. */
  g_usleep(2000);
  while (g_main_context_iteration(NULL, FALSE))
    continue;
  for (int kind = 0; kind < N_EDITORS; kind++) {
    g_autoptr(GObject) editor = make_editor(world, kind);
    use_editor(world, editor);
  }
}

static const Subject subjects[] = {
    {"view", make_view, use_view},
    {"function-in-editors", make_function, use_editors},
    {"volume-in-editors", make_volume, use_editors},
    {"annotated-view", make_annotated_view, use_view},
    {"slice-view", make_slice_view, use_slice_view},
    {"graph", make_editor, use_editor, GRAPH},
    {"gradient", make_editor, use_editor, GRADIENT},
    {"select-color", make_editor, use_editor, SELECT_COLOR},
    {NULL},
};

static void
light(World *world, gpointer view, const double *n)
{
  vlx_volume_view_set_light_direction(view, n[0], n[1], n[2]);
}

static void
rotate(World *world, gpointer view, const double *n)
{
  vlx_volume_view_rotate(view, n[0], n[1], 1, 0);
}

static void
pick(World *world, gpointer view, const double *n)
{
  vlx_pick_free(vlx_volume_view_pick(view, n[0], n[1]));
}

static void
print_text(World *world, gpointer view, const double *n)
{
  vlx_volume_view_print_text(view, 1, "Text", n[0], n[1], &(GdkRGBA){n[2], 1, 1, n[2]});
}

static void
add_point(World *world, gpointer function, const double *n)
{
  vlx_transfer_function_add_point(function, VLX_DEFAULT_ROW, n[0], 1, 1, 1, 1);
}

static void
set_curves(World *world, gpointer function, const double *n)
{
  for (VlxChannel channel = 0; channel <= VLX_CHANNEL_OPACITY; channel++)
    vlx_transfer_function_set_curve(function, VLX_DEFAULT_ROW, channel,
                                    (double[]){-n[0], 0, n[0], 1}, 4, NULL);
}

static void
test_properties(gconstpointer subject)
{
  extremes_try_properties(subject, 1);
}

static void
test_view_calls(void)
{
  static const Call calls[] = {{"light", light, 1, {1, 1, 1}},
                               {"rotate", rotate, 2, {30, 1}},
                               {"pick", pick, 2, {8, 8}},
                               {"text", print_text, 3, {2, 2, 1}}};

  for (gsize i = 0; i < G_N_ELEMENTS(calls); i++)
    extremes_try_call(&subjects[0], &calls[i]);
}

static void
test_curves_in_editors(void)
{
  extremes_try_call(&subjects[1], &(Call){"point", add_point, 1});
  extremes_try_call(&subjects[1], &(Call){"curves", set_curves, 1});
}

static void
test_every_class_is_tried(void)
{
  extremes_assert_covered(GTK_TYPE_WIDGET, subjects);
}

static gboolean
capture_to_file(gpointer view, const char *path, GError **error)
{
  return vlx_volume_view_capture_to_file(view, path, 24, 24, error);
}

static void
test_capture_to_a_full_disk(void)
{
  g_autoptr(World) world = world_new();
  g_autoptr(GtkWidget) view = make_view(world, 0);

  full_disk_assert_safe(capture_to_file, view, "a.png");
  full_disk_assert_safe(capture_to_file, view, "a.jpg");
  full_disk_assert_safe(capture_to_file, view, "a.bmp");
}

static void
test_capture_past_the_limit(void)
{
  static const guint sizes[][2] = {{16385, 1}, {0, 16385}, {G_MAXUINT, 0}, {G_MAXUINT, G_MAXUINT}};
  g_autoptr(World) world = world_new();
  g_autoptr(GtkWidget) view = make_view(world, 0);

  for (gsize i = 0; i < G_N_ELEMENTS(sizes); i++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(vlx_volume_view_capture_at_size(VLX_VOLUME_VIEW(view), sizes[i][0], sizes[i][1],
                                                  NULL, &error));
    g_assert_error(error, VLX_ERROR, VLX_ERROR_TOO_LARGE);
    g_assert_nonnull(strstr(error->message, "pixels a side"));
  }
}

int
main(int argc, char **argv)
{
  driver_init(&argc, &argv);
  vlx_gtk_init();
  extremes_init();

  box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
  window = driver_show(box, 600, 400);
  editors[GRAPH] = vlx_tf_graph_new();
  editors[GRADIENT] = vlx_tf_gradient_new();
  editors[SELECT_COLOR] = vlx_tf_select_color_new();
  for (int kind = 0; kind < N_EDITORS; kind++)
    gtk_container_add(GTK_CONTAINER(box), editors[kind]);

  g_test_add_func("/widget-extremes/every-class-is-tried", test_every_class_is_tried);
  for (const Subject *subject = subjects; subject->name != NULL; subject++) {
    g_autofree char *path = g_strconcat("/widget-extremes/properties/", subject->name, NULL);
    g_test_add_data_func(path, subject, test_properties);
  }
  g_test_add_func("/widget-extremes/view-calls", test_view_calls);
  g_test_add_func("/widget-extremes/curves-in-editors", test_curves_in_editors);
  g_test_add_func("/widget-extremes/capture-to-a-full-disk", test_capture_to_a_full_disk);
  g_test_add_func("/widget-extremes/capture-past-the-limit", test_capture_past_the_limit);
  return g_test_run();
}

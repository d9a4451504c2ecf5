/* Both views of a source that is slow, and then fails. */
#include "computed-source.h"
#include "driver.h"

#include <volumex-gtk.h>

#define SIDE 128 /* pixels */

static double
level_number(double x, double y, double z, guint level, guint frame)
{
  return 100 + 20 * level;
}

/* A value shows as that grey in both views. The overview is level 2. */
static VlxScene *
make_scene(VlxVolumeSource *source)
{
  g_assert_true(vlx_volume_source_load(source, NULL, NULL));

  VlxScene *scene = scene_of_source(source);
  VlxTransferFunction *look = vlx_scene_get_transfer_function(scene);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 0, 0, 0, 0, 1);
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 255, 1, 1, 1, 1);
  vlx_transfer_function_set_domain(look, VLX_DEFAULT_ROW, VLX_DOMAIN_REAL);
  g_object_set(first_volume(scene), "window", 255.0, "level", 127.5, NULL);
  g_object_set(scene, "blend-mode", VLX_BLEND_MODE_MAXIMUM, NULL);
  g_object_set(vlx_scene_get_camera(scene), "view-height", 1.0 * SIDE, "projection",
               VLX_PROJECTION_PARALLEL, NULL);
  return scene;
}

static guint
gray_on_screen(GtkWidget *view)
{
  g_autoptr(GdkPixbuf) screen = driver_capture(view);

  return driver_pixel(screen, SIDE / 2 + 9, SIDE - 6) & 0xFF;
}

static gboolean
is_busy(GtkWidget *view)
{
  gboolean busy;

  g_object_get(view, "busy", &busy, NULL);
  return busy;
}

static VlxBuffer *
capture(GtkWidget *view, GError **error)
{
  return VLX_IS_VOLUME_VIEW(view)
             ? vlx_volume_view_capture(VLX_VOLUME_VIEW(view), error)
             : vlx_slice_view_capture_at_size(VLX_SLICE_VIEW(view), 0, 0, NULL, error);
}

static VlxDetail *
detail_of(GtkWidget *view)
{
  g_autoptr(VlxDetail) detail = NULL;

  g_object_get(view, "detail", &detail, NULL);
  return detail;
}

static GtkWidget *
make_view(gconstpointer in_3d, VlxScene *scene)
{
  if (in_3d != NULL)
    return g_object_new(VLX_TYPE_VOLUME_VIEW, "scene", scene, "backend", VLX_BACKEND_CPU, "refine",
                        FALSE, NULL);
  return g_object_new(VLX_TYPE_SLICE_VIEW, "scene", scene, "view-height", 1.0 * SIDE,
                      "show-orientation", FALSE, "show-scale-bar", FALSE, NULL);
}

static void
test_sharpens(gconstpointer in_3d)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(level_number, SIDE, 32, 3, 10);
  g_autoptr(VlxScene) scene = make_scene(source);
  VlxHistory *history = vlx_scene_get_history(scene);
  GtkWidget *view = make_view(in_3d, scene);
  VlxDetail *detail = detail_of(view);

  g_object_set(history, "record-all", TRUE, NULL);
  computed_source_hold_below(source, 2);

  GtkWidget *window = driver_show(view, SIDE, SIDE);
  driver_wait_until(vlx_detail_get_state(detail) == VLX_DETAIL_STATE_LOADING);
  g_assert_cmpuint(gray_on_screen(view), ==, 140);
  g_assert_true(is_busy(view));

  computed_source_hold_below(source, 0);
  driver_wait_until(!is_busy(view));
  g_assert_cmpint(vlx_detail_get_state(detail), ==, VLX_DETAIL_STATE_COMPLETE);
  g_assert_cmpuint(gray_on_screen(view), ==, 100);
  g_assert_false(vlx_history_is_modified(history, NULL));
  g_assert_false(vlx_history_undo(history));
  gtk_widget_destroy(window);
}

static void
test_fails(gconstpointer in_3d)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(level_number, SIDE, 32, 3, 10);
  g_autoptr(VlxScene) scene = make_scene(source);
  g_autoptr(GError) error = NULL;
  GtkWidget *view = make_view(in_3d, scene);

  computed_source_fail_below(source, 2);

  GtkWidget *window = driver_show(view, SIDE, SIDE);
  driver_wait_until(!is_busy(view));
  g_assert_cmpint(vlx_detail_get_state(detail_of(view)), ==, VLX_DETAIL_STATE_FAILED);
  g_assert_cmpuint(gray_on_screen(view), ==, 140);
  g_assert_null(capture(view, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_FAILED);

  computed_source_fail_below(source, 0);
  g_autoptr(VlxBuffer) picture = capture(view, NULL);
  g_assert_cmpfloat(vlx_buffer_get_value(picture, SIDE / 2 + 9, SIDE - 6, 0, 0), ==, 100);
  gtk_widget_destroy(window);
}

static void
test_destroyed_while_loading(gconstpointer in_3d)
{
  g_autoptr(VlxVolumeSource) source = computed_source_new(level_number, SIDE, 32, 3, 10);
  g_autoptr(VlxScene) scene = make_scene(source);

  computed_source_hold_below(source, 2);

  GtkWidget *window = driver_show(make_view(in_3d, scene), SIDE, SIDE);
  run_until(computed_source_count(source).waiting > 0);
  gtk_widget_destroy(window);
  run_until(computed_source_count(source).waiting == 0);
}

int
main(int argc, char **argv)
{
  driver_init(&argc, &argv);
  g_test_add_data_func("/source/views/3d/sharpens", "", test_sharpens);
  g_test_add_data_func("/source/views/3d/fails", "", test_fails);
  g_test_add_data_func("/source/views/3d/destroyed", "", test_destroyed_while_loading);
  g_test_add_data_func("/source/views/slice/sharpens", NULL, test_sharpens);
  g_test_add_data_func("/source/views/slice/fails", NULL, test_fails);
  g_test_add_data_func("/source/views/slice/destroyed", NULL, test_destroyed_while_loading);
  return g_test_run();
}

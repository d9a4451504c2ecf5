/* Opens a store in a 3D view and three slice views, in a 1920×1080 window, and explores it as a
 * user would. At each zoom it waits for the pictures, drags the 3D view and scrolls a slice view:
 *
 *   xvfb-run -a -s '-screen 0 1920x1080x24' bench-explore STORE BUDGET X Y Z ZOOM...
 *
 * It zooms toward the voxel X, Y, Z of level 0. */
#include "store.h"
#include "timing.h"

#include <volumex-gtk.h>

#define WIDTH 1920
#define HEIGHT 1080
#define MOUSE_MS 8
#define SECONDS 2

typedef struct {
  GtkWidget *view;
  gboolean fresh; /* a picture waits to be painted */
  guint painted;
} Watch;

static void
on_rendered(Watch *watch)
{
  watch->fresh = TRUE;
}

static gboolean
on_draw(Watch *watch)
{
  watch->painted += watch->fresh;
  watch->fresh = FALSE;
  return GDK_EVENT_PROPAGATE;
}

static gboolean
orbit(gpointer view)
{
  double azimuth;

  g_object_get(view, "azimuth", &azimuth, NULL);
  g_object_set(view, "azimuth", azimuth > 170 ? -170 : azimuth + 0.4, NULL);
  return G_SOURCE_CONTINUE;
}

/* To and fro, through 100 slices. */
static gboolean
scroll(gpointer view)
{
  static guint clicks = 50;

  vlx_slice_view_step(view, clicks++ / 100 % 2 == 0 ? 1 : -1);
  return G_SOURCE_CONTINUE;
}

static double
measure_rate(Watch *watch, GSourceFunc move)
{
  guint mouse = g_timeout_add(MOUSE_MS, move, watch->view), before = watch->painted;
  double began = wall_ms();

  while (wall_ms() < began + 1000 * SECONDS)
    g_main_context_iteration(NULL, TRUE);
  g_source_remove(mouse);
  return 1000 * (watch->painted - before) / (wall_ms() - began);
}

/* Until the slices are whole, and the 3D view has the voxels that it will refine. */
static double
wait_until_sharp(Watch watches[4], VlxDetail *detail)
{
  double began = wall_ms();
  guint before = watches[3].painted;

  for (int i = 0; i < 3; i++)
    while (vlx_slice_view_get_busy(VLX_SLICE_VIEW(watches[i].view)))
      g_main_context_iteration(NULL, TRUE);
  while (
      vlx_volume_view_get_busy(VLX_VOLUME_VIEW(watches[3].view)) &&
      (watches[3].painted < before + 2 || vlx_detail_get_state(detail) == VLX_DETAIL_STATE_LOADING))
    g_main_context_iteration(NULL, TRUE);
  return (wall_ms() - began) / 1000;
}

static void
visit(Watch watches[4], const double point[3], double zoom)
{
  VlxScene *scene = vlx_volume_view_get_scene(VLX_VOLUME_VIEW(watches[3].view));
  g_autoptr(VlxDetail) detail = NULL;

  g_object_get(watches[3].view, "detail", &detail, NULL);
  vlx_cursor_set_position(vlx_scene_get_cursor(scene), point[0], point[1], point[2]);
  if (zoom > 1)
    vlx_camera_set_target(vlx_scene_get_camera(scene), point[0], point[1], point[2]);
  for (int i = 0; i < 4; i++)
    g_object_set(watches[i].view, "zoom", zoom, i < 3 ? "follow-cursor" : NULL, zoom > 1, NULL);

  double seconds = wait_until_sharp(watches, detail);
  guint level = vlx_detail_get_level(detail);
  g_autoptr(VlxDetail) slice_detail = NULL;
  g_object_get(watches[0].view, "detail", &slice_detail, NULL);
  guint of_slice = vlx_detail_get_level(slice_detail);
  double drag = measure_rate(&watches[3], orbit);
  g_print("zoom %4g: sharp after %.2f s, at level %u in 3D and %u on the slice; drag %.0f and ",
          zoom, seconds, level, of_slice, drag);
  while (vlx_volume_view_get_busy(VLX_VOLUME_VIEW(watches[3].view)))
    g_main_context_iteration(NULL, TRUE);
  g_print("scroll %.0f frames a second\n", measure_rate(&watches[0], scroll));
}

int
main(int argc, char **argv)
{
  double began = wall_ms(), point[3];

  if (!gtk_init_check(&argc, &argv) || argc < 7) {
    g_printerr("Usage, on a display: bench-explore STORE BUDGET X Y Z ZOOM...\n");
    return 2;
  }

  g_autoptr(VlxScene) scene = open_store(argv[1], g_ascii_strtod(argv[2], NULL));
  GtkWidget *window = gtk_window_new(GTK_WINDOW_TOPLEVEL), *grid = gtk_grid_new();
  Watch watches[4] = {0};

  for (int i = 0; i < 4; i++) {
    GtkWidget *view = i < 3 ? g_object_new(VLX_TYPE_SLICE_VIEW, "scene", scene, "plane", i, NULL)
                            : g_object_new(VLX_TYPE_VOLUME_VIEW, "scene", scene, NULL);
    watches[i].view = view;
    g_signal_connect_swapped(view, "rendered", G_CALLBACK(on_rendered), &watches[i]);
    g_signal_connect_swapped(view, "draw", G_CALLBACK(on_draw), &watches[i]);
    gtk_widget_set_size_request(view, WIDTH / 2, HEIGHT / 2);
    gtk_grid_attach(GTK_GRID(grid), view, i % 2, i / 2, 1, 1);
  }
  gtk_container_add(GTK_CONTAINER(window), grid);
  gtk_widget_show_all(window);
  for (int i = 0; i < 4; i++)
    while (watches[i].painted == 0)
      g_main_context_iteration(NULL, TRUE);
  g_print("first picture in all four views: %.2f s\n", (wall_ms() - began) / 1000);

  const double *m = vlx_volume_source_get_level_matrix(source_of(scene), 0);
  for (gsize a = 0; a < 3; a++)
    point[a] = m[5 * a] * g_ascii_strtod(argv[3 + a], NULL) + m[4 * a + 3];
  for (int i = 6; i < argc; i++)
    visit(watches, point, g_ascii_strtod(argv[i], NULL));
  g_print("peak memory: %.0f MB\n", peak_megabytes());
  gtk_widget_destroy(window);
  return 0;
}

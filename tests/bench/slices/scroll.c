/* Turns the wheel over each of three slice views, which are linked to each other and to a 3D view
 * in a 1920×1080 window, and prints the new slices a second that reach the screen:
 *
 *   xvfb-run -a -s '-screen 0 1920x1080x24' bench-scroll VOLUME LABELS */
#include "timing.h"

#include <volumex-gtk.h>

#define WIDTH 1920
#define HEIGHT 1080
#define WHEEL_MS 8 /* faster than the display, so that every frame can be a new one */
#define SWEEP 60   /* clicks in one direction */
#define SECONDS 4

typedef struct {
  GtkWidget *view;
  guint clicks, painted;
  gboolean fresh; /* a picture waits to be painted */
  double last_paint, longest_gap;
} Scroll;

static void
on_rendered(Scroll *scroll)
{
  scroll->fresh = TRUE;
}

static gboolean
on_draw(Scroll *scroll)
{
  if (scroll->fresh) {
    scroll->painted++;
    scroll->longest_gap = MAX(scroll->longest_gap, wall_ms() - scroll->last_paint);
    scroll->last_paint = wall_ms();
  }
  scroll->fresh = FALSE;
  return GDK_EVENT_PROPAGATE;
}

static gboolean
turn_wheel(gpointer data)
{
  Scroll *scroll = data;
  g_autoptr(GdkEvent) event = gdk_event_new(GDK_SCROLL);

  event->any.window = g_object_ref(gtk_widget_get_window(scroll->view));
  event->scroll.direction =
      (scroll->clicks++ + SWEEP / 2) / SWEEP % 2 == 0 ? GDK_SCROLL_UP : GDK_SCROLL_DOWN;
  gdk_event_set_device(
      event, gdk_seat_get_pointer(gdk_display_get_default_seat(gdk_display_get_default())));
  gtk_main_do_event(event);
  return G_SOURCE_CONTINUE;
}

static void
measure(GtkWidget *view, const char *name)
{
  double began = wall_ms(), cpu_began = cpu_ms();
  Scroll scroll = {view, .last_paint = began};
  guint wheel = g_timeout_add(WHEEL_MS, turn_wheel, &scroll);

  g_signal_connect_swapped(view, "rendered", G_CALLBACK(on_rendered), &scroll);
  g_signal_connect_swapped(view, "draw", G_CALLBACK(on_draw), &scroll);
  while (wall_ms() < began + 1000 * SECONDS)
    g_main_context_iteration(NULL, TRUE);
  g_source_remove(wheel);
  g_signal_handlers_disconnect_by_data(view, &scroll);
  g_print("scrolling %-9s %.1f frames a second, at most %.0f ms apart, %.1f ms of CPU each\n", name,
          1000 * scroll.painted / (wall_ms() - began), scroll.longest_gap,
          (cpu_ms() - cpu_began) / MAX(scroll.painted, 1));
}

static VlxBuffer *
load(const char *path)
{
  g_autoptr(VlxVolumeReader) reader = g_object_new(VLX_TYPE_VOLUME_READER, "path", path, NULL);
  g_autoptr(GError) error = NULL;

  if (!vlx_reader_load(VLX_READER(reader), NULL, &error)) {
    g_printerr("%s\n", error->message);
    exit(1);
  }
  return g_object_ref(vlx_volume_reader_get_buffer(reader));
}

int
main(int argc, char **argv)
{
  static const char *const names[] = {"axial:", "coronal:", "sagittal:"};

  if (!gtk_init_check(&argc, &argv) || argc != 3) {
    g_printerr("Usage, on a display: bench-scroll VOLUME LABELS\n");
    return 2;
  }

  g_autoptr(VlxBuffer) volume = load(argv[1]), labels = load(argv[2]);
  g_autoptr(VlxScene) scene = g_object_new(VLX_TYPE_SCENE, "primary", volume, "secondary", labels,
                                           "show-cursor", TRUE, NULL);
  GtkWidget *window = gtk_window_new(GTK_WINDOW_TOPLEVEL), *grid = gtk_grid_new(), *views[4];

  for (int i = 0; i < 4; i++) {
    views[i] = i < 3 ? g_object_new(VLX_TYPE_SLICE_VIEW, "scene", scene, "plane", i, NULL)
                     : g_object_new(VLX_TYPE_VOLUME_VIEW, "scene", scene, NULL);
    gtk_widget_set_size_request(views[i], WIDTH / 2, HEIGHT / 2);
    gtk_grid_attach(GTK_GRID(grid), views[i], i % 2, i / 2, 1, 1);
  }
  gtk_container_add(GTK_CONTAINER(window), grid);
  gtk_widget_show_all(window);
  do
    g_main_context_iteration(NULL, TRUE);
  while (vlx_volume_view_get_busy(VLX_VOLUME_VIEW(views[3])));

  for (int i = 0; i < 3; i++)
    measure(views[i], names[i]);
  gtk_widget_destroy(window);
  return 0;
}

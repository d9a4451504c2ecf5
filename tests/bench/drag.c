/* Drags a 1920×1080 view as a mouse does, and prints the frames a second that reach the screen and
 * the main loop's longest stall. Run it on a display at least that large:
 *
 *   xvfb-run -a -s '-screen 0 1920x1080x24' bench-drag [VOLUME] [--tf=FILE|PRESET]… */
#include <math.h>
#include <sys/resource.h>
#include <time.h>
#include <volumex-gtk.h>

#define WIDTH 1920
#define HEIGHT 1080
#define MOUSE_MS 8 /* 125 Hz */
#define WATCH_MS 2

typedef struct {
  VlxVolumeView *view;
  gboolean fresh; /* a picture waits to be painted */
  guint painted;
  double pixels, painted_pixels;
  gint64 started, last_paint, longest_gap, last_turn, longest_stall;
  gint64 worked,
      longest_work; /* the main thread's own processor time, which other load leaves alone */
} Drag;

static void
on_rendered(Drag *drag, VlxBuffer *picture)
{
  drag->fresh = TRUE;
  drag->pixels = (double)vlx_buffer_get_size_x(picture) * vlx_buffer_get_size_y(picture);
}

static gboolean
on_draw(Drag *drag)
{
  gint64 now = g_get_monotonic_time();

  if (drag->fresh) {
    drag->painted++;
    drag->painted_pixels += drag->pixels;
    drag->longest_gap = MAX(drag->longest_gap, now - drag->last_paint);
    drag->last_paint = now;
  }
  drag->fresh = FALSE;
  return GDK_EVENT_PROPAGATE;
}

static gint64
thread_microseconds(void)
{
  struct timespec now;

  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec * G_USEC_PER_SEC + now.tv_nsec / 1000;
}

static gboolean
watch(gpointer data)
{
  Drag *drag = data;
  gint64 now = g_get_monotonic_time();

  drag->longest_stall =
      MAX(drag->longest_stall, now - drag->last_turn - WATCH_MS * G_TIME_SPAN_MILLISECOND);
  drag->last_turn = now;

  gint64 worked = thread_microseconds();
  drag->longest_work = MAX(drag->longest_work, worked - drag->worked);
  drag->worked = worked;
  return G_SOURCE_CONTINUE;
}

static void
send(Drag *drag, GdkEventType type)
{
  g_autoptr(GdkEvent) event = gdk_event_new(type);
  double seconds = (g_get_monotonic_time() - drag->started) / 1e6;
  double x = WIDTH / 2.0 + 800 * sin(seconds), y = HEIGHT / 2.0 + 150 * sin(2.3 * seconds);

  event->any.window = g_object_ref(gtk_widget_get_window(GTK_WIDGET(drag->view)));
  gdk_event_set_device(
      event, gdk_seat_get_pointer(gdk_display_get_default_seat(gdk_display_get_default())));
  if (type == GDK_MOTION_NOTIFY) {
    event->motion.x = x;
    event->motion.y = y;
    event->motion.state = GDK_BUTTON1_MASK;
  } else {
    event->button.x = x;
    event->button.y = y;
    event->button.button = GDK_BUTTON_PRIMARY;
  }
  gtk_main_do_event(event);
}

static gboolean
move(gpointer drag)
{
  send(drag, GDK_MOTION_NOTIFY);
  return G_SOURCE_CONTINUE;
}

static void
set_flag(gpointer flag)
{
  *(gboolean *)flag = TRUE;
}

static void
run_for(double seconds)
{
  gboolean done = FALSE;

  g_timeout_add_once(1000 * seconds, set_flag, &done);
  while (!done)
    g_main_context_iteration(NULL, TRUE);
}

static double
cpu_seconds(void)
{
  struct rusage usage;

  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_utime.tv_sec + usage.ru_stime.tv_sec +
         (usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

/* The drag begins while the first picture is being refined, as a user's would. */
static void
measure(VlxVolumeView *view, double seconds)
{
  Drag drag = {view};

  g_signal_connect_swapped(view, "rendered", G_CALLBACK(on_rendered), &drag);
  g_signal_connect_swapped(view, "draw", G_CALLBACK(on_draw), &drag);
  while (drag.painted == 0 && vlx_volume_view_get_busy(view))
    g_main_context_iteration(NULL, TRUE);
  run_for(0.5);

  gint64 start = g_get_monotonic_time();
  drag = (Drag){view, .started = start, .last_paint = start, .last_turn = start,
                .worked = thread_microseconds()};
  guint watcher = g_timeout_add(WATCH_MS, watch, &drag),
        mouse = g_timeout_add(MOUSE_MS, move, &drag);
  double used = cpu_seconds();
  send(&drag, GDK_BUTTON_PRESS);
  run_for(seconds);
  send(&drag, GDK_BUTTON_RELEASE);
  g_source_remove(mouse);

  gint64 end = g_get_monotonic_time();
  g_print("drag:    %.1f frames a second, at most %.0f ms apart, %.0f pixels high on average\n",
          1e6 * drag.painted / (end - start), drag.longest_gap / 1e3,
          sqrt(drag.painted_pixels / MAX(drag.painted, 1) * HEIGHT / WIDTH));
  g_print("         %.1f ms of processor time a frame; the main loop stalled for %.1f ms at most\n",
          1e3 * (cpu_seconds() - used) / MAX(drag.painted, 1), drag.longest_stall / 1e3);
  while (vlx_volume_view_get_busy(view))
    g_main_context_iteration(NULL, TRUE);
  g_print("refined: after %.1f s\n", (g_get_monotonic_time() - end) / 1e6);
  run_for(0.1);
  g_source_remove(watcher);
  g_print("stall:   %.1f ms at most; the main thread worked for %.1f ms at most\n",
          drag.longest_stall / 1e3, drag.longest_work / 1e3);

  used = cpu_seconds();
  run_for(1);
  g_print("at rest: %.2f%% of a processor\n", 100 * (cpu_seconds() - used));
  g_signal_handlers_disconnect_by_data(view, &drag);
}

static VlxBuffer *
read_volume(const char *path, GError **error)
{
  g_autoptr(VlxBuffer) buffer = vlx_buffer_new();
  g_autoptr(VlxVolumeReader) reader =
      g_object_new(VLX_TYPE_VOLUME_READER, "path", path, "buffer", buffer, NULL);

  return vlx_reader_load(VLX_READER(reader), NULL, error) ? g_steal_pointer(&buffer) : NULL;
}

static gboolean
fill_scene(VlxScene *scene, const char *path, const char *labels_path, char **looks, GError **error)
{
  g_autoptr(VlxBuffer) volume =
      path != NULL ? read_volume(path, error) : vlx_phantom_make_head(1, NULL, NULL, error);
  g_autoptr(VlxBuffer) labels =
      volume != NULL && labels_path != NULL ? read_volume(labels_path, error) : NULL;

  if (volume == NULL || (labels == NULL && labels_path != NULL))
    return FALSE;
  g_object_set(scene, "primary", volume, "secondary", labels, NULL);
  for (char **look = looks; look != NULL && *look != NULL; look++) {
    g_autoptr(VlxTFFile) file = g_object_new(
        VLX_TYPE_TF_FILE, "transfer-function", vlx_scene_get_transfer_function(scene), "merge",
        TRUE, g_file_test(*look, G_FILE_TEST_EXISTS) ? "path" : "preset", *look, NULL);
    if (!vlx_reader_load(VLX_READER(file), NULL, error))
      return FALSE;
  }
  return TRUE;
}

int
main(int argc, char **argv)
{
  g_auto(GStrv) looks = NULL;
  g_autofree char *labels = NULL;
  double seconds = 6, zoom = 1.4;
  const GOptionEntry options[] = {
      {"tf", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &looks, "Add a transfer function", "FILE|PRESET"},
      {"labels", 0, 0, G_OPTION_ARG_FILENAME, &labels, "The label volume", "FILE"},
      {"seconds", 0, 0, G_OPTION_ARG_DOUBLE, &seconds, "How long to drag (6)", "N"},
      {"zoom", 0, 0, G_OPTION_ARG_DOUBLE, &zoom, "The zoom (1.4, which fills the view)", "N"},
      {NULL},
  };
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(GError) error = NULL;

  if (!gtk_init_with_args(&argc, &argv, "[VOLUME]", options, NULL, &error) ||
      !fill_scene(scene, argv[1], labels, looks, &error)) {
    g_printerr("%s\n", error != NULL ? error->message : "There is no display");
    return 1;
  }

  GtkWidget *window = gtk_window_new(GTK_WINDOW_TOPLEVEL);
  GtkWidget *view = g_object_new(VLX_TYPE_VOLUME_VIEW, "scene", scene, "zoom", zoom,
                                 "width-request", WIDTH, "height-request", HEIGHT, NULL);
  gtk_container_add(GTK_CONTAINER(window), view);
  gtk_widget_show_all(window);
  measure(VLX_VOLUME_VIEW(view), seconds);
  gtk_widget_destroy(window);
  return 0;
}

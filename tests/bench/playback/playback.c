/* Plays a cached series of 128³ frames in a 512² view on the CPU, and prints as JSON how many of
 * its frames reach the screen in a second. The series is the phantom's head, which a wave passes
 * through.
 *
 *   xvfb-run -a bench-playback [RATE]      the frames a second to ask for; 30 by default */
#include "timing.h"

#include <math.h>
#include <volumex-gtk.h>

#define SIDE 128
#define FRAMES 40
#define VIEW_SIDE 512
#define SECONDS 5
#define WATCH_MS 2

typedef struct {
  gboolean moved, fresh; /* a new frame waits to be rendered; to be painted */
  guint stepped, painted;
  double pixels, painted_pixels;
  double last_turn, longest_stall;
} Playback;

static VlxBuffer *
make_frame(VlxBuffer *head, guint frame)
{
  const double size[3] = {vlx_buffer_get_size_x(head), vlx_buffer_get_size_y(head),
                          vlx_buffer_get_size_z(head)};
  const gsize count = (gsize)SIDE * SIDE * SIDE;
  gint16 *values = g_new(gint16, count);

  for (gsize i = 0; i < count; i++) {
    const gsize x = i % SIDE, y = i / SIDE % SIDE, z = i / SIDE / SIDE;
    double value =
        vlx_buffer_get_value(head, x * size[0] / SIDE, y * size[1] / SIDE, z * size[2] / SIDE, 0);
    values[i] = value * (0.85 + 0.15 * sin(2 * G_PI * ((double)frame / FRAMES + (double)z / SIDE)));
  }

  g_autoptr(GBytes) bytes = g_bytes_new_take(values, count * sizeof *values);
  return vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_INT16, SIDE, SIDE, SIDE, 1, NULL);
}

static VlxSequence *
make_sequence(void)
{
  g_autoptr(VlxBuffer) head = vlx_phantom_make_head(1.5, NULL, NULL, NULL);
  g_autoptr(GPtrArray) frames = g_ptr_array_new_with_free_func(g_object_unref);

  for (guint i = 0; i < FRAMES; i++)
    g_ptr_array_add(frames, make_frame(head, i));
  return vlx_sequence_new_from_buffers((VlxBuffer **)frames->pdata, FRAMES, NULL);
}

static void
on_moved(Playback *self)
{
  self->moved = TRUE;
  self->stepped++;
}

/* A picture that only refines the last one does not count. */
static void
on_rendered(Playback *self, VlxBuffer *picture)
{
  self->fresh |= self->moved;
  self->moved = FALSE;
  self->pixels = (double)vlx_buffer_get_size_x(picture) * vlx_buffer_get_size_y(picture);
}

static gboolean
on_draw(Playback *self)
{
  self->painted += self->fresh;
  self->painted_pixels += self->fresh ? self->pixels : 0;
  self->fresh = FALSE;
  return GDK_EVENT_PROPAGATE;
}

static gboolean
watch(gpointer data)
{
  Playback *self = data;
  double now = wall_ms();

  self->longest_stall = MAX(self->longest_stall, now - self->last_turn - WATCH_MS);
  self->last_turn = now;
  return G_SOURCE_CONTINUE;
}

int
main(int argc, char **argv)
{
  gtk_init(&argc, &argv);

  double rate = argc > 1 ? g_ascii_strtod(argv[1], NULL) : 30;
  g_autoptr(VlxSequence) sequence = make_sequence();
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxVolume) volume = g_object_new(VLX_TYPE_VOLUME, "sequence", sequence, NULL);
  GtkWidget *window = gtk_window_new(GTK_WINDOW_TOPLEVEL);
  GtkWidget *view =
      g_object_new(VLX_TYPE_VOLUME_VIEW, "scene", scene, "backend", VLX_BACKEND_CPU, NULL);
  Playback self = {0};

  vlx_scene_add_volume(scene, volume);
  gtk_widget_set_size_request(view, VIEW_SIDE, VIEW_SIDE);
  gtk_container_add(GTK_CONTAINER(window), view);
  g_signal_connect_swapped(sequence, "notify::frame", G_CALLBACK(on_moved), &self);
  g_signal_connect_swapped(view, "rendered", G_CALLBACK(on_rendered), &self);
  g_signal_connect_swapped(view, "draw", G_CALLBACK(on_draw), &self);
  gtk_widget_show_all(window);

  /* Showing a frame prepares what the cache keeps with it. */
  for (guint frame = 1; frame <= FRAMES; frame++) {
    vlx_sequence_set_frame(sequence, frame % FRAMES);
    while (self.painted < frame)
      g_main_context_iteration(NULL, TRUE);
  }
  g_object_set(sequence, "rate", rate, "playing", TRUE, NULL);

  double start = wall_ms(), cpu_start = cpu_ms();
  self = (Playback){.last_turn = start};
  g_timeout_add(WATCH_MS, watch, &self);
  while (wall_ms() - start < SECONDS * 1000)
    g_main_context_iteration(NULL, TRUE);

  double seconds = (wall_ms() - start) / 1000, painted = MAX(self.painted, 1);
  g_print("{\"stepped_per_s\": %.1f, \"painted_per_s\": %.1f, \"mean_side_px\": %.0f, "
          "\"cpu_ms_per_frame\": %.1f, \"longest_stall_ms\": %.1f}\n",
          self.stepped / seconds, self.painted / seconds, sqrt(self.painted_pixels / painted),
          (cpu_ms() - cpu_start) / painted, self.longest_stall);
  gtk_widget_destroy(window);
  return 0;
}

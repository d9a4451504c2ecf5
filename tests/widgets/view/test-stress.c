/* Random calls in random order on several views that share their models. Whatever happened, every
 * object must be finalized in the end, and a view must show what a new renderer draws. */
#include "driver.h"

#include <glib/gstdio.h>
#include <volumex-gtk.h>

#define VIEWS 3

typedef struct {
  GRand *random;
  char *folder, *paths[3];
  VlxBuffer *volume, *labels;
  VlxTransferFunction *function;
  VlxVolumeReader *reader;
  VlxSoftwareClassifier *classifier;
  GtkWidget *windows[2], *boxes[2], *views[VIEWS], *graph;
  guint alive;
} World;

static int
pick(World *w, int count)
{
  return g_rand_int_range(w->random, 0, count);
}

static void
note_finalized(gpointer alive, GObject *gone)
{
  (*(guint *)alive)--;
}

static gpointer
watch(World *w, gpointer object)
{
  w->alive++;
  g_object_weak_ref(object, note_finalized, &w->alive);
  return object;
}

static VlxBuffer *
noise(World *w, guint side, int levels)
{
  gsize count = (gsize)side * side * side;
  guint8 *values = g_malloc(count);

  for (gsize i = 0; i < count; i++)
    values[i] = pick(w, levels);
  g_autoptr(GBytes) bytes = g_bytes_new_take(values, count);
  return vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, side, side, side, 1, NULL);
}

static void
renew_view(World *w, int i)
{
  g_clear_pointer(&w->views[i], gtk_widget_destroy);
  w->views[i] = watch(w, g_object_new(VLX_TYPE_VOLUME_VIEW, "primary", w->volume,
                                      "transfer-function", w->function, "visible", TRUE,
                                      "width-request", 40, "height-request", 40, NULL));
  gtk_container_add(GTK_CONTAINER(w->boxes[pick(w, 2)]), w->views[i]);
}

static void
renew_helpers(World *w)
{
  g_clear_object(&w->reader);
  g_clear_object(&w->classifier);
  g_clear_pointer(&w->graph, gtk_widget_destroy);
  w->reader = watch(w, g_object_new(VLX_TYPE_VOLUME_READER, "buffer", w->volume, NULL));
  w->classifier =
      watch(w, g_object_new(VLX_TYPE_SOFTWARE_CLASSIFIER, "primary", w->volume, "secondary",
                            w->labels, "transfer-function", w->function, NULL));
  w->graph = watch(w, g_object_new(VLX_TYPE_TF_GRAPH, "volume", w->volume, "transfer-function",
                                   w->function, "visible", TRUE, NULL));
  gtk_container_add(GTK_CONTAINER(w->boxes[0]), w->graph);
}

static void
change_models(World *w)
{
  g_autoptr(VlxBuffer) patch = noise(w, 1 + pick(w, 6), 256);
  g_autoptr(VlxBuffer) labels = noise(w, 2 + pick(w, 20), 4);

  switch (pick(w, 9)) {
  case 0:
    vlx_reader_set_path(VLX_READER(w->reader), w->paths[pick(w, 3)]);
    break;
  case 1:
    vlx_reader_load_async(VLX_READER(w->reader), NULL, NULL, NULL);
    break;
  case 2:
    vlx_producer_cancel(VLX_PRODUCER(w->reader));
    break;
  case 3:
    vlx_buffer_take_contents(w->labels, labels);
    break;
  case 4:
    vlx_buffer_edit(w->labels, patch, pick(w, 8), pick(w, 8), pick(w, 8), NULL);
    break;
  case 5:
    vlx_transfer_function_add_point(w->function, pick(w, 4) - 1, pick(w, 256), 1, 0.5, 0,
                                    g_rand_double(w->random));
    break;
  case 6:
    vlx_transfer_function_undo(w->function);
    break;
  default:
    vlx_buffer_edit(w->volume, patch, pick(w, 12), pick(w, 12), pick(w, 12), NULL);
  }
}

static void
change_view(World *w, int i)
{
  VlxVolumeView *view = VLX_VOLUME_VIEW(w->views[i]);
  g_autoptr(VlxVolumeView) held = g_object_ref(view);
  g_autoptr(VlxClip) clip = vlx_clip_new_sphere(pick(w, 20), pick(w, 20), pick(w, 20), 30);

  switch (pick(w, 12)) {
  case 0:
    renew_view(w, i);
    break;
  case 1:
    gtk_container_remove(GTK_CONTAINER(gtk_widget_get_parent(w->views[i])), w->views[i]);
    gtk_container_add(GTK_CONTAINER(w->boxes[pick(w, 2)]), GTK_WIDGET(held));
    break;
  case 2:
    gtk_widget_set_size_request(w->views[i], 1 + pick(w, 90), 1 + pick(w, 90));
    break;
  case 3:
    g_object_set(view, "backend", pick(w, 8) == 0 ? VLX_BACKEND_GL : VLX_BACKEND_CPU, NULL);
    break;
  case 4:
    vlx_volume_view_set_scene(view,
                              vlx_volume_view_get_scene(VLX_VOLUME_VIEW(w->views[pick(w, VIEWS)])));
    break;
  case 5:
    vlx_volume_view_set_secondary(view, pick(w, 2) ? w->labels : NULL);
    break;
  case 6:
    vlx_volume_view_add_clip(view, clip);
    break;
  case 7:
    vlx_pick_free(vlx_volume_view_pick(view, 20, 20));
    break;
  case 8:
    vlx_volume_view_capture_at_size_async(view, 20, 20, NULL, NULL, NULL);
    break;
  case 9:
    g_object_set(view, "mode", pick(w, 6), "blend-mode", pick(w, 2) * pick(w, 8), NULL);
    break;
  default:
    vlx_volume_view_rotate(view, 20, 1, pick(w, 3), 1);
  }
}

static void
set_up(World *w, guint32 seed)
{
  *w = (World){g_rand_new_with_seed(seed), g_dir_make_tmp("volumex-XXXXXX", NULL)};
  for (int i = 0; i < 3; i++) {
    g_autoptr(VlxBuffer) contents = noise(w, 17 + 20 * i, 256);
    w->paths[i] = g_strdup_printf("%s/%d.nii.gz", w->folder, i);
    g_assert_true(i == 2 || vlx_buffer_save(contents, w->paths[i], NULL, NULL));
  }
  w->volume = watch(w, noise(w, 24, 256));
  w->labels = watch(w, vlx_buffer_new());
  w->function = watch(w, vlx_transfer_function_new());
  for (int i = 0; i < 2; i++) {
    w->boxes[i] = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
    w->windows[i] = g_object_new(GTK_TYPE_WINDOW, "child", w->boxes[i], "resizable", FALSE, NULL);
    gtk_widget_show_all(w->windows[i]);
  }
  for (int i = 0; i < VIEWS; i++)
    renew_view(w, i);
  renew_helpers(w);
}

static void
tear_down(World *w)
{
  gtk_widget_destroy(w->windows[0]);
  gtk_widget_destroy(w->windows[1]);
  g_object_unref(w->reader);
  g_object_unref(w->classifier);
  g_object_unref(w->volume);
  g_object_unref(w->labels);
  g_object_unref(w->function);
  driver_wait_until(w->alive == 0);
  for (int i = 0; i < 3; i++) {
    g_remove(w->paths[i]);
    g_free(w->paths[i]);
  }
  g_rmdir(w->folder);
  g_free(w->folder);
  g_rand_free(w->random);
}

static void
assert_shows_its_scene(VlxVolumeView *view)
{
  g_object_set(view, "mode", VLX_MODE_DIFFUSE, "backend", VLX_BACKEND_CPU, "refine", FALSE, NULL);

  g_autoptr(VlxBuffer) shown = vlx_volume_view_capture(view, NULL);
  g_autoptr(VlxRenderer) renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", vlx_volume_view_get_scene(view), "backend",
                   VLX_BACKEND_CPU, NULL);
  g_autoptr(VlxBuffer) afresh = vlx_renderer_render(renderer, vlx_buffer_get_size_x(shown),
                                                    vlx_buffer_get_size_y(shown), NULL, NULL);
  g_autoptr(GBytes) one = vlx_buffer_get_bytes(shown);
  g_autoptr(GBytes) other = vlx_buffer_get_bytes(afresh);
  g_assert_true(g_bytes_equal(one, other));
}

static void
test_random_calls(void)
{
  for (guint32 seed = 1; seed <= (g_test_thorough() ? 60 : 2); seed++) {
    World w;
    set_up(&w, seed);
    for (int call = 0; call < 400; call++) {
      if (pick(&w, 40) == 0)
        renew_helpers(&w);
      else if (pick(&w, 2) == 0)
        change_models(&w);
      else
        change_view(&w, pick(&w, VIEWS));
      for (int turns = pick(&w, 6); turns > 0; turns--)
        if (!g_main_context_iteration(NULL, FALSE))
          g_usleep(300);
    }
    vlx_producer_cancel(VLX_PRODUCER(w.reader));
    for (int i = 0; i < VIEWS; i++)
      assert_shows_its_scene(VLX_VOLUME_VIEW(w.views[i]));
    tear_down(&w);
  }
}

int
main(int argc, char **argv)
{
  driver_init(&argc, &argv);
  g_test_add_func("/stress/random-calls", test_random_calls);
  return g_test_run();
}

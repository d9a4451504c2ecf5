/* Random calls and input, in random order, on volume views and slice views of whole studies. Views,
 * scenes and readers are destroyed while they are busy, also in the middle of a drag. Whatever
 * happened, each view must then show what a new one does, and every object must be finalized.
 *
 * With `-m thorough` it tries many more seeds. */
#include "driver.h"
#include "stress.h"

#define SIDE 48 /* of a view, at least */
#define CALLS 350

int
stress_pick(Stress *self, int count)
{
  return g_rand_int_range(self->random, 0, count);
}

double
stress_place(Stress *self)
{
  return g_rand_double_range(self->random, -2, 16);
}

VlxScene *
stress_pick_scene(Stress *self)
{
  return self->scenes[stress_pick(self, N_SCENES)];
}

/* It always draws one number, so that how far the work has come changes no later choice. */
gpointer
stress_pick_from(Stress *self, GList *list)
{
  g_autoptr(GList) items = list;

  return g_list_nth_data(items, (guint)(g_rand_double(self->random) * g_list_length(items)));
}

static void
note_finalized(gpointer alive, GObject *gone)
{
  g_atomic_int_add((int *)alive, -1);
}

gpointer
stress_watch(Stress *self, gpointer object)
{
  g_atomic_int_inc((int *)&self->alive);
  g_object_weak_ref(object, note_finalized, &self->alive);
  return object;
}

static void
renew_scene(Stress *self, int i)
{
  g_clear_object(&self->scenes[i]);
  self->scenes[i] = stress_watch(self, vlx_scene_new());
  g_object_set(vlx_scene_get_history(self->scenes[i]), "record-all", TRUE, NULL);
}

/* Each view has its own place, in either window. */
static void
put(Stress *self, GtkWidget *widget, int place)
{
  gtk_fixed_put(GTK_FIXED(self->boards[stress_pick(self, N_WINDOWS)]), widget, 2 * SIDE * place, 0);
}

static GtkWidget *
make_view(Stress *self, GType type, int place)
{
  GtkWidget *view =
      g_object_new(type, "visible", TRUE, "width-request", SIDE, "height-request", SIDE, NULL);

  if (VLX_IS_VOLUME_VIEW(view))
    g_object_set(view, "backend", VLX_BACKEND_CPU, "refine", FALSE, NULL);
  put(self, view, place);
  return stress_watch(self, view);
}

static void
renew_view(Stress *self, int i)
{
  g_clear_pointer(&self->views[i], gtk_widget_destroy);
  self->views[i] = make_view(self, i % 2 == 0 ? VLX_TYPE_VOLUME_VIEW : VLX_TYPE_SLICE_VIEW, i);
  g_object_set(self->views[i], "scene", stress_pick_scene(self), NULL);
}

static void
change_slice_view(Stress *self, VlxSliceView *view)
{
  g_autoptr(VlxScene) scene = g_object_ref(vlx_slice_view_get_scene(view));
  g_autoptr(VlxCursor) cursor = stress_watch(self, vlx_cursor_new());
  VlxMeasurement *curve = stress_pick_from(self, vlx_scene_list_measurements(scene));

  switch (stress_pick(self, 7)) {
  case 0:
    g_object_set(view, "plane", stress_pick(self, 3), "thickness", 3.0 * stress_pick(self, 2),
                 NULL);
    break;
  case 1:
    if (curve != NULL && vlx_measurement_get_kind(curve) == VLX_MEASUREMENT_KIND_CURVE)
      g_object_set(view, "curve", curve, "plane", VLX_SLICE_PLANE_STRAIGHTENED, NULL);
    break;
  case 2:
    vlx_slice_view_set_cursor(view, stress_pick(self, 2) ? cursor : NULL);
    break;
  case 3:
    g_object_set(view, "volume", stress_pick_from(self, vlx_scene_list_volumes(scene)), NULL);
    break;
  case 4:
    vlx_pick_free(vlx_slice_view_pick(view, 20, 20));
    break;
  case 5:
    vlx_slice_view_reset_view(view);
    break;
  default:
    vlx_slice_view_step(view, stress_pick(self, 5) - 2);
  }
}

static void
change_volume_view(Stress *self, VlxVolumeView *view)
{
  g_autoptr(VlxCamera) camera = stress_watch(self, vlx_camera_new());

  switch (stress_pick(self, 4)) {
  case 0:
    g_object_set(view, "own-camera", stress_pick(self, 2) ? camera : NULL, "click-moves-cursor",
                 TRUE, NULL);
    break;
  case 1:
    g_object_set(view, "refine", stress_pick(self, 2), NULL);
    break;
  case 2:
    vlx_pick_free(vlx_volume_view_pick(view, 20, 20));
    break;
  default:
    vlx_volume_view_rotate(view, 20, 1, stress_pick(self, 3), 1);
  }
}

static void
change_view(Stress *self, int i)
{
  g_autoptr(GtkWidget) view = g_object_ref(self->views[i]);
  int number = stress_pick(self, 30);

  switch (stress_pick(self, 12)) {
  case 0:
    renew_view(self, i);
    break;
  case 1:
    gtk_container_remove(GTK_CONTAINER(gtk_widget_get_parent(view)), view);
    put(self, view, i);
    break;
  case 2:
    gtk_widget_set_size_request(view, SIDE + number, SIDE + number / 2);
    break;
  case 3:
    g_object_set(view, "scene", stress_pick_scene(self), NULL);
    break;
  case 4:
    g_object_set(view, "show-color-bar", number % 2, "show-scale-bar", number % 3 == 0,
                 "show-orientation", number % 5 == 0, NULL);
    break;
  case 5:
  case 6:
    g_object_set(view, "tool", number % (VLX_TOOL_BOX + 1), NULL);
    break;
  default:
    if (VLX_IS_SLICE_VIEW(view))
      change_slice_view(self, VLX_SLICE_VIEW(view));
    else
      change_volume_view(self, VLX_VOLUME_VIEW(view));
  }
}

static void
set_button(Stress *self, gboolean down)
{
  if (self->button_is_down != down)
    driver_button(1, down);
  self->button_is_down = down;
}

/* The button stays down through the calls that follow. */
static void
give_input(Stress *self, GtkWidget *view)
{
  static const char *const keys[] = {"Return", "Escape", "Delete",    "BackSpace",
                                     "Up",     "plus",   "<Control>z"};
  int x = 8 + stress_pick(self, SIDE - 16), y = 8 + stress_pick(self, SIDE - 16);

  if (stress_pick(self, 4) == 0) {
    driver_focus(gtk_widget_get_toplevel(view));
    gtk_widget_grab_focus(view);
    driver_key(keys[stress_pick(self, G_N_ELEMENTS(keys))]);
    return;
  }
  driver_move(view, x, y);
  set_button(self, !self->button_is_down);
  if (self->button_is_down)
    driver_move(view, y, x);
}

static void
set_up(Stress *self, guint32 seed)
{
  *self = (Stress){g_rand_new_with_seed(seed), .cancellable = g_cancellable_new()};
  for (int i = 0; i < N_SCENES; i++)
    renew_scene(self, i);
  for (int i = 0; i < N_WINDOWS; i++) {
    self->boards[i] = gtk_fixed_new();
    self->windows[i] = driver_show(self->boards[i], 20 * SIDE, 5 * SIDE);
    gtk_window_move(GTK_WINDOW(self->windows[i]), 0, 400 * i);
  }
  for (int i = 0; i < N_VIEWS; i++)
    renew_view(self, i);
  self->graph = stress_watch(self, vlx_tf_graph_new());
  gtk_widget_show(self->graph);
  put(self, self->graph, N_VIEWS + 1);
}

static void
make_random_calls(Stress *self, guint count)
{
  for (guint call = 0; call < count; call++) {
    int choice = stress_pick(self, 100), view = stress_pick(self, N_VIEWS);

    if (choice == 0)
      renew_scene(self, view % N_SCENES);
    else if (choice < 40)
      stress_change_models(self);
    else if (choice < 55)
      stress_start_job(self);
    else if (choice < 70)
      give_input(self, self->views[view]);
    else
      change_view(self, view);
    for (int turns = stress_pick(self, 6); turns > 0; turns--)
      if (!g_main_context_iteration(NULL, FALSE))
        g_usleep(300);
  }
}

static gboolean
is_busy(GtkWidget *view)
{
  gboolean busy;

  g_object_get(view, "busy", &busy, NULL);
  return busy;
}

static GBytes *
capture_at_rest(GtkWidget *view)
{
  g_autoptr(GdkPixbuf) screen = NULL;

  do {
    driver_wait_until(!is_busy(view));
    g_clear_object(&screen);
    screen = driver_capture(view);
  } while (is_busy(view));

  /* A copy with alpha has no padding in its rows. */
  g_autoptr(GdkPixbuf) packed = gdk_pixbuf_add_alpha(screen, FALSE, 0, 0, 0);
  return gdk_pixbuf_read_pixel_bytes(packed);
}

/* cairo smooths the end of a line a little differently when only a part of the view is painted. */
static gboolean
look_alike(GBytes *one, GBytes *other)
{
  gsize size, other_size;
  const guint8 *a = g_bytes_get_data(one, &size), *b = g_bytes_get_data(other, &other_size);
  gboolean alike = size == other_size;

  for (gsize i = 0; alike && i < size; i++)
    alike = ABS(a[i] - b[i]) <= 16;
  return alike;
}

static void
copy_properties(GtkWidget *from, GtkWidget *to)
{
  guint count;
  g_autofree GParamSpec **pspecs = g_object_class_list_properties(G_OBJECT_GET_CLASS(from), &count);
  g_autoptr(VlxScene) scene = NULL;
  int width, height;

  /* The scene comes first, since most of the others are passed on to it. */
  g_object_get(from, "scene", &scene, "width-request", &width, "height-request", &height, NULL);
  g_object_set(to, "scene", scene, "width-request", width, "height-request", height, NULL);
  for (guint i = 0; i < count; i++) {
    g_auto(GValue) wanted = G_VALUE_INIT, present = G_VALUE_INIT;

    if (pspecs[i]->owner_type != G_OBJECT_TYPE(from) || !(pspecs[i]->flags & G_PARAM_WRITABLE) ||
        G_IS_PARAM_SPEC_BOXED(pspecs[i]))
      continue;
    g_object_get_property(G_OBJECT(from), pspecs[i]->name, &wanted);
    g_object_get_property(G_OBJECT(to), pspecs[i]->name, &present);
    if (g_param_values_cmp(pspecs[i], &wanted, &present) != 0)
      g_object_set_property(G_OBJECT(to), pspecs[i]->name, &wanted);
  }
}

/* Stops what moves by itself, and takes away what a new view cannot know of. */
static void
calm(GtkWidget *view)
{
  g_autoptr(VlxScene) scene = NULL;

  g_object_get(view, "scene", &scene, NULL);
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  for (GList *l = volumes; l != NULL; l = l->next)
    if (vlx_volume_get_sequence(l->data) != NULL)
      vlx_sequence_pause(vlx_volume_get_sequence(l->data));
  g_object_set(scene, "environment", "uniform", NULL);
  g_object_set(view, "tool", VLX_TOOL_NONE, NULL);
  gtk_widget_set_can_focus(view, FALSE);
  gtk_window_set_focus(GTK_WINDOW(gtk_widget_get_toplevel(view)), NULL);
}

static gboolean
show_the_same(GtkWidget *view, GtkWidget *twin)
{
  g_autoptr(GBytes) shown = capture_at_rest(view);
  g_autoptr(GBytes) afresh = capture_at_rest(twin);

  return look_alike(shown, afresh);
}

/* It waits, since the captions of measurements come in their own time. */
static void
assert_shows_what_a_new_one_does(Stress *self, GtkWidget *view)
{
  GtkWidget *twin = make_view(self, G_OBJECT_TYPE(view), N_VIEWS);

  calm(view);
  copy_properties(view, twin);
  driver_wait_until(show_the_same(view, twin));
  gtk_widget_destroy(twin);
}

static void
tear_down(Stress *self)
{
  for (int i = 0; i < N_WINDOWS; i++)
    gtk_widget_destroy(self->windows[i]);
  set_button(self, FALSE);
  g_clear_object(&self->reader);
  for (int i = 0; i < N_SCENES; i++)
    g_object_unref(self->scenes[i]);
  driver_wait_until(self->jobs == 0);
  driver_wait_until(g_atomic_int_get((int *)&self->alive) == 0);
  g_object_unref(self->cancellable);
  g_rand_free(self->random);
}

static void
test_random_calls(gconstpointer seed)
{
  Stress self;

  set_up(&self, GPOINTER_TO_UINT(seed));
  make_random_calls(&self, CALLS);

  set_button(&self, FALSE);
  driver_move(self.boards[0], 0, 300);
  driver_wait_until(self.jobs == 0 &&
                    (self.reader == NULL || !vlx_producer_get_busy(VLX_PRODUCER(self.reader))));
  for (int i = 0; i < N_VIEWS; i++)
    assert_shows_what_a_new_one_does(&self, self.views[i]);

  /* So that the end finds everything at work. */
  make_random_calls(&self, CALLS / 7);
  tear_down(&self);
}

int
main(int argc, char **argv)
{
  driver_init(&argc, &argv);
  stress_write_files();
  for (guint seed = 1; seed <= (g_test_thorough() ? 60 : 2); seed++) {
    g_autofree char *path = g_strdup_printf("/study-stress/seed-%u", seed);
    g_test_add_data_func(path, GUINT_TO_POINTER(seed), test_random_calls);
  }
  return g_test_run();
}

/* VlxHistory with record-all. */
#include "common.h"
#include "volumex.h"

typedef struct {
  VlxScene *scene;
  VlxHistory *history;
  VlxVolume *volume;
  VlxTransferFunction *look;
} Fixture;

static VlxBuffer *
make_buffer(guint side)
{
  return vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT8, side, side, side, 1, NULL);
}

static void
set_up(Fixture *f, gconstpointer unused)
{
  g_autoptr(VlxBuffer) buffer = make_buffer(4);

  f->scene = vlx_scene_new();
  f->volume = vlx_volume_new(buffer);
  f->look = vlx_volume_get_transfer_function(f->volume);
  f->history = vlx_scene_get_history(f->scene);
  vlx_scene_add_volume(f->scene, f->volume);
  g_object_set(f->history, "record-all", TRUE, NULL);
}

static void
tear_down(Fixture *f, gconstpointer unused)
{
  g_object_unref(f->volume);
  g_assert_finalize_object(f->scene);
}

static void
end_turn(void)
{
  while (g_main_context_iteration(NULL, FALSE))
    continue;
}

static double
number(gpointer object, const char *name)
{
  double value;

  g_object_get(object, name, &value, NULL);
  return value;
}

static guint
undo_all(Fixture *f)
{
  guint count = 0;

  while (vlx_history_undo(f->history))
    count++;
  return count;
}

static void
paint(VlxTransferFunction *look, gint64 id, double opacity)
{
  vlx_transfer_function_set_color(look, id, &(VlxColor){1, 0, 0, opacity});
}

static gboolean
is_an_edit(GParamSpec *pspec)
{
  return (pspec->flags & G_PARAM_WRITABLE) && !G_IS_PARAM_SPEC_OBJECT(pspec) &&
         !g_str_equal(pspec->name, "frame");
}

static void
describe_object(gpointer object, gpointer text)
{
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(object), &count);

  g_string_append_printf(text, "\n%p", object);
  for (guint i = 0; i < count; i++) {
    g_auto(GValue) value = G_VALUE_INIT;
    g_object_get_property(object, pspecs[i]->name, &value);
    const VlxColor *c = G_VALUE_HOLDS(&value, VLX_TYPE_COLOR) ? g_value_get_boxed(&value) : NULL;
    g_autofree char *shown =
        c != NULL ? g_strdup_printf("%g %g", c->red, c->alpha) : g_strdup_value_contents(&value);
    g_string_append_printf(text, " %s=%s", pspecs[i]->name, shown);
  }
}

static GList *
list_parts(VlxScene *scene)
{
  GList *shapes = g_list_concat(vlx_scene_list_clips(scene), vlx_scene_list_markers(scene));

  return g_list_concat(g_list_prepend(vlx_scene_list_volumes(scene), scene),
                       g_list_concat(shapes, vlx_scene_list_surfaces(scene)));
}

static char *
describe(VlxScene *scene)
{
  g_autoptr(GList) parts = list_parts(scene);
  GString *text = g_string_new(NULL);

  g_list_foreach(parts, describe_object, text);
  for (GList *link = parts; link != NULL; link = link->next) {
    if (VLX_IS_SURFACE(link->data))
      g_string_append_printf(text, " %g %u", vlx_surface_get_matrix(link->data)[3],
                             vlx_surface_count_triangles(link->data));
    if (!VLX_IS_VOLUME(link->data))
      continue;
    g_string_append_printf(text, " %g", vlx_volume_get_matrix(link->data)[3]);
    for (gint64 id = 1; id < 4; id++) {
      VlxColor color;
      vlx_transfer_function_evaluate(vlx_volume_get_transfer_function(link->data), id, 0, &color);
      g_string_append_printf(text, " %g", color.alpha);
    }
  }
  return g_string_free(text, FALSE);
}

/* Gives a property another value than it has. */
static void
change(GObject *object, GParamSpec *pspec)
{
  g_auto(GValue) value = G_VALUE_INIT;

  g_object_get_property(object, pspec->name, &value);
  if (G_VALUE_HOLDS_BOOLEAN(&value)) {
    g_value_set_boolean(&value, !g_value_get_boolean(&value));
  } else if (G_VALUE_HOLDS_ENUM(&value)) {
    const GEnumValue *values = G_PARAM_SPEC_ENUM(pspec)->enum_class->values;
    g_value_set_enum(&value, values[g_value_get_enum(&value) == values[0].value].value);
  } else if (G_VALUE_HOLDS_DOUBLE(&value)) {
    double now = g_value_get_double(&value);
    g_value_set_double(&value,
                       now + (now + 0.25 <= G_PARAM_SPEC_DOUBLE(pspec)->maximum ? 0.25 : -0.25));
  } else if (G_VALUE_HOLDS_UINT(&value)) {
    guint least = G_PARAM_SPEC_UINT(pspec)->minimum;
    g_value_set_uint(&value, least + (g_value_get_uint(&value) == least));
  } else if (G_VALUE_HOLDS_INT64(&value)) {
    g_value_set_int64(&value, g_value_get_int64(&value) + 1);
  } else if (G_VALUE_HOLDS_STRING(&value)) {
    g_value_take_string(&value, g_strdup_printf("%u", g_test_rand_int()));
  } else {
    g_assert_true(G_VALUE_HOLDS(&value, VLX_TYPE_COLOR));
    g_value_set_boxed(&value, &(VlxColor){g_test_rand_double(), 0, 0, 1});
  }
  g_object_set_property(object, pspec->name, &value);
}

static void
add_shapes(VlxScene *scene)
{
  g_autoptr(VlxClip) clip = vlx_clip_new_sphere(0, 0, 0, 1);
  g_autoptr(VlxMarker) marker = vlx_marker_new_with_text("a", 0, 0, 0);
  g_autoptr(VlxSurface) surface = g_object_new(VLX_TYPE_SURFACE, NULL);

  vlx_scene_add_clip(scene, clip);
  vlx_scene_add_marker(scene, marker);
  vlx_scene_add_surface(scene, surface);
}

static GObject *
saved_with(gpointer part, GParamSpec *pspec)
{
  if (g_str_has_prefix(pspec->name, "trim") || g_str_equal(pspec->name, "surroundings"))
    return G_OBJECT(vlx_volume_get_transfer_function(part));
  return part;
}

static void
test_every_property(Fixture *f, gconstpointer unused)
{
  add_shapes(f->scene);
  vlx_history_mark_saved(f->history, NULL);

  g_autoptr(GList) parts = list_parts(f->scene);
  g_autofree char *before = describe(f->scene);
  for (GList *link = parts; link != NULL; link = link->next) {
    guint count;
    g_autofree GParamSpec **pspecs =
        g_object_class_list_properties(G_OBJECT_GET_CLASS(link->data), &count);
    for (guint i = 0; i < count; i++) {
      if (!is_an_edit(pspecs[i]))
        continue;
      change(link->data, pspecs[i]);
      g_assert_true(vlx_history_is_modified(f->history, saved_with(link->data, pspecs[i])));

      g_autofree char *after = describe(f->scene);
      for (int pass = 0; pass < 3; pass++) {
        g_assert_true((pass == 1 ? vlx_history_redo : vlx_history_undo)(f->history));
        g_autofree char *now = describe(f->scene);
        g_assert_cmpstr(now, ==, pass == 1 ? after : before);
      }
      g_assert_false(vlx_history_is_modified(f->history, NULL));
    }
  }
}

static void
test_surroundings_go_with_the_look(Fixture *f, gconstpointer unused)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(f->scene);
  GObject *look = G_OBJECT(vlx_volume_get_transfer_function(volumes->data));

  vlx_history_pause(f->history);
  g_object_set(volumes->data, "surroundings", 0.35, "opacity", 0.5, NULL);
  vlx_history_resume(f->history);
  g_assert_false(vlx_history_is_modified(f->history, NULL));

  g_object_set(volumes->data, "trim", 5.0, NULL);
  g_assert_true(vlx_history_is_modified(f->history, look));
  vlx_history_mark_saved(f->history, look);
  g_assert_false(vlx_history_is_modified(f->history, NULL));
}

static void
edit_at_random(VlxScene *scene, GRand *rand)
{
  g_autoptr(GList) parts = list_parts(scene);
  g_autoptr(VlxBuffer) buffer = make_buffer(2);
  g_autoptr(VlxVolume) volume = vlx_volume_new(buffer);
  gpointer part = g_list_nth_data(parts, g_rand_int_range(rand, 0, (int)g_list_length(parts)));
  double matrix[16] = {1, 0, 0, g_rand_double(rand), 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
  int way = g_rand_int_range(rand, 0, 8);
  guint count;
  g_autofree GParamSpec **pspecs = g_object_class_list_properties(G_OBJECT_GET_CLASS(part), &count);
  GParamSpec *pspec = pspecs[g_rand_int_range(rand, 0, (int)count)];

  if (way == 0 && g_list_length(parts) < 9)
    add_shapes(scene);
  else if (way == 1 && g_list_length(parts) < 12)
    vlx_scene_add_volume(scene, volume);
  else if (way == 2 && VLX_IS_MARKER(part))
    vlx_scene_remove_marker(scene, part);
  else if (way == 2 && VLX_IS_CLIP(part))
    vlx_scene_remove_clip(scene, part);
  else if (way == 3 && VLX_IS_SURFACE(part))
    vlx_surface_set_matrix(part, matrix, NULL);
  else if (!VLX_IS_VOLUME(part) && is_an_edit(pspec))
    change(part, pspec);
  else if (!VLX_IS_VOLUME(part))
    return;
  else if (way == 2 && part != parts->next->data)
    vlx_scene_remove_volume(scene, part);
  else if (way == 3)
    vlx_volume_set_matrix(part, matrix, NULL);
  else if (way == 4)
    vlx_scene_move_volume(scene, part, g_rand_int_range(rand, 0, 3));
  else if (way == 5)
    g_object_set(part, "labels", buffer, "transfer-function", NULL, NULL);
  else
    paint(vlx_volume_get_transfer_function(part), g_rand_int_range(rand, 1, 4),
          g_rand_double(rand));
}

static void
test_random_edits(Fixture *f, gconstpointer unused)
{
  g_autoptr(GRand) rand = g_rand_new_with_seed(16);
  g_autoptr(GPtrArray) states = g_ptr_array_new_with_free_func(g_free);
  guint recorded = 0;

  count_signal(f->history, "recorded", &recorded);
  g_ptr_array_add(states, describe(f->scene));
  while (recorded < 150) {
    vlx_history_begin_action(f->history);
    for (int n = g_rand_int_range(rand, 1, 5); n > 0; n--) {
      edit_at_random(f->scene, rand);
      if (g_rand_boolean(rand))
        end_turn();
    }
    (g_rand_int_range(rand, 0, 5) > 0 ? vlx_history_end_action
                                      : vlx_history_cancel_action)(f->history);
    if (states->len == recorded)
      g_ptr_array_add(states, describe(f->scene));

    g_autofree char *now = describe(f->scene);
    g_assert_cmpstr(now, ==, states->pdata[recorded]);
  }
  for (int i = -149; i <= 150; i++) {
    g_assert_true((i <= 0 ? vlx_history_undo : vlx_history_redo)(f->history));
    g_autofree char *now = describe(f->scene);
    g_assert_cmpstr(now, ==, states->pdata[ABS(i)]);
    if (i == 0)
      g_assert_false(vlx_history_is_modified(f->history, NULL));
  }
}

static void
set_in_a_turn(gpointer object, const char *name, double value)
{
  g_object_set(object, name, value, NULL);
  end_turn();
}

static void
test_steps(Fixture *f, gconstpointer unused)
{
  /* One turn. */
  paint(f->look, 1, 1);
  set_in_a_turn(f->scene, "shininess", 3);
  g_assert_cmpuint(undo_all(f), ==, 1);

  /* A drag, whatever it changes, and then another. */
  for (int drag = 1; drag <= 2; drag++) {
    g_object_set(f->history, "dragging", TRUE, NULL);
    set_in_a_turn(f->volume, "window", drag);
    set_in_a_turn(f->volume, "level", drag);
    g_object_set(f->history, "dragging", FALSE, NULL);
  }
  g_assert_cmpuint(undo_all(f), ==, 2);

  /* An editor's action. */
  vlx_transfer_function_begin_action(f->look);
  for (gint64 id = 1; id < 4; id++, end_turn())
    paint(f->look, id, 1);
  vlx_transfer_function_end_action(f->look);
  g_assert_cmpuint(undo_all(f), ==, 1);
  g_assert_true(vlx_transfer_function_is_empty(f->look));

  /* Two runs of notches, and a switch that is turned twice. */
  for (int i = 0; i < 6; i++)
    set_in_a_turn(f->volume, i < 3 ? "threshold" : "level", i + 1);
  for (int i = 0; i < 2; i++, end_turn())
    g_object_set(f->volume, "visible", i == 1, NULL);
  g_assert_cmpuint(undo_all(f), ==, 4);
}

static void
test_what_is_no_edit(Fixture *f, gconstpointer unused)
{
  set_in_a_turn(f->volume, "opacity", 0.5);
  vlx_history_undo(f->history);
  set_in_a_turn(vlx_scene_get_camera(f->scene), "azimuth", 30);
  set_in_a_turn(vlx_scene_get_cursor(f->scene), "position-x", 3);
  g_object_set(f->scene, "frame", 2, NULL);
  vlx_history_pause(f->history);
  set_in_a_turn(f->scene, "shininess", 3);
  vlx_history_resume(f->history);
  g_assert_false(vlx_history_undo(f->history) || vlx_history_is_modified(f->history, NULL));
  g_assert_true(vlx_history_redo(f->history));
  g_assert_cmpfloat(number(f->scene, "shininess"), ==, 3);

  vlx_history_clear(f->history);
  g_object_set(f->history, "record-all", FALSE, NULL);
  set_in_a_turn(f->volume, "opacity", 0.25);
  g_assert_false(vlx_history_undo(f->history));
}

static void
test_edit_while_measuring(Fixture *f, gconstpointer unused)
{
  g_autoptr(VlxMeasurement) half_made = vlx_measurement_new(VLX_MEASUREMENT_KIND_ANGLE);

  vlx_history_begin_action(f->history);
  vlx_scene_add_measurement(f->scene, half_made);
  end_turn();
  set_in_a_turn(f->volume, "window", 40);
  vlx_history_cancel_action(f->history);
  g_assert_null(vlx_scene_list_measurements(f->scene));
  g_assert_cmpfloat(number(f->volume, "window"), ==, 40);
  g_assert_cmpuint(undo_all(f), ==, 1);
}

static void
test_saved(Fixture *f, gconstpointer unused)
{
  g_autoptr(VlxCamera) watched = vlx_camera_new();

  paint(f->look, 1, 0.5);
  vlx_history_mark_saved(f->history, G_OBJECT(f->look));
  paint(f->look, 1, 0.6);
  g_assert_true(vlx_history_is_modified(f->history, G_OBJECT(f->look)));
  g_assert_false(vlx_history_is_modified(f->history, G_OBJECT(f->volume)));
  vlx_history_undo(f->history);
  g_assert_false(vlx_history_is_modified(f->history, NULL));
  vlx_history_undo(f->history);
  g_assert_true(vlx_history_is_modified(f->history, NULL));
  vlx_history_redo(f->history);

  /* Opening a file. */
  vlx_history_begin_action(f->history);
  paint(f->look, 2, 1);
  vlx_history_mark_saved(f->history, G_OBJECT(f->look));
  vlx_history_end_action(f->history);
  g_assert_true(vlx_history_undo(f->history) && !vlx_history_is_modified(f->history, NULL));
  g_assert_true(vlx_history_redo(f->history) && !vlx_history_is_modified(f->history, NULL));

  vlx_history_watch(f->history, G_OBJECT(watched), "zoom");
  g_assert_false(vlx_history_is_modified(f->history, NULL));
  set_in_a_turn(watched, "zoom", 2);
  g_assert_true(vlx_history_is_modified(f->history, G_OBJECT(f->scene)));
  vlx_history_undo(f->history);
  g_assert_cmpfloat(number(watched, "zoom"), ==, 1);
  g_assert_finalize_object(g_steal_pointer(&watched));
  g_assert_true(vlx_history_redo(f->history));
}

static void
test_memory_limit(Fixture *f, gconstpointer unused)
{
  gpointer labels[5];

  g_object_set(f->history, "memory-budget", 5, NULL);
  for (int i = 0; i < 5; i++, end_turn()) {
    g_autoptr(VlxBuffer) buffer = make_buffer(128); /* 2 MiB */
    labels[i] = buffer;
    g_object_add_weak_pointer(labels[i], &labels[i]);
    vlx_volume_set_labels(f->volume, buffer);
  }
  g_assert_true(labels[0] == NULL && labels[1] == NULL);
  g_assert_cmpuint(undo_all(f), ==, 2);
  g_assert_true(vlx_volume_get_labels(f->volume) == labels[2]);
  vlx_volume_set_labels(f->volume, NULL);
  vlx_history_clear(f->history);
  g_assert_true(labels[2] == NULL && labels[3] == NULL && labels[4] == NULL);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add("/history/scene/every-property", Fixture, NULL, set_up, test_every_property,
             tear_down);
  g_test_add("/history/scene/random-edits", Fixture, NULL, set_up, test_random_edits, tear_down);
  g_test_add("/history/scene/surroundings", Fixture, NULL, set_up,
             test_surroundings_go_with_the_look, tear_down);
  g_test_add("/history/scene/steps", Fixture, NULL, set_up, test_steps, tear_down);
  g_test_add("/history/scene/no-edit", Fixture, NULL, set_up, test_what_is_no_edit, tear_down);
  g_test_add("/history/scene/while-measuring", Fixture, NULL, set_up, test_edit_while_measuring,
             tear_down);
  g_test_add("/history/scene/saved", Fixture, NULL, set_up, test_saved, tear_down);
  g_test_add("/history/scene/memory-limit", Fixture, NULL, set_up, test_memory_limit, tear_down);
  return g_test_run();
}

/* The older names of properties stay in step with the clear ones. */
#include "support.h"

typedef struct {
  GType (*get_type)(void);
  const char *names[2];
} Pair;

static void
make_value(GObject *object, const char *name, guint seed, GValue *value)
{
  g_value_init(value, g_object_class_find_property(G_OBJECT_GET_CLASS(object), name)->value_type);
  if (G_VALUE_HOLDS_UINT(value))
    g_value_set_uint(value, 10 + seed);
  else
    g_value_take_object(value, filled_buffer(2, 2, 2, seed));
}

static void
test_in_step(gconstpointer data)
{
  const Pair *pair = data;
  g_autoptr(GObject) object = g_object_new(pair->get_type(), NULL);
  guint notified[2] = {0};

  for (int i = 0; i < 2; i++) {
    g_autofree char *signal = g_strconcat("notify::", pair->names[i], NULL);
    count_signal(object, signal, &notified[i]);
  }
  for (guint i = 0; i < 2; i++) {
    const char *name = pair->names[i], *other = pair->names[1 - i];
    GParamSpec *pspec = g_object_class_find_property(G_OBJECT_GET_CLASS(object), name);
    g_auto(GValue) given = G_VALUE_INIT;
    g_auto(GValue) read = G_VALUE_INIT;

    g_assert_false(pspec->flags & G_PARAM_DEPRECATED);
    make_value(object, name, i, &given);
    g_object_set_property(object, name, &given);
    g_object_get_property(object, other, &read);
    g_assert_cmpint(g_param_values_cmp(pspec, &given, &read), ==, 0);
    g_object_set_property(object, other, &given);
    g_assert_cmpuint(notified[0], ==, i + 1);
    g_assert_cmpuint(notified[1], ==, i + 1);
  }
}

static void
test_follow_the_first_volume(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxBuffer) voxels = filled_buffer(2, 2, 2, 0);
  g_autoptr(VlxBuffer) labels = filled_buffer(2, 2, 2, 1);
  g_autoptr(VlxVolume) volume = vlx_volume_new(voxels);
  guint primary = 0, secondary = 0;

  count_signal(scene, "notify::primary", &primary);
  count_signal(scene, "notify::secondary", &secondary);
  vlx_scene_add_volume(scene, volume);
  vlx_volume_set_labels(volume, labels);
  g_assert_true(primary == 1 && secondary == 1);
  g_assert_true(vlx_scene_get_buffer(scene) == voxels && vlx_scene_get_primary(scene) == voxels);
  g_assert_true(vlx_scene_get_labels(scene) == labels && vlx_scene_get_secondary(scene) == labels);
  vlx_scene_set_buffer(scene, labels);
  vlx_scene_set_labels(scene, NULL);
  g_assert_true(vlx_volume_get_buffer(volume) == labels && vlx_volume_get_labels(volume) == NULL);
}

static void
test_one_undo_step(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  VlxHistory *history = vlx_scene_get_history(scene);
  guint changes = 0, samples;

  g_object_set(history, "record-all", TRUE, NULL);
  count_signal(scene, "changed", &changes);
  g_object_set(scene, "slices", 40, NULL);
  g_assert_cmpuint(changes, ==, 1);
  g_assert_true(vlx_history_undo(history));
  g_assert_false(vlx_history_undo(history));
  g_object_get(scene, "ray-samples", &samples, NULL);
  g_assert_cmpuint(samples, ==, 0);
}

int
main(int argc, char **argv)
{
  static const Pair pairs[] = {
      {vlx_scene_get_type, {"primary", "buffer"}},
      {vlx_scene_get_type, {"secondary", "labels"}},
      {vlx_scene_get_type, {"slices", "ray-samples"}},
      {vlx_software_classifier_get_type, {"primary", "input"}},
      {vlx_software_classifier_get_type, {"secondary", "labels"}},
  };

  g_test_init(&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(pairs); i++) {
    g_autofree char *path =
        g_strdup_printf("/aliases/%s/%s", g_type_name(pairs[i].get_type()), pairs[i].names[0]);
    g_test_add_data_func(path, &pairs[i], test_in_step);
  }
  g_test_add_func("/aliases/follow-the-first-volume", test_follow_the_first_volume);
  g_test_add_func("/aliases/one-undo-step", test_one_undo_step);
  return g_test_run();
}

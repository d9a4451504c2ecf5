#include "common.h"
#include "volumex.h"

/* All that undo must bring back. */
static char *
describe(VlxScene *scene)
{
  g_autoptr(GList) measurements = vlx_scene_list_measurements(scene);
  GString *text = g_string_new(NULL);

  for (GList *l = measurements; l != NULL; l = l->next) {
    g_autofree char *points = NULL;
    g_autoptr(VlxColor) color = NULL;
    const char *name = vlx_measurement_get_name(l->data);
    double radius;
    g_object_get(l->data, "points", &points, "color", &color, "radius", &radius, NULL);
    g_string_append_printf(text, "%p %s %s %g %g %s\n", l->data, name != NULL ? name : "", points,
                           color->red, radius, vlx_measurement_get_caption(l->data));
  }
  return g_string_free(text, FALSE);
}

static void
assert_scene_is(VlxScene *scene, const char *expected)
{
  g_autofree char *now = describe(scene);

  g_assert_cmpstr(now, ==, expected);
}

static void
change_at_random(VlxScene *scene, GRand *rand)
{
  g_autoptr(GList) all = vlx_scene_list_measurements(scene);
  VlxMeasurement *one =
      all != NULL ? g_list_nth_data(all, g_rand_int_range(rand, 0, g_list_length(all))) : NULL;
  double number = g_rand_double(rand);
  g_autofree char *name = g_strdup_printf("%g", number);

  switch (one != NULL ? g_rand_int_range(rand, 0, 7) : 0) {
  case 0:
  case 1:
    g_object_unref(g_object_new(VLX_TYPE_MEASUREMENT, "kind", g_rand_int_range(rand, 0, 5),
                                "points", "0,0,0 1,2,3 9,4,1", "scene", scene, NULL));
    break;
  case 2:
    vlx_scene_remove_measurement(scene, one);
    break;
  case 3:
    g_object_set(one, "name", name, NULL);
    break;
  case 4:
    g_object_set(one, "color", &(VlxColor){number, 0, 0, 1}, NULL);
    break;
  case 5:
    g_object_set(one, "radius", number, NULL);
    break;
  default:
    vlx_measurement_set_point(one, 0, number, 1, 2);
  }
}

static void
test_random_steps(void)
{
  g_autoptr(GRand) rand = g_rand_new_with_seed(7);
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(GPtrArray) states = g_ptr_array_new_with_free_func(g_free);
  VlxHistory *history = vlx_scene_get_history(scene);
  guint recorded = 0;

  count_signal(history, "recorded", &recorded);
  g_ptr_array_add(states, describe(scene));
  while (states->len <= 150) {
    int changes = g_rand_int_range(rand, 1, 5);
    if (changes > 1)
      vlx_history_begin_action(history);
    for (int i = 0; i < changes; i++)
      change_at_random(scene, rand);
    if (changes == 4) {
      vlx_history_cancel_action(history);
      assert_scene_is(scene, states->pdata[states->len - 1]);
      continue;
    }
    if (changes > 1)
      vlx_history_end_action(history);
    g_ptr_array_add(states, describe(scene));
  }
  g_assert_cmpuint(recorded, ==, 150);

  for (guint i = 150; i-- > 0;) {
    g_assert_true(vlx_history_undo(history));
    assert_scene_is(scene, states->pdata[i]);
  }
  g_assert_false(vlx_history_undo(history));
  for (guint i = 1; i <= 150; i++) {
    g_assert_true(vlx_history_redo(history));
    assert_scene_is(scene, states->pdata[i]);
  }
  g_assert_false(vlx_history_redo(history));
  g_assert_cmpuint(recorded, ==, 150);
}

static void
assert_can(VlxHistory *history, gboolean undo, gboolean redo)
{
  gboolean can_undo, can_redo;

  g_object_get(history, "can-undo", &can_undo, "can-redo", &can_redo, NULL);
  g_assert_cmpint(can_undo, ==, undo);
  g_assert_cmpint(can_redo, ==, redo);
}

static void
test_actions(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxMeasurement) line = vlx_measurement_new_distance(0, 0, 0, 1, 0, 0);
  VlxHistory *history = vlx_scene_get_history(scene);
  guint renamed = 0;

  vlx_scene_add_measurement(scene, line);
  vlx_history_clear(history);
  g_object_set(line, "selected", TRUE, NULL);
  assert_can(history, FALSE, FALSE);

  /* An inner action that is cancelled leaves the outer one's changes. */
  vlx_history_begin_action(history);
  vlx_measurement_set_point(line, 1, 2, 0, 0);
  vlx_history_begin_action(history);
  vlx_measurement_set_point(line, 1, 3, 0, 0);
  vlx_history_cancel_action(history);
  g_object_set(line, "name", "Gap", NULL);
  vlx_history_end_action(history);
  g_assert_cmpfloat(vlx_measurement_get_value(line), ==, 2);

  count_signal(line, "notify::name", &renamed);
  vlx_history_undo(history);
  g_assert_cmpuint(renamed, ==, 1);
  g_assert_cmpfloat(vlx_measurement_get_value(line), ==, 1);
  assert_can(history, FALSE, TRUE);

  /* An undo during a drag takes back the drag alone, and what could be redone stays. */
  vlx_history_begin_action(history);
  vlx_measurement_set_point(line, 1, 9, 0, 0);
  assert_can(history, TRUE, FALSE);
  g_assert_false(vlx_history_redo(history));
  g_assert_true(vlx_history_undo(history));
  vlx_history_end_action(history);
  g_assert_cmpfloat(vlx_measurement_get_value(line), ==, 1);
  assert_can(history, FALSE, TRUE);

  vlx_measurement_set_point(line, 1, 4, 0, 0);
  assert_can(history, TRUE, FALSE);
}

typedef struct {
  int total, alive;
} Counter;

static void
replay_count(gboolean redo, gpointer counter)
{
  ((Counter *)counter)->total += redo ? 1 : -1;
}

static void
forget_count(gpointer counter)
{
  ((Counter *)counter)->alive--;
}

static void
test_others_may_join(void)
{
  VlxHistory *history = g_object_new(VLX_TYPE_HISTORY, NULL);
  Counter counter = {0};

  while (counter.total < 250) {
    counter.total++;
    counter.alive++;
    vlx_history_record(history, replay_count, &counter, forget_count);
  }
  g_assert_cmpint(counter.alive, ==, 200);
  while (vlx_history_undo(history))
    continue;
  g_assert_cmpint(counter.total, ==, 50);
  vlx_history_redo(history);
  g_assert_cmpint(counter.total, ==, 51);
  g_assert_finalize_object(history);
  g_assert_cmpint(counter.alive, ==, 0);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/history/random-steps", test_random_steps);
  g_test_add_func("/history/actions", test_actions);
  g_test_add_func("/history/others-may-join", test_others_may_join);
  return g_test_run();
}

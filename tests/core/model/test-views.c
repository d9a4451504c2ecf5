/* A scene's saved views, and their place in its history. */
#include <volumex.h>

static void
assert_names(VlxScene *scene, const char *expected)
{
  g_auto(GStrv) names = vlx_scene_list_views(scene);
  g_autofree char *joined = g_strjoinv(",", names);

  g_assert_cmpstr(joined, ==, expected);
}

static double
azimuth_of(VlxCamera *camera)
{
  double azimuth;

  g_object_get(camera, "azimuth", &azimuth, NULL);
  return azimuth;
}

static void
count(guint *counter)
{
  ++*counter;
}

static void
test_save_and_return(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  VlxCamera *camera = vlx_scene_get_camera(scene);
  guint64 revision = vlx_scene_get_revision(scene);
  guint changes = 0, notices = 0;

  g_object_set(camera, "azimuth", 30.0, "zoom", 2.0, NULL);
  vlx_scene_add_view(scene, "a", NULL);
  g_object_set(camera, "azimuth", 60.0, "zoom", 1.0, NULL);
  vlx_scene_add_view(scene, "b", NULL);
  assert_names(scene, "a,b");
  g_assert_cmpuint(vlx_scene_get_revision(scene), ==, revision);

  g_signal_connect_swapped(camera, "changed", G_CALLBACK(count), &changes);
  g_signal_connect_swapped(camera, "notify", G_CALLBACK(count), &notices);
  vlx_camera_copy_from(camera, vlx_scene_get_view(scene, "a"));
  g_assert_cmpfloat(azimuth_of(camera), ==, 30);
  g_assert_cmpuint(changes, ==, 1);
  g_assert_cmpuint(notices, ==, 2);

  vlx_scene_add_view(scene, "a", vlx_scene_get_view(scene, "b"));
  assert_names(scene, "a,b");
  g_assert_cmpfloat(azimuth_of(vlx_scene_get_view(scene, "a")), ==, 60);
  vlx_scene_remove_view(scene, "a");
  vlx_scene_remove_view(scene, "none");
  assert_names(scene, "b");
  g_assert_null(vlx_scene_get_view(scene, "a"));
}

static void
end_turn(void)
{
  while (g_main_context_iteration(NULL, FALSE))
    ;
}

static void
test_undo(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  VlxHistory *history = vlx_scene_get_history(scene);
  gboolean target_set;

  g_object_set(history, "record-all", TRUE, NULL);
  vlx_scene_add_view(scene, "a", NULL);
  end_turn();
  g_assert_true(vlx_history_is_modified(history, NULL));
  g_object_set(vlx_scene_get_camera(scene), "azimuth", 45.0, "target-x", 3.0, NULL);
  vlx_scene_add_view(scene, "a", NULL);
  end_turn();
  vlx_scene_remove_view(scene, "a");
  end_turn();

  vlx_history_undo(history);
  g_assert_cmpfloat(azimuth_of(vlx_scene_get_view(scene, "a")), ==, 45);
  vlx_history_undo(history);
  g_object_get(vlx_scene_get_view(scene, "a"), "target-set", &target_set, NULL);
  g_assert_cmpfloat(azimuth_of(vlx_scene_get_view(scene, "a")), ==, 0);
  g_assert_false(target_set);
  vlx_history_undo(history);
  assert_names(scene, "");
  g_assert_false(vlx_history_is_modified(history, NULL));
  vlx_history_redo(history);
  assert_names(scene, "a");
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/views/save-and-return", test_save_and_return);
  g_test_add_func("/views/undo", test_undo);
  return g_test_run();
}

/* What a look brings along, and what loading a table leaves alone. */
#include "support.h"

static VlxBlendMode
blend_mode_of(gpointer object)
{
  VlxBlendMode mode;

  g_object_get(object, "blend-mode", &mode, NULL);
  return mode;
}

static void
merge_into(VlxTransferFunction *function, const char *path, const char *preset)
{
  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "transfer-function", function, "path",
                                           path, "preset", preset, "merge", TRUE, NULL);
  g_autoptr(GError) error = NULL;

  vlx_reader_load(VLX_READER(file), NULL, &error);
  g_assert_no_error(error);
}

static void
test_scene_follows_the_look(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  VlxTransferFunction *look = vlx_scene_get_transfer_function(scene);
  guint notices = 0;

  count_signal(scene, "notify::blend-mode", &notices);
  merge_into(look, NULL, "ct-mip");
  g_assert_cmpint(blend_mode_of(scene), ==, VLX_BLEND_MODE_MAXIMUM);
  merge_into(look, NULL, "ct-bone");
  g_assert_cmpint(blend_mode_of(scene), ==, VLX_BLEND_MODE_COMPOSITE);
  vlx_transfer_function_undo(look);
  g_assert_cmpint(blend_mode_of(scene), ==, VLX_BLEND_MODE_MAXIMUM);
  g_assert_cmpuint(notices, ==, 3);
}

static void
test_a_chosen_mode_wins(void)
{
  g_autoptr(VlxScene) scene = g_object_new(VLX_TYPE_SCENE, "blend-mode", 0, NULL);

  merge_into(vlx_scene_get_transfer_function(scene), NULL, "mr-mip");
  g_assert_cmpint(blend_mode_of(scene), ==, VLX_BLEND_MODE_COMPOSITE);
  g_object_set(scene, "blend-mode-set", FALSE, NULL);
  g_assert_cmpint(blend_mode_of(scene), ==, VLX_BLEND_MODE_MAXIMUM);
}

static void
test_only_shown_looks_count(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxVolume) first = g_object_new(VLX_TYPE_VOLUME, "scene", scene, NULL);
  g_autoptr(VlxVolume) second = g_object_new(VLX_TYPE_VOLUME, "scene", scene, NULL);

  merge_into(vlx_volume_get_transfer_function(first), NULL, "ct-bone");
  merge_into(vlx_volume_get_transfer_function(second), NULL, "mr-mip");
  g_assert_cmpint(blend_mode_of(scene), ==, VLX_BLEND_MODE_MAXIMUM);
  g_object_set(second, "visible", FALSE, NULL);
  g_assert_cmpint(blend_mode_of(scene), ==, VLX_BLEND_MODE_COMPOSITE);
  g_object_set(second, "visible", TRUE, "scene", NULL, NULL);
  g_assert_cmpint(blend_mode_of(scene), ==, VLX_BLEND_MODE_COMPOSITE);
}

/* Earlier releases warn of keys that they do not know. */
static void
test_new_keys_only_where_needed(void)
{
  g_autoptr(VlxTFFile) file = load_text("plain.vlxtf", ONE_ROW, NULL);
  g_autofree char *path = write_file("saved.vlxtf", "", -1);
  g_autofree char *text = NULL;

  g_assert_true(vlx_tf_file_save(file, path, NULL, NULL));
  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  g_assert_null(strstr(text, "blend-mode"));
  g_assert_null(strstr(text, "robust"));
  assert_refused("odd.vlxtf", HEAD "], \"blend-mode\": \"most\"}", VLX_ERROR_CORRUPT, "blend-mode");
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/looks/scene-follows-the-look", test_scene_follows_the_look);
  g_test_add_func("/looks/a-chosen-mode-wins", test_a_chosen_mode_wins);
  g_test_add_func("/looks/only-shown-looks-count", test_only_shown_looks_count);
  g_test_add_func("/looks/new-keys-only-where-needed", test_new_keys_only_where_needed);
  return g_test_run();
}

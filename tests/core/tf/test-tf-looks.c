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
  g_assert_null(strstr(text, "surroundings"));
  assert_refused("odd.vlxtf", HEAD "], \"blend-mode\": \"most\"}", VLX_ERROR_CORRUPT, "blend-mode");
}

static void
merge_table(VlxTFFile *file, const char *text)
{
  g_autofree char *path = write_file("table.txt", text, -1);
  merge_into(FUNCTION(file), path, NULL);
}

static void
test_names_keep_colors(void)
{
  g_autoptr(VlxTFFile) file =
      load_text("colors.ctbl", "5 five 255 0 0 255\n6 six 0 255 0 255\n", NULL);

  vlx_transfer_function_set_visible(FUNCTION(file), 6, FALSE);
  merge_table(file, "5 liver\n6 stomach\n7 pancreas\n");
  g_assert_cmpstr(vlx_transfer_function_get_name(FUNCTION(file), 5), ==, "liver");
  g_assert_cmpstr(vlx_transfer_function_get_name(FUNCTION(file), 7), ==, "pancreas");
  assert_color(file, 5, 0, (VlxColor){1, 0, 0, 1}, 1e-9);
  g_assert_false(vlx_transfer_function_get_visible(FUNCTION(file), 6));
  vlx_transfer_function_undo(FUNCTION(file));
  g_assert_cmpstr(vlx_transfer_function_get_name(FUNCTION(file), 5), ==, "five");
  g_assert_cmpuint(count_rows(file), ==, 2);
}

static void
test_colors_keep_curves_and_names(void)
{
  g_autoptr(VlxTFFile) file = load_text("curve.vlxtf", ONE_ROW, NULL);

  vlx_transfer_function_set_color(FUNCTION(file), 4, &(VlxColor){1, 1, 1, 0.2});
  merge_table(file, "id,R,G,B,A\n3,0,0,255,255\n4,255,0,0,255\n");
  g_assert_cmpstr(vlx_transfer_function_get_name(FUNCTION(file), 3), ==, "three");
  assert_color(file, 3, 0, (VlxColor){0, 0, 1, 0}, 1e-9);
  assert_color(file, 3, 10, (VlxColor){0, 0, 1, 0.5}, 1e-9);
  g_assert_cmpfloat(vlx_transfer_function_get_opacity_unit(FUNCTION(file), 3), ==, 1);
  assert_color(file, 4, 0, (VlxColor){1, 0, 0, 1}, 1e-9);
}

/* A saved look comes back as it was, whatever was there. */
static void
test_a_look_replaces_its_rows(void)
{
  g_autoptr(VlxTFFile) file = load_text("curve.vlxtf", ONE_ROW, NULL);

  merge_table(file, HEAD "{\"label\": 3}]}");
  g_assert_null(vlx_transfer_function_get_name(FUNCTION(file), 3));
  assert_color(file, 3, 10, (VlxColor){1, 1, 1, 0}, 1e-9);
}

static void
assert_labelling(VlxVolume *volume, double surroundings, gboolean trim_set, double trim)
{
  double its_surroundings, its_trim;
  gboolean its_trim_set;

  g_object_get(volume, "surroundings", &its_surroundings, "trim-set", &its_trim_set, "trim",
               &its_trim, NULL);
  g_assert_cmpfloat(its_surroundings, ==, surroundings);
  g_assert_cmpint(its_trim_set, ==, trim_set);
  g_assert_true(!trim_set || its_trim == trim);
}

static void
load_onto(VlxVolume *volume, const char *text)
{
  g_autoptr(VlxTFFile) file = load_text("given.vlxtf", text, NULL);

  g_object_set(file, "volume", volume, NULL);
}

static void
test_surroundings_and_trim(void)
{
  g_autoptr(VlxVolume) saved =
      g_object_new(VLX_TYPE_VOLUME, "surroundings", 0.1, "trim", -6.5, NULL);
  g_autoptr(VlxVolume) volume = vlx_volume_new(NULL);
  g_autoptr(VlxTFFile) writer = load_text("plain.vlxtf", ONE_ROW, NULL);
  g_autofree char *path = write_file("saved.vlxtf", "", -1);

  g_object_set(writer, "volume", saved, NULL);
  g_assert_true(vlx_tf_file_save(writer, path, NULL, NULL));

  /* A program that knows of no volume passes them on. */
  g_autoptr(VlxTFFile) copier = load_path(path, NULL);
  g_assert_true(vlx_tf_file_save(copier, path, NULL, NULL));

  g_autoptr(VlxTFFile) reader =
      g_object_new(VLX_TYPE_TF_FILE, "volume", volume, "path", path, NULL);
  g_assert_true(vlx_reader_load(VLX_READER(reader), NULL, NULL));
  g_assert_null(*vlx_producer_get_warnings(VLX_PRODUCER(reader)));
  assert_labelling(volume, 0.1, TRUE, -6.5);
  assert_same_function(FUNCTION(reader), FUNCTION(writer));

  load_onto(volume, ONE_ROW);
  assert_labelling(volume, 0.1, TRUE, -6.5);
  load_onto(volume, HEAD "], \"surroundings\": 0.5}");
  assert_labelling(volume, 0.5, FALSE, 0);
  load_onto(volume, HEAD "], \"trim\": 1e300}");
  assert_labelling(volume, 1, TRUE, G_MAXFLOAT);
  assert_refused("odd.vlxtf", HEAD "], \"surroundings\": 2}", VLX_ERROR_CORRUPT, "surroundings");
  assert_refused("odd.vlxtf", HEAD "], \"trim\": \"low\"}", VLX_ERROR_CORRUPT, "trim");
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/looks/scene-follows-the-look", test_scene_follows_the_look);
  g_test_add_func("/looks/a-chosen-mode-wins", test_a_chosen_mode_wins);
  g_test_add_func("/looks/only-shown-looks-count", test_only_shown_looks_count);
  g_test_add_func("/looks/new-keys-only-where-needed", test_new_keys_only_where_needed);
  g_test_add_func("/looks/names-keep-colors", test_names_keep_colors);
  g_test_add_func("/looks/colors-keep-curves-and-names", test_colors_keep_curves_and_names);
  g_test_add_func("/looks/a-look-replaces-its-rows", test_a_look_replaces_its_rows);
  g_test_add_func("/looks/surroundings-and-trim", test_surroundings_and_trim);
  return g_test_run();
}

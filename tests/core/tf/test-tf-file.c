/* TFFile as a component. */
#include "support.h"

#include <signal.h>
#include <sys/resource.h>

static void
assert_contents(const char *path, const char *expected)
{
  g_autofree char *text = NULL;

  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  g_assert_cmpstr(text, ==, expected);
}

static void
test_failed_save(void)
{
  g_autoptr(VlxTFFile) file = load_text("old.vlxtf", ONE_ROW, NULL);
  g_autoptr(GError) error = NULL;
  struct rlimit limit;

  /* A limit on the size of files stands in for a full disk. */
  signal(SIGXFSZ, SIG_IGN);
  getrlimit(RLIMIT_FSIZE, &limit);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){20, limit.rlim_max});
  gboolean saved = vlx_tf_file_save(file, NULL, NULL, &error);
  setrlimit(RLIMIT_FSIZE, &limit);
  g_assert_false(saved);
  g_assert_nonnull(strstr(error->message, "old.vlxtf"));
  assert_contents(vlx_reader_get_path(VLX_READER(file)), ONE_ROW);
}

static void
test_other_formats_are_not_overwritten(void)
{
  static const char *const files[][2] = {{"a.ctbl", "1 one 1 2 3 255"},
                                         {"a.json", "{\"RGBPoints\": [0, 1, 1, 1]}"}};

  for (gsize i = 0; i < G_N_ELEMENTS(files); i++) {
    g_autoptr(VlxTFFile) file = load_text(files[i][0], files[i][1], NULL);
    g_autoptr(GError) error = NULL;
    g_assert_false(vlx_tf_file_save(file, NULL, NULL, &error));
    g_assert_error(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED);
    assert_contents(vlx_reader_get_path(VLX_READER(file)), files[i][1]);
  }
}

static void
test_loads_by_itself(void)
{
  g_autofree char *path = write_file("a.vlxtf", ONE_ROW, -1);
  g_autoptr(VlxTransferFunction) function = vlx_transfer_function_new();
  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "path", path, NULL);
  guint finished = 0, failed = 0;

  vlx_transfer_function_set_name(function, 9, "nine");
  vlx_tf_file_set_transfer_function(file, function);
  count_signal(file, "succeeded", &finished);
  count_signal(file, "error", &failed);
  wait_for(file);
  g_assert_cmpstr(vlx_transfer_function_get_name(function, 3), ==, "three");
  g_assert_false(vlx_transfer_function_has_row(function, 9));
  assert_contents(path, ONE_ROW);

  g_assert_true(vlx_transfer_function_undo(function));
  g_object_set(file, "merge", TRUE, "preset", "ct-bone", NULL);
  wait_for(file);
  g_assert_cmpuint(count_rows(file), ==, 3);

  g_object_set(file, "path", "/no/such/file.vlxtf", NULL);
  wait_for(file);
  g_object_set(file, "path", path, NULL);
  vlx_producer_cancel(VLX_PRODUCER(file));
  g_assert_cmpuint(finished, ==, 2);
  g_assert_cmpuint(failed, ==, 1);
}

static void
test_save_and_waiting_loads(void)
{
  g_autofree char *path = write_file("a.vlxtf", ONE_ROW, -1), *copy = write_file("b.vlxtf", "", -1);
  g_autoptr(VlxTFFile) converter = g_object_new(VLX_TYPE_TF_FILE, "path", path, NULL);
  g_autoptr(VlxTFFile) saver = g_object_new(VLX_TYPE_TF_FILE, "path", path, NULL);

  g_assert_true(vlx_tf_file_save(converter, copy, NULL, NULL));
  g_autoptr(VlxTFFile) converted = load_path(copy, NULL);
  g_assert_true(vlx_transfer_function_has_row(FUNCTION(converted), 3));

  vlx_transfer_function_set_name(FUNCTION(saver), 5, "five");
  g_assert_true(vlx_tf_file_save(saver, NULL, NULL, NULL));
  g_autoptr(VlxTFFile) saved = load_path(path, NULL);
  assert_same_function(FUNCTION(saver), FUNCTION(saved));
  g_assert_true(vlx_transfer_function_has_row(FUNCTION(saved), 5));
}

static void
test_dropped_while_loading(void)
{
  g_autoptr(VlxTransferFunction) function = vlx_transfer_function_new();
  gpointer file =
      g_object_new(VLX_TYPE_TF_FILE, "preset", "hot", "transfer-function", function, NULL);

  g_object_add_weak_pointer(file, &file);
  g_object_unref(file);
  while (file != NULL)
    g_main_context_iteration(NULL, TRUE);
  g_assert_false(vlx_transfer_function_is_empty(function));
}

static void
test_built_in_presets(void)
{
  g_auto(GStrv) names = vlx_tf_file_list_presets();
  g_autoptr(VlxTFFile) wrong = g_object_new(VLX_TYPE_TF_FILE, "preset", "ct-nothing", NULL);
  g_autoptr(GError) error = NULL;

  g_assert_cmpuint(g_strv_length(names), >=, 14);
  for (char **name = names; *name != NULL; name++) {
    g_autoptr(VlxTFFile) file = load_path(NULL, *name);
    gboolean ct = g_str_has_prefix(*name, "ct-");
    double most = 0;
    VlxColor color;

    g_assert_nonnull(vlx_tf_file_get_preset_title(*name));
    g_assert_false(warns(file, ""));
    g_assert_cmpint(vlx_transfer_function_get_domain(FUNCTION(file), -1), ==,
                    ct ? VLX_DOMAIN_REAL : VLX_DOMAIN_RELATIVE);
    for (int i = 100; i >= 0; i--) {
      vlx_transfer_function_evaluate(FUNCTION(file), -1, ct ? 20 * i - 1000 : i / 100.0, &color);
      most = MAX(most, color.alpha);
    }
    g_assert_cmpfloat(most, >, 0.05);
    g_assert_cmpfloat(color.alpha, ==, 0); /* air, or the least value */
  }
  g_assert_false(vlx_reader_load(VLX_READER(wrong), NULL, &error));
  g_assert_nonnull(strstr(error->message, "ct-bone"));
}

static void
test_files_and_streams(void)
{
  const char *table = "7 liver 255 0 0 255\n";
  g_autofree char *path = write_file("organs.ctbl", table, -1);
  g_autoptr(GFile) local = g_file_new_for_path(path);
  g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_data(table, -1, NULL);
  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "file", local, NULL);
  g_autoptr(GError) error = NULL;

  for (int round = 0; round < 3; round++) { /* the file, the stream, and the stream again */
    vlx_transfer_function_assign(FUNCTION(file), NULL);
    g_assert_true(vlx_reader_load(VLX_READER(file), NULL, NULL));
    g_assert_cmpstr(vlx_transfer_function_get_name(FUNCTION(file), 7), ==, "liver");
    g_object_set(file, "stream", stream, NULL);
  }
  g_assert_false(vlx_tf_file_save(file, NULL, NULL, &error));
  g_assert_error(error, VLX_ERROR, VLX_ERROR_INVALID);
  g_clear_error(&error);

  gsize too_much = (16 << 20) + 1;
  g_autoptr(GInputStream) endless =
      g_memory_input_stream_new_from_data(g_malloc0(too_much), too_much, g_free);
  g_object_set(file, "stream", endless, NULL);
  g_assert_false(vlx_reader_load(VLX_READER(file), NULL, &error));
  g_assert_error(error, VLX_ERROR, VLX_ERROR_TOO_LARGE);

  /* As an application that ships a look in its resources would. */
  g_autoptr(VlxTFFile) built_in = load_path(NULL, "ct-bone");
  g_autoptr(GFile) resource = g_file_new_for_uri("resource:///org/volumex/presets/ct-bone.vlxtf");
  g_object_set(file, "file", resource, NULL);
  g_assert_true(vlx_reader_load(VLX_READER(file), NULL, NULL));
  assert_same_function(FUNCTION(file), FUNCTION(built_in));
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/tf-file/failed-save", test_failed_save);
  g_test_add_func("/tf-file/other-formats", test_other_formats_are_not_overwritten);
  g_test_add_func("/tf-file/files-and-streams", test_files_and_streams);
  g_test_add_func("/tf-file/loads-by-itself", test_loads_by_itself);
  g_test_add_func("/tf-file/save-and-waiting-loads", test_save_and_waiting_loads);
  g_test_add_func("/tf-file/dropped-while-loading", test_dropped_while_loading);
  g_test_add_func("/tf-file/built-in-presets", test_built_in_presets);
  return g_test_run();
}

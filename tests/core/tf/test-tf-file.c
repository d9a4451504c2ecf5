/* TFFile as a component, and its own format. */
#include "support.h"

#include <glib/gstdio.h>
#include <locale.h>
#include <math.h>
#include <signal.h>
#include <sys/resource.h>

#define HEAD "{\"format\": \"volumex-transfer-function\", \"version\": 1, \"rows\": ["
#define ONE_ROW HEAD "{\"label\": 3, \"name\": \"three\", \"opacity\": [[0, 0], [10, 0.5]]}]}"

static void
assert_round_trip(VlxTFFile *file)
{
  g_autofree char *path = write_file("ωμέγα.vlxtf", "", -1);
  g_autoptr(GError) error = NULL;

  vlx_tf_file_save(file, path, NULL, &error);
  g_assert_no_error(error);
  g_autoptr(VlxTFFile) again = load_path(path, NULL);
  assert_same_function(FUNCTION(file), FUNCTION(again));
  g_assert_false(warns(again, ""));
}

static void
fill_at_random(VlxTransferFunction *function, GRand *rand)
{
  static const gint64 ids[] = {G_MININT32, -1, 0, 1, 16777217, G_MAXUINT32};
  static const char *const names[] = {NULL, "", "a \"b\" \\ /* ' ],", "Ĥ\t\n\x01 头 🧠",
                                      "\\u0041"};

  for (gsize i = 0; i < G_N_ELEMENTS(ids); i++) {
    vlx_transfer_function_set_name(function, ids[i], names[g_rand_int_range(rand, 0, 5)]);
    vlx_transfer_function_set_visible(function, ids[i], g_rand_boolean(rand));
    vlx_transfer_function_set_domain(function, ids[i], g_rand_boolean(rand));
    vlx_transfer_function_set_opacity_unit(function, ids[i], g_rand_int_range(rand, 0, 3) / 3.0);
    for (VlxChannel c = 0; c <= VLX_CHANNEL_GRADIENT_OPACITY; c++) {
      double n[16];
      for (int k = 0; k < 16; k += 2) {
        int reach = g_rand_boolean(rand) ? 300 : 20;
        n[k] = g_rand_double_range(rand, -1, 1) * pow(10, g_rand_int_range(rand, -reach, reach));
        n[k] = k == 4 ? n[2] : n[k]; /* a step */
        n[k + 1] = pow(g_rand_double(rand), 9);
      }
      vlx_transfer_function_set_curve(function, ids[i], c, n,
                                      2 * (gsize)g_rand_int_range(rand, 0, 9), NULL);
    }
  }
}

static void
test_nothing_is_lost(void)
{
  g_autoptr(GRand) rand = g_rand_new_with_seed(7);
  g_autoptr(VlxTFFile) file = vlx_tf_file_new();

  assert_round_trip(file);
  for (int i = 0; i < 20; i++) {
    fill_at_random(FUNCTION(file), rand);
    assert_round_trip(file);
  }
}

static void
test_decimal_comma_locale(void)
{
  g_autofree char *locale = g_build_filename(scratch_folder(), "comma", NULL);
  const char *argv[] = {"localedef", "-i", "de_DE", "-f", "ISO-8859-1", locale, NULL};

  g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_STDERR_TO_DEV_NULL, NULL,
               NULL, NULL, NULL, NULL, NULL);
  g_setenv("LOCPATH", scratch_folder(), TRUE);
  if (setlocale(LC_NUMERIC, "comma") == NULL) {
    g_test_skip("No German locale could be made");
    return;
  }
  test_nothing_is_lost();
  g_autoptr(VlxTFFile) file = load_text("a.vlxtf", ONE_ROW, NULL);
  assert_color(file, 3, 10, (VlxColor){1, 1, 1, 0.5}, 1e-12);
  setlocale(LC_NUMERIC, "C");
}

static void
test_table(void)
{
  guint8 entries[3][256][4];
  g_autoptr(VlxTFFile) file = vlx_tf_file_new();

  for (gsize i = 0; i < sizeof entries; i++)
    ((guint8 *)entries)[i] = i * i / 7;
  g_autoptr(GBytes) bytes = g_bytes_new(entries, sizeof entries);
  g_autoptr(VlxBuffer) table =
      vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, 256, 3, 1, 4, NULL);
  g_assert_true(vlx_transfer_function_load_table(FUNCTION(file), table, NULL));
  assert_round_trip(file);
}

/* As a view holds them after hundreds of label editors have passed it their tables. */
static void
test_many_wide_tables(void)
{
  g_autoptr(VlxTFFile) file = vlx_tf_file_new();
  g_autofree char *path = write_file("wide.vlxtf", "", -1);

  for (int id = 1; id <= 32; id++) {
    vlx_transfer_function_set_color(FUNCTION(file), id, &(VlxColor){0.1, 0.2, 0.3, 0.7});
    g_autoptr(VlxBuffer) table = vlx_transfer_function_get_table(FUNCTION(file), id);
    vlx_transfer_function_load_table(FUNCTION(file), table, NULL);
  }
  g_assert_true(vlx_tf_file_save(file, path, NULL, NULL));
  g_autoptr(VlxTFFile) again = load_path(path, NULL);
  g_autoptr(VlxBuffer) table = vlx_transfer_function_get_table(FUNCTION(again), 32);
  g_assert_cmpuint(vlx_buffer_get_size_x(table), ==, 4096);
  g_assert_cmpfloat(vlx_buffer_get_value(table, 2000, 0, 0, 3), ==, 0.7F);
}

static void
test_damaged(void)
{
  static const char *const rows[][2] = {
      {"{}", "“label”"},
      {"7", "“label”"},
      {"{\"label\": 1.5}", "“label”"},
      {"{\"label\": 4294967296}", "“label”"},
      {"{\"label\": 1}, {\"label\": 1}", "Row 2"},
      {"{\"label\": 1, \"red\": 3}", "“red”"},
      {"{\"label\": 1, \"red\": [[0, 1], [1]]}", "Point 2 of “red”"},
      {"{\"label\": 1, \"red\": [[0, 255]]}", "Point 1"},
      {"{\"label\": 1, \"red\": [[1e999, 1]]}", "Point 1"},
      {"{\"label\": 1, \"red\": [[\"0\", null]]}", "Point 1"},
      {"{\"label\": 1, \"name\": 2}", "“name”"},
      {"{\"label\": 1, \"visible\": 1}", "“visible”"},
      {"{\"label\": 1, \"domain\": \"log\"}", "“domain”"},
      {"{\"label\": 1, \"opacity-unit\": -1}", "“opacity-unit”"},
      {"{\"label\": 1, \"table-width\": 1e9}", "“table-width”"},
      {"{\"label\" 1}", "JSON"},
      {"{\"label\": 010}", "leading 0"},
      {"{\"label\": -0x10}", "leading 0"},
      {"{\"label\": 18446744073709551615}", "exponent"},
      {"{\"label\": 1, \"name\": \"C:\\data\"}", "no character"},
      {"{\"label\": 1, \"name\": \"a\\u0000b\"}", "no character"},
      {"{\"label\": 1, \"name\": \"\\ud83e and more\"}", "no character"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(rows); i++) {
    g_autofree char *text = g_strconcat(HEAD, rows[i][0], "]}", NULL);
    assert_refused("bad.vlxtf", text, VLX_ERROR_CORRUPT, rows[i][1]);
  }
  for (gsize length = 0; length < strlen(ONE_ROW); length++) {
    g_autofree char *text = g_strndup(ONE_ROW, length);
    assert_refused("cut.vlxtf", text, VLX_ERROR_CORRUPT, length > 0 ? "breaks off" : "empty");
  }
  assert_refused("two.vlxtf", ONE_ROW ONE_ROW, VLX_ERROR_CORRUPT, "JSON");
}

/* As a script or a text editor leaves it. */
static void
test_written_by_others(void)
{
  g_autoptr(VlxTFFile) file =
      load_text("a.vlxtf",
                HEAD "{\"label\": 1.0, \"name\": \"\\ud83e\\udde0\\/\", \"green\": null,"
                     "\"red\": [[0, 1]], \"red\": [[1.005E02, 1], [0e0, 0.0]]}, {\"label\": 2}]}",
                NULL);

  g_assert_cmpstr(vlx_transfer_function_get_name(FUNCTION(file), 1), ==, "🧠/");
  assert_color(file, 1, 50.25, (VlxColor){0.5, 1, 1, 0}, 1e-12);
  g_assert_true(warns(file, "“red” is given again"));
  g_assert_false(warns(file, "“label”"));
}

static void
test_versions_and_limits(void)
{
  g_autofree char *deep = g_strnfill(100000, '[');
  g_autofree char *long_text = g_strnfill((16 << 20) + 1, ' ');
  g_autoptr(VlxTFFile) file = load_text("a.vlxtf", HEAD "{\"label\": 1, \"gloss\": 2}]}", NULL);

  g_assert_true(warns(file, "“gloss”"));
  assert_refused("new.vlxtf", "{\"format\": \"volumex-transfer-function\", \"version\": 2}",
                 VLX_ERROR_UNSUPPORTED, "version 2");
  assert_refused("other.json", "{\"a\": 1}", VLX_ERROR_UNSUPPORTED, "no transfer function");
  assert_refused("deep.vlxtf", deep, VLX_ERROR_TOO_LARGE, "64");
  assert_refused("long.vlxtf", long_text, VLX_ERROR_TOO_LARGE, "");
}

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
wait_for(VlxTFFile *file)
{
  for (gboolean busy; g_object_get(file, "busy", &busy, NULL), busy;)
    g_main_context_iteration(NULL, TRUE);
}

static void
count(int *counter)
{
  ++*counter;
}

static void
test_loads_by_itself(void)
{
  g_autofree char *path = write_file("a.vlxtf", ONE_ROW, -1);
  g_autoptr(VlxTransferFunction) function = vlx_transfer_function_new();
  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "path", path, NULL);
  int finished = 0, failed = 0;

  vlx_transfer_function_set_name(function, 9, "nine");
  vlx_tf_file_set_transfer_function(file, function);
  g_signal_connect_swapped(file, "finished", G_CALLBACK(count), &finished);
  g_signal_connect_swapped(file, "error", G_CALLBACK(count), &failed);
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
  g_assert_cmpint(finished, ==, 2);
  g_assert_cmpint(failed, ==, 1);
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
  g_test_add_func("/tf-file/nothing-is-lost", test_nothing_is_lost);
  g_test_add_func("/tf-file/decimal-comma-locale", test_decimal_comma_locale);
  g_test_add_func("/tf-file/table", test_table);
  g_test_add_func("/tf-file/many-wide-tables", test_many_wide_tables);
  g_test_add_func("/tf-file/damaged", test_damaged);
  g_test_add_func("/tf-file/written-by-others", test_written_by_others);
  g_test_add_func("/tf-file/versions-and-limits", test_versions_and_limits);
  g_test_add_func("/tf-file/failed-save", test_failed_save);
  g_test_add_func("/tf-file/other-formats", test_other_formats_are_not_overwritten);
  g_test_add_func("/tf-file/files-and-streams", test_files_and_streams);
  g_test_add_func("/tf-file/loads-by-itself", test_loads_by_itself);
  g_test_add_func("/tf-file/save-and-waiting-loads", test_save_and_waiting_loads);
  g_test_add_func("/tf-file/dropped-while-loading", test_dropped_while_loading);
  g_test_add_func("/tf-file/built-in-presets", test_built_in_presets);
  return run_tests();
}

/* The .vlxtf format. The files that every release must read are in tests/compat. */
#include "support.h"

#include <float.h>
#include <locale.h>
#include <math.h>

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
    vlx_transfer_function_set_robust(function, ids[i], g_rand_boolean(rand));
    vlx_transfer_function_set_gradient_per_voxel(function, ids[i], g_rand_boolean(rand));
    g_object_set(function, "blend-mode", g_rand_int_range(rand, 0, 8), NULL);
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

/* A colour and a name for every value of a 16-bit atlas pass the limit unless they are set tightly.
 */
static void
test_many_labels(void)
{
  g_autoptr(GRand) rand = g_rand_new_with_seed(3);
  g_autoptr(VlxTFFile) file = vlx_tf_file_new();

  for (int id = 0; id < 65536; id++) {
    g_autofree char *name = g_strdup_printf("Region %d", id);
    vlx_transfer_function_set_name(FUNCTION(file), id, name);
    vlx_transfer_function_set_color(FUNCTION(file), id,
                                    &(VlxColor){id % 255 / 255.0, 128 / 255.0, 7 / 255.0, 1});
  }
  fill_at_random(FUNCTION(file), rand);
  assert_round_trip(file);
}

/* Line numbers hold in a file that is long enough to be parsed in pieces. */
static void
test_fault_in_a_long_file(void)
{
  g_autoptr(GString) text = g_string_new(HEAD "\n");

  for (int id = 0; id < 5000; id++)
    g_string_append_printf(text, "{\"label\": %d, \"name\": \"], {\\\"\"},\n", id);

  g_autofree char *whole = g_strconcat(text->str, "]}", NULL);
  g_autofree char *damaged = g_strconcat(text->str, "{\"label\" 5000}]}", NULL);
  g_autofree char *repeated = g_strconcat(text->str, "{\"label\": 7}]}", NULL);
  g_autoptr(VlxTFFile) file = load_text("long.vlxtf", whole, NULL);
  g_assert_cmpuint(count_rows(file), ==, 5000);
  g_assert_cmpstr(vlx_transfer_function_get_name(FUNCTION(file), 4999), ==, "], {\"");
  assert_refused("damaged.vlxtf", damaged, VLX_ERROR_CORRUPT, "5002:");
  assert_refused("repeated.vlxtf", repeated, VLX_ERROR_CORRUPT, "Row 5001");
}

static void
test_table_of_extreme_values(void)
{
  static const double curves[][4] = {{-DBL_MAX, 0, DBL_MAX, 1}, {DBL_MAX, 0, DBL_MAX, 1}};
  g_autoptr(VlxBuffer) entry = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT8, 1, 1, 1, 4, NULL);

  for (gsize i = 0; i < G_N_ELEMENTS(curves); i++) {
    g_autoptr(VlxTFFile) file = vlx_tf_file_new();
    vlx_transfer_function_set_curve(FUNCTION(file), -1, VLX_CHANNEL_OPACITY, curves[i], 4, NULL);
    g_assert_true(vlx_transfer_function_edit_table(FUNCTION(file), entry, 0, -1, NULL));
    assert_round_trip(file);
  }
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
      {"{\"label\": 1, \"name\": \"\\udde0\"}", "no character"},
      {"{\"label\": 1} // liver", "comment"},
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
  assert_refused("noted.vlxtf", "// Liver\n" ONE_ROW, VLX_ERROR_CORRUPT, "Line 1 has a comment");
  assert_refused("pasted.vlxtf", "```json\n" ONE_ROW "\n```", VLX_ERROR_CORRUPT, "Line 1 is not");
  assert_refused("bare.vlxtf", "{\"rows\": [{\"label\": 1}]}", VLX_ERROR_CORRUPT, "“format”");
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
  assert_refused("none.vlxtf", "{\"format\": \"volumex-transfer-function\", \"rows\": []}",
                 VLX_ERROR_CORRUPT, "“version”");
  assert_refused("other.json", "{\"a\": 1}", VLX_ERROR_UNSUPPORTED, "no transfer function");
  assert_refused("deep.vlxtf", deep, VLX_ERROR_TOO_LARGE, "64");
  assert_refused("long.vlxtf", long_text, VLX_ERROR_TOO_LARGE, "");
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/tf-native/nothing-is-lost", test_nothing_is_lost);
  g_test_add_func("/tf-native/decimal-comma-locale", test_decimal_comma_locale);
  g_test_add_func("/tf-native/table", test_table);
  g_test_add_func("/tf-native/many-wide-tables", test_many_wide_tables);
  g_test_add_func("/tf-native/many-labels", test_many_labels);
  g_test_add_func("/tf-native/table-of-extreme-values", test_table_of_extreme_values);
  g_test_add_func("/tf-native/damaged", test_damaged);
  g_test_add_func("/tf-native/written-by-others", test_written_by_others);
  g_test_add_func("/tf-native/versions-and-limits", test_versions_and_limits);
  g_test_add_func("/tf-native/fault-in-a-long-file", test_fault_in_a_long_file);
  return g_test_run();
}

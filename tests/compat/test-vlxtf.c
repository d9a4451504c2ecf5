/* The files in vlxtf/VERSION must load as they do here in every later release. Add files, and
 * change neither those that are there nor their answers. */
#include "common.h"

#include <float.h>
#include <volumex.h>

#define N_CHANNELS (VLX_CHANNEL_GRADIENT_OPACITY + 1)

typedef struct {
  const double *numbers;
  gsize count;
} Curve;

typedef struct {
  gint64 label;
  const char *name;
  gboolean visible;
  VlxDomain domain;
  double opacity_unit;
  guint table_width; /* of what get_table() gives */
  Curve curves[N_CHANNELS];
  gboolean robust, gradient_per_voxel;
} Row;

typedef struct {
  const char *name;
  const Row *rows;
  gsize n_rows;
  const char *unknown_keys[3]; /* one for each warning */
} Sample;

#define CURVE(...)                                                                  \
  {                                                                                 \
    (const double[]){__VA_ARGS__}, sizeof((double[]){__VA_ARGS__}) / sizeof(double) \
  }
#define ROWS(rows) rows, G_N_ELEMENTS(rows)
#define REAL VLX_DOMAIN_REAL
#define RELATIVE VLX_DOMAIN_RELATIVE

/* clang-format off */

/* As the first release wrote it, with every key that it had. */
static const Row saved[] = {
    {-2147483648, "", TRUE, REAL, DBL_MAX, 4096,
     {CURVE(-DBL_MAX, 0, -1e20, 4.9406564584124654e-324, DBL_MIN, 1e-7, DBL_MAX, 1),
      CURVE(0.30000000000000004, 0.99999999999999989, 9007199254740994.0, 1.0 / 3)}},
    {-1, "Bone and skin", TRUE, REAL, 0.5, 4096,
     {CURVE(-1000, 0, 100, 0.75, 600, 0.9),
      CURVE(-1000, 0, 600, 0.875),
      CURVE(250.5, 0.4),
      CURVE(-500, 0, -400, 0.05, -300, 0, 150, 0, 150, 0.6, 400, 0.8, 3071, 0.8, 3071, 1, 3071, 0),
      CURVE(0, 0.1, 80, 1)}},
    {0, "Background", TRUE, REAL, 1, 4096},
    {1, "Печень · 肝臓 · كبد · यकृत · 🧠", FALSE, REAL, 0, 4096,
     {CURVE(0, 0.8), CURVE(0, 0.4), CURVE(0, 0.2), CURVE(0, 1)}},
    {2, " \"a\\b\" /* ' ],\t\r\n\x01\x7f ", TRUE, RELATIVE, 0.001, 4096,
     {[VLX_CHANNEL_OPACITY] = CURVE(-0.25, 0, 1.5, 1)}},
    {16777217, NULL, TRUE, RELATIVE, 2.5, 3,
     {CURVE(0, 0, 0.5, 0.5, 1, 1),
      CURVE(0, 0.25, 0.5, 0.25, 1, 0.25),
      CURVE(0, 1, 0.5, 0.10000000149011612, 1, 0),
      CURVE(0, 0, 0.5, 0, 1, 0.75)}},
    {4294967295, NULL, FALSE, REAL, 1, 4096,
     {[VLX_CHANNEL_GRADIENT_OPACITY] = CURVE(5, 0, 5, 1)}},
};

/* As a person would type it, leaving out all that has a default. */
static const Row minimal[] = {
    {-1, NULL, TRUE, REAL, 1, 4096, {[VLX_CHANNEL_OPACITY] = CURVE(150, 0, 400, 0.8)}},
};

/* As a script would write it: one line of ASCII in any order, with nulls and keys of its own. */
static const Row scripted[] = {
    {-1, NULL, TRUE, RELATIVE, 1, 4096,
     {[VLX_CHANNEL_OPACITY] = CURVE(0.00001, 0, 0.5, 0.75, 0.5, 0.25, 1, 1)}},
    {7, "Größe/🧠", TRUE, REAL, 100, 4096, {CURVE(-1500, 1)}},
};

/* As an editor on Windows would save it: a byte-order mark, CRLF and commas left over. */
static const Row edited[] = {
    {3, "Rückenmark", FALSE, REAL, 1, 4096, {CURVE(0, 1, 10, 0.5)}},
};

/* As vlx_tf_file_save() wrote it, with the keys that it writes only where they are needed. */
static const Row optional[] = {
    {-1, NULL, TRUE, RELATIVE, 1, 4096,
     {[VLX_CHANNEL_OPACITY] = CURVE(0, 0, 1, 0.5), CURVE(0, 0, 0.25, 1)}, TRUE, TRUE},
};

/* clang-format on */

static const Sample samples[] = {
    {"1/saved", ROWS(saved)},     {"1/empty"},
    {"1/minimal", ROWS(minimal)}, {"1/scripted", ROWS(scripted), {"“x-ontology”", "“x-author”"}},
    {"1/edited", ROWS(edited)},   {"1/optional", ROWS(optional)},
};

static void
assert_row(VlxTransferFunction *function, const Row *row)
{
  g_autoptr(VlxBuffer) table = vlx_transfer_function_get_table(function, row->label);

  g_test_message("label %" G_GINT64_FORMAT, row->label);
  g_assert_cmpstr(vlx_transfer_function_get_name(function, row->label), ==, row->name);
  g_assert_cmpint(vlx_transfer_function_get_visible(function, row->label), ==, row->visible);
  g_assert_cmpint(vlx_transfer_function_get_domain(function, row->label), ==, row->domain);
  g_assert_cmpfloat(vlx_transfer_function_get_opacity_unit(function, row->label), ==,
                    row->opacity_unit);
  g_assert_cmpint(vlx_transfer_function_get_robust(function, row->label), ==, row->robust);
  g_assert_cmpint(vlx_transfer_function_get_gradient_per_voxel(function, row->label), ==,
                  row->gradient_per_voxel);
  g_assert_cmpuint(vlx_buffer_get_size_x(table), ==, row->table_width);
  for (VlxChannel c = 0; c < N_CHANNELS; c++) {
    gsize count;
    g_autofree double *numbers = vlx_transfer_function_get_curve(function, row->label, c, &count);
    g_assert_cmpmem(numbers, count * sizeof(double), row->curves[c].numbers,
                    row->curves[c].count * sizeof(double));
  }
}

static void
assert_rows(VlxTFFile *file, const Sample *sample)
{
  VlxTransferFunction *function = vlx_tf_file_get_transfer_function(file);
  gsize count;
  g_autofree gint64 *labels = vlx_transfer_function_list_rows(function, &count);

  g_assert_cmpuint(count, ==, sample->n_rows);
  for (gsize i = 0; i < sample->n_rows; i++) {
    g_assert_cmpint(labels[i], ==, sample->rows[i].label);
    assert_row(function, &sample->rows[i]);
  }
}

static VlxTFFile *
load(const char *path)
{
  VlxTFFile *file = g_object_new(VLX_TYPE_TF_FILE, "path", path, NULL);
  g_autoptr(GError) error = NULL;

  vlx_reader_load(VLX_READER(file), NULL, &error);
  g_assert_no_error(error);
  return file;
}

static VlxTFFile *
load_sample(const char *name)
{
  g_autofree char *path = g_strdup_printf("%s/vlxtf/%s.vlxtf", g_test_get_dir(G_TEST_DIST), name);
  return load(path);
}

static void
test_load(gconstpointer data)
{
  const Sample *sample = data;
  g_autoptr(VlxTFFile) file = load_sample(sample->name);
  const char *const *warnings = vlx_producer_get_warnings(VLX_PRODUCER(file));

  assert_rows(file, sample);
  g_assert_cmpuint(g_strv_length((char **)warnings), ==,
                   g_strv_length((char **)sample->unknown_keys));
  for (gsize i = 0; warnings[i] != NULL; i++)
    g_assert_nonnull(strstr(warnings[i], sample->unknown_keys[i]));
}

/* What one version can hold is saved as that version, so that older releases still read it. */
static void
test_save(gconstpointer data)
{
  const Sample *sample = data;
  g_autoptr(VlxTFFile) file = load_sample(sample->name);
  g_autofree char *version = g_strdup_printf("\"version\": %c,", sample->name[0]);
  g_autofree char *path = write_file("saved.vlxtf", "", 0), *text = NULL;

  g_assert_true(vlx_tf_file_save(file, path, NULL, NULL));
  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  g_autoptr(VlxTFFile) again = load(path);

  g_assert_nonnull(strstr(text, version));
  g_assert_null(vlx_producer_get_warnings(VLX_PRODUCER(again))[0]);
  assert_rows(again, sample);
}

/* A file gains no key by being loaded and saved, so the release that wrote it still reads it with
 * no warning. */
static void
test_same_text(gconstpointer name)
{
  g_autoptr(VlxTFFile) file = load_sample(name);
  g_autofree char *path = write_file("same.vlxtf", "", 0), *old = NULL, *new = NULL;

  g_assert_true(g_file_get_contents(vlx_reader_get_path(VLX_READER(file)), &old, NULL, NULL));
  g_assert_true(vlx_tf_file_save(file, path, NULL, NULL));
  g_assert_true(g_file_get_contents(path, &new, NULL, NULL));
  g_assert_cmpstr(new, ==, old);
}

static void
test_keys_beside_the_rows(void)
{
  g_autoptr(VlxTFFile) file = load_sample("1/optional");
  g_autoptr(VlxVolume) volume = vlx_volume_new(NULL);
  VlxBlendMode mode;
  double surroundings, trim;
  gboolean trim_set;

  g_object_set(file, "volume", volume, NULL);
  g_object_get(vlx_tf_file_get_transfer_function(file), "blend-mode", &mode, NULL);
  g_object_get(volume, "surroundings", &surroundings, "trim", &trim, "trim-set", &trim_set, NULL);
  g_assert_cmpint(mode, ==, VLX_BLEND_MODE_MAXIMUM);
  g_assert_cmpfloat(surroundings, ==, 0.25);
  g_assert_cmpfloat(trim, ==, -200.5);
  g_assert_true(trim_set);
}

/* What the points mean is part of the format too. */
static void
test_meaning(void)
{
  static const struct {
    gint64 label;
    double value;
    VlxColor color;
  } answers[] = {
      {-1, -5000, {0, 0, 0.4, 0}},                 /* level ahead of the first point */
      {-1, -450, {0.375, 0.30078125, 0.4, 0.025}}, /* straight between points */
      {-1, 150, {0.765, 0.62890625, 0.4, 0.6}},    /* at a step, the later point holds */
      {-1, 3071, {0.9, 0.875, 0.4, 0}},
      {0, 1000, {0.9, 0.875, 0.4, 0.8}},          /* a row with no points borrows */
      {4294967295, 1000, {0.9, 0.875, 0.4, 0.8}}, /* gradient opacity does not count as points */
      {2, 0.625, {1, 1, 1, 0.5}},                 /* a missing colour is 1 */
      {-2147483648, DBL_MAX, {1, 1.0 / 3, 1, 0}}, /* a missing opacity is 0 */
  };
  g_autoptr(VlxTFFile) file = load_sample("1/saved");

  for (gsize i = 0; i < G_N_ELEMENTS(answers); i++) {
    VlxColor color;
    vlx_transfer_function_evaluate(vlx_tf_file_get_transfer_function(file), answers[i].label,
                                   answers[i].value, &color);
    g_assert_cmpfloat_with_epsilon(color.red, answers[i].color.red, 1e-12);
    g_assert_cmpfloat_with_epsilon(color.green, answers[i].color.green, 1e-12);
    g_assert_cmpfloat_with_epsilon(color.blue, answers[i].color.blue, 1e-12);
    g_assert_cmpfloat_with_epsilon(color.alpha, answers[i].color.alpha, 1e-12);
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(samples); i++) {
    g_autofree char *loading = g_strdup_printf("/vlxtf/%s/load", samples[i].name);
    g_autofree char *saving = g_strdup_printf("/vlxtf/%s/save", samples[i].name);
    g_test_add_data_func(loading, &samples[i], test_load);
    g_test_add_data_func(saving, &samples[i], test_save);
  }
  g_test_add_data_func("/vlxtf/1/saved/same-text", "1/saved", test_same_text);
  g_test_add_data_func("/vlxtf/1/empty/same-text", "1/empty", test_same_text);
  g_test_add_data_func("/vlxtf/1/optional/same-text", "1/optional", test_same_text);
  g_test_add_func("/vlxtf/1/optional/keys-beside-the-rows", test_keys_beside_the_rows);
  g_test_add_func("/vlxtf/1/meaning", test_meaning);
  return g_test_run();
}

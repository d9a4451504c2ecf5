#include "support.h"

#include "model/vlx-row-private.h"

VlxTFFile *
load_path(const char *path, const char *preset)
{
  VlxTFFile *file = g_object_new(VLX_TYPE_TF_FILE, "path", path, "preset", preset, NULL);
  g_autoptr(GError) error = NULL;

  vlx_reader_load(VLX_READER(file), NULL, &error);
  g_assert_no_error(error);
  return file;
}

VlxTFFile *
load_text(const char *name, const char *text, const char *preset)
{
  g_autofree char *path = write_file(name, text, -1);
  return load_path(path, preset);
}

void
assert_refused(const char *name, const char *text, VlxError code, const char *words)
{
  g_autofree char *path = write_file(name, text, -1);
  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "path", path, NULL);
  g_autoptr(GError) error = NULL;

  vlx_transfer_function_set_name(FUNCTION(file), 77, "kept");
  g_assert_false(vlx_reader_load(VLX_READER(file), NULL, &error));
  g_assert_error(error, VLX_ERROR, (int)code);
  if (strstr(error->message, name) == NULL || strstr(error->message, words) == NULL)
    g_error("“%s” should name %s and say “%s”", error->message, name, words);
  g_assert_cmpuint(count_rows(file), ==, 1);
  g_assert_cmpstr(vlx_transfer_function_get_name(FUNCTION(file), 77), ==, "kept");
}

void
assert_color(VlxTFFile *file, gint64 label, double value, VlxColor expected, double tolerance)
{
  VlxColor color;

  vlx_transfer_function_evaluate(FUNCTION(file), label, value, &color);
  g_test_message("label %d at %g: %g %g %g %g", (int)label, value, color.red, color.green,
                 color.blue, color.alpha);
  g_assert_cmpfloat_with_epsilon(color.red, expected.red, tolerance);
  g_assert_cmpfloat_with_epsilon(color.green, expected.green, tolerance);
  g_assert_cmpfloat_with_epsilon(color.blue, expected.blue, tolerance);
  g_assert_cmpfloat_with_epsilon(color.alpha, expected.alpha, tolerance);
}

void
assert_same_function(VlxTransferFunction *a, VlxTransferFunction *b)
{
  g_autoptr(GPtrArray) first = vlx_transfer_function_snapshot(a);
  g_autoptr(GPtrArray) second = vlx_transfer_function_snapshot(b);

  g_assert_cmpuint(first->len, ==, second->len);
  for (guint i = 0; i < first->len; i++)
    g_assert_true(vlx_row_equal(first->pdata[i], second->pdata[i]));
}

gboolean
warns(VlxTFFile *file, const char *words)
{
  g_autofree char *all = g_strjoinv("\n", (char **)vlx_producer_get_warnings(VLX_PRODUCER(file)));
  return all[0] != '\0' && strstr(all, words) != NULL;
}

gsize
count_rows(VlxTFFile *file)
{
  gsize count;

  g_free(vlx_transfer_function_list_rows(FUNCTION(file), &count));
  return count;
}

#include "io/vlx-text-private.h"

#include <glib/gstdio.h>
#include <math.h>

static void
test_encodings(void)
{
  const char *const encodings[] = {"UTF-8",    "UTF-16", "UTF-16LE",
                                   "UTF-16BE", "UTF-32", "WINDOWS-1252"};
  const char *const endings[] = {"\n", "\r\n", "\r", "\r\r\n"};

  for (gsize i = 0; i < G_N_ELEMENTS(encodings); i++)
    for (gsize j = 0; j < G_N_ELEMENTS(endings); j++) {
      g_autofree char *original =
          g_strjoin(endings[j], "1 Hirnstämme, 5 µm", "2 “Thalamus”", "", NULL);
      gsize size;
      g_autofree char *bytes = g_convert(original, -1, encodings[i], "UTF-8", NULL, &size, NULL);
      g_autofree char *text = vlx_text_decode(bytes, size, NULL);
      g_assert_cmpstr(text, ==, "1 Hirnstämme, 5 µm\n2 “Thalamus”\n");
    }

  g_autofree char *marked = vlx_text_decode("\xef\xbb\xbfx\x1a", 5, NULL);
  g_autoptr(GError) error = NULL;
  g_assert_cmpstr(marked, ==, "x");
  g_assert_null(vlx_text_decode("abc\0\0\0defghi", 12, &error));
  g_assert_error(error, VLX_ERROR, VLX_ERROR_CORRUPT);
}

/* Measuring the run again at each of its characters would take hours. */
static void
test_many_returns(void)
{
  g_autofree char *returns = g_strnfill(VLX_MAX_TEXT_BYTES, '\r');
  returns[VLX_MAX_TEXT_BYTES - 2] = 'x';
  g_autofree char *text = vlx_text_decode(returns, VLX_MAX_TEXT_BYTES, NULL);

  g_assert_cmpuint(strspn(text, "\n"), ==, VLX_MAX_TEXT_BYTES - 2);
  g_assert_cmpstr(text + VLX_MAX_TEXT_BYTES - 2, ==, "x\n");
}

static void
test_lines_and_words(void)
{
  char text[] = " a  b \n\nlast", *cursor = text;
  char *line = vlx_text_next_line(&cursor);

  g_assert_cmpstr(vlx_text_next_word(&line), ==, "a");
  g_assert_cmpstr(vlx_text_next_word(&line), ==, "b");
  g_assert_null(vlx_text_next_word(&line));
  g_assert_cmpstr(vlx_text_next_line(&cursor), ==, "");
  g_assert_cmpstr(vlx_text_next_line(&cursor), ==, "last");
  g_assert_null(vlx_text_next_line(&cursor));
}

static void
test_numbers(void)
{
  const char *const faulty[] = {"", "x", "1 2", "1,2,3", "nan", "1e999", "0x10", "1.5,2"};
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  double value;

  g_assert_true(vlx_text_parse_double(" -1,25e1 ", &value));
  g_assert_cmpfloat(value, ==, -12.5);
  for (gsize i = 0; i < G_N_ELEMENTS(faulty); i++)
    g_assert_false(vlx_text_parse_double(faulty[i], &value));
  for (int i = 0; i < 1000; i++) {
    g_autoptr(GString) text = g_string_new(NULL);
    double original =
        ldexp(g_rand_double_range(random, -1, 1), g_rand_int_range(random, -900, 900));
    vlx_text_append_double(text, original);
    g_assert_true(vlx_text_parse_double(text->str, &value));
    g_assert_cmpfloat(value, ==, original);
  }
}

static void
test_size_limit(void)
{
  g_autoptr(GFileIOStream) stream = NULL;
  g_autoptr(GFile) file = g_file_new_tmp(NULL, &stream, NULL);
  g_autoptr(GError) error = NULL;

  g_assert_true(g_file_set_contents(g_file_peek_path(file), "12345", 5, NULL));
  g_autofree char *text = vlx_text_read(file, 5, NULL, NULL);
  g_assert_cmpstr(text, ==, "12345");
  g_assert_null(vlx_text_read(file, 4, NULL, &error));
  g_assert_error(error, VLX_ERROR, VLX_ERROR_TOO_LARGE);
  g_file_delete(file, NULL, NULL);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/text/encodings", test_encodings);
  g_test_add_func("/text/lines-and-words", test_lines_and_words);
  g_test_add_func("/text/numbers", test_numbers);
  g_test_add_func("/text/size-limit", test_size_limit);
  g_test_add_func("/text/many-returns", test_many_returns);
  return g_test_run();
}

#include "io/vlx-text-private.h"

#include "base/vlx-memory-private.h"

#include <errno.h>
#include <glib/gi18n-lib.h>
#include <math.h>

static GBytes *
refuse_size(gsize limit, GError **error)
{
  g_autofree char *most = g_format_size_full(limit, G_FORMAT_SIZE_IEC_UNITS);

  g_set_error(error, VLX_ERROR, VLX_ERROR_TOO_LARGE, _("The file is larger than the limit of %s"),
              most);
  return NULL;
}

GBytes *
vlx_stream_read(GInputStream *stream, guint64 stated, gsize limit, GCancellable *cancellable,
                GError **error)
{
  g_autofree char *data = NULL;
  gsize size = 0;

  if (stated > limit)
    return refuse_size(limit, error);
  /* A pipe states no size, and a file may grow. */
  for (gsize room = stated + 1;; room = MAX(2 * room, 65536)) {
    gsize got;
    char *larger = vlx_try_alloc(room + 1, 1, error);
    if (larger == NULL)
      return NULL;
    if (data != NULL)
      memcpy(larger, data, size);
    g_free(data);
    data = larger;
    if (!g_input_stream_read_all(stream, data + size, room - size, &got, cancellable, error))
      return NULL;
    size += got;
    if (size > limit)
      return refuse_size(limit, error);
    if (size < room)
      return g_bytes_new_take(g_steal_pointer(&data), size);
  }
}

GBytes *
vlx_file_read(GFile *file, gsize limit, GCancellable *cancellable, GError **error)
{
  g_autoptr(GFileInputStream) stream = g_file_read(file, cancellable, error);
  if (stream == NULL)
    return NULL;

  g_autoptr(GFileInfo) info =
      g_file_input_stream_query_info(stream, G_FILE_ATTRIBUTE_STANDARD_SIZE, cancellable, NULL);
  guint64 stated =
      info != NULL ? g_file_info_get_attribute_uint64(info, G_FILE_ATTRIBUTE_STANDARD_SIZE) : 0;
  return vlx_stream_read(G_INPUT_STREAM(stream), stated, limit, cancellable, error);
}

/* NULL for an encoding of single bytes. Without a mark, UTF-16 shows in the zero half of each ASCII
 * character. */
static const char *
find_wide_encoding(const guint8 *data, gsize size)
{
  static const struct {
    const char *mark;
    gsize length;
    const char *name;
  } marks[] = {{"\xff\xfe\0\0", 4, "UTF-32LE"},
               {"\0\0\xfe\xff", 4, "UTF-32BE"},
               {"\xff\xfe", 2, "UTF-16LE"},
               {"\xfe\xff", 2, "UTF-16BE"}};
  gsize pairs = MIN(size / 2, 256), zeros[2] = {0, 0};

  for (gsize i = 0; i < G_N_ELEMENTS(marks); i++)
    if (size >= marks[i].length && memcmp(data, marks[i].mark, marks[i].length) == 0)
      return marks[i].name;
  for (gsize i = 0; i < 2 * pairs; i++)
    zeros[i % 2] += data[i] == 0;
  if (zeros[1] > pairs / 2 && zeros[0] <= pairs / 16)
    return "UTF-16LE";
  return zeros[0] > pairs / 2 && zeros[1] <= pairs / 16 ? "UTF-16BE" : NULL;
}

/* In place. Marks are dropped at the start of any line, where joining files leaves them. */
static void
tidy_lines(char *text)
{
  char *out = text;

  for (const char *in = text; *in != '\0'; in++) {
    if (*in == '\r') {
      gsize run = strspn(in, "\r");
      gboolean one_ending = in[run] == '\n'; /* also CR CR LF, from converting twice */
      gsize lines = one_ending ? 1 : run;
      memset(out, '\n', lines);
      out += lines;
      in += one_ending ? run : run - 1;
    } else if (*in == '\xef' && (out == text || out[-1] == '\n') &&
               g_str_has_prefix(in, "\xef\xbb\xbf")) {
      in += 2;
    } else {
      *out++ = *in;
    }
  }
  *out = '\0';
}

char *
vlx_text_decode(gconstpointer data, gsize size, GError **error)
{
  const char *bytes = size > 0 ? data : "";
  const char *wide = find_wide_encoding((const guint8 *)bytes, size);
  g_autofree char *text = NULL;
  gsize length = size;
  gboolean as_it_is =
      wide == NULL && (memchr(bytes, 0, size) != NULL || g_utf8_validate_len(bytes, size, NULL));

  /* A byte becomes up to three, in a buffer that GLib doubles and aborts if it cannot. */
  if (!as_it_is && !vlx_check_allocation(size, wide != NULL ? 3 : 6, error))
    return NULL;
  if (wide != NULL) {
    text = g_convert(bytes, size, "UTF-8", wide, NULL, &length, NULL);
  } else if (as_it_is) {
    if ((text = vlx_try_alloc(size + 1, 1, error)) == NULL)
      return NULL;
    memcpy(text, bytes, size);
  } else {
    gsize mark = size >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    text = g_convert(bytes + mark, size - mark, "UTF-8", "WINDOWS-1252", NULL, &length, NULL);
    if (text == NULL)
      text = g_convert(bytes + mark, size - mark, "UTF-8", "ISO-8859-1", NULL, &length, NULL);
  }

  /* Some programs end a file with NULs, or with DOS's end-of-file mark. */
  while (text != NULL && length > 0 && (text[length - 1] == '\0' || text[length - 1] == '\x1a'))
    text[--length] = '\0';
  if (text == NULL || strlen(text) != length || (length == 0 && size > 4)) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_CORRUPT, _("The file is not text"));
    return NULL;
  }
  if (!g_utf8_validate_len(text, length, NULL))
    return vlx_text_decode(text, length, error);
  tidy_lines(text);
  return g_steal_pointer(&text);
}

char *
vlx_text_read(GFile *file, gsize limit, GCancellable *cancellable, GError **error)
{
  g_autoptr(GBytes) bytes = vlx_file_read(file, limit, cancellable, error);

  return bytes != NULL
             ? vlx_text_decode(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), error)
             : NULL;
}

static char *
cut(char **cursor, char *start, char *end)
{
  *cursor = *end != '\0' ? end + 1 : end;
  *end = '\0';
  return start;
}

char *
vlx_text_next_line(char **cursor)
{
  char *start = *cursor;

  return *start != '\0' ? g_strstrip(cut(cursor, start, start + strcspn(start, "\n"))) : NULL;
}

static const char *
skip_space(const char *text)
{
  while (g_ascii_isspace(*text))
    text++;
  return text;
}

char *
vlx_text_next_word(char **cursor)
{
  char *start = (char *)skip_space(*cursor), *end = start;

  while (*end != '\0' && !g_ascii_isspace(*end))
    end++;
  return end > start ? cut(cursor, start, end) : NULL;
}

static const char *
skip_digits(const char *text)
{
  while (g_ascii_isdigit(*text))
    text++;
  return text;
}

gboolean
vlx_text_scan_double(const char **cursor, gboolean comma, double *value)
{
  const char *start = skip_space(*cursor);
  const char *digits = start + (*start == '-' || *start == '+');
  const char *point = skip_digits(digits);
  char copy[400], *end;

  if (digits[0] == '0' && g_ascii_tolower(digits[1]) == 'x')
    return FALSE;
  if (comma && point > digits && *point == ',' && g_ascii_isdigit(point[1])) {
    gsize length = point + 1 - start + strspn(point + 1, "0123456789eE+-");
    if (length >= sizeof copy)
      return FALSE;
    memcpy(copy, start, length);
    copy[length] = '\0';
    copy[point - start] = '.';
    *value = g_ascii_strtod(copy, &end);
    *cursor = start + (end - copy);
    return TRUE;
  }
  *value = g_ascii_strtod(start, &end);
  if (end == start)
    return FALSE;
  *cursor = end;
  return TRUE;
}

gboolean
vlx_text_parse_double(const char *text, double *value)
{
  return text != NULL && vlx_text_scan_double(&text, TRUE, value) && *skip_space(text) == '\0' &&
         isfinite(*value);
}

gboolean
vlx_text_parse_int(const char *text, gint64 minimum, gint64 maximum, gint64 *value)
{
  char *end;

  if (text == NULL)
    return FALSE;
  errno = 0;
  *value = g_ascii_strtoll(text, &end, 10);
  return errno == 0 && end != text && *skip_space(end) == '\0' && *value >= minimum &&
         *value <= maximum;
}

void
vlx_text_append_double(GString *text, double value)
{
  static const char *const formats[] = {"%.15g", "%.16g", "%.17g"};
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  for (gsize i = 0; i < G_N_ELEMENTS(formats); i++)
    if (g_ascii_strtod(g_ascii_formatd(digits, sizeof digits, formats[i], value + 0.0), NULL) ==
        value)
      break;
  g_string_append(text, digits);
}

gboolean
vlx_path_has_suffix(const char *path, const char *suffix)
{
  return path != NULL && strlen(path) >= strlen(suffix) &&
         g_ascii_strcasecmp(path + strlen(path) - strlen(suffix), suffix) == 0;
}

#include "io/json/vlx-json-parse-private.h"

#include "base/vlx-memory-private.h"
#include "io/json/vlx-json-read-private.h"

#include <glib/gi18n-lib.h>

#define MAX_DEPTH 64
#define MAX_DIGITS 18       /* of a whole number */
#define BYTES_PER_VALUE 160 /* in the tree of json-glib */
#define BATCH_BYTES 65536

/* The code in \uXXXX, or 0 if @escape is not that. */
static guint
escaped_code(const char *escape)
{
  guint code = 0;

  if (escape[0] != '\\' || escape[1] != 'u')
    return 0;
  for (int i = 2; i < 6; i++) {
    if (!g_ascii_isxdigit(escape[i]))
      return 0;
    code = 16 * code + g_ascii_xdigit_value(escape[i]);
  }
  return code;
}

/* 0 if it is unsound. json-glib would drop the backslash of "C:\data", cut a string at \u0000, and
 * garble half of a surrogate pair. */
static int
escape_length(const char *escape)
{
  guint code = escaped_code(escape);

  if ((code & 0xf800) == 0xd800)
    return code < 0xdc00 && (escaped_code(escape + 6) & 0xfc00) == 0xdc00 ? 12 : 0;
  if (code != 0)
    return 6;
  if (escape[1] == '\0')
    return 1;
  return strchr("\"\\/bfnrt", escape[1]) != NULL ? 2 : 0;
}

/* From the opening quote to the closing one, or to the end of the text. */
static gboolean
skip_string(char **cursor, int line, GError **error)
{
  char *p = *cursor + 1;

  while (*p != '\0' && *p != '"') {
    int length = *p == '\\' ? escape_length(p) : 1;
    if (length == 0)
      return vlx_fail(error, CORRUPT, _("Line %d has a “\\” that stands for no character"), line);
    p += length;
  }
  *cursor = p;
  return TRUE;
}

/* From a number's first digit to its last character. json-glib would take 010 for 8, and let a
 * whole number wrap around at 64 bits. */
static gboolean
skip_number(char **cursor, int line, GError **error)
{
  const char *p = *cursor;
  gsize digits = strspn(p, "0123456789"), length = strspn(p, "0123456789.eE+-");

  if (p[0] == '0' && g_ascii_isalnum(p[1]) && g_ascii_tolower(p[1]) != 'e')
    return vlx_fail(error, CORRUPT, _("Line %d has a number with a leading 0"), line);
  if (digits == length && digits > MAX_DIGITS)
    return vlx_fail(error, CORRUPT,
                    _("Line %d has a number of over %d digits, which needs an exponent"), line,
                    MAX_DIGITS);
  *cursor += length - 1;
  return TRUE;
}

/* Refuses what json-glib would misread. Also blanks any comma ahead of a closing bracket, since
 * ParaView's own list of presets has one. */
static gboolean
check_text(char *text, GError **error)
{
  int depth = 0, line = 1;
  char *comma = NULL;
  gboolean closed = FALSE;

  for (char *p = text; *p != '\0'; p++) {
    line += *p == '\n';
    if (g_ascii_isspace(*p))
      continue;
    /* json-glib takes these for comments and strings, in which brackets would not count. */
    if (*p == '/' || *p == '#')
      return vlx_fail(error, CORRUPT, _("Line %d has a comment, which JSON does not allow"), line);
    if (closed || *p == '\'' || *p == '`')
      return vlx_fail(error, CORRUPT, _("Line %d is not valid JSON"), line);
    if (*p == '"' ? !skip_string(&p, line, error)
                  : (g_ascii_isdigit(*p) || *p == '.') && !skip_number(&p, line, error))
      return FALSE;
    if (*p == '\0')
      break;
    if ((*p == '[' || *p == '{') && ++depth > MAX_DEPTH)
      return vlx_fail(error, TOO_LARGE, _("The JSON is nested more than %d deep"), MAX_DEPTH);
    if (*p == ']' || *p == '}') {
      closed = --depth == 0;
      if (comma != NULL)
        *comma = ' ';
    }
    comma = *p == ',' ? p : NULL;
  }
  return closed || vlx_fail(error, CORRUPT, _("The JSON breaks off at line %d"), line);
}

/* A member that leaves its object no larger has replaced an earlier one. */
typedef struct {
  VlxRun *run;
  GArray *sizes; /* of the objects that are open, as guint */
} Repeats;

static void
on_object_start(JsonParser *parser, Repeats *self)
{
  g_array_set_size(self->sizes, self->sizes->len + 1);
}

static void
on_object_member(JsonParser *parser, JsonObject *object, const char *name, Repeats *self)
{
  guint *size = &g_array_index(self->sizes, guint, self->sizes->len - 1);

  if (json_object_get_size(object) == *size)
    vlx_run_warn(self->run, _("“%.40s” is given again, and its last value holds"), name);
  *size = json_object_get_size(object);
}

static void
on_object_end(JsonParser *parser, JsonObject *object, Repeats *self)
{
  g_array_set_size(self->sizes, self->sizes->len - 1);
}

/* json-glib aborts where memory runs out, so ask first. */
static gboolean
check_room(const char *text, GError **error)
{
  gsize n_values = 1;

  for (const char *p = text; *p != '\0'; p++)
    n_values += *p == ',' || *p == '[' || *p == ':';

  g_autofree gpointer room = vlx_try_alloc(n_values, BYTES_PER_VALUE, error);
  return room != NULL;
}

/* @text has been checked, and starts after @lines_before lines of its file. */
static JsonNode *
parse(VlxRun *run, const char *text, int lines_before, GError **error)
{
  g_autoptr(JsonParser) parser = json_parser_new();
  g_autoptr(GArray) sizes = g_array_new(FALSE, TRUE, sizeof(guint));
  g_autoptr(GError) fault = NULL;
  Repeats repeats = {run, sizes};

  if (!check_room(text, error))
    return NULL;
  g_signal_connect(parser, "object-start", G_CALLBACK(on_object_start), &repeats);
  g_signal_connect(parser, "object-member", G_CALLBACK(on_object_member), &repeats);
  g_signal_connect(parser, "object-end", G_CALLBACK(on_object_end), &repeats);
  if (json_parser_load_from_data(parser, text, -1, &fault) && json_parser_get_root(parser) != NULL)
    return json_node_ref(json_parser_get_root(parser));

  char *message = fault != NULL ? fault->message : "";
  g_autofree char *line =
      g_str_has_prefix(message, "<data>:")
          ? g_strdup_printf("%ld", lines_before + strtol(message + strlen("<data>:"), &message, 10))
          : g_strdup("");
  g_autofree char *whole = g_strconcat(line, message, NULL);
  g_set_error(error, VLX_ERROR, VLX_ERROR_CORRUPT, _("The JSON is damaged: %s"), whole);
  return NULL;
}

JsonNode *
vlx_json_parse(VlxRun *run, char *text, GError **error)
{
  return check_text(text, error) ? parse(run, text, 0, error) : NULL;
}

JsonNode *
vlx_json_reparse(const char *text)
{
  g_autofree char *copy = g_strdup(text);

  return copy != NULL ? vlx_json_parse(NULL, copy, NULL) : NULL;
}

/* In checked text: the next comma or closing bracket of the array or object that @p lies in. */
static char *
skip_element(char *p)
{
  for (int depth = 0; *p != '\0'; p++) {
    if (*p == '"')
      skip_string(&p, 0, NULL);
    else if (*p == '[' || *p == '{')
      depth++;
    else if (*p == ',' ? depth == 0 : (*p == ']' || *p == '}') && depth-- == 0)
      break;
  }
  return p;
}

static char *
skip_space(char *p)
{
  return p + strspn(p, " \t\r\n");
}

/* Finds the last member @name of the root, if that is an array. */
static VlxJsonList
find_list(char *text, const char *name)
{
  g_autofree char *key = g_strdup_printf("\"%s\"", name);
  VlxJsonList list = {text};

  for (char *p = skip_space(text); *p == '{' || *p == ','; p = skip_element(p)) {
    p = skip_space(p + 1);
    if (strncmp(p, key, strlen(key)) != 0)
      continue;

    char *colon = skip_space(p + strlen(key)), *value = skip_space(colon + (*colon == ':'));
    list.start = list.end = *value == '[' ? value : NULL;
    while (list.end != NULL && (list.end == value || *list.end == ','))
      list.end = skip_element(list.end + 1);
  }
  return list;
}

static int
count_lines(const char *from, const char *to)
{
  int count = 0;

  for (; from < to; from++)
    count += *from == '\n';
  return count;
}

JsonNode *
vlx_json_parse_around(VlxRun *run, char *text, const char *name, VlxJsonList *list, GError **error)
{
  if (!check_text(text, error))
    return NULL;
  *list = find_list(text, name);
  if (list->start == NULL)
    return parse(run, text, 0, error);

  g_autofree char *lines = g_strnfill(count_lines(list->start, list->end), '\n');
  g_autofree char *rest =
      g_strdup_printf("%.*s[%s%s", (int)(list->start - text), text, lines, list->end);
  return parse(run, rest, 0, error);
}

gboolean
vlx_json_list_foreach(VlxRun *run, const VlxJsonList *list, VlxJsonElementFunc func, gpointer data,
                      GError **error)
{
  if (list->start == NULL)
    return TRUE;

  int lines = count_lines(list->text, list->start);
  for (char *from = list->start, *to = from; from != list->end; from = to) {
    while (to != list->end && to - from < BATCH_BYTES)
      to = skip_element(to + 1);

    g_autofree char *text = g_strdup_printf("[%.*s]", (int)(to - from - 1), from + 1);
    g_autoptr(JsonNode) batch = parse(run, text, lines, error);
    if (batch == NULL)
      return FALSE;
    for (guint i = 0; i < vlx_json_length(batch); i++)
      if (!func(vlx_json_element(batch, i), data, error))
        return FALSE;
    lines += count_lines(from, to);
  }
  return TRUE;
}

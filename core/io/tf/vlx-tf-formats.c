/* Telling one format from another. */
#include "io/tf/vlx-tf-formats-private.h"

#include <math.h>

#define NAMES_IN_MESSAGE 40

gboolean
vlx_tf_has_suffix(const char *path, const char *suffix)
{
  return path != NULL && strlen(path) >= strlen(suffix) &&
         g_ascii_strcasecmp(path + strlen(path) - strlen(suffix), suffix) == 0;
}

gboolean
vlx_tf_is_label_id(double number)
{
  return number == floor(number) && vlx_row_id_is_valid(number);
}

VlxRow *
vlx_tf_add_row(VlxTFReading *self, gint64 id, const char *name)
{
  VlxRow *row = vlx_row_new(id, NULL);

  row->name = name != NULL ? g_utf8_make_valid(name, -1) : NULL;
  g_ptr_array_add(self->rows, row);
  return row;
}

VlxRow *
vlx_tf_find_default_row(VlxTFReading *self)
{
  for (guint i = self->rows->len; i-- > 0;)
    if (((VlxRow *)self->rows->pdata[i])->id == VLX_DEFAULT_ROW)
      return self->rows->pdata[i];
  return NULL;
}

static gboolean
equal_in_any_case(gconstpointer a, gconstpointer b)
{
  return g_ascii_strcasecmp(a, b) == 0;
}

gboolean
vlx_tf_choose(VlxTFReading *self, guint *index, GError **error)
{
  GPtrArray *names = self->presets;

  *index = 0;
  if (names->len == 0)
    return vlx_fail(error, CORRUPT, _("The file holds no presets"));
  if (self->wanted == NULL) {
    if (names->len > 1)
      vlx_run_warn(self->run, _("The file holds %u presets; the first, “%s”, was loaded"),
                   names->len, (char *)names->pdata[0]);
    return TRUE;
  }
  if (g_ptr_array_find_with_equal_func(names, self->wanted, g_str_equal, index) ||
      g_ptr_array_find_with_equal_func(names, self->wanted, equal_in_any_case, index))
    return TRUE;

  g_autoptr(GString) list = g_string_new(NULL);
  for (guint i = 0; i < MIN(names->len, NAMES_IN_MESSAGE); i++)
    g_string_append_printf(list, "%s%s", i > 0 ? ", " : "", (char *)names->pdata[i]);
  return vlx_fail(error, INVALID, _("There is no preset “%s” among %s%s"), self->wanted, list->str,
                  names->len > NAMES_IN_MESSAGE ? "…" : "");
}

static gboolean
read_json(VlxTFReading *self, char *text, GError **error)
{
  VlxJsonList rows;
  g_autoptr(JsonNode) root = vlx_json_parse_around(self->run, text, "rows", &rows, error);

  if (root == NULL)
    return FALSE;
  if (vlx_tf_is_native(root))
    return vlx_tf_read_native(self, root, &rows, error);
  if (vlx_json_member(root, "volumeProperties") != NULL)
    return vlx_tf_read_slicer_json(self, root, error);
  if (rows.start != NULL && g_strstr_len(rows.start, rows.end - rows.start, "\"label\"") != NULL)
    return vlx_fail(error, CORRUPT, _("“format” must be “%s”"), VLX_TF_NATIVE_FORMAT);
  return vlx_tf_read_paraview(self, root, error);
}

static gboolean
read_table(VlxTFReading *self, char *text, GError **error)
{
  g_autoptr(GArray) labels = vlx_tf_parse_table(self->run, text, error);
  gboolean colored = FALSE, named = FALSE;

  if (labels == NULL)
    return FALSE;
  for (guint i = 0; i < labels->len; i++) {
    const VlxLabel *label = &g_array_index(labels, VlxLabel, i);
    double number;
    colored |= label->colored;
    named |= label->name != NULL && !vlx_text_parse_double(label->name, &number);
  }
  if (!colored && !vlx_tf_color_from_lut(self, labels, error))
    return FALSE;
  vlx_tf_add_labels(self, labels);
  if (colored && !named)
    vlx_tf_add_color_map(self, labels);
  return TRUE;
}

static gboolean
matches(const char *pattern, const char *text)
{
  return g_regex_match_simple(pattern, text, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

static gboolean
read_text(VlxTFReading *self, char *text, GError **error)
{
  g_autofree char *head = g_strndup(text + strspn(text, " \t\n"), 4096);

  if (head[0] == '\0')
    return vlx_fail(error, CORRUPT, _("The file is empty"));
  if (matches("^([;#].*+\\s++)*+\\[[a-z0-9]+\\][ \\t]*\\n\\s*\\S", head))
    return vlx_tf_read_clut(self, text, error);
  /* JSON has no comments, but its reader is the one to say so. */
  if (matches("^((//|/\\*|#|```).*+\\s++)*+[{[]", head))
    return read_json(self, text, error);
  if (head[0] == '<')
    return vlx_tf_read_slicer_xml(self, text, error);
  if (matches("^#\\s*Color procedural file", head))
    return vlx_tf_read_slicer_procedural(self, text, error);
  if (matches("^(\\*.*+\\s++)?S\\s+\\d+\\s+\\d+\\s+\\d+\\s+\\d", head))
    return vlx_tf_read_text_lut(self, text, error);
  if (matches("^(#.*+\\s++)*+\\d+[ \\t]*(\\n|$)", head))
    return vlx_tf_read_slicer_vp(self, text, error);
  return read_table(self, text, error);
}

gboolean
vlx_tf_read(VlxTFReading *self, GBytes *bytes, GError **error)
{
  gsize size;
  const guint8 *data = g_bytes_get_data(bytes, &size);
  g_autoptr(GError) fault = NULL;
  g_autofree char *text = vlx_text_decode(data, size, &fault);
  gboolean maybe_lut = text == NULL || vlx_tf_has_suffix(self->path, ".lut");

  /* A .lut has no mark of its own, and a text may happen to be as long. */
  if (text != NULL && read_text(self, text, &fault))
    return TRUE;
  if (maybe_lut && size == VLX_LUT_BYTES)
    return vlx_tf_read_lut(self, data, error);
  if (vlx_tf_has_suffix(self->path, ".lut") &&
      (text == NULL || g_error_matches(fault, VLX_ERROR, VLX_ERROR_UNSUPPORTED)))
    return vlx_fail(error, CORRUPT, _("A .lut file has %d bytes, and this one has %zu"),
                    VLX_LUT_BYTES, size);
  g_propagate_error(error, g_steal_pointer(&fault));
  return FALSE;
}

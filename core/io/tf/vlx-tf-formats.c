#include "io/tf/vlx-tf-formats-private.h"

#include "io/json/vlx-json-read-private.h"
#include "io/tf/vlx-tf-labels-private.h"
#include "io/tf/vlx-tf-native-private.h"
#include "io/tf/vlx-tf-parsers-private.h"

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
  gboolean maybe_lut = text == NULL || vlx_path_has_suffix(self->path, ".lut");

  /* A .lut has no mark of its own, and a text may happen to be as long. */
  if (text != NULL && read_text(self, text, &fault))
    return TRUE;
  if (maybe_lut && size == VLX_LUT_BYTES)
    return vlx_tf_read_lut(self, data, error);
  if (vlx_path_has_suffix(self->path, ".lut") &&
      (text == NULL || g_error_matches(fault, VLX_ERROR, VLX_ERROR_UNSUPPORTED)))
    return vlx_fail(error, CORRUPT, _("A .lut file has %d bytes, and this one has %zu"),
                    VLX_LUT_BYTES, size);
  g_propagate_error(error, g_steal_pointer(&fault));
  return FALSE;
}

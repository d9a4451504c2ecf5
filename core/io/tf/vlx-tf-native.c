#include "io/tf/vlx-tf-native-private.h"

#include "io/json/vlx-json-print-private.h"
#include "io/json/vlx-json-read-private.h"
#include "vlx-enum-types.h"

#include <math.h>

#define VERSION 1
#define POINTS_PER_LINE 6

static const char *const channel_keys[VLX_N_CHANNELS + 1] = {"red", "green", "blue", "opacity",
                                                             "gradient-opacity"};
static const char *const domain_names[] = {"real", "relative"};

gboolean
vlx_tf_is_native(JsonNode *root)
{
  return g_strcmp0(vlx_json_string(vlx_json_member(root, "format")), VLX_TF_NATIVE_FORMAT) == 0;
}

static gboolean
read_curve(VlxRow *row, VlxChannel channel, JsonNode *list, GError **error)
{
  guint count = vlx_json_length(list);
  g_autofree VlxPoint *points = g_new(VlxPoint, count);

  if (list != NULL && !JSON_NODE_HOLDS_ARRAY(list))
    return vlx_fail(error, CORRUPT, _("“%s” must be a list of points"), channel_keys[channel]);
  for (guint i = 0; i < count; i++) {
    JsonNode *pair = vlx_json_element(list, i);
    if (vlx_json_length(pair) != 2 || !vlx_json_number(vlx_json_element(pair, 0), &points[i].x) ||
        !vlx_json_number(vlx_json_element(pair, 1), &points[i].y) || points[i].y < 0 ||
        points[i].y > 1)
      return vlx_fail(error, CORRUPT, _("Point %u of “%s” must be [value, level from 0 to 1]"),
                      i + 1, channel_keys[channel]);
  }
  vlx_row_set_curve(row, channel, points, count);
  return TRUE;
}

static gboolean
read_settings(VlxRow *row, JsonNode *object, GError **error)
{
  JsonNode *node;
  gint64 width = 0;

  if ((node = vlx_json_member(object, "name")) != NULL && vlx_json_string(node) == NULL)
    return vlx_fail(error, CORRUPT, _("“name” must be a string"));
  if (!vlx_json_get_boolean(object, "visible", &row->visible, error) ||
      !vlx_json_get_boolean(object, "robust", &row->robust, error) ||
      !vlx_json_get_boolean(object, "gradient-per-voxel", &row->gradient_per_voxel, error))
    return FALSE;
  if ((node = vlx_json_member(object, "domain")) != NULL) {
    row->domain = g_strcmp0(vlx_json_string(node), domain_names[VLX_DOMAIN_RELATIVE]) == 0
                      ? VLX_DOMAIN_RELATIVE
                      : VLX_DOMAIN_REAL;
    if (g_strcmp0(vlx_json_string(node), domain_names[row->domain]) != 0)
      return vlx_fail(error, CORRUPT, _("“domain” must be “real” or “relative”"));
  }
  if ((node = vlx_json_member(object, "opacity-unit")) != NULL &&
      (!vlx_json_number(node, &row->opacity_unit) || row->opacity_unit < 0))
    return vlx_fail(error, CORRUPT, _("“opacity-unit” must be a number, 0 or more"));
  if (!vlx_json_get_whole(object, "table-width", 0, VLX_MAX_TABLE_WIDTH, &width, error))
    return FALSE;
  row->table_width = width;
  return TRUE;
}

static gboolean
read_row(VlxTFReading *self, JsonNode *object, GHashTable *seen, GError **error)
{
  static const char *const keys[] = {
      "label",       "name", "visible", "domain", "robust", "opacity-unit", "gradient-per-voxel",
      "table-width", NULL};
  double id;

  if (!vlx_json_number(vlx_json_member(object, "label"), &id) || !vlx_tf_is_label_id(id))
    return vlx_fail(error, CORRUPT, _("“label” must be a whole number of 32 bits, or −1"));

  VlxRow *row = vlx_tf_add_row(self, id, vlx_json_string(vlx_json_member(object, "name")));
  if (!g_hash_table_add(seen, &row->id))
    return vlx_fail(error, CORRUPT, _("Label %.0f has a row already"), id);
  for (int c = 0; c < VLX_N_CHANNELS; c++)
    if (!read_curve(row, c, vlx_json_member(object, channel_keys[c]), error))
      return FALSE;
  vlx_json_warn_of_unknown_keys(object, keys, channel_keys, self->run);
  return read_settings(row, object, error);
}

typedef struct {
  VlxTFReading *reading;
  GHashTable *seen; /* the ids so far */
} Rows;

static gboolean
read_next_row(JsonNode *object, gpointer data, GError **error)
{
  const Rows *rows = data;
  guint number = g_hash_table_size(rows->seen) + 1;

  if (read_row(rows->reading, object, rows->seen, error))
    return TRUE;
  g_prefix_error(error, _("Row %u: "), number);
  return FALSE;
}

static gboolean
read_blend_mode(VlxTFReading *self, JsonNode *node, GError **error)
{
  g_autoptr(GEnumClass) modes = g_type_class_ref(VLX_TYPE_BLEND_MODE);
  const char *name = vlx_json_string(node);
  const GEnumValue *mode = name != NULL ? g_enum_get_value_by_nick(modes, name) : NULL;
  VlxRow *row = vlx_tf_find_default_row(self);

  if (mode == NULL)
    return vlx_fail(error, CORRUPT, _("“blend-mode” must name a blend mode, such as “maximum”"));
  if (mode->value != VLX_BLEND_MODE_COMPOSITE)
    (row != NULL ? row : vlx_tf_add_row(self, VLX_DEFAULT_ROW, NULL))->blend_mode = mode->value;
  return TRUE;
}

static gboolean
read_volume_settings(VlxTFVolumeSettings *out, JsonNode *root, GError **error)
{
  JsonNode *share = vlx_json_member(root, "surroundings"), *trim = vlx_json_member(root, "trim");

  *out = (VlxTFVolumeSettings){share != NULL || trim != NULL, 1, 0, trim != NULL};
  if (share != NULL && (!vlx_json_number(share, &out->surroundings) || out->surroundings < 0 ||
                        out->surroundings > 1))
    return vlx_fail(error, CORRUPT, _("“surroundings” must be a number from 0 to 1"));
  if (!vlx_json_get_number(root, "trim", &out->trim, error))
    return FALSE;
  out->trim = CLAMP(out->trim, -G_MAXFLOAT, G_MAXFLOAT);
  return TRUE;
}

gboolean
vlx_tf_read_native(VlxTFReading *self, JsonNode *root, const VlxJsonList *list, GError **error)
{
  static const char *const keys[] = {"format", "version", "blend-mode", "surroundings",
                                     "trim",   "rows",    NULL};
  g_autoptr(GHashTable) seen = g_hash_table_new(g_int64_hash, g_int64_equal);
  JsonNode *rows = vlx_json_member(root, "rows"), *blend_mode = vlx_json_member(root, "blend-mode");

  if (!vlx_json_check_version(root, VERSION, error))
    return FALSE;
  if (rows == NULL || !JSON_NODE_HOLDS_ARRAY(rows))
    return vlx_fail(error, CORRUPT, _("“rows” must be a list"));
  /* They are in the tree only if their key is spelt with escapes. */
  for (guint i = 0; i < vlx_json_length(rows); i++)
    if (!read_next_row(vlx_json_element(rows, i), &(Rows){self, seen}, error))
      return FALSE;
  if (!vlx_json_list_foreach(self->run, list, read_next_row, &(Rows){self, seen}, error))
    return FALSE;
  vlx_json_warn_of_unknown_keys(root, keys, NULL, self->run);
  return read_volume_settings(&self->volume_settings, root, error) &&
         (blend_mode == NULL || read_blend_mode(self, blend_mode, error));
}

/* The text is written directly, since json-glib gives each number a line and 17 digits. */

/* What lies between the parts of a file. */
typedef struct {
  const char *row_start, *row_end, *key_start, *colon, *comma, *new_line;
} Spacing;

static const Spacing roomy = {"\n    {\n      ", "\n    }", ",\n      ", ": ", ", ", ",\n        "};
static const Spacing tight = {"\n{", "}", ",", ":", ",", ","};

typedef struct {
  GString *text;
  const Spacing *spacing;
  gboolean thin; /* whether rows from tables lose the points within their level stretches */
} Writer;

static GString *
write_key(const Writer *self, const char *key)
{
  g_string_append_printf(self->text, "%s\"%s\"%s", self->spacing->key_start, key,
                         self->spacing->colon);
  return self->text;
}

static void
write_curve(const Writer *self, const VlxRow *row, VlxChannel channel)
{
  const VlxCurve *curve = &row->curves[channel];
  const Spacing *spacing = self->spacing;
  gboolean thin = self->thin && row->table_width > 0 && channel <= VLX_CHANNEL_OPACITY;
  GString *text = g_string_append_c(write_key(self, channel_keys[channel]), '[');
  gsize written = 0;

  for (gsize i = 0; i < curve->count; i++) {
    const VlxPoint *p = &curve->points[i];
    if (thin && i > 0 && i + 1 < curve->count && p[-1].y == p->y && p->y == p[1].y)
      continue;
    if (written > 0)
      g_string_append(text, written % POINTS_PER_LINE == 0 ? spacing->new_line : spacing->comma);
    vlx_text_append_double(g_string_append_c(text, '['), p->x);
    vlx_text_append_double(g_string_append(text, spacing->comma), p->y);
    g_string_append_c(text, ']');
    written++;
  }
  g_string_append_c(text, ']');
}

static void
write_row(const Writer *self, const VlxRow *row)
{
  gboolean defaults = self->spacing == &roomy;

  g_string_append_printf(self->text, "%s\"label\"%s%" G_GINT64_FORMAT, self->spacing->row_start,
                         self->spacing->colon, row->id);
  if (row->name != NULL)
    vlx_json_append_string(write_key(self, "name"), row->name);
  if (defaults || !row->visible)
    g_string_append(write_key(self, "visible"), row->visible ? "true" : "false");
  if (defaults || row->domain != VLX_DOMAIN_REAL)
    vlx_json_append_string(write_key(self, "domain"), domain_names[row->domain]);
  if (row->robust)
    g_string_append(write_key(self, "robust"), "true");
  if (defaults || row->opacity_unit != 1)
    vlx_text_append_double(write_key(self, "opacity-unit"), row->opacity_unit);
  if (row->gradient_per_voxel)
    g_string_append(write_key(self, "gradient-per-voxel"), "true");
  if (row->table_width > 0)
    g_string_append_printf(write_key(self, "table-width"), "%u", row->table_width);
  for (int c = 0; c < VLX_N_CHANNELS; c++)
    if (row->curves[c].count > 0)
      write_curve(self, row, c);
  g_string_append(self->text, self->spacing->row_end);
}

static void
write_number(GString *text, const char *key, double number)
{
  g_string_append_printf(text, "  \"%s\": ", key);
  vlx_text_append_double(text, number);
  g_string_append(text, ",\n");
}

static void
write_head(GString *text, const VlxRow *default_row, VlxTFVolumeSettings volume_settings)
{
  g_autoptr(GEnumClass) modes = g_type_class_ref(VLX_TYPE_BLEND_MODE);

  g_string_printf(text, "{\n  \"format\": \"%s\",\n  \"version\": %d,\n", VLX_TF_NATIVE_FORMAT,
                  VERSION);
  if (default_row != NULL && default_row->blend_mode != VLX_BLEND_MODE_COMPOSITE)
    g_string_append_printf(text, "  \"blend-mode\": \"%s\",\n",
                           g_enum_get_value(modes, default_row->blend_mode)->value_nick);
  if (volume_settings.is_given)
    write_number(text, "surroundings", volume_settings.surroundings);
  if (volume_settings.trim_set)
    write_number(text, "trim", volume_settings.trim);
  g_string_append(text, "  \"rows\": [");
}

GString *
vlx_tf_write_native(const GPtrArray *rows, VlxTFVolumeSettings volume_settings, GError **error)
{
  g_autoptr(GString) text = g_string_new(NULL);
  /* The first that makes a file small enough to be read is taken. */
  const Writer writers[] = {{text, &roomy, FALSE}, {text, &tight, FALSE}, {text, &tight, TRUE}};

  for (gsize w = 0; w < G_N_ELEMENTS(writers); w++) {
    write_head(text, vlx_row_set_find(rows, VLX_DEFAULT_ROW), volume_settings);
    for (guint i = 0; i < rows->len && text->len <= VLX_MAX_TEXT_BYTES; i++) {
      g_string_append(text, i > 0 ? "," : "");
      write_row(&writers[w], rows->pdata[i]);
    }
    g_string_append(text, "\n  ]\n}\n");
    if (text->len <= VLX_MAX_TEXT_BYTES)
      return g_steal_pointer(&text);
  }
  g_set_error(error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
              _("The function has too many points for a file of at most %zu MiB"),
              VLX_MAX_TEXT_BYTES >> 20);
  return NULL;
}

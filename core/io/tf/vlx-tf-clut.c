/* MRIcroGL's .clut. GKeyFile would take neither all its comments nor its keys in any letter case.
 */
#include "io/tf/vlx-tf-parsers-private.h"

#define MAX_NODES 256

/* Sections are passed over, since no key is in two. The values point into @text. */
static GHashTable *
read_keys(char *text)
{
  GHashTable *keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

  for (char *line; (line = vlx_text_next_line(&text)) != NULL;) {
    line[strcspn(line, ";#")] = '\0';
    char *sign = strchr(line, '=');
    if (sign != NULL)
      g_hash_table_insert(keys, g_strstrip(g_ascii_strdown(line, sign - line)), sign + 1);
  }
  return keys;
}

static gboolean
get_byte(const char *text, double *share)
{
  if (!vlx_text_parse_double(text, share))
    return FALSE;
  *share /= 255;
  return *share >= 0 && *share <= 1;
}

/* Gives the position and red, green, blue and opacity, from 0 to 1. */
static gboolean
read_node(GHashTable *keys, gint64 index, double numbers[5], GError **error)
{
  g_autofree char *position_key = g_strdup_printf("nodeintensity%d", (int)index);
  g_autofree char *color_key = g_strdup_printf("nodergba%d", (int)index);
  const char *color = g_hash_table_lookup(keys, color_key);
  g_auto(GStrv) parts = g_strsplit(color != NULL ? color : "", "|", 5);

  if (!get_byte(g_hash_table_lookup(keys, position_key), &numbers[0]))
    return vlx_fail(error, CORRUPT, _("“%s” must be a number from 0 to 255"), position_key);
  for (int c = 0; c < 4; c++)
    if (g_strv_length(parts) != 4 || !get_byte(parts[c], &numbers[c + 1]))
      return vlx_fail(error, CORRUPT, _("“%s” must be R|G|B|A, each from 0 to 255"), color_key);
  return TRUE;
}

gboolean
vlx_tf_read_clut(VlxTFReading *self, char *text, GError **error)
{
  static const char *const limit_keys[] = {"min", "max"};
  g_autoptr(GHashTable) keys = read_keys(text);
  VlxPoint points[4][MAX_NODES];
  double limits[2] = {0, 0};
  gint64 count;

  if (!vlx_text_parse_int(g_hash_table_lookup(keys, "numnodes"), 1, MAX_NODES, &count))
    return vlx_fail(error, CORRUPT, _("A .clut file needs “numnodes”, from 1 to %d"), MAX_NODES);
  for (int i = 0; i < 2; i++) {
    const char *limit = g_hash_table_lookup(keys, limit_keys[i]);
    if (limit != NULL && !vlx_text_parse_double(limit, &limits[i]))
      return vlx_fail(error, CORRUPT, _("“%s” must be a number"), limit_keys[i]);
  }

  VlxRow *row = vlx_tf_add_row(self, VLX_DEFAULT_ROW, NULL);
  row->opacity_unit = 0;
  if (limits[0] == limits[1]) {
    row->domain = VLX_DOMAIN_RELATIVE;
    limits[0] = 0;
    limits[1] = 1;
  }
  for (gint64 i = 0; i < count; i++) {
    double n[5] = {0};
    if (!read_node(keys, i, n, error))
      return FALSE;
    for (int c = 0; c < 4; c++)
      points[c][i] = (VlxPoint){limits[0] * (1 - n[0]) + limits[1] * n[0], n[c + 1]};
  }
  for (int c = 0; c < 4; c++)
    vlx_row_set_curve(row, c, points[c], count);
  return TRUE;
}

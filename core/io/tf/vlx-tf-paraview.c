/* ParaView's JSON presets, and VolView's, which add OpacityPoints and AbsoluteRange. */
#include "io/tf/vlx-tf-nodes-private.h"

#include "io/json/vlx-json-read-private.h"
#include "io/tf/vlx-tf-labels-private.h"
#include "io/tf/vlx-tf-parsers-private.h"

static gboolean
is_preset(JsonNode *node)
{
  return vlx_json_member(node, "RGBPoints") != NULL || vlx_json_member(node, "Points") != NULL ||
         vlx_json_member(node, "IndexedColors") != NULL;
}

static VlxSpace
find_space(VlxTFReading *self, JsonNode *preset)
{
  static const char *const names[] = {"RGB", "HSV", "Wrapped", "Lab", "Diverging", "Step"};
  const char *name = vlx_json_string(vlx_json_member(preset, "ColorSpace"));
  gboolean wrap = FALSE;

  if (name == NULL)
    return VLX_SPACE_RGB;
  vlx_json_boolean(vlx_json_member(preset, "HSVWrap"), &wrap);
  for (guint space = 0; space < G_N_ELEMENTS(names); space++)
    if (g_ascii_strcasecmp(name, names[space]) == 0)
      return space == VLX_SPACE_HSV && wrap ? VLX_SPACE_HSV_WRAPPED : space;
  if (g_ascii_strcasecmp(name, "CIELAB") != 0)
    vlx_run_warn(self->run, _("Colours were mixed in Lab, in place of “%s”"), name);
  return VLX_SPACE_LAB;
}

static gboolean
read_curve(VlxTFReading *self, VlxRow *row, VlxChannel channel, JsonNode *preset, const char *name,
           guint group, GError **error)
{
  g_autoptr(GArray) numbers = vlx_json_numbers(preset, name, group, error);
  gboolean color = channel == VLX_CHANNEL_RED;

  if (numbers != NULL && numbers->len > 0) {
    g_autoptr(GArray) nodes = vlx_nodes_from_numbers(numbers, group, color ? 3 : 1);
    vlx_tf_set_nodes(self, row, channel, nodes, color ? find_space(self, preset) : VLX_SPACE_RGB);
  }
  return numbers != NULL;
}

static gboolean
read_continuous(VlxTFReading *self, JsonNode *preset, const char *name, GError **error)
{
  VlxRow *row = vlx_tf_add_row(self, VLX_DEFAULT_ROW, name);
  double low, high;

  if (!read_curve(self, row, VLX_CHANNEL_RED, preset, "RGBPoints", 4, error) ||
      !read_curve(self, row, VLX_CHANNEL_OPACITY, preset, "Points", 4, error) ||
      !read_curve(self, row, VLX_CHANNEL_OPACITY, preset, "OpacityPoints", 2, error))
    return FALSE;
  if (!vlx_row_span(row, &low, &high))
    return vlx_fail(error, CORRUPT, _("The preset has neither colours nor opacities"));

  /* ParaView stretches a colour map over the data. One that was saved with its opacities was made
   * for values of its own, unless they are only a unit range. */
  gboolean opaque = row->curves[VLX_CHANNEL_OPACITY].count > 0;
  gboolean real = opaque && !(high == 1 && (low == 0 || low == -1));
  vlx_json_boolean(vlx_json_member(preset, "AbsoluteRange"), &real);
  if (!real)
    vlx_tf_make_relative(row);
  if (!opaque)
    vlx_tf_add_ramp(self, row);
  return TRUE;
}

/* Annotations are pairs of a value and a name, and either may be a string or a number. */
static gboolean
read_annotation(JsonNode *annotations, guint index, VlxLabel *label)
{
  JsonNode *value = vlx_json_element(annotations, 2 * index);
  double id;

  if ((!vlx_json_number(value, &id) && !vlx_text_parse_double(vlx_json_string(value), &id)) ||
      !vlx_tf_is_label_id(id))
    return FALSE;
  label->id = id;
  label->name = g_strdup(vlx_json_string(vlx_json_element(annotations, 2 * index + 1)));
  return TRUE;
}

static gboolean
read_indexed(VlxTFReading *self, JsonNode *preset, GError **error)
{
  g_autoptr(GArray) colors = vlx_json_numbers(preset, "IndexedColors", 3, error);
  g_autoptr(GArray) opacities =
      colors != NULL ? vlx_json_numbers(preset, "IndexedOpacities", 1, error) : NULL;
  g_autoptr(GArray) labels = vlx_label_list_new();
  JsonNode *annotations = vlx_json_member(preset, "Annotations");
  guint n_annotations = vlx_json_length(annotations) / 2;

  if (opacities == NULL)
    return FALSE;

  guint n_colors = colors->len / 3;
  for (guint i = 0; n_colors > 0 && i < (n_annotations > 0 ? n_annotations : n_colors); i++) {
    const double *rgb = &g_array_index(colors, double, 3 * (gsize)(i % n_colors));
    double opacity = i < opacities->len ? g_array_index(opacities, double, i) : 1;
    VlxLabel label = {i + 1, .colored = TRUE, .color = {rgb[0], rgb[1], rgb[2], opacity}};
    if (n_annotations > 0 && !read_annotation(annotations, i, &label)) {
      vlx_run_warn(self->run, _("Annotations of values that are no label ids were left out"));
      continue;
    }
    if (label.id == 0) {
      vlx_run_warn(self->run, _("Label 0 is the background, and was given no colour"));
      label.color.alpha = 0;
    }
    g_array_append_val(labels, label);
  }
  if (labels->len == 0)
    return vlx_fail(error, CORRUPT, _("The preset has no colours for label ids"));
  vlx_tf_add_labels(self, labels);
  return TRUE;
}

gboolean
vlx_tf_read_paraview(VlxTFReading *self, JsonNode *root, GError **error)
{
  static const char *const unused[] = {"NanColor", "BelowRangeColor", "AboveRangeColor"};
  g_autoptr(GPtrArray) presets = g_ptr_array_new();
  guint chosen;

  for (guint i = 0; i < MAX(vlx_json_length(root), 1); i++) {
    JsonNode *preset = JSON_NODE_HOLDS_ARRAY(root) ? vlx_json_element(root, i) : root;
    const char *name = vlx_json_string(vlx_json_member(preset, "Name"));
    if (!is_preset(preset))
      continue;
    g_ptr_array_add(presets, preset);
    g_ptr_array_add(self->presets,
                    name != NULL ? g_utf8_make_valid(name, -1) : g_strdup_printf("%u", i + 1));
  }
  if (presets->len == 0)
    return vlx_fail(error, UNSUPPORTED,
                    _("The JSON is no transfer function of Volumex, Slicer or ParaView"));
  if (!vlx_tf_choose(self, &chosen, error))
    return FALSE;

  JsonNode *preset = presets->pdata[chosen];
  for (gsize i = 0; i < G_N_ELEMENTS(unused); i++)
    if (vlx_json_member(preset, unused[i]) != NULL)
      vlx_run_warn(self->run, _("“%s” was not applied"), unused[i]);
  if (vlx_json_member(preset, "IndexedColors") != NULL)
    return read_indexed(self, preset, error);
  return read_continuous(self, preset, vlx_json_string(vlx_json_member(preset, "Name")), error);
}

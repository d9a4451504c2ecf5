/* 3D Slicer's volume properties (.vp, presets.xml, .vp.json) and its continuous colour files. */
#include "io/tf/vlx-tf-nodes-private.h"

#include "io/json/vlx-json-read-private.h"
#include "io/tf/vlx-tf-parsers-private.h"

#include <math.h>

#define VP_SETTINGS 6 /* lines of interpolation and lighting ahead of the lists */

/* In the order of a .vp file. */
static const struct {
  VlxChannel channel;
  guint n_levels;
  const char *attribute, *member;
} lists[] = {
    {VLX_CHANNEL_OPACITY, 1, "scalarOpacity", "scalarOpacity"},
    {VLX_CHANNEL_GRADIENT_OPACITY, 1, "gradientOpacity", "gradientOpacity"},
    {VLX_CHANNEL_RED, 3, "colorTransfer", "rgbTransferFunction"},
};
#define N_LISTS G_N_ELEMENTS(lists)

static void
warn_of_lighting(VlxTFReading *self)
{
  vlx_run_warn(self->run,
               _("Lighting and interpolation belong to the scene, and were not applied"));
}

/* Adds them to @numbers. */
static gboolean
scan_numbers(char *line, GArray *numbers, GError **error)
{
  for (char *word; (word = vlx_text_next_word(&line)) != NULL;) {
    double number;
    if (!vlx_text_parse_double(word, &number))
      return vlx_fail(error, CORRUPT, _("“%.40s” is not a number"), word);
    g_array_append_val(numbers, number);
  }
  return TRUE;
}

static gboolean
read_list(VlxTFReading *self, VlxRow *row, gsize which, char *line, GError **error)
{
  g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(double));
  guint group = lists[which].n_levels + 1;

  if (!scan_numbers(line, numbers, error))
    return FALSE;
  if (numbers->len == 0)
    return TRUE;

  double count = g_array_index(numbers, double, 0);
  g_array_remove_index(numbers, 0);
  if (count != numbers->len)
    return vlx_fail(error, CORRUPT, _("The list announces %g numbers, but has %u"), count,
                    numbers->len);
  if (numbers->len % group != 0)
    return vlx_fail(error, CORRUPT, _("%u numbers do not make points of %u each"), numbers->len,
                    group);

  g_autoptr(GArray) nodes = vlx_nodes_from_numbers(numbers, group, group - 1);
  vlx_tf_set_nodes(self, row, lists[which].channel, nodes, VLX_SPACE_RGB);
  return TRUE;
}

/* VTK measures gradients across the mean spacing. Most files have a level curve there, for which
 * the unit makes no difference. */
static gboolean
finish_row(VlxRow *row, GError **error)
{
  const VlxCurve *curve = &row->curves[VLX_CHANNEL_GRADIENT_OPACITY];

  for (gsize i = 1; i < curve->count; i++)
    row->gradient_per_voxel |= curve->points[i].y != curve->points[0].y;
  return vlx_row_has_points(row) ||
         vlx_fail(error, CORRUPT, _("The volume property has neither colours nor opacities"));
}

gboolean
vlx_tf_read_slicer_vp(VlxTFReading *self, char *text, GError **error)
{
  VlxRow *row = vlx_tf_add_row(self, VLX_DEFAULT_ROW, NULL);
  guint seen = 0, number = 1;

  for (char *line; (line = vlx_text_next_line(&text)) != NULL; number++) {
    double setting;
    if (line[0] == '\0' || line[0] == '#')
      continue;
    if (seen < VP_SETTINGS && !vlx_text_parse_double(line, &setting))
      return vlx_fail(error, CORRUPT, _("Line %u of a Slicer volume property must be one number"),
                      number);
    if (seen >= VP_SETTINGS + N_LISTS) {
      vlx_run_warn(self->run, _("What follows the ninth line was left out"));
    } else if (seen >= VP_SETTINGS && !read_list(self, row, seen - VP_SETTINGS, line, error)) {
      g_prefix_error(error, _("Line %u: "), number);
      return FALSE;
    }
    seen++;
  }
  if (seen < VP_SETTINGS + N_LISTS)
    return vlx_fail(error, CORRUPT,
                    _("A Slicer volume property has nine lines, and this one has %u"), seen);
  warn_of_lighting(self);
  return finish_row(row, error);
}

gboolean
vlx_tf_read_slicer_procedural(VlxTFReading *self, char *text, GError **error)
{
  g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(double));
  guint number = 1;

  for (char *line; (line = vlx_text_next_line(&text)) != NULL; number++) {
    guint before = numbers->len;
    if (line[0] != '\0' && line[0] != '#' &&
        (!scan_numbers(line, numbers, NULL) || numbers->len != before + 4))
      return vlx_fail(error, CORRUPT, _("Line %u must be a position, red, green and blue"), number);
  }
  if (numbers->len == 0)
    return vlx_fail(error, CORRUPT, _("The file holds no colours"));

  VlxRow *row = vlx_tf_add_row(self, VLX_DEFAULT_ROW, NULL);
  g_autoptr(GArray) nodes = vlx_nodes_from_numbers(numbers, 4, 3);
  vlx_tf_set_nodes(self, row, VLX_CHANNEL_RED, nodes, VLX_SPACE_RGB);
  vlx_tf_add_ramp(self, row);
  return TRUE;
}

typedef struct {
  GPtrArray *names;
  GPtrArray *texts; /* N_LISTS for each name */
} Scene;

static const char *
attribute(const char **names, const char **values, const char *name)
{
  for (gsize i = 0; names[i] != NULL; i++)
    if (g_str_equal(names[i], name))
      return values[i];
  return "";
}

static void
start_element(GMarkupParseContext *context, const char *element, const char **names,
              const char **values, gpointer data, GError **error)
{
  Scene *scene = data;

  if (!g_str_equal(element, "VolumeProperty"))
    return;
  g_ptr_array_add(scene->names, g_strdup(attribute(names, values, "name")));
  for (gsize i = 0; i < N_LISTS; i++)
    g_ptr_array_add(scene->texts, g_strdup(attribute(names, values, lists[i].attribute)));
}

gboolean
vlx_tf_read_slicer_xml(VlxTFReading *self, const char *text, GError **error)
{
  static const GMarkupParser parser = {start_element};
  g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
  Scene scene = {self->presets, texts};
  g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, &scene, NULL);
  g_autoptr(GError) fault = NULL;
  guint chosen;

  if (!g_markup_parse_context_parse(context, text, (gssize)strlen(text), &fault) ||
      !g_markup_parse_context_end_parse(context, &fault))
    return vlx_fail(error, CORRUPT, _("The XML is damaged: %s"), fault->message);
  if (texts->len == 0)
    return vlx_fail(error, UNSUPPORTED, _("The XML has no VolumeProperty, as Slicer's presets do"));
  if (!vlx_tf_choose(self, &chosen, error))
    return FALSE;

  VlxRow *row = vlx_tf_add_row(self, VLX_DEFAULT_ROW, self->presets->pdata[chosen]);
  for (gsize i = 0; i < N_LISTS; i++)
    if (!read_list(self, row, i, texts->pdata[chosen * N_LISTS + i], error)) {
      g_prefix_error(error, "%s, %s: ", row->name, lists[i].attribute);
      return FALSE;
    }
  warn_of_lighting(self);
  return finish_row(row, error);
}

static gboolean
optional_number(JsonNode *object, const char *name, double *value)
{
  JsonNode *member = vlx_json_member(object, name);
  return member == NULL || vlx_json_number(member, value);
}

static gboolean
read_point(JsonNode *point, guint n_levels, VlxNode *node)
{
  JsonNode *color = vlx_json_member(point, "color");

  *node = (VlxNode){.midpoint = 0.5};
  for (guint c = 0; c < n_levels; c++)
    if (!vlx_json_number(n_levels == 1 ? vlx_json_member(point, "y") : vlx_json_element(color, c),
                         &node->level[c]))
      return FALSE;
  return vlx_json_number(vlx_json_member(point, "x"), &node->x) &&
         optional_number(point, "midpoint", &node->midpoint) &&
         optional_number(point, "sharpness", &node->sharpness);
}

static gboolean
read_function(VlxTFReading *self, VlxRow *row, JsonNode *component, gsize which, GError **error)
{
  JsonNode *function = vlx_json_member(component, lists[which].member);
  guint n_levels = lists[which].n_levels;
  g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(VlxNode));

  if (function == NULL && n_levels == 3) {
    function = vlx_json_member(component, "grayTransferFunction");
    n_levels = 1;
  }

  JsonNode *points = vlx_json_member(function, "points");
  for (guint i = 0; i < vlx_json_length(points); i++) {
    VlxNode node;
    if (!read_point(vlx_json_element(points, i), n_levels, &node))
      return vlx_fail(error, CORRUPT, _("Point %u of “%s” lacks a number"), i + 1,
                      lists[which].member);
    if (n_levels < lists[which].n_levels)
      node.level[1] = node.level[2] = node.level[0];
    g_array_append_val(nodes, node);
  }
  vlx_tf_set_nodes(self, row, lists[which].channel, nodes, VLX_SPACE_RGB);
  return TRUE;
}

gboolean
vlx_tf_read_slicer_json(VlxTFReading *self, JsonNode *root, GError **error)
{
  JsonNode *properties = vlx_json_member(root, "volumeProperties");
  gboolean no_gradient = FALSE;
  guint chosen = 0;

  /* They have no names, so several go by their numbers. */
  if (vlx_json_length(properties) != 1) {
    for (guint i = 0; i < vlx_json_length(properties); i++)
      g_ptr_array_add(self->presets, g_strdup_printf("%u", i + 1));
    if (!vlx_tf_choose(self, &chosen, error))
      return FALSE;
  }

  JsonNode *property = vlx_json_element(properties, chosen);
  JsonNode *components = vlx_json_member(property, "components");
  JsonNode *component = vlx_json_element(components, 0);
  VlxRow *row = vlx_tf_add_row(self, VLX_DEFAULT_ROW, NULL);
  vlx_json_boolean(vlx_json_member(component, "disableGradientOpacity"), &no_gradient);
  for (gsize i = 0; i < N_LISTS; i++)
    if ((!no_gradient || lists[i].channel != VLX_CHANNEL_GRADIENT_OPACITY) &&
        !read_function(self, row, component, i, error))
      return FALSE;
  if (!optional_number(component, "scalarOpacityUnitDistance", &row->opacity_unit) ||
      row->opacity_unit <= 0)
    return vlx_fail(error, CORRUPT, _("“scalarOpacityUnitDistance” must be a number above 0"));

  if (vlx_json_length(components) > 1)
    vlx_run_warn(self->run, _("Only the first of %u components was applied"),
                 vlx_json_length(components));
  if (vlx_json_length(vlx_json_member(property, "isoSurfaceValues")) > 0)
    vlx_run_warn(self->run, _("“%s” was not applied"), "isoSurfaceValues");
  if (vlx_json_member(component, "lighting") != NULL ||
      vlx_json_member(component, "shade") != NULL ||
      vlx_json_member(property, "interpolationType") != NULL)
    warn_of_lighting(self);
  return finish_row(row, error);
}

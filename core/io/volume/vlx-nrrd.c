/* NRRD, attached or detached. */
#include "io/vlx-text-private.h"
#include "io/volume/vlx-formats-private.h"
#include "io/volume/vlx-header-private.h"
#include "io/volume/vlx-nrrd-segments-private.h"

#include <glib/gi18n-lib.h>

#define MAX_SPACE_DIMENSION 8

typedef struct {
  GHashTable *fields, *pairs;
  VlxLayout layout;
  gboolean has_direction[VLX_MAX_AXES];
  VlxVec3 directions[VLX_MAX_AXES];
  double spacings[VLX_MAX_AXES];
} Nrrd;

static void
nrrd_clear(Nrrd *self)
{
  g_hash_table_unref(self->fields);
  g_hash_table_unref(self->pairs);
  vlx_layout_clear(&self->layout);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Nrrd, nrrd_clear)

static gboolean
matches(const char *pattern, const char *text)
{
  return text != NULL && g_regex_match_simple(pattern, text, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

/* An empty line ends the header by the rules, but people who write one by hand leave them anywhere.
 */
static gboolean
header_goes_on(VlxSource *source)
{
  gsize size = 1024;
  const guint8 *next = vlx_source_peek(source, &size, NULL);
  g_autofree char *text = next != NULL ? g_strndup((const char *)next, size) : NULL;

  return matches("^(\\s*#.*\n)*\\s*((type|dimension|sizes|spac|encoding|endian|kinds|data "
                 "?file|byte ?skip|line ?skip|"
                 "content|cent|labels|units|axis|thick|measure|old )[a-z ]*: |[a-z][\\w ]{3,}:=)",
                 text);
}

static gboolean
is_list(Nrrd *self)
{
  return matches("^(?-i)LIST(\\s+[0-9]+)?$", vlx_header_get(self->fields, "data file"));
}

static gboolean
read_header(Nrrd *self, VlxSource *source, VlxLoad *load, GError **error)
{
  gboolean listing = FALSE;

  for (gboolean started = FALSE;;) {
    g_autofree char *line = vlx_source_read_line(source, error);
    if (line == NULL)
      return *error == NULL;

    char *colon = strchr(g_strstrip(line), ':'), *pair = strstr(line, ":="),
         *field = strstr(line, ": ");
    if (line[0] == '\0' && started && !listing && !header_goes_on(source))
      return TRUE;
    if (line[0] == '\0' || line[0] == '#')
      continue;
    if (!started) {
      started = TRUE;
    } else if (listing) {
      if (!vlx_layout_add_file(&self->layout, load, line, error))
        return FALSE;
    } else if (pair != NULL && (field == NULL || pair < field)) {
      *pair = '\0';
      vlx_header_add(self->pairs, line, pair + 2);
    } else if (colon != NULL) {
      *colon = '\0';
      vlx_header_add(self->fields, line, colon + 1);
      listing = g_ascii_tolower(line[0]) == 'd' && is_list(self);
    } else {
      return vlx_fail(error, CORRUPT, _("“%.60s” in the header is no field"), line);
    }
  }
}

static gboolean
describe_files(Nrrd *self, VlxLoad *load, GError **error)
{
  const char *text = vlx_header_get(self->fields, "data file");
  g_auto(GStrv) words = vlx_header_split(text);
  gint64 numbers[3];

  if (text == NULL)
    return TRUE;
  if (is_list(self))
    return self->layout.files != NULL || vlx_header_refuse(self->fields, "data file", error);

  gboolean numbered = g_strv_length(words) >= 4 && strchr(words[0], '%') != NULL;
  for (guint i = 0; numbered && i < 3; i++)
    numbered = vlx_text_parse_int(words[i + 1], G_MININT32, G_MAXINT32, &numbers[i]);
  if (numbered)
    return vlx_layout_add_numbered_files(&self->layout, load, words[0], numbers[0], numbers[1],
                                         numbers[2], error);
  return vlx_layout_add_file(&self->layout, load, text, error);
}

static gboolean
describe_encoding(Nrrd *self, GError **error)
{
  VlxLayout *layout = &self->layout;
  const char *type = vlx_header_get(self->fields, "type"),
             *encoding = vlx_header_get(self->fields, "encoding"),
             *endian = vlx_header_get(self->fields, "endian");
  gint64 lines = 0;

  if (type == NULL || !vlx_sample_parse(type, &layout->sample))
    return vlx_header_refuse(self->fields, "type", error);
  if (matches("^(gz|gzip)$", encoding))
    layout->codec = VLX_CODEC_GZIP;
  else if (matches("^(bz2|bzip2)$", encoding))
    layout->codec = VLX_CODEC_BZIP2;
  else if (matches("^(txt|text|ascii)$", encoding))
    layout->notation = VLX_NOTATION_DECIMAL;
  else if (matches("^hex$", encoding))
    layout->notation = VLX_NOTATION_HEX;
  else if (!matches("^raw$", encoding))
    return vlx_header_refuse(self->fields, "encoding", error);

  layout->big_endian = matches("^big$", endian);
  if (!layout->big_endian && !matches("^little$", endian) && vlx_sample_size(layout->sample) > 1 &&
      layout->notation != VLX_NOTATION_DECIMAL)
    return vlx_header_refuse(self->fields, "endian", error);
  if (!vlx_header_get_int(self->fields, "line skip", 0, G_MAXINT32, &lines, error) ||
      !vlx_header_get_int(self->fields, "byte skip",
                          layout->notation == VLX_NOTATION_BINARY ? -1 : 0, G_MAXINT64 / 2,
                          &layout->byte_skip, error))
    return FALSE;
  layout->line_skip = lines;
  return TRUE;
}

/* Keeps the first three numbers, and returns how many there are: 0 if the text is malformed. */
static guint
parse_vector(const char *text, VlxVec3 *vector)
{
  g_auto(GStrv) parts = g_strsplit(text, ",", MAX_SPACE_DIMENSION);

  *vector = vlx_vec3(0, 0, 0);
  for (guint i = 0; parts[i] != NULL; i++) {
    const char *cursor = g_strstrip(parts[i]);
    double value;
    if (!vlx_text_scan_double(&cursor, FALSE, &value) || *cursor != '\0')
      return 0;
    if (i < 3)
      vector->v[i] = value;
  }
  return g_strv_length(parts);
}

static guint
space_dimension(Nrrd *self)
{
  const char *space = vlx_header_get(self->fields, "space");
  gint64 dimension = matches("(time|st)$", space) ? 4 : 3;

  if (space == NULL)
    vlx_header_get_int(self->fields, "space dimension", 1, MAX_SPACE_DIMENSION, &dimension, NULL);
  return dimension;
}

static gboolean
parse_directions(Nrrd *self, guint count, GError **error)
{
  const char *text = vlx_header_get(self->fields, "space directions");
  g_auto(GStrv) words = vlx_header_split(text);

  for (guint i = 0; i < count; i++)
    self->spacings[i] = NAN;
  if (text != NULL && g_strv_length(words) != count)
    return vlx_header_refuse(self->fields, "space directions", error);
  for (guint i = 0; words[i] != NULL; i++) {
    if (matches("^none$", words[i]))
      continue;
    if (parse_vector(words[i], &self->directions[i]) != space_dimension(self))
      return vlx_header_refuse(self->fields, "space directions", error);
    /* A step through time alone is no direction. */
    double length = vlx_vec3_length(self->directions[i]);
    self->has_direction[i] = length > 0 || (length == 0 && space_dimension(self) <= 3);
  }
  return vlx_header_get_numbers(self->fields, "spacings", self->spacings, count, error);
}

static gboolean
is_sequence_axis(Nrrd *self, guint axis)
{
  g_autofree char *key = g_strdup_printf("axis %u index type", axis);

  return vlx_header_get(self->pairs, key) != NULL;
}

/* How sure it is that an axis outside space holds channels; 0 if it does not. */
static int
rate_channels(Nrrd *self, guint axis, const char *kind, const char *label, gboolean has_time)
{
  gboolean vague = matches("^(none|\\?\\?\\?|list)$", kind);

  if (matches("^(c|ch|channels?)$", label))
    return 3;
  if (matches("^(domain|space|time|complex)$|color$", kind) || matches("^(t|time)$", label) ||
      is_sequence_axis(self, axis) ||
      (!matches("^list$", kind) &&
       vlx_sample_could_be_color(self->layout.sample, self->layout.axes[axis].size) &&
       self->layout.axes[axis].role == VLX_AXIS_COMPONENT))
    return 0;
  /* Diffusion gradients, and the frames of 3D Slicer's older time series, are stepped through. */
  if (vlx_header_get(self->pairs, "DWMRI_b-value|MultiVolume.NumberOfFrames") != NULL)
    return 0;
  return !vague ? 2 : axis == 0 || has_time;
}

static void
find_channels(Nrrd *self, GStrv kinds)
{
  g_auto(GStrv) labels = vlx_header_split(vlx_header_get(self->fields, "labels"));
  gboolean has_time = FALSE;
  int best = 0, chosen = -1;

  for (guint i = 0; i < self->layout.n_axes; i++)
    has_time |= is_sequence_axis(self, i) || (kinds[0] != NULL && matches("^time$", kinds[i]));
  for (guint i = 0; i < self->layout.n_axes; i++) {
    int rate = self->layout.axes[i].role <= VLX_AXIS_Z || self->layout.axes[i].size == 1
                   ? 0
                   : rate_channels(self, i, kinds[0] != NULL ? kinds[i] : "none",
                                   i < g_strv_length(labels) ? labels[i] : "", has_time);
    chosen = rate > best ? (int)i : chosen;
    best = MAX(best, rate);
  }
  if (chosen >= 0 && !vlx_nrrd_is_segmentation(self->pairs))
    self->layout.axes[chosen].is_channel = TRUE;
}

static gboolean
describe_axes(Nrrd *self, GError **error)
{
  g_auto(GStrv) kinds = vlx_header_split(vlx_header_get(self->fields, "kinds"));
  guint64 sizes[VLX_MAX_AXES];
  gint64 count = 0;
  guint spatial = 0;
  gboolean has_components = FALSE, any_direction = FALSE;

  if (!vlx_header_get_int(self->fields, "dimension", 1, VLX_MAX_AXES, &count, NULL) || count == 0)
    return vlx_header_refuse(self->fields, "dimension", error);
  if (!vlx_header_get_sizes(self->fields, "sizes", sizes, count, error) ||
      !parse_directions(self, count, error))
    return FALSE;
  if (kinds[0] != NULL && g_strv_length(kinds) != count)
    return vlx_header_refuse(self->fields, "kinds", error);
  for (guint i = 0; i < count; i++)
    any_direction |= self->has_direction[i];

  for (guint i = 0; i < count; i++) {
    const char *kind = kinds[0] != NULL ? kinds[i] : "none";
    gboolean unknown = matches("^(none|\\?\\?\\?)$", kind),
             domain = matches("^(domain|space)$", kind);
    /* With nothing else to go by, a short first axis of four is colour. */
    gboolean in_space =
        any_direction
            ? self->has_direction[i]
            : domain ||
                  (unknown && !(i == 0 && count > 3 && sizes[0] <= 4 && isnan(self->spacings[0])));
    gboolean in_time =
        domain || matches("^time$", kind) || is_sequence_axis(self, i) ||
        (i > 0 && (unknown || matches("^list$", kind)) && !vlx_nrrd_is_segmentation(self->pairs));
    VlxAxisRole role = in_space && spatial < 3 ? spatial++
                       : !in_space && !in_time && !has_components && sizes[i] <= 4
                           ? VLX_AXIS_COMPONENT
                           : VLX_AXIS_FRAME;
    has_components |= role == VLX_AXIS_COMPONENT;
    vlx_layout_add_axis(&self->layout, role, sizes[i]);
  }
  find_channels(self, kinds);
  return TRUE;
}

static double
get_unit(Nrrd *self, const char *field, guint index, VlxLoad *load)
{
  g_auto(GStrv) units = vlx_header_split(vlx_header_get(self->fields, field));
  const char *name = index < g_strv_length(units) ? units[index] : "";

  if (name[0] != '\0' && vlx_millimetres_in(name) == 0)
    vlx_run_warn(load->run, _("The unit “%.40s” is unknown, and was taken as mm"), name);
  return vlx_millimetres_in(name) > 0 ? vlx_millimetres_in(name) : 1;
}

/* With no directions, an axis may have a spacing, a range, or both. The range reaches to the outer
 * faces of the voxels, or for the centring "node" to their centres. */
static void
place_by_axes(Nrrd *self, VlxLoad *load)
{
  g_auto(GStrv) centers = vlx_header_split(vlx_header_get(self->fields, "centers|centerings"));
  double mins[VLX_MAX_AXES], maxs[VLX_MAX_AXES], spacing[3] = {1, 1, 1}, origin[3] = {0};
  const guint count = self->layout.n_axes;

  for (guint i = 0; i < count; i++)
    mins[i] = maxs[i] = NAN;
  vlx_header_get_numbers(self->fields, "axis mins", mins, count, NULL);
  vlx_header_get_numbers(self->fields, "axis maxs", maxs, count, NULL);
  for (guint i = 0; i < count; i++) {
    VlxAxisRole role = self->layout.axes[i].role;
    if (role > VLX_AXIS_Z)
      continue;

    gboolean on_nodes = i < g_strv_length(centers) && matches("^node$", centers[i]);
    double unit = get_unit(self, "units", i, load), step = self->spacings[i];
    if (isnan(step))
      step = (maxs[i] - mins[i]) / (double)(self->layout.axes[i].size - on_nodes);
    spacing[role] = step * unit;
    if (step > 0)
      origin[role] = (mins[i] + (on_nodes ? 0 : step / 2)) * unit;
  }
  vlx_load_set_spacing(load, spacing);
  for (int axis = 0; axis < 3; axis++)
    load->matrix.m[axis][3] = isfinite(origin[axis]) ? origin[axis] : 0;
}

static gboolean
place(Nrrd *self, VlxLoad *load, GError **error)
{
  static const struct {
    const char *pattern;
    double signs[3];
    gboolean anatomical;
  } spaces[] = {
      {"^(RAST?|right.?anterior.?superior(.?time)?)$", {1, 1, 1}, TRUE},
      {"^(LAST?|left.?anterior.?superior(.?time)?)$", {-1, 1, 1}, TRUE},
      {"^(LPST?|left.?posterior.?superior(.?time)?)$", {-1, -1, 1}, TRUE},
      {"^3D.?left.?handed(.?time)?$", {-1, 1, 1}},
      {"^(scanner.?xyz|3D.?right.?handed)(.?time)?$|^$", {1, 1, 1}},
  };
  const char *space = vlx_header_get(self->fields, "space");
  g_auto(GStrv) origin = vlx_header_split(vlx_header_get(self->fields, "space origin"));
  VlxVec3 columns[4] = {0};
  gboolean directed = FALSE;
  gsize found = 0;

  for (guint i = 0; i < self->layout.n_axes; i++) {
    VlxAxisRole role = self->layout.axes[i].role;
    if (role <= VLX_AXIS_Z) {
      columns[role] = self->directions[i];
      directed |= self->has_direction[i];
    }
  }
  if (!directed) {
    place_by_axes(self, load);
    return TRUE;
  }

  while (found < G_N_ELEMENTS(spaces) &&
         !matches(spaces[found].pattern, space != NULL ? space : ""))
    found++;
  if (found == G_N_ELEMENTS(spaces))
    return vlx_header_refuse(self->fields, "space", error);
  if (origin[0] != NULL && !matches("^(none|nan(,nan)+)$", origin[0]) &&
      parse_vector(origin[0], &columns[3]) != space_dimension(self))
    return vlx_header_refuse(self->fields, "space origin", error);

  VlxAffine matrix = vlx_affine_from_columns(columns[0], columns[1], columns[2], columns[3]);
  for (guint row = 0; row < 3; row++) {
    double factor = spaces[found].signs[row] *
                    get_unit(self, "space units", MIN(row, space_dimension(self) - 1), load);
    for (guint column = 0; column < 4; column++)
      matrix.m[row][column] *= factor;
  }
  if (!vlx_load_set_matrix(load, matrix))
    return vlx_header_refuse(self->fields, "space directions", error);
  load->oriented = spaces[found].anatomical;
  return TRUE;
}

gboolean
vlx_nrrd_read(VlxSource *source, VlxLoad *load, GError **error)
{
  g_auto(Nrrd) self = {.fields = vlx_header_new(), .pairs = vlx_header_new()};

  if (!read_header(&self, source, load, error))
    return FALSE;
  self.layout.may_pour = !vlx_nrrd_is_segmentation(self.pairs);
  return describe_encoding(&self, error) && describe_axes(&self, error) &&
         describe_files(&self, load, error) &&
         (vlx_nrrd_is_segmentation(self.pairs)
              ? vlx_nrrd_read_segments(self.pairs, &self.layout, source, load, error)
              : vlx_layout_read(&self.layout, source, load, error)) &&
         place(&self, load, error);
}

/* MetaImage: .mha and .mhd. */
#include "io/vlx-text-private.h"
#include "io/volume/vlx-formats-private.h"
#include "io/volume/vlx-header-private.h"
#include "io/volume/vlx-layout-private.h"

#include <glib/gi18n-lib.h>

#define MAX_DIMENSIONS 10
#define MAX_NAME 1024
#define MATRIX "TransformMatrix|Rotation|Orientation"
#define ORIGIN "Offset|Position|Origin"

/* The data file is always the last field. */
static gboolean
read_header(GHashTable *header, VlxSource *source, GError **error)
{
  while (!g_hash_table_contains(header, "elementdatafile")) {
    g_autofree char *line = vlx_source_read_line(source, error);
    if (line == NULL)
      return *error == NULL && vlx_header_refuse(header, "ElementDataFile", error);

    char *sign = strpbrk(line, "=:");
    if (sign != NULL) {
      *sign = '\0';
      vlx_header_add(header, line, sign + 1);
    }
  }
  return TRUE;
}

static gboolean
get_switch(GHashTable *header, const char *names, gboolean initial)
{
  const char *value = vlx_header_get(header, names);

  return value == NULL ? initial : g_ascii_tolower(value[0]) == 't' || value[0] == '1';
}

static gboolean
parse_type(const char *text, VlxSample *sample)
{
  static const char *const names[] = {"UCHAR",    "CHAR",  "USHORT",     "SHORT",     "UINT|ULONG",
                                      "INT|LONG", "FLOAT", "ULONG_LONG", "LONG_LONG", "DOUBLE"};

  for (gsize i = 0; text != NULL && i < G_N_ELEMENTS(names); i++) {
    g_autofree char *pattern = g_strdup_printf("^MET_(%s)(_ARRAY|_MATRIX)?$", names[i]);
    if (g_regex_match_simple(pattern, text, G_REGEX_CASELESS, 0)) {
      *sample = i;
      return TRUE;
    }
  }
  return FALSE;
}

static gboolean
describe_array(GHashTable *header, guint dimensions, VlxLayout *layout, GError **error)
{
  guint64 sizes[MAX_DIMENSIONS];
  gint64 channels = 1;

  if (!parse_type(vlx_header_get(header, "ElementType"), &layout->sample))
    return vlx_header_refuse(header, "ElementType", error);
  if (!vlx_header_get_sizes(header, "DimSize", sizes, dimensions, error) ||
      !vlx_header_get_int(header, "ElementNumberOfChannels", 1, G_MAXINT32, &channels, error))
    return FALSE;
  vlx_layout_add_axis(layout, channels <= 4 ? VLX_AXIS_COMPONENT : VLX_AXIS_FRAME, channels);
  if (!vlx_sample_could_be_color(layout->sample, channels))
    vlx_layout_mark_channels(layout);
  for (guint i = 0; i < dimensions; i++)
    vlx_layout_add_axis(layout, i < 3 ? i : VLX_AXIS_FRAME, sizes[i]);
  layout->big_endian = get_switch(header, "BinaryDataByteOrderMSB|ElementByteOrderMSB", FALSE);
  layout->codec = get_switch(header, "CompressedData", FALSE) ? VLX_CODEC_GZIP : VLX_CODEC_NONE;
  layout->notation =
      get_switch(header, "BinaryData", TRUE) ? VLX_NOTATION_BINARY : VLX_NOTATION_DECIMAL;
  return TRUE;
}

static gboolean
read_list(VlxSource *source, VlxLayout *layout, VlxLoad *load, GError **error)
{
  for (;;) {
    g_autofree char *line = vlx_source_read_line(source, error);
    if (line == NULL)
      return *error == NULL && (layout->files != NULL ||
                                vlx_fail(error, CORRUPT, _("The list of data files is empty")));
    if (g_strstrip(line)[0] != '\0' && !vlx_layout_add_file(layout, load, line, error))
      return FALSE;
  }
}

static gboolean
describe_files(GHashTable *header, VlxSource *source, VlxLayout *layout, VlxLoad *load,
               GError **error)
{
  const char *text = vlx_header_get(header, "ElementDataFile");
  gint64 skip = 0;

  if (strlen(text) > MAX_NAME)
    return vlx_header_refuse(header, "ElementDataFile", error);

  if (!vlx_header_get_int(header, "HeaderSize", -1, G_MAXINT64 / 2, &skip, error))
    return FALSE;
  layout->skip_before_codec = MAX(skip, 0);
  layout->byte_skip = MIN(skip, 0);
  if (g_ascii_strcasecmp(text, "LOCAL") == 0) {
    /* The size counts from the start of the file. */
    layout->skip_before_codec -= skip > 0 ? vlx_source_tell(source) : 0;
    return layout->skip_before_codec >= 0 || vlx_header_refuse(header, "HeaderSize", error);
  }
  if (g_regex_match_simple("^LIST(\\s+[0-9]D?)?$", text, 0, 0))
    return read_list(source, layout, load, error);

  g_auto(GStrv) parts =
      g_regex_split_simple("^(.*%[0-9]*[diu].*?)((?:\\s+-?[0-9]+){0,3})$", text, 0, 0);
  if (g_strv_length(parts) < 3)
    return vlx_layout_add_file(layout, load, text, error);

  /* The first number, the last and the step may each be left out. */
  g_auto(GStrv) words = vlx_header_split(parts[2]);
  gint64 count = MIN(layout->axes[layout->n_axes - 1].size, G_MAXINT32), numbers[3] = {1, 0, 1};
  guint given = g_strv_length(words);
  for (guint i = 0; i < given; i++)
    if (!vlx_text_parse_int(words[i], G_MININT32, G_MAXINT32, &numbers[i]))
      return vlx_header_refuse(header, "ElementDataFile", error);
  if (given == 2)
    numbers[2] = count > 1 ? (numbers[1] - numbers[0]) / (count - 1) : 1;
  gint64 last = numbers[0] + (count - 1) * numbers[2];
  if (given >= 2 && (numbers[2] > 0 ? last > numbers[1] : last < numbers[1]))
    return vlx_header_refuse(header, "ElementDataFile", error);
  return vlx_layout_add_numbered_files(layout, load, parts[1], numbers[0], last, numbers[2], error);
}

/* MetaImage names the side that each axis starts from, so RAI is LPS. */
static gboolean
parse_letters(const char *letters, guint dimensions, double *directions)
{
  static const char sides[] = "RLAPIS";

  if (letters == NULL || dimensions < 3 || strspn(letters, sides) < 3)
    return FALSE;
  for (guint axis = 0; axis < 3; axis++) {
    guint side = strchr(sides, letters[axis]) - sides;
    directions[axis * dimensions + axis] = 0;
    directions[axis * dimensions + side / 2] = side % 2 ? -1 : 1;
  }
  return TRUE;
}

static gboolean
place(GHashTable *header, guint dimensions, VlxLoad *load, GError **error)
{
  const char *letters = vlx_header_get(header, "AnatomicalOrientation"),
             *unit_name = vlx_header_get(header, "DistanceUnits");
  double unit =
      unit_name != NULL && vlx_millimetres_in(unit_name) > 0 ? vlx_millimetres_in(unit_name) : 1;
  double spacing[3] = {1, 1, 1}, origin[3] = {0}, directions[MAX_DIMENSIONS * MAX_DIMENSIONS] = {0};
  guint spatial = MIN(dimensions, 3);
  gboolean has_matrix = vlx_header_get(header, MATRIX) != NULL;
  VlxAffine matrix = {0};

  for (guint i = 0; i < dimensions; i++)
    directions[i * dimensions + i] = 1;
  gboolean has_letters = !has_matrix && parse_letters(letters, dimensions, directions);
  if (!vlx_header_get_numbers(header, "ElementSpacing|ElementSize", spacing, spatial, error) ||
      !vlx_header_get_numbers(header, ORIGIN, origin, spatial, error) ||
      !vlx_header_get_numbers(header, MATRIX, directions, dimensions * dimensions, error))
    return FALSE;
  for (guint i = 0; i < spatial; i++)
    spacing[i] *= unit;
  vlx_load_set_spacing(load, spacing);
  if (!has_matrix && !has_letters && vlx_header_get(header, ORIGIN) == NULL)
    return TRUE;
  if (has_letters && !g_str_has_prefix(letters, "RAI"))
    vlx_run_warn(load->run, _("The file has no TransformMatrix, and programs differ on what its "
                              "AnatomicalOrientation means; check left and right"));

  /* The file lists the direction of one axis after another. */
  for (guint row = 0; row < spatial; row++) {
    for (guint axis = 0; axis < spatial; axis++)
      matrix.m[row][axis] =
          directions[axis * dimensions + row] * copysign(load->matrix.m[axis][axis], spacing[axis]);
    matrix.m[row][3] = origin[row] * unit;
  }
  if (dimensions == 2)
    matrix.m[2][2] = 1;
  return vlx_load_set_matrix(load, vlx_affine_from_lps(matrix)) ||
         vlx_fail(error, CORRUPT, _("The TransformMatrix or the Offset is singular or not finite"));
}

gboolean
vlx_metaimage_read(VlxSource *source, VlxLoad *load, GError **error)
{
  g_autoptr(GHashTable) header = vlx_header_new();
  g_auto(VlxLayout) layout = {0};
  gint64 dimensions = 0;

  gboolean whole = read_header(header, source, error);
  const char *object = vlx_header_get(header, "ObjectType");
  if (object != NULL && g_ascii_strcasecmp(object, "Image") != 0) {
    g_clear_error(error);
    return vlx_fail(error, UNSUPPORTED, _("The file holds a MetaIO %.40s, and no image"), object);
  }
  if (!whole)
    return FALSE;
  if (!vlx_header_get_int(header, "NDims", 1, MAX_DIMENSIONS, &dimensions, NULL) || dimensions == 0)
    return vlx_header_refuse(header, "NDims", error);
  if (!describe_array(header, dimensions, &layout, error) ||
      !describe_files(header, source, &layout, load, error) ||
      !vlx_header_get_numbers(header, "ElementToIntensityFunctionSlope", &load->scale, 1, error) ||
      !vlx_header_get_numbers(header, "ElementToIntensityFunctionOffset", &load->offset, 1, error))
    return FALSE;
  load->scale = load->scale != 0 ? load->scale : 1;
  layout.may_pour = TRUE;
  return vlx_layout_read(&layout, source, load, error) && place(header, dimensions, load, error);
}

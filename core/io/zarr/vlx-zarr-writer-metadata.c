/* The zarr.json files of a pyramid. */
#include "io/json/vlx-json-print-private.h"
#include "io/vlx-channel-color.h"
#include "io/volume/vlx-label-table-private.h"
#include "io/zarr/vlx-zarr-writer-private.h"

#define BYTES_CODEC "{\"name\": \"bytes\", \"configuration\": {\"endian\": \"little\"}}"
#define GROUP_START                                                                 \
  "{\n\"zarr_format\": 3,\n\"node_type\": \"group\",\n\"attributes\": {\n\"ome\": " \
  "{\n\"version\": \"0.5\""

/* A number for each axis: t and c, if there are several, and then z, y and x. */
static void
append_shape(GString *json, const VlxZarrWriter *self, guint frames, guint channels,
             const guint64 size[3])
{
  g_string_append_c(json, '[');
  if (self->frames > 1)
    g_string_append_printf(json, "%u, ", frames);
  if (self->channels > 1)
    g_string_append_printf(json, "%u, ", channels);
  g_string_append_printf(json, "%u, %u, %u]", (guint)size[2], (guint)size[1], (guint)size[0]);
}

char *
vlx_zarr_writer_describe_level(const VlxZarrWriter *self, guint number)
{
  static const char *const types[] = {"uint8",  "int8",  "uint16", "int16",
                                      "uint32", "int32", "float32"};
  const VlxWrittenLevel *level = &self->levels[number];
  GString *json = g_string_new("{\n\"zarr_format\": 3,\n\"node_type\": \"array\",\n\"shape\": ");

  append_shape(json, self, self->frames, self->channels, level->size);
  g_string_append_printf(
      json,
      ",\n\"dimension_names\": [%s%s\"z\", \"y\", \"x\"],\n"
      "\"data_type\": \"%s\",\n\"fill_value\": 0,\n"
      "\"chunk_key_encoding\": {\"name\": \"default\", \"configuration\": "
      "{\"separator\": \"/\"}},\n"
      "\"chunk_grid\": {\"name\": \"regular\", \"configuration\": {\"chunk_shape\": ",
      self->frames > 1 ? "\"t\", " : "", self->channels > 1 ? "\"c\", " : "", types[self->type]);
  append_shape(json, self, 1, 1, level->shard);
  g_string_append(json, "}},\n\"codecs\": [{\"name\": \"sharding_indexed\", \"configuration\": {\n"
                        "  \"chunk_shape\": ");
  append_shape(json, self, 1, 1, level->chunk);
  g_string_append(json, ",\n  \"codecs\": [" BYTES_CODEC);
  vlx_zarr_describe_compression(json, vlx_element_size(self->type));
  vlx_zarr_describe_checksum(json);
  g_string_append(json, "],\n  \"index_codecs\": [" BYTES_CODEC);
  vlx_zarr_describe_checksum(json);
  g_string_append(json, "],\n  \"index_location\": \"end\"}}],\n\"attributes\": {}\n}\n");
  return g_string_free(json, FALSE);
}

/* The matrix, as the format has it: scales and a translation along the image's own axes. */
typedef struct {
  const char *unit;
  double spacing[3], origin[3]; /* in that unit */
  VlxAffine direction;
} Placement;

static Placement
split_matrix(const VlxAffine *matrix)
{
  Placement self = {0};
  VlxAffine inverse;
  double finest = INFINITY;

  for (int i = 0; i < 3; i++) {
    self.spacing[i] = vlx_affine_spacing(matrix, i);
    finest = MIN(finest, self.spacing[i]);
    for (int row = 0; row < 3; row++)
      self.direction.m[row][i] = matrix->m[row][i] / self.spacing[i] + 0.0;
  }
  vlx_affine_invert(&self.direction, &inverse);

  VlxVec3 origin = vlx_affine_direction(&inverse, vlx_affine_column(matrix, 3));
  double in_millimetre = finest >= 0.05 ? 1 : finest >= 0.05e-3 ? 1e3 : 1e6;
  self.unit = in_millimetre == 1 ? "millimeter" : in_millimetre == 1e3 ? "micrometer" : "nanometer";
  for (int i = 0; i < 3; i++) {
    self.spacing[i] *= in_millimetre;
    self.origin[i] = origin.v[i] * in_millimetre;
  }
  return self;
}

/* For each axis, its place in vlx_zarr_orientations. No two get the same axis of the patient. */
static void
find_orientations(const VlxAffine *direction, int orientations[3])
{
  guint rows_taken = 0, columns_taken = 0;

  for (int turn = 0; turn < 3; turn++) {
    int row = 0, column = 0;
    double most = -1;
    for (int i = 0; i < 9; i++)
      if (!(rows_taken >> i / 3 & 1) && !(columns_taken >> i % 3 & 1) &&
          fabs(direction->m[i / 3][i % 3]) > most) {
        row = i / 3;
        column = i % 3;
        most = fabs(direction->m[row][column]);
      }
    rows_taken |= 1U << row;
    columns_taken |= 1U << column;
    orientations[column] = 2 * row + (direction->m[row][column] < 0);
  }
}

static void
append_axes(GString *json, const VlxZarrWriter *self, const Placement *placement)
{
  int orientations[3] = {0};

  find_orientations(&placement->direction, orientations);
  g_string_append(json, "  \"axes\": [");
  g_string_append(json, self->frames > 1 ? "\n    {\"name\": \"t\", \"type\": \"time\"}," : "");
  g_string_append(json,
                  self->channels > 1 ? "\n    {\"name\": \"c\", \"type\": \"channel\"}," : "");
  for (int i = 2; i >= 0; i--) {
    g_string_append_printf(json, "\n    {\"name\": \"%c\", \"type\": \"space\", \"unit\": \"%s\"",
                           'x' + i, placement->unit);
    if (self->oriented)
      g_string_append_printf(json,
                             ", \"orientation\": {\"type\": \"anatomical\", \"value\": \"%s\"}",
                             vlx_zarr_orientations[orientations[i]]);
    g_string_append(json, i > 0 ? "}," : "}]");
  }
}

/* With 15 digits, which hide what changing the unit has added to the last ones. */
static void
append_transformation(GString *json, const VlxZarrWriter *self, const char *type, double otherwise,
                      const double values[3])
{
  double numbers[5] = {otherwise, otherwise};
  guint count = (self->frames > 1) + (self->channels > 1);

  for (int i = 2; i >= 0; i--) {
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    numbers[count++] =
        g_ascii_strtod(g_ascii_formatd(digits, sizeof digits, "%.15g", values[i] + 0.0), NULL);
  }
  g_string_append_printf(json, "\n      {\"type\": \"%s\", \"%s\": ", type, type);
  vlx_json_append_numbers(json, numbers, count);
  g_string_append_c(json, '}');
}

/* A coarser voxel's centre lies amid those that it stands for. */
static void
append_multiscale(GString *json, const VlxZarrWriter *self, const Placement *placement)
{
  g_string_append(json, ",\n\"multiscales\": [{\n  \"name\": ");
  vlx_json_append_string(json, self->name != NULL ? self->name : "image");
  g_string_append_printf(json, ",\n  \"type\": \"%s\",\n", self->by_mode ? "mode" : "mean");
  append_axes(json, self, placement);
  g_string_append(json, ",\n  \"datasets\": [");
  for (guint level = 0; level < self->n_levels; level++) {
    double scale[3], translation[3];
    for (int i = 0; i < 3; i++) {
      scale[i] = placement->spacing[i] * (double)self->levels[level].reduction[i];
      translation[i] = placement->origin[i] + (scale[i] - placement->spacing[i]) / 2;
    }
    g_string_append_printf(json, "%s\n    {\"path\": \"%u\", \"coordinateTransformations\": [",
                           level > 0 ? "," : "", level);
    append_transformation(json, self, "scale", 1, scale);
    g_string_append_c(json, ',');
    append_transformation(json, self, "translation", 0, translation);
    g_string_append(json, "]}");
  }
  g_string_append(json, "]}]");
}

static void
append_member(GString *json, const char *ahead, const char *name, double value)
{
  g_string_append_printf(json, "%s\"%s\": ", ahead, name);
  vlx_json_append_number(json, isfinite(value) ? value : 0);
}

static void
append_channel(GString *json, const VlxZarrWriter *self, guint channel, VlxDisplay display)
{
  const double *range = self->ranges[channel];
  gboolean has_window = display.low < display.high;

  if (display.color.alpha == 0 && self->channels > 1)
    vlx_get_channel_color(channel, self->channels, &display.color);
  else if (display.color.alpha == 0)
    display.color = (VlxColor){1, 1, 1, 1};
  g_string_append_printf(
      json, "%s\n  {\"active\": true, \"inverted\": %s, \"color\": \"%02X%02X%02X\"",
      channel > 0 ? "," : "", display.inverted ? "true" : "false",
      vlx_to_byte(255 * display.color.red), vlx_to_byte(255 * display.color.green),
      vlx_to_byte(255 * display.color.blue));
  if (display.name != NULL)
    vlx_json_append_string(g_string_append(json, ", \"label\": "), display.name);
  append_member(json, ", \"window\": {", "min", range[0]);
  append_member(json, ", ", "max", range[1]);
  append_member(json, ", ", "start", has_window ? display.low : range[0]);
  append_member(json, ", ", "end", has_window ? display.high : range[1]);
  g_string_append(json, "}}");
}

static void
append_omero(GString *json, const VlxZarrWriter *self)
{
  g_string_append(json, ",\n\"omero\": {\"channels\": [");
  for (guint i = 0; i < self->channels; i++)
    append_channel(json, self, i,
                   self->displays != NULL && i < self->displays->len
                       ? g_array_index(self->displays, VlxDisplay, i)
                       : (VlxDisplay){0});
  g_string_append_printf(json, "],\n  \"rdefs\": {\"model\": \"%s\"}}",
                         self->channels > 1 ? "color" : "greyscale");
}

/* The specification allows neither list to be empty. */
static void
append_label_list(GString *json, const char *name, GString *entries)
{
  if (entries->len > 0)
    g_string_append_printf(json, ",\n  \"%s\": [%s]", name, entries->str + 1);
}

static void
append_labels(GString *json, const VlxZarrWriter *self)
{
  g_autoptr(GString) colors = g_string_new(NULL), properties = g_string_new(NULL);

  for (guint i = 0; i < self->labels->len; i++) {
    const VlxNamedLabel *label = &g_array_index(self->labels, VlxNamedLabel, i);
    if (label->color.alpha > 0)
      g_string_append_printf(colors, ",\n    {\"label-value\": %u, \"rgba\": [%u, %u, %u, 255]}",
                             label->id, vlx_to_byte(255 * label->color.red),
                             vlx_to_byte(255 * label->color.green),
                             vlx_to_byte(255 * label->color.blue));
    if (label->name == NULL)
      continue;
    g_string_append_printf(properties, ",\n    {\"label-value\": %u, \"name\": ", label->id);
    vlx_json_append_string(properties, label->name);
    g_string_append_c(properties, '}');
  }
  g_string_append(json, ",\n\"image-label\": {\n  \"version\": \"0.5\"");
  g_string_append(json, self->is_inside ? ",\n  \"source\": {\"image\": \"../../\"}" : "");
  append_label_list(json, "colors", colors);
  append_label_list(json, "properties", properties);
  g_string_append_c(json, '}');
}

/* What the format has no place for. */
static void
append_notes(GString *json, const VlxZarrWriter *self, const Placement *placement)
{
  g_string_append_printf(json, "\"volumex\": {\n  \"oriented\": %s,\n  \"direction\": [",
                         self->oriented ? "true" : "false");
  for (int row = 0; row < 3; row++)
    vlx_json_append_numbers(g_string_append(json, row > 0 ? ", " : ""), placement->direction.m[row],
                            3);
  g_string_append(json, "],\n  \"ranges\": [");
  for (guint i = 0; i < self->channels; i++)
    vlx_json_append_numbers(g_string_append(json, i > 0 ? ", " : ""), self->ranges[i], 2);
  g_string_append_c(json, ']');
  if (self->unit != NULL)
    vlx_json_append_string(g_string_append(json, ",\n  \"units\": "), self->unit);
  g_string_append_c(json, '}');
}

static gboolean
write_document(const char *folder, const char *text, GError **error)
{
  g_autofree char *path = g_build_filename(folder, "zarr.json", NULL);
  int fd = vlx_staging_create_file(path, error);

  return fd >= 0 &&
         vlx_staging_close_file(fd, vlx_staging_write(fd, text, strlen(text), 0, error), error);
}

gboolean
vlx_zarr_writer_save_metadata(const VlxZarrWriter *self, GError **error)
{
  g_autoptr(GString) json = g_string_new(GROUP_START);
  Placement placement = split_matrix(&self->matrix);

  for (guint level = 0; level < self->n_levels; level++) {
    g_autofree char *folder = g_strdup_printf("%s/%u", self->folder, level);
    g_autofree char *text = vlx_zarr_writer_describe_level(self, level);
    if (!write_document(folder, text, error))
      return FALSE;
  }
  append_multiscale(json, self, &placement);
  if (self->labels != NULL)
    append_labels(json, self);
  else
    append_omero(json, self);
  append_notes(g_string_append(json, "},\n"), self, &placement);
  return write_document(self->folder, g_string_append(json, "}\n}\n")->str, error);
}

gboolean
vlx_zarr_writer_save_label_list(const char *folder, const GPtrArray *names, GError **error)
{
  g_autoptr(GString) json = g_string_new(GROUP_START ",\n\"labels\": [");

  for (guint i = 0; i < names->len; i++)
    vlx_json_append_string(g_string_append(json, i > 0 ? ", " : ""), names->pdata[i]);
  return write_document(folder, g_string_append(json, "]}}\n}\n")->str, error);
}

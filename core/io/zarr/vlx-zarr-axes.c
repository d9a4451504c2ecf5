/* The axes of an OME-Zarr image, and where its voxels lie. */
#include "io/zarr/vlx-zarr-image-private.h"

#include "io/volume/vlx-grid-private.h"

#include <glib/gi18n-lib.h>

const char *const vlx_zarr_orientations[6] = {"left-to-right",         "right-to-left",
                                              "posterior-to-anterior", "anterior-to-posterior",
                                              "inferior-to-superior",  "superior-to-inferior"};

typedef enum {
  KIND_SPACE,
  KIND_TIME,
  KIND_CHANNEL,
  KIND_OTHER,
} Kind;

typedef struct {
  const char *name; /* never NULL */
  Kind kind;
  JsonNode *node; /* may be NULL */
} Axis;

static gboolean
is_called(const char *name, const char *one, const char *other)
{
  return g_ascii_strcasecmp(name, one) == 0 || g_ascii_strcasecmp(name, other) == 0;
}

/* Since version 0.4 an axis is an object. Before, it was a name. */
static Axis
describe_axis(JsonNode *node, const char *usual_name)
{
  const char *name = vlx_json_string(vlx_json_member(node, "name"));
  const char *type = vlx_json_string(vlx_json_member(node, "type"));

  name = name != NULL ? name : vlx_json_string(node) != NULL ? vlx_json_string(node) : usual_name;
  type = type != NULL ? type : name;

  gboolean is_space = is_called(type, "space", "x") || is_called(type, "y", "z");
  return (Axis){name,
                is_space                          ? KIND_SPACE
                : is_called(type, "time", "t")    ? KIND_TIME
                : is_called(type, "channel", "c") ? KIND_CHANNEL
                                                  : KIND_OTHER,
                node};
}

/* Returns how many are in space. @list may be NULL, and they are then the last of t, c, z, y, x. */
static guint
list_axes(JsonNode *list, guint rank, Axis *axes)
{
  static const char *const usual[VLX_ZARR_MAX_RANK] = {"?", "?", "?", "t", "c", "z", "y", "x"};
  guint in_space = 0;

  for (guint i = 0; i < VLX_ZARR_MAX_RANK; i++) {
    axes[i] = describe_axis(vlx_json_element(list, i),
                            i < rank ? usual[VLX_ZARR_MAX_RANK - rank + i] : "?");
    in_space += i < rank && axes[i].kind == KIND_SPACE;
  }
  return in_space;
}

/* By their names if those are x, y and perhaps z, and otherwise from the last to the first. */
static void
assign_space(VlxZarrAxes *self, const Axis *axes)
{
  int by_name[3] = {VLX_NO_AXIS, VLX_NO_AXIS, VLX_NO_AXIS}, count = 0;

  for (int i = (int)self->rank - 1; i >= 0; i--) {
    if (axes[i].kind != KIND_SPACE)
      continue;

    int letter = g_ascii_tolower(axes[i].name[0]) - 'x';
    self->space[count++] = i;
    if (letter >= 0 && letter < 3 && axes[i].name[1] == '\0')
      by_name[letter] = i;
  }
  if (by_name[0] >= 0 && by_name[1] >= 0 && (count == 2 || by_name[2] >= 0))
    memcpy(self->space, by_name, sizeof by_name);
}

/* An axis of a type of its own, such as a wavelength, stands in for the channels. */
static void
assign_others(VlxZarrAxes *self, const Axis *axes, const VlxZarrArray *array, VlxRun *run)
{
  for (Kind kind = KIND_TIME; kind <= KIND_OTHER; kind++)
    for (guint i = 0; i < self->rank; i++) {
      int *role = kind == KIND_TIME ? &self->time : &self->channel;
      if (axes[i].kind != kind || array->shape[i] == 1)
        continue;
      if (*role == VLX_NO_AXIS)
        *role = (int)i;
      else
        vlx_run_warn(run, _("Only the first index of the axis “%.40s” was read"), axes[i].name);
    }
}

/* 0 for a name that is no unit of length. */
static double
measure_unit(const char *unit)
{
  static const struct {
    const char *name;
    double millimetres;
  } units[] = {{"yoctometer", 1e-21},
               {"zeptometer", 1e-18},
               {"attometer", 1e-15},
               {"femtometer", 1e-12},
               {"picometer", 1e-9},
               {"decimeter", 100},
               {"hectometer", 1e5},
               {"kilometer", 1e6},
               {"megameter", 1e9},
               {"gigameter", 1e12},
               {"terameter", 1e15},
               {"petameter", 1e18},
               {"exameter", 1e21},
               {"zettameter", 1e24},
               {"yottameter", 1e27},
               {"foot", 304.8},
               {"yard", 914.4},
               {"mile", 1609344},
               {"parsec", 3.0856775814913673e19}};

  for (gsize i = 0; i < G_N_ELEMENTS(units); i++)
    if (g_str_equal(units[i].name, unit))
      return units[i].millimetres;
  return vlx_millimetres_in(unit);
}

/* An axis with no unit has that of the one before it, and x has millimetres. */
static void
read_units(VlxZarrAxes *self, const Axis *axes, VlxRun *run)
{
  for (int i = 0; i < 3; i++) {
    JsonNode *node = self->space[i] >= 0 ? axes[self->space[i]].node : NULL;
    const char *unit = vlx_json_string(vlx_json_member(node, "unit"));
    double length = unit != NULL ? measure_unit(unit) : 0;

    if (unit != NULL && length == 0 && !g_str_has_prefix(unit, "pixel"))
      vlx_run_warn(run, _("The unit “%.40s” is no length, and was ignored"), unit);
    self->has_units |= length > 0;
    self->millimetres[i] = length > 0 ? length : i > 0 ? self->millimetres[i - 1] : 1;
  }
}

static void
take_direction(VlxZarrAxes *self, const VlxAffine *direction, gboolean oriented)
{
  VlxAffine inverse;

  if (!vlx_affine_invert(direction, &inverse))
    return;
  self->direction = *direction;
  self->oriented = oriented;
}

/* The anatomical "orientation" of each axis, from RFC 4 to the specification. */
static void
read_orientations(VlxZarrAxes *self, const Axis *axes)
{
  VlxAffine direction = {0};

  for (int i = 0; i < 3 && self->space[2] != VLX_NO_AXIS; i++) {
    JsonNode *orientation = vlx_json_member(axes[self->space[i]].node, "orientation");
    for (int k = 0; k < 6; k++)
      if (g_strcmp0(vlx_json_string(vlx_json_member(orientation, "value")),
                    vlx_zarr_orientations[k]) == 0)
        direction.m[k / 2][i] = k % 2 == 0 ? 1 : -1;
  }
  take_direction(self, &direction, TRUE);
}

/* The format has no place for a tilt, so Volumex notes the exact directions. */
static void
read_noted_directions(VlxZarrAxes *self, const VlxZarrNode *node)
{
  JsonNode *rows = vlx_zarr_node_get_note(node, "direction");
  VlxAffine direction = {0};
  gboolean oriented = FALSE;

  for (guint i = 0; i < 9; i++)
    if (!vlx_json_number(vlx_json_element(vlx_json_element(rows, i / 3), i % 3),
                         &direction.m[i / 3][i % 3]))
      return;
  vlx_json_boolean(vlx_zarr_node_get_note(node, "oriented"), &oriented);
  take_direction(self, &direction, oriented);
}

gboolean
vlx_zarr_axes_parse(VlxZarrAxes *self, const VlxZarrNode *node, const VlxZarrArray *finest,
                    VlxRun *run, GError **error)
{
  JsonNode *list = vlx_json_member(vlx_zarr_node_get_multiscale(node), "axes");
  Axis axes[VLX_ZARR_MAX_RANK];

  *self = (VlxZarrAxes){finest->rank,
                        {VLX_NO_AXIS, VLX_NO_AXIS, VLX_NO_AXIS},
                        VLX_NO_AXIS,
                        VLX_NO_AXIS,
                        .direction = VLX_AFFINE_IDENTITY};
  if (list != NULL && vlx_json_length(list) != self->rank)
    return vlx_fail(error, CORRUPT, _("The image lists %u axes, and its array has %u"),
                    vlx_json_length(list), self->rank);
  if (node->array != NULL) /* a bare array, which xarray may have named the axes of */
    list = node->version == 3 ? vlx_json_member(node->array, "dimension_names")
                              : vlx_json_member(node->attributes, "_ARRAY_DIMENSIONS");

  guint in_space = list_axes(list, self->rank, axes);
  if (in_space < 2 || (in_space > 3 && node->array != NULL))
    in_space = list_axes(NULL, self->rank, axes);
  if (in_space > 3)
    return vlx_fail(error, UNSUPPORTED, _("The image has %u axes in space, and the limit is 3"),
                    in_space);
  assign_space(self, axes);
  assign_others(self, axes, finest, run);
  read_units(self, axes, run);
  read_orientations(self, axes);
  read_noted_directions(self, node);
  return TRUE;
}

static gboolean
transform(const VlxZarrAxes *self, JsonNode *step, VlxAffine *matrix, GError **error)
{
  const char *type = vlx_json_string(vlx_json_member(step, "type"));
  gboolean scales = g_strcmp0(type, "scale") == 0;

  if (g_strcmp0(type, "identity") == 0)
    return TRUE;
  if (!scales && g_strcmp0(type, "translation") != 0)
    return vlx_fail(error, UNSUPPORTED, _("The transformation “%.40s” is not supported"),
                    type != NULL ? type : "");

  JsonNode *numbers = vlx_json_member(step, type);
  for (int i = 0; i < 3 && self->space[i] != VLX_NO_AXIS; i++) {
    double value;
    if (vlx_json_length(numbers) != self->rank ||
        !vlx_json_number(vlx_json_element(numbers, self->space[i]), &value))
      return vlx_fail(error, CORRUPT, _("“%s” should have %u numbers, one for each axis"), type,
                      self->rank);
    matrix->m[i][i] *= scales ? value : 1;
    matrix->m[i][3] = scales ? matrix->m[i][3] * value : matrix->m[i][3] + value;
  }
  return TRUE;
}

gboolean
vlx_zarr_axes_place(const VlxZarrAxes *self, JsonNode *dataset, JsonNode *multiscale,
                    const double spacing[3], VlxAffine *matrix, GError **error)
{
  JsonNode *lists[] = {vlx_json_member(dataset, "coordinateTransformations"),
                       vlx_json_member(multiscale, "coordinateTransformations")};
  VlxAffine own = VLX_AFFINE_IDENTITY, inverse;

  for (int i = 0; i < 3 && lists[0] == NULL; i++) {
    own.m[i][i] = spacing[i];
    own.m[i][3] = (spacing[i] - 1) / 2;
  }
  for (gsize k = 0; k < G_N_ELEMENTS(lists); k++)
    for (guint i = 0; i < vlx_json_length(lists[k]); i++)
      if (!transform(self, vlx_json_element(lists[k], i), &own, error))
        return FALSE;
  /* A flat image is as thick as its finest pixels are wide. */
  if (self->space[2] == VLX_NO_AXIS)
    own.m[2][2] = fabs(own.m[0][0]) / spacing[0];
  for (int i = 0; i < 12; i++)
    own.m[i / 4][i % 4] *= self->millimetres[self->space[i / 4] != VLX_NO_AXIS ? i / 4 : 0];
  *matrix = vlx_affine_multiply(&self->direction, &own);
  return vlx_affine_invert(matrix, &inverse) ||
         vlx_fail(error, CORRUPT, _("A scale is 0, or out of range"));
}

/* Tells from a survey what kind of data a volume holds, and gives it a look for that kind. */
#include "classify/vlx-automatic-private.h"

#include "classify/vlx-analysis.h"
#include "classify/vlx-survey-private.h"

#define UPTAKE                                                                       \
  6 /* times the level of the body, which the brightest anatomy of an MR stays below \
     */
#define ROW(unit, ...) VLX_ROW_OF_STOPS(unit, __VA_ARGS__)

VlxRow *
vlx_row_from_stops(const VlxStop *stops, gsize count, double unit)
{
  VlxRow *row = vlx_row_new(VLX_DEFAULT_ROW, NULL);
  g_autofree VlxPoint *points = g_new(VlxPoint, count);

  for (int c = 0; c <= VLX_CHANNEL_OPACITY; c++) {
    for (gsize i = 0; i < count; i++) {
      const double levels[] = {stops[i].red, stops[i].green, stops[i].blue, stops[i].opacity};
      points[i] = (VlxPoint){stops[i].value, levels[c]};
    }
    vlx_row_set_curve(row, c, points, count);
  }
  row->opacity_unit = unit;
  return row;
}

double
vlx_opacity_unit(double unit, const VlxVoxels *volume)
{
  double longest = 0;

  for (int i = 0; i < 3; i++)
    longest = fmax(longest, volume->size[i] * vlx_affine_spacing(&volume->matrix, i));
  return unit > 0 ? unit : longest / 256;
}

static double
mix(double a, double b, double t)
{
  return a * (1 - t) + b * t;
}

/* A block of one value is shown as a block, unless that value is "nothing". */
static VlxRow *
constant_look(double value)
{
  double reach = MAX(fabs(value), 1);

  if (value == 0)
    return ROW(0, {0, 0.8, 0.8, 0.8, 0}, {1, 0.8, 0.8, 0.8, 0.5});
  return ROW(0, {value - reach, 0.8, 0.8, 0.8, 0}, {value, 0.8, 0.8, 0.8, 0.01});
}

/* Halfway is where a linear filter puts the mask's outline. */
static VlxRow *
mask_look(double low, double high)
{
  return ROW(0, {mix(low, high, 0.35), 0.80, 0.73, 0.62, 0},
             {mix(low, high, 0.65), 0.80, 0.73, 0.62, 0.9});
}

/* Bone, and vessels with contrast, within a veil of skin. */
static VlxRow *
hounsfield_look(void)
{
  return ROW(0, {-560, 0.42, 0.60, 0.78, 0}, {-440, 0.42, 0.60, 0.78, 0.035},
             {-320, 0.42, 0.60, 0.78, 0.035}, {-220, 0.42, 0.60, 0.78, 0},
             {105, 0.62, 0.20, 0.15, 0}, {160, 0.80, 0.48, 0.34, 0.08},
             {240, 0.86, 0.75, 0.60, 0.45}, {600, 0.90, 0.87, 0.79, 0.9});
}

/* Values between two labels are met on the way from one to the other, so the hues run smoothly, and
 * the opacity is low enough for a label's own colour to shine through its outline. */
static VlxRow *
label_map_look(const VlxSurvey *s, const VlxVoxels *voxels)
{
  static const double hues[][3] = {{0.36, 0.50, 0.85}, {0.25, 0.70, 0.78}, {0.40, 0.75, 0.38},
                                   {0.88, 0.78, 0.28}, {0.90, 0.50, 0.22}, {0.84, 0.28, 0.36}};
  const gsize count = G_N_ELEMENTS(hues);
  VlxStop stops[G_N_ELEMENTS(hues) + 1] = {
      {mix(s->low, s->second, 0.4), hues[0][0], hues[0][1], hues[0][2], 0}};
  double voxel_side = 1;

  for (int axis = 0; axis < 3; axis++)
    voxel_side *= cbrt(vlx_affine_spacing(&voxels->matrix, axis));
  /* Atlases give their low ids to their large parts, so those get more of the hues. */
  for (gsize i = 0; i < count; i++)
    stops[i + 1] = (VlxStop){mix(s->second, s->high, pow((double)i / (count - 1), 2)), hues[i][0],
                             hues[i][1], hues[i][2], 0.4};
  return vlx_row_from_stops(stops, count + 1, voxel_side);
}

/* A subject that stands out from its surroundings is shown by its skin. */
static VlxRow *
surface_look(const VlxSurvey *s, double edge)
{
  return ROW(0, {mix(s->low, edge, 0.66), 0.70, 0.52, 0.43, 0}, {edge, 0.77, 0.62, 0.52, 0.6},
             {s->high, 0.92, 0.88, 0.80, 0.9});
}

/* Where values just thin out, no level is a surface, so rare high ones glow through the rest. */
static VlxRow *
glow_look(const VlxSurvey *s, double edge)
{
  return ROW(0, {mix(s->low, edge, 0.6), 0.50, 0.14, 0.12, 0}, {edge, 0.72, 0.28, 0.18, 0.04},
             {mix(edge, s->high, 0.25), 0.88, 0.60, 0.36, 0.2},
             {mix(edge, s->high, 0.6), 0.92, 0.84, 0.66, 0.6}, {s->high, 0.95, 0.93, 0.88, 0.9});
}

static gboolean
thins_out(const VlxSurvey *s, double edge)
{
  const int parts = 8;
  double width = (s->high - edge) / parts, first = vlx_survey_share(s, edge, edge + width);

  /* Not the last part, where values that were clipped pile up. */
  for (int i = 1; i < parts - 1; i++)
    if (vlx_survey_share(s, edge + i * width, edge + (i + 1) * width) >= first)
      return FALSE;
  return vlx_survey_share(s, edge - width, edge) > first &&
         vlx_survey_share(s, edge, INFINITY) < 0.15;
}

VlxDataKind
vlx_automatic_kind(const VlxSurvey *s)
{
  if (s->minimum == s->maximum)
    return VLX_DATA_CONSTANT;
  if (s->quantity == VLX_QUANTITY_DOSE && s->high > 0)
    return VLX_DATA_DOSE;
  if (s->is_signed)
    return VLX_DATA_SIGNED;
  if (s->n_filled_bins <= 2)
    return VLX_DATA_MASK;
  if (vlx_survey_is_hounsfield(s))
    return VLX_DATA_CT;
  if (s->quantity == VLX_QUANTITY_SUV || s->quantity == VLX_QUANTITY_ACTIVITY)
    return VLX_DATA_UPTAKE;
  if (s->whole && s->flat > 0.6)
    return VLX_DATA_LABELS;
  if (!s->has_hot_spots && thins_out(s, vlx_survey_split(s)))
    return VLX_DATA_GLOW;
  return s->high - s->floor > UPTAKE * (s->body - s->floor) ? VLX_DATA_UPTAKE : VLX_DATA_SUBJECT;
}

VlxRow *
vlx_automatic_row(const VlxVoxels *voxels)
{
  VlxSurvey s;

  if (!vlx_survey_take(&s, voxels))
    return constant_look(0);

  VlxDataKind kind = vlx_automatic_kind(&s);
  switch (kind) {
  case VLX_DATA_CONSTANT:
    return constant_look(s.minimum);
  case VLX_DATA_MASK:
    return mask_look(s.low, s.high);
  case VLX_DATA_CT:
    return hounsfield_look();
  case VLX_DATA_LABELS:
    return label_map_look(&s, voxels);
  case VLX_DATA_GLOW:
    return glow_look(&s, vlx_survey_split(&s));
  case VLX_DATA_SUBJECT:
    return surface_look(&s, vlx_survey_split(&s));
  default:
    return vlx_lone_map_look(kind, &s, voxels);
  }
}

/* Hues a golden angle apart keep near ids apart, and three tones part those whose hues meet. */
VlxColor
vlx_automatic_label_color(gint64 id)
{
  static const double tones[3][2] = {{0.45, 0.92}, {0.66, 0.88}, {0.60, 0.72}};
  guint32 turn = (guint32)(id - 1) * 2654435769U;
  const double *tone = tones[(guint32)id % 3];
  VlxVec3 rgb = vlx_rgb_from_hsv(6 * (turn / 4294967296.0 + 0.02), tone[0], tone[1]);

  return (VlxColor){rgb.x, rgb.y, rgb.z, 0.6};
}

/**
 * vlx_label_get_automatic_color:
 * @label_id: a label
 * @color: (out caller-allocates): the colour, whose alpha holds for 1/256 of the volume
 *
 * Gets the colour that a label has when nobody has chosen one. It depends on the id alone.
 */
void
vlx_label_get_automatic_color(gint64 label_id, VlxColor *color)
{
  g_return_if_fail(color != NULL);
  *color = vlx_automatic_label_color(label_id);
}

static VlxRow *
label_row(gint64 id)
{
  VlxColor c = vlx_automatic_label_color(id);
  VlxRow *row = ROW(0, {0, c.red, c.green, c.blue, c.alpha});

  row->id = id;
  return row;
}

/**
 * vlx_transfer_function_fill_automatic:
 * @self: a transfer function
 * @primary: (nullable): a scalar volume
 * @secondary: (nullable): a label volume
 *
 * Gives the function the look that a scene chooses when it has none, as one step to undo: a default
 * row from the histogram of @primary, and a colour for each label of @secondary but 0. Those rows
 * keep their names, and other rows stay as they are.
 */
void
vlx_transfer_function_fill_automatic(VlxTransferFunction *self, VlxBuffer *primary,
                                     VlxBuffer *secondary)
{
  g_return_if_fail(VLX_IS_TRANSFER_FUNCTION(self));
  g_return_if_fail(primary == NULL || VLX_IS_BUFFER(primary));
  g_return_if_fail(secondary == NULL || VLX_IS_BUFFER(secondary));

  g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)vlx_row_unref);
  if (primary != NULL && !vlx_buffer_is_empty(primary)) {
    g_auto(VlxVoxels) voxels = {0};
    vlx_buffer_snapshot(primary, &voxels);
    vlx_voxels_lock(&voxels, NULL);
    g_ptr_array_add(rows, vlx_automatic_row(&voxels));
  }

  gsize n_labels = 0;
  g_autofree gint64 *ids =
      secondary != NULL ? vlx_buffer_list_labels(secondary, &n_labels, NULL, NULL) : NULL;
  for (gsize i = 0; i < n_labels; i++)
    if (ids[i] != 0 && ids[i] != VLX_DEFAULT_ROW)
      g_ptr_array_add(rows, label_row(ids[i]));

  for (guint i = 0; i < rows->len; i++) {
    VlxRow *row = rows->pdata[i];
    row->name = g_strdup(vlx_transfer_function_get_name(self, row->id));
  }
  vlx_transfer_function_put_rows(self, (VlxRow **)rows->pdata, rows->len, FALSE);
}

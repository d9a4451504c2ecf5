/* Tells from a survey what kind of data a volume holds, and gives it a look for that kind. */
#include "classify/vlx-automatic-private.h"

#include "classify/classifier/vlx-analysis.h"
#include "classify/classifier/vlx-survey-private.h"

typedef struct {
  double value, red, green, blue, opacity;
} Stop;

static VlxRow *
row_from_stops(const Stop *stops, gsize count, double unit)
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

#define ROW(unit, ...) \
  row_from_stops((const Stop[]){__VA_ARGS__}, G_N_ELEMENTS(((const Stop[]){__VA_ARGS__})), unit)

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

static VlxRow *
mask_look(double low, double high)
{
  return ROW(0, {mix(low, high, 0.35), 0.86, 0.76, 0.62, 0},
             {mix(low, high, 0.65), 0.86, 0.76, 0.62, 0.9});
}

static gboolean
is_hounsfield(const VlxSurvey *s)
{
  double tissue = vlx_survey_share_below(s, 150) - vlx_survey_share_below(s, -150);
  return s->minimum <= -800 && s->minimum >= -33000 && s->maximum >= 150 && tissue > 0.02;
}

static VlxRow *
hounsfield_look(void)
{
  return ROW(1, {110, 0.62, 0.16, 0.12, 0}, {190, 0.85, 0.45, 0.32, 0.18},
             {300, 0.93, 0.82, 0.66, 0.55}, {700, 0.96, 0.93, 0.85, 0.9});
}

static VlxRow *
general_look(const VlxSurvey *s)
{
  double edge = vlx_survey_split(s, s->low, s->high);

  return ROW(0, {mix(s->low, edge, 0.6), 0.72, 0.50, 0.40, 0}, {edge, 0.80, 0.62, 0.50, 0.6},
             {s->high, 0.95, 0.90, 0.82, 0.9});
}

VlxRow *
vlx_automatic_row(const VlxVoxels *voxels)
{
  VlxSurvey survey;

  if (!vlx_survey_take(&survey, voxels))
    return constant_look(0);
  if (survey.minimum == survey.maximum)
    return constant_look(survey.minimum);
  if (survey.n_filled_bins <= 2)
    return mask_look(survey.low, survey.high);
  if (is_hounsfield(&survey))
    return hounsfield_look();
  return general_look(&survey);
}

/* Hues a golden angle apart keep near ids apart, and three tones part those whose hues meet. */
VlxColor
vlx_automatic_label_color(gint64 id)
{
  static const double tones[3][2] = {{0.45, 0.92}, {0.66, 0.88}, {0.60, 0.72}};
  guint32 turn = (guint32)(id - 1) * 2654435769U;
  const double *tone = tones[(guint32)id % 3];
  double levels[3];

  for (int c = 0; c < 3; c++) {
    double k = fmod(5 - 2 * c + 6 * (turn / 4294967296.0 + 0.02), 6);
    levels[c] = tone[1] * (1 - tone[0] * CLAMP(MIN(k, 4 - k), 0, 1));
  }
  return (VlxColor){levels[0], levels[1], levels[2], 0.6};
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
 * vlx_transfer_function_set_automatic:
 * @self: a transfer function
 * @primary: (nullable): a scalar volume
 * @secondary: (nullable): a label volume
 *
 * Gives the function the look that a scene chooses when it has none, as one step to undo: a default
 * row from the histogram of @primary, and a colour for each label of @secondary but 0. Those rows
 * keep their names, and other rows stay as they are.
 */
void
vlx_transfer_function_set_automatic(VlxTransferFunction *self, VlxBuffer *primary,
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
  g_autofree gint64 *ids = secondary != NULL ? vlx_buffer_list_labels(secondary, &n_labels) : NULL;
  for (gsize i = 0; i < n_labels; i++)
    if (ids[i] != 0 && ids[i] != VLX_DEFAULT_ROW)
      g_ptr_array_add(rows, label_row(ids[i]));

  for (guint i = 0; i < rows->len; i++) {
    VlxRow *row = rows->pdata[i];
    row->name = g_strdup(vlx_transfer_function_get_name(self, row->id));
  }
  vlx_transfer_function_put_rows(self, (VlxRow **)rows->pdata, rows->len, FALSE);
}

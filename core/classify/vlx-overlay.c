/* The looks that volumes get by themselves when they are maps or channels, when several share a
 * scene, or when they change with time. */
#include "classify/vlx-automatic-private.h"

#include "classify/vlx-analysis.h"
#include "classify/vlx-survey-private.h"
#include "model/source/vlx-supply-private.h"

#define ROW(unit, ...) VLX_ROW_OF_STOPS(unit, __VA_ARGS__)

static double
mix(double a, double b, double t)
{
  return a * (1 - t) + b * t;
}

/* Over anatomy, a map need not have a background of 0 to count as signed. */
static gboolean
has_both_signs(const VlxSurvey *s)
{
  return s->is_signed || (-s->low > 0.25 * fabs(s->high) && !vlx_survey_is_hounsfield(s));
}

static VlxOverlay
describe_signed(const VlxSurvey *s, const VlxVoxels *voxels)
{
  double peak = fmax(vlx_survey_peak(s, voxels, 1), -vlx_survey_peak(s, voxels, -1));
  double bulk = fmax(s->high, -s->low), top = CLAMP(peak / 2, bulk, 2 * bulk);

  return (VlxOverlay){VLX_OVERLAY_SIGNED, 0.35 * top, top};
}

/* A dose is read against its maximum, down to a tenth of it. */
static VlxOverlay
describe_dose(const VlxSurvey *s, const VlxVoxels *voxels)
{
  double peak = vlx_survey_peak(s, voxels, 1);
  return (VlxOverlay){VLX_OVERLAY_DOSE, 0.1 * peak, peak};
}

/* A map shows from about a third of its peak, as a PET's lesions are usually outlined. A peak far
 * above the body's own level, such as a PET's bladder, must not hide the rest, so it shows from
 * four times that level if that is less. In SUV that level is known: most tissue is below 1. */
static VlxOverlay
describe_heat(const VlxSurvey *s)
{
  double zero = fmax(s->floor, fmin(0, s->high));
  double peak = fmin(mix(s->high, s->maximum, 0.5) - zero, 1.5 * (s->high - zero));
  double start = 0.3 * peak;

  if (s->quantity == VLX_QUANTITY_SUV)
    start = fmin(start, 2);
  else if (s->body > zero)
    start = fmin(start, 4 * (s->body - zero));
  return (VlxOverlay){VLX_OVERLAY_HEAT, zero + start, zero + start / 0.3};
}

static VlxOverlay
describe(const VlxVolumeSnapshot *volume, const VlxSurvey *s)
{
  const VlxVolumeSettings *settings = &volume->settings;
  const VlxVoxels *voxels = vlx_volume_snapshot_typical(volume);
  gboolean lies_over = volume->part == VLX_VOLUME_PART_OVERLAY;
  VlxOverlay o = {VLX_OVERLAY_ANATOMY, s->low, s->high};

  if (settings->color.alpha > 0) {
    /* Most of a stack is background, so its median is taken for black. */
    o = (VlxOverlay){VLX_OVERLAY_CHANNEL, vlx_survey_quantile(s, 0.5),
                     mix(s->high, vlx_survey_peak(s, voxels, 1), 0.25)};
    if (o.threshold > mix(s->low, s->high, 0.4))
      o.threshold = s->low;
    if (settings->window > 0) {
      o.threshold = settings->level - settings->window / 2;
      o.top = settings->level + settings->window / 2;
    }
  } else if (lies_over && s->quantity == VLX_QUANTITY_DOSE) {
    o = describe_dose(s, voxels);
  } else if (lies_over && has_both_signs(s)) {
    o = describe_signed(s, voxels);
  } else if (lies_over && !vlx_survey_is_hounsfield(s)) {
    o = describe_heat(s);
  }
  if (settings->threshold_set && o.kind != VLX_OVERLAY_ANATOMY && o.kind != VLX_OVERLAY_CHANNEL)
    o.threshold = o.kind == VLX_OVERLAY_SIGNED ? fabs(settings->threshold) : settings->threshold;
  if (!(o.top > o.threshold))
    o.top = o.threshold + fmax(fabs(o.threshold) / 2, 1e-30);
  return o;
}

VlxOverlay
vlx_automatic_overlay(const VlxVolumeSnapshot *volume)
{
  VlxSurvey survey;

  if (!vlx_survey_take(&survey, vlx_volume_snapshot_typical(volume)))
    return (VlxOverlay){VLX_OVERLAY_ANATOMY, 0, 1};
  return describe(volume, &survey);
}

/* A projection shows a, so it rises evenly. In the composite mode a long unit keeps it airy. */
static VlxRow *
channel_look(const VlxOverlay *o, VlxColor c, const VlxVoxels *voxels)
{
  return ROW(12 * vlx_opacity_unit(0, voxels), {o->threshold, c.red, c.green, c.blue, 0},
             {o->top, c.red, c.green, c.blue, 1});
}

/* As matter, the cooler rim is thin enough for the hot core to shine through. A tint covers. */
static VlxRow *
heat_look(const VlxOverlay *o, gboolean tints)
{
  double from = o->threshold, to = o->top;

  return ROW(
      0, {from, 0.80, 0.06, 0.02, 0}, {mix(from, to, 0.15), 1, 0.16, 0.03, tints ? 0.8 : 0.06},
      {mix(from, to, 0.45), 1, 0.48, 0.04, tints ? 0.95 : 0.18},
      {mix(from, to, 0.75), 1, 0.84, 0.16, tints ? 1 : 0.35}, {to, 1, 0.98, 0.70, tints ? 1 : 0.8});
}

static VlxRow *
signed_look(const VlxOverlay *o, const VlxSurvey *s, gboolean tints)
{
  double from = o->threshold, rim = mix(from, o->top, 0.12), half = mix(from, o->top, 0.55);
  double faint = tints ? 0.85 : 0.12, firm = tints ? 1 : 0.4, full = tints ? 1 : 0.9;

  /* Padding lies beyond the least true value, and is clear. */
  double end = fmin(s->minimum, -o->top) - (s->is_padded ? 0.5 * o->top : 0);
  const VlxStop stops[] = {{1.01 * end, 0.35, 0.95, 1, 0}, {end, 0.35, 0.95, 1, full},
                           {-o->top, 0.35, 0.95, 1, full}, {-half, 0.05, 0.60, 1, firm},
                           {-rim, 0.08, 0.30, 1, faint},   {-from, 0.08, 0.25, 1, 0},
                           {from, 1, 0.10, 0.02, 0},       {rim, 1, 0.16, 0.02, faint},
                           {half, 1, 0.55, 0.03, firm},    {o->top, 1, 0.92, 0.20, full}};
  gsize first = s->is_padded ? 0 : 2;

  return vlx_row_from_stops(stops + first, G_N_ELEMENTS(stops) - first, 0);
}

/* The colours are those of the slices' spectrum. The low dose is a mist, through which the target
 * shows as a solid. */
static VlxRow *
dose_look(const VlxOverlay *o, gboolean tints)
{
  double from = o->threshold, to = o->top, wash = 0.8;

  return ROW(0, {from, 0.12, 0.20, 0.80, 0},
             {mix(from, to, 0.17), 0.12, 0.42, 0.96, tints ? wash : 0.003},
             {mix(from, to, 0.34), 0.08, 0.78, 0.84, tints ? wash : 0.004},
             {mix(from, to, 0.5), 0.24, 0.86, 0.32, tints ? wash : 0.006},
             {mix(from, to, 0.67), 0.93, 0.88, 0.16, tints ? wash : 0.012},
             {mix(from, to, 0.8), 0.99, 0.50, 0.10, tints ? wash : 0.05},
             {mix(from, to, 0.9), 0.90, 0.14, 0.08, tints ? 1 : 0.7},
             {to, 0.86, 0.08, 0.08, tints ? 1 : 0.9});
}

/* With no anatomy beside it, the body itself is a haze that tells where the hot parts lie. */
static VlxRow *
uptake_look(const VlxSurvey *s)
{
  VlxOverlay o = describe_heat(s);
  double from = o.threshold, to = o.top, haze = 0.0035;
  double body = fmin(isnan(s->body) ? INFINITY : s->body, mix(s->floor, from, 0.6));

  return ROW(0, {mix(s->floor, body, 0.2), 0.45, 0.58, 0.80, 0},
             {mix(s->floor, body, 0.5), 0.55, 0.68, 0.88, 2 * haze}, {body, 0.55, 0.66, 0.86, haze},
             {mix(body, from, 0.6), 0.60, 0.50, 0.70, haze}, {from, 0.85, 0.16, 0.08, 0.02},
             {mix(from, to, 0.15), 1, 0.22, 0.04, 0.07}, {mix(from, to, 0.45), 1, 0.50, 0.05, 0.2},
             {mix(from, to, 0.75), 1, 0.84, 0.16, 0.4}, {to, 1, 0.98, 0.70, 0.8});
}

VlxRow *
vlx_lone_map_look(VlxDataKind kind, const VlxSurvey *survey, const VlxVoxels *voxels)
{
  if (kind == VLX_DATA_UPTAKE)
    return uptake_look(survey);

  VlxOverlay o = (kind == VLX_DATA_DOSE ? describe_dose : describe_signed)(survey, voxels);
  return kind == VLX_DATA_DOSE ? dose_look(&o, FALSE) : signed_look(&o, survey, FALSE);
}

/* Anatomy that others must be seen through. A CT is its bones in a haze of flesh. Anything else is
 * glass: only the values between its background and its tissue absorb, and those lie on outlines.
 */
static VlxRow *
backdrop_look(const VlxSurvey *s)
{
  if (vlx_survey_is_hounsfield(s))
    return ROW(0, {-260, 0.55, 0.68, 0.85, 0}, {-120, 0.60, 0.72, 0.88, 0.003},
               {100, 0.60, 0.72, 0.88, 0.003}, {200, 0.80, 0.78, 0.72, 0.004},
               {400, 0.86, 0.84, 0.78, 0.09}, {900, 0.95, 0.93, 0.88, 0.25});

  /* A brain that was cut out of its head has no such values but its darkest. */
  double edge = vlx_survey_split(s), from = mix(s->low, edge, 0.4);
  double air = vlx_survey_share(s, -INFINITY, from);
  double to = fmax(mix(s->low, edge, 1.1), vlx_survey_quantile(s, mix(air, 1, 0.2)));
  return ROW(0, {from, 0.60, 0.70, 0.85, 0}, {mix(from, to, 0.45), 0.70, 0.78, 0.90, 0.035},
             {to, 0.75, 0.80, 0.90, 0});
}

/* The depth in mm of a volume that is only a few slices, or else 0. */
static double
depth_of_slab(const VlxVoxels *voxels)
{
  double least = INFINITY, most = 0;

  for (int a = 0; a < 3; a++) {
    double extent = voxels->size[a] * vlx_affine_spacing(&voxels->matrix, a);
    least = fmin(least, extent);
    most = fmax(most, extent);
  }
  return least < most / 8 ? least : 0;
}

/* A few slices through time have no surface to show. They are seen as on a light box, where the
 * frames before an enhancement show too. */
static VlxRow *
slab_look(const VlxSurvey *s, double depth)
{
  return ROW(depth / 2, {mix(s->low, s->high, 0.04), 0.70, 0.74, 0.82, 0},
             {mix(s->low, s->high, 0.25), 0.82, 0.84, 0.88, 0.42},
             {mix(s->low, s->high, 0.6), 1, 0.96, 0.88, 0.82}, {s->high, 1, 1, 0.96, 0.98});
}

/* A surface would look the same until it vanished. A glow dims with the values. */
static VlxRow *
fading_look(const VlxSurvey *s, const VlxVoxels *voxels)
{
  return ROW(24 * vlx_opacity_unit(0, voxels), {mix(s->low, s->high, 0.06), 0.45, 0.10, 0.10, 0},
             {mix(s->low, s->high, 0.3), 0.72, 0.28, 0.16, 0.25},
             {mix(s->low, s->high, 0.65), 0.92, 0.62, 0.30, 0.6}, {s->high, 1, 0.95, 0.80, 0.92});
}

/* Of a volume that is alone, and no channel. */
static VlxRow *
lone_look(const VlxVolumeSnapshot *volume)
{
  const VlxVoxels *voxels = vlx_volume_snapshot_typical(volume);
  gboolean is_series =
      volume->typical.storage != NULL && (volume->supply == NULL || volume->supply->is_series);
  double slab = is_series ? depth_of_slab(voxels) : 0;
  VlxSurvey survey;

  if ((slab == 0 && !volume->series_fades) || !vlx_survey_take(&survey, voxels) ||
      survey.low == survey.high || survey.is_signed || vlx_survey_is_hounsfield(&survey))
    return vlx_automatic_row(voxels);
  return slab > 0 ? slab_look(&survey, slab) : fading_look(&survey, voxels);
}

VlxRow *
vlx_automatic_row_for(const VlxVolumeSnapshot *volume)
{
  const VlxVoxels *voxels = vlx_volume_snapshot_typical(volume);
  gboolean tints = volume->settings.role == VLX_VOLUME_ROLE_TINT;
  VlxSurvey survey;

  if (volume->part == VLX_VOLUME_PART_ALONE && volume->settings.color.alpha == 0)
    return lone_look(volume);
  if (!vlx_survey_take(&survey, voxels))
    return vlx_automatic_row(voxels);

  VlxOverlay overlay = describe(volume, &survey);
  switch (overlay.kind) {
  case VLX_OVERLAY_CHANNEL:
    return channel_look(&overlay, volume->settings.color, voxels);
  case VLX_OVERLAY_HEAT:
    return heat_look(&overlay, tints);
  case VLX_OVERLAY_SIGNED:
    return signed_look(&overlay, &survey, tints);
  case VLX_OVERLAY_DOSE:
    return dose_look(&overlay, tints);
  default:
    return volume->part == VLX_VOLUME_PART_BACKDROP ? backdrop_look(&survey)
                                                    : vlx_automatic_row(voxels);
  }
}

/**
 * vlx_volume_fill_automatic:
 * @self: a volume
 * @transfer_function: what gets the row: the volume's own, or any other
 *
 * Gives a function the default row that the volume is drawn with while it has none, as one step to
 * undo. That depends on the data, on [property@Volume:color], and on the other volumes of
 * [property@Volume:scene]. Other rows stay as they are.
 */
void
vlx_volume_fill_automatic(VlxVolume *self, VlxTransferFunction *transfer_function)
{
  g_return_if_fail(VLX_IS_VOLUME(self) && VLX_IS_TRANSFER_FUNCTION(transfer_function));

  g_auto(VlxVolumeSnapshot) volume = {0};
  vlx_volume_snapshot(self, &volume);
  if (volume.values.storage == NULL)
    return;
  vlx_voxels_lock(&volume.values, &volume.typical);

  g_autoptr(VlxRow) row = vlx_automatic_row_for(&volume);
  vlx_volume_snapshot_unlock(&volume);
  row->name = g_strdup(vlx_transfer_function_get_name(transfer_function, VLX_DEFAULT_ROW));
  vlx_transfer_function_put_rows(transfer_function, &row, 1, FALSE);
}

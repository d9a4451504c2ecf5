#include "render/vlx-volume-sheet-private.h"

#include "classify/vlx-automatic-private.h"
#include "figure/vlx-tracing-private.h"
#include "model/shapes/vlx-shape-data-private.h"
#include "render/stage/vlx-stage-private.h"
#include "render/vlx-backend-private.h"
#include "render/vlx-preparation-private.h"

#define LEGEND_COLORS 256
#define HIDING_OPACITY 0.9F
#define MOST_PROBES 8 /* of a measurement's points, and as many along its lines */

static void
set_eyes(VlxSheet *self, const VlxRequest *request)
{
  const VlxSettings *settings = &request->scene.settings;

  self->n_eyes = settings->stereo == VLX_STEREO_SIDE_BY_SIDE && request->width > 1 ? 2 : 1;
  for (guint eye = 0; eye < self->n_eyes; eye++) {
    guint width = (request->width + eye) / self->n_eyes;
    VlxRays *rays = &self->eyes[eye];

    *rays = vlx_rays_for_scene(&request->scene, &request->camera, width, request->height, 0);
    if (self->n_eyes == 2)
      *rays =
          vlx_rays_for_scene(&request->scene, &request->camera, width, request->height,
                             (eye - 0.5) * vlx_settings_eye_separation(settings, rays->distance));
  }
}

/* Narrows a range of the row's own x to the part of it in which the row is seen and varies. */
static void
narrow_to_visible(const VlxRow *row, double *low, double *high)
{
  const VlxCurve *opacity = &row->curves[VLX_CHANNEL_OPACITY];
  double from, to;

  if (!vlx_row_span(row, &from, &to))
    return;
  for (gsize i = 0; i < opacity->count && opacity->points[i].y == 0; i++)
    from = opacity->points[i].x;
  for (gsize i = opacity->count; i-- > 0 && opacity->points[i].y == 0;)
    to = opacity->points[i].x;
  if (fmax(from, *low) < fmin(to, *high)) {
    *low = fmax(from, *low);
    *high = fmin(to, *high);
  }
}

/* Composited samples add up to their full colour, however faint each is. A projection shows one
 * sample, with its own opacity. */
static void
add_legend(VlxSheet *self, const VlxVolumeSnapshot *volume, gboolean is_projection)
{
  const VlxRow *given = vlx_row_set_find(volume->rows, VLX_DEFAULT_ROW);
  double least, greatest;

  if (!vlx_volume_snapshot_is_shown(volume) || volume->values.storage == NULL ||
      vlx_volume_snapshot_holds_colors(volume) || (given != NULL && !given->visible) ||
      !vlx_volume_snapshot_range(volume, &least, &greatest))
    return;

  g_autoptr(VlxRow) row =
      vlx_row_has_points(given) ? vlx_row_ref(given) : vlx_automatic_row_for(volume);
  gboolean relative = row->domain == VLX_DOMAIN_RELATIVE;
  double offset = relative ? least : 0, scale = relative ? greatest - least : 1;
  double low = relative ? 0 : least, high = relative ? 1 : greatest;
  guint8 colors[LEGEND_COLORS][4];

  narrow_to_visible(row, &low, &high);
  for (int i = 0; i < LEGEND_COLORS; i++) {
    double x = low + (high - low) * CLAMP(i, 0.01, LEGEND_COLORS - 1.01) / (LEGEND_COLORS - 1);
    double opacity = vlx_row_evaluate(row, VLX_CHANNEL_OPACITY, x);
    for (int c = 0; c < 3; c++)
      colors[i][c] = vlx_to_byte(255 * vlx_row_evaluate(row, c, x));
    colors[i][3] = vlx_to_byte(255 * (is_projection ? opacity : opacity > 0));
  }
  vlx_sheet_add_bar(self, volume->name, offset + low * scale, offset + high * scale,
                    (const guint8(*)[4])colors, LEGEND_COLORS);
}

static gboolean
is_blocked(const VlxFrame *frame, gpointer cpu, VlxStageParts parts)
{
  float color[1][4];

  return vlx_stage_begin(frame->stage, frame, parts, NULL) &&
         vlx_cpu_backend.draw(cpu, frame, &(VlxTarget){.colors = color}, NULL) &&
         color[0][3] >= HIDING_OPACITY;
}

/* Follows one ray, from the eye to just before @point. */
static gboolean
is_seen(VlxFrame *frame, gpointer cpu, const VlxRays *picture, VlxVec3 point)
{
  VlxAffine projection = vlx_rays_projection(picture);
  double lift = VLX_MEASURE_HANDLE * frame->pixel_scale;
  VlxVec3 p = vlx_affine_point(&projection, vlx_lift_toward_eye(picture, point, lift));
  double w = vlx_rays_w(picture, p.z);
  VlxRays ray = *picture;

  if (!(p.z > ray.near && p.z < ray.far && p.x >= 0 && p.x <= w * ray.width && p.y >= 0 &&
        p.y <= w * ray.height))
    return FALSE;
  vlx_rays_shift(&ray, p.x / w - 0.5, p.y / w - 0.5);
  ray.width = ray.height = 1;
  ray.far = p.z;
  vlx_frame_set_rays(frame, &ray);

  /* Whole meshes are slow to look through, so the volumes are asked first. */
  return !is_blocked(frame, cpu, VLX_STAGE_CLIPS) &&
         !is_blocked(frame, cpu, VLX_STAGE_CLIPS | VLX_STAGE_SURFACES);
}

typedef struct {
  VlxVec3 point;
  double rank; /* the least is the best place for the caption */
} Probe;

static int
compare_probes(gconstpointer a, gconstpointer b)
{
  return VLX_COMPARE(((const Probe *)a)->rank, ((const Probe *)b)->rank);
}

/* Points all over a measurement, the nearest to where its caption belongs first. For a region that
 * is at its upper right. */
static GArray *
list_probes(const VlxSheet *self, const VlxMeasurementSnapshot *measurement)
{
  const VlxRays *rays = &self->eyes[0];
  g_autoptr(GArray) segments = vlx_trace_measurement(measurement, &self->stretch, rays);
  GArray *probes = g_array_new(FALSE, FALSE, sizeof(Probe));
  VlxVec3 anchor = vlx_affine_point(&self->stretch, measurement->anchor);
  gboolean is_region = vlx_measurement_is_region(measurement);
  gsize handles = vlx_count_shown_handles(measurement);

  if (!is_region)
    g_array_append_vals(probes, &(Probe){anchor}, 1);
  for (gsize i = 0; i < handles; i += handles / MOST_PROBES + 1)
    g_array_append_vals(probes, &(Probe){vlx_affine_point(&self->stretch, measurement->handles[i])},
                        1);
  for (guint i = 0; i < MOST_PROBES && segments->len > 0; i++) {
    double place = (i + 0.5) * segments->len / MOST_PROBES;
    const VlxSegment *segment = &g_array_index(segments, VlxSegment, (guint)place);
    g_array_append_vals(
        probes, &(Probe){vlx_vec3_mix(segment->from, segment->to, place - floor(place))}, 1);
  }
  for (guint i = 0; i < probes->len; i++) {
    Probe *probe = &g_array_index(probes, Probe, i);
    probe->rank = is_region ? -vlx_vec3_dot(probe->point, vlx_vec3_add(rays->right, rays->up))
                            : vlx_vec3_length(vlx_vec3_sub(probe->point, anchor));
  }
  g_array_sort(probes, compare_probes);
  return probes;
}

static void
look_for(VlxSheet *self, VlxFrame *frame, gpointer cpu, const VlxMeasurementSnapshot *measurement)
{
  g_autoptr(GArray) probes = list_probes(self, measurement);

  for (guint i = 0; i < probes->len; i++) {
    VlxSighting sighting = {measurement->identity, g_array_index(probes, Probe, i).point};
    if (is_seen(frame, cpu, &self->eyes[0], sighting.point)) {
      g_array_append_val(self->sightings, sighting);
      return;
    }
  }
}

/* A caption is shown whole or not at all, so it goes by a few rays to its measurement. */
static void
find_sightings(VlxSheet *self, const VlxRequest *request)
{
  const GPtrArray *measurements = request->scene.shapes->measurements;
  g_autoptr(VlxPreparation) preparation = vlx_preparation_new();
  VlxFrame frame = {
      .scene = &request->scene, .pixel_scale = request->pixel_scale, .few_rays = TRUE};

  if (!vlx_preparation_fill(preparation, &frame, NULL))
    return;

  gpointer cpu = vlx_cpu_backend.open(TRUE, NULL, NULL);
  self->sightings = g_array_new(FALSE, FALSE, sizeof(VlxSighting));
  for (guint i = 0; i < MIN(measurements->len, VLX_MOST_CAPTIONS); i++)
    if (!g_cancellable_is_cancelled(request->cancellable))
      look_for(self, &frame, cpu, measurements->pdata[i]);
  vlx_cpu_backend.close(cpu);
}

static gboolean
is_oriented(const VlxSceneSnapshot *scene)
{
  for (guint i = 0; i < scene->n_volumes; i++)
    if (vlx_volume_snapshot_grid(&scene->volumes[i])->oriented)
      return TRUE;
  return FALSE;
}

VlxSheet *
vlx_volume_sheet_new(VlxRequest *request, gboolean with_legends)
{
  VlxSceneSnapshot *scene = &request->scene;
  VlxSheet *self = vlx_sheet_new(request->width, request->height, scene->settings.background_color);
  gboolean may_hide = scene->shapes->measurements->len > 0 &&
                      scene->settings.blend_mode == VLX_BLEND_MODE_COMPOSITE;

  if (scene->settings.mode == VLX_MODE_IDLE)
    return self;
  self->kind = VLX_SHEET_VOLUME;
  self->stretch = scene->stretch;
  self->oriented = is_oriented(scene);
  self->empty = !scene->volume_box.exists && !scene->surface_box.exists;
  set_eyes(self, request);
  if (!(with_legends || may_hide) || !vlx_scene_snapshot_lock(scene, request->cancellable, NULL))
    return self;

  for (guint i = 0; with_legends && i < scene->n_volumes; i++)
    add_legend(self, &scene->volumes[i], vlx_blend_reduces_values(scene->settings.blend_mode));
  if (may_hide)
    find_sightings(self, request);
  vlx_scene_snapshot_unlock(scene);
  return self;
}

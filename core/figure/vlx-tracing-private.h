/* The lines of measurements and of the crosshair. They are the same whether cairo draws them on top
 * of a picture or the geometry stage draws them among the volumes. */
#pragma once

#include "model/measurements/vlx-measurement-private.h"
#include "model/vlx-rays-private.h"

/* In units of annotation, which are pixels at a scale of 1. */
#define VLX_MEASURE_LINE 2.0
#define VLX_MEASURE_HANDLE 6.0
#define VLX_SELECTED_HANDLE 9.0
#define VLX_CROSSHAIR_LINE 1.5
#define VLX_CROSSHAIR_GAP 5.0 /* on each side, so that what is marked can be seen */
#define VLX_CASING 1.0        /* a dark rim on each side, for a line to show on anything */
#define VLX_CASING_OPACITY 0.6

typedef struct {
  VlxVec3 from, to;
} VlxSegment;

static inline gboolean
vlx_measurement_is_region(const VlxMeasurementSnapshot *self)
{
  return self->kind == VLX_MEASUREMENT_KIND_SPHERE || self->kind == VLX_MEASUREMENT_KIND_BOX;
}

/* A box shows its seven handles only while it is selected. */
static inline gsize
vlx_count_shown_handles(const VlxMeasurementSnapshot *self)
{
  return self->kind != VLX_MEASUREMENT_KIND_BOX || self->selected ? self->n_handles : 0;
}

/* The VlxSegments of a measurement as @rays see it, in the world that @stretch leads to. A sphere
 * gives its silhouette. */
GArray *vlx_trace_measurement(const VlxMeasurementSnapshot *measurement, const VlxAffine *stretch,
                              const VlxRays *rays);

/* Likewise for a slice whose plane is that of the @rays' depth 0. A sphere or a box gives its
 * section, and the others all their lines. */
GArray *vlx_trace_section(const VlxMeasurementSnapshot *measurement, const VlxRays *rays);

/* Two arms along each of the cursor's axes, from @gap pixels off its position to the end of the
 * scene. An arm that there is no room for has no length. */
void vlx_trace_crosshair(const VlxSceneSnapshot *scene, const VlxRays *rays, double gap,
                         VlxSegment arms[3][2]);

/* The length of a pixel's side at a point of the world. */
double vlx_pixel_size_at(const VlxRays *rays, VlxVec3 point);

/* Moves @point along its line of sight, by the length of as many @pixels there. */
VlxVec3 vlx_lift_toward_eye(const VlxRays *rays, VlxVec3 point, double pixels);

/* FALSE for a segment that is seen end on, and so would be a dot. */
gboolean vlx_segment_shows(const VlxRays *rays, VlxSegment segment);

/* Cuts a segment, as vlx_rays_projection() gives its ends, to the planes of vlx_rays_frustum(). What
 * is left runs from the share @start of its way to @end. FALSE if nothing is. */
static inline gboolean
vlx_frustum_clip(const double frustum[6][4], VlxVec3 from, VlxVec3 to, double *start, double *end)
{
  *start = 0;
  *end = 1;
  for (int i = 0; i < 6; i++) {
    double a = vlx_plane_value(frustum[i], from), b = vlx_plane_value(frustum[i], to);
    if ((a < 0 && b < 0) || !isfinite(a + b))
      return FALSE;
    if (a < 0)
      *start = fmax(*start, a / (a - b));
    if (b < 0)
      *end = fmin(*end, a / (a - b));
  }
  return *start <= *end;
}

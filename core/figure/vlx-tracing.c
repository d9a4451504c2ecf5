#include "figure/vlx-tracing-private.h"

#define CIRCLE_SIDES 128

static GArray *
segments_new(void)
{
  return g_array_new(FALSE, FALSE, sizeof(VlxSegment));
}

static void
add_segment(GArray *segments, VlxVec3 from, VlxVec3 to)
{
  VlxSegment segment = {from, to};
  g_array_append_val(segments, segment);
}

static void
add_lines(GArray *segments, const VlxMeasurementSnapshot *measurement)
{
  for (gsize i = 0; i < measurement->n_lines; i++)
    add_segment(segments, measurement->lines[2 * i], measurement->lines[2 * i + 1]);
}

/* @normal is a unit vector. */
static void
add_circle(GArray *segments, VlxVec3 centre, VlxVec3 normal, double radius)
{
  VlxVec3 other = fabs(normal.z) < 0.9 ? vlx_vec3(0, 0, 1) : vlx_vec3(1, 0, 0);
  VlxVec3 u = vlx_vec3_scale(vlx_vec3_unit(vlx_vec3_cross(normal, other)), radius);
  VlxVec3 v = vlx_vec3_cross(normal, u), last = vlx_vec3_add(centre, u);

  for (int i = 1; i <= CIRCLE_SIDES; i++) {
    double angle = 2 * G_PI * i / CIRCLE_SIDES;
    VlxVec3 next = vlx_vec3_along(vlx_vec3_along(centre, u, cos(angle)), v, sin(angle));
    add_segment(segments, last, next);
    last = next;
  }
}

/* It is found in true space, where the sphere is one. From a distance d, the lines of sight touch
 * it in a circle that lies r²/d before its centre. */
static void
add_silhouette(GArray *segments, const VlxMeasurementSnapshot *sphere, const VlxAffine *stretch,
               const VlxRays *rays)
{
  VlxAffine to_true = VLX_AFFINE_IDENTITY;

  vlx_affine_invert(stretch, &to_true);
  if (!rays->perspective) {
    add_circle(segments, sphere->center, vlx_vec3_unit(vlx_affine_direction(&to_true, rays->back)),
               sphere->radius);
    return;
  }

  VlxVec3 eye = vlx_affine_point(&to_true, vlx_rays_point(rays, 0, 0, -rays->distance));
  VlxVec3 to_eye = vlx_vec3_sub(eye, sphere->center);
  double sine = sphere->radius / vlx_vec3_length(to_eye);
  if (sine < 1)
    add_circle(segments, vlx_vec3_along(sphere->center, to_eye, sine * sine), vlx_vec3_unit(to_eye),
               sphere->radius * sqrt(1 - sine * sine));
}

GArray *
vlx_trace_measurement(const VlxMeasurementSnapshot *measurement, const VlxAffine *stretch,
                      const VlxRays *rays)
{
  GArray *segments = segments_new();

  add_lines(segments, measurement);
  if (measurement->kind == VLX_MEASUREMENT_KIND_SPHERE)
    add_silhouette(segments, measurement, stretch, rays);
  for (guint i = 0; i < segments->len; i++) {
    VlxSegment *segment = &g_array_index(segments, VlxSegment, i);
    *segment = (VlxSegment){vlx_affine_point(stretch, segment->from),
                            vlx_affine_point(stretch, segment->to)};
  }
  return segments;
}

/* Cuts a square of the plane, larger than the box, by each of the box's six faces. */
static void
add_box_section(GArray *segments, const VlxMeasurementSnapshot *box, VlxVec3 foot,
                const VlxRays *rays)
{
  double reach = 2 * vlx_vec3_length(box->half_size);
  VlxVec3 polygon[16], cut[16];
  int count = 4;

  for (int i = 0; i < 4; i++)
    polygon[i] = vlx_vec3_along(vlx_vec3_along(foot, rays->right, i % 3 == 0 ? -reach : reach),
                                rays->up, i < 2 ? -reach : reach);
  for (int face = 0; face < 6; face++) {
    VlxVec3 outward = vlx_vec3_scale(box->axes[face / 2], face % 2 == 0 ? -1 : 1);
    double limit = vlx_vec3_dot(box->center, outward) + box->half_size.v[face / 2] + 1e-9 * reach;
    int kept = 0;

    for (int i = 0; i < count && kept + 2 <= (int)G_N_ELEMENTS(cut); i++) {
      VlxVec3 from = polygon[i], to = polygon[(i + 1) % count];
      double a = limit - vlx_vec3_dot(from, outward), b = limit - vlx_vec3_dot(to, outward);
      if (a >= 0)
        cut[kept++] = from;
      if ((a >= 0) != (b >= 0))
        cut[kept++] = vlx_vec3_mix(from, to, a / (a - b));
    }
    memcpy(polygon, cut, kept * sizeof *cut);
    count = kept;
  }
  for (int i = 0; i < count; i++)
    add_segment(segments, polygon[i], polygon[(i + 1) % count]);
}

GArray *
vlx_trace_section(const VlxMeasurementSnapshot *measurement, const VlxRays *rays)
{
  GArray *segments = segments_new();
  double height =
      vlx_vec3_dot(vlx_vec3_sub(measurement->center, vlx_rays_point(rays, 0, 0, 0)), rays->back);
  VlxVec3 foot = vlx_vec3_along(measurement->center, rays->back, -height);

  if (measurement->kind == VLX_MEASUREMENT_KIND_BOX)
    add_box_section(segments, measurement, foot, rays);
  else if (measurement->kind != VLX_MEASUREMENT_KIND_SPHERE)
    add_lines(segments, measurement);
  else if (fabs(height) < measurement->radius)
    add_circle(segments, foot, rays->back,
               sqrt(measurement->radius * measurement->radius - height * height));
  return segments;
}

double
vlx_pixel_size_at(const VlxRays *rays, VlxVec3 point)
{
  double depth, same;

  vlx_rays_depth_range(rays, &point, 1, &depth, &same);
  return vlx_affine_spacing(&rays->origin, 0) * fmax(vlx_rays_w(rays, depth), 0);
}

static VlxVec3
toward_eye(const VlxRays *rays, VlxVec3 point)
{
  if (!rays->perspective)
    return rays->back;
  return vlx_vec3_unit(vlx_vec3_sub(vlx_rays_point(rays, 0, 0, -rays->distance), point));
}

VlxVec3
vlx_lift_toward_eye(const VlxRays *rays, VlxVec3 point, double pixels)
{
  return vlx_vec3_along(point, toward_eye(rays, point), pixels * vlx_pixel_size_at(rays, point));
}

gboolean
vlx_segment_shows(const VlxRays *rays, VlxSegment segment)
{
  VlxVec3 across =
      vlx_vec3_cross(vlx_vec3_sub(segment.to, segment.from), toward_eye(rays, segment.from));
  return vlx_vec3_length(across) > vlx_pixel_size_at(rays, segment.from);
}

void
vlx_trace_crosshair(const VlxSceneSnapshot *scene, const VlxRays *rays, double gap,
                    VlxSegment arms[3][2])
{
  VlxVec3 centre = vlx_affine_point(&scene->stretch, scene->cursor.position), corners[16];
  guint count = vlx_scene_snapshot_corners(scene, corners);

  gap *= vlx_pixel_size_at(rays, centre);
  for (int axis = 0; axis < 3; axis++)
    for (int side = 0; side < 2; side++) {
      VlxVec3 along = vlx_affine_direction(&scene->stretch, scene->cursor.axes[axis]);
      double reach = gap;

      along = vlx_vec3_scale(vlx_vec3_unit(along), side == 0 ? -1 : 1);
      for (guint i = 0; i < count; i++)
        reach = fmax(reach, vlx_vec3_dot(vlx_vec3_sub(corners[i], centre), along));
      arms[axis][side] =
          (VlxSegment){vlx_vec3_along(centre, along, gap), vlx_vec3_along(centre, along, reach)};
    }
}

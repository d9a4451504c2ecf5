/* Finds what can be seen by looking: coarse grids of parallel rays are cast from six sides with the
 * CPU kernel, and each ray gives the point where it first meets something. */
#include "render/vlx-visible-points-private.h"

#include "render/stage/vlx-stage-private.h"
#include "render/vlx-backend-private.h"
#include "render/vlx-preparation-private.h"

#define GRID 96              /* rays along a side */
#define PLAIN_OPACITY 0.08F  /* less is taken for haze, unless there is nothing else */
#define FAINT_OPACITY 0.004F /* one level of 255 */
#define FAR_DEPTH 1e30

/* In the camera's axes. */
typedef struct {
  VlxVec3 low, high;
} Bounds;

typedef struct {
  VlxFrame frame;
  gpointer cpu;
  VlxVec3 axes[3];
  VlxTarget target;
  GArray *points;
} Search;

static Bounds
bound(const Search *self, const VlxVec3 *points, guint count)
{
  Bounds bounds = {{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}};

  for (guint i = 0; i < count; i++)
    for (int a = 0; a < 3; a++) {
      bounds.low.v[a] = fmin(bounds.low.v[a], vlx_vec3_dot(points[i], self->axes[a]));
      bounds.high.v[a] = fmax(bounds.high.v[a], vlx_vec3_dot(points[i], self->axes[a]));
    }
  return bounds;
}

static double
longest_side(const Bounds *bounds)
{
  VlxVec3 size = vlx_vec3_sub(bounds->high, bounds->low);

  return fmax(fmax(size.x, size.y), size.z);
}

/* Rays through a square around @bounds, from the high side of @axis if @sign is 1. */
static VlxRays
aim(const Search *self, const Bounds *bounds, int axis, int sign)
{
  const VlxVec3 zero = {{0, 0, 0}};
  VlxVec3 middle = vlx_vec3_mix(bounds->low, bounds->high, 0.5), centre = zero;
  double pixel = longest_side(bounds) / (GRID - 1);
  VlxRays rays = {GRID,
                  GRID,
                  .distance = GRID * pixel,
                  .near = -FAR_DEPTH,
                  .far = FAR_DEPTH,
                  .right = vlx_vec3_scale(self->axes[(axis + 1) % 3], sign),
                  .up = self->axes[(axis + 2) % 3],
                  .back = vlx_vec3_scale(self->axes[axis], sign)};

  for (int a = 0; a < 3; a++)
    centre = vlx_vec3_along(centre, self->axes[a], middle.v[a]);
  rays.origin = vlx_affine_from_columns(vlx_vec3_scale(rays.right, pixel),
                                        vlx_vec3_scale(rays.up, -pixel), zero, centre);
  rays.direction = vlx_affine_from_columns(zero, zero, zero, vlx_vec3_scale(rays.back, -1));
  vlx_rays_shift(&rays, -0.5 * GRID, -0.5 * GRID);
  return rays;
}

static gboolean
cast(Search *self, const VlxRays *rays, GError **error)
{
  vlx_frame_set_rays(&self->frame, rays);
  if (!vlx_stage_begin(self->frame.stage, &self->frame, VLX_STAGE_CLIPS | VLX_STAGE_SURFACES,
                       error) ||
      !vlx_cpu_backend.draw(self->cpu, &self->frame, &self->target, error) ||
      g_cancellable_set_error_if_cancelled(self->frame.cancellable, error))
    return FALSE;

  for (int row = 0, i = 0; row < GRID; row++)
    for (int column = 0; column < GRID; column++, i++)
      if (isfinite(self->target.depths[i]) &&
          self->target.colors[i][3] > self->target.depth_opacity) {
        VlxVec3 point = vlx_rays_point(rays, column + 0.5, row + 0.5, self->target.depths[i]);
        g_array_append_val(self->points, point);
      }
  return TRUE;
}

static gboolean
cast_from_all_sides(Search *self, const Bounds *bounds, GError **error)
{
  for (int side = 0; side < 6; side++) {
    VlxRays rays = aim(self, bounds, side / 2, side % 2 == 0 ? 1 : -1);
    if (!cast(self, &rays, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
search(Search *self, double *slack, GError **error)
{
  VlxVec3 corners[16];
  Bounds all = bound(self, corners, vlx_scene_snapshot_corners(self->frame.scene, corners));

  if (!(longest_side(&all) > 0))
    return TRUE;
  *slack = longest_side(&all) / GRID / 2;
  self->target.depth_opacity = PLAIN_OPACITY;
  if (!cast_from_all_sides(self, &all, error))
    return FALSE;
  if (self->points->len == 0) {
    self->target.depth_opacity = FAINT_OPACITY;
    if (!cast_from_all_sides(self, &all, error))
      return FALSE;
  }

  /* A small subject has met few rays, and gets a closer look. */
  Bounds found = bound(self, (const VlxVec3 *)(gpointer)self->points->data, self->points->len);
  const VlxVec3 ones = {{1, 1, 1}};
  if (self->points->len == 0 || longest_side(&found) > longest_side(&all) / 2)
    return TRUE;
  found = (Bounds){vlx_vec3_along(found.low, ones, -4 * *slack),
                   vlx_vec3_along(found.high, ones, 4 * *slack)};
  *slack = longest_side(&found) / GRID / 2;
  return cast_from_all_sides(self, &found, error);
}

GArray *
vlx_find_visible_points(VlxSceneSnapshot *scene, const VlxCameraSettings *camera, guint height,
                        double *slack, GCancellable *cancellable, GError **error)
{
  g_autoptr(VlxPreparation) preparation = vlx_preparation_new();
  g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(VlxVec3));
  g_autofree float *colors = g_new(float, (gsize)4 * GRID * GRID);
  g_autofree float *depths = g_new(float, (gsize)GRID *GRID);
  Search self = {
      .frame = {.scene = scene,
                .pixel_scale = fmin((double)GRID / height, 1),
                .cancellable = cancellable,
                .few_rays = TRUE},
      .target = {.colors = (float(*)[4])colors, .depths = depths, .layer_depths = TRUE},
      .points = points,
  };

  *slack = 0;
  if (scene->settings.mode == VLX_MODE_IDLE)
    return g_steal_pointer(&points);
  scene->settings.smooth_labels = FALSE;
  vlx_camera_settings_axes(camera, &self.axes[0], &self.axes[1], &self.axes[2]);
  self.cpu = vlx_cpu_backend.open(TRUE, NULL, NULL);

  gboolean ok = vlx_scene_snapshot_lock(scene, cancellable, error) &&
                vlx_preparation_fill(preparation, &self.frame, error) &&
                search(&self, slack, error);
  vlx_cpu_backend.close(self.cpu);
  vlx_scene_snapshot_unlock(scene);
  return ok ? g_steal_pointer(&points) : NULL;
}

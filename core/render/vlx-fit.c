/* Moves a camera until what is visible fills the picture. */
#include "render/vlx-fit.h"

#include "base/vlx-task-private.h"
#include "model/vlx-property-private.h"
#include "model/vlx-rays-private.h"
#include "render/vlx-visible-points-private.h"

#define FILL 0.9 /* the share of the picture's width or height that the subject takes */
#define ORBIT_AZIMUTHS 36

typedef struct {
  VlxSceneSnapshot scene;
  VlxCameraSettings camera; /* as it was, and then as it should be */
  guint width, height;
  VlxFit fit;
  gboolean has_time, has_subject;
} Fitting;

/* How far the points reach along one axis of the picture. Each end is the half size, at the
 * target's depth, that the picture needs on that side. */
typedef struct {
  double low, high;
} Reach;

static Fitting *
fitting_new(VlxScene *scene, VlxCamera *camera, guint width, guint height, VlxFit fit)
{
  Fitting *self = g_new0(Fitting, 1);

  vlx_scene_snapshot(scene, &self->scene);
  self->camera = *vlx_camera_peek_settings(camera);
  self->width = self->scene.settings.stereo == VLX_STEREO_SIDE_BY_SIDE ? MAX(width / 2, 1) : width;
  self->height = height;
  self->fit = fit;
  self->has_time = vlx_scene_get_sequence(scene) != NULL;
  return self;
}

static void
fitting_free(gpointer self)
{
  vlx_scene_snapshot_clear(&((Fitting *)self)->scene);
  g_free(self);
}

static VlxVec3
find_middle(const GArray *points)
{
  VlxVec3 low = g_array_index(points, VlxVec3, 0), high = low;

  for (guint i = 1; i < points->len; i++)
    for (int a = 0; a < 3; a++) {
      low.v[a] = fmin(low.v[a], g_array_index(points, VlxVec3, i).v[a]);
      high.v[a] = fmax(high.v[a], g_array_index(points, VlxVec3, i).v[a]);
    }
  return vlx_vec3_mix(low, high, 0.5);
}

/* In perspective a point that is nearer than the target by z needs z × @slope more room. */
static void
extend(Reach *self, double offset, double nearness, double slope)
{
  self->low = fmax(self->low, nearness * slope - offset);
  self->high = fmax(self->high, nearness * slope + offset);
}

static void
measure(const Fitting *self, const GArray *points, Reach *across, Reach *upright)
{
  VlxCameraSettings camera = self->camera;
  int n_azimuths = self->fit == VLX_FIT_ORBIT ? ORBIT_AZIMUTHS : 1;
  double slope = camera.projection == VLX_PROJECTION_PERSPECTIVE
                     ? FILL * tan(VLX_RADIANS(camera.field_of_view / 2))
                     : 0;

  *across = *upright = (Reach){-INFINITY, -INFINITY};
  for (int turn = 0; turn < n_azimuths; turn++) {
    VlxVec3 right, up, back;
    camera.azimuth = self->camera.azimuth + 360.0 * turn / n_azimuths;
    vlx_camera_settings_axes(&camera, &right, &up, &back);
    for (guint i = 0; i < points->len; i++) {
      VlxVec3 offset = vlx_vec3_sub(g_array_index(points, VlxVec3, i), camera.target);
      double nearness = vlx_vec3_dot(offset, back);
      extend(across, vlx_vec3_dot(offset, right), nearness, slope * self->width / self->height);
      extend(upright, vlx_vec3_dot(offset, up), nearness, slope);
    }
  }
}

static void
aim_at(Fitting *self, const GArray *points, double slack)
{
  VlxCameraSettings *camera = &self->camera;
  Reach across, upright;

  camera->target = find_middle(points);
  camera->target_set = TRUE;
  measure(self, points, &across, &upright);
  camera->pan_x = (across.high - across.low) / 2;
  camera->pan_y = (upright.high - upright.low) / 2;

  double wide = across.low + across.high + slack, tall = upright.low + upright.high + slack;
  double needed = fmax(tall, wide * self->height / self->width) / FILL;
  camera->zoom = 1;

  VlxRays rays = vlx_rays_for_scene(&self->scene, camera, self->width, self->height, 0);
  if (needed > 0)
    camera->zoom = self->height * vlx_affine_spacing(&rays.origin, 1) / needed;
}

/* On any thread. What is visible in a time series changes, so all of its box counts. */
static gboolean
work(Fitting *self, GCancellable *cancellable, GError **error)
{
  double slack;
  g_autoptr(GArray) points = vlx_find_visible_points(&self->scene, &self->camera, self->height,
                                                     &slack, cancellable, error);

  if (points == NULL)
    return FALSE;
  if (self->has_time && self->scene.volume_box.exists)
    g_array_append_vals(points, self->scene.volume_box.corners, 8);
  self->has_subject = points->len > 0;
  if (self->has_subject)
    aim_at(self, points, slack);
  return TRUE;
}

static void
commit(const Fitting *self, VlxCamera *camera)
{
  const VlxCameraSettings *fitted = &self->camera;

  if (!self->has_subject)
    return;
  vlx_camera_set_target(camera, fitted->target.x, fitted->target.y, fitted->target.z);
  vlx_set_doubles(camera, (const char *[]){"zoom", "pan-x", "pan-y", NULL},
                  (double[]){fitted->zoom, fitted->pan_x, fitted->pan_y});
}

/**
 * vlx_scene_fit_camera:
 * @self: a scene
 * @camera: (nullable): the camera to move, or %NULL for the scene's
 * @width: the width of the picture
 * @height: its height
 * @fit: from where the subject must fit
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Sets the camera's target, pan and zoom so that what is visible takes nine tenths of the picture's
 * width or height. That is the voxels that the looks show and the clips keep, the surfaces and the
 * markers, and not the boundary box. A time series counts with its whole box.
 *
 * The camera keeps its direction. If nothing is visible, it stays as it is.
 *
 * Returns: %FALSE if the scene cannot be drawn, or if it was cancelled
 */
gboolean
vlx_scene_fit_camera(VlxScene *self, VlxCamera *camera, guint width, guint height, VlxFit fit,
                     GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_SCENE(self) && (camera == NULL || VLX_IS_CAMERA(camera)), FALSE);

  camera = camera != NULL ? camera : self->camera;

  Fitting *fitting = fitting_new(self, camera, MAX(width, 1), MAX(height, 1), fit);
  gboolean ok = work(fitting, cancellable, error);
  if (ok)
    commit(fitting, camera);
  fitting_free(fitting);
  return ok;
}

static void
deliver(GTask *task, gpointer fitting)
{
  commit(fitting, g_task_get_task_data(task));
  g_task_return_boolean(task, TRUE);
}

/**
 * vlx_scene_fit_camera_async:
 * @self: a scene
 * @camera: (nullable): the camera to move, or %NULL for the scene's
 * @width: the width of the picture
 * @height: its height
 * @fit: from where the subject must fit
 * @cancellable: (nullable): a way to stop it, which leaves the camera alone
 * @callback: (scope async) (nullable): called once the camera has been moved
 * @user_data: for @callback
 *
 * Does the work of [method@Scene.fit_camera] on another thread, for the scene as it is now.
 */
void
vlx_scene_fit_camera_async(VlxScene *self, VlxCamera *camera, guint width, guint height, VlxFit fit,
                           GCancellable *cancellable, GAsyncReadyCallback callback,
                           gpointer user_data)
{
  g_return_if_fail(VLX_IS_SCENE(self) && (camera == NULL || VLX_IS_CAMERA(camera)));

  g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
  camera = camera != NULL ? camera : self->camera;
  g_task_set_task_data(task, g_object_ref(camera), g_object_unref);
  vlx_task_run(task, (VlxTaskWork)work, deliver,
               fitting_new(self, camera, MAX(width, 1), MAX(height, 1), fit), fitting_free);
}

/**
 * vlx_scene_fit_camera_finish:
 * @self: a scene
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Gives the outcome of [method@Scene.fit_camera_async].
 *
 * Returns: %FALSE if the scene cannot be drawn, or if it was cancelled
 */
gboolean
vlx_scene_fit_camera_finish(VlxScene *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(g_task_is_valid(result, self), FALSE);
  return g_task_propagate_boolean(G_TASK(result), error);
}

#include "model/vlx-rays-private.h"

#define NO_LIMIT 1e30

/* The height that shows the whole scene from every side. */
static double
fitting_height(const VlxSceneSnapshot *scene, const VlxCameraSettings *camera, double aspect)
{
  VlxVec3 centre = vlx_scene_snapshot_centre(scene), corners[16];
  guint n_corners = vlx_scene_snapshot_corners(scene, corners);
  double radius = 0, narrow = MIN(aspect, 1);

  for (guint i = 0; i < n_corners; i++)
    radius = fmax(radius, vlx_vec3_length(vlx_vec3_sub(corners[i], centre)));
  if (radius == 0)
    radius = 100;
  if (camera->projection == VLX_PROJECTION_PERSPECTIVE)
    radius *= hypot(1, narrow * tan(VLX_RADIANS(camera->field_of_view / 2)));
  return 2 * radius / narrow;
}

VlxRays
vlx_rays_for_scene(const VlxSceneSnapshot *scene, const VlxCameraSettings *camera, guint width,
                   guint height, double eye_shift)
{
  VlxRays self = {width, height, camera->projection == VLX_PROJECTION_PERSPECTIVE};
  double seen = camera->view_height > 0 ? MAX(camera->view_height, 1e-9)
                                        : fitting_height(scene, camera, (double)width / height);
  double pixel = seen / camera->zoom / height;
  const VlxVec3 zero = {{0, 0, 0}};

  vlx_camera_settings_axes(camera, &self.right, &self.up, &self.back);
  self.distance = seen / camera->zoom / 2 / tan(VLX_RADIANS(camera->field_of_view / 2));

  VlxVec3 target = camera->target_set ? camera->target : vlx_scene_snapshot_centre(scene);
  target =
      vlx_vec3_along(vlx_vec3_along(target, self.right, camera->pan_x), self.up, camera->pan_y);
  self.origin = vlx_affine_from_columns(vlx_vec3_scale(self.right, pixel),
                                        vlx_vec3_scale(self.up, -pixel), zero, target);

  double spread = self.perspective ? pixel / self.distance : 0;
  VlxVec3 ahead =
      vlx_vec3_along(vlx_vec3_scale(self.back, -1), self.right, -eye_shift / self.distance);
  self.direction = vlx_affine_from_columns(vlx_vec3_scale(self.right, spread),
                                           vlx_vec3_scale(self.up, -spread), zero, ahead);
  vlx_rays_shift(&self, -0.5 * width, -0.5 * height);

  self.near = camera->near_plane > 0 ? camera->near_plane - self.distance : -NO_LIMIT;
  self.far = camera->far_plane > 0 ? camera->far_plane - self.distance : NO_LIMIT;
  if (self.perspective)
    self.near = fmax(self.near, -self.distance * (1 - 1e-5));
  return self;
}

void
vlx_rays_shift(VlxRays *self, double column, double row)
{
  VlxVec3 origin = vlx_rays_point(self, column, row, 0);
  VlxVec3 direction = vlx_rays_direction(self, column, row);

  for (int i = 0; i < 3; i++) {
    self->origin.m[i][3] = origin.v[i];
    self->direction.m[i][3] = direction.v[i];
  }
}

VlxAffine
vlx_rays_projection(const VlxRays *self)
{
  VlxAffine to_world = self->origin, projection = VLX_AFFINE_IDENTITY;

  for (int i = 0; i < 3; i++)
    to_world.m[i][2] = self->direction.m[i][3];
  vlx_affine_invert(&to_world, &projection);
  return projection;
}

gboolean
vlx_rays_project(const VlxRays *self, VlxVec3 point, double *column, double *row, double *depth)
{
  VlxAffine projection = vlx_rays_projection(self);
  VlxVec3 p = vlx_affine_point(&projection, point);
  double w = vlx_rays_w(self, p.z);

  *column = p.x / w;
  *row = p.y / w;
  if (depth != NULL)
    *depth = p.z;
  return w > 0;
}

void
vlx_rays_depth_range(const VlxRays *self, const VlxVec3 *points, guint count, double *front,
                     double *back)
{
  VlxVec3 origin = vlx_affine_column(&self->origin, 3);

  *front = *back = 0;
  for (guint i = 0; i < count; i++) {
    double depth = vlx_vec3_dot(vlx_vec3_sub(origin, points[i]), self->back);
    *front = i == 0 ? depth : fmin(*front, depth);
    *back = i == 0 ? depth : fmax(*back, depth);
  }
}

void
vlx_rays_scene_depths(const VlxRays *self, const VlxSceneSnapshot *scene, double *front,
                      double *back)
{
  VlxVec3 corners[16];

  vlx_rays_depth_range(self, corners, vlx_scene_snapshot_corners(scene, corners), front, back);
}

void
vlx_rays_frustum(const VlxRays *rays, double margin, double planes[6][4])
{
  double slope = rays->perspective ? 1 / rays->distance : 0; /* of w, by depth */
  double right = rays->width + margin, bottom = rays->height + margin;
  const double all[6][4] = {
      {0, 0, 1, -rays->near},          {1, 0, margin * slope, margin},
      {0, 1, margin * slope, margin},  {-1, 0, right * slope, right},
      {0, -1, bottom * slope, bottom}, {0, 0, -1, rays->far},
  };

  memcpy(planes, all, sizeof all);
}

#include "render/vlx-frame-private.h"

static double
diagonal_of(const VlxAffine *matrix, const gsize size[3])
{
  double diagonal = 0;

  for (int a = 0; a < 3; a++)
    diagonal = hypot(diagonal, vlx_affine_spacing(matrix, a) * size[a]);
  return diagonal;
}

static double
automatic_step(const VlxVoxels *voxels)
{
  double diagonal = diagonal_of(&voxels->matrix, voxels->size), least = INFINITY;

  for (int a = 0; a < 3; a++)
    least = fmin(least, vlx_affine_spacing(&voxels->matrix, a));
  return CLAMP(diagonal / 512, least / 2, least);
}

static double
find_step(const VlxFrame *frame)
{
  const VlxSceneSnapshot *scene = frame->scene;
  const VlxSettings *settings = &scene->settings;
  double step = INFINITY, front, back;

  if (settings->step > 0) {
    step = settings->step;
  } else if (settings->ray_samples > 0) {
    vlx_rays_depth_range(&frame->rays, scene->volume_box.corners, 8, &front, &back);
    step = (back - front) / settings->ray_samples;
  } else {
    for (guint i = 0; i < frame->n_volumes; i++)
      if (!frame->volumes[i].tints)
        step = fmin(step, automatic_step(frame->volumes[i].voxels));
    step *= CLAMP(1 / sqrt(frame->pixel_scale), 1, 2); /* longer in a draft */
  }
  return fmax(step, diagonal_of(&scene->lattice.matrix, scene->lattice.size) / 32768);
}

static void
set_fog(VlxFrame *frame)
{
  const VlxSettings *settings = &frame->scene->settings;
  VlxLight *light = &frame->light;
  double front, back;

  vlx_rays_scene_depths(&frame->rays, frame->scene, &front, &back);
  front = fmax(front, frame->rays.near);

  double depth = fmax(back - front, 1e-6);
  double end = settings->fog_end > 0 ? settings->fog_end : depth;
  light->fog_front = front;
  light->fog_end = end;
  if (settings->fog == VLX_FOG_LINEAR)
    light->fog_rate = 1 / fmax(end - settings->fog_start, 1e-9);
  else
    light->fog_rate = settings->fog_density > 0 ? settings->fog_density : 2 / depth;
}

void
vlx_frame_set_rays(VlxFrame *frame, const VlxRays *rays)
{
  const VlxSettings *settings = &frame->scene->settings;
  double a = VLX_RADIANS(settings->light_azimuth), e = VLX_RADIANS(settings->light_elevation);
  VlxVec3 level = vlx_vec3_along(vlx_vec3_scale(rays->right, sin(a)), rays->back, cos(a));

  frame->rays = *rays;
  frame->light.direction = vlx_vec3_along(vlx_vec3_scale(level, cos(e)), rays->up, sin(e));
  frame->step = frame->n_volumes > 0 ? find_step(frame) : 1;
  set_fog(frame);
}

float
vlx_shadows_read(const VlxShadows *self, VlxVec3 point, VlxVec3 normal)
{
  VlxVec3 at = vlx_vec3_add(vlx_affine_point(&self->to_cell, point),
                            vlx_affine_direction(&self->lift, normal));
  const gsize row = self->size[0], slice = row * self->size[1], strides[3] = {1, row, slice};
  const guint8 *corner = self->data;
  float fraction[3], along[4];

  for (int a = 0; a < 3; a++) {
    double x = at.v[a] > 0 ? MIN(at.v[a], self->size[a] - 1.001) : 0;
    corner += (gsize)x * strides[a];
    fraction[a] = x - (gsize)x;
  }
  for (int i = 0; i < 4; i++) {
    const guint8 *pair = corner + (i & 1) * row + (i >> 1) * slice;
    along[i] = pair[0] + (pair[1] - pair[0]) * fraction[0];
  }
  float near = along[0] + (along[1] - along[0]) * fraction[1];
  float far = along[2] + (along[3] - along[2]) * fraction[1];
  return (near + (far - near) * fraction[2]) / 255;
}

/* The rays of one picture.
 *
 * Columns and rows are continuous, with 0, 0 at the top left corner and pixel centres at halves.
 * Depth is in mm behind the plane through the target that faces the camera, so a ray's direction is
 * not a unit vector: it is what the ray advances by for each mm of depth. */
#pragma once

#include "model/vlx-scene-private.h"

typedef struct {
  guint width, height;
  gboolean perspective;

  /* Each takes (column, row, 0) to the ray's point at depth 0, or to its direction; the third
   * columns are 0. Parallel rays may have any independent axes, skewed ones too. */
  VlxAffine origin, direction;

  double distance;  /* in perspective all rays meet at depth −distance */
  double near, far; /* depths; finite, and in perspective near is behind the eye's */
  VlxVec3 right, up, back;
} VlxRays;

/* @eye_shift moves the eye to the right, in mm, while the target's plane stays put. */
VlxRays vlx_rays_for_scene(const VlxSceneSnapshot *scene, const VlxCameraSettings *camera,
                           guint width, guint height, double eye_shift);

/* Moves the picture, so that what was at (@column, @row) is at 0, 0. */
void vlx_rays_shift(VlxRays *self, double column, double row);

static inline VlxVec3
vlx_rays_direction(const VlxRays *self, double column, double row)
{
  return vlx_affine_point(&self->direction, vlx_vec3(column, row, 0));
}

static inline VlxVec3
vlx_rays_point(const VlxRays *self, double column, double row, double depth)
{
  return vlx_vec3_along(vlx_affine_point(&self->origin, vlx_vec3(column, row, 0)),
                        vlx_rays_direction(self, column, row), depth);
}

/* The map from the world to (column·w, row·w, depth), with w from vlx_rays_w(). */
VlxAffine vlx_rays_projection(const VlxRays *self);

/* Where @point is in the picture, and how deep; @depth may be NULL. FALSE if it is behind the eye.
 */
gboolean vlx_rays_project(const VlxRays *self, VlxVec3 point, double *column, double *row,
                          double *depth);

/* The least and greatest depth among @points; both 0 if there are none. */
void vlx_rays_depth_range(const VlxRays *self, const VlxVec3 *points, guint count, double *front,
                          double *back);

/* Likewise, of the boxes around the scene's volumes and surfaces. */
void vlx_rays_scene_depths(const VlxRays *self, const VlxSceneSnapshot *scene, double *front,
                           double *back);

static inline double
vlx_rays_w(const VlxRays *self, double depth)
{
  return self->perspective ? 1 + depth / self->distance : 1;
}

/* Six planes around what the rays see, widened by @margin pixels. Each is a, b, c, d with
 * a·x + b·y + c·z + d ≥ 0 within, for a point from vlx_rays_projection(). The last is the far one. */
void vlx_rays_frustum(const VlxRays *rays, double margin, double planes[6][4]);

static inline double
vlx_plane_value(const double plane[4], VlxVec3 p)
{
  return plane[0] * p.x + plane[1] * p.y + plane[2] * p.z + plane[3];
}

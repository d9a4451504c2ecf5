#include "movie/vlx-flight-private.h"

#include "model/vlx-rays-private.h"

static double
mix(double a, double b, double share)
{
  return a + (b - a) * share;
}

static double
mix_angles(double a, double b, double share)
{
  return remainder(a + remainder(b - a, 360) * share, 360);
}

/* 0 stands for no plane, which has no place to move from. */
static double
mix_planes(double a, double b, double share)
{
  return a > 0 && b > 0 ? mix(a, b, share) : share < 0.5 ? a : b;
}

/* The same view, with what it leaves to the scene worked out. */
static VlxCameraSettings
resolve(const VlxCameraSettings *camera, const VlxSceneSnapshot *scene, guint width, guint height)
{
  VlxCameraSettings resolved = *camera;
  VlxRays rays = vlx_rays_for_scene(scene, camera, width, height, 0);

  resolved.view_height = height * vlx_affine_spacing(&rays.origin, 1);
  if (!camera->target_set)
    resolved.target = vlx_scene_snapshot_centre(scene);
  return resolved;
}

VlxCameraSettings
vlx_fly_between(const VlxCameraSettings *from, const VlxCameraSettings *to, double share,
                VlxScene *scene, guint width, guint height)
{
  if (share <= 0 || share >= 1)
    return share <= 0 ? *from : *to;

  g_auto(VlxSceneSnapshot) snapshot = {0};
  vlx_scene_snapshot(scene, &snapshot);
  if (snapshot.settings.stereo == VLX_STEREO_SIDE_BY_SIDE)
    width = MAX(width / 2, 1);

  VlxCameraSettings a = resolve(from, &snapshot, width, height);
  VlxCameraSettings b = resolve(to, &snapshot, width, height);
  double eased = share * share * (3 - 2 * share);
  return (VlxCameraSettings){
      .azimuth = mix_angles(a.azimuth, b.azimuth, eased),
      .elevation = mix_angles(a.elevation, b.elevation, eased),
      .roll = mix_angles(a.roll, b.roll, eased),
      .projection = eased < 0.5 ? a.projection : b.projection,
      .view_height = a.view_height * pow(b.view_height / a.view_height, eased),
      .zoom = 1,
      .field_of_view = mix(a.field_of_view, b.field_of_view, eased),
      .pan_x = mix(a.pan_x, b.pan_x, eased),
      .pan_y = mix(a.pan_y, b.pan_y, eased),
      .near_plane = mix_planes(a.near_plane, b.near_plane, eased),
      .far_plane = mix_planes(a.far_plane, b.far_plane, eased),
      .target = vlx_vec3_mix(a.target, b.target, eased),
      .target_set = TRUE,
  };
}

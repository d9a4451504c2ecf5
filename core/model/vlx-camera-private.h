#pragma once

#include "base/vlx-math-private.h"
#include "model/vlx-camera.h"

/* The camera's properties. */
typedef struct {
  double azimuth, elevation, roll;
  VlxProjection projection;
  double view_height, zoom, field_of_view;
  double pan_x, pan_y;
  double near_plane, far_plane;
  double aperture, focus_distance;
  VlxVec3 target;
  gboolean target_set;
} VlxCameraSettings;

const VlxCameraSettings *vlx_camera_peek_settings(VlxCamera *self);
/* Sets every property, with one "changed". The values must lie in their ranges. */
void vlx_camera_set_settings(VlxCamera *self, const VlxCameraSettings *settings);

gboolean vlx_camera_settings_equal(const VlxCameraSettings *a, const VlxCameraSettings *b);

/* Unit vectors in the world: the picture's right and up, and from the target to the eye. */
void vlx_camera_settings_axes(const VlxCameraSettings *self, VlxVec3 *right, VlxVec3 *up,
                              VlxVec3 *back);

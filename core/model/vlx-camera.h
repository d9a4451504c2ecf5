#pragma once

#include "base/vlx-common.h"

G_BEGIN_DECLS

/**
 * VlxProjection:
 * @VLX_PROJECTION_PERSPECTIVE: Rays spread from the eye.
 * @VLX_PROJECTION_PARALLEL: Rays are parallel, so sizes do not depend on depth.
 *
 * How a camera projects.
 */
typedef enum {
  VLX_PROJECTION_PERSPECTIVE,
  VLX_PROJECTION_PARALLEL,
} VlxProjection;

/**
 * VlxSide:
 * @VLX_SIDE_ANTERIOR: From the front, head up.
 * @VLX_SIDE_POSTERIOR: From behind, head up.
 * @VLX_SIDE_LEFT: From the patient's left, head up.
 * @VLX_SIDE_RIGHT: From the patient's right, head up.
 * @VLX_SIDE_SUPERIOR: From above, face up.
 * @VLX_SIDE_INFERIOR: From the feet, face up, as axial slices are shown.
 *
 * The six anatomical views.
 */
typedef enum {
  VLX_SIDE_ANTERIOR,
  VLX_SIDE_POSTERIOR,
  VLX_SIDE_LEFT,
  VLX_SIDE_RIGHT,
  VLX_SIDE_SUPERIOR,
  VLX_SIDE_INFERIOR,
} VlxSide;

#define VLX_TYPE_CAMERA (vlx_camera_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxCamera, vlx_camera, VLX, CAMERA, GObject)

VLX_API VlxCamera *vlx_camera_new(void);
VLX_API void vlx_camera_reset(VlxCamera *self);
VLX_API void vlx_camera_copy_from(VlxCamera *self, VlxCamera *other);
VLX_API void vlx_camera_look_from(VlxCamera *self, VlxSide side);
VLX_API void vlx_camera_rotate(VlxCamera *self, double degrees, double x, double y, double z);
VLX_API void vlx_camera_set_target(VlxCamera *self, double x, double y, double z);
VLX_API const double *vlx_camera_get_axes(VlxCamera *self);

G_END_DECLS

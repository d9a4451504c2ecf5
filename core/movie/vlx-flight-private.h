#pragma once

#include "model/vlx-scene-private.h"

/* The camera when @share of the time from one view to another has passed, in a picture of that
 * size. It starts and stops gently, turns the short way round, and zooms at an even rate. */
VlxCameraSettings vlx_fly_between(const VlxCameraSettings *from, const VlxCameraSettings *to,
                                  double share, VlxScene *scene, guint width, guint height);

#pragma once

#include "model/vlx-scene-private.h"

/* Points, as VlxVec3 in the world, on the outside of all that the scene shows: volumes as their
 * looks and the clips leave them, surfaces and markers. It looks along the axes of @camera, and
 * sizes markers as a picture of @height rows would. *@slack gets the mm by which the points may
 * fall short. It locks @scene meanwhile, and may run on any thread. */
GArray *vlx_find_visible_points(VlxSceneSnapshot *scene, const VlxCameraSettings *camera,
                                guint height, double *slack, GCancellable *cancellable,
                                GError **error);

#pragma once

#include "render/vlx-pick.h"

/* As vlx_scene_pick(), with @camera in place of the scene's. */
VlxPick *vlx_scene_pick_through(VlxScene *self, VlxCamera *camera, guint width, guint height,
                                double column, double row);

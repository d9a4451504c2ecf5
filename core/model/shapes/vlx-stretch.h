#pragma once

#include "model/vlx-scene.h"

G_BEGIN_DECLS

VLX_API void vlx_scene_stretch_point(VlxScene *self, double *x, double *y, double *z);
VLX_API void vlx_scene_unstretch_point(VlxScene *self, double *x, double *y, double *z);

G_END_DECLS

/* Keeps a frame's VlxAmbientOcclusion up to date from frame to frame. */
#pragma once

#include "render/vlx-frame-private.h"

typedef struct VlxAmbientOcclusionMap VlxAmbientOcclusionMap;

VlxAmbientOcclusionMap *vlx_ambient_occlusion_map_new(void);
void vlx_ambient_occlusion_map_free(VlxAmbientOcclusionMap *self);

/* Uses the frame's stage, so it comes before the stage is made ready for a pass. */
const VlxAmbientOcclusion *vlx_ambient_occlusion_map_update(VlxAmbientOcclusionMap *self,
                                                            const VlxFrame *frame, GError **error);

/* Keeps a frame's VlxOpenness up to date from frame to frame. */
#pragma once

#include "render/vlx-frame-private.h"

typedef struct VlxOpennessMap VlxOpennessMap;

VlxOpennessMap *vlx_openness_map_new(void);
void vlx_openness_map_free(VlxOpennessMap *self);

/* Uses the frame's stage, so it comes before the stage is made ready for a pass. */
const VlxOpenness *vlx_openness_map_update(VlxOpennessMap *self, const VlxFrame *frame,
                                           GError **error);

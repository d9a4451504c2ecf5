/* The cursor's slice planes as layers of a tile. */
#pragma once

#include "render/stage/vlx-tile-private.h"

typedef struct VlxStagePlanes VlxStagePlanes;

VlxStagePlanes *vlx_stage_planes_new(void);

/* Picking needs only to know where they lie, so it sees them black. */
gboolean vlx_stage_planes_begin(VlxStagePlanes *self, const VlxFrame *frame, gboolean picking,
                                GError **error);
void vlx_stage_planes_draw(const VlxStagePlanes *self, VlxTile *tile);
gboolean vlx_stage_planes_touch(const VlxStagePlanes *self, const VlxTileArea *area);
void vlx_stage_planes_free(VlxStagePlanes *self);

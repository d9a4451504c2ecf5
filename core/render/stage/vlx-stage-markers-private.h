/* Markers as layers of a tile. */
#pragma once

#include "render/stage/vlx-tile-private.h"

typedef struct VlxStageMarkers VlxStageMarkers;

VlxStageMarkers *vlx_stage_markers_new(void);
void vlx_stage_markers_begin(VlxStageMarkers *self, const VlxFrame *frame);
void vlx_stage_markers_draw(const VlxStageMarkers *self, VlxTile *tile);
gboolean vlx_stage_markers_touch(const VlxStageMarkers *self, const VlxTileArea *area);
void vlx_stage_markers_free(VlxStageMarkers *self);

/* The measurements and the crosshair as layers of a tile. */
#pragma once

#include "render/stage/vlx-tile-private.h"

typedef struct VlxStageMarks VlxStageMarks;

VlxStageMarks *vlx_stage_marks_new(void);
gboolean vlx_stage_marks_begin(VlxStageMarks *self, const VlxFrame *frame, GError **error);
void vlx_stage_marks_draw(const VlxStageMarks *self, VlxTile *tile);
gboolean vlx_stage_marks_touch(const VlxStageMarks *self, const VlxTileArea *area);
void vlx_stage_marks_free(VlxStageMarks *self);

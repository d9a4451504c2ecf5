/* Triangle meshes as layers of a tile. */
#pragma once

#include "render/stage/vlx-tile-private.h"

typedef struct VlxStageSurfaces VlxStageSurfaces;

VlxStageSurfaces *vlx_stage_surfaces_new(void);

/* Picking must not wait for anything to be prepared, so it sees whole meshes with flat faces. */
gboolean vlx_stage_surfaces_begin(VlxStageSurfaces *self, const VlxFrame *frame, gboolean picking,
                                  GError **error);
void vlx_stage_surfaces_draw(const VlxStageSurfaces *self, VlxTile *tile);
gboolean vlx_stage_surfaces_touch(const VlxStageSurfaces *self, const VlxTileArea *area);
void vlx_stage_surfaces_free(VlxStageSurfaces *self);

/* Cuts the rays of a tile to what the scene's clips keep. */
#pragma once

#include "model/shapes/vlx-shape-data-private.h"
#include "render/stage/vlx-tile-private.h"

/* The half space where offset + depth × rate ≥ 0. Both are linear in the column and row. */
typedef struct {
  VlxVec3 offset, rate; /* for each column, for each row, and at 0, 0 */
  float normal[3];
} VlxClipSide;

/* The points within all its sides and, if it has a radius, within that of its own origin. */
typedef struct {
  gboolean cuts_away;
  const VlxClipSide *sides;
  guint n_sides;
  double radius;
  VlxAffine origin, direction; /* of the rays, in its own coordinates; a cylinder's have no z */
  VlxAffine to_world;
} VlxConvexClip;

/* A clip's flat sides in its own coordinates, as planes that are at least 0 within it. */
guint vlx_clip_list_sides(const VlxClipData *data, double sides[VLX_MAX_PRISM_SIDES + 2][4]);

typedef struct VlxStageClips VlxStageClips;

VlxStageClips *vlx_stage_clips_new(void);
gboolean vlx_stage_clips_begin(VlxStageClips *self, const VlxFrame *frame, GError **error);
void vlx_stage_clips_apply(const VlxStageClips *self, VlxTile *tile);
gboolean vlx_stage_clips_have_mesh(const VlxStageClips *self, const VlxTileArea *area);
void vlx_stage_clips_list_convex(const VlxStageClips *self, GArray *list);
void vlx_stage_clips_free(VlxStageClips *self);

/* The geometry stage. Ahead of the rays it works out, for each pixel, the stretches that clipping
 * keeps and the layers that surfaces and lines put between them, so that the back ends know nothing
 * of meshes. */
#pragma once

#include "render/stage/vlx-ray-spans-private.h"
#include "render/stage/vlx-stage-clips-private.h"
#include "render/stage/vlx-stage-lines-private.h"
#include "render/vlx-frame-private.h"

/* A stage keeps its memory, and what it has prepared from meshes, from pass to pass. */
VlxStage *vlx_stage_new(void);
void vlx_stage_free(VlxStage *self);

typedef enum {
  VLX_STAGE_CLIPS = 1 << 0,
  VLX_STAGE_SURFACES = 1 << 1,    /* markers and the cursor's planes too */
  VLX_STAGE_DECORATIONS = 1 << 2, /* the box, outlines, crosshair and measurements: never picked */
  VLX_STAGE_ALL = 7,
  VLX_STAGE_UNSEEN = 1 << 3, /* layers are clear, though opaque ones still end the rays */
} VlxStageParts;

/* Gets ready for a pass. Reads the scene, rays, pixel_scale, light and cancellable of @frame, which
 * outlives the pass. Layers lie between the rays' near and far depths. */
gboolean vlx_stage_begin(VlxStage *self, const VlxFrame *frame, VlxStageParts parts,
                         GError **error);

/* The spans of the tile whose first pixel is (@x, @y) × VLX_TILE, valid until the next call with
 * the same @worker, which is that of vlx_parallel_for(). NULL if every ray of it is kept whole and
 * meets no layer. */
const VlxTileSpans *vlx_stage_tile(VlxStage *self, guint x, guint y, guint worker);

/* A back end may itself follow the rays of a tile through the convex clips and the boundary box's
 * edges. That gives the spans of a tile that is simple: one that nothing else touches. */
gboolean vlx_stage_is_simple(const VlxStage *self, guint x, guint y);

/* The VlxConvexClips, which are valid for the pass. */
GArray *vlx_stage_list_convex_clips(const VlxStage *self);

#define VLX_BOX_EDGES 12

/* Returns how many edges are in the picture. The second gives a bit for each that nears a tile. */
guint vlx_stage_list_box_edges(const VlxStage *self, VlxLineEnd ends[VLX_BOX_EDGES][2]);
guint vlx_stage_box_edges_near(const VlxStage *self, guint x, guint y);

/* The index among the scene's shapes of the surface or marker that made the layer at @depth in the
 * first pixel of the last tile of worker 0, or else negative. For picking. */
int vlx_stage_shape_at(VlxStage *self, float depth);

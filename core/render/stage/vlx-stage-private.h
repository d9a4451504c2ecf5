/* The geometry stage. Ahead of the rays it works out, for each pixel, the stretches that clipping
 * keeps and the layers that surfaces and lines put between them, so that the back ends know nothing
 * of meshes. */
#pragma once

#include "model/shapes/vlx-shape-data-private.h"
#include "render/vlx-frame-private.h"

#define VLX_TILE 32 /* pixels along a side */

/* A stretch of a ray in which the volume is drawn, and then a layer. The stretch may be empty, and
 * has not been cut to the volume's box. Depths are finite. Three groups of four floats. */
typedef struct {
  float start, end;
  float cut;       /* the depth of the last cut face at or before start; −1e30 if there is none */
  float is_last;   /* 0 from the stage; the GL back end marks a pixel's last span here */
  float normal[4]; /* of that face: a unit vector in the world, on either side; the fourth is 0 */
  float layer[4];  /* at depth end: premultiplied, lit and fogged; all 0 for none */
} VlxSpan;

/* Pixel i = row × VLX_TILE + column has spans[first[i]] up to spans[first[i + 1]], front to back.
 * Nothing follows an opaque layer. Pixels beyond the picture have none. */
typedef struct {
  guint32 first[VLX_TILE * VLX_TILE + 1];
  const VlxSpan *spans;
} VlxTileSpans;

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

/* The VlxConvexClips, which are valid for the pass. */
GArray *vlx_stage_list_convex_clips(const VlxStage *self);

#define VLX_BOX_EDGES 12
#define VLX_JOINT_PIXELS 16 /* pixel widths of depth within which two lines meet */

typedef struct {
  float x, y, depth, inverse_w;
  guint8 color[4];
} VlxLineEnd;

/* How far from its middle a line still touches a pixel's centre. */
static inline float
vlx_line_reach(float width)
{
  return MAX(width, 1) / 2 + 0.5F;
}

/* Returns how many edges are in the picture. The second gives a bit for each that nears a tile. */
guint vlx_stage_list_box_edges(const VlxStage *self, VlxLineEnd ends[VLX_BOX_EDGES][2]);
guint vlx_stage_box_edges_near(const VlxStage *self, guint x, guint y);

/* The index among the scene's shapes of the surface or marker that made the layer at @depth in the
 * first pixel of the last tile of worker 0, or else negative. For picking. */
int vlx_stage_shape_at(VlxStage *self, float depth);

/* The parts of the geometry stage, and the tile that they work on in turn. */
#pragma once

#include "geometry/vlx-raster-private.h"
#include "model/shapes/vlx-shape-data-private.h"
#include "render/stage/vlx-stage-private.h"

#define VLX_NO_CUT (-1e30F)

G_STATIC_ASSERT(VLX_TILE == VLX_BIN);

/* A layer in the list of one pixel, nearest first. Index 0 ends a list. */
typedef struct {
  float depth;
  guint32 next;
  int shape; /* among the scene's shapes, or negative */
  gboolean line;
  float color[4]; /* premultiplied */
} VlxLayer;

typedef struct {
  VlxTileArea area;
  const VlxFrame *frame;

  /* What the clips keep, or NULL for everything. Spans are built in whichever store is not that. */
  const VlxTileSpans *kept;
  struct {
    VlxTileSpans spans;
    VlxVector memory;
  } stores[2];
  VlxVector crossings, normals; /* of one mesh clip */

  /* The rest is set only once has_layers is. */
  gboolean has_layers;
  float limits[VLX_BIN_PIXELS]; /* the depth of the nearest opaque face, or the far plane's */
  int owners[VLX_BIN_PIXELS];   /* the shape that has that face, or −1 */
  guint32 faces[VLX_BIN_PIXELS];
  float slopes[VLX_BIN_PIXELS];
  guint32 heads[VLX_BIN_PIXELS];
  VlxVector layers;
} VlxTile;

/* Call before reading or adding to the tile's layers. */
void vlx_tile_need_layers(VlxTile *self);

/* Empties the store that does not hold the kept spans. */
static inline VlxTileSpans *
vlx_tile_spare_store(VlxTile *self, VlxVector **memory)
{
  int spare = self->kept == &self->stores[0].spans;

  *memory = &self->stores[spare].memory;
  (*memory)->length = 0;
  return &self->stores[spare].spans;
}

static inline gboolean
vlx_tile_keeps(const VlxTile *self, guint pixel, float depth)
{
  if (self->kept == NULL)
    return TRUE;
  for (guint32 i = self->kept->first[pixel]; i < self->kept->first[pixel + 1]; i++)
    if (depth >= self->kept->spans[i].start && depth <= self->kept->spans[i].end)
      return TRUE;
  return FALSE;
}

/* Layers at one depth go by their colour, so that the order of the shapes never shows. */
static inline void
vlx_tile_add_layer(VlxTile *self, guint pixel, VlxLayer layer)
{
  VlxLayer *added = VLX_VECTOR_ADD(&self->layers, VlxLayer), *all = self->layers.data;
  guint32 *link = &self->heads[pixel];

  for (; *link != 0 && all[*link].depth <= layer.depth; link = &all[*link].next) {
    const float *other = all[*link].color;
    int c = 0;
    if (all[*link].depth < layer.depth)
      continue;
    while (c < 3 && other[c] == layer.color[c])
      c++;
    if (other[c] >= layer.color[c])
      break;
  }
  layer.next = *link;
  *added = layer;
  *link = added - all;
}

/* From a straight colour and its opacity. */
static inline VlxLayer
vlx_layer(float depth, int shape, const float color[3], float alpha)
{
  return (VlxLayer){
      depth, 0, shape, FALSE, {color[0] * alpha, color[1] * alpha, color[2] * alpha, alpha}};
}

typedef struct VlxStageClips VlxStageClips;
typedef struct VlxStageSurfaces VlxStageSurfaces;
typedef struct VlxStageMarkers VlxStageMarkers;
typedef struct VlxStageMarks VlxStageMarks;
typedef struct VlxStagePlanes VlxStagePlanes;

VlxStageClips *vlx_stage_clips_new(void);
gboolean vlx_stage_clips_begin(VlxStageClips *self, const VlxFrame *frame, GError **error);
void vlx_stage_clips_apply(const VlxStageClips *self, VlxTile *tile);
gboolean vlx_stage_clips_have_mesh(const VlxStageClips *self, const VlxTileArea *area);
void vlx_stage_clips_list_convex(const VlxStageClips *self, GArray *list);
void vlx_stage_clips_free(VlxStageClips *self);

VlxStageSurfaces *vlx_stage_surfaces_new(void);

/* Picking must not wait for anything to be prepared, so it sees whole meshes with flat faces. */
gboolean vlx_stage_surfaces_begin(VlxStageSurfaces *self, const VlxFrame *frame, gboolean picking,
                                  GError **error);
void vlx_stage_surfaces_draw(const VlxStageSurfaces *self, VlxTile *tile);
gboolean vlx_stage_surfaces_touch(const VlxStageSurfaces *self, const VlxTileArea *area);
void vlx_stage_surfaces_free(VlxStageSurfaces *self);

VlxStageMarkers *vlx_stage_markers_new(void);
void vlx_stage_markers_begin(VlxStageMarkers *self, const VlxFrame *frame);
void vlx_stage_markers_draw(const VlxStageMarkers *self, VlxTile *tile);
gboolean vlx_stage_markers_touch(const VlxStageMarkers *self, const VlxTileArea *area);
void vlx_stage_markers_free(VlxStageMarkers *self);

VlxStageMarks *vlx_stage_marks_new(void);
gboolean vlx_stage_marks_begin(VlxStageMarks *self, const VlxFrame *frame, GError **error);
void vlx_stage_marks_draw(const VlxStageMarks *self, VlxTile *tile);
gboolean vlx_stage_marks_touch(const VlxStageMarks *self, const VlxTileArea *area);
void vlx_stage_marks_free(VlxStageMarks *self);

VlxStagePlanes *vlx_stage_planes_new(void);

/* Picking needs only to know where they lie, so it sees them black. */
gboolean vlx_stage_planes_begin(VlxStagePlanes *self, const VlxFrame *frame, gboolean picking,
                                GError **error);
void vlx_stage_planes_draw(const VlxStagePlanes *self, VlxTile *tile);
gboolean vlx_stage_planes_touch(const VlxStagePlanes *self, const VlxTileArea *area);
void vlx_stage_planes_free(VlxStagePlanes *self);

typedef struct {
  float color[4]; /* straight; the ends' colours multiply it */
  float width;    /* in the picture's pixels */
  int shape;
  gboolean clipped, fogged;
} VlxPen;

/* Smooth lines of one pen. Starts as all zeros. */
typedef struct {
  VlxPen pen;
  const VlxRays *rays;
  VlxAffine projection;
  double frustum[6][4];
  VlxVector segments; /* two VlxLineEnds each */
  VlxBins bins;
} VlxLines;

void vlx_lines_begin(VlxLines *self, const VlxPen *pen, const VlxAffine *to_world,
                     const VlxRays *rays);

/* The ends' colours are straight RGBA, or NULL for white. When all are added, sort the bins. */
void vlx_lines_add(VlxLines *self, VlxVec3 from, VlxVec3 to, const guint8 *from_color,
                   const guint8 *to_color);

/* The depth that a face with this slope may lie in front of one of its own edges by. */
float vlx_lines_slack(const VlxLines *self, float depth, float slope);

/* Lines are left out behind @hidden, a depth for each pixel, unless that is NULL. */
void vlx_lines_draw(const VlxLines *self, VlxTile *tile, const float *hidden);
void vlx_lines_clear(VlxLines *self);

/* The pixels that a box may cover. @corners are in the world. */
typedef struct {
  double left, top, right, bottom;
} VlxScreenBox;

VlxScreenBox vlx_screen_box(const VlxRays *rays, const VlxVec3 corners[8]);

static inline gboolean
vlx_screen_box_meets(const VlxScreenBox *self, const VlxTileArea *area)
{
  return self->right >= area->x && self->left <= area->x + area->width && self->bottom >= area->y &&
         self->top <= area->y + area->height;
}

/* A square of pixels, on which the parts of the geometry stage work in turn: first the clips cut
 * its rays, and then the others add layers to them. */
#pragma once

#include "geometry/vlx-raster-private.h"
#include "render/stage/vlx-ray-spans-private.h"
#include "render/vlx-frame-private.h"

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

/* The kept spans, split at the layers. With @is_unseen the layers are clear, though opaque ones still
 * end their rays. Valid until the tile is used again. */
const VlxTileSpans *vlx_tile_merge_layers(VlxTile *self, gboolean is_unseen);

void vlx_tile_free(VlxTile *self);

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

/* Which triangles or lines may touch each tile of a picture. */
#pragma once

#include "geometry/vlx-vector-private.h"
#include "model/vlx-rays-private.h"

#define VLX_BIN 32 /* pixels along a tile's side */
#define VLX_BIN_PIXELS 1024
G_STATIC_ASSERT(VLX_BIN_PIXELS == VLX_BIN * VLX_BIN);

typedef struct {
  guint32 tile, item;
} VlxBinEntry;

/* Entries are gathered in lists, one for each thread's share of the work, and then sorted. */
typedef struct {
  guint columns, rows;
  VlxVector *lists;
  guint n_lists, lists_held;
  VlxVector first, items;
} VlxBins;

/* The pixels of one tile that are within the picture. */
typedef struct {
  int x, y, width, height;
  guint index;
} VlxTileArea;

void vlx_bins_begin(VlxBins *self, const VlxRays *rays, guint n_lists);
/* Fails if a list is starved. */
gboolean vlx_bins_sort(VlxBins *self, GError **error);
void vlx_bins_clear(VlxBins *self);

/* Enters @item in the tiles of the pixels from (@left, @top) to (@right, @bottom), both included. */
static inline void
vlx_bins_add(const VlxBins *self, VlxVector *list, guint32 item, guint left, guint top, guint right,
             guint bottom)
{
  for (guint y = top / VLX_BIN; y <= bottom / VLX_BIN; y++)
    for (guint x = left / VLX_BIN; x <= right / VLX_BIN; x++)
      VLX_VECTOR_TRY_ADD(list, ((VlxBinEntry){y * self->columns + x, item}));
}

static inline gsize
vlx_bins_count(const VlxBins *self, guint tile)
{
  const gsize *first = self->first.data;
  return self->items.length > 0 ? first[tile + 1] - first[tile] : 0;
}

/* Only for a tile whose count is not 0. They are in the order of their lists. */
static inline const guint32 *
vlx_bins_items(const VlxBins *self, guint tile)
{
  return (const guint32 *)self->items.data + ((const gsize *)self->first.data)[tile];
}

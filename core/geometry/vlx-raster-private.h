/* Finds where the rays of a picture cross a mesh, tile by tile.
 *
 * Corners are snapped to a 4096th of a pixel and edges are tested in integers, so a ray that meets
 * an edge or a vertex belongs to exactly one of the faces on each sheet. The mesh is cut at the
 * near plane, but not at the far one. */
#pragma once

#include "geometry/vlx-bins-private.h"
#include "geometry/vlx-mesh-view-private.h"

typedef struct {
  VlxMeshView mesh;
  const VlxRays *rays;
  VlxAffine projection; /* from the mesh's own coordinates */
  double guard[6][4];
  VlxVector vertices;
  VlxVector pieces; /* of the faces that had to be cut */
  VlxBins bins;
} VlxRaster;

/* Where one face is crossed within a tile. */
typedef struct {
  guint32 face;
  int winding; /* 1 or −1, by the way that its corners go round in the picture */
  float slope; /* about how much its depth changes from one pixel to the next */
  guint count;
  guint16 pixels[VLX_BIN_PIXELS]; /* row × VLX_BIN + column */
  float depths[VLX_BIN_PIXELS];
} VlxCrossings;

typedef void (*VlxCrossingsFunc)(const VlxCrossings *crossings, gpointer data);

/* @self starts as all zeros. @rays and what @mesh points to must outlive the pass. */
gboolean vlx_raster_begin(VlxRaster *self, const VlxMeshView *mesh, const VlxAffine *to_world,
                          const VlxRays *rays, GError **error);
void vlx_raster_tile(const VlxRaster *self, const VlxTileArea *area, VlxCrossingsFunc func,
                     gpointer data);
void vlx_raster_clear(VlxRaster *self);

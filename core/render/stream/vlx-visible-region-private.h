/* The region of a volume that a picture can show, as the edges of a convex polyhedron: the volume's
 * box, cut by the clips and by the view's frustum. Round clips and meshes count as their boxes, and
 * those that cut a hole do not count. */
#pragma once

#include "model/source/vlx-voxel-box-private.h"
#include "model/vlx-rays-private.h"

typedef struct {
  VlxVec3 ends[2]; /* in the world */
} VlxRegionEdge;

/* Depths in mm along a picture's rays. */
typedef struct {
  double near, far;
} VlxDepths;

#define VLX_ALL_DEPTHS ((VlxDepths){-INFINITY, INFINITY})

/* Adds to an array of VlxRegionEdges. Without @rays the frustum is left out, and without @clips they. */
void vlx_visible_region_add(GArray *edges, const VlxVoxels *grid, const VlxShapes *clips,
                            const VlxRays *rays);

/* The bounds, after @to_voxels, of what lies within @depths along @rays. */
VlxBounds vlx_visible_region_bounds(const GArray *edges, const VlxRays *rays, VlxDepths depths,
                                    const VlxAffine *to_voxels);

/* Widens @depths to hold the region. */
void vlx_visible_region_span(const GArray *edges, const VlxRays *rays, VlxDepths *depths);

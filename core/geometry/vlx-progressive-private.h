/* A mesh as a coarse one plus the record of how to get back, and the choice of what to undo. */
#pragma once

#include "geometry/vlx-mesh-view-private.h"

/* The collapse of one vertex into a neighbour, which took away two faces. */
typedef struct {
  guint32 parent;   /* the neighbour */
  guint32 wings[2]; /* the vertices opposite the edge */
  guint32 sibling;  /* the next vertex to collapse into the parent, or else the parent */
  guint32 ring_start, ring_end; /* all its neighbours then, among the rings */
  float error;                  /* how far the surface then was from the whole mesh */
} VlxCollapse;

/* What a vertex stands for: its unit normal, and how far its ring's normals and places are from its
 * own. */
typedef struct {
  float normal[3], spread, size;
} VlxPatch;

/* All but the sequence and the rings is in the mesh's own order, which keeps neighbours close in
 * memory. An atomic GRcBox. */
typedef struct {
  double color_threshold;
  guint32 n_records, n_base_faces;
  int outward; /* 1 or −1 if the mesh is closed and the normals times this point out; else 0 */

  guint32 *sequence; /* the collapsed vertices, the last to go first */
  guint32 *places;   /* of each vertex in that, from 1; 0 if it is never collapsed */
  guint32 *owners;   /* for each face, the vertex that it is drawn with */
  VlxCollapse *collapses;
  VlxPatch *patches;
  guint32 *rings;
} VlxProgressive;

/* Simplifies the mesh, unless that has been done with this threshold. */
VlxProgressive *vlx_mesh_get_progressive(VlxMesh *mesh, double color_threshold,
                                         GCancellable *cancellable, GError **error);

/* All that decides which records are undone. It has no padding, and is compared as bytes. */
typedef struct {
  VlxEye eye;
  VlxAffine to_own; /* from the world */
  VlxVec3 light;    /* unit, in the world */
  double pixel;     /* its width, for each unit of the length of vlx_eye_direction() */
  guint tones;      /* 0 for smooth light */
  guint budget;     /* triangles */
  gboolean uniform; /* ignores the view, and undoes records in order */
  gboolean insides; /* the back of the mesh can be seen */
} VlxRefinement;

/* Starts as all zeros. */
typedef struct {
  VlxMeshView view;
  VlxEdges *edges; /* of the view, once asked for */

  /* What the view was chosen from. */
  guint64 serial;
  double color_threshold;
  VlxRefinement wanted;

  VlxVector present, ranks, candidates, stack, proxies, positions, originals, faces;
} VlxSelection;

/* The result is in @self's view. Asking for the same again costs nothing. */
void vlx_selection_update(VlxSelection *self, const VlxMesh *mesh, const VlxProgressive *records,
                          const VlxRefinement *wanted);

/* Returns a new reference. */
VlxEdges *vlx_selection_get_edges(VlxSelection *self, GError **error);
void vlx_selection_clear(VlxSelection *self);

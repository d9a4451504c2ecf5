/* A bounding volume hierarchy over a mesh's triangles, in the mesh's own coordinates.
 *
 * The nodes lie in depth-first order, and each knows the one after its subtree. So a ray walks it
 * with no stack, in C and in a shader alike. */
#pragma once

#include "model/shapes/vlx-mesh-private.h"

#include <gio/gio.h>

typedef struct {
  float low[3], high[3];
} VlxBvhBox;

typedef struct {
  VlxBvhBox box;
  guint32 next;         /* where a ray goes on if it misses the box */
  guint32 first, count; /* of a leaf's faces in VlxBvh.faces; an inner node has none */
} VlxBvhNode;

typedef struct {
  VlxMesh *mesh;
  VlxBvhNode *nodes;
  guint32 n_nodes;
  guint32 *faces;
} VlxBvh;

/* Where a ray crosses a face. */
typedef struct {
  guint32 face;
  float t;
  float u, v;     /* the weights of the second and third corners */
  gboolean exits; /* from the back of the face to its front */
} VlxCrossing;

/* Called for each crossing before *@end, in no order. It may lower *@end. */
typedef void (*VlxCrossingFunc)(const VlxCrossing *crossing, float *end, gpointer data);

VlxBvh *vlx_bvh_new(VlxMesh *mesh, GCancellable *cancellable, GError **error);
void vlx_bvh_free(VlxBvh *self);

/* Follows origin + t × direction for @start < t < @end. */
void vlx_bvh_walk(const VlxBvh *self, const float origin[3], const float direction[3], float start,
                  float end, VlxCrossingFunc func, gpointer data);

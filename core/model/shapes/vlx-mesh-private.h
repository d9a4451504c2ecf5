/* A checked triangle mesh that never changes once it is shared, so that any thread may read it. */
#pragma once

#include "model/shapes/vlx-mesh.h"
#include "model/vlx-voxels-private.h"

#include <pthread.h>

#define VLX_NO_INDEX G_MAXUINT32

typedef enum {
  VLX_MESH_NORMALS,
  VLX_MESH_EDGES,
  VLX_MESH_PROGRESSIVE,
  VLX_MESH_N_DERIVED
} VlxMeshDerived;

/* Equal vertices are welded, unused ones are gone, and no face names a vertex twice. */
typedef struct {
  guint64 serial; /* unique in the process */
  guint32 n_vertices, n_faces;
  float (*positions)[3];
  guint32 (*faces)[3];
  guint8 (*colors)[4]; /* straight RGBA for each vertex, or NULL */
  float *levels;       /* a factor on the Lambert term for each vertex, or NULL */
  VlxVec3 low, high;
  gboolean translucent; /* some colour is */
  gboolean uncreased;   /* shaded smoothly however sharp its edges are */
  gboolean odd_rule;    /* of a solid: its faces cannot be made to agree on which side is out */

  struct VlxProvenance *provenance; /* NULL unless it is what a file holds */

  pthread_mutex_t lock;
  gpointer derived[VLX_MESH_N_DERIVED]; /* atomic GRcBoxes */
} VlxMesh;

/* Vertices and faces are three components each, or rows of three. @colors may be NULL. */
VlxMesh *vlx_mesh_new(VlxBuffer *vertices, VlxBuffer *faces, VlxBuffer *colors, GError **error);

/* Likewise, but with every vertex kept in its place, as for a mesh that was saved from memory. */
VlxMesh *vlx_mesh_new_verbatim(VlxBuffer *vertices, VlxBuffer *faces, VlxBuffer *colors,
                               GError **error);
/* For the caller to fill, and then to pass to vlx_mesh_measure(). */
VlxMesh *vlx_mesh_new_sized(guint64 n_vertices, guint64 n_faces, gboolean colors, GError **error);
void vlx_mesh_measure(VlxMesh *self);

/* Only before the mesh is shared. */
gboolean vlx_mesh_weld(VlxMesh *self, GError **error);
/* Likewise. If @matrix mirrors, the faces are turned so that the same side stays out. */
gboolean vlx_mesh_transform(VlxMesh *self, const VlxAffine *matrix, GError **error);

/* Fails unless the mesh is closed. Its faces are turned so that it is solid wherever they wind
 * around a point other than 0 times, or with odd_rule an odd number of times. */
VlxMesh *vlx_mesh_new_solid(VlxBuffer *vertices, VlxBuffer *faces, GError **error);

VlxMesh *vlx_mesh_ref(VlxMesh *self);
void vlx_mesh_unref(VlxMesh *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxMesh, vlx_mesh_unref)

/* What is worked out from a mesh is kept with it for all its users, as one atomic GRcBox in each
 * slot. The first returns a new reference, or NULL. */
gpointer vlx_mesh_get_derived(VlxMesh *self, VlxMeshDerived slot);
void vlx_mesh_set_derived(VlxMesh *self, VlxMeshDerived slot, gpointer box);

static inline VlxVec3
vlx_vec3_from_floats(const float v[3])
{
  return vlx_vec3(v[0], v[1], v[2]);
}

/* Twice as long as the triangle's area. */
static inline VlxVec3
vlx_triangle_normal(const float a[3], const float b[3], const float c[3])
{
  VlxVec3 origin = vlx_vec3_from_floats(a);
  return vlx_vec3_cross(vlx_vec3_sub(vlx_vec3_from_floats(b), origin),
                        vlx_vec3_sub(vlx_vec3_from_floats(c), origin));
}

/* Corner c is vertex c % 3 of face c / 3. Its side runs from there to the face's next corner. */
static inline guint32
vlx_corner_next(guint32 corner)
{
  return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static inline guint32
vlx_corner_previous(guint32 corner)
{
  return corner % 3 == 0 ? corner + 2 : corner - 1;
}

/* Calls @func for each edge with the corners whose sides run along it. @corners holds the vertex
 * of each corner. */
typedef void (*VlxEdgeFunc)(const guint32 *sides, guint32 n_sides, gpointer data);
gboolean vlx_foreach_edge(const guint32 *corners, guint32 n_faces, guint32 n_vertices,
                          VlxEdgeFunc func, gpointer data, GError **error);

/* Computed meshes. */
#pragma once

#include "model/shapes/vlx-shape-data-private.h"

#include <volumex.h>

typedef struct {
  GArray *vertices; /* float[3] */
  GArray *faces;    /* guint32[3] */
} Mesh;

Mesh *mesh_new(void);
void mesh_free(Mesh *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Mesh, mesh_free)

/* Each adds a part that is wound outward. */
void mesh_add_box(Mesh *self, VlxVec3 low, VlxVec3 high);
void mesh_add_quad(Mesh *self, VlxVec3 centre, VlxVec3 half_u, VlxVec3 half_v);
void mesh_add_torus(Mesh *self, double major, double minor, guint around, guint across);
/* A tube about a trefoil knot, about 100 mm wide, of 2 × @along × @across triangles. */
void mesh_add_knot(Mesh *self, guint along, guint across);
/* A ball of 12 × @cells² triangles, with smooth lumps of this share of its radius. */
void mesh_add_ball(Mesh *self, double radius, double lumps, guint cells);

void mesh_flip(Mesh *self, guint first_face, guint count);
VlxBuffer *mesh_vertices(const Mesh *self);
VlxBuffer *mesh_faces(const Mesh *self);
VlxClip *mesh_clip(const Mesh *self, GError **error);
VlxSurface *mesh_surface(const Mesh *self);

VlxBuffer *buffer_new(gconstpointer data, VlxElementType type, gsize width, gsize height,
                      gsize depth, guint components);

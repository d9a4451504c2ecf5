/* A small scene that has one of everything: values, labels, a cut, a surface and a marker. */
#pragma once

#include <volumex.h>

#define WORLD_SIDE 12 /* voxels of 1 mm */

typedef struct {
  VlxScene *scene;
  VlxBuffer *volume, *labels;
  VlxBuffer *vertices, *faces; /* an octahedron */
  VlxClip *clip;
  VlxSurface *surface;
  VlxMarker *marker;
} World;

World *world_new(void);
void world_free(World *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(World, world_free)

/* Seeded uint8 values below @levels. */
VlxBuffer *world_make_noise(gsize x, gsize y, gsize z, guint components, int levels);

/* A buffer read as heights. */
#pragma once

#include "model/vlx-voxels-private.h"

/* Starts as all zeros. */
typedef struct {
  gssize width, height;
  VlxAffine matrix;
  float *values; /* real; NaN where there is a hole */
} VlxHeightMap;

/* Fails unless @buffer is one slice. */
gboolean vlx_height_map_init(VlxHeightMap *self, VlxBuffer *buffer, GError **error);
void vlx_height_map_clear(VlxHeightMap *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxHeightMap, vlx_height_map_clear)

/* Changes the value scale and the matrix as vlx_surface_new_terrain_from_picture() says. */
void vlx_height_map_fit(VlxBuffer *self, double relief);

/* vlx-level-map.c: the intensity level of each point, with the default directions and points. */
float *vlx_height_map_levels(const VlxHeightMap *self, GCancellable *cancellable, GError **error);

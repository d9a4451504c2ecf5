/* Keeps a volume's VlxOccupancy up to date from frame to frame. */
#pragma once

#include "render/vlx-ranges-private.h"

typedef struct VlxOccupancyMap VlxOccupancyMap;

VlxOccupancyMap *vlx_occupancy_map_new(void);
void vlx_occupancy_map_free(VlxOccupancyMap *self);

/* With blocks of @side voxels. NULL if this volume can skip nothing, or there is no memory to say what. */
const VlxOccupancy *vlx_occupancy_map_update(VlxOccupancyMap *self, const VlxPreparedVolume *volume,
                                             guint side);

/* The ranges of values and of label slots that the filter can give in each block of what that has
 * returned. Each is NULL if the volume has none. */
void vlx_occupancy_get_ranges(const VlxOccupancy *self, const VlxRange **values,
                              const VlxRange **labels);

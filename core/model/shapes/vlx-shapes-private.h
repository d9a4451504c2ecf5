/* A scene's clips, surfaces and markers as they were at one moment, for any thread to read. */
#pragma once

#include "base/vlx-math-private.h"

typedef struct VlxShapes VlxShapes;

VlxShapes *vlx_shapes_snapshot(GPtrArray *shapes);
void vlx_shapes_free(VlxShapes *self);

/* Only a picture needs the measurements, so a renderer adds them. It takes over the array of
 * VlxMeasurementSnapshots, and keeps those that lie among the volumes. */
void vlx_shapes_take_measurements(VlxShapes *self, GPtrArray *measurements, double growth);

/* The box, along the world's axes, around the surfaces that are shown. FALSE if there are none. */
gboolean vlx_shapes_bounds(const VlxShapes *self, VlxVec3 *low, VlxVec3 *high);

/* Differs whenever what the enabled clips keep does; 0 if none is enabled. */
guint64 vlx_shapes_clip_key(const VlxShapes *self);

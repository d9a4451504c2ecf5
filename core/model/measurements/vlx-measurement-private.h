/* A measurement as it was at one moment, ready to draw, for any thread to read. Positions are in
 * true world mm: the scene's scale is not applied. */
#pragma once

#include "base/vlx-math-private.h"
#include "model/measurements/vlx-measurement.h"

/* An atomic GRcBox that never changes. */
typedef struct {
  gconstpointer identity; /* the measurement's address, only to be compared */
  VlxMeasurementKind kind;
  gboolean on_top, selected;
  VlxColor color;
  char *text;     /* the name and the caption, on several lines; may be "" */
  VlxVec3 anchor; /* where the text belongs */

  VlxVec3 *lines; /* both ends of each straight piece; a sphere has none */
  gsize n_lines;
  VlxVec3 *handles; /* its points; of a box, the centre and then those of the six faces */
  gsize n_handles;

  /* Of a sphere or a box: */
  VlxVec3 center, axes[3], half_size;
  double radius;
} VlxMeasurementSnapshot;

/* Returns a reference, or NULL if the measurement is hidden or has no point. */
VlxMeasurementSnapshot *vlx_measurement_snapshot(VlxMeasurement *self);
void vlx_measurement_snapshot_unref(VlxMeasurementSnapshot *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxMeasurementSnapshot, vlx_measurement_snapshot_unref)

/* The snapshots of those that are shown, in the scene's order. The array frees them. */
GPtrArray *vlx_scene_snapshot_measurements(VlxScene *self);

/* The statistics in regions' captions arrive through the main loop. A blocking render, which may
 * have no main loop, calls this first: it computes those that are out of date, and waits. */
void vlx_scene_settle_measurements(VlxScene *self);

/* What a measurement holds, for the files that implement it and those that save it. */
#pragma once

#include "model/measurements/vlx-measurement-private.h"

#define VLX_MAX_MEASUREMENT_POINTS 100000

/* Compared as bytes, so it has no padding. */
typedef struct {
  VlxColor color;
  VlxVec3 size, axes[3];
  double radius;
  VlxMeasurementKind kind;
  VlxCurveType curve_type;
  gboolean closed, visible, on_top, reserved;
} VlxMeasurementFields;

/* All that undo brings back. */
typedef struct {
  VlxMeasurementFields fields;
  char *name;     /* a GRefString, or NULL */
  GBytes *points; /* of VlxVec3; more may be kept than the kind uses */
} VlxMeasurementState;

struct _VlxMeasurement {
  GObject parent_instance;
  VlxMeasurementState state;
  VlxMeasurementState announced; /* as it was at the last "changed" */
  gboolean selected;
  VlxScene *scene;  /* weak */
  char *statistics; /* a region's lines of the caption, or NULL */

  /* Made on demand, and dropped at each change: */
  char *caption;
  VlxMeasurementSnapshot *snapshot;
};

void vlx_measurement_state_copy(const VlxMeasurementState *self, VlxMeasurementState *out);
void vlx_measurement_state_clear(VlxMeasurementState *self);
gboolean vlx_measurement_state_equal(const VlxMeasurementState *a, const VlxMeasurementState *b);

/* The points that its kind uses. */
const VlxVec3 *vlx_measurement_state_points(const VlxMeasurementState *self, guint *count);

/* Makes a copy of @state the measurement's, as one change. */
void vlx_measurement_restore(VlxMeasurement *self, const VlxMeasurementState *state);

/* Copies @points, which are finite. */
void vlx_measurement_set_points(VlxMeasurement *self, const VlxVec3 *points, guint count);

/* The property `points`. Text that is not a list of points changes nothing. */
char *vlx_measurement_format_points(VlxMeasurement *self);
void vlx_measurement_parse_points(VlxMeasurement *self, const char *text);

/* Takes over @lines. */
void vlx_measurement_take_statistics(VlxMeasurement *self, char *lines);

static inline gboolean
vlx_measurement_kind_is_region(VlxMeasurementKind kind)
{
  return kind == VLX_MEASUREMENT_KIND_SPHERE || kind == VLX_MEASUREMENT_KIND_BOX;
}

/* For a measurement in a scene: puts its change from @before in the history, keeps it the only one
 * that is selected, and tells the scene. */
void vlx_scene_measurement_changed(VlxMeasurement *measurement, const VlxMeasurementState *before);

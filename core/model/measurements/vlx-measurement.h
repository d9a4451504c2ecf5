#pragma once

#include "model/vlx-scene.h"

G_BEGIN_DECLS

/**
 * VlxMeasurementKind:
 * @VLX_MEASUREMENT_KIND_DISTANCE: The distance between two points, in mm.
 * @VLX_MEASUREMENT_KIND_ANGLE: The angle at the second of three points, from 0 to 180 degrees.
 * @VLX_MEASUREMENT_KIND_CURVE: The length of a curve through any number of points, in mm.
 * @VLX_MEASUREMENT_KIND_SPHERE: A ball around one point, and its volume in ml.
 * @VLX_MEASUREMENT_KIND_BOX: A box around one point, which may be turned, and its volume in ml.
 *
 * What a measurement measures. A sphere or a box is a region: it also has statistics.
 */
typedef enum {
  VLX_MEASUREMENT_KIND_DISTANCE,
  VLX_MEASUREMENT_KIND_ANGLE,
  VLX_MEASUREMENT_KIND_CURVE,
  VLX_MEASUREMENT_KIND_SPHERE,
  VLX_MEASUREMENT_KIND_BOX,
} VlxMeasurementKind;

/**
 * VlxCurveType:
 * @VLX_CURVE_TYPE_SPLINE: A smooth cubic spline, the one that 3D Slicer draws by default.
 * @VLX_CURVE_TYPE_LINEAR: Straight lines.
 *
 * How a curve runs from one of its points to the next.
 */
typedef enum {
  VLX_CURVE_TYPE_SPLINE,
  VLX_CURVE_TYPE_LINEAR,
} VlxCurveType;

#define VLX_TYPE_MEASUREMENT (vlx_measurement_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxMeasurement, vlx_measurement, VLX, MEASUREMENT, GObject)

VLX_API VlxMeasurement *vlx_measurement_new(VlxMeasurementKind kind);
VLX_API VlxMeasurement *vlx_measurement_new_distance(double x0, double y0, double z0, double x1,
                                                     double y1, double z1);
VLX_API VlxMeasurement *vlx_measurement_new_curve(const double *points, gsize n_numbers);
VLX_API VlxMeasurement *vlx_measurement_new_sphere(double x, double y, double z, double radius);
VLX_API VlxMeasurement *vlx_measurement_new_box(double x, double y, double z, double size_x,
                                                double size_y, double size_z);

VLX_API VlxMeasurementKind vlx_measurement_get_kind(VlxMeasurement *self);
VLX_API const char *vlx_measurement_get_name(VlxMeasurement *self);
VLX_API double vlx_measurement_get_value(VlxMeasurement *self);
VLX_API const char *vlx_measurement_get_caption(VlxMeasurement *self);

VLX_API guint vlx_measurement_get_n_points(VlxMeasurement *self);
VLX_API void vlx_measurement_get_point(VlxMeasurement *self, guint index, double *x, double *y,
                                       double *z);
VLX_API void vlx_measurement_set_point(VlxMeasurement *self, guint index, double x, double y,
                                       double z);
VLX_API void vlx_measurement_add_point(VlxMeasurement *self, double x, double y, double z);
VLX_API void vlx_measurement_insert_point(VlxMeasurement *self, guint index, double x, double y,
                                          double z);
VLX_API void vlx_measurement_remove_point(VlxMeasurement *self, guint index);
VLX_API double *vlx_measurement_list_path(VlxMeasurement *self, gsize *n_numbers);

VLX_API const double *vlx_measurement_get_axes(VlxMeasurement *self);
VLX_API gboolean vlx_measurement_set_axes(VlxMeasurement *self, const double axes[9],
                                          GError **error);

VLX_API void vlx_scene_add_measurement(VlxScene *self, VlxMeasurement *measurement);
VLX_API void vlx_scene_remove_measurement(VlxScene *self, VlxMeasurement *measurement);
VLX_API GList *vlx_scene_list_measurements(VlxScene *self);

G_END_DECLS

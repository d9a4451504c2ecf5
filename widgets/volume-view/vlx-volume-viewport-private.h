/* A volume view as a window on the world: it converts between the widget's logical pixels and world
 * mm, and moves the camera by amounts that are given in the picture. */
#pragma once

#include "tools/vlx-tool-view-private.h"

#define VLX_VOLUME_VIEW_NATURAL_SIDE 400

typedef struct {
  GtkWidget *widget;
  VlxRenderer *renderer; /* holds the scene, the figure and any camera of the view's own */
} VlxVolumeViewport;

VlxScene *vlx_volume_viewport_get_scene(VlxVolumeViewport *self);

/* The camera in use: the view's own, or else the scene's. */
VlxCamera *vlx_volume_viewport_get_camera(VlxVolumeViewport *self);
void vlx_volume_viewport_get_size(VlxVolumeViewport *self, int *width, int *height);

/* As vlx_volume_view_pick() and vlx_volume_view_project(). */
VlxPick *vlx_volume_viewport_pick(VlxVolumeViewport *self, double x, double y);
gboolean vlx_volume_viewport_project(VlxVolumeViewport *self, const double world[3], double *x,
                                     double *y, double *depth);

/* Where a pick is in the patient, without the stretching by scale-x, scale-y and scale-z. */
void vlx_volume_viewport_find_true_position(VlxVolumeViewport *self, const VlxPick *pick,
                                            double world[3]);
VlxToolView vlx_volume_viewport_get_tool_view(VlxVolumeViewport *self);

/* The near side of the scene moves to the right and down by these angles, in degrees. With
 * @keep_upright it turns as on a turntable. */
void vlx_volume_viewport_turn(VlxVolumeViewport *self, double right, double down,
                              gboolean keep_upright);

/* What lies at the depth of the camera's target moves by these pixels. */
void vlx_volume_viewport_pan(VlxVolumeViewport *self, double right, double down);
void vlx_volume_viewport_zoom(VlxVolumeViewport *self, double factor);

/* A slice view as a window on the world: it converts between the widget's logical pixels and world
 * mm, tells what the slice shows, and moves the slice by amounts that are given in the picture. */
#pragma once

#include "tools/vlx-tool-view-private.h"

#define VLX_SLICE_VIEW_NATURAL_SIDE 320
#define VLX_SLICE_ZOOM_STEP 1.15 /* for a key, or a click of the wheel */

typedef struct VlxSliceViewport VlxSliceViewport;

/* @view and @renderer outlive it. */
VlxSliceViewport *vlx_slice_viewport_new(GtkWidget *view, VlxSliceRenderer *renderer);
void vlx_slice_viewport_free(VlxSliceViewport *self);
GtkWidget *vlx_slice_viewport_get_widget(VlxSliceViewport *self);
VlxSliceRenderer *vlx_slice_viewport_get_renderer(VlxSliceViewport *self);
void vlx_slice_viewport_get_size(VlxSliceViewport *self, int *width, int *height);

/* What the slice shows */

/* Whether slices show @volume: it is visible, and has values or labels. */
gboolean vlx_slice_shows_volume(VlxVolume *volume);
gboolean vlx_slice_shows_values(VlxVolume *volume);
gboolean vlx_slice_viewport_is_straightened(VlxSliceViewport *self);
gboolean vlx_slice_viewport_lacks_curve(VlxSliceViewport *self);
gboolean vlx_slice_viewport_has_image(VlxSliceViewport *self);

/* The view's property `volume`. The setter returns whether the value is a new one. */
VlxVolume *vlx_slice_viewport_get_volume(VlxSliceViewport *self);
gboolean vlx_slice_viewport_set_volume(VlxSliceViewport *self, VlxVolume *volume);

/* The volume whose window the user sets: that one if it is shown, or else the first that is. It
 * may be NULL. */
VlxVolume *vlx_slice_viewport_find_windowed_volume(VlxSliceViewport *self);

/* Places */

gboolean vlx_slice_viewport_project(VlxSliceViewport *self, const double world[3], double *x,
                                    double *y, double *depth);
void vlx_slice_viewport_unproject(VlxSliceViewport *self, double x, double y, double depth,
                                  double world[3]);
VlxToolView vlx_slice_viewport_get_tool_view(VlxSliceViewport *self);

/* As vlx_slice_view_pick(). */
VlxPick *vlx_slice_viewport_pick(VlxSliceViewport *self, double x, double y);

/* In mm. It is 0 in a straightened view with no curve. */
double vlx_slice_viewport_get_pixel_size(VlxSliceViewport *self);

/* Where the cursor is in the world, and in the widget. */
void vlx_slice_viewport_get_position(VlxSliceViewport *self, double world[3]);
void vlx_slice_viewport_locate_cursor(VlxSliceViewport *self, double *x, double *y);

/* Gives the x and y of a point on each arm of the crosshair, and returns how many there are. */
guint vlx_slice_viewport_list_arms(VlxSliceViewport *self, double arms[4][2]);

/* Moves */

void vlx_slice_viewport_put_cursor(VlxSliceViewport *self, double x, double y);

/* The picture moves by these pixels. */
void vlx_slice_viewport_pan(VlxSliceViewport *self, double right, double down);

/* What is at @x, @y stays there. */
void vlx_slice_viewport_zoom(VlxSliceViewport *self, double factor, double x, double y);

/* Undoes panning and zooming. */
void vlx_slice_viewport_reset(VlxSliceViewport *self);

/* Turns the other two planes clockwise about the cursor, while the picture stays still. */
void vlx_slice_viewport_turn(VlxSliceViewport *self, double degrees);

/* A drag to the right widens the window, and one downward raises its level. */
void vlx_slice_viewport_drag_window(VlxSliceViewport *self, double right, double down);

/* Pans the cursor to the middle, if it is out of sight. */
void vlx_slice_viewport_reveal_cursor(VlxSliceViewport *self);

/* Catches up after someone else has moved or turned the cursor. With @may_pan, a view that is zoomed
 * in keeps the cursor in sight. */
void vlx_slice_viewport_follow_cursor(VlxSliceViewport *self, gboolean may_pan);

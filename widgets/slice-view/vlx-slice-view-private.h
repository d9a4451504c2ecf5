/* What the files of VlxSliceView share. Lengths are in the widget's logical pixels. */
#pragma once

#include "slice-view/vlx-slice-view.h"
#include "tools/vlx-pointer-tool-private.h"

#define VLX_SLICE_ZOOM_STEP 1.15 /* for a key, or a click of the wheel */

typedef enum {
  VLX_SLICE_DRAG_CURSOR,
  VLX_SLICE_DRAG_TURN,
  VLX_SLICE_DRAG_WINDOW,
  VLX_SLICE_DRAG_PAN,
  VLX_SLICE_DRAG_ZOOM,
} VlxSliceDrag;

typedef struct {
  guint button; /* the one that is down, or 0 */
  VlxSliceDrag drag;
  gboolean dragging;
  gboolean is_inside;
  gboolean in_use; /* rather than the keys */
  double x, y, pressed_x, pressed_y;
  double scrolled; /* the part of a step that a touchpad has gone */
  GtkGesture *pinch;
  double pinch_scale;
  const char *shape; /* the name of the pointer's shape, or NULL for the usual one */
} VlxSlicePointer;

typedef struct {
  guint64 revision; /* the renderer's; 0 for none */
  int width, height;
  gboolean is_draft; /* it has fewer pixels than the screen */
} VlxSliceFrame;

typedef struct {
  VlxSliceFrame shown, coming;
  VlxBuffer *picture;
  cairo_surface_t *surface; /* of the picture */
  GCancellable *running;
  gboolean is_refining;    /* what is coming only replaces a draft, so a change cancels it */
  guint idle, pause, rest; /* sources */
  gint64 started_at;
  double seconds_per_pixel;
  guint arrivals;      /* of a source's voxels, since the last picture was started */
  gboolean is_loading; /* more are to come */
  gboolean busy;
} VlxSliceFrames;

/* The picture with its figure, kept for while only the crosshair and the readout change. */
typedef struct {
  gboolean is_current;      /* neither has changed since the last paint */
  cairo_surface_t *surface; /* NULL until they are painted a second time */
  cairo_region_t *covered;  /* by overlays that no queued draw will paint over; may be NULL */
  double cursor[12];        /* its position and axes at the renderer's last change */
} VlxSliceBackdrop;

struct _VlxSliceView {
  GtkDrawingArea parent_instance;

  VlxSliceRenderer *renderer; /* holds the scene, the cursor and the figure */
  VlxVolume *volume;
  gboolean show_readout, enable_mouse;
  gboolean is_destroyed;

  VlxSliceFrames frames;
  VlxSliceBackdrop backdrop;
  VlxSlicePointer pointer;
  VlxPointerTool *tool;
  double position[3]; /* where the cursor was last seen */
  double turned;      /* the degrees of roll that kept the picture still as the planes turned */
  char *readout, *window_text, *error_message;
};

/* vlx-slice-view.c */
void vlx_slices_get_size(VlxSliceView *self, int *width, int *height);
void vlx_slices_set_error(VlxSliceView *self, const GError *error);
VlxSlicePlane vlx_slices_get_plane(VlxSliceView *self);

/* vlx-slice-view-frames.c */
void vlx_slices_invalidate(VlxSliceView *self);
void vlx_slices_on_renderer_changed(VlxSliceView *self);
void vlx_slices_drop_picture(VlxSliceView *self);
void vlx_slices_on_voxels_arrived(VlxSliceView *self);
void vlx_slices_stop_frames(VlxSliceView *self);

/* vlx-slice-view-moves.c: what the pointer and the keys do */
gboolean vlx_slices_project(VlxSliceView *self, const double world[3], double *x, double *y,
                            double *depth);
void vlx_slices_unproject(VlxSliceView *self, double x, double y, double depth, double world[3]);
void vlx_slices_get_position(VlxSliceView *self, double world[3]);
/* In mm. It is 0 in a straightened view with no curve. */
double vlx_slices_get_pixel_size(VlxSliceView *self);
void vlx_slices_locate_cursor(VlxSliceView *self, double *x, double *y);
void vlx_slices_put_cursor(VlxSliceView *self, double x, double y);
/* The picture moves by these pixels. */
void vlx_slices_pan(VlxSliceView *self, double right, double down);
/* What is at @x, @y stays there. */
void vlx_slices_zoom(VlxSliceView *self, double factor, double x, double y);
/* Turns the other two planes clockwise about the cursor, while the picture stays still. */
void vlx_slices_turn(VlxSliceView *self, double degrees);
/* To the right widens it, and down raises its level. */
void vlx_slices_drag_window(VlxSliceView *self, double right, double down);
/* A point on each arm of a plane's crosshair; and the same only while they are handles that turn
 * the planes. These return how many there are. */
guint vlx_slices_list_arms(VlxSliceView *self, double handles[4][2]);
guint vlx_slices_list_handles(VlxSliceView *self, double handles[4][2]);
/* After someone else has moved or turned the cursor. */
void vlx_slices_follow_cursor(VlxSliceView *self);

/* vlx-slice-view-input.c and vlx-slice-view-keys.c */
void vlx_slices_input_install(GtkWidgetClass *klass);
void vlx_slices_input_init(VlxSliceView *self);
gboolean vlx_slices_is_on_handle(VlxSliceView *self, const double handle[2]);
void vlx_slices_update_pointer_shape(VlxSliceView *self);
void vlx_slices_emit_picked(VlxSliceView *self, double x, double y);
gboolean vlx_slices_handle_key(VlxSliceView *self, const GdkEventKey *event);

/* vlx-slice-view-readout.c */
gboolean vlx_slices_shows(VlxVolume *volume);
gboolean vlx_slices_lacks_curve(VlxSliceView *self);
gboolean vlx_slices_has_image(VlxSliceView *self);
/* The volume whose window the user sets, or NULL. */
VlxVolume *vlx_slices_find_volume(VlxSliceView *self);
void vlx_slices_update_readout(VlxSliceView *self);
void vlx_slices_update_window_text(VlxSliceView *self);
char *vlx_slices_describe_plane(VlxSliceView *self);

/* vlx-slice-view-paint.c */
void vlx_slices_drop_backdrop(VlxSliceView *self);
/* Queues a draw of all that may have changed. */
void vlx_slices_queue_draw(VlxSliceView *self);
gboolean vlx_slices_draw(GtkWidget *widget, cairo_t *cr);

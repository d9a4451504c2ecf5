/* What the files of VlxVolumeView share. Lengths are in the widget's logical pixels. */
#pragma once

#include "volume-view/vlx-frame-loop-private.h"
#include "volume-view/vlx-volume-view.h"

/* The ids below this are the view's own properties. */
#define VLX_VIEW_FIRST_MIRRORED 64
#define VLX_VIEW_FPS_FRAMES 32

typedef struct {
  guint button; /* the one that is down, or 0 */
  gboolean dragging;
  gboolean in_use; /* rather than the keys, since the view got the focus */
  double x, y;
  GtkGesture *pinch;
  double pinch_scale;
} VlxViewPointer;

struct _VlxVolumeView {
  GtkDrawingArea parent_instance;

  VlxRenderer *renderer; /* holds the scene */
  VlxCamera *camera;     /* the scene's, whose notifications are passed on */
  gboolean owns_scene;
  GHashTable *built; /* while GtkBuilder parses: the GValues that it gave, by property id */

  gboolean refine, continuous_rendering, enable_mouse, show_fps, show_errors, show_orientation;

  VlxFrameLoop *loop; /* NULL once destroyed */
  GCancellable *destroyed;
  cairo_surface_t *surface;                /* the last picture */
  VlxLoopFrame shown;                      /* what that stands for; without its buffer */
  cairo_rectangle_int_t content;           /* of the surface, in its pixels */
  VlxColor plain;                          /* the rest of it */
  gint64 frame_times[VLX_VIEW_FPS_FRAMES]; /* of the last moving frames, the latest first */

  GTree *texts; /* by number */
  GError *error;
  gboolean error_is_of_frame;
  VlxViewPointer pointer;
};

/* vlx-volume-view.c */
void vlx_view_get_size(VlxVolumeView *self, int *width, int *height);
void vlx_view_emit_picked(VlxVolumeView *self, VlxPick *pick);
/* Reports and hands on @failure, if there is one. Returns whether there was none. */
gboolean vlx_view_propagate(VlxVolumeView *self, GError *failure, GError **error);

/* vlx-volume-view-mirror.c */
void vlx_view_mirror_install(GObjectClass *klass);
void vlx_view_mirror_buildable_init(GtkBuildableIface *iface);
void vlx_view_mirror_get(VlxVolumeView *self, guint id, GValue *value);
void vlx_view_mirror_set(VlxVolumeView *self, guint id, const GValue *value);
/* Passes on the notifications of a scene, a camera or a renderer, in place of those of @old. */
void vlx_view_mirror_follow(VlxVolumeView *self, gpointer old, gpointer source);

/* vlx-volume-view-paint.c */
gboolean vlx_view_draw(GtkWidget *widget, cairo_t *cr);

/* vlx-volume-view-input.c */
void vlx_view_input_install(GtkWidgetClass *klass);
void vlx_view_input_init(VlxVolumeView *self);

/* vlx-volume-view-overlays.c */
GTree *vlx_view_texts_new(void);
gboolean vlx_view_is_idle(VlxVolumeView *self);
gboolean vlx_view_has_annotations(VlxVolumeView *self);
void vlx_view_draw_annotations(VlxVolumeView *self, cairo_t *cr, double width, double height,
                               const double axes[9]);

/* vlx-volume-view-status.c: the placeholder, the frame rate, the error and the focus */
void vlx_view_draw_status(VlxVolumeView *self, cairo_t *cr, double width, double height);

/* vlx-orientation-marker.c: around the origin of @cr */
void vlx_orientation_marker_draw(cairo_t *cr, PangoLayout *layout, double radius,
                                 const double axes[9]);

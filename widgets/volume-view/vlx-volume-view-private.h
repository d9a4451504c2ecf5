/* What the files of VlxVolumeView share. Lengths are in the widget's logical pixels. */
#pragma once

#include "tools/vlx-pointer-tool-private.h"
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
  VlxPointerTool *tool;    /* gets the events first */
  const char *cursor_name; /* that it last asked for */
} VlxViewPointer;

/* The last picture. */
typedef struct {
  VlxLoopFrame frame; /* holds its buffer, which the annotations are drawn by */
  cairo_surface_t *surface;
  cairo_rectangle_int_t content; /* of the surface, in its pixels */
  VlxColor plain;                /* the rest of it */
} VlxViewPicture;

struct _VlxVolumeView {
  GtkDrawingArea parent_instance;

  VlxRenderer *renderer; /* holds the scene, the figure and any camera of the view's own */
  VlxCamera *camera;     /* the one in use, whose notifications are passed on */
  guint64 revision;      /* the scene's, when a frame was last asked for */
  gboolean owns_scene;
  GHashTable *built; /* while GtkBuilder parses: the GValues that it gave, by property id */

  gboolean refine, continuous_rendering, enable_mouse, show_fps, show_errors;
  gboolean keep_upright, click_moves_cursor;

  VlxFrameLoop *loop; /* NULL once destroyed */
  gboolean told_busy; /* the loop's state, when it was last notified */
  double convergence;
  GCancellable *destroyed;
  VlxViewPicture shown;
  gint64 frame_times[VLX_VIEW_FPS_FRAMES]; /* of the last moving frames, the latest first */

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
/* Replaces the last picture. If that fails it stays. */
gboolean vlx_view_picture_set(VlxViewPicture *self, const VlxLoopFrame *frame, GError **error);
void vlx_view_picture_clear(VlxViewPicture *self);
gboolean vlx_view_draw(GtkWidget *widget, cairo_t *cr);

/* vlx-volume-view-input.c */
void vlx_view_input_install(GtkWidgetClass *klass);
void vlx_view_input_init(VlxVolumeView *self);

/* vlx-volume-view-models.c */
void vlx_view_adopt_scene(VlxVolumeView *self, VlxScene *old, VlxScene *scene);
void vlx_view_follow_renderer(VlxVolumeView *self);

/* vlx-volume-view-tools.c */
VlxPointerTool *vlx_view_tool_new(VlxVolumeView *self);
/* After the tool or the scene's measurements have changed. */
void vlx_view_update_tool(VlxVolumeView *self);
/* Returns whether the tool has used the GdkEvent. */
gboolean vlx_view_offer_to_tool(VlxVolumeView *self, gpointer event);
/* Where a pick is with no regard to scale-x, -y and -z. */
void vlx_view_find_true_position(VlxVolumeView *self, const VlxPick *pick, double world[3]);

/* vlx-volume-view-status.c: the placeholder, the frame rate, the error, the focus, and how far path
 * tracing is, which is a bar of this height along the bottom */
#define VLX_VIEW_BAR_HEIGHT 3
void vlx_view_draw_status(VlxVolumeView *self, cairo_t *cr, double width, double height);

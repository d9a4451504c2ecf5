/* What the pointer, touch and the keys do in a volume view: they move the camera, pick, and work
 * the measuring tool. */
#pragma once

#include "tools/vlx-tool.h"
#include "volume-view/vlx-volume-viewport-private.h"

/* Each is called with the view. */
typedef struct {
  void (*picked)(GtkWidget *view, VlxPick *pick);
  gboolean (*dismiss_error)(GtkWidget *view); /* returns whether one was shown */
} VlxVolumeInputHandlers;

/* The view's properties of these names. */
typedef struct {
  gboolean enable_mouse, keep_upright, click_moves_cursor;
  VlxTool tool;
} VlxVolumeInputSettings;

typedef struct VlxVolumeInput VlxVolumeInput;

VlxVolumeInput *vlx_volume_input_new(VlxVolumeViewport *viewport,
                                     const VlxVolumeInputHandlers *handlers);
void vlx_volume_input_free(VlxVolumeInput *self);
void vlx_volume_input_configure(VlxVolumeInput *self, VlxVolumeInputSettings settings);

/* The scene whose measurements are made and dragged. It is NULL once the view is destroyed. */
void vlx_volume_input_set_scene(VlxVolumeInput *self, VlxScene *scene);

/* Returns whether it has used the event. */
gboolean vlx_volume_input_handle_event(VlxVolumeInput *self, GdkEvent *event);

/* Whether the view has the focus, and the user works with the keys. */
gboolean vlx_volume_input_shows_focus(VlxVolumeInput *self);

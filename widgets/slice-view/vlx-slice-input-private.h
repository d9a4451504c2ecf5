/* What the pointer, touch and the keys do in a slice view. */
#pragma once

#include "slice-view/vlx-slice-viewport-private.h"
#include "tools/vlx-tool.h"

/* Each is called with the view. */
typedef struct {
  void (*picked)(GtkWidget *view, VlxPick *pick);
  void (*moved)(GtkWidget *view); /* the readout or the handles may have to change */
} VlxSliceInputHandlers;

/* The view's properties of these names. */
typedef struct {
  gboolean enable_mouse;
  VlxTool tool;
} VlxSliceInputSettings;

typedef struct VlxSliceInput VlxSliceInput;

VlxSliceInput *vlx_slice_input_new(VlxSliceViewport *viewport,
                                   const VlxSliceInputHandlers *handlers);
void vlx_slice_input_free(VlxSliceInput *self);
void vlx_slice_input_configure(VlxSliceInput *self, VlxSliceInputSettings settings);

/* The scene whose measurements are made and dragged. It is NULL once the view is destroyed. */
void vlx_slice_input_set_scene(VlxSliceInput *self, VlxScene *scene);

/* Returns whether it has used the event. */
gboolean vlx_slice_input_handle_event(VlxSliceInput *self, GdkEvent *event);
void vlx_slice_input_cancel_drag(VlxSliceInput *self);

/* The place that the user means: the one under the pointer, or else the cursor's. */
void vlx_slice_input_get_place(VlxSliceInput *self, double world[3]);

/* Gives the x and y of the handles that are to be shown on the crosshair, and returns how many
 * there
 * are. @hovered is the index of the one under the pointer, or -1. */
guint vlx_slice_input_list_handles(VlxSliceInput *self, double handles[4][2], int *hovered);

/* Whether the view has the focus, and the user works with the keys. */
gboolean vlx_slice_input_shows_focus(VlxSliceInput *self);

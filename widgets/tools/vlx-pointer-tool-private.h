/* Makes and drags a scene's measurements with the pointer and the keys, for any view that can map
 * between its pixels and the world. */
#pragma once

#include "tools/vlx-tool.h"

/* x and y are in the widget's pixels, and the world is in true mm, without the scene's scale. Depth
 * grows away from the eye; in a slice it is 0 on the plane. */
typedef struct {
  gboolean is_slice;
  /* Always fills in the place. FALSE if the point is not seen: off the slice, or behind the eye. */
  gboolean (*project)(GtkWidget *view, const double world[3], double *x, double *y, double *depth);
  /* The point on the plane, or what is picked in 3D. FALSE if there is none. */
  gboolean (*locate)(GtkWidget *view, double x, double y, double world[3]);
  void (*unproject)(GtkWidget *view, double x, double y, double depth, double world[3]);
} VlxToolFuncs;

typedef struct VlxPointerTool VlxPointerTool;

/* @view and @funcs outlive the tool. */
VlxPointerTool *vlx_pointer_tool_new(GtkWidget *view, const VlxToolFuncs *funcs);
void vlx_pointer_tool_free(VlxPointerTool *self);

/* @scene may be NULL. */
void vlx_pointer_tool_set_scene(VlxPointerTool *self, VlxScene *scene);

/* For the view's property `tool`. The setter returns whether the value is a new one. */
GParamSpec *vlx_pointer_tool_param_spec(void);
VlxTool vlx_pointer_tool_get_tool(VlxPointerTool *self);
gboolean vlx_pointer_tool_set_tool(VlxPointerTool *self, VlxTool tool);

/* Wants the view's button, motion, leave and key-press events before the view acts on them. TRUE if
 * it has used the event. */
gboolean vlx_pointer_tool_handle_event(VlxPointerTool *self, const GdkEvent *event);

/* The CSS name of the cursor to show now, or NULL for the view's own. */
const char *vlx_pointer_tool_get_cursor(VlxPointerTool *self);

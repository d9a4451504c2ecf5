/* Makes and drags a scene's measurements with the pointer and the keys, for any view that can map
 * between its pixels and the world. */
#pragma once

#include "tools/vlx-tool-view-private.h"
#include "tools/vlx-tool.h"

typedef struct VlxPointerTool VlxPointerTool;

/* What @view points to outlives the tool. */
VlxPointerTool *vlx_pointer_tool_new(VlxToolView view);
void vlx_pointer_tool_free(VlxPointerTool *self);

/* @scene may be NULL. */
void vlx_pointer_tool_set_scene(VlxPointerTool *self, VlxScene *scene);

/* For the view's property `tool`. */
GParamSpec *vlx_pointer_tool_param_spec(void);
void vlx_pointer_tool_set_tool(VlxPointerTool *self, VlxTool tool);

/* Wants the view's button, motion, leave and key-press events before the view acts on them. TRUE if
 * it has used the event. */
gboolean vlx_pointer_tool_handle_event(VlxPointerTool *self, const GdkEvent *event);

/* The CSS name of the cursor to show now, or NULL for the view's own. */
const char *vlx_pointer_tool_get_cursor(VlxPointerTool *self);

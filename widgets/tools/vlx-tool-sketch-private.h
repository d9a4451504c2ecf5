/* A measurement that is being made. It is in the scene, inside an open action of the history, and
 * its last point follows the pointer. A scene has one sketch at most, which all its views share, so
 * the first click may be in one view and the next in another. */
#pragma once

#include "tools/vlx-tool-space-private.h"
#include "tools/vlx-tool.h"

typedef struct VlxSketch VlxSketch;

/* NULL if there is none, or if @scene is NULL. */
VlxSketch *vlx_sketch_find(VlxScene *scene);
void vlx_sketch_start(VlxScene *scene, VlxTool tool, const VlxToolView *view, VlxWorld first);

VlxTool vlx_sketch_get_tool(VlxSketch *self);
/* Whether @view is the one that it was last clicked in. */
gboolean vlx_sketch_belongs_to(VlxSketch *self, const VlxToolView *view);

/* Moves the point that is not yet placed. FALSE if that had to hang in the air, since there is
 * nothing under the pointer. */
gboolean vlx_sketch_follow(VlxSketch *self, const VlxToolView *view, double x, double y);

/* Each of the rest may free the sketch. */

/* Places the point, unless it is where the last one is. */
void vlx_sketch_place(VlxSketch *self, const VlxToolView *view, double x, double y);
void vlx_sketch_take_back(VlxSketch *self);
/* Keeps a curve of two points or more, and cancels anything else. */
void vlx_sketch_conclude(VlxSketch *self);
void vlx_sketch_cancel(VlxSketch *self);

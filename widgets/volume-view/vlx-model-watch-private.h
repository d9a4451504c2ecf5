/* Follows a volume view's scene, camera, figure and renderer. It tells the frame loop of the
 * changes that need new rays, has the view redrawn for those that need only new annotations, and
 * keeps the mirror on the models that are in use. */
#pragma once

#include "view/vlx-mirror-private.h"
#include "volume-view/vlx-frame-loop-private.h"
#include "volume-view/vlx-volume-viewport-private.h"

typedef struct VlxModelWatch VlxModelWatch;

VlxModelWatch *vlx_model_watch_new(VlxVolumeViewport *viewport, VlxFrameLoop *loop,
                                   VlxMirror *mirror);
void vlx_model_watch_free(VlxModelWatch *self);

/* Gives the renderer @scene, and follows that in place of the last. */
void vlx_model_watch_set_scene(VlxModelWatch *self, VlxScene *scene);

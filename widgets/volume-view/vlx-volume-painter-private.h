/* Keeps a volume view's last picture, and puts it on the screen with its figure. */
#pragma once

#include "volume-view/vlx-frame-loop-private.h"
#include "volume-view/vlx-volume-viewport-private.h"

typedef struct VlxVolumePainter VlxVolumePainter;

VlxVolumePainter *vlx_volume_painter_new(VlxVolumeViewport *viewport);
void vlx_volume_painter_free(VlxVolumePainter *self);

/* Replaces the last picture. If that fails, the last one stays. */
gboolean vlx_volume_painter_set_frame(VlxVolumePainter *self, const VlxLoopFrame *frame,
                                      GError **error);
void vlx_volume_painter_drop_picture(VlxVolumePainter *self);
void vlx_volume_painter_draw(VlxVolumePainter *self, cairo_t *cr);

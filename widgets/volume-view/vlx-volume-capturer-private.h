/* Renders a volume view's finished picture at any size, with its figure. The sizes are those of
 * vlx_volume_view_capture_at_size(), and the results are GTasks of the view that hold a VlxBuffer. */
#pragma once

#include "volume-view/vlx-frame-loop-private.h"
#include "volume-view/vlx-volume-viewport-private.h"

typedef struct VlxVolumeCapturer VlxVolumeCapturer;

VlxVolumeCapturer *vlx_volume_capturer_new(VlxVolumeViewport *viewport, VlxFrameLoop *loop);
void vlx_volume_capturer_free(VlxVolumeCapturer *self);

/* Cancels the captures under way, but no later ones. */
void vlx_volume_capturer_cancel_all(VlxVolumeCapturer *self);

/* Uses a renderer of its own, so that a long capture does not hold up the display. */
void vlx_volume_capturer_start(VlxVolumeCapturer *self, guint width, guint height,
                               GCancellable *cancellable, GAsyncReadyCallback callback,
                               gpointer user_data);

/* Uses the view's renderer, and waits. None of the application's main loop runs meanwhile. */
GAsyncResult *vlx_volume_capturer_run(VlxVolumeCapturer *self, guint width, guint height,
                                      GCancellable *cancellable);

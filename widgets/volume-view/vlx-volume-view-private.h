/* For the files that hold VlxVolumeView's public calls. Only vlx-volume-view.c sees its struct. */
#pragma once

#include "volume-view/vlx-volume-capturer-private.h"
#include "volume-view/vlx-volume-view.h"

VlxVolumeViewport *vlx_volume_view_get_viewport(VlxVolumeView *self);
VlxVolumeCapturer *vlx_volume_view_get_capturer(VlxVolumeView *self);

/* Reports and hands on @failure, if there is one. Returns whether there was none. */
gboolean vlx_volume_view_propagate(VlxVolumeView *self, GError *failure, GError **error);

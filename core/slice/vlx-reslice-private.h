/* Fuses the volumes and labels of a scene into the picture of a slice. */
#pragma once

#include "slice/vlx-slice-rows-private.h"

/* @scene is locked. @pixels get straight RGBA. */
gboolean vlx_reslice(const VlxReslice *self, const VlxSceneSnapshot *scene, guint8 (*pixels)[4],
                     GCancellable *cancellable, GError **error);

/* The same for a rectangle, as a slice shows it by default, opaque over black. */
gboolean vlx_reslice_texture(const VlxSceneSnapshot *scene, VlxVec3 top_left_corner,
                             VlxVec3 right_step, VlxVec3 down_step, guint width, guint height,
                             guint8 (*pixels)[4], GCancellable *cancellable, GError **error);

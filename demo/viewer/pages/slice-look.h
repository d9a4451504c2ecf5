/* How a volume looks on slices: its window, its colour map and its threshold. */
#pragma once

#include <volumex-gtk.h>

#define VIEWER_TYPE_SLICE_LOOK (viewer_slice_look_get_type())
G_DECLARE_FINAL_TYPE(ViewerSliceLook, viewer_slice_look, VIEWER, SLICE_LOOK, GtkBox)

void viewer_slice_look_set_volume(ViewerSliceLook *self, VlxVolume *volume);

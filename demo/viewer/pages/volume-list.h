/* The scene's volumes, one of which is chosen. It shows itself only when there is something to
 * choose or to put right, and emits "chosen" when another volume is. */
#pragma once

#include <volumex-gtk.h>

#define VIEWER_TYPE_VOLUME_LIST (viewer_volume_list_get_type())
G_DECLARE_FINAL_TYPE(ViewerVolumeList, viewer_volume_list, VIEWER, VOLUME_LIST, GtkBox)

/* Once. While the scene has no volume, the one that was chosen last stays so. */
void viewer_volume_list_set_scene(ViewerVolumeList *self, VlxScene *scene);

VlxVolume *viewer_volume_list_get_chosen(ViewerVolumeList *self);
void viewer_volume_list_choose(ViewerVolumeList *self, VlxVolume *volume);

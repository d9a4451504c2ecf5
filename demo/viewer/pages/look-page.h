/* The presets, each with a thumbnail of the volume that is chosen, and the graph of the default
 * row. Its signal "file-preset-chosen" gives a path and the name of a preset in that file. */
#pragma once

#include <volumex-gtk.h>

#define VIEWER_TYPE_LOOK_PAGE (viewer_look_page_get_type())
G_DECLARE_FINAL_TYPE(ViewerLookPage, viewer_look_page, VIEWER, LOOK_PAGE, GtkBox)

ViewerLookPage *viewer_look_page_new(VlxScene *scene);

void viewer_look_page_set_volume(ViewerLookPage *self, VlxVolume *volume);

/* Tells it that the look has come from a file, and offers that file's @presets, which may be NULL. */
void viewer_look_page_set_file(ViewerLookPage *self, const char *path, char **presets,
                               const char *chosen);

/* Small pictures of one volume under each preset, rendered in the background. */
#pragma once

#include <volumex-gtk.h>

#define VIEWER_TYPE_THUMBNAILS (viewer_thumbnails_get_type())
G_DECLARE_FINAL_TYPE(ViewerThumbnails, viewer_thumbnails, VIEWER, THUMBNAILS, GObject)

/* They are rendered only while @page is mapped, and at its scale. It owns them. The automatic
 * look follows the volume's place in @scene. */
ViewerThumbnails *viewer_thumbnails_new(GtkWidget *page, VlxScene *scene);

/* Forgets the thumbnails that it had. */
void viewer_thumbnails_set_volume(ViewerThumbnails *self, VlxVolume *volume);

/* A floating widget that shows the picture once it is there. */
GtkWidget *viewer_thumbnails_add(ViewerThumbnails *self, const char *preset);

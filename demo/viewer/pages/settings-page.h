/* A control for each setting of the scene, its camera, the 3D view and the slices. */
#pragma once

#include <volumex-gtk.h>

/* The caller gets a full reference. */
GtkWidget *viewer_settings_page_new(VlxVolumeView *view, VlxSliceView *slice);

/* Gives every setting the value that it started with. */
void viewer_settings_page_reset(GtkWidget *page);

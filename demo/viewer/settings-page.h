/* A control for every property of the view that is a plain value, and those of a slice. */
#pragma once

#include <volumex-gtk.h>

/* The caller gets a full reference. */
GtkWidget *viewer_settings_page_new(VlxVolumeView *view, VlxSliceView *slice);

/* Gives every setting the value that it started with. */
void viewer_settings_page_reset(GtkWidget *page);

/* The settings for which 0 means that the scene decides, such as the end of the fog. */
#pragma once

#include <volumex-gtk.h>

/* Has their spin buttons within @page say so, and step on from the value that is in effect. One
 * step up from 0 would otherwise put the fog's end, or the far plane, in front of everything. */
void viewer_automatic_numbers_attach(GtkWidget *page, VlxScene *scene);

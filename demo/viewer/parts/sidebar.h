/* The side panel: the list of volumes, and the pages that act on the one that is chosen. It fills
 * in the pages of ViewerParts. */
#pragma once

#include "parts/parts.h"

typedef struct ViewerSidebar ViewerSidebar;

ViewerSidebar *viewer_sidebar_new(ViewerParts *parts);

/* Gives the scene an empty first volume, and has the list choose that. */
void viewer_sidebar_start(ViewerSidebar *self);

/* For when the chosen volume has been given other labels. */
void viewer_sidebar_show_labels(ViewerSidebar *self);

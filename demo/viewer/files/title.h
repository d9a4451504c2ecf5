/* The window's title, which names the scene or the scan, and its subtitle, which gives the size of
 * the chosen volume. */
#pragma once

#include "parts/parts.h"

void viewer_title_install(ViewerParts *parts);

/* Names the window after its scene file, or the file of @first, or else @labels_path. */
void viewer_title_update(ViewerParts *parts, VlxVolume *first, const char *labels_path);

/* For when the document has another path. */
void viewer_title_follow_document(ViewerParts *parts);

/* The scans and scenes that were opened last. They are in the desktop's own list of recent files,
 * so its settings for privacy hold. */
#pragma once

#include "parts/parts.h"

void viewer_recent_install(ViewerParts *parts);
void viewer_recent_add(const char *path);

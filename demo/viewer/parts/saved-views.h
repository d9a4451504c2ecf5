/* The menu of the scene's saved views. */
#pragma once

#include "parts/parts.h"

void viewer_saved_views_install(ViewerParts *parts);
void viewer_saved_views_clear(ViewerParts *parts);

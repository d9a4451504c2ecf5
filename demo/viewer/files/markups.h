/* Loading and saving the scene's measurements and markers, as 3D Slicer's markups. */
#pragma once

#include "parts/parts.h"

void viewer_markups_install(ViewerParts *parts);
void viewer_markups_load(ViewerParts *parts, const char *path);

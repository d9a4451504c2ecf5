/* Opening a scene, and the bar that tells of its missing files. */
#pragma once

#include "parts/parts.h"

void viewer_scene_opening_install(ViewerParts *parts);

/* Takes over @load, which has a scene. Its other files are added to that. */
void viewer_scene_opening_start(ViewerParts *parts, ViewerLoad *load);

/* The actions on the cursor's planes: aligning them to the scan, resetting them, and showing them
 * in 3D. */
#pragma once

#include "parts/parts.h"

void viewer_planes_install(ViewerParts *parts);

/* The surface of the selected label, for the scene or for a file. */
#pragma once

#include "parts/parts.h"

void viewer_label_surface_install(ViewerParts *parts);

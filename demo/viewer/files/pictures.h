/* Saving and copying a picture of one view, or of the four side by side. */
#pragma once

#include "parts/parts.h"

void viewer_pictures_install(ViewerParts *parts);

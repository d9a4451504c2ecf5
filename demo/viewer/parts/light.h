/* The switch for real light, and the environments that it offers. */
#pragma once

#include "parts/parts.h"

void viewer_light_install(ViewerParts *parts);

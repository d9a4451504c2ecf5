/* The line under the views, which tells what is at the cursor. */
#pragma once

#include "parts/parts.h"

void viewer_readout_install(ViewerParts *parts);

/* The ways to ask for a file to open: a dialog, an address or a drop. */
#pragma once

#include "parts/parts.h"

void viewer_open_actions_install(ViewerParts *parts);

/* Undo and Redo, which are those of the scene's history. */
#pragma once

#include "parts/parts.h"

/* What the scene holds at this point counts as saved. */
void viewer_undo_install(ViewerParts *parts);

/* Runs a load: it starts the reading, asks about unsaved edits, and then has the result taken over.
 */
#pragma once

#include "parts/parts.h"

typedef struct ViewerOpening ViewerOpening;

ViewerOpening *viewer_opening_new(ViewerParts *parts);

/* Takes over @load and starts it, in place of whatever was being read. */
void viewer_opening_start(ViewerOpening *self, ViewerLoad *load);

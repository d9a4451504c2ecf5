/* Saving the chosen volume's look as a transfer function. */
#pragma once

#include "parts/parts.h"

void viewer_look_saving_install(ViewerParts *parts);

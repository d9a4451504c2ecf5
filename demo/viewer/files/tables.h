/* Saving the tables of statistics. */
#pragma once

#include "parts/parts.h"

void viewer_tables_install(ViewerParts *parts);

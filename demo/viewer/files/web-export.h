/* Exporting the scene as a web page. */
#pragma once

#include "parts/parts.h"

void viewer_web_export_install(ViewerParts *parts);

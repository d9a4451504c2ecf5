/* The settings that start as the scan suggests, and the action that resets all settings. */
#pragma once

#include "parts/parts.h"

typedef struct ViewerDefaults ViewerDefaults;

ViewerDefaults *viewer_defaults_new(ViewerParts *parts);

/* Chooses the mode, the blend mode and the projection for a scan that begins with @first. */
void viewer_defaults_suit_scan(ViewerDefaults *self, VlxVolume *first);

/* For a scene file, which brings its own settings. */
void viewer_defaults_note_scene(ViewerDefaults *self, VlxVolume *first);

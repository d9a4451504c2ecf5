/* Saving the scene: to its file, to another, or as an archive. */
#pragma once

#include "parts/parts.h"

typedef struct ViewerSceneSaving ViewerSceneSaving;

ViewerSceneSaving *viewer_scene_saving_new(ViewerParts *parts);

/* Saves it to its file, or else to one that it asks for. */
void viewer_scene_saving_start(ViewerSceneSaving *self);

/* @func is called whenever a saving has ended or been given up. There is one at most. */
typedef void (*ViewerSavedFunc)(gpointer data, gboolean is_saved);
void viewer_scene_saving_listen(ViewerSceneSaving *self, ViewerSavedFunc func, gpointer data);

/* The question before unsaved edits are lost, by opening something else or by quitting. */
#pragma once

#include "parts/parts.h"

typedef struct ViewerConfirmation ViewerConfirmation;

ViewerConfirmation *viewer_confirmation_new(ViewerParts *parts);

typedef void (*ViewerAnswerFunc)(gboolean go_on, gpointer data);

/* Asks before the edits to the volumes of @replaced, or with NULL to all that is shown, are lost.
 * It calls @func once: at once if there are none, and with FALSE if the window is destroyed. */
void viewer_confirmation_ask_to_replace(ViewerConfirmation *self, ViewerSource *replaced,
                                        ViewerAnswerFunc func, gpointer data);

/* The same for opening a scene, which replaces the settings too. */
void viewer_confirmation_ask_to_replace_all(ViewerConfirmation *self, ViewerAnswerFunc func,
                                            gpointer data);

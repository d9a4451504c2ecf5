/* Keeps a copy of unsaved work, and offers one that a crash has left. */
#pragma once

#include "parts/parts.h"

typedef struct ViewerRecovery ViewerRecovery;

ViewerRecovery *viewer_recovery_new(ViewerParts *parts);

/* Has the copy brought up to date soon, or removed if nothing is unsaved. */
void viewer_recovery_plan(ViewerRecovery *self);

/* Shows the bar that offers the work that a crash has left, if there is any. */
void viewer_recovery_offer(ViewerRecovery *self);

/* Once the offered copy has been opened, it goes on as the window's own. Returns the path of the
 * scene that it is a copy of, or NULL. */
const char *viewer_recovery_take_offered(ViewerRecovery *self);

/* Whether @path is the window's own copy. */
gboolean viewer_recovery_is_copy(ViewerRecovery *self, const char *path);

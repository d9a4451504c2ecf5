#pragma once

#include "model/history/vlx-history.h"

/* The history does not keep @scene alive. The scene must call the second when it goes. */
VlxHistory *vlx_history_new_for_scene(VlxScene *scene);
void vlx_history_leave_scene(VlxHistory *self);

/* The data of the latest change, if it has @func and belongs to the innermost open action. The
 * caller may then update it in place of recording another, so that a long drag stays small. */
gpointer vlx_history_peek_open_change(VlxHistory *self, VlxHistoryFunc func);

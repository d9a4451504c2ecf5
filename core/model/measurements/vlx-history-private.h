#pragma once

#include "model/measurements/vlx-history.h"

/* The data of the latest change, if it has @func and belongs to the innermost open action. The
 * caller may then update it in place of recording another, so that a long drag stays small. */
gpointer vlx_history_peek_open_change(VlxHistory *self, VlxHistoryFunc func);

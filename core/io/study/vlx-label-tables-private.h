/* Swaps the names and colours that came with one set of labels for those of another. */
#pragma once

#include "io/study/vlx-label-tables.h"

/* vlx_transfer_function_replace_table() for row sets, either of which may be NULL. */
void vlx_study_replace_rows(VlxTransferFunction *look, const GPtrArray *old_rows,
                            const GPtrArray *new_rows);

#pragma once

#include "model/vlx-transfer-function.h"

G_BEGIN_DECLS

VLX_API void vlx_transfer_function_replace_table(VlxTransferFunction *self,
                                                 VlxTransferFunction *old_table,
                                                 VlxTransferFunction *new_table);

G_END_DECLS

/* A computed head, for when there is no scan at hand. */
#pragma once

#include "model/vlx-transfer-function.h"

G_BEGIN_DECLS

VLX_API VlxBuffer *vlx_phantom_make_head(double spacing, VlxBuffer **labels,
                                         GCancellable *cancellable, GError **error);
VLX_API VlxTransferFunction *vlx_phantom_make_transfer_function(void);

G_END_DECLS

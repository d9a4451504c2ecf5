#pragma once

#include "model/vlx-buffer.h"

G_BEGIN_DECLS

VLX_API gboolean vlx_mesh_is_closed(VlxBuffer *vertices, VlxBuffer *faces);

G_END_DECLS

/* Meshes from bytes that the caller has read. No error names the file. */
#pragma once

#include "io/mesh/vlx-mesh-file.h"

/* Whether a file that starts with these bytes is a 3ds Max ASCII Scene Export. */
gboolean vlx_mesh_is_ase(gconstpointer start, gsize size);

/* As vlx_mesh_load(), for any of its formats. */
gboolean vlx_mesh_parse(GBytes *bytes, VlxBuffer **vertices, VlxBuffer **faces, VlxBuffer **colors,
                        GCancellable *cancellable, GError **error);

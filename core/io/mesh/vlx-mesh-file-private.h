/* Meshes from bytes that the caller has read. No error names the file. */
#pragma once

#include "io/mesh/vlx-mesh-file.h"
#include "model/shapes/vlx-mesh-private.h"

/* As binary PLY, with each vertex as it is. */
gboolean vlx_mesh_write_ply(const VlxMesh *mesh, GOutputStream *stream, GCancellable *cancellable,
                            GError **error);

/* Whether a file that starts with these bytes is a 3ds Max ASCII Scene Export. */
gboolean vlx_mesh_is_ase(gconstpointer start, gsize size);

/* As vlx_mesh_load(), for any of its formats. */
gboolean vlx_mesh_parse(GBytes *bytes, VlxBuffer **vertices, VlxBuffer **faces, VlxBuffer **colors,
                        GCancellable *cancellable, GError **error);
/* Refuses what the first 64 KiB of @total bytes show to be no mesh, or too large a one. */
gboolean vlx_mesh_check_start(gconstpointer start, gsize size, guint64 total, GError **error);

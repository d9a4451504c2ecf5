/* Unpacks an archive's members into its spool, with libarchive. */
#pragma once

#include "io/archive/vlx-archive-tree-private.h"

/* Makes the tree, and unpacks the members of known formats. */
gboolean vlx_unpack_known(VlxArchive *self, VlxSource *source, VlxRun *run, GError **error);
gboolean vlx_unpack_the_rest(VlxArchive *self, VlxSource *source, VlxRun *run, GError **error);

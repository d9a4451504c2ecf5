/* The GFile of a file or a folder within an archive. */
#pragma once

#include "io/archive/vlx-archive-tree-private.h"

/* @path need not exist. */
GFile *vlx_member_new(VlxArchive *archive, const char *path);

gboolean vlx_archive_is_member(GFile *file);
/* Whether @file is in an archive and of no format that has a header, as a program or raw data is.
 * Opening such a member may cost another pass over the archive. */
gboolean vlx_archive_is_unknown(GFile *file);

/* An archive, such as a .zip, seen as a folder of GFiles, so that every reader of files and folders
 * can read in it. Those GFiles have no local path, and none leads out of the archive. */
#pragma once

#include "io/volume/vlx-source-private.h"

/* Whether an archive starts at the next byte. @file may be NULL. */
gboolean vlx_archive_sniff(VlxSource *source, GFile *file);
/* Returns the top folder. @file is what @source reads, or NULL if that cannot be opened again. */
GFile *vlx_archive_open(VlxSource *source, GFile *file, VlxRun *run, GError **error);

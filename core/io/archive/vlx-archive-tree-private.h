/* An archive in memory. Its members are unpacked one after another into a spool, and their names
 * are kept as a tree. */
#pragma once

#include "io/archive/vlx-spool-private.h"
#include "io/volume/vlx-source-private.h"

#include <pthread.h>

typedef struct {
  GHashTable *children; /* of a folder: VlxNodes by name; NULL for a file */
  guint64 place;        /* among the archive's entries */
  gboolean unknown;     /* see vlx_archive_is_unknown() */
  gboolean unpacked;
  guint64 start, size; /* in the spool, once it is unpacked */
} VlxNode;

typedef struct {
  GFile *file;         /* NULL if the archive itself is at the start of the spool */
  guint64 packed_size; /* of the archive itself */
  VlxNode *root;
  GPtrArray *nodes; /* owns them all */

  pthread_mutex_t lock; /* for unpacking, and for where the nodes are in the spool */
  VlxSpool *spool;
} VlxArchive;

/* It has only its root folder, and no spool yet. */
VlxArchive *vlx_archive_new(void);
void vlx_archive_unref(VlxArchive *self);
/* The node at @path, in which ".." stops at the top; NULL if there is none. */
VlxNode *vlx_archive_find(VlxArchive *self, const char *path);
/* Makes the node of a file, and the folders that lead to it. NULL if a folder has that name, or a
 * file that of one of the folders. */
VlxNode *vlx_archive_add(VlxArchive *self, const char *path);
/* The bytes of the archive itself, from their start. */
VlxSource *vlx_archive_open_again(VlxArchive *self, VlxRun *run, GError **error);

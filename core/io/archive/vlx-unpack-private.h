/* What the parts of this folder share. An archive's members are unpacked one after another into a
 * spool. Their names stay in memory, as a tree. */
#pragma once

#include "io/archive/vlx-archive-private.h"
#include "io/archive/vlx-spool-private.h"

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

/* vlx-archive.c */

void vlx_archive_unref(VlxArchive *self);
/* The node at @path, in which ".." stops at the top; NULL if there is none. */
VlxNode *vlx_archive_find(VlxArchive *self, const char *path);
/* Makes the node of a file, and the folders that lead to it. NULL if a folder has that name, or a
 * file that of one of the folders. */
VlxNode *vlx_archive_add(VlxArchive *self, const char *path);
GFileInputStream *vlx_archive_read(VlxArchive *self, VlxNode *node, GCancellable *cancellable,
                                   GError **error);

/* vlx-unpack.c */

/* Makes the tree, and unpacks the members of known formats. */
gboolean vlx_unpack_known(VlxArchive *self, VlxSource *source, VlxRun *run, GError **error);
gboolean vlx_unpack_the_rest(VlxArchive *self, VlxSource *source, VlxRun *run, GError **error);

/* vlx-member.c */

/* @path need not exist. */
GFile *vlx_member_new(VlxArchive *archive, const char *path);

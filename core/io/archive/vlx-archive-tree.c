#include "io/archive/vlx-archive-tree-private.h"

static void
node_free(gpointer data)
{
  VlxNode *node = data;

  g_clear_pointer(&node->children, g_hash_table_unref);
  g_free(node);
}

static VlxNode *
node_new(VlxArchive *self, gboolean is_folder)
{
  VlxNode *node = g_new0(VlxNode, 1);

  if (is_folder)
    node->children = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_ptr_array_add(self->nodes, node);
  return node;
}

VlxArchive *
vlx_archive_new(void)
{
  VlxArchive *self = g_atomic_rc_box_new0(VlxArchive);

  pthread_mutex_init(&self->lock, NULL);
  self->nodes = g_ptr_array_new_with_free_func(node_free);
  self->root = node_new(self, TRUE);
  return self;
}

static VlxNode *
walk(VlxArchive *self, const char *path, gboolean makes)
{
  g_autofree char *plain = g_canonicalize_filename(path + strspn(path, "/"), "/");
  g_auto(GStrv) names = g_strsplit(plain + 1, "/", -1);
  VlxNode *node = self->root;

  for (char **name = names; *name != NULL && node != NULL; name++) {
    GHashTable *children = node->children;
    node = children != NULL ? g_hash_table_lookup(children, *name) : NULL;
    if (node == NULL && children != NULL && makes) {
      node = node_new(self, name[1] != NULL);
      g_hash_table_insert(children, g_strdup(*name), node);
    }
  }
  return node;
}

VlxNode *
vlx_archive_find(VlxArchive *self, const char *path)
{
  return walk(self, path, FALSE);
}

VlxNode *
vlx_archive_add(VlxArchive *self, const char *path)
{
  VlxNode *node = walk(self, path, TRUE);

  return node != NULL && node->children == NULL ? node : NULL;
}

static void
archive_clear(gpointer data)
{
  VlxArchive *self = data;

  g_clear_object(&self->file);
  g_ptr_array_unref(self->nodes);
  g_clear_pointer(&self->spool, vlx_spool_unref);
  pthread_mutex_destroy(&self->lock);
}

void
vlx_archive_unref(VlxArchive *self)
{
  g_atomic_rc_box_release_full(self, archive_clear);
}

VlxSource *
vlx_archive_open_again(VlxArchive *self, VlxRun *run, GError **error)
{
  if (self->file != NULL)
    return vlx_source_open(self->file, run, error);

  g_autoptr(GFileInputStream) stream = vlx_spool_open(self->spool, 0, self->packed_size);
  return vlx_source_new(G_INPUT_STREAM(stream), run);
}

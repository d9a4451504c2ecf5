#include "model/source/vlx-parts-private.h"

#include "base/vlx-parallel-private.h"
#include "model/source/vlx-chunk-cache-private.h"

#include <pthread.h>

#define MOST_PARTS 16 /* that nothing holds */

struct VlxPartShelf {
  guint forks; /* vlx_fork_count() in the process that the lock belongs to */
  pthread_mutex_t lock;
  GPtrArray *parts; /* the last used comes last */
  guint64 cost;
};

static void
part_free(gpointer data)
{
  VlxPart *self = data;

  vlx_voxels_clear(&self->voxels);
  g_free(self);
}

VlxPartShelf *
vlx_part_shelf_new(void)
{
  VlxPartShelf *self = g_new0(VlxPartShelf, 1);

  self->forks = vlx_fork_count();
  self->parts = g_ptr_array_new_with_free_func(part_free);
  pthread_mutex_init(&self->lock, NULL);
  return self;
}

void
vlx_part_shelf_free(VlxPartShelf *self)
{
  g_ptr_array_unref(self->parts);
  pthread_mutex_destroy(&self->lock);
  g_free(self);
}

static void
lock_shelf(VlxPartShelf *self)
{
  if (self->forks != vlx_fork_count()) {
    self->forks = vlx_fork_count();
    pthread_mutex_init(&self->lock, NULL);
  }
  pthread_mutex_lock(&self->lock);
}

/* The shelf has a quarter of the budget more, for the parts that a view shows until these come. */
guint64
vlx_pyramid_allowance(VlxPyramid *self)
{
  return vlx_volume_source_budget(self->source) / 2;
}

void
vlx_pyramid_make_room(VlxPyramid *self, guint64 bytes)
{
  VlxPartShelf *shelf = self->shelf;
  guint64 room = vlx_volume_source_budget(self->source) / 4 * 3;
  g_autoptr(GPtrArray) dropped = g_ptr_array_new_with_free_func(part_free);

  lock_shelf(shelf);
  guint64 before = shelf->cost;
  for (guint i = 0;
       i < shelf->parts->len && (shelf->cost + bytes > room || shelf->parts->len > MOST_PARTS);) {
    const VlxPart *part = shelf->parts->pdata[i];
    if (part->holders > 0) {
      i++;
      continue;
    }
    shelf->cost -= part->key.cost;
    g_ptr_array_add(dropped, g_ptr_array_steal_index(shelf->parts, i));
  }
  gint64 freed = (gint64)(before - shelf->cost);
  pthread_mutex_unlock(&shelf->lock);
  vlx_chunk_cache_charge(self->cache, -freed);
}

VlxPart *
vlx_part_shelve(const VlxPartKey *key, VlxVoxels *voxels)
{
  VlxPartShelf *shelf = key->pyramid->shelf;
  VlxPart *self = g_new(VlxPart, 1);

  *self = (VlxPart){*key, *voxels, .holders = 1};
  *voxels = (VlxVoxels){0};
  g_object_ref(key->pyramid->source);
  vlx_chunk_cache_charge(key->pyramid->cache, (gint64)key->cost);
  lock_shelf(shelf);
  g_ptr_array_add(shelf->parts, self);
  shelf->cost += key->cost;
  pthread_mutex_unlock(&shelf->lock);
  vlx_pyramid_make_room(key->pyramid, 0);
  return self;
}

/* Holding a part in this way, and not just by listing it, counts as using it. */
VlxPart *
vlx_part_hold(VlxPart *self)
{
  VlxPartShelf *shelf = self->key.pyramid->shelf;
  guint index = 0;

  g_object_ref(self->key.pyramid->source);
  lock_shelf(shelf);
  self->holders++;
  g_ptr_array_find(shelf->parts, self, &index);
  g_ptr_array_add(shelf->parts, g_ptr_array_steal_index(shelf->parts, index));
  pthread_mutex_unlock(&shelf->lock);
  return self;
}

void
vlx_part_release(VlxPart *self)
{
  VlxPyramid *pyramid = self->key.pyramid;

  lock_shelf(pyramid->shelf);
  gboolean is_free = --self->holders == 0;
  pthread_mutex_unlock(&pyramid->shelf->lock);
  if (is_free)
    vlx_pyramid_make_room(pyramid, 0);
  g_object_unref(pyramid->source);
}

GPtrArray *
vlx_parts_new(void)
{
  return g_ptr_array_new_with_free_func((GDestroyNotify)vlx_part_release);
}

void
vlx_pyramid_list_parts(VlxPyramid *self, guint frame, GPtrArray *parts)
{
  guint first = parts->len;

  lock_shelf(self->shelf);
  for (guint i = 0; i < self->shelf->parts->len; i++) {
    VlxPart *part = self->shelf->parts->pdata[i];
    if (part->key.frame != frame)
      continue;
    part->holders++;
    g_ptr_array_add(parts, part);
  }
  pthread_mutex_unlock(&self->shelf->lock);
  for (guint i = first; i < parts->len; i++)
    g_object_ref(self->source);
}

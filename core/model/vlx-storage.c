#include "model/vlx-storage-private.h"

#include "vlx-memory-private.h"

#include <pthread.h>

#define HISTORY 1024 /* edits that are remembered for caches to catch up on */

typedef struct {
  GBytes *bytes;
  gboolean ours;
  guint exports;
} Block;

typedef struct {
  VlxRegion region;
  gsize size[3], voxel_bytes; /* of the whole volume */
  GBytes *packed;
} Edit;

typedef struct {
  guint64 serial_before;
  VlxRegion region;
} PastEdit;

typedef struct {
  gconstpointer key;
  pthread_mutex_t lock;
  GDestroyNotify clear;
  gpointer data;
} Cache;

struct VlxStorage {
  Block *block;
  GSList *retired; /* blocks that were replaced while being read */
  guint readers;
  GQueue queued;
  guint64 serial;
  GArray *history;
  GSList *caches;
};

/* One lock for the bookkeeping of all storages, so that two can be locked at once in any order. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t edits_made = PTHREAD_COND_INITIALIZER;
static guint64 last_serial;

static Block *
block_new(GBytes *bytes, gboolean ours)
{
  Block *block = g_atomic_rc_box_new0(Block);
  *block = (Block){.bytes = bytes, .ours = ours};
  return block;
}

static void
block_clear(gpointer block)
{
  g_bytes_unref(((Block *)block)->bytes);
}
static void
block_unref(gpointer block)
{
  g_atomic_rc_box_release_full(block, block_clear);
}

static void
cache_free(gpointer data)
{
  Cache *cache = data;
  if (cache->clear != NULL)
    cache->clear(cache->data);
  pthread_mutex_destroy(&cache->lock);
  g_free(cache->data);
  g_free(cache);
}

static void
storage_clear(gpointer data)
{
  VlxStorage *self = data;
  block_unref(self->block);
  g_array_unref(self->history);
  g_slist_free_full(self->caches, cache_free);
}

VlxStorage *
vlx_storage_new(GBytes *bytes, gboolean ours)
{
  VlxStorage *self = g_atomic_rc_box_new0(VlxStorage);

  self->block = block_new(bytes, ours);
  self->history = g_array_new(FALSE, FALSE, sizeof(PastEdit));
  pthread_mutex_lock(&lock);
  self->serial = ++last_serial;
  pthread_mutex_unlock(&lock);
  return self;
}

static gboolean
has_queued_edits(const VlxVoxels *voxels)
{
  return voxels != NULL && voxels->storage != NULL && voxels->storage->queued.length > 0;
}

static void
end_export(gpointer data)
{
  pthread_mutex_lock(&lock);
  ((Block *)data)->exports--;
  pthread_mutex_unlock(&lock);
  block_unref(data);
}

GBytes *
vlx_storage_export(VlxStorage *self)
{
  pthread_mutex_lock(&lock);
  while (self->queued.length > 0)
    pthread_cond_wait(&edits_made, &lock);
  Block *block = g_atomic_rc_box_acquire(self->block);
  block->exports++;
  pthread_mutex_unlock(&lock);

  gsize size;
  gconstpointer data = g_bytes_get_data(block->bytes, &size);
  return g_bytes_new_with_free_func(data, size, end_export, block);
}

static void
make_edit(VlxStorage *self, const Edit *edit)
{
  const VlxRegion *r = &edit->region;
  const guint8 *from = g_bytes_get_data(edit->packed, NULL);
  guint8 *to = (guint8 *)g_bytes_get_data(self->block->bytes, NULL);
  gsize row = r->size_x * edit->voxel_bytes;

  for (gsize z = r->z; z < r->z + r->size_z; z++)
    for (gsize y = r->y; y < r->y + r->size_y; y++, from += row)
      memcpy(to + ((z * edit->size[1] + y) * edit->size[0] + r->x) * edit->voxel_bytes, from, row);

  if (self->history->len == 2 * HISTORY)
    g_array_remove_range(self->history, 0, HISTORY);
  PastEdit past = {self->serial, *r};
  g_array_append_val(self->history, past);
  self->serial = ++last_serial;
}

/* Makes the queued edits if nobody is reading, and drops the lock. What they held is freed outside
 * it, since freeing bytes may end an export. */
static void
settle_and_unlock(VlxStorage *self)
{
  GQueue made = G_QUEUE_INIT;
  GSList *retired = NULL;

  if (self->readers == 0) {
    made = self->queued;
    g_queue_init(&self->queued);
    retired = g_steal_pointer(&self->retired);
    for (GList *l = made.head; l != NULL; l = l->next)
      make_edit(self, l->data);
    pthread_cond_broadcast(&edits_made);
  }
  pthread_mutex_unlock(&lock);

  for (Edit *edit; (edit = g_queue_pop_head(&made)) != NULL; g_free(edit))
    g_bytes_unref(edit->packed);
  g_slist_free_full(retired, block_unref);
}

gboolean
vlx_storage_edit(const VlxVoxels *voxels, const VlxRegion *region, GBytes *packed, GError **error)
{
  VlxStorage *self = voxels->storage;

  pthread_mutex_lock(&lock);
  if (!self->block->ours || self->block->exports > 0) {
    /* Such a block is never written to, so it can be copied without the lock. */
    gsize size;
    gconstpointer data = g_bytes_get_data(self->block->bytes, &size);
    pthread_mutex_unlock(&lock);
    gpointer copy = vlx_try_alloc(size, 1, error);
    if (copy == NULL)
      return FALSE;
    memcpy(copy, data, size);
    pthread_mutex_lock(&lock);
    self->retired = g_slist_prepend(self->retired, self->block);
    self->block = block_new(g_bytes_new_take(copy, size), TRUE);
  }

  Edit *edit = g_new(Edit, 1);
  *edit = (Edit){*region,
                 {voxels->size[0], voxels->size[1], voxels->size[2]},
                 voxels->components * vlx_element_size(voxels->type),
                 g_bytes_ref(packed)};
  g_queue_push_tail(&self->queued, edit);
  settle_and_unlock(self);
  return TRUE;
}

double
vlx_storage_peek(const VlxVoxels *voxels, gsize x, gsize y, gsize z, guint component)
{
  pthread_mutex_lock(&lock);
  GBytes *bytes = voxels->storage->block->bytes;
  gsize index = vlx_voxels_index(voxels, x, y, z);

  for (GList *l = voxels->storage->queued.head; l != NULL; l = l->next) {
    const Edit *edit = l->data;
    const VlxRegion *r = &edit->region;
    if (x - r->x < r->size_x && y - r->y < r->size_y && z - r->z < r->size_z) {
      bytes = edit->packed;
      index = (((z - r->z) * r->size_y + y - r->y) * r->size_x + x - r->x) * voxels->components;
    }
  }
  double value = vlx_element_get(voxels->type, g_bytes_get_data(bytes, NULL), index + component);
  pthread_mutex_unlock(&lock);
  return value;
}

void
vlx_voxels_copy(const VlxVoxels *self, VlxVoxels *out)
{
  *out = *self;
  out->data = NULL;
  out->serial = 0;
  if (out->storage != NULL)
    out->storage = g_atomic_rc_box_acquire(out->storage);
}

static void
start_reading(VlxVoxels *voxels)
{
  if (voxels == NULL || voxels->storage == NULL)
    return;
  voxels->storage->readers++;
  voxels->data = g_bytes_get_data(voxels->storage->block->bytes, NULL);
  voxels->serial = voxels->storage->serial;
}

void
vlx_voxels_lock(VlxVoxels *first, VlxVoxels *second)
{
  pthread_mutex_lock(&lock);
  while (has_queued_edits(first) || has_queued_edits(second))
    pthread_cond_wait(&edits_made, &lock);
  start_reading(first);
  start_reading(second);
  pthread_mutex_unlock(&lock);
}

void
vlx_voxels_unlock(VlxVoxels *self)
{
  if (self->data == NULL)
    return;
  self->data = NULL;
  pthread_mutex_lock(&lock);
  self->storage->readers--;
  settle_and_unlock(self->storage);
}

void
vlx_voxels_clear(VlxVoxels *self)
{
  vlx_voxels_unlock(self);
  if (self->storage != NULL)
    g_atomic_rc_box_release_full(g_steal_pointer(&self->storage), storage_clear);
}

gboolean
vlx_voxels_foreach_edit(const VlxVoxels *self, guint64 serial, VlxRegionFunc func, gpointer data)
{
  GArray *history = self->storage->history;
  guint first = history->len;

  if (serial == self->serial)
    return TRUE;
  while (first > 0 && g_array_index(history, PastEdit, first - 1).serial_before != serial)
    first--;
  if (first == 0)
    return FALSE;
  for (guint i = first - 1; i < history->len; i++)
    func(&g_array_index(history, PastEdit, i).region, data);
  return TRUE;
}

static Cache *
find_cache(VlxStorage *self, gconstpointer key)
{
  for (GSList *l = self->caches; l != NULL; l = l->next)
    if (((Cache *)l->data)->key == key)
      return l->data;

  Cache *cache = g_new0(Cache, 1);
  cache->key = key;
  pthread_mutex_init(&cache->lock, NULL);
  self->caches = g_slist_prepend(self->caches, cache);
  return cache;
}

gpointer
vlx_voxels_acquire_cache(const VlxVoxels *self, gconstpointer key, gsize size, GDestroyNotify clear)
{
  pthread_mutex_lock(&lock);
  Cache *cache = find_cache(self->storage, key);
  pthread_mutex_unlock(&lock);

  pthread_mutex_lock(&cache->lock);
  if (cache->data == NULL) {
    cache->data = g_malloc0(size);
    cache->clear = clear;
  }
  return cache->data;
}

void
vlx_voxels_release_cache(const VlxVoxels *self, gconstpointer key)
{
  pthread_mutex_lock(&lock);
  Cache *cache = find_cache(self->storage, key);
  pthread_mutex_unlock(&lock);
  pthread_mutex_unlock(&cache->lock);
}

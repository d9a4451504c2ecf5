/* The voxels of a buffer, shared between the thread that edits them and the threads that read them.
 * An edit is made in place when nobody reads, is queued while somebody does, and goes into a copy
 * when the bytes are not ours to change. vlx-voxels-private.h gives the rules for readers. */
#include "model/vlx-storage-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "model/vlx-provenance-private.h"

#include <pthread.h>

#define HISTORY 1024           /* edits that are remembered for caches to catch up on */
#define COPY_BYTES_PER_NS 4    /* about how fast voxels are copied */
#define COPY_CHUNK (1UL << 20) /* bytes for one thread at a time */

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
  guint forks; /* vlx_fork_count() when it was last used */
} Cache;

/* One copy of the voxels, with what was prepared from it. The storage's latest version is edited in
 * place. An earlier one lives on, unchanged, only for those who still read or hold it. */
struct VlxVersion {
  GBytes *bytes;
  gboolean ours;
  guint readers, exports;
  guint64 serial;
  GArray *history;
  GSList *caches;
};

struct VlxStorage {
  VlxProvenance *provenance; /* NULL from the first edit on */
  gboolean is_edited;
  VlxVersion *latest;
  GQueue queued; /* edits that wait for its readers to leave */
};

/* One lock for the bookkeeping of all storages, so that any number can be locked at once. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t edits_made = PTHREAD_COND_INITIALIZER;

static void
lock_for_fork(void)
{
  pthread_mutex_lock(&lock);
}

static void
unlock_in_parent(void)
{
  pthread_mutex_unlock(&lock);
}

static void
unlock_in_child(void)
{
  pthread_cond_init(&edits_made, NULL);
  pthread_mutex_unlock(&lock);
}

static void
watch_forks(void)
{
  pthread_atfork(lock_for_fork, unlock_in_parent, unlock_in_child);
}

/* What a thread of the parent was preparing when the process forked is half made, and is dropped.
 */
static void
recover_from_fork(Cache *cache)
{
  if (cache->forks == vlx_fork_count())
    return;
  if (pthread_mutex_trylock(&cache->lock) != 0) {
    cache->data = NULL;
    cache->clear = NULL;
  } else {
    pthread_mutex_unlock(&cache->lock);
  }
  pthread_mutex_init(&cache->lock, NULL);
  cache->forks = vlx_fork_count();
}

static void
cache_free(gpointer data)
{
  Cache *cache = data;

  recover_from_fork(cache);
  if (cache->clear != NULL)
    cache->clear(cache->data);
  pthread_mutex_destroy(&cache->lock);
  g_free(cache->data);
  g_free(cache);
}

static void
version_clear(gpointer data)
{
  VlxVersion *self = data;

  g_bytes_unref(self->bytes);
  g_array_unref(self->history);
  g_slist_free_full(self->caches, cache_free);
}

static void
version_unref(VlxVersion *self)
{
  g_atomic_rc_box_release_full(self, version_clear);
}

static VlxVersion *
version_new(GBytes *bytes, gboolean ours, guint64 serial, GArray *history)
{
  VlxVersion *self = g_atomic_rc_box_new(VlxVersion);

  *self = (VlxVersion){.bytes = bytes, .ours = ours, .serial = serial, .history = history};
  return self;
}

static void
storage_clear(gpointer data)
{
  version_unref(((VlxStorage *)data)->latest);
  vlx_provenance_unref(((VlxStorage *)data)->provenance);
}

VlxStorage *
vlx_storage_new(GBytes *bytes, gboolean ours)
{
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  VlxStorage *self = g_atomic_rc_box_new0(VlxStorage);

  pthread_once(&once, watch_forks);
  self->latest =
      version_new(bytes, ours, vlx_next_serial(), g_array_new(FALSE, FALSE, sizeof(PastEdit)));
  return self;
}

static Cache *
look_for_cache(const VlxVersion *self, gconstpointer key)
{
  for (GSList *l = self->caches; l != NULL; l = l->next)
    if (((Cache *)l->data)->key == key)
      return l->data;
  return NULL;
}

/* The latest version takes over what it has not prepared for itself. Those caches then catch up on
 * the edits between the two, as they would have in place. Returns the caches that are left over. */
static GSList *
pass_on_caches(VlxVersion *from, VlxVersion *to)
{
  GSList *left = NULL;

  while (from->caches != NULL) {
    GSList *link = from->caches;
    GSList **list = look_for_cache(to, ((Cache *)link->data)->key) != NULL ? &left : &to->caches;
    from->caches = link->next;
    link->next = *list;
    *list = link;
  }
  return left;
}

static void
make_edit(VlxVersion *self, const Edit *edit)
{
  const VlxRegion *r = &edit->region;
  const guint8 *from = g_bytes_get_data(edit->packed, NULL);
  guint8 *to = (guint8 *)g_bytes_get_data(self->bytes, NULL);
  gsize row = r->size_x * edit->voxel_bytes;

  for (gsize z = r->z; z < r->z + r->size_z; z++)
    for (gsize y = r->y; y < r->y + r->size_y; y++, from += row)
      memcpy(to + ((z * edit->size[1] + y) * edit->size[0] + r->x) * edit->voxel_bytes, from, row);

  if (self->history->len == 2 * HISTORY)
    g_array_remove_range(self->history, 0, HISTORY);
  PastEdit past = {self->serial, *r};
  g_array_append_val(self->history, past);
  self->serial = vlx_next_serial();
}

/* Makes the queued edits if nobody is reading, and drops the lock. What they held is freed outside
 * it, since freeing bytes may end an export. */
static void
settle_and_unlock(VlxStorage *self)
{
  GQueue made = G_QUEUE_INIT;

  if (self->latest->readers == 0) {
    made = self->queued;
    g_queue_init(&self->queued);
    for (GList *l = made.head; l != NULL; l = l->next)
      make_edit(self->latest, l->data);
    pthread_cond_broadcast(&edits_made);
  }
  pthread_mutex_unlock(&lock);

  for (Edit *edit; (edit = g_queue_pop_head(&made)) != NULL; g_free(edit))
    g_bytes_unref(edit->packed);
}

/* Under the lock. */
static VlxVersion *
start_reading(VlxStorage *self)
{
  self->latest->readers++;
  return g_atomic_rc_box_acquire(self->latest);
}

static void
stop_reading_and_unlock(VlxStorage *self, VlxVersion *version)
{
  GSList *outdated = NULL;

  if (--version->readers == 0 && version != self->latest)
    outdated = pass_on_caches(version, self->latest);
  settle_and_unlock(self);
  g_slist_free_full(outdated, cache_free);
  version_unref(version);
}

typedef struct {
  guint8 *to;
  const guint8 *from;
  gsize size;
} Copying;

static void
copy_chunk(gsize index, guint worker, gpointer data)
{
  const Copying *c = data;
  gsize first = index * COPY_CHUNK;

  memcpy(c->to + first, c->from + first, MIN(COPY_CHUNK, c->size - first));
}

/* Puts a copy in place of the latest version, and makes the queued edits in it. It is called with
 * the lock, which it drops for a while. */
static gboolean
branch_off(VlxStorage *self, GError **error)
{
  VlxVersion *old = start_reading(self);
  Copying c;

  pthread_mutex_unlock(&lock);
  c.from = g_bytes_get_data(old->bytes, &c.size);
  c.to = vlx_try_alloc(c.size, 1, error);
  if (c.to != NULL)
    vlx_parallel_for((c.size + COPY_CHUNK - 1) / COPY_CHUNK, copy_chunk, &c);

  pthread_mutex_lock(&lock);
  gboolean copied = c.to != NULL;
  if (copied && self->latest == old) {
    self->latest = version_new(g_bytes_new_take(g_steal_pointer(&c.to), c.size), TRUE, old->serial,
                               g_array_copy(old->history));
    version_unref(old); /* not the last reference: it is being read */
  }
  stop_reading_and_unlock(self, old);
  g_free(c.to);
  pthread_mutex_lock(&lock);
  return copied;
}

/* Sees to it that the edits queued so far are made. It waits for their readers for as long as a
 * copy would take, and then copies, so it takes at most twice the time of the better choice. Only
 * if there is no memory for a copy does it wait for good. Called with the lock. */
static void
catch_up(VlxStorage *self)
{
  struct timespec until;

  if (self->queued.length == 0)
    return;
  clock_gettime(CLOCK_REALTIME, &until);
  guint64 ns = until.tv_nsec + g_bytes_get_size(self->latest->bytes) / COPY_BYTES_PER_NS;
  until.tv_sec += ns / 1000000000;
  until.tv_nsec = ns % 1000000000;
  while (self->queued.length > 0)
    if (pthread_cond_timedwait(&edits_made, &lock, &until) != 0 && self->queued.length > 0 &&
        !branch_off(self, NULL))
      while (self->queued.length > 0)
        pthread_cond_wait(&edits_made, &lock);
}

static void
end_export(gpointer data)
{
  pthread_mutex_lock(&lock);
  ((VlxVersion *)data)->exports--;
  pthread_mutex_unlock(&lock);
  version_unref(data);
}

GBytes *
vlx_storage_export(VlxStorage *self)
{
  pthread_mutex_lock(&lock);
  catch_up(self);
  VlxVersion *version = g_atomic_rc_box_acquire(self->latest);
  version->exports++;
  pthread_mutex_unlock(&lock);

  gsize size;
  gconstpointer data = g_bytes_get_data(version->bytes, &size);
  return g_bytes_new_with_free_func(data, size, end_export, version);
}

gboolean
vlx_storage_edit(const VlxVoxels *voxels, const VlxRegion *region, GBytes *packed, GError **error)
{
  VlxStorage *self = voxels->storage;

  pthread_mutex_lock(&lock);
  while (!self->latest->ours || self->latest->exports > 0)
    if (!branch_off(self, error)) {
      pthread_mutex_unlock(&lock);
      return FALSE;
    }

  Edit *edit = g_new(Edit, 1);
  *edit = (Edit){*region,
                 {voxels->size[0], voxels->size[1], voxels->size[2]},
                 voxels->components * vlx_element_size(voxels->type),
                 g_bytes_ref(packed)};
  g_queue_push_tail(&self->queued, edit);
  g_clear_pointer(&self->provenance, vlx_provenance_unref);
  self->is_edited = TRUE;
  settle_and_unlock(self);
  return TRUE;
}

gboolean
vlx_storage_is_edited(VlxStorage *self)
{
  pthread_mutex_lock(&lock);
  gboolean is_edited = self != NULL && self->is_edited;
  pthread_mutex_unlock(&lock);
  return is_edited;
}

VlxProvenance *
vlx_storage_ref_provenance(VlxStorage *self)
{
  pthread_mutex_lock(&lock);
  VlxProvenance *provenance = self != NULL ? vlx_provenance_ref(self->provenance) : NULL;
  pthread_mutex_unlock(&lock);
  return provenance;
}

void
vlx_storage_set_provenance(VlxStorage *self, VlxProvenance *provenance)
{
  pthread_mutex_lock(&lock);
  vlx_provenance_unref(self->provenance);
  self->provenance = vlx_provenance_ref(provenance);
  pthread_mutex_unlock(&lock);
}

double
vlx_storage_peek(const VlxVoxels *voxels, gsize x, gsize y, gsize z, guint component)
{
  pthread_mutex_lock(&lock);
  GBytes *bytes = voxels->storage->latest->bytes;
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
  out->version = NULL;
  out->data = NULL;
  out->serial = 0;
  vlx_notes_copy(&self->notes, &out->notes);
  if (out->storage != NULL)
    out->storage = g_atomic_rc_box_acquire(out->storage);
}

static gboolean
has_storage(const VlxVoxels *voxels)
{
  return voxels != NULL && voxels->storage != NULL;
}

void
vlx_voxels_lock_all(VlxVoxels *const *all, gsize count)
{
  pthread_mutex_lock(&lock);
  /* Catching up drops the lock, so the others must be looked at again. */
  for (gsize i = 0; i < count;)
    if (has_storage(all[i]) && all[i]->storage->queued.length > 0) {
      catch_up(all[i]->storage);
      i = 0;
    } else {
      i++;
    }
  for (gsize i = 0; i < count; i++)
    if (has_storage(all[i])) {
      all[i]->version = start_reading(all[i]->storage);
      all[i]->data = g_bytes_get_data(all[i]->version->bytes, NULL);
      all[i]->serial = all[i]->version->serial;
    }
  pthread_mutex_unlock(&lock);
}

void
vlx_voxels_lock(VlxVoxels *first, VlxVoxels *second)
{
  vlx_voxels_lock_all((VlxVoxels *[]){first, second}, 2);
}

void
vlx_voxels_unlock(VlxVoxels *self)
{
  if (self->version == NULL)
    return;
  self->data = NULL;
  pthread_mutex_lock(&lock);
  stop_reading_and_unlock(self->storage, g_steal_pointer(&self->version));
}

void
vlx_voxels_clear(VlxVoxels *self)
{
  vlx_voxels_unlock(self);
  vlx_notes_clear(&self->notes);
  if (self->storage != NULL)
    g_atomic_rc_box_release_full(g_steal_pointer(&self->storage), storage_clear);
}

gboolean
vlx_voxels_foreach_edit(const VlxVoxels *self, guint64 serial, VlxRegionFunc func, gpointer data)
{
  GArray *history = self->version->history;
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
find_cache(VlxVersion *self, gconstpointer key)
{
  Cache *cache = look_for_cache(self, key);

  if (cache != NULL) {
    recover_from_fork(cache);
    return cache;
  }
  cache = g_new0(Cache, 1);
  cache->forks = vlx_fork_count();
  cache->key = key;
  pthread_mutex_init(&cache->lock, NULL);
  self->caches = g_slist_prepend(self->caches, cache);
  return cache;
}

gpointer
vlx_voxels_acquire_cache(const VlxVoxels *self, gconstpointer key, gsize size, GDestroyNotify clear)
{
  pthread_mutex_lock(&lock);
  Cache *cache = find_cache(self->version, key);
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
  Cache *cache = find_cache(self->version, key);
  pthread_mutex_unlock(&lock);
  pthread_mutex_unlock(&cache->lock);
}

/* Nothing here calls out while it has the lock, not even to drop a reference: a source or its bytes
 * may be Python's, which then takes a lock of its own. */
#include "model/source/vlx-chunk-cache-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "model/vlx-hash-private.h"

#include <pthread.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#define CHUNK_OVERHEAD 256 /* bytes, for keeping track of one */
#define LEAST_GIVEN_BACK (32 << 20)

/* It is hashed as bytes, and has no padding. */
typedef struct {
  gint64 place[3];
  guint32 level, frame;
} Key;

typedef struct {
  Key key;
  GList link;                /* in `queue` */
  GQueue *queue;             /* of its urgency, then NULL while it is read, and then `recent` */
  GPtrArray *loads;          /* those that wait for it */
  GCancellable *cancellable; /* while it is read and wanted */
  GBytes *bytes;             /* once it has been */
} Chunk;

struct VlxChunkCache {
  VlxPyramid *pyramid;
  guint forks; /* vlx_fork_count() in the process that the lock belongs to */

  pthread_mutex_t lock; /* for all that follows, and for the chunks and loads */
  pthread_cond_t changed;
  GHashTable *chunks;
  GQueue queues[VLX_N_URGENCIES];
  GQueue recent; /* the last used comes last */
  gint64 held, charged;
  gint64 freed; /* since memory was last given back to the system */
  guint readers;
};

/* An atomic GRcBox, which a reader holds while it copies into it. */
struct VlxBoxLoad {
  VlxPyramid *pyramid;
  VlxWant want;
  guint8 *data;
  gsize size;
  GArray *awaited; /* of Key */
  guint missing;
  GError *error;
};

static guint
hash_key(gconstpointer key)
{
  return vlx_hash_bytes(VLX_HASH_SEED, key, sizeof(Key)) >> 32;
}

static gboolean
equal_keys(gconstpointer a, gconstpointer b)
{
  return memcmp(a, b, sizeof(Key)) == 0;
}

static void
chunk_free(gpointer data)
{
  Chunk *self = data;

  g_clear_pointer(&self->loads, g_ptr_array_unref);
  g_clear_pointer(&self->bytes, g_bytes_unref);
  g_free(self);
}

static void
start_afresh(VlxChunkCache *self)
{
  *self = (VlxChunkCache){.pyramid = self->pyramid,
                          .forks = vlx_fork_count(),
                          .chunks = g_hash_table_new(hash_key, equal_keys),
                          .charged = self->charged};
  pthread_mutex_init(&self->lock, NULL);
  pthread_cond_init(&self->changed, NULL);
}

/* The parent of a fork may have been in the midst of anything, so what it had is left untouched. */
static void
lock_cache(VlxChunkCache *self)
{
  if (self->forks != vlx_fork_count())
    start_afresh(self);
  pthread_mutex_lock(&self->lock);
}

VlxChunkCache *
vlx_chunk_cache_new(VlxPyramid *pyramid)
{
  VlxChunkCache *self = g_new0(VlxChunkCache, 1);

  self->pyramid = pyramid;
  start_afresh(self);
  return self;
}

/* Loads and readers hold the source, so none is left. */
void
vlx_chunk_cache_free(VlxChunkCache *self)
{
  lock_cache(self);
  pthread_mutex_unlock(&self->lock);
  while (self->recent.head != NULL)
    chunk_free(g_queue_pop_head_link(&self->recent)->data);
  g_hash_table_unref(self->chunks);
  pthread_mutex_destroy(&self->lock);
  pthread_cond_destroy(&self->changed);
  g_free(self);
}

static void
move_chunk(Chunk *chunk, GQueue *queue)
{
  if (chunk->queue != NULL)
    g_queue_unlink(chunk->queue, &chunk->link);
  chunk->queue = queue;
  if (queue != NULL)
    g_queue_push_tail_link(queue, &chunk->link);
}

/* Drops the chunks that were used longest ago, down to their share of the budget. */
static void
trim_and_unlock(VlxChunkCache *self)
{
  gint64 budget = vlx_volume_source_budget(self->pyramid->source);
  GSList *dropped = NULL;

  while (self->held > MAX(budget - self->charged, budget / 8)) {
    Chunk *oldest = self->recent.head->data;
    move_chunk(oldest, NULL);
    g_hash_table_remove(self->chunks, oldest);
    self->held -= (gint64)g_bytes_get_size(oldest->bytes) + CHUNK_OVERHEAD;
    self->freed += (gint64)g_bytes_get_size(oldest->bytes);
    dropped = g_slist_prepend(dropped, oldest);
  }
  pthread_mutex_unlock(&self->lock);
  g_slist_free_full(dropped, chunk_free);
}

void
vlx_chunk_cache_charge(VlxChunkCache *self, gint64 bytes)
{
  lock_cache(self);
  self->charged += bytes;
  self->freed += MAX(-bytes, 0);
  trim_and_unlock(self);
}

static void
note_reading(gpointer key, gpointer value, gpointer reads)
{
  const Chunk *chunk = value;

  if (chunk->cancellable != NULL)
    g_ptr_array_add(reads, g_object_ref(chunk->cancellable));
}

void
vlx_chunk_cache_stop(VlxChunkCache *self)
{
  g_autoptr(GPtrArray) reads = g_ptr_array_new_with_free_func(g_object_unref);

  lock_cache(self);
  g_hash_table_foreach(self->chunks, note_reading, reads);
  pthread_mutex_unlock(&self->lock);
  for (guint i = 0; i < reads->len; i++)
    g_cancellable_cancel(reads->pdata[i]);

  lock_cache(self);
  while (self->readers > 0)
    pthread_cond_wait(&self->changed, &self->lock);
  pthread_mutex_unlock(&self->lock);
}

static VlxVoxelBox
box_of(const VlxPyramid *pyramid, const Key *key)
{
  return vlx_level_chunk_box(&pyramid->levels[key->level], key->place);
}

gboolean
vlx_chunk_cache_peek(VlxChunkCache *self, guint level, guint frame, const gint64 voxel[3],
                     double *value)
{
  VlxElementType type = self->pyramid->facts->type;
  const gint64 *side = self->pyramid->levels[level].chunk;
  Key key = {{voxel[0] / side[0], voxel[1] / side[1], voxel[2] / side[2]}, level, frame};
  VlxVoxelBox box = box_of(self->pyramid, &key);

  lock_cache(self);
  const Chunk *chunk = g_hash_table_lookup(self->chunks, &key);
  gboolean is_here = chunk != NULL && chunk->bytes != NULL;
  if (is_here)
    *value = vlx_element_get(type, g_bytes_get_data(chunk->bytes, NULL),
                             g_bytes_get_size(chunk->bytes) > vlx_element_size(type)
                                 ? vlx_voxel_box_index(&box, voxel[0], voxel[1], voxel[2])
                                 : 0);
  pthread_mutex_unlock(&self->lock);
  return is_here;
}

/* Zeros are there already, and memory that is never written takes no room. */
static void
copy_chunk(const VlxBoxLoad *load, const Key *key, GBytes *bytes)
{
  static const guint8 zero[4];
  gsize element = vlx_element_size(load->pyramid->facts->type);
  const guint8 *from = g_bytes_get_data(bytes, NULL);
  VlxVoxelBox chunk = box_of(load->pyramid, key);
  VlxVoxelBox both = vlx_voxel_box_intersect(&chunk, &load->want.box);
  gsize length = vlx_voxel_box_side(&both, 0) * element;
  g_autofree guint8 *uniform_row = NULL;

  if (g_bytes_get_size(bytes) == element) {
    if (memcmp(from, zero, element) == 0)
      return;
    uniform_row = g_malloc(length);
    for (gsize i = 0; i < length; i += element)
      memcpy(uniform_row + i, from, element);
  }
  for (gint64 z = both.low[2]; z < both.high[2]; z++)
    for (gint64 y = both.low[1]; y < both.high[1]; y++)
      memcpy(load->data + vlx_voxel_box_index(&load->want.box, both.low[0], y, z) * element,
             uniform_row != NULL ? uniform_row
                                 : from + vlx_voxel_box_index(&chunk, both.low[0], y, z) * element,
             length);
}

static void
load_clear(gpointer data)
{
  VlxBoxLoad *self = data;

  g_free(self->data);
  g_array_unref(self->awaited);
  g_clear_error(&self->error);
}

static void
load_release(gpointer self)
{
  g_atomic_rc_box_release_full(self, load_clear);
}

/* Caches @bytes, or else forgets the chunk. Returns the loads that waited for it, each held. */
static GPtrArray *
settle_chunk(VlxChunkCache *self, Chunk *chunk, GBytes *bytes)
{
  lock_cache(self);
  GPtrArray *loads = g_steal_pointer(&chunk->loads);
  gboolean is_listed = g_hash_table_lookup(self->chunks, chunk) == chunk;

  for (guint i = 0; i < loads->len; i++)
    g_atomic_rc_box_acquire(loads->pdata[i]);
  g_ptr_array_set_free_func(loads, load_release);
  GCancellable *cancellable = g_steal_pointer(&chunk->cancellable);
  if (is_listed && bytes != NULL) {
    chunk->bytes = g_bytes_ref(bytes);
    move_chunk(chunk, &self->recent);
    self->held += (gint64)g_bytes_get_size(bytes) + CHUNK_OVERHEAD;
  } else {
    if (is_listed)
      g_hash_table_remove(self->chunks, chunk);
    chunk_free(chunk);
  }
  trim_and_unlock(self);
  g_clear_object(&cancellable);
  return loads;
}

static void
read_chunk(VlxChunkCache *self, Chunk *chunk, GCancellable *cancellable)
{
  Key key = chunk->key;
  VlxVoxelBox box = box_of(self->pyramid, &key);
  g_autoptr(GError) error = NULL;
  g_autoptr(GBytes) bytes =
      vlx_pyramid_read_chunk(self->pyramid, key.level, key.frame, &box, cancellable, &error);
  g_autoptr(GPtrArray) loads = settle_chunk(self, chunk, bytes);

  for (guint i = 0; i < loads->len && bytes != NULL; i++)
    copy_chunk(loads->pdata[i], &key, bytes);
  lock_cache(self);
  for (guint i = 0; i < loads->len; i++) {
    VlxBoxLoad *load = loads->pdata[i];
    if (error != NULL && load->error == NULL)
      load->error = g_error_copy(error);
    if (--load->missing == 0 || error != NULL)
      pthread_cond_broadcast(&self->changed);
  }
  pthread_mutex_unlock(&self->lock);
}

/* Takes the most urgent chunk. If there is none, the reader is counted as gone. */
static Chunk *
take_chunk(VlxChunkCache *self, GCancellable *cancellable)
{
  Chunk *chunk = NULL;

  lock_cache(self);
  for (int i = 0; i < VLX_N_URGENCIES && chunk == NULL; i++)
    chunk = g_queue_peek_head(&self->queues[i]);
  if (chunk != NULL) {
    move_chunk(chunk, NULL);
    chunk->cancellable = g_object_ref(cancellable); /* which nothing else knows of yet */
  } else if (--self->readers == 0) {
    pthread_cond_broadcast(&self->changed);
  }
  pthread_mutex_unlock(&self->lock);
  return chunk;
}

/* The C library keeps what one thread has freed for that thread's kin, and so would come to hold
 * the budget several times over. */
static void
give_back_memory(VlxChunkCache *self)
{
  gint64 worth_it =
      MAX((gint64)vlx_volume_source_budget(self->pyramid->source) / 4, LEAST_GIVEN_BACK);

  lock_cache(self);
  gboolean is_due = self->freed >= worth_it;
  if (is_due)
    self->freed = 0;
  pthread_mutex_unlock(&self->lock);
#ifdef __GLIBC__
  if (is_due)
    malloc_trim(0);
#endif
}

static gpointer
run_reader(gpointer data)
{
  VlxChunkCache *self = data;

  for (;;) {
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    Chunk *chunk = take_chunk(self, cancellable);
    if (chunk == NULL)
      break;
    read_chunk(self, chunk, cancellable);
    give_back_memory(self);
  }
  g_object_unref(self->pyramid->source);
  return NULL;
}

static void
start_readers(VlxChunkCache *self)
{
  guint most = self->pyramid->facts->parallel_reads, queued = 0;

  lock_cache(self);
  for (int i = 0; i < VLX_N_URGENCIES; i++)
    queued += self->queues[i].length;
  guint count = MIN((most > 0 ? most : vlx_parallel_threads()) - self->readers, queued);
  self->readers += count;
  pthread_mutex_unlock(&self->lock);

  while (count-- > 0) {
    g_object_ref(self->pyramid->source);
    g_thread_unref(g_thread_new("vlx-reader", run_reader, self));
  }
}

static gboolean
is_wanted(const VlxWant *want, const VlxVoxelBox *chunk)
{
  double near = 0, far = 0;

  for (int a = 0; a < 3; a++) {
    double first = want->normal.v[a] * chunk->low[a],
           last = want->normal.v[a] * (chunk->high[a] - 1);
    near += MIN(first, last);
    far += MAX(first, last);
  }
  return near <= want->far && far >= want->near;
}

static int
compare_by_distance(gconstpointer a, gconstpointer b, gpointer data)
{
  const VlxVoxelBox *places = data;
  const Key *keys[] = {a, b};
  gint64 squares[2] = {0};

  for (int k = 0; k < 2; k++)
    for (int i = 0; i < 3; i++) {
      gint64 twice = 2 * keys[k]->place[i] + 1 - places->low[i] - places->high[i];
      squares[k] += twice * twice;
    }
  return VLX_COMPARE(squares[0], squares[1]);
}

static GArray *
list_keys(const VlxPyramid *pyramid, const VlxWant *want)
{
  VlxVoxelBox places = vlx_level_chunks_of(&pyramid->levels[want->level], &want->box);
  GArray *keys = g_array_new(FALSE, FALSE, sizeof(Key));

  VLX_FOR_EACH_PLACE (place, &places) {
    Key key = {{place[0], place[1], place[2]}, want->level, want->frame};
    VlxVoxelBox chunk = box_of(pyramid, &key);
    if (is_wanted(want, &chunk))
      g_array_append_val(keys, key);
  }
  g_array_sort_with_data(keys, compare_by_distance, &places);
  return keys;
}

gboolean
vlx_pyramid_has_cached(VlxPyramid *self, const VlxWant *want)
{
  g_autoptr(GArray) keys = list_keys(self, want);
  gboolean has_all = TRUE;

  lock_cache(self->cache);
  for (guint i = 0; i < keys->len && has_all; i++) {
    const Chunk *chunk = g_hash_table_lookup(self->cache->chunks, &g_array_index(keys, Key, i));
    has_all = chunk != NULL && chunk->bytes != NULL;
  }
  pthread_mutex_unlock(&self->cache->lock);
  return has_all;
}

/* Returns the chunk's bytes if they are there. Otherwise the load now waits for them. */
static GBytes *
ask_for_chunk(VlxChunkCache *self, VlxBoxLoad *load, const Key *key)
{
  GQueue *queue = &self->queues[load->want.urgency];
  Chunk *chunk = g_hash_table_lookup(self->chunks, key);

  if (chunk != NULL && chunk->bytes != NULL) {
    move_chunk(chunk, &self->recent);
    return g_bytes_ref(chunk->bytes);
  }
  if (chunk == NULL) {
    chunk = g_new(Chunk, 1);
    *chunk = (Chunk){*key, .link.data = chunk, .loads = g_ptr_array_new()};
    g_hash_table_add(self->chunks, chunk);
    move_chunk(chunk, queue);
  } else if (chunk->queue != NULL && chunk->queue > queue) {
    move_chunk(chunk, queue);
  }
  g_ptr_array_add(chunk->loads, load);
  g_array_append_val(load->awaited, *key);
  load->missing++;
  return NULL;
}

VlxBoxLoad *
vlx_box_load_start(VlxPyramid *pyramid, const VlxWant *want, GError **error)
{
  VlxChunkCache *cache = pyramid->cache;
  guint64 slice = vlx_voxel_box_side(&want->box, 0) * vlx_voxel_box_side(&want->box, 1);
  guint64 column = vlx_voxel_box_side(&want->box, 2) * vlx_element_size(pyramid->facts->type);
  guint8 *data = vlx_try_alloc(slice, column, error);

  if (data == NULL)
    return NULL;

  VlxBoxLoad *self = g_atomic_rc_box_new(VlxBoxLoad);
  *self =
      (VlxBoxLoad){pyramid, *want, data, slice * column, g_array_new(FALSE, FALSE, sizeof(Key))};
  g_object_ref(pyramid->source);

  g_autoptr(GArray) keys = list_keys(pyramid, want);
  g_autofree GBytes **cached = g_new(GBytes *, keys->len);
  lock_cache(cache);
  for (guint i = 0; i < keys->len; i++)
    cached[i] = ask_for_chunk(cache, self, &g_array_index(keys, Key, i));
  cache->charged += (gint64)self->size;
  trim_and_unlock(cache);

  start_readers(cache);
  for (guint i = 0; i < keys->len; i++)
    if (cached[i] != NULL) {
      copy_chunk(self, &g_array_index(keys, Key, i), cached[i]);
      g_bytes_unref(cached[i]);
    }
  return self;
}

void
vlx_box_load_free(VlxBoxLoad *self)
{
  VlxChunkCache *cache = self->pyramid->cache;
  VlxVolumeSource *source = self->pyramid->source;
  g_autoptr(GPtrArray) stale = g_ptr_array_new_with_free_func(g_object_unref);

  lock_cache(cache);
  for (guint i = 0; i < self->awaited->len && self->missing > 0; i++) {
    Chunk *chunk = g_hash_table_lookup(cache->chunks, &g_array_index(self->awaited, Key, i));
    if (chunk == NULL || chunk->loads == NULL || !g_ptr_array_remove(chunk->loads, self) ||
        chunk->loads->len > 0)
      continue;
    g_hash_table_remove(cache->chunks, chunk);
    if (chunk->cancellable != NULL) {
      g_ptr_array_add(stale, g_steal_pointer(&chunk->cancellable));
    } else {
      move_chunk(chunk, NULL);
      chunk_free(chunk);
    }
  }
  cache->charged -= (gint64)self->size;
  pthread_mutex_unlock(&cache->lock);

  for (guint i = 0; i < stale->len; i++)
    g_cancellable_cancel(stale->pdata[i]);
  load_release(self);
  g_object_unref(source);
}

static void
wake_loads(GCancellable *cancellable, gpointer data)
{
  VlxChunkCache *self = data;

  lock_cache(self);
  pthread_cond_broadcast(&self->changed);
  pthread_mutex_unlock(&self->lock);
}

gboolean
vlx_box_load_finish(VlxBoxLoad *self, GCancellable *cancellable, VlxVoxels *out, GError **error)
{
  VlxChunkCache *cache = self->pyramid->cache;
  gulong handler = cancellable != NULL
                       ? g_cancellable_connect(cancellable, G_CALLBACK(wake_loads), cache, NULL)
                       : 0;

  lock_cache(cache);
  while (self->missing > 0 && self->error == NULL && !g_cancellable_is_cancelled(cancellable))
    pthread_cond_wait(&cache->changed, &cache->lock);
  GError *fault = self->error != NULL ? g_error_copy(self->error) : NULL;
  gboolean is_whole = self->missing == 0 && fault == NULL;
  pthread_mutex_unlock(&cache->lock);
  g_cancellable_disconnect(cancellable, handler);

  if (is_whole)
    vlx_pyramid_wrap(self->pyramid, self->want.level, &self->want.box, g_steal_pointer(&self->data),
                     out);
  else if (fault != NULL)
    g_propagate_error(error, fault);
  else
    g_cancellable_set_error_if_cancelled(cancellable, error);
  return is_whole;
}

gboolean
vlx_pyramid_read(VlxPyramid *self, const VlxWant *want, GCancellable *cancellable, VlxVoxels *out,
                 GError **error)
{
  g_autoptr(VlxBoxLoad) load = vlx_box_load_start(self, want, error);

  return load != NULL && vlx_box_load_finish(load, cancellable, out, error);
}

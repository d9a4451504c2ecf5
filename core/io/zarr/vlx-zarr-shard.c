/* Shards: objects that hold many chunks, and an index of where each lies. An array keeps the
 * indexes that it last used. */
#include "io/volume/vlx-bytes-private.h"
#include "io/zarr/vlx-zarr-array-private.h"

#include <glib/gi18n-lib.h>

#define MAX_KEPT_SHARDS 1024
#define MAX_KEPT_BYTES ((gsize)32 << 20) /* but the last shard is kept whatever its size */

static void
shard_clear(gpointer data)
{
  VlxShard *self = data;

  g_free(self->key);
  g_bytes_unref(self->index);
  g_clear_pointer(&self->whole, g_bytes_unref);
}

void
vlx_shard_unref(VlxShard *self)
{
  g_atomic_rc_box_release_full(self, shard_clear);
}

static gsize
weigh(const VlxShard *self)
{
  return g_bytes_get_size(self->whole != NULL ? self->whole : self->index);
}

static int
compare_key(gconstpointer shard, gconstpointer key)
{
  return strcmp(((const VlxShard *)shard)->key, key);
}

static VlxShard *
recall(VlxZarrArray *array, const char *key)
{
  VlxShard *found = NULL;

  pthread_mutex_lock(&array->lock);
  GList *link = g_queue_find_custom(&array->shards, key, compare_key);
  if (link != NULL) {
    g_queue_unlink(&array->shards, link);
    g_queue_push_head_link(&array->shards, link);
    found = g_atomic_rc_box_acquire(link->data);
  }
  pthread_mutex_unlock(&array->lock);
  return found;
}

/* Under the lock. @link may be NULL. */
static void
drop(VlxZarrArray *array, GList *link)
{
  if (link == NULL)
    return;
  array->shard_bytes -= weigh(link->data);
  vlx_shard_unref(link->data);
  g_queue_delete_link(&array->shards, link);
}

/* In place of any with @key. @shard may be NULL. */
static void
remember(VlxZarrArray *array, const char *key, VlxShard *shard)
{
  pthread_mutex_lock(&array->lock);
  drop(array, g_queue_find_custom(&array->shards, key, compare_key));
  if (shard != NULL) {
    g_queue_push_head(&array->shards, g_atomic_rc_box_acquire(shard));
    array->shard_bytes += weigh(shard);
  }
  while (array->shards.length > (array->shard_bytes > MAX_KEPT_BYTES ? 1 : MAX_KEPT_SHARDS))
    drop(array, array->shards.tail);
  pthread_mutex_unlock(&array->lock);
}

static guint64
measure_index(const VlxZarrArray *array)
{
  return vlx_zarr_chain_bound(&array->index.chain, array->index.count * VLX_ZARR_INDEX_ENTRY_BYTES);
}

gboolean
vlx_shard_open(VlxZarrArray *array, const char *key, GCancellable *cancellable, VlxShard **shard,
               GError **error)
{
  gsize size = array->index.count * VLX_ZARR_INDEX_ENTRY_BYTES;
  VlxByteRange range = {array->index.at_start ? VLX_BYTES_FROM_START : VLX_BYTES_LAST, 0,
                        measure_index(array)};
  g_auto(VlxFetched) fetched = {0};

  if ((*shard = recall(array, key)) != NULL)
    return TRUE;
  if (!vlx_store_fetch(array->store, key, range, cancellable, &fetched, error))
    return FALSE;
  if (fetched.bytes == NULL)
    return TRUE;

  GBytes *index = vlx_zarr_chain_decode(&array->index.chain, fetched.bytes,
                                        (VlxZarrSpan){size, 0, size}, error);
  if (index == NULL) {
    vlx_prefix_error(error, _("The shard's index"));
    vlx_prefix_error(error, key);
    return FALSE;
  }
  *shard = g_atomic_rc_box_new(VlxShard);
  **shard = (VlxShard){g_strdup(key), index, g_steal_pointer(&fetched.whole), fetched.state};
  remember(array, key, *shard);
  return TRUE;
}

gboolean
vlx_shard_locate(const VlxShard *self, const VlxZarrArray *array, guint64 entry,
                 VlxByteRange *range, GError **error)
{
  const guint8 *bytes =
      (const guint8 *)g_bytes_get_data(self->index, NULL) + entry * VLX_ZARR_INDEX_ENTRY_BYTES;
  guint64 offset = vlx_bytes_get_unsigned(bytes, 8, array->index.big_endian);
  guint64 size = vlx_bytes_get_unsigned(bytes + 8, 8, array->index.big_endian);
  guint64 first = array->index.at_start ? measure_index(array) : 0;
  guint64 end = MIN(self->state.size, G_MAXINT64) - (measure_index(array) - first);

  if (offset == G_MAXUINT64 && size == G_MAXUINT64) {
    *range = (VlxByteRange){0};
    return TRUE;
  }
  *range = (VlxByteRange){VLX_BYTES_FROM_START, offset, size};
  return (size > 0 && size <= vlx_zarr_chain_bound(&array->chain, array->chunk_bytes) &&
          offset >= first && offset <= end && size <= end - offset) ||
         vlx_fail(error, CORRUPT,
                  _("%s: The shard's index is corrupt: chunk %u cannot be %llu bytes at %llu"),
                  self->key, (guint)entry, (unsigned long long)size, (unsigned long long)offset);
}

GBytes *
vlx_shard_fetch(VlxShard *self, VlxZarrArray *array, VlxByteRange range, GCancellable *cancellable,
                GError **error)
{
  g_auto(VlxFetched) fetched = {0};

  if (self->whole != NULL)
    return g_bytes_new_from_bytes(self->whole, range.offset, range.size);

  gboolean ok = vlx_store_fetch(array->store, self->key, range, cancellable, &fetched, error);
  gboolean is_same =
      fetched.state.size == self->state.size && fetched.state.stamp == self->state.stamp;
  if (fetched.bytes != NULL && is_same)
    return g_steal_pointer(&fetched.bytes);
  /* A failure tells the object's size only if it got that far. */
  if (!ok && (is_same || fetched.state.size == 0 || fetched.state.size == G_MAXUINT64))
    return NULL;
  remember(array, self->key, NULL); /* so that the next reading fetches the new index */
  g_clear_error(error);
  g_set_error(error, VLX_ERROR, VLX_ERROR_CORRUPT,
              _("%s: The shard has changed or vanished since its index was read"), self->key);
  return NULL;
}

/* Reads a box of an array. The objects that it touches are taken a batch at a time: first the
 * indexes of those that are shards, and then all their chunks, each step in parallel. A chunk is
 * decoded and copied to its place by the thread that fetched it. */
#include "io/zarr/vlx-zarr-array-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "io/vlx-text-private.h"

#include <glib/gi18n-lib.h>
#include <stdatomic.h>

#define CONNECTIONS 8 /* to a server, for one box */
#define BATCH_OF_CHUNKS 1024
#define BATCH_OF_SHARDS CONNECTIONS
/* Chunks that lie close together in a remote shard come in one request. */
#define MAX_REQUEST_BYTES ((guint64)2 << 20)
#define MAX_GAP_BYTES ((guint64)16 << 10)

/* The cells of a grid that a box touches, along x, y and z. */
typedef struct {
  guint64 first[3], count[3];
} Cells;

typedef struct {
  guint64 place[3]; /* in the grid of objects */
  char *key;
  VlxShard *shard;
} Object;

typedef struct {
  const Object *object;
  guint32 place[3];   /* in the grid of chunks */
  VlxByteRange range; /* within the shard */
} Chunk;

/* Consecutive chunks that are fetched at once. */
typedef struct {
  guint first, count;
  VlxByteRange range;
} Request;

typedef struct {
  VlxZarrArray *array;
  const VlxZarrBox *box;
  GCancellable *cancellable;
  /* Of the box and the array, along x, y and z: */
  guint64 start[3], object[3], chunk[3], stride[3];
  guint64 first_item; /* within a chunk, along the other axes */

  GArray *objects, *chunks, *requests; /* of the batch */
  atomic_bool some_are_missing;
  guint8 *out;          /* made for the first chunk that is stored; or: */
  GBytes *direct;       /* the one decoded chunk that is just what was asked for */
  pthread_mutex_t lock; /* for making `out` */
  GError *error;        /* the first */
} Reading;

static gboolean
has_failed(Reading *self)
{
  return g_atomic_pointer_get(&self->error) != NULL;
}

/* Takes @error, which may be NULL. */
static void
note_failure(Reading *self, GError *error)
{
  if (error != NULL && !g_atomic_pointer_compare_and_exchange(&self->error, NULL, error))
    g_error_free(error);
}

typedef struct {
  VlxParallelFunc func;
  Reading *reading;
  gsize count;
  atomic_size_t next;
} Fetching;

static gpointer
keep_fetching(gpointer data)
{
  Fetching *self = data;

  for (gsize i; (i = self->next++) < self->count;)
    self->func(i, 0, self->reading);
  return NULL;
}

/* Waiting for a server must not hold up the shared pool, and needs more threads than that has. */
static void
run_in_parallel(Reading *self, gsize count, VlxParallelFunc func)
{
  Fetching fetching = {func, self, count};
  GThread *threads[CONNECTIONS] = {NULL};

  if (!vlx_store_is_remote(self->array->store)) {
    vlx_parallel_for(count, func, self);
    return;
  }
  for (gsize i = 1; i < MIN(count, CONNECTIONS); i++)
    threads[i] = g_thread_try_new("vlx-fetch", keep_fetching, &fetching, NULL);
  keep_fetching(&fetching);
  for (gsize i = 1; i < CONNECTIONS; i++)
    if (threads[i] != NULL)
      g_thread_join(threads[i]);
}

/* The place of a cell along every axis, in a grid of cells of @shape. */
static void
complete_place(const Reading *self, const guint64 *shape, const guint64 along[3], guint64 *place)
{
  for (guint axis = 0; axis < self->array->rank; axis++)
    place[axis] = self->box->start[axis] / shape[axis];
  for (int i = 0; i < 3; i++)
    if (self->box->axes[i] >= 0)
      place[self->box->axes[i]] = along[i];
}

static void
find_cell(const Cells *cells, guint64 number, guint64 place[3])
{
  for (int i = 0; i < 3; i++) {
    place[i] = cells->first[i] + number % cells->count[i];
    number /= cells->count[i];
  }
}

/* The part of a chunk that lies in the box. */
typedef struct {
  guint64 size[3];
  guint64 in_box[3]; /* where it starts */
  VlxZarrSpan span;  /* from its first item to its last, in the decoded chunk */
} Overlap;

static Overlap
find_overlap(const Reading *self, const Chunk *chunk)
{
  Overlap overlap;
  guint64 first = self->first_item, count = 1;

  for (int i = 0; i < 3; i++) {
    guint64 corner = chunk->place[i] * self->chunk[i], from = MAX(corner, self->start[i]);
    overlap.size[i] = MIN(corner + self->chunk[i], self->start[i] + self->box->size[i]) - from;
    overlap.in_box[i] = from - self->start[i];
    first += (from - corner) * self->stride[i];
    count += (overlap.size[i] - 1) * self->stride[i];
  }

  gsize item = self->array->data_type.size;
  overlap.span = (VlxZarrSpan){self->array->chunk_bytes, first * item, (first + count) * item};
  return overlap;
}

static guint8 *
allocate_filled(const VlxZarrArray *array, const guint64 size[3], GError **error)
{
  gsize element = vlx_element_size(array->data_type.type);
  guint8 *out = vlx_try_alloc(size[0] * size[1], size[2] * element, error);

  if (out == NULL || memcmp(array->fill, (guint8[4]){0}, element) == 0)
    return out;
  memcpy(out, array->fill, element);
  for (gsize done = element, all = size[0] * size[1] * size[2] * element; done < all; done *= 2)
    memcpy(out + done, out, MIN(done, all - done));
  return out;
}

static gboolean
prepare_output(Reading *self, GError **error)
{
  pthread_mutex_lock(&self->lock);
  if (self->out == NULL)
    self->out = allocate_filled(self->array, self->box->size, error);
  gboolean ok = self->out != NULL;
  pthread_mutex_unlock(&self->lock);
  return ok;
}

/* Whether a whole chunk, once it is decoded into memory of its own, is the answer as it stands. */
static gboolean
needs_no_copy(const Reading *self, const Overlap *overlap)
{
  const VlxZarrDataType *type = &self->array->data_type;
  guint64 count = 1;

  for (int i = 0; i < 3; i++) {
    if (overlap->size[i] != self->box->size[i] ||
        (overlap->size[i] > 1 && self->stride[i] != count))
      return FALSE;
    count *= overlap->size[i];
  }
  return count * type->size == self->array->chunk_bytes &&
         type->size == vlx_element_size(type->type) &&
         type->big_endian == (G_BYTE_ORDER == G_BIG_ENDIAN) &&
         !vlx_zarr_chain_is_plain(&self->array->chain);
}

/* @span has the bytes of the overlap's. */
static gboolean
copy_overlap(Reading *self, const Overlap *overlap, GBytes *span, GError **error)
{
  const VlxZarrDataType *type = &self->array->data_type;
  const guint64 *size = self->box->size, *at = overlap->in_box;
  const guint8 *items = g_bytes_get_data(span, NULL);

  if (needs_no_copy(self, overlap)) {
    self->direct = g_bytes_ref(span);
    return TRUE;
  }
  if (!prepare_output(self, error))
    return FALSE;
  for (guint64 z = 0; z < overlap->size[2]; z++)
    for (guint64 y = 0; y < overlap->size[1]; y++) {
      gsize from = z * self->stride[2] + y * self->stride[1];
      gsize to = ((at[2] + z) * size[1] + at[1] + y) * size[0] + at[0];
      if (!vlx_zarr_convert(type, items + from * type->size, self->stride[0] * type->size,
                            overlap->size[0], self->out + to * vlx_element_size(type->type), error))
        return FALSE;
    }
  return TRUE;
}

static gboolean
decode_chunk(Reading *self, const Chunk *chunk, GBytes *stored, GError **error)
{
  Overlap overlap = find_overlap(self, chunk);
  g_autoptr(GBytes) span = vlx_zarr_chain_decode(&self->array->chain, stored, overlap.span, error);
  gboolean ok = span != NULL && copy_overlap(self, &overlap, span, error);

  vlx_prefix_error(error, chunk->object->key);
  return ok;
}

/* Of a file that is not compressed, only the part that is needed is read. */
static gboolean
read_part_of_file(Reading *self, const Chunk *chunk)
{
  Overlap overlap = find_overlap(self, chunk);
  VlxByteRange range = {VLX_BYTES_FROM_START, overlap.span.start,
                        overlap.span.end - overlap.span.start};
  g_auto(VlxFetched) fetched = {0};

  return self->array->chain.count == 0 && !vlx_store_is_remote(self->array->store) &&
         vlx_store_fetch(self->array->store, chunk->object->key, range, NULL, &fetched, NULL) &&
         fetched.bytes != NULL && fetched.state.size == self->array->chunk_bytes &&
         copy_overlap(self, &overlap, fetched.bytes, NULL);
}

static gboolean
read_lone_chunk(Reading *self, const Request *request, GError **error)
{
  const Chunk *chunk = &g_array_index(self->chunks, Chunk, request->first);
  const VlxZarrArray *array = self->array;
  VlxByteRange range = {VLX_BYTES_WHOLE, 0,
                        vlx_zarr_chain_bound(&array->chain, array->chunk_bytes)};
  g_auto(VlxFetched) fetched = {0};

  if (read_part_of_file(self, chunk))
    return TRUE;
  if (!vlx_store_fetch(array->store, chunk->object->key, range, self->cancellable, &fetched, error))
    return FALSE;
  if (fetched.bytes == NULL)
    self->some_are_missing = TRUE;
  return fetched.bytes == NULL || decode_chunk(self, chunk, fetched.bytes, error);
}

static gboolean
read_from_shard(Reading *self, const Request *request, GError **error)
{
  const Chunk *chunks = &g_array_index(self->chunks, Chunk, request->first);
  g_autoptr(GBytes) all =
      vlx_shard_fetch(chunks->object->shard, self->array, request->range, self->cancellable, error);
  gboolean ok = all != NULL;

  for (guint i = 0; ok && i < request->count; i++) {
    g_autoptr(GBytes) stored = g_bytes_new_from_bytes(
        all, chunks[i].range.offset - request->range.offset, chunks[i].range.size);
    ok = decode_chunk(self, &chunks[i], stored, error);
  }
  return ok;
}

static void
serve_request(gsize index, guint worker, gpointer data)
{
  Reading *self = data;
  const Request *request = &g_array_index(self->requests, Request, index);
  GError *error = NULL;

  if (!has_failed(self) && !g_cancellable_set_error_if_cancelled(self->cancellable, &error))
    (self->array->is_sharded ? read_from_shard : read_lone_chunk)(self, request, &error);
  note_failure(self, error);
}

static void
open_shard(gsize index, guint worker, gpointer data)
{
  Reading *self = data;
  Object *object = &g_array_index(self->objects, Object, index);
  GError *error = NULL;

  if (!has_failed(self) &&
      vlx_shard_open(self->array, object->key, self->cancellable, &object->shard, &error) &&
      object->shard == NULL)
    self->some_are_missing = TRUE;
  note_failure(self, error);
}

static gboolean
locate(Reading *self, Chunk *chunk, const guint64 along[3])
{
  const VlxZarrArray *array = self->array;
  guint64 place[VLX_ZARR_MAX_RANK], entry = 0;

  complete_place(self, array->chunk, along, place);
  for (guint axis = 0; axis < array->rank; axis++)
    entry += place[axis] % (array->object[axis] / array->chunk[axis]) * array->index.stride[axis];
  if (!vlx_shard_locate(chunk->object->shard, array, entry, &chunk->range, &self->error))
    return FALSE;
  if (chunk->range.size == 0)
    self->some_are_missing = TRUE;
  return chunk->range.size > 0;
}

/* Those of @object that are stored, and lie in the box. */
static void
list_chunks(Reading *self, const Object *object)
{
  Cells cells;

  for (int i = 0; i < 3; i++) {
    guint64 corner = object->place[i] * self->object[i];
    guint64 end = MIN(corner + self->object[i], self->start[i] + self->box->size[i]);
    cells.first[i] = MAX(corner, self->start[i]) / self->chunk[i];
    cells.count[i] = (end - 1) / self->chunk[i] + 1 - cells.first[i];
  }
  for (guint64 n = 0; n < cells.count[0] * cells.count[1] * cells.count[2] && !has_failed(self);
       n++) {
    guint64 along[3];
    find_cell(&cells, n, along);
    Chunk chunk = {object, {along[0], along[1], along[2]}};
    if (object->shard == NULL || locate(self, &chunk, along))
      g_array_append_val(self->chunks, chunk);
  }
}

static int
compare_positions(gconstpointer first, gconstpointer second)
{
  const Chunk *a = first, *b = second;

  return a->object != b->object ? VLX_COMPARE(a->object, b->object)
                                : VLX_COMPARE(a->range.offset, b->range.offset);
}

static void
plan_requests(Reading *self)
{
  gboolean joins = self->array->is_sharded && vlx_store_is_remote(self->array->store);

  if (self->array->is_sharded)
    g_array_sort(self->chunks, compare_positions);
  for (guint i = 0; i < self->chunks->len; i++) {
    const Chunk *chunk = &g_array_index(self->chunks, Chunk, i);
    Request *last = joins && i > 0 && chunk[-1].object == chunk->object
                        ? &g_array_index(self->requests, Request, self->requests->len - 1)
                        : NULL;
    guint64 reach = last != NULL ? chunk->range.offset - last->range.offset : 0;

    if (last != NULL && reach <= last->range.size + MAX_GAP_BYTES &&
        reach + chunk->range.size <= MAX_REQUEST_BYTES) {
      last->range.size = MAX(last->range.size, reach + chunk->range.size);
      last->count++;
    } else {
      g_array_append_val(self->requests, ((Request){i, 1, chunk->range}));
    }
  }
}

static void
read_batch(Reading *self)
{
  if (self->array->is_sharded)
    run_in_parallel(self, self->objects->len, open_shard);
  for (guint i = 0; i < self->objects->len; i++) {
    const Object *object = &g_array_index(self->objects, Object, i);
    if (!self->array->is_sharded || object->shard != NULL)
      list_chunks(self, object);
  }
  plan_requests(self);
  run_in_parallel(self, self->requests->len, serve_request);
  g_array_set_size(self->objects, 0);
  g_array_set_size(self->chunks, 0);
  g_array_set_size(self->requests, 0);
}

static void
object_clear(gpointer data)
{
  Object *self = data;

  g_free(self->key);
  g_clear_pointer(&self->shard, vlx_shard_unref);
}

static void
read_objects(Reading *self)
{
  GArray *objects = self->objects = g_array_new(FALSE, FALSE, sizeof(Object));
  guint batch = self->array->is_sharded ? BATCH_OF_SHARDS : BATCH_OF_CHUNKS;
  guint64 count = 1;
  Cells cells;

  g_array_set_clear_func(objects, object_clear);
  self->chunks = g_array_new(FALSE, FALSE, sizeof(Chunk));
  self->requests = g_array_new(FALSE, FALSE, sizeof(Request));
  for (int i = 0; i < 3; i++) {
    cells.first[i] = self->start[i] / self->object[i];
    cells.count[i] =
        (self->start[i] + self->box->size[i] - 1) / self->object[i] + 1 - cells.first[i];
    count *= cells.count[i];
  }
  for (guint64 n = 0; n < count && !has_failed(self); n++) {
    guint64 place[VLX_ZARR_MAX_RANK];
    Object object = {0};
    find_cell(&cells, n, object.place);
    complete_place(self, self->array->object, object.place, place);
    object.key = vlx_zarr_array_name_object(self->array, place);
    g_array_append_val(objects, object);
    if (objects->len == batch || n == count - 1)
      read_batch(self);
  }
  g_array_unref(objects);
  g_array_unref(self->chunks);
  g_array_unref(self->requests);
}

/* A chunk that is missing holds the fill value, but only if the array itself is still there. */
static gboolean
confirm_gaps(const VlxZarrArray *array, GCancellable *cancellable, GError **error)
{
  g_auto(VlxFetched) fetched = {0};

  if (!array->fill_fits)
    return vlx_fail(error, UNSUPPORTED, _("%s: The 64-bit fill value does not fit in 32 bits"),
                    array->document);
  if (array->document == NULL)
    return TRUE;
  if (!vlx_store_fetch(array->store, array->document,
                       (VlxByteRange){VLX_BYTES_WHOLE, 0, VLX_MAX_TEXT_BYTES}, cancellable,
                       &fetched, error))
    return FALSE;
  if (fetched.bytes == NULL)
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                _("The store has vanished: %s is no longer there"), array->document);
  return fetched.bytes != NULL;
}

GBytes *
vlx_zarr_array_read(VlxZarrArray *self, const VlxZarrBox *box, GCancellable *cancellable,
                    GError **error)
{
  Reading reading = {self,
                     box,
                     cancellable,
                     .object = {1, 1, 1},
                     .chunk = {1, 1, 1},
                     .lock = PTHREAD_MUTEX_INITIALIZER};
  gsize element = vlx_element_size(self->data_type.type);

  if (!vlx_check_machine_memory(box->size[0] * box->size[1], box->size[2] * element, error))
    return NULL;
  for (int axis = 0; axis < (int)self->rank; axis++) {
    int i = axis == box->axes[0] ? 0 : axis == box->axes[1] ? 1 : axis == box->axes[2] ? 2 : -1;
    if (i < 0) {
      reading.first_item += box->start[axis] % self->chunk[axis] * self->stride[axis];
      continue;
    }
    reading.start[i] = box->start[axis];
    reading.object[i] = self->object[axis];
    reading.chunk[i] = self->chunk[axis];
    reading.stride[i] = self->stride[axis];
  }
  read_objects(&reading);
  if (reading.error == NULL && reading.some_are_missing)
    confirm_gaps(self, cancellable, &reading.error);

  g_autoptr(GBytes) result =
      reading.direct != NULL ? reading.direct
      : reading.out != NULL
          ? g_bytes_new_take(reading.out, box->size[0] * box->size[1] * box->size[2] * element)
          : g_bytes_new(self->fill, element);
  if (reading.error == NULL)
    return g_steal_pointer(&result);
  g_propagate_error(error, reading.error);
  return NULL;
}

guint8 *
vlx_zarr_array_read_all(VlxZarrArray *self, const VlxZarrBox *box, GCancellable *cancellable,
                        GError **error)
{
  g_autoptr(GBytes) bytes = vlx_zarr_array_read(self, box, cancellable, error);
  gsize size;

  if (bytes == NULL)
    return NULL;
  if (g_bytes_get_size(bytes) == vlx_element_size(self->data_type.type) &&
      box->size[0] * box->size[1] * box->size[2] > 1)
    return allocate_filled(self, box->size, error);
  return g_bytes_unref_to_data(g_steal_pointer(&bytes), &size);
}

/* One Zarr array: how its chunks are named and encoded, and the reading of boxes from it. Any
 * number of threads may read at once. */
#pragma once

#include "io/volume/vlx-sample-private.h"
#include "io/zarr/vlx-zarr-codecs-private.h"
#include "io/zarr/vlx-zarr-node-private.h"

#include <pthread.h>

#define VLX_ZARR_MAX_RANK 8
#define VLX_ZARR_INDEX_ENTRY_BYTES 16 /* a chunk's offset in its shard, and its length */

typedef struct {
  VlxSample sample;    /* what a stored item becomes first; a half is a float */
  VlxElementType type; /* and then, once it is 32 bits wide at most */
  gsize size;          /* of a stored item */
  gboolean big_endian;
} VlxZarrDataType;

typedef struct {
  gboolean at_start, big_endian;
  VlxZarrChain chain;
  guint64 count, stride[VLX_ZARR_MAX_RANK]; /* in entries */
} VlxZarrIndexFormat;

typedef struct {
  VlxStore *store;
  char *prefix;
  char *document; /* the key of its metadata; NULL while that is not yet written */

  guint rank;
  guint64 shape[VLX_ZARR_MAX_RANK];
  guint64 object[VLX_ZARR_MAX_RANK]; /* the shape of what one key holds: a shard, or a chunk */
  guint64 chunk[VLX_ZARR_MAX_RANK];
  guint64 stride[VLX_ZARR_MAX_RANK]; /* within a chunk, in items */
  gsize chunk_bytes;
  VlxZarrDataType data_type;
  _Alignas(4) guint8 fill[4]; /* as an element */
  gboolean fill_fits;         /* a fill value of 64 bits may not */
  VlxZarrChain chain;
  gboolean key_starts_with_c;
  char separator;
  gboolean is_sharded;
  VlxZarrIndexFormat index;

  pthread_mutex_t lock; /* for the shards that were last used: */
  GQueue shards;
  gsize shard_bytes;
} VlxZarrArray;

/* vlx-zarr-array.c */

VlxZarrArray *vlx_zarr_array_new(VlxStore *store, const VlxZarrNode *node, GError **error);
void vlx_zarr_array_free(VlxZarrArray *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxZarrArray, vlx_zarr_array_free)

/* Of the object at @place in the grid of objects. */
char *vlx_zarr_array_name_object(const VlxZarrArray *self, const guint64 *place);

/* vlx-zarr-values.c */

/* From a name of Zarr 3, such as "uint16", or of NumPy, such as ">u2". */
gboolean vlx_zarr_data_type_parse(VlxZarrDataType *self, const char *name, GError **error);
/* Sets `fill` and `fill_fits`. @value may be NULL. */
gboolean vlx_zarr_array_parse_fill(VlxZarrArray *self, JsonNode *value, GError **error);
/* Turns @count items that lie @stride bytes apart into elements. */
gboolean vlx_zarr_convert(const VlxZarrDataType *type, const guint8 *items, gsize stride,
                          gsize count, guint8 *out, GError **error);

/* vlx-zarr-shard.c */

typedef struct {
  char *key;
  GBytes *index; /* decoded */
  GBytes *whole; /* from a server that ignores ranges; otherwise NULL */
  VlxObjectState state;
} VlxShard;

void vlx_shard_unref(VlxShard *self);
/* From the cache, or else the store. Leaves *@shard NULL if there is no such object. */
gboolean vlx_shard_open(VlxZarrArray *array, const char *key, GCancellable *cancellable,
                        VlxShard **shard, GError **error);
/* Where chunk number @entry lies. Its size is 0 if it is not stored. */
gboolean vlx_shard_locate(const VlxShard *self, const VlxZarrArray *array, guint64 entry,
                          VlxByteRange *range, GError **error);
GBytes *vlx_shard_fetch(VlxShard *self, VlxZarrArray *array, VlxByteRange range,
                        GCancellable *cancellable, GError **error);

/* vlx-zarr-read.c */

/* A box that lies in the array, and is one item thick but along three axes. */
typedef struct {
  int axes[3]; /* those that x, y and z run along; −1 for none */
  guint64 start[VLX_ZARR_MAX_RANK];
  guint64 size[3];
} VlxZarrBox;

/* The elements, x fastest; or just one, the fill value, if no chunk of the box is stored. */
GBytes *vlx_zarr_array_read(VlxZarrArray *self, const VlxZarrBox *box, GCancellable *cancellable,
                            GError **error);
/* Every element, for g_free(). */
guint8 *vlx_zarr_array_read_all(VlxZarrArray *self, const VlxZarrBox *box,
                                GCancellable *cancellable, GError **error);

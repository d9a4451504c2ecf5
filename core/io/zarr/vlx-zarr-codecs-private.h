/* Zarr's codecs from bytes to bytes: the compressors and the checksum. */
#pragma once

#include "base/vlx-error-private.h"

#define VLX_ZARR_MAX_CODECS 4
#define VLX_CRC32C_BYTES 4

typedef struct VlxZarrCodec VlxZarrCodec;

/* In the order in which they were applied to a chunk. */
typedef struct {
  const VlxZarrCodec *codecs[VLX_ZARR_MAX_CODECS];
  guint count;
} VlxZarrChain;

/* Refuses a codec that is unknown, or whose library this build lacks. */
gboolean vlx_zarr_chain_add(VlxZarrChain *self, const char *name, GError **error);
/* Whether it has nothing but checksums, so that the size of its result is known. */
gboolean vlx_zarr_chain_is_plain(const VlxZarrChain *self);
/* The most that @size bytes can become; just that for a plain chain. */
guint64 vlx_zarr_chain_bound(const VlxZarrChain *self, guint64 size);

/* The bytes from @start to @end of a chunk that has @size bytes. */
typedef struct {
  gsize size, start, end;
} VlxZarrSpan;

/* Gives the bytes of @span. Blosc decodes only the blocks that those lie in. */
GBytes *vlx_zarr_chain_decode(const VlxZarrChain *self, GBytes *stored, VlxZarrSpan span,
                              GError **error);

/* For writing: with the best compressor and the checksum, if this build has them. */

/* The members of the two lists of codecs that follow "bytes" in the metadata, as JSON. */
void vlx_zarr_describe_compression(GString *json, gsize element_size);
void vlx_zarr_describe_checksum(GString *json);
/* Both steps, appended to @out. */
gboolean vlx_zarr_encode(const guint8 *data, gsize size, gsize element_size, GByteArray *out,
                         GError **error);
/* Of what @out has from @start on. */
void vlx_zarr_append_checksum(GByteArray *out, gsize start);

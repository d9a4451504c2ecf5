/* Decompresses bytes in memory, a step at a time. VlxSource feeds it. */
#pragma once

#include "base/vlx-error-private.h"

typedef enum {
  VLX_CODEC_NONE,
  VLX_CODEC_GZIP, /* or zlib, which files often hold under that name */
  VLX_CODEC_DEFLATE,
  VLX_CODEC_BZIP2,
} VlxCodec;

typedef enum {
  VLX_DECODED_MORE, /* the member goes on */
  VLX_DECODED_END,  /* the member is complete, though another may follow it */
  VLX_DECODED_DAMAGED,
} VlxDecoded;

typedef struct VlxDecoder VlxDecoder;

/* For VLX_CODEC_GZIP, @has_gzip_header tells gzip from zlib. */
VlxDecoder *vlx_decoder_new(VlxCodec codec, gboolean has_gzip_header, GError **error);
void vlx_decoder_free(VlxDecoder *self);

/* Decodes from @in to @out. Each size comes back as the number of bytes that were used. */
VlxDecoded vlx_decoder_step(VlxDecoder *self, const guint8 *in, gsize *in_size, guint8 *out,
                            gsize *out_size);
/* Prepares for another member. */
void vlx_decoder_reset(VlxDecoder *self);

/* The most bytes that one compressed byte can stand for. */
guint64 vlx_codec_best_ratio(VlxCodec codec);

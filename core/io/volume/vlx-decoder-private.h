/* Decompression, for VlxSource. */
#pragma once

#include "io/volume/vlx-source-private.h"

typedef struct VlxDecoder VlxDecoder;

/* @input must outlive the decoder. */
VlxDecoder *vlx_decoder_new(VlxSource *input, VlxCodec codec, GError **error);
void vlx_decoder_free(VlxDecoder *self);

/* The count of bytes that were made: 0 at the end, and −1 on failure. */
gssize vlx_decoder_read(VlxDecoder *self, guint8 *out, gsize size, GError **error);

/* The most bytes that one compressed byte can stand for. */
guint64 vlx_codec_best_ratio(VlxCodec codec);

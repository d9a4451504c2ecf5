#include "io/volume/vlx-decoder-private.h"

#include "io/volume/vlx-io-config.h"

#include <glib/gi18n-lib.h>
#if VLX_HAVE_BZIP2
#include <bzlib.h>
#endif

typedef enum {
  STEP_MORE,
  STEP_END,
  STEP_DAMAGED
} Step;

struct VlxDecoder {
  VlxSource *input;
  VlxCodec codec;
  gboolean between_members;
  GConverter *zlib;
#if VLX_HAVE_BZIP2
  bz_stream bzip2;
#endif
};

guint64
vlx_codec_best_ratio(VlxCodec codec)
{
  /* Deflate needs two bits for 258 bytes; a bzip2 block of some 30 bytes can hold 46 MB. */
  return codec == VLX_CODEC_BZIP2 ? 1600000 : 1032;
}

VlxDecoder *
vlx_decoder_new(VlxSource *input, VlxCodec codec, GError **error)
{
  if (codec == VLX_CODEC_BZIP2 && !VLX_HAVE_BZIP2) {
    g_set_error_literal(
        error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
        _("The data is compressed with bzip2, and Volumex was built without libbz2"));
    return NULL;
  }

  VlxDecoder *self = g_new0(VlxDecoder, 1);
  self->input = input;
  self->codec = codec;
  if (codec != VLX_CODEC_BZIP2)
    self->zlib = G_CONVERTER(g_zlib_decompressor_new(
        codec == VLX_CODEC_DEFLATE                  ? G_ZLIB_COMPRESSOR_FORMAT_RAW
        : vlx_source_sniff(input) == VLX_CODEC_GZIP ? G_ZLIB_COMPRESSOR_FORMAT_GZIP
                                                    : G_ZLIB_COMPRESSOR_FORMAT_ZLIB));
  return self;
}

/* Makes ready for another member. */
static void
reset(VlxDecoder *self)
{
  if (self->zlib != NULL)
    g_converter_reset(self->zlib);
#if VLX_HAVE_BZIP2
  if (self->bzip2.state != NULL)
    BZ2_bzDecompressEnd(&self->bzip2);
#endif
}

void
vlx_decoder_free(VlxDecoder *self)
{
  reset(self);
  g_clear_object(&self->zlib);
  g_free(self);
}

/* Each size comes back as what was used. */
static Step
step(VlxDecoder *self, const guint8 *in, gsize *in_size, guint8 *out, gsize *out_size)
{
#if VLX_HAVE_BZIP2
  if (self->codec == VLX_CODEC_BZIP2) {
    bz_stream *stream = &self->bzip2;
    if (stream->state == NULL && BZ2_bzDecompressInit(stream, 0, 0) != BZ_OK)
      return STEP_DAMAGED;
    stream->next_in = (char *)in;
    stream->avail_in = *in_size;
    stream->next_out = (char *)out;
    stream->avail_out = *out_size;
    int status = BZ2_bzDecompress(stream);
    *in_size -= stream->avail_in;
    *out_size -= stream->avail_out;
    return status == BZ_OK ? STEP_MORE : status == BZ_STREAM_END ? STEP_END : STEP_DAMAGED;
  }
#endif
  g_autoptr(GError) error = NULL;
  GConverterResult result = g_converter_convert(self->zlib, in, *in_size, out, *out_size,
                                                G_CONVERTER_NO_FLAGS, in_size, out_size, &error);
  if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_PARTIAL_INPUT)) {
    *in_size = *out_size = 0;
    return STEP_MORE;
  }
  return error != NULL ? STEP_DAMAGED : result == G_CONVERTER_FINISHED ? STEP_END : STEP_MORE;
}

gssize
vlx_decoder_read(VlxDecoder *self, guint8 *out, gsize size, GError **error)
{
  for (;;) {
    /* Parallel compressors write many members in a row. Anything else that follows is padding. */
    if (self->between_members) {
      if (vlx_source_sniff(self->input) != self->codec)
        return 0;
      reset(self);
    }

    gsize used = G_MAXSIZE, made = size;
    guint64 dropped;
    const guint8 *in = vlx_source_peek(self->input, &used, error);
    if (in == NULL)
      return -1;
    Step result = step(self, in, &used, out, &made);
    if (result == STEP_DAMAGED || (result == STEP_MORE && used == 0 && made == 0)) {
      g_set_error_literal(error, VLX_ERROR, VLX_ERROR_CORRUPT,
                          result == STEP_DAMAGED ? _("The compressed data is corrupt")
                                                 : _("The compressed data is truncated"));
      return -1;
    }
    if (!vlx_source_drain(self->input, used, &dropped, error))
      return -1;
    self->between_members = result == STEP_END;
    if (made > 0)
      return made;
  }
}

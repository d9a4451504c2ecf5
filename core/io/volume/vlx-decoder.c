#include "io/volume/vlx-decoder-private.h"

#include "io/volume/vlx-io-config.h"

#include <glib/gi18n-lib.h>
#if VLX_HAVE_BZIP2
#include <bzlib.h>
#endif

struct VlxDecoder {
  VlxCodec codec;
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
vlx_decoder_new(VlxCodec codec, gboolean has_gzip_header, GError **error)
{
  if (codec == VLX_CODEC_BZIP2 && !VLX_HAVE_BZIP2) {
    g_set_error_literal(
        error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
        _("The data is compressed with bzip2, and Volumex was built without libbz2"));
    return NULL;
  }

  VlxDecoder *self = g_new0(VlxDecoder, 1);
  self->codec = codec;
  if (codec != VLX_CODEC_BZIP2)
    self->zlib = G_CONVERTER(
        g_zlib_decompressor_new(codec == VLX_CODEC_DEFLATE ? G_ZLIB_COMPRESSOR_FORMAT_RAW
                                : has_gzip_header          ? G_ZLIB_COMPRESSOR_FORMAT_GZIP
                                                           : G_ZLIB_COMPRESSOR_FORMAT_ZLIB));
  return self;
}

void
vlx_decoder_reset(VlxDecoder *self)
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
  vlx_decoder_reset(self);
  g_clear_object(&self->zlib);
  g_free(self);
}

VlxDecoded
vlx_decoder_step(VlxDecoder *self, const guint8 *in, gsize *in_size, guint8 *out, gsize *out_size)
{
#if VLX_HAVE_BZIP2
  if (self->codec == VLX_CODEC_BZIP2) {
    bz_stream *stream = &self->bzip2;
    if (stream->state == NULL && BZ2_bzDecompressInit(stream, 0, 0) != BZ_OK)
      return VLX_DECODED_DAMAGED;
    stream->next_in = (char *)in;
    stream->avail_in = *in_size;
    stream->next_out = (char *)out;
    stream->avail_out = *out_size;
    int status = BZ2_bzDecompress(stream);
    *in_size -= stream->avail_in;
    *out_size -= stream->avail_out;
    return status == BZ_OK           ? VLX_DECODED_MORE
           : status == BZ_STREAM_END ? VLX_DECODED_END
                                     : VLX_DECODED_DAMAGED;
  }
#endif
  g_autoptr(GError) error = NULL;
  GConverterResult result = g_converter_convert(self->zlib, in, *in_size, out, *out_size,
                                                G_CONVERTER_NO_FLAGS, in_size, out_size, &error);
  if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_PARTIAL_INPUT)) {
    *in_size = *out_size = 0;
    return VLX_DECODED_MORE;
  }
  return error != NULL                    ? VLX_DECODED_DAMAGED
         : result == G_CONVERTER_FINISHED ? VLX_DECODED_END
                                          : VLX_DECODED_MORE;
}

/* VTK compresses an array in blocks, each by itself. */
#include "io/volume/vti/vlx-vti-private.h"

#include "base/vlx-parallel-private.h"
#include "io/volume/vlx-io-config.h"

#include <glib/gi18n-lib.h>
#include <stdatomic.h>
#if VLX_HAVE_LZ4
#include <lz4.h>
#endif
#if VLX_HAVE_LZMA
#include <lzma.h>
#endif

#define LZMA_MEMORY ((guint64)80 << 20) /* the strongest preset needs 65 MiB */

static gboolean
inflate_zlib(const VlxVtiBlock *block)
{
  g_autoptr(GZlibDecompressor) zlib = g_zlib_decompressor_new(G_ZLIB_COMPRESSOR_FORMAT_ZLIB);
  g_autoptr(GError) error = NULL;
  gsize used, made;

  return g_converter_convert(G_CONVERTER(zlib), block->in, block->in_size, block->out,
                             block->out_size, G_CONVERTER_INPUT_AT_END, &used, &made,
                             &error) == G_CONVERTER_FINISHED &&
         made == block->out_size;
}

#if VLX_HAVE_LZ4
static gboolean
inflate_lz4(const VlxVtiBlock *block)
{
  return MAX(block->in_size, block->out_size) <= G_MAXINT &&
         LZ4_decompress_safe((const char *)block->in, (char *)block->out, (int)block->in_size,
                             (int)block->out_size) == (int)block->out_size;
}
#endif

#if VLX_HAVE_LZMA
static gboolean
inflate_lzma(const VlxVtiBlock *block)
{
  uint64_t memory = LZMA_MEMORY;
  size_t used = 0, made = 0;

  return lzma_stream_buffer_decode(&memory, 0, NULL, block->in, &used, block->in_size, block->out,
                                   &made, block->out_size) == LZMA_OK &&
         made == block->out_size;
}
#endif

VlxVtiInflateFunc
vlx_vti_find_inflater(const char *compressor, GError **error)
{
  gboolean is_lz4 = g_str_equal(compressor, "vtkLZ4DataCompressor");
  gboolean is_lzma = g_str_equal(compressor, "vtkLZMADataCompressor");

  if (g_str_equal(compressor, "vtkZLibDataCompressor"))
    return inflate_zlib;
#if VLX_HAVE_LZ4
  if (is_lz4)
    return inflate_lz4;
#endif
#if VLX_HAVE_LZMA
  if (is_lzma)
    return inflate_lzma;
#endif
  if (is_lz4 || is_lzma)
    g_set_error(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                _("The data is compressed with %s, and Volumex was built without %s"),
                is_lz4 ? "LZ4" : "LZMA", is_lz4 ? "liblz4" : "liblzma");
  else
    g_set_error(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                _("The compressor “%.40s” is not supported"), compressor);
  return NULL;
}

typedef struct {
  VlxVtiInflateFunc func;
  const VlxVtiBlock *blocks;
  atomic_bool failed;
} Inflating;

static void
inflate_block(gsize index, guint worker, gpointer data)
{
  Inflating *self = data;

  if (!self->failed && !self->func(&self->blocks[index]))
    self->failed = TRUE;
}

gboolean
vlx_vti_inflate(VlxVtiInflateFunc func, const VlxVtiBlock *blocks, gsize count, GError **error)
{
  Inflating self = {func, blocks};

  vlx_parallel_for(count, inflate_block, &self);
  return !self.failed || vlx_fail(error, CORRUPT, _("The compressed data is corrupt"));
}

#include "io/zarr/vlx-zarr-codecs-private.h"

#include "base/vlx-memory-private.h"
#include "io/volume/vlx-bytes-private.h"
#include "io/volume/vlx-io-config.h"
#include "io/zarr/vlx-zarr-config.h"

#include <glib/gi18n-lib.h>
#include <stdlib.h>
#include <sys/mman.h>

#if VLX_HAVE_BLOSC
#include <blosc.h>
#endif
#if VLX_HAVE_ISAL
#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#endif
#if VLX_HAVE_LZ4
#include <lz4.h>
#endif
#if VLX_HAVE_ZSTD
#include <zstd.h>
#endif

#define HUGE_PAGE ((gsize)2 << 20)
#define WRITTEN_LEVEL 1
#define WRITTEN_BLOCK_BYTES 131072

/* The number of bytes that it gave, or −1 if @in is damaged or needs more than @room. */
typedef gssize (*ExpandFunc)(const guint8 *in, gsize size, guint8 *out, gsize room);

struct VlxZarrCodec {
  const char *name;
  const char *library;
  gboolean is_built;
  ExpandFunc expand; /* NULL for the checksum */
};

static gssize
expand_blosc(const guint8 *in, gsize size, guint8 *out, gsize room)
{
#if VLX_HAVE_BLOSC
  size_t whole;
  if (blosc_cbuffer_validate(in, size, &whole) == 0 && whole <= room)
    return MAX(blosc_decompress_ctx(in, out, room, 1), -1);
#endif
  return -1;
}

static gssize
expand_zstd(const guint8 *in, gsize size, guint8 *out, gsize room)
{
#if VLX_HAVE_ZSTD
  size_t got = ZSTD_decompress(out, room, in, size);
  if (!ZSTD_isError(got))
    return (gssize)got;
#endif
  return -1;
}

/* numcodecs puts the size ahead of one block. */
static gssize
expand_lz4(const guint8 *in, gsize size, guint8 *out, gsize room)
{
#if VLX_HAVE_LZ4
  if (size > 4)
    return MAX(LZ4_decompress_safe((const char *)in + 4, (char *)out, (int)size - 4, (int)room),
               -1);
#endif
  return -1;
}

#if !VLX_HAVE_ISAL || !VLX_HAVE_BLOSC
/* As an ExpandFunc. It takes over @converter. */
static gssize
convert_all(gpointer converter, const guint8 *in, gsize size, guint8 *out, gsize room)
{
  GConverterResult result = G_CONVERTER_CONVERTED;
  gsize used = 0, given = 0;

  while (result == G_CONVERTER_CONVERTED && given < room) {
    gsize read = 0, written = 0;
    result = g_converter_convert(converter, in + used, size - used, out + given, room - given,
                                 G_CONVERTER_INPUT_AT_END, &read, &written, NULL);
    used += read;
    given += written;
  }
  g_object_unref(converter);
  return result == G_CONVERTER_FINISHED ? (gssize)given : -1;
}
#endif

/* Writers mix up the two names, so the wrapper is told by its first byte. */
static gssize
expand_deflate(const guint8 *in, gsize size, guint8 *out, gsize room)
{
  gboolean is_gzip = size > 0 && in[0] == 0x1f;

#if VLX_HAVE_ISAL
  g_autofree struct inflate_state *state = g_new(struct inflate_state, 1);
  isal_inflate_init(state);
  state->next_in = (guint8 *)in;
  state->avail_in = size;
  state->next_out = out;
  state->avail_out = room;
  state->crc_flag = is_gzip ? ISAL_GZIP : ISAL_ZLIB;
  return isal_inflate(state) == ISAL_DECOMP_OK && state->block_state == ISAL_BLOCK_FINISH
             ? (gssize)(room - state->avail_out)
             : -1;
#else
  return convert_all(g_zlib_decompressor_new(is_gzip ? G_ZLIB_COMPRESSOR_FORMAT_GZIP
                                                     : G_ZLIB_COMPRESSOR_FORMAT_ZLIB),
                     in, size, out, room);
#endif
}

static const VlxZarrCodec codecs[] = {
    {"blosc", "libblosc", VLX_HAVE_BLOSC, expand_blosc},
    {"zstd", "libzstd", VLX_HAVE_ZSTD, expand_zstd},
    {"lz4", "liblz4", VLX_HAVE_LZ4, expand_lz4},
    {"gzip", "zlib", TRUE, expand_deflate},
    {"zlib", "zlib", TRUE, expand_deflate},
    {"crc32c", "libisal", VLX_HAVE_ISAL, NULL},
};

static guint32
compute_crc32c(const guint8 *data, gsize size)
{
#if VLX_HAVE_ISAL
  return ~crc32_iscsi((guint8 *)data, (int)size, G_MAXUINT32);
#else
  return 0; /* such a build has refused the codec, and writes none */
#endif
}

gboolean
vlx_zarr_chain_add(VlxZarrChain *self, const char *name, GError **error)
{
  const char *bare = g_str_has_prefix(name, "numcodecs.") ? name + strlen("numcodecs.") : name;

  for (gsize i = 0; i < G_N_ELEMENTS(codecs); i++) {
    if (!g_str_equal(codecs[i].name, bare))
      continue;
    if (!codecs[i].is_built)
      return vlx_fail(error, UNSUPPORTED,
                      _("The store uses the codec “%s”, and Volumex was built without %s"), bare,
                      codecs[i].library);
    if (self->count == VLX_ZARR_MAX_CODECS)
      return vlx_fail(error, UNSUPPORTED, _("There are too many codecs"));
    self->codecs[self->count++] = &codecs[i];
    return TRUE;
  }
  return vlx_fail(error, UNSUPPORTED, _("The codec “%.80s” is not supported"), name);
}

gboolean
vlx_zarr_chain_is_plain(const VlxZarrChain *self)
{
  for (guint i = 0; i < self->count; i++)
    if (self->codecs[i]->expand != NULL)
      return FALSE;
  return TRUE;
}

/* After the first @count codecs. No compressor adds as much as this to noise. */
static guint64
bound_after(const VlxZarrChain *self, guint count, guint64 size)
{
  for (guint i = 0; i < count; i++)
    size += self->codecs[i]->expand != NULL ? size / 8 + 4096 : VLX_CRC32C_BYTES;
  return size;
}

guint64
vlx_zarr_chain_bound(const VlxZarrChain *self, guint64 size)
{
  return bound_after(self, self->count, size);
}

static GBytes *
verify(GBytes *bytes, GError **error)
{
  gsize size;
  const guint8 *data = g_bytes_get_data(bytes, &size);
  gsize rest = size - VLX_CRC32C_BYTES;

  if (size >= VLX_CRC32C_BYTES &&
      compute_crc32c(data, rest) == vlx_bytes_get_unsigned(data + rest, VLX_CRC32C_BYTES, FALSE))
    return g_bytes_new_from_bytes(bytes, 0, rest);
  g_set_error_literal(error, VLX_ERROR, VLX_ERROR_CORRUPT,
                      _("It is corrupt: its crc32c checksum does not match"));
  return NULL;
}

/* For g_free(), and not zeroed. Faulting in small pages would take as long as a fast codec does. */
static guint8 *
allocate_chunk(gsize size)
{
#ifdef MADV_HUGEPAGE
  void *data = NULL;
  if (size >= HUGE_PAGE && posix_memalign(&data, HUGE_PAGE, size) == 0) {
    madvise(data, size / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    return data;
  }
#endif
  return g_try_malloc(size);
}

static GBytes *
expand(const VlxZarrCodec *codec, GBytes *bytes, gsize bound, GError **error)
{
  g_autofree guint8 *out = allocate_chunk(bound + 1);
  gsize size;
  const guint8 *in = g_bytes_get_data(bytes, &size);
  gssize got = out != NULL && size > 0 ? codec->expand(in, size, out, bound + 1) : -1;

  if (got >= 0)
    return g_bytes_new_take(g_steal_pointer(&out), got);
  if (out == NULL)
    vlx_out_of_memory(bound, error);
  else
    g_set_error(error, VLX_ERROR, VLX_ERROR_CORRUPT,
                _("It is corrupt: its %s data is damaged, or larger than the metadata says"),
                codec->name);
  return NULL;
}

/* NULL if there is nothing to gain, or anything is amiss, which decoding it all then reports. */
static GBytes *
expand_blosc_span(GBytes *bytes, VlxZarrSpan span)
{
#if VLX_HAVE_BLOSC
  gsize size, wanted = span.end - span.start;
  const guint8 *in = g_bytes_get_data(bytes, &size);
  size_t whole, item;
  int flags;

  if (wanted > span.size / 2 || size == 0 || blosc_cbuffer_validate(in, size, &whole) != 0 ||
      whole != span.size)
    return NULL;
  blosc_cbuffer_metainfo(in, &item, &flags);
  if (item == 0 || span.start % item != 0 || wanted % item != 0)
    return NULL;

  g_autofree guint8 *out = g_try_malloc(wanted);
  if (out != NULL &&
      blosc_getitem(in, (int)(span.start / item), (int)(wanted / item), out) == (int)wanted)
    return g_bytes_new_take(g_steal_pointer(&out), wanted);
#endif
  return NULL;
}

GBytes *
vlx_zarr_chain_decode(const VlxZarrChain *self, GBytes *stored, VlxZarrSpan span, GError **error)
{
  g_autoptr(GBytes) bytes = g_bytes_ref(stored);

  for (guint i = self->count; i-- > 0;) {
    const VlxZarrCodec *codec = self->codecs[i];
    g_autoptr(GBytes) encoded = g_steal_pointer(&bytes);

    if (i == 0 && codec->expand == expand_blosc &&
        (bytes = expand_blosc_span(encoded, span)) != NULL)
      return g_steal_pointer(&bytes);
    bytes = codec->expand != NULL ? expand(codec, encoded, bound_after(self, i, span.size), error)
                                  : verify(encoded, error);
    if (bytes == NULL)
      return NULL;
  }
  if (g_bytes_get_size(bytes) == span.size)
    return g_bytes_new_from_bytes(bytes, span.start, span.end - span.start);
  g_set_error(error, VLX_ERROR, VLX_ERROR_CORRUPT,
              _("It is corrupt: it holds %llu bytes, and the metadata calls for %llu"),
              (unsigned long long)g_bytes_get_size(bytes), (unsigned long long)span.size);
  return NULL;
}

void
vlx_zarr_describe_compression(GString *json, gsize element_size)
{
  if (VLX_HAVE_BLOSC)
    g_string_append_printf(json,
                           ", {\"name\": \"blosc\", \"configuration\": {\"cname\": \"zstd\", "
                           "\"clevel\": %d, \"shuffle\": \"shuffle\", \"typesize\": %u, "
                           "\"blocksize\": %d}}",
                           WRITTEN_LEVEL, (guint)element_size, WRITTEN_BLOCK_BYTES);
  else
    g_string_append_printf(json, ", {\"name\": \"gzip\", \"configuration\": {\"level\": %d}}",
                           WRITTEN_LEVEL);
}

void
vlx_zarr_describe_checksum(GString *json)
{
  g_string_append(json, VLX_HAVE_ISAL ? ", {\"name\": \"crc32c\"}" : "");
}

void
vlx_zarr_append_checksum(GByteArray *out, gsize start)
{
  guint32 sum = GUINT32_TO_LE(compute_crc32c(out->data + start, out->len - start));

  g_byte_array_append(out, (const guint8 *)&sum, VLX_HAVE_ISAL ? sizeof sum : 0);
}

gboolean
vlx_zarr_encode(const guint8 *data, gsize size, gsize element_size, GByteArray *out, GError **error)
{
  gsize start = out->len, room = size + size / 8 + 4096;

  g_byte_array_set_size(out, start + room);
#if VLX_HAVE_BLOSC
  gssize packed = blosc_compress_ctx(WRITTEN_LEVEL, BLOSC_SHUFFLE, element_size, size, data,
                                     out->data + start, room, "zstd", WRITTEN_BLOCK_BYTES, 1);
#else
  gssize packed = convert_all(g_zlib_compressor_new(G_ZLIB_COMPRESSOR_FORMAT_GZIP, WRITTEN_LEVEL),
                              data, size, out->data + start, room);
#endif
  if (packed <= 0)
    return vlx_fail(error, UNSUPPORTED, _("A chunk could not be compressed"));
  g_byte_array_set_size(out, start + packed);
  vlx_zarr_append_checksum(out, start);
  return TRUE;
}

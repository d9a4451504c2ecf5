#include "io/archive/vlx-archive-private.h"

#include "io/archive/vlx-member-private.h"
#include "io/archive/vlx-unpack-private.h"
#include "io/volume/vlx-formats-private.h"

#define TAR_MAGIC_AT 257
#define TAR_HEADER_BYTES 512
#define ISO_MAGIC_AT 32769
#define GZIP_START_BYTES 4096 /* always hold a tar's first header */

static gboolean
has_at(const guint8 *head, gsize size, gsize at, const char *magic)
{
  return size >= at + strlen(magic) && memcmp(head + at, magic, strlen(magic)) == 0;
}

static gboolean
starts_gzipped_tar(const guint8 *head, gsize size)
{
  g_autoptr(GZlibDecompressor) zlib = g_zlib_decompressor_new(G_ZLIB_COMPRESSOR_FORMAT_GZIP);
  guint8 header[TAR_HEADER_BYTES];
  gsize used, made;

  return g_converter_convert(G_CONVERTER(zlib), head, size, header, sizeof header,
                             G_CONVERTER_NO_FLAGS, &used, &made, NULL) != G_CONVERTER_ERROR &&
         has_at(header, made, TAR_MAGIC_AT, "ustar");
}

static gboolean
is_named_as_tar(GFile *file)
{
  g_autofree char *name = file != NULL ? g_file_get_basename(file) : NULL;

  return name != NULL && g_regex_match_simple("\\.(tar(\\.(gz|bz2|xz|zst))?|t[gx]z|tbz2?)$", name,
                                              G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

/* The start of a disc's image may hold anything, so its mark lies far in. */
static gboolean
is_disc(VlxSource *source)
{
  gsize size = ISO_MAGIC_AT + strlen("CD001\1");
  const guint8 *head =
      vlx_source_left(source) != VLX_UNKNOWN_SIZE ? vlx_source_peek(source, &size, NULL) : NULL;

  return head != NULL && has_at(head, size, ISO_MAGIC_AT, "CD001\1");
}

gboolean
vlx_archive_sniff(VlxSource *source, GFile *file)
{
  gboolean gzipped = vlx_source_sniff(source) == VLX_CODEC_GZIP;
  gsize size = gzipped ? GZIP_START_BYTES : VLX_SNIFF_BYTES;
  const guint8 *start = vlx_source_peek(source, &size, NULL);
  guint8 head[VLX_SNIFF_BYTES + 1] = {0};

  if (start == NULL || size == 0)
    return FALSE;
  if (gzipped)
    return starts_gzipped_tar(start, size);
  memcpy(head, start, size);
  if (has_at(head, size, 0, "PK\3\4") || has_at(head, size, 0, "PK\5\6") ||
      has_at(head, size, 0, "\3757zXZ") || has_at(head, size, 0, "7z\274\257\47\34") ||
      has_at(head, size, TAR_MAGIC_AT, "ustar"))
    return !has_at(head, size, 128, "DICM");
  return !vlx_formats_sniff(head) && (is_named_as_tar(file) || is_disc(source));
}

/* A zip has its index at the end, so a stream is kept whole first. */
static gboolean
keep_stream(VlxArchive *self, VlxSource *source, GError **error)
{
  guint8 chunk[65536];

  for (gsize got = sizeof chunk; got == sizeof chunk; self->packed_size += got)
    if (!vlx_source_read_some(source, chunk, sizeof chunk, &got, error) ||
        !vlx_spool_append(self->spool, chunk, got, error))
      return FALSE;
  return TRUE;
}

static gboolean
unpack(VlxArchive *self, VlxSource *source, GFile *file, VlxRun *run, GError **error)
{
  if ((self->spool = vlx_spool_new(error)) == NULL)
    return FALSE;
  if (file != NULL && vlx_source_left(source) != VLX_UNKNOWN_SIZE) {
    self->file = g_object_ref(file);
    self->packed_size = vlx_source_left(source);
    return vlx_unpack_known(self, source, run, error);
  }

  g_autoptr(VlxSource) kept =
      keep_stream(self, source, error) ? vlx_archive_open_again(self, run, error) : NULL;
  return kept != NULL && vlx_unpack_known(self, kept, run, error);
}

GFile *
vlx_archive_open(VlxSource *source, GFile *file, VlxRun *run, GError **error)
{
  VlxArchive *self = vlx_archive_new();
  GFile *top = unpack(self, source, file, run, error) ? vlx_member_new(self, "/") : NULL;
  vlx_archive_unref(self);
  return top;
}

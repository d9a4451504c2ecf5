/* Passes over an archive, with libarchive. */
#include "io/archive/vlx-unpack-private.h"

#include "io/volume/vlx-formats-private.h"
#include "io/volume/vlx-io-config.h"

#include <glib/gi18n-lib.h>

#if VLX_HAVE_ARCHIVE
#include <archive.h>
#include <archive_entry.h>
#include <locale.h>

#define MAX_NODES 250000 /* files and folders */
#define MAX_PATH_BYTES 1024
/* What an archive may expand to. Scans shrink to a third or so; masks shrink a thousandfold, but
 * are small. */
#define FREE_BYTES ((guint64)1 << 30)
#define MAX_RATIO 100
#define SMALL_BYTES 65536 /* a member that is no larger is unpacked whatever it is */

typedef struct {
  VlxArchive *archive;
  VlxSource *source;
  VlxRun *run;
  gboolean is_first;
  struct archive *reader;
  gboolean is_open; /* the reader has found a format; asking about encryption before that crashes */
  GError *fault;    /* the source's, which libarchive cannot carry */
  guint64 expanded; /* bytes, also of members that were passed over but had to be decoded */
  guint8 packed[65536], plain[SMALL_BYTES + 1];
} Pass;

static la_ssize_t
read_packed(struct archive *reader, void *data, const void **bytes)
{
  Pass *self = data;
  gsize got;

  *bytes = self->packed;
  return self->fault == NULL && vlx_source_read_some(self->source, self->packed,
                                                     sizeof self->packed, &got, &self->fault)
             ? (la_ssize_t)got
             : ARCHIVE_FATAL;
}

static la_int64_t
seek_packed(struct archive *reader, void *data, la_int64_t offset, int whence)
{
  Pass *self = data;
  guint64 from = whence == SEEK_SET   ? 0
                 : whence == SEEK_CUR ? vlx_source_tell(self->source)
                                      : self->archive->packed_size;

  return vlx_source_seek(self->source, from + (guint64)offset, NULL)
             ? (la_int64_t)vlx_source_tell(self->source)
             : ARCHIVE_FATAL;
}

static la_int64_t
skip_packed(struct archive *reader, void *data, la_int64_t size)
{
  return seek_packed(reader, data, size, SEEK_CUR) >= 0 ? size : 0;
}

static gboolean
refuse(Pass *self, GError **error)
{
  const char *cause = archive_error_string(self->reader);

  if (self->fault != NULL) {
    g_propagate_error(error, g_steal_pointer(&self->fault));
    return FALSE;
  }
  if (self->is_open && archive_read_has_encrypted_entries(self->reader) > 0)
    return vlx_fail(error, UNSUPPORTED, _("The archive needs a password; unpack it first"));
  if (cause != NULL &&
      (strstr(cause, "nsupported") != NULL || strstr(cause, "nrecognized") != NULL))
    return vlx_fail(error, UNSUPPORTED, _("The archive cannot be unpacked: %s"), cause);
  return vlx_fail(error, CORRUPT, _("The archive is truncated or corrupt: %s"),
                  cause != NULL ? cause : _("it ends too soon"));
}

static gboolean
check_room(Pass *self, guint64 more, GError **error)
{
  guint64 limit = FREE_BYTES + MAX_RATIO * self->archive->packed_size;

  if (more <= limit && self->expanded <= limit - more)
    return vlx_run_check(self->run, error);
  return vlx_fail(error, TOO_LARGE,
                  _("The archive expands past the limit of 1 GiB and %d times its own size; if you "
                    "trust it, unpack it first"),
                  MAX_RATIO);
}

/* The next bytes of the member. *@got is less than SMALL_BYTES only at its end. */
static gboolean
read_plain(Pass *self, gsize *got, GError **error)
{
  la_ssize_t more = 1;

  for (*got = 0; *got < SMALL_BYTES && more > 0; *got += more)
    if ((more = archive_read_data(self->reader, self->plain + *got, SMALL_BYTES - *got)) < 0)
      return refuse(self, error);
  self->expanded += *got;
  return check_room(self, 0, error);
}

static gboolean
is_known(const guint8 *start, gsize size)
{
  guint8 head[VLX_SNIFF_BYTES + 1] = {0};

  memcpy(head, start, MIN(size, VLX_SNIFF_BYTES));
  return memcmp(head, "\x1f\x8b", 2) == 0 || memcmp(head, "BZh", 3) == 0 || vlx_formats_sniff(head);
}

static gboolean
unpack_member(Pass *self, VlxNode *node, guint64 size, GError **error)
{
  VlxSpool *spool = self->archive->spool;
  guint64 start = vlx_spool_get_size(spool);
  gsize got;

  if (!read_plain(self, &got, error))
    return FALSE;
  if (self->is_first)
    node->unknown = got == SMALL_BYTES && !is_known(self->plain, got);
  if (self->is_first && node->unknown)
    return TRUE;
  if (!check_room(self, size - MIN(size, got), error))
    return FALSE;
  for (gboolean more = TRUE; more;) {
    more = got == SMALL_BYTES;
    if (!vlx_spool_append(spool, self->plain, got, error) ||
        (more && !read_plain(self, &got, error)))
      return FALSE;
  }
  node->start = start;
  node->size = vlx_spool_get_size(spool) - start;
  node->unpacked = TRUE;
  return TRUE;
}

/* Links, devices and the like are passed over. Of two members with one name, the later counts. */
static gboolean
take_entry(Pass *self, struct archive_entry *entry, guint64 place, GError **error)
{
  const char *name = archive_entry_pathname(entry), *twin = archive_entry_hardlink(entry);
  g_autofree char *path = name != NULL && strlen(name) <= MAX_PATH_BYTES
                              ? g_strdup(name)
                              : g_strdup_printf("unnamed/%" G_GUINT64_FORMAT, place);

  if (place > MAX_NODES || self->archive->nodes->len > MAX_NODES)
    return vlx_fail(error, TOO_LARGE, _("The archive is past the limit of 250,000 files"));
  if (archive_entry_filetype(entry) != AE_IFREG || (twin != NULL && archive_entry_size(entry) == 0))
    return TRUE;

  VlxNode *node = (self->is_first ? vlx_archive_add : vlx_archive_find)(self->archive, path);
  if (node != NULL && self->is_first)
    *node = (VlxNode){.place = place};
  return node == NULL || node->children != NULL || node->place != place || node->unpacked ||
         unpack_member(self, node, MAX(archive_entry_size(entry), 0), error);
}

/* Only where each member is compressed alone can one be passed over for nothing. */
static gboolean
pay_for_skipping(Pass *self, struct archive_entry *entry, guint64 before, GError **error)
{
  guint64 size = MAX(archive_entry_size(entry), 0),
          left = size - MIN(size, self->expanded - before);

  if (archive_filter_count(self->reader) == 1 &&
      archive_format(self->reader) != ARCHIVE_FORMAT_7ZIP)
    return TRUE;
  if (!check_room(self, left, error))
    return FALSE;
  self->expanded += left;
  return TRUE;
}

static gboolean
take_entries(Pass *self, GError **error)
{
  struct archive_entry *entry;

  if (archive_read_open1(self->reader) != ARCHIVE_OK)
    return refuse(self, error);
  self->is_open = TRUE;
  for (guint64 place = 0;; place++) {
    int status = archive_read_next_header(self->reader, &entry);
    guint64 before = self->expanded;
    if (status == ARCHIVE_EOF)
      return TRUE;
    if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
      return refuse(self, error);
    if (!take_entry(self, entry, place, error) || !pay_for_skipping(self, entry, before, error))
      return FALSE;
  }
}

/* Formats and filters are named one by one, since some of the others read files that the archive
 * names, or start programs. */
static struct archive *
reader_new(Pass *self)
{
  struct archive *reader = archive_read_new();

  archive_read_support_filter_gzip(reader);
  archive_read_support_filter_bzip2(reader);
  archive_read_support_filter_xz(reader);
  archive_read_support_filter_zstd(reader);
  archive_read_support_format_zip(reader);
  archive_read_support_format_tar(reader);
  archive_read_support_format_7zip(reader);
  archive_read_support_format_iso9660(reader);
  archive_read_set_callback_data(reader, self);
  archive_read_set_read_callback(reader, read_packed);
  archive_read_set_seek_callback(reader, seek_packed);
  archive_read_set_skip_callback(reader, skip_packed);
  return reader;
}

static gboolean
pass_over(VlxArchive *archive, VlxSource *source, VlxRun *run, gboolean is_first, GError **error)
{
  g_autofree Pass *self = g_new0(Pass, 1);
  /* libarchive gives names in the locale's character set, and drops those that it cannot hold. */
  locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0), former = uselocale(utf8);

  self->archive = archive;
  self->source = source;
  self->run = run;
  self->is_first = is_first;
  self->reader = reader_new(self);

  gboolean ok = take_entries(self, error);
  archive_read_free(self->reader);
  g_clear_error(&self->fault);
  uselocale(former);
  if (utf8 != (locale_t)0)
    freelocale(utf8);
  return ok;
}
#else
static gboolean
pass_over(VlxArchive *archive, VlxSource *source, VlxRun *run, gboolean is_first, GError **error)
{
  return vlx_fail(error, UNSUPPORTED,
                  _("This is an archive, and Volumex was built without libarchive"));
}
#endif

gboolean
vlx_unpack_known(VlxArchive *self, VlxSource *source, VlxRun *run, GError **error)
{
  return pass_over(self, source, run, TRUE, error);
}

gboolean
vlx_unpack_the_rest(VlxArchive *self, VlxSource *source, VlxRun *run, GError **error)
{
  return pass_over(self, source, run, FALSE, error);
}

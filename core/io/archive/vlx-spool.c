#include "io/archive/vlx-spool-private.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>
#include <unistd.h>

struct VlxSpool {
  int fd;
  guint64 size;
};

static gboolean
refuse(GError **error)
{
  int code = errno;

  g_set_error(error, G_IO_ERROR, g_io_error_from_errno(code),
              _("The archive could not be unpacked in %s: %s"), g_get_tmp_dir(), g_strerror(code));
  return FALSE;
}

VlxSpool *
vlx_spool_new(GError **error)
{
  g_autofree char *path = g_build_filename(g_get_tmp_dir(), "volumex-XXXXXX", NULL);
  int fd = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, 0600);

  if (fd < 0) {
    refuse(error);
    return NULL;
  }
  g_unlink(path);

  VlxSpool *self = g_atomic_rc_box_new0(VlxSpool);
  self->fd = fd;
  return self;
}

static void
spool_clear(gpointer self)
{
  close(((VlxSpool *)self)->fd);
}

void
vlx_spool_unref(VlxSpool *self)
{
  g_atomic_rc_box_release_full(self, spool_clear);
}

guint64
vlx_spool_get_size(VlxSpool *self)
{
  return self->size;
}

gboolean
vlx_spool_append(VlxSpool *self, const guint8 *bytes, gsize size, GError **error)
{
  /* Of a run of zeros only the last is written, which leaves a hole that takes no room. */
  gsize done = size > 0 && bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0 ? size - 1 : 0;

  while (done < size) {
    gssize more = pwrite(self->fd, bytes + done, size - done, (off_t)(self->size + done));
    if (more < 0 && errno != EINTR)
      return refuse(error);
    done += MAX(more, 0);
  }
  self->size += size;
  return TRUE;
}

G_DECLARE_FINAL_TYPE(VlxSpoolStream, vlx_spool_stream, VLX, SPOOL_STREAM, GFileInputStream)

struct _VlxSpoolStream {
  GFileInputStream parent_instance;
  VlxSpool *spool;
  guint64 start, size, position;
};

G_DEFINE_FINAL_TYPE(VlxSpoolStream, vlx_spool_stream, G_TYPE_FILE_INPUT_STREAM)

static gssize
stream_read(GInputStream *stream, void *out, gsize count, GCancellable *cancellable, GError **error)
{
  VlxSpoolStream *self = VLX_SPOOL_STREAM(stream);
  guint64 position = MIN(self->position, self->size);
  gssize got;

  do
    got = pread(self->spool->fd, out, MIN(count, self->size - position),
                (off_t)(self->start + position));
  while (got < 0 && errno == EINTR);
  if (got < 0)
    refuse(error);
  else
    self->position += got;
  return got;
}

static goffset
stream_tell(GFileInputStream *stream)
{
  return (goffset)VLX_SPOOL_STREAM(stream)->position;
}

static gboolean
stream_seek(GFileInputStream *stream, goffset offset, GSeekType type, GCancellable *cancellable,
            GError **error)
{
  VlxSpoolStream *self = VLX_SPOOL_STREAM(stream);

  self->position = (type == G_SEEK_SET   ? 0
                    : type == G_SEEK_CUR ? self->position
                                         : self->size) +
                   (guint64)offset;
  return TRUE;
}

static void
vlx_spool_stream_finalize(GObject *object)
{
  vlx_spool_unref(VLX_SPOOL_STREAM(object)->spool);
  G_OBJECT_CLASS(vlx_spool_stream_parent_class)->finalize(object);
}

static void
vlx_spool_stream_class_init(VlxSpoolStreamClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = vlx_spool_stream_finalize;
  G_INPUT_STREAM_CLASS(klass)->read_fn = stream_read;
  G_FILE_INPUT_STREAM_CLASS(klass)->tell = stream_tell;
  G_FILE_INPUT_STREAM_CLASS(klass)->seek = stream_seek;
}

static void
vlx_spool_stream_init(VlxSpoolStream *self)
{
}

GFileInputStream *
vlx_spool_open(VlxSpool *self, guint64 start, guint64 size)
{
  VlxSpoolStream *stream = g_object_new(vlx_spool_stream_get_type(), NULL);

  stream->spool = g_atomic_rc_box_acquire(self);
  stream->start = start;
  stream->size = size;
  return G_FILE_INPUT_STREAM(stream);
}

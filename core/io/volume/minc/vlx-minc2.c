/* MINC 2, through a helper program that runs HDF5. The image is read as a stream, which asks the
 * helper for each stretch of it. */
#include "io/volume/minc/vlx-minc-private.h"

#include "io/vlx-text-private.h"
#include "io/volume/minc/vlx-minc-protocol.h"
#include "io/volume/vlx-child-private.h"
#include "io/volume/vlx-decoder-private.h"
#include "io/volume/vlx-formats-private.h"
#include "io/volume/vlx-header-private.h"
#include "io/volume/vlx-io-config.h"

#include <glib/gi18n-lib.h>

#define VLX_TYPE_MINC_STREAM (vlx_minc_stream_get_type())
G_DECLARE_FINAL_TYPE(VlxMincStream, vlx_minc_stream, VLX, MINC_STREAM, GInputStream)

struct _VlxMincStream {
  GInputStream parent_instance;
  VlxChild helper;
  guint64 position, size;
};

static void seekable_init(GSeekableIface *iface);

G_DEFINE_FINAL_TYPE_WITH_CODE(VlxMincStream, vlx_minc_stream, G_TYPE_INPUT_STREAM,
                              G_IMPLEMENT_INTERFACE(G_TYPE_SEEKABLE, seekable_init))

typedef struct {
  VlxMinc minc;
  VlxMincStream *stream;
} Reading;

gboolean
vlx_minc2_sniff(const guint8 *head)
{
  return memcmp(head, "\x89HDF\r\n\x1a\n", 8) == 0;
}

static gboolean
fetch(VlxMincStream *self, const char *variable, guint64 offset, guint8 *out, gsize size,
      GError **error)
{
  VlxMincRequest request = {0};
  guint8 found = FALSE;

  g_strlcpy(request.variable, variable, sizeof request.variable);
  for (gsize done = 0; done < size; done += request.size) {
    request.offset = offset + done;
    request.size = MIN(size - done, VLX_MINC_MAX_REQUEST);
    if (self->helper.process != NULL &&
        !(vlx_child_send(&self->helper, &request, sizeof request, error) &&
          vlx_child_receive(&self->helper, &found, 1, error)))
      return FALSE;
    if (!found)
      return vlx_fail(error, CORRUPT, _("The file is corrupt: its “%s” cannot be read"), variable);
    if (!vlx_child_receive(&self->helper, out + done, request.size, error))
      return FALSE;
  }
  return TRUE;
}

static gssize
vlx_minc_stream_read(GInputStream *stream, void *out, gsize size, GCancellable *cancellable,
                     GError **error)
{
  VlxMincStream *self = VLX_MINC_STREAM(stream);

  size = MIN(size, self->size - MIN(self->position, self->size));
  self->helper.cancellable = cancellable;
  if (!fetch(self, "image", self->position, out, size, error))
    return -1;
  self->position += size;
  return (gssize)size;
}

static void
vlx_minc_stream_finalize(GObject *object)
{
  vlx_child_stop(&VLX_MINC_STREAM(object)->helper);
  G_OBJECT_CLASS(vlx_minc_stream_parent_class)->finalize(object);
}

static void
vlx_minc_stream_class_init(VlxMincStreamClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = vlx_minc_stream_finalize;
  G_INPUT_STREAM_CLASS(klass)->read_fn = vlx_minc_stream_read;
}

static void
vlx_minc_stream_init(VlxMincStream *self)
{
  self->helper.format = "MINC";
}

static goffset
tell(GSeekable *seekable)
{
  return (goffset)VLX_MINC_STREAM(seekable)->position;
}

static gboolean
can_seek(GSeekable *seekable)
{
  return TRUE;
}

static gboolean
seek(GSeekable *seekable, goffset offset, GSeekType type, GCancellable *cancellable, GError **error)
{
  VlxMincStream *self = VLX_MINC_STREAM(seekable);

  self->position = offset + (type == G_SEEK_END   ? self->size
                             : type == G_SEEK_CUR ? self->position
                                                  : 0);
  return TRUE;
}

static void
seekable_init(GSeekableIface *iface)
{
  iface->tell = tell;
  iface->can_seek = can_seek;
  iface->seek = seek;
}

static gboolean
send_file(VlxChild *helper, VlxSource *source, GError **error)
{
  guint64 left = vlx_source_left(source);
  g_autofree guint8 *chunk = g_malloc(MIN(left, VLX_MINC_MAX_REQUEST));

  if (!vlx_child_send(helper, &left, sizeof left, error))
    return FALSE;
  for (gsize now; left > 0; left -= now) {
    now = MIN(left, VLX_MINC_MAX_REQUEST);
    if (!vlx_source_read(source, chunk, now, error) || !vlx_child_send(helper, chunk, now, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
start(VlxChild *helper, VlxSource *source, VlxLoad *load, GError **error)
{
  const char *path =
      load->file != NULL && vlx_source_is_plain_file(source) ? g_file_peek_path(load->file) : NULL;
  g_autofree char *program =
      vlx_child_find(helper->format, "volumex-minc-helper", "io/volume/minc", error);

  helper->cancellable = vlx_run_get_cancellable(load->run);
  if (program == NULL || !vlx_child_start(helper, (const char *[]){program, path, NULL}, error))
    return FALSE;
  g_socket_set_timeout(helper->socket, vlx_child_patience(vlx_source_left(source)));
  return path != NULL || send_file(helper, source, error);
}

static gboolean
receive_fields(VlxChild *helper, GHashTable *fields, GError **error)
{
  guint64 size;

  if (!vlx_child_receive(helper, &size, sizeof size, error))
    return FALSE;
  if (size > VLX_MAX_TEXT_BYTES)
    return vlx_fail(error, TOO_LARGE, _("The header is larger than the limit of 16 MiB"));

  g_autofree char *bytes = g_malloc(size + 1);
  if (!vlx_child_receive(helper, bytes, size, error))
    return FALSE;

  g_autofree char *text = vlx_text_decode(bytes, size, error);
  if (text == NULL)
    return FALSE;
  vlx_header_add_lines(fields, text);

  const char *fault = vlx_header_get(fields, "fault");
  if (g_strcmp0(fault, "other") == 0)
    return vlx_fail(error, UNSUPPORTED, _("This is an HDF5 file, and holds no MINC image"));
  return fault == NULL || vlx_fail(error, CORRUPT, _("The HDF5 file is truncated or corrupt"));
}

static gboolean
read_doubles(VlxMinc *minc, const char *variable, double *out, gsize count, GError **error)
{
  return fetch(((Reading *)minc)->stream, variable, 0, (guint8 *)out, count * sizeof *out, error);
}

/* HDF5 leaves out what was never written, so a small file can claim any size. */
static gboolean
measure(VlxMincStream *stream, const VlxLayout *layout, guint64 file_bytes, GError **error)
{
  stream->size = vlx_sample_size(layout->sample);
  for (guint i = 0; i < layout->n_axes; i++)
    stream->size *= layout->axes[i].size;
  return stream->size / vlx_codec_best_ratio(VLX_CODEC_GZIP) <= file_bytes ||
         vlx_fail(error, CORRUPT,
                  _("The file is truncated: %llu bytes are needed, which is more than its "
                    "compressed data can hold"),
                  (unsigned long long)stream->size);
}

gboolean
vlx_minc2_read(VlxSource *source, VlxLoad *load, GError **error)
{
  if (!VLX_HAVE_HDF5)
    return vlx_fail(error, UNSUPPORTED,
                    _("This is MINC 2 or other HDF5, and Volumex was built without HDF5"));

  g_autoptr(VlxMincStream) stream = g_object_new(VLX_TYPE_MINC_STREAM, NULL);
  g_autoptr(GHashTable) fields = vlx_header_new();
  g_auto(VlxLayout) layout = {.big_endian = G_BYTE_ORDER == G_BIG_ENDIAN, .keeps_source = TRUE};
  Reading self = {{fields, read_doubles}, stream};

  if (!vlx_source_make_seekable(source, error))
    return FALSE;

  guint64 file_bytes = vlx_source_left(source);
  if (!start(&stream->helper, source, load, error) ||
      !receive_fields(&stream->helper, fields, error) ||
      !vlx_minc_describe(&self.minc, &layout, load, error) ||
      !measure(stream, &layout, file_bytes, error))
    return FALSE;

  g_autoptr(VlxSource) values = vlx_source_new(G_INPUT_STREAM(stream), load->run);
  return vlx_layout_read(&layout, values, load, error);
}

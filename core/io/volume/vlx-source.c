#include "io/volume/vlx-source-private.h"

#include "base/vlx-memory-private.h"
#include "io/vlx-text-private.h"

#include <glib/gi18n-lib.h>

#define BUFFER_BYTES ((gsize)64 << 10)
#define STEP_BYTES ((gsize)4 << 20) /* between looks at the cancellable */

struct VlxSource {
  VlxRun *run;
  GInputStream *stream; /* or: */
  VlxSource *parent;
  VlxDecoder *decoder; /* with a parent, as are the next two */
  VlxCodec codec;
  gboolean between_members;

  gint64 stream_start; /* the stream's own position at our 0 */
  guint64 size;        /* known only for a stream that can seek */
  guint64 most;
  guint64 position; /* of buffer[start] */
  gsize start, end;
  guint8 buffer[BUFFER_BYTES];
};

static VlxSource *
source_new(VlxRun *run)
{
  VlxSource *self = g_rc_box_new0(VlxSource);

  self->run = run;
  self->size = self->most = VLX_UNKNOWN_SIZE;
  return self;
}

VlxSource *
vlx_source_new(GInputStream *stream, VlxRun *run)
{
  VlxSource *self = source_new(run);

  self->stream = g_object_ref(stream);
  if (!G_IS_SEEKABLE(stream) || !g_seekable_can_seek(G_SEEKABLE(stream)))
    return self;

  GSeekable *seekable = G_SEEKABLE(stream);
  self->stream_start = g_seekable_tell(seekable);
  if (g_seekable_seek(seekable, 0, G_SEEK_END, NULL, NULL)) {
    self->size = self->most = MAX(g_seekable_tell(seekable) - self->stream_start, 0);
    g_seekable_seek(seekable, self->stream_start, G_SEEK_SET, NULL, NULL);
  }
  return self;
}

VlxSource *
vlx_source_open(GFile *file, VlxRun *run, GError **error)
{
  g_autoptr(GFileInputStream) stream = g_file_read(file, vlx_run_get_cancellable(run), error);

  return stream != NULL ? vlx_source_new(G_INPUT_STREAM(stream), run) : NULL;
}

VlxSource *
vlx_source_decode(VlxSource *parent, VlxCodec codec, GError **error)
{
  VlxDecoder *decoder =
      vlx_decoder_new(codec, codec == VLX_CODEC_GZIP && vlx_source_sniff(parent) == codec, error);
  if (decoder == NULL)
    return NULL;

  VlxSource *self = source_new(parent->run);
  self->parent = vlx_source_ref(parent);
  self->decoder = decoder;
  self->codec = codec;
  if (!g_uint64_checked_mul(&self->most, vlx_source_most_left(parent), vlx_codec_best_ratio(codec)))
    self->most = VLX_UNKNOWN_SIZE;
  return self;
}

VlxSource *
vlx_source_ref(VlxSource *self)
{
  return g_rc_box_acquire(self);
}

static void
source_clear(gpointer data)
{
  VlxSource *self = data;

  g_clear_object(&self->stream);
  g_clear_pointer(&self->decoder, vlx_decoder_free);
  g_clear_pointer(&self->parent, vlx_source_unref);
}

void
vlx_source_unref(VlxSource *self)
{
  g_rc_box_release_full(self, source_clear);
}

void
vlx_source_set_run(VlxSource *self, VlxRun *run)
{
  for (; self != NULL; self = self->parent)
    self->run = run;
}

gboolean
vlx_source_is_plain_file(VlxSource *self)
{
  return G_IS_FILE_INPUT_STREAM(self->stream) && self->size != VLX_UNKNOWN_SIZE;
}

gboolean
vlx_source_is_decoded(VlxSource *self)
{
  return self->decoder != NULL;
}

/* Returns the number of bytes that were decoded: 0 at the end, and −1 on failure. */
static gssize
decode(VlxSource *self, guint8 *out, gsize size, GError **error)
{
  for (;;) {
    /* Parallel compressors write many members in a row. Anything else that follows is padding. */
    if (self->between_members) {
      if (vlx_source_sniff(self->parent) != self->codec)
        return 0;
      vlx_decoder_reset(self->decoder);
    }

    gsize used = G_MAXSIZE, made = size;
    guint64 dropped;
    const guint8 *in = vlx_source_peek(self->parent, &used, error);
    if (in == NULL)
      return -1;
    VlxDecoded result = vlx_decoder_step(self->decoder, in, &used, out, &made);
    if (result == VLX_DECODED_DAMAGED || (result == VLX_DECODED_MORE && used == 0 && made == 0)) {
      g_set_error_literal(error, VLX_ERROR, VLX_ERROR_CORRUPT,
                          result == VLX_DECODED_DAMAGED ? _("The compressed data is corrupt")
                                                        : _("The compressed data is truncated"));
      return -1;
    }
    if (!vlx_source_drain(self->parent, used, &dropped, error))
      return -1;
    self->between_members = result == VLX_DECODED_END;
    if (made > 0)
      return made;
  }
}

/* Past the buffer. 0 at the end, and −1 on failure. */
static gssize
fetch(VlxSource *self, guint8 *out, gsize size, GError **error)
{
  if (!vlx_run_check(self->run, error))
    return -1;
  size = MIN(size, STEP_BYTES);
  if (self->decoder != NULL)
    return decode(self, out, size, error);
  return g_input_stream_read(self->stream, out, size, vlx_run_get_cancellable(self->run), error);
}

const guint8 *
vlx_source_peek(VlxSource *self, gsize *size, GError **error)
{
  gsize wanted = MIN(*size, BUFFER_BYTES);

  if (self->end - self->start < wanted) {
    memmove(self->buffer, self->buffer + self->start, self->end - self->start);
    self->end -= self->start;
    self->start = 0;
  }
  while (self->end - self->start < wanted) {
    gssize got = fetch(self, self->buffer + self->end, BUFFER_BYTES - self->end, error);
    if (got < 0)
      return NULL;
    if (got == 0)
      break;
    self->end += got;
  }
  *size = MIN(wanted, self->end - self->start);
  return self->buffer + self->start;
}

VlxCodec
vlx_source_sniff(VlxSource *self)
{
  gsize size = 10;
  const guint8 *head = vlx_source_peek(self, &size, NULL);

  if (head == NULL || size < 10)
    return VLX_CODEC_NONE;
  if (memcmp(head, "\x1f\x8b\x08", 3) == 0 && head[3] < 0x20)
    return VLX_CODEC_GZIP;
  return memcmp(head, "BZh", 3) == 0 && memcmp(head + 4, "1AY&SY", 6) == 0 ? VLX_CODEC_BZIP2
                                                                           : VLX_CODEC_NONE;
}

static gsize
consume(VlxSource *self, guint64 size)
{
  gsize taken = MIN(size, self->end - self->start);

  self->start += taken;
  self->position += taken;
  return taken;
}

gboolean
vlx_source_read_some(VlxSource *self, gpointer out, gsize size, gsize *got, GError **error)
{
  gsize ahead = size < BUFFER_BYTES / 4 ? size : 0;
  const guint8 *buffered = vlx_source_peek(self, &ahead, error);

  if (buffered == NULL)
    return FALSE;
  *got = consume(self, size);
  memcpy(out, buffered, *got);
  while (*got < size) {
    gssize more = fetch(self, (guint8 *)out + *got, size - *got, error);
    if (more <= 0)
      return more == 0;
    *got += more;
    self->position += more;
  }
  return TRUE;
}

static gboolean
refuse_end(GError **error)
{
  g_set_error_literal(error, VLX_ERROR, VLX_ERROR_CORRUPT, _("The file is truncated"));
  return FALSE;
}

gboolean
vlx_source_read(VlxSource *self, gpointer out, gsize size, GError **error)
{
  gsize got;

  return vlx_source_read_some(self, out, size, &got, error) && (got == size || refuse_end(error));
}

gboolean
vlx_source_drain(VlxSource *self, guint64 limit, guint64 *count, GError **error)
{
  for (*count = 0; *count < limit;) {
    gsize size = 1;
    if (vlx_source_peek(self, &size, error) == NULL)
      return FALSE;
    if (size == 0)
      break;
    *count += consume(self, limit - *count);
  }
  return TRUE;
}

gboolean
vlx_source_skip(VlxSource *self, guint64 size, GError **error)
{
  guint64 count;

  if (size > vlx_source_most_left(self))
    return refuse_end(error);
  if (self->size != VLX_UNKNOWN_SIZE)
    return vlx_source_seek(self, self->position + size, error);
  return vlx_source_drain(self, size, &count, error) && (count == size || refuse_end(error));
}

gboolean
vlx_source_read_word(VlxSource *self, char *word, gsize room, GError **error)
{
  gsize length = 0;

  for (;;) {
    gsize size = 1;
    const guint8 *next = vlx_source_peek(self, &size, error);
    if (next == NULL)
      return FALSE;
    gboolean gap = size == 0 || g_ascii_isspace(*next) || *next == ',' || *next == ';';
    if (size == 0 || (gap && length > 0) || length + 1 == room)
      break;
    if (!gap)
      word[length++] = *next != 0 ? (char)*next : '?';
    consume(self, 1);
  }
  word[length] = '\0';
  return TRUE;
}

char *
vlx_source_read_line(VlxSource *self, GError **error)
{
  g_autoptr(GString) line = g_string_new(NULL);

  for (const guint8 *newline = NULL; newline == NULL;) {
    gsize size = 1;
    const guint8 *next = vlx_source_peek(self, &size, error);
    if (next == NULL || (size == 0 && line->len == 0))
      return NULL;
    if (size == 0)
      break;
    size = self->end - self->start;
    newline = memchr(next, '\n', size);
    g_string_append_len(line, (const char *)next,
                        consume(self, newline != NULL ? (gsize)(newline + 1 - next) : size));
    if (self->position > VLX_MAX_TEXT_BYTES) {
      g_set_error_literal(error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
                          _("The header is larger than the limit of 16 MiB"));
      return NULL;
    }
  }
  while (line->len > 0 && (line->str[line->len - 1] == '\n' || line->str[line->len - 1] == '\r'))
    g_string_truncate(line, line->len - 1);

  char *text = vlx_text_decode(line->str, line->len, NULL);
  if (text == NULL)
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_CORRUPT,
                        _("The header runs into binary data before its end"));
  return text;
}

guint64
vlx_source_tell(VlxSource *self)
{
  return self->position;
}

guint64
vlx_source_left(VlxSource *self)
{
  return self->size == VLX_UNKNOWN_SIZE ? VLX_UNKNOWN_SIZE
                                        : self->size - MIN(self->position, self->size);
}

guint64
vlx_source_most_left(VlxSource *self)
{
  return self->most == VLX_UNKNOWN_SIZE ? VLX_UNKNOWN_SIZE
                                        : self->most - MIN(self->position, self->most);
}

gboolean
vlx_source_make_seekable(VlxSource *self, GError **error)
{
  if (self->size != VLX_UNKNOWN_SIZE)
    return TRUE;

  g_autoptr(GInputStream) memory = g_memory_input_stream_new();
  guint64 start = self->position;
  for (gsize room = BUFFER_BYTES, got = room / 2; got * 2 == room; room *= 2) {
    g_autofree guint8 *part =
        vlx_check_machine_memory(room, 4, error) ? vlx_try_alloc(room, 1, error) : NULL;
    if (part == NULL || !vlx_source_read_some(self, part, room, &got, error))
      return FALSE;
    g_memory_input_stream_add_data(G_MEMORY_INPUT_STREAM(memory), g_steal_pointer(&part), got,
                                   g_free);
  }
  source_clear(self);
  self->stream = g_steal_pointer(&memory);
  self->stream_start = -(gint64)start;
  self->size = self->most = self->position;
  self->position = start;
  self->start = self->end = 0;
  return TRUE;
}

gboolean
vlx_source_seek(VlxSource *self, guint64 position, GError **error)
{
  if (position >= self->position && position - self->position <= self->end - self->start) {
    consume(self, position - self->position);
    return TRUE;
  }
  if (position > self->size)
    return refuse_end(error);
  self->start = self->end = 0;
  self->position = position;
  return g_seekable_seek(G_SEEKABLE(self->stream), self->stream_start + (gint64)position,
                         G_SEEK_SET, vlx_run_get_cancellable(self->run), error);
}

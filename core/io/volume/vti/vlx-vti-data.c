/* The data of one array: decimal text, or bytes, which may be in base64.
 *
 * Bytes start with their count. Compressed ones start with the number of blocks, the size of a
 * block, that of the last one (0 if it is whole), and then the compressed size of each. */
#include "io/volume/vti/vlx-vti-private.h"

#include "base/vlx-memory-private.h"
#include "io/volume/vlx-bytes-private.h"
#include "io/volume/vlx-header-private.h"
#include "io/volume/vlx-layout-private.h"

#include <glib/gi18n-lib.h>

#define TEXT_BYTES 32768             /* that are looked at in one go */
#define BATCH_BYTES ((gsize)4 << 20) /* of values, between two reports of progress */
#define BATCH_BLOCKS 1024            /* at most */
#define BEST_RATIO 8192              /* of any of the compressors */
#define MAX_NUMBER 400               /* characters */

typedef struct {
  VlxSource *source;
  gboolean big_endian;
  gsize count_size; /* of each count in a header: 4 or 8 */

  gboolean is_base64;
  int state;
  guint saved;
  gsize start, end;
  guint8 decoded[TEXT_BYTES]; /* room to spare, since base64 is the longer */
} Input;

static gboolean
is_text(const VlxVtiArray *array)
{
  const char *format = vlx_header_get(array->attributes, "format");

  return format == NULL || g_ascii_strcasecmp(format, "ascii") == 0;
}

static const char *
get_compressor(const VlxVti *self)
{
  const char *name = vlx_header_get(self->file, "compressor");

  return name != NULL && name[0] != '\0' ? name : NULL;
}

double
vlx_vti_most_samples(const VlxVti *self, const VlxVtiArray *array, VlxSample sample,
                     guint64 file_bytes)
{
  if (is_text(array))
    return (double)file_bytes / 2;
  return (double)file_bytes * (get_compressor(self) != NULL ? BEST_RATIO : 1) /
         (double)vlx_sample_size(sample);
}

gboolean
vlx_vti_is_big_endian(const VlxVti *self, const VlxVtiArray *array)
{
  if (is_text(array))
    return G_BYTE_ORDER == G_BIG_ENDIAN;
  return g_strcmp0(vlx_header_get(self->file, "byte_order"), "BigEndian") == 0;
}

/* The next text, which ends where a tag begins. *@is_last says whether it reaches that end. */
static const char *
peek_text(VlxSource *source, gsize *size, gboolean *is_last, GError **error)
{
  *size = TEXT_BYTES;

  const guint8 *text = vlx_source_peek(source, size, error);
  const guint8 *tag = text != NULL ? memchr(text, '<', *size) : NULL;
  *is_last = tag != NULL || *size < TEXT_BYTES;
  *size = tag != NULL ? (gsize)(tag - text) : *size;
  return (const char *)text;
}

static gboolean
refuse_few(gsize count, GError **error)
{
  return vlx_fail(error, CORRUPT,
                  _("The file is truncated: it holds fewer than the %llu values that its header "
                    "gives"),
                  (unsigned long long)count);
}

static gboolean
read_numbers(VlxSource *source, VlxLoad *load, guint8 *out, gsize count, GError **error)
{
  gsize done = 0, length = 0, size, sample_size = vlx_sample_size(load->sample);
  char word[MAX_NUMBER + 1];

  for (gboolean is_last = FALSE; !is_last;) {
    const char *text = peek_text(source, &size, &is_last, error);
    if (text == NULL)
      return FALSE;
    for (gsize i = 0; i < size + is_last; i++) {
      if (i < size && !g_ascii_isspace(text[i]) && length < MAX_NUMBER) {
        word[length++] = text[i];
        continue;
      }
      if (length == 0)
        continue;
      word[length] = '\0';
      if (done == count)
        return vlx_fail(error, CORRUPT, _("The array holds more values than its extent has"));
      if (length == MAX_NUMBER || !vlx_sample_scan(load->sample, word, out + done++ * sample_size))
        return vlx_fail(error, CORRUPT, _("“%.40s” is no value of the type that the header gives"),
                        word);
      length = 0;
    }
    if (!vlx_source_skip(source, size, error))
      return FALSE;
    vlx_load_progress(load, (double)done / (double)count);
  }
  return done == count || refuse_few(count, error);
}

/* A header and its data may have been encoded together or apart, so padding can come anywhere. */
static gboolean
decode_more(Input *self, GError **error)
{
  gsize size;
  gboolean is_last;
  const char *text = peek_text(self->source, &size, &is_last, error);

  if (text == NULL)
    return FALSE;
  if (size == 0)
    return vlx_fail(error, CORRUPT, _("The file is truncated"));
  self->start = 0;
  self->end = g_base64_decode_step(text, size, self->decoded, &self->state, &self->saved);
  return vlx_source_skip(self->source, size, error);
}

static gboolean
read_bytes(Input *self, guint8 *out, gsize size, GError **error)
{
  if (!self->is_base64)
    return vlx_source_read(self->source, out, size, error);
  for (gsize done = 0, now; done < size; done += now) {
    if (self->start == self->end && !decode_more(self, error))
      return FALSE;
    now = MIN(size - done, self->end - self->start);
    memcpy(out + done, self->decoded + self->start, now);
    self->start += now;
  }
  return TRUE;
}

static gboolean
read_count(Input *self, guint64 *count, GError **error)
{
  guint8 bytes[8];

  if (!read_bytes(self, bytes, self->count_size, error))
    return FALSE;
  *count = vlx_bytes_get_unsigned(bytes, self->count_size, self->big_endian);
  return TRUE;
}

static gboolean
refuse_size(double stated, gsize needed, GError **error)
{
  return vlx_fail(error, CORRUPT,
                  _("The array says that it has %.0f bytes, but its extent and type need %llu"),
                  stated, (unsigned long long)needed);
}

static gboolean
read_plain(Input *self, VlxLoad *load, guint8 *out, gsize size, GError **error)
{
  guint64 stated;

  if (!read_count(self, &stated, error))
    return FALSE;
  if (stated < size)
    return refuse_size((double)stated, size, error);
  if (stated > size)
    vlx_run_warn(load->run,
                 _("The file holds more data than its header describes; the rest was ignored"));
  for (gsize done = 0; done < size; done += BATCH_BYTES) {
    vlx_load_progress(load, (double)done / (double)size);
    if (!read_bytes(self, out + done, MIN(size - done, BATCH_BYTES), error))
      return FALSE;
  }
  return TRUE;
}

/* @blocks lack only their `in`. */
static gboolean
read_batch(Input *self, VlxVtiInflateFunc func, VlxVtiBlock *blocks, gsize count, GError **error)
{
  guint64 size = 0, left = vlx_source_left(self->source) + sizeof self->decoded;

  for (gsize i = 0; i < count; i++)
    if (blocks[i].in_size > left || (size += blocks[i].in_size) > left)
      return vlx_fail(error, CORRUPT, _("The compressed data is truncated"));

  g_autofree guint8 *packed = vlx_try_alloc(size + 1, 1, error);
  if (packed == NULL || !read_bytes(self, packed, size, error))
    return FALSE;
  for (gsize i = 0; i < count; i++)
    blocks[i].in = i > 0 ? blocks[i - 1].in + blocks[i - 1].in_size : packed;
  return vlx_vti_inflate(func, blocks, count, error);
}

static gboolean
read_blocks(Input *self, VlxVtiInflateFunc func, VlxLoad *load, guint8 *out, gsize size,
            GError **error)
{
  guint64 count, each, last;

  if (!read_count(self, &count, error) || !read_count(self, &each, error) ||
      !read_count(self, &last, error))
    return FALSE;
  last = last > 0 ? last : each;
  if (count == 0 || each == 0 || last > MIN(each, size) || (size - last) % each != 0 ||
      (size - last) / each != count - 1)
    return refuse_size(count > 0 ? (double)(count - 1) * (double)each + (double)last : 0, size,
                       error);
  if (count > vlx_source_left(self->source) + sizeof self->decoded)
    return vlx_fail(error, CORRUPT, _("The compressed data is truncated"));

  g_autofree VlxVtiBlock *blocks = vlx_try_alloc(count, sizeof *blocks, error);
  if (blocks == NULL)
    return FALSE;
  for (guint64 i = 0, packed; i < count; i++) {
    if (!read_count(self, &packed, error))
      return FALSE;
    blocks[i] = (VlxVtiBlock){NULL, out + i * each, packed, i + 1 < count ? each : last};
  }

  gsize batch = CLAMP(BATCH_BYTES / each, 8, BATCH_BLOCKS);
  for (guint64 done = 0; done < count; done += batch) {
    vlx_load_progress(load, (double)done / (double)count);
    if (!vlx_run_check(load->run, error) ||
        !read_batch(self, func, blocks + done, MIN(count - done, batch), error))
      return FALSE;
  }
  return TRUE;
}

/* Says whether the data that it has moved to is in base64. */
static gboolean
seek_data(const VlxVti *self, const VlxVtiArray *array, VlxSource *source, gsize count,
          gboolean *is_base64, GError **error)
{
  const char *format = vlx_header_get(array->attributes, "format");
  gboolean appended = format != NULL && g_ascii_strcasecmp(format, "appended") == 0;
  gint64 offset = 0;

  *is_base64 = !appended || !self->appended_is_raw;
  if (!appended && !is_text(array) && g_ascii_strcasecmp(format, "binary") != 0)
    return vlx_header_refuse(array->attributes, "format", error);
  if (appended && !vlx_header_get_int(array->attributes, "offset", 0, G_MAXINT64, &offset, error))
    return FALSE;

  guint64 position = appended ? self->appended_position : array->position;
  return position > 0 ? vlx_source_seek(source, position + offset, error)
                      : refuse_few(count, error);
}

gboolean
vlx_vti_read_array(const VlxVti *self, const VlxVtiArray *array, VlxSource *source, VlxLoad *load,
                   guint8 *out, gsize count, GError **error)
{
  g_autofree Input *input = g_new0(Input, 1);
  gsize size = count * vlx_sample_size(load->sample);

  if (!seek_data(self, array, source, count, &input->is_base64, error))
    return FALSE;
  if (is_text(array))
    return read_numbers(source, load, out, count, error);

  input->source = source;
  input->big_endian = vlx_vti_is_big_endian(self, array);
  input->count_size = g_strcmp0(vlx_header_get(self->file, "header_type"), "UInt64") == 0 ? 8 : 4;
  if (get_compressor(self) == NULL)
    return read_plain(input, load, out, size, error);

  VlxVtiInflateFunc func = vlx_vti_find_inflater(get_compressor(self), error);
  return func != NULL && read_blocks(input, func, load, out, size, error);
}

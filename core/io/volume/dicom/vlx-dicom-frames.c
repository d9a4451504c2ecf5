/* The stored values of one file, from the file itself, the helper, or an earlier reading. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "base/vlx-memory-private.h"

#include <glib/gi18n-lib.h>

#define META_LENGTH_AT 140

/* The bits around the stored ones may hold anything, and codecs drop the sign. */
static void
keep_stored_bits(const VlxDicomFile *file, VlxSample sample, gpointer data, gsize count)
{
  gsize size = vlx_sample_size(sample);
  guint bits = file->bits_stored, shift = file->low_bit + bits <= 8 * size ? file->low_bit : 0;

  if (sample >= VLX_SAMPLE_FLOAT32 || bits == 0 || bits >= 8 * size)
    return;

  guint32 mask = (1U << bits) - 1, sign = sample % 2 ? 1U << (bits - 1) : 0;
  for (gsize i = 0; size == 1 && i < count; i++)
    ((guint8 *)data)[i] = ((((guint8 *)data)[i] >> shift & mask) ^ sign) - sign;
  for (gsize i = 0; size == 2 && i < count; i++)
    ((guint16 *)data)[i] = ((((guint16 *)data)[i] >> shift & mask) ^ sign) - sign;
  for (gsize i = 0; size == 4 && i < count; i++)
    ((guint32 *)data)[i] = ((((guint32 *)data)[i] >> shift & mask) ^ sign) - sign;
}

/* GDCM takes the end of a deflated file as it comes. */
static gboolean
check_deflated(const VlxDicomFile *file, VlxRun *run, GError **error)
{
  g_autoptr(VlxSource) source = vlx_dicom_file_open(file, run, error);
  guint32 length;
  guint64 count;

  if (source == NULL || !vlx_source_skip(source, META_LENGTH_AT, error) ||
      !vlx_source_read(source, &length, 4, error) ||
      !vlx_source_skip(source, GUINT32_FROM_LE(length), error))
    return FALSE;

  g_autoptr(VlxSource) plain = vlx_source_decode(source, VLX_CODEC_DEFLATE, error);
  return plain != NULL && vlx_source_drain(plain, G_MAXUINT64, &count, error);
}

static gsize
frame_bytes(const VlxDicomFile *file, VlxSample sample)
{
  return (gsize)file->columns * file->rows * file->samples * vlx_sample_size(sample);
}

static gboolean
check_reply(const VlxDicomFile *file, const VlxDicomReply *reply, VlxSample *sample, GError **error)
{
  gboolean packed = file->bits_allocated == 1;
  guint size = reply->sample_bytes + packed;

  if (reply->status == VLX_DICOM_TRUNCATED)
    return vlx_fail(error, CORRUPT, _("The file is truncated: pixel data is missing"));
  if (reply->status == VLX_DICOM_UNDECODABLE)
    return vlx_fail(error, CORRUPT,
                    _("The pixel data is corrupt, or in an encoding that GDCM cannot decode"));
  if (reply->status == VLX_DICOM_NO_MEMORY)
    return vlx_fail(error, TOO_LARGE, _("Out of memory: the pixel data could not be decoded"));

  /* A codec may give fewer bits than the header has room for. */
  *sample = size == 1 && file->sample <= VLX_SAMPLE_INT16 ? file->sample % 2 : file->sample;

  guint64 bytes = packed ? (frame_bytes(file, *sample) + 7) / 8 : frame_bytes(file, *sample);
  if (reply->status != VLX_DICOM_OK || reply->columns != file->columns ||
      reply->rows != file->rows || reply->frames != file->frames ||
      reply->samples != file->samples || size != vlx_sample_size(*sample) ||
      reply->length != bytes * file->frames)
    return vlx_fail(error, CORRUPT,
                    _("The file is corrupt: its pixel data does not match its header"));
  return TRUE;
}

/* Most series are not compressed, and reading their values in place is several times as fast as
 * having GDCM copy them. NULL at the least doubt. */
static VlxSource *
open_plain(const VlxDicomFile *file, VlxRun *run)
{
  static const guint8 tag[] = {0xe0, 0x7f, 0x10, 0};
  guint32 element[3]; /* the tag is first if a type follows it, and otherwise second */
  g_autoptr(VlxSource) source =
      file->plain_start > sizeof element ? vlx_dicom_file_open(file, run, NULL) : NULL;

  if (source == NULL || !vlx_source_skip(source, file->plain_start - sizeof element, NULL) ||
      !vlx_source_read(source, element, sizeof element, NULL))
    return NULL;

  gboolean sure = (memcmp(&element[0], tag, 4) == 0 || memcmp(&element[1], tag, 4) == 0) &&
                  element[2] <= vlx_source_left(source) &&
                  element[2] >= frame_bytes(file, file->sample) * file->frames;
  return sure ? g_steal_pointer(&source) : NULL;
}

static void
read_from_kept(VlxDicomFrames *self)
{
  g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_bytes(self->file->decoded);

  g_clear_pointer(&self->source, vlx_source_unref);
  self->source = vlx_source_new(stream, self->run);
  self->sample = self->file->decoded_sample;
}

gboolean
vlx_dicom_frames_open(VlxDicomFrames *self, VlxDicomFile *file, VlxHelper *helper, VlxRun *run,
                      GError **error)
{
  VlxDicomReply reply;

  *self = (VlxDicomFrames){file, helper, run, .sample = file->sample};
  if (file->decoded != NULL)
    read_from_kept(self);
  else
    self->source = open_plain(file, run);
  if (self->source == NULL &&
      !((!file->deflated || check_deflated(file, run, error)) &&
        vlx_dicom_file_ask(file, helper, VLX_DICOM_ASK_PIXELS, &reply, error) &&
        check_reply(file, &reply, &self->sample, error)))
    return FALSE;
  self->frame_bytes = frame_bytes(file, self->sample);
  return TRUE;
}

void
vlx_dicom_frames_clear(VlxDicomFrames *self)
{
  g_clear_pointer(&self->source, vlx_source_unref);
}

/* In place, from the end. Most of a mask is empty. */
static void
unpack_bits(guint8 *pixels, gsize count)
{
  for (gsize byte = (count + 7) / 8; byte-- > 0;) {
    guint bits = pixels[byte], length = MIN(8, count - 8 * byte);
    if (bits == 0 && length == 8)
      memset(pixels + 8 * byte, 0, 8);
    else
      for (guint i = 0; i < length; i++)
        pixels[8 * byte + i] = bits >> i & 1;
  }
}

static gboolean
take(VlxDicomFrames *self, guint8 *pixels, GError **error)
{
  if (self->source != NULL)
    return vlx_source_read(self->source, pixels, self->frame_bytes, error);
  if (self->file->bits_allocated > 1)
    return vlx_helper_receive(self->helper, pixels, self->frame_bytes, error);
  if (!vlx_helper_receive(self->helper, pixels, (self->frame_bytes + 7) / 8, error))
    return FALSE;
  unpack_bits(pixels, self->frame_bytes);
  return TRUE;
}

gboolean
vlx_dicom_frames_read(VlxDicomFrames *self, guint8 *pixels, GError **error)
{
  if (!take(self, pixels, error))
    return FALSE;
  if (self->file->bits_allocated > 1)
    keep_stored_bits(self->file, self->sample, pixels,
                     self->frame_bytes / vlx_sample_size(self->sample));
  return TRUE;
}

gboolean
vlx_dicom_frames_skip(VlxDicomFrames *self, guint8 *pixels, GError **error)
{
  return self->source != NULL ? vlx_source_skip(self->source, self->frame_bytes, error)
                              : take(self, pixels, error);
}

gboolean
vlx_dicom_frames_keep(VlxDicomFrames *self, GError **error)
{
  VlxDicomFile *file = self->file;
  g_autofree guint8 *pixels = g_try_malloc_n(file->frames, self->frame_bytes);

  if (pixels == NULL)
    return TRUE;
  for (guint frame = 0; frame < file->frames; frame++)
    if (!take(self, pixels + frame * self->frame_bytes, error))
      return FALSE;
  file->decoded = g_bytes_new_take(g_steal_pointer(&pixels), file->frames * self->frame_bytes);
  file->decoded_sample = self->sample;
  read_from_kept(self);
  return TRUE;
}

typedef struct {
  VlxDicomFile *file;
  VlxRun *run;
  VlxDicomFrameFunc func;
  gpointer data;
} Visit;

static gboolean
visit_frames(VlxHelper *helper, guint index, gpointer data, GError **error)
{
  const Visit *visit = data;
  g_auto(VlxDicomFrames) frames = {0};
  g_autofree guint8 *pixels = NULL;
  gboolean ok = vlx_dicom_frames_open(&frames, visit->file, helper, visit->run, error) &&
                (pixels = vlx_try_alloc(frames.frame_bytes, 1, error)) != NULL;

  for (guint frame = 0; ok && frame < visit->file->frames; frame++)
    ok = vlx_dicom_frames_read(&frames, pixels, error) &&
         visit->func(frame, pixels, frames.sample, visit->data, error);
  if (!ok)
    vlx_helper_stop(helper);
  return ok;
}

gboolean
vlx_dicom_file_read_frames(VlxDicomFile *file, VlxHelpers *helpers, VlxRun *run,
                           VlxDicomFrameFunc func, gpointer data, GError **error)
{
  Visit visit = {file, run, func, data};

  return vlx_helpers_foreach(helpers, 1, 1, visit_frames, &visit, error);
}

/* Has the helpers decode the slices of one frame, and puts them in their places. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "vlx-memory-private.h"
#include "vlx-parallel-private.h"

#include <glib/gi18n-lib.h>
#include <stdatomic.h>

#define META_LENGTH_AT 140

typedef struct {
  VlxLoad *load;
  GPtrArray *slices;
  GArray *order;  /* the places of the slices, sorted by file and frame */
  GArray *starts; /* where each file's begin in `order`, and where the last one's end */
  gboolean rescale;
  atomic_uint done;
  atomic_llong room; /* for pixels that are kept; negative once it has run out */
} Decoding;

#define SLICE(array, i) ((VlxSlice *)(array)->pdata[i])

static int
compare_places(gconstpointer first, gconstpointer second, gpointer slices)
{
  const VlxSlice *a = SLICE((GPtrArray *)slices, *(const guint *)first),
                 *b = SLICE((GPtrArray *)slices, *(const guint *)second);

  return a->file != b->file ? strcmp(a->file->path, b->file->path) : (int)a->frame - (int)b->frame;
}

static void
put(VlxElementType type, gpointer data, gsize index, double value)
{
  value = type == VLX_ELEMENT_TYPE_FLOAT32 ? value : rint(value);
  switch (type) {
#define PUT(tag, T)                \
  case tag:                        \
    ((T *)data)[index] = (T)value; \
    break;
    VLX_FOR_ELEMENT_TYPES(PUT)
#undef PUT
  }
}

/* The bits above the stored ones may hold anything, and codecs drop the sign. */
static void
keep_stored_bits(VlxSample sample, guint bits, gpointer data, gsize count)
{
  if (sample >= VLX_SAMPLE_FLOAT32 || bits == 0 || bits >= 8 * vlx_sample_size(sample))
    return;

  guint32 mask = (1U << bits) - 1, sign = sample % 2 ? 1U << (bits - 1) : 0;
  gsize size = vlx_sample_size(sample);
  for (gsize i = 0; size == 1 && i < count; i++)
    ((guint8 *)data)[i] = ((((guint8 *)data)[i] & mask) ^ sign) - sign;
  for (gsize i = 0; size == 2 && i < count; i++)
    ((guint16 *)data)[i] = ((((guint16 *)data)[i] & mask) ^ sign) - sign;
  for (gsize i = 0; size == 4 && i < count; i++)
    ((guint32 *)data)[i] = ((((guint32 *)data)[i] & mask) ^ sign) - sign;
}

static void
store(const Decoding *self, guint z, const guint8 *frame, VlxSample sample)
{
  const VlxLoad *load = self->load;
  const VlxSlice *slice = SLICE(self->slices, z);
  gsize across = slice->file->tiles_across, count = load->size[0] * load->components,
        size = vlx_sample_size(sample);
  guint8 *out = load->data + z * vlx_load_slice_bytes(load);

  frame += (slice->tile / across * load->size[1] * across + slice->tile % across) * count * size;
  for (gsize y = 0; y < load->size[1]; y++, frame += across * count * size) {
    if (!self->rescale && sample == (VlxSample)load->type) {
      memcpy(out + y * count * size, frame, count * size);
      continue;
    }
    for (gsize i = 0; i < count; i++) {
      double value = sample == VLX_SAMPLE_FLOAT64
                         ? ((const double *)frame)[i]
                         : vlx_element_get((VlxElementType)sample, frame, i);
      put(load->type, out, y * count + i,
          self->rescale ? value * slice->slope + slice->intercept : value);
    }
  }
}

/* GDCM takes the end of a deflated file as it comes. */
static gboolean
check_deflated(const VlxDicomFile *file, VlxRun *run, GError **error)
{
  g_autoptr(GFile) copy = g_file_new_for_path(file->path);
  g_autoptr(VlxSource) source = vlx_source_open(copy, run, error);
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
  return (gsize)file->columns * file->rows * file->components * vlx_sample_size(sample);
}

static gboolean
check_reply(const VlxDicomFile *file, const VlxDicomReply *reply, VlxSample *sample, GError **error)
{
  guint size = reply->sample_bytes;

  if (reply->status == VLX_DICOM_TRUNCATED)
    return vlx_fail(error, CORRUPT, _("The file is truncated: pixel data is missing"));
  if (reply->status == VLX_DICOM_UNDECODABLE)
    return vlx_fail(error, CORRUPT,
                    _("The pixel data is corrupt, or in an encoding that GDCM cannot decode"));
  if (reply->status == VLX_DICOM_NO_MEMORY)
    return vlx_fail(error, TOO_LARGE, _("Out of memory: the pixel data could not be decoded"));

  /* A codec may give fewer bits than the header has room for. */
  *sample = size == 1 && file->sample <= VLX_SAMPLE_INT16 ? file->sample % 2 : file->sample;
  if (reply->status != VLX_DICOM_OK || reply->columns != file->columns ||
      reply->rows != file->rows || reply->frames != file->frames ||
      reply->samples != file->components || size != vlx_sample_size(*sample) ||
      reply->length != frame_bytes(file, *sample) * file->frames)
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
  g_autoptr(GFile) copy = g_file_new_for_path(file->path);
  guint32 element[3]; /* the tag is first if a type follows it, and otherwise second */
  g_autoptr(VlxSource) source =
      file->plain_start > sizeof element ? vlx_source_open(copy, run, NULL) : NULL;

  if (source == NULL || !vlx_source_skip(source, file->plain_start - sizeof element, NULL) ||
      !vlx_source_read(source, element, sizeof element, NULL))
    return NULL;

  gboolean sure = (memcmp(&element[0], tag, 4) == 0 || memcmp(&element[1], tag, 4) == 0) &&
                  element[2] <= vlx_source_left(source) &&
                  element[2] >= frame_bytes(file, file->sample) * file->frames;
  return sure ? g_steal_pointer(&source) : NULL;
}

static gboolean
ask_for_pixels(const VlxDicomFile *file, VlxHelper *helper, VlxRun *run, VlxSample *sample,
               GError **error)
{
  VlxDicomReply reply;

  return (!file->deflated || check_deflated(file, run, error)) &&
         vlx_helper_ask(helper, VLX_DICOM_ASK_PIXELS, file->path, &reply, error) &&
         check_reply(file, &reply, sample, error);
}

/* Leaves `decoded` NULL if there is no room. */
static gboolean
keep_pixels(Decoding *self, VlxDicomFile *file, VlxSource *plain, VlxHelper *helper,
            VlxSample sample, GError **error)
{
  gsize size = frame_bytes(file, sample) * file->frames;
  g_autofree guint8 *pixels =
      atomic_fetch_sub(&self->room, size) >= (long long)size ? g_try_malloc(size) : NULL;

  if (pixels == NULL)
    return TRUE;
  if (!(plain != NULL ? vlx_source_read(plain, pixels, size, error)
                      : vlx_helper_receive(helper, pixels, size, error)))
    return FALSE;
  file->decoded = g_bytes_new_take(g_steal_pointer(&pixels), size);
  file->decoded_sample = sample;
  return TRUE;
}

/* The pixels then come from *@plain, or from the helper if that is NULL. @wanted counts the frames
 * that are needed now. */
static gboolean
open_pixels(Decoding *self, VlxDicomFile *file, VlxHelper *helper, guint wanted, VlxSource **plain,
            VlxSample *sample, GError **error)
{
  *sample = file->sample;
  if (file->decoded == NULL) {
    *plain = open_plain(file, self->load->run);
    if (*plain == NULL && !ask_for_pixels(file, helper, self->load->run, sample, error))
      return FALSE;
    /* GDCM decodes all frames or none, and a temporary copy does not last. */
    if (wanted < file->frames && (*plain == NULL || file->temporary) &&
        !keep_pixels(self, file, *plain, helper, *sample, error))
      return FALSE;
  }
  if (file->decoded != NULL) {
    g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_bytes(file->decoded);
    g_clear_pointer(plain, vlx_source_unref);
    *plain = vlx_source_new(stream, self->load->run);
    *sample = file->decoded_sample;
  }
  return TRUE;
}

static gboolean
receive_file(Decoding *self, VlxHelper *helper, const guint *places, guint count, GError **error)
{
  VlxDicomFile *file = SLICE(self->slices, places[0])->file;
  g_autoptr(VlxSource) plain = NULL;
  VlxSample sample;

  if (!open_pixels(self, file, helper, count, &plain, &sample, error))
    return FALSE;

  gsize bytes = frame_bytes(file, sample);
  gboolean direct =
      !self->rescale && sample == (VlxSample)self->load->type && file->tiles_across == 1;
  g_autofree guint8 *scratch = NULL;
  for (guint frame = 0, next = 0; frame < file->frames; frame++) {
    gboolean wanted = next < count && SLICE(self->slices, places[next])->frame == frame,
             in_place = direct && wanted;
    if (!in_place && scratch == NULL && (scratch = vlx_try_alloc(bytes, 1, error)) == NULL)
      return FALSE;

    guint8 *pixels = in_place ? self->load->data + places[next] * bytes : scratch;
    if (!(plain == NULL ? vlx_helper_receive(helper, pixels, bytes, error)
          : wanted      ? vlx_source_read(plain, pixels, bytes, error)
                        : vlx_source_skip(plain, bytes, error)))
      return FALSE;
    if (wanted)
      keep_stored_bits(sample, file->bits_stored, pixels, bytes / vlx_sample_size(sample));
    for (; next < count && SLICE(self->slices, places[next])->frame == frame; next++) {
      if (!in_place)
        store(self, places[next], pixels, sample);
      vlx_load_progress(self->load, VLX_DICOM_SCAN_SHARE + (1 - VLX_DICOM_SCAN_SHARE) *
                                                               ++self->done / self->slices->len);
    }
  }
  return TRUE;
}

static gboolean
decode_file(VlxHelper *helper, guint index, gpointer data, GError **error)
{
  Decoding *self = data;
  const guint *start = &g_array_index(self->starts, guint, index),
              *places = &g_array_index(self->order, guint, *start);

  if (receive_file(self, helper, places, start[1] - start[0], error))
    return TRUE;
  vlx_dicom_file_blame(SLICE(self->slices, places[0])->file, error);
  return FALSE;
}

/* One rescale for all is kept beside the stored values. Several are applied, which takes floats. */
static gboolean
allocate(Decoding *self, GError **error)
{
  const VlxSlice *first = SLICE(self->slices, 0);
  VlxLoad *load = self->load;

  self->rescale = first->file->sample == VLX_SAMPLE_FLOAT64;
  for (guint i = 0; i < self->slices->len; i++) {
    const VlxSlice *slice = SLICE(self->slices, i);
    self->rescale |= slice->slope != first->slope || slice->intercept != first->intercept ||
                     slice->file->sample != first->file->sample;
    if (slice->file->inverted)
      vlx_run_warn(load->run,
                   _("The file means its least values to be white; they were kept as they are"));
    if (slice->file->has_lut)
      vlx_run_warn(load->run,
                   _("The Modality LUT was not applied, so the values are the stored ones"));
  }
  load->scale = self->rescale ? 1 : first->slope;
  load->offset = self->rescale ? 0 : first->intercept;
  return vlx_load_allocate(load, self->rescale ? VLX_SAMPLE_FLOAT32 : first->file->sample, FALSE,
                           error);
}

typedef struct {
  const VlxLoad *load;
  GPtrArray *slices;
  const guint8 *measured;
} Resampling;

static void
resample_slice(gsize z, guint worker, gpointer data)
{
  const Resampling *self = data;
  const VlxLoad *load = self->load;
  GPtrArray *slices = self->slices;
  gsize bytes = vlx_load_slice_bytes(load), above = 1;
  double bottom = SLICE(slices, 0)->height,
         height =
             bottom + (SLICE(slices, slices->len - 1)->height - bottom) * z / (load->size[2] - 1);

  while (above + 1 < slices->len && SLICE(slices, above)->height < height)
    above++;

  double low = SLICE(slices, above - 1)->height,
         t = CLAMP((height - low) / (SLICE(slices, above)->height - low), 0, 1);
  const guint8 *lower = self->measured + (above - 1) * bytes, *upper = lower + bytes;
  guint8 *out = load->data + z * bytes;
  /* Labels are never interpolated. */
  if (t < 1e-4 || t > 1 - 1e-4 || g_str_equal(SLICE(slices, 0)->file->modality, "SEG")) {
    memcpy(out, t < 0.5 ? lower : upper, bytes);
    return;
  }
  for (gsize i = 0; i < bytes / vlx_element_size(load->type); i++)
    put(load->type, out, i,
        (1 - t) * vlx_element_get(load->type, lower, i) +
            t * vlx_element_get(load->type, upper, i));
}

static gboolean
resample(GPtrArray *slices, guint64 count, VlxLoad *load, GError **error)
{
  g_autofree guint8 *measured = g_steal_pointer(&load->data);
  Resampling resampling = {load, slices, measured};

  load->size[2] = count;
  if (!vlx_load_allocate(load, load->sample, FALSE, error))
    return FALSE;
  vlx_parallel_for(count, resample_slice, &resampling);
  return TRUE;
}

gboolean
vlx_dicom_decode(GPtrArray *slices, gboolean uneven, guint64 room, VlxHelpers *helpers,
                 VlxLoad *load, GError **error)
{
  g_autoptr(GArray) order = g_array_new(FALSE, FALSE, sizeof(guint));
  g_autoptr(GArray) starts = g_array_new(FALSE, FALSE, sizeof(guint));
  Decoding self = {
      .load = load, .slices = slices, .order = order, .starts = starts, .room = (long long)room};
  guint64 even_count = load->size[2];

  load->size[2] = slices->len;
  if (!allocate(&self, error))
    return FALSE;
  for (guint z = 0; z < slices->len; z++)
    g_array_append_val(order, z);
  g_array_sort_with_data(order, compare_places, slices);
  for (guint i = 0; i <= slices->len; i++)
    if (i == 0 || i == slices->len ||
        SLICE(slices, g_array_index(order, guint, i))->file !=
            SLICE(slices, g_array_index(order, guint, i - 1))->file)
      g_array_append_val(starts, i);

  /* Starting a helper takes about as long as this many pixels do. */
  const VlxDicomFile *file = SLICE(slices, 0)->file;
  guint batch =
      (file->compressed ? 1e6 : 1e7) / ((double)file->columns * file->rows * file->frames);
  return vlx_helpers_foreach(helpers, starts->len - 1, batch, decode_file, &self, error) &&
         (!uneven || resample(slices, even_count, load, error));
}

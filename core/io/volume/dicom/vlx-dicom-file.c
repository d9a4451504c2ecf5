/* What the header of one file says. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "io/vlx-text-private.h"
#include "vlx-memory-private.h"

#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>

#define MAX_FRAMES 1000000
#define MAX_DECODED G_MAXUINT32 /* bytes; what GDCM can count */

typedef enum {
  TAG_TRANSFER_SYNTAX,
  TAG_CHARACTER_SET,
  TAG_IMAGE_TYPE,
  TAG_SOP_CLASS,
  TAG_SOP_INSTANCE,
  TAG_ACQUISITION_DATE,
  TAG_ACQUISITION_TIME,
  TAG_MODALITY,
  TAG_SERIES_DESCRIPTION,
  TAG_THICKNESS,
  TAG_ECHO_TIME,
  TAG_SLICE_SPACING,
  TAG_TRIGGER_TIME,
  TAG_FRAME_TIME,
  TAG_FRAME_TIMES,
  TAG_IMAGER_SPACING,
  TAG_SCANNED_SPACING,
  TAG_EFFECTIVE_ECHO_TIME,
  TAG_SERIES,
  TAG_SERIES_NUMBER,
  TAG_ACQUISITION_NUMBER,
  TAG_INSTANCE_NUMBER,
  TAG_POSITION,
  TAG_ORIENTATION,
  TAG_TIME_POINT,
  TAG_TIME_INDEX,
  TAG_TRIGGER_DELAY,
  TAG_SAMPLES,
  TAG_PHOTOMETRIC,
  TAG_FRAMES,
  TAG_ROWS,
  TAG_COLUMNS,
  TAG_PIXEL_SPACING,
  TAG_BITS_ALLOCATED,
  TAG_BITS_STORED,
  TAG_HIGH_BIT,
  TAG_SIGNED,
  TAG_WINDOW_CENTER,
  TAG_WINDOW_WIDTH,
  TAG_INTERCEPT,
  TAG_SLOPE,
  TAG_WINDOW_FUNCTION,
  TAG_MODALITY_LUT,
  TAG_CSA_HEADER,
  TAG_SEGMENT,
  TAG_DOSE_OFFSETS,
  TAG_DOSE_SCALING,
  N_TAGS
} Tag;

static const struct {
  guint32 number;
  guint size; /* of a binary number; 0 for text */
} tags[] = {
    [TAG_TRANSFER_SYNTAX] = {0x00020010},
    [TAG_CHARACTER_SET] = {0x00080005},
    [TAG_IMAGE_TYPE] = {0x00080008},
    [TAG_SOP_CLASS] = {0x00080016},
    [TAG_SOP_INSTANCE] = {0x00080018},
    [TAG_ACQUISITION_DATE] = {0x00080022},
    [TAG_ACQUISITION_TIME] = {0x00080032},
    [TAG_MODALITY] = {0x00080060},
    [TAG_SERIES_DESCRIPTION] = {0x0008103e},
    [TAG_THICKNESS] = {0x00180050},
    [TAG_ECHO_TIME] = {0x00180081},
    [TAG_SLICE_SPACING] = {0x00180088},
    [TAG_TRIGGER_TIME] = {0x00181060},
    [TAG_FRAME_TIME] = {0x00181063},
    [TAG_FRAME_TIMES] = {0x00181065},
    [TAG_IMAGER_SPACING] = {0x00181164},
    [TAG_SCANNED_SPACING] = {0x00182010},
    [TAG_EFFECTIVE_ECHO_TIME] = {0x00189082, 8},
    [TAG_SERIES] = {0x0020000e},
    [TAG_SERIES_NUMBER] = {0x00200011},
    [TAG_ACQUISITION_NUMBER] = {0x00200012},
    [TAG_INSTANCE_NUMBER] = {0x00200013},
    [TAG_POSITION] = {0x00200032},
    [TAG_ORIENTATION] = {0x00200037},
    [TAG_TIME_POINT] = {0x00200100},
    [TAG_TIME_INDEX] = {0x00209128, 4},
    [TAG_TRIGGER_DELAY] = {0x00209153, 8},
    [TAG_SAMPLES] = {0x00280002, 2},
    [TAG_PHOTOMETRIC] = {0x00280004},
    [TAG_FRAMES] = {0x00280008},
    [TAG_ROWS] = {0x00280010, 2},
    [TAG_COLUMNS] = {0x00280011, 2},
    [TAG_PIXEL_SPACING] = {0x00280030},
    [TAG_BITS_ALLOCATED] = {0x00280100, 2},
    [TAG_BITS_STORED] = {0x00280101, 2},
    [TAG_HIGH_BIT] = {0x00280102, 2},
    [TAG_SIGNED] = {0x00280103, 2},
    [TAG_WINDOW_CENTER] = {0x00281050},
    [TAG_WINDOW_WIDTH] = {0x00281051},
    [TAG_INTERCEPT] = {0x00281052},
    [TAG_SLOPE] = {0x00281053},
    [TAG_WINDOW_FUNCTION] = {0x00281056},
    [TAG_MODALITY_LUT] = {0x00283000},
    [TAG_CSA_HEADER] = {0x00291010},
    [TAG_SEGMENT] = {0x0062000b, 2},
    [TAG_DOSE_OFFSETS] = {0x3004000c},
    [TAG_DOSE_SCALING] = {0x3004000e},
};

typedef struct {
  struct {
    const char *data; /* NULL if the tag is absent */
    gsize size;
  } of[N_TAGS];
} Values;

VlxHelpers *
vlx_dicom_helpers_new(VlxRun *run, GError **error)
{
  guint32 numbers[N_TAGS];

  for (guint i = 0; i < N_TAGS; i++)
    numbers[i] = tags[i].number;
  return vlx_helpers_new(numbers, N_TAGS, run, error);
}

static gboolean
check_decoded_size(double bytes, GError **error)
{
  return bytes <= MAX_DECODED ||
         vlx_fail(error, TOO_LARGE,
                  _("The compressed DICOM file is past the limit of 4 GiB once decoded"));
}

static gboolean
copy_to_disk(VlxDicomFile *self, VlxSource *source, GError **error)
{
  g_autoptr(GFileIOStream) stream = NULL;
  g_autoptr(GFile) copy = g_file_new_tmp("volumex-XXXXXX", &stream, error);
  guint8 chunk[65536];

  if (copy == NULL)
    return FALSE;
  self->path = g_file_get_path(copy);
  self->temporary = TRUE;
  for (gsize got = sizeof chunk; got == sizeof chunk;)
    if (!vlx_source_read_some(source, chunk, sizeof chunk, &got, error) ||
        (vlx_source_is_decoded(source) && !check_decoded_size(vlx_source_tell(source), error)) ||
        !g_output_stream_write_all(g_io_stream_get_output_stream(G_IO_STREAM(stream)), chunk, got,
                                   NULL, NULL, error))
      return FALSE;
  return TRUE;
}

VlxDicomFile *
vlx_dicom_file_new(GFile *origin, VlxSource *source, VlxRun *run, GError **error)
{
  VlxDicomFile *self = g_new0(VlxDicomFile, 1);

  self->origin = origin != NULL ? g_object_ref(origin) : NULL;
  self->slices = g_array_new(FALSE, FALSE, sizeof(VlxSlice));
  /* A name like /dev/stdin would mean something else to the helper. */
  if (source == NULL && g_file_peek_path(origin) != NULL &&
      (self->path = realpath(g_file_peek_path(origin), NULL)) != NULL)
    return self;

  g_autoptr(VlxSource) bytes =
      source != NULL ? vlx_source_ref(source) : vlx_source_open(origin, run, error);
  if (bytes != NULL && copy_to_disk(self, bytes, error))
    return self;
  vlx_dicom_file_free(self);
  return NULL;
}

void
vlx_dicom_file_drop_copy(VlxDicomFile *self)
{
  if (self->temporary && !self->gone)
    g_unlink(self->path);
  self->gone = self->temporary;
}

void
vlx_dicom_file_free(VlxDicomFile *self)
{
  vlx_dicom_file_drop_copy(self);
  g_clear_pointer(&self->decoded, g_bytes_unref);
  g_clear_object(&self->origin);
  g_clear_error(&self->fault);
  g_free(self->path);
  g_free(self->series);
  g_free(self->instance);
  g_free(self->sop_class);
  g_free(self->image_type);
  g_free(self->modality);
  g_free(self->description);
  g_array_unref(self->slices);
  g_free(self);
}

void
vlx_dicom_file_blame(const VlxDicomFile *self, GError **error)
{
  g_autofree char *name = self->named ? NULL : g_file_get_basename(self->origin);

  if (name != NULL)
    vlx_prefix_error(error, name);
}

/* Empty for a tag that is absent. */
static char *
get_text(const Values *values, Tag tag)
{
  char *text =
      g_strndup(values->of[tag].data != NULL ? values->of[tag].data : "", values->of[tag].size);

  return g_strstrip(text);
}

static gboolean
has_text(const Values *values, Tag tag, const char *part)
{
  return values->of[tag].data != NULL &&
         g_strstr_len(values->of[tag].data, values->of[tag].size, part) != NULL;
}

/* Changes @numbers only if there are @count finite ones. */
static gboolean
get_numbers(const Values *values, Tag tag, double *numbers, guint count)
{
  if (values->of[tag].size == 0)
    return FALSE;

  g_autofree char *text = get_text(values, tag);
  g_auto(GStrv) words = g_strsplit(text, "\\", count + 1);
  g_autofree double *found = g_new(double, count);
  for (guint i = 0; i < count; i++)
    if (!vlx_text_parse_double(words[i], &found[i]))
      return FALSE;
  memcpy(numbers, found, count * sizeof *found);
  return TRUE;
}

static double
get_number(const Values *values, Tag tag, double initial)
{
  union {
    guint16 us;
    guint32 ul;
    double fd;
  } binary = {.fd = 0};
  guint size = tags[tag].size;

  if (size == 0)
    get_numbers(values, tag, &initial, 1);
  if (size == 0 || values->of[tag].size < size)
    return initial;
  memcpy(&binary, values->of[tag].data, size);
  return size == 2 ? binary.us : size == 4 ? binary.ul : isfinite(binary.fd) ? binary.fd : initial;
}

/* Takes the records of @frame from *@cursor on. */
static void
take_records(Values *values, const char **cursor, const char *end, guint frame)
{
  for (VlxDicomRecord record; (gsize)(end - *cursor) >= sizeof record;
       *cursor += sizeof record + record.length) {
    memcpy(&record, *cursor, sizeof record);
    if (record.frame != frame || record.length > (gsize)(end - *cursor) - sizeof record)
      return;
    for (guint tag = 0; tag < N_TAGS; tag++)
      if (tags[tag].number == record.tag && (record.length > 0 || values->of[tag].data == NULL)) {
        values->of[tag].data = *cursor + sizeof record;
        values->of[tag].size = record.length;
      }
  }
}

static char *
get_description(const Values *values)
{
  static const char *const sets[][2] = {
      {"IR 101", "ISO-8859-2"}, {"IR 144", "ISO-8859-5"}, {"IR 127", "ISO-8859-6"},
      {"IR 126", "ISO-8859-7"}, {"IR 138", "ISO-8859-8"}, {"IR 148", "ISO-8859-9"},
      {"IR 166", "TIS-620"},    {"IR 87", "ISO-2022-JP"}, {"GB", "GB18030"}};
  g_autofree char *raw = get_text(values, TAG_SERIES_DESCRIPTION);
  char *text = NULL;

  for (gsize i = 0; i < G_N_ELEMENTS(sets) && text == NULL; i++)
    if (has_text(values, TAG_CHARACTER_SET, sets[i][0]))
      text = g_convert(raw, -1, "UTF-8", sets[i][1], NULL, NULL, NULL);
  if (text == NULL)
    text = vlx_text_decode(raw, strlen(raw), NULL);
  for (char *c = text; c != NULL && *c != '\0'; c++)
    *c = g_ascii_iscntrl(*c) ? ' ' : *c;
  return text != NULL ? text : g_strdup("");
}

static gboolean
describe_pixels(VlxDicomFile *self, const Values *values, GError **error)
{
  g_autofree char *syntax = get_text(values, TAG_TRANSFER_SYNTAX);
  guint bits = get_number(values, TAG_BITS_ALLOCATED, 0);
  double frames = MAX(get_number(values, TAG_FRAMES, 1), 1);
  gboolean palette = has_text(values, TAG_PHOTOMETRIC, "PALETTE");

  self->rows = get_number(values, TAG_ROWS, 0);
  self->columns = get_number(values, TAG_COLUMNS, 0);
  if (self->rows == 0 || self->columns == 0)
    return vlx_fail(error, UNSUPPORTED, _("The DICOM file holds no image, or is truncated"));
  if (frames > MAX_FRAMES)
    return vlx_fail(error, TOO_LARGE, _("The DICOM file is past the limit of a million frames"));
  self->frames = frames;
  self->components = palette ? 3 : MAX(get_number(values, TAG_SAMPLES, 1), 1);
  self->bits_stored = palette ? bits : get_number(values, TAG_BITS_STORED, bits);
  self->deflated = g_str_equal(syntax, "1.2.840.10008.1.2.1.99");
  self->compressed = !g_strv_contains(
      (const char *[]){"", "1.2.840.10008.1.2", "1.2.840.10008.1.2.1", "1.2.840.10008.1.2.2", NULL},
      syntax);
  self->inverted = has_text(values, TAG_PHOTOMETRIC, "MONOCHROME1");
  self->has_lut = values->of[TAG_MODALITY_LUT].data != NULL;

  /* Writers differ on whether such a value is reversed whole or in halves, and nothing tells which.
   */
  if (bits == 32 && values->of[TAG_SIGNED].size > 0 && g_str_equal(syntax, "1.2.840.10008.1.2.2"))
    return vlx_fail(error, UNSUPPORTED,
                    _("Big-endian DICOM with 32-bit values is ambiguous; convert it with the "
                      "program that wrote it"));

  /* Floats are told by having no sign convention. */
  if ((bits == 32 || bits == 64) && values->of[TAG_SIGNED].size == 0)
    self->sample = bits == 32 ? VLX_SAMPLE_FLOAT32 : VLX_SAMPLE_FLOAT64;
  else if (bits == 1 || bits == 8 || bits == 12 || bits == 16 || bits == 32)
    self->sample = (bits <= 8    ? VLX_SAMPLE_UINT8
                    : bits <= 16 ? VLX_SAMPLE_UINT16
                                 : VLX_SAMPLE_UINT32) +
                   (get_number(values, TAG_SIGNED, 0) == 1 && !palette);
  else
    return vlx_fail(error, CORRUPT,
                    _("The DICOM header is truncated or corrupt: it gives %u bits for a value"),
                    bits);

  if (!g_strv_contains((const char *[]){"1.2.840.10008.1.2", "1.2.840.10008.1.2.1", NULL},
                       syntax) ||
      G_BYTE_ORDER != G_LITTLE_ENDIAN || self->components > 1 || bits % 8 != 0 ||
      get_number(values, TAG_HIGH_BIT, 0) + 1 != self->bits_stored)
    self->plain_start = 0;

  /* Two thirds allows for colour at half the resolution. */
  GStatBuf status = {0};
  double least = (double)self->rows * self->columns * frames * bits / 8 *
                 (palette || self->components == 1 ? 1 : 2);
  g_stat(self->path, &status);
  if (least > (double)status.st_size * (self->deflated ? 1032 : self->compressed ? 100000 : 1))
    return vlx_fail(error, CORRUPT,
                    _("The file is truncated: its header calls for more data than it can hold"));
  return !self->compressed || check_decoded_size((double)self->rows * self->columns * frames *
                                                     bits / 8 * (palette ? 1 : self->components),
                                                 error);
}

/* DICOM's default function, LINEAR, runs from c − w/2 to c + w/2 − 1. It allows no width under 1,
 * and files that have one mean it exactly. */
static void
describe_window(VlxSlice *slice, const Values *values)
{
  slice->level = get_number(values, TAG_WINDOW_CENTER, NAN);
  slice->window = isnan(slice->level) ? 0 : get_number(values, TAG_WINDOW_WIDTH, 0);
  if (slice->window > 1 && !has_text(values, TAG_WINDOW_FUNCTION, "LINEAR_EXACT") &&
      !has_text(values, TAG_WINDOW_FUNCTION, "SIGMOID")) {
    slice->level -= 0.5;
    slice->window -= 1;
  }
}

static VlxSlice
describe_slice(VlxDicomFile *file, const Values *values, guint frame)
{
  VlxSlice slice = {.file = file,
                    .frame = frame,
                    .slope = get_number(values, TAG_DOSE_SCALING, get_number(values, TAG_SLOPE, 1)),
                    .intercept = get_number(values, TAG_INTERCEPT, 0)};
  double cosines[6] = {0}, spacing[2] = {1, 1};

  slice.slope = slice.slope != 0 ? slice.slope : 1;
  describe_window(&slice, values);
  slice.measured = (get_numbers(values, TAG_PIXEL_SPACING, spacing, 2) ||
                    get_numbers(values, TAG_IMAGER_SPACING, spacing, 2) ||
                    get_numbers(values, TAG_SCANNED_SPACING, spacing, 2)) &&
                   spacing[0] > 0 && spacing[1] > 0;
  /* The distance between rows comes first. */
  slice.spacing[0] = spacing[1] > 0 ? spacing[1] : 1;
  slice.spacing[1] = spacing[0] > 0 ? spacing[0] : 1;
  slice.spacing[2] = get_number(values, TAG_SLICE_SPACING, 0);
  if (slice.spacing[2] == 0)
    slice.spacing[2] = get_number(values, TAG_THICKNESS, 1);

  get_numbers(values, TAG_ORIENTATION, cosines, 6);
  slice.across = vlx_vec3_unit(vlx_vec3(cosines[0], cosines[1], cosines[2]));
  slice.down = vlx_vec3_unit(vlx_vec3(cosines[3], cosines[4], cosines[5]));
  slice.placed = vlx_vec3_length(vlx_vec3_cross(slice.across, slice.down)) > 0.99 &&
                 get_numbers(values, TAG_POSITION, slice.position.v, 3) &&
                 vlx_vec3_length(slice.position) < 1e9;

  slice.keys[VLX_KEY_SEGMENT] = get_number(values, TAG_SEGMENT, 0);
  slice.keys[VLX_KEY_TIME_POINT] =
      get_number(values, TAG_TIME_INDEX, get_number(values, TAG_TIME_POINT, 0));
  slice.keys[VLX_KEY_ECHO] =
      get_number(values, TAG_EFFECTIVE_ECHO_TIME, get_number(values, TAG_ECHO_TIME, 0));
  slice.keys[VLX_KEY_ACQUISITION] = get_number(values, TAG_ACQUISITION_NUMBER, 0);
  slice.keys[VLX_KEY_TRIGGER] =
      get_number(values, TAG_TRIGGER_DELAY, get_number(values, TAG_TRIGGER_TIME, 0));
  slice.keys[VLX_KEY_DATE] = get_number(values, TAG_ACQUISITION_DATE, 0);
  slice.keys[VLX_KEY_TIME] = get_number(values, TAG_ACQUISITION_TIME, 0);
  slice.keys[VLX_KEY_INSTANCE] = get_number(values, TAG_INSTANCE_NUMBER, 0);
  return slice;
}

/* For frames that have no positions of their own, as older kinds of file store them. */
static void
spread_frames(VlxDicomFile *self, const Values *values)
{
  g_autofree double *offsets = g_new0(double, self->frames);
  gboolean known = get_numbers(values, TAG_DOSE_OFFSETS, offsets, self->frames);

  if (!known && has_text(values, TAG_IMAGE_TYPE, "RECON TOMO") &&
      get_number(values, TAG_SLICE_SPACING, 0) != 0) {
    known = TRUE;
    for (guint i = 0; i < self->frames; i++)
      offsets[i] = i * get_number(values, TAG_SLICE_SPACING, 0);
  }
  self->cine =
      !known && (values->of[TAG_FRAME_TIME].size > 0 || values->of[TAG_FRAME_TIMES].size > 0);
  for (guint i = 0; i < self->frames && !self->cine; i++) {
    VlxSlice *slice = &g_array_index(self->slices, VlxSlice, i);
    slice->placed &= known && fabs(offsets[i]) < 1e9;
    slice->position = vlx_vec3_along(slice->position, vlx_vec3_cross(slice->across, slice->down),
                                     offsets[i] - offsets[0]);
  }
}

static gboolean
describe(VlxDicomFile *self, const char *records, gsize size, gboolean whole, GError **error)
{
  const char *end = records + size;
  Values shared = {0};
  gboolean own_positions = FALSE;

  take_records(&shared, &records, end, 0);
  self->series = get_text(&shared, TAG_SERIES);
  self->instance = get_text(&shared, TAG_SOP_INSTANCE);
  self->sop_class = get_text(&shared, TAG_SOP_CLASS);
  self->image_type = get_text(&shared, TAG_IMAGE_TYPE);
  self->modality = get_text(&shared, TAG_MODALITY);
  self->description = get_description(&shared);
  self->series_number = get_number(&shared, TAG_SERIES_NUMBER, 0);
  self->tiles_across = 1;
  if (!whole)
    return vlx_fail(error, CORRUPT, _("The DICOM header is truncated or corrupt"));
  if (!describe_pixels(self, &shared, error))
    return FALSE;
  self->starved = !vlx_check_allocation(self->frames, 2 * sizeof(VlxSlice), error);
  if (self->starved)
    return FALSE;

  for (guint frame = 0; frame < self->frames; frame++) {
    Values own = shared;
    take_records(&own, &records, end, frame + 1);
    own_positions |= own.of[TAG_POSITION].data != shared.of[TAG_POSITION].data ||
                     own.of[TAG_TIME_INDEX].data != NULL;
    VlxSlice slice = describe_slice(self, &own, frame);
    g_array_append_val(self->slices, slice);
  }
  if (self->frames > 1 && !own_positions)
    spread_frames(self, &shared);
  return !has_text(&shared, TAG_IMAGE_TYPE, "MOSAIC") ||
         vlx_dicom_split_mosaic(self, (const guint8 *)shared.of[TAG_CSA_HEADER].data,
                                shared.of[TAG_CSA_HEADER].size, error);
}

void
vlx_dicom_file_describe(VlxDicomFile *self, const char *records, gsize size, gboolean whole)
{
  if (!describe(self, records, size, whole, &self->fault))
    g_array_set_size(self->slices, 0);
}

gboolean
vlx_dicom_file_scan(VlxDicomFile *self, VlxHelper *helper, GError **error)
{
  g_autofree char *records = NULL;
  VlxDicomReply reply;

  if (vlx_helper_ask(helper, VLX_DICOM_ASK_HEADER, self->path, &reply, &self->fault) &&
      (records = vlx_try_alloc(reply.length, 1, &self->fault)) != NULL &&
      vlx_helper_receive(helper, records, reply.length, &self->fault)) {
    self->plain_start = reply.header_end;
    vlx_dicom_file_describe(self, records, reply.length, reply.status == VLX_DICOM_OK);
    if (!self->starved)
      return TRUE;
  }
  if (g_error_matches(self->fault, VLX_ERROR, VLX_ERROR_CORRUPT))
    return TRUE;
  g_propagate_error(error, g_steal_pointer(&self->fault));
  vlx_dicom_file_blame(self, error);
  return FALSE;
}

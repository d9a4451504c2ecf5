/* What the header of one file says: what it is, how its pixels are stored, and its slices. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "base/vlx-memory-private.h"
#include "io/volume/dicom/vlx-dicom-tags-private.h"

#include <glib/gi18n-lib.h>

#define MAX_FRAMES 1000000

#define IMPLICIT "1.2.840.10008.1.2"
#define EXPLICIT IMPLICIT ".1"
#define DEFLATED EXPLICIT ".99"
#define BIG_ENDIAN_SYNTAX IMPLICIT ".2"

/* Of an attribute that is an unsigned short, unless the file is damaged. */
static guint
get_short(const VlxDicomSet *set, guint32 tag, guint fallback)
{
  double number = vlx_dicom_get_number(set, tag, fallback);

  return CLAMP(number, 0, G_MAXUINT16);
}

static void
identify(VlxDicomFile *self, const VlxDicomSet *set)
{
  const VlxDicomSet *space = vlx_dicom_get_item(set, TAG_RT_FRAMES_OF_REFERENCE, 0),
                    *source = vlx_dicom_get_item(vlx_dicom_get_item(space, TAG_RT_STUDIES, 0),
                                                 TAG_RT_SERIES, 0);

  self->patient_name = vlx_dicom_get_text(set, TAG_PATIENT_NAME);
  self->patient_id = vlx_dicom_get_text(set, TAG_PATIENT_ID);
  self->study = vlx_dicom_get_text(set, TAG_STUDY);
  self->series = vlx_dicom_get_text(set, TAG_SERIES);
  self->instance = vlx_dicom_get_text(set, TAG_SOP_INSTANCE);
  self->sop_class = vlx_dicom_get_text(set, vlx_dicom_has(set, TAG_SOP_CLASS) ? TAG_SOP_CLASS
                                                                              : TAG_META_SOP_CLASS);
  self->image_type = vlx_dicom_get_text(set, TAG_IMAGE_TYPE);
  self->modality = vlx_dicom_get_text(set, TAG_MODALITY);
  self->description = vlx_dicom_get_text(set, TAG_SERIES_DESCRIPTION);
  self->series_number = vlx_dicom_get_number(set, TAG_SERIES_NUMBER, 0);
  self->frame_of_reference = vlx_dicom_get_text(
      vlx_dicom_has(space, TAG_FRAME_OF_REFERENCE) ? space : set, TAG_FRAME_OF_REFERENCE);
  self->referenced_series = vlx_dicom_get_text(
      source != NULL ? source : vlx_dicom_get_item(set, TAG_REFERENCED_SERIES, 0), TAG_SERIES);
  self->class_name = vlx_dicom_name_class(self->sop_class, &self->kind);
  if (self->kind == VLX_DICOM_IMAGE && g_str_equal(self->modality, "RTDOSE"))
    self->kind = VLX_DICOM_DOSE;
}

static gboolean
check_is_image(VlxDicomFile *self, const VlxDicomSet *set, GError **error)
{
  self->rows = get_short(set, TAG_ROWS, 0);
  self->columns = get_short(set, TAG_COLUMNS, 0);
  if (self->rows > 0 && self->columns > 0)
    return TRUE;
  if (self->kind == VLX_DICOM_DOSE && vlx_dicom_has(set, TAG_DOSE_UNITS)) {
    self->kind = VLX_DICOM_OTHER;
    return vlx_fail(
        error, UNSUPPORTED,
        _("This DICOM RT Dose holds no image: it has histograms or points, and no grid"));
  }
  if (self->class_name == NULL && self->sop_class[0] != '\0' && self->instance[0] != '\0') {
    self->kind = VLX_DICOM_OTHER;
    return vlx_fail(error, UNSUPPORTED, _("This DICOM object, of the SOP class %s, holds no image"),
                    self->sop_class);
  }
  return vlx_fail(error, UNSUPPORTED, _("The DICOM file holds no image, or is truncated"));
}

static gboolean
describe_samples(VlxDicomFile *self, const VlxDicomSet *set, GError **error)
{
  guint bits = get_short(set, TAG_BITS_ALLOCATED, 0), high = get_short(set, TAG_HIGH_BIT, 0);
  g_autofree char *space = vlx_dicom_get_text(set, TAG_PHOTOMETRIC);

  self->samples = MAX(get_short(set, TAG_SAMPLES, 1), 1);
  self->components = self->samples == 1 && strstr(space, "PALETTE") != NULL ? 3 : self->samples;
  self->inverted = g_str_equal(space, "MONOCHROME1");
  self->bits_allocated = bits;
  self->bits_stored = get_short(set, TAG_BITS_STORED, bits);
  self->low_bit = high < bits && high >= self->bits_stored ? high + 1 - self->bits_stored : 0;

  /* Floats are told by having no sign convention. */
  if ((bits == 32 || bits == 64) && !vlx_dicom_has(set, TAG_SIGNED))
    self->sample = bits == 32 ? VLX_SAMPLE_FLOAT32 : VLX_SAMPLE_FLOAT64;
  else if (bits == 1 || bits == 8 || bits == 12 || bits == 16 || bits == 32)
    self->sample = (bits <= 8    ? VLX_SAMPLE_UINT8
                    : bits <= 16 ? VLX_SAMPLE_UINT16
                                 : VLX_SAMPLE_UINT32) +
                   (get_short(set, TAG_SIGNED, 0) == 1 && self->components == self->samples);
  else if (bits > 0 && bits <= 64 && bits % 8 == 0)
    return vlx_fail(error, UNSUPPORTED, _("DICOM with integers of %u bits is not supported"), bits);
  else
    return vlx_fail(error, CORRUPT,
                    _("The DICOM header is truncated or corrupt: it gives %u bits for a value"),
                    bits);

  /* The helper turns no other colours into RGB. */
  if (self->samples > 1 && !g_str_equal(space, "RGB") && !g_str_has_prefix(space, "MONOCHROME") &&
      space[0] != '\0' && !(g_str_has_prefix(space, "YBR_FULL") && bits <= 8) &&
      !g_str_equal(space, "YBR_RCT") && !g_str_equal(space, "YBR_ICT"))
    return vlx_fail(error, UNSUPPORTED, _("DICOM in %u-bit %s colour is not supported"), bits,
                    space);
  return TRUE;
}

static gboolean
describe_storage(VlxDicomFile *self, const VlxDicomSet *set, GError **error)
{
  g_autofree char *syntax = vlx_dicom_get_text(set, TAG_TRANSFER_SYNTAX);
  double frames = MAX(vlx_dicom_get_number(set, TAG_FRAMES, 1), 1);

  if (!vlx_dicom_check_syntax(syntax, error) || !describe_samples(self, set, error))
    return FALSE;
  if (frames > MAX_FRAMES)
    return vlx_fail(error, TOO_LARGE, _("The DICOM file is past the limit of a million frames"));
  self->frames = frames;
  self->deflated = g_str_equal(syntax, DEFLATED);
  self->compressed =
      !g_strv_contains((const char *[]){"", IMPLICIT, EXPLICIT, BIG_ENDIAN_SYNTAX, NULL}, syntax);

  /* Writers differ on whether such a value is reversed whole or in halves, and nothing tells which.
   */
  if (self->bits_allocated == 32 && self->sample != VLX_SAMPLE_FLOAT32 &&
      g_str_equal(syntax, BIG_ENDIAN_SYNTAX))
    return vlx_fail(error, UNSUPPORTED,
                    _("Big-endian DICOM with 32-bit values is ambiguous; convert it with the "
                      "program that wrote it"));
  if (!g_strv_contains((const char *[]){IMPLICIT, EXPLICIT, NULL}, syntax) ||
      G_BYTE_ORDER != G_LITTLE_ENDIAN || self->samples > 1 || self->bits_allocated % 8 != 0)
    self->plain_start = 0;

  /* Two samples of three allow for colour at half the resolution. */
  double plane_bytes = (double)self->rows * self->columns * self->frames * self->bits_allocated / 8;
  if (plane_bytes * MIN(self->samples, 2) > (double)self->size * (self->deflated     ? 1032
                                                                  : self->compressed ? 100000
                                                                                     : 1))
    return vlx_fail(error, CORRUPT,
                    _("The file is truncated: its header calls for more data than it can hold"));
  return !self->compressed || vlx_dicom_check_decoded_size(plane_bytes * self->samples, error);
}

static void
add_slices(VlxDicomFile *self, guint count)
{
  for (guint frame = 0; frame < count; frame++) {
    VlxSlice slice = {.file = self, .frame = frame, .spacing = {1, 1, 1}, .slope = 1};
    g_array_append_val(self->slices, slice);
  }
}

static gboolean
describe_image(VlxDicomFile *self, const VlxDicomSet *set, GError **error)
{
  self->starved = !vlx_check_allocation(self->frames, 2 * sizeof(VlxSlice), error);
  if (self->starved)
    return FALSE;
  add_slices(self, self->frames);
  for (guint frame = 0; frame < self->frames; frame++)
    vlx_dicom_place_slice(&g_array_index(self->slices, VlxSlice, frame), set);
  vlx_dicom_read_keys(self, set);
  if (self->frames > 1)
    vlx_dicom_place_frames(self, set);
  if (!vlx_dicom_read_values(self, set, error))
    return FALSE;
  if ((g_str_equal(self->modality, "PT") || vlx_dicom_has(set, TAG_PET_UNITS)) &&
      self->components == 1 && (self->pet = vlx_dicom_read_pet(self, set, error)) == NULL)
    return FALSE;
  return !vlx_dicom_has_word(set, TAG_IMAGE_TYPE, "MOSAIC") ||
         vlx_dicom_split_mosaic(self, set, error);
}

static gboolean
describe(VlxDicomFile *self, const VlxDicomSet *set, gboolean whole, GError **error)
{
  identify(self, set);
  self->tiles_across = 1;
  if (self->kind == VLX_DICOM_OTHER)
    return vlx_fail(error, UNSUPPORTED, _("This is a DICOM %s, which holds no image"),
                    self->class_name);
  if (!whole)
    return vlx_fail(error, CORRUPT, _("The DICOM header is truncated or corrupt"));
  if (self->kind != VLX_DICOM_STRUCTURES &&
      !(check_is_image(self, set, error) && describe_storage(self, set, error)))
    return FALSE;
  if (!vlx_dicom_is_labels(self))
    return describe_image(self, set, error);
  add_slices(self, 1);
  return TRUE;
}

void
vlx_dicom_file_describe(VlxDicomFile *self, const VlxDicomSet *set, gboolean whole)
{
  if (!describe(self, set, whole, &self->fault))
    g_array_set_size(self->slices, 0);
}

gboolean
vlx_dicom_check_decoded_size(double bytes, GError **error)
{
  return bytes <= VLX_DICOM_MAX_DECODED ||
         vlx_fail(error, TOO_LARGE,
                  _("The compressed DICOM file is past the limit of 4 GiB once decoded"));
}

gboolean
vlx_dicom_is_labels(const VlxDicomFile *self)
{
  return self->kind == VLX_DICOM_SEGMENTATION || self->kind == VLX_DICOM_STRUCTURES;
}

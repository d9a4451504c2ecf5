/* Where each frame of a file lies, and how large its pixels are. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include "io/volume/dicom/vlx-dicom-tags-private.h"

#include <glib/gi18n-lib.h>

#define FARTHEST 1e9  /* mm */
#define CENTIMETRES 3 /* among the physical units of an ultrasound region */
#define MAX_REGIONS 256

/* NM keeps its position and orientation with its detectors. */
static gboolean
get_numbers(const VlxDicomSet *set, guint frame, guint32 tag, double *numbers, guint count)
{
  return vlx_dicom_get_numbers(vlx_dicom_find_holder(set, frame, tag), tag, numbers, count) ||
         vlx_dicom_get_numbers(vlx_dicom_get_item(set, TAG_DETECTORS, 0), tag, numbers, count);
}

static double
measure_region(const VlxDicomSet *region, guint32 from, guint32 to)
{
  return fabs(vlx_dicom_get_number(region, to, 0) - vlx_dicom_get_number(region, from, 0)) + 1;
}

/* An ultrasound picture has regions, each with a scale of its own. Those that show anatomy have
 * lengths on both axes, unlike a Doppler spectrum or an M-mode trace. The largest of them counts.
 */
static gboolean
read_region_spacing(VlxDicomFile *file, const VlxDicomSet *set, double spacing[2])
{
  double largest = 0;

  for (guint i = 0; i < MIN(vlx_dicom_count_items(set, TAG_REGIONS), MAX_REGIONS); i++) {
    const VlxDicomSet *region = vlx_dicom_get_item(set, TAG_REGIONS, i);
    double x = 10 * fabs(vlx_dicom_get_number(region, TAG_REGION_DELTA_X, 0)),
           y = 10 * fabs(vlx_dicom_get_number(region, TAG_REGION_DELTA_Y, 0)),
           area = measure_region(region, TAG_REGION_LEFT, TAG_REGION_RIGHT) *
                  measure_region(region, TAG_REGION_TOP, TAG_REGION_BOTTOM);
    if (vlx_dicom_get_number(region, TAG_REGION_UNITS_X, 0) != CENTIMETRES ||
        vlx_dicom_get_number(region, TAG_REGION_UNITS_Y, 0) != CENTIMETRES || x == 0 || y == 0)
      continue;
    if (largest > 0 && (fabs(x / spacing[1] - 1) > 1e-3 || fabs(y / spacing[0] - 1) > 1e-3))
      file->doubt = _("The ultrasound regions differ in scale; distances are right only in the "
                      "largest");
    if (area > largest) {
      largest = area;
      spacing[0] = y;
      spacing[1] = x;
    }
  }
  return largest > 0;
}

void
vlx_dicom_place_slice(VlxSlice *slice, const VlxDicomSet *set)
{
  guint frame = slice->frame;
  double cosines[6] = {0}, spacing[2] = {1, 1};

  slice->measured = (get_numbers(set, frame, TAG_PIXEL_SPACING, spacing, 2) ||
                     get_numbers(set, frame, TAG_IMAGER_SPACING, spacing, 2) ||
                     get_numbers(set, frame, TAG_SCANNED_SPACING, spacing, 2) ||
                     read_region_spacing(slice->file, set, spacing)) &&
                    spacing[0] > 0 && spacing[1] > 0;
  if (!slice->measured && g_str_equal(slice->file->modality, "US"))
    slice->file->doubt = _("The images give no pixel spacing, so 1 mm was assumed");
  /* The distance between rows comes first. */
  slice->spacing[0] = spacing[1] > 0 ? spacing[1] : 1;
  slice->spacing[1] = spacing[0] > 0 ? spacing[0] : 1;
  slice->thickness = vlx_dicom_get_frame_number(set, frame, TAG_THICKNESS, 0);
  slice->spacing[2] = vlx_dicom_get_frame_number(set, frame, TAG_SLICE_SPACING, 0);
  if (slice->spacing[2] == 0)
    slice->spacing[2] = slice->thickness != 0 ? slice->thickness : 1;

  get_numbers(set, frame, TAG_ORIENTATION, cosines, 6);
  slice->across = vlx_vec3_unit(vlx_vec3(cosines[0], cosines[1], cosines[2]));
  slice->down = vlx_vec3_unit(vlx_vec3(cosines[3], cosines[4], cosines[5]));
  slice->placed = vlx_vec3_length(vlx_vec3_cross(slice->across, slice->down)) > 0.99 &&
                  get_numbers(set, frame, TAG_POSITION, slice->position.v, 3) &&
                  vlx_vec3_length(slice->position) < FARTHEST;
}

/* A dose's offsets start from 0 and run along the normal, or else they are the frames' own z. */
static gboolean
read_dose_offsets(const VlxDicomFile *file, const VlxDicomSet *set, double *offsets)
{
  const VlxSlice *first = &g_array_index(file->slices, VlxSlice, 0);
  double normal_z = vlx_vec3_cross(first->across, first->down).z;

  if (!vlx_dicom_get_numbers(set, TAG_DOSE_OFFSETS, offsets, file->frames))
    return FALSE;

  double start = offsets[0];
  gboolean against = start != 0 && fabs(start - first->position.z) < 0.1 && normal_z < -0.999;
  for (guint i = 0; i < file->frames; i++)
    offsets[i] = against ? start - offsets[i] : offsets[i] - start;
  return TRUE;
}

/* Reconstructed SPECT has evenly spaced slices. A negative spacing runs against the normal. */
static gboolean
read_tomo_offsets(const VlxDicomFile *file, const VlxDicomSet *set, double *offsets)
{
  if (!(vlx_dicom_has(set, TAG_SLICE_VECTOR) || strstr(file->image_type, "RECON TOMO") != NULL) ||
      (vlx_dicom_get_number(set, TAG_SLICE_SPACING, 0) == 0 &&
       vlx_dicom_get_number(set, TAG_THICKNESS, 0) == 0))
    return FALSE;
  for (guint i = 0; i < file->frames; i++) {
    const VlxSlice *slice = &g_array_index(file->slices, VlxSlice, i);
    offsets[i] = slice->ordinal * slice->spacing[2];
  }
  return TRUE;
}

void
vlx_dicom_place_frames(VlxDicomFile *file, const VlxDicomSet *set)
{
  const VlxDicomSet *shared = vlx_dicom_find_holder(set, file->frames, TAG_POSITION);

  for (guint i = 0; i < file->frames; i++)
    if (vlx_dicom_find_holder(set, i, TAG_POSITION) != shared ||
        vlx_dicom_has(vlx_dicom_find_holder(set, i, TAG_TIME_INDEX), TAG_TIME_INDEX))
      return;

  g_autofree double *offsets = g_new0(double, file->frames);
  gboolean known = read_dose_offsets(file, set, offsets) || read_tomo_offsets(file, set, offsets);
  /* One slice that was acquired again and again has its position among the shared groups. */
  if (!known && shared != set && vlx_dicom_has(set, TAG_DIMENSIONS))
    return;
  file->cine =
      !known && (vlx_dicom_has(set, TAG_FRAME_TIME) || vlx_dicom_has(set, TAG_FRAME_TIMES));
  for (guint i = 0; i < file->frames && !file->cine; i++) {
    VlxSlice *slice = &g_array_index(file->slices, VlxSlice, i);
    slice->placed &= known && fabs(offsets[i]) < FARTHEST;
    slice->position =
        vlx_vec3_along(slice->position, vlx_vec3_cross(slice->across, slice->down), offsets[i]);
  }
}

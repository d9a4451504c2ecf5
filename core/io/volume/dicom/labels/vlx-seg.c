/* Segmentation and Label Map Segmentation (DICOM PS3.3, A.51 and C.8.20): segments as frames.
 *
 * A BINARY or FRACTIONAL frame belongs to one segment. The pixels of a LABELMAP frame are the
 * numbers of segments. */
#include "io/volume/dicom/labels/vlx-dicom-labels-private.h"

#include "base/vlx-memory-private.h"
#include "io/tf/vlx-tf-spaces-private.h"
#include "io/volume/dicom/vlx-dicom-tags-private.h"

#include <glib/gi18n-lib.h>

#define TAG_CODE_MEANING 0x00080104
#define TAG_SLIDE_COLUMNS 0x00480006
#define TAG_SEGMENTATION_TYPE 0x00620001
#define TAG_SEGMENTS 0x00620002
#define TAG_SEGMENT_NUMBER 0x00620004
#define TAG_SEGMENT_LABEL 0x00620005
#define TAG_SEGMENT_DESCRIPTION 0x00620006
#define TAG_SEGMENT_IDENTIFICATION 0x0062000A
#define TAG_REFERENCED_SEGMENT 0x0062000B
#define TAG_SEGMENT_GRAY 0x0062000C
#define TAG_SEGMENT_LAB 0x0062000D
#define TAG_MAXIMUM_FRACTION 0x0062000E
#define TAG_SEGMENT_TYPE 0x0062000F

#define BACKGROUND_CODE "125040"

/* A few small frames must not be able to ask for a vast grid, or for hours. The limits are this
 * many voxels, and so many more for each pixel. */
#define FREE_VOXELS 0x1p27
#define GRID_PER_PIXEL 4096
#define VISITS_PER_PIXEL 64

typedef struct {
  VlxLabelReading *reading;
  gboolean is_labelmap, is_fractional;
  double threshold;  /* the least stored value that is in a frame's segment */
  double padding;    /* of a label map; NAN if it has none */
  GHashTable *blank; /* the numbers that a label map has for its background */
  VlxDicomTable *palette;
  VlxSegFrame *frames;
  VlxGrid grid;
  double budget; /* voxels that may still be visited */

  const VlxSegment *wanted;  /* the one whose fractions are read; NULL for labels */
  const VlxSegment *segment; /* of the frame that is being read */
} Seg;

static void
seg_clear(Seg *self)
{
  g_hash_table_unref(self->blank);
  g_free(self->palette);
  g_free(self->frames);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Seg, seg_clear)

static char *
read_name(const VlxDicomSet *item)
{
  if (vlx_dicom_has(item, TAG_SEGMENT_LABEL))
    return vlx_dicom_get_text(item, TAG_SEGMENT_LABEL);
  if (vlx_dicom_has(item, TAG_SEGMENT_DESCRIPTION))
    return vlx_dicom_get_text(item, TAG_SEGMENT_DESCRIPTION);
  return vlx_dicom_get_text(vlx_dicom_get_item(item, TAG_SEGMENT_TYPE, 0), TAG_CODE_MEANING);
}

/* The standard's white is D50, but the programs that write these files convert from sRGB under D65,
 * and only the same white gives their colours back. */
static VlxColor
read_color(const VlxDicomSet *item)
{
  double lab[3], gray = vlx_dicom_get_number(item, TAG_SEGMENT_GRAY, NAN) / G_MAXUINT16;

  if (!vlx_dicom_get_numbers(item, TAG_SEGMENT_LAB, lab, 3))
    return isnan(gray) ? (VlxColor){0} : (VlxColor){gray, gray, gray, 1};

  VlxVec3 rgb = vlx_rgb_from_lab(vlx_vec3(lab[0] / 655.35, lab[1] / 257 - 128, lab[2] / 257 - 128));
  return (VlxColor){rgb.x, rgb.y, rgb.z, 1};
}

static VlxSegment *
add_segment(Seg *self, double number)
{
  VlxSegment *segment = vlx_label_reading_add(self->reading, number);

  if (segment != NULL && self->palette != NULL) {
    const float *rgb = vlx_dicom_look_up(self->palette, number);
    segment->color = (VlxColor){rgb[0] / 65535.0, rgb[1] / 65535.0, rgb[2] / 65535.0, 1};
  }
  return segment;
}

/* A label map describes its background as a segment too. That is the one with the padding value, or
 * with the code for it, or else number 0. */
static gboolean
is_background(const Seg *self, const VlxDicomSet *item, double number)
{
  return self->is_labelmap && number >= 0 && number <= G_MAXUINT16 &&
         (number == self->padding || (number == 0 && isnan(self->padding)) ||
          vlx_dicom_has_word(vlx_dicom_get_item(item, TAG_SEGMENT_TYPE, 0), TAG_CODE_VALUE,
                             BACKGROUND_CODE));
}

static void
read_segments(Seg *self)
{
  const VlxDicomSet *set = self->reading->set;

  for (guint i = 0; i < vlx_dicom_count_items(set, TAG_SEGMENTS); i++) {
    const VlxDicomSet *item = vlx_dicom_get_item(set, TAG_SEGMENTS, i);
    double number = vlx_dicom_get_number(item, TAG_SEGMENT_NUMBER, i + 1);
    VlxSegment *segment = NULL;

    if (is_background(self, item, number))
      g_hash_table_add(self->blank, GUINT_TO_POINTER((guint)number));
    else
      segment = add_segment(self, number);
    if (segment != NULL)
      segment->name = read_name(item);
    if (segment != NULL && segment->color.alpha == 0)
      segment->color = read_color(item);
  }
}

/* A segment that frames refer to counts, whether it was described or not. */
static gboolean
read_frame_numbers(Seg *self, GError **error)
{
  VlxLabelReading *reading = self->reading;
  const double only =
      reading->segments->len == 1 ? ((VlxSegment *)reading->segments->pdata[0])->number : NAN;

  for (guint i = 0; i < reading->file->frames && !self->is_labelmap; i++) {
    double number =
        vlx_dicom_get_number(vlx_dicom_get_group(reading->set, i, TAG_SEGMENT_IDENTIFICATION),
                             TAG_REFERENCED_SEGMENT, reading->segments->len == 0 ? 1 : only);
    add_segment(self, number);
    if (vlx_label_reading_find(reading, number) == NULL)
      return vlx_fail(error, CORRUPT, _("Frame %u of the segmentation belongs to no segment"),
                      i + 1);
    self->frames[i].number = number;
  }
  return TRUE;
}

/* NULL for the background. A number that was not described still gets its label. */
static const VlxSegment *
find_mapped_segment(Seg *self, guint32 value)
{
  const VlxSegment *segment = vlx_label_reading_find(self->reading, value);

  if (segment != NULL || value == 0 || value == self->padding ||
      g_hash_table_contains(self->blank, GUINT_TO_POINTER(value)))
    return segment;
  return add_segment(self, value);
}

static gboolean
take_run(guint32 value, gsize first, gsize count, gpointer data, GError **error)
{
  Seg *self = data;
  const VlxSegment *segment = self->is_labelmap          ? find_mapped_segment(self, value)
                              : value >= self->threshold ? self->segment
                                                         : NULL;

  if (self->wanted != NULL)
    memset(self->reading->load->data + first, MIN(value, G_MAXUINT8), count);
  return self->wanted != NULL || segment == NULL ||
         vlx_painter_add(self->reading->painter, segment->id, first, 1, count, error);
}

static gboolean
take_frame(guint index, gconstpointer data, VlxSample sample, gpointer seg, GError **error)
{
  Seg *self = seg;
  const VlxDicomFile *file = self->reading->file;
  const VlxSegPixels pixels = {
      data, vlx_sample_size(sample) == 1 ? VLX_ELEMENT_TYPE_UINT8 : VLX_ELEMENT_TYPE_UINT16,
      file->columns, file->rows,
      !self->is_labelmap || vlx_label_reading_find(self->reading, 0) == NULL};

  if (vlx_sample_size(sample) > 2 || file->samples != 1)
    return vlx_fail(error, UNSUPPORTED,
                    _("The pixels of a segmentation must be single values of 1, 8 or 16 bits"));
  vlx_load_progress(self->reading->load,
                    VLX_DICOM_SCAN_SHARE + (1 - VLX_DICOM_SCAN_SHARE) * index / file->frames);
  self->segment = vlx_label_reading_find(self->reading, self->frames[index].number);
  return (self->wanted != NULL && self->segment != self->wanted) ||
         vlx_seg_frame_scan(&self->frames[index], &pixels, &self->grid, &self->budget, take_run,
                            self, error);
}

/* The segments are then frames. */
static gboolean
start_fractions(Seg *self, GError **error)
{
  VlxLoad *load = self->reading->load;

  load->frames = self->reading->segments->len;
  if (!vlx_load_allocate(load, VLX_SAMPLE_UINT8, G_BYTE_ORDER == G_BIG_ENDIAN, error))
    return FALSE;
  self->wanted = self->reading->segments->pdata[load->frame];
  return TRUE;
}

static gboolean
describe(Seg *self, GError **error)
{
  const VlxDicomSet *set = self->reading->set;

  if (vlx_dicom_has(set, TAG_SLIDE_COLUMNS))
    return vlx_fail(error, UNSUPPORTED,
                    _("A DICOM segmentation of a whole microscope slide is not supported"));
  self->is_labelmap = vlx_dicom_has_word(set, TAG_SEGMENTATION_TYPE, "LABELMAP");
  self->is_fractional = vlx_dicom_has_word(set, TAG_SEGMENTATION_TYPE, "FRACTIONAL");
  self->padding = vlx_dicom_get_number(set, TAG_PADDING, NAN);
  self->threshold =
      self->is_fractional ? MAX(vlx_dicom_get_number(set, TAG_MAXIMUM_FRACTION, 255) / 2, 1) : 1;
  if (vlx_dicom_has_word(set, TAG_PHOTOMETRIC, "PALETTE COLOR"))
    self->palette = vlx_dicom_read_palette(set, NULL);
  read_segments(self);
  self->frames = vlx_try_alloc(self->reading->file->frames, sizeof *self->frames, error);
  if (self->frames == NULL || !read_frame_numbers(self, error))
    return FALSE;
  vlx_label_reading_give_ids(self->reading);
  return TRUE;
}

static void
warn_of_repeats(const Seg *self)
{
  g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; i < self->reading->file->frames; i++) {
    const VlxSegFrame *frame = &self->frames[i];
    VlxVec3 inside = vlx_affine_point(&frame->matrix, vlx_vec3(1, 2, 0));
    g_hash_table_add(seen,
                     g_strdup_printf("%g %g %g %g", frame->number, inside.x, inside.y, inside.z));
  }
  if (g_hash_table_size(seen) < self->reading->file->frames)
    vlx_run_warn(self->reading->load->run,
                 _("Several frames of a segment lie at one position, as those of different times "
                   "do; they were put together"));
}

static gboolean
check_sparseness(Seg *self, GError **error)
{
  const VlxDicomFile *file = self->reading->file;
  const guint64 *size = self->grid.size, *image = self->reading->load->reference.size;
  const double pixels = (double)file->columns * file->rows * file->frames;

  self->budget = FREE_VOXELS + VISITS_PER_PIXEL * pixels;
  return size[0] * size[1] * size[2] <= FREE_VOXELS + GRID_PER_PIXEL * pixels ||
         memcmp(size, image, sizeof self->grid.size) == 0 ||
         vlx_fail(error, TOO_LARGE, _("The frames of the segmentation lie too far apart"));
}

gboolean
vlx_seg_read(VlxLabelReading *reading, gboolean as_fractions, GError **error)
{
  g_auto(Seg) self = {reading, .blank = g_hash_table_new(NULL, NULL)};
  VlxLoad *load = reading->load;

  if (!describe(&self, error))
    return FALSE;
  if (as_fractions && !self.is_fractional)
    return vlx_fail(error, INVALID, _("Only a fractional segmentation has fractions"));

  /* VlxVolumeReader gives a file's values as they are stored, where they make one volume. */
  as_fractions |= self.is_fractional && !load->for_study && reading->segments->len == 1;
  load->frames = as_fractions ? reading->segments->len : 1;
  gboolean is_placed = vlx_seg_place(reading, self.frames, &self.grid);
  if (!vlx_label_reading_set_grid(reading, &self.grid, error) || !check_sparseness(&self, error) ||
      !(as_fractions ? start_fractions(&self, error)
                     : vlx_label_reading_start_painting(reading, error)))
    return FALSE;
  load->oriented = is_placed;
  warn_of_repeats(&self);
  if (self.is_fractional && !as_fractions)
    vlx_run_warn(load->run, _("The segmentation is fractional: a voxel is in a segment from one "
                              "half up. The series “fractions” has the fractions themselves"));
  return vlx_dicom_file_read_frames(reading->file, reading->helpers, load->run, take_frame, &self,
                                    error);
}

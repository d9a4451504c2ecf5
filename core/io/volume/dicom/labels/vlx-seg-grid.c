/* The grid of a segmentation. Its frames come in any order, and those with nothing in them are
 * mostly left out, so the slices of the grid are found from the spacing that the file states. */
#include "io/volume/dicom/labels/vlx-dicom-labels-private.h"

#include "base/vlx-memory-private.h"
#include "io/volume/dicom/vlx-dicom-tags-private.h"

#include <glib/gi18n-lib.h>

#define TAG_SOURCE_FRAME 0x00081160
#define TAG_SOURCE_IMAGES 0x00082112
#define TAG_DERIVATION 0x00089124

#define SLACK 0.1 /* voxels; how far from its place on a grid a frame may be */

typedef struct {
  const VlxLabelReading *reading;
  VlxSegFrame *frames;
  guint count;
  double stated_spacing, thickness; /* 0 if the file gives none */
  VlxVec3 normal;                   /* of the first frame */
  GArray *planes;                   /* VlxSlabs, for the frames that are parallel to it */
} Placer;

/* The place of a frame that has no position: that of the frame which it was drawn on, or else its
 * place among the frames of its segment. */
static double
count_from_source(const Placer *self, guint index, GHashTable *counts)
{
  const VlxDicomSet *derivation = vlx_dicom_get_group(self->reading->set, index, TAG_DERIVATION);
  gpointer key = &self->frames[index].number;
  guint before = GPOINTER_TO_UINT(g_hash_table_lookup(counts, key));
  double source = vlx_dicom_get_number(vlx_dicom_get_item(derivation, TAG_SOURCE_IMAGES, 0),
                                       TAG_SOURCE_FRAME, before + 1);

  g_hash_table_insert(counts, key, GUINT_TO_POINTER(before + 1));
  return CLAMP(round(source), 1, VLX_MAX_VOLUME_SIDE) - 1;
}

/* FALSE if some frame has no position. They are then all stacked by count, on the image if it has
 * their size. */
static gboolean
read_matrices(Placer *self)
{
  const VlxLabelReading *reading = self->reading;
  g_autoptr(GHashTable) counts = g_hash_table_new(g_double_hash, g_double_equal);
  VlxSlice slice = {0};
  gboolean placed = TRUE;

  for (guint i = 0; i < self->count && placed; i++) {
    slice = (VlxSlice){.file = reading->file, .frame = i};
    vlx_dicom_place_slice(&slice, reading->set);
    placed = slice.placed;
    self->frames[i].matrix = vlx_affine_from_lps(vlx_affine_from_columns(
        vlx_vec3_scale(slice.across, slice.spacing[0]),
        vlx_vec3_scale(slice.down, slice.spacing[1]),
        vlx_vec3_unit(vlx_vec3_cross(slice.across, slice.down)), slice.position));
  }
  self->thickness = fabs(vlx_dicom_get_frame_number(reading->set, 0, TAG_THICKNESS, 0));
  self->stated_spacing = fabs(vlx_dicom_get_frame_number(reading->set, 0, TAG_SLICE_SPACING, 0));
  if (placed)
    return TRUE;

  const VlxGrid *image = &reading->load->reference;
  VlxAffine grid = {{{slice.spacing[0]}, {0, slice.spacing[1]}, {0, 0, fabs(slice.spacing[2])}}};
  if (image->size[0] == reading->file->columns && image->size[1] == reading->file->rows)
    grid = image->matrix;

  const VlxVec3 across = vlx_affine_column(&grid, 0), down = vlx_affine_column(&grid, 1);
  const VlxVec3 normal = vlx_vec3_unit(vlx_vec3_cross(across, down));
  self->stated_spacing = fabs(vlx_vec3_dot(vlx_affine_column(&grid, 2), normal));
  for (guint i = 0; i < self->count; i++)
    self->frames[i].matrix = vlx_affine_from_columns(
        across, down, normal,
        vlx_affine_point(&grid, vlx_vec3(0, 0, count_from_source(self, i, counts))));
  if (self->count > 1)
    vlx_run_warn(reading->load->run,
                 _("The frames of the segmentation have no positions, and were stacked in order"));
  return FALSE;
}

static double
find_height(const Placer *self, const VlxSegFrame *frame)
{
  return vlx_vec3_dot(vlx_affine_column(&frame->matrix, 3), self->normal);
}

static gboolean
is_parallel(const Placer *self, const VlxSegFrame *frame)
{
  return vlx_vec3_dot(vlx_affine_column(&frame->matrix, 2), self->normal) > 1 - 1e-6;
}

static double
find_pixel_size(const Placer *self)
{
  return MIN(vlx_affine_spacing(&self->frames->matrix, 0),
             vlx_affine_spacing(&self->frames->matrix, 1));
}

static int
compare_heights(gconstpointer a, gconstpointer b)
{
  return VLX_COMPARE(((const VlxSlab *)a)->height, ((const VlxSlab *)b)->height);
}

static void
list_planes(Placer *self)
{
  const double slack =
      SLACK * MIN(find_pixel_size(self), self->thickness > 0 ? self->thickness : 1);
  guint kept = 0;

  for (guint i = 0; i < self->count; i++)
    if (i == 0 || is_parallel(self, &self->frames[i]))
      g_array_append_vals(self->planes, &(VlxSlab){find_height(self, &self->frames[i])}, 1);
  g_array_sort(self->planes, compare_heights);

  VlxSlab *planes = (VlxSlab *)self->planes->data;
  for (guint i = 0; i < self->planes->len; i++)
    if (kept == 0 || planes[i].height - planes[kept - 1].height > slack)
      planes[kept++] = planes[i];
  g_array_set_size(self->planes, kept);
}

/* The last that is not above @frame. */
static const VlxSlab *
find_plane(const Placer *self, const VlxSegFrame *frame)
{
  const VlxSlab *planes = (VlxSlab *)self->planes->data;
  guint low = 0, end = self->planes->len;

  while (end - low > 1) {
    guint middle = (low + end) / 2;
    *(planes[middle].height <= find_height(self, frame) ? &low : &end) = middle;
  }
  return &planes[low];
}

/* The exact distance between slices about @step apart that have all the planes among them; 0 if
 * there are no such slices. */
static double
fit_step(const Placer *self, double step)
{
  const VlxSlab *planes = (VlxSlab *)self->planes->data, *last = planes + self->planes->len - 1;
  double total = 0;

  for (const VlxSlab *plane = planes; plane < last && step > 0; plane++) {
    double slices = (plane[1].height - plane->height) / step;
    if (round(slices) < 1 || fabs(slices - round(slices)) > MIN(0.05 + 0.002 * slices, 0.25))
      return 0;
    total += round(slices);
  }
  if (total == 0 || total >= VLX_MAX_VOLUME_SIDE)
    return total == 0 ? step : 0;
  step = (last->height - planes->height) / total;
  for (const VlxSlab *plane = planes; plane < last; plane++)
    if (fabs(remainder(plane->height - planes->height, step)) > SLACK * step)
      return 0;
  return step;
}

/* Also gives the planes their slabs. The smallest gap is the last resort, since every other frame
 * may be missing. Frames that lie on no even slices go on finer ones. */
static double
find_step(Placer *self)
{
  const VlxAffine *image = &self->reading->load->reference.matrix;
  const VlxVec3 image_normal =
      vlx_vec3_unit(vlx_vec3_cross(vlx_affine_column(image, 0), vlx_affine_column(image, 1)));
  VlxSlab *planes = (VlxSlab *)self->planes->data;
  double gap = self->planes->len > 1 ? INFINITY
               : self->thickness > 0 ? self->thickness
                                     : find_pixel_size(self);

  for (guint i = 1; i < self->planes->len; i++)
    gap = MIN(gap, planes[i].height - planes[i - 1].height);

  const double thinnest = self->thickness > 0 ? MIN(self->thickness, gap) : gap;
  const double image_step = fabs(vlx_vec3_dot(image_normal, self->normal)) > 1 - 1e-6
                                ? fabs(vlx_vec3_dot(vlx_affine_column(image, 2), self->normal))
                                : 0;
  const double candidates[] = {self->stated_spacing, image_step > 0.75 * thinnest ? image_step : 0,
                               thinnest, gap};
  for (gsize i = 0; i < G_N_ELEMENTS(candidates); i++) {
    double step = fit_step(self, candidates[i]);
    for (guint k = 0; k < self->planes->len && step > 0; k++)
      planes[k] =
          (VlxSlab){planes[k].height, planes[k].height - step / 2, planes[k].height + step / 2};
    if (step > 0)
      return step;
  }

  double usual = self->stated_spacing > 0 ? self->stated_spacing
                 : self->thickness > 0    ? self->thickness
                                          : gap;
  double step = MAX(MIN(gap, usual) / 2, usual / 8);
  vlx_slabs_widen(planes, self->planes->len, usual);
  vlx_run_warn(self->reading->load->run,
               _("The frames of the segmentation are unevenly spaced, so they were put on slices "
                 "%.3g mm apart"),
               step);
  return step;
}

/* From one slice to the next: along the normal, unless a tilted gantry has shifted each frame. */
static VlxVec3
find_stride(const Placer *self, double step)
{
  const VlxSegFrame *first = self->frames, *farthest = first;
  const VlxVec3 straight = vlx_vec3_scale(self->normal, step);
  const double start = find_height(self, first);

  for (const VlxSegFrame *frame = first; frame < first + self->count; frame++)
    if (fabs(find_height(self, frame) - start) > fabs(find_height(self, farthest) - start))
      farthest = frame;

  const double rise = find_height(self, farthest) - start, slack = SLACK * find_pixel_size(self);
  const VlxVec3 origin = vlx_affine_column(&first->matrix, 3);
  const VlxVec3 way = vlx_vec3_sub(vlx_affine_column(&farthest->matrix, 3), origin);
  if (fabs(rise) < step / 2 || vlx_vec3_length(vlx_vec3_along(way, self->normal, -rise)) < slack ||
      vlx_vec3_length(way) > 2 * fabs(rise))
    return straight;
  for (const VlxSegFrame *frame = first; frame < first + self->count; frame++) {
    VlxVec3 expected = vlx_vec3_along(origin, way, (find_height(self, frame) - start) / rise);
    if (vlx_vec3_length(vlx_vec3_sub(vlx_affine_column(&frame->matrix, 3), expected)) > slack)
      return straight;
  }
  return vlx_vec3_scale(way, step / rise);
}

/* Moves the origin of the grid's matrix, and sets its size. */
static void
enclose_frames(const Placer *self, VlxGrid *grid)
{
  const guint high[2] = {self->reading->file->columns - 1, self->reading->file->rows - 1};
  VlxVec3 box[2] = {{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}};
  VlxAffine to_voxels = VLX_AFFINE_IDENTITY;

  vlx_affine_invert(&grid->matrix, &to_voxels);
  for (guint i = 0; i < self->count; i++) {
    VlxSegFrame frame = self->frames[i];
    VlxVec3 rise = vlx_affine_column(&grid->matrix, 2);
    for (int row = 0; row < 3 && is_parallel(self, &frame); row++)
      frame.matrix.m[row][2] = rise.v[row] / vlx_vec3_dot(rise, self->normal);
    vlx_seg_frame_bound(&frame, &to_voxels, (guint[]){0, 0}, high, box);
  }
  for (int axis = 0; axis < 3; axis++) {
    box[0].v[axis] = ceil(box[0].v[axis] - 0.01);
    grid->size[axis] = fmin(fmax(ceil(box[1].v[axis] - 0.01) - box[0].v[axis], 1), G_MAXINT32);
  }

  VlxVec3 origin = vlx_affine_point(&grid->matrix, box[0]);
  for (int row = 0; row < 3; row++)
    grid->matrix.m[row][3] = origin.v[row];
}

/* Whether each voxel of @part is one of @whole. Its slices may run the other way. */
static gboolean
is_part_of(const VlxGrid *part, const VlxGrid *whole)
{
  VlxAffine to_whole;

  if (!vlx_grid_is_set(whole) || !vlx_affine_invert(&whole->matrix, &to_whole))
    return FALSE;
  to_whole = vlx_affine_multiply(&to_whole, &part->matrix);
  for (int axis = 0; axis < 3; axis++) {
    double sign = to_whole.m[axis][axis] < 0 && axis == 2 ? -1 : 1, start = to_whole.m[axis][3];
    double end = round(start) + sign * (double)(part->size[axis] - 1);
    VlxVec3 drift = vlx_affine_column(&to_whole, axis);
    drift.v[axis] -= sign;
    if (vlx_vec3_length(drift) * (double)part->size[axis] > SLACK ||
        fabs(start - round(start)) > SLACK || MIN(round(start), end) < 0 ||
        MAX(round(start), end) >= (double)whole->size[axis])
      return FALSE;
  }
  return TRUE;
}

gboolean
vlx_seg_place(const VlxLabelReading *reading, VlxSegFrame *frames, VlxGrid *grid)
{
  g_autoptr(GArray) planes = g_array_new(FALSE, FALSE, sizeof(VlxSlab));
  Placer self = {reading, frames, reading->file->frames, .planes = planes};
  const gboolean placed = read_matrices(&self);

  self.normal = vlx_affine_column(&frames->matrix, 2);
  list_planes(&self);

  const double step = find_step(&self), thickness = self.thickness > 0 ? self.thickness : step;
  for (VlxSegFrame *frame = frames; frame < frames + self.count; frame++) {
    const VlxSlab *plane = find_plane(&self, frame);
    frame->slab = is_parallel(&self, frame)
                      ? (VlxSlab){0, plane->below - plane->height, plane->above - plane->height}
                      : (VlxSlab){0, -thickness / 2, thickness / 2};
  }
  grid->matrix = vlx_affine_from_columns(
      vlx_affine_column(&frames->matrix, 0), vlx_affine_column(&frames->matrix, 1),
      find_stride(&self, step), vlx_affine_column(&frames->matrix, 3));
  enclose_frames(&self, grid);

  /* Labels on the very grid of their image are the quickest to draw. */
  if (is_part_of(grid, &reading->load->reference))
    *grid = reading->load->reference;
  return placed;
}

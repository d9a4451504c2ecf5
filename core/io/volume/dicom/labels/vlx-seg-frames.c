/* Puts a frame of a segmentation on a grid: each voxel takes the pixel that holds its centre. */
#include "io/volume/dicom/labels/vlx-dicom-labels-private.h"

#include "model/shapes/vlx-placement-private.h"

#include <glib/gi18n-lib.h>

#define NUDGE 1e-6 /* pixels or mm; rounding must not decide about a centre on a border */

void
vlx_seg_frame_bound(const VlxSegFrame *frame, const VlxAffine *to_voxels, const guint low[2],
                    const guint high[2], VlxVec3 box[2])
{
  const VlxAffine matrix = vlx_affine_multiply(to_voxels, &frame->matrix);

  for (int corner = 0; corner < 8; corner++) {
    VlxVec3 voxel = vlx_affine_point(
        &matrix, vlx_box_corner(vlx_vec3(low[0] - 0.5, low[1] - 0.5, frame->slab.below),
                                vlx_vec3(high[0] + 0.5, high[1] + 0.5, frame->slab.above), corner));
    for (int axis = 0; axis < 3; axis++) {
      box[0].v[axis] = fmin(box[0].v[axis], voxel.v[axis]);
      box[1].v[axis] = fmax(box[1].v[axis], voxel.v[axis]);
    }
  }
}

/* Most of a frame is empty. FALSE if all of it is. */
static gboolean
find_content(const VlxSegPixels *pixels, guint low[2], guint high[2])
{
  const gsize size = vlx_element_size(pixels->type), length = pixels->columns * size;

  low[0] = low[1] = pixels->zero_is_empty ? G_MAXUINT : 0;
  high[0] = pixels->zero_is_empty ? 0 : pixels->columns - 1;
  high[1] = pixels->rows - 1;
  for (guint y = 0; y < pixels->rows && pixels->zero_is_empty; y++) {
    const guint8 *row = (const guint8 *)pixels->data + y * length;
    gsize first = 0, last = length - 1;
    if (row[0] == 0 && memcmp(row, row + 1, length - 1) == 0)
      continue;
    while (row[first] == 0 && first < low[0] * size)
      first++;
    while (row[last] == 0 && last >= (high[0] + 1) * size)
      last--;
    low[0] = MIN(low[0], first / size);
    high[0] = MAX(high[0], last / size);
    low[1] = MIN(low[1], y);
    high[1] = y;
  }
  return low[1] != G_MAXUINT;
}

typedef struct {
  const VlxSegFrame *frame;
  const VlxSegPixels *pixels;
  VlxAffine to_pixels;
  gboolean is_aligned; /* a step along a row of the grid is one along a row of the frame */
  VlxSegRunFunc func;
  gpointer data;
} Scan;

/* How many of the @most pixels from number @first on are equal to that one, with none between. */
static gsize
measure_run(const VlxSegPixels *pixels, gsize first, gsize most)
{
  const gsize size = vlx_element_size(pixels->type), end = (most - 1) * size;
  const guint8 *bytes = (const guint8 *)pixels->data + first * size;
  gsize equal = 0;

  while (equal + 8 <= end && memcmp(bytes + equal, bytes + equal + size, 8) == 0)
    equal += 8;
  while (equal < end && bytes[equal] == bytes[equal + size])
    equal++;
  return equal / size + 1;
}

/* The number of the pixel at @position, or −1 if there is none. */
static gssize
find_pixel(const Scan *self, VlxVec3 position)
{
  double x = position.x + 0.5 + NUDGE, y = position.y + 0.5 + NUDGE, z = position.z + NUDGE;

  return x >= 0 && x < self->pixels->columns && y >= 0 && y < self->pixels->rows &&
                 z >= self->frame->slab.below && z < self->frame->slab.above
             ? (gssize)y * self->pixels->columns + (gssize)x
             : -1;
}

/* @count voxels from @start on, the first of which is number @first. */
static gboolean
scan_row(const Scan *self, VlxVec3 start, gsize first, gsize count, GError **error)
{
  const VlxVec3 origin = vlx_affine_point(&self->to_pixels, start);
  const VlxVec3 step = vlx_affine_column(&self->to_pixels, 0);
  const VlxSegPixels pixels = *self->pixels;

  for (gsize x = 0, length; x < count; x += length) {
    const gssize pixel = find_pixel(self, vlx_vec3_along(origin, step, x));
    length = 1;
    if (pixel < 0)
      continue;

    const guint32 value = vlx_element_get(pixels.type, pixels.data, pixel);
    if (self->is_aligned)
      length = measure_run(&pixels, pixel,
                           MIN(count - x, pixels.columns - (gsize)pixel % pixels.columns));
    if ((value != 0 || !pixels.zero_is_empty) &&
        !self->func(value, first + x, length, self->data, error))
      return FALSE;
  }
  return TRUE;
}

gboolean
vlx_seg_frame_scan(const VlxSegFrame *frame, const VlxSegPixels *pixels, const VlxGrid *grid,
                   double *budget, VlxSegRunFunc func, gpointer data, GError **error)
{
  Scan self = {frame, pixels, .func = func, .data = data};
  VlxVec3 box[2] = {{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}};
  VlxAffine to_voxels;
  guint low[2], high[2];
  gsize first[3], end[3];

  if (!find_content(pixels, low, high) || !vlx_affine_invert(&grid->matrix, &to_voxels) ||
      !vlx_affine_invert(&frame->matrix, &self.to_pixels))
    return TRUE;
  self.to_pixels = vlx_affine_multiply(&self.to_pixels, &grid->matrix);
  self.is_aligned = vlx_vec3_length(vlx_vec3_sub(vlx_affine_column(&self.to_pixels, 0),
                                                 vlx_vec3(1, 0, 0))) < 0.05 / pixels->columns;
  vlx_seg_frame_bound(frame, &to_voxels, low, high, box);
  for (int axis = 0; axis < 3; axis++) {
    first[axis] = fmin(fmax(ceil(box[0].v[axis] - 0.01), 0), grid->size[axis]);
    end[axis] = fmin(fmax(ceil(box[1].v[axis] + 0.01), first[axis]), grid->size[axis]);
  }
  *budget -= (double)(end[0] - first[0]) * (end[1] - first[1]) * (end[2] - first[2]);
  if (*budget < 0)
    return vlx_fail(error, TOO_LARGE,
                    _("The frames of the segmentation differ too much in direction or scale"));
  for (gsize z = first[2]; z < end[2]; z++)
    for (gsize y = first[1]; y < end[1]; y++)
      if (!scan_row(&self, vlx_vec3(first[0], y, z),
                    (z * grid->size[1] + y) * grid->size[0] + first[0], end[0] - first[0], error))
        return FALSE;
  return TRUE;
}

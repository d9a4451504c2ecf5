/* Scan conversion of the contours in one plane, on a grid at any angle to it.
 *
 * The contours are projected along their normal onto each slice that their slab reaches, and each
 * is filled there by the even-odd rule, which also opens a keyhole. A voxel is inside if its centre
 * is. In a slice, u runs along a row and v across the rows; w counts the slices. */
#include "geometry/segments/vlx-contours-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"

#include <glib/gi18n-lib.h>

#define NUDGE 1e-5    /* voxels; rounding must not decide about a centre on a contour */
#define ENCLOSED 0.9  /* a contour with this share of its voxels in larger ones is a hole */
#define MAX_WORK 3e10 /* points and voxels that are visited: about a minute */

typedef struct {
  int first, end;
} Span;

typedef struct {
  Span u, v;
} Box;

struct VlxFiller {
  int size[3];
  gsize stride[3];
  VlxAffine matrix, inverse;
  VlxPainter *painter;
  VlxRun *run;
  double work;
  guint8 *mask, *scratch; /* a slice each; all zeros between slices */
  Span *in_slab;          /* for each row of the slice */

  /* For the plane that is being filled: */
  int u, v, w;
  VlxVec3 along;    /* a step along the normal, in voxels */
  VlxVec3 gradient; /* of the height, for each voxel */
  double height;    /* of the first voxel */
};

int
vlx_find_stacking_axis(const VlxAffine *matrix, VlxVec3 normal)
{
  double best = 0;
  int found = 2;

  for (int axis = 0; axis < 3; axis++) {
    VlxVec3 across = vlx_vec3_cross(vlx_affine_column(matrix, (axis + 1) % 3),
                                    vlx_affine_column(matrix, (axis + 2) % 3));
    double cosine = fabs(vlx_vec3_dot(vlx_vec3_unit(across), normal));
    found = cosine > best ? axis : found;
    best = MAX(best, cosine);
  }
  return found;
}

VlxFiller *
vlx_filler_new(const guint64 size[3], const VlxAffine *matrix, VlxPainter *painter, VlxRun *run,
               GError **error)
{
  const gsize area = MAX(size[0] * size[1], MAX(size[0], size[1]) * size[2]);
  guint8 *slices = vlx_try_alloc(area, 2, error);

  if (slices == NULL)
    return NULL;

  VlxFiller *self = g_new(VlxFiller, 1);
  *self = (VlxFiller){
      .size = {size[0], size[1], size[2]},
      .stride = {1, size[0], size[0] * size[1]},
      .matrix = *matrix,
      .painter = painter,
      .run = run,
      .mask = slices,
      .scratch = slices + area,
      .in_slab = g_new(Span, MAX(size[1], size[2])),
  };
  vlx_affine_invert(matrix, &self->inverse);
  return self;
}

void
vlx_filler_free(VlxFiller *self)
{
  g_free(self->mask);
  g_free(self->in_slab);
  g_free(self);
}

/* The first voxel at or after @position, held to @limits. */
static int
first_from(double position, Span limits)
{
  return (int)fmin(fmax(ceil(position - NUDGE), limits.first), limits.end);
}

static Span
intersect(Span a, Span b)
{
  return (Span){MAX(a.first, b.first), MAX(MAX(a.first, b.first), MIN(a.end, b.end))};
}

static VlxVec3
project(const VlxFiller *self, VlxVec3 point, int slice)
{
  VlxVec3 voxel = vlx_affine_point(&self->inverse, point);

  return vlx_vec3_along(voxel, self->along, (slice - voxel.v[self->w]) / self->along.v[self->w]);
}

static Box
find_box(VlxFiller *self, const VlxContour *contours, gsize count, int slice)
{
  const Span columns = {0, self->size[self->u]}, rows = {0, self->size[self->v]};
  double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};

  for (const VlxContour *contour = contours; contour < contours + count; contour++) {
    self->work += contour->count;
    for (gsize i = 0; i < contour->count; i++) {
      VlxVec3 p = project(self, contour->points[i], slice);
      for (int k = 0; k < 2; k++) {
        low[k] = MIN(low[k], p.v[k == 0 ? self->u : self->v]);
        high[k] = MAX(high[k], p.v[k == 0 ? self->u : self->v]);
      }
    }
  }
  return (Box){{first_from(low[0], columns), first_from(high[0], columns)},
               {first_from(low[1], rows), first_from(high[1], rows)}};
}

/* The voxels of a row whose centres lie in the slab. */
static Span
clip_row(const VlxFiller *self, Span columns, int row, int slice, VlxSlab slab)
{
  const double *gradient = self->gradient.v, slope = gradient[self->u];
  const double start = self->height + row * gradient[self->v] + slice * gradient[self->w] +
                       NUDGE * fabs(gradient[self->w]);

  if (fabs(slope) < 1e-12)
    return start >= slab.below && start < slab.above ? columns : (Span){0, 0};

  double a = (slab.below - start) / slope, b = (slab.above - start) / slope;
  return (Span){first_from(MIN(a, b), columns), first_from(MAX(a, b), columns)};
}

/* Flips, in each row of the scratch slice, the first voxel after each crossing of the contour. */
static void
mark_crossings(VlxFiller *self, const VlxContour *contour, Box box, int slice)
{
  const int u = self->u, v = self->v;
  VlxVec3 from = project(self, contour->points[contour->count - 1], slice);

  for (gsize i = 0; i < contour->count; i++) {
    VlxVec3 to = project(self, contour->points[i], slice);
    int end = first_from(MAX(from.v[v], to.v[v]), box.v);

    for (int row = first_from(MIN(from.v[v], to.v[v]), box.v); row < end; row++, self->work++) {
      double share = fmax((row - from.v[v]) / (to.v[v] - from.v[v]), 0);
      Span span = intersect(self->in_slab[row], box.u);
      int column = first_from(from.v[u] + MIN(share, 1) * (to.v[u] - from.v[u]), span);
      if (column < span.end)
        self->scratch[(gsize)row * self->size[u] + column] ^= 1;
    }
    from = to;
  }
}

/* Adds a contour to the mask, or cuts it out of the larger ones that it lies in. */
static void
add_contour(VlxFiller *self, const VlxContour *contour, int slice)
{
  const Box box = find_box(self, contour, 1, slice);
  const gsize width = self->size[self->u];
  gsize inside = 0, covered = 0;

  mark_crossings(self, contour, box, slice);
  for (int row = box.v.first; row < box.v.end; row++) {
    const Span span = intersect(self->in_slab[row], box.u);
    guint8 parity = 0;
    for (gsize i = row * width + span.first; i < row * width + span.end; i++) {
      self->scratch[i] = parity ^= self->scratch[i];
      inside += parity;
      covered += parity & self->mask[i];
    }
    self->work += span.end - span.first + 1;
  }

  const guint8 clears = contour->exclusive || covered >= ENCLOSED * inside;
  const guint8 sets = contour->exclusive || !clears;
  for (int row = box.v.first; row < box.v.end; row++) {
    const Span span = intersect(self->in_slab[row], box.u);
    guint8 *mask = self->mask + row * width, *scratch = self->scratch + row * width;
    for (int i = span.first; i < span.end; i++) {
      mask[i] ^= scratch[i] & (mask[i] ? clears : sets);
      scratch[i] = 0;
    }
  }
}

/* Also clears the row. */
static gboolean
paint_row(VlxFiller *self, guint32 label, int row, int slice, GError **error)
{
  const gsize *stride = self->stride, start = row * stride[self->v] + slice * stride[self->w];
  const Span span = self->in_slab[row];
  guint8 *mask = self->mask + (gsize)row * self->size[self->u];

  self->work += span.end - span.first + 1;
  for (int first = span.first, end; first < span.end; first = end + 1) {
    for (end = first; end < span.end && mask[end]; end++)
      mask[end] = 0;
    if (end > first && !vlx_painter_add(self->painter, label, start + first * stride[self->u],
                                        stride[self->u], end - first, error))
      return FALSE;
  }
  return TRUE;
}

/* Some programs write a contour twice, which is not meant as a hole. */
static gboolean
is_copy(const VlxContour *self, const VlxContour *other)
{
  return !self->exclusive && self->count == other->count &&
         memcmp(self->points, other->points, self->count * sizeof *self->points) == 0;
}

static gboolean
check_work(const VlxFiller *self, GError **error)
{
  if (self->work > MAX_WORK)
    return vlx_fail(error, TOO_LARGE, _("The contours are too many to draw on a grid this large"));
  return vlx_run_check(self->run, error);
}

static gboolean
fill_slice(VlxFiller *self, const VlxContour *contours, gsize count, VlxSlab slab, int slice,
           GError **error)
{
  const Box box = find_box(self, contours, count, slice);

  for (int row = box.v.first; row < box.v.end; row++)
    self->in_slab[row] = clip_row(self, box.u, row, slice, slab);
  for (gsize i = 0; i < count; i++) {
    if (!check_work(self, error))
      return FALSE;
    if (i == 0 || !is_copy(&contours[i], &contours[i - 1]))
      add_contour(self, &contours[i], slice);
  }
  for (int row = box.v.first; row < box.v.end; row++)
    if (!paint_row(self, contours->label, row, slice, error))
      return FALSE;
  return TRUE;
}

gboolean
vlx_filler_fill(VlxFiller *self, const VlxContour *contours, gsize count, VlxSlab slab,
                GError **error)
{
  const VlxVec3 normal = contours->normal;
  const int w = vlx_find_stacking_axis(&self->matrix, normal);
  const Span slices = {0, self->size[w]};
  double low = INFINITY, high = -INFINITY;

  self->u = w == 0;
  self->v = w == 2 ? 1 : 2;
  self->w = w;
  self->along = vlx_affine_direction(&self->inverse, normal);
  self->gradient = vlx_affine_transposed(&self->matrix, normal);
  self->height = vlx_vec3_dot(vlx_affine_column(&self->matrix, 3), normal);
  for (const VlxContour *contour = contours; contour < contours + count; contour++)
    for (gsize i = 0; i < 2 * contour->count; i++) {
      VlxVec3 point = contour->points[i / 2];
      double rise = (i % 2 ? slab.above : slab.below) - vlx_vec3_dot(point, normal);
      double slice = vlx_affine_point(&self->inverse, point).v[w] + rise * self->along.v[w];
      low = MIN(low, slice);
      high = MAX(high, slice);
    }
  for (int slice = first_from(low - NUDGE, slices); slice < first_from(high + 3 * NUDGE, slices);
       slice++)
    if (!fill_slice(self, contours, count, slab, slice, error))
      return FALSE;
  return TRUE;
}

/* Finds the planes that contours lie in, and how thick a slab each plane stands for. */
#include "geometry/segments/vlx-contours-private.h"

#include <glib/gi18n-lib.h>

#define MAX_DIRECTIONS 64
#define ROUNDING 0.15 /* mm; how far from its plane a file may have put a point */
#define ON_SLICE 0.15 /* slices; how far from one a plane may be that was drawn on it */

/* Of a grid that is made for the contours, along their longest side: */
#define FEWEST_PIXELS 128
#define MOST_PIXELS 512
#define MOST_SLICES 1024

#define CONTOUR(array, index) (&g_array_index(array, VlxContour, index))

static void
contour_clear(gpointer contour)
{
  g_free(((VlxContour *)contour)->points);
}

GArray *
vlx_contours_new(void)
{
  GArray *self = g_array_new(FALSE, FALSE, sizeof(VlxContour));

  g_array_set_clear_func(self, contour_clear);
  return self;
}

/* The normal adds up the triangles of a fan, all turned one way, so that a figure of eight has one
 * too. It is left as zeros if the points lie on a line. */
static void
measure(VlxContour *self)
{
  VlxVec3 signed_sum = {0}, sum = {0}, center = {0};

  for (gsize i = 0; i < self->count; i++) {
    VlxVec3 arm = vlx_vec3_sub(self->points[i], self->points[0]);
    VlxVec3 twice =
        vlx_vec3_cross(arm, vlx_vec3_sub(self->points[(i + 1) % self->count], self->points[0]));
    signed_sum = vlx_vec3_add(signed_sum, twice);
    sum = vlx_vec3_along(sum, twice, vlx_vec3_dot(sum, twice) < 0 ? -1 : 1);
    center = vlx_vec3_along(center, self->points[i], 1.0 / self->count);
  }
  self->area = vlx_vec3_length(signed_sum) / 2;
  self->normal = vlx_vec3_length(sum) > 1e-12 ? vlx_vec3_unit(sum) : vlx_vec3(0, 0, 0);
  self->center = center;
}

/* Widens @range to hold the heights of the points along @direction. */
static void
include_points(const VlxContour *self, VlxVec3 direction, double range[2])
{
  for (gsize i = 0; i < self->count; i++) {
    double height = vlx_vec3_dot(self->points[i], direction);
    range[0] = MIN(range[0], height);
    range[1] = MAX(range[1], height);
  }
}

static gboolean
lies_across(const VlxContour *self, VlxVec3 normal)
{
  double range[2] = {INFINITY, -INFINITY};

  if (fabs(vlx_vec3_dot(self->normal, normal)) < 0.9)
    return FALSE;
  include_points(self, normal, range);
  return range[1] - range[0] <= ROUNDING + 0.002 * sqrt(self->area);
}

static VlxVec3
normal_of_slices(const VlxAffine *matrix, int axis)
{
  return vlx_vec3_unit(vlx_vec3_cross(vlx_affine_column(matrix, (axis + 1) % 3),
                                      vlx_affine_column(matrix, (axis + 2) % 3)));
}

/* The largest contours come first, since rounding turns their normals least. The normal of the
 * grid's slices is more exact still. */
static void
find_directions(GArray *self, const VlxAffine *matrix)
{
  VlxVec3 normals[MAX_DIRECTIONS];
  guint count = 0;

  for (guint i = 0; i < self->len; i++) {
    VlxContour *contour = CONTOUR(self, i);
    guint found = 0;
    while (found < count && !lies_across(contour, normals[found]))
      found++;
    if (found == MAX_DIRECTIONS) {
      for (guint k = found = 0; k < count; k++)
        if (fabs(vlx_vec3_dot(normals[k], contour->normal)) >
            fabs(vlx_vec3_dot(normals[found], contour->normal)))
          found = k;
    } else if (found == count) {
      VlxVec3 normal = normal_of_slices(matrix, vlx_find_stacking_axis(matrix, contour->normal));
      normals[count++] = lies_across(contour, normal) ? normal : contour->normal;
    }
    contour->direction = found;
    contour->normal = normals[found];
    contour->height = vlx_vec3_dot(contour->center, contour->normal);
  }
}

/* Two copies of a contour become neighbours. */
static int
compare_areas(gconstpointer first, gconstpointer second)
{
  const VlxContour *a = first, *b = second;

  return a->area != b->area
             ? VLX_COMPARE(b->area, a->area)
             : VLX_COMPARE(a->center.x + a->center.y * G_PI, b->center.x + b->center.y * G_PI);
}

static int
compare_planes(gconstpointer first, gconstpointer second)
{
  const VlxContour *a = first, *b = second;

  return a->direction != b->direction ? VLX_COMPARE(a->direction, b->direction)
                                      : VLX_COMPARE(a->height, b->height);
}

static int
compare_fully(gconstpointer first, gconstpointer second)
{
  const VlxContour *a = first, *b = second;

  if (a->direction == b->direction && a->label != b->label)
    return VLX_COMPARE(a->label, b->label);
  return compare_planes(a, b) != 0 ? compare_planes(a, b) : compare_areas(a, b);
}

void
vlx_contours_sort(GArray *self, const VlxAffine *matrix)
{
  double slack = ROUNDING;

  for (guint i = self->len; i-- > 0;) {
    measure(CONTOUR(self, i));
    if (vlx_vec3_length(CONTOUR(self, i)->normal) == 0)
      g_array_remove_index_fast(self, i);
  }
  g_array_sort(self, compare_areas);
  for (int axis = 0; axis < 3 && self->len > 0; axis++)
    slack = MIN(slack, matrix != NULL ? vlx_affine_spacing(matrix, axis) / 4
                                      : sqrt(CONTOUR(self, 0)->area) / 200);
  find_directions(self, matrix != NULL ? matrix : &VLX_AFFINE_IDENTITY);

  g_array_sort(self, compare_planes);
  for (guint i = 1; i < self->len; i++) {
    VlxContour *contour = CONTOUR(self, i), *before = contour - 1;
    if (contour->direction == before->direction && contour->height - before->height <= slack)
      contour->height = before->height;
  }
  g_array_sort(self, compare_fully);
}

/* Also for slabs, which start with their height. */
static int
compare_numbers(gconstpointer a, gconstpointer b)
{
  return VLX_COMPARE(*(const double *)a, *(const double *)b);
}

/* The number of contours from @first on that have its direction; with @level 1 its label too, and
 * with 2 also its plane. */
static gsize
count_alike(const VlxContour *first, const VlxContour *end, int level)
{
  const VlxContour *other = first;

  while (other < end && other->direction == first->direction &&
         (level < 1 || other->label == first->label) &&
         (level < 2 || other->height == first->height))
    other++;
  return other - first;
}

/* The median distance between the planes of a label, among parallel contours; 0 if each has one. */
static double
find_usual_gap(const VlxContour *contours, gsize count)
{
  g_autoptr(GArray) gaps = g_array_new(FALSE, FALSE, sizeof(double));

  for (gsize i = 1; i < count; i++) {
    double gap = contours[i].height - contours[i - 1].height;
    if (contours[i].label == contours[i - 1].label && gap > 0)
      g_array_append_val(gaps, gap);
  }
  g_array_sort(gaps, compare_numbers);
  return gaps->len > 0 ? g_array_index(gaps, double, (gaps->len - 1) / 2) : 0;
}

void
vlx_contours_suggest_grid(const GArray *self, guint64 size[3], VlxAffine *matrix)
{
  const VlxContour *first = CONTOUR(self, 0);
  const int stacking = vlx_find_stacking_axis(&VLX_AFFINE_IDENTITY, first->normal);
  VlxVec3 axes[3] = {0}, origin = {0};
  double ranges[3][2], steps[3];

  axes[2] = first->normal;
  axes[0].v[stacking == 0] = -1; /* an axial grid then runs as DICOM's do */
  axes[0] = vlx_vec3_unit(vlx_vec3_along(axes[0], axes[2], -vlx_vec3_dot(axes[0], axes[2])));
  axes[1] = vlx_vec3_cross(axes[2], axes[0]);
  for (int axis = 0; axis < 3; axis++) {
    ranges[axis][0] = INFINITY;
    ranges[axis][1] = -INFINITY;
    for (guint i = 0; i < self->len; i++)
      include_points(CONTOUR(self, i), axes[axis], ranges[axis]);
  }

  double width = MAX(ranges[0][1] - ranges[0][0], ranges[1][1] - ranges[1][0]);
  double gap = find_usual_gap(first, count_alike(first, first + self->len, 0));
  steps[0] = steps[1] = CLAMP(1, width / MOST_PIXELS, width / FEWEST_PIXELS);
  steps[2] = MAX(gap > 0 ? gap : steps[0], (ranges[2][1] - ranges[2][0]) / MOST_SLICES);
  for (int axis = 0; axis < 3; axis++) {
    /* Slices go through the planes, and pixels have their edges on the outermost points. */
    double anchor = axis == 2 ? first->height : ranges[axis][0] - steps[axis] / 2;
    double low = round((ranges[axis][0] - anchor) / steps[axis] - (axis < 2 ? 0.5 : 0));
    double high = round((ranges[axis][1] - anchor) / steps[axis] + (axis < 2 ? 0.5 : 0));
    size[axis] = fmin(fmax(high - low + 1, 1), 2 * MOST_SLICES);
    origin = vlx_vec3_along(origin, axes[axis], anchor + low * steps[axis]);
    axes[axis] = vlx_vec3_scale(axes[axis], steps[axis]);
  }
  *matrix = vlx_affine_from_columns(axes[0], axes[1], axes[2], origin);
}

static GArray *
make_slabs(const VlxContour *contours, gsize count, double usual)
{
  GArray *slabs = g_array_new(FALSE, FALSE, sizeof(VlxSlab));
  guint kept = 0;

  for (gsize i = 0; i < count; i++)
    g_array_append_vals(slabs, &(VlxSlab){contours[i].height}, 1);
  g_array_sort(slabs, compare_numbers);

  VlxSlab *all = (VlxSlab *)slabs->data;
  for (guint i = 0; i < slabs->len; i++)
    if (kept == 0 || all[i].height != all[kept - 1].height)
      all[kept++] = all[i];
  vlx_slabs_widen(all, kept, usual);
  return g_array_set_size(slabs, kept);
}

/* Whether parallel contours were drawn on the slices of the grid, which lie @depth apart. */
static gboolean
lie_on_slices(const VlxContour *contours, gsize count, const VlxAffine *matrix, int axis,
              double depth)
{
  const double start = vlx_vec3_dot(vlx_affine_column(matrix, 3), contours->normal);

  for (gsize i = 0; i < count; i++)
    if (fabs(remainder(contours[i].height - start, depth)) > ON_SLICE * depth)
      return FALSE;
  return fabs(vlx_vec3_dot(normal_of_slices(matrix, axis), contours->normal)) > 1 - 1e-9;
}

/* On the slices that they were drawn on, a slice with no contour stays empty, unless the whole set
 * skips slices at a regular rate. On any other grid, each label has a spacing of its own. */
static gboolean
paint_parallel(const VlxContour *contours, gsize count, const VlxAffine *matrix, VlxFiller *filler,
               VlxRun *run, GError **error)
{
  const VlxContour *end = contours + count;
  const int axis = vlx_find_stacking_axis(matrix, contours->normal);
  const double depth = fabs(vlx_vec3_dot(vlx_affine_column(matrix, axis), contours->normal));
  const double gap = find_usual_gap(contours, count);
  const gboolean on_slices = lie_on_slices(contours, count, matrix, axis, depth);
  g_autoptr(GArray) slabs = on_slices ? make_slabs(contours, count, depth) : NULL;

  for (const VlxContour *plane = contours; plane < end; plane += count_alike(plane, end, 2)) {
    guint index = 0;
    if (!on_slices && (plane == contours || plane->label != plane[-1].label)) {
      g_clear_pointer(&slabs, g_array_unref);
      slabs = make_slabs(plane, count_alike(plane, end, 1), gap > 0 ? gap : depth);
    }
    g_array_binary_search(slabs, &plane->height, compare_numbers, &index);

    VlxSlab slab = g_array_index(slabs, VlxSlab, index);
    if (on_slices && slab.above - slab.below > 1.75 * depth)
      vlx_run_warn(run, _("The contours lie further apart than the slices, so each slice between "
                          "them got the nearest"));
    if (!vlx_filler_fill(filler, plane, count_alike(plane, end, 2), slab, error))
      return FALSE;
  }
  return TRUE;
}

gboolean
vlx_contours_paint(const GArray *self, const guint64 size[3], const VlxAffine *matrix,
                   VlxPainter *painter, VlxRun *run, GError **error)
{
  g_autoptr(VlxFiller) filler = vlx_filler_new(size, matrix, painter, run, error);

  for (gsize first = 0, count; filler != NULL && first < self->len; first += count) {
    count = count_alike(CONTOUR(self, first), CONTOUR(self, self->len), 0);
    if (!paint_parallel(CONTOUR(self, first), count, matrix, filler, run, error))
      return FALSE;
  }
  return filler != NULL;
}

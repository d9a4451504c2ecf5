/* RT Structure Set (DICOM PS3.3, C.8.8.5 and C.8.8.6): regions of interest as contours. */
#include "io/volume/dicom/labels/vlx-dicom-labels-private.h"

#include "base/vlx-memory-private.h"

#include <glib/gi18n-lib.h>

#define TAG_REGIONS_OF_INTEREST 0x30060020
#define TAG_ROI_NUMBER 0x30060022
#define TAG_ROI_NAME 0x30060026
#define TAG_ROI_COLOR 0x3006002A
#define TAG_ROI_CONTOURS 0x30060039
#define TAG_CONTOURS 0x30060040
#define TAG_CONTOUR_TYPE 0x30060042
#define TAG_CONTOUR_POINTS 0x30060046
#define TAG_CONTOUR_DATA 0x30060050
#define TAG_REFERENCED_ROI 0x30060084

#define FARTHEST 1e6 /* mm */
#define MAX_CONTOURS 1000000
#define MAX_POINTS 50000000 /* of all contours together */

static void
read_regions(VlxLabelReading *self)
{
  for (guint i = 0; i < vlx_dicom_count_items(self->set, TAG_REGIONS_OF_INTEREST); i++) {
    const VlxDicomSet *item = vlx_dicom_get_item(self->set, TAG_REGIONS_OF_INTEREST, i);
    VlxSegment *region =
        vlx_label_reading_add(self, vlx_dicom_get_number(item, TAG_ROI_NUMBER, NAN));
    if (region != NULL)
      region->name = vlx_dicom_get_text(item, TAG_ROI_NAME);
  }
  /* Contours still count if their region was not declared. */
  for (guint i = 0; i < vlx_dicom_count_items(self->set, TAG_ROI_CONTOURS); i++)
    vlx_label_reading_add(self,
                          vlx_dicom_get_number(vlx_dicom_get_item(self->set, TAG_ROI_CONTOURS, i),
                                               TAG_REFERENCED_ROI, NAN));
  vlx_label_reading_give_ids(self);
}

/* A contour with too few numbers must not pass for a smaller one. */
static gboolean
read_points(const VlxDicomSet *item, const VlxSegment *region, VlxContour *contour, GError **error)
{
  gsize size = 0, count = 0;

  vlx_dicom_get_bytes(item, TAG_CONTOUR_DATA, &size);
  if (!vlx_check_allocation(size, sizeof(double), error))
    return FALSE;

  g_autofree double *numbers = vlx_dicom_dup_numbers(item, TAG_CONTOUR_DATA, &count);
  gboolean sound = numbers != NULL ? count % 3 == 0 : size == 0;
  count = numbers != NULL ? count : 0;
  for (gsize i = 0; i < count; i++)
    sound &= fabs(numbers[i]) <= FARTHEST;
  if (!sound || count / 3.0 + 1 < vlx_dicom_get_number(item, TAG_CONTOUR_POINTS, 0))
    return vlx_fail(error, CORRUPT, _("A contour of region %lld has missing or invalid points"),
                    (long long)region->number);
  contour->count = count / 3;
  contour->points = g_new(VlxVec3, contour->count);
  for (gsize i = 0; i < contour->count; i++)
    contour->points[i] = vlx_vec3(0 - numbers[3 * i], 0 - numbers[3 * i + 1], numbers[3 * i + 2]);
  return TRUE;
}

static gboolean
read_contours(VlxLabelReading *self, const VlxDicomSet *holder, VlxSegment *region,
              GArray *contours, gsize *n_points, GError **error)
{
  for (guint i = 0; i < vlx_dicom_count_items(holder, TAG_CONTOURS); i++) {
    const VlxDicomSet *item = vlx_dicom_get_item(holder, TAG_CONTOURS, i);
    VlxContour contour = {region->id,
                          vlx_dicom_has_word(item, TAG_CONTOUR_TYPE, "CLOSEDPLANAR_XOR")};

    if (!contour.exclusive && vlx_dicom_has(item, TAG_CONTOUR_TYPE) &&
        !vlx_dicom_has_word(item, TAG_CONTOUR_TYPE, "CLOSED_PLANAR"))
      continue;
    if (!vlx_run_check(self->load->run, error) || !read_points(item, region, &contour, error))
      return FALSE;
    g_array_append_val(contours, contour);
    region->expected = TRUE;
    *n_points += contour.count;
    if (contours->len > MAX_CONTOURS || *n_points > MAX_POINTS)
      return vlx_fail(error, TOO_LARGE,
                      _("The structure set is past the limit of a million contours or 50 million "
                        "points"));
  }
  return TRUE;
}

static gboolean
read_all_contours(VlxLabelReading *self, GArray *contours, GError **error)
{
  g_autoptr(GPtrArray) open = g_ptr_array_new();
  gsize n_points = 0;

  for (guint i = 0; i < vlx_dicom_count_items(self->set, TAG_ROI_CONTOURS); i++) {
    const VlxDicomSet *holder = vlx_dicom_get_item(self->set, TAG_ROI_CONTOURS, i);
    VlxSegment *region =
        vlx_label_reading_find(self, vlx_dicom_get_number(holder, TAG_REFERENCED_ROI, NAN));
    double rgb[3];

    if (region == NULL)
      return vlx_fail(error, CORRUPT, _("Contours in the structure set belong to no region"));
    if (vlx_dicom_get_numbers(holder, TAG_ROI_COLOR, rgb, 3))
      region->color = (VlxColor){rgb[0] / 255, rgb[1] / 255, rgb[2] / 255, 1};
    if (!read_contours(self, holder, region, contours, &n_points, error))
      return FALSE;
    if (!region->expected && vlx_dicom_count_items(holder, TAG_CONTOURS) > 0)
      g_ptr_array_add(open, region);
  }
  vlx_label_reading_warn(self, open, _("These are points or open lines, and so have no voxels"));
  return TRUE;
}

gboolean
vlx_rtstruct_read(VlxLabelReading *self, GError **error)
{
  g_autoptr(GArray) contours = vlx_contours_new();
  VlxLoad *load = self->load;
  VlxGrid grid = load->reference;
  const gboolean has_image = vlx_grid_is_set(&grid);

  read_regions(self);
  if (!read_all_contours(self, contours, error))
    return FALSE;
  vlx_contours_sort(contours, has_image ? &grid.matrix : NULL);
  if (contours->len == 0)
    return vlx_fail(error, UNSUPPORTED,
                    _("The RT structure set has no closed contours, so it holds no labels"));
  if (!has_image) {
    vlx_contours_suggest_grid(contours, grid.size, &grid.matrix);
    vlx_run_warn(load->run,
                 _("The structure set came without its image, so it was drawn with voxels of "
                   "%.3g × %.3g × %.3g mm. --reference=IMAGE gives it the image's grid"),
                 vlx_affine_spacing(&grid.matrix, 0), vlx_affine_spacing(&grid.matrix, 1),
                 vlx_affine_spacing(&grid.matrix, 2));
  }
  return vlx_label_reading_set_grid(self, &grid, error) &&
         vlx_label_reading_start_painting(self, error) &&
         vlx_contours_paint(contours, grid.size, &grid.matrix, self->painter, load->run, error);
}

/* Orders the slices of a stack, and finds the matrix from their positions. */
#include "io/volume/dicom/vlx-dicom-private.h"

#include <glib/gi18n-lib.h>

#define ROUNDING 0.051 /* mm: some scanners give positions to one decimal */

#define SLICE(array, i) ((VlxSlice *)(array)->pdata[i])

static int
compare_heights(gconstpointer first, gconstpointer second)
{
  return VLX_COMPARE((*(VlxSlice **)first)->height, (*(VlxSlice **)second)->height);
}

static int
compare_times(gconstpointer first, gconstpointer second, gpointer unused)
{
  const VlxSlice *a = *(VlxSlice **)first, *b = *(VlxSlice **)second;
  int order = vlx_dicom_compare_identities(a, b);

  return order != 0 ? order : b->file->named - a->file->named;
}

static int
compare_doubles(gconstpointer a, gconstpointer b)
{
  return VLX_COMPARE(*(const double *)a, *(const double *)b);
}

/* With no positions, there is only the order in which the images were numbered. */
double
vlx_dicom_sort_by_height(GPtrArray *slices)
{
  VlxVec3 normal = vlx_vec3_unit(vlx_vec3_cross(SLICE(slices, 0)->across, SLICE(slices, 0)->down));

  for (guint i = 0; i < slices->len; i++) {
    VlxSlice *slice = slices->pdata[i];
    slice->height = slice->placed             ? vlx_vec3_dot(slice->position, normal)
                    : slice->file->cine       ? 0
                    : slice->file->frames > 1 ? slice->ordinal
                                              : slice->keys[VLX_KEY_INSTANCE];
  }
  g_ptr_array_sort(slices, compare_heights);
  return MIN(0.01, SLICE(slices, 0)->spacing[0] / 10);
}

double
vlx_dicom_find_slack(double step)
{
  return CLAMP(2 * ROUNDING, step / 50, step / 5);
}

/* Adds the slice of the wanted frame out of those that share one height, and counts the frames. */
static gboolean
pick_frame(VlxSlice **same, guint count, VlxLoad *load, GPtrArray *picked, guint *frames,
           GError **error)
{
  g_qsort_with_data(same, count, sizeof *same, compare_times, NULL);
  *frames = 0;
  for (guint i = 0; i < count; i++) {
    gboolean copy = i > 0 && vlx_dicom_compare_identities(same[i - 1], same[i]) == 0;
    gboolean other_instance =
        i > 0 && !g_str_equal(same[i - 1]->file->instance, same[i]->file->instance);
    if (!same[i]->placed && other_instance)
      return vlx_fail(error, UNSUPPORTED,
                      _("The images have neither positions nor numbers to put them in order"));
    if (same[i]->placed && vlx_vec3_length(vlx_vec3_sub(same[i]->position, same[0]->position)) >
                               MAX(same[0]->spacing[0] / 2, 2 * ROUNDING))
      return vlx_fail(error, UNSUPPORTED,
                      _("Some slices lie side by side in one plane, so they are no volume"));
    if (copy && other_instance)
      vlx_run_warn(load->run, _("Some images repeat the position, the number and the time of "
                                "others, and were left out"));
    if (!copy && (*frames)++ == load->frame)
      g_ptr_array_add(picked, same[i]);
  }
  return TRUE;
}

static gboolean
pick_slices(GPtrArray *slices, VlxLoad *load, GPtrArray *picked, GError **error)
{
  double same_place = vlx_dicom_sort_by_height(slices);
  guint n_positions = 1;

  for (guint i = 1; i < slices->len; i++)
    n_positions += SLICE(slices, i)->height - SLICE(slices, i - 1)->height > same_place;
  vlx_dicom_rank_diffusion(slices, n_positions);
  for (guint start = 0, end, frames; start < slices->len; start = end) {
    for (end = start + 1; end < slices->len &&
                          SLICE(slices, end)->height - SLICE(slices, start)->height <= same_place;)
      end++;
    if (!pick_frame((VlxSlice **)slices->pdata + start, end - start, load, picked, &frames, error))
      return FALSE;
    if (start > 0 && frames != load->frames)
      return vlx_fail(error, UNSUPPORTED,
                      _("One position has %u images and another %u, so the series is neither a "
                        "volume nor a whole time series"),
                      (guint)load->frames, frames);
    load->frames = frames;
  }
  return TRUE;
}

/* The number of evenly spaced slices that keep the detail of the closely spaced ones. */
static gboolean
plan_resampling(GPtrArray *slices, VlxLoad *load, GError **error)
{
  guint n_gaps = slices->len - 1;
  g_autofree double *gaps = g_new(double, n_gaps);
  double extent = SLICE(slices, n_gaps)->height - SLICE(slices, 0)->height;

  for (guint i = 0; i < n_gaps; i++)
    gaps[i] = SLICE(slices, i + 1)->height - SLICE(slices, i)->height;
  qsort(gaps, n_gaps, sizeof *gaps, compare_doubles);

  double steps = round(extent / MAX(gaps[0], gaps[(n_gaps - 1) / 2] / 2));
  if (!(steps < MAX(8.0 * slices->len, 256)))
    return vlx_fail(error, UNSUPPORTED,
                    _("The slices are from %g to %g mm apart, which is too uneven for a volume"),
                    gaps[0], gaps[n_gaps - 1]);
  load->size[2] = steps + 1;
  vlx_run_warn(load->run,
               _("The slices are unevenly spaced, from %g to %g mm apart, so some may be missing; "
                 "they were resampled to %g mm"),
               gaps[0], gaps[n_gaps - 1], extent / steps);
  return TRUE;
}

/* Under gantry tilt the step is not along the normal, and the matrix is sheared. */
static gboolean
find_step(GPtrArray *slices, VlxLoad *load, VlxVec3 *step, gboolean *uneven, GError **error)
{
  const VlxSlice *first = SLICE(slices, 0), *last = SLICE(slices, slices->len - 1);
  VlxVec3 span = vlx_vec3_sub(last->position, first->position);
  double extent = last->height - first->height, mean = extent / (slices->len - 1);
  double slack = vlx_dicom_find_slack(mean);

  for (guint i = 0; i < slices->len; i++) {
    double rise = SLICE(slices, i)->height - first->height;
    VlxVec3 on_line = vlx_vec3_along(first->position, span, rise / extent);
    if (vlx_vec3_length(vlx_vec3_sub(SLICE(slices, i)->position, on_line)) >
        MAX(first->spacing[0] / 2, 3 * ROUNDING))
      return vlx_fail(error, UNSUPPORTED,
                      _("The slices do not lie along one line, so they are no volume"));
    *uneven |= fabs(rise - i * mean) > slack;
  }
  if (*uneven && !plan_resampling(slices, load, error))
    return FALSE;
  *step = vlx_vec3_scale(span, 1.0 / (load->size[2] - 1));
  return TRUE;
}

GPtrArray *
vlx_dicom_arrange(VlxDicomStack *stack, VlxLoad *load, gboolean *uneven, GError **error)
{
  g_autoptr(GPtrArray) slices = g_ptr_array_new();
  const VlxDicomFile *file = SLICE(stack->slices, 0)->file;

  *uneven = FALSE;
  if (vlx_dicom_is_labels(file))
    return g_ptr_array_ref(stack->slices);
  if (!pick_slices(stack->slices, load, slices, error))
    return NULL;
  load->size[0] = file->columns / file->tiles_across;
  load->size[1] = file->rows / file->tiles_across;
  load->size[2] = MAX(slices->len, 1);
  load->components = file->components;
  if (!vlx_load_check(load, file->sample, error))
    return NULL;

  const VlxSlice *first = SLICE(slices, 0);
  vlx_load_set_spacing(load, first->spacing);
  if (!first->placed) {
    if (slices->len > 1)
      vlx_run_warn(
          load->run,
          _("The images have no positions, and were stacked in the order of their numbers"));
    return g_steal_pointer(&slices);
  }

  if (!first->measured)
    vlx_run_warn(load->run, _("The images give no pixel spacing, so 1 mm was assumed"));

  VlxVec3 step = vlx_vec3_scale(vlx_vec3_cross(first->across, first->down), load->matrix.m[2][2]);
  if (slices->len > 1 && !find_step(slices, load, &step, uneven, error))
    return NULL;
  if (vlx_load_set_matrix(
          load, vlx_affine_from_lps(vlx_affine_from_columns(
                    vlx_vec3_scale(first->across, first->spacing[0]),
                    vlx_vec3_scale(first->down, first->spacing[1]), step, first->position))))
    return g_steal_pointer(&slices);
  g_set_error_literal(error, VLX_ERROR, VLX_ERROR_CORRUPT,
                      _("The positions and the pixel spacing are out of range"));
  return NULL;
}

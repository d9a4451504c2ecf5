/* Whether labels lie in their scan at all. */
#include "io/study/vlx-study-private.h"

#include <glib/gi18n-lib.h>

/* Whether any voxel with a label reaches into @grid, or none has a label. */
static gboolean
touches(VlxBuffer *labels, const VlxGrid *grid)
{
  g_auto(VlxVoxels) voxels = {0};
  gboolean any = FALSE;
  VlxAffine to_grid;
  double reach[3];

  vlx_buffer_snapshot(labels, &voxels);
  vlx_affine_invert(&grid->matrix, &to_grid);
  to_grid = vlx_affine_multiply(&to_grid, &voxels.matrix);
  for (int i = 0; i < 3; i++)
    reach[i] = 0.5 * (double)grid->size[i] +
               0.499 * (fabs(to_grid.m[i][0]) + fabs(to_grid.m[i][1]) + fabs(to_grid.m[i][2]));
  vlx_voxels_lock(&voxels, NULL);
  for (gsize i = 0, count = vlx_voxels_count(&voxels); i < count; i++) {
    if (vlx_voxels_stored_label(&voxels, i) * voxels.scale + voxels.offset == 0)
      continue;

    gsize x = i % voxels.size[0], y = i / voxels.size[0] % voxels.size[1],
          z = i / voxels.size[0] / voxels.size[1];
    VlxVec3 at = vlx_affine_point(&to_grid, vlx_vec3((double)x, (double)y, (double)z));
    int inside = 0;
    for (int axis = 0; axis < 3; axis++)
      inside += fabs(at.v[axis] - ((double)grid->size[axis] - 1) / 2) <= reach[axis];
    if (inside == 3)
      return TRUE;
    any = TRUE;
  }
  return !any;
}

void
vlx_study_check_reach(VlxBuffer *labels, const VlxGrid *scan, VlxRun *run)
{
  VlxGrid own = vlx_grid_of(labels);

  if (vlx_grid_is_set(scan) && !vlx_grid_equal(&own, scan) && !touches(labels, scan))
    vlx_run_warn(run, _("The labels lie wholly outside the scan: they were made for another, or "
                        "one of the two files has a wrong position"));
}

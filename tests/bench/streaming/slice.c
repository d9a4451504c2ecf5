/* Prints the ms that a slice of a store takes at full resolution, with nothing cached:
 *
 *   bench-store-slice STORE BUDGET PLANE WIDTH HEIGHT X Y Z
 *
 * PLANE is 0, 1 or 2 for axial, coronal or sagittal. The slice has a pixel for each voxel, and its
 * middle is at those coordinates of level 0. */
#include "store.h"
#include "timing.h"

int
main(int argc, char **argv)
{
  double n[7];

  if (argc != 9) {
    g_printerr("Usage: bench-store-slice STORE BUDGET PLANE WIDTH HEIGHT X Y Z\n");
    return 2;
  }
  for (int i = 0; i < 7; i++)
    n[i] = g_ascii_strtod(argv[i + 2], NULL);

  g_autoptr(VlxScene) scene = open_store(argv[1], n[0]);
  const double *m = vlx_volume_source_get_level_matrix(source_of(scene), 0);
  g_autoptr(VlxSliceRenderer) renderer =
      g_object_new(VLX_TYPE_SLICE_RENDERER, "scene", scene, "plane", (int)n[1], "annotate", FALSE,
                   "view-height", n[3] * ABS(m[0]), NULL);
  vlx_cursor_set_position(vlx_scene_get_cursor(scene), m[0] * n[4] + m[3], m[5] * n[5] + m[7],
                          m[10] * n[6] + m[11]);

  double began = wall_ms();
  g_autoptr(VlxBuffer) picture = vlx_slice_renderer_render(renderer, n[2], n[3], NULL, NULL);
  g_print("%.2f\n", wall_ms() - began);
  return picture == NULL || vlx_detail_get_level(vlx_slice_renderer_get_detail(renderer)) != 0;
}

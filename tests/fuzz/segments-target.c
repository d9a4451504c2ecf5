/* Any mask must give a closed surface. */
#include "model/shapes/vlx-shape-data-private.h"
#include "parts.h"
#include "volumex.h"

static void
check_edge(const guint32 *sides, guint32 n_sides, gpointer corners)
{
  g_assert_cmpuint(n_sides, ==, 2);
  g_assert_cmpuint(((guint32 *)corners)[sides[0]], !=, ((guint32 *)corners)[sides[1]]);
}

/* The first two bytes are the size of a slice, and the rest are voxels: 1, 2, or 3 for both. */
gboolean
fuzz_label_surface(GBytes *input)
{
  gsize size;
  const guint8 *data = g_bytes_get_data(input, &size);
  const gsize width = size > 2 ? data[0] % 8 + 1 : 1, height = size > 2 ? data[1] % 8 + 1 : 1;

  if (size < 2 + width * height)
    return FALSE;

  const gsize depth = (size - 2) / (width * height), count = width * height * depth;
  guint8 *voxels = g_malloc(count);
  for (gsize i = 0; i < count; i++)
    voxels[i] = data[2 + i] % 4;

  GError *error = NULL;
  g_autoptr(VlxBuffer) labels =
      vlx_buffer_new_take(voxels, VLX_ELEMENT_TYPE_UINT8, width, height, depth, 1, NULL);
  vlx_buffer_set_overlap(labels, 3, (gint64[]){1, 2}, 2, NULL);

  g_autoptr(VlxSurface) surface = vlx_surface_new_from_label(labels, 2, NULL, &error);
  const VlxMesh *mesh = surface != NULL ? surface->data.mesh : NULL;
  if (mesh != NULL)
    vlx_foreach_edge(mesh->faces[0], mesh->n_faces, mesh->n_vertices, check_edge, mesh->faces,
                     NULL);
  return fuzz_check_outcome(mesh != NULL, &error);
}

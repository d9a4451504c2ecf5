/* The meshes and the pictures of shapes, as buffers again. */
#include "model/shapes/vlx-shape-data-private.h"

static void
copy_rows(gconstpointer rows, VlxElementType type, guint32 count, guint width, VlxBuffer **out)
{
  if (out == NULL)
    return;
  *out = rows != NULL ? vlx_buffer_new_take(g_memdup2(rows, vlx_element_size(type) * width * count),
                                            type, count, 1, 1, width, NULL)
                      : NULL;
}

static gboolean
copy_mesh(const VlxMesh *mesh, VlxBuffer **vertices, VlxBuffer **faces, VlxBuffer **colors)
{
  static const VlxMesh none = {0};

  if (mesh == NULL || mesh->n_faces == 0)
    mesh = &none;
  copy_rows(mesh->positions, VLX_ELEMENT_TYPE_FLOAT32, mesh->n_vertices, 3, vertices);
  copy_rows(mesh->faces, VLX_ELEMENT_TYPE_UINT32, mesh->n_faces, 3, faces);
  copy_rows(mesh->colors, VLX_ELEMENT_TYPE_UINT8, mesh->n_vertices, 4, colors);
  return mesh != &none;
}

/**
 * vlx_surface_get_mesh:
 * @self: a surface
 * @vertices: (out) (transfer full) (optional) (nullable): N×1×1 with three float32 components
 * @faces: (out) (transfer full) (optional) (nullable): M×1×1 with three uint32 indices, from 0
 * @colors: (out) (transfer full) (optional) (nullable): uint8 RGBA for each vertex; %NULL if the
 *   mesh has none
 *
 * Gets a copy of the mesh, before the surface's matrix and position move it. Equal vertices have
 * been joined and empty triangles left out, so the numbering may differ from the one that was set.
 *
 * Returns: %FALSE, with %NULL for all three, if the surface has no triangles
 */
gboolean
vlx_surface_get_mesh(VlxSurface *self, VlxBuffer **vertices, VlxBuffer **faces, VlxBuffer **colors)
{
  g_return_val_if_fail(VLX_IS_SURFACE(self), FALSE);
  return copy_mesh(self->data.mesh, vertices, faces, colors);
}

/**
 * vlx_clip_get_mesh:
 * @self: a clip
 * @vertices: (out) (transfer full) (optional) (nullable): N×1×1 with three float32 components
 * @faces: (out) (transfer full) (optional) (nullable): M×1×1 with three uint32 indices, from 0
 *
 * Gets a copy of the clip's mesh, as [method@Surface.get_mesh] does. Its faces look outward.
 *
 * Returns: %FALSE, with %NULL for both, if the clip was never given a mesh
 */
gboolean
vlx_clip_get_mesh(VlxClip *self, VlxBuffer **vertices, VlxBuffer **faces)
{
  g_return_val_if_fail(VLX_IS_CLIP(self), FALSE);
  return copy_mesh(self->data.mesh, vertices, faces, NULL);
}

/**
 * vlx_marker_get_picture:
 * @self: a marker
 *
 * Gets a copy of the marker's picture. A marker that is given it looks just the same.
 *
 * Returns: (transfer full) (nullable): uint8 RGBA, top row first; %NULL if it has no picture
 */
VlxBuffer *
vlx_marker_get_picture(VlxMarker *self)
{
  g_return_val_if_fail(VLX_IS_MARKER(self), NULL);

  const VlxMarkerPicture *picture = self->data.picture;
  if (picture == NULL)
    return NULL;

  gsize count = (gsize)picture->width * picture->height;
  guint8 *pixels = g_malloc0_n(count, 4);
  for (gsize i = 0; i < count; i++) {
    guint32 alpha = picture->pixels[i] >> 24;
    for (int c = 0; c < 3 && alpha > 0; c++)
      pixels[4 * i + c] = ((picture->pixels[i] >> (16 - 8 * c) & 255) * 255 + alpha / 2) / alpha;
    pixels[4 * i + 3] = alpha;
  }
  return vlx_buffer_new_take(pixels, VLX_ELEMENT_TYPE_UINT8, picture->width, picture->height, 1, 4,
                             NULL);
}

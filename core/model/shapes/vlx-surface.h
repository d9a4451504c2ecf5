#pragma once

#include "model/vlx-scene.h"

G_BEGIN_DECLS

/**
 * VlxSurfaceStyle:
 * @VLX_SURFACE_STYLE_SOLID: Lit faces.
 * @VLX_SURFACE_STYLE_WIREFRAME: Every edge.
 * @VLX_SURFACE_STYLE_HIDDEN_LINE: The edges that the surface's own faces do not hide.
 *
 * How a surface is drawn.
 */
typedef enum {
  VLX_SURFACE_STYLE_SOLID,
  VLX_SURFACE_STYLE_WIREFRAME,
  VLX_SURFACE_STYLE_HIDDEN_LINE,
} VlxSurfaceStyle;

#define VLX_TYPE_SURFACE (vlx_surface_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxSurface, vlx_surface, VLX, SURFACE, GObject)

VLX_API VlxSurface *vlx_surface_new(VlxBuffer *vertices, VlxBuffer *faces, VlxBuffer *colors,
                                    GError **error);
VLX_API gboolean vlx_surface_set_mesh(VlxSurface *self, VlxBuffer *vertices, VlxBuffer *faces,
                                      VlxBuffer *colors, GError **error);
VLX_API gboolean vlx_surface_get_mesh(VlxSurface *self, VlxBuffer **vertices, VlxBuffer **faces,
                                      VlxBuffer **colors);
VLX_API guint vlx_surface_count_triangles(VlxSurface *self);
VLX_API void vlx_surface_set_position(VlxSurface *self, double x, double y, double z);
VLX_API void vlx_surface_set_up(VlxSurface *self, double x, double y, double z);
VLX_API void vlx_surface_center_pivot(VlxSurface *self);
VLX_API const double *vlx_surface_get_matrix(VlxSurface *self);
VLX_API gboolean vlx_surface_set_matrix(VlxSurface *self, const double matrix[16], GError **error);

VLX_API void vlx_scene_add_surface(VlxScene *self, VlxSurface *surface);
VLX_API void vlx_scene_remove_surface(VlxScene *self, VlxSurface *surface);
VLX_API GList *vlx_scene_list_surfaces(VlxScene *self);

G_END_DECLS

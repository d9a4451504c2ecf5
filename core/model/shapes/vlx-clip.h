#pragma once

#include "model/vlx-scene.h"

G_BEGIN_DECLS

/**
 * VlxClipShape:
 * @VLX_CLIP_SHAPE_PLANE: The side where Ax + By + Cz + D ≥ 0.
 * @VLX_CLIP_SHAPE_BOX: A box with three sizes.
 * @VLX_CLIP_SHAPE_SPHERE: A ball with a radius.
 * @VLX_CLIP_SHAPE_CYLINDER: A cylinder along the up vector, with a radius and a height.
 * @VLX_CLIP_SHAPE_PRISM: A regular prism whose corners lie on that cylinder.
 * @VLX_CLIP_SHAPE_MESH: What a closed triangle mesh encloses.
 *
 * The solid that a clip keeps.
 */
typedef enum {
  VLX_CLIP_SHAPE_PLANE,
  VLX_CLIP_SHAPE_BOX,
  VLX_CLIP_SHAPE_SPHERE,
  VLX_CLIP_SHAPE_CYLINDER,
  VLX_CLIP_SHAPE_PRISM,
  VLX_CLIP_SHAPE_MESH,
} VlxClipShape;

#define VLX_TYPE_CLIP (vlx_clip_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxClip, vlx_clip, VLX, CLIP, GObject)

VLX_API VlxClip *vlx_clip_new_plane(double a, double b, double c, double d);
VLX_API VlxClip *vlx_clip_new_box(double x, double y, double z, double size_x, double size_y,
                                  double size_z);
VLX_API VlxClip *vlx_clip_new_sphere(double x, double y, double z, double radius);
VLX_API VlxClip *vlx_clip_new_cylinder(double x, double y, double z, double radius, double height);
VLX_API VlxClip *vlx_clip_new_prism(double x, double y, double z, double radius, double height,
                                    guint sides);
VLX_API VlxClip *vlx_clip_new_mesh(VlxBuffer *vertices, VlxBuffer *faces, GError **error);

VLX_API void vlx_clip_set_plane(VlxClip *self, double a, double b, double c, double d);
VLX_API gboolean vlx_clip_set_mesh(VlxClip *self, VlxBuffer *vertices, VlxBuffer *faces,
                                   GError **error);
VLX_API gboolean vlx_clip_get_mesh(VlxClip *self, VlxBuffer **vertices, VlxBuffer **faces);
VLX_API void vlx_clip_set_position(VlxClip *self, double x, double y, double z);
VLX_API void vlx_clip_set_up(VlxClip *self, double x, double y, double z);
VLX_API void vlx_clip_center_pivot(VlxClip *self);
VLX_API gboolean vlx_clip_get_enabled(VlxClip *self);
VLX_API void vlx_clip_set_enabled(VlxClip *self, gboolean enabled);
VLX_API gboolean vlx_clip_get_invert(VlxClip *self);
VLX_API void vlx_clip_set_invert(VlxClip *self, gboolean invert);

VLX_API void vlx_scene_add_clip(VlxScene *self, VlxClip *clip);
VLX_API void vlx_scene_remove_clip(VlxScene *self, VlxClip *clip);
VLX_API GList *vlx_scene_list_clips(VlxScene *self);

G_END_DECLS

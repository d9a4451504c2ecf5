#pragma once

#include "model/vlx-scene.h"

G_BEGIN_DECLS

#define VLX_TYPE_MARKER (vlx_marker_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxMarker, vlx_marker, VLX, MARKER, GObject)

VLX_API VlxMarker *vlx_marker_new_with_text(const char *text, double x, double y, double z);
VLX_API VlxMarker *vlx_marker_new_with_picture(VlxBuffer *picture, double x, double y, double z,
                                               GError **error);
VLX_API VlxBuffer *vlx_marker_get_picture(VlxMarker *self);
VLX_API gboolean vlx_marker_set_picture(VlxMarker *self, VlxBuffer *picture, GError **error);
VLX_API void vlx_marker_set_position(VlxMarker *self, double x, double y, double z);

VLX_API void vlx_scene_add_marker(VlxScene *self, VlxMarker *marker);
VLX_API void vlx_scene_remove_marker(VlxScene *self, VlxMarker *marker);
VLX_API GList *vlx_scene_list_markers(VlxScene *self);

G_END_DECLS

#pragma once

#include "model/vlx-volume.h"

G_BEGIN_DECLS

#define VLX_TYPE_CURSOR (vlx_cursor_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxCursor, vlx_cursor, VLX, CURSOR, GObject)

VLX_API VlxCursor *vlx_cursor_new(void);
VLX_API void vlx_cursor_set_position(VlxCursor *self, double x, double y, double z);
VLX_API const double *vlx_cursor_get_axes(VlxCursor *self);
VLX_API gboolean vlx_cursor_set_axes(VlxCursor *self, const double axes[9], GError **error);
VLX_API void vlx_cursor_rotate(VlxCursor *self, double degrees, double x, double y, double z);
VLX_API void vlx_cursor_align(VlxCursor *self, VlxVolume *volume);
VLX_API void vlx_cursor_reset(VlxCursor *self);

G_END_DECLS

#pragma once

#include "base/vlx-common.h"

G_BEGIN_DECLS

#define VLX_TYPE_COLOR (vlx_color_get_type())

/**
 * VlxColor:
 * @red: from 0 to 1
 * @green: from 0 to 1
 * @blue: from 0 to 1
 * @alpha: from 0 (clear) to 1 (opaque)
 *
 * A colour, not premultiplied. It is laid out as `GdkRGBA` is, for programs without GTK.
 */
typedef struct {
  double red, green, blue, alpha;
} VlxColor;

VLX_API GType vlx_color_get_type(void);
VLX_API VlxColor *vlx_color_copy(const VlxColor *self);
VLX_API void vlx_color_free(VlxColor *self);
VLX_API gboolean vlx_color_parse(const char *text, VlxColor *color, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxColor, vlx_color_free)

G_END_DECLS

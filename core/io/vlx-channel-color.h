#pragma once

#include "model/vlx-color.h"

G_BEGIN_DECLS

VLX_API void vlx_get_channel_color(guint channel, guint n_channels, VlxColor *color);

G_END_DECLS

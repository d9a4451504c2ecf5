#pragma once

#include "model/shapes/vlx-surface.h"

G_BEGIN_DECLS

VLX_API VlxBuffer *vlx_buffer_compute_intensity_level_map(VlxBuffer *self, guint directions,
                                                          guint points, const double *weights,
                                                          gsize n_weights, GError **error);
VLX_API VlxSurface *vlx_surface_new_terrain(VlxBuffer *heights, VlxBuffer *levels, GError **error);

VLX_API void vlx_buffer_fit_height_map(VlxBuffer *self, double relief);

G_END_DECLS

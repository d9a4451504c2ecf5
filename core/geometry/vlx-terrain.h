#pragma once

#include "model/shapes/vlx-surface.h"

G_BEGIN_DECLS

VLX_API VlxBuffer *vlx_buffer_compute_intensity_level_map(VlxBuffer *self, guint directions,
                                                          guint points, const double *weights,
                                                          gsize n_weights,
                                                          GCancellable *cancellable,
                                                          GError **error);
VLX_API VlxSurface *vlx_surface_new_terrain(VlxBuffer *heights, VlxBuffer *levels,
                                            GCancellable *cancellable, GError **error);
VLX_API VlxSurface *vlx_surface_new_terrain_from_picture(VlxBuffer *picture, double relief,
                                                         GCancellable *cancellable, GError **error);

G_END_DECLS

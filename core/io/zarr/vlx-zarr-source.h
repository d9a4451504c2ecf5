#pragma once

#include "model/source/vlx-volume-source.h"

G_BEGIN_DECLS

#define VLX_TYPE_ZARR_SOURCE (vlx_zarr_source_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxZarrSource, vlx_zarr_source, VLX, ZARR_SOURCE, VlxVolumeSource)

VLX_API VlxZarrSource *vlx_zarr_source_open(const char *location, const char *image, guint channel,
                                            int frame, gboolean as_labels,
                                            GCancellable *cancellable, GError **error);

G_END_DECLS

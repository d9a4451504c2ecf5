/* The formats that buffers are saved in. Each gets a snapshot whose `data` is set. */
#pragma once

#include "model/vlx-voxels-private.h"

typedef gboolean (*VlxVolumeWriteFunc)(const VlxVoxels *voxels, GOutputStream *stream,
                                       GCancellable *cancellable, GError **error);

gboolean vlx_nifti_write(const VlxVoxels *voxels, GOutputStream *stream, GCancellable *cancellable,
                         GError **error);
gboolean vlx_nifti_gzip_write(const VlxVoxels *voxels, GOutputStream *stream,
                              GCancellable *cancellable, GError **error);
gboolean vlx_nrrd_write(const VlxVoxels *voxels, GOutputStream *stream, GCancellable *cancellable,
                        GError **error);

/* @format is gdk-pixbuf's name for it. */
gboolean vlx_picture_write(const VlxVoxels *voxels, const char *format, GOutputStream *stream,
                           GCancellable *cancellable, GError **error);

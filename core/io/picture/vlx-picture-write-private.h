/* Saving one slice of 8-bit pixels, or of 16-bit colours, as a picture. */
#pragma once

#include "model/vlx-voxels-private.h"

/* @format is png, tiff, jpeg or bmp. @voxels is locked. */
gboolean vlx_picture_write(const VlxVoxels *voxels, const char *format, GOutputStream *stream,
                           GCancellable *cancellable, GError **error);

/* The writers that it calls for PNG and TIFF. */

gboolean vlx_png_write(const VlxVoxels *voxels, GOutputStream *stream, GCancellable *cancellable,
                       GError **error);
gboolean vlx_tiff_write(const VlxVoxels *voxels, GOutputStream *stream, GCancellable *cancellable,
                        GError **error);

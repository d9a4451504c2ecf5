/* The formats that buffers are saved in. Each gets a snapshot whose `data` is set. */
#pragma once

#include "model/vlx-voxels-private.h"

/* @labels holds a VlxNamedLabel for each label, and is NULL if the voxels are not said to be labels.
 * Only NRRD takes labels that overlap. */
typedef gboolean (*VlxVolumeWriteFunc)(const VlxVoxels *voxels, const GArray *labels,
                                       GOutputStream *stream, GCancellable *cancellable,
                                       GError **error);

gboolean vlx_nifti_write(const VlxVoxels *voxels, const GArray *labels, GOutputStream *stream,
                         GCancellable *cancellable, GError **error);
gboolean vlx_nifti_gzip_write(const VlxVoxels *voxels, const GArray *labels, GOutputStream *stream,
                              GCancellable *cancellable, GError **error);
gboolean vlx_nrrd_write(const VlxVoxels *voxels, const GArray *labels, GOutputStream *stream,
                        GCancellable *cancellable, GError **error);

/* What those share. */

#define VLX_WRITE_CHUNK 65536 /* elements */

/* Closing the result leaves @stream open. */
GOutputStream *vlx_write_through_gzip(GOutputStream *stream);
/* @count elements as they are stored, from @first on and @stride apart. */
gboolean vlx_write_elements(const VlxVoxels *voxels, gsize first, gsize stride, gsize count,
                            GOutputStream *stream, GCancellable *cancellable, GError **error);

gboolean vlx_voxels_are_scaled(const VlxVoxels *voxels);
gboolean vlx_voxels_are_colors(const VlxVoxels *voxels);
/* Whether the spacing says all that is known of where they lie. */
gboolean vlx_voxels_have_only_spacing(const VlxVoxels *voxels);

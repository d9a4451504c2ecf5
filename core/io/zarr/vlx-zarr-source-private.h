/* The VlxVolumeSource of one channel of an OME-Zarr image, in a folder or on a web server. Programs get
 * one from a VlxStudyReader. */
#pragma once

#include "io/zarr/vlx-zarr-image-private.h"
#include "model/source/vlx-volume-source.h"

#define VLX_TYPE_ZARR_SOURCE (vlx_zarr_source_get_type())
G_DECLARE_FINAL_TYPE(VlxZarrSource, vlx_zarr_source, VLX, ZARR_SOURCE, VlxVolumeSource)

struct _VlxZarrSource {
  VlxVolumeSource parent_instance;
  VlxZarrImage *image;
  guint channel;
  int frame; /* the one frame of the image that the source has, or −1 if it has them all */
};

/* @frame is as above, and @name is for messages. With @as_labels it can be a volume's label source,
 * even if the image is no label image. */
VlxVolumeSource *vlx_zarr_source_new_for_image(VlxZarrImage *image, const char *name, guint channel,
                                               int frame, gboolean as_labels, GError **error);

/* The same for the image at @path in the store at @location, or for its main image if @path is NULL.
 * It reads the metadata and no voxels, on any thread. The error names the store. */
VlxVolumeSource *vlx_zarr_source_open(const char *location, const char *path, guint channel,
                                      int frame, gboolean as_labels, GCancellable *cancellable,
                                      GError **error);

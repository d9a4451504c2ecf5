/* OME-Zarr, as the readers see it: a store is a catalog of images, and an image a pyramid of
 * arrays.
 */
#pragma once

#include "io/catalog/vlx-catalog-private.h"
#include "model/source/vlx-volume-source.h"

#define VLX_ZARR_ROOT "." /* the path of an image that is the store itself */

/* vlx-zarr-catalog.c */

/* The path or the URL of the store that @origin names; NULL if it names none. */
char *vlx_zarr_locate(VlxOrigin *origin);
gboolean vlx_zarr_is_store(GFile *folder);

/* The images of a store, and their label images. */
VlxCatalog *vlx_zarr_catalog_open(const char *location, VlxRun *run, GError **error);
/* The same for a store that lies in a folder, where it is called @name. */
void vlx_zarr_add_entries(VlxCatalog *catalog, GFile *store, const char *name, VlxRun *run);

/* vlx-zarr-load.c */

gboolean vlx_zarr_read_entry(const VlxEntry *entry, VlxLoad *load, GError **error);

/* vlx-zarr-image.c */

VlxZarrImage *vlx_zarr_image_ref(VlxZarrImage *self);
void vlx_zarr_image_unref(VlxZarrImage *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxZarrImage, vlx_zarr_image_unref)

/* vlx-zarr-source.c */

/* @frame is the only one that the source has, or −1 for all. @name is for messages. */
VlxVolumeSource *vlx_zarr_source_new_for_image(VlxZarrImage *image, const char *name, guint channel,
                                               int frame, gboolean as_labels, GError **error);

/* The formats of volumes. To add one, write these two functions and list them in vlx-formats.c.
 *
 * A sniffer sees the first bytes of the file, decompressed, with zeros after its end. A reader is
 * always given a place for its error.
 *
 * DICOM is not among these formats. One of its files leads to others, so it is read as a catalog.
 */
#pragma once

#include "io/volume/vlx-load-private.h"
#include "io/volume/vlx-unwrap-private.h"

gboolean vlx_nifti_sniff(const guint8 *head);
gboolean vlx_nifti_read(VlxSource *source, VlxLoad *load, GError **error);
/* For the .img of a pair, its .hdr; otherwise NULL. */
GFile *vlx_nifti_find_header(VlxLoad *load);

gboolean vlx_nrrd_read(VlxSource *source, VlxLoad *load, GError **error);

gboolean vlx_metaimage_read(VlxSource *source, VlxLoad *load, GError **error);

gboolean vlx_mgh_sniff(const guint8 *head);
gboolean vlx_mgh_read(VlxSource *source, VlxLoad *load, GError **error);

gboolean vlx_minc1_sniff(const guint8 *head);
gboolean vlx_minc1_read(VlxSource *source, VlxLoad *load, GError **error);

gboolean vlx_minc2_sniff(const guint8 *head);
gboolean vlx_minc2_read(VlxSource *source, VlxLoad *load, GError **error);

gboolean vlx_mrc_sniff(const guint8 *head);
gboolean vlx_mrc_read(VlxSource *source, VlxLoad *load, GError **error);

gboolean vlx_vti_read(VlxSource *source, VlxLoad *load, GError **error);

gboolean vlx_tiff_sniff(const guint8 *head);
gboolean vlx_tiff_read(VlxSource *source, VlxLoad *load, GError **error);

gboolean vlx_png_sniff(const guint8 *head);
gboolean vlx_png_read(VlxSource *source, VlxLoad *load, GError **error);

/* Takes the GFiles of one folder that the sniffers of TIFF and PNG accepted. */
gboolean vlx_slices_read_files(GPtrArray *files, VlxLoad *load, GError **error);

/* Whether this is the start of a file of any of these formats, or of DICOM. */
gboolean vlx_formats_sniff(const guint8 *head);
/* Tells the format from the content, and reads the file. */
gboolean vlx_formats_read(VlxSource *source, VlxLoad *load, GError **error);

/* The same in two steps. The first unwraps @packed, and copies its start to @head for the sniffers. */
VlxSource *vlx_formats_open_head(VlxSource *packed, VlxLoad *load, guint8 head[VLX_SNIFF_BYTES + 1],
                                 GError **error);
gboolean vlx_formats_read_head(VlxSource *source, const guint8 *head, VlxLoad *load,
                               GError **error);

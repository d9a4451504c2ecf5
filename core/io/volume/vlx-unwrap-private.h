/* Gives a format's reader the bytes that it expects. A compressed file is decompressed, and a text
 * header in another encoding is recoded as UTF-8. */
#pragma once

#include "io/volume/vlx-source-private.h"

#define VLX_SNIFF_BYTES 1024 /* that a format is recognised by */

VlxSource *vlx_unwrap(VlxSource *source, VlxRun *run, GError **error);
VlxSource *vlx_unwrap_file(GFile *file, VlxRun *run, GError **error);

/* The sniffers of the formats with a text header, which are the only ones that are recoded. */
gboolean vlx_nrrd_sniff(const guint8 *head);
gboolean vlx_metaimage_sniff(const guint8 *head);
gboolean vlx_vti_sniff(const guint8 *head);

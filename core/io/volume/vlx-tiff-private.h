/* The pages of one TIFF file, through libtiff. */
#pragma once

#include "io/volume/vlx-io-config.h"
#include "io/volume/vlx-load-private.h"

#if VLX_HAVE_TIFF
#include <tiffio.h>

typedef struct {
  guint32 width, height;
  guint16 samples, bits, format;
} VlxTiffShape;

typedef struct {
  VlxSource *source;
  guint64 size;
  VlxLoad *load;
  TIFF *tiff;
  char *complaint; /* libtiff's first since this was last cleared */
  VlxTiffShape shape;
  VlxSample sample;
  GArray *pages; /* their offsets */
} VlxTiff;

/* Lists the pages, and stands at the first. */
VlxTiff *vlx_tiff_open(VlxSource *source, VlxLoad *load, GError **error);
void vlx_tiff_close(VlxTiff *self);
/* For a file that stays open from one reading to the next. */
void vlx_tiff_set_load(VlxTiff *self, VlxLoad *load);

/* Whether the page that it stands at can be read. */
gboolean vlx_tiff_check_page(VlxTiff *self, GError **error);
/* Into one slice of the load's data. @only_sample is −1 for all of each pixel's. */
gboolean vlx_tiff_read_page(VlxTiff *self, guint64 page, int only_sample, guint8 *slice,
                            GError **error);
#endif

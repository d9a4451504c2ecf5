/* VTK's XML image data. The XML describes pieces of a grid, each with arrays of values. An array's
 * data stands inside its element, or is appended after the XML. */
#pragma once

#include "io/volume/vlx-load-private.h"

typedef struct {
  GHashTable *attributes; /* as a header */
  guint piece;
  gboolean on_cells; /* rather than on points */
  gboolean active;   /* its section names it as the scalars */
  guint64 position;  /* of the text inside its element; 0 if there is none */
} VlxVtiArray;

typedef struct {
  GHashTable *file, *image; /* the attributes of VTKFile and of ImageData */
  GPtrArray *pieces;        /* those of each Piece */
  GArray *arrays;
  guint64 appended_position; /* 0 if nothing is appended */
  gboolean appended_is_raw;
} VlxVti;

/* vlx-vti-xml.c */

/* Reads the elements, and passes over their data. @self starts as zeros. */
gboolean vlx_vti_parse(VlxVti *self, VlxSource *source, GError **error);
void vlx_vti_clear(VlxVti *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxVti, vlx_vti_clear)

/* vlx-vti-data.c */

/* The most samples that @array could hold, if it took up all the @file_bytes. */
double vlx_vti_most_samples(const VlxVti *self, const VlxVtiArray *array, VlxSample sample,
                            guint64 file_bytes);
gboolean vlx_vti_is_big_endian(const VlxVti *self, const VlxVtiArray *array);
/* Exactly @count samples of the load's kind, unconverted. @source must be able to seek. */
gboolean vlx_vti_read_array(const VlxVti *self, const VlxVtiArray *array, VlxSource *source,
                            VlxLoad *load, guint8 *out, gsize count, GError **error);

/* vlx-vti-blocks.c */

typedef struct {
  const guint8 *in;
  guint8 *out;
  gsize in_size, out_size;
} VlxVtiBlock;

typedef gboolean (*VlxVtiInflateFunc)(const VlxVtiBlock *block);

/* @compressor is the name of VTK's class. */
VlxVtiInflateFunc vlx_vti_find_inflater(const char *compressor, GError **error);
/* On all processors. */
gboolean vlx_vti_inflate(VlxVtiInflateFunc func, const VlxVtiBlock *blocks, gsize count,
                         GError **error);

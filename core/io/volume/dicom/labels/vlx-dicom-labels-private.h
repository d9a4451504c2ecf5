/* DICOM segmentations (SEG) and structure sets (RTSTRUCT) as label volumes. Unlike the rest of the
 * DICOM reader, this part keeps positions in RAS mm. */
#pragma once

#include "geometry/segments/vlx-contours-private.h"
#include "io/volume/dicom/vlx-dicom-private.h"

/* A segment, or a region of interest. */
typedef struct {
  gint64 number; /* as the file refers to it */
  guint32 id;    /* its label: the number, unless that is 0 or less */
  char *name;
  VlxColor color;    /* transparent if it has none */
  gboolean expected; /* it is worth a warning if it gets no voxels */
} VlxSegment;

/* One reading of such a file. */
typedef struct {
  VlxDicomFile *file;
  VlxHelpers *helpers;
  const VlxDicomSet *set;
  VlxLoad *load;
  GPtrArray *segments;
  GHashTable *by_number;
  guint32 greatest_id;
  VlxPainter *painter;
} VlxLabelReading;

/* vlx-label-reading.c */

/* Returns NULL for a number that was added before, or that is not whole. */
VlxSegment *vlx_label_reading_add(VlxLabelReading *self, double number);
/* Once all are added. */
void vlx_label_reading_give_ids(VlxLabelReading *self);
/* May return NULL. */
VlxSegment *vlx_label_reading_find(const VlxLabelReading *self, double number);
/* Gives the load its grid, and holds that against the limits. */
gboolean vlx_label_reading_set_grid(VlxLabelReading *self, const VlxGrid *grid, GError **error);
gboolean vlx_label_reading_start_painting(VlxLabelReading *self, GError **error);
/* Warns of @what, followed by the names of the segments in @list, if there are any. */
void vlx_label_reading_warn(const VlxLabelReading *self, const GPtrArray *list, const char *what);

/* vlx-rtstruct.c and vlx-seg.c. Both leave their voxels with the painter; a fractional SEG that is
 * read as fractions leaves them with the load. */

gboolean vlx_rtstruct_read(VlxLabelReading *self, GError **error);
gboolean vlx_seg_read(VlxLabelReading *self, gboolean as_fractions, GError **error);

/* vlx-seg-grid.c */

typedef struct {
  VlxAffine matrix; /* from its pixels to the world; z is in mm along its normal */
  VlxSlab slab;     /* from its own plane, so the height is 0 */
  double number;    /* of its segment */
} VlxSegFrame;

/* Places the frames of a SEG, whose numbers are set, and finds the grid that holds them. Returns
 * FALSE if the frames have no place in the patient. */
gboolean vlx_seg_place(const VlxLabelReading *reading, VlxSegFrame *frames, VlxGrid *grid);

/* vlx-seg-frames.c */

/* Called for @count voxels, from number @first on, that lie in pixels of one stored @value. */
typedef gboolean (*VlxSegRunFunc)(guint32 value, gsize first, gsize count, gpointer data,
                                  GError **error);

/* The pixels of a frame. */
typedef struct {
  gconstpointer data;
  VlxElementType type;
  guint columns, rows;
  gboolean zero_is_empty;
} VlxSegPixels;

/* Goes through the voxels of @grid whose centres lie in the slab of @frame. It fails if it would
 * have to look at more than *@budget voxels, and otherwise takes them off that. */
gboolean vlx_seg_frame_scan(const VlxSegFrame *frame, const VlxSegPixels *pixels,
                            const VlxGrid *grid, double *budget, VlxSegRunFunc func, gpointer data,
                            GError **error);
/* The box, in voxels, around the pixels from @low to @high and their slab. It widens the one that
 * is given. */
void vlx_seg_frame_bound(const VlxSegFrame *frame, const VlxAffine *to_voxels, const guint low[2],
                         const guint high[2], VlxVec3 box[2]);

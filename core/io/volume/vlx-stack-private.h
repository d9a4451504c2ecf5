/* What the description of a TIFF says about its pages: ImageJ's fields, or OME's XML. */
#pragma once

#include "io/volume/vlx-load-private.h"

/* Where one slice of one channel and time is. */
typedef struct {
  guint32 file; /* 0 is the file that was named, and the stack's `files` count from 1 */
  guint32 page;
} VlxPlane;

typedef struct {
  guint64 channels, slices, times;
  guint64 images;   /* as ImageJ counts them; otherwise 0 */
  VlxPlane *planes; /* channels fastest, then slices; NULL if the pages come in that order */
  GPtrArray *files; /* the other GFiles of a set; may be NULL */
} VlxStack;

void vlx_stack_clear(VlxStack *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxStack, vlx_stack_clear)

/* Also sets the spacing, the scaling, the series, the channels and the displays of @load. The stack
 * may have fewer channels than that, while none is chosen. @description may be NULL. */
gboolean vlx_stack_describe(VlxStack *self, const char *description, const double resolution[2],
                            guint64 pages, VlxLoad *load, GError **error);
/* The part of that for OME-TIFF, in vlx-ome.c. */
gboolean vlx_ome_describe(VlxStack *self, const char *description, guint64 pages, VlxLoad *load,
                          GError **error);

/* Takes the colours and display ranges from ImageJ's two private tags. */
void vlx_stack_read_imagej_blocks(const guint8 *bytes, gsize size, const guint32 *lengths,
                                  gsize n_lengths, gboolean big_endian, VlxLoad *load);

VlxPlane vlx_stack_find_plane(const VlxStack *self, guint64 channel, guint64 slice, guint64 time);

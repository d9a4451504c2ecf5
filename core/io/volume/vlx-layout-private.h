/* Reads one frame out of an array that a header has described: the part that NIfTI, NRRD, MetaImage
 * and raw files share. */
#pragma once

#include "io/volume/vlx-load-private.h"

#define VLX_MAX_AXES 16

typedef enum {
  VLX_AXIS_X,
  VLX_AXIS_Y,
  VLX_AXIS_Z,
  VLX_AXIS_COMPONENT,
  VLX_AXIS_FRAME,  /* several of these count together, the first fastest */
  VLX_AXIS_PICKED, /* only the index `picked` is read */
} VlxAxisRole;

typedef enum {
  VLX_NOTATION_BINARY,
  VLX_NOTATION_DECIMAL,
  VLX_NOTATION_HEX
} VlxNotation;

typedef struct {
  VlxSample sample;
  gboolean big_endian;
  VlxNotation notation;
  VlxCodec codec;
  guint n_axes;
  struct {
    guint64 size;
    VlxAxisRole role;
  } axes[VLX_MAX_AXES]; /* the fastest first */
  guint64 picked;

  GPtrArray *files; /* GFiles that each hold an equal part; NULL if the data follows the header */
  /* At the start of each part, in this order. −1 bytes puts the data at its end. */
  guint64 line_skip;
  gint64 skip_before_codec, byte_skip;
  gboolean exact; /* bytes left over are an error rather than a warning */
} VlxLayout;

void vlx_layout_clear(VlxLayout *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxLayout, vlx_layout_clear)

void vlx_layout_add_axis(VlxLayout *self, VlxAxisRole role, guint64 size);
gboolean vlx_layout_add_file(VlxLayout *self, VlxLoad *load, const char *name, GError **error);
/* @pattern has one %d, perhaps with a width. */
gboolean vlx_layout_add_numbered_files(VlxLayout *self, VlxLoad *load, const char *pattern,
                                       gint64 first, gint64 last, gint64 step, GError **error);

/* Sets the size, the components, the frames, the type and the data of @load. */
gboolean vlx_layout_read(const VlxLayout *self, VlxSource *source, VlxLoad *load, GError **error);

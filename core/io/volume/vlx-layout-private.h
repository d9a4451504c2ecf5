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

typedef struct VlxLayout VlxLayout;
typedef struct VlxExtent VlxExtent;

/* Turns the frame that was just read into what the format means by it. It may replace the data. */
typedef gboolean (*VlxLayoutFinishFunc)(const VlxLayout *layout, const VlxExtent *extent,
                                        VlxLoad *load, GError **error);

struct VlxLayout {
  VlxSample sample;
  gboolean big_endian;
  VlxNotation notation;
  VlxCodec codec;
  guint n_axes;
  struct {
    guint64 size;
    VlxAxisRole role;
    gboolean is_channel; /* its role then holds only while no channel is chosen */
  } axes[VLX_MAX_AXES];  /* the fastest first */
  guint64 picked;

  GPtrArray *files; /* GFiles that each hold an equal part; NULL if the data follows the header */
  /* At the start of each part, in this order. −1 bytes puts the data at its end. */
  guint64 line_skip;
  gint64 skip_before_codec, byte_skip;
  gboolean exact; /* bytes left over are an error rather than a warning */
  /* They are no fault at all. After a file's only frame, they and the checksum are left unread. */
  gboolean has_trailer;
  gboolean may_pour;     /* the format needs neither the data afterwards, nor what follows it */
  gboolean keeps_source; /* it can seek, and is not what opening the file again would give */

  VlxLayoutFinishFunc finish; /* may be NULL */
  GBytes *details;            /* for that */
};

void vlx_layout_clear(VlxLayout *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxLayout, vlx_layout_clear)

void vlx_layout_add_axis(VlxLayout *self, VlxAxisRole role, guint64 size);
/* Says that the axis which was added last holds the channels. */
void vlx_layout_mark_channels(VlxLayout *self);
gboolean vlx_layout_add_file(VlxLayout *self, VlxLoad *load, const char *name, GError **error);
/* @pattern has one %d, perhaps with a width. */
gboolean vlx_layout_add_numbered_files(VlxLayout *self, VlxLoad *load, const char *pattern,
                                       gint64 first, gint64 last, gint64 step, GError **error);

/* Stores a number that is given as text. FALSE unless it is one, and fits. */
gboolean vlx_sample_scan(VlxSample sample, const char *word, guint8 *out);

/* Sets the size, the components, the frames, the channels, the type and the data of @load, and
 * leaves with its session what the next frame needs. */
gboolean vlx_layout_read(const VlxLayout *self, VlxSource *source, VlxLoad *load, GError **error);

/* The rest is what vlx-layout-steps.c makes that of. It pays no heed to `is_channel`. */

/* Where the samples of one frame are, counted through all parts. */
struct VlxExtent {
  guint64 step[VLX_MAX_AXES + 1]; /* samples to the next index of each axis; then all of them */
  guint64 pick[VLX_MAX_AXES];     /* the index that is read, of an axis that is not kept */
  guint64 first, last, per_part;
};

/* An open part, from which a later reading can go on. */
typedef struct {
  VlxSource *source; /* NULL for none */
  guint64 part_index;
  guint64 start; /* the source's position at the part's first sample, modulo 2⁶⁴ */
  guint64 next;  /* the first sample that it can still give */
} VlxBookmark;

/* Whether all indices of the axis are in one frame. */
static inline gboolean
vlx_layout_keeps(const VlxLayout *self, guint axis)
{
  return self->axes[axis].role <= VLX_AXIS_COMPONENT;
}

/* Sets the size, the components and the frames of @load, and checks them. */
gboolean vlx_layout_measure(const VlxLayout *self, VlxLoad *load, VlxExtent *extent,
                            GError **error);
/* Starts from @bookmark if that has a source, and leaves there where it ended. It may be NULL. */
gboolean vlx_layout_read_frame(const VlxLayout *self, VlxSource *source, VlxBookmark *bookmark,
                               VlxLoad *load, GError **error);
/* Gives @func all the samples of all frames in turn, unconverted. */
typedef void (*VlxSamplesFunc)(const guint8 *samples, gsize count, gpointer data);
gboolean vlx_layout_scan(const VlxLayout *self, VlxSource *source, VlxLoad *load,
                         VlxSamplesFunc func, gpointer data, GError **error);

/* One reading of a volume: what is asked of a format, and what it gives back. */
#pragma once

#include "base/vlx-error-private.h"
#include "io/catalog/vlx-catalog-private.h"
#include "io/vlx-units.h"
#include "io/volume/vlx-sample-private.h"
#include "io/volume/vlx-source-private.h"
#include "model/vlx-transfer-function.h"
#include "model/vlx-voxels-private.h"

#define VLX_NO_CHANNEL (-1)   /* channels are then components or frames, as the format has it */
#define VLX_MAX_CHANNELS 1024 /* that have displays, and that become volumes at once */

#define VLX_MAX_POURED_DEPTH (1 << 24)

#define VLX_UNIT_SUV "SUV"

typedef struct VlxResume VlxResume;
typedef struct VlxZarrImage VlxZarrImage;

/* How a file would have one of its channels shown. */
typedef struct {
  char *name;        /* may be NULL */
  VlxColor color;    /* transparent if it gives none */
  double low, high;  /* the real values at the ends of the window; equal if it gives none */
  gboolean inverted; /* the least values are white */
} VlxDisplay;

typedef struct VlxLoad VlxLoad;

/* Takes a large frame a slice at a time, from the formats that can give it so. The load's data, and
 * the buffer that is made of it, are then just one slice. */
typedef struct VlxDrain VlxDrain;
struct VlxDrain {
  guint64 least_bytes; /* a smaller frame is read whole as ever */
  /* The load's data holds slice @z. If this is NULL, no slice is read: only the header is wanted. */
  gboolean (*take)(VlxDrain *self, const VlxLoad *load, guint64 z, GError **error);

  /* What the format said when it began to pour. The depth is 0 until then. */
  guint64 depth, channels;
  guint components;
  VlxElementType type;
};

struct VlxLoad {
  VlxRun *run;
  VlxDrain *drain;   /* may be NULL */
  GFile *file;       /* NULL for a stream, which has no files beside it */
  VlxResume *resume; /* NULL if no other frame will be asked for */
  guint frame;
  int channel;                                 /* with one, frames count time alone */
  const char *series;                          /* NULL leaves the choice to the format */
  gboolean first_of_frames, first_of_channels; /* all the others follow, and share the progress */
  VlxUnits units;
  VlxGrid reference;     /* for what has no grid of its own, such as contours */
  gboolean as_labels;    /* whatever the file is, it is going to be used as labels */
  gboolean for_study;    /* as a user means it, and not just as it is stored */
  gboolean knows_series; /* the caller has their list, and needs no warning that there are more */
  gboolean leaves_store; /* the voxels of a store are left in it: see `store_image` */
  guint64 most_voxels;   /* if set, a store gives its finest level that has no more */
  gboolean quiet;        /* part of a larger reading, which tells of the progress itself */

  guint64 size[3];
  guint components;
  VlxElementType type;
  guint8 *data;
  double scale, offset;
  char unit[24]; /* of the real values, such as "Gy"; empty if it is not known */
  VlxAffine matrix;
  gboolean oriented;
  gboolean lacks_depth; /* a picture gives the size of its pixels, but not that of a slice */
  guint64 frames;
  GPtrArray *series_ids, *series_descriptions; /* kept even if the reading fails */
  guint chosen;                                /* the place of the series that was read */
  VlxCatalog *catalog;       /* of a folder, an archive or DICOM; kept even if the reading fails */
  const VlxEntry *entry;     /* of the catalog; the one that was read */
  VlxZarrImage *store_image; /* in place of the data */
  VlxTransferFunction *labels;
  VlxNotes notes; /* for the buffer, which also gets `unit` */

  /* A format that can read one channel alone sets `channels`. Any other reads all components, and
   * may say that those are channels. */
  guint64 channels;
  gboolean components_are_channels;
  gboolean channel_major; /* the file holds all frames of a channel ahead of the next channel */
  GArray *displays;       /* a VlxDisplay for each channel, or for fewer; may be NULL */

  /* While values are being stored: */
  VlxSample sample;
  gboolean swap;
  double least, greatest; /* of 64-bit values, while all of them have been whole */
  gboolean can_pour;      /* the format says so ahead of the check, which then sets: */
  gboolean pours;
};

void vlx_load_init(VlxLoad *self, VlxRun *run, GFile *file);
void vlx_load_clear(VlxLoad *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxLoad, vlx_load_clear)

/* Holds the size, the components, and the frame and channel that were asked for against the limits.
 */
gboolean vlx_load_check(VlxLoad *self, VlxSample sample, GError **error);
/* These check only that the frame and channel, the channel, or the units that were asked for exist.
 */
gboolean vlx_load_check_choice(const VlxLoad *self, GError **error);
gboolean vlx_load_check_channel(const VlxLoad *self, GError **error);
gboolean vlx_load_check_units(const VlxLoad *self, GError **error);
/* Checks, and gets zeroed memory for one frame. */
gboolean vlx_load_allocate(VlxLoad *self, VlxSample sample, gboolean big_endian, GError **error);
/* Turns @count samples into elements, in place. Narrowing may change the type of all the data. */
gboolean vlx_load_convert(VlxLoad *self, gpointer samples, gsize count, GError **error);
/* Doubles that have been kept as integers become floats, if those can hold them. */
void vlx_load_settle_type(VlxLoad *self);
gsize vlx_load_slice_bytes(const VlxLoad *self);
/* The elements that the data has. */
gsize vlx_load_count_elements(const VlxLoad *self);
/* Where slice @z is to be stored, and what must be called once it has been. */
guint8 *vlx_load_get_slice(const VlxLoad *self, guint64 z);
gboolean vlx_load_end_slice(const VlxLoad *self, guint64 z, GError **error);
/* Whether the format should stop once it has allocated. */
gboolean vlx_load_wants_no_slices(const VlxLoad *self);
void vlx_load_progress(VlxLoad *self, double fraction);

/* With no orientation. A distance that is 0 or not finite becomes 1. */
void vlx_load_set_spacing(VlxLoad *self, const double spacing[3]);
/* An axis of one voxel may have no direction, and gets one. FALSE if @matrix is still singular. */
gboolean vlx_load_set_matrix(VlxLoad *self, VlxAffine matrix);

void vlx_load_set_unit(VlxLoad *self, const char *unit);

void vlx_load_add_series(VlxLoad *self, const char *id, const char *description);
/* Sets `chosen`, if a series was asked for. */
gboolean vlx_load_choose_series(VlxLoad *self, GError **error);

/* A file that a header names, relative to its own folder; in another letter case if need be. */
GFile *vlx_load_find_beside(VlxLoad *self, const char *name, GError **error);

VlxBuffer *vlx_load_finish(VlxLoad *self, GError **error);

/* vlx-channels.c */

/* The one to fill in for @channel. */
VlxDisplay *vlx_load_display(VlxLoad *self, guint channel);
/* After the format has read: counts the channels, and keeps the one that was asked for. */
gboolean vlx_load_pick_channel(VlxLoad *self, GError **error);
/* Ahead of that, once for a file: takes RGB for channels if its values make no colours. */
void vlx_load_judge_colors(VlxLoad *self);

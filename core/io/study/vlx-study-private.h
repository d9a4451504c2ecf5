/* Opening a file: from a path to the images in it, with their labels, names and colours. This is
 * the work of VlxStudyReader, and runs on any thread. */
#pragma once

#include "io/volume/vlx-raw-private.h"
#include "io/volume/vlx-session-private.h"
#include "model/source/vlx-volume-source.h"
#include "model/time/vlx-sequence.h"
#include "model/vlx-row-private.h"
#include "model/vlx-scene.h"

#define VLX_ALL (-1) /* channels or frames */

/* Which part of a file to read, and how. */
typedef struct {
  VlxOrigin *origin; /* may be NULL */
  char *series;
  int channel, frame;
  gboolean split_channels;
  VlxUnits units;
  VlxGrid reference;
  gboolean is_raw;
  VlxRawSettings raw;
} VlxStudyPart;

/* What becomes one volume. */
typedef struct {
  char *name;
  gboolean is_channel;   /* it is one of several, and has that channel's name */
  VlxColor color;        /* transparent unless it is one of several channels */
  double window, level;  /* 0 if the file gives none */
  gboolean inverted;     /* its least values are meant to be white */
  VlxBuffer *values;     /* or: */
  VlxSequence *sequence; /* or: */
  VlxVolumeSource *source;
  VlxBuffer *labels; /* or: */
  VlxVolumeSource *label_source;
  GPtrArray *rows;                    /* the VlxRows that name the labels; NULL with no labels */
  guint values_series, labels_series; /* their places in the study's series, from 1; or 0 */
} VlxStudyImage;

typedef struct {
  VlxStudyPart values, labels;
  gboolean with_related;
  guint memory_budget; /* in MiB, for all sources together */
  char *output;        /* of a conversion, which is done in place of the reading; or NULL */
  VlxGrid image_grid;  /* of the values that the labels are for, once those are known */

  GArray *images;    /* at least one, if the reading succeeds */
  VlxLoad contents;  /* of the first of the two parts, with no data; also if the reading fails */
  GPtrArray *series; /* the VlxSeries of that part, likewise */
} VlxStudy;

VlxStudy *vlx_study_new(void);
void vlx_study_free(VlxStudy *self);

/* These read one of the two parts. The first reports its progress as going from @from to @to. */
gboolean vlx_study_read_values(VlxStudy *self, VlxRun *run, double from, double to, GError **error);
gboolean vlx_study_read_labels(VlxStudy *self, VlxRun *run, GError **error);

/* The first frame and channel that @part asks for. @load is left with what else the file holds. */
VlxBuffer *vlx_study_read_first(const VlxStudyPart *part, VlxSession *session, VlxLoad *load,
                                VlxRun *run, GError **error);

/* Whether a file that failed with @fault should be tried as a raw file, whose name gives its size. */
gboolean vlx_study_may_be_raw(VlxOrigin *origin, const GError *fault);

/* vlx-study-store.c: for a @load that has a `store_image`. */

/* Gives each channel that is asked for an image, with a source that has read its overview. */
gboolean vlx_study_take_channels(VlxStudy *self, VlxLoad *load, VlxRun *run, GError **error);
/* Gives the first image its label source. */
gboolean vlx_study_take_label_image(VlxStudy *self, const VlxStudyPart *part, VlxLoad *load,
                                    VlxRun *run, GError **error);

/* vlx-study-convert.c */

gboolean vlx_study_convert(VlxStudy *self, VlxRun *run, GError **error);

/* vlx-study-related.c */

/* Reads the values and the labels, and with `with_related` the series that belong to them. */
gboolean vlx_study_read(VlxStudy *self, VlxRun *run, GError **error);

/* vlx-study-labels.c */

/* Gives @image its labels, and their rows: @named if the file has its own, and otherwise the names
 * from a file beside it. */
void vlx_study_image_set_labels(VlxStudyImage *image, VlxBuffer *labels, VlxTransferFunction *named,
                                VlxOrigin *origin, VlxRun *run);

/* The rows of @named, in an array of their own. */
GPtrArray *vlx_study_copy_rows(VlxTransferFunction *named);
/* What a text file beside @file calls its labels; empty if there is none. */
VlxTransferFunction *vlx_study_read_table_beside(GFile *file, GCancellable *cancellable);

/* vlx-study-reach.c */

/* Warns if no label lies in @scan, which may be unset. */
void vlx_study_check_reach(VlxBuffer *labels, const VlxGrid *scan, VlxRun *run);

/* vlx-study-looks.c */

/* What the file is called in a list of volumes; NULL for a stream. */
char *vlx_study_name(VlxOrigin *origin, const VlxLoad *load);
/* Sets the name, the colour and the window of a channel from the reading of one of its frames,
 * which is NULL for a store. */
void vlx_study_image_describe(VlxStudyImage *image, VlxOrigin *origin, const VlxLoad *load,
                              VlxBuffer *frame);

/* vlx-study-filling.c, on the owner's thread */

/* What a reader last put into its volume and that volume's scene. The next reading replaces this,
 * and leaves what the program has set. It starts as all zeros. */
typedef struct {
  char *name;
  VlxColor color;
  double window, level;
  gboolean inverted;
  GPtrArray *rows; /* NULL unless it gave labels */
  GList *others;   /* the volumes after the first */
  gboolean set_blend_mode;
} VlxStudyFilling;

void vlx_study_filling_clear(VlxStudyFilling *self);
void vlx_study_fill(VlxStudyFilling *self, const VlxStudy *study, VlxVolume *first);
/* Moves all the volumes to @scene, which may be NULL. */
void vlx_study_move(VlxStudyFilling *self, VlxVolume *first, VlxScene *scene);

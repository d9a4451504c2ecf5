/* DICOM files become slices, slices are grouped into stacks, and a stack is arranged into a volume.
 * Positions are in the patient's LPS mm. */
#pragma once

#include "io/volume/dicom/vlx-dicom-helper-private.h"
#include "io/volume/dicom/vlx-dicom-set-private.h"

#define VLX_DICOM_SCAN_SHARE 0.2 /* of the progress, that goes to the headers */

#define VLX_DICOM_MAX_DECODED G_MAXUINT32 /* bytes; what GDCM can count */
#define VLX_DICOM_DIMENSIONS 6            /* that are kept of a frame, beside those of space */

/* What orders the slices that share one position, the weightiest first. */
enum {
  VLX_KEY_DIMENSION, /* the first of the Dimension Index Values, or of the vectors of NM */
  VLX_KEY_TIME_POINT = VLX_KEY_DIMENSION + VLX_DICOM_DIMENSIONS,
  VLX_KEY_ECHO,
  VLX_KEY_DIFFUSION, /* the place of its b-value and direction among those of its stack */
  VLX_KEY_ACQUISITION,
  VLX_KEY_TRIGGER,
  VLX_KEY_DATE,
  VLX_KEY_TIME,
  VLX_KEY_INSTANCE,
  VLX_N_KEYS
};

typedef enum {
  VLX_DICOM_IMAGE,
  VLX_DICOM_DOSE,
  VLX_DICOM_SEGMENTATION,
  VLX_DICOM_STRUCTURES,
  VLX_DICOM_OTHER, /* such as a report or a plan */
} VlxDicomKind;

/* Gives `channels` numbers for each stored value from `first` on. Its ends hold beyond it. */
typedef struct {
  int first;
  guint count, channels;
  float values[];
} VlxDicomTable;

typedef struct VlxDicomPet VlxDicomPet;

typedef struct {
  GFile *origin;
  char *path;         /* NULL if the helper is sent its bytes: it is gzipped, or no local file */
  guint64 size;       /* without gzip */
  gboolean temporary; /* the path is that of a copy */
  gboolean named;     /* by the user */
  GError *fault;      /* why it is no usable image */
  gboolean starved;   /* the fault is a lack of memory, and none of the file's */

  /* The strings are empty for absent tags, and NULL if the helper gave no answer. */
  VlxDicomKind kind;
  const char *class_name; /* such as "RT Plan"; NULL if the SOP class is not known */
  char *study, *series, *instance, *sop_class, *image_type, *modality, *description;
  char *frame_of_reference;
  char *patient_name, *patient_id; /* only to keep them out of scene files */
  char *referenced_series;         /* the first one, such as that on which labels were drawn */
  double series_number;

  guint columns, rows, frames;
  guint samples, components; /* of a pixel as it is stored, and after a palette */
  VlxSample sample;
  guint bits_allocated, bits_stored;
  guint low_bit;       /* where the stored bits start */
  guint64 plain_start; /* where the values are, if they need no decoding; otherwise 0 */
  guint tiles_across;  /* above 1 for a Siemens mosaic */
  gboolean deflated, compressed;
  gboolean cine; /* its frames are times, at one place */

  gboolean inverted; /* its least values are meant to be white */
  double padding[2]; /* the least and greatest stored value that mean no data; NAN if none do */
  char *unit;        /* of the real values; NULL if it is not known */
  GPtrArray *tables; /* owns those of its slices; may be NULL */
  VlxDicomPet *pet;  /* NULL if it is no PET */
  const char *doubt; /* a warning for whoever reads it; may be NULL */
  GArray *slices;

  gboolean gone;   /* its temporary copy has been removed */
  GBytes *decoded; /* all its frames, if they are kept for later readings, as: */
  VlxSample decoded_sample;
} VlxDicomFile;

typedef struct {
  VlxDicomFile *file;
  guint frame, tile;
  gboolean placed, measured;      /* it has a position; it has a pixel spacing */
  VlxVec3 position, across, down; /* the last two are unit vectors */
  double spacing[3];              /* the last is only what the tags claim */
  double thickness;               /* 0 if it has none */
  double ordinal;                 /* its place among the frames of a file that gives no positions */
  const VlxDicomTable *table;     /* may be NULL; the slope and the intercept come after it */
  double slope, intercept;
  double level, window; /* as for LINEAR_EXACT; the window is 0 if it has none */
  double keys[VLX_N_KEYS];
  double b_value;
  VlxVec3 gradient; /* the direction of diffusion weighting, or zeros */
  double stack_id;
  double height; /* along the normal of its stack */
} VlxSlice;

/* The parallel slices of one size in one series. */
typedef struct {
  GPtrArray *slices;
  char *id;
  guint n_parts; /* the stacks in its series */
  guint pass;    /* from 1, if it is one of several acquisitions that overlap; otherwise 0 */
} VlxDicomStack;

/* vlx-dicom-file.c */

VlxHelpers *vlx_dicom_helpers_new(VlxRun *run, GError **error);
/* @origin may be NULL if there is a @source, which is then what is read. */
VlxDicomFile *vlx_dicom_file_new(GFile *origin, VlxSource *source, VlxRun *run, GError **error);
void vlx_dicom_file_free(VlxDicomFile *self);
/* Its bytes, without gzip. */
VlxSource *vlx_dicom_file_open(const VlxDicomFile *self, VlxRun *run, GError **error);
/* As vlx_helper_ask(). */
gboolean vlx_dicom_file_ask(const VlxDicomFile *self, VlxHelper *helper, char request,
                            VlxDicomReply *reply, GError **error);
/* Removes the temporary copy, if it has one. */
void vlx_dicom_file_drop_copy(VlxDicomFile *self);
/* A file that is damaged, or no image, gets a `fault` and is no failure. */
gboolean vlx_dicom_file_scan(VlxDicomFile *self, VlxHelper *helper, GError **error);
/* Every attribute ahead of the pixels, which a scan does not keep. */
VlxDicomSet *vlx_dicom_file_read_set(const VlxDicomFile *self, VlxHelpers *helpers, GError **error);
/* Puts its name ahead of the message, unless it is the file that the user named. */
void vlx_dicom_file_blame(const VlxDicomFile *self, GError **error);

/* vlx-dicom-describe.c */

/* The part of scanning that follows the helper's answer. @whole is FALSE for a damaged header. */
void vlx_dicom_file_describe(VlxDicomFile *self, const VlxDicomSet *set, gboolean whole);
/* Whether it is a segmentation or a structure set. Such a file has one slice with no position,
 * which stands for all that it holds. */
gboolean vlx_dicom_is_labels(const VlxDicomFile *self);
gboolean vlx_dicom_check_decoded_size(double bytes, GError **error);

/* vlx-dicom-classes.c */

/* NULL for a class that is not known, which leaves *@kind as it is. */
const char *vlx_dicom_name_class(const char *sop_class, VlxDicomKind *kind);
/* Refuses, by its name, a transfer syntax that cannot be decoded. */
gboolean vlx_dicom_check_syntax(const char *syntax, GError **error);

/* vlx-dicom-planes.c */

/* Gives @slice its position, directions and spacing. */
void vlx_dicom_place_slice(VlxSlice *slice, const VlxDicomSet *set);
/* Then, for a file with several frames: places those that have no positions of their own. */
void vlx_dicom_place_frames(VlxDicomFile *file, const VlxDicomSet *set);

/* vlx-dicom-order.c */

/* Gives each slice of @file its keys, its ordinal and its diffusion weighting. */
void vlx_dicom_read_keys(VlxDicomFile *file, const VlxDicomSet *set);
/* 0 for two copies of one image. */
int vlx_dicom_compare_identities(const VlxSlice *a, const VlxSlice *b);
/* Sets VLX_KEY_DIFFUSION in the slices of a stack, which lie at @n_positions. */
void vlx_dicom_rank_diffusion(GPtrArray *slices, guint n_positions);

/* vlx-dicom-values.c */

/* Gives @file its unit and its padding, and each slice its window and its way to real values. */
gboolean vlx_dicom_read_values(VlxDicomFile *file, const VlxDicomSet *set, GError **error);

/* vlx-dicom-tables.c. A table is freed with g_free(). */

/* Red, green and blue, from 0 to 65535. */
VlxDicomTable *vlx_dicom_read_palette(const VlxDicomSet *set, GError **error);
/* From an item of the Modality LUT Sequence. */
VlxDicomTable *vlx_dicom_read_lut(const VlxDicomSet *item, gboolean is_signed, GError **error);
/* With zeros in it. */
VlxDicomTable *vlx_dicom_table_new(int first, guint count, guint channels, GError **error);
/* The value of a tag that is US or SS as the pixels are, whichever the file calls it. */
int vlx_dicom_as_stored(double number, gboolean is_signed);

static inline const float *
vlx_dicom_look_up(const VlxDicomTable *table, double stored)
{
  double index = stored - table->first;

  return table->values + table->channels * (gsize)(index > 0 ? MIN(index, table->count - 1) : 0);
}

/* vlx-dicom-pet.c and vlx-dicom-suv.c */

/* What SUV needs from the header, for g_free(). */
VlxDicomPet *vlx_dicom_read_pet(const VlxDicomFile *file, const VlxDicomSet *set, GError **error);
/* Tells the files of one series when the first of them was acquired. */
void vlx_dicom_share_scan_start(GPtrArray *files);
/* What the real values of @slice are multiplied by to give SUV by body weight. The error names the
 * tag that is missing. @run may be NULL. */
gboolean vlx_dicom_find_suv_factor(const VlxSlice *slice, double *factor, VlxRun *run,
                                   GError **error);
gboolean vlx_dicom_stack_has_suv(const VlxDicomStack *stack);

/* vlx-dicom-mosaic.c */

/* The first @count numbers of a field in Siemens' CSA header. */
gboolean vlx_dicom_get_csa_field(const VlxDicomSet *set, const char *name, double *numbers,
                                 guint count);
/* Replaces the one slice of @file by its tiles, as Siemens' CSA header describes them. */
gboolean vlx_dicom_split_mosaic(VlxDicomFile *file, const VlxDicomSet *set, GError **error);

/* vlx-dicom-stacks.c */

/* The stacks, in the order of their series' numbers. Series are never merged. */
GPtrArray *vlx_dicom_group(GPtrArray *files);

/* vlx-dicom-passes.c */

/* The slices of each acquisition, if several overlap; otherwise NULL. */
GPtrArray *vlx_dicom_split_passes(GPtrArray *slices);

/* vlx-dicom-series.c */

/* Adds an entry for each stack, and for each series that cannot be read. @top is the folder that
 * was named, or NULL. */
void vlx_dicom_list(VlxCatalog *catalog, GPtrArray *files, GPtrArray *stacks, GFile *top);
/* Whether it is of a kind that is meant to lie over another image. */
gboolean vlx_dicom_is_overlay(const VlxDicomFile *file);

/* vlx-dicom-volume.c */

/* Gives @error the fault of @file, and returns FALSE. */
gboolean vlx_dicom_report_fault(const VlxDicomFile *file, GError **error);
/* @stack is one of @stacks, which are those of @files. The session may keep both. */
gboolean vlx_dicom_read_stack(GPtrArray *files, GPtrArray *stacks, VlxDicomStack *stack,
                              VlxHelpers *helpers, VlxLoad *load, GError **error);

/* vlx-dicom-geometry.c */

/* Gives the slices of a stack their heights, and sorts them by those. Returns how far apart in mm
 * two may be that are at one position. */
double vlx_dicom_sort_by_height(GPtrArray *slices);
/* How far in mm a slice may be from its place among evenly spaced ones, @step apart. */
double vlx_dicom_find_slack(double step);
/* Sets the size, the frames and the matrix of @load, and returns the slices of its frame in order. If
 * they are *@uneven, the size and the matrix are those of the grid to resample them on. */
GPtrArray *vlx_dicom_arrange(VlxDicomStack *stack, VlxLoad *load, gboolean *uneven, GError **error);

/* vlx-dicom-frames.c */

/* Reads the frames of one file in order, as their stored values. */
typedef struct {
  VlxDicomFile *file;
  VlxHelper *helper;
  VlxRun *run;
  VlxSource *source; /* NULL if the helper sends them */
  VlxSample sample;  /* a byte for a single bit */
  gsize frame_bytes;
} VlxDicomFrames;

gboolean vlx_dicom_frames_open(VlxDicomFrames *self, VlxDicomFile *file, VlxHelper *helper,
                               VlxRun *run, GError **error);
void vlx_dicom_frames_clear(VlxDicomFrames *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxDicomFrames, vlx_dicom_frames_clear)
/* Each frame must be read or skipped. Either way, @pixels has room for one. */
gboolean vlx_dicom_frames_read(VlxDicomFrames *self, guint8 *pixels, GError **error);
gboolean vlx_dicom_frames_skip(VlxDicomFrames *self, guint8 *pixels, GError **error);
/* Before any is read: keeps all in the file's `decoded`, if there is the memory. */
gboolean vlx_dicom_frames_keep(VlxDicomFrames *self, GError **error);

/* Calls @func for each frame, until it fails. */
typedef gboolean (*VlxDicomFrameFunc)(guint frame, gconstpointer pixels, VlxSample sample,
                                      gpointer data, GError **error);
gboolean vlx_dicom_file_read_frames(VlxDicomFile *file, VlxHelpers *helpers, VlxRun *run,
                                    VlxDicomFrameFunc func, gpointer data, GError **error);

/* labels/ */

/* Reads a segmentation or a structure set into @load. */
gboolean vlx_dicom_labels_read(VlxDicomFile *file, VlxHelpers *helpers, VlxLoad *load,
                               GError **error);

/* vlx-dicom-fill.c */

/* Gives the voxels of @load that are padding the value that is shown darkest. With @marked they are
 * NAN, and otherwise they still have their stored values. */
void vlx_dicom_fill_padding(GPtrArray *slices, gboolean marked, VlxLoad *load);
/* Replaces the unevenly spaced @slices in @load by @count even ones. */
gboolean vlx_dicom_resample(GPtrArray *slices, guint64 count, VlxLoad *load, GError **error);

/* vlx-dicom-pixels.c */

/* Files that would have to be decoded again for another frame keep their pixels, while those fit in
 * @room bytes. */
gboolean vlx_dicom_decode(GPtrArray *slices, gboolean uneven, guint64 room, VlxHelpers *helpers,
                          VlxLoad *load, GError **error);

/* DICOM files become slices, slices are grouped into stacks, and a stack is arranged into a volume.
 * Positions are in the patient's LPS mm. */
#pragma once

#include "io/volume/dicom/vlx-dicom-helper-private.h"

#define VLX_DICOM_SCAN_SHARE 0.2 /* of the progress, that goes to the headers */

/* What orders the slices that share one position, the weightiest first. */
enum {
  VLX_KEY_SEGMENT,
  VLX_KEY_TIME_POINT,
  VLX_KEY_ECHO,
  VLX_KEY_ACQUISITION,
  VLX_KEY_TRIGGER,
  VLX_KEY_DATE,
  VLX_KEY_TIME,
  VLX_KEY_INSTANCE,
  VLX_N_KEYS
};

typedef struct {
  GFile *origin;
  char *path; /* of a temporary copy, if the origin is no local file */
  gboolean temporary;
  gboolean named;   /* by the user */
  GError *fault;    /* why it is no usable image */
  gboolean starved; /* the fault is a lack of memory, and none of the file's */

  char *series, *instance, *sop_class, *image_type, *modality, *description;
  double series_number;
  guint columns, rows, frames, components;
  VlxSample sample;
  guint bits_stored;
  guint64 plain_start; /* where the values are, if they need no decoding; otherwise 0 */
  guint tiles_across;  /* above 1 for a Siemens mosaic */
  gboolean deflated, compressed, inverted, has_lut;
  gboolean cine; /* its frames are times, at one place */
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
  double slope, intercept;
  double level, window; /* as for LINEAR_EXACT; the window is 0 if it has none */
  double keys[VLX_N_KEYS];
  double height; /* along the normal of its stack */
} VlxSlice;

/* The parallel slices of one size in one series. */
typedef struct {
  GPtrArray *slices;
  char *id;
  guint n_parts; /* the stacks in its series */
} VlxDicomStack;

/* vlx-dicom-file.c */

VlxHelpers *vlx_dicom_helpers_new(VlxRun *run, GError **error);
/* @origin may be NULL if there is a @source, which is then what is read. */
VlxDicomFile *vlx_dicom_file_new(GFile *origin, VlxSource *source, VlxRun *run, GError **error);
void vlx_dicom_file_free(VlxDicomFile *self);
/* Removes the temporary copy, if it has one. */
void vlx_dicom_file_drop_copy(VlxDicomFile *self);
/* A file that is damaged, or no image, gets a `fault` and is no failure. */
gboolean vlx_dicom_file_scan(VlxDicomFile *self, VlxHelper *helper, GError **error);
/* The part of scanning that follows the helper's answer. */
void vlx_dicom_file_describe(VlxDicomFile *self, const char *records, gsize size, gboolean whole);
/* Puts its name ahead of the message, unless it is the file that the user named. */
void vlx_dicom_file_blame(const VlxDicomFile *self, GError **error);

/* vlx-dicom-mosaic.c */

/* Replaces the one slice of @file by its tiles, as Siemens' CSA header describes them. */
gboolean vlx_dicom_split_mosaic(VlxDicomFile *file, const guint8 *csa, gsize size, GError **error);

/* vlx-dicom-series.c */

GPtrArray *vlx_dicom_group(GPtrArray *files);
/* Lists the series in @load, and picks one. */
VlxDicomStack *vlx_dicom_choose(GPtrArray *stacks, VlxLoad *load, GError **error);

/* vlx-dicom-geometry.c */

/* Sets the size, the frames and the matrix of @load, and returns the slices of its frame in order. If
 * they are *@uneven, the size and the matrix are those of the grid to resample them on. */
GPtrArray *vlx_dicom_arrange(VlxDicomStack *stack, VlxLoad *load, gboolean *uneven, GError **error);

/* vlx-dicom-pixels.c */

/* Files that would have to be decoded again for another frame keep their pixels, while those fit in
 * @room bytes. */
gboolean vlx_dicom_decode(GPtrArray *slices, gboolean uneven, guint64 room, VlxHelpers *helpers,
                          VlxLoad *load, GError **error);

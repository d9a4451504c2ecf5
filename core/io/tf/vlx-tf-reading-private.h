/* One reading of a transfer function's file: what is asked for, and the rows that a format's parser
 * adds. No error of a parser names the file. */
#pragma once

#include "base/vlx-job-private.h"
#include "io/vlx-text-private.h"
#include "model/vlx-row-private.h"

#include <glib/gi18n-lib.h>

/* The properties of a volume that are saved with its function. */
typedef struct {
  gboolean is_given;
  double surroundings, trim;
  gboolean trim_set;
} VlxTFVolumeSettings;

typedef struct {
  VlxRun *run;
  const char *path;   /* for finding the files beside it; may be NULL */
  const char *wanted; /* a preset's name, or NULL */
  GPtrArray *rows;    /* the result; of two with one id the later holds */
  GPtrArray *presets; /* the names of those in the file */
  gboolean is_table;  /* the file gives labels no more than a name and a colour */
  VlxTFVolumeSettings volume_settings;
} VlxTFReading;

/* Adds a row to the result, which owns it. @name may be NULL. */
VlxRow *vlx_tf_add_row(VlxTFReading *self, gint64 id, const char *name);

/* The default row of the result so far, or NULL. */
VlxRow *vlx_tf_find_default_row(VlxTFReading *self);

/* Finds the index of the wanted preset in self->presets. If none is wanted, it takes the first. */
gboolean vlx_tf_choose(VlxTFReading *self, guint *index, GError **error);

/* Whether @number is whole and fits 32 bits, signed or not. */
gboolean vlx_tf_is_label_id(double number);

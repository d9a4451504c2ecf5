/* The names and colours of labels, as a volume file holds them. */
#pragma once

#include "io/volume/vlx-load-private.h"

#define VLX_MAX_NAMED_LABELS 100000 /* in one file; further ones stay unnamed */

typedef struct {
  guint32 id;
  char *name;     /* may be NULL */
  VlxColor color; /* transparent if it has none */
} VlxNamedLabel;

/* An array of VlxNamedLabel. */
GArray *vlx_label_table_new(void);
/* Leaves out 0, which is the background, and any id that no label can have. @name may be in
 * Windows-1252 too. */
void vlx_label_table_add(GArray *self, gint64 id, const char *name, VlxColor color);

/* NULL if the table is empty. */
VlxTransferFunction *vlx_label_table_to_function(GArray *self);
/* By ascending id. @function may be NULL. */
GArray *vlx_label_table_from_function(VlxTransferFunction *function);
/* Adds those of the ascending @ids that the ascending table lacks, with no name or colour. */
void vlx_label_table_complete(GArray *self, const gint64 *ids, gsize count);

/* For a format whose files may or may not hold labels: names those of @load, which has been read,
 * unless the table is empty or the values cannot be labels. */
void vlx_load_take_label_table(VlxLoad *load, GArray *table);

/* What the formats of label tables have in common: a list of labels, which becomes rows. */
#pragma once

#include "io/tf/vlx-tf-reading-private.h"

typedef struct {
  gint64 id;
  char *name; /* may be NULL */
  gboolean colored, hidden;
  VlxColor color;
} VlxLabel;

GArray *vlx_label_list_new(void);
void vlx_tf_add_labels(VlxTFReading *self, const GArray *labels);

/* Adds a default row too, if the colours of @labels run smoothly as those of a colour map do. */
void vlx_tf_add_color_map(VlxTFReading *self, const GArray *labels);

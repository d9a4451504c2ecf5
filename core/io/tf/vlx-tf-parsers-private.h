/* The parsers of other programs' formats, among which vlx-tf-formats.c chooses. Each adds rows to
 * the reading, and may write over @text. */
#pragma once

#include "io/tf/vlx-tf-reading-private.h"

#include <json-glib/json-glib.h>

/* vlx-tf-slicer.c */
gboolean vlx_tf_read_slicer_vp(VlxTFReading *self, char *text, GError **error);
gboolean vlx_tf_read_slicer_xml(VlxTFReading *self, const char *text, GError **error);
gboolean vlx_tf_read_slicer_json(VlxTFReading *self, JsonNode *root, GError **error);
gboolean vlx_tf_read_slicer_procedural(VlxTFReading *self, char *text, GError **error);

/* vlx-tf-paraview.c */
gboolean vlx_tf_read_paraview(VlxTFReading *self, JsonNode *root, GError **error);

/* vlx-tf-clut.c */
gboolean vlx_tf_read_clut(VlxTFReading *self, char *text, GError **error);

/* vlx-tf-lut.c */
#define VLX_LUT_BYTES 768
gboolean vlx_tf_read_lut(VlxTFReading *self, const guint8 *lut, GError **error);
gboolean vlx_tf_read_text_lut(VlxTFReading *self, char *text, GError **error);

/* Gives @labels, which are only named, the colours of the .lut beside their file, if there is one. */
gboolean vlx_tf_color_from_lut(VlxTFReading *self, GArray *labels, GError **error);

/* vlx-tf-table.c: parses a table with a line for each label into VlxLabels. NULL on failure. */
GArray *vlx_tf_parse_table(VlxRun *run, char *text, GError **error);

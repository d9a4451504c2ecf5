/* The formats that TFFile reads, and what their readers share. Errors here do not name the file. */
#pragma once

#include "base/vlx-job-private.h"
#include "base/vlx-math-private.h"
#include "io/vlx-text-private.h"
#include "model/vlx-row-private.h"

#include <glib/gi18n-lib.h>
#include <json-glib/json-glib.h>

/* The properties of a volume that are saved with its function. */
typedef struct {
  gboolean is_given;
  double surroundings, trim;
  gboolean trim_set;
} VlxTFLabelling;

typedef struct {
  VlxRun *run;
  const char *path;   /* for finding the files beside it; may be NULL */
  const char *wanted; /* a preset's name, or NULL */
  GPtrArray *rows;    /* the result; of two with one id the later holds */
  GPtrArray *presets; /* the names of those in the file */
  gboolean is_table;  /* the file gives labels no more than a name and a colour */
  VlxTFLabelling labelling;
} VlxTFReading;

/* vlx-tf-file.c: what a save writes. */
VlxTFLabelling vlx_tf_file_get_labelling(gpointer file);

/* vlx-tf-formats.c */

/* Tells the format from the content. */
gboolean vlx_tf_read(VlxTFReading *self, GBytes *bytes, GError **error);

/* A new row of the result, which owns it. */
VlxRow *vlx_tf_add_row(VlxTFReading *self, gint64 id, const char *name);

/* The default row of the result so far, or NULL. */
VlxRow *vlx_tf_find_default_row(VlxTFReading *self);

/* Which of self->presets to read. */
gboolean vlx_tf_choose(VlxTFReading *self, guint *index, GError **error);

/* Whether @number is whole and fits 32 bits, signed or not. */
gboolean vlx_tf_is_label_id(double number);
gboolean vlx_tf_has_suffix(const char *path, const char *suffix);

/* vlx-tf-json.c */

JsonNode *vlx_json_parse(VlxRun *run, char *text, GError **error);

/* A tree takes twenty times the memory of its text, so a long list is parsed a piece at a time. */
typedef struct {
  char *text;
  char *start, *end; /* its brackets; NULL if there is no such list */
} VlxJsonList;

typedef gboolean (*VlxJsonElementFunc)(JsonNode *element, gpointer data, GError **error);

/* Parses all but the elements of the root's member @name, which comes out empty. */
JsonNode *vlx_json_parse_around(VlxRun *run, char *text, const char *name, VlxJsonList *list,
                                GError **error);
gboolean vlx_json_list_foreach(VlxRun *run, const VlxJsonList *list, VlxJsonElementFunc func,
                               gpointer data, GError **error);

/* These take a NULL node, as they do one of the wrong type. */
JsonNode *vlx_json_member(JsonNode *object, const char *name);
guint vlx_json_length(JsonNode *array);
JsonNode *vlx_json_element(JsonNode *array, guint index);
const char *vlx_json_string(JsonNode *node);
gboolean vlx_json_number(JsonNode *node, double *value); /* only a finite one */
gboolean vlx_json_boolean(JsonNode *node, gboolean *value);

/* An array of finite numbers in groups of @group, as doubles; an empty one for a missing member. */
GArray *vlx_json_numbers(JsonNode *object, const char *name, guint group, GError **error);

/* vlx-tf-nodes.c: curves as VTK and the programs built on it define them. */

typedef enum {
  VLX_SPACE_RGB,
  VLX_SPACE_HSV,
  VLX_SPACE_HSV_WRAPPED, /* hues take the shorter way, even through red */
  VLX_SPACE_LAB,
  VLX_SPACE_DIVERGING,
  VLX_SPACE_STEP,
} VlxSpace;

typedef struct {
  double x;
  double level[3];            /* a colour, or an opacity in the first */
  double midpoint, sharpness; /* of the way to the next node; 0.5 and 0 make it straight */
} VlxNode;

/* Nodes from groups of @group numbers: x and @n_levels levels, and then midpoint and sharpness if
 * there is room. */
GArray *vlx_nodes_from_numbers(const GArray *numbers, guint group, guint n_levels);

/* Sorts @nodes and follows them with straight pieces. VLX_CHANNEL_RED stands for all three colours. */
void vlx_tf_set_nodes(VlxTFReading *self, VlxRow *row, VlxChannel channel, GArray *nodes,
                      VlxSpace space);

/* Stretches the points of @row over the data's range. */
void vlx_tf_make_relative(VlxRow *row);

/* For a colour map that comes with no opacity. */
void vlx_tf_add_ramp(VlxTFReading *self, VlxRow *row);

/* vlx-tf-spaces.c */
void vlx_space_mix(VlxSpace space, const double a[3], const double b[3], double t, double out[3]);
/* From CIELAB under the D65 white. Levels may be below 0. */
VlxVec3 vlx_rgb_from_lab(VlxVec3 lab);

/* vlx-tf-labels.c: what the formats of label tables have in common. */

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

/* One for each format. They may write over @text. */

#define VLX_TF_NATIVE_FORMAT "volumex-transfer-function"
gboolean vlx_tf_is_native(JsonNode *root);
gboolean vlx_tf_read_native(VlxTFReading *self, JsonNode *root, const VlxJsonList *rows,
                            GError **error);
GString *vlx_tf_write_native(const GPtrArray *rows, VlxTFLabelling labelling, GError **error);
gboolean vlx_tf_read_slicer_vp(VlxTFReading *self, char *text, GError **error);
gboolean vlx_tf_read_slicer_xml(VlxTFReading *self, const char *text, GError **error);
gboolean vlx_tf_read_slicer_json(VlxTFReading *self, JsonNode *root, GError **error);
gboolean vlx_tf_read_slicer_procedural(VlxTFReading *self, char *text, GError **error);
gboolean vlx_tf_read_paraview(VlxTFReading *self, JsonNode *root, GError **error);
gboolean vlx_tf_read_clut(VlxTFReading *self, char *text, GError **error);

#define VLX_LUT_BYTES 768
gboolean vlx_tf_read_lut(VlxTFReading *self, const guint8 *lut, GError **error);
gboolean vlx_tf_read_text_lut(VlxTFReading *self, char *text, GError **error);

/* Label tables with a line for each label. NULL on failure. */
GArray *vlx_tf_parse_table(VlxRun *run, char *text, GError **error);

/* Gives @labels, which are only named, the colours of the .lut beside their file, if there is one. */
gboolean vlx_tf_color_from_lut(VlxTFReading *self, GArray *labels, GError **error);

/* vlx-tf-presets.c: NULL if there is none of that name. */
GBytes *vlx_tf_preset_lookup(const char *name);

#pragma once

#include "common.h"

#include <volumex.h>

/* These must load. */
VlxTFFile *load_path(const char *path, const char *preset);
VlxTFFile *load_text(const char *name, const char *text, const char *preset);

/* It must fail with @code and a message that names the file and holds @words, and change nothing. */
void assert_refused(const char *name, const char *text, VlxError code, const char *words);

/* The start of a .vlxtf file, and a whole one. */
#define HEAD "{\"format\": \"volumex-transfer-function\", \"version\": 1, \"rows\": ["
#define ONE_ROW HEAD "{\"label\": 3, \"name\": \"three\", \"opacity\": [[0, 0], [10, 0.5]]}]}"

#define FUNCTION(file) vlx_tf_file_get_transfer_function(file)

void assert_color(VlxTFFile *file, gint64 label, double value, VlxColor expected, double tolerance);
void assert_same_function(VlxTransferFunction *a, VlxTransferFunction *b);
gboolean warns(VlxTFFile *file, const char *words);
gsize count_rows(VlxTFFile *file);

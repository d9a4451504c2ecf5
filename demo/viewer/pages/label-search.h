/* Finds labels by their names and ids. */
#pragma once

#include <volumex.h>

/* Those of @ids, which are gint64, that fit every word of @text; never label 0.
 *
 * A word of three letters or more may lie anywhere in a name, and a shorter one starts one of the
 * name's words. A single letter or a number is a whole word, or the id, if any label has it so:
 * "temporal l" is the left side, and no "Temporal lobe R". */
GArray *viewer_search_labels(VlxTransferFunction *names, const GArray *ids, const char *text);

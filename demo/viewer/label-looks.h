/* Ways to change how labels and the tissue around them look, on a transfer function alone. */
#pragma once

#include <volumex.h>

/* The density at which labels show well through what is around them. */
#define VIEWER_FAINT 0.36

/* The density of the default row, from 0, hidden, to 1. It lives in the row's opacity unit, so the
 * curves stay as they are. @volume may be NULL. */
double viewer_get_density(VlxTransferFunction *look, VlxBuffer *volume);
void viewer_set_density(VlxVolume *volume, double density);

/* Whether a row has points of its own. */
gboolean viewer_has_color(VlxTransferFunction *look, gint64 id);

/* Gives the labels that have no points the colours that a scene would give them, so that they can
 * be trimmed and edited. */
void viewer_color_labels(VlxTransferFunction *look, VlxBuffer *labels);

/* The real value of @volume below which a label is clear. An atlas's regions span the gaps between
 * the folds of a brain, which this brings back. The volume's least value trims nothing. */
double viewer_get_trim(VlxTransferFunction *look, VlxBuffer *volume, gint64 id);
void viewer_set_trim(VlxTransferFunction *look, VlxBuffer *volume, const gint64 *ids, gsize count,
                     double value);

/* Shows a label as the tissue around it is shown, and puts its own row by in @kept. */
void viewer_show_plain(VlxTransferFunction *look, VlxTransferFunction *kept, gint64 id);
/* Shows a label, in the colours that were put by if it has none. */
void viewer_show_in_color(VlxTransferFunction *look, VlxTransferFunction *kept, gint64 id);

/* What to call a label on the screen. */
char *viewer_name_label(VlxTransferFunction *look, gint64 id);

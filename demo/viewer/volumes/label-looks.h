/* What the viewer does with labels wherever they turn up. */
#pragma once

#include <volumex.h>

/* For a volume that has got labels: they keep their colours under any look and, with @thin_out,
 * show through the tissue around them. No row is changed. */
void viewer_welcome_labels(VlxVolume *volume, gboolean thin_out);

/* Writes the automatic colours of the volume's labels into @copy, a copy of its look to be saved. */
void viewer_write_label_colors(VlxTransferFunction *copy, VlxVolume *volume);

/* Whether a row has points of its own. */
gboolean viewer_has_color(VlxTransferFunction *look, gint64 id);

/* What to call a label on the screen. */
char *viewer_name_label(VlxTransferFunction *look, gint64 id);

gint64 viewer_highlighted_label(VlxVolume *volume);
void viewer_end_highlight(VlxVolume *volume);

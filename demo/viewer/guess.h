/* What the viewer makes of a file that it is told nothing about. */
#pragma once

#include "load.h"

/* What a file is by its name; a volume unless that says otherwise. */
ViewerFileKind viewer_guess_kind(const char *path);

/* Whether a text that reads as a label table was written as one, by its name or by the marks of a
 * known format. Any numbered list reads as one. */
gboolean viewer_is_meant_as_table(const char *path);

/* Whether @buffer is a label map: whole numbers, in patches of one value. A scan has noise. */
gboolean viewer_looks_like_labels(VlxBuffer *buffer);

/* The middle of the brightest patch, in mm. A single bright voxel does not count. */
void viewer_find_peak(VlxBuffer *buffer, double position[3]);

/* The size of a voxel, in mm³. */
double viewer_voxel_volume(VlxBuffer *buffer);

/* Whether the volume is a slab of a few slices, far thinner than it is wide. */
gboolean viewer_is_slab(VlxVolume *volume);

/* Whether it has data, which the file does not place in a patient. */
gboolean viewer_is_unoriented(VlxVolume *volume);

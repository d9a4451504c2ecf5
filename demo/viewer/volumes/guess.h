/* What the viewer infers from the voxels of a volume: whether they are labels, a slab and so on. */
#pragma once

#include <volumex.h>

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

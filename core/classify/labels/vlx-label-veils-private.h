/* The default opacities of segments that lie inside each other. */
#pragma once

#include "model/vlx-row-private.h"
#include "model/vlx-voxels-private.h"

/* Makes each segment that encloses another see-through, as the outline of a body must be, or a
 * liver with a lesion in it. @rows, in any order, has its rows replaced and may get more. It reads
 * all the voxels if the buffer has overlaps, and else does nothing. */
void vlx_label_rows_veil(GPtrArray *rows, VlxBuffer *labels);

/* The look that data gets when nobody has chosen one. */
#pragma once

#include "model/vlx-row-private.h"
#include "model/vlx-voxels-private.h"

/* A default row for the first component of @voxels, which are locked. It depends on their contents
 * alone, and takes a millisecond or two at any size, since it is asked again after every edit. */
VlxRow *vlx_automatic_row(const VlxVoxels *voxels);

/* A colour and an opacity for each 1/256 of the volume, from the id alone. */
VlxColor vlx_automatic_label_color(gint64 id);

/* For the files that hold VlxSliceView's public calls. Only vlx-slice-view.c sees its struct. */
#pragma once

#include "slice-view/vlx-slice-view.h"

/* It holds the scene, the cursor and the figure. */
VlxSliceRenderer *vlx_slice_view_get_renderer(VlxSliceView *self);

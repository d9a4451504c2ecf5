/* The words with which a slice view describes what it shows. The caller frees each text. */
#pragma once

#include "slice-view/vlx-slice-viewport-private.h"

/* The labels, each volume's value and the position, a line each. */
char *vlx_slice_describe_place(VlxSliceViewport *viewport, const double world[3]);

/* Such as "W 400  L 40". An automatic window takes a look at the data the first time. */
char *vlx_slice_describe_window(VlxVolume *volume);

/* The plane's name, @window_text unless that is NULL, and any slab, a line each. */
char *vlx_slice_describe_plane(VlxSliceViewport *viewport, const char *window_text);

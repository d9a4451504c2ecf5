/* The outline of a clip, surface or marker over the view, with handles that move, size and turn
 * it. The wheel over the first handle moves it toward the eye or away. */
#pragma once

#include <volumex-gtk.h>

typedef struct ViewerHandles ViewerHandles;

ViewerHandles *viewer_handles_new(VlxVolumeView *view);
void viewer_handles_free(ViewerHandles *self);

/* NULL shows none. */
void viewer_handles_set_shape(ViewerHandles *self, GObject *shape);

/* All that the pointer does to a slice, from the keyboard. The arrows point into the picture, so
 * they are the same in right-to-left languages. */
#pragma once

#include "slice-view/vlx-slice-viewport-private.h"

/* @key is no key of the keypad, and @modifiers has at most Shift and Ctrl. Returns whether the key
 * has a meaning. */
gboolean vlx_slice_move_by_key(VlxSliceViewport *viewport, guint key, GdkModifierType modifiers);

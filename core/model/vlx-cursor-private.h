#pragma once

#include "base/vlx-math-private.h"
#include "model/vlx-cursor.h"

/* The cursor's properties. */
typedef struct {
  VlxVec3 position;
  gboolean position_set;
  VlxVec3 axes[3]; /* orthonormal and right-handed, in the world */
} VlxCursorSettings;

const VlxCursorSettings *vlx_cursor_peek_settings(VlxCursor *self);

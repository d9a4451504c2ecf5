#include "model/shapes/vlx-shapes-private.h"

VlxShapes *
vlx_shapes_snapshot(GPtrArray *shapes)
{
  return NULL;
}
void
vlx_shapes_free(VlxShapes *self)
{
}
gboolean
vlx_shapes_bounds(const VlxShapes *self, VlxVec3 *low, VlxVec3 *high)
{
  return FALSE;
}
guint64
vlx_shapes_clip_key(const VlxShapes *self)
{
  return 0;
}

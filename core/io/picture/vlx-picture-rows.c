#include "io/picture/vlx-picture-rows-private.h"

void
vlx_picture_read_row(const VlxVoxels *voxels, gsize y, gsize channels, guint8 *out)
{
  gsize size = vlx_element_size(voxels->type), given = voxels->components;
  const guint8 *in = voxels->data + vlx_voxels_index(voxels, 0, y, 0) * size;

  if (given == channels) {
    memcpy(out, in, voxels->size[0] * given * size);
    return;
  }
  for (gsize x = 0; x < voxels->size[0]; x++, in += given * size)
    for (gsize c = 0; c < channels; c++, out += size)
      memcpy(out, in + (c == 3 ? given - 1 : given >= 3 ? c : 0) * size, size);
}

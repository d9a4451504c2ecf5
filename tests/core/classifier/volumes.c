#include "volumes.h"

#include "model/vlx-voxels-private.h"

VlxBuffer *
make_volume(VlxElementType type, guint side, Field field)
{
  gsize count = (gsize)side * side * side, size = count * vlx_element_size(type);
  gpointer data = g_malloc(size);

  for (gsize i = 0; i < count; i++) {
    gsize x = i % side, y = i / side % side, z = i / side / side;
    double value =
        field((2.0 * x + 1) / side - 1, (2.0 * y + 1) / side - 1, (2.0 * z + 1) / side - 1);
    switch (type) {
#define PUT(tag, T)                                                                \
  case tag:                                                                        \
    ((T *)data)[i] = (T)(type == VLX_ELEMENT_TYPE_FLOAT32 ? value : round(value)); \
    break;
      VLX_FOR_ELEMENT_TYPES(PUT)
#undef PUT
    }
  }

  g_autoptr(GBytes) bytes = g_bytes_new_take(data, size);
  return vlx_buffer_new_from_bytes(bytes, type, side, side, side, 1, NULL);
}

double
ball(double x, double y, double z)
{
  return 125 - 125 * tanh((sqrt(x * x + y * y + z * z) - 0.6) * 8);
}

#include "pictures.h"

VlxVolume *
add_ramp(VlxScene *scene)
{
  float voxels[16][16][16];

  for (int z = 0; z < 16; z++)
    for (int y = 0; y < 16; y++)
      for (int x = 0; x < 16; x++)
        voxels[z][y][x] = 100 + (4 * x - 30) + 2 * (4 * y - 30) + 4 * (4 * z - 30);

  g_autoptr(VlxBuffer) buffer = buffer_new(voxels, VLX_ELEMENT_TYPE_FLOAT32, 16, 16, 16, 1);
  g_autoptr(VlxVolume) volume = vlx_volume_new(buffer);
  g_assert_true(vlx_buffer_set_matrix(
      buffer, (double[]){4, 0, 0, -30, 0, 4, 0, -30, 0, 0, 4, -30, 0, 0, 0, 1}, NULL));
  vlx_transfer_function_add_point(vlx_volume_get_transfer_function(volume), VLX_DEFAULT_ROW, 0, 0,
                                  0, 0, 0);
  vlx_scene_add_volume(scene, volume);
  return volume;
}

VlxBuffer *
render_figure(VlxScene *scene, guint width, guint height, const char *first_property, ...)
{
  g_autoptr(VlxRenderer) renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", scene, "backend", VLX_BACKEND_CPU, NULL);
  g_autoptr(GError) error = NULL;
  va_list args;

  va_start(args, first_property);
  g_object_set_valist(G_OBJECT(vlx_renderer_get_figure(renderer)), first_property, args);
  va_end(args);

  VlxBuffer *picture = vlx_renderer_render(renderer, width, height, NULL, &error);
  g_assert_no_error(error);
  return picture;
}

static guint32
read_pixel(VlxBuffer *picture, GBytes *bytes, int x, int y)
{
  const guint32 *pixels = g_bytes_get_data(bytes, NULL);
  return GUINT32_FROM_BE(pixels[y * vlx_buffer_get_size_x(picture) + x]);
}

guint32
pixel_at(VlxBuffer *picture, int x, int y)
{
  g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(picture);
  return read_pixel(picture, bytes, x, y);
}

guint
count_color(VlxBuffer *picture, guint32 color, int x, int y, int width, int height)
{
  g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(picture);
  guint count = 0;

  for (int row = y; row < y + height; row++)
    for (int column = x; column < x + width; column++)
      count += read_pixel(picture, bytes, column, row) == color;
  return count;
}

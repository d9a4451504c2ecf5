#include "support.h"

#include "model/vlx-voxels-private.h"

VlxAffine
centred_grid(const gsize size[3], double spacing)
{
  VlxAffine grid = {0};

  for (int axis = 0; axis < 3; axis++) {
    grid.m[axis][axis] = spacing;
    grid.m[axis][3] = spacing * (1 - (double)size[axis]) / 2;
  }
  return grid;
}

void
store_element(VlxElementType type, gpointer data, gsize index, double value)
{
  switch (type) {
#define STORE(tag, T)                                                                  \
  case tag:                                                                            \
    ((T *)data)[index] = (T)(type == VLX_ELEMENT_TYPE_FLOAT32 ? value : round(value)); \
    break;
    VLX_FOR_ELEMENT_TYPES(STORE)
#undef STORE
  }
}

void
set_grid(VlxBuffer *buffer, const VlxAffine *grid)
{
  double matrix[16] = {[15] = 1};

  memcpy(matrix, grid->m, sizeof grid->m);
  g_assert_true(vlx_buffer_set_matrix(buffer, matrix, NULL));
}

VlxBuffer *
make_field(VlxElementType type, const gsize size[3], const VlxAffine *grid, Field field)
{
  gpointer data = g_malloc(size[0] * size[1] * size[2] * vlx_element_size(type));
  gsize index = 0;

  for (gsize z = 0; z < size[2]; z++)
    for (gsize y = 0; y < size[1]; y++)
      for (gsize x = 0; x < size[0]; x++)
        store_element(type, data, index++, field(vlx_affine_point(grid, vlx_vec3(x, y, z))));

  VlxBuffer *buffer = vlx_buffer_new_take(data, type, size[0], size[1], size[2], 1, NULL);
  set_grid(buffer, grid);
  return buffer;
}

VlxVolume *
add_field(VlxSliceRenderer *renderer, gsize side, Field field, const char *first_name, ...)
{
  const gsize size[] = {side, side, side};
  VlxAffine grid = centred_grid(size, 1);
  g_autoptr(VlxBuffer) buffer = make_field(VLX_ELEMENT_TYPE_FLOAT32, size, &grid, field);
  g_autoptr(VlxVolume) volume = vlx_volume_new(buffer);
  va_list values;

  va_start(values, first_name);
  g_object_set_valist(G_OBJECT(volume), first_name, values);
  va_end(values);
  vlx_scene_add_volume(vlx_slice_renderer_get_scene(renderer), volume);
  return volume;
}

VlxSliceRenderer *
make_renderer(guint side)
{
  VlxSliceRenderer *renderer =
      g_object_new(VLX_TYPE_SLICE_RENDERER, "view-height", (double)side, NULL);

  vlx_cursor_set_position(vlx_slice_renderer_get_active_cursor(renderer), 0, 0, 0);
  return renderer;
}

VlxBuffer *
draw(VlxSliceRenderer *renderer, guint width, guint height)
{
  g_autoptr(GError) error = NULL;
  VlxBuffer *picture = vlx_slice_renderer_render(renderer, width, height, NULL, &error);

  g_assert_no_error(error);
  return picture;
}

int
level_at(VlxBuffer *picture, guint x, guint y, guint channel)
{
  return vlx_buffer_get_value(picture, x, y, 0, channel);
}

guint32
pixel_at(VlxBuffer *picture, guint x, guint y)
{
  return level_at(picture, x, y, 0) << 16 | level_at(picture, x, y, 1) << 8 |
         level_at(picture, x, y, 2);
}

double
gray_level(double value, double window, double level)
{
  return 255 * fmin(fmax((value - level) / window + 0.5, 0), 1);
}

VlxVec3
cursor_position(VlxSliceRenderer *renderer)
{
  VlxVec3 p;

  vlx_slice_renderer_get_position(renderer, &p.x, &p.y, &p.z);
  return p;
}

static void
run_at_level(gconstpointer test)
{
  g_setenv("VOLUMEX_SIMD", strrchr(g_test_get_path(), '/') + 1, TRUE);
  ((void (*)(void))test)();
}

void
add_at_each_level(const char *path, void (*test)(void))
{
  static const char *const levels[] = {"baseline", "avx2", "avx512"};

  for (gsize i = 0; i < G_N_ELEMENTS(levels); i++) {
    g_autofree char *name = g_strconcat(path, "/", levels[i], NULL);
    g_test_add_data_func(name, (gconstpointer)test, run_at_level);
  }
}

#include "support.h"

#include <math.h>

char *
scratch_path(const char *name)
{
  char *path = g_build_filename(scratch_folder(), name, NULL);
  g_autofree char *folder = g_path_get_dirname(path);

  g_assert_no_errno(g_mkdir_with_parents(folder, 0700));
  return path;
}

char *
read_text(const char *path)
{
  char *text;

  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  return text;
}

static int
compare_names(gconstpointer a, gconstpointer b)
{
  return strcmp(*(char **)a, *(char **)b);
}

char *
list_folder(const char *path)
{
  g_autoptr(GDir) dir = g_dir_open(path, 0, NULL);
  g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(1, g_free, TRUE);

  for (const char *name; dir != NULL && (name = g_dir_read_name(dir)) != NULL;)
    g_ptr_array_add(names, g_strdup(name));
  g_ptr_array_sort(names, compare_names);
  return g_strjoinv(" ", (char **)names->pdata);
}

VlxBuffer *
make_ball(VlxElementType type, guint side, guint components, guint seed)
{
  gsize count = (gsize)side * side * side * components;
  float *values = g_new(float, count);
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);

  for (gsize i = 0; i < count; i++) {
    gsize voxel = i / components, x = voxel % side, y = voxel / side % side,
          z = voxel / side / side;
    double middle = (side - 1) / 2.0, out = hypot(hypot(x - middle, y - middle), z - middle);
    values[i] = (float)fmax(100 - 200 * out / side, 0) + (float)g_rand_double_range(random, 0, 20);
  }

  g_autoptr(GBytes) bytes = g_bytes_new_take(values, count * sizeof *values);
  g_autoptr(VlxBuffer) reals = vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_FLOAT32, side,
                                                         side, side, components, NULL);
  VlxBuffer *ball = vlx_buffer_new_sized(type, side, side, side, components, NULL);
  g_assert_true(vlx_buffer_edit(ball, reals, 0, 0, 0, NULL));
  return ball;
}

void
make_octahedron(float radius, VlxBuffer **vertices, VlxBuffer **faces)
{
  static const guint32 triangles[] = {0, 2, 4, 2, 1, 4, 1, 3, 4, 3, 0, 4,
                                      2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5};
  float points[6][3] = {{0}};

  for (int i = 0; i < 6; i++)
    points[i][i / 2] = i % 2 == 0 ? radius : -radius;

  g_autoptr(GBytes) of_points = g_bytes_new(points, sizeof points);
  g_autoptr(GBytes) of_faces = g_bytes_new(triangles, sizeof triangles);
  *vertices = vlx_buffer_new_from_bytes(of_points, VLX_ELEMENT_TYPE_FLOAT32, 6, 1, 1, 3, NULL);
  *faces = vlx_buffer_new_from_bytes(of_faces, VLX_ELEMENT_TYPE_UINT32, 8, 1, 1, 3, NULL);
}

void
save_scene(VlxScene *scene, const char *path)
{
  g_autoptr(VlxSceneFile) file = vlx_scene_file_new(scene);
  g_autoptr(GError) error = NULL;

  vlx_scene_file_save(file, path, NULL, &error);
  g_assert_no_error(error);
}

VlxScene *
load_scene(const char *path)
{
  g_autoptr(VlxSceneFile) file = g_object_new(VLX_TYPE_SCENE_FILE, "path", path, NULL);
  g_autoptr(GError) error = NULL;

  vlx_reader_load(VLX_READER(file), NULL, &error);
  g_assert_no_error(error);
  g_assert_cmpstr(vlx_producer_get_warnings(VLX_PRODUCER(file))[0], ==, NULL);
  return g_object_ref(vlx_scene_file_get_scene(file));
}

VlxVolume *
volume_at(VlxScene *scene, guint index)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);

  return g_list_nth_data(volumes, index);
}

void
assert_same_buffers(VlxBuffer *a, VlxBuffer *b)
{
  g_assert_nonnull(a);
  g_assert_nonnull(b);

  g_autoptr(GBytes) of_a = vlx_buffer_get_bytes(a);
  g_autoptr(GBytes) of_b = vlx_buffer_get_bytes(b);
  g_assert_cmpint(vlx_buffer_get_element_type(a), ==, vlx_buffer_get_element_type(b));
  g_assert_cmpuint(vlx_buffer_get_components(a), ==, vlx_buffer_get_components(b));
  g_assert_cmpuint(vlx_buffer_get_size_x(a), ==, vlx_buffer_get_size_x(b));
  g_assert_cmpuint(vlx_buffer_get_size_y(a), ==, vlx_buffer_get_size_y(b));
  g_assert_true(g_bytes_equal(of_a, of_b));
  for (int i = 0; i < 16; i++)
    g_assert_cmpfloat(vlx_buffer_get_matrix(a)[i], ==, vlx_buffer_get_matrix(b)[i]);
  g_assert_cmpint(vlx_buffer_get_oriented(a), ==, vlx_buffer_get_oriented(b));
  g_assert_cmpfloat(vlx_buffer_get_value_scale(a), ==, vlx_buffer_get_value_scale(b));
  g_assert_cmpfloat(vlx_buffer_get_value_offset(a), ==, vlx_buffer_get_value_offset(b));
  g_assert_cmpstr(vlx_buffer_get_units(a), ==, vlx_buffer_get_units(b));
}

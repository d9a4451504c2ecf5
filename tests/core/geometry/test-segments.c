/* Labels that overlap, and labels as surfaces. */
#include "geometry/segments/vlx-layers-private.h"
#include "geometry/segments/vlx-painter-private.h"
#include "meshes.h"

#include <glib/gstdio.h>

/* The second voxel lies in both labels. */
static VlxBuffer *
overlapping_row(void)
{
  VlxBuffer *labels = buffer_new((guint8[]){1, 3, 2, 2, 0}, VLX_ELEMENT_TYPE_UINT8, 5, 1, 1, 1);

  g_assert_true(vlx_buffer_set_overlap(labels, 3, (gint64[]){2, 1}, 2, NULL));
  return labels;
}

static void
assert_row(VlxBuffer *buffer, const char *expected)
{
  g_assert_cmpuint(vlx_buffer_get_size_x(buffer), ==, strlen(expected));
  for (gsize x = 0; expected[x] != '\0'; x++)
    g_assert_cmpfloat(vlx_buffer_get_value(buffer, x, 0, 0, 0), ==, expected[x] - '0');
  g_object_unref(buffer);
}

static void
test_notes_travel(void)
{
  g_autoptr(VlxBuffer) labels = overlapping_row();
  g_autoptr(VlxBuffer) taker = vlx_buffer_new();
  gsize count;

  g_object_set(labels, "units", "Gy", NULL);
  g_autoptr(VlxBuffer) copy = vlx_buffer_copy(labels);
  g_assert_true(vlx_buffer_set_overlap(labels, 3, NULL, 0, NULL));
  g_assert_false(vlx_buffer_has_overlaps(labels));
  g_assert_true(vlx_buffer_set_spacing(copy, 2, 2, 2, NULL));
  vlx_buffer_take_contents(taker, copy);

  const gint64 *members = vlx_buffer_get_overlap(taker, 3, &count);
  g_assert_cmpmem(members, count * sizeof *members, ((gint64[]){1, 2}), 2 * sizeof(gint64));
  g_assert_null(vlx_buffer_get_overlap(taker, 2, &count));
  g_assert_cmpstr(vlx_buffer_get_units(taker), ==, "Gy");
  g_assert_null(vlx_buffer_get_units(copy));
}

static void
test_sets_do_not_nest(void)
{
  static const gint64 refused[][3] = {{0, 1, 2}, {4, 0, 1}, {4, 1, 1},
                                      {4, 3, 5}, {4, 4, 5}, {1, 5, 6}};
  g_autoptr(VlxBuffer) labels = overlapping_row();

  for (gsize i = 0; i < G_N_ELEMENTS(refused); i++) {
    g_autoptr(GError) error = NULL;
    g_assert_false(vlx_buffer_set_overlap(labels, refused[i][0], refused[i] + 1, 2, &error));
    g_assert_error(error, VLX_ERROR, VLX_ERROR_INVALID);
  }
}

static void
test_relabeling(void)
{
  g_autoptr(VlxBuffer) labels = overlapping_row();
  g_autoptr(VlxBuffer) finer = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_FLOAT32, 12, 1, 1, 1, NULL);

  assert_row(vlx_buffer_extract_label(labels, 2, NULL, NULL), "01110");
  assert_row(vlx_buffer_extract_label(labels, 3, NULL, NULL), "00000");
  assert_row(vlx_buffer_flatten_labels(labels, NULL, NULL), "11220");
  vlx_buffer_set_matrix(finer, (double[]){-0.5, 0, 0, 4.25, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1},
                        NULL);

  VlxBuffer *moved = vlx_buffer_resample_labels(labels, finer, NULL, NULL);
  g_assert_true(vlx_buffer_has_overlaps(moved));
  assert_row(moved, "002222331100");
}

/* Voxel i lies in label b + 1 if bit b of i is set, which needs 8, 16 and then 32 bits. */
static void
test_painter(void)
{
  const guint bits = 17, count = 66000;
  g_autoptr(VlxPainter) painter = vlx_painter_new(count, NULL);
  g_autoptr(VlxOverlaps) overlaps = NULL;
  VlxElementType type;

  for (guint bit = bits; bit-- > 0;)
    for (guint first = 1U << bit; first < count; first += 2U << bit)
      g_assert_true(
          vlx_painter_add(painter, bit + 1, first, 1, MIN(1U << bit, count - first), NULL));

  g_autofree guint8 *data = vlx_painter_finish(painter, 0, VLX_ALL_LAYERS, &type, &overlaps, NULL);
  g_autoptr(VlxLayers) layers = vlx_layers_new(overlaps);
  g_assert_cmpuint(vlx_layers_count(layers), ==, 16);
  for (guint i = 0; i < count; i += 37)
    for (guint label = 1; label <= bits; label++)
      g_assert_cmpint(vlx_layers_pick(layers, vlx_element_get(type, data, i),
                                      vlx_layers_find(layers, label)) == label,
                      ==, i >> (label - 1) & 1);
}

static void
check_edge(const guint32 *sides, guint32 n_sides, gpointer corners)
{
  g_assert_cmpuint(n_sides, ==, 2);
  g_assert_cmpuint(((guint32 *)corners)[sides[0]], !=, ((guint32 *)corners)[sides[1]]);
}

/* The mesh must be a closed manifold. */
static double
measure_solid(VlxSurface *surface)
{
  const VlxMesh *mesh = surface->data.mesh;
  double volume = 0;

  vlx_foreach_edge(mesh->faces[0], mesh->n_faces, mesh->n_vertices, check_edge, mesh->faces, NULL);
  for (guint32 i = 0; i < mesh->n_faces; i++) {
    const float *a = mesh->positions[mesh->faces[i][0]];
    volume += vlx_vec3_dot(vlx_vec3_from_floats(a),
                           vlx_triangle_normal(a, mesh->positions[mesh->faces[i][1]],
                                               mesh->positions[mesh->faces[i][2]]));
  }
  return volume / 6;
}

/* Noise has every case of a cube, beside every other. */
static void
test_any_mask_is_closed(void)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  guint8 voxels[16 * 16 * 16];

  for (int density = 1; density < 10; density += 2) {
    guint count = 0;
    for (gsize i = 0; i < sizeof voxels; i++)
      count += voxels[i] = g_rand_int_range(random, 0, 10) < density;

    g_autoptr(VlxBuffer) labels = buffer_new(voxels, VLX_ELEMENT_TYPE_UINT8, 16, 16, 16, 1);
    g_autoptr(VlxSurface) surface = vlx_surface_new_from_label(labels, 1, NULL, NULL);
    g_assert_cmpfloat_with_epsilon(measure_solid(surface), count, 0.02 * count);
  }
}

static void
keep_result(GObject *source, GAsyncResult *result, gpointer place)
{
  *(GAsyncResult **)place = g_object_ref(result);
}

static void
wait_for(GAsyncResult **result)
{
  while (*result == NULL)
    g_main_context_iteration(NULL, TRUE);
}

static void
test_surface_in_a_thread(void)
{
  g_autoptr(VlxBuffer) labels = overlapping_row();
  g_autoptr(GCancellable) cancelled = g_cancellable_new();
  g_autoptr(GAsyncResult) result = NULL;
  g_autoptr(GError) error = NULL;

  g_cancellable_cancel(cancelled);
  g_assert_null(vlx_surface_new_from_label(labels, 2, cancelled, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_assert_null(vlx_surface_new_from_label(labels, 3, NULL, NULL));

  vlx_surface_new_from_label_async(labels, 2, NULL, keep_result, &result);
  vlx_buffer_clear(labels);
  wait_for(&result);
  g_autoptr(VlxSurface) surface = vlx_surface_new_from_label_finish(result, NULL);
  g_assert_cmpfloat_with_epsilon(measure_solid(surface), 3, 0.06);
}

static void
test_a_surface_reopens_where_it_lay(gconstpointer name)
{
  g_autofree char *folder = g_dir_make_tmp("volumex-XXXXXX", NULL);
  g_autofree char *path = g_build_filename(folder, name, NULL);
  g_autoptr(Mesh) box = mesh_new();
  g_autoptr(GAsyncResult) result = NULL;
  guint8 paint[24][4];

  mesh_add_box(box, vlx_vec3(0, 0, 0), vlx_vec3(1, 2, 3));
  for (int i = 0; i < 24; i++)
    memcpy(paint[i], (guint8[]){200, 40, 90, 255}, 4);

  g_autoptr(VlxBuffer) vertices = mesh_vertices(box);
  g_autoptr(VlxBuffer) faces = mesh_faces(box);
  g_autoptr(VlxBuffer) colors =
      buffer_new(paint, VLX_ELEMENT_TYPE_UINT8, box->vertices->len, 1, 1, 4);
  g_autoptr(VlxSurface) surface = vlx_surface_new(vertices, faces, colors, NULL);
  vlx_surface_set_matrix(surface, (double[]){-2, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1},
                         NULL);
  vlx_surface_set_position(surface, 10, 20, 30);
  vlx_surface_save_async(surface, path, NULL, keep_result, &result);
  vlx_surface_set_position(surface, 0, 0, 0);
  wait_for(&result);
  g_assert_true(vlx_surface_save_finish(surface, result, NULL));

  g_autoptr(VlxSurface) opened = vlx_surface_new_from_file(path, NULL, NULL);
  const VlxMesh *mesh = opened->data.mesh;
  g_assert_cmpfloat_with_epsilon(measure_solid(opened), 12, 1e-6);
  g_assert_cmpfloat(vlx_vec3_length(vlx_vec3_sub(mesh->low, vlx_vec3(8, 20, 30))), ==, 0);
  if (!g_str_has_suffix(name, ".STL"))
    g_assert_cmpmem(mesh->colors[7], 4, paint[0], 4);
  g_assert_no_errno(g_remove(path));
  g_assert_false(vlx_surface_save(surface, folder, NULL, NULL));
  g_assert_no_errno(g_rmdir(folder));
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/segments/notes-travel", test_notes_travel);
  g_test_add_func("/segments/sets-do-not-nest", test_sets_do_not_nest);
  g_test_add_func("/segments/relabeling", test_relabeling);
  g_test_add_func("/segments/painter", test_painter);
  g_test_add_func("/segments/any-mask-is-closed", test_any_mask_is_closed);
  g_test_add_func("/segments/surface-in-a-thread", test_surface_in_a_thread);
  g_test_add_data_func("/segments/save/stl", "a.STL", test_a_surface_reopens_where_it_lay);
  g_test_add_data_func("/segments/save/ply", "a.ply", test_a_surface_reopens_where_it_lay);
  g_test_add_data_func("/segments/save/obj", "a.obj", test_a_surface_reopens_where_it_lay);
  return g_test_run();
}

#include "support.h"

#include "geometry/vlx-progressive-private.h"

static VlxSelection selection;

static const VlxMeshView *
choose(VlxMesh *mesh, double color_threshold, guint budget, gboolean insides)
{
  VlxProgressive *progressive = vlx_mesh_get_progressive(mesh, color_threshold, NULL, NULL);
  VlxVec3 toward = vlx_vec3_unit(vlx_vec3(between(-1, 1), between(-1, 1), between(-1, 1)));

  vlx_selection_update(
      &selection, mesh, progressive,
      &(VlxRefinement){{toward, 0}, VLX_AFFINE_IDENTITY, toward, 0, 3, budget, .insides = insides});
  g_atomic_rc_box_release(progressive);
  return &selection.view;
}

static int
compare_triangles(const void *a, const void *b)
{
  return memcmp(a, b, sizeof(float[9]));
}

static GBytes *
sorted_triangles(const VlxMeshView *view)
{
  gsize size = view->n_faces * sizeof(float[9]);
  float(*corners)[3] = g_malloc(size);

  for (guint32 i = 0; i < 3 * view->n_faces; i++)
    memcpy(corners[i], view->positions[view->faces[i / 3][i % 3]], sizeof *corners);
  qsort(corners, view->n_faces, sizeof(float[9]), compare_triangles);
  return g_bytes_new_take(corners, size);
}

static gboolean
is_closed(const VlxMeshView *view)
{
  g_autoptr(VlxBuffer) vertices =
      buffer_new(view->positions, VLX_ELEMENT_TYPE_FLOAT32, view->n_vertices, 1, 1, 3);
  g_autoptr(VlxBuffer) faces =
      buffer_new(view->faces, VLX_ELEMENT_TYPE_UINT32, view->n_faces, 1, 1, 3);

  return vlx_mesh_is_closed(vertices, faces);
}

static void
check_even(const guint32 *sides, guint32 n_sides, gpointer all_even)
{
  *(gboolean *)all_even &= n_sides % 2 == 0;
}

static gboolean
has_no_crack(const VlxMeshView *view)
{
  gboolean all_even = TRUE;

  return vlx_foreach_edge(view->faces[0], view->n_faces, view->n_vertices, check_even, &all_even,
                          NULL) &&
         all_even;
}

/* Returns the fewest triangles that the mesh comes down to. */
static guint
check_records(VlxMesh *mesh)
{
  VlxMeshView whole = vlx_mesh_view(mesh);
  gboolean closed = is_closed(&whole);
  guint fewest = choose(mesh, 0.25, 1, FALSE)->n_faces;

  for (guint part = 0; part < 6; part++) {
    guint budget = fewest + (mesh->n_faces - fewest) / 2 * part / 6 * 2;
    const VlxMeshView *view = choose(mesh, 0.25, budget + part % 2, TRUE);
    g_assert_cmpuint(view->n_faces, ==, budget);
    g_assert_true(is_closed(view) || !closed);

    view = choose(mesh, 0.25, budget, FALSE);
    g_assert_cmpuint(view->n_faces, <=, budget);
    g_assert_true(!closed || has_no_crack(view));
  }

  g_autoptr(GBytes) before = sorted_triangles(&whole);
  g_autoptr(GBytes) after = sorted_triangles(choose(mesh, 0.25, mesh->n_faces, FALSE));
  g_assert_true(g_bytes_equal(before, after));
  return fewest;
}

static void
test_undo_all(void)
{
  g_autoptr(Mesh) mesh = mesh_new();

  mesh_add_knot(mesh, 100, 12);
  mesh_add_ball(mesh, 20, 0.2, 12);

  g_autoptr(VlxSurface) surface = mesh_surface(mesh);
  g_assert_cmpuint(check_records(surface->data.mesh), <, mesh->faces->len / 15);
}

static void
test_undo_all_in_corpus(void)
{
  const char *corpus = g_getenv("VOLUMEX_CORPUS");
  if (corpus == NULL) {
    g_test_skip("VOLUMEX_CORPUS is not set");
    return;
  }

  g_autofree char *folder = g_build_filename(corpus, "meshes", NULL);
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  guint before = 0, after = 0;
  for (const char *name; (name = g_dir_read_name(dir)) != NULL;) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autoptr(VlxSurface) surface = vlx_surface_new_from_file(path, NULL, NULL);
    guint fewest = check_records(surface->data.mesh);

    g_test_message("%s: %u triangles to %u", name, vlx_surface_count_triangles(surface), fewest);
    before += vlx_surface_count_triangles(surface);
    after += fewest;
  }
  g_assert_cmpuint(after, <, before / 2);
}

static guint
count_vertices_at(const VlxMeshView *view, float x)
{
  guint count = 0;

  for (guint32 i = 0; i < view->n_vertices; i++)
    count += view->positions[i][0] == x;
  return count;
}

/* A flat sheet that is black up to x = 9 and white from x = 10. */
static void
test_sharp_edges(void)
{
  g_autoptr(VlxBuffer) heights = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT8, 20, 20, 1, 1, NULL);
  g_autoptr(VlxSurface) sheet = vlx_surface_new_terrain(heights, NULL, NULL, NULL);
  VlxMesh *mesh = sheet->data.mesh;

  mesh->colors = g_malloc(mesh->n_vertices * sizeof *mesh->colors);
  for (guint32 i = 0; i < mesh->n_vertices; i++)
    memset(mesh->colors[i], mesh->positions[i][0] > 9.5 ? 255 : 0, 4);

  const VlxMeshView *view = choose(mesh, 0.9, 1, FALSE);
  g_assert_cmpuint(count_vertices_at(view, 0), ==, 20);
  g_assert_cmpuint(count_vertices_at(view, 9), ==, 20);
  g_assert_cmpuint(count_vertices_at(view, 10), ==, 20);
  g_assert_cmpuint(count_vertices_at(view, 5), <, 6);
  g_assert_cmpuint(count_vertices_at(choose(mesh, 1.1, 1, FALSE), 9), <, 6);
}

static void
test_beats_uniform(void)
{
  for (int torus = 0; torus < 2; torus++) {
    g_autoptr(Mesh) mesh = mesh_new();
    if (torus)
      mesh_add_torus(mesh, 30, 12, 84, 36);
    else
      mesh_add_ball(mesh, 40, 0.2, 23);

    Comparison result = compare_with_uniform(mesh, 0.17, 256, 2);
    g_test_message("%u pixels differ, against %u", result.refined, result.uniform);
    g_assert_cmpuint(result.refined, >, 0);
    g_assert_cmpuint(result.refined, <=, result.uniform / 2);
  }
}

/* What a renderer keeps from one picture must not show in the next. */
static void
test_no_memory_of_views(void)
{
  g_autoptr(VlxScene) scene = front_scene(100);
  g_autoptr(Mesh) mesh = mesh_new();

  mesh_add_torus(mesh, 30, 12, 40, 20);
  g_object_set(scene, "render-style", VLX_RENDER_STYLE_CEL, NULL);

  VlxSurface *surface = add_surface(scene, mesh, (VlxColor){1, 1, 1, 1});
  for (int i = 0; i < 8; i++) {
    g_object_set(surface, "triangle-budget", 200 + i / 2 * 50, "view-dependent", i < 5, NULL);
    set_camera(scene, "elevation", 10.0 * i, NULL);

    g_autoptr(VlxRenderer) fresh =
        g_object_new(VLX_TYPE_RENDERER, "scene", scene, "backend", VLX_BACKEND_CPU, NULL);
    g_autoptr(VlxBuffer) expected = vlx_renderer_render(fresh, 100, 100, NULL, NULL);
    g_autoptr(VlxBuffer) picture = render(scene, 100);
    g_assert_cmpuint(count_differences(picture, expected, 0), ==, 0);
  }
}

static void
test_cancel(void)
{
  g_autoptr(Mesh) mesh = mesh_new();
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;

  mesh_add_torus(mesh, 20, 5, 20, 10);
  g_cancellable_cancel(cancellable);

  g_autoptr(VlxSurface) surface = mesh_surface(mesh);
  g_assert_null(vlx_mesh_get_progressive(surface->data.mesh, 0, cancellable, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/progressive/undo-all", test_undo_all);
  g_test_add_func("/progressive/undo-all-in-corpus", test_undo_all_in_corpus);
  g_test_add_func("/progressive/sharp-edges", test_sharp_edges);
  add_backend_tests("/progressive/beats-uniform", test_beats_uniform);
  g_test_add_func("/progressive/no-memory-of-views", test_no_memory_of_views);
  g_test_add_func("/progressive/cancel", test_cancel);

  int status = run_tests();
  vlx_selection_clear(&selection);
  return status;
}

/* The models: their signals, their place in a scene, and what they refuse. */
#include "support.h"

#include "model/vlx-scene-private.h"

static void
count_call(guint *count)
{
  ++*count;
}

static void
test_scene_follows(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxClip) clip = vlx_clip_new_sphere(1, 2, 3, 4);
  g_autoptr(VlxMarker) marker = vlx_marker_new_with_text("A", 0, 0, 0);
  g_autoptr(VlxSurface) empty = g_object_new(VLX_TYPE_SURFACE, NULL);
  guint changes = 0;

  vlx_scene_add_marker(scene, marker);
  vlx_scene_add_surface(scene, empty);
  vlx_scene_add_clip(scene, clip);
  vlx_scene_add_clip(scene, clip);
  g_signal_connect_swapped(scene, "changed", G_CALLBACK(count_call), &changes);

  g_autoptr(GList) clips = vlx_scene_list_clips(scene);
  g_autoptr(GList) markers = vlx_scene_list_markers(scene);
  g_assert_true(clips->data == clip && clips->next == NULL);
  g_assert_true(markers->data == marker && markers->next == NULL);

  vlx_clip_set_position(clip, 1, 2, 3);
  vlx_clip_set_position(clip, NAN, 2, 3);
  g_object_set(marker, "text", "A", NULL);
  g_assert_cmpuint(changes, ==, 0);
  vlx_clip_set_position(clip, 4, 5, 6);
  g_assert_cmpuint(changes, ==, 1);
  g_object_set(marker, "text", "B", NULL);
  vlx_scene_remove_clip(scene, clip);
  vlx_clip_set_enabled(clip, FALSE);
  g_assert_cmpuint(changes, ==, 3);
  g_assert_null(vlx_scene_list_clips(scene));
}

static guint64
clip_key(VlxScene *scene)
{
  g_auto(VlxSceneSnapshot) snapshot = {0};

  vlx_scene_snapshot(scene, &snapshot);
  return vlx_shapes_clip_key(snapshot.shapes);
}

static void
test_clip_key(void)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxClip) clip = vlx_clip_new_plane(1, 0, 0, 0);

  vlx_scene_add_clip(scene, clip);

  guint64 key = clip_key(scene);
  vlx_clip_set_invert(clip, TRUE);
  g_assert_cmpuint(clip_key(scene), !=, key);
  vlx_clip_set_invert(clip, FALSE);
  g_assert_cmpuint(clip_key(scene), ==, key);
  vlx_clip_set_enabled(clip, FALSE);
  g_assert_cmpuint(clip_key(scene), ==, 0);
}

static void
test_placement(void)
{
  const struct {
    VlxVec3 up;
    double twist, bounds[6];
  } cases[] = {
      {{{0, 0, 0}}, 0, {10, 20, 30, 11, 22, 33}},
      {{{0, 0, 5}}, 90, {8, 20, 30, 10, 21, 33}},
      {{{2, 0, 0}}, 0, {10, 20, 29, 13, 22, 30}},
      {{{0, 0, -1}}, 0, {10, 18, 27, 11, 20, 30}},
  };
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(Mesh) mesh = mesh_new();

  mesh_add_box(mesh, vlx_vec3(0, 0, 0), vlx_vec3(1, 2, 3));

  VlxSurface *surface = add_surface(scene, mesh, (VlxColor){1, 1, 1, 1});
  vlx_surface_set_position(surface, 10, 20, 30);
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    vlx_surface_set_up(surface, cases[i].up.x, cases[i].up.y, cases[i].up.z);
    g_object_set(surface, "twist", cases[i].twist, NULL);
    for (int k = 0; k < 6; k++)
      g_assert_cmpfloat_with_epsilon(vlx_scene_get_bounds(scene)[k], cases[i].bounds[k], 1e-9);
  }
  g_assert_false(vlx_surface_set_matrix(surface, (double[16]){[15] = 1}, NULL));
  g_assert_cmpfloat(vlx_surface_get_matrix(surface)[0], ==, 1);
}

static void
assert_mesh_refused(const float points[9], const gint32 indices[3], guint components,
                    const char *cause)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(Mesh) box = mesh_new();
  g_autoptr(VlxBuffer) vertices = buffer_new(points, VLX_ELEMENT_TYPE_FLOAT32, 3, 1, 1, components);
  g_autoptr(VlxBuffer) faces = buffer_new(indices, VLX_ELEMENT_TYPE_INT32, 1, 1, 1, 3);

  mesh_add_box(box, vlx_vec3(0, 0, 0), vlx_vec3(1, 1, 1));

  g_autoptr(VlxSurface) surface = mesh_surface(box);
  g_assert_false(vlx_surface_set_mesh(surface, vertices, faces, NULL, &error));
  g_assert_error(error, VLX_ERROR, VLX_ERROR_INVALID);
  g_assert_nonnull(strstr(error->message, cause));
  g_assert_cmpuint(vlx_surface_count_triangles(surface), ==, 12);
  g_assert_null(vlx_clip_new_mesh(vertices, faces, NULL));
  g_assert_false(vlx_mesh_is_closed(vertices, faces));
}

static void
test_bad_meshes(void)
{
  const float good[9] = {0, 0, 0, 1, 0, 0, 0, 1, 0};

  assert_mesh_refused(good, (gint32[]){0, 1, 3}, 3, "index 3, which is out of range");
  assert_mesh_refused(good, (gint32[]){0, -1, 2}, 3, "index -1, which is out of range");
  assert_mesh_refused((float[9]){[4] = NAN}, (gint32[]){0, 1, 2}, 3,
                      "Vertex 1 has a coordinate that is NaN");
  assert_mesh_refused((float[9]){[8] = INFINITY}, (gint32[]){0, 1, 2}, 3, "Vertex 2");
  assert_mesh_refused(good, (gint32[]){0, 1, 2}, 2, "3 numbers");
}

static void
test_open_mesh(void)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(Mesh) mesh = mesh_new();

  mesh_add_box(mesh, vlx_vec3(0, 0, 0), vlx_vec3(1, 1, 1));
  g_array_set_size(mesh->faces, 11);
  g_assert_null(mesh_clip(mesh, &error));
  g_assert_nonnull(strstr(error->message, "open, with 3 edges"));
}

static void
test_shape_text(void)
{
  const char *const bad[][2] = {
      {"", "must start with"},
      {"cone:1,2,3", "must start with"},
      {"sphere", "sphere:X,Y,Z,RADIUS"},
      {"sphere:1,2,3", "do not fit"},
      {"sphere:1,2,3,4,5", "do not fit"},
      {"sphere:1,2,3,x", "do not fit"},
      {"sphere:1,2,3,nan", "do not fit"},
      {"sphere:1,2,3,-4", "above 0"},
      {"plane:0,0,0,1", "direction"},
      {"box:0,0,0,1,1,1,0,0,0", "direction"},
      {"prism:0,0,0,1,1,2", "sides"},
      {"mesh:nothing-here.stl", "nothing-here.stl"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(bad); i++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(vlx_clip_new_from_string(bad[i][0], NULL, &error));
    g_assert_nonnull(strstr(error->message, bad[i][1]));
  }

  g_autoptr(VlxClip) clip = vlx_clip_new_from_string("prism:1, 2,-3.5,4,5e1,6,7,8,9", NULL, NULL);
  const char *names[] = {"position-x", "position-y", "position-z", "radius",
                         "height",     "up-x",       "up-y",       "up-z"};
  const double values[] = {1, 2, -3.5, 4, 50, 7, 8, 9};
  for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
    double value;
    g_object_get(clip, names[i], &value, NULL);
    g_assert_cmpfloat(value, ==, values[i]);
  }
  g_assert_cmpuint(clip->data.sides, ==, 6);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/shapes/scene-follows", test_scene_follows);
  g_test_add_func("/shapes/clip-key", test_clip_key);
  g_test_add_func("/shapes/placement", test_placement);
  g_test_add_func("/shapes/bad-meshes", test_bad_meshes);
  g_test_add_func("/shapes/open-mesh", test_open_mesh);
  g_test_add_func("/shapes/shape-text", test_shape_text);
  return run_tests();
}

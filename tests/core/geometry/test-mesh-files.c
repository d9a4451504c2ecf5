#include "common.h"
#include "support.h"

#include "io/mesh/vlx-mesh-file-private.h"

#include <json-glib/json-glib.h>

/* One tetrahedron, of volume 1.25, in each text format. */
static const char *const texts[] = {
    "# a comment \\\nv 0 0 0\nv 2.5 0 0\nv 0 1 0 # here too\nvn 0 0 1\nv 0 0 3\n"
    "f 1 3 2\nf 1//1 2//1 \\\n 4//1\nf -3/1/1 -2/1/1 -1/1/1\nf 1 4 3\n",

    "ply\nformat ascii 1.0\ncomment a\nelement vertex 4\nproperty float x\nproperty float y\n"
    "property float z\nproperty float nx\nelement face 4\nproperty list uchar int vertex_indices\n"
    "end_header\n0 0 0 nan\n2.5 0 0 1\n0 1 0 1\n0 0 3 1\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 0 3 2\n",

    "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\n"
    "property float z\nelement tristrips 1\nproperty list int int vertex_indices\n"
    "end_header\n0 0 0\n2.5 0 0\n0 1 0\n0 0 3\n9 0 2 1 3 -1 1 3 0 2\n",

    "solid vertex\n"
    "facet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 0 1 0\nvertex 2.5 0 "
    "0\nendloop\nendfacet\n"
    "facet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 2.5 0 0\nvertex 0 0 "
    "3\nendloop\nendfacet\n"
    "endsolid\nSOLID b\n"
    "FACET NORMAL 0 0 0 OUTER LOOP VERTEX 2.5 0 0 VERTEX 0 1 0 VERTEX 0 0 3 ENDLOOP ENDFACET\n"
    "facet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 0 0 3\nvertex 0 1 0\nendloop\nendfacet\n"
    "endsolid b\n",

    "*3DSMAX_ASCIIEXPORT 200\n*GEOMOBJECT {\n*NODE_NAME \"a } *MESH {\"\n*MESH {\n"
    "*MESH_NUMVERTEX 4\n*MESH_NUMFACES 4\n*MESH_VERTEX_LIST {\n*MESH_VERTEX 0 0 0 0\n"
    "*MESH_VERTEX 1 2.5 0 0\n*MESH_VERTEX 2 0 1 0\n*MESH_VERTEX 3 0 0 3\n}\n*MESH_FACE_LIST {\n"
    "*MESH_FACE 0: A: 0 B: 2 C: 1 AB: 1 *MESH_MTLID 0\n*MESH_FACE 1: A:0 B:1 C:3\n"
    "*MESH_FACE 2: A: 1 B: 2 C: 3\n*MESH_FACE 3: A: 0 B: 3 C: 2\n}\n}\n"
    "*MESH_ANIMATION {\n*MESH {\n*MESH_VERTEX 0 9 9 9\n}\n}\n}\n",
};

typedef struct {
  VlxBuffer *vertices, *faces, *colors;
  GError *error;
} Result;

static void
result_clear(Result *self)
{
  g_clear_object(&self->vertices);
  g_clear_object(&self->faces);
  g_clear_object(&self->colors);
  g_clear_error(&self->error);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Result, result_clear)

static Result
parse(gconstpointer data, gssize size)
{
  g_autoptr(GBytes) bytes = g_bytes_new(data, size < 0 ? strlen(data) : (gsize)size);
  Result result = {0};
  gboolean read =
      vlx_mesh_parse(bytes, &result.vertices, &result.faces, &result.colors, NULL, &result.error);

  g_assert_true(read == (result.error == NULL) && read == (result.faces != NULL));
  return result;
}

static VlxVec3
corner(const Result *mesh, guint face, guint k)
{
  guint index = vlx_buffer_get_value(mesh->faces, face, 0, 0, k);
  VlxVec3 p;

  for (int axis = 0; axis < 3; axis++)
    p.v[axis] = vlx_buffer_get_value(mesh->vertices, index, 0, 0, axis);
  return p;
}

static double
signed_volume(const Result *mesh)
{
  double sum = 0;

  g_assert_no_error(mesh->error);
  for (guint i = 0; i < vlx_buffer_get_size_x(mesh->faces); i++)
    sum += vlx_vec3_dot(corner(mesh, i, 0), vlx_vec3_cross(corner(mesh, i, 1), corner(mesh, i, 2)));
  return sum / 6;
}

static void
check_corpus_mesh(const char *path, JsonObject *expected)
{
  g_auto(Result) mesh = {0};
  gboolean closed = json_object_get_boolean_member(expected, "closed");

  g_test_message("%s", path);
  g_assert_true(vlx_mesh_detect(path));
  vlx_mesh_load(path, &mesh.vertices, &mesh.faces, NULL, NULL, &mesh.error);
  g_assert_no_error(mesh.error);
  g_assert_cmpint(vlx_buffer_get_size_x(mesh.faces), ==,
                  json_object_get_int_member(expected, "triangles"));
  g_assert_cmpint(vlx_mesh_is_closed(mesh.vertices, mesh.faces), ==, closed);
  if (closed)
    g_assert_cmpfloat_with_epsilon(
        signed_volume(&mesh) / json_object_get_double_member(expected, "signed_volume"), 1, 1e-5);

  g_autoptr(VlxMesh) welded = vlx_mesh_new(mesh.vertices, mesh.faces, NULL, NULL);
  for (int axis = 0; axis < 3; axis++) {
    g_assert_cmpfloat_with_epsilon(
        welded->low.v[axis],
        json_array_get_double_element(json_object_get_array_member(expected, "bbox_min"), axis),
        1e-4);
    g_assert_cmpfloat_with_epsilon(
        welded->high.v[axis],
        json_array_get_double_element(json_object_get_array_member(expected, "bbox_max"), axis),
        1e-4);
  }

  g_autoptr(VlxClip) clip = vlx_clip_new_from_file(path, NULL, &mesh.error);
  if (json_object_get_boolean_member_with_default(expected, "closed_after_welding", closed))
    g_assert_no_error(mesh.error);
  else if (json_object_get_int_member(expected, "boundary_edges") > 0)
    g_assert_true(clip == NULL && strstr(mesh.error->message, "The mesh is open") != NULL);
}

static void
test_corpus(void)
{
  const char *corpus = g_getenv("VOLUMEX_CORPUS");
  if (corpus == NULL) {
    g_test_skip("VOLUMEX_CORPUS is not set");
    return;
  }

  g_autofree char *table = g_build_filename(corpus, "expected.json", NULL);
  g_autoptr(JsonParser) parser = json_parser_new();
  g_assert_true(json_parser_load_from_file(parser, table, NULL));

  JsonObject *root = json_node_get_object(json_parser_get_root(parser));
  JsonObject *meshes = json_object_get_object_member(root, "meshes");
  g_autoptr(GList) names = json_object_get_members(meshes);
  g_autoptr(GList) volumes =
      json_object_get_members(json_object_get_object_member(root, "volumes"));
  g_assert_nonnull(names);
  for (GList *l = names; l != NULL; l = l->next) {
    g_autofree char *path = g_build_filename(corpus, l->data, NULL);
    check_corpus_mesh(path, json_object_get_object_member(meshes, l->data));
  }
  for (GList *l = volumes; l != NULL; l = l->next) {
    g_autofree char *path = g_build_filename(corpus, l->data, NULL);
    g_assert_false(vlx_mesh_detect(path));
  }
}

static void
test_as_people_save_it(void)
{
  const char *const edits[][2] = {
      {"\n", "\n"}, {"\n", "\r\n"}, {"\n", "\r"}, {"2.5", "2,5"}, {"0\n", "0 \t\n\n"}};
  const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE"};

  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
    for (gsize k = 0; k < 3 * G_N_ELEMENTS(edits); k++) {
      g_autoptr(GString) text = g_string_new(texts[i]);
      gsize size;

      g_string_truncate(text, text->len - k % 2);
      g_string_replace(text, edits[k / 3][0], edits[k / 3][1], 0);
      if (k % 2)
        g_string_prepend(text, "\xEF\xBB\xBF");

      g_autofree char *saved =
          g_convert(text->str, -1, encodings[k % 3], "UTF-8", NULL, &size, NULL);
      g_auto(Result) mesh = parse(saved, size);
      g_assert_cmpfloat(signed_volume(&mesh), ==, 1.25);
      g_assert_true(vlx_mesh_is_closed(mesh.vertices, mesh.faces));
      g_assert_null(mesh.colors);
    }
}

/* A text that is cut short or changed is refused or read, but never breaks anything. */
static void
test_damage(void)
{
  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
    for (gsize at = 0; at < strlen(texts[i]); at++) {
      g_autofree char *text = g_strdup(texts[i]);
      g_auto(Result) cut = parse(text, at);

      /* OBJ has no count and no end, and STL may end after any of its solids. */
      if (i != 0 && i != 3 && at < strlen(text) - 1)
        g_assert_nonnull(cut.error);
      text[at] = "-9 \n{}\xff"[(int)between(0, 7)];

      g_auto(Result) changed = parse(text, -1);
      g_assert_true(changed.error == NULL || g_utf8_validate(changed.error->message, -1, NULL));
    }
}

static void
test_errors_name_the_cause(void)
{
  const struct {
    int text;
    const char *old, *new, *cause;
  } cases[] = {
      {0, "f 1 4 3", "f 1 5 3", "out of range"},
      {0, "f 1 3 2", "f 0 3 2", "Line 7: The vertex index “0”"},
      {0, "f 1 4 3", "f 1 -5 3", "out of range"},
      {0, "2.5", "nan", "Line 3: The vertex coordinate “nan”"},
      {0, "2.5", "1e60", "NaN or infinite"},
      {0, "f 1 4 3", "f 1 4", "2 corners"},
      {1, "face 4", "face 5", "truncated"},
      {1, "face 4", "face 100000001", "100 million"},
      {1, "3 0 3 2", "3 0 4 2", "out of range"},
      {1, "float z", "float w", "lack x, y or z"},
      {3, "endsolid b", "", "truncated"},
      {4, "NUMFACES 4", "NUMFACES 5", "promises 5 faces but has 4"},
      {4, "C:3", "C:4", "out of range"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GString) text = g_string_new(texts[cases[i].text]);
    g_string_replace(text, cases[i].old, cases[i].new, 1);

    g_auto(Result) mesh = parse(text->str, -1);
    if (mesh.error == NULL || strstr(mesh.error->message, cases[i].cause) == NULL)
      g_error("“%s” gave: %s", cases[i].new, mesh.error != NULL ? mesh.error->message : "no error");
  }
}

static void
test_binary_stl(void)
{
  guint8 file[84 + 50] = "solid 3D Slicer output. SPACE=LPS";

  file[80] = 1;
  memcpy(file + 96, "\0\0\x80\x3f\0\0\0\x40\0\0\x40\x40", 13); /* 1, 2, 3 */

  g_auto(Result) mesh = parse(file, sizeof file);
  g_assert_no_error(mesh.error);
  g_assert_true(corner(&mesh, 0, 0).x == -1 && corner(&mesh, 0, 0).y == -2 &&
                corner(&mesh, 0, 0).z == 3);

  g_auto(Result) cut = parse(file, sizeof file - 4);
  g_assert_nonnull(strstr(cut.error->message, "take 134 bytes, but it has 130"));
}

static void
test_binary_ply(void)
{
  static const char file[] =
      "ply\r\nformat binary_big_endian 1.0\r\nelement face 1\r\n"
      "property list uchar ushort vertex_index\r\nproperty list uchar uchar other\r\n"
      "element vertex 3\r\nproperty short x\r\nproperty char y\r\nproperty float z\r\n"
      "property uchar red\r\nproperty uchar green\r\nproperty uchar blue\r\nend_header\r\n"
      "\3\0\2\0\1\0\0"
      "\1\7"
      "\0\0\0\0\0\0\0\0\0\0"
      "\0\1\0\0\0\0\0\0\0\0"
      "\xff\0\xfe\x3f\xc0\0\0\x0a\x14\xff";
  g_auto(Result) mesh = parse(file, sizeof file - 1);

  g_assert_no_error(mesh.error);
  g_assert_true(corner(&mesh, 0, 0).x == -256 && corner(&mesh, 0, 0).y == -2 &&
                corner(&mesh, 0, 0).z == 1.5);
  for (int c = 0; c < 4; c++)
    g_assert_cmpfloat(vlx_buffer_get_value(mesh.colors, 2, 0, 0, c), ==,
                      ((int[]){10, 20, 255, 255})[c]);
  for (gsize size = 0; size < sizeof file - 1; size++) {
    g_auto(Result) cut = parse(file, size);
    g_assert_nonnull(cut.error);
  }
}

/* A U of area 7, from each of its corners. */
static void
test_concave_polygon(void)
{
  for (int first = 0; first < 8; first++) {
    g_autoptr(GString) text = g_string_new(
        "v 0 0 0 1 0.2 0\nv 3 0 0\nv 3 3 0\nv 2 3 0\nv 2 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nf");
    for (int i = 0; i < 8; i++)
      g_string_append_printf(text, " %d", (first + i) % 8 + 1);

    g_auto(Result) mesh = parse(text->str, -1);
    double area = 0;
    for (guint i = 0; i < 6; i++)
      area += fabs(vlx_vec3_cross(vlx_vec3_sub(corner(&mesh, i, 1), corner(&mesh, i, 0)),
                                  vlx_vec3_sub(corner(&mesh, i, 2), corner(&mesh, i, 0)))
                       .z) /
              2;
    g_assert_cmpfloat(area, ==, 7);
    g_assert_cmpfloat(vlx_buffer_get_value(mesh.colors, 0, 0, 0, 1), ==, 51);
  }
}

static void
test_files(void)
{
  g_autofree char *path = write_file("网格.nii", texts[0], -1);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GAsyncResult) result = NULL;
  g_autoptr(GError) error = NULL;

  vlx_surface_new_from_file_async(path, NULL, keep_result, &result);
  while (result == NULL)
    g_main_context_iteration(NULL, TRUE);

  g_autoptr(VlxSurface) surface = vlx_surface_new_from_file_finish(result, NULL);
  g_assert_cmpuint(vlx_surface_count_triangles(surface), ==, 4);

  g_clear_object(&result);
  vlx_clip_new_from_file_async(path, NULL, keep_result, &result);
  while (result == NULL)
    g_main_context_iteration(NULL, TRUE);

  g_autoptr(VlxClip) clip = vlx_clip_new_from_file_finish(result, NULL);
  VlxClipShape shape;
  g_object_get(clip, "shape", &shape, NULL);
  g_assert_cmpint(shape, ==, VLX_CLIP_SHAPE_MESH);

  g_cancellable_cancel(cancellable);
  g_assert_null(vlx_surface_new_from_file(path, cancellable, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_clear_error(&error);

  g_assert_true(g_file_set_contents(path, "vertices and faces\n", -1, NULL));
  g_assert_false(vlx_mesh_detect(path));
  g_assert_null(vlx_surface_new_from_file(path, NULL, &error));
  g_assert_error(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED);
  g_assert_nonnull(strstr(error->message, "网格.nii"));
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/mesh-files/corpus", test_corpus);
  g_test_add_func("/mesh-files/as-people-save-it", test_as_people_save_it);
  g_test_add_func("/mesh-files/damage", test_damage);
  g_test_add_func("/mesh-files/errors-name-the-cause", test_errors_name_the_cause);
  g_test_add_func("/mesh-files/binary-stl", test_binary_stl);
  g_test_add_func("/mesh-files/binary-ply", test_binary_ply);
  g_test_add_func("/mesh-files/concave-polygon", test_concave_polygon);
  g_test_add_func("/mesh-files/files", test_files);
  return run_tests();
}

/* VlxSceneFile: where the data goes, what becomes of files that move, and what a file cannot do. */
#include "support.h"

#include <glib/gstdio.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#define HEAD "{\"format\": \"volumex-scene\", \"version\": 1, "

static void
assert_holds(const char *text, const char *part)
{
  if (strstr(text, part) == NULL)
    g_error("“%s” is not in: %s", part, text);
}

static void
assert_lists(VlxSceneFile *file, const char *property, const char *names)
{
  g_auto(GStrv) listed = NULL;

  g_object_get(file, property, &listed, NULL);
  g_autofree char *joined = g_strjoinv(" ", listed);
  g_assert_cmpstr(joined, ==, names);
}

static void
move(const char *from, const char *to)
{
  g_autofree char *old = scratch_path(from), *new = scratch_path(to);

  g_assert_no_errno(g_rename(old, new));
}

static void
write_ball(const char *name, guint seed)
{
  g_autoptr(VlxBuffer) ball = make_ball(VLX_ELEMENT_TYPE_INT16, 8, 1, seed);
  g_autofree char *path = scratch_path(name);

  g_assert_true(vlx_buffer_save(ball, path, NULL, NULL));
}

static void
add_file(VlxScene *scene, const char *name, guint seed)
{
  g_autofree char *path = scratch_path(name);

  write_ball(name, seed);
  g_autoptr(VlxStudyReader) reader =
      g_object_new(VLX_TYPE_STUDY_READER, "scene", scene, "path", path, NULL);
  g_assert_true(vlx_reader_load(VLX_READER(reader), NULL, NULL));
}

static VlxScene *
scene_of_ball(guint side, guint seed)
{
  g_autoptr(VlxBuffer) ball = make_ball(VLX_ELEMENT_TYPE_FLOAT32, side, 1, seed);

  return g_object_new(VLX_TYPE_SCENE, "primary", ball, NULL);
}

static void
test_every_kind_of_buffer(void)
{
  g_autofree char *path = scratch_path("kinds/s.vlxscene");
  g_autoptr(VlxScene) scene = vlx_scene_new();

  for (guint i = 0; i < 7 * 4 * 2; i++) {
    g_autoptr(VlxBuffer) ball = make_ball(i % 7, i < 28 ? 3 : 1, 1 + i / 7 % 4, i);
    g_autoptr(VlxVolume) volume = vlx_volume_new(ball);
    g_object_set(ball, "value-scale", i % 2 == 0 ? 1 : -0.1, "units", i % 3 == 0 ? "Gy" : NULL,
                 NULL);
    g_assert_true(vlx_buffer_set_spacing(ball, 1e-4, 1 / 3.0, 7, NULL));
    vlx_scene_add_volume(scene, volume);
  }
  save_scene(scene, path);

  g_autoptr(VlxScene) loaded = load_scene(path);
  for (guint i = 0; i < 7 * 4 * 2; i++)
    assert_same_buffers(vlx_volume_get_buffer(volume_at(scene, i)),
                        vlx_volume_get_buffer(volume_at(loaded, i)));
}

static void
test_linked_until_edited(void)
{
  g_autofree char *path = scratch_path("edit/s.vlxscene"), *folder = scratch_path("edit");
  g_autofree char *data = scratch_path("edit/s.vlxscene.data");
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxBuffer) dot = make_ball(VLX_ELEMENT_TYPE_INT16, 1, 1, 0);

  add_file(scene, "edit/ct.nii", 1);
  save_scene(scene, path);
  g_autofree char *linked = read_text(path), *before = list_folder(folder);
  assert_holds(linked, "\"path\": \"ct.nii\"");
  g_assert_cmpstr(before, ==, "ct.nii s.vlxscene");

  /* Each edit leaves one file: the one before it goes. */
  for (guint x = 0; x < 2; x++) {
    g_assert_true(vlx_buffer_edit(vlx_scene_get_primary(scene), dot, x, 0, 0, NULL));
    save_scene(scene, path);
    g_autoptr(VlxScene) loaded = load_scene(path);
    g_autofree char *files = list_folder(data);
    assert_same_buffers(vlx_scene_get_primary(scene), vlx_scene_get_primary(loaded));
    g_assert_true(g_regex_match_simple("^[0-9a-f]{16}\\.nrrd$", files, 0, 0));
  }
}

static void
test_file_replaced_before_saving(void)
{
  g_autofree char *path = scratch_path("replaced/s.vlxscene"),
                  *ct = scratch_path("replaced/ct.nii");
  g_autoptr(VlxScene) scene = vlx_scene_new();

  add_file(scene, "replaced/ct.nii", 1);
  g_assert_no_errno(g_unlink(ct));
  save_scene(scene, path);

  g_autoptr(VlxScene) loaded = load_scene(path);
  assert_same_buffers(vlx_scene_get_primary(scene), vlx_scene_get_primary(loaded));
}

static void
test_a_copy_keeps_its_data(void)
{
  g_autofree char *path = scratch_path("copy/s.vlxscene"),
                  *copy = scratch_path("copy/old.vlxscene");
  g_autoptr(VlxScene) first = scene_of_ball(4, 1);
  g_autoptr(VlxScene) second = scene_of_ball(4, 2);

  save_scene(first, path);
  move("copy/s.vlxscene", "copy/old.vlxscene");
  save_scene(second, path);

  g_autoptr(VlxScene) loaded = load_scene(copy);
  assert_same_buffers(vlx_scene_get_primary(first), vlx_scene_get_primary(loaded));
}

/* A limit on the size of files stands for a full disk. It lets the first volume through. */
static void
test_failed_saving(void)
{
  g_autoptr(VlxScene) old = scene_of_ball(4, 1);
  g_autoptr(VlxScene) new = scene_of_ball(4, 2);
  g_autoptr(VlxBuffer) large = make_ball(VLX_ELEMENT_TYPE_FLOAT32, 32, 1, 3);
  g_autoptr(VlxSceneFile) file = vlx_scene_file_new(new);
  g_autofree char *folder = scratch_path("full"), *data = scratch_path("full/s.vlxscene.data");
  struct rlimit usual;

  vlx_scene_set_secondary(new, large);
  g_assert_no_errno(getrlimit(RLIMIT_FSIZE, &usual));
  signal(SIGXFSZ, SIG_IGN);
  for (int archive = FALSE; archive <= HAVE_ARCHIVE; archive++) {
    g_autofree char *path = scratch_path(archive ? "full/s.zip" : "full/s.vlxscene");
    g_autoptr(GError) error = NULL;

    save_scene(old, path);
    g_autofree char *files = list_folder(folder), *embedded = list_folder(data);
    g_assert_no_errno(setrlimit(RLIMIT_FSIZE, &(struct rlimit){20000, usual.rlim_max}));
    gboolean is_saved = vlx_scene_file_save(file, path, NULL, &error);
    g_assert_no_errno(setrlimit(RLIMIT_FSIZE, &usual));
    g_assert_false(is_saved);
    assert_holds(error->message, path);

    g_autoptr(VlxScene) loaded = load_scene(path);
    g_autofree char *files_now = list_folder(folder), *embedded_now = list_folder(data);
    assert_same_buffers(vlx_scene_get_primary(old), vlx_scene_get_primary(loaded));
    g_assert_cmpstr(files_now, ==, files);
    g_assert_cmpstr(embedded_now, ==, embedded);
  }
}

/* The load that the path has started must come first, and the copy gets data of its own. */
static void
test_saving_under_another_name(void)
{
  g_autofree char *path = scratch_path("as/s.vlxscene"), *copy = scratch_path("as/t.vlxscene");
  g_autoptr(VlxScene) scene = scene_of_ball(4, 1);

  save_scene(scene, path);
  g_autoptr(VlxSceneFile) file = g_object_new(VLX_TYPE_SCENE_FILE, "path", path, NULL);
  g_assert_true(vlx_scene_file_save(file, copy, NULL, NULL));
  move("as/s.vlxscene.data", "as/gone");

  g_autoptr(VlxScene) loaded = load_scene(copy);
  assert_same_buffers(vlx_scene_get_primary(scene), vlx_scene_get_primary(loaded));
}

static void
test_async(void)
{
  g_autofree char *path = scratch_path("async/s.vlxscene");
  g_autoptr(VlxScene) scene = scene_of_ball(8, 1);
  g_autoptr(VlxBuffer) before = vlx_buffer_copy(vlx_scene_get_primary(scene));
  g_autoptr(VlxBuffer) patch = make_ball(VLX_ELEMENT_TYPE_FLOAT32, 4, 1, 2);
  g_autoptr(VlxSceneFile) file = vlx_scene_file_new(scene);
  g_autoptr(GAsyncResult) result = NULL;
  VlxTransferFunction *function = vlx_scene_get_transfer_function(scene);
  double shininess;

  vlx_scene_file_save_async(file, path, NULL, keep_result, &result);
  g_assert_true(vlx_buffer_edit(vlx_scene_get_primary(scene), patch, 0, 0, 0, NULL));
  g_object_set(scene, "shininess", 3.0, NULL);
  while (result == NULL)
    g_main_context_iteration(NULL, TRUE);
  g_assert_true(vlx_scene_file_save_finish(file, result, NULL));

  /* It loads by itself, keeps the function that editors hold, and is one step to undo. */
  g_object_set(vlx_scene_get_history(scene), "record-all", TRUE, NULL);
  g_object_set(file, "path", path, NULL);
  wait_for(file);
  assert_same_buffers(before, vlx_scene_get_primary(scene));
  g_object_get(scene, "shininess", &shininess, NULL);
  g_assert_cmpfloat(shininess, ==, 128);
  g_assert_true(vlx_scene_get_transfer_function(scene) == function);
  g_assert_true(vlx_history_undo(vlx_scene_get_history(scene)));
  g_object_get(scene, "shininess", &shininess, NULL);
  g_assert_cmpfloat(shininess, ==, 3);
}

static void
test_missing_and_located(void)
{
  g_autofree char *first = scratch_path("lost/s.vlxscene"),
                  *again = scratch_path("lost/sub/t.vlxscene");
  g_autofree char *place = scratch_path("found/scans/a/ct.nii");
  g_autoptr(VlxScene) saved = vlx_scene_new();
  g_autoptr(VlxScene) scene = scene_of_ball(4, 1);
  g_autoptr(VlxSceneFile) file =
      g_object_new(VLX_TYPE_SCENE_FILE, "scene", scene, "path", first, NULL);
  g_autoptr(GError) error = NULL;
  double opacity;

  add_file(saved, "lost/scans/a/ct.nii", 1);
  add_file(saved, "lost/scans/b/pet.nii", 2);
  add_file(saved, "lost/mr.nii", 3);
  g_object_set(volume_at(saved, 1), "opacity", 0.25, NULL);
  save_scene(saved, first);
  move("lost/scans/a/ct.nii", "found/scans/a/ct.nii");
  move("lost/scans/b", "found/scans/b");
  write_ball("lost/mr.nii", 4);

  g_assert_false(vlx_reader_load(VLX_READER(file), NULL, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND);
  assert_holds(error->message, "scans/b/pet.nii");
  assert_lists(file, "missing-files", "scans/a/ct.nii scans/b/pet.nii");
  g_assert_null(volume_at(scene, 1));

  g_object_set(file, "allow-missing", TRUE, NULL);
  g_assert_true(vlx_reader_load(VLX_READER(file), NULL, NULL));
  assert_lists(file, "changed-files", "mr.nii");
  g_assert_null(vlx_volume_get_buffer(volume_at(scene, 1)));
  g_assert_nonnull(vlx_volume_get_buffer(volume_at(scene, 2)));

  /* Saved elsewhere, it still names what is missing. One file then leads to the other. */
  g_assert_true(vlx_scene_file_save(file, again, NULL, NULL));
  g_object_set(file, "path", again, NULL);
  g_assert_true(vlx_reader_load(VLX_READER(file), NULL, NULL));
  assert_lists(file, "missing-files", "../scans/a/ct.nii ../scans/b/pet.nii");
  vlx_scene_file_locate(file, "../scans/a/ct.nii", place);
  g_assert_true(vlx_reader_load(VLX_READER(file), NULL, NULL));
  assert_lists(file, "missing-files", "");
  assert_lists(file, "changed-files", "");
  assert_same_buffers(vlx_volume_get_buffer(volume_at(saved, 1)),
                      vlx_volume_get_buffer(volume_at(scene, 1)));
  g_object_get(volume_at(scene, 1), "opacity", &opacity, NULL);
  g_assert_cmpfloat(opacity, ==, 0.25);
}

static void
test_name_that_is_no_text(void)
{
  g_autofree char *path = scratch_path("latin/s\xe9.vlxscene");
  g_autoptr(VlxScene) scene = scene_of_ball(4, 1);

  add_file(scene, "latin/t\xeate 100%.nii", 1);
  save_scene(scene, path);

  g_autoptr(VlxScene) loaded = load_scene(path);
  assert_same_buffers(vlx_volume_get_buffer(volume_at(scene, 1)),
                      vlx_volume_get_buffer(volume_at(loaded, 1)));
}

static void
test_refusals(void)
{
  static const struct {
    const char *text, *cause;
  } cases[] = {
      {"{\"format\": \"volumex-scene\", \"version\": 2, \"volumes\": 7}", "needs a newer Volumex"},
      {"{\"format\": \"volumex-transfer-function\", \"version\": 1}", "no Volumex scene"},
      {"Some notes", "no Volumex scene"},
      {"", "is empty"},
      {"// Mine\n" HEAD "\"views\": []}", "Line 1 has a comment"},
      {HEAD "\"settings\": {\"depth-shading\": 2}}",
       "“depth-shading” must be a number from 0 to 1"},
      {HEAD "\"camera\": {\"projection\": \"fisheye\"}}", "perspective, parallel"},
      {HEAD "\"volumes\": [{}, {\"color\": [2, 0, 0, 1]}]}", "volumes[1]: “color”"},
      {HEAD "\"volumes\": [{\"transfer-function\": 1}]}", "“transfer-function”"},
      {HEAD "\"volumes\": [{\"buffer\": 3}]}", "“path” must name a file"},
      {HEAD "\"shapes\": [{\"type\": \"teapot\"}]}", "clip, surface, marker"},
      {HEAD "\"measurements\": [{\"points\": \"here\"}]}", "“points”"},
      {HEAD "\"volumes\": [{\"buffer\": {\"path\": \"pipe\"}}]}", "“pipe” is missing"},
      {HEAD "\"settings\": {\"environment\": \"pipe\"}}", "“pipe” is missing"},
      {HEAD "\"volumes\": [", "breaks off"},
  };
  g_autoptr(VlxScene) scene = scene_of_ball(4, 1);
  g_autofree char *pipe = scratch_path("pipe");
  guint changes = 0;

  g_assert_no_errno(mkfifo(pipe, 0600));
  count_signal(scene, "changed", &changes);
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *path = write_file("bad.vlxscene", cases[i].text, -1);
    g_autoptr(VlxSceneFile) file =
        g_object_new(VLX_TYPE_SCENE_FILE, "scene", scene, "path", path, NULL);
    g_autoptr(GError) error = NULL;

    g_assert_false(vlx_reader_load(VLX_READER(file), NULL, &error));
    assert_holds(error->message, "bad.vlxscene");
    assert_holds(error->message, cases[i].cause);
  }
  g_assert_cmpuint(changes, ==, 0);
  g_signal_handlers_disconnect_by_data(scene, &changes);
}

/* The folder only has the name of a GVfs mount, so the file is there to be read. */
static void
test_network_needs_leave(void)
{
  g_autofree char *link = scratch_path("innocent.nii");
  g_autofree char *path = write_file(
      "remote.vlxscene",
      HEAD "\"volumes\": [{\"buffer\": {\"path\": \".gvfs/smb-share/ct.nii\"}}, {\"labels\": "
           "{\"path\": \"innocent.nii\"}}], \"settings\": {\"environment\": "
           "\".gvfs/smb-share/ct.nii\"}}",
      -1);
  g_autoptr(VlxSceneFile) file = g_object_new(VLX_TYPE_SCENE_FILE, "path", path, NULL);
  g_autoptr(GError) error = NULL;

  write_ball(".gvfs/smb-share/ct.nii", 1);
  g_assert_no_errno(symlink(".gvfs/smb-share/ct.nii", link));
  g_assert_false(vlx_reader_load(VLX_READER(file), NULL, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_PERMISSION_DENIED);
  assert_lists(file, "remote-files", ".gvfs/smb-share/ct.nii innocent.nii");

  g_object_set(file, "allow-network", TRUE, NULL);
  g_assert_true(vlx_reader_load(VLX_READER(file), NULL, NULL));
  g_assert_nonnull(vlx_scene_get_primary(vlx_scene_file_get_scene(file)));
}

/* Links that came in a folder with the scene must not lead its saving to other files. */
static void
test_links_are_not_written_through(void)
{
  g_autofree char *path = scratch_path("links/s.vlxscene"),
                  *data = scratch_path("links/s.vlxscene.data");
  g_autofree char *victim = write_file("victim", "precious", -1);
  g_autoptr(VlxScene) scene = scene_of_ball(4, 1);
  g_autoptr(VlxSceneFile) file = vlx_scene_file_new(scene);

  save_scene(scene, path);
  g_autofree char *name = list_folder(data), *embedded = g_build_filename(data, name, NULL);
  g_assert_no_errno(g_unlink(embedded));
  g_assert_no_errno(symlink(victim, embedded));
  save_scene(scene, path);
  g_autofree char *text = read_text(victim);
  g_assert_cmpstr(text, ==, "precious");

  move("links/s.vlxscene.data", "links/elsewhere");
  g_assert_no_errno(symlink("elsewhere", data));
  g_assert_false(vlx_scene_file_save(file, path, NULL, NULL));
  g_assert_no_errno(g_unlink(data));
}

static void
test_attachments(void)
{
  g_autofree char *path =
      write_file("attached.vlxscene",
                 HEAD "\"attached\": {\"3d\": {\"backend\": \"gl\", \"camera\": {\"zoom\": 2}}, "
                      "\"other\": {\"x\": 1}}}",
                 -1);
  g_autoptr(VlxSceneFile) file = g_object_new(VLX_TYPE_SCENE_FILE, "path", path, NULL);
  g_autoptr(VlxRenderer) renderer = vlx_renderer_new(vlx_scene_file_get_scene(file));
  g_autoptr(VlxCamera) own = NULL;
  VlxBackend backend;
  double zoom;

  vlx_scene_file_attach(file, "3d", G_OBJECT(renderer));
  g_assert_true(vlx_reader_load(VLX_READER(file), NULL, NULL));
  g_object_get(renderer, "backend", &backend, "camera", &own, NULL);
  g_assert_cmpint(backend, ==, VLX_BACKEND_AUTO);
  assert_holds(vlx_producer_get_warnings(VLX_PRODUCER(file))[0], "“backend”");
  g_object_get(own, "zoom", &zoom, NULL);
  g_assert_cmpfloat(zoom, ==, 2);

  g_assert_true(vlx_scene_file_save(file, NULL, NULL, NULL));
  g_autofree char *text = read_text(path);
  assert_holds(text, "\"other\"");
}

static void
test_getters(void)
{
  static const guint8 pixels[] = {200, 100, 0, 255, 255, 0, 255, 51};
  g_autoptr(GBytes) bytes = g_bytes_new_static(pixels, sizeof pixels);
  g_autoptr(VlxBuffer) picture =
      vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, 2, 1, 1, 4, NULL);
  g_autoptr(VlxMarker) marker = vlx_marker_new_with_text("", 0, 0, 0);
  g_autoptr(VlxClip) clip = vlx_clip_new_sphere(0, 0, 0, 1);
  VlxBuffer *given[2], *got[5];

  make_octahedron(2, &given[0], &given[1]);
  g_assert_null(vlx_marker_get_picture(marker));
  g_assert_false(vlx_clip_get_mesh(clip, &got[0], NULL));
  g_assert_null(got[0]);

  g_autoptr(VlxSurface) surface = vlx_surface_new(given[0], given[1], NULL, NULL);
  g_assert_true(vlx_clip_set_mesh(clip, given[0], given[1], NULL));
  g_assert_true(vlx_marker_set_picture(marker, picture, NULL));
  g_assert_true(vlx_surface_get_mesh(surface, &got[0], &got[1], &got[4]));
  g_assert_true(vlx_clip_get_mesh(clip, &got[2], &got[3]));
  g_assert_null(got[4]);
  got[4] = vlx_marker_get_picture(marker);
  for (int i = 0; i < 5; i++) {
    assert_same_buffers(i < 4 ? given[i % 2] : picture, got[i]);
    g_object_unref(got[i]);
  }
  g_object_unref(given[0]);
  g_object_unref(given[1]);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/scene-file/every-kind-of-buffer", test_every_kind_of_buffer);
  g_test_add_func("/scene-file/linked-until-edited", test_linked_until_edited);
  g_test_add_func("/scene-file/file-replaced-before-saving", test_file_replaced_before_saving);
  g_test_add_func("/scene-file/a-copy-keeps-its-data", test_a_copy_keeps_its_data);
  g_test_add_func("/scene-file/failed-saving", test_failed_saving);
  g_test_add_func("/scene-file/saving-under-another-name", test_saving_under_another_name);
  g_test_add_func("/scene-file/async", test_async);
  g_test_add_func("/scene-file/missing-and-located", test_missing_and_located);
  g_test_add_func("/scene-file/name-that-is-no-text", test_name_that_is_no_text);
  g_test_add_func("/scene-file/refusals", test_refusals);
  g_test_add_func("/scene-file/network-needs-leave", test_network_needs_leave);
  g_test_add_func("/scene-file/links-are-not-written-through", test_links_are_not_written_through);
  g_test_add_func("/scene-file/attachments", test_attachments);
  g_test_add_func("/scene-file/getters", test_getters);
  return g_test_run();
}

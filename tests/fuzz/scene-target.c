/* A scene, in a folder of small files. What loads is then saved and loaded again. */
#include "parts.h"

#include <volumex.h>

static void
write_files(const char *folder)
{
  static const char mesh[] = "v 0 0 0\nv 9 0 0\nv 0 9 0\nv 0 0 9\n"
                             "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";
  static const char *const nrrds[][2] = {
      {"v.nrrd", "dimension: 3\nsizes: 2 2 2\n"},
      {"t.nrrd", "dimension: 4\nsizes: 2 2 1 2\nkinds: domain domain domain time\n"},
      {"p.nrrd", "dimension: 2\nsizes: 4 2\n"},
      {"l.nrrd", "dimension: 3\nsizes: 4 1 1\n"},
      {"g.nrrd", "dimension: 4\nsizes: 3 2 1 1\nkinds: vector domain domain domain\n"},
  };

  g_free(fuzz_write_file(folder, "m.obj", mesh, strlen(mesh)));
  for (gsize i = 0; i < G_N_ELEMENTS(nrrds); i++) {
    g_autofree char *text = g_strconcat("NRRD0004\ntype: uchar\nencoding: raw\n", nrrds[i][1],
                                        "\n\1\2\3\1\2\3\1\2", NULL);
    g_free(fuzz_write_file(folder, nrrds[i][0], text, strlen(text)));
  }
}

static gboolean
load(const char *path, const char *saved_path, GError **error)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxRenderer) renderer = vlx_renderer_new(scene);
  g_autoptr(VlxSliceRenderer) slices = vlx_slice_renderer_new(scene);
  g_autoptr(VlxSceneFile) file =
      g_object_new(VLX_TYPE_SCENE_FILE, "scene", scene, "path", path, "allow-missing", TRUE, NULL);
  g_autoptr(GError) fault = NULL;

  vlx_scene_file_attach(file, "3d", G_OBJECT(renderer));
  vlx_scene_file_attach(file, "axial", G_OBJECT(slices));
  if (!vlx_reader_load(VLX_READER(file), NULL, error))
    return FALSE;
  if (saved_path != NULL)
    vlx_scene_file_save(file, saved_path, NULL, &fault);
  g_assert_no_error(fault);
  return TRUE;
}

gboolean
fuzz_load_scene(const char *path, const char *folder)
{
  g_autofree char *saved = g_build_filename(folder, "out.vlxscene", NULL);
  g_autoptr(GError) error = NULL;
  gboolean accepted = fuzz_check_outcome(load(path, saved, &error), &error);

  if (accepted)
    load(saved, NULL, &error);
  g_assert_no_error(error);
  while (g_main_context_iteration(NULL, FALSE))
    continue;
  return accepted;
}

gboolean
fuzz_scene(GBytes *input)
{
  gsize size = g_bytes_get_size(input);
  g_autofree char *text = g_strndup(size > 0 ? g_bytes_get_data(input, NULL) : "", size);

  /* With no slash, no ".." and no way to spell them, every name is within the folder. */
  if (strstr(text, "..") != NULL || strstr(text, "\\u") != NULL)
    return FALSE;
  g_strdelimit(text, "/%", '_');

  g_autofree char *folder = fuzz_make_folder();
  g_autofree char *path = fuzz_write_file(folder, "in.vlxscene", text, strlen(text));

  write_files(folder);
  gboolean accepted = fuzz_load_scene(path, folder);
  fuzz_remove_folder(folder);
  return accepted;
}

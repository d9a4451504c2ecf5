/* Every way of saving, on a disk that fills up. Where the library lists its formats, each of them
 * is tried. */
#include "common.h"
#include "full-disk.h"
#include "world.h"

static gboolean
save_buffer(gpointer buffer, const char *path, GError **error)
{
  return vlx_buffer_save(buffer, path, NULL, error);
}

static gboolean
save_buffer_async(gpointer buffer, const char *path, GError **error)
{
  g_autoptr(GAsyncResult) result = NULL;

  vlx_buffer_save_async(buffer, path, NULL, keep_result, &result);
  while (result == NULL)
    g_main_context_iteration(NULL, TRUE);
  return vlx_buffer_save_finish(buffer, result, error);
}

static gboolean
save_labels(gpointer world, const char *path, GError **error)
{
  const World *self = world;

  return vlx_buffer_save_labels(self->labels, vlx_scene_get_transfer_function(self->scene), path,
                                NULL, error);
}

static gboolean
save_function(gpointer file, const char *path, GError **error)
{
  return vlx_tf_file_save(file, path, NULL, error);
}

static gboolean
save_surface(gpointer surface, const char *path, GError **error)
{
  return vlx_surface_save(surface, path, NULL, error);
}

static gboolean
save_markups(gpointer scene, const char *path, GError **error)
{
  return vlx_scene_save_markups(scene, path, NULL, error);
}

static gboolean
save_table(gpointer table, const char *path, GError **error)
{
  return vlx_statistics_table_save(table, path, NULL, error);
}

static gboolean
save_scene(gpointer file, const char *path, GError **error)
{
  return vlx_scene_file_save(file, path, NULL, error);
}

static gboolean
save_page(gpointer page, const char *path, GError **error)
{
  return vlx_web_page_save(page, path, NULL, error);
}

static gboolean
save_movie(gpointer movie, const char *path, GError **error)
{
  return vlx_movie_save(movie, path, NULL, error);
}

static gboolean
convert(gpointer reader, const char *path, GError **error)
{
  return vlx_study_reader_convert(reader, path, NULL, error);
}

static void
assert_all_safe(SaveFunc save, gpointer object, const char *const *suffixes)
{
  g_assert_nonnull(suffixes[0]);
  for (; *suffixes != NULL; suffixes++) {
    g_autofree char *name = g_strconcat("a", *suffixes, NULL);

    g_test_message("%s", name);
    full_disk_assert_safe(save, object, name);
  }
}

/* The small one fits in every encoder's own buffer, and the large one in none. */
static void
assert_buffers_safe(const char *const *suffixes)
{
  g_autoptr(VlxBuffer) small = world_make_noise(8, 8, 1, 4, 256);
  g_autoptr(VlxBuffer) large = world_make_noise(320, 320, 1, 3, 256);

  assert_all_safe(save_buffer_async, small, suffixes);
  g_object_set(large, "value-scale", 0.5, NULL);
  assert_all_safe(save_buffer, large, suffixes);
}

static void
test_volumes(void)
{
  static const char *const suffixes[] = {".nii", ".nii.gz", ".nrrd", NULL};
  g_autoptr(World) world = world_new();

  assert_buffers_safe(suffixes);
  assert_all_safe(save_labels, world, suffixes);
}

static void
test_pictures(void)
{
  assert_buffers_safe(vlx_get_picture_suffixes());
}

static void
test_transfer_function(void)
{
  g_autoptr(World) world = world_new();
  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "transfer-function",
                                           vlx_scene_get_transfer_function(world->scene), NULL);

  full_disk_assert_safe(save_function, file, "a.vlxtf");
}

static void
test_meshes(void)
{
  g_autoptr(World) world = world_new();
  g_autoptr(VlxSurface) large = vlx_surface_new_from_label(world->labels, 1, NULL, NULL);

  assert_all_safe(save_surface, world->surface, vlx_get_mesh_suffixes());
  assert_all_safe(save_surface, large, vlx_get_mesh_suffixes());
}

static void
test_measurements(void)
{
  g_autoptr(World) world = world_new();
  g_autoptr(GList) volumes = vlx_scene_list_volumes(world->scene);
  g_autoptr(VlxStatisticsTable) table =
      vlx_volume_compute_label_statistics(volumes->data, NULL, NULL);

  full_disk_assert_safe(save_markups, world->scene, "a.mrk.json");
  assert_all_safe(save_table, table, (const char *[]){".csv", ".json", NULL});
}

/* The largest file is first the scene's own, and then one of its data. */
static void
test_scenes(void)
{
  g_autoptr(World) world = world_new();
  g_autoptr(VlxSceneFile) file = vlx_scene_file_new(world->scene);
  g_autoptr(VlxBuffer) large = world_make_noise(32, 32, 32, 1, 256);

  full_disk_assert_safe(save_scene, file, "a.vlxscene");
  vlx_buffer_take_contents(world->volume, large);
  full_disk_assert_safe(save_scene, file, "a.vlxscene");
  if (HAVE_ARCHIVE)
    full_disk_assert_safe(save_scene, file, "a.vlxscene.zip");
}

static void
test_web_pages(void)
{
  g_autoptr(World) world = world_new();
  g_autoptr(VlxWebPage) page = g_object_new(VLX_TYPE_WEB_PAGE, "scene", world->scene, "still-width",
                                            8, "still-height", 8, NULL);

  full_disk_assert_safe(save_page, page, "a.html");
  g_object_set(page, "separate-data", TRUE, NULL);
  full_disk_assert_safe(save_page, page, "a.html");
}

static void
test_movies(void)
{
  g_autoptr(World) world = world_new();
  g_autoptr(VlxRenderer) renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", world->scene, "backend", VLX_BACKEND_CPU, NULL);
  g_autoptr(VlxMovie) movie = g_object_new(VLX_TYPE_MOVIE, "renderer", renderer, "frames", 2,
                                           "width", 16, "height", 16, "pixel-samples", 1, NULL);
  g_auto(GStrv) suffixes = vlx_movie_list_suffixes();

  for (char **suffix = suffixes; *suffix != NULL; suffix++) {
    g_autofree char *name = g_strconcat("a", *suffix, NULL);

    g_test_message("%s", name);
    full_disk_assert_end_is_checked(save_movie, movie, name);
  }
}

static void
test_stores(void)
{
  g_autoptr(VlxBuffer) volume = world_make_noise(20, 20, 20, 1, 256);
  g_autofree char *path = g_build_filename(scratch_folder(), "volume.nii", NULL);

  g_assert_true(vlx_buffer_save(volume, path, NULL, NULL));
  g_autoptr(VlxStudyReader) reader = g_object_new(VLX_TYPE_STUDY_READER, "path", path, NULL);
  full_disk_assert_safe(convert, reader, "a.ome.zarr");
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/full-disk/volumes", test_volumes);
  g_test_add_func("/full-disk/pictures", test_pictures);
  g_test_add_func("/full-disk/transfer-function", test_transfer_function);
  g_test_add_func("/full-disk/meshes", test_meshes);
  g_test_add_func("/full-disk/measurements", test_measurements);
  g_test_add_func("/full-disk/scenes", test_scenes);
  g_test_add_func("/full-disk/web-pages", test_web_pages);
  g_test_add_func("/full-disk/movies", test_movies);
  g_test_add_func("/full-disk/stores", test_stores);
  return g_test_run();
}

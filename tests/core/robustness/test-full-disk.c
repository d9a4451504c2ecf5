#include "full-disk.h"
#include "world.h"

static gboolean
save_buffer(gpointer buffer, const char *path, GError **error)
{
  return vlx_buffer_save(buffer, path, NULL, error);
}

static void
keep_result(GObject *source, GAsyncResult *result, gpointer place)
{
  *(GAsyncResult **)place = g_object_ref(result);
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
save_function(gpointer file, const char *path, GError **error)
{
  return vlx_tf_file_save(file, path, NULL, error);
}

/* The small one fits in every encoder's own buffer, and the large one in none. */
static void
test_buffer(gconstpointer name)
{
  g_autoptr(VlxBuffer) small = world_make_noise(8, 8, 1, 4, 256);
  g_autoptr(VlxBuffer) large = world_make_noise(320, 320, 1, 3, 256);

  full_disk_assert_safe(save_buffer_async, small, name);
  g_object_set(large, "value-scale", 0.5, NULL);
  full_disk_assert_safe(save_buffer, large, name);
}

static void
test_transfer_function(void)
{
  g_autoptr(World) world = world_new();
  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "transfer-function",
                                           vlx_scene_get_transfer_function(world->scene), NULL);

  full_disk_assert_safe(save_function, file, "a.vlxtf");
}

int
main(int argc, char **argv)
{
  static const char *const names[] = {"a.nii", "a.nii.gz", "a.nrrd", "a.png", "a.jpg", "a.bmp"};

  g_test_init(&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
    g_autofree char *path = g_strconcat("/full-disk/", names[i] + strlen("a."), NULL);
    g_test_add_data_func(path, names[i], test_buffer);
  }
  g_test_add_func("/full-disk/vlxtf", test_transfer_function);
  return g_test_run();
}

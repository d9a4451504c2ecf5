/* Runs the seeds and the findings through the targets, with no fuzzer. */
#include "io/volume/vlx-io-config.h"
#include "io/zarr/vlx-zarr-config.h"
#include "targets.h"

static gboolean
is_left_out_of_build(const char *name)
{
  return (!VLX_HAVE_ARCHIVE && strstr(name, "archive") != NULL) ||
         (!VLX_HAVE_TIFF && strstr(name, "tiff") != NULL) ||
         (!VLX_HAVE_LZ4 && strstr(name, "lz4") != NULL) ||
         (!VLX_HAVE_BLOSC && strstr(name, "blosc") != NULL) ||
         (!VLX_HAVE_ZSTD && strstr(name, "zstd") != NULL) ||
         (!VLX_HAVE_LZMA && strstr(name, "lzma") != NULL) ||
         (!VLX_HAVE_BZIP2 && strstr(name, "bzip2") != NULL);
}

/* Returns how many files there were. A seed that is refused would lead the fuzzer nowhere. */
static guint
replay(const FuzzTarget *target, const char *parent, gboolean must_load)
{
  g_autofree char *folder = g_build_filename(parent, target->name, NULL);
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  guint count = 0;

  for (const char *name; dir != NULL && (name = g_dir_read_name(dir)) != NULL; count++) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autofree char *data = NULL;
    gsize size;

    g_test_message("%s", path);
    g_assert_true(g_file_get_contents(path, &data, &size, NULL));
    if (!fuzz_run(target, (guint8 *)data, size) && must_load &&
        !is_left_out_of_build(path + strlen(parent)))
      g_test_fail_printf("The seed %s was refused", name);
  }
  return count;
}

static void
test_target(gconstpointer target)
{
  g_assert_cmpuint(replay(target, SEEDS, TRUE), >, 0);
  replay(target, FINDINGS, FALSE);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  for (const FuzzTarget *target = fuzz_targets; target->name != NULL; target++) {
    g_autofree char *path = g_strconcat("/fuzz/", target->name, NULL);
    g_test_add_data_func(path, target, test_target);
  }
  return g_test_run();
}

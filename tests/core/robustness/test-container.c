/* The memory of a container is that of its control group. */
#include "base/vlx-memory-private.h"

#include <glib/gstdio.h>

static void
write_limit(const char *name, const char *text)
{
  g_autofree char *path = g_build_filename(g_get_user_cache_dir(), name, NULL);
  g_autofree char *folder = g_path_get_dirname(path);

  g_assert_no_errno(g_mkdir_with_parents(folder, 0700));
  g_assert_true(g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
}

static void
test_group_limit(void)
{
  const char *root = g_get_user_cache_dir();

  write_limit("a/b/memory.max", "max\n");
  g_assert_cmpuint(vlx_find_group_limit("0::/a/b\n", root), ==, G_MAXUINT64);
  write_limit("memory.max", "3000\n");
  write_limit("a/memory.max", "2000\n");
  write_limit("memory/c/memory.limit_in_bytes", "1000\n");
  g_assert_cmpuint(vlx_find_group_limit("0::/\n", root), ==, 3000);
  g_assert_cmpuint(vlx_find_group_limit("0::/a/b\n", root), ==, 2000);
  g_assert_cmpuint(vlx_find_group_limit("5:cpu:/a\n4:memory:/c\n0::/\n", root), ==, 1000);
  g_assert_cmpuint(vlx_find_group_limit("5:cpu:/c\n0::\n", root), ==, G_MAXUINT64);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/container/group-limit", test_group_limit);
  return g_test_run();
}

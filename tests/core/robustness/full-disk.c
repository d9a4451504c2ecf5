#include "full-disk.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <sys/resource.h>

#define OLD "the old file"

static gboolean
save_within(rlim_t room, SaveFunc save, gpointer object, const char *path, GError **error)
{
  struct rlimit usual;

  signal(SIGXFSZ, SIG_IGN);
  getrlimit(RLIMIT_FSIZE, &usual);
  g_assert_no_errno(setrlimit(RLIMIT_FSIZE, &(struct rlimit){room, usual.rlim_max}));
  gboolean saved = save(object, path, error);
  setrlimit(RLIMIT_FSIZE, &usual);
  return saved;
}

static void
assert_refused(rlim_t room, SaveFunc save, gpointer object, const char *path)
{
  g_autofree char *message = g_strdup_printf("%s: Could not save: %s", path, g_strerror(EFBIG));
  g_autoptr(GError) error = NULL;

  g_assert_false(save_within(room, save, object, path, &error));
  g_assert_cmpstr(error->message, ==, message);
}

void
full_disk_assert_safe(SaveFunc save, gpointer object, const char *name)
{
  g_autofree char *folder = g_dir_make_tmp("volumex-XXXXXX", NULL);
  g_autofree char *path = g_build_filename(folder, name, NULL);
  GStatBuf whole;

  g_assert_true(save(object, path, NULL));
  g_assert_no_errno(g_stat(path, &whole));
  g_assert_no_errno(g_remove(path));

  /* Encoders write their last bytes as they close, where an error is easily lost. */
  const rlim_t rooms[] = {0, 1, whole.st_size / 2, whole.st_size - 9, whole.st_size - 1};
  for (gsize i = 0; i < G_N_ELEMENTS(rooms); i++) {
    g_autofree char *kept = NULL;

    g_assert_true(g_file_set_contents_full(path, OLD, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
    assert_refused(rooms[i], save, object, path);
    g_assert_true(g_file_get_contents(path, &kept, NULL, NULL));
    g_assert_cmpstr(kept, ==, OLD);

    g_assert_no_errno(g_remove(path));
    assert_refused(rooms[i], save, object, path);
    g_assert_false(g_file_test(path, G_FILE_TEST_EXISTS));
  }
  g_assert_true(save_within(whole.st_size, save, object, path, NULL));
  g_assert_no_errno(g_remove(path));
  g_assert_no_errno(g_rmdir(folder)); /* so no temporary file was left */
}

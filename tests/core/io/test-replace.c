/* Saving on a file system that has no unnamed files. The library is linked statically here, so its
 * calls reach this open() in the place of the C library's. */
#define _GNU_SOURCE
#undef _FORTIFY_SOURCE
#include "io/vlx-replace-private.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/wait.h>
#include <unistd.h>

static char *folder;

int
open(const char *path, int flags, ...)
{
  if ((flags & O_TMPFILE) == O_TMPFILE) {
    errno = EOPNOTSUPP;
    return -1;
  }
  return openat(AT_FDCWD, path, flags, 0600);
}

static guint
count_files(void)
{
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  guint count = 0;

  while (g_dir_read_name(dir) != NULL)
    count++;
  return count;
}

static gboolean
save(const char *name, VlxWriteFunc func)
{
  g_autofree char *path = g_build_filename(folder, name, NULL);
  g_autoptr(GError) error = NULL;

  return vlx_replace_file(path, func, (gpointer)name, NULL, &error);
}

static void
take_file(const char *name)
{
  g_autofree char *path = g_build_filename(folder, name, NULL);
  g_autofree char *text = NULL;

  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  g_assert_cmpstr(text, ==, name);
  g_unlink(path);
}

static gboolean
write_name(GOutputStream *stream, gpointer name, GCancellable *cancellable, GError **error)
{
  return g_output_stream_write_all(stream, name, strlen(name), NULL, NULL, error);
}

static gboolean
die(GOutputStream *stream, gpointer name, GCancellable *cancellable, GError **error)
{
  return raise(SIGKILL) == 0;
}

static gboolean
fail(GOutputStream *stream, gpointer name, GCancellable *cancellable, GError **error)
{
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NO_SPACE, "Full");
  return FALSE;
}

static gboolean
save_another(GOutputStream *stream, gpointer name, GCancellable *cancellable, GError **error)
{
  return save("inner", write_name) && write_name(stream, name, cancellable, error);
}

static void
test_leftover(void)
{
  pid_t child = fork();

  if (child == 0)
    _exit(save("killed", die));
  g_assert_cmpint(waitpid(child, NULL, 0), ==, child);
  g_assert_cmpuint(count_files(), ==, 1);
  g_assert_true(save("next", write_name));
  take_file("next");
  g_assert_cmpuint(count_files(), ==, 0);
}

static void
test_two_at_once(void)
{
  g_assert_true(save("outer", save_another));
  take_file("inner");
  take_file("outer");
}

static void
test_failure(void)
{
  g_assert_true(save("old", write_name));
  g_assert_false(save("old", fail));
  take_file("old");
  g_assert_cmpuint(count_files(), ==, 0);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  folder = g_dir_make_tmp("volumex-replace-XXXXXX", NULL);
  g_test_add_func("/replace/the-next-save-removes-a-leftover", test_leftover);
  g_test_add_func("/replace/a-save-under-way-is-no-leftover", test_two_at_once);
  g_test_add_func("/replace/a-failure-leaves-the-old-file", test_failure);

  int status = g_test_run();
  g_rmdir(folder);
  g_free(folder);
  return status;
}

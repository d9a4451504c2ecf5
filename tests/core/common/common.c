#include "common.h"

#include <glib/gstdio.h>

static char *folder;

static void
remove_all(const char *path)
{
  g_autoptr(GDir) dir = g_dir_open(path, 0, NULL);

  for (const char *name; dir != NULL && (name = g_dir_read_name(dir)) != NULL;) {
    g_autofree char *child = g_build_filename(path, name, NULL);
    remove_all(child);
  }
  g_remove(path);
}

static void
remove_scratch(void)
{
  remove_all(folder);
}

const char *
scratch_folder(void)
{
  if (folder == NULL) {
    folder = g_dir_make_tmp("volumex-XXXXXX", NULL);
    g_assert_nonnull(folder);
    atexit(remove_scratch);
  }
  return folder;
}

char *
write_file(const char *name, gconstpointer contents, gssize size)
{
  char *path = g_build_filename(scratch_folder(), name, NULL);

  g_remove(path);
  g_assert_true(
      g_file_set_contents_full(path, contents, size, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
  return path;
}

static void
count_one(guint *count)
{
  (*count)++;
}

void
count_signal(gpointer object, const char *signal, guint *count)
{
  g_signal_connect_swapped(object, signal, G_CALLBACK(count_one), count);
}

void
keep_result(GObject *source, GAsyncResult *result, gpointer place)
{
  *(GAsyncResult **)place = g_object_ref(result);
}

void
wait_for(gpointer producer)
{
  for (gboolean busy; g_object_get(producer, "busy", &busy, NULL), busy;)
    g_main_context_iteration(NULL, TRUE);
}

void
skip_without_gl(const char *reason)
{
  if (g_getenv("VOLUMEX_TEST_NEEDS_GL") != NULL)
    g_test_fail_printf("OpenGL must be tested here: %s", reason);
  else
    g_test_skip(reason);
}

/* Keeps a command from saving over a file that it has read. Files are compared by device and inode,
 * so no link and no other spelling of a path hides one. */
#include "cli.h"

#include <glib/gstdio.h>

static GHashTable *inputs; /* their paths, by identity */

/* NULL unless it is a regular file, since a pipe or a terminal has nothing to lose. */
static char *
identify(const char *path)
{
  GStatBuf status;

  if (path == NULL || g_stat(path, &status) != 0 || !S_ISREG(status.st_mode))
    return NULL;
  return g_strdup_printf("%" G_GUINT64_FORMAT ":%" G_GUINT64_FORMAT, (guint64)status.st_dev,
                         (guint64)status.st_ino);
}

void
cli_note_input(const char *path)
{
  char *identity = identify(path);

  if (inputs == NULL)
    inputs = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  if (identity != NULL)
    g_hash_table_replace(inputs, identity, g_strdup(path));
}

static gboolean
on_succeeded(GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer data)
{
  gpointer producer = g_value_get_object(&values[0]);
  g_autolist(GFile) files = VLX_IS_READER(producer) ? vlx_reader_list_files(producer) : NULL;

  for (GList *l = files; l != NULL; l = l->next)
    cli_note_input(g_file_peek_path(l->data));
  return TRUE;
}

void
cli_watch_readers(void)
{
  g_autoptr(GTypeClass) producers = g_type_class_ref(VLX_TYPE_PRODUCER);

  g_signal_add_emission_hook(g_signal_lookup("succeeded", G_TYPE_FROM_CLASS(producers)), 0,
                             on_succeeded, NULL, NULL);
}

gboolean
cli_check_output(const char *path, GError **error)
{
  g_autofree char *identity = identify(path);
  const char *input =
      identity != NULL && inputs != NULL ? g_hash_table_lookup(inputs, identity) : NULL;

  return input == NULL ||
         demo_fail(error,
                   _("%s: This is the same file as the input %s, and saving over it would lose "
                     "data; choose another name"),
                   path, input);
}

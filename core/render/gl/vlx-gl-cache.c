/* Compiled programs and timings, kept in the user's cache folder. Any of it may be missing or
 * damaged, or fail to be written: it is then only made again. A file is named by a digest of its
 * key and the driver, and starts with a digest of its contents. */
#include "render/gl/vlx-gl-device-private.h"

#include <glib/gstdio.h>
#include <utime.h>

#define MOST_FILES 256
#define DIGEST 64 /* characters of a SHA-256 */

static char *
find_path(const VlxGlDevice *device, const char *key)
{
  g_autofree char *whole =
      g_strjoin("\n", device->context.name, (const char *)glGetString(GL_VERSION), key, NULL);
  g_autofree char *name = g_compute_checksum_for_string(G_CHECKSUM_SHA256, whole, -1);

  return g_build_filename(g_get_user_cache_dir(), "volumex", "shaders", name, NULL);
}

GBytes *
vlx_gl_cache_load(const VlxGlDevice *self, const char *key)
{
  g_autofree char *path = find_path(self, key), *contents = NULL;
  gsize size;

  if (!self->keeps_cache || !g_file_get_contents(path, &contents, &size, NULL) || size <= DIGEST)
    return NULL;

  g_autoptr(GBytes) bytes = g_bytes_new(contents + DIGEST, size - DIGEST);
  g_autofree char *digest = g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, bytes);
  if (memcmp(contents, digest, DIGEST) != 0)
    return NULL;
  g_utime(path, NULL);
  return g_steal_pointer(&bytes);
}

/* Removes the file that was used longest ago, if the folder is full. */
static void
make_room(const char *folder)
{
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  g_autofree char *oldest = NULL;
  gint64 its_time = G_MAXINT64;
  guint count = 0;

  for (const char *name; listing != NULL && (name = g_dir_read_name(listing)) != NULL; count++) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    GStatBuf facts;
    if (g_stat(path, &facts) == 0 && facts.st_mtime < its_time) {
      its_time = facts.st_mtime;
      g_free(oldest);
      oldest = g_steal_pointer(&path);
    }
  }
  if (count >= MOST_FILES && oldest != NULL)
    g_unlink(oldest);
}

void
vlx_gl_cache_save(const VlxGlDevice *self, const char *key, gconstpointer data, gsize size)
{
  g_autofree char *path = find_path(self, key), *folder = g_path_get_dirname(path);

  if (!self->keeps_cache || g_mkdir_with_parents(folder, 0700) != 0)
    return;

  g_autofree char *digest = g_compute_checksum_for_data(G_CHECKSUM_SHA256, data, size);
  g_autoptr(GString) contents = g_string_append_len(g_string_new(digest), data, size);
  make_room(folder);
  g_file_set_contents_full(path, contents->str, contents->len, G_FILE_SET_CONTENTS_NONE, 0600,
                           NULL);
}

#include "io/zarr/vlx-store-private.h"

#include "base/vlx-memory-private.h"
#include "io/zarr/vlx-http-private.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n-lib.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_PATH_BYTES 1024

struct VlxStore {
  char *folder; /* absolute, with its links resolved; or: */
  GUri *uri;
};

gboolean
vlx_is_web_address(const char *location)
{
  return location != NULL && (g_ascii_strncasecmp(location, "http://", strlen("http://")) == 0 ||
                              g_ascii_strncasecmp(location, "https://", strlen("https://")) == 0);
}

static gboolean
fail_with_errno(int number, GError **error)
{
  g_set_error_literal(error, G_IO_ERROR, g_io_error_from_errno(number), g_strerror(number));
  return FALSE;
}

/* NULL, with errno set, if there is no such file. */
static char *
resolve_links(const char *path)
{
  char resolved[PATH_MAX];

  return g_strdup(realpath(path, resolved));
}

static gboolean
parse_address(VlxStore *self, const char *location, GError **error)
{
  self->uri = g_uri_parse(location,
                          G_URI_FLAGS_PARSE_RELAXED | G_URI_FLAGS_ENCODED |
                              G_URI_FLAGS_HAS_PASSWORD | G_URI_FLAGS_SCHEME_NORMALIZE,
                          NULL);
  if (self->uri == NULL || g_uri_get_host(self->uri) == NULL || *g_uri_get_host(self->uri) == '\0')
    return vlx_fail(error, INVALID, _("This is no valid URL"));
  return vlx_http_check(error);
}

VlxStore *
vlx_store_new(const char *location, GError **error)
{
  g_autoptr(VlxStore) self = g_atomic_rc_box_new0(VlxStore);
  gboolean ok = vlx_is_web_address(location) ? parse_address(self, location, error)
                                             : (self->folder = resolve_links(location)) != NULL ||
                                                   fail_with_errno(errno, error);

  return ok ? g_steal_pointer(&self) : NULL;
}

VlxStore *
vlx_store_ref(VlxStore *self)
{
  return g_atomic_rc_box_acquire(self);
}

static void
store_clear(gpointer data)
{
  VlxStore *self = data;

  g_free(self->folder);
  g_clear_pointer(&self->uri, g_uri_unref);
}

void
vlx_store_unref(VlxStore *self)
{
  g_atomic_rc_box_release_full(self, store_clear);
}

gboolean
vlx_store_is_remote(const VlxStore *self)
{
  return self->uri != NULL;
}

static gboolean
is_linked_outside(const VlxStore *self, const char *prefix)
{
  g_autofree char *path = g_build_filename(self->folder, prefix, NULL);
  g_autofree char *resolved = resolve_links(path);
  gsize length = strlen(self->folder);

  return resolved != NULL && (!g_str_has_prefix(resolved, self->folder) ||
                              (resolved[length] != '/' && resolved[length] != '\0'));
}

char *
vlx_store_descend(const VlxStore *self, const char *parent, const char *path, GError **error)
{
  g_auto(GStrv) parts = g_strsplit(path, "/", -1);
  g_autoptr(GString) prefix = g_string_new(parent);
  /* Some servers take a backslash for a slash. */
  gboolean leaves = path[0] == '/' || strchr(path, '\\') != NULL || strstr(path, "://") != NULL;

  for (char **part = parts; *part != NULL; part++) {
    leaves |= g_str_has_prefix(*part, "..");
    if (**part != '\0' && !g_str_equal(*part, "."))
      g_string_append_printf(prefix, "%s/", *part);
  }
  if (prefix->len > MAX_PATH_BYTES)
    g_set_error(error, VLX_ERROR, VLX_ERROR_CORRUPT, _("The path “%.80s…” is too long"), path);
  else if (leaves || (self->folder != NULL && is_linked_outside(self, prefix->str)))
    g_set_error(error, VLX_ERROR, VLX_ERROR_CORRUPT, _("The path “%s” leads outside the store"),
                path);
  else
    return g_string_free(g_steal_pointer(&prefix), FALSE);
  return NULL;
}

static GBytes *
read_bytes(int fd, guint64 start, gsize size, GError **error)
{
  /* Not vlx_try_alloc(), which would spend time on zeros that are overwritten at once. */
  g_autofree guint8 *data = g_try_malloc(MAX(size, 1));
  gboolean ok = data != NULL || vlx_out_of_memory(size, error);

  for (gsize done = 0; ok && done < size;) {
    gssize got = pread(fd, data + done, size - done, (off_t)(start + done));
    if (got > 0)
      done += got;
    else if (got == 0)
      ok = vlx_fetch_refuse_range(error);
    else if (errno != EINTR)
      ok = fail_with_errno(errno, error);
  }
  return ok ? g_bytes_new_take(g_steal_pointer(&data), size) : NULL;
}

static gboolean
read_range(int fd, VlxByteRange range, VlxFetched *fetched, GError **error)
{
  struct stat status;
  guint64 start;

  if (fstat(fd, &status) != 0)
    return fail_with_errno(errno, error);
  if (!S_ISREG(status.st_mode))
    return vlx_fail(error, CORRUPT, _("It is no regular file"));
  fetched->state = (VlxObjectState){status.st_size, (guint64)status.st_mtim.tv_sec * 1000000000 +
                                                        status.st_mtim.tv_nsec};
  if (!vlx_byte_range_locate(range, status.st_size, &start, error))
    return FALSE;
  fetched->bytes = read_bytes(
      fd, start, range.kind == VLX_BYTES_WHOLE ? fetched->state.size : range.size, error);
  return fetched->bytes != NULL;
}

/* Whether @path, which does not exist, or a folder on the way to it is a link to nothing, as
 * git-annex leaves for data that has not been downloaded. It cuts @path short. */
static gboolean
is_broken_link(char *path)
{
  struct stat status;

  while (lstat(path, &status) != 0) {
    char *slash = strrchr(path, '/');
    if (slash == NULL)
      return FALSE;
    *slash = '\0';
  }
  return S_ISLNK(status.st_mode) && stat(path, &status) != 0;
}

static gboolean
fetch_file(const VlxStore *self, const char *key, VlxByteRange range, VlxFetched *fetched,
           GError **error)
{
  g_autofree char *path = g_build_filename(self->folder, key, NULL);
  int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY); /* it may be a pipe */

  if (fd < 0 && errno != ENOENT)
    return fail_with_errno(errno, error);
  if (fd < 0)
    return !is_broken_link(path) ||
           vlx_fail(error, CORRUPT, _("It is a link to a file that is not there"));

  gboolean ok = read_range(fd, range, fetched, error);
  close(fd);
  return ok;
}

/* The query, which may be a signature, goes with every key. */
static GUri *
address_of(const VlxStore *self, const char *key)
{
  GUri *base = self->uri;
  const char *root = g_uri_get_path(base);
  g_autofree char *escaped = g_uri_escape_string(key, "/", FALSE);
  g_autofree char *path = g_strconcat(root, g_str_has_suffix(root, "/") ? "" : "/", escaped, NULL);

  return g_uri_build_with_user(g_uri_get_flags(base), g_uri_get_scheme(base), g_uri_get_user(base),
                               g_uri_get_password(base), NULL, g_uri_get_host(base),
                               g_uri_get_port(base), path, g_uri_get_query(base), NULL);
}

gboolean
vlx_store_fetch(VlxStore *self, const char *key, VlxByteRange range, GCancellable *cancellable,
                VlxFetched *fetched, GError **error)
{
  g_autoptr(GUri) uri = self->uri != NULL ? address_of(self, key) : NULL;

  *fetched = (VlxFetched){0};
  if (!g_cancellable_set_error_if_cancelled(cancellable, error) &&
      (uri != NULL ? vlx_http_fetch(uri, range, cancellable, fetched, error)
                   : fetch_file(self, key, range, fetched, error)))
    return TRUE;
  vlx_fetched_clear(fetched);
  vlx_prefix_error(error, key);
  return FALSE;
}

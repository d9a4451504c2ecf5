#include "io/vlx-origin-private.h"

#include "io/catalog/vlx-catalog-private.h"
#include "io/vlx-text-private.h"
#include "io/zarr/vlx-store-private.h"

#include <glib/gi18n-lib.h>
#include <pthread.h>

struct VlxOrigin {
  char *path, *name;
  GFile *file;
  GInputStream *stream;
  VlxCatalog *catalog;

  /* A cancelled load may still be in the stream when the next one starts. */
  pthread_mutex_t stream_lock;
  gboolean stream_used;
  goffset stream_start;
  gconstpointer last_user; /* only compared */
  goffset left_at;
};

VlxOrigin *
vlx_origin_new(const char *path, GFile *file, GInputStream *stream)
{
  VlxOrigin *self = g_atomic_rc_box_new0(VlxOrigin);

  pthread_mutex_init(&self->stream_lock, NULL);
  self->path = g_strdup(path);
  self->file = vlx_is_web_address(path) ? g_file_new_for_uri(path)
               : path != NULL           ? g_file_new_for_path(path)
               : file != NULL           ? g_object_ref(file)
                                        : NULL;
  self->stream = stream != NULL ? g_object_ref(stream) : NULL;
  self->name = path != NULL   ? g_strdup(path)
               : file != NULL ? g_file_get_parse_name(file)
                              : g_strdup(_("Stream"));
  return self;
}

VlxOrigin *
vlx_origin_new_known(VlxOrigin *origin, VlxCatalog *catalog)
{
  if (catalog == NULL || catalog == origin->catalog)
    return vlx_origin_ref(origin, NULL);

  VlxOrigin *self = vlx_origin_new(origin->path, origin->file, NULL);
  self->catalog = vlx_catalog_ref(catalog);
  return self;
}

VlxOrigin *
vlx_origin_ref(VlxOrigin *self, GError **error)
{
  if (self != NULL)
    return g_atomic_rc_box_acquire(self);
  g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID,
                      _("There is nothing to read: set the path first"));
  return NULL;
}

static void
origin_clear(gpointer data)
{
  VlxOrigin *self = data;

  g_free(self->path);
  g_free(self->name);
  g_clear_object(&self->file);
  g_clear_object(&self->stream);
  g_clear_pointer(&self->catalog, vlx_catalog_unref);
  pthread_mutex_destroy(&self->stream_lock);
}

void
vlx_origin_unref(VlxOrigin *self)
{
  g_atomic_rc_box_release_full(self, origin_clear);
}

const char *
vlx_origin_get_path(VlxOrigin *self)
{
  return self != NULL ? self->path : NULL;
}

GFile *
vlx_origin_get_file(VlxOrigin *self)
{
  return self != NULL ? self->file : NULL;
}

GInputStream *
vlx_origin_get_stream(VlxOrigin *self)
{
  return self != NULL ? self->stream : NULL;
}

const char *
vlx_origin_get_name(VlxOrigin *self)
{
  return self->name;
}

VlxCatalog *
vlx_origin_get_catalog(VlxOrigin *self)
{
  return self->catalog;
}

static GSeekable *
get_seekable(VlxOrigin *self)
{
  return G_IS_SEEKABLE(self->stream) && g_seekable_can_seek(G_SEEKABLE(self->stream))
             ? G_SEEKABLE(self->stream)
             : NULL;
}

gboolean
vlx_origin_can_reread(VlxOrigin *self, VlxRun *run)
{
  if (self->file == NULL)
    return get_seekable(self) != NULL;
  return g_file_query_file_type(self->file, 0, vlx_run_get_cancellable(run)) != G_FILE_TYPE_SPECIAL;
}

static gboolean
rewind_stream(VlxOrigin *self, VlxRun *run, GError **error)
{
  GSeekable *seekable = get_seekable(self);

  if (!vlx_run_check(run, error))
    return FALSE;
  if (!self->stream_used) {
    self->stream_start = seekable != NULL ? g_seekable_tell(seekable) : 0;
    self->stream_used = TRUE;
    return TRUE;
  }
  if (seekable == NULL)
    return vlx_fail(error, INVALID, _("The stream has been read already, and cannot go back"));
  return g_seekable_seek(seekable, self->stream_start, G_SEEK_SET, vlx_run_get_cancellable(run),
                         error);
}

static goffset
tell(VlxOrigin *self)
{
  return G_IS_SEEKABLE(self->stream) ? g_seekable_tell(G_SEEKABLE(self->stream)) : 0;
}

gboolean
vlx_origin_read(VlxOrigin *self, VlxRun *run, VlxOriginFunc func, gpointer data, GError **error)
{
  vlx_run_note_file(run, self->file);
  if (self->stream == NULL) {
    g_autoptr(VlxSource) source = vlx_source_open(self->file, run, error);
    return source != NULL && func(source, data, error);
  }

  pthread_mutex_lock(&self->stream_lock);
  g_autoptr(VlxSource) source =
      rewind_stream(self, run, error) ? vlx_source_new(self->stream, run) : NULL;
  gboolean ok = source != NULL && func(source, data, error);
  self->last_user = source != NULL ? data : self->last_user;
  self->left_at = tell(self);
  pthread_mutex_unlock(&self->stream_lock);
  return ok;
}

gboolean
vlx_origin_read_on(VlxOrigin *self, VlxOriginFunc func, gpointer data, GError **error)
{
  if (self->stream == NULL)
    return func(NULL, data, error);

  pthread_mutex_lock(&self->stream_lock);
  gboolean ok = self->last_user == data && self->left_at == tell(self);
  if (ok) {
    ok = func(NULL, data, error);
    self->left_at = tell(self);
  }
  pthread_mutex_unlock(&self->stream_lock);
  return ok;
}

GBytes *
vlx_origin_read_all(VlxOrigin *self, gsize limit, VlxRun *run, GError **error)
{
  GCancellable *cancellable = vlx_run_get_cancellable(run);

  vlx_run_note_file(run, self->file);
  if (self->stream == NULL)
    return vlx_file_read(self->file, limit, cancellable, error);

  pthread_mutex_lock(&self->stream_lock);
  GBytes *bytes = rewind_stream(self, run, error)
                      ? vlx_stream_read(self->stream, 0, limit, cancellable, error)
                      : NULL;
  pthread_mutex_unlock(&self->stream_lock);
  return bytes;
}

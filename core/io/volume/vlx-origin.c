#include "io/volume/vlx-origin-private.h"

#include "model/vlx-property-private.h"

#include <glib/gi18n-lib.h>
#include <pthread.h>

struct VlxOrigin {
  char *path, *name;
  GFile *file;
  GInputStream *stream;

  /* A cancelled load may still be in the stream when the next one starts. */
  pthread_mutex_t stream_lock;
  gboolean stream_used;
  goffset stream_start;
};

void
vlx_origin_install(GObjectClass *klass)
{
  g_object_class_install_property(
      klass, VLX_PROP_PATH,
      g_param_spec_string("path", "Path", "The file to read", NULL, VLX_PROPERTY_FLAGS));
  g_object_class_install_property(klass, VLX_PROP_FILE,
                                  g_param_spec_object("file", "File",
                                                      "The file to read, in place of a path",
                                                      G_TYPE_FILE, VLX_PROPERTY_FLAGS));
  g_object_class_install_property(klass, VLX_PROP_STREAM,
                                  g_param_spec_object("stream", "Stream",
                                                      "The stream to read, in place of a path",
                                                      G_TYPE_INPUT_STREAM, VLX_PROPERTY_FLAGS));
}

void
vlx_origin_get(VlxOrigin *self, guint id, GValue *value)
{
  if (id == VLX_PROP_PATH)
    g_value_set_string(value, vlx_origin_get_path(self));
  else if (id == VLX_PROP_FILE) /* only if it was set, or Glade would save it beside the path */
    g_value_set_object(value, self != NULL && self->path == NULL ? self->file : NULL);
  else
    g_value_set_object(value, self != NULL ? self->stream : NULL);
}

static VlxOrigin *
origin_new(const char *path, GFile *file, GInputStream *stream)
{
  VlxOrigin *self = g_atomic_rc_box_new0(VlxOrigin);

  pthread_mutex_init(&self->stream_lock, NULL);
  self->path = g_strdup(path);
  self->file = path != NULL ? g_file_new_for_path(path) : file != NULL ? g_object_ref(file) : NULL;
  self->stream = stream != NULL ? g_object_ref(stream) : NULL;
  self->name = path != NULL   ? g_strdup(path)
               : file != NULL ? g_file_get_parse_name(file)
                              : g_strdup(_("Stream"));
  return self;
}

gboolean
vlx_origin_set(VlxOrigin **self, GObject *owner, guint id, const GValue *value)
{
  static const char *const names[] = {NULL, "path", "file", "stream"};
  VlxOrigin *old = *self;
  const char *path = id == VLX_PROP_PATH ? g_value_get_string(value) : NULL;
  gpointer object = id != VLX_PROP_PATH ? g_value_get_object(value) : NULL;
  guint old_id = old == NULL         ? 0
                 : old->path != NULL ? VLX_PROP_PATH
                 : old->file != NULL ? VLX_PROP_FILE
                                     : VLX_PROP_STREAM;
  gboolean none = object == NULL && (path == NULL || path[0] == '\0');
  gboolean same = old != NULL && id == old_id && !none &&
                  (path != NULL ? g_strcmp0(path, old->path) == 0
                                : object == old->file || object == old->stream);

  if (same || (none && id != old_id))
    return FALSE;
  *self = none ? NULL
               : origin_new(path, id == VLX_PROP_FILE ? object : NULL,
                            id == VLX_PROP_STREAM ? object : NULL);
  g_clear_pointer(&old, vlx_origin_unref);
  g_object_notify(owner, names[id]);
  if (old_id != 0 && old_id != id)
    g_object_notify(owner, names[old_id]);
  return TRUE;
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

const char *
vlx_origin_get_name(VlxOrigin *self)
{
  return self->name;
}

static VlxSource *
rewind_stream(VlxOrigin *self, VlxRun *run, GError **error)
{
  GSeekable *seekable = G_IS_SEEKABLE(self->stream) && g_seekable_can_seek(G_SEEKABLE(self->stream))
                            ? G_SEEKABLE(self->stream)
                            : NULL;

  if (!vlx_run_check(run, error))
    return NULL;
  if (!self->stream_used) {
    self->stream_start = seekable != NULL ? g_seekable_tell(seekable) : 0;
  } else if (seekable == NULL) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID,
                        _("The stream has been read already, and cannot go back"));
    return NULL;
  } else if (!g_seekable_seek(seekable, self->stream_start, G_SEEK_SET,
                              vlx_run_get_cancellable(run), error)) {
    return NULL;
  }
  self->stream_used = TRUE;
  return vlx_source_new(self->stream, run);
}

gboolean
vlx_origin_read(VlxOrigin *self, VlxRun *run, VlxOriginFunc func, gpointer data, GError **error)
{
  if (self->stream != NULL)
    pthread_mutex_lock(&self->stream_lock);

  g_autoptr(VlxSource) source = self->stream != NULL ? rewind_stream(self, run, error)
                                                     : vlx_source_open(self->file, run, error);
  gboolean ok = source != NULL && func(source, data, error);

  if (self->stream != NULL)
    pthread_mutex_unlock(&self->stream_lock);
  return ok;
}

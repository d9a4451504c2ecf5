/**
 * VlxReader:
 *
 * The base class of the objects that fill a model from a file. Each reads from a path, a `GFile` or
 * a stream, whichever was set last. [class@StudyReader], [class@VolumeReader],
 * [class@SeriesReader], [class@RawReader], [class@TFFile] and [class@SceneFile] derive from it.
 *
 * Setting one of them starts the reading from an idle. [method@Reader.load] reads at once instead,
 * and needs no main loop.
 */
#include "io/vlx-reader-private.h"

#include "io/archive/vlx-member-private.h"
#include "io/vlx-units.h"
#include "model/vlx-buffer.h"
#include "model/vlx-property-private.h"
#include "vlx-enum-types.h"

typedef struct {
  VlxOrigin *origin;
} VlxReaderPrivate;

enum {
  PROP_PATH = 1,
  PROP_FILE,
  PROP_STREAM,
  N_PROPS
};

static GParamSpec *props[N_PROPS];

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(VlxReader, vlx_reader, VLX_TYPE_PRODUCER)

#define PRIVATE(self) ((VlxReaderPrivate *)vlx_reader_get_instance_private(self))

VlxOrigin *
vlx_reader_origin(gpointer self)
{
  return PRIVATE(self)->origin;
}

void
vlx_reader_start_at(gpointer self, VlxOrigin *origin)
{
  PRIVATE(self)->origin = vlx_origin_ref(origin, NULL);
  vlx_producer_schedule(self);
}

gboolean
vlx_reader_store_input(gpointer self, gpointer field, const GValue *value, const char *signal)
{
  GObject **place = field, *input = g_value_get_object(value);

  if (input == *place)
    return FALSE;
  if (*place != NULL)
    g_signal_handlers_disconnect_by_func(*place, vlx_producer_schedule, self);
  g_set_object(place, input);
  if (input != NULL)
    g_signal_connect_object(input, signal, G_CALLBACK(vlx_producer_schedule), self,
                            G_CONNECT_SWAPPED);
  return TRUE;
}

GParamSpec *
vlx_reader_declare_units(void)
{
  return g_param_spec_enum("units", "Units", "The units to give the values in.", VLX_TYPE_UNITS,
                           VLX_UNITS_ORIGINAL, VLX_PROPERTY_FLAGS);
}

GParamSpec *
vlx_reader_declare_reference(void)
{
  return g_param_spec_object("reference", "Reference",
                             "The image whose grid is used for data that has no grid of its own.",
                             VLX_TYPE_BUFFER, VLX_PROPERTY_FLAGS);
}

gboolean
vlx_reader_store_text(char **field, const GValue *value)
{
  const char *text =
      g_strcmp0(g_value_get_string(value), "") != 0 ? g_value_get_string(value) : NULL;

  if (g_strcmp0(*field, text) == 0)
    return FALSE;
  g_free(*field);
  *field = g_strdup(text);
  return TRUE;
}

/* The property that gave @origin, or 0. */
static guint
property_of(VlxOrigin *origin)
{
  return origin == NULL                        ? 0
         : vlx_origin_get_path(origin) != NULL ? PROP_PATH
         : vlx_origin_get_file(origin) != NULL ? PROP_FILE
                                               : PROP_STREAM;
}

static void
vlx_reader_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxOrigin *origin = vlx_reader_origin(object);

  /* A path has a file too, but Glade would save that beside it. */
  if (id != property_of(origin))
    g_param_value_set_default(pspec, value);
  else if (id == PROP_PATH)
    g_value_set_string(value, vlx_origin_get_path(origin));
  else if (id == PROP_FILE)
    g_value_set_object(value, vlx_origin_get_file(origin));
  else
    g_value_set_object(value, vlx_origin_get_stream(origin));
}

/* NULL for no value, as which the empty text counts that Glade leaves where one was cleared. */
static VlxOrigin *
origin_for(guint id, const GValue *value)
{
  gpointer given = g_value_peek_pointer(value);

  if (given == NULL || (id == PROP_PATH && *(const char *)given == '\0'))
    return NULL;
  return vlx_origin_new(id == PROP_PATH ? given : NULL, id == PROP_FILE ? given : NULL,
                        id == PROP_STREAM ? given : NULL);
}

static void
vlx_reader_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxReaderPrivate *priv = PRIVATE(VLX_READER(object));
  guint old_id = property_of(priv->origin);
  g_auto(GValue) old = G_VALUE_INIT;

  vlx_reader_get_property(object, id, g_value_init(&old, pspec->value_type), pspec);
  if (g_param_values_cmp(pspec, &old, value) == 0)
    return;

  VlxOrigin *origin = origin_for(id, value);
  if (origin == NULL && id != old_id)
    return;
  g_clear_pointer(&priv->origin, vlx_origin_unref);
  priv->origin = origin;
  g_object_notify_by_pspec(object, pspec);
  if (old_id != 0 && old_id != id)
    g_object_notify_by_pspec(object, props[old_id]);
  vlx_producer_schedule(object);
}

static void
vlx_reader_finalize(GObject *object)
{
  g_clear_pointer(&PRIVATE(VLX_READER(object))->origin, vlx_origin_unref);
  G_OBJECT_CLASS(vlx_reader_parent_class)->finalize(object);
}

static void
vlx_reader_class_init(VlxReaderClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);

  object_class->get_property = vlx_reader_get_property;
  object_class->set_property = vlx_reader_set_property;
  object_class->finalize = vlx_reader_finalize;

  /**
   * VlxReader:path:
   *
   * The file to read. A relative path counts from the program's current folder. For an OME-Zarr
   * store it may be an http or https URL.
   */
  props[PROP_PATH] =
      g_param_spec_string("path", "Path", "The file to read", NULL, VLX_PROPERTY_FLAGS);
  /**
   * VlxReader:file:
   *
   * The file to read, in place of [property@Reader:path]: anything that GIO can open.
   */
  props[PROP_FILE] = g_param_spec_object("file", "File", "The file to read, in place of a path",
                                         G_TYPE_FILE, VLX_PROPERTY_FLAGS);
  /**
   * VlxReader:stream:
   *
   * The stream to read from where it stands, in place of [property@Reader:path]. It is left open,
   * and can be read a second time only if it can seek.
   */
  props[PROP_STREAM] =
      g_param_spec_object("stream", "Stream", "The stream to read, in place of a path",
                          G_TYPE_INPUT_STREAM, VLX_PROPERTY_FLAGS);
  g_object_class_install_properties(object_class, N_PROPS, props);
}

static void
vlx_reader_init(VlxReader *self)
{
}

/**
 * vlx_reader_get_path:
 * @self: a reader
 *
 * Gets [property@Reader:path].
 *
 * Returns: (nullable) (type filename): the path
 */
const char *
vlx_reader_get_path(VlxReader *self)
{
  g_return_val_if_fail(VLX_IS_READER(self), NULL);
  return vlx_origin_get_path(PRIVATE(self)->origin);
}

/**
 * vlx_reader_set_path:
 * @self: a reader
 * @path: (nullable) (type filename): the file to read
 *
 * Sets [property@Reader:path].
 */
void
vlx_reader_set_path(VlxReader *self, const char *path)
{
  g_return_if_fail(VLX_IS_READER(self));
  g_object_set(self, "path", path, NULL);
}

/**
 * vlx_reader_load:
 * @self: a reader
 * @cancellable: (nullable): a way to stop it
 * @error: a place for the error
 *
 * Reads now, in place of any reading that was waiting or under way. It blocks, and needs no main
 * loop. The signals are emitted all the same.
 *
 * Returns: %TRUE if the model was filled; otherwise it keeps what it held
 */
gboolean
vlx_reader_load(VlxReader *self, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_READER(self), FALSE);
  return vlx_job_run(vlx_producer_job(self), cancellable, error);
}

/**
 * vlx_reader_load_async:
 * @self: a reader
 * @cancellable: (nullable): a way to stop it
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Does the work of [method@Reader.load] on another thread.
 */
void
vlx_reader_load_async(VlxReader *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                      gpointer user_data)
{
  g_return_if_fail(VLX_IS_READER(self));
  vlx_job_run_async(vlx_producer_job(self), cancellable, callback, user_data);
}

/**
 * vlx_reader_load_finish:
 * @self: a reader
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Ends [method@Reader.load_async].
 *
 * Returns: %TRUE if the model was filled
 */
gboolean
vlx_reader_load_finish(VlxReader *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(VLX_IS_READER(self), FALSE);
  return vlx_job_run_finish(vlx_producer_job(self), result, error);
}

/**
 * vlx_reader_list_files:
 * @self: a reader
 *
 * Lists the files that the last successful load read, in no particular order: the one that was
 * named, and those that it led to, such as a header's data file or a folder's slices. Saving over
 * any of them may lose data.
 *
 * Returns: (transfer full) (element-type GFile): the files
 */
GList *
vlx_reader_list_files(VlxReader *self)
{
  g_return_val_if_fail(VLX_IS_READER(self), NULL);

  g_autoptr(GList) noted = vlx_job_list_files(vlx_producer_job(self));
  GList *files = NULL;
  /* An archive stands for what is in it. */
  for (GList *l = noted; l != NULL; l = l->next)
    if (!vlx_archive_is_member(l->data))
      files = g_list_prepend(files, g_object_ref(l->data));
  return files;
}

/**
 * VlxTFFile:
 *
 * Loads and saves a [class@TransferFunction].
 *
 * It reads its own `.vlxtf` files, the built-in presets, and the transfer functions and label
 * tables of 3D Slicer, ParaView, MRIcroGL, MRIcron, FreeSurfer and ITK-SNAP. Setting
 * [property@TFFile:path] or [property@TFFile:preset] loads from an idle, and [method@TFFile.load]
 * at once. A load is one step to undo, and one that fails changes nothing. Only
 * [method@TFFile.save] ever writes.
 */
#include "io/tf/vlx-tf-file.h"

#include "io/tf/vlx-tf-formats-private.h"
#include "io/vlx-replace-private.h"
#include "model/vlx-property-private.h"

struct _VlxTFFile {
  GObject parent_instance;
  VlxJob *job;
  char *path, *preset;
  gboolean merge;
  GStrv presets;
};

enum {
  PROP_PATH = 1,
  PROP_PRESET,
  PROP_TRANSFER_FUNCTION,
  PROP_MERGE,
  PROP_PRESETS,
  N_PROPS,
  PROP_BUSY = N_PROPS,
  PROP_WARNINGS,
};

static GParamSpec *props[N_PROPS];

G_DEFINE_FINAL_TYPE(VlxTFFile, vlx_tf_file, G_TYPE_OBJECT)

/* Glade leaves an empty string where a text was cleared. */
static const char *
or_null(const char *text)
{
  return text != NULL && text[0] != '\0' ? text : NULL;
}

static gboolean
is_ready(gpointer owner)
{
  VlxTFFile *self = owner;
  return or_null(self->path) != NULL || or_null(self->preset) != NULL;
}

static gpointer
prepare(gpointer owner, GError **error)
{
  VlxTFFile *self = owner;

  if (!is_ready(self)) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID,
                        _("Neither a path nor a preset is set"));
    return NULL;
  }

  VlxTFReading *reading = g_new0(VlxTFReading, 1);
  reading->path = g_strdup(or_null(self->path));
  reading->wanted = g_strdup(or_null(self->preset));
  reading->rows = g_ptr_array_new_with_free_func((GDestroyNotify)vlx_row_unref);
  reading->presets = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  return reading;
}

static void
reading_free(gpointer data)
{
  VlxTFReading *reading = data;

  g_free((char *)reading->path);
  g_free((char *)reading->wanted);
  g_ptr_array_unref(reading->rows);
  g_ptr_array_unref(reading->presets);
  g_free(reading);
}

static gboolean
read_built_in(VlxTFReading *reading, GError **error)
{
  g_autoptr(GBytes) bytes = vlx_tf_preset_lookup(reading->wanted);

  if (bytes != NULL)
    return vlx_tf_read(reading, bytes, error);

  g_auto(GStrv) names = vlx_tf_file_list_presets();
  g_autofree char *list = g_strjoinv(", ", names);
  g_autofree char *wanted = g_utf8_make_valid(reading->wanted, -1);
  g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID, _("There is no preset “%s” among %s%s"), wanted,
              list, "");
  return FALSE;
}

static gboolean
work(gpointer snapshot, VlxRun *run, GError **error)
{
  VlxTFReading *reading = snapshot;

  reading->run = run;
  if (reading->path != NULL) {
    g_autoptr(GFile) file = g_file_new_for_path(reading->path);
    g_autoptr(GBytes) bytes =
        vlx_file_read(file, VLX_MAX_TEXT_BYTES, vlx_run_get_cancellable(run), error);
    if (bytes == NULL || !vlx_tf_read(reading, bytes, error)) {
      vlx_prefix_error(error, reading->path);
      return FALSE;
    }
  }
  if (reading->wanted == NULL || reading->presets->len > 0)
    return TRUE;

  for (guint i = 0; i < reading->rows->len; i++)
    if (((VlxRow *)reading->rows->pdata[i])->id == VLX_DEFAULT_ROW) {
      vlx_run_warn(run, _("The file has a default row of its own, so “%s” was not applied"),
                   reading->wanted);
      return TRUE;
    }
  return read_built_in(reading, error);
}

static gboolean
commit(gpointer owner, gpointer snapshot, GError **error)
{
  VlxTFFile *self = owner;
  VlxTFReading *reading = snapshot;
  const char *const *presets = (const char *const *)reading->presets->pdata;

  if (!g_strv_equal((const char *const *)self->presets, presets)) {
    g_strfreev(self->presets);
    self->presets = g_strdupv((char **)presets);
    g_object_notify_by_pspec(owner, props[PROP_PRESETS]);
  }
  vlx_transfer_function_put_rows(vlx_job_get_model(self->job), (VlxRow **)reading->rows->pdata,
                                 reading->rows->len, !self->merge);
  return TRUE;
}

static void
set_text(VlxTFFile *self, char **field, const char *text, guint property)
{
  if (g_strcmp0(*field, text) == 0)
    return;

  G_GNUC_UNUSED g_autofree char *old = *field;
  *field = g_strdup(text);
  vlx_job_schedule(self->job);
  g_object_notify_by_pspec(G_OBJECT(self), props[property]);
}

static void
vlx_tf_file_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxTFFile *self = VLX_TF_FILE(object);

  if (id == PROP_PATH) {
    vlx_tf_file_set_path(self, g_value_get_string(value));
  } else if (id == PROP_PRESET) {
    vlx_tf_file_set_preset(self, g_value_get_string(value));
  } else if (id == PROP_TRANSFER_FUNCTION) {
    vlx_tf_file_set_transfer_function(self, g_value_get_object(value));
  } else if (self->merge != g_value_get_boolean(value)) {
    self->merge = !self->merge;
    g_object_notify_by_pspec(object, pspec);
  }
}

static void
vlx_tf_file_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxTFFile *self = VLX_TF_FILE(object);

  if (id == PROP_PATH || id == PROP_PRESET)
    g_value_set_string(value, id == PROP_PATH ? self->path : self->preset);
  else if (id == PROP_TRANSFER_FUNCTION)
    g_value_set_object(value, vlx_job_get_model(self->job));
  else if (id == PROP_MERGE || id == PROP_BUSY)
    g_value_set_boolean(value, id == PROP_MERGE ? self->merge : vlx_job_is_busy(self->job));
  else if (id == PROP_PRESETS)
    g_value_set_boxed(value, self->presets);
  else
    g_value_set_boxed(value, vlx_job_get_warnings(self->job));
}

static void
vlx_tf_file_dispose(GObject *object)
{
  vlx_job_cancel(VLX_TF_FILE(object)->job);
  G_OBJECT_CLASS(vlx_tf_file_parent_class)->dispose(object);
}

static void
vlx_tf_file_finalize(GObject *object)
{
  VlxTFFile *self = VLX_TF_FILE(object);

  vlx_job_free(self->job);
  g_free(self->path);
  g_free(self->preset);
  g_strfreev(self->presets);
  G_OBJECT_CLASS(vlx_tf_file_parent_class)->finalize(object);
}

static void
vlx_tf_file_class_init(VlxTFFileClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);

  object_class->set_property = vlx_tf_file_set_property;
  object_class->get_property = vlx_tf_file_get_property;
  object_class->dispose = vlx_tf_file_dispose;
  object_class->finalize = vlx_tf_file_finalize;

  /**
   * VlxTFFile:path:
   *
   * The file to load. Its format is told from its content.
   */
  props[PROP_PATH] =
      g_param_spec_string("path", "Path", "The file to load", NULL, VLX_PROPERTY_FLAGS);
  /**
   * VlxTFFile:preset:
   *
   * The preset to load: one of the file's, if it holds named presets, or else a built-in one. So a
   * built-in preset and a label table can be loaded together.
   */
  props[PROP_PRESET] = g_param_spec_string(
      "preset", "Preset", "A built-in preset, or one within the file", NULL, VLX_PROPERTY_FLAGS);
  /**
   * VlxTFFile:transfer-function:
   *
   * The function that is filled and saved.
   */
  props[PROP_TRANSFER_FUNCTION] = g_param_spec_object(
      "transfer-function", "Transfer function", "The function that is filled and saved",
      VLX_TYPE_TRANSFER_FUNCTION, VLX_PROPERTY_FLAGS);
  /**
   * VlxTFFile:merge:
   *
   * Whether a load keeps the rows that the file does not hold.
   */
  props[PROP_MERGE] =
      g_param_spec_boolean("merge", "Merge", "Whether a load keeps the rows that the file lacks",
                           FALSE, VLX_PROPERTY_FLAGS);
  /**
   * VlxTFFile:presets:
   *
   * The names of the presets within the file that was last loaded.
   */
  props[PROP_PRESETS] = g_param_spec_boxed("presets", "Presets", "The presets within the file",
                                           G_TYPE_STRV, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);
  g_object_class_install_properties(object_class, N_PROPS, props);

  /**
   * VlxTFFile:busy:
   *
   * Whether a load is waiting or under way.
   */
  /**
   * VlxTFFile:warnings:
   *
   * What the last file held that was not applied as it is.
   */
  /**
   * VlxTFFile::progress:
   * @self: the file
   * @fraction: from 0 to 1
   *
   * Emitted as a load goes on.
   */
  /**
   * VlxTFFile::finished:
   * @self: the file
   *
   * Emitted when a load has filled the function.
   */
  /**
   * VlxTFFile::error:
   * @self: the file
   * @error: what went wrong
   *
   * Emitted when a load has failed, though not when it was cancelled.
   */
  vlx_job_install(object_class, PROP_BUSY, PROP_WARNINGS);
}

static void
vlx_tf_file_init(VlxTFFile *self)
{
  static const VlxJobFuncs funcs = {
      vlx_transfer_function_get_type,
      "transfer-function",
      is_ready,
      prepare,
      work,
      commit,
      reading_free,
  };

  self->job = vlx_job_new(self, &funcs);
  self->presets = g_new0(char *, 1);
}

/**
 * vlx_tf_file_new:
 *
 * Makes a TFFile with no path.
 *
 * Returns: (transfer full): the object
 */
VlxTFFile *
vlx_tf_file_new(void)
{
  return g_object_new(VLX_TYPE_TF_FILE, NULL);
}

/**
 * vlx_tf_file_get_path:
 * @self: a TFFile
 *
 * Gets [property@TFFile:path].
 *
 * Returns: (nullable) (type filename): the path
 */
const char *
vlx_tf_file_get_path(VlxTFFile *self)
{
  g_return_val_if_fail(VLX_IS_TF_FILE(self), NULL);
  return self->path;
}

/**
 * vlx_tf_file_set_path:
 * @self: a TFFile
 * @path: (nullable) (type filename): the file
 *
 * Sets the file, and loads it from an idle.
 */
void
vlx_tf_file_set_path(VlxTFFile *self, const char *path)
{
  g_return_if_fail(VLX_IS_TF_FILE(self));
  set_text(self, &self->path, path, PROP_PATH);
}

/**
 * vlx_tf_file_get_preset:
 * @self: a TFFile
 *
 * Gets [property@TFFile:preset].
 *
 * Returns: (nullable): the name
 */
const char *
vlx_tf_file_get_preset(VlxTFFile *self)
{
  g_return_val_if_fail(VLX_IS_TF_FILE(self), NULL);
  return self->preset;
}

/**
 * vlx_tf_file_set_preset:
 * @self: a TFFile
 * @preset: (nullable): its name, in any letter case
 *
 * Sets the preset, and loads it from an idle.
 */
void
vlx_tf_file_set_preset(VlxTFFile *self, const char *preset)
{
  g_return_if_fail(VLX_IS_TF_FILE(self));
  set_text(self, &self->preset, preset, PROP_PRESET);
}

/**
 * vlx_tf_file_get_transfer_function:
 * @self: a TFFile
 *
 * Gets the function that is filled and saved.
 *
 * Returns: (transfer none): the function
 */
VlxTransferFunction *
vlx_tf_file_get_transfer_function(VlxTFFile *self)
{
  g_return_val_if_fail(VLX_IS_TF_FILE(self), NULL);
  return vlx_job_get_model(self->job);
}

/**
 * vlx_tf_file_set_transfer_function:
 * @self: a TFFile
 * @function: (nullable): the function, or %NULL for a new one
 *
 * Sets the function that is filled and saved.
 */
void
vlx_tf_file_set_transfer_function(VlxTFFile *self, VlxTransferFunction *function)
{
  g_return_if_fail(VLX_IS_TF_FILE(self));
  g_return_if_fail(function == NULL || VLX_IS_TRANSFER_FUNCTION(function));
  vlx_job_set_model(self->job, function);
}

/**
 * vlx_tf_file_get_warnings:
 * @self: a TFFile
 *
 * Tells what the last file held that was not applied as it is.
 *
 * Returns: (transfer none) (array zero-terminated=1): the messages
 */
const char *const *
vlx_tf_file_get_warnings(VlxTFFile *self)
{
  g_return_val_if_fail(VLX_IS_TF_FILE(self), NULL);
  return vlx_job_get_warnings(self->job);
}

/**
 * vlx_tf_file_load:
 * @self: a TFFile
 * @cancellable: (nullable): to stop the work
 * @error: a place for the error
 *
 * Fills the function from the path and the preset now. It needs no main loop.
 *
 * Returns: %FALSE, with nothing changed, on failure
 */
gboolean
vlx_tf_file_load(VlxTFFile *self, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail(VLX_IS_TF_FILE(self), FALSE);
  return vlx_job_run(self->job, cancellable, error);
}

/**
 * vlx_tf_file_load_async:
 * @self: a TFFile
 * @cancellable: (nullable): to stop the work
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Does the work of [method@TFFile.load] on another thread.
 */
void
vlx_tf_file_load_async(VlxTFFile *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                       gpointer user_data)
{
  g_return_if_fail(VLX_IS_TF_FILE(self));
  vlx_job_run_async(self->job, cancellable, callback, user_data);
}

/**
 * vlx_tf_file_load_finish:
 * @self: a TFFile
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Ends [method@TFFile.load_async].
 *
 * Returns: whether the function was filled
 */
gboolean
vlx_tf_file_load_finish(VlxTFFile *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail(VLX_IS_TF_FILE(self), FALSE);
  return vlx_job_run_finish(self->job, result, error);
}

/**
 * vlx_tf_file_cancel:
 * @self: a TFFile
 *
 * Stops the load that is waiting or under way.
 */
void
vlx_tf_file_cancel(VlxTFFile *self)
{
  g_return_if_fail(VLX_IS_TF_FILE(self));
  vlx_job_cancel(self->job);
}

/* Saving to the path that was loaded must not replace another program's file with ours. */
static gboolean
belongs_to_another_format(const char *path)
{
  static const char *const suffixes[] = {".vp",   ".vp.json", ".xml", ".clut", ".lut",
                                         ".ctbl", ".txt",     ".csv", ".tsv",  ".label"};

  for (gsize i = 0; i < G_N_ELEMENTS(suffixes); i++)
    if (vlx_tf_has_suffix(path, suffixes[i]))
      return TRUE;
  if (!vlx_tf_has_suffix(path, ".json"))
    return FALSE;

  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_autofree char *text = vlx_text_read(file, VLX_MAX_TEXT_BYTES, NULL, NULL);
  g_autoptr(JsonNode) root = text != NULL ? vlx_json_parse(text, NULL) : NULL;
  return root != NULL && !vlx_tf_is_native(root);
}

static gboolean
write_text(GOutputStream *stream, gpointer data, GCancellable *cancellable, GError **error)
{
  const GString *text = data;
  return g_output_stream_write_all(stream, text->str, text->len, NULL, cancellable, error);
}

static gboolean
write_file(VlxTFFile *self, const char *path, GError **error)
{
  g_autoptr(GPtrArray) rows = vlx_transfer_function_snapshot(vlx_job_get_model(self->job));

  if (belongs_to_another_format(path)) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                        _("That format can only be read: save to a name that ends in .vlxtf"));
    return FALSE;
  }

  g_autoptr(GString) text = vlx_tf_write_native(rows, error);
  return text != NULL && vlx_replace_file(path, write_text, text, NULL, error);
}

/**
 * vlx_tf_file_save:
 * @self: a TFFile
 * @path: (nullable) (type filename): where to save, or %NULL for [property@TFFile:path]
 * @error: a place for the error
 *
 * Saves the function as a `.vlxtf` file, which replaces any old one only once it is whole. A load
 * of that same file that is still waiting is dropped, and one from elsewhere is done first.
 *
 * Returns: whether it was saved
 */
gboolean
vlx_tf_file_save(VlxTFFile *self, const char *path, GError **error)
{
  g_return_val_if_fail(VLX_IS_TF_FILE(self), FALSE);

  g_autofree char *target = g_strdup(or_null(path != NULL ? path : self->path));
  if (target == NULL) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID, _("There is no path to save to"));
    return FALSE;
  }
  if (g_strcmp0(target, self->path) == 0)
    vlx_job_cancel(self->job);
  else if (vlx_job_is_busy(self->job) && !vlx_job_run(self->job, NULL, error))
    return FALSE;
  if (write_file(self, target, error))
    return TRUE;
  vlx_prefix_error(error, target);
  return FALSE;
}

/**
 * VlxTFFile:
 *
 * Loads and saves a [class@TransferFunction].
 *
 * It reads its own `.vlxtf` files, the built-in presets, and the transfer functions and label
 * tables of 3D Slicer, ParaView, MRIcroGL, MRIcron, FreeSurfer and ITK-SNAP. Setting
 * [property@Reader:path] or [property@TFFile:preset] loads from an idle, and [method@Reader.load]
 * at once. A load is one step to undo, and one that fails changes nothing. Only
 * [method@TFFile.save] ever writes.
 */
#include "io/tf/vlx-tf-file-private.h"

#include "io/tf/vlx-tf-formats-private.h"
#include "io/tf/vlx-tf-presets-private.h"
#include "io/vlx-reader-private.h"
#include "model/vlx-property-private.h"
#include "model/vlx-volume.h"

struct _VlxTFFile {
  VlxReader parent_instance;
  char *preset;
  gboolean merge, is_table;
  GStrv presets;
  VlxVolume *volume;
  VlxTFVolumeSettings volume_settings; /* of the last file */
};

enum {
  PROP_PRESET = 1,
  PROP_TRANSFER_FUNCTION,
  PROP_MERGE,
  PROP_FILE_PRESETS,
  PROP_IS_TABLE,
  PROP_VOLUME,
  N_PROPS
};

static GParamSpec *props[N_PROPS];

G_DEFINE_FINAL_TYPE(VlxTFFile, vlx_tf_file, VLX_TYPE_READER)

typedef struct {
  VlxOrigin *origin; /* NULL for a built-in preset alone */
  char *wanted;
  VlxTFReading reading;
} Work;

static gboolean
is_ready(gpointer owner)
{
  return vlx_reader_origin(owner) != NULL || VLX_TF_FILE(owner)->preset != NULL;
}

/* NULL for a stream. */
static const char *
path_of(VlxOrigin *origin)
{
  GFile *file = vlx_origin_get_file(origin);

  if (file == NULL || vlx_origin_get_path(origin) != NULL)
    return vlx_origin_get_path(origin);
  return g_file_peek_path(file) != NULL ? g_file_peek_path(file) : vlx_origin_get_name(origin);
}

static gpointer
prepare(gpointer owner, GError **error)
{
  if (!is_ready(owner)) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID,
                        _("Neither a path nor a preset is set"));
    return NULL;
  }

  Work *work = g_new0(Work, 1);
  work->origin = vlx_origin_ref(vlx_reader_origin(owner), NULL);
  work->reading.path = path_of(work->origin);
  work->reading.wanted = work->wanted = g_strdup(VLX_TF_FILE(owner)->preset);
  work->reading.rows = g_ptr_array_new_with_free_func((GDestroyNotify)vlx_row_unref);
  work->reading.presets = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  return work;
}

static void
work_free(gpointer data)
{
  Work *work = data;

  g_clear_pointer(&work->origin, vlx_origin_unref);
  g_free(work->wanted);
  g_ptr_array_unref(work->reading.rows);
  g_ptr_array_unref(work->reading.presets);
  g_free(work);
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
  return vlx_fail(error, INVALID, _("There is no preset “%s” among %s%s"), wanted, list, "");
}

static gboolean
read_function(gpointer data, VlxRun *run, GError **error)
{
  Work *work = data;
  VlxTFReading *reading = &work->reading;

  reading->run = run;
  if (work->origin != NULL) {
    g_autoptr(GBytes) bytes = vlx_origin_read_all(work->origin, VLX_MAX_TEXT_BYTES, run, error);
    if (bytes == NULL || !vlx_tf_read(reading, bytes, error)) {
      vlx_prefix_error(error, vlx_origin_get_name(work->origin));
      return FALSE;
    }
  }
  if (reading->wanted == NULL || reading->presets->len > 0)
    return TRUE;

  if (vlx_tf_find_default_row(reading) == NULL)
    return read_built_in(reading, error);
  vlx_run_warn(run, _("The file has a default row of its own, so “%s” was not applied"),
               reading->wanted);
  return TRUE;
}

static void
apply_volume_settings(VlxTFFile *self)
{
  if (self->volume == NULL || !self->volume_settings.is_given)
    return;
  g_object_set(self->volume, "surroundings", self->volume_settings.surroundings, "trim",
               self->volume_settings.trim, "trim-set", self->volume_settings.trim_set, NULL);
}

VlxTFVolumeSettings
vlx_tf_file_get_volume_settings(VlxTFFile *self)
{
  VlxTFVolumeSettings now = {0};

  if (self->volume == NULL)
    return self->volume_settings;
  g_object_get(self->volume, "surroundings", &now.surroundings, "trim", &now.trim, "trim-set",
               &now.trim_set, NULL);

  VlxBuffer *labels = vlx_volume_get_labels(self->volume);
  now.is_given = now.surroundings != 1 || now.trim_set ||
                 (labels != NULL && vlx_buffer_get_size_x(labels) > 0);
  return now;
}

static gboolean
commit(gpointer owner, gpointer snapshot, GError **error)
{
  VlxTFFile *self = owner;
  VlxTFReading *reading = &((Work *)snapshot)->reading;
  const char *const *presets = (const char *const *)reading->presets->pdata;

  if (!g_strv_equal((const char *const *)self->presets, presets)) {
    g_strfreev(self->presets);
    self->presets = g_strdupv((char **)presets);
    g_object_notify_by_pspec(owner, props[PROP_FILE_PRESETS]);
  }
  if (self->is_table != reading->is_table) {
    self->is_table = reading->is_table;
    g_object_notify_by_pspec(owner, props[PROP_IS_TABLE]);
  }
  if (self->merge && reading->is_table)
    vlx_transfer_function_put_table(vlx_producer_get_model(self), reading->rows);
  else
    vlx_transfer_function_put_rows(vlx_producer_get_model(self), (VlxRow **)reading->rows->pdata,
                                   reading->rows->len, !self->merge);
  self->volume_settings = reading->volume_settings;
  apply_volume_settings(self);
  return TRUE;
}

static const VlxJobFuncs job_funcs = {
    .model_type = vlx_transfer_function_get_type,
    .model_property = "transfer-function",
    .is_ready = is_ready,
    .prepare = prepare,
    .work = read_function,
    .commit = commit,
    .free_snapshot = work_free,
};

static void
vlx_tf_file_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxTFFile *self = VLX_TF_FILE(object);

  if (id == PROP_PRESET) {
    vlx_tf_file_set_preset(self, g_value_get_string(value));
  } else if (id == PROP_TRANSFER_FUNCTION) {
    vlx_tf_file_set_transfer_function(self, g_value_get_object(value));
  } else if (id == PROP_VOLUME) {
    if (!g_set_object(&self->volume, g_value_get_object(value)))
      return;
    apply_volume_settings(self);
    g_object_notify_by_pspec(object, pspec);
  } else if (self->merge != g_value_get_boolean(value)) {
    self->merge = !self->merge;
    g_object_notify_by_pspec(object, pspec);
  }
}

static void
vlx_tf_file_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxTFFile *self = VLX_TF_FILE(object);

  if (id == PROP_PRESET)
    g_value_set_string(value, self->preset);
  else if (id == PROP_TRANSFER_FUNCTION)
    g_value_set_object(value, vlx_producer_get_model(self));
  else if (id == PROP_VOLUME)
    g_value_set_object(value, self->volume);
  else if (id == PROP_MERGE || id == PROP_IS_TABLE)
    g_value_set_boolean(value, id == PROP_MERGE ? self->merge : self->is_table);
  else
    g_value_set_boxed(value, self->presets);
}

static void
vlx_tf_file_finalize(GObject *object)
{
  VlxTFFile *self = VLX_TF_FILE(object);

  g_free(self->preset);
  g_strfreev(self->presets);
  g_clear_object(&self->volume);
  G_OBJECT_CLASS(vlx_tf_file_parent_class)->finalize(object);
}

static void
vlx_tf_file_class_init(VlxTFFileClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);

  object_class->set_property = vlx_tf_file_set_property;
  object_class->get_property = vlx_tf_file_get_property;
  object_class->finalize = vlx_tf_file_finalize;
  VLX_PRODUCER_CLASS(klass)->kind = &job_funcs;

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
   * Whether a load keeps the rows that the file does not hold. A label table then changes only
   * what it says, as [method@TransferFunction.merge_table] does.
   */
  props[PROP_MERGE] =
      g_param_spec_boolean("merge", "Merge", "Whether a load keeps the rows that the file lacks",
                           FALSE, VLX_PROPERTY_FLAGS);
  /**
   * VlxTFFile:file-presets:
   *
   * The names of the presets within the file that was last loaded.
   */
  props[PROP_FILE_PRESETS] =
      g_param_spec_boxed("file-presets", "File presets", "The presets within the file", G_TYPE_STRV,
                         G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);
  /**
   * VlxTFFile:is-table:
   *
   * Whether the file that was last loaded is a label table, which gives each label only a name and
   * a colour.
   */
  props[PROP_IS_TABLE] = g_param_spec_boolean(
      "is-table", "Is table", "Whether the file that was last loaded is a label table.", FALSE,
      G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);
  /**
   * VlxTFFile:volume:
   *
   * The volume whose [property@Volume:surroundings] and [property@Volume:trim] are loaded and saved
   * with the function. A volume that is set after a load still gets the values from that file.
   */
  props[PROP_VOLUME] = g_param_spec_object(
      "volume", "Volume", "The volume whose surroundings and trim are loaded and saved.",
      VLX_TYPE_VOLUME, VLX_PROPERTY_FLAGS);
  g_object_class_install_properties(object_class, N_PROPS, props);
}

static void
vlx_tf_file_init(VlxTFFile *self)
{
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
  /* Glade leaves an empty text where one was cleared. */
  if (g_strcmp0(preset, "") == 0)
    preset = NULL;
  if (g_strcmp0(self->preset, preset) == 0)
    return;

  char *copy = g_strdup(preset);
  g_free(self->preset);
  self->preset = copy;
  vlx_producer_schedule(self);
  g_object_notify_by_pspec(G_OBJECT(self), props[PROP_PRESET]);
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
  return vlx_producer_get_model(self);
}

/**
 * vlx_tf_file_set_transfer_function:
 * @self: a TFFile
 * @transfer_function: (nullable): the function, or %NULL for a new one
 *
 * Sets the function that is filled and saved.
 */
void
vlx_tf_file_set_transfer_function(VlxTFFile *self, VlxTransferFunction *transfer_function)
{
  g_return_if_fail(VLX_IS_TF_FILE(self));
  g_return_if_fail(transfer_function == NULL || VLX_IS_TRANSFER_FUNCTION(transfer_function));
  vlx_producer_set_model(self, transfer_function);
}

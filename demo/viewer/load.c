#include "load.h"

#include "arguments.h"

#include <math.h>

#define PHANTOM_SPACING 1.0

static void
file_free(gpointer data)
{
  ViewerFile *file = data;
  g_clear_object(&file->shape);
  g_free(file->path);
  g_strfreev(file->settings);
  g_free(file);
}

ViewerLoad *
viewer_load_new(void)
{
  ViewerLoad *self = g_atomic_rc_box_new0(ViewerLoad);

  self->files = g_ptr_array_new_with_free_func(file_free);
  self->series_ids = g_ptr_array_new_with_free_func(g_free);
  self->series_titles = g_ptr_array_new_with_free_func(g_free);
  self->warnings = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  self->look = vlx_transfer_function_new();
  self->trim = NAN;
  return self;
}

static void
clear(gpointer data)
{
  ViewerLoad *self = data;

  g_free(self->volume_path);
  g_free(self->series);
  g_free(self->labels_path);
  g_free(self->preset);
  g_clear_pointer(&self->raw_settings, g_hash_table_unref);
  g_ptr_array_unref(self->files);
  g_clear_object(&self->volume);
  g_clear_object(&self->labels);
  g_object_unref(self->look);
  g_ptr_array_unref(self->series_ids);
  g_ptr_array_unref(self->series_titles);
  g_free(self->label_ids);
  g_free(self->presets_path);
  g_strfreev(self->presets);
  g_ptr_array_unref(self->warnings);
  g_clear_error(&self->error);
}

void
viewer_load_unref(ViewerLoad *self)
{
  g_atomic_rc_box_release_full(self, clear);
}

void
viewer_load_add(ViewerLoad *self, ViewerFileKind kind, const char *path)
{
  ViewerFileKind guessed = kind == VIEWER_FILE_VOLUME ? viewer_guess_kind(path) : kind;

  /* Labels may well be opened as a volume, but nothing else can. */
  if (guessed != VIEWER_FILE_LABELS)
    kind = guessed;
  if (kind == VIEWER_FILE_VOLUME || kind == VIEWER_FILE_RAW) {
    g_free(self->volume_path);
    self->volume_path = g_strdup(path);
    self->is_raw = kind == VIEWER_FILE_RAW;
  } else if (kind == VIEWER_FILE_LABELS) {
    g_free(self->labels_path);
    self->labels_path = g_strdup(path);
  } else {
    ViewerFile *file = g_new0(ViewerFile, 1);
    file->kind = kind;
    file->path =
        kind == VIEWER_FILE_LOOK ? g_strdup(path) : demo_split_settings(path, &file->settings);
    g_ptr_array_add(self->files, file);
  }
}

ViewerFileKind
viewer_guess_kind(const char *path)
{
  g_autofree char *name = g_filename_display_basename(path);

  if (g_file_test(path, G_FILE_TEST_IS_DIR))
    return VIEWER_FILE_VOLUME;
  if (g_regex_match_simple("\\.(raw|bin|vol)(\\.gz)?$", name, G_REGEX_CASELESS, 0))
    return VIEWER_FILE_RAW;
  if (vlx_mesh_detect(path))
    return VIEWER_FILE_SURFACE;
  if (g_regex_match_simple("\\.(vlxtf|vp|json|xml|c?lut|ctbl|txt|[ct]sv|label)$", name,
                           G_REGEX_CASELESS, 0))
    return VIEWER_FILE_LOOK;
  if (g_regex_match_simple("(^|[-_. ])(labels?|masks?|seg|atlas)[-_. ]", name, G_REGEX_CASELESS, 0))
    return VIEWER_FILE_LABELS;
  return VIEWER_FILE_VOLUME;
}

static void
on_progress(ViewerLoad *self, double fraction)
{
  g_atomic_int_set(&self->percent, (int)(100 * fraction));
}

static void
set_raw_property(gpointer name, gpointer value, gpointer reader)
{
  g_object_set_property(reader, name, value);
}

void
viewer_load_apply_raw_settings(const ViewerLoad *self, VlxRawReader *reader)
{
  if (self->raw_settings != NULL)
    g_hash_table_foreach(self->raw_settings, set_raw_property, reader);
}

static gboolean
run_reader(ViewerLoad *self, gpointer reader, GCancellable *cancellable, GError **error)
{
  g_signal_connect_swapped(reader, "progress", G_CALLBACK(on_progress), self);
  if (!vlx_reader_load(reader, cancellable, error))
    return FALSE;
  for (const char *const *line = vlx_producer_get_warnings(reader); *line != NULL; line++)
    g_ptr_array_add(self->warnings, g_strdup(*line));
  return TRUE;
}

/* The series and the frame are meant for the first of the volume, the labels and the terrain. */
static gboolean
is_first(const ViewerLoad *self, const char *path)
{
  const char *first = self->volume_path != NULL ? self->volume_path : self->labels_path;

  return first == NULL || first == path;
}

/* A reader of @path, which is the load's own string, as its @property. */
static VlxStudyReader *
new_reader(ViewerLoad *self, const char *property, const char *path)
{
  VlxStudyReader *reader =
      g_object_new(VLX_TYPE_STUDY_READER, property, path, "split-channels", FALSE, "frame",
                   is_first(self, path) ? (int)self->frame : 0, NULL);

  if (is_first(self, path))
    g_object_set(reader, "series", self->series, NULL);
  if (self->is_raw && path == self->volume_path) {
    g_autoptr(VlxRawReader) layout = vlx_raw_reader_new();
    viewer_load_apply_raw_settings(self, layout);
    g_object_set(reader, "raw-settings", layout, NULL);
  }
  return reader;
}

static VlxBuffer *
keep_if_filled(VlxBuffer *buffer)
{
  return buffer != NULL && !vlx_buffer_is_empty(buffer) ? g_object_ref(buffer) : NULL;
}

static void
take_labels(ViewerLoad *self, VlxVolume *volume)
{
  VlxTransferFunction *given = vlx_volume_get_transfer_function(volume);
  gsize count, n_numbers;
  g_autofree gint64 *ids = vlx_transfer_function_list_rows(given, &count);

  self->labels = keep_if_filled(vlx_volume_get_labels(volume));
  vlx_transfer_function_merge(self->look, given);
  vlx_transfer_function_fill_automatic(self->look, NULL, self->labels);
  for (gsize i = 0; i < count; i++) {
    g_free(vlx_transfer_function_get_curve(given, ids[i], VLX_CHANNEL_OPACITY, &n_numbers));
    if (n_numbers > 0)
      vlx_transfer_function_copy_row(self->look, ids[i], given, ids[i]);
  }
}

/* A UID is for typing after --series. In a window, the words of the chooser say more. */
static void
describe_series_in_warnings(ViewerLoad *self, VlxStudyReader *reader)
{
  if (self->series == NULL || !g_regex_match_simple("^[0-9]+\\.[0-9]+\\.", self->series, 0, 0))
    return;
  for (guint i = 0; i < self->warnings->len; i++) {
    GString *text = g_string_new(self->warnings->pdata[i]);
    g_string_replace(text, self->series,
                     vlx_study_reader_get_series_description(reader, self->series), 1);
    g_free(self->warnings->pdata[i]);
    self->warnings->pdata[i] = g_string_free(text, FALSE);
  }
}

static void
read_volume(ViewerLoad *self, GCancellable *cancellable, GError **error)
{
  g_autoptr(VlxStudyReader) reader = new_reader(self, "path", self->volume_path);
  VlxVolume *volume = vlx_study_reader_get_volume(reader);

  if (run_reader(self, reader, cancellable, error)) {
    self->volume = keep_if_filled(vlx_volume_get_buffer(volume));
    /* A file that names its own labels can be nothing else. */
    if (self->volume == NULL && self->labels_path == NULL) {
      self->labels_path = g_steal_pointer(&self->volume_path);
      take_labels(self, volume);
      return;
    }
  }
  self->frames = vlx_study_reader_get_frames(reader);
  g_free(self->series);
  g_object_get(reader, "loaded-series", &self->series, NULL);
  describe_series_in_warnings(self, reader);
  for (const char *const *id = vlx_study_reader_get_series_ids(reader); *id != NULL; id++) {
    g_ptr_array_add(self->series_ids, g_strdup(*id));
    g_ptr_array_add(self->series_titles,
                    g_strdup(vlx_study_reader_get_series_description(reader, *id)));
  }
}

static void
read_look(ViewerLoad *self, const char *text, GCancellable *cancellable, GError **error)
{
  g_autoptr(VlxTransferFunction) look = vlx_transfer_function_new();
  g_autoptr(VlxTFFile) file = demo_look_file_new(text, look);
  g_auto(GStrv) presets = NULL;

  if (!run_reader(self, file, cancellable, error))
    return;
  g_object_get(file, "file-presets", &presets, NULL);
  if (presets != NULL && g_strv_length(presets) > 1) {
    g_free(self->presets_path);
    g_free(self->preset);
    g_strfreev(self->presets);
    g_object_get(file, "path", &self->presets_path, "preset", &self->preset, NULL);
    if (self->preset == NULL)
      self->preset = g_strdup(presets[0]);
    self->presets = g_steal_pointer(&presets);
  }
  vlx_transfer_function_merge(self->look, look);
  self->look_is_given |= vlx_transfer_function_has_row(look, VLX_DEFAULT_ROW);
}

static void
read_labels(ViewerLoad *self, GCancellable *cancellable, GError **error)
{
  g_autoptr(VlxStudyReader) reader = new_reader(self, "labels-path", self->labels_path);

  if (run_reader(self, reader, cancellable, error))
    take_labels(self, vlx_study_reader_get_volume(reader));
}

static GObject *
read_shape(ViewerLoad *self, const ViewerFile *file, GCancellable *cancellable, GError **error)
{
  if (file->kind == VIEWER_FILE_CLIP)
    return G_OBJECT(vlx_clip_new_from_file(file->path, cancellable, error));
  if (file->kind == VIEWER_FILE_SURFACE)
    return G_OBJECT(demo_load_surface(file->path, file->settings, cancellable, error));

  g_autoptr(VlxStudyReader) reader = new_reader(self, "path", file->path);
  VlxBuffer *heights = run_reader(self, reader, cancellable, error)
                           ? vlx_volume_get_buffer(vlx_study_reader_get_volume(reader))
                           : NULL;
  return heights != NULL ? G_OBJECT(demo_make_terrain(heights, file->path, file->settings, error))
                         : NULL;
}

/* Only the first error is kept. */
static GError **
error_place(ViewerLoad *self)
{
  return self->error == NULL ? &self->error : NULL;
}

static void
read_all(ViewerLoad *self, GCancellable *cancellable)
{
  if (self->phantom) {
    g_autoptr(VlxTransferFunction) look = vlx_phantom_make_transfer_function();
    self->volume = vlx_phantom_make_head(PHANTOM_SPACING, &self->labels, cancellable, &self->error);
    vlx_transfer_function_assign(self->look, look);
    self->look_is_given = TRUE;
  } else if (self->volume_path != NULL) {
    read_volume(self, cancellable, &self->error);
    if (self->volume != NULL && !self->is_next_frame)
      vlx_transfer_function_fill_automatic(self->look, self->volume, NULL);
  }
  if (self->error != NULL)
    return;
  /* The buffer keeps these, and the editors ask for them on the main thread. */
  if (self->volume != NULL)
    vlx_buffer_get_statistics(self->volume, NULL, NULL, NULL);
  if (self->labels_path != NULL && self->labels == NULL)
    read_labels(self, cancellable, &self->error);
  if (self->labels != NULL)
    self->label_ids = vlx_buffer_list_labels(self->labels, &self->n_labels, cancellable, NULL);

  for (guint i = 0; i < self->files->len; i++) {
    ViewerFile *file = self->files->pdata[i];
    if (file->kind == VIEWER_FILE_LOOK)
      read_look(self, file->path, cancellable, error_place(self));
    else
      file->shape = read_shape(self, file, cancellable, error_place(self));
  }
}

static void
run(GTask *task, gpointer owner, gpointer self, GCancellable *cancellable)
{
  /* A reader would otherwise start by itself, on the main thread. */
  g_autoptr(GMainContext) context = g_main_context_new();

  g_main_context_push_thread_default(context);
  read_all(self, cancellable);
  while (g_main_context_iteration(context, FALSE))
    continue;
  g_main_context_pop_thread_default(context);
  g_task_return_boolean(task, TRUE);
}

void
viewer_load_run_async(ViewerLoad *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                      gpointer user_data)
{
  g_autoptr(GTask) task = g_task_new(NULL, cancellable, callback, user_data);

  g_task_set_task_data(task, self, (GDestroyNotify)viewer_load_unref);
  g_task_run_in_thread(task, run);
}

ViewerLoad *
viewer_load_run_finish(GAsyncResult *result)
{
  return g_task_propagate_boolean(G_TASK(result), NULL) ? g_task_get_task_data(G_TASK(result))
                                                        : NULL;
}

#include "load/load-read.h"

#include "arguments.h"
#include "load/load-labels.h"
#include "load/load-looks.h"
#include "load/load-reader.h"
#include "load/load-volumes.h"
#include "volumes/guess.h"

#include <glib/gi18n-lib.h>

#define PHANTOM_SPACING 1.0

static gboolean
is_true(gpointer object, const char *property)
{
  gboolean value;

  g_object_get(object, property, &value, NULL);
  return value;
}

/* The series that @path would open with; NULL if it has none, or cannot be read. */
static VlxSeries *
peek(ViewerLoad *self, const char *path, GCancellable *cancellable)
{
  g_autoptr(VlxSeriesReader) reader = g_object_new(VLX_TYPE_SERIES_READER, "path", path, NULL);
  GListModel *list = vlx_series_reader_get_list(reader);

  /* A pipe could not then be read again. */
  if (!g_file_test(path, G_FILE_TEST_IS_REGULAR | G_FILE_TEST_IS_DIR)) {
    vlx_producer_cancel(VLX_PRODUCER(reader));
    return NULL;
  }
  viewer_load_run_reader(self, reader, cancellable, NULL);
  for (guint i = 0; i < g_list_model_get_n_items(list); i++) {
    g_autoptr(VlxSeries) series = g_list_model_get_item(list, i);
    if (is_true(series, "is-main"))
      return g_steal_pointer(&series);
  }
  return NULL;
}

static void
make_phantom(ViewerLoad *self, GCancellable *cancellable)
{
  g_autoptr(VlxBuffer) labels = NULL;
  g_autoptr(VlxBuffer) head =
      vlx_phantom_make_head(PHANTOM_SPACING, &labels, cancellable, &self->error);
  g_autoptr(VlxTransferFunction) look = vlx_phantom_make_transfer_function();

  if (head == NULL)
    return;
  g_ptr_array_add(self->volumes,
                  g_object_new(VLX_TYPE_VOLUME, "name", _("Head phantom"), "buffer", head, "labels",
                               labels, "transfer-function", look, NULL));
  /* The buffers keep these, and the pages ask for them on the main thread. */
  vlx_buffer_get_statistics(head, NULL, NULL, NULL);
  viewer_label_ids(self->volumes->pdata[0]);
  self->look_is_given = TRUE;
}

static GObject *
read_shape(ViewerLoad *self, const ViewerFile *file, GCancellable *cancellable, GError **error)
{
  if (file->kind == VIEWER_FILE_CLIP)
    return G_OBJECT(vlx_clip_new_from_file(file->path, cancellable, error));
  if (file->kind == VIEWER_FILE_SURFACE)
    return G_OBJECT(demo_load_surface(file->path, file->settings, cancellable, error));

  g_autoptr(VlxStudyReader) reader = viewer_load_new_reader(self, NULL);
  g_object_set(reader, "path", file->path, "frame",
               self->volumes->len == 0 ? MAX(self->frame, 0) : 0, NULL);
  if (!viewer_load_run_reader(self, reader, cancellable, error))
    return NULL;

  VlxBuffer *heights = viewer_grid_of(vlx_study_reader_get_volume(reader));
  return G_OBJECT(demo_make_terrain(heights, file->path, file->settings, error));
}

/* Of the volume with the coarsest voxels, which is the map, or else of the last. */
static void
find_peak(ViewerLoad *self)
{
  if (self->volumes->len < (self->is_added ? 1 : 2))
    return;

  VlxBuffer *map = NULL;
  for (guint i = 0; i < self->volumes->len; i++) {
    VlxBuffer *values = viewer_values_of(self->volumes->pdata[i]);
    if (values != NULL &&
        (map == NULL || 2 * viewer_voxel_volume(values) > viewer_voxel_volume(map)))
      map = values;
  }
  self->has_peak = map != NULL;
  if (self->has_peak)
    viewer_find_peak(map, self->peak);
}

static void
input_clear(gpointer input)
{
  g_clear_object(&((ViewerInput *)input)->series);
}

/* What each is matters ahead of its reading only if it may belong to something that is shown. */
static GArray *
list_inputs(ViewerLoad *self, GCancellable *cancellable)
{
  GArray *inputs = g_array_new(FALSE, FALSE, sizeof(ViewerInput));

  g_array_set_clear_func(inputs, input_clear);
  if (self->volume_path != NULL)
    g_array_append_vals(inputs, &(ViewerInput){self->volume_path}, 1);
  for (guint i = 0; i < self->files->len; i++)
    if (((ViewerFile *)self->files->pdata[i])->kind == VIEWER_FILE_COMPANION)
      g_array_append_vals(inputs, &(ViewerInput){((ViewerFile *)self->files->pdata[i])->path}, 1);
  for (guint i = 0; i < inputs->len; i++) {
    ViewerInput *input = &g_array_index(inputs, ViewerInput, i);
    if (self->listed != NULL)
      input->series = g_object_ref(self->listed);
    else if (self->shown->len > 0 && !self->is_raw && self->series == NULL)
      input->series = peek(self, input->path, cancellable);
  }
  return inputs;
}

/* Returns whether they all belong to what is shown. */
static gboolean
read_inputs(ViewerLoad *self, GArray *inputs, GCancellable *cancellable)
{
  gboolean joins = inputs->len > 0 && self->replaced == NULL;
  gboolean is_alone = self->shown->len == 0 && inputs->len == 1 && self->labels_path == NULL;

  for (guint i = 0; i < inputs->len; i++)
    joins = joins && viewer_load_joins_shown(self, &g_array_index(inputs, ViewerInput, i));
  for (guint i = 0; i < inputs->len && (i == 0 || self->error == NULL || self->volumes->len > 0);
       i++) {
    ViewerInput *input = &g_array_index(inputs, ViewerInput, i);
    const ViewerShown *host = viewer_load_find_host(self, input->series);
    if (joins && viewer_series_is(input->series, VLX_SERIES_KIND_LABELS) &&
        !(self->is_added && (host == NULL || host->has_labels)))
      input->is_labels = TRUE;
    else if (i == 0)
      viewer_load_read_first(self, input, joins, is_alone, cancellable);
    else
      viewer_load_read_companion(self, inputs, input, cancellable);
  }
  return joins;
}

/* Labels are for the volumes that have just been read, or for those that stay. */
static void
list_hosts(ViewerLoad *self)
{
  if (self->volumes->len > 0 && !self->is_added)
    g_array_set_size(self->shown, 0);
  for (guint i = 0; i < self->volumes->len; i++)
    viewer_load_add_shown(self, i, self->volumes->pdata[i]);
}

static void
read_all_labels(ViewerLoad *self, GArray *inputs, GCancellable *cancellable)
{
  g_autofree char *path = self->labelled == NULL ? g_strdup(self->labels_path) : NULL;

  list_hosts(self);
  if (path != NULL) {
    g_autoptr(VlxSeries) series = self->shown->len > 0 ? peek(self, path, cancellable) : NULL;
    gboolean is_dicom =
        viewer_series_has_uid(series) && viewer_series_is(series, VLX_SERIES_KIND_LABELS);
    viewer_load_read_labels(self, path, is_dicom ? series : NULL, cancellable);
  }
  for (guint i = 0; i < inputs->len; i++) {
    const ViewerInput *input = &g_array_index(inputs, ViewerInput, i);
    g_autofree char *name = g_filename_display_basename(input->path);
    gboolean is_listed = input->series == self->listed || viewer_series_has_uid(input->series);
    if (!input->is_labels || viewer_load_has_read(self, input->series, self->volumes->len))
      continue;
    viewer_load_read_labels(self, input->path, is_listed ? input->series : NULL, cancellable);
    if (input->is_guessed) {
      self->labels_in_doubt = self->labelled != NULL;
      g_ptr_array_add(self->warnings, g_strdup_printf(_("%s is shown as labels."), name));
    }
  }
}

static gboolean
convert(ViewerLoad *self, GCancellable *cancellable)
{
  g_autoptr(VlxStudyReader) reader = viewer_load_new_reader(self, NULL);

  viewer_load_follow(self, reader);
  vlx_reader_set_path(VLX_READER(reader), self->volume_path);
  if (!vlx_study_reader_convert(reader, self->store_path, cancellable, &self->error))
    return FALSE;
  viewer_load_keep_warnings(self, reader);
  g_free(self->volume_path);
  self->volume_path = g_strdup(self->store_path);
  return TRUE;
}

static void
read_all(ViewerLoad *self, GCancellable *cancellable)
{
  if (self->store_path != NULL && !convert(self, cancellable))
    return;

  g_autoptr(GArray) inputs = list_inputs(self, cancellable);

  if (self->phantom)
    make_phantom(self, cancellable);
  self->is_added |= read_inputs(self, inputs, cancellable);
  if (self->error != NULL && self->volumes->len == 0)
    return;

  for (guint i = 0; i < self->files->len; i++)
    if (((ViewerFile *)self->files->pdata[i])->kind == VIEWER_FILE_OVERLAY)
      viewer_load_read_overlay(self, ((ViewerFile *)self->files->pdata[i])->path, cancellable);
  if (self->is_unordered)
    viewer_load_put_in_order(self, inputs);
  read_all_labels(self, inputs, cancellable);
  find_peak(self);

  for (guint i = 0; i < self->files->len; i++) {
    ViewerFile *file = self->files->pdata[i];
    if (file->kind == VIEWER_FILE_LOOK)
      viewer_load_read_look(self, file, cancellable);
    else if (file->settings != NULL)
      file->shape = read_shape(self, file, cancellable, viewer_load_error_place(self));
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

/* The reading that a load does, on its own thread. */
#include "load-private.h"

#include "arguments.h"
#include "guess.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define PHANTOM_SPACING 1.0

/* A file that has voxels. Labels are read after all the volumes, since they need their grids. */
typedef struct {
  const char *path;
  VlxSeries *series; /* what it opens with, if that is known */
  gboolean is_labels, is_guessed;
} Input;

static void
on_progress(ViewerLoad *self, double fraction)
{
  g_atomic_int_set(&self->percent, (int)(100 * fraction));
}

gboolean
viewer_load_run_reader(ViewerLoad *self, gpointer reader, GCancellable *cancellable, GError **error)
{
  g_signal_connect_swapped(reader, "progress", G_CALLBACK(on_progress), self);
  if (!vlx_reader_load(reader, cancellable, error))
    return FALSE;
  for (const char *const *line = vlx_producer_get_warnings(reader); *line != NULL; line++)
    if (!g_ptr_array_find_with_equal_func(self->warnings, *line, g_str_equal, NULL))
      g_ptr_array_add(self->warnings, g_strdup(*line));
  return TRUE;
}

GError **
viewer_load_error_place(ViewerLoad *self)
{
  return self->error == NULL ? &self->error : NULL;
}

/* The series, the channel and the frame are meant for the first file that has voxels. */
VlxStudyReader *
viewer_load_new_reader(ViewerLoad *self, VlxSeries *series)
{
  VlxStudyReader *reader =
      series != NULL ? vlx_study_reader_new_for_series(series) : vlx_study_reader_new();

  g_object_set(reader, "units", self->units == VLX_UNITS_STORED ? self->units : VLX_UNITS_AUTO,
               NULL);
  if (self->volumes->len == 0 && self->labelled == NULL && series == NULL)
    g_object_set(reader, "series", self->series, "channel", self->channel, "frame", self->frame,
                 "split-channels", self->channel >= 0 || self->frame < 0, NULL);
  return reader;
}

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

static GPtrArray *
list_study(VlxStudyReader *reader)
{
  g_autoptr(GList) all = vlx_study_reader_list_series(reader);
  GPtrArray *study = g_ptr_array_new_with_free_func(g_object_unref);

  for (GList *link = all; link != NULL; link = link->next)
    g_ptr_array_add(study, g_object_ref(link->data));
  return study;
}

/* A UID is for typing after --series. In a window, the series' own words say more. */
static void
describe_series_in_warnings(ViewerLoad *self, VlxSeries *series)
{
  g_autofree char *summary = NULL;

  g_object_get(series, "summary", &summary, NULL);
  for (guint i = 0; i < self->warnings->len; i++) {
    GString *text = g_string_new(self->warnings->pdata[i]);
    g_string_replace(text, vlx_series_get_id(series), summary, 1);
    g_free(self->warnings->pdata[i]);
    self->warnings->pdata[i] = g_string_free(text, FALSE);
  }
}

static gboolean
is_same_series(VlxSeries *a, VlxSeries *b)
{
  return viewer_series_has_uid(a) && b != NULL &&
         g_str_equal(vlx_series_get_id(a), vlx_series_get_id(b));
}

static gboolean
has_read_series(const ViewerLoad *self, VlxSeries *series, guint count)
{
  for (guint i = 0; i < count; i++)
    if (is_same_series(series, viewer_source_of(self->volumes->pdata[i])->series) ||
        is_same_series(series, viewer_series_of_labels(self->volumes->pdata[i])))
      return TRUE;
  return FALSE;
}

/* With @once, a series that another of the files has given already is left out. */
static void
take_volumes(ViewerLoad *self, VlxStudyReader *reader, GPtrArray *study, gboolean once)
{
  g_autoptr(GList) volumes = vlx_study_reader_list_volumes(reader);
  g_autoptr(ViewerSource) source = NULL;
  guint count = self->volumes->len;

  for (GList *link = volumes; link != NULL; link = link->next) {
    VlxSeries *series = vlx_study_reader_get_values_series(reader, link->data);
    if (once && has_read_series(self, series, count))
      continue;
    if (source == NULL || source->series != series) {
      g_clear_pointer(&source, viewer_source_unref);
      source = viewer_source_new(vlx_reader_get_path(VLX_READER(reader)), study, series);
    }
    if (viewer_series_has_uid(series))
      describe_series_in_warnings(self, series);
    viewer_source_attach(source, link->data);
    viewer_note_labels(link->data, reader);
    g_ptr_array_add(self->volumes, g_object_ref(link->data));
  }
}

static gboolean
has_text(VlxSeries *series, const char *property, const char *text)
{
  g_autofree char *own = NULL;

  g_object_get(series, property, &own, NULL);
  return g_strcmp0(own, text) == 0;
}

static gboolean
is_kind(VlxSeries *series, VlxSeriesKind kind)
{
  return series != NULL && vlx_series_get_kind(series) == kind;
}

/* Whether @series is meant for what is shown. A scan that is no DICOM has nothing to tell by, and
 * gets any labels or dose. */
static gboolean
joins_shown(const ViewerLoad *self, const Input *input)
{
  VlxSeries *series = input->series;

  if (series == NULL)
    return FALSE;
  for (guint i = 0; i < self->shown->len; i++)
    if (is_same_series(series, viewer_load_get_shown(self, i)->source->series))
      return FALSE;
  if (viewer_load_find_host(self, series) != NULL)
    return TRUE;
  return self->listed == NULL && self->shown->len > 0 && viewer_series_has_uid(series) &&
         !viewer_series_has_uid(viewer_load_get_shown(self, 0)->source->series) &&
         (is_kind(series, VLX_SERIES_KIND_LABELS) || has_text(series, "modality", "RTDOSE"));
}

static VlxStudyReader *
new_reader_for(ViewerLoad *self, const Input *input, gboolean with_related)
{
  /* The scan of a PET or of labels is looked for further than their list went. */
  gboolean is_known = input->series != NULL && (input->series == self->listed || !with_related ||
                                                is_kind(input->series, VLX_SERIES_KIND_IMAGE) ||
                                                !has_text(input->series, "image-id", NULL));
  VlxStudyReader *reader = viewer_load_new_reader(self, is_known ? input->series : NULL);
  const ViewerShown *host = viewer_load_find_host(self, input->series);

  if (!is_known)
    vlx_reader_set_path(VLX_READER(reader), input->path);
  else if (input->series != self->listed)
    g_object_set(reader, "series", NULL, NULL);
  g_object_set(reader, "with-related", with_related, "reference",
               host != NULL && !with_related ? host->grid : NULL, NULL);
  return reader;
}

/* Returns whether @reader has read the first file, with all its frames. */
static gboolean
run_first_reader(ViewerLoad *self, VlxStudyReader *reader, GCancellable *cancellable)
{
  g_object_set(reader, "frame", -1, "units", self->units, NULL);
  if (!viewer_load_run_reader(self, reader, cancellable, &self->error))
    return FALSE;
  if (self->frame < (int)vlx_study_reader_get_frames(reader))
    return TRUE;

  /* There is no such frame, which the reader puts in words. */
  g_object_set(reader, "frame", self->frame, NULL);
  return viewer_load_run_reader(self, reader, cancellable, &self->error);
}

/* A file that names its own labels can be nothing else. */
static gboolean
has_found_labels(const ViewerLoad *self, Input *input, VlxStudyReader *reader)
{
  VlxVolume *volume = vlx_study_reader_get_volume(reader);
  VlxSeries *series = vlx_study_reader_get_labels_series(reader, volume);

  if (viewer_values_of(volume) != NULL || self->is_added)
    return FALSE;
  if (viewer_series_has_uid(series))
    g_set_object(&input->series, series);
  return TRUE;
}

static void
read_first(ViewerLoad *self, Input *input, gboolean joins, gboolean is_alone,
           GCancellable *cancellable)
{
  g_autoptr(VlxStudyReader) reader =
      new_reader_for(self, input, !joins && !self->is_added && self->replaced == NULL);
  guint n_warnings = self->warnings->len;

  if (self->is_raw) {
    g_autoptr(VlxRawReader) layout = vlx_raw_reader_new();
    viewer_load_apply_raw_settings(self, layout);
    g_object_set(reader, "raw-settings", layout, NULL);
  }

  gboolean ok = run_first_reader(self, reader, cancellable);
  VlxVolume *volume = vlx_study_reader_get_volume(reader);
  if (self->study == NULL)
    self->study = list_study(reader);
  self->source = viewer_source_new(input->path, self->study, NULL);
  if (!ok)
    return;
  if (!has_found_labels(self, input, reader)) {
    take_volumes(self, reader, self->study, FALSE);
  } else if (is_alone) {
    viewer_load_take_labels(self, reader, input->path);
  } else {
    g_ptr_array_set_size(self->warnings, (int)n_warnings);
    input->is_labels = TRUE;
  }
  if (self->frame > 0 && vlx_volume_get_sequence(volume) != NULL)
    vlx_sequence_load_frame(vlx_volume_get_sequence(volume), self->frame, cancellable,
                            &self->error);
}

static gboolean
looks_like_labels(const ViewerLoad *self, GArray *inputs, VlxVolume *volume)
{
  for (guint i = 0; i < inputs->len; i++)
    if (g_array_index(inputs, Input, i).is_labels)
      return FALSE;
  return self->labels_path == NULL && !self->is_added && vlx_volume_get_sequence(volume) == NULL &&
         !viewer_is_channel(volume) && viewer_values_of(volume) != NULL &&
         viewer_looks_like_labels(viewer_values_of(volume));
}

static void
read_companion(ViewerLoad *self, GArray *inputs, Input *input, GCancellable *cancellable)
{
  g_autoptr(VlxStudyReader) reader = new_reader_for(self, input, FALSE);
  guint n_warnings = self->warnings->len;

  if (!viewer_load_run_reader(self, reader, cancellable, viewer_load_error_place(self)))
    return;

  VlxVolume *volume = vlx_study_reader_get_volume(reader);
  g_autoptr(GPtrArray) study = list_study(reader);
  input->is_guessed = !viewer_series_has_uid(vlx_study_reader_get_values_series(reader, volume)) &&
                      looks_like_labels(self, inputs, volume);
  input->is_labels = input->is_guessed || has_found_labels(self, input, reader);
  if (input->is_labels)
    g_ptr_array_set_size(self->warnings, (int)n_warnings);
  else
    take_volumes(self, reader, study, TRUE);
}

static void
read_overlay(ViewerLoad *self, const char *text, GCancellable *cancellable)
{
  g_autoptr(VlxStudyReader) reader = viewer_load_new_reader(self, NULL);

  g_signal_connect_swapped(reader, "progress", G_CALLBACK(on_progress), self);

  g_autoptr(GList) volumes =
      demo_load_volumes(text, reader, self->warnings, cancellable, viewer_load_error_place(self));
  if (volumes != NULL) {
    g_autoptr(GPtrArray) study = list_study(reader);
    take_volumes(self, reader, study, FALSE);
  }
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

static int
finest_first(gconstpointer a, gconstpointer b)
{
  VlxBuffer *first = viewer_values_of(*(VlxVolume **)a),
            *second = viewer_values_of(*(VlxVolume **)b);
  double one = first != NULL ? viewer_voxel_volume(first) : INFINITY;
  double other = second != NULL ? viewer_voxel_volume(second) : INFINITY;

  return (one > other) - (one < other);
}

/* Files that are dropped come in any order, so even the first may be the labels. */
static void
put_in_order(ViewerLoad *self, GArray *inputs)
{
  VlxVolume *first = self->volumes->len > 1 ? self->volumes->pdata[0] : NULL;

  if (first != NULL && !viewer_series_has_uid(viewer_source_of(first)->series) &&
      looks_like_labels(self, inputs, first)) {
    g_ptr_array_remove_index(self->volumes, 0);
    g_array_index(inputs, Input, 0).is_labels = g_array_index(inputs, Input, 0).is_guessed = TRUE;
  }
  g_ptr_array_sort(self->volumes, finest_first);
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
  g_clear_object(&((Input *)input)->series);
}

/* What each is matters ahead of its reading only if it may belong to something that is shown. */
static GArray *
list_inputs(ViewerLoad *self, GCancellable *cancellable)
{
  GArray *inputs = g_array_new(FALSE, FALSE, sizeof(Input));

  g_array_set_clear_func(inputs, input_clear);
  if (self->volume_path != NULL)
    g_array_append_vals(inputs, &(Input){self->volume_path}, 1);
  for (guint i = 0; i < self->files->len; i++)
    if (((ViewerFile *)self->files->pdata[i])->kind == VIEWER_FILE_COMPANION)
      g_array_append_vals(inputs, &(Input){((ViewerFile *)self->files->pdata[i])->path}, 1);
  for (guint i = 0; i < inputs->len; i++) {
    Input *input = &g_array_index(inputs, Input, i);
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
    joins = joins && joins_shown(self, &g_array_index(inputs, Input, i));
  for (guint i = 0; i < inputs->len && (i == 0 || self->error == NULL || self->volumes->len > 0);
       i++) {
    Input *input = &g_array_index(inputs, Input, i);
    const ViewerShown *host = viewer_load_find_host(self, input->series);
    if (joins && is_kind(input->series, VLX_SERIES_KIND_LABELS) &&
        !(self->is_added && (host == NULL || host->has_labels)))
      input->is_labels = TRUE;
    else if (i == 0)
      read_first(self, input, joins, is_alone, cancellable);
    else
      read_companion(self, inputs, input, cancellable);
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
    gboolean is_dicom = viewer_series_has_uid(series) && is_kind(series, VLX_SERIES_KIND_LABELS);
    viewer_load_read_labels(self, path, is_dicom ? series : NULL, cancellable);
  }
  for (guint i = 0; i < inputs->len; i++) {
    const Input *input = &g_array_index(inputs, Input, i);
    g_autofree char *name = g_filename_display_basename(input->path);
    gboolean is_listed = input->series == self->listed || viewer_series_has_uid(input->series);
    if (!input->is_labels || has_read_series(self, input->series, self->volumes->len))
      continue;
    viewer_load_read_labels(self, input->path, is_listed ? input->series : NULL, cancellable);
    if (input->is_guessed) {
      self->labels_in_doubt = self->labelled != NULL;
      g_ptr_array_add(self->warnings, g_strdup_printf(_("%s is shown as labels."), name));
    }
  }
}

void
viewer_load_read(ViewerLoad *self, GCancellable *cancellable)
{
  g_autoptr(GArray) inputs = list_inputs(self, cancellable);

  if (self->phantom)
    make_phantom(self, cancellable);
  self->is_added |= read_inputs(self, inputs, cancellable);
  if (self->error != NULL && self->volumes->len == 0)
    return;

  for (guint i = 0; i < self->files->len; i++)
    if (((ViewerFile *)self->files->pdata[i])->kind == VIEWER_FILE_OVERLAY)
      read_overlay(self, ((ViewerFile *)self->files->pdata[i])->path, cancellable);
  if (self->is_unordered)
    put_in_order(self, inputs);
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

#include "load/load-volumes.h"

#include "arguments.h"
#include "load/load-labels.h"
#include "load/load-reader.h"
#include "volumes/guess.h"

#include <math.h>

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
  g_autofree char *description = NULL;

  g_object_get(series, "description", &description, NULL);
  for (guint i = 0; i < self->warnings->len; i++) {
    GString *text = g_string_new(self->warnings->pdata[i]);
    g_string_replace(text, vlx_series_get_id(series), description, 1);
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

gboolean
viewer_load_has_read(const ViewerLoad *self, VlxSeries *series, guint count)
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
    if (once && viewer_load_has_read(self, series, count))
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

gboolean
viewer_series_is(VlxSeries *series, VlxSeriesKind kind)
{
  return series != NULL && vlx_series_get_kind(series) == kind;
}

gboolean
viewer_load_joins_shown(const ViewerLoad *self, const ViewerInput *input)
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
         (viewer_series_is(series, VLX_SERIES_KIND_LABELS) ||
          has_text(series, "modality", "RTDOSE"));
}

static VlxStudyReader *
new_reader_for(ViewerLoad *self, const ViewerInput *input, gboolean with_related)
{
  /* The scan of a PET or of labels is looked for further than their list went. */
  gboolean is_known =
      input->series != NULL && (input->series == self->listed || !with_related ||
                                viewer_series_is(input->series, VLX_SERIES_KIND_IMAGE) ||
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
has_found_labels(const ViewerLoad *self, ViewerInput *input, VlxStudyReader *reader)
{
  VlxVolume *volume = vlx_study_reader_get_volume(reader);
  VlxSeries *series = vlx_study_reader_get_labels_series(reader, volume);

  if (viewer_values_of(volume) != NULL || self->is_added)
    return FALSE;
  if (viewer_series_has_uid(series))
    g_set_object(&input->series, series);
  return TRUE;
}

void
viewer_load_read_first(ViewerLoad *self, ViewerInput *input, gboolean joins, gboolean is_alone,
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
    if (g_array_index(inputs, ViewerInput, i).is_labels)
      return FALSE;
  return self->labels_path == NULL && !self->is_added && vlx_volume_get_sequence(volume) == NULL &&
         !viewer_is_channel(volume) && viewer_values_of(volume) != NULL &&
         viewer_looks_like_labels(viewer_values_of(volume));
}

void
viewer_load_read_companion(ViewerLoad *self, GArray *inputs, ViewerInput *input,
                           GCancellable *cancellable)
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

void
viewer_load_read_overlay(ViewerLoad *self, const char *text, GCancellable *cancellable)
{
  g_autoptr(VlxStudyReader) reader = viewer_load_new_reader(self, NULL);

  viewer_load_follow(self, reader);

  g_autoptr(GList) volumes =
      demo_load_volumes(text, reader, self->warnings, cancellable, viewer_load_error_place(self));
  if (volumes != NULL) {
    g_autoptr(GPtrArray) study = list_study(reader);
    take_volumes(self, reader, study, FALSE);
  }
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

void
viewer_load_put_in_order(ViewerLoad *self, GArray *inputs)
{
  VlxVolume *first = self->volumes->len > 1 ? self->volumes->pdata[0] : NULL;

  if (first != NULL && !viewer_series_has_uid(viewer_source_of(first)->series) &&
      looks_like_labels(self, inputs, first)) {
    g_ptr_array_remove_index(self->volumes, 0);
    g_array_index(inputs, ViewerInput, 0).is_labels =
        g_array_index(inputs, ViewerInput, 0).is_guessed = TRUE;
  }
  g_ptr_array_sort(self->volumes, finest_first);
}

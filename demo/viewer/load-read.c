/* The reading that a load does, on its own thread. */
#include "load.h"

#include "arguments.h"
#include "guess.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define PHANTOM_SPACING 1.0

static void
on_progress(ViewerLoad *self, double fraction)
{
  g_atomic_int_set(&self->percent, (int)(100 * fraction));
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

/* Only the first error is kept. */
static GError **
error_place(ViewerLoad *self)
{
  return self->error == NULL ? &self->error : NULL;
}

/* The series, the channel and the frame are meant for the first file that has voxels. */
static VlxStudyReader *
new_reader(ViewerLoad *self, const char *property, const char *path)
{
  VlxStudyReader *reader = g_object_new(VLX_TYPE_STUDY_READER, property, path, NULL);

  if (self->volumes->len == 0 && self->labelled == NULL)
    g_object_set(reader, "series", self->series, "channel", self->channel, "frame", self->frame,
                 "split-channels", self->channel >= 0 || self->frame < 0, NULL);
  return reader;
}

/* A UID is for typing after --series. In a window, the words of the chooser say more. */
static void
describe_series_in_warnings(ViewerLoad *self, VlxStudyReader *reader, const ViewerSource *source)
{
  for (guint i = 0; i < self->warnings->len && viewer_source_has_uid(source); i++) {
    GString *text = g_string_new(self->warnings->pdata[i]);
    g_string_replace(text, source->series,
                     vlx_study_reader_get_series_description(reader, source->series), 1);
    g_free(self->warnings->pdata[i]);
    self->warnings->pdata[i] = g_string_free(text, FALSE);
  }
}

/* The buffer keeps its ids, and the pages ask for them on the main thread. */
static void
prepare_labels(VlxVolume *volume)
{
  viewer_label_ids(volume);
}

static void
take_volumes(ViewerLoad *self, VlxStudyReader *reader, ViewerSource *source)
{
  g_autoptr(GList) volumes = vlx_study_reader_list_volumes(reader);

  describe_series_in_warnings(self, reader, source);
  for (GList *link = volumes; link != NULL; link = link->next) {
    viewer_source_attach(source, link->data);
    prepare_labels(link->data);
    g_ptr_array_add(self->volumes, g_object_ref(link->data));
  }
}

static void
take_labels(ViewerLoad *self, VlxVolume *labelled, const char *path)
{
  char *copy = g_strdup(path);

  g_free(self->labels_path);
  self->labels_path = copy;
  self->labelled = g_object_ref(labelled);
  prepare_labels(labelled);
  vlx_transfer_function_merge(self->look, vlx_volume_get_transfer_function(labelled));
}

/* Returns whether @reader has read the first file, with all its frames. */
static gboolean
run_first_reader(ViewerLoad *self, VlxStudyReader *reader, GCancellable *cancellable)
{
  g_object_set(reader, "frame", -1, NULL);
  if (!run_reader(self, reader, cancellable, &self->error))
    return FALSE;
  if (self->frame < (int)vlx_study_reader_get_frames(reader))
    return TRUE;

  /* There is no such frame, which the reader puts in words. */
  g_object_set(reader, "frame", self->frame, NULL);
  return run_reader(self, reader, cancellable, &self->error);
}

static void
read_first(ViewerLoad *self, GCancellable *cancellable)
{
  g_autoptr(VlxStudyReader) reader = new_reader(self, "path", self->volume_path);

  if (self->is_raw) {
    g_autoptr(VlxRawReader) layout = vlx_raw_reader_new();
    viewer_load_apply_raw_settings(self, layout);
    g_object_set(reader, "raw-settings", layout, NULL);
  }

  gboolean ok = run_first_reader(self, reader, cancellable);
  VlxVolume *volume = vlx_study_reader_get_volume(reader);
  self->source = viewer_source_new(reader);
  /* A file that names its own labels can be nothing else. */
  if (ok && viewer_values_of(volume) == NULL && self->labels_path == NULL && !self->is_added)
    take_labels(self, volume, self->volume_path);
  else if (ok)
    take_volumes(self, reader, self->source);
  if (ok && self->frame > 0 && vlx_volume_get_sequence(volume) != NULL)
    vlx_sequence_load_frame(vlx_volume_get_sequence(volume), self->frame, cancellable,
                            &self->error);
}

static void
read_labels(ViewerLoad *self, const char *path, GCancellable *cancellable)
{
  g_autoptr(VlxStudyReader) reader = new_reader(self, "labels-path", path);
  g_autoptr(GError) doubt = NULL;

  if (!run_reader(self, reader, cancellable, error_place(self)))
    return;
  take_labels(self, vlx_study_reader_get_volume(reader), path);
  if (vlx_buffer_check_labels(vlx_volume_get_labels(self->labelled), &doubt))
    return;

  /* The reader's own warning is for programmers, and names properties. */
  g_autofree char *name = g_filename_display_basename(self->labels_path);
  for (guint i = self->warnings->len; i-- > 0;)
    if (strstr(self->warnings->pdata[i], doubt->message) != NULL)
      g_ptr_array_remove_index(self->warnings, i);
  self->labels_in_doubt = TRUE;
  g_ptr_array_add(self->warnings,
                  g_strdup_printf(_("%s is not whole numbers, so it is no label map. A PET, a dose "
                                    "or an activation map is shown as a volume of its own."),
                                  name));
}

static gboolean
has_read_series(const ViewerLoad *self, const ViewerSource *source)
{
  for (guint i = 0; i < self->volumes->len && viewer_source_has_uid(source); i++)
    if (g_strcmp0(viewer_source_of(self->volumes->pdata[i])->series, source->series) == 0)
      return TRUE;
  return FALSE;
}

static void
read_guessed_labels(ViewerLoad *self, const char *path, GCancellable *cancellable)
{
  g_autofree char *name = g_filename_display_basename(path);

  read_labels(self, path, cancellable);
  self->labels_in_doubt = self->labelled != NULL;
  g_ptr_array_add(self->warnings, g_strdup_printf(_("%s is shown as labels."), name));
}

static gboolean
looks_like_labels(const ViewerLoad *self, VlxVolume *volume)
{
  return self->labels_path == NULL && !self->is_added && vlx_volume_get_sequence(volume) == NULL &&
         !viewer_is_channel(volume) && viewer_values_of(volume) != NULL &&
         viewer_looks_like_labels(viewer_values_of(volume));
}

static void
read_companion(ViewerLoad *self, const char *path, GCancellable *cancellable)
{
  g_autoptr(VlxStudyReader) reader = new_reader(self, "path", path);

  if (!run_reader(self, reader, cancellable, error_place(self)))
    return;

  g_autoptr(ViewerSource) source = viewer_source_new(reader);
  VlxVolume *volume = vlx_study_reader_get_volume(reader);
  if (viewer_values_of(volume) == NULL && self->labels_path == NULL && !self->is_added)
    take_labels(self, volume, path);
  else if (looks_like_labels(self, volume))
    read_guessed_labels(self, path, cancellable);
  else if (!has_read_series(self, source))
    take_volumes(self, reader, source);
}

static void
read_overlay(ViewerLoad *self, const char *text, GCancellable *cancellable)
{
  g_autoptr(VlxStudyReader) reader = new_reader(self, "path", NULL);

  g_signal_connect_swapped(reader, "progress", G_CALLBACK(on_progress), self);

  g_autoptr(GList) volumes =
      demo_load_volumes(text, reader, self->warnings, cancellable, error_place(self));
  if (volumes != NULL) {
    g_autoptr(ViewerSource) source = viewer_source_new(reader);
    take_volumes(self, reader, source);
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
  g_ptr_array_add(self->volumes, g_object_new(VLX_TYPE_VOLUME, "name", _("Head phantom"), "buffer",
                                              head, "labels", labels, NULL));
  /* The buffers keep these, and the pages ask for them on the main thread. */
  vlx_buffer_get_statistics(head, NULL, NULL, NULL);
  viewer_label_ids(self->volumes->pdata[0]);
  vlx_transfer_function_assign(self->look, look);
  self->look_is_given = TRUE;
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

static GObject *
read_shape(ViewerLoad *self, const ViewerFile *file, GCancellable *cancellable, GError **error)
{
  if (file->kind == VIEWER_FILE_CLIP)
    return G_OBJECT(vlx_clip_new_from_file(file->path, cancellable, error));
  if (file->kind == VIEWER_FILE_SURFACE)
    return G_OBJECT(demo_load_surface(file->path, file->settings, cancellable, error));

  g_autoptr(VlxStudyReader) reader = new_reader(self, "path", file->path);
  g_object_set(reader, "frame", self->volumes->len == 0 ? MAX(self->frame, 0) : 0, NULL);
  if (!run_reader(self, reader, cancellable, error))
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
put_in_order(ViewerLoad *self, GCancellable *cancellable)
{
  if (self->volumes->len > 1 && looks_like_labels(self, self->volumes->pdata[0])) {
    g_ptr_array_remove_index(self->volumes, 0);
    read_guessed_labels(self, self->volume_path, cancellable);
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

void
viewer_load_read(ViewerLoad *self, GCancellable *cancellable)
{
  if (self->phantom)
    make_phantom(self, cancellable);
  else if (self->volume_path != NULL)
    read_first(self, cancellable);
  if (self->error != NULL)
    return;

  for (guint i = 0; i < self->files->len; i++) {
    const ViewerFile *file = self->files->pdata[i];
    if (file->kind == VIEWER_FILE_COMPANION)
      read_companion(self, file->path, cancellable);
    else if (file->kind == VIEWER_FILE_OVERLAY)
      read_overlay(self, file->path, cancellable);
  }
  if (self->labels_path != NULL && self->labelled == NULL)
    read_labels(self, self->labels_path, cancellable);
  if (self->is_unordered)
    put_in_order(self, cancellable);
  find_peak(self);

  for (guint i = 0; i < self->files->len; i++) {
    ViewerFile *file = self->files->pdata[i];
    if (file->kind == VIEWER_FILE_LOOK)
      read_look(self, file->path, cancellable, error_place(self));
    else if (file->settings != NULL)
      file->shape = read_shape(self, file, cancellable, error_place(self));
  }
}

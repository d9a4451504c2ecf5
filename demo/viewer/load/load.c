#include "load/load.h"

#include "arguments.h"

#include <math.h>

static void
file_free(gpointer data)
{
  ViewerFile *file = data;
  g_clear_object(&file->shape);
  g_clear_object(&file->look);
  g_free(file->path);
  g_strfreev(file->settings);
  g_free(file);
}

static void
shown_clear(gpointer data)
{
  viewer_source_unref(((ViewerShown *)data)->source);
  g_object_unref(((ViewerShown *)data)->grid);
}

ViewerLoad *
viewer_load_new(void)
{
  ViewerLoad *self = g_atomic_rc_box_new0(ViewerLoad);

  self->files = g_ptr_array_new_with_free_func(file_free);
  self->volumes = g_ptr_array_new_with_free_func(g_object_unref);
  self->warnings = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  self->shown = g_array_new(FALSE, FALSE, sizeof(ViewerShown));
  g_array_set_clear_func(self->shown, shown_clear);
  self->units = VLX_UNITS_AUTO;
  self->frame = self->channel = -1;
  self->trim = NAN;
  return self;
}

static void
clear(gpointer data)
{
  ViewerLoad *self = data;

  g_free(self->scene_path);
  g_free(self->volume_path);
  g_free(self->store_path);
  g_free(self->series);
  g_free(self->labels_path);
  g_free(self->preset);
  g_clear_pointer(&self->raw_settings, g_hash_table_unref);
  g_ptr_array_unref(self->files);
  g_clear_pointer(&self->replaced, viewer_source_unref);
  g_ptr_array_unref(self->volumes);
  g_clear_pointer(&self->source, viewer_source_unref);
  g_clear_object(&self->labelled);
  g_clear_object(&self->listed);
  g_clear_pointer(&self->study, g_ptr_array_unref);
  g_array_unref(self->shown);
  g_free(self->presets_path);
  g_strfreev(self->presets);
  g_ptr_array_unref(self->warnings);
  g_clear_error(&self->error);
}

ViewerLoad *
viewer_load_ref(ViewerLoad *self)
{
  return g_atomic_rc_box_acquire(self);
}

void
viewer_load_unref(ViewerLoad *self)
{
  g_atomic_rc_box_release_full(self, clear);
}

void
viewer_load_add(ViewerLoad *self, ViewerFileKind kind, const char *path)
{
  if (kind <= VIEWER_FILE_LABELS && vlx_scene_file_detect(path)) {
    g_free(self->scene_path);
    self->scene_path = g_strdup(path);
    return;
  }

  ViewerFileKind guessed = kind == VIEWER_FILE_VOLUME ? viewer_guess_kind(path) : kind;
  gboolean is_guessed = guessed != kind;

  /* Labels may well be opened as a volume, but nothing else can. */
  if (guessed != VIEWER_FILE_LABELS)
    kind = guessed;
  if ((kind == VIEWER_FILE_VOLUME || kind == VIEWER_FILE_RAW) && self->volume_path != NULL)
    kind = guessed == VIEWER_FILE_LABELS && self->labels_path == NULL ? VIEWER_FILE_LABELS
                                                                      : VIEWER_FILE_COMPANION;
  if (kind == VIEWER_FILE_VOLUME || kind == VIEWER_FILE_RAW) {
    self->volume_path = g_strdup(path);
    self->is_raw = kind == VIEWER_FILE_RAW;
  } else if (kind == VIEWER_FILE_LABELS) {
    g_free(self->labels_path);
    self->labels_path = g_strdup(path);
  } else {
    ViewerFile *file = g_new0(ViewerFile, 1);
    gboolean has_settings =
        kind == VIEWER_FILE_SURFACE || kind == VIEWER_FILE_TERRAIN || kind == VIEWER_FILE_CLIP;
    file->kind = kind;
    file->is_guessed = is_guessed;
    file->path = has_settings ? demo_split_settings(path, &file->settings) : g_strdup(path);
    g_ptr_array_add(self->files, file);
  }
}

void
viewer_load_add_shown(ViewerLoad *self, guint place, VlxVolume *volume)
{
  if (viewer_source_of(volume) == NULL || viewer_values_of(volume) == NULL)
    return;

  /* The copy shares the voxels, and no signal of it reaches the window. */
  ViewerShown shown = {viewer_source_ref(viewer_source_of(volume)),
                       vlx_buffer_copy(viewer_values_of(volume)), viewer_labels_of(volume) != NULL};
  g_array_insert_val(self->shown, MIN(place, self->shown->len), shown);
}

const ViewerShown *
viewer_load_get_shown(const ViewerLoad *self, guint index)
{
  return &g_array_index(self->shown, ViewerShown, index);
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

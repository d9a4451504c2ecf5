#include "volumes/source.h"

#include <math.h>

#define SOURCE_KEY "viewer-source"
#define IDS_KEY "viewer-label-ids"
#define SERIES_KEY "viewer-label-series"
#define TABLE_KEY "viewer-label-table" /* of labels; and of a volume whose labels were closed */

ViewerSource *
viewer_source_new(const char *path, GPtrArray *study, VlxSeries *series)
{
  ViewerSource *self = g_atomic_rc_box_new0(ViewerSource);

  self->path = g_strdup(path);
  self->study = g_ptr_array_ref(study);
  g_set_object(&self->series, series);
  return self;
}

ViewerSource *
viewer_source_ref(ViewerSource *self)
{
  return g_atomic_rc_box_acquire(self);
}

static void
clear(gpointer data)
{
  ViewerSource *self = data;

  g_free(self->path);
  g_ptr_array_unref(self->study);
  g_clear_object(&self->series);
}

void
viewer_source_unref(ViewerSource *self)
{
  g_atomic_rc_box_release_full(self, clear);
}

ViewerSource *
viewer_source_of(VlxVolume *volume)
{
  return g_object_get_data(G_OBJECT(volume), SOURCE_KEY);
}

void
viewer_source_attach(ViewerSource *self, VlxVolume *volume)
{
  g_object_set_data_full(G_OBJECT(volume), SOURCE_KEY, viewer_source_ref(self),
                         (GDestroyNotify)viewer_source_unref);
}

gboolean
viewer_series_has_uid(VlxSeries *series)
{
  const char *id = series != NULL ? vlx_series_get_id(series) : "";

  return g_ascii_isdigit(id[0]) && strchr(id, '.') != NULL &&
         id[strspn(id, "0123456789./")] == '\0';
}

static void
keep(gpointer owner, const char *key, gpointer object)
{
  g_object_set_data_full(owner, key, object != NULL ? g_object_ref(object) : NULL,
                         object != NULL ? g_object_unref : NULL);
}

/* A source gives each volume that it is given to a buffer of its own. */
static gpointer
owner_of_labels(VlxVolume *volume)
{
  VlxVolumeSource *source = vlx_volume_get_label_source(volume);

  return source != NULL ? (gpointer)source : viewer_labels_of(volume);
}

void
viewer_note_labels(VlxVolume *volume, VlxStudyReader *reader)
{
  /* The buffer keeps its ids, and the pages ask for them on the main thread. */
  if (viewer_label_ids(volume) == NULL)
    return;

  g_autoptr(VlxTransferFunction) table = vlx_transfer_function_new();
  vlx_transfer_function_assign(table, vlx_volume_get_transfer_function(volume));
  keep(owner_of_labels(volume), TABLE_KEY, table);
  keep(owner_of_labels(volume), SERIES_KEY, vlx_study_reader_get_labels_series(reader, volume));
}

void
viewer_note_saved_labels(VlxVolume *volume)
{
  VlxTransferFunction *look = vlx_volume_get_transfer_function(volume);
  g_autoptr(VlxTransferFunction) table = vlx_transfer_function_new();
  gsize count = 0;
  g_autofree gint64 *ids = vlx_transfer_function_list_rows(look, &count);

  for (gsize i = 0; i < count; i++)
    if (ids[i] >= 0 && vlx_transfer_function_get_name(look, ids[i]) != NULL)
      vlx_transfer_function_set_name(table, ids[i], vlx_transfer_function_get_name(look, ids[i]));
  if (owner_of_labels(volume) != NULL)
    keep(owner_of_labels(volume), TABLE_KEY, table);
}

static gpointer
get_of_labels(VlxVolume *volume, const char *key)
{
  GObject *labels = owner_of_labels(volume);

  return labels != NULL ? g_object_get_data(labels, key) : NULL;
}

VlxSeries *
viewer_series_of_labels(VlxVolume *volume)
{
  return get_of_labels(volume, SERIES_KEY);
}

void
viewer_give_labels(VlxVolume *volume, VlxVolume *labelled)
{
  VlxTransferFunction *old = viewer_labels_of(volume) != NULL
                                 ? get_of_labels(volume, TABLE_KEY)
                                 : g_object_get_data(G_OBJECT(volume), TABLE_KEY);

  if (labelled != NULL)
    vlx_transfer_function_replace_table(vlx_volume_get_transfer_function(volume), old,
                                        get_of_labels(labelled, TABLE_KEY));
  keep(volume, TABLE_KEY, labelled == NULL ? old : NULL);
  if (labelled != NULL && vlx_volume_get_label_source(labelled) != NULL)
    vlx_volume_set_label_source(volume, vlx_volume_get_label_source(labelled));
  else
    vlx_volume_set_labels(volume, labelled != NULL ? vlx_volume_get_labels(labelled) : NULL);
}

const GArray *
viewer_label_ids(VlxVolume *volume)
{
  VlxBuffer *labels = viewer_labels_of(volume);
  GArray *ids = labels != NULL ? g_object_get_data(G_OBJECT(labels), IDS_KEY) : NULL;
  gsize count = 0;

  if (labels == NULL || ids != NULL)
    return ids;

  g_autofree gint64 *found = vlx_buffer_list_labels(labels, &count, NULL, NULL);
  ids = g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(gint64)), found, count);
  g_object_set_data_full(G_OBJECT(labels), IDS_KEY, ids, (GDestroyNotify)g_array_unref);
  return ids;
}

static VlxBuffer *
if_filled(VlxBuffer *buffer)
{
  return buffer != NULL && !vlx_buffer_is_empty(buffer) ? buffer : NULL;
}

VlxBuffer *
viewer_values_of(VlxVolume *volume)
{
  return if_filled(vlx_volume_get_typical_buffer(volume));
}

VlxBuffer *
viewer_labels_of(VlxVolume *volume)
{
  return if_filled(vlx_volume_get_labels(volume));
}

VlxBuffer *
viewer_grid_of(VlxVolume *volume)
{
  return viewer_values_of(volume) != NULL ? viewer_values_of(volume) : viewer_labels_of(volume);
}

ViewerGrid
viewer_finest_grid_of(VlxVolume *volume)
{
  VlxBuffer *buffer = viewer_grid_of(volume);
  VlxVolumeSource *source = buffer == viewer_values_of(volume)
                                ? vlx_volume_get_source(volume)
                                : vlx_volume_get_label_source(volume);
  const double *m = source != NULL ? vlx_volume_source_get_level_matrix(source, 0)
                                   : vlx_buffer_get_matrix(buffer);
  ViewerGrid grid = {{vlx_buffer_get_size_x(buffer), vlx_buffer_get_size_y(buffer),
                      vlx_buffer_get_size_z(buffer)}};

  for (int a = 0; a < 3; a++) {
    grid.size[a] = source != NULL ? vlx_volume_source_get_level_size(source, 0)[a] : grid.size[a];
    grid.spacing[a] = hypot(hypot(m[a], m[4 + a]), m[8 + a]);
  }
  grid.is_microscopic = cbrt(grid.spacing[0] * grid.spacing[1] * grid.spacing[2]) < 0.05;
  return grid;
}

gboolean
viewer_is_channel(VlxVolume *volume)
{
  VlxColor *color;

  g_object_get(volume, "color", &color, NULL);

  gboolean is_channel = color->alpha > 0;
  g_boxed_free(VLX_TYPE_COLOR, color);
  return is_channel;
}

#include "source.h"

#define SOURCE_KEY "viewer-source"
#define IDS_KEY "viewer-label-ids"

ViewerSource *
viewer_source_new(VlxStudyReader *reader)
{
  ViewerSource *self = g_atomic_rc_box_new0(ViewerSource);
  g_autoptr(GStrvBuilder) titles = g_strv_builder_new();

  g_object_get(reader, "path", &self->path, "loaded-series", &self->series, NULL);
  self->series_ids = g_strdupv((char **)vlx_study_reader_get_series_ids(reader));
  for (char **id = self->series_ids; *id != NULL; id++)
    g_strv_builder_add(titles, vlx_study_reader_get_series_description(reader, *id));
  self->series_titles = g_strv_builder_end(titles);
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
  g_free(self->series);
  g_strfreev(self->series_ids);
  g_strfreev(self->series_titles);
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
viewer_source_has_uid(const ViewerSource *self)
{
  return self->series != NULL && g_regex_match_simple("^[0-9]+\\.[0-9]+\\.", self->series, 0, 0);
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

gboolean
viewer_is_channel(VlxVolume *volume)
{
  VlxColor *color;

  g_object_get(volume, "color", &color, NULL);

  gboolean is_channel = color->alpha > 0;
  g_boxed_free(VLX_TYPE_COLOR, color);
  return is_channel;
}

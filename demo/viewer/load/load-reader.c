#include "load/load-reader.h"

#include "arguments.h"

static guint memory_budget; /* 0 leaves it to the readers; atomic */

void
viewer_set_memory_budget(guint mebibytes)
{
  g_atomic_int_set(&memory_budget, mebibytes);
}

static void
on_progress(ViewerLoad *self, double fraction)
{
  g_atomic_int_set(&self->percent, (int)(100 * fraction));
}

void
viewer_load_follow(ViewerLoad *self, gpointer reader)
{
  g_signal_connect_swapped(reader, "progress", G_CALLBACK(on_progress), self);
}

void
viewer_load_keep_warnings(ViewerLoad *self, gpointer reader)
{
  for (const char *const *line = vlx_producer_get_warnings(reader); *line != NULL; line++)
    if (!g_ptr_array_find_with_equal_func(self->warnings, *line, g_str_equal, NULL))
      g_ptr_array_add(self->warnings, g_strdup(*line));
}

gboolean
viewer_load_run_reader(ViewerLoad *self, gpointer reader, GCancellable *cancellable, GError **error)
{
  viewer_load_follow(self, reader);
  if (!vlx_reader_load(reader, cancellable, error))
    return FALSE;
  viewer_load_keep_warnings(self, reader);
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

  g_object_set(reader, "units", self->units == VLX_UNITS_ORIGINAL ? self->units : VLX_UNITS_AUTO,
               NULL);
  if (self->volumes->len == 0 && self->labelled == NULL && series == NULL)
    g_object_set(reader, "series", self->series, "channel", self->channel, "frame", self->frame,
                 "split-channels",
                 self->channel >= 0 || self->frame < 0 ||
                     (self->volume_path != NULL && demo_is_store(self->volume_path)),
                 NULL);
  if (g_atomic_int_get(&memory_budget) > 0)
    g_object_set(reader, "memory-budget", g_atomic_int_get(&memory_budget), NULL);
  return reader;
}

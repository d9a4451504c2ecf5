/* VlxStudyReader: what the last reading found in the file. */
#include "io/study/vlx-study-reader-private.h"

/**
 * vlx_study_reader_get_frames:
 * @self: a reader
 *
 * Gets [property@StudyReader:frames].
 *
 * Returns: the number of frames
 */
guint
vlx_study_reader_get_frames(VlxStudyReader *self)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self), 0);
  return self->contents.frames;
}

/**
 * vlx_study_reader_get_channels:
 * @self: a reader
 *
 * Gets [property@StudyReader:channels].
 *
 * Returns: the number of channels
 */
guint
vlx_study_reader_get_channels(VlxStudyReader *self)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self), 0);
  return self->contents.channels;
}

/**
 * vlx_study_reader_get_series_ids:
 * @self: a reader
 *
 * Lists the ids of the series that the last reading found, even if it then failed. Most formats
 * have none. They are the first entries of [method@StudyReader.list_series], which goes on with
 * what holds no image, such as a report or a plan.
 *
 * Returns: (transfer none) (array zero-terminated=1): values for [property@StudyReader:series]
 */
const char *const *
vlx_study_reader_get_series_ids(VlxStudyReader *self)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self), NULL);
  return vlx_contents_get_series_ids(&self->contents);
}

/**
 * vlx_study_reader_list_series:
 * @self: a reader
 *
 * Lists what the last reading found, even if it then failed, as a [class@SeriesReader] would.
 *
 * Returns: (transfer container) (element-type VlxSeries): the series
 */
GList *
vlx_study_reader_list_series(VlxStudyReader *self)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self), NULL);

  GList *list = NULL;
  for (guint i = self->all_series->len; i-- > 0;)
    list = g_list_prepend(list, self->all_series->pdata[i]);
  return list;
}

static VlxSeries *
find_shown_series(VlxStudyReader *self, VlxVolume *volume, guint of_labels)
{
  g_autoptr(GList) volumes = vlx_study_reader_list_volumes(self);
  int place = g_list_index(volumes, volume);

  return place >= 0 && 2 * (guint)place < self->shown_series->len
             ? self->shown_series->pdata[2 * (guint)place + of_labels]
             : NULL;
}

/**
 * vlx_study_reader_get_values_series:
 * @self: a reader
 * @volume: one of its volumes
 *
 * Tells which series gave @volume its values.
 *
 * Returns: (transfer none) (nullable): the series, or %NULL if the file has none
 */
VlxSeries *
vlx_study_reader_get_values_series(VlxStudyReader *self, VlxVolume *volume)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self) && VLX_IS_VOLUME(volume), NULL);
  return find_shown_series(self, volume, 0);
}

/**
 * vlx_study_reader_get_labels_series:
 * @self: a reader
 * @volume: one of its volumes
 *
 * Tells which series gave @volume its labels.
 *
 * Returns: (transfer none) (nullable): the series, or %NULL if they are from none that it lists
 */
VlxSeries *
vlx_study_reader_get_labels_series(VlxStudyReader *self, VlxVolume *volume)
{
  g_return_val_if_fail(VLX_IS_STUDY_READER(self) && VLX_IS_VOLUME(volume), NULL);
  return find_shown_series(self, volume, 1);
}

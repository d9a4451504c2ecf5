/* What the viewer notes about a volume while it reads it. */
#pragma once

#include <volumex.h>

/* The file or folder that a volume came from, and the series that it holds. */
typedef struct {
  char *path, *series;
  GStrv series_ids, series_titles;
} ViewerSource;

/* @reader has been run, and may have failed. */
ViewerSource *viewer_source_new(VlxStudyReader *reader);
ViewerSource *viewer_source_ref(ViewerSource *self);
void viewer_source_unref(ViewerSource *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ViewerSource, viewer_source_unref)

/* NULL for the phantom, and for labels that stand alone. */
ViewerSource *viewer_source_of(VlxVolume *volume);
void viewer_source_attach(ViewerSource *self, VlxVolume *volume);

/* Whether the series is DICOM's, with an id that no other has. */
gboolean viewer_source_has_uid(const ViewerSource *self);

/* The ids in a volume's labels, as gint64; NULL if it has none. The first call is slow. */
const GArray *viewer_label_ids(VlxVolume *volume);

/* These give NULL also for a buffer that is empty. */
VlxBuffer *viewer_values_of(VlxVolume *volume); /* a series' typical frame */
VlxBuffer *viewer_labels_of(VlxVolume *volume);
VlxBuffer *viewer_grid_of(VlxVolume *volume); /* the values, or else the labels */

/* Whether it has a colour of its own, as a microscope's channels do. */
gboolean viewer_is_channel(VlxVolume *volume);

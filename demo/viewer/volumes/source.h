/* What the viewer notes about a volume while it reads it. */
#pragma once

#include <volumex.h>

/* The file or folder that a volume came from. The channels of a file share one. */
typedef struct {
  char *path;
  GPtrArray *study;  /* the VlxSeries that it holds; most files have none */
  VlxSeries *series; /* that was read; may be NULL */
} ViewerSource;

/* @series may be NULL. */
ViewerSource *viewer_source_new(const char *path, GPtrArray *study, VlxSeries *series);
ViewerSource *viewer_source_ref(ViewerSource *self);
void viewer_source_unref(ViewerSource *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ViewerSource, viewer_source_unref)

/* NULL for the phantom, and for labels that stand alone. */
ViewerSource *viewer_source_of(VlxVolume *volume);
void viewer_source_attach(ViewerSource *self, VlxVolume *volume);

/* Whether it is DICOM, with an id that no other has. @series may be NULL. */
gboolean viewer_series_has_uid(VlxSeries *series);

/* Notes where the labels of @volume came from, if it has any, after @reader has read them. */
void viewer_note_labels(VlxVolume *volume, VlxStudyReader *reader);
/* The same after a scene was opened. That does not tell what the labels brought from what the user
 * chose, so the names count as theirs, since they would be wrong for any others. */
void viewer_note_saved_labels(VlxVolume *volume);
/* The series that they came from; may be NULL. */
VlxSeries *viewer_series_of_labels(VlxVolume *volume);
/* Gives @volume the labels of @labelled, with their names and colours in place of those that its
 * former labels brought. With NULL it has none, and keeps its look. */
void viewer_give_labels(VlxVolume *volume, VlxVolume *labelled);

/* The ids in a volume's labels, as gint64; NULL if it has none. The first call is slow. */
const GArray *viewer_label_ids(VlxVolume *volume);

/* These give NULL also for a buffer that is empty. */
VlxBuffer *viewer_values_of(VlxVolume *volume); /* a series' typical frame */
VlxBuffer *viewer_labels_of(VlxVolume *volume);
VlxBuffer *viewer_grid_of(VlxVolume *volume); /* the values, or else the labels */

typedef struct {
  guint64 size[3];
  double spacing[3];       /* mm */
  gboolean is_microscopic; /* its voxels are better told in µm */
} ViewerGrid;

/* For a volume that has a grid. Of a large volume it is that of level 0, and not the overview's. */
ViewerGrid viewer_finest_grid_of(VlxVolume *volume);

/* Whether it has a colour of its own, as a microscope's channels do. */
gboolean viewer_is_channel(VlxVolume *volume);

/* The three slices, the 3D view and the straightened one, and which of them are shown. */
#pragma once

#include "parts/parts.h"

/* The first four are in the order of their grid. */
typedef enum {
  VIEWER_VIEW_AXIAL,
  VIEWER_VIEW_3D,
  VIEWER_VIEW_CORONAL,
  VIEWER_VIEW_SAGITTAL,
  VIEWER_VIEW_STRAIGHTENED,
  VIEWER_N_VIEWS
} ViewerView;

typedef struct {
  const char *id;    /* of the layout that shows it alone, and of a slice in window.ui */
  const char *title; /* not yet translated */
} ViewerViewName;

extern const ViewerViewName viewer_view_names[VIEWER_N_VIEWS];

typedef struct ViewerViews ViewerViews;

ViewerViews *viewer_views_new(ViewerParts *parts);

GtkWidget *viewer_views_get(ViewerViews *self, ViewerView view);

/* The one that was used last, which is always shown. */
ViewerView viewer_views_get_current(ViewerViews *self);

/* Shows the 3D view alone, until there is something to slice. */
void viewer_views_force_3d(ViewerViews *self);

/* Puts the cursor and the slices where they start for a new scan. */
void viewer_views_start_slices(ViewerViews *self, VlxVolume *volume);

/* Undoes the slices' panning and zooming. */
void viewer_views_reset_slices(ViewerViews *self);

/* Moves the cursor to where there is something to see. That is no choice of the user's. */
void viewer_views_suggest_place(ViewerViews *self, const double position[3]);

/* The 3D view has a crosshair once the user has chosen a place, while slices go through it. */
void viewer_views_update_crosshair(ViewerViews *self);

/* Moves the focus from a field to the current view, so that what was typed takes effect. */
void viewer_views_commit_typing(ViewerViews *self);

/* Scene files */

void viewer_views_attach(ViewerViews *self, VlxSceneFile *file);
void viewer_views_clear_figures(ViewerViews *self);

/* A scene from another program may have views with other planes, or with a camera and cursors of
 * their own. This gives the window's views their planes, and the scene's camera and cursor, again.
 */
void viewer_views_relink(ViewerViews *self);

/* These write and read the properties `layout` and `cursor-was-moved` of @memo. */
void viewer_views_remember(ViewerViews *self, GObject *memo);
void viewer_views_restore(ViewerViews *self, GObject *memo);

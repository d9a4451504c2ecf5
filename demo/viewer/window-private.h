#pragma once

#include "labels-page.h"
#include "look-page.h"
#include "measure-page.h"
#include "recovery.h"
#include "shapes-page.h"
#include "time-bar.h"
#include "volume-list.h"
#include "window.h"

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

typedef struct ViewerQuery ViewerQuery;

struct _ViewerWindow {
  GtkApplicationWindow parent_instance;

  VlxVolumeView *view;
  VlxScene *scene;     /* the view's */
  VlxHistory *history; /* the scene's */
  GtkWidget *views[VIEWER_N_VIEWS], *four, *view_cell;
  ViewerView current; /* the one last used, which is always shown */
  gboolean is_double_click, cursor_was_moved;
  gboolean layout_is_forced; /* to 3D, since there was nothing to slice */
  guint filling_idle;

  GtkHeaderBar *header;
  GtkStack *pages;
  GtkWidget *sidebar, *sidebar_button, *menu_button, *overlay, *volume_place;
  GtkWidget *pick_title, *pick_details;
  GtkWidget *notice, *notice_label, *progress, *as_volume;
  GtkWidget *series_bar, *series_browser, *saved_views;
  GtkWidget *trouble_bar, *trouble_label, *locate_buttons, *connect_button;
  GtkWidget *recovery_bar, *recovery_label, *recent_files;
  ViewerTimeBar *time_bar;
  ViewerVolumeList *volume_list;
  ViewerLookPage *look_page;
  ViewerLabelsPage *labels_page;
  ViewerShapesPage *shapes_page;
  ViewerMeasurePage *measure_page;
  GtkWidget *label_table; /* weak */

  /* The work under way. Its callback must check for cancellation before it touches the window. */
  GCancellable *work;
  ViewerLoad *load; /* if it is a load */

  guint notice_timer;
  gboolean is_filming;

  /* Of the 3D view to what is visible. Any move of the camera ends it. */
  struct {
    guint idle;
    GCancellable *work;
    gboolean is_done;
    double aspect; /* of the view */
  } fitting;

  gboolean shows_channels;
  ViewerSource *offered; /* whose series the browser lists */

  /* A file that was opened as labels and may be a volume, and what those labels replaced. */
  struct {
    char *path;
    VlxVolume *volume;
    VlxBuffer *labels;
    VlxTransferFunction *look;
  } doubted;

  /* The scene file that is shown. */
  struct {
    VlxSceneFile *file;
    char *path;             /* NULL until a scene is opened or saved */
    gboolean differs;       /* from its file, in a way that the history does not know of */
    gboolean is_relocated;  /* likewise, but only in the places of files that the user has found */
    gboolean was_navigated; /* the user has dragged something since it was opened or saved */
    guint savings;          /* under way */
  } document;

  /* The copy of unsaved work. */
  struct {
    ViewerRecovery *own, *offered;
    guint timer;
    GCancellable *work;        /* while it is being written */
    GApplication *application; /* likewise; it is held */
    gint64 began, last_ms;
    gboolean has_failed;
  } recovery;

  ViewerQuery *query;    /* the question about unsaved edits, while it is open */
  GPtrArray *unsaved;    /* while files are taken over: the parts that had edits before */
  GObject *picked_shape; /* weak: the surface or marker that the cursor was put on */
};

/* window.c */
void viewer_window_reset_view(ViewerWindow *self);
void viewer_window_enable(ViewerWindow *self, const char *action, gboolean enabled);

/* window-camera.c */
void viewer_window_fit_view(ViewerWindow *self);
/* Whether the camera is fitted, or about to be, and the user has not moved it since. */
gboolean viewer_window_keeps_fit(ViewerWindow *self);
void viewer_window_clear_views(ViewerWindow *self);

/* window-volumes.c */
/* Never NULL, but it may be empty. */
VlxVolume *viewer_window_get_chosen(ViewerWindow *self);
/* Names the window after the file of @first, or else after @labels_path. */
void viewer_window_set_title(ViewerWindow *self, VlxVolume *first, const char *labels_path);
/* For when the chosen volume has been given other labels. */
void viewer_window_show_labels(ViewerWindow *self);

/* window-load.c */
/* Chooses the mode, the blend mode and the projection for a scan that begins with @first. */
void viewer_window_fit_mode(ViewerWindow *self, VlxVolume *first);

/* window-views.c */
/* The id of a view that is to fill the window, or NULL for all. */
void viewer_window_set_layout(ViewerWindow *self, const char *layout);
/* Puts the cursor and the slices where they start for a new scan. */
void viewer_window_start_slices(ViewerWindow *self, VlxVolume *volume);
void viewer_window_show_crosshair_in_3d(ViewerWindow *self);
/* Moves the cursor to where there is something to see. */
void viewer_window_suggest_place(ViewerWindow *self, const double position[3]);

/* window-measure.c */
void viewer_window_load_markups(ViewerWindow *self, const char *path);
void viewer_window_close_statistics(ViewerWindow *self);

/* window-save.c */
void viewer_window_tell_saved(ViewerWindow *self, const char *path, const GError *error);

/* window-scene.c */

/* To its file, or else to one that it asks for. */
void viewer_window_save_scene(ViewerWindow *self);
/* vlx_scene_file_save_async(), with the state of the window and its views. */
void viewer_window_write_scene(ViewerWindow *self, const char *path, GCancellable *cancellable,
                               GAsyncReadyCallback callback, gpointer user_data);
void viewer_window_attach_views(ViewerWindow *self, VlxSceneFile *file);
void viewer_window_clear_figures(ViewerWindow *self);
/* Makes @path, which may be NULL, the file that Save writes and that the window is named after. */
void viewer_window_name_scene(ViewerWindow *self, const char *path);
/* For when another scan takes the place of all that was shown. */
void viewer_window_forget_scene(ViewerWindow *self);
/* For a part that is now in a file of its own, which the scene's file knows nothing of. */
void viewer_window_mark_saved(ViewerWindow *self, gpointer part);

/* window-scene-open.c */

/* Takes over @load, which has a scene. Its other files are added to that. */
void viewer_window_open_scene(ViewerWindow *self, ViewerLoad *load);

/* window-recovery.c */

/* Has the copy brought up to date soon, or removed if nothing is unsaved. */
void viewer_window_plan_recovery(ViewerWindow *self);
/* Once the offered copy has been opened, it goes on as the window's own. Returns the path of the
 * scene that it is a copy of, or NULL. */
const char *viewer_window_take_recovery(ViewerWindow *self);

/* window-recent.c */

void viewer_window_add_recent(ViewerWindow *self, const char *path);

/* window-unsaved.c */
/* Around taking over what files hold. It is one step to undo, and no unsaved edit. With @afresh it
 * was another scan, which empties the history. */
void viewer_window_begin_opening(ViewerWindow *self);
void viewer_window_end_opening(ViewerWindow *self, gboolean afresh);
/* Asks before the edits to the volumes of @replaced, or with NULL to all that is shown, are lost.
 * It calls @func once, at once if there are none, and with FALSE if the window is destroyed. */
typedef void (*ViewerAnswerFunc)(ViewerWindow *self, gboolean go_on, gpointer data);
void viewer_window_ask_to_replace(ViewerWindow *self, ViewerSource *replaced, ViewerAnswerFunc func,
                                  gpointer data);
/* The same for a scene, which replaces the settings too. */
void viewer_window_ask_to_replace_all(ViewerWindow *self, ViewerAnswerFunc func, gpointer data);
gboolean viewer_window_has_unsaved(ViewerWindow *self);
/* Has a field give up what was typed in it. */
void viewer_window_commit_typing(ViewerWindow *self);
/* For when the scene has been saved, or not. A question may be waiting for it. */
void viewer_window_end_saving(ViewerWindow *self, gboolean is_saved);

/* window-work.c */
/* Shows @what with a progress bar, if it proves slow, and gives the window a new `work`. */
void viewer_window_begin_work(ViewerWindow *self, const char *what);
void viewer_window_end_work(ViewerWindow *self);
void viewer_window_stop_work(ViewerWindow *self);
/* Ends @work if it is still the window's. Returns whether there is anybody to tell of it. */
gboolean viewer_window_finish_work(ViewerWindow *self, GCancellable *work);
/* Says nothing while work is under way. */
void viewer_window_tell(ViewerWindow *self, const char *text, gboolean stays);

/* window-series.c */
/* Lists the series of @source or, if that is NULL or has no choice of them, of any volume. */
void viewer_window_offer_series(ViewerWindow *self, ViewerSource *source);

/* window-readout.c */
void viewer_window_show_pick(ViewerWindow *self, const VlxPick *pick);

/* Each adds the actions and the handlers of the file that it is named after. */
void viewer_window_load_init(ViewerWindow *self);
void viewer_window_light_init(ViewerWindow *self);
void viewer_window_open_init(ViewerWindow *self);
void viewer_window_save_init(ViewerWindow *self);
void viewer_window_scene_init(ViewerWindow *self);
void viewer_window_scene_open_init(ViewerWindow *self);
void viewer_window_recovery_init(ViewerWindow *self);
void viewer_window_recent_init(ViewerWindow *self);
void viewer_window_series_init(ViewerWindow *self);
void viewer_window_readout_init(ViewerWindow *self);
void viewer_window_label_surface_init(ViewerWindow *self);
void viewer_window_undo_init(ViewerWindow *self);
void viewer_window_unsaved_init(ViewerWindow *self);
void viewer_window_volumes_init(ViewerWindow *self);
void viewer_window_views_init(ViewerWindow *self);
void viewer_window_picture_init(ViewerWindow *self);
void viewer_window_camera_init(ViewerWindow *self);
void viewer_window_movie_init(ViewerWindow *self);
void viewer_window_export_init(ViewerWindow *self);
void viewer_window_measure_init(ViewerWindow *self);

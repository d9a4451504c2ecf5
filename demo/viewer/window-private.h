#pragma once

#include "labels-page.h"
#include "look-page.h"
#include "shapes-page.h"
#include "time-bar.h"
#include "volume-list.h"
#include "window.h"

struct _ViewerWindow {
  GtkApplicationWindow parent_instance;

  VlxVolumeView *view;
  VlxScene *scene; /* the view's */
  GtkHeaderBar *header;
  GtkStack *pages;
  GtkWidget *sidebar, *sidebar_button, *menu_button, *overlay, *volume_place;
  GtkWidget *readout, *pick_title, *pick_details;
  GtkWidget *notice, *notice_label, *progress, *as_volume;
  GtkWidget *series_bar, *series_box, *series;
  ViewerTimeBar *time_bar;
  ViewerVolumeList *volume_list;
  ViewerLookPage *look_page;
  ViewerLabelsPage *labels_page;
  ViewerShapesPage *shapes_page;

  /* The work under way. Its callback must check for cancellation before it touches the window. */
  GCancellable *work;
  ViewerLoad *load; /* if it is a load */

  guint notice_timer;

  gboolean shows_channels;
  ViewerSource *offered; /* whose series the chooser lists */
  gboolean is_updating;  /* the series is being set, and not by the user */

  /* A file that was opened as labels and may be a volume, and what those labels replaced. */
  struct {
    char *path;
    VlxVolume *volume;
    VlxBuffer *labels;
    VlxTransferFunction *look;
  } doubted;

  VlxTransferFunction *look; /* the chosen volume's */
  char *picked_shape;        /* the name of the surface or marker that the cursor was put on */
};

/* window.c */
void viewer_window_reset_view(ViewerWindow *self);
void viewer_window_enable(ViewerWindow *self, const char *action, gboolean enabled);

/* window-volumes.c */
/* Never NULL, but it may be empty. */
VlxVolume *viewer_window_get_chosen(ViewerWindow *self);
/* For when the chosen volume has been given other labels. */
void viewer_window_show_labels(ViewerWindow *self);

/* window-undo.c */
void viewer_window_follow_history(ViewerWindow *self);

/* window-work.c */
/* Shows @what with a progress bar, if it proves slow, and gives the window a new `work`. */
void viewer_window_begin_work(ViewerWindow *self, const char *what);
void viewer_window_end_work(ViewerWindow *self);
void viewer_window_stop_work(ViewerWindow *self);
/* Says nothing while work is under way. */
void viewer_window_tell(ViewerWindow *self, const char *text, gboolean stays);

/* window-series.c */
/* @source may be NULL. */
void viewer_window_offer_series(ViewerWindow *self, ViewerSource *source);
/* Puts the chooser back to what is shown. */
void viewer_window_show_series(ViewerWindow *self);

/* window-readout.c */
void viewer_window_show_pick(ViewerWindow *self, const VlxPick *pick);

/* Each adds the actions and the handlers of the file that it is named after. */
void viewer_window_load_init(ViewerWindow *self);
void viewer_window_open_init(ViewerWindow *self);
void viewer_window_save_init(ViewerWindow *self);
void viewer_window_series_init(ViewerWindow *self);
void viewer_window_readout_init(ViewerWindow *self);
void viewer_window_undo_init(ViewerWindow *self);
void viewer_window_volumes_init(ViewerWindow *self);

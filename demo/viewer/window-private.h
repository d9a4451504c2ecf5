#pragma once

#include "labels-page.h"
#include "look-page.h"
#include "shapes-page.h"
#include "window.h"

struct _ViewerWindow {
  GtkApplicationWindow parent_instance;

  VlxVolumeView *view;
  GtkHeaderBar *header;
  GtkStack *pages;
  GtkWidget *sidebar, *sidebar_button, *menu_button, *overlay;
  GtkWidget *readout, *pick_title, *pick_details;
  GtkWidget *notice, *notice_label, *progress;
  GtkWidget *series_bar, *series_box, *series, *frame_box, *frame;
  ViewerLookPage *look_page;
  ViewerLabelsPage *labels_page;
  ViewerShapesPage *shapes_page;

  /* The work under way. Its callback must check for cancellation before it touches the window. */
  GCancellable *work;
  ViewerLoad *load; /* if it is a load */

  guint notice_timer;

  char *volume_path, *series_id; /* of what is shown */
  guint shown_frame;
  gboolean is_updating; /* the series and the frame are being set, and not by the user */
};

/* window.c */
void viewer_window_reset_view(ViewerWindow *self);

/* window-work.c */
/* Shows @what with a progress bar, if it proves slow, and gives the window a new `work`. */
void viewer_window_begin_work(ViewerWindow *self, const char *what);
void viewer_window_end_work(ViewerWindow *self);
void viewer_window_stop_work(ViewerWindow *self);
/* Says nothing while work is under way. */
void viewer_window_tell(ViewerWindow *self, const char *text, gboolean stays);

/* window-series.c */
void viewer_window_series_init(ViewerWindow *self);
void viewer_window_offer_series(ViewerWindow *self, const ViewerLoad *load);
void viewer_window_show_position(ViewerWindow *self);
void viewer_window_follow_frame(ViewerWindow *self);

/* window-readout.c */
void viewer_window_show_pick(ViewerWindow *self, const VlxPick *pick);

/* Each adds the actions of the file that it is named after. */
void viewer_window_load_init(ViewerWindow *self);
void viewer_window_open_init(ViewerWindow *self);
void viewer_window_save_init(ViewerWindow *self);

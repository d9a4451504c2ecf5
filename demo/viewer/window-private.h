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

/* window-files.c */
void viewer_window_files_init(ViewerWindow *self);
void viewer_window_stop_work(ViewerWindow *self);

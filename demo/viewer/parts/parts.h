/* The main window is made of parts, each of which has one job and keeps its state to itself. This
 * struct is how they find each other. Its pointers are set once, while the window is made. No two
 * parts call each other: one that is made earlier reaches a later one only by a callback. */
#pragma once

#include "load/load.h"

#include <volumex-gtk.h>

typedef struct {
  GtkWindow *window;  /* owns all this, so work that may outlast it holds a reference */
  gboolean is_closed; /* the window's widgets are gone, but the parts' memory is still there */
  ViewerLoadFunc load;
  GObject *connections; /* see viewer_parts_connect() */
  GArray *owned;        /* see viewer_parts_add() */

  VlxVolumeView *view;
  VlxScene *scene;     /* the view's */
  VlxHistory *history; /* the scene's */

  GtkStack *pages;
  struct _ViewerVolumeList *volume_list;
  struct _ViewerLookPage *look_page;
  struct _ViewerLabelsPage *labels_page;
  struct _ViewerShapesPage *shapes_page;
  struct _ViewerMeasurePage *measure_page;

  struct ViewerNotice *notice;
  struct ViewerViews *views;
  struct ViewerSidebar *sidebar;
  struct ViewerFraming *framing;
  struct ViewerDefaults *defaults;
  struct ViewerSeries *series;
  struct ViewerDocument *document;
  struct ViewerRecovery *recovery;
  struct ViewerSceneSaving *scene_saving;
  struct ViewerConfirmation *confirmation;
} ViewerParts;

/* @window has a template with the 3D view in it. */
void viewer_parts_init(ViewerParts *self, GtkWindow *window, ViewerLoadFunc load);

/* For the window's destruction, and for its finalization. */
void viewer_parts_close(ViewerParts *self);
void viewer_parts_clear(ViewerParts *self);

/* Gives zeroed memory for a part. @close, which may be NULL, is called with it when the window is
 * destroyed, before the parts that were added earlier are closed. */
gpointer viewer_parts_add(ViewerParts *self, gsize size, GDestroyNotify close);

/* As g_signal_connect_swapped(), until the window is destroyed. */
void viewer_parts_connect(ViewerParts *self, gpointer emitter, const char *signal,
                          GCallback handler, gpointer data);

/* A widget of window.ui that window.c names. */
gpointer viewer_parts_find(ViewerParts *self, const char *id);

/* Adds an action of the window that toggles a boolean property. */
void viewer_parts_add_toggle(ViewerParts *self, const char *action, gpointer object,
                             const char *property);
void viewer_parts_enable(ViewerParts *self, const char *action, gboolean enabled);

/* The volume that the pages act on. It is never NULL, but it may be empty. */
VlxVolume *viewer_parts_get_chosen(ViewerParts *self);

/* Takes over @load and starts it, in place of whatever the window was reading. */
void viewer_parts_load(ViewerParts *self, ViewerLoad *load);

/* The value of an enum that an action's parameter names. */
int viewer_parse_nick(GType type, GVariant *nick);

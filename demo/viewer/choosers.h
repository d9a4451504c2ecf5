/* The file choosers. None of them blocks, and none calls back once its parent has gone. */
#pragma once

#include <gtk/gtk.h>

typedef struct {
  const char *title;
  GtkFileChooserAction action;
  const char *filter_name, *patterns; /* separated by spaces; NULL for any file */
  const char *suggested_name;
  int tag; /* handed back */
} ViewerChoice;

typedef void (*ViewerChosenFunc)(gpointer parent, int tag, const char *path);
void viewer_choose_file(GtkWindow *parent, const ViewerChoice *choice, ViewerChosenFunc chosen);

/* The tag that is handed back is the picture's size, in multiples of the view's. */
void viewer_choose_picture(GtkWindow *parent, int width, int height, ViewerChosenFunc chosen);

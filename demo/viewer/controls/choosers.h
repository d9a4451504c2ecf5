/* The file choosers. None of them blocks, and none calls back once its parent has gone. */
#pragma once

#include <gtk/gtk.h>

typedef struct {
  const char *title;
  GtkFileChooserAction action;
  const char *filter_name, *patterns; /* separated by spaces; NULL for any file */
  const char *suggested_name; /* a saved name that fits no pattern gets the suffix of the first */
  int tag;                    /* handed back */
  void (*cancelled)(gpointer data);
} ViewerChoice;

typedef void (*ViewerChosenFunc)(gpointer data, int tag, const char *path);
void viewer_choose_file(GtkWindow *parent, const ViewerChoice *choice, ViewerChosenFunc chosen,
                        gpointer data);

typedef struct {
  int width, height;    /* of a view */
  int view;             /* the one that is chosen at first */
  const char *views[8]; /* the titles of those on offer, with NULL for the others */
} ViewerPictureChoice;

/* The picture is to be @times the size of the view. @dpi is 0 if none was chosen. */
typedef void (*ViewerPictureFunc)(gpointer data, int view, int times, double dpi, const char *path);
void viewer_choose_picture(GtkWindow *parent, const ViewerPictureChoice *choice,
                           ViewerPictureFunc chosen, gpointer data);

typedef struct {
  int subject;             /* the one that is chosen at first */
  const char *subjects[8]; /* the titles of those on offer, with NULL for the others */
} ViewerMovieChoice;

typedef void (*ViewerMovieFunc)(gpointer data, int subject, GtkRequisition size, const char *path);
void viewer_choose_movie(GtkWindow *parent, const ViewerMovieChoice *choice, ViewerMovieFunc chosen,
                         gpointer data);

/* The folder in which the next chooser of @parent opens. Choosing a file sets it too. */
void viewer_choosers_set_folder(GtkWindow *parent, const char *folder);

/* Closes any chooser of @parent, without calling back. */
void viewer_choosers_close(GtkWindow *parent);

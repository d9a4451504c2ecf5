/* Runs volumex-viewer in the test's own process, in a folder that holds:
 *
 *   cube.nii      the cube of fixture.h
 *   halves.nii    labels: 1 on its right half and 2 on its left, with names in halves.nii.txt
 *   colors.ctbl   red for label 1 and blue for label 2
 *   times.nrrd    three frames of 2³ voxels, all 97, then 98, then 99 */
#pragma once

#include "fixture.h"
#include "window.h"

#define ATLAS "cube.nii --labels=halves.nii --tf=colors.ctbl"

typedef struct {
  GtkApplication *application;
  GtkWidget *window;
  VlxVolumeView *view;
  const char *first_layout; /* the one that the window opened with */
} Viewer;

void viewer_test_init(int *argc, char ***argv);
int viewer_test_run(void);

/* @arguments is the command line. The test begins once they have been read, with the 3D view
 * filling the window, and set up as that of fixture.h is. */
void viewer_test_add(const char *path, const char *arguments, void (*test)(Viewer *));

/* Waits until nothing is being read, saved or rendered. */
void viewer_settle(Viewer *self);
void viewer_face_front(Viewer *self);
void viewer_show_all_views(Viewer *self);

/* A widget by its id in a .ui file, or its name; it must be there. */
GtkWidget *viewer_find(GtkWidget *root, const char *id);
void viewer_click(Viewer *self, const char *id);

/* The place of a point in the view, and the colour there, seen from the front. */
GdkPoint viewer_place(Viewer *self, double x, double z);
guint32 viewer_pixel(Viewer *self, double x, double z);
#define assert_seen(viewer, x, z, color) \
  g_assert_cmphex(fixture_snap(viewer_pixel(viewer, x, z), color), ==, color)

/* The place of a point in the slice view @id. */
GdkPoint viewer_slice_place(Viewer *self, const char *id, double x, double y, double z);
void viewer_click_slice(Viewer *self, const char *id, double x, double y, double z);

/* The window with that title, with the keyboard. */
GtkWidget *viewer_wait_for_window(const char *title);

/* The dialog that is open, with the keyboard. */
GtkWidget *viewer_wait_for_dialog(Viewer *self);

/* Answers the file chooser that has been asked for with a name in the test's folder. */
void viewer_choose(Viewer *self, const char *name);

/* Activates an action that asks for a file, answers it, and waits. */
void viewer_open_with(Viewer *self, const char *action, const char *name);

/* Drags files, with spaces between their @names, onto the widget @id, and waits. */
void viewer_drop(Viewer *self, const char *id, const char *names);

const char *viewer_text_of(Viewer *self, const char *id);
double viewer_number(gpointer object, const char *property);

void viewer_write(const char *name, gconstpointer data, gssize length);

/* Keeps the rows of a list box in step with a scene's clips, surfaces and markers. */
#pragma once

#include <volumex-gtk.h>

/* The rows follow as soon as the main loop is idle, in the order in which the shapes first came. */
void viewer_shape_list_attach(GtkListBox *list, VlxScene *scene);

/* Brings the rows up to date at once. */
void viewer_shape_list_refill(GtkListBox *list);

GtkListBoxRow *viewer_shape_list_find_row(GtkListBox *list, GObject *shape);
GObject *viewer_shape_of_row(GtkListBoxRow *row);

GList *viewer_list_shapes(VlxScene *scene);

/* A marker's name is its text. */
const char *viewer_shape_get_name(GObject *shape);
void viewer_shape_set_name(GObject *shape, const char *name);

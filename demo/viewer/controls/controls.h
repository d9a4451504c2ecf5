/* Wires the controls of a .ui file to an object: a control edits the property that it is named
 * after. A combo box's ids are the nicks of the property's enum. */
#pragma once

#include <volumex-gtk.h>

/* Binds the named controls within @root to @object, or to nothing if that is NULL, in place of any
 * earlier object. Rows for properties that @object lacks are hidden. */
void viewer_controls_bind(GtkWidget *root, gpointer object);

/* The same, with each control bound to the first of @objects that has its property. */
void viewer_controls_bind_several(GtkWidget *root, gpointer *objects, gsize n_objects);

/* The bindings from a property to each control within @root that edits one. */
GPtrArray *viewer_controls_list_bindings(GtkWidget *root);

/* The control for a property; NULL if there is none. */
GtkWidget *viewer_controls_find(GtkWidget *root, const char *name);

/* Shows or hides a control with the label of its row. */
void viewer_controls_set_visible(GtkWidget *control, gboolean visible);

/* Readies the controls within @root, once. The wheel is left to the list that they scroll in, so
 * that they do not change in passing, numbers read the right way in any script, and a slider that
 * shows its number takes a typed one. */
void viewer_controls_prepare(GtkWidget *root);

/* Gives a slider a range, with steps and digits that suit it. */
void viewer_controls_fit(GtkWidget *slider, double low, double high);

/* Lets a combo box be narrower than its longest item. */
void viewer_controls_ellipsize(GtkComboBoxText *combo);

/* A row of a popover menu that shows @text as it is, and activates @action with a string. */
GtkWidget *viewer_controls_new_menu_item(const char *text, const char *action, const char *target);

/* Destroys the children of @container. */
void viewer_controls_empty(GtkContainer *container);

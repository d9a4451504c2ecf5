/* Checks that hold for whatever a window or a popover shows, with no list of its widgets. Each
 * fault is told in a message, and fails the test at its end. */
#pragma once

#include <gtk/gtk.h>

/* Every control has a name for a screen reader. Every text and every drawing stands out from its
 * background. Every picture has the screen's resolution. Nothing sticks out of the window. */
void audit_looks(GtkWidget *root);

/* Real presses of Tab lead past every control, past nothing hidden, and back to the start. */
void audit_keyboard(GtkWidget *root);

/* Fails if a widget class of ours has been registered, but audit_looks() has never met it. */
void audit_assert_every_class_was_met(void);

/* The widgets of @type that are shown in @root, each with a reference. */
GPtrArray *audit_list_shown(GtkWidget *root, GType type);

/* What both views need to know of the pointer: which button is down, whether it has been dragged,
 * pinches, and the pointer's shape. Lengths are in logical pixels.
 *
 * The views take events in their classes' handlers and not through gestures, so that an
 * application's own handler runs first, and can keep an event from the view by returning TRUE. */
#pragma once

#include <gtk/gtk.h>

typedef gboolean (*VlxEventFunc)(GtkWidget *view, GdkEvent *event);

/* Sends the class's button, motion, crossing, scroll and key-press events to @handler. */
void vlx_pointer_take_events(GtkWidgetClass *klass, VlxEventFunc handler);

/* Hands a button, motion or key event to GtkWidget's own handler, through which the application's
 * gestures and key bindings get it. Returns whether one of those has used it. */
gboolean vlx_pointer_chain_up(GtkWidget *view, GdkEvent *event);

/* The clicks of the wheel, which are positive upward. A touchpad gives fractions. */
double vlx_pointer_count_scroll_steps(const GdkEventScroll *event);

/* The main key that a key of the keypad stands for. = counts as +, which needs Shift. */
guint vlx_pointer_get_plain_key(const GdkEventKey *event);

/* A step of a pinch. The fingers have spread by @factor, and their middle has moved from @x, @y. */
typedef struct {
  double factor, x, y, right, down;
} VlxPinch;

typedef void (*VlxPinchFunc)(gpointer data, const VlxPinch *pinch);

typedef struct VlxPointer VlxPointer;

/* Makes @view take the focus and the events. */
VlxPointer *vlx_pointer_new(GtkWidget *view, VlxPinchFunc pinched, gpointer data);
void vlx_pointer_free(VlxPointer *self);

/* Without this, pinches are left to the application. It is on at first. */
void vlx_pointer_set_takes_pinches(VlxPointer *self, gboolean takes_pinches);

/* Starts a click or a drag. It ends with the release, or when the release can no longer come. */
void vlx_pointer_press(VlxPointer *self, const GdkEventButton *event);
void vlx_pointer_release(VlxPointer *self);

/* Gives how far a drag has gone since the last call. Returns FALSE if no button is down, or if the
 * pointer has not yet moved further than it may in a click. */
gboolean vlx_pointer_drag(VlxPointer *self, const GdkEventMotion *event, double *right,
                          double *down);

/* The button that is down, or 0. */
guint vlx_pointer_get_button(VlxPointer *self);

/* These two tell of the last press, also after its release. */
gboolean vlx_pointer_has_dragged(VlxPointer *self);
void vlx_pointer_get_press(VlxPointer *self, double *x, double *y);

/* A view shows that it has the focus only while the user works with the keys. */
void vlx_pointer_set_in_use(VlxPointer *self, gboolean in_use);
gboolean vlx_pointer_shows_focus(VlxPointer *self);

/* @name is a static CSS cursor name, or NULL for the usual shape. The window's cursor is touched
 * only when that changes, so an application may set its own. */
void vlx_pointer_set_shape(VlxPointer *self, const char *name);

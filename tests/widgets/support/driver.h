/* Works widgets as a person does: real pointer and key events, through XTest, on an X server of the
 * test's own. Coordinates count from a widget's top left corner, in GTK's units. Each call returns
 * when its events have been handled. */
#pragma once

#include <gtk/gtk.h>

/* In place of gtk_test_init(). The server ends with the process. */
void driver_init(int *argc, char ***argv);

/* A new window around @child, painted and with the keyboard. Destroy it when done. */
GtkWidget *driver_show(GtkWidget *child, int width, int height);

/* There is no window manager to hand the keyboard to a dialog, or back. */
void driver_focus(GtkWidget *window);

/* Handles all the events that have been sent. */
void driver_sync(void);

/* Under the sanitizers, refining one picture can take most of a minute. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define DRIVER_PATIENCE (5 * G_TIME_SPAN_MINUTE)
#else
#define DRIVER_PATIENCE G_TIME_SPAN_MINUTE
#endif

/* Runs the main loop until @condition holds; the test fails if that takes too long. */
#define driver_wait_until(condition)                             \
  G_STMT_START                                                   \
  {                                                              \
    gint64 deadline_ = g_get_monotonic_time() + DRIVER_PATIENCE; \
    while (!(condition))                                         \
      driver_iterate(deadline_, #condition);                     \
  }                                                              \
  G_STMT_END
void driver_iterate(gint64 deadline, const char *what);

void driver_move(GtkWidget *widget, int x, int y);

/* Buttons 4 and 5 turn the wheel up and down, and 6 and 7 left and right. */
void driver_button(guint button, gboolean down);

/* Clicks are never taken for double clicks, however fast they follow, but for those of the second
 * call. */
void driver_click(GtkWidget *widget, int x, int y, guint button);
void driver_double_click(GtkWidget *widget, int x, int y);
void driver_click_middle_of(GtkWidget *widget);
void driver_drag(GtkWidget *widget, int from_x, int from_y, int to_x, int to_y, guint button);

/* Presses and lets go of a key, given as gtk_accelerator_parse() reads it: "<Control>z", "plus". */
void driver_key(const char *accelerator);
void driver_hold(guint keyval, gboolean down);
void driver_type(const char *ascii);

/* What the screen shows of @widget after the next paint, in device pixels. */
GdkPixbuf *driver_capture(GtkWidget *widget);

/* 0xRRGGBB. */
guint32 driver_pixel(GdkPixbuf *picture, int x, int y);

/* The first widget of @type, or with the GtkWidget name @name, within @root; NULL if none. */
GtkWidget *driver_find(GtkWidget *root, GType type, const char *name);

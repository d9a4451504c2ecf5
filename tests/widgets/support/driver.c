#include "driver.h"

#include <X11/XKBlib.h>
#include <X11/extensions/XTest.h>
#include <gdk/gdkx.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>

static Display *
display(void)
{
  return GDK_DISPLAY_XDISPLAY(gdk_display_get_default());
}

static void
end_with_parent(gpointer unused)
{
  prctl(PR_SET_PDEATHSIG, SIGTERM);
}

static void
start_server(void)
{
  const char *argv[] = {"Xvfb",         "-displayfd", "1",   "-screen",  "0",
                        "1920x1200x24", "-nolisten",  "tcp", "-noreset", NULL};
  g_autoptr(GError) error = NULL;
  char name[16] = ":";
  int out;

  g_spawn_async_with_pipes(NULL, (char **)argv, NULL,
                           G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD |
                               G_SPAWN_STDERR_TO_DEV_NULL,
                           end_with_parent, NULL, NULL, NULL, &out, NULL, &error);
  g_assert_no_error(error);

  FILE *stream = fdopen(out, "r");
  g_assert_nonnull(fgets(name + 1, sizeof name - 1, stream));
  fclose(stream);
  g_setenv("DISPLAY", g_strchomp(name), TRUE);
  g_setenv("GDK_BACKEND", "x11", TRUE);
}

static void
allow_double_clicks(gboolean allow)
{
  g_object_set(gtk_settings_get_default(), "gtk-double-click-time", allow ? 60000 : 0, NULL);
}

void
driver_init(int *argc, char ***argv)
{
  start_server();
  gtk_test_init(argc, argv, NULL);
  g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, "gtk-cursor-blink",
               FALSE, NULL);
  allow_double_clicks(FALSE);
  XAutoRepeatOff(display());
}

void
driver_iterate(gint64 deadline, const char *what)
{
  if (g_get_monotonic_time() > deadline)
    g_error("Waited in vain for %s", what);
  if (!g_main_context_iteration(NULL, FALSE))
    g_usleep(1000);
}

static void
set_flag(gboolean *flag)
{
  *flag = TRUE;
}

static gboolean
marker_arrived(gboolean *flag)
{
  *flag = TRUE;
  return GDK_EVENT_STOP;
}

/* GDK holds events back around each frame, so an idle main loop does not show that all have been
 * handled. One that is sent after them does. */
void
driver_sync(void)
{
  static GtkWidget *mailbox;
  static gboolean arrived;

  if (mailbox == NULL) {
    mailbox = gtk_invisible_new();
    gtk_widget_add_events(mailbox, GDK_PROPERTY_CHANGE_MASK);
    gtk_widget_realize(mailbox);
    g_signal_connect_swapped(mailbox, "property-notify-event", G_CALLBACK(marker_arrived),
                             &arrived);
  }
  XSync(display(), False);
  arrived = FALSE;
  gdk_property_change(gtk_widget_get_window(mailbox), gdk_atom_intern_static_string("DRIVER"),
                      gdk_atom_intern_static_string("STRING"), 8, GDK_PROP_MODE_REPLACE,
                      (const guchar *)"", 0);
  XSync(display(), False);
  driver_wait_until(arrived);

  /* Bounded, since a widget that animates always has more to do. */
  for (int i = 0; i < 200 && g_main_context_iteration(NULL, FALSE); i++)
    continue;
}

static void
wait_for_paint(GtkWidget *widget)
{
  GdkFrameClock *clock = gtk_widget_get_frame_clock(widget);
  gboolean painted = FALSE;

  if (clock == NULL || !gtk_widget_get_mapped(widget))
    return;
  g_object_ref(clock);
  gulong handler = g_signal_connect_swapped(clock, "after-paint", G_CALLBACK(set_flag), &painted);
  gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
  driver_wait_until(painted);
  g_signal_handler_disconnect(clock, handler);
  g_object_unref(clock);
  driver_sync();
}

void
driver_focus(GtkWidget *window)
{
  driver_sync();
  XSetInputFocus(display(), GDK_WINDOW_XID(gtk_widget_get_window(window)), RevertToPointerRoot,
                 CurrentTime);
  driver_wait_until(gtk_window_has_toplevel_focus(GTK_WINDOW(window)));
}

GtkWidget *
driver_show(GtkWidget *child, int width, int height)
{
  GtkWidget *window = gtk_window_new(GTK_WINDOW_TOPLEVEL);

  XTestFakeMotionEvent(display(), -1, 1919, 1199, CurrentTime);
  gtk_window_set_default_size(GTK_WINDOW(window), width, height);
  gtk_container_add(GTK_CONTAINER(window), child);
  gtk_widget_show_all(window);
  driver_focus(window);
  wait_for_paint(window);
  return window;
}

/* Within the window of its toplevel. */
static GdkPoint
place_of(GtkWidget *widget, int x, int y)
{
  GdkPoint place;

  g_assert_true(gtk_widget_translate_coordinates(widget, gtk_widget_get_toplevel(widget), x, y,
                                                 &place.x, &place.y));
  return place;
}

void
driver_move(GtkWidget *widget, int x, int y)
{
  GtkWidget *toplevel = gtk_widget_get_toplevel(widget);
  int scale = gtk_widget_get_scale_factor(widget);

  wait_for_paint(toplevel); /* for the layout */
  GdkPoint place = place_of(widget, x, y);
  gdk_window_get_root_coords(gtk_widget_get_window(toplevel), place.x, place.y, &x, &y);
  XTestFakeMotionEvent(display(), -1, x * scale, y * scale, CurrentTime);
  driver_sync();
}

void
driver_button(guint button, gboolean down)
{
  /* Two presses in one millisecond would be a double click. */
  XTestFakeButtonEvent(display(), button, down, down ? 2 : CurrentTime);
  driver_sync();
}

void
driver_click(GtkWidget *widget, int x, int y, guint button)
{
  driver_move(widget, x, y);
  driver_button(button, TRUE);
  driver_button(button, FALSE);
}

void
driver_double_click(GtkWidget *widget, int x, int y)
{
  driver_click(widget, x, y, 1);
  allow_double_clicks(TRUE);
  driver_button(1, TRUE);
  allow_double_clicks(FALSE);
  driver_button(1, FALSE);
}

void
driver_click_middle_of(GtkWidget *widget)
{
  wait_for_paint(gtk_widget_get_toplevel(widget));
  driver_click(widget, gtk_widget_get_allocated_width(widget) / 2,
               gtk_widget_get_allocated_height(widget) / 2, 1);
}

void
driver_drag(GtkWidget *widget, int from_x, int from_y, int to_x, int to_y, guint button)
{
  const int steps = 3;

  driver_move(widget, from_x, from_y);
  driver_button(button, TRUE);
  for (int i = 1; i <= steps; i++)
    driver_move(widget, from_x + (to_x - from_x) * i / steps, from_y + (to_y - from_y) * i / steps);
  driver_button(button, FALSE);
}

void
driver_hold(guint keyval, gboolean down)
{
  KeyCode code = XKeysymToKeycode(display(), keyval);

  g_assert_cmpint(code, !=, 0);
  XTestFakeKeyEvent(display(), code, down, CurrentTime);
  driver_sync();
}

static void
hold_modifiers(GdkModifierType modifiers, gboolean down)
{
  if (modifiers & GDK_CONTROL_MASK)
    driver_hold(GDK_KEY_Control_L, down);
  if (modifiers & GDK_SHIFT_MASK)
    driver_hold(GDK_KEY_Shift_L, down);
  if (modifiers & GDK_MOD1_MASK)
    driver_hold(GDK_KEY_Alt_L, down);
}

static void
stroke(guint keyval, GdkModifierType modifiers)
{
  if (XkbKeycodeToKeysym(display(), XKeysymToKeycode(display(), keyval), 0, 0) != keyval)
    modifiers |= GDK_SHIFT_MASK;
  hold_modifiers(modifiers, TRUE);
  driver_hold(keyval, TRUE);
  driver_hold(keyval, FALSE);
  hold_modifiers(modifiers, FALSE);
}

void
driver_key(const char *accelerator)
{
  GdkModifierType modifiers;
  guint keyval;

  gtk_accelerator_parse(accelerator, &keyval, &modifiers);
  g_assert_cmpuint(keyval, !=, 0);
  stroke(keyval, modifiers);
}

void
driver_type(const char *ascii)
{
  for (; *ascii != '\0'; ascii++)
    stroke(gdk_unicode_to_keyval((guchar)*ascii), 0);
}

GdkPixbuf *
driver_capture(GtkWidget *widget)
{
  GtkWidget *toplevel = gtk_widget_get_toplevel(widget);

  driver_sync();
  wait_for_paint(toplevel);
  GdkPoint place = place_of(widget, 0, 0);
  return gdk_pixbuf_get_from_window(gtk_widget_get_window(toplevel), place.x, place.y,
                                    gtk_widget_get_allocated_width(widget),
                                    gtk_widget_get_allocated_height(widget));
}

guint32
driver_pixel(GdkPixbuf *picture, int x, int y)
{
  g_assert_true(x >= 0 && x < gdk_pixbuf_get_width(picture));
  g_assert_true(y >= 0 && y < gdk_pixbuf_get_height(picture));

  const guint8 *p = gdk_pixbuf_read_pixels(picture) + (gsize)y * gdk_pixbuf_get_rowstride(picture) +
                    (gsize)x * gdk_pixbuf_get_n_channels(picture);
  return (guint32)p[0] << 16 | p[1] << 8 | p[2];
}

typedef struct {
  GType type;
  const char *name;
  GtkWidget *found;
} Search;

static void
search_in(GtkWidget *widget, gpointer data)
{
  Search *search = data;

  if (search->found != NULL)
    return;
  if (search->name != NULL ? g_str_equal(gtk_widget_get_name(widget), search->name)
                           : G_TYPE_CHECK_INSTANCE_TYPE(widget, search->type))
    search->found = widget;
  else if (GTK_IS_CONTAINER(widget))
    gtk_container_forall(GTK_CONTAINER(widget), search_in, search);
}

GtkWidget *
driver_find(GtkWidget *root, GType type, const char *name)
{
  Search search = {type, name};

  search_in(root, &search);
  return search.found;
}

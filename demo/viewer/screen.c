#include "screen.h"

static gboolean
is_toplevel(gpointer widget)
{
  return GTK_IS_WINDOW(widget) && gtk_window_get_window_type(widget) == GTK_WINDOW_TOPLEVEL;
}

/* A main window that is too large fills the page, and then follows its size. */
static void
fit(gpointer window, gpointer unused)
{
  GdkRectangle screen, place;

  if (!is_toplevel(window) || !gtk_widget_get_mapped(window) || gtk_window_is_maximized(window))
    return;
  gdk_monitor_get_geometry(gdk_display_get_monitor(gtk_widget_get_display(window), 0), &screen);

  /* The frame takes in the title bar and the shadow, which the size leaves out. */
  GdkWindow *frame = gtk_widget_get_window(window);
  int width, height;
  gtk_window_get_size(window, &width, &height);
  gdk_window_get_position(frame, &place.x, &place.y);
  place.width = MIN(gdk_window_get_width(frame), screen.width);
  place.height = MIN(gdk_window_get_height(frame), screen.height);

  int spare_x = gdk_window_get_width(frame) - place.width;
  int spare_y = gdk_window_get_height(frame) - place.height;
  if (spare_x + spare_y > 0 && GTK_IS_APPLICATION_WINDOW(window)) {
    gtk_window_maximize(window);
    return;
  }
  if (spare_x + spare_y > 0)
    gtk_window_resize(window, MAX(width - spare_x, 1), MAX(height - spare_y, 1));
  gdk_window_move(frame, CLAMP(place.x, 0, screen.width - place.width),
                  CLAMP(place.y, 0, screen.height - place.height));
}

static void
fit_all(void)
{
  g_autoptr(GList) windows = gtk_window_list_toplevels();

  g_list_foreach(windows, fit, NULL);
}

/* The window in front: a dialog that is open on @window, or else @window itself. */
static GtkWindow *
find_front(GtkWindow *window)
{
  g_autoptr(GList) windows = gtk_window_list_toplevels();

  for (GList *link = windows; link != NULL; link = link->next)
    if (is_toplevel(link->data) && gtk_widget_get_mapped(link->data) &&
        gtk_window_get_modal(link->data) && gtk_window_get_transient_for(link->data) == window)
      return find_front(link->data);
  return window;
}

static gboolean
give_keyboard(gpointer window)
{
  if (gtk_widget_get_mapped(window))
    gdk_window_focus(gtk_widget_get_window(GTK_WIDGET(find_front(window))), GDK_CURRENT_TIME);
  return G_SOURCE_REMOVE;
}

static void
give_keyboard_soon(GtkWindow *window)
{
  if (window != NULL)
    g_idle_add_full(G_PRIORITY_DEFAULT, give_keyboard, g_object_ref(window), g_object_unref);
}

static gboolean
on_signal(GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer unused)
{
  gpointer window = g_value_get_object(values);

  if (is_toplevel(window) && g_str_equal(g_signal_name(hint->signal_id), "unmap")) {
    give_keyboard_soon(gtk_window_get_transient_for(window));
  } else if (is_toplevel(window)) {
    fit(window, NULL);
    give_keyboard_soon(window);
  }
  return TRUE;
}

void
viewer_manage_windows_if_need_be(void)
{
  const char *signals[] = {"map-event", "unmap"};
  g_autoptr(GTypeClass) widget_class = g_type_class_ref(GTK_TYPE_WIDGET);

  if (!g_str_equal(G_OBJECT_TYPE_NAME(gdk_display_get_default()), "GdkBroadwayDisplay"))
    return;
  for (gsize i = 0; i < G_N_ELEMENTS(signals); i++)
    g_signal_add_emission_hook(g_signal_lookup(signals[i], G_TYPE_FROM_CLASS(widget_class)), 0,
                               on_signal, NULL, NULL);
  g_signal_connect(gdk_screen_get_default(), "size-changed", G_CALLBACK(fit_all), NULL);
}

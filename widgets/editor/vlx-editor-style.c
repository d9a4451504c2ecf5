/* How the editors look and feel: their style sheet, the theme's colours, cursors and keys. */
#include "editor/vlx-tf-editor-private.h"

#define KEY "vlx-editor-style"

void
vlx_editor_style_install(void)
{
  GdkScreen *screen = gdk_screen_get_default();

  if (screen == NULL || g_object_get_data(G_OBJECT(screen), KEY) != NULL)
    return;

  /* Above the theme, and below the application. */
  GtkCssProvider *provider = gtk_css_provider_new();
  gtk_css_provider_load_from_resource(provider, "/org/volumex/editors/editors.css");
  gtk_style_context_add_provider_for_screen(screen, GTK_STYLE_PROVIDER(provider),
                                            GTK_STYLE_PROVIDER_PRIORITY_APPLICATION - 1);
  g_object_set_data_full(G_OBJECT(screen), KEY, provider, g_object_unref);
}

GdkRGBA
vlx_editor_ink(GtkWidget *widget, double alpha)
{
  GtkStyleContext *style = gtk_widget_get_style_context(widget);
  GdkRGBA color;

  gtk_style_context_get_color(style, gtk_style_context_get_state(style), &color);
  color.alpha *= alpha;
  return color;
}

GdkRGBA
vlx_editor_named_color(GtkWidget *widget, const char *name, const char *fallback)
{
  GdkRGBA color;

  if (!gtk_style_context_lookup_color(gtk_widget_get_style_context(widget), name, &color))
    gdk_rgba_parse(&color, fallback);
  return color;
}

void
vlx_editor_set_cursor(GtkWidget *widget, const char *name)
{
  if (!gtk_widget_get_realized(widget) || g_object_get_data(G_OBJECT(widget), KEY) == name)
    return;

  g_autoptr(GdkCursor) cursor =
      name != NULL ? gdk_cursor_new_from_name(gtk_widget_get_display(widget), name) : NULL;
  gdk_window_set_cursor(gtk_widget_get_window(widget), cursor);
  g_object_set_data(G_OBJECT(widget), KEY, (gpointer)name);
}

guint
vlx_editor_key(const GdkEventKey *event)
{
  static const guint synonyms[][2] = {
      {GDK_KEY_KP_Left, GDK_KEY_Left},
      {GDK_KEY_KP_Right, GDK_KEY_Right},
      {GDK_KEY_KP_Up, GDK_KEY_Up},
      {GDK_KEY_KP_Down, GDK_KEY_Down},
      {GDK_KEY_KP_Home, GDK_KEY_Home},
      {GDK_KEY_KP_End, GDK_KEY_End},
      {GDK_KEY_KP_Page_Up, GDK_KEY_Page_Up},
      {GDK_KEY_KP_Page_Down, GDK_KEY_Page_Down},
      {GDK_KEY_KP_Insert, GDK_KEY_Insert},
      {GDK_KEY_space, GDK_KEY_Insert},
      {GDK_KEY_KP_Delete, GDK_KEY_Delete},
      {GDK_KEY_BackSpace, GDK_KEY_Delete},
      {GDK_KEY_KP_Enter, GDK_KEY_Return},
      {GDK_KEY_KP_Add, GDK_KEY_plus},
      {GDK_KEY_equal, GDK_KEY_plus},
      {GDK_KEY_KP_Subtract, GDK_KEY_minus},
      {GDK_KEY_KP_0, GDK_KEY_0},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(synonyms); i++)
    if (event->keyval == synonyms[i][0])
      return synonyms[i][1];
  return event->keyval;
}

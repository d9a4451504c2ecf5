#include "application.h"

#include "command-line.h"
#include "controls/resources.h"
#include "screen.h"
#include "shortcuts.h"

#include <volumex-gtk.h>

static void
on_startup(GtkApplication *application)
{
  g_autoptr(GtkCssProvider) style = gtk_css_provider_new();

  viewer_shortcuts_install(application);
  viewer_manage_windows_if_need_be();
  gtk_css_provider_load_from_resource(style, VIEWER_UI("style.css"));
  gtk_style_context_add_provider_for_screen(gdk_screen_get_default(), GTK_STYLE_PROVIDER(style),
                                            GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
  /* A bright frame would outshine the picture. */
  g_object_set(gtk_settings_get_default(), "gtk-application-prefer-dark-theme", TRUE, NULL);
}

GtkApplication *
viewer_application_new(void)
{
  GtkApplication *self =
      gtk_application_new(VIEWER_ID, G_APPLICATION_NON_UNIQUE | G_APPLICATION_HANDLES_COMMAND_LINE);

  vlx_gtk_init();
  g_signal_connect(self, "startup", G_CALLBACK(on_startup), NULL);
  viewer_command_line_install(G_APPLICATION(self));
  return self;
}

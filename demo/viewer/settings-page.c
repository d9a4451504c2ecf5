#include "settings-page.h"

#include "application.h"
#include "controls.h"
#include "focus.h"

#include <glib/gi18n-lib.h>

static void
show_backend(VlxVolumeView *view, GParamSpec *pspec, GtkLabel *label)
{
  VlxBackend backend;

  g_object_get(view, "active-backend", &backend, NULL);
  gtk_label_set_text(label, backend == VLX_BACKEND_GL    ? C_("backend", "OpenGL")
                            : backend == VLX_BACKEND_CPU ? C_("backend", "CPU")
                                                         : "");
}

static void
show_if_it_says_something(GtkWidget *label)
{
  viewer_controls_set_visible(label, *gtk_label_get_text(GTK_LABEL(label)) != '\0');
}

/* GTK 3 lays an expander's title out from the right only after a change of direction, and lets Tab
 * into the contents of a closed one. */
static void
mend_expanders(GtkWidget *widget, gpointer unused)
{
  if (GTK_IS_EXPANDER(widget)) {
    gtk_widget_set_direction(widget, GTK_TEXT_DIR_LTR);
    gtk_widget_set_direction(widget, GTK_TEXT_DIR_NONE);
    g_object_bind_property(widget, "expanded", gtk_bin_get_child(GTK_BIN(widget)), "visible",
                           G_BINDING_SYNC_CREATE);
  } else if (GTK_IS_CONTAINER(widget)) {
    gtk_container_foreach(GTK_CONTAINER(widget), mend_expanders, NULL);
  }
}

GtkWidget *
viewer_settings_page_new(VlxVolumeView *view, VlxSliceView *slice)
{
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(VIEWER_UI("settings.ui"));
  GtkWidget *page = GTK_WIDGET(gtk_builder_get_object(builder, "settings"));
  GtkWidget *reason = GTK_WIDGET(gtk_builder_get_object(builder, "fallback_reason"));

  mend_expanders(page, NULL);
  viewer_controls_prepare(page);
  viewer_controls_bind(page, view);
  viewer_controls_bind(GTK_WIDGET(gtk_builder_get_object(builder, "slice_fields")), slice);
  viewer_focus_keep_in_sight(page);
  g_signal_connect_object(view, "notify::active-backend", G_CALLBACK(show_backend),
                          gtk_builder_get_object(builder, "active_backend"), 0);
  show_backend(view, NULL, GTK_LABEL(gtk_builder_get_object(builder, "active_backend")));
  g_signal_connect(reason, "notify::label", G_CALLBACK(show_if_it_says_something), NULL);
  show_if_it_says_something(reason);
  return g_object_ref(page);
}

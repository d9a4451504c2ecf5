/* The main window. It makes its parts, which do the work, and has the actions that concern none. */
#include "window.h"

#include "controls/choosers.h"
#include "controls/focus.h"
#include "controls/resources.h"
#include "files/confirmation.h"
#include "files/document.h"
#include "files/label-surface.h"
#include "files/look-saving.h"
#include "files/markups.h"
#include "files/movies.h"
#include "files/open-actions.h"
#include "files/opening.h"
#include "files/pictures.h"
#include "files/recent.h"
#include "files/recovery.h"
#include "files/scene-opening.h"
#include "files/scene-saving.h"
#include "files/tables.h"
#include "files/title.h"
#include "files/web-export.h"
#include "parts/defaults.h"
#include "parts/framing.h"
#include "parts/light.h"
#include "parts/notice.h"
#include "parts/planes.h"
#include "parts/readout.h"
#include "parts/saved-views.h"
#include "parts/series.h"
#include "parts/sidebar.h"
#include "parts/undo.h"
#include "parts/views.h"
#include "shortcuts.h"

#include <glib/gi18n-lib.h>

struct _ViewerWindow {
  GtkApplicationWindow parent_instance;

  ViewerParts parts;
  ViewerOpening *opening;
  ViewerMovies *movies;
};

G_DEFINE_FINAL_TYPE(ViewerWindow, viewer_window, GTK_TYPE_APPLICATION_WINDOW)

static void
show_shortcuts(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  viewer_shortcuts_show(self);
}

static void
about(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  gtk_show_about_dialog(
      self, "program-name", "Volumex", "version", VIEWER_VERSION, "logo-icon-name", VIEWER_ID,
      "license-type", GTK_LICENSE_MIT_X11, "comments",
      _("Medical volume rendering for GTK.\nIt is not a certified medical device."), NULL);
}

static void
close_window(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  gtk_window_close(self);
}

/* As an accelerator, Escape would be taken from menus, fields and drags. */
static gboolean
viewer_window_key_press_event(GtkWidget *widget, GdkEventKey *event)
{
  if (GTK_WIDGET_CLASS(viewer_window_parent_class)->key_press_event(widget, event))
    return GDK_EVENT_STOP;
  if (event->keyval != GDK_KEY_Escape)
    return GDK_EVENT_PROPAGATE;
  g_object_set(VIEWER_WINDOW(widget)->parts.view, "tool", VLX_TOOL_NONE, NULL);
  vlx_volume_view_report_error(VIEWER_WINDOW(widget)->parts.view, NULL);
  g_action_group_activate_action(G_ACTION_GROUP(widget), "cancel", NULL);
  return GDK_EVENT_STOP;
}

static void
viewer_window_destroy(GtkWidget *widget)
{
  viewer_parts_close(&VIEWER_WINDOW(widget)->parts);
  viewer_choosers_close(GTK_WINDOW(widget));
  GTK_WIDGET_CLASS(viewer_window_parent_class)->destroy(widget);
}

static void
viewer_window_finalize(GObject *object)
{
  viewer_parts_clear(&VIEWER_WINDOW(object)->parts);
  G_OBJECT_CLASS(viewer_window_parent_class)->finalize(object);
}

static void
viewer_window_class_init(ViewerWindowClass *window_class)
{
  /* The widgets that the parts find by their ids. */
  g_auto(GStrv) ids = g_strsplit("view axial coronal sagittal straightened four view_cell overlay "
                                 "header menu_button recent_files saved_views "
                                 "sidebar sidebar_button pages volume_place series_bar "
                                 "pick_title pick_details notice notice_label progress as_volume "
                                 "trouble_bar trouble_label locate_buttons connect_button "
                                 "recovery_bar recovery_label",
                                 " ", -1);
  GtkWidgetClass *klass = GTK_WIDGET_CLASS(window_class);

  G_OBJECT_CLASS(klass)->finalize = viewer_window_finalize;
  klass->destroy = viewer_window_destroy;
  klass->key_press_event = viewer_window_key_press_event;
  gtk_widget_class_set_template_from_resource(klass, VIEWER_UI("window.ui"));
  for (char **id = ids; *id != NULL; id++)
    gtk_widget_class_bind_template_child_full(klass, *id, FALSE, 0);
}

/* What shows the scene and edits it. */
static void
add_parts(ViewerParts *parts)
{
  parts->notice = viewer_notice_new(parts);
  parts->views = viewer_views_new(parts);
  parts->sidebar = viewer_sidebar_new(parts);
  parts->framing = viewer_framing_new(parts);
  parts->defaults = viewer_defaults_new(parts);
  parts->series = viewer_series_new(parts);
  viewer_planes_install(parts);
  viewer_saved_views_install(parts);
  viewer_light_install(parts);
  viewer_readout_install(parts);
}

/* What opens and saves files. */
static void
add_file_parts(ViewerWindow *self, ViewerParts *parts)
{
  parts->document = viewer_document_new(parts);
  parts->recovery = viewer_recovery_new(parts);
  parts->scene_saving = viewer_scene_saving_new(parts);
  parts->confirmation = viewer_confirmation_new(parts);
  self->opening = viewer_opening_new(parts);
  self->movies = viewer_movies_new(parts);
  viewer_title_install(parts);
  viewer_recent_install(parts);
  viewer_open_actions_install(parts);
  viewer_scene_opening_install(parts);
  viewer_look_saving_install(parts);
  viewer_markups_install(parts);
  viewer_tables_install(parts);
  viewer_label_surface_install(parts);
  viewer_pictures_install(parts);
  viewer_web_export_install(parts);
}

static void
viewer_window_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"shortcuts", show_shortcuts},
      {"about", about},
      {"close", close_window},
  };
  ViewerParts *parts = &self->parts;

  gtk_widget_init_template(GTK_WIDGET(self));
  viewer_parts_init(parts, GTK_WINDOW(self), (ViewerLoadFunc)viewer_window_load);
  add_parts(parts);
  add_file_parts(self, parts);
  viewer_sidebar_start(parts->sidebar);
  viewer_undo_install(parts);

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  viewer_parts_add_toggle(parts, "dark", gtk_settings_get_default(),
                          "gtk-application-prefer-dark-theme");
  viewer_parts_add_toggle(parts, "menu", viewer_parts_find(parts, "menu_button"), "active");
  viewer_focus_fall_back_on(GTK_APPLICATION_WINDOW(self), "focus-picture");
  gtk_widget_grab_focus(GTK_WIDGET(parts->view));
}

void
viewer_window_load(ViewerWindow *self, ViewerLoad *load)
{
  viewer_opening_start(self->opening, load);
}

void
viewer_window_offer_recovery(ViewerWindow *self)
{
  viewer_recovery_offer(self->parts.recovery);
}

gboolean
viewer_window_is_busy(ViewerWindow *self)
{
  return viewer_notice_is_working(self->parts.notice) || viewer_movies_is_busy(self->movies) ||
         viewer_framing_is_busy(self->parts.framing) ||
         viewer_document_is_saving(self->parts.document);
}

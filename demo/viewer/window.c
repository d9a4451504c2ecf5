/* The main window: the views, the pages beside them, and the actions that need no file. */
#include "window-private.h"

#include "application.h"
#include "focus.h"
#include "guess.h"
#include "settings-page.h"
#include "shortcuts.h"

#include <glib/gi18n-lib.h>
#include <math.h>

G_DEFINE_FINAL_TYPE(ViewerWindow, viewer_window, GTK_TYPE_APPLICATION_WINDOW)

void
viewer_window_enable(ViewerWindow *self, const char *action, gboolean enabled)
{
  g_simple_action_set_enabled(
      G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), action)), enabled);
}

static int
enum_value(GType type, GVariant *nick)
{
  g_autoptr(GEnumClass) values = g_type_class_ref(type);
  const GEnumValue *value = g_enum_get_value_by_nick(values, g_variant_get_string(nick, NULL));

  return value != NULL ? value->value : 0;
}

/* As the slice across @axis shows it. */
static void
face(ViewerWindow *self, VlxVolume *volume, int axis)
{
  static const VlxSide sides[] = {VLX_SIDE_LEFT, VLX_SIDE_ANTERIOR, VLX_SIDE_INFERIOR};

  vlx_volume_view_look_from(self->view, sides[axis]);
  g_object_set(self->view, "zoom", 1.3, "roll",
               axis == 2 && viewer_is_unoriented(volume) ? 180.0 : 0.0, NULL);
}

/* A microscope's stack is seen as through the microscope, and a slab face on. Anything else is seen
 * from the front left, which shows more of a body than a square view does, and from above if it is
 * flat or has a map in it. A body leaves the corners of a bulky box empty, so that can be seen from
 * closer, until the camera has been fitted to what is visible. */
void
viewer_window_reset_view(ViewerWindow *self)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->scene);
  const double *b = vlx_scene_get_bounds(self->scene);
  double x = b[3] - b[0], y = b[4] - b[1], z = b[5] - b[2], longest = fmax(fmax(x, y), z);
  double shortest = fmin(fmin(x, y), z);
  gboolean is_alone = volumes->next == NULL;
  double elevation = z < 0.4 * longest ? 40 : is_alone ? 5 : 20;
  double zoom = shortest <= 0.6 * longest ? 1 : is_alone ? 1.27 : 1.15;

  vlx_volume_view_reset_view(self->view);
  if (viewer_is_channel(volumes->data))
    face(self, volumes->data, 2);
  else if (viewer_is_slab(volumes->data))
    face(self, volumes->data, shortest == x ? 0 : shortest == y ? 1 : 2);
  else
    g_object_set(self->view, "azimuth", -55.0, "elevation", elevation, "zoom", zoom, NULL);
  viewer_window_fit_view(self);
}

static void
reset_view(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  viewer_window_reset_view(self);
}

/* Some settings start as the scan suggests. */
static void
reset_settings(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerWindow *self = data;
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->scene);

  vlx_history_begin_action(self->history);
  viewer_settings_page_reset(gtk_stack_get_child_by_name(self->pages, "settings"));
  self->shows_channels = FALSE;
  viewer_window_fit_mode(self, volumes->data);
  viewer_window_show_crosshair_in_3d(self);
  vlx_history_end_action(self->history);
}

static void
look_from(GSimpleAction *action, GVariant *side, gpointer self)
{
  gboolean was_fitted = viewer_window_keeps_fit(self);

  vlx_volume_view_look_from(VIEWER_WINDOW(self)->view, enum_value(VLX_TYPE_SIDE, side));
  if (was_fitted)
    viewer_window_fit_view(self);
}

static void
cut(GSimpleAction *action, GVariant *shape, gpointer self)
{
  viewer_shapes_page_cut(VIEWER_WINDOW(self)->shapes_page, enum_value(VLX_TYPE_CLIP_SHAPE, shape));
}

static void
add_marker(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  viewer_shapes_page_add_marker(VIEWER_WINDOW(self)->shapes_page);
}

static void
show_page(GSimpleAction *action, GVariant *name, gpointer data)
{
  ViewerWindow *self = data;

  gtk_widget_show(self->sidebar);
  gtk_stack_set_visible_child_name(self->pages, g_variant_get_string(name, NULL));
  viewer_focus_enter(gtk_stack_get_visible_child(self->pages));
}

static void
find(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  g_action_group_activate_action(self, "page", g_variant_new_string("labels"));
  viewer_labels_page_focus_search(VIEWER_WINDOW(self)->labels_page);
}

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

static void
add_toggle(ViewerWindow *self, const char *name, gpointer object, const char *property)
{
  g_autoptr(GPropertyAction) action = g_property_action_new(name, object, property);
  g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(action));
}

static void
add_actions(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"reset-view", reset_view},
      {"reset-settings", reset_settings},
      {"look-from", look_from, "s"},
      {"cut", cut, "s"},
      {"add-marker", add_marker},
      {"page", show_page, "s"},
      {"find", find},
      {"shortcuts", show_shortcuts},
      {"about", about},
      {"close", close_window},
  };

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  add_toggle(self, "dark", gtk_settings_get_default(), "gtk-application-prefer-dark-theme");
  add_toggle(self, "crosshair", self->views[VIEWER_VIEW_AXIAL], "show-cursor");
  add_toggle(self, "color-bar", self->view, "show-color-bar");
  add_toggle(self, "sidebar", self->sidebar_button, "active");
  add_toggle(self, "menu", self->menu_button, "active");
}

static void
add_pages(ViewerWindow *self)
{
  g_autoptr(GtkWidget) settings =
      viewer_settings_page_new(self->view, VLX_SLICE_VIEW(self->views[VIEWER_VIEW_AXIAL]));

  self->volume_list = g_object_new(VIEWER_TYPE_VOLUME_LIST, NULL);
  gtk_container_add(GTK_CONTAINER(self->volume_place), GTK_WIDGET(self->volume_list));
  self->look_page = viewer_look_page_new(self->scene);
  self->labels_page = viewer_labels_page_new(vlx_scene_get_cursor(self->scene));
  self->measure_page =
      viewer_measure_page_new(self->view, VLX_SLICE_VIEW(self->views[VIEWER_VIEW_STRAIGHTENED]));
  self->shapes_page = viewer_shapes_page_new(self->view);
  /* Translators: a noun; the colours and opacities that the volume is given */
  gtk_stack_add_titled(self->pages, GTK_WIDGET(self->look_page), "look", _("Look"));
  gtk_stack_add_titled(self->pages, GTK_WIDGET(self->labels_page), "labels", _("Labels"));
  gtk_stack_add_titled(self->pages, GTK_WIDGET(self->shapes_page), "shapes", _("Shapes"));
  gtk_stack_add_titled(self->pages, settings, "settings", _("Settings"));
  /* Translators: a verb */
  gtk_stack_add_titled(self->pages, GTK_WIDGET(self->measure_page), "measure", _("Measure"));
}

/* Home leads where the button with the house does, and not to the view's own start. */
static gboolean
on_view_key(ViewerWindow *self, GdkEventKey *event)
{
  if (event->keyval != GDK_KEY_Home && event->keyval != GDK_KEY_KP_Home)
    return GDK_EVENT_PROPAGATE;
  viewer_window_reset_view(self);
  return GDK_EVENT_STOP;
}

/* As an accelerator, Escape would be taken from menus, fields and drags. */
static gboolean
viewer_window_key_press_event(GtkWidget *widget, GdkEventKey *event)
{
  if (GTK_WIDGET_CLASS(viewer_window_parent_class)->key_press_event(widget, event))
    return GDK_EVENT_STOP;
  if (event->keyval != GDK_KEY_Escape)
    return GDK_EVENT_PROPAGATE;
  g_object_set(VIEWER_WINDOW(widget)->view, "tool", VLX_TOOL_NONE, NULL);
  vlx_volume_view_report_error(VIEWER_WINDOW(widget)->view, NULL);
  g_action_group_activate_action(G_ACTION_GROUP(widget), "cancel", NULL);
  return GDK_EVENT_STOP;
}

static void
viewer_window_destroy(GtkWidget *widget)
{
  ViewerWindow *self = VIEWER_WINDOW(widget);

  if (self->view != NULL)
    viewer_window_stop_work(self);
  g_object_set_data(G_OBJECT(self), "viewer-chooser", NULL);
  g_clear_pointer(&self->offered, viewer_source_unref);
  GTK_WIDGET_CLASS(viewer_window_parent_class)->destroy(widget);
}

static void
viewer_window_finalize(GObject *object)
{
  g_object_unref(VIEWER_WINDOW(object)->scene);
  G_OBJECT_CLASS(viewer_window_parent_class)->finalize(object);
}

static void
viewer_window_class_init(ViewerWindowClass *window_class)
{
  GtkWidgetClass *klass = GTK_WIDGET_CLASS(window_class);

  G_OBJECT_CLASS(klass)->finalize = viewer_window_finalize;
  klass->destroy = viewer_window_destroy;
  klass->key_press_event = viewer_window_key_press_event;
  gtk_widget_class_set_template_from_resource(klass, VIEWER_UI("window.ui"));
  gtk_widget_class_bind_template_child(klass, ViewerWindow, view);
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (i != VIEWER_VIEW_3D)
      gtk_widget_class_bind_template_child_full(klass, viewer_view_names[i].id, FALSE,
                                                G_STRUCT_OFFSET(ViewerWindow, views) +
                                                    i * (gssize)sizeof(GtkWidget *));
  gtk_widget_class_bind_template_child(klass, ViewerWindow, four);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, view_cell);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, header);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, pages);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, sidebar);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, sidebar_button);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, menu_button);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, overlay);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, pick_title);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, pick_details);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, notice);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, notice_label);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, progress);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, series_bar);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, saved_views);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, as_volume);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, trouble_bar);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, trouble_label);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, locate_buttons);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, connect_button);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, recovery_bar);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, recovery_label);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, recent_files);
  gtk_widget_class_bind_template_child(klass, ViewerWindow, volume_place);
  gtk_widget_class_bind_template_callback(klass, viewer_window_show_pick);
}

static void
viewer_window_init(ViewerWindow *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->scene = g_object_ref(vlx_volume_view_get_scene(self->view));
  self->history = vlx_scene_get_history(self->scene);
  gtk_window_set_title(GTK_WINDOW(self), "Volumex");
  g_object_bind_property(self->sidebar_button, "active", self->sidebar, "visible",
                         G_BINDING_BIDIRECTIONAL);
  viewer_focus_fall_back_on(GTK_APPLICATION_WINDOW(self), "focus-picture");
  g_signal_connect_swapped(self->view, "key-press-event", G_CALLBACK(on_view_key), self);
  viewer_window_views_init(self);
  add_pages(self);
  add_actions(self);
  viewer_window_load_init(self);
  viewer_window_light_init(self);
  viewer_window_open_init(self);
  viewer_window_save_init(self);
  viewer_window_picture_init(self);
  viewer_window_camera_init(self);
  viewer_window_movie_init(self);
  viewer_window_export_init(self);
  viewer_window_measure_init(self);
  viewer_window_series_init(self);
  viewer_window_readout_init(self);
  viewer_window_label_surface_init(self);
  viewer_window_volumes_init(self);
  viewer_window_undo_init(self);
  viewer_window_unsaved_init(self);
  viewer_window_scene_init(self);
  viewer_window_scene_open_init(self);
  viewer_window_recovery_init(self);
  viewer_window_recent_init(self);
  gtk_widget_grab_focus(GTK_WIDGET(self->view));
}

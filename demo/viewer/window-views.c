/* The main window: the three slices, the 3D view and the straightened one, and which are shown. */
#include "window-private.h"

#include "guess.h"

#include <glib/gi18n-lib.h>

#define ALL_VIEWS "four"

const ViewerViewName viewer_view_names[VIEWER_N_VIEWS] = {
    [VIEWER_VIEW_AXIAL] = {"axial", N_("Axial")},
    [VIEWER_VIEW_3D] = {"3d", N_("3D")},
    [VIEWER_VIEW_CORONAL] = {"coronal", N_("Coronal")},
    [VIEWER_VIEW_SAGITTAL] = {"sagittal", N_("Sagittal")},
    [VIEWER_VIEW_STRAIGHTENED] = {"straightened", N_("Straightened")},
};

/* What the Settings page sets on the axial view, for all slices. */
static const char *const shared_by_slices[] = {
    "thickness",  "slab-mode",        "label-style",    "label-opacity", "outline-width",
    "convention", "show-orientation", "show-scale-bar", "show-cursor",
};

static gboolean
has_curve(ViewerWindow *self)
{
  g_autoptr(VlxMeasurement) curve = NULL;

  g_object_get(self->views[VIEWER_VIEW_STRAIGHTENED], "curve", &curve, NULL);
  return curve != NULL;
}

static gboolean
shows_all(ViewerWindow *self)
{
  g_autoptr(GVariant) layout = g_action_group_get_action_state(G_ACTION_GROUP(self), "layout");

  return g_str_equal(g_variant_get_string(layout, NULL), ALL_VIEWS);
}

void
viewer_window_set_layout(ViewerWindow *self, const char *layout)
{
  g_action_group_change_action_state(G_ACTION_GROUP(self), "layout",
                                     g_variant_new_string(layout != NULL ? layout : ALL_VIEWS));
}

/* The 3D view has a crosshair once the user has chosen a place, while slices go through it. */
void
viewer_window_show_crosshair_in_3d(ViewerWindow *self)
{
  gboolean on_slices;

  g_object_get(self->views[VIEWER_VIEW_AXIAL], "show-cursor", &on_slices, NULL);
  vlx_history_pause(self->history);
  g_object_set(self->scene, "show-cursor", self->cursor_was_moved && on_slices && shows_all(self),
               NULL);
  vlx_history_resume(self->history);
}

static void
note_cursor_moved(ViewerWindow *self, gboolean was_moved)
{
  if (was_moved == self->cursor_was_moved)
    return;
  self->cursor_was_moved = was_moved;
  viewer_window_show_crosshair_in_3d(self);
}

static void
on_cursor_changed(ViewerWindow *self, VlxCursor *cursor)
{
  gboolean is_placed;

  g_object_get(cursor, "position-set", &is_placed, NULL);
  note_cursor_moved(self, is_placed);
}

void
viewer_window_suggest_place(ViewerWindow *self, const double position[3])
{
  vlx_cursor_set_position(vlx_scene_get_cursor(self->scene), position[0], position[1], position[2]);
  note_cursor_moved(self, FALSE);
}

/* The window has one readout, of the cursor. A slice adds its own while the pointer is over it. */
static gboolean
on_crossing(GtkWidget *slice, GdkEventCrossing *event)
{
  g_object_set(slice, "show-readout", event->type == GDK_ENTER_NOTIFY, NULL);
  return GDK_EVENT_PROPAGATE;
}

static void
change_layout(GSimpleAction *action, GVariant *layout, gpointer data)
{
  ViewerWindow *self = data;
  const char *name = g_variant_get_string(layout, NULL);
  gboolean had_focus = gtk_widget_has_focus(self->views[self->current]);
  ViewerView alone = 0;

  while (alone < VIEWER_N_VIEWS && !g_str_equal(name, viewer_view_names[alone].id))
    alone++;
  if (alone < VIEWER_N_VIEWS)
    self->current = alone;
  else if (self->current == VIEWER_VIEW_STRAIGHTENED && !has_curve(self))
    self->current = VIEWER_VIEW_3D;

  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    gtk_widget_set_visible(self->views[i],
                           i == alone || (alone == VIEWER_N_VIEWS &&
                                          (i != VIEWER_VIEW_STRAIGHTENED || has_curve(self))));
  gtk_widget_set_visible(self->view_cell, gtk_widget_get_visible(GTK_WIDGET(self->view)));
  gtk_widget_set_visible(self->four, alone != VIEWER_VIEW_STRAIGHTENED);
  gtk_widget_set_hexpand(self->views[VIEWER_VIEW_STRAIGHTENED], alone == VIEWER_VIEW_STRAIGHTENED);
  /* An even grid would keep room for the views that are hidden. */
  g_object_set(self->four, "row-homogeneous", alone == VIEWER_N_VIEWS, "column-homogeneous",
               alone == VIEWER_N_VIEWS, NULL);
  g_simple_action_set_state(action, layout);
  self->layout_is_forced = FALSE;
  viewer_window_show_crosshair_in_3d(self);
  if (had_focus)
    gtk_widget_grab_focus(self->views[self->current]);
}

static void
toggle_filling(gpointer data)
{
  ViewerWindow *self = data;

  g_clear_handle_id(&self->filling_idle, g_source_remove);
  viewer_window_set_layout(self, shows_all(self) ? viewer_view_names[self->current].id : NULL);
}

static void
fill(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  toggle_filling(self);
}

static void
focus_picture(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerWindow *self = data;

  gtk_widget_grab_focus(self->views[self->current]);
}

static gboolean
make_current(GtkWidget *view, GdkEvent *event, ViewerWindow *self)
{
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (self->views[i] == view && self->current != i) {
      gtk_widget_queue_draw(self->views[self->current]);
      gtk_widget_queue_draw(view);
      self->current = i;
    }
  return GDK_EVENT_PROPAGATE;
}

/* While a tool is in hand, a double click ends a curve. The layout waits until the view has seen
 * the button go up, or it would take its own jump for a drag. */
static gboolean
on_button(GtkWidget *view, GdkEventButton *event, ViewerWindow *self)
{
  VlxTool tool;

  g_object_get(self->view, "tool", &tool, NULL);
  if (event->type == GDK_BUTTON_RELEASE && self->is_double_click && self->filling_idle == 0)
    self->filling_idle = g_timeout_add_once(0, toggle_filling, self);
  self->is_double_click = event->type == GDK_2BUTTON_PRESS && event->button == GDK_BUTTON_PRIMARY &&
                          tool == VLX_TOOL_NONE;
  return make_current(view, NULL, self);
}

/* The frame tells which view a key or a picture will take. */
static gboolean
frame_if_current(GtkWidget *view, cairo_t *cr, ViewerWindow *self)
{
  if (view != self->views[self->current] || !shows_all(self))
    return GDK_EVENT_PROPAGATE;
  cairo_save(cr);
  cairo_set_source_rgba(cr, 0.21, 0.52, 0.89, 0.8);
  cairo_set_line_width(cr, 1);
  cairo_rectangle(cr, 0.5, 0.5, gtk_widget_get_allocated_width(view) - 1,
                  gtk_widget_get_allocated_height(view) - 1);
  cairo_stroke(cr);
  cairo_restore(cr);
  return GDK_EVENT_PROPAGATE;
}

static void
on_curve_changed(ViewerWindow *self)
{
  if (has_curve(self) || shows_all(self) || self->current == VIEWER_VIEW_STRAIGHTENED)
    viewer_window_set_layout(self, NULL);
}

/* Errors appear in the 3D view, which may be hidden. */
static void
on_error_message(ViewerWindow *self)
{
  g_autofree char *message = NULL;

  g_object_get(self->view, "error-message", &message, NULL);
  if (message != NULL && !gtk_widget_get_visible(GTK_WIDGET(self->view)))
    viewer_window_tell(self, message, TRUE);
}

static void
reset_slice_views(ViewerWindow *self)
{
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (i != VIEWER_VIEW_3D)
      vlx_slice_view_reset_view(VLX_SLICE_VIEW(self->views[i]));
}

static void
turn_planes_back(ViewerWindow *self)
{
  vlx_cursor_set_axes(vlx_scene_get_cursor(self->scene), (double[]){1, 0, 0, 0, 1, 0, 0, 0, 1},
                      NULL);
}

static void
reset_planes(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(VIEWER_WINDOW(self)->scene);

  turn_planes_back(self);
  if (viewer_is_unoriented(volumes->data))
    vlx_cursor_align(vlx_scene_get_cursor(VIEWER_WINDOW(self)->scene), volumes->data);
  reset_slice_views(self);
}

static void
change_alignment(GSimpleAction *action, GVariant *state, gpointer data)
{
  ViewerWindow *self = data;

  if (g_variant_get_boolean(state))
    vlx_cursor_align(vlx_scene_get_cursor(self->scene), viewer_window_get_chosen(self));
  else
    turn_planes_back(self);
}

static void
change_planes(GSimpleAction *action, GVariant *state, gpointer self)
{
  gboolean shown = g_variant_get_boolean(state);

  g_object_set(VIEWER_WINDOW(self)->scene, "show-axial-plane", shown, "show-coronal-plane", shown,
               "show-sagittal-plane", shown, NULL);
}

static void
set_state(ViewerWindow *self, const char *action, gboolean state)
{
  g_simple_action_set_state(G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), action)),
                            g_variant_new_boolean(state));
}

static void
follow_models(ViewerWindow *self)
{
  g_autoptr(VlxVolume) aligned = NULL;
  gboolean planes[3];

  g_object_get(vlx_scene_get_cursor(self->scene), "aligned-to", &aligned, NULL);
  g_object_get(self->scene, "show-axial-plane", &planes[0], "show-coronal-plane", &planes[1],
               "show-sagittal-plane", &planes[2], NULL);
  set_state(self, "align", aligned != NULL);
  set_state(self, "planes", planes[0] || planes[1] || planes[2]);
}

void
viewer_window_start_slices(ViewerWindow *self, VlxVolume *volume)
{
  vlx_cursor_reset(vlx_scene_get_cursor(self->scene));
  reset_slice_views(self);
  /* Or a slice would cross an oblique slab in a narrow stripe, or show a stack upside down. */
  if (viewer_is_slab(volume) || viewer_is_unoriented(volume))
    vlx_cursor_align(vlx_scene_get_cursor(self->scene), volume);
  if (self->layout_is_forced)
    viewer_window_set_layout(self, NULL);
}

static void
link_slice_view(ViewerWindow *self, GtkWidget *slice)
{
  GtkWidget *axial = self->views[VIEWER_VIEW_AXIAL];

  vlx_slice_view_set_scene(VLX_SLICE_VIEW(slice), self->scene);
  gtk_widget_add_events(slice, GDK_ENTER_NOTIFY_MASK | GDK_LEAVE_NOTIFY_MASK);
  g_signal_connect(slice, "enter-notify-event", G_CALLBACK(on_crossing), NULL);
  g_signal_connect(slice, "leave-notify-event", G_CALLBACK(on_crossing), NULL);
  g_signal_connect_swapped(slice, "picked", G_CALLBACK(viewer_window_show_pick), self);
  g_object_bind_property(self->view, "text-scale", slice, "text-scale", G_BINDING_DEFAULT);
  if (slice != self->views[VIEWER_VIEW_STRAIGHTENED]) {
    g_object_bind_property(self->view, "tool", slice, "tool", G_BINDING_BIDIRECTIONAL);
    g_object_bind_property(self->view, "show-color-bar", slice, "show-color-bar",
                           G_BINDING_DEFAULT);
  }
  for (gsize i = 0; i < G_N_ELEMENTS(shared_by_slices) && slice != axial; i++)
    g_object_bind_property(axial, shared_by_slices[i], slice, shared_by_slices[i],
                           G_BINDING_SYNC_CREATE);
}

static void
leave_views(ViewerWindow *self)
{
  g_clear_handle_id(&self->filling_idle, g_source_remove);
  g_signal_handlers_disconnect_by_data(self->scene, self);
  g_signal_handlers_disconnect_by_data(vlx_scene_get_cursor(self->scene), self);
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (self->views[i] != NULL)
      g_signal_handlers_disconnect_by_data(self->views[i], self);
}

void
viewer_window_views_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"layout", NULL, "s", "'" ALL_VIEWS "'", change_layout},
      {"fill", fill},
      {"focus-picture", focus_picture},
      {"reset-planes", reset_planes},
      {"align", NULL, NULL, "false", change_alignment},
      {"planes", NULL, NULL, "false", change_planes},
  };
  VlxCursor *cursor = vlx_scene_get_cursor(self->scene);

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  self->views[VIEWER_VIEW_3D] = GTK_WIDGET(self->view);
  self->current = VIEWER_VIEW_3D;
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++) {
    GtkWidget *view = self->views[i];
    if (i != VIEWER_VIEW_3D)
      link_slice_view(self, view);
    g_signal_connect(view, "button-press-event", G_CALLBACK(on_button), self);
    g_signal_connect(view, "button-release-event", G_CALLBACK(on_button), self);
    g_signal_connect(view, "scroll-event", G_CALLBACK(make_current), self);
    g_signal_connect(view, "focus-in-event", G_CALLBACK(make_current), self);
    g_signal_connect_after(view, "draw", G_CALLBACK(frame_if_current), self);
  }
  g_signal_connect_swapped(self->view, "notify::error-message", G_CALLBACK(on_error_message), self);
  g_signal_connect_swapped(self->views[VIEWER_VIEW_STRAIGHTENED], "notify::curve",
                           G_CALLBACK(on_curve_changed), self);
  g_signal_connect_swapped(self->views[VIEWER_VIEW_AXIAL], "notify::show-cursor",
                           G_CALLBACK(viewer_window_show_crosshair_in_3d), self);
  g_signal_connect_swapped(cursor, "changed", G_CALLBACK(on_cursor_changed), self);
  g_signal_connect_swapped(cursor, "notify::aligned-to", G_CALLBACK(follow_models), self);
  g_signal_connect_swapped(self->scene, "notify", G_CALLBACK(follow_models), self);
  g_signal_connect(self, "destroy", G_CALLBACK(leave_views), NULL);
}

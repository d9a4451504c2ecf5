#include "parts/views.h"

#include "parts/notice.h"
#include "volumes/guess.h"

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

struct ViewerViews {
  ViewerParts *parts;
  GtkWidget *views[VIEWER_N_VIEWS];
  GtkWidget *four, *view_cell; /* the grid, and the cell of the 3D view with its buttons */
  ViewerView current;
  gboolean is_double_click, cursor_was_moved;
  gboolean layout_is_forced; /* to 3D, since there was nothing to slice */
  guint filling_idle;
};

GtkWidget *
viewer_views_get(ViewerViews *self, ViewerView view)
{
  return self->views[view];
}

ViewerView
viewer_views_get_current(ViewerViews *self)
{
  return self->current;
}

static gboolean
has_curve(ViewerViews *self)
{
  g_autoptr(VlxMeasurement) curve = NULL;

  g_object_get(self->views[VIEWER_VIEW_STRAIGHTENED], "curve", &curve, NULL);
  return curve != NULL;
}

static gboolean
shows_all(ViewerViews *self)
{
  g_autoptr(GVariant) layout =
      g_action_group_get_action_state(G_ACTION_GROUP(self->parts->window), "layout");

  return g_str_equal(g_variant_get_string(layout, NULL), ALL_VIEWS);
}

/* @layout is the id of a view that is to fill the window, or NULL for all. */
static void
set_layout(ViewerViews *self, const char *layout)
{
  g_action_group_change_action_state(G_ACTION_GROUP(self->parts->window), "layout",
                                     g_variant_new_string(layout != NULL ? layout : ALL_VIEWS));
}

void
viewer_views_force_3d(ViewerViews *self)
{
  set_layout(self, viewer_view_names[VIEWER_VIEW_3D].id);
  self->layout_is_forced = TRUE;
}

void
viewer_views_remember(ViewerViews *self, GObject *memo)
{
  g_autoptr(GVariant) layout =
      g_action_group_get_action_state(G_ACTION_GROUP(self->parts->window), "layout");

  g_object_set(memo, "layout", g_variant_get_string(layout, NULL), "cursor-was-moved",
               self->cursor_was_moved, NULL);
}

void
viewer_views_restore(ViewerViews *self, GObject *memo)
{
  g_autofree char *saved = NULL;
  const char *layout = NULL;

  g_object_get(memo, "layout", &saved, "cursor-was-moved", &self->cursor_was_moved, NULL);
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (g_strcmp0(saved, viewer_view_names[i].id) == 0)
      layout = viewer_view_names[i].id;
  set_layout(self, layout);
}

void
viewer_views_update_crosshair(ViewerViews *self)
{
  gboolean on_slices;

  g_object_get(self->views[VIEWER_VIEW_AXIAL], "show-cursor", &on_slices, NULL);
  vlx_history_pause(self->parts->history);
  g_object_set(self->parts->scene, "show-cursor",
               self->cursor_was_moved && on_slices && shows_all(self), NULL);
  vlx_history_resume(self->parts->history);
}

static void
note_cursor_moved(ViewerViews *self, gboolean was_moved)
{
  if (was_moved == self->cursor_was_moved)
    return;
  self->cursor_was_moved = was_moved;
  viewer_views_update_crosshair(self);
}

static void
on_cursor_changed(ViewerViews *self, VlxCursor *cursor)
{
  gboolean is_placed;

  g_object_get(cursor, "position-set", &is_placed, NULL);
  note_cursor_moved(self, is_placed);
}

void
viewer_views_suggest_place(ViewerViews *self, const double position[3])
{
  vlx_cursor_set_position(vlx_scene_get_cursor(self->parts->scene), position[0], position[1],
                          position[2]);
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
  ViewerViews *self = data;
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
  gtk_widget_set_visible(self->view_cell, gtk_widget_get_visible(GTK_WIDGET(self->parts->view)));
  gtk_widget_set_visible(self->four, alone != VIEWER_VIEW_STRAIGHTENED);
  gtk_widget_set_hexpand(self->views[VIEWER_VIEW_STRAIGHTENED], alone == VIEWER_VIEW_STRAIGHTENED);
  /* An even grid would keep room for the views that are hidden. */
  g_object_set(self->four, "row-homogeneous", alone == VIEWER_N_VIEWS, "column-homogeneous",
               alone == VIEWER_N_VIEWS, NULL);
  g_simple_action_set_state(action, layout);
  self->layout_is_forced = FALSE;
  viewer_views_update_crosshair(self);
  if (had_focus)
    gtk_widget_grab_focus(self->views[self->current]);
}

static void
toggle_filling(gpointer data)
{
  ViewerViews *self = data;

  g_clear_handle_id(&self->filling_idle, g_source_remove);
  set_layout(self, shows_all(self) ? viewer_view_names[self->current].id : NULL);
}

static void
fill(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  toggle_filling(self);
}

static void
focus_picture(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerViews *self = data;

  gtk_widget_grab_focus(self->views[self->current]);
}

static gboolean
make_current(ViewerViews *self, GdkEvent *event, GtkWidget *view)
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
on_button(ViewerViews *self, GdkEventButton *event, GtkWidget *view)
{
  VlxTool tool;

  g_object_get(self->parts->view, "tool", &tool, NULL);
  if (event->type == GDK_BUTTON_RELEASE && self->is_double_click && self->filling_idle == 0)
    self->filling_idle = g_timeout_add_once(0, toggle_filling, self);
  self->is_double_click = event->type == GDK_2BUTTON_PRESS && event->button == GDK_BUTTON_PRIMARY &&
                          tool == VLX_TOOL_NONE;
  return make_current(self, NULL, view);
}

/* The frame tells which view a key or a picture will take. */
static gboolean
frame_if_current(GtkWidget *view, cairo_t *cr, ViewerViews *self)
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
on_curve_changed(ViewerViews *self)
{
  if (has_curve(self) || shows_all(self) || self->current == VIEWER_VIEW_STRAIGHTENED)
    set_layout(self, NULL);
}

/* Errors appear in the 3D view, which may be hidden. */
static void
on_error_message(ViewerViews *self)
{
  g_autofree char *message = NULL;

  g_object_get(self->parts->view, "error-message", &message, NULL);
  if (message != NULL && !gtk_widget_get_visible(GTK_WIDGET(self->parts->view)))
    viewer_notice_tell(self->parts->notice, message, TRUE);
}

void
viewer_views_reset_slices(ViewerViews *self)
{
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (i != VIEWER_VIEW_3D)
      vlx_slice_view_reset_view(VLX_SLICE_VIEW(self->views[i]));
}

void
viewer_views_start_slices(ViewerViews *self, VlxVolume *volume)
{
  vlx_cursor_reset(vlx_scene_get_cursor(self->parts->scene));
  viewer_views_reset_slices(self);
  /* Or a slice would cross an oblique slab in a narrow stripe, or show a stack upside down. */
  if (viewer_is_slab(volume) || viewer_is_unoriented(volume))
    vlx_cursor_align(vlx_scene_get_cursor(self->parts->scene), volume);
  if (self->layout_is_forced)
    set_layout(self, NULL);
}

void
viewer_views_attach(ViewerViews *self, VlxSceneFile *file)
{
  /* The slices follow some settings of the 3D view and of the axial one, so those come first. */
  vlx_scene_file_attach(file, viewer_view_names[VIEWER_VIEW_3D].id, G_OBJECT(self->parts->view));
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (i != VIEWER_VIEW_3D)
      vlx_scene_file_attach(file, viewer_view_names[i].id, G_OBJECT(self->views[i]));
}

/* Only a scene file can give a slice view texts, and so a blank one takes them away again. */
void
viewer_views_clear_figures(ViewerViews *self)
{
  static const char blank[] = "{\"format\": \"volumex-scene\", \"version\": 1, "
                              "\"attached\": {\"view\": {\"figure\": {\"title\": null}}}}";

  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++) {
    g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_data(blank, -1, NULL);
    g_autoptr(VlxSceneFile) file = g_object_new(VLX_TYPE_SCENE_FILE, "stream", stream, NULL);
    vlx_scene_file_attach(file, "view", G_OBJECT(self->views[i]));
    vlx_reader_load(VLX_READER(file), NULL, NULL);
  }
}

void
viewer_views_relink(ViewerViews *self)
{
  static const VlxSlicePlane planes[] = {
      [VIEWER_VIEW_AXIAL] = VLX_SLICE_PLANE_AXIAL,
      [VIEWER_VIEW_CORONAL] = VLX_SLICE_PLANE_CORONAL,
      [VIEWER_VIEW_SAGITTAL] = VLX_SLICE_PLANE_SAGITTAL,
      [VIEWER_VIEW_STRAIGHTENED] = VLX_SLICE_PLANE_STRAIGHTENED,
  };
  g_autoptr(VlxCamera) own = NULL;

  g_object_get(self->parts->view, "own-camera", &own, NULL);
  if (own != NULL)
    vlx_camera_copy_from(vlx_scene_get_camera(self->parts->scene), own);
  g_object_set(self->parts->view, "own-camera", NULL, NULL);
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++)
    if (i != VIEWER_VIEW_3D)
      g_object_set(self->views[i], "plane", planes[i], "cursor", NULL, "follow-cursor", FALSE,
                   NULL);
}

void
viewer_views_commit_typing(ViewerViews *self)
{
  if (GTK_IS_ENTRY(gtk_window_get_focus(self->parts->window)))
    gtk_widget_grab_focus(self->views[self->current]);
}

static void
link_slice_view(ViewerViews *self, GtkWidget *slice)
{
  GtkWidget *axial = self->views[VIEWER_VIEW_AXIAL];

  vlx_slice_view_set_scene(VLX_SLICE_VIEW(slice), self->parts->scene);
  gtk_widget_add_events(slice, GDK_ENTER_NOTIFY_MASK | GDK_LEAVE_NOTIFY_MASK);
  g_signal_connect(slice, "enter-notify-event", G_CALLBACK(on_crossing), NULL);
  g_signal_connect(slice, "leave-notify-event", G_CALLBACK(on_crossing), NULL);
  g_object_bind_property(self->parts->view, "text-scale", slice, "text-scale", G_BINDING_DEFAULT);
  if (slice != self->views[VIEWER_VIEW_STRAIGHTENED]) {
    g_object_bind_property(self->parts->view, "tool", slice, "tool", G_BINDING_BIDIRECTIONAL);
    g_object_bind_property(self->parts->view, "show-color-bar", slice, "show-color-bar",
                           G_BINDING_DEFAULT);
  }
  for (gsize i = 0; i < G_N_ELEMENTS(shared_by_slices) && slice != axial; i++)
    g_object_bind_property(axial, shared_by_slices[i], slice, shared_by_slices[i],
                           G_BINDING_SYNC_CREATE);
}

static void
close_views(ViewerViews *self)
{
  g_clear_handle_id(&self->filling_idle, g_source_remove);
}

static void
watch_view(ViewerViews *self, GtkWidget *view)
{
  ViewerParts *parts = self->parts;

  viewer_parts_connect(parts, view, "button-press-event", G_CALLBACK(on_button), self);
  viewer_parts_connect(parts, view, "button-release-event", G_CALLBACK(on_button), self);
  viewer_parts_connect(parts, view, "scroll-event", G_CALLBACK(make_current), self);
  viewer_parts_connect(parts, view, "focus-in-event", G_CALLBACK(make_current), self);
  g_signal_connect_after(view, "draw", G_CALLBACK(frame_if_current), self);
}

ViewerViews *
viewer_views_new(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"layout", NULL, "s", "'" ALL_VIEWS "'", change_layout},
      {"fill", fill},
      {"focus-picture", focus_picture},
  };
  VlxCursor *cursor = vlx_scene_get_cursor(parts->scene);
  ViewerViews *self = viewer_parts_add(parts, sizeof *self, (GDestroyNotify)close_views);

  self->parts = parts;
  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  self);
  self->four = viewer_parts_find(parts, "four");
  self->view_cell = viewer_parts_find(parts, "view_cell");
  self->current = VIEWER_VIEW_3D;
  for (ViewerView i = 0; i < VIEWER_N_VIEWS; i++) {
    self->views[i] =
        viewer_parts_find(parts, i == VIEWER_VIEW_3D ? "view" : viewer_view_names[i].id);
    if (i != VIEWER_VIEW_3D)
      link_slice_view(self, self->views[i]);
    watch_view(self, self->views[i]);
  }
  viewer_parts_add_toggle(parts, "crosshair", self->views[VIEWER_VIEW_AXIAL], "show-cursor");
  viewer_parts_add_toggle(parts, "color-bar", parts->view, "show-color-bar");
  viewer_parts_connect(parts, parts->view, "notify::error-message", G_CALLBACK(on_error_message),
                       self);
  viewer_parts_connect(parts, self->views[VIEWER_VIEW_STRAIGHTENED], "notify::curve",
                       G_CALLBACK(on_curve_changed), self);
  viewer_parts_connect(parts, self->views[VIEWER_VIEW_AXIAL], "notify::show-cursor",
                       G_CALLBACK(viewer_views_update_crosshair), self);
  viewer_parts_connect(parts, cursor, "changed", G_CALLBACK(on_cursor_changed), self);
  return self;
}

#include "parts/time-bar.h"

#include "controls/controls.h"
#include "controls/figures.h"
#include "controls/resources.h"

#include <math.h>

struct _ViewerTimeBar {
  GtkBox parent_instance;

  GtkWidget *play_icon, *frame, *position, *options;
  VlxVolumeView *view;
  VlxScene *scene;     /* the view's */
  VlxSequence *leader; /* the longest, which plays; the scene takes the others along */
  gboolean is_updating;
};

G_DEFINE_FINAL_TYPE(ViewerTimeBar, viewer_time_bar, GTK_TYPE_BOX)

static void
show_state(ViewerTimeBar *self)
{
  guint frame = vlx_sequence_get_frame(self->leader), count = vlx_sequence_get_frames(self->leader);
  g_autofree char *text = viewer_figures("%u / %u", frame + 1, count);
  gboolean is_playing;

  g_object_get(self->leader, "playing", &is_playing, NULL);
  g_object_set(self->play_icon, "icon-name",
               is_playing ? "media-playback-pause-symbolic" : "media-playback-start-symbolic",
               NULL);
  gtk_label_set_width_chars(GTK_LABEL(self->position), 2 * (int)log10(count) + 4);
  gtk_label_set_text(GTK_LABEL(self->position), text);
  self->is_updating = TRUE;
  gtk_range_set_range(GTK_RANGE(self->frame), 1, count);
  gtk_range_set_value(GTK_RANGE(self->frame), frame + 1);
  self->is_updating = FALSE;
}

static void
on_slider_moved(ViewerTimeBar *self)
{
  guint frame = (guint)(gtk_range_get_value(GTK_RANGE(self->frame)) - 0.5);

  if (self->is_updating)
    return;
  vlx_sequence_pause(self->leader);
  g_object_set(self->scene, "frame", frame, NULL);
}

void
viewer_time_bar_toggle(ViewerTimeBar *self)
{
  gboolean is_playing;

  if (self->leader == NULL)
    return;
  g_object_get(self->leader, "playing", &is_playing, NULL);
  if (is_playing)
    vlx_sequence_pause(self->leader);
  else
    vlx_sequence_play(self->leader);
}

static void
set_leader(ViewerTimeBar *self, VlxSequence *leader)
{
  if (leader == self->leader)
    return;
  if (self->leader != NULL) {
    g_signal_handlers_disconnect_by_data(self->leader, self);
    g_signal_handlers_disconnect_by_data(self->leader, self->view);
    vlx_sequence_pause(self->leader);
  }
  g_set_object(&self->leader, leader);
  viewer_controls_bind(self->options, leader);
  if (leader == NULL)
    return;
  g_signal_connect_swapped(leader, "notify", G_CALLBACK(show_state), self);
  g_signal_connect_swapped(leader, "error", G_CALLBACK(vlx_volume_view_report_error), self->view);
  show_state(self);
}

static void
find_leader(ViewerTimeBar *self)
{
  VlxSequence *longest = vlx_scene_get_sequence(self->scene);

  set_leader(self, longest != NULL && vlx_sequence_get_frames(longest) > 1 ? longest : NULL);
  gtk_widget_set_visible(GTK_WIDGET(self), self->leader != NULL);
}

static void
viewer_time_bar_destroy(GtkWidget *widget)
{
  ViewerTimeBar *self = VIEWER_TIME_BAR(widget);

  if (self->view != NULL) {
    g_signal_handlers_disconnect_by_data(self->scene, self);
    set_leader(self, NULL);
  }
  g_clear_object(&self->scene);
  g_clear_object(&self->view);
  GTK_WIDGET_CLASS(viewer_time_bar_parent_class)->destroy(widget);
}

static void
viewer_time_bar_class_init(ViewerTimeBarClass *bar_class)
{
  GtkWidgetClass *klass = GTK_WIDGET_CLASS(bar_class);

  klass->destroy = viewer_time_bar_destroy;
  gtk_widget_class_set_template_from_resource(klass, VIEWER_UI("time-bar.ui"));
  gtk_widget_class_bind_template_child(klass, ViewerTimeBar, play_icon);
  gtk_widget_class_bind_template_child(klass, ViewerTimeBar, frame);
  gtk_widget_class_bind_template_child(klass, ViewerTimeBar, position);
  gtk_widget_class_bind_template_child(klass, ViewerTimeBar, options);
  gtk_widget_class_bind_template_callback(klass, on_slider_moved);
}

static void
viewer_time_bar_init(ViewerTimeBar *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

ViewerTimeBar *
viewer_time_bar_new(VlxVolumeView *view)
{
  ViewerTimeBar *self = g_object_new(VIEWER_TYPE_TIME_BAR, NULL);

  self->view = g_object_ref(view);
  self->scene = g_object_ref(vlx_volume_view_get_scene(view));
  g_signal_connect_swapped(self->scene, "volumes-changed", G_CALLBACK(find_leader), self);
  return self;
}

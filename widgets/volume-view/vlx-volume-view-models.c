/* VlxVolumeView: following its scene, its camera and its figure, and deciding which of their changes
 * need new rays and which only a new coat of annotations. */
#include "volume-view/vlx-volume-view-private.h"

static void
invalidate(VlxVolumeView *self)
{
  if (self->loop != NULL)
    vlx_frame_loop_invalidate(self->loop);
}

static void
on_scene_changed(VlxVolumeView *self, VlxScene *scene)
{
  vlx_view_update_tool(self);
  if (vlx_scene_get_revision(scene) == self->revision) {
    gtk_widget_queue_draw(GTK_WIDGET(self));
    return;
  }
  self->revision = vlx_scene_get_revision(scene);
  invalidate(self);
}

static void
on_camera_changed(VlxVolumeView *self)
{
  if (self->loop != NULL)
    vlx_frame_loop_move(self->loop);
}

/* A picture knows its colours only if the bars were asked for when it was rendered. */
static void
on_color_bar_toggled(VlxVolumeView *self)
{
  if (self->loop != NULL)
    vlx_frame_loop_repeat(self->loop);
}

static void
on_voxels_arrived(VlxVolumeView *self)
{
  if (self->loop != NULL)
    vlx_frame_loop_sharpen(self->loop);
}

static void
follow_camera(VlxVolumeView *self)
{
  g_autoptr(VlxCamera) old = self->camera;

  g_object_get(self->renderer, "camera", &self->camera, NULL);
  if (self->camera == NULL)
    self->camera = g_object_ref(vlx_volume_view_get_camera(self));
  if (self->camera == old)
    return;
  if (old != NULL)
    g_signal_handlers_disconnect_by_func(old, on_camera_changed, self);
  g_signal_connect_object(self->camera, "changed", G_CALLBACK(on_camera_changed), self,
                          G_CONNECT_SWAPPED);
  vlx_view_mirror_follow(self, old, self->camera);
  invalidate(self);
}

void
vlx_view_adopt_scene(VlxVolumeView *self, VlxScene *old, VlxScene *scene)
{
  g_object_freeze_notify(G_OBJECT(self));
  if (old != NULL) {
    g_signal_handlers_disconnect_by_func(old, on_scene_changed, self);
    g_signal_handlers_disconnect_by_func(old, follow_camera, self);
  }
  vlx_pointer_tool_set_scene(self->pointer.tool, self->loop != NULL ? scene : NULL);
  vlx_renderer_set_scene(self->renderer, scene);
  g_signal_connect_object(scene, "changed", G_CALLBACK(on_scene_changed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(scene, "notify::camera", G_CALLBACK(follow_camera), self,
                          G_CONNECT_SWAPPED);
  vlx_view_mirror_follow(self, old, scene);
  follow_camera(self);
  on_scene_changed(self, scene);
  g_object_notify(G_OBJECT(self), "scene");
  g_object_thaw_notify(G_OBJECT(self));
}

void
vlx_view_follow_renderer(VlxVolumeView *self)
{
  VlxFigure *figure = vlx_renderer_get_figure(self->renderer);

  vlx_view_mirror_follow(self, NULL, self->renderer);
  vlx_view_mirror_follow(self, NULL, figure);
  g_signal_connect_object(self->renderer, "notify::backend", G_CALLBACK(invalidate), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(self->renderer, "notify::device", G_CALLBACK(invalidate), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(self->renderer, "notify::camera", G_CALLBACK(follow_camera), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(vlx_renderer_get_detail(self->renderer), "arrived",
                          G_CALLBACK(on_voxels_arrived), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(figure, "changed", G_CALLBACK(gtk_widget_queue_draw), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(figure, "notify::show-color-bar", G_CALLBACK(on_color_bar_toggled), self,
                          G_CONNECT_SWAPPED);
}

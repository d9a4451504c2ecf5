#include "volume-view/vlx-model-watch-private.h"

#include "view/vlx-view-private.h"

struct VlxModelWatch {
  VlxVolumeViewport *viewport;
  VlxFrameLoop *loop;
  VlxMirror *mirror;
  VlxScene *scene;
  VlxCamera *camera;
  guint64 revision; /* the scene's, when a frame was last asked for */
};

static void
watch(VlxModelWatch *self, gpointer model, const char *signal, GCallback handler, gpointer data)
{
  vlx_view_connect(self->viewport->widget, model, signal, handler, data);
}

static void
on_scene_changed(VlxModelWatch *self)
{
  if (vlx_scene_get_revision(self->scene) == self->revision) {
    gtk_widget_queue_draw(self->viewport->widget);
    return;
  }
  self->revision = vlx_scene_get_revision(self->scene);
  vlx_frame_loop_invalidate(self->loop);
}

static void
follow_camera(VlxModelWatch *self)
{
  VlxCamera *camera = vlx_volume_viewport_get_camera(self->viewport);

  if (camera == self->camera)
    return;
  if (self->camera != NULL)
    g_signal_handlers_disconnect_by_data(self->camera, self->loop);
  g_set_object(&self->camera, camera);
  watch(self, camera, "changed", G_CALLBACK(vlx_frame_loop_move), self->loop);
  vlx_mirror_follow(self->mirror, camera);
  vlx_frame_loop_invalidate(self->loop);
}

void
vlx_model_watch_set_scene(VlxModelWatch *self, VlxScene *scene)
{
  if (self->scene != NULL)
    g_signal_handlers_disconnect_by_data(self->scene, self);
  vlx_renderer_set_scene(self->viewport->renderer, scene);
  g_set_object(&self->scene, scene);
  watch(self, scene, "changed", G_CALLBACK(on_scene_changed), self);
  watch(self, scene, "notify::camera", G_CALLBACK(follow_camera), self);
  vlx_mirror_follow(self->mirror, scene);
  follow_camera(self);
  self->revision = vlx_scene_get_revision(scene);
  vlx_frame_loop_invalidate(self->loop);
}

VlxModelWatch *
vlx_model_watch_new(VlxVolumeViewport *viewport, VlxFrameLoop *loop, VlxMirror *mirror)
{
  VlxModelWatch *self = g_new(VlxModelWatch, 1);
  VlxRenderer *renderer = viewport->renderer;
  VlxFigure *figure = vlx_renderer_get_figure(renderer);

  *self = (VlxModelWatch){viewport, loop, mirror};
  vlx_mirror_follow(mirror, renderer);
  vlx_mirror_follow(mirror, figure);
  watch(self, renderer, "notify::backend", G_CALLBACK(vlx_frame_loop_invalidate), loop);
  watch(self, renderer, "notify::device", G_CALLBACK(vlx_frame_loop_invalidate), loop);
  watch(self, renderer, "notify::camera", G_CALLBACK(follow_camera), self);
  watch(self, vlx_renderer_get_detail(renderer), "arrived", G_CALLBACK(vlx_frame_loop_sharpen),
        loop);
  watch(self, figure, "changed", G_CALLBACK(gtk_widget_queue_draw), viewport->widget);
  /* A picture knows its colours only if the bars were asked for when it was rendered. */
  watch(self, figure, "notify::show-color-bar", G_CALLBACK(vlx_frame_loop_repeat), loop);
  return self;
}

void
vlx_model_watch_free(VlxModelWatch *self)
{
  g_clear_object(&self->scene);
  g_clear_object(&self->camera);
  g_free(self);
}

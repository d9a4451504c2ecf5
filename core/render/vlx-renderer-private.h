/* What the files of VlxRenderer share. */
#pragma once

#include "render/vlx-engine-private.h"
#include "render/vlx-renderer.h"

#include <pthread.h>

struct _VlxRenderer {
  GObject parent_instance;
  VlxScene *scene;
  VlxCamera *camera; /* NULL for the scene's */
  VlxFigure *figure;
  VlxDetail *detail;
  gboolean annotate, preview;
  VlxBackend backend, active_backend;
  double pixel_scale;
  VlxPixelFormat pixel_format;
  char *device, *active_device, *fallback_reason;

  /* The rays that points were last projected by, as they come many at a time. */
  VlxRays rays;
  VlxCameraSettings rays_camera;
  guint64 rays_serial;

  VlxEngine *engine; /* the thread's, once there is one */
  GThread *thread;
  guint forks; /* vlx_fork_count() in the process that has the thread */
  pthread_mutex_t lock;
  pthread_cond_t news;
  GQueue jobs;
  gboolean closing;
};

/* vlx-renderer.c */
void vlx_renderer_take_outcome(VlxRenderer *self, const VlxRequest *request);
void vlx_renderer_emit_progress(VlxRenderer *self, double fraction);

/* vlx-renderer-jobs.c */
void vlx_renderer_init_jobs(VlxRenderer *self);
void vlx_renderer_end_jobs(VlxRenderer *self);

static inline VlxCamera *
vlx_renderer_camera_in_use(VlxRenderer *self)
{
  return self->camera != NULL ? self->camera : vlx_scene_get_camera(self->scene);
}

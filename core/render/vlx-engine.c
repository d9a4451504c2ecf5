#include "render/vlx-engine-private.h"

#include "render/cpu/vlx-cpu-private.h"
#include "render/gl/vlx-gl-private.h"
#include "render/stage/vlx-stage-private.h"
#include "render/vlx-film-private.h"
#include "render/vlx-preparation-private.h"
#include "vlx-memory-private.h"

/* The passes of one picture so far. */
typedef struct {
  guint64 scene_serial;
  VlxCameraSettings camera;
  guint width, height;
  double pixel_scale;
  guint done;
  VlxFilm eyes[2];
  VlxTarget pass;
} Exposures;

struct VlxEngine {
  VlxPreparation *preparation;
  VlxCpu *cpu;
  VlxGl *gl;
  VlxBackend backend; /* that was last asked for */
  char *gl_fault;     /* why GL is not to be tried again while that stays so */
  Exposures exposures;
};

VlxEngine *
vlx_engine_new(void)
{
  VlxEngine *self = g_new0(VlxEngine, 1);

  self->preparation = vlx_preparation_new();
  self->cpu = vlx_cpu_new();
  return self;
}

static void
exposures_clear(Exposures *self)
{
  vlx_film_clear(&self->eyes[0]);
  vlx_film_clear(&self->eyes[1]);
  g_free(self->pass.colors);
  g_free(self->pass.depths);
  *self = (Exposures){0};
}

void
vlx_engine_free(VlxEngine *self)
{
  exposures_clear(&self->exposures);
  g_clear_pointer(&self->gl, vlx_gl_free);
  vlx_cpu_free(self->cpu);
  vlx_preparation_free(self->preparation);
  g_free(self->gl_fault);
  g_free(self);
}

static void
choose_backend(VlxEngine *self, VlxBackend backend)
{
  g_autoptr(GError) error = NULL;

  if (backend != self->backend) {
    g_clear_pointer(&self->gl, vlx_gl_free);
    g_clear_pointer(&self->gl_fault, g_free);
    self->backend = backend;
  }
  if (backend != VLX_BACKEND_CPU && self->gl == NULL && self->gl_fault == NULL) {
    self->gl = vlx_gl_new(backend == VLX_BACKEND_AUTO, &error);
    self->gl_fault = self->gl == NULL ? g_strdup(error->message) : NULL;
  }
}

static gboolean
draw_pass(VlxEngine *self, const VlxFrame *frame, const VlxTarget *target, GError **error)
{
  VlxStageParts parts = frame->scene->settings.mode == VLX_MODE_IDLE ? 0 : VLX_STAGE_ALL;
  g_autoptr(GError) fault = NULL;

  if (!vlx_stage_begin(frame->stage, frame, parts, error))
    return FALSE;
  if (self->gl != NULL && !vlx_gl_render(self->gl, frame, target, &fault) &&
      !g_cancellable_is_cancelled(frame->cancellable)) {
    g_clear_pointer(&self->gl, vlx_gl_free);
    self->gl_fault = g_strdup(fault->message);
  }
  if (self->gl == NULL)
    vlx_cpu_render(self->cpu, frame, target);
  return !g_cancellable_set_error_if_cancelled(frame->cancellable, error);
}

static guint
count_eyes(const VlxRequest *request)
{
  VlxStereo stereo = request->scene.settings.stereo;
  return stereo == VLX_STEREO_ANAGLYPH || (stereo == VLX_STEREO_SIDE_BY_SIDE && request->width > 1)
             ? 2
             : 1;
}

static gboolean
is_side_by_side(const VlxRequest *request)
{
  return count_eyes(request) == 2 && request->scene.settings.stereo == VLX_STEREO_SIDE_BY_SIDE;
}

static gboolean
has_outlines(const VlxFrame *frame)
{
  const VlxSettings *settings = &frame->scene->settings;
  return frame->light.cel_levels > 0 && frame->n_volumes > 0 && settings->outline_color.alpha > 0 &&
         !vlx_blend_reduces_values(settings->blend_mode);
}

static gboolean
start_exposures(Exposures *self, const VlxRequest *request, const VlxFrame *frame, GError **error)
{
  gsize count = (gsize)request->width * request->height;

  if (self->done > 0 && self->done <= request->samples &&
      self->scene_serial == request->scene.serial &&
      vlx_camera_settings_equal(&self->camera, &request->camera) && self->width == request->width &&
      self->height == request->height && self->pixel_scale == request->pixel_scale)
    return TRUE;

  exposures_clear(self);
  *self = (Exposures){request->scene.serial, request->camera,      request->width,
                      request->height,       request->pixel_scale, .pass.depth_opacity = 0.5F};
  for (guint eye = 0; eye < count_eyes(request); eye++)
    if (!vlx_film_init(&self->eyes[eye],
                       is_side_by_side(request) ? (request->width + eye) / 2 : request->width,
                       request->height, error))
      return FALSE;
  self->pass.colors = vlx_try_alloc(count, sizeof *self->pass.colors, error);
  if (self->pass.colors == NULL || !has_outlines(frame))
    return self->pass.colors != NULL;
  self->pass.depths = vlx_try_alloc(count, sizeof *self->pass.depths, error);
  return self->pass.depths != NULL;
}

static gboolean
expose(VlxEngine *self, const VlxRequest *request, VlxFrame *frame, guint eye, GError **error)
{
  const VlxSettings *settings = &request->scene.settings;
  Exposures *exposures = &self->exposures;
  VlxFilm *film = &exposures->eyes[eye];
  VlxVec3 jitter = request->samples > 1 ? vlx_film_jitter(exposures->done) : vlx_vec3(0, 0, 0);
  VlxRays rays =
      vlx_rays_for_scene(&request->scene, &request->camera, film->width, film->height, 0);

  if (count_eyes(request) == 2) {
    double apart = settings->eye_separation > 0 ? settings->eye_separation : rays.distance / 30;
    rays = vlx_rays_for_scene(&request->scene, &request->camera, film->width, film->height,
                              (eye - 0.5) * apart);
  }
  vlx_rays_shift(&rays, jitter.x, jitter.y);
  vlx_frame_set_rays(frame, &rays);
  frame->phase = jitter.z;
  if (!draw_pass(self, frame, &exposures->pass, error))
    return FALSE;
  if (exposures->pass.depths != NULL)
    vlx_draw_outlines(frame, &exposures->pass);
  vlx_film_expose(film, exposures->pass.colors, jitter, settings->pixel_filter);
  return TRUE;
}

static gboolean
draw_passes(VlxEngine *self, VlxRequest *request, VlxFrame *frame, GError **error)
{
  Exposures *exposures = &self->exposures;
  guint eyes = count_eyes(request);

  if (!start_exposures(exposures, request, frame, error))
    return FALSE;
  while (exposures->done < request->samples) {
    for (guint eye = 0; eye < eyes; eye++)
      if (!expose(self, request, frame, eye, error))
        return FALSE;
    if (++exposures->done < request->samples)
      request->progress(request, (double)exposures->done / request->samples);
  }

  for (guint eye = 0; eye < eyes; eye++) {
    gboolean tinted = eyes == 2 && !is_side_by_side(request);
    gsize column = is_side_by_side(request) ? eye * exposures->eyes[0].width : 0;
    vlx_film_develop(&exposures->eyes[eye], &request->scene.settings.background_color,
                     !tinted    ? VLX_FILM_RED | VLX_FILM_CYAN
                     : eye == 0 ? VLX_FILM_RED
                                : VLX_FILM_CYAN,
                     request->pixels + column, request->width);
  }
  return TRUE;
}

static gboolean
draw(VlxEngine *self, VlxRequest *request, GError **error)
{
  VlxFrame frame = {.scene = &request->scene,
                    .pixel_scale = request->pixel_scale,
                    .cancellable = request->cancellable};

  if (g_cancellable_set_error_if_cancelled(request->cancellable, error) ||
      !vlx_preparation_fill(self->preparation, &frame, error))
    return FALSE;
  request->pixels = vlx_try_alloc((gsize)request->width * request->height, 4, error);
  if (request->pixels == NULL)
    return FALSE;
  if (request->samples > 1 || request->scene.settings.pixel_filter != VLX_PIXEL_FILTER_BOX ||
      count_eyes(request) > 1 || has_outlines(&frame))
    return draw_passes(self, request, &frame, error);

  VlxRays rays =
      vlx_rays_for_scene(&request->scene, &request->camera, request->width, request->height, 0);
  vlx_frame_set_rays(&frame, &rays);
  return draw_pass(self, &frame, &(VlxTarget){.pixels = request->pixels}, error);
}

void
vlx_engine_run(VlxEngine *self, VlxRequest *request)
{
  choose_backend(self, request->backend);
  if (!request->refining)
    exposures_clear(&self->exposures);

  gboolean drawn =
      vlx_scene_snapshot_lock(&request->scene, request->cancellable, &request->error) &&
      draw(self, request, &request->error);
  vlx_scene_snapshot_unlock(&request->scene);

  /* A single pass is not jittered, so it is no start for more. */
  if (!drawn || !request->refining || request->samples == 1)
    exposures_clear(&self->exposures);
  request->active_backend = self->gl != NULL ? VLX_BACKEND_GL : VLX_BACKEND_CPU;
  request->fallback_reason = g_strdup(self->gl_fault);
}

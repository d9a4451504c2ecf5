#include "render/vlx-exposures-private.h"

#include "base/vlx-memory-private.h"
#include "render/stage/vlx-stage-private.h"
#include "render/trace/vlx-tracer-private.h"
#include "render/vlx-pixels-private.h"
#include "render/vlx-preparation-private.h"

typedef struct {
  VlxExposures *exposures;
  const VlxBackendFuncs *backend;
  gpointer state;
  gboolean on_own_film; /* the back end's */
  gboolean backend_failed;
  VlxRequest *request;
  VlxFrame *frame;
} Drawing;

void
vlx_exposures_clear(VlxExposures *self)
{
  for (int eye = 0; eye < 2; eye++) {
    vlx_film_clear(&self->eyes[eye]);
    vlx_trace_film_clear(&self->traced[eye]);
  }
  g_free(self->pass.colors);
  g_free(self->pass.depths);
  *self = (VlxExposures){0};
}

static VlxStereo
find_stereo(const VlxRequest *request)
{
  VlxStereo stereo = request->scene.settings.stereo;
  return stereo == VLX_STEREO_SIDE_BY_SIDE && request->width < 2 ? VLX_STEREO_NONE : stereo;
}

static guint
count_eyes(const VlxRequest *request)
{
  return find_stereo(request) == VLX_STEREO_NONE ? 1 : 2;
}

static guint
width_of_eye(const VlxRequest *request, guint eye)
{
  return find_stereo(request) == VLX_STEREO_SIDE_BY_SIDE ? (request->width + eye) / 2
                                                         : request->width;
}

static gboolean
has_outlines(const VlxFrame *frame)
{
  const VlxSettings *settings = &frame->scene->settings;
  return frame->light.cel_levels > 0 && frame->n_volumes > 0 && settings->outline_color.alpha > 0 &&
         !vlx_blend_reduces_values(settings->blend_mode);
}

/* Gives the frame an eye's rays, moved by @jitter. */
static void
set_rays(Drawing *self, guint eye, VlxVec3 jitter)
{
  const VlxRequest *request = self->request;
  const VlxSettings *settings = &request->scene.settings;
  guint width = width_of_eye(request, eye);
  VlxRays rays = vlx_rays_for_scene(&request->scene, &request->camera, width, request->height, 0);

  if (count_eyes(request) == 2) {
    double apart = vlx_settings_eye_separation(settings, rays.distance);
    rays = vlx_rays_for_scene(&request->scene, &request->camera, width, request->height,
                              (eye - 0.5) * apart);
  }
  vlx_rays_shift(&rays, jitter.x, jitter.y);
  vlx_frame_set_rays(self->frame, &rays);
  self->frame->phase = jitter.z;
}

/* Gets the stage ready for them too. */
static gboolean
aim(Drawing *self, guint eye, VlxVec3 jitter, GError **error)
{
  set_rays(self, eye, jitter);
  return vlx_stage_begin(self->frame->stage, self->frame,
                         self->request->scene.settings.mode == VLX_MODE_IDLE ? 0 : VLX_STAGE_ALL,
                         error);
}

/* Takes what a back end's function has returned. */
static gboolean
check_backend(Drawing *self, gboolean succeeded, GError **error)
{
  GCancellable *cancellable = self->frame->cancellable;

  if (!g_cancellable_is_cancelled(cancellable)) {
    self->backend_failed = !succeeded;
    return succeeded;
  }
  g_clear_error(error);
  return !g_cancellable_set_error_if_cancelled(cancellable, error);
}

static gboolean
start_exposures(Drawing *self, GError **error)
{
  VlxExposures *e = self->exposures;
  const VlxRequest *request = self->request;
  gsize count = (gsize)request->width * request->height;
  const VlxTraceScene *traced = self->frame->traced;
  guint64 environment = traced != NULL ? traced->environment->serial : 0;

  if (e->done > 0 && e->done <= request->samples && e->scene_serial == request->scene.serial &&
      vlx_camera_settings_equal(&e->camera, &request->camera) && e->width == request->width &&
      e->height == request->height && e->pixel_scale == request->pixel_scale &&
      e->environment_serial == environment && e->deep == request->deep)
    return TRUE;

  vlx_exposures_clear(e);
  *e = (VlxExposures){request->scene.serial, request->camera,
                      request->width,        request->height,
                      request->pixel_scale,  .pass.depth_opacity = VLX_OUTLINE_OPACITY,
                      .deep = request->deep, .environment_serial = environment};
  for (guint eye = 0; eye < count_eyes(request) && traced != NULL; eye++)
    if (!vlx_trace_film_init(&e->traced[eye], width_of_eye(request, eye), request->height, error))
      return FALSE;
  if (self->on_own_film || traced != NULL)
    return TRUE;
  for (guint eye = 0; eye < count_eyes(request); eye++)
    if (!vlx_film_init(&e->eyes[eye], width_of_eye(request, eye), request->height, error))
      return FALSE;
  e->pass.colors = vlx_try_alloc(count, sizeof *e->pass.colors, error);
  if (e->pass.colors == NULL || !has_outlines(self->frame))
    return e->pass.colors != NULL;
  e->pass.depths = vlx_try_alloc(count, sizeof *e->pass.depths, error);
  return e->pass.depths != NULL;
}

static gboolean
expose(Drawing *self, const VlxExposure *exposure, GError **error)
{
  const VlxTarget *pass = &self->exposures->pass;

  if (self->on_own_film)
    return check_backend(self, self->backend->expose(self->state, self->frame, exposure, error),
                         error);
  if (!check_backend(self, self->backend->draw(self->state, self->frame, pass, error), error))
    return FALSE;
  if (exposure->outlines)
    vlx_draw_outlines(self->frame, pass);
  vlx_film_expose(&self->exposures->eyes[exposure->eye], pass->colors, exposure);
  return TRUE;
}

static gboolean
draw_passes(Drawing *self, const VlxTarget *target, GError **error)
{
  VlxExposures *e = self->exposures;
  VlxRequest *request = self->request;
  const VlxSettings *settings = &request->scene.settings;

  if (!start_exposures(self, error))
    return FALSE;
  while (e->done < request->samples) {
    VlxVec3 jitter = request->samples > 1 ? vlx_film_jitter(e->done) : vlx_vec3(0, 0, 0);
    VlxExposure exposure = {.is_first = e->done == 0, .outlines = has_outlines(self->frame)};

    e->weight += vlx_exposure_set_filter(&exposure, settings->pixel_filter, jitter);
    for (; exposure.eye < count_eyes(request); exposure.eye++)
      if (!aim(self, exposure.eye, jitter, error) || !expose(self, &exposure, error))
        return FALSE;
    if (++e->done < request->samples)
      request->progress(request, (double)e->done / request->samples);
  }

  VlxDevelopment development = {find_stereo(request), e->weight, settings->background_color};
  if (self->on_own_film)
    return check_backend(
        self, self->backend->develop(self->state, self->frame, &development, target, error), error);
  vlx_film_develop(e->eyes, &development, request->pixels, request->deep);
  return TRUE;
}

/* Adds the next @count samples to an eye's film. */
static gboolean
trace_pass(Drawing *self, guint eye, guint count, GError **error)
{
  g_auto(VlxTraceOverlay) overlay = {0};

  set_rays(self, eye, vlx_vec3(0, 0, 0));

  VlxTracePass pass = {self->frame, vlx_trace_view(self->frame, &self->request->camera),
                       self->exposures->done, count, .film = &self->exposures->traced[eye]};
  for (guint i = 0; i < count; i++)
    for (int a = 0; a < 2; a++)
      pass.offsets[i][a] = 0.5 + vlx_filter_spread(self->frame->scene->settings.pixel_filter,
                                                   vlx_film_jitter(pass.first_sample + i).v[a]);
  return vlx_trace_overlay_begin(&overlay, self->frame, error) &&
         check_backend(self, self->backend->trace(self->state, &pass, error), error);
}

static gboolean
trace_passes(Drawing *self, GError **error)
{
  VlxExposures *e = self->exposures;
  VlxRequest *request = self->request;
  VlxFilm eyes[2] = {0};
  gboolean done = start_exposures(self, error);

  while (done && e->done < request->samples) {
    guint count = MIN(request->samples - e->done, VLX_PASS_SAMPLES);
    for (guint eye = 0; eye < count_eyes(request) && done; eye++)
      done = trace_pass(self, eye, count, error);
    e->done += count;
    if (done && e->done < request->samples)
      request->progress(request, (double)e->done / request->samples);
  }
  for (guint eye = 0; eye < count_eyes(request) && done; eye++) {
    set_rays(self, eye, vlx_vec3(0, 0, 0));
    done = vlx_trace_film_develop(&e->traced[eye], self->frame, e->done, &eyes[eye], error);
  }
  if (done)
    vlx_film_develop(eyes, &(VlxDevelopment){find_stereo(request), 1}, request->pixels,
                     request->deep);
  vlx_film_clear(&eyes[0]);
  vlx_film_clear(&eyes[1]);
  return done;
}

gboolean
vlx_exposures_draw(VlxExposures *self, const VlxBackendFuncs *backend, gpointer state,
                   VlxRequest *request, VlxFrame *frame, gboolean *by_backend, GError **error)
{
  gboolean needs_film = request->samples > 1 || count_eyes(request) > 1 || has_outlines(frame) ||
                        request->scene.settings.pixel_filter != VLX_PIXEL_FILTER_BOX ||
                        request->deep || frame->traced != NULL;
  gboolean own_film = !request->deep && frame->traced == NULL && backend->has_film != NULL &&
                      backend->has_film(state, request->width, request->height);
  Drawing drawing = {self, backend, state, own_film, FALSE, request, frame};
  VlxTarget target = {
      .pixels = request->pixels,
      .for_cairo = request->for_cairo && backend->draws_for_cairo && (own_film || !needs_film),
  };
  gboolean drawn =
      frame->traced != NULL ? trace_passes(&drawing, error)
      : needs_film
          ? draw_passes(&drawing, &target, error)
          : aim(&drawing, 0, vlx_vec3(0, 0, 0), error) &&
                check_backend(&drawing, backend->draw(state, frame, &target, error), error);

  if (drawn && request->for_cairo && !target.for_cairo)
    vlx_picture_to_cairo(request->pixels, request->width, request->height);

  /* A single pass is not jittered, so it is no start for more. */
  if (!drawn || !request->refining || (request->samples == 1 && frame->traced == NULL))
    vlx_exposures_clear(self);
  *by_backend = drawing.backend_failed;
  return drawn;
}

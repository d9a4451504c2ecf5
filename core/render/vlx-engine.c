#include "render/vlx-engine-private.h"

#include "render/stage/vlx-stage-private.h"
#include "render/vlx-backend-private.h"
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

/* In the order in which they are tried. The last never fails. */
static const VlxBackendFuncs *const backends[] = {&vlx_gl_backend, &vlx_cpu_backend};
#define N_BACKENDS G_N_ELEMENTS(backends)

typedef struct {
  gpointer state; /* NULL while it is not open */
  char *fault;    /* why it is passed over. If it is still open, that is for one picture alone */
} Opened;

struct VlxEngine {
  VlxPreparation *preparation;
  VlxBackend asked_for;
  Opened opened[N_BACKENDS];
  guint active; /* the place of the back end in use */
  Exposures exposures;
};

VlxEngine *
vlx_engine_new(void)
{
  VlxEngine *self = g_new0(VlxEngine, 1);

  self->preparation = vlx_preparation_new();
  self->opened[N_BACKENDS - 1].state = backends[N_BACKENDS - 1]->open(TRUE, NULL);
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

static void
close_backend(VlxEngine *self, guint place)
{
  if (self->opened[place].state != NULL)
    backends[place]->close(g_steal_pointer(&self->opened[place].state));
}

void
vlx_engine_free(VlxEngine *self)
{
  exposures_clear(&self->exposures);
  for (guint i = 0; i < N_BACKENDS; i++) {
    close_backend(self, i);
    g_free(self->opened[i].fault);
  }
  vlx_preparation_free(self->preparation);
  g_free(self);
}

/* Makes the first back end from @place on that is allowed, and that opens, the active one. */
static void
activate_from(VlxEngine *self, guint place)
{
  for (self->active = place; self->active < N_BACKENDS - 1; self->active++) {
    Opened *opened = &self->opened[self->active];
    gboolean chosen = self->asked_for == backends[self->active]->id;
    g_autoptr(GError) error = NULL;

    if (opened->fault != NULL || (!chosen && self->asked_for != VLX_BACKEND_AUTO))
      continue;
    if (opened->state == NULL)
      opened->state = backends[self->active]->open(chosen, &error);
    if (opened->state != NULL)
      return;
    opened->fault = g_strdup(error->message);
  }
}

/* A back end that has failed is not tried again until another is asked for. */
static void
choose_backend(VlxEngine *self, VlxBackend backend)
{
  for (guint i = 0; i < N_BACKENDS - 1; i++) {
    if (backend != self->asked_for || self->opened[i].state != NULL)
      g_clear_pointer(&self->opened[i].fault, g_free);
    if (backend != self->asked_for)
      close_backend(self, i);
  }
  self->asked_for = backend;
  activate_from(self, 0);
}

static gboolean
draw_pass(VlxEngine *self, const VlxFrame *frame, const VlxTarget *target, GError **error)
{
  VlxStageParts parts = frame->scene->settings.mode == VLX_MODE_IDLE ? 0 : VLX_STAGE_ALL;

  if (!vlx_stage_begin(frame->stage, frame, parts, error))
    return FALSE;
  for (;;) {
    Opened *opened = &self->opened[self->active];
    g_autoptr(GError) fault = NULL;

    if (backends[self->active]->draw(opened->state, frame, target, &fault) ||
        g_cancellable_is_cancelled(frame->cancellable))
      return !g_cancellable_set_error_if_cancelled(frame->cancellable, error);
    g_assert(self->active < N_BACKENDS - 1);
    if (!g_error_matches(fault, VLX_ERROR, VLX_ERROR_UNSUPPORTED))
      close_backend(self, self->active);
    opened->fault = g_strdup(fault->message);
    activate_from(self, self->active + 1);
  }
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
    double apart = vlx_settings_eye_separation(settings, rays.distance);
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
  request->active_backend = backends[self->active]->id;
  request->fallback_reason = g_strdup(self->opened[0].fault);
}

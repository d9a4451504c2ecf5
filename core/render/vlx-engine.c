#include "render/vlx-engine-private.h"

#include "base/vlx-memory-private.h"
#include "render/stream/vlx-sharpener-private.h"
#include "render/vlx-exposures-private.h"
#include "render/vlx-preparation-private.h"

/* In the order in which they are tried. The last never fails. */
static const VlxBackendFuncs *const backends[] = {&vlx_gl_backend, &vlx_cpu_backend};
#define N_BACKENDS G_N_ELEMENTS(backends)

typedef struct {
  gpointer state; /* NULL while it is not open */
  char *fault;    /* why it is passed over. If it is still open, that is for one picture alone */
  VlxExposures exposures;
} Opened;

struct VlxEngine {
  VlxPreparation *preparation;
  VlxSharpener sharpener;
  VlxBackend asked_for;
  char *device; /* that was asked for */
  Opened opened[N_BACKENDS];
  guint active; /* the place of the back end in use */
};

VlxEngine *
vlx_engine_new(void)
{
  VlxEngine *self = g_new0(VlxEngine, 1);

  self->preparation = vlx_preparation_new();
  self->opened[N_BACKENDS - 1].state = backends[N_BACKENDS - 1]->open(TRUE, NULL, NULL);
  return self;
}

static void
close_backend(VlxEngine *self, guint place)
{
  vlx_exposures_clear(&self->opened[place].exposures);
  if (self->opened[place].state != NULL)
    backends[place]->close(g_steal_pointer(&self->opened[place].state));
}

void
vlx_engine_free(VlxEngine *self)
{
  for (guint i = 0; i < N_BACKENDS; i++) {
    close_backend(self, i);
    g_free(self->opened[i].fault);
  }
  vlx_preparation_free(self->preparation);
  vlx_sharpener_clear(&self->sharpener);
  g_free(self->device);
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
      opened->state = backends[self->active]->open(chosen, self->device, &error);
    if (opened->state != NULL)
      return;
    g_assert(error != NULL);
    opened->fault = g_strdup(error->message);
  }
}

/* A back end that has failed is not tried again until another, or another device, is asked for. */
static void
choose_backend(VlxEngine *self, const VlxRequest *request)
{
  gboolean anew =
      request->backend != self->asked_for || g_strcmp0(request->device, self->device) != 0;

  for (guint i = 0; i < N_BACKENDS - 1; i++) {
    if (anew || self->opened[i].state != NULL)
      g_clear_pointer(&self->opened[i].fault, g_free);
    if (anew)
      close_backend(self, i);
  }
  self->asked_for = request->backend;
  g_free(self->device);
  self->device = g_strdup(request->device);
  activate_from(self, 0);
}

static gboolean
cast_shadows(VlxEngine *self, const VlxRequest *request, VlxFrame *frame, GError **error)
{
  VlxRays rays =
      vlx_rays_for_scene(&request->scene, &request->camera, request->width, request->height, 0);

  return vlx_preparation_cast_shadows(self->preparation, frame, &rays, error);
}

/* If a back end fails, the next draws the whole picture again. */
static gboolean
draw(VlxEngine *self, VlxRequest *request, GError **error)
{
  VlxFrame frame = {.pixel_scale = request->pixel_scale,
                    .preview = request->preview,
                    .cancellable = request->cancellable};
  VlxDepthLayers *layers = &self->sharpener.layers;

  if (g_cancellable_set_error_if_cancelled(request->cancellable, error))
    return FALSE;
  frame.scene =
      vlx_sharpener_begin(&self->sharpener, request, self->active == N_BACKENDS - 1, error);
  if (frame.scene == NULL || !vlx_preparation_fill(self->preparation, &frame, error) ||
      !cast_shadows(self, request, &frame, error) ||
      !vlx_depth_layers_prepare(layers, &frame, error))
    return FALSE;

  gsize count = (gsize)request->width * request->height, pixel_size = request->deep ? 8 : 4;
  request->pixels = vlx_try_alloc(count, pixel_size, error);
  while (request->pixels != NULL) {
    Opened *opened = &self->opened[self->active];
    g_autoptr(GError) fault = NULL;
    gboolean by_backend;
    gpointer state = opened->state;
    const VlxBackendFuncs *backend =
        vlx_depth_layers_wrap(layers, backends[self->active], &state, VLX_STAGE_ALL);

    if (!request->refining)
      vlx_exposures_clear(&opened->exposures);
    if (vlx_exposures_draw(&opened->exposures, backend, state, request, &frame, &by_backend,
                           &fault))
      return TRUE;
    if (!by_backend || self->active == N_BACKENDS - 1) {
      g_propagate_error(error, g_steal_pointer(&fault));
      break;
    }
    if (!g_error_matches(fault, VLX_ERROR, VLX_ERROR_UNSUPPORTED))
      close_backend(self, self->active);
    opened->fault = g_strdup(fault->message);
    activate_from(self, self->active + 1);
    memset(request->pixels, 0, count * pixel_size);
  }
  return FALSE;
}

void
vlx_engine_run(VlxEngine *self, VlxRequest *request)
{
  choose_backend(self, request);
  if (request->streamer != NULL)
    vlx_scene_snapshot_never_wait(&request->scene);
  if (vlx_scene_snapshot_lock(&request->scene, request->cancellable, &request->error))
    draw(self, request, &request->error);
  vlx_sharpener_end(&self->sharpener, request);
  vlx_scene_snapshot_unlock(&request->scene);

  const VlxBackendFuncs *backend = backends[self->active];
  for (guint i = 0; i < N_BACKENDS; i++)
    if (i != self->active)
      vlx_exposures_clear(&self->opened[i].exposures);
  request->active_backend = backend->id;
  if (backend->name_device != NULL)
    request->active_device = g_strdup(backend->name_device(self->opened[self->active].state));
  request->fallback_reason = g_strdup(self->opened[0].fault);
}

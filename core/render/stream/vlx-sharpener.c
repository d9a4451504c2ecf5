#include "render/stream/vlx-sharpener-private.h"

#include "model/vlx-hash-private.h"

void
vlx_sharpener_clear(VlxSharpener *self)
{
  vlx_depth_layers_clear(&self->layers);
  vlx_part_planner_clear(&self->planner);
  g_clear_pointer(&self->held, g_ptr_array_unref);
  g_clear_pointer(&self->fetch, vlx_part_fetch_unref);
}

void
vlx_sharpener_end(VlxSharpener *self, const VlxRequest *request)
{
  vlx_sight_clear(&self->sight);
  if (self->needs_start)
    vlx_part_fetch_start(self->fetch, request->streamer);
  self->needs_start = FALSE;
}

static VlxPartPlan
make_plan(VlxSharpener *self, const VlxRequest *request)
{
  vlx_sight_clear(&self->sight);
  vlx_sight_init(&self->sight, &request->scene, &request->camera, request->width, request->height,
                 request->pixel_scale, request->is_for_paths);
  return vlx_part_plan_make(&self->planner, &self->sight, request->streamer != NULL);
}

static VlxPartFetch *
make_fetch(const VlxPartPlan *plan, const VlxSettings *settings, gboolean on_cpu)
{
  gboolean is_lit =
      settings->mode != VLX_MODE_CLASSIFIED && !vlx_blend_reduces_values(settings->blend_mode);

  return vlx_part_fetch_new(plan->lacking, on_cpu && is_lit ? settings : NULL);
}

/* Each fetch holds its parts to the end, and so does each plan, or a full shelf could drop one
 * step's parts for the next's for ever. */
static gboolean
wait_for_parts(VlxSharpener *self, VlxRequest *request, gboolean on_cpu, GError **error)
{
  g_autolist(VlxPartFetch) fetches = NULL;
  g_autoptr(GPtrArray) held = vlx_parts_new();

  for (;;) {
    g_auto(VlxPartPlan) plan = make_plan(self, request);
    if (plan.lacking->len == 0) {
      request->report = plan.report;
      return TRUE;
    }
    vlx_sight_clear(&self->sight);
    g_ptr_array_extend_and_steal(held, g_steal_pointer(&plan.parts));
    fetches = g_list_prepend(fetches, make_fetch(&plan, &request->scene.settings, on_cpu));
    if (!vlx_part_fetch_run(fetches->data, request->cancellable, error))
      return FALSE;
  }
}

/* A fetch that has succeeded may yet be the one for this plan: it ended after the scene was locked,
 * and has announced that. */
static void
leave_parts_to_streamer(VlxSharpener *self, VlxRequest *request, gboolean on_cpu)
{
  g_auto(VlxPartPlan) plan = make_plan(self, request);
  gboolean lacks = plan.lacking->len > 0;

  g_clear_pointer(&self->held, g_ptr_array_unref);
  self->held = g_ptr_array_ref(plan.parts);
  request->report = plan.report;
  if (self->fetch != NULL && (!vlx_part_fetch_is_for(self->fetch, plan.lacking) ||
                              vlx_part_fetch_may_retry(self->fetch))) {
    g_clear_pointer(&self->fetch, vlx_part_fetch_unref);
    vlx_streamer_run(request->streamer, NULL, NULL);
  }
  if (!lacks)
    return;
  if (self->fetch == NULL) {
    self->fetch = make_fetch(&plan, &request->scene.settings, on_cpu);
    self->needs_start = TRUE;
  }

  const char *fault = vlx_part_fetch_get_fault(self->fetch);
  vlx_detail_report_add(&request->report,
                        fault != NULL ? VLX_DETAIL_STATE_FAILED : VLX_DETAIL_STATE_LOADING, 0,
                        fault);
}

const VlxSceneSnapshot *
vlx_sharpener_begin(VlxSharpener *self, VlxRequest *request, gboolean on_cpu, GError **error)
{
  VlxSceneSnapshot *scene = &request->scene;

  if (!vlx_scene_snapshot_has_sources(scene)) {
    if (self->fetch != NULL && request->streamer != NULL)
      vlx_streamer_run(request->streamer, NULL, NULL);
    vlx_sharpener_clear(self);
    return scene;
  }
  if (request->streamer != NULL)
    leave_parts_to_streamer(self, request, on_cpu);
  else if (!wait_for_parts(self, request, on_cpu, error))
    return NULL;

  const VlxSceneSnapshot *whole = vlx_depth_layers_arrange(&self->layers, &self->sight);

  /* What is kept for a scene's serial, such as shadows and the passes so far, is for these voxels.
   */
  self->layers.whole.scene.serial = scene->serial ^ self->layers.signature;
  scene->serial = self->layers.whole.scene.serial;
  for (guint i = 0; i < self->layers.n_voxels; i++)
    scene->serial =
        vlx_hash_bytes(scene->serial, &self->layers.voxels[i]->signature, sizeof(guint64));
  return whole;
}

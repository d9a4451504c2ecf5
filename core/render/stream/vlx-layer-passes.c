/* Drawing the layers one after another, and joining their pictures as the blend mode has it.
 *
 * In `composite`, each layer has the surfaces and lines that lie in it, and goes behind those
 * before. In the other modes, the passes have no surfaces to be seen. Their results are added, or
 * that of the winning sample is chosen, and then goes among the surfaces at one depth, as in the
 * back ends. */
#include "render/stream/vlx-depth-layers-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"

#define OPAQUE 0.99F
#define NO_KEY (-1e29F)

/* A picture of premultiplied colours, with what is wanted of depths and keys. */
typedef VlxTarget Picture;

typedef struct {
  VlxDepthLayers *layers;
  const VlxFrame *frame;
  gsize count; /* pixels */
  Picture pass, chosen, sum;
  const VlxTarget *target;
} Drawing;

static void
picture_clear(Picture *self)
{
  g_free(self->colors);
  g_free(self->depths);
  g_free(self->keys);
}

static void
drawing_clear(Drawing *self)
{
  picture_clear(&self->pass);
  picture_clear(&self->chosen);
  picture_clear(&self->sum);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Drawing, drawing_clear)

static gboolean
picture_init(Picture *self, gsize count, gboolean with_depths, gboolean with_keys, GError **error)
{
  self->colors = vlx_try_alloc(count, sizeof *self->colors, error);
  if (self->colors == NULL)
    return FALSE;
  if (with_depths)
    self->depths = g_new0(float, count);
  for (gsize i = 0; i < count && with_depths; i++)
    self->depths[i] = INFINITY;
  if (with_keys)
    self->keys = g_new0(float, count);
  return TRUE;
}

/* The frame for @count of the volumes from @first on, within a layer. */
static VlxFrame
make_frame(const Drawing *self, const VlxDepthLayer *layer, guint first, guint count)
{
  const VlxDepthLayers *layers = self->layers;
  const VlxSettings *settings = &self->frame->scene->settings;
  VlxFrame frame = *self->frame;

  frame.volumes += first;
  frame.n_volumes = count;
  if (layer->voxels >= 0) {
    VlxLayerVoxels *voxels = layers->voxels[layer->voxels];
    vlx_frame_set_rays(&voxels->frame, &frame.rays);
    frame.scene = voxels->frame.scene;
    frame.volumes = voxels->volumes + (frame.volumes - layers->whole_volumes);
    frame.step = settings->ray_samples > 0 && settings->step == 0 ? frame.step : voxels->frame.step;
  }
  frame.rays.near =
      fmax(frame.rays.near, layer->depths.near + 2 * fabs(frame.phase) * layer->fades.near);
  frame.rays.far =
      fmin(frame.rays.far, layer->depths.far + 2 * fabs(frame.phase) * layer->fades.far);
  frame.slot = (layer->voxels + 1) * self->frame->n_volumes + first;
  frame.n_slots = (layers->n_voxels + 1) * self->frame->n_volumes;
  return frame;
}

static gboolean
draw_pass(Drawing *self, const VlxFrame *frame, const Picture *picture, GError **error)
{
  return g_cancellable_is_cancelled(frame->cancellable) ||
         self->layers->backend->draw(self->layers->state, frame, picture, error);
}

/* Returns whether anything further behind may still be seen. */
static gboolean
put_behind(Picture *sum, const Picture *pass, gsize count)
{
  float least = 1;

  for (gsize i = 0; i < count; i++) {
    float clear = 1 - sum->colors[i][3];
    for (int c = 0; c < 4; c++)
      sum->colors[i][c] += clear * pass->colors[i][c];
    least = MIN(least, sum->colors[i][3]);
  }
  for (gsize i = 0; i < count && sum->depths != NULL; i++)
    if (isinf(sum->depths[i]))
      sum->depths[i] = pass->depths[i];
  return least < OPAQUE;
}

/* The stage goes by the whole picture's scene. A single ray can allow for what it has gathered when
 * it looks for the depth of an opacity. */
static gboolean
composite(Drawing *self, GError **error)
{
  const VlxDepthLayers *layers = self->layers;
  gboolean with_depths = self->target->depths != NULL, goes_on = TRUE;
  gboolean drawn = picture_init(&self->pass, self->count, with_depths, FALSE, error) &&
                   picture_init(&self->sum, self->count, with_depths, FALSE, error);

  self->pass.depth_opacity = self->target->depth_opacity;
  self->pass.layer_depths = self->target->layer_depths;
  for (guint i = 0; i < layers->n_layers && drawn && goes_on; i++) {
    VlxFrame frame = make_frame(self, &layers->layers[i], 0, self->frame->n_volumes);
    VlxFrame staged = *self->frame;

    staged.rays = frame.rays;
    if (self->count == 1)
      self->pass.depth_opacity =
          fmax(1 - (1 - self->target->depth_opacity) / (1 - self->sum.colors[0][3]), 0);
    drawn = vlx_stage_begin(frame.stage, &staged, layers->stage_parts, error) &&
            draw_pass(self, &frame, &self->pass, error);
    goes_on = drawn && put_behind(&self->sum, &self->pass, self->count);
  }
  return drawn;
}

/* The nearest of equals wins, and in `first-hit` the nearest of all. */
static gboolean
choose_among_layers(Drawing *self, guint first, guint count, GError **error)
{
  gboolean takes_first = self->frame->scene->settings.blend_mode == VLX_BLEND_MODE_FIRST_HIT;
  Picture *chosen = &self->chosen, *pass = &self->pass;

  for (guint layer = 0; layer < self->layers->n_layers; layer++) {
    VlxFrame frame = make_frame(self, &self->layers->layers[layer], first, count);
    if (!draw_pass(self, &frame, layer == 0 ? chosen : pass, error))
      return FALSE;
    for (gsize i = 0; i < self->count && layer > 0; i++) {
      if (!(pass->keys[i] > fmaxf(chosen->keys[i], NO_KEY)) ||
          (takes_first && chosen->keys[i] > NO_KEY))
        continue;
      chosen->keys[i] = pass->keys[i];
      memcpy(chosen->colors[i], pass->colors[i], sizeof *pass->colors);
      chosen->depths[i] = pass->depths[i];
    }
  }
  return TRUE;
}

static void
add_term(Picture *sum, const Picture *term, gsize count)
{
  for (gsize i = 0; i < count; i++) {
    for (int c = 0; c < 4; c++)
      sum->colors[i][c] = MIN(sum->colors[i][c] + term->colors[i][c], 1);
    if (term->colors[i][3] > 0)
      sum->depths[i] = MIN(sum->depths[i], term->depths[i]);
  }
}

/* The terms are the layers in `additive`, the volumes where each is projected alone, and else the
 * one sample that is chosen. */
static gboolean
add_up(Drawing *self, GError **error)
{
  const VlxFrame *whole = self->frame;
  gboolean by_layer = whole->scene->settings.blend_mode == VLX_BLEND_MODE_ADDITIVE;
  guint together =
      vlx_blend_reduces_values(whole->scene->settings.blend_mode) ? 1 : whole->n_volumes;
  guint n_terms = by_layer ? self->layers->n_layers : whole->n_volumes / together;
  gboolean drawn =
      picture_init(&self->pass, self->count, TRUE, TRUE, error) &&
      picture_init(&self->chosen, self->count, TRUE, TRUE, error) &&
      picture_init(&self->sum, self->count, TRUE, FALSE, error) &&
      vlx_stage_begin(whole->stage, whole, self->layers->stage_parts | VLX_STAGE_UNSEEN, error);

  for (guint i = 0; i < n_terms && drawn; i++) {
    if (by_layer) {
      VlxFrame frame = make_frame(self, &self->layers->layers[i], 0, together);
      drawn = draw_pass(self, &frame, &self->chosen, error);
    } else {
      drawn = choose_among_layers(self, i, together, error);
    }
    add_term(&self->sum, &self->chosen, self->count);
  }
  return drawn;
}

/* What a ray has gathered, and the depth at which that passed the target's opacity. */
typedef struct {
  float color[4], depth;
} Gathered;

static void
gather(Gathered *self, const VlxTarget *target, const float color[4], float depth)
{
  float clear = 1 - self->color[3];

  for (int c = 0; c < 4; c++)
    self->color[c] += clear * color[c];
  if (isinf(self->depth) && color[3] > 0 && self->color[3] > target->depth_opacity)
    self->depth = depth;
}

static void
place_pixel(const Drawing *self, gsize pixel, const VlxSpan *span, const VlxSpan *end)
{
  const float *result = self->sum.colors[pixel], depth = self->sum.depths[pixel];
  Gathered ray = {.depth = INFINITY};
  gboolean is_waiting = TRUE;

  for (; span < end; span++) {
    if (is_waiting && depth < span->end && span->layer[3] > 0) {
      gather(&ray, self->target, result, depth);
      is_waiting = FALSE;
    }
    gather(&ray, self->target, span->layer, self->target->layer_depths ? span->end : NAN);
  }
  if (is_waiting)
    gather(&ray, self->target, result, depth);
  memcpy(self->sum.colors[pixel], ray.color, sizeof ray.color);
  self->sum.depths[pixel] = ray.depth;
}

static void
place_among_surfaces(gsize index, guint worker, gpointer data)
{
  const Drawing *self = data;
  const VlxRays *rays = &self->frame->rays;
  guint across = (rays->width + VLX_TILE - 1) / VLX_TILE, x = index % across, y = index / across;
  const VlxTileSpans *tile = vlx_stage_tile(self->frame->stage, x, y, worker);

  for (guint row = 0; row < MIN(VLX_TILE, rays->height - y * VLX_TILE); row++)
    for (guint column = 0; column < MIN(VLX_TILE, rays->width - x * VLX_TILE); column++) {
      gsize pixel = ((gsize)y * VLX_TILE + row) * rays->width + (gsize)x * VLX_TILE + column;
      const guint32 *first = tile != NULL ? &tile->first[row * VLX_TILE + column] : NULL;
      if (first != NULL)
        place_pixel(self, pixel, tile->spans + first[0], tile->spans + first[1]);
      else if (self->target->depths != NULL)
        place_pixel(self, pixel, NULL, NULL);
    }
}

/* It leaves the picture in the sum, and the stage as it was. */
static gboolean
join_layers(Drawing *self, GError **error)
{
  const VlxFrame *frame = self->frame;
  gboolean composites = frame->scene->settings.blend_mode == VLX_BLEND_MODE_COMPOSITE;
  gsize across = (frame->rays.width + VLX_TILE - 1) / VLX_TILE;

  if (!(composites ? composite : add_up)(self, error) ||
      !vlx_stage_begin(frame->stage, frame, self->layers->stage_parts, error))
    return FALSE;
  if (!composites)
    vlx_parallel_for(across * ((frame->rays.height + VLX_TILE - 1) / VLX_TILE),
                     place_among_surfaces, self);
  return TRUE;
}

static gboolean
draw(gpointer state, const VlxFrame *frame, const VlxTarget *target, GError **error)
{
  g_auto(Drawing) drawing = {state, frame, (gsize)frame->rays.width * frame->rays.height,
                             .target = target};
  const Picture *picture = &drawing.sum;

  if (!join_layers(&drawing, error))
    return FALSE;
  if (target->depths != NULL && picture->depths != NULL)
    memcpy(target->depths, picture->depths, drawing.count * sizeof *target->depths);
  if (target->colors != NULL) {
    memcpy(target->colors, picture->colors, drawing.count * sizeof *target->colors);
    return TRUE;
  }

  const VlxFilm eyes[2] = {{frame->rays.width, frame->rays.height, picture->colors}};
  vlx_film_develop(eyes,
                   &(VlxDevelopment){VLX_STEREO_NONE, 1, frame->scene->settings.background_color},
                   target->pixels, FALSE);
  return TRUE;
}

const VlxBackendFuncs *
vlx_depth_layers_wrap(VlxDepthLayers *self, const VlxBackendFuncs *backend, gpointer *state,
                      VlxStageParts stage_parts)
{
  if (self->n_layers == 0)
    return backend;
  self->backend = backend;
  self->state = *state;
  self->stage_parts = stage_parts;
  self->funcs = (VlxBackendFuncs){.id = backend->id, .draw = draw};
  *state = self;
  return &self->funcs;
}

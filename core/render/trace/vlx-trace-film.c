#include "render/trace/vlx-trace-film-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "render/denoise/vlx-denoise-private.h"
#include "render/stage/vlx-stage-private.h"

/* The filmic curve is xᵖ / (xᵖ + c), which leaves middle grey a little brighter than it was. */
#define FILMIC_POWER 1.6F
#define FILMIC_SHOULDER 0.26F

typedef struct {
  const VlxTraceFilm *film;
  const VlxFrame *frame;
  VlxTracedPicture means;
  float gain;
  float background[4], linear_background[3]; /* straight */
} Development;

static gboolean
picture_init(VlxTracedPicture *self, guint width, guint height, GError **error)
{
  gsize count = (gsize)width * height;

  *self = (VlxTracedPicture){width, height, 0, vlx_try_alloc(count, sizeof *self->color, error)};
  if (self->color != NULL)
    self->albedo = vlx_try_alloc(count, sizeof *self->albedo, error);
  if (self->albedo != NULL)
    self->normal = vlx_try_alloc(count, sizeof *self->normal, error);
  return self->normal != NULL;
}

static void
picture_clear(VlxTracedPicture *self)
{
  g_clear_pointer(&self->color, g_free);
  g_clear_pointer(&self->albedo, g_free);
  g_clear_pointer(&self->normal, g_free);
}

gboolean
vlx_trace_film_init(VlxTraceFilm *self, guint width, guint height, GError **error)
{
  if (picture_init(&self->sums, width, height, error))
    self->layers = vlx_try_alloc((gsize)width * height, sizeof *self->layers, error);
  return self->layers != NULL;
}

void
vlx_trace_film_clear(VlxTraceFilm *self)
{
  picture_clear(&self->sums);
  g_clear_pointer(&self->layers, g_free);
}

gboolean
vlx_trace_overlay_begin(VlxTraceOverlay *self, const VlxFrame *frame, GError **error)
{
  GArray *surfaces = frame->scene->shapes->surfaces;

  vlx_trace_overlay_clear(self);
  *self = (VlxTraceOverlay){*frame, *frame->scene, *frame->scene->shapes};
  self->frame.scene = &self->scene;
  self->scene.shapes = &self->shapes;
  self->shapes.surfaces = g_array_new(FALSE, FALSE, sizeof(VlxSurfaceData));
  for (guint i = 0; i < surfaces->len; i++)
    if (g_array_index(surfaces, VlxSurfaceData, i).style != VLX_SURFACE_STYLE_SOLID)
      g_array_append_val(self->shapes.surfaces, g_array_index(surfaces, VlxSurfaceData, i));
  return vlx_stage_begin(
      frame->stage, &self->frame,
      self->shapes.surfaces->len > 0 ? VLX_STAGE_ALL : VLX_STAGE_ALL & ~VLX_STAGE_CLIPS, error);
}

void
vlx_trace_overlay_clear(VlxTraceOverlay *self)
{
  g_clear_pointer(&self->shapes.surfaces, g_array_unref);
}

static inline void
add_path(const VlxTracedPicture *sums, gsize pixel, const VlxPath *path)
{
  float grey = (path->light[0] + path->light[1] + path->light[2]) * (1.0F / 3);
  gboolean is_number = grey < 1e18F;

  for (int c = 0; c < 3; c++) {
    sums->color[pixel][c] += is_number ? path->light[c] : 0;
    sums->albedo[pixel][c] += path->albedo[c];
    sums->normal[pixel][c] += path->normal[c];
  }
  sums->color[pixel][3] += 1;
  sums->albedo[pixel][3] += is_number ? grey * grey : 0;
  sums->normal[pixel][3] += path->depth;
}

static void
add_layers(float sum[4], const VlxSpan *span, const VlxSpan *beyond, float depth)
{
  for (float through = 1; span < beyond && span->end <= depth; span++) {
    for (int c = 0; c < 4; c++)
      sum[c] += through * span->layer[c];
    through *= 1 - span->layer[3];
  }
}

void
vlx_trace_pass_add(const VlxTracePass *self, guint x, guint y, const VlxPath *paths,
                   guint n_samples, guint worker)
{
  const VlxTracedPicture *sums = &self->film->sums;
  const VlxTileSpans *spans = vlx_stage_tile(self->frame->stage, x, y, worker);
  guint width = MIN(sums->width - x * VLX_TILE, VLX_TILE);
  guint height = MIN(sums->height - y * VLX_TILE, VLX_TILE);

  for (guint s = 0; s < n_samples; s++, paths += (gsize)VLX_TILE * VLX_TILE)
    for (guint row = 0; row < height; row++) {
      gsize pixel = (gsize)(y * VLX_TILE + row) * sums->width + (gsize)x * VLX_TILE;
      for (guint i = row * VLX_TILE; i < row * VLX_TILE + width; i++, pixel++) {
        if (paths[i].depth < INFINITY)
          add_path(sums, pixel, &paths[i]);
        if (spans != NULL)
          add_layers(self->film->layers[pixel], spans->spans + spans->first[i],
                     spans->spans + spans->first[i + 1], paths[i].depth);
      }
    }
}

static void
average_row(gsize y, guint worker, gpointer data)
{
  const Development *self = data;
  const VlxTracedPicture *sums = &self->film->sums, *means = &self->means;
  float samples = means->samples;

  for (gsize i = y * sums->width; i < (y + 1) * sums->width; i++) {
    for (int c = 0; c < 4; c++) {
      means->color[i][c] = sums->color[i][c] / samples;
      means->albedo[i][c] = sums->albedo[i][c] / samples;
      means->normal[i][c] = sums->normal[i][c] / samples;
    }
    /* One path tells nothing of the variance, which is then taken to be its square. */
    float grey = (means->color[i][0] + means->color[i][1] + means->color[i][2]) / 3;
    if (samples > 1)
      means->albedo[i][3] = MAX(means->albedo[i][3] - grey * grey, 0) / (samples - 1);
  }
}

static float
map_tone(VlxToneMapping mapping, float light)
{
  if (mapping == VLX_TONE_MAPPING_NONE)
    return light;

  float raised = powf(MIN(light, 1e6F), FILMIC_POWER);
  return raised / (raised + FILMIC_SHOULDER);
}

/* The matter's own colour is tone mapped, so that the background keeps its colour. The two are then
 * mixed as light. */
static void
expose_pixel(const Development *self, gsize i, float coverage, float color[3])
{
  const VlxLight *light = &self->frame->light;
  float behind = (1 - coverage) * self->background[3];

  for (int c = 0; c < 3; c++)
    color[c] = map_tone(self->frame->scene->settings.tone_mapping,
                        MAX(self->means.color[i][c], 0) / coverage * self->gain);
  if (light->fog != VLX_FOG_NONE && self->film->sums.color[i][3] > 0) {
    for (int c = 0; c < 3; c++)
      color[c] = vlx_linear_to_srgb(color[c]);
    vlx_light_fog(light, self->film->sums.normal[i][3] / self->film->sums.color[i][3], color);
    for (int c = 0; c < 3; c++)
      color[c] = vlx_srgb_to_linear(color[c]);
  }
  for (int c = 0; c < 3; c++) {
    float mixed = (color[c] * coverage + self->linear_background[c] * behind) / (coverage + behind);
    color[c] = vlx_linear_to_srgb(MIN(mixed, 1));
  }
}

static void
finish_row(gsize y, guint worker, gpointer data)
{
  const Development *self = data;
  float samples = self->means.samples;

  for (gsize i = y * self->means.width; i < (y + 1) * self->means.width; i++) {
    float *out = self->means.color[i], coverage = out[3] > 1e-4F ? MIN(out[3], 1) : 0;
    const float *layers = self->film->layers[i];
    float color[4] = {self->background[0], self->background[1], self->background[2], 1};
    float alpha = coverage + (1 - coverage) * self->background[3];

    if (coverage > 0)
      expose_pixel(self, i, coverage, color);
    for (int c = 0; c < 4; c++)
      out[c] = layers[c] / samples + (1 - layers[3] / samples) * alpha * color[c];
  }
}

gboolean
vlx_trace_film_develop(const VlxTraceFilm *self, const VlxFrame *frame, guint samples, VlxFilm *out,
                       GError **error)
{
  const VlxSettings *settings = &frame->scene->settings;
  const VlxColor *back = &settings->background_color;
  Development work = {self, frame, .gain = exp2(settings->exposure),
                      .background = {back->red, back->green, back->blue, back->alpha}};
  gboolean done = picture_init(&work.means, self->sums.width, self->sums.height, error);

  for (int c = 0; c < 3; c++)
    work.linear_background[c] = vlx_srgb_to_linear(work.background[c]);
  work.means.samples = samples;
  if (done)
    vlx_parallel_for(work.means.height, average_row, &work);
  if (done && settings->denoise)
    done = (frame->preview ? vlx_denoise_by_filter : vlx_denoise)(&work.means, frame->cancellable,
                                                                  error);
  if (done) {
    vlx_parallel_for(work.means.height, finish_row, &work);
    *out = (VlxFilm){work.means.width, work.means.height, g_steal_pointer(&work.means.color)};
  }
  picture_clear(&work.means);
  return done;
}

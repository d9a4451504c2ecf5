#include "render/gl/vlx-gl-canvas-private.h"

/* A pass is drawn in bands. Going by the last pass, each takes about this long, so that cancelling
 * and the desktop's own drawing need not wait. However wrong that guess, its work at worst is
 * within
 * vlx_gl_device_most_reads(). */
#define BAND_US 40000
#define BAND_TILE 64 /* bands are made of squares: the tiles of the drivers that have them */

static void
result_clear(VlxGlResult *self)
{
  vlx_gl_image_clear(&self->total);
  vlx_gl_image_clear(&self->rest);
}

static gboolean
result_fit(VlxGlResult *self, gboolean needed, const VlxGlDevice *device, const VlxGlArea *area,
           const VlxGlFeatures *features, GError **error)
{
  gboolean with_rest = features->carry || features->depths;

  if (!needed) {
    result_clear(self);
    return TRUE;
  }
  if (!with_rest)
    vlx_gl_image_clear(&self->rest);
  return vlx_gl_image_fit(&self->total, device, area->width, area->height, features->pixels,
                          error) &&
         (!with_rest ||
          vlx_gl_image_fit(&self->rest, device, area->width, area->height, FALSE, error));
}

gboolean
vlx_gl_canvas_prepare(VlxGlCanvas *self, const VlxGlDevice *device, const VlxGlArea *area,
                      const VlxGlFeatures *features, GError **error)
{
  return result_fit(&self->latest, TRUE, device, area, features, error) &&
         result_fit(&self->previous, features->carry, device, area, features, error) &&
         result_fit(&self->earlier, features->adds, device, area, features, error);
}

void
vlx_gl_canvas_clear(VlxGlCanvas *self)
{
  vlx_gl_canvas_end(self, FALSE);
  result_clear(&self->latest);
  result_clear(&self->previous);
  result_clear(&self->earlier);
}

static void
swap(VlxGlResult *a, VlxGlResult *b)
{
  VlxGlResult spare = *a;

  *a = *b;
  *b = spare;
}

void
vlx_gl_canvas_keep(VlxGlCanvas *self)
{
  swap(&self->latest, &self->earlier);
}

/* The first bands are often empty, so only a whole pass may raise the estimate. */
static void
note_speed(VlxGlCanvas *self, gboolean whole)
{
  double speed = self->pixels_started / MAX(g_get_monotonic_time() - self->started_at, 1);

  if (whole || speed < self->pixels_per_us)
    self->pixels_per_us = speed;
}

/* One band at a time is under way. A cancelled one is left to finish by itself. */
static gboolean
wait_for_band(VlxGlCanvas *self, VlxGlDevice *device, gboolean ends_pass, GCancellable *cancellable,
              GError **error)
{
  if (self->fence == NULL)
    return TRUE;
  if (!vlx_gl_device_wait(device, g_steal_pointer(&self->fence), cancellable, error))
    return FALSE;
  note_speed(self, ends_pass);
  return TRUE;
}

void
vlx_gl_canvas_end(VlxGlCanvas *self, gboolean finished)
{
  if (self->fence == NULL)
    return;
  glDeleteSync(g_steal_pointer(&self->fence));
  if (finished)
    note_speed(self, TRUE);
}

/* The band from (@x, @y) on: whole rows if it can be, or else a part of one row of tiles. */
static VlxGlArea
find_band(const VlxGlCanvas *self, const VlxGlDevice *device, double most_reads, guint x, guint y)
{
  const VlxGlImage *image = &self->latest.total;
  double safe = vlx_gl_device_most_reads(device) / most_reads;
  double likely = BAND_US * fmax(self->pixels_per_us, device->reads_per_us / most_reads);
  double rows = fmin(likely, safe) / image->width;
  guint left = image->height - y;

  if (x == 0 && rows >= left)
    return (VlxGlArea){0, y, image->width, left};
  if (x == 0 && rows >= BAND_TILE)
    return (VlxGlArea){0, y, image->width, (guint)rows / BAND_TILE * BAND_TILE};

  guint height = MIN(left, BAND_TILE);
  guint tiles = CLAMP(safe / height / BAND_TILE, 1, image->width);
  return (VlxGlArea){x, y, MIN(tiles * BAND_TILE, image->width - x), height};
}

static gboolean
bind_results(VlxGlCanvas *self, const VlxGlDevice *device, GError **error)
{
  if (self->earlier.total.name != 0) {
    vlx_gl_bind(VLX_GL_EARLIER_TOTAL, &self->earlier.total.name);
    vlx_gl_bind(VLX_GL_EARLIER_REST, &self->earlier.rest.name);
  }
  if (self->previous.total.name != 0) {
    swap(&self->latest, &self->previous);
    vlx_gl_bind(VLX_GL_CARRIED_TOTAL, &self->previous.total.name);
    vlx_gl_bind(VLX_GL_CARRIED_REST, &self->previous.rest.name);
  }
  return vlx_gl_draw_to(device, &self->latest.total,
                        self->latest.rest.name != 0 ? &self->latest.rest : NULL, error);
}

gboolean
vlx_gl_canvas_draw(VlxGlCanvas *self, VlxGlDevice *device, GLuint program, double most_reads,
                   GCancellable *cancellable, GError **error)
{
  if (!wait_for_band(self, device, TRUE, cancellable, error) || !bind_results(self, device, error))
    return FALSE;

  const VlxGlImage *image = &self->latest.total;
  self->started_at = g_get_monotonic_time();
  self->pixels_started = 0;
  for (guint x = 0, y = 0; y < image->height;) {
    if (!wait_for_band(self, device, FALSE, cancellable, error))
      return FALSE;

    VlxGlArea band = find_band(self, device, most_reads, x, y);
    vlx_gl_draw(device, program, &band);
    self->fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    self->pixels_started += (double)band.width * band.height;
    x = (x + band.width) % image->width;
    y += x == 0 ? band.height : 0;
  }
  vlx_gl_end_drawing(device);
  return TRUE;
}

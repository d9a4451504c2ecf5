#include "render/gl/vlx-gl-canvas-private.h"

#include "vlx-error-private.h"

#include <glib/gi18n-lib.h>

/* A draw cannot be interrupted, and a long one would freeze the desktop or have the GPU reset, so
 * the canvas is drawn in bands that each take about this long. */
#define BAND_US 40000
#define BAND_ROWS 64 /* and multiples: the tiles of the drivers that have them */
#define EARLIER 2    /* among the textures */
#define WAIT_NS 1000000

enum {
  FINISHED_PIXELS = 1,
  WITH_REST = 2,
  TAKES_TURNS = 4,
  KEEPS_EARLIER = 8
};

static void
allocate(VlxGlCanvas *self, guint turn, guint index, gboolean needed)
{
  gboolean bytes = index == 0 && self->layout & FINISHED_PIXELS;
  GLuint *name = &self->textures[turn][index];

  glDeleteTextures(1, name);
  *name = 0;
  if (!needed)
    return;
  vlx_gl_bind(VLX_GL_CARRIED_TOTAL, name);
  glTexImage2D(GL_TEXTURE_2D, 0, bytes ? GL_RGBA8 : GL_RGBA32UI, self->width, self->height, 0,
               bytes ? GL_RGBA : GL_RGBA_INTEGER, bytes ? GL_UNSIGNED_BYTE : GL_UNSIGNED_INT, NULL);
  glBindTexture(GL_TEXTURE_2D, 0);
}

gboolean
vlx_gl_canvas_prepare(VlxGlCanvas *self, const VlxGlArea *area, const VlxGlFeatures *features,
                      GError **error)
{
  guint layout = (features->pixels ? FINISHED_PIXELS : 0) |
                 (features->carry ? TAKES_TURNS | WITH_REST : 0) |
                 (features->depths ? WITH_REST : 0) | (features->adds ? KEEPS_EARLIER : 0);

  if (self->framebuffer == 0) {
    glGenFramebuffers(1, &self->framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, self->framebuffer);
    glGenVertexArrays(1, &self->vertex_array);
    glBindVertexArray(self->vertex_array);
    glEnable(GL_SCISSOR_TEST);
  }
  if (self->width == area->width && self->height == area->height && self->layout == layout)
    return TRUE;

  self->width = area->width;
  self->height = area->height;
  self->layout = layout;
  self->turn = 0;
  for (guint turn = 0; turn <= EARLIER; turn++)
    for (guint i = 0; i < 2; i++)
      allocate(self, turn, i,
               (turn == 0 || layout & (turn == EARLIER ? KEEPS_EARLIER : TAKES_TURNS)) &&
                   (i == 0 || layout & WITH_REST));
  glViewport(0, 0, self->width, self->height);
  if (vlx_gl_check(error))
    return TRUE;
  self->width = 0;
  return FALSE;
}

static gboolean
attach(VlxGlCanvas *self, GError **error)
{
  static const GLenum attachments[] = {GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1};

  if (self->layout & KEEPS_EARLIER) {
    vlx_gl_bind(VLX_GL_EARLIER_TOTAL, &self->textures[EARLIER][0]);
    vlx_gl_bind(VLX_GL_EARLIER_REST, &self->textures[EARLIER][1]);
  }
  if (self->layout & TAKES_TURNS) {
    vlx_gl_bind(VLX_GL_CARRIED_TOTAL, &self->textures[self->turn][0]);
    vlx_gl_bind(VLX_GL_CARRIED_REST, &self->textures[self->turn][1]);
    self->turn = !self->turn;
  }
  for (int i = 0; i < 2; i++)
    glFramebufferTexture2D(GL_FRAMEBUFFER, attachments[i], GL_TEXTURE_2D,
                           self->textures[self->turn][i], 0);
  glDrawBuffers(self->layout & WITH_REST ? 2 : 1, attachments);
  if (glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE)
    return TRUE;
  return vlx_fail(error, BACKEND, _("The OpenGL driver cannot draw to a texture"));
}

/* A cancelled band is left to finish by itself. */
static gboolean
wait_for_band(GCancellable *cancellable, GError **error)
{
  GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);

  while (!g_cancellable_is_cancelled(cancellable) &&
         glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, WAIT_NS) == GL_TIMEOUT_EXPIRED)
    continue;
  glDeleteSync(fence);
  return vlx_gl_check(error) && !g_cancellable_set_error_if_cancelled(cancellable, error);
}

gboolean
vlx_gl_canvas_draw(VlxGlCanvas *self, GCancellable *cancellable, GError **error)
{
  if (!attach(self, error))
    return FALSE;

  gint64 start = g_get_monotonic_time();
  for (guint y = 0, rows; y < self->height; y += rows) {
    double affordable = MIN(self->pixels_per_us * BAND_US / self->width, VLX_GL_CANVAS_SIDE);
    rows = MIN(MAX((guint)affordable / BAND_ROWS, 1) * BAND_ROWS, self->height - y);
    glScissor(0, y, self->width, rows);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    if (!wait_for_band(cancellable, error))
      return FALSE;

    /* The first bands are often empty, so only a whole pass may raise the estimate. */
    double speed = (double)self->width * (y + rows) / MAX(g_get_monotonic_time() - start, 1);
    if (speed < self->pixels_per_us || y + rows == self->height)
      self->pixels_per_us = speed;
  }
  return TRUE;
}

void
vlx_gl_canvas_keep(VlxGlCanvas *self)
{
  for (int i = 0; i < 2; i++) {
    GLuint spare = self->textures[EARLIER][i];
    self->textures[EARLIER][i] = self->textures[self->turn][i];
    self->textures[self->turn][i] = spare;
  }
}

static void
read_into(const VlxGlCanvas *self, guint index, gsize row_length, gpointer out)
{
  gboolean bytes = index == 0 && self->layout & FINISHED_PIXELS;

  glReadBuffer(GL_COLOR_ATTACHMENT0 + index);
  glPixelStorei(GL_PACK_ROW_LENGTH, row_length);
  glReadPixels(0, 0, self->width, self->height, bytes ? GL_RGBA : GL_RGBA_INTEGER,
               bytes ? GL_UNSIGNED_BYTE : GL_UNSIGNED_INT, out);
}

static void
finish_pixel(const float color[4], const VlxColor *background, guint8 pixel[4])
{
  const double back[] = {background->red, background->green, background->blue};
  double behind = (1 - color[3]) * background->alpha, alpha = color[3] + behind;

  for (int c = 0; c < 3; c++)
    pixel[c] = alpha > 0 ? lrint(255 * CLAMP((color[c] + behind * back[c]) / alpha, 0, 1)) : 0;
  pixel[3] = lrint(255 * CLAMP(alpha, 0, 1));
}

/* The shader has no use for infinities and NaNs, and marks those cases by their sign. */
static float
to_depth(const VlxFrame *frame, float crossing)
{
  return crossing > 1e29F ? INFINITY : crossing < -1e29F ? NAN : vlx_gl_depth(frame, crossing);
}

gboolean
vlx_gl_canvas_read(VlxGlCanvas *self, const VlxFrame *frame, const VlxGlArea *area,
                   const VlxTarget *target, GError **error)
{
  gsize stride = frame->rays.width, corner = area->y * stride + area->x;
  gboolean unfinished = target->pixels != NULL && !(self->layout & FINISHED_PIXELS);
  g_autofree gpointer memory = NULL;

  if (unfinished || target->depths != NULL) {
    memory = g_try_malloc_n((gsize)self->width * self->height, sizeof(float[4]));
    if (memory == NULL)
      return vlx_gl_out_of_memory(error);
  }
  float(*texels)[4] = memory;

  if (unfinished) {
    read_into(self, 0, self->width, texels);
    for (gsize y = 0; y < self->height; y++)
      for (gsize x = 0; x < self->width; x++)
        finish_pixel(texels[y * self->width + x], &frame->scene->settings.background_color,
                     target->pixels[corner + y * stride + x]);
  } else {
    read_into(self, 0, stride,
              target->pixels != NULL ? (gpointer)target->pixels[corner] : target->colors[corner]);
  }
  if (target->depths != NULL) {
    read_into(self, 1, self->width, texels);
    for (gsize y = 0; y < self->height; y++)
      for (gsize x = 0; x < self->width; x++)
        target->depths[corner + y * stride + x] = to_depth(frame, texels[y * self->width + x][0]);
  }
  return vlx_gl_check(error);
}

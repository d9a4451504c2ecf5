#include "render/gl/vlx-gl-image-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-parallel-private.h"
#include "render/gl/vlx-gl-shader-private.h"

#include <glib/gi18n-lib.h>

#define ROWS_IN_TASK 32

static GLenum
internal_format(const VlxGlImage *self)
{
  return self->bytes ? GL_RGBA8 : GL_RGBA32UI;
}

static GLenum
format_of(const VlxGlImage *self)
{
  return self->bytes ? GL_RGBA : GL_RGBA_INTEGER;
}

static GLenum
type_of(const VlxGlImage *self)
{
  return self->bytes ? GL_UNSIGNED_BYTE : GL_UNSIGNED_INT;
}

static gsize
row_bytes(const VlxGlImage *self)
{
  return (gsize)self->width * (self->bytes ? 4 : 16);
}

gboolean
vlx_gl_image_fit(VlxGlImage *self, const VlxGlDevice *device, guint width, guint height,
                 gboolean bytes, GError **error)
{
  if (self->width == width && self->height == height && self->bytes == bytes)
    return TRUE;

  vlx_gl_image_clear(self);
  *self = (VlxGlImage){0, width, height, bytes};
  vlx_gl_bind(VLX_GL_CARRIED_TOTAL, &self->name);
  /* In OpenGL ES, a compute shader writes only to textures whose size is fixed. */
  if (device->context.has_compute)
    glTexStorage2D(GL_TEXTURE_2D, 1, internal_format(self), width, height);
  else
    glTexImage2D(GL_TEXTURE_2D, 0, internal_format(self), width, height, 0, format_of(self),
                 type_of(self), NULL);
  glBindTexture(GL_TEXTURE_2D, 0);
  if (vlx_gl_check(error))
    return TRUE;
  vlx_gl_image_clear(self);
  return FALSE;
}

void
vlx_gl_image_clear(VlxGlImage *self)
{
  if (self->name != 0)
    glDeleteTextures(1, &self->name);
  *self = (VlxGlImage){0};
}

static gboolean
attach(const VlxGlImage *first, const VlxGlImage *rest, GError **error)
{
  static const GLenum attachments[] = {GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1};

  glFramebufferTexture2D(GL_FRAMEBUFFER, attachments[0], GL_TEXTURE_2D, first->name, 0);
  glFramebufferTexture2D(GL_FRAMEBUFFER, attachments[1], GL_TEXTURE_2D,
                         rest != NULL ? rest->name : 0, 0);
  glDrawBuffers(rest != NULL ? 2 : 1, attachments);
  glViewport(0, 0, first->width, first->height);
  return glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE ||
         vlx_fail(error, BACKEND, _("The OpenGL driver cannot draw to a texture"));
}

gboolean
vlx_gl_draw_to(const VlxGlDevice *device, const VlxGlImage *first, const VlxGlImage *rest,
               GError **error)
{
  if (device->form == VLX_GL_FRAGMENT)
    return attach(first, rest, error);

  glBindImageTexture(0, first->name, 0, GL_FALSE, 0, GL_WRITE_ONLY, internal_format(first));
  if (rest != NULL)
    glBindImageTexture(1, rest->name, 0, GL_FALSE, 0, GL_WRITE_ONLY, internal_format(rest));
  return TRUE;
}

void
vlx_gl_draw(const VlxGlDevice *device, GLuint program, const VlxGlArea *band)
{
  const guint side = VLX_GL_GROUP_SIDE;

  if (device->form == VLX_GL_FRAGMENT) {
    glScissor(band->x, band->y, band->width, band->height);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    return;
  }
  glUniform4i(glGetUniformLocation(program, "band"), band->x, band->y, band->x + band->width,
              band->y + band->height);
  glDispatchCompute((band->width + side - 1) / side, (band->height + side - 1) / side, 1);
}

void
vlx_gl_end_drawing(const VlxGlDevice *device)
{
  if (device->form == VLX_GL_COMPUTE)
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
}

gboolean
vlx_gl_image_fill(const VlxGlImage *self, const VlxGlDevice *device, GLuint program, GError **error)
{
  if (!vlx_gl_draw_to(device, self, NULL, error))
    return FALSE;
  vlx_gl_draw(device, program, &(VlxGlArea){0, 0, self->width, self->height});
  vlx_gl_end_drawing(device);
  return TRUE;
}

typedef struct {
  const VlxGlImage *image;
  const guint8 *texels;
  VlxGlRowFunc func;
  gpointer data;
} Reading;

static void
hand_over_rows(gsize task, guint worker, gpointer data)
{
  const Reading *self = data;
  const VlxGlImage *image = self->image;

  for (gsize y = task * ROWS_IN_TASK; y < MIN((task + 1) * ROWS_IN_TASK, image->height); y++)
    self->func(y, self->texels + y * row_bytes(image), image->width, self->data);
}

gboolean
vlx_gl_image_read(const VlxGlImage *self, VlxGlDevice *device, VlxGlReader *reader,
                  VlxGlRowFunc func, gpointer data, GCancellable *cancellable, GError **error)
{
  gsize size = row_bytes(self) * self->height;

  if (!attach(self, NULL, error))
    return FALSE;
  if (reader->buffer == 0)
    glGenBuffers(1, &reader->buffer);
  glBindBuffer(GL_PIXEL_PACK_BUFFER, reader->buffer);
  if (size > reader->size || size < reader->size / 16) {
    glBufferData(GL_PIXEL_PACK_BUFFER, size, NULL, GL_STREAM_READ);
    reader->size = size;
  }
  glReadBuffer(GL_COLOR_ATTACHMENT0);
  glReadPixels(0, 0, self->width, self->height, format_of(self), type_of(self), NULL);
  if (!vlx_gl_device_wait(device, glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0), cancellable,
                          error))
    return FALSE;

  Reading reading = {self, glMapBufferRange(GL_PIXEL_PACK_BUFFER, 0, size, GL_MAP_READ_BIT), func,
                     data};
  if (reading.texels == NULL)
    return vlx_gl_check(error) && vlx_gl_out_of_memory(error);
  vlx_parallel_for((self->height + ROWS_IN_TASK - 1) / ROWS_IN_TASK, hand_over_rows, &reading);
  glUnmapBuffer(GL_PIXEL_PACK_BUFFER);
  return vlx_gl_check(error);
}

void
vlx_gl_reader_clear(VlxGlReader *self)
{
  glDeleteBuffers(1, &self->buffer);
  *self = (VlxGlReader){0};
}

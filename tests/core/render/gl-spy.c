#include "gl-spy.h"

#include <epoxy/gl.h>

static GlSpy spy;
static gboolean was_reset;
static GLsync last_fence;

/* Until its first call a pointer leads to a stub of libepoxy's, which then overwrites it. */
#define WATCH(name)                 \
  if (epoxy_##name != spy_##name) { \
    real_##name = epoxy_##name;     \
    epoxy_##name = spy_##name;      \
  }
#define REAL(name) static __typeof__(epoxy_##name) real_##name

REAL(glTexSubImage2D);
REAL(glTexSubImage3D);
REAL(glReadPixels);
REAL(glFenceSync);
REAL(glClientWaitSync);
REAL(glCompileShader);
REAL(glScissor);
REAL(glDrawArrays);
REAL(glDispatchCompute);
REAL(glGetGraphicsResetStatus);

static gsize
texel_bytes(GLenum format, GLenum type)
{
  return (gsize)(format == GL_RED_INTEGER ? 1 : 4) * (type == GL_UNSIGNED_BYTE ? 1 : 4);
}

static void
spy_glTexSubImage2D(GLenum kind, GLint level, GLint x, GLint y, GLsizei width, GLsizei height,
                    GLenum format, GLenum type, const void *texels)
{
  spy.table_bytes += (gsize)width * height * texel_bytes(format, type);
  real_glTexSubImage2D(kind, level, x, y, width, height, format, type, texels);
  WATCH(glTexSubImage2D)
}

static void
spy_glTexSubImage3D(GLenum kind, GLint level, GLint x, GLint y, GLint z, GLsizei width,
                    GLsizei height, GLsizei depth, GLenum format, GLenum type, const void *texels)
{
  spy.voxels_sent += (gsize)width * height * depth;
  real_glTexSubImage3D(kind, level, x, y, z, width, height, depth, format, type, texels);
  WATCH(glTexSubImage3D)
}

static void
spy_glReadPixels(GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type,
                 void *pixels)
{
  spy.reads++;
  spy.bytes_read += (gsize)width * height * texel_bytes(format, type);
  real_glReadPixels(x, y, width, height, format, type, pixels);
  WATCH(glReadPixels)
}

static GLsync
spy_glFenceSync(GLenum condition, GLbitfield flags)
{
  GLsync fence = real_glFenceSync(condition, flags);

  last_fence = NULL;
  WATCH(glFenceSync)
  return fence;
}

/* One wait may take many calls. */
static GLenum
spy_glClientWaitSync(GLsync fence, GLbitfield flags, GLuint64 timeout)
{
  GLenum status = real_glClientWaitSync(fence, flags, timeout);

  spy.waits += fence != last_fence;
  last_fence = fence;
  WATCH(glClientWaitSync)
  return status;
}

static void
spy_glCompileShader(GLuint shader)
{
  spy.compilations++;
  real_glCompileShader(shader);
  WATCH(glCompileShader)
}

static void
spy_glScissor(GLint x, GLint y, GLsizei width, GLsizei height)
{
  spy.largest_draw = MAX(spy.largest_draw, (gsize)width * height);
  real_glScissor(x, y, width, height);
  WATCH(glScissor)
}

static gboolean
lets_draw(void)
{
  spy.draws++;
  was_reset |= spy.resets;
  spy.resets = FALSE;
  return !spy.skips_draws;
}

static void
spy_glDrawArrays(GLenum mode, GLint first, GLsizei count)
{
  if (lets_draw())
    real_glDrawArrays(mode, first, count);
  WATCH(glDrawArrays)
}

static void
spy_glDispatchCompute(GLuint x, GLuint y, GLuint z)
{
  spy.largest_draw = MAX(spy.largest_draw, (gsize)64 * x * y * z);
  if (lets_draw())
    real_glDispatchCompute(x, y, z);
  WATCH(glDispatchCompute)
}

/* Like a driver, it tells of a reset only once. */
static GLenum
spy_glGetGraphicsResetStatus(void)
{
  GLenum status = was_reset ? GL_UNKNOWN_CONTEXT_RESET : real_glGetGraphicsResetStatus();

  was_reset = FALSE;
  WATCH(glGetGraphicsResetStatus)
  return status;
}

GlSpy *
gl_spy_start(void)
{
  spy = (GlSpy){0};
  WATCH(glTexSubImage2D)
  WATCH(glTexSubImage3D)
  WATCH(glReadPixels)
  WATCH(glFenceSync)
  WATCH(glClientWaitSync)
  WATCH(glCompileShader)
  WATCH(glScissor)
  WATCH(glDrawArrays)
  WATCH(glDispatchCompute)
  WATCH(glGetGraphicsResetStatus)
  return &spy;
}

/* An EGL context of our own, and what its driver can do. */
#pragma once

#include "vlx-common.h"

#include <epoxy/egl.h>
#include <epoxy/gl.h>

typedef struct {
  EGLDisplay display;
  EGLContext context;
  gboolean es, software;
  gboolean filters_16_bits, filters_floats;
  gsize max_2d, max_3d;          /* texels along a side */
  guint max_samplers, max_units; /* in one shader, and in all */
  guint64 memory;                /* the bytes that bricks may hold */
} VlxGlContext;

/* Leaves the context current. */
gboolean vlx_gl_context_open(VlxGlContext *self, gboolean hardware_only, GError **error);
void vlx_gl_context_close(VlxGlContext *self);
gboolean vlx_gl_context_use(const VlxGlContext *self, GError **error);

/* FALSE if a GL call has failed since the last check. */
gboolean vlx_gl_check(GError **error);

/* Always FALSE. */
gboolean vlx_gl_out_of_memory(GError **error);

/* What each texture unit holds. Those from VLX_GL_FIRST_GRID on are handed out to the 3D grids. */
typedef enum {
  VLX_GL_ENTRIES,
  VLX_GL_SUMS,
  VLX_GL_SLOTS,
  VLX_GL_FIRST_SPANS,
  VLX_GL_SPANS,
  VLX_GL_CARRIED_TOTAL,
  VLX_GL_CARRIED_REST,
  VLX_GL_EARLIER_TOTAL,
  VLX_GL_EARLIER_REST,
  VLX_GL_FIRST_GRID,
} VlxGlUnit;

/* Binds *@name to @unit, making it first, unfiltered, if it is 0. */
void vlx_gl_bind(guint unit, GLuint *name);

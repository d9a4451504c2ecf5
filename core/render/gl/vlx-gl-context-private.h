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
  gsize max_2d, max_3d; /* texels along a side */
  guint64 memory;       /* the bytes that bricks may hold */
} VlxGlContext;

/* Leaves the context current. */
gboolean vlx_gl_context_open(VlxGlContext *self, gboolean hardware_only, GError **error);
void vlx_gl_context_close(VlxGlContext *self);
gboolean vlx_gl_context_use(const VlxGlContext *self, GError **error);

/* FALSE if a GL call has failed since the last check. */
gboolean vlx_gl_check(GError **error);

/* Always FALSE. */
gboolean vlx_gl_out_of_memory(GError **error);

/* What each texture unit holds. */
typedef enum {
  VLX_GL_VOLUME,
  VLX_GL_GRADIENTS,
  VLX_GL_LABELS,
  VLX_GL_BLOCKS,
  VLX_GL_OPENNESS,
  VLX_GL_N_GRIDS,
  VLX_GL_ENTRIES = VLX_GL_N_GRIDS,
  VLX_GL_SUMS,
  VLX_GL_SLOTS,
  VLX_GL_FIRST_SPANS,
  VLX_GL_SPANS,
  VLX_GL_CARRIED_TOTAL,
  VLX_GL_CARRIED_REST,
  VLX_GL_N_UNITS,
} VlxGlUnit;

/* Binds *@name to @unit, making it first, unfiltered, if it is 0. */
void vlx_gl_bind(VlxGlUnit unit, GLuint *name);

/* An EGL context of our own, and what its driver can do. */
#pragma once

#include "base/vlx-common.h"

#include <epoxy/egl.h>
#include <epoxy/gl.h>

typedef struct {
  EGLDisplay display;
  EGLContext context;
  char name[128]; /* of the device, as its driver gives it */
  gboolean es, software;
  gboolean has_compute, has_binaries;
  gboolean tells_of_resets, core_robustness; /* the second: not by the older ARB extension */
  gboolean filters_16_bits, filters_floats;
  gsize max_2d, max_3d;          /* texels along a side */
  guint max_samplers, max_units; /* in one shader, and in all */
  guint64 memory;                /* the bytes that one renderer's bricks may hold */
} VlxGlContext;

/* Whether the variable VOLUMEX_GL has @word among its words. */
gboolean vlx_gl_is_wished(const char *word);

/* Leaves the context current. @device is a place in the list of devices or a part of a name, or
 * NULL for the first. */
gboolean vlx_gl_context_open(VlxGlContext *self, gboolean hardware_only, const char *device,
                             GError **error);
void vlx_gl_context_close(VlxGlContext *self);

/* Makes it current on this thread. Only after leaving it can another thread do so. */
gboolean vlx_gl_context_enter(const VlxGlContext *self, GError **error);
void vlx_gl_context_leave(const VlxGlContext *self);

/* FALSE if the GPU has been reset, which ends the context and all that it held. */
gboolean vlx_gl_context_survives(const VlxGlContext *self, GError **error);

/* FALSE if a GL call has failed since the last check. */
gboolean vlx_gl_check(GError **error);

/* Always FALSE. */
gboolean vlx_gl_out_of_memory(GError **error);

/* What each texture unit holds. Those from VLX_GL_FIRST_GRID on are handed out to the 3D grids. */
typedef enum {
  VLX_GL_ENTRIES,
  VLX_GL_SUMS,
  VLX_GL_SLOTS,
  VLX_GL_TILES,
  VLX_GL_SHAPES,
  VLX_GL_CARRIED_TOTAL,
  VLX_GL_CARRIED_REST,
  VLX_GL_EARLIER_TOTAL,
  VLX_GL_EARLIER_REST,
  VLX_GL_FIRST_GRID,
} VlxGlUnit;

/* Binds *@name to @unit, making it first, unfiltered, if it is 0. */
void vlx_gl_bind(guint unit, GLuint *name);

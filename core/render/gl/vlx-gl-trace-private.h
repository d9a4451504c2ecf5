/* The path tracer on OpenGL. A draw follows one path for each pixel, and the CPU's film gathers
 * them.
 */
#pragma once

#include "render/gl/vlx-gl-canvas-private.h"
#include "render/trace/vlx-trace-private.h"

#define VLX_GL_SHAPE_TEXELS 5
#define VLX_GL_FACE_TEXELS 6
#define VLX_GL_MESH_ALIGNMENT \
  16 /* of places in the table of meshes, so that floats can name them */

/* The units of two tables, which the ray caster uses for other things. */
#define VLX_GL_ENVIRONMENT VLX_GL_EARLIER_TOTAL
#define VLX_GL_MESHES VLX_GL_EARLIER_REST

/* Starts as all zeros. */
typedef struct {
  GLuint shapes, meshes, environment;
  guint first_surface; /* among the texels of the shapes */
  guint64 environment_serial;
  char *meshes_key; /* names what that table holds */
} VlxGlTraceTables;

/* Fills and binds them. */
gboolean vlx_gl_trace_tables_set(VlxGlTraceTables *self, const VlxGlContext *context,
                                 const VlxTraceScene *scene, GError **error);
void vlx_gl_trace_tables_clear(VlxGlTraceTables *self);

/* What the tracer borrows from the back end. */
typedef struct {
  VlxGlDevice *device;
  VlxGlTables *palettes;
  VlxGlTraceTables *tables;
  VlxGlBricks *bricks;
  VlxGlCanvas *canvas;
  VlxGlReader *reader;
} VlxGlTracer;

/* Within a turn. The corner of @area is that of a tile. */
gboolean vlx_gl_trace(const VlxGlTracer *self, const VlxTracePass *pass, const VlxGlArea *area,
                      GError **error);

/* The palette and the stage's spans, as long arrays folded into rows of 2D textures. */
#pragma once

#include "render/gl/vlx-gl-context-private.h"
#include "render/vlx-frame-private.h"

#define VLX_GL_TABLE_SHIFT 11 /* the width, 2048, is what OpenGL ES 3.0 promises */

/* Pixels of a pass. The corner is that of a tile. */
typedef struct {
  guint x, y, width, height;
} VlxGlArea;

typedef struct {
  GLuint entries, sums, slots, first_spans, spans;
  guint64 palette_serial;
  gboolean cuts;    /* some span lies behind a cut face */
  guint most_spans; /* in one pixel */
} VlxGlTables;

/* @palette may be NULL. */
gboolean vlx_gl_tables_set_palette(VlxGlTables *self, const VlxGlContext *context,
                                   const VlxPalette *palette, GError **error);
gboolean vlx_gl_tables_set_spans(VlxGlTables *self, const VlxGlContext *context,
                                 const VlxFrame *frame, const VlxGlArea *area, GError **error);

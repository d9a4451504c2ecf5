/* The palettes and the stage's spans, as long arrays folded into rows of 2D textures. */
#pragma once

#include "render/gl/vlx-gl-context-private.h"
#include "render/vlx-frame-private.h"

#define VLX_GL_TABLE_SHIFT 11 /* the width, 2048, is what OpenGL ES 3.0 promises */

/* Pixels of a pass. The corner is that of a tile. */
typedef struct {
  guint x, y, width, height;
} VlxGlArea;

/* Where one volume's palette lies in the tables. */
typedef struct {
  guint64 serial; /* 0 if it has none */
  guint32 first_entry, first_slot;
} VlxGlPalette;

typedef struct {
  GLuint entries, sums, slots, first_spans, spans;
  VlxGlPalette *palettes; /* for each of the frame's volumes; the owner frees it */
  guint n_palettes;
  gboolean cuts;    /* some span lies behind a cut face */
  guint most_spans; /* in one pixel */
} VlxGlTables;

gboolean vlx_gl_tables_set_palettes(VlxGlTables *self, const VlxGlContext *context,
                                    const VlxFrame *frame, GError **error);

/* @slot of that palette, as it is in the tables. */
VlxSlot vlx_gl_palette_slot(const VlxGlPalette *self, const VlxSlot *slot);

gboolean vlx_gl_tables_set_spans(VlxGlTables *self, const VlxGlContext *context,
                                 const VlxFrame *frame, const VlxGlArea *area, GError **error);

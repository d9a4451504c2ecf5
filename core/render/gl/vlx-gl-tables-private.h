/* Tables, which are long arrays folded into the rows of 2D textures, and those of the palettes. */
#pragma once

#include "render/gl/vlx-gl-context-private.h"
#include "render/vlx-frame-private.h"

#define VLX_GL_TABLE_SHIFT 11 /* the width, 2048, is what OpenGL ES 3.0 promises */

/* Binds *@name to @unit with room for @count texels: four floats or, in VLX_GL_SUMS, four integers,
 * or in VLX_GL_TILES one. */
gboolean vlx_gl_table_allocate(const VlxGlContext *context, VlxGlUnit unit, GLuint *name,
                               gsize count, GError **error);
/* Into the table that was bound last. */
void vlx_gl_table_store(VlxGlUnit unit, gsize first, gsize count, gconstpointer texels);

/* Where one volume's palette lies in the tables. */
typedef struct {
  guint64 serial; /* 0 if it has none */
  guint32 first_entry, first_slot;
} VlxGlPalette;

typedef struct {
  GLuint names[VLX_GL_SLOTS + 1]; /* by their units */
  VlxGlPalette *palettes;         /* for each of the frame's volumes */
  guint n_palettes;
} VlxGlTables;

void vlx_gl_tables_clear(VlxGlTables *self);

/* Binds them too. */
gboolean vlx_gl_tables_set_palettes(VlxGlTables *self, const VlxGlContext *context,
                                    const VlxFrame *frame, GError **error);

/* @slot of that palette, as it is in the tables. */
VlxSlot vlx_gl_palette_slot(const VlxGlPalette *self, const VlxSlot *slot);

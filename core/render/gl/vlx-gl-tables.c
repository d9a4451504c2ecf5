#include "render/gl/vlx-gl-tables-private.h"

#define WIDTH (1 << VLX_GL_TABLE_SHIFT)

typedef struct {
  GLenum internal, format, type;
  gsize bytes;
} Texel;

static Texel
texel_of(VlxGlUnit unit)
{
  if (unit == VLX_GL_TILES)
    return (Texel){GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT, 4};
  if (unit == VLX_GL_SUMS)
    return (Texel){GL_RGBA32UI, GL_RGBA_INTEGER, GL_UNSIGNED_INT, 16};
  return (Texel){GL_RGBA32F, GL_RGBA, GL_FLOAT, 16};
}

gboolean
vlx_gl_table_allocate(const VlxGlContext *context, VlxGlUnit unit, GLuint *name, gsize count,
                      GError **error)
{
  /* llvmpipe compiles a shader anew whenever a texture's side becomes a power of two, or stops
   * being one, so the number of rows is odd. */
  gsize rows = MAX((count + WIDTH - 1) / WIDTH, 3) | 1;
  Texel texel = texel_of(unit);

  if (rows > context->max_2d)
    return vlx_gl_out_of_memory(error);
  vlx_gl_bind(unit, name);
  glTexImage2D(GL_TEXTURE_2D, 0, texel.internal, WIDTH, rows, 0, texel.format, texel.type, NULL);
  return vlx_gl_check(error);
}

void
vlx_gl_table_store(VlxGlUnit unit, gsize first, gsize count, gconstpointer texels)
{
  const guint8 *next = texels;
  Texel texel = texel_of(unit);

  while (count > 0) {
    gsize width = MIN(count, WIDTH - first % WIDTH), rows = width == WIDTH ? count / WIDTH : 1;
    glTexSubImage2D(GL_TEXTURE_2D, 0, first % WIDTH, first / WIDTH, width, rows, texel.format,
                    texel.type, next);
    first += width * rows;
    next += width * rows * texel.bytes;
    count -= width * rows;
  }
}

VlxSlot
vlx_gl_palette_slot(const VlxGlPalette *self, const VlxSlot *slot)
{
  VlxSlot moved = *slot;

  moved.value.first += self->first_entry;
  moved.gradient.first += self->first_entry;
  return moved;
}

/* Into whichever of the three tables is bound. */
static void
store_palette(VlxGlUnit unit, const VlxGlPalette *place, const VlxPalette *palette)
{
  if (unit == VLX_GL_ENTRIES) {
    vlx_gl_table_store(unit, place->first_entry, palette->n_entries, palette->entries);
  } else if (unit == VLX_GL_SUMS && palette->sums != NULL) {
    vlx_gl_table_store(unit, place->first_entry, palette->n_entries + 1, palette->sums);
  } else if (unit == VLX_GL_SLOTS) {
    g_autofree VlxSlot *slots = g_new(VlxSlot, palette->n_slots);
    for (guint32 i = 0; i < palette->n_slots; i++)
      slots[i] = vlx_gl_palette_slot(place, &palette->slots[i]);
    vlx_gl_table_store(unit, (gsize)3 * place->first_slot, (gsize)3 * palette->n_slots, slots);
  }
}

gboolean
vlx_gl_tables_set_palettes(VlxGlTables *self, const VlxGlContext *context, const VlxFrame *frame,
                           GError **error)
{
  g_autofree VlxGlPalette *places = g_new0(VlxGlPalette, frame->n_volumes);
  gsize n_entries = 0, n_sums = 0, n_slots = 0;
  gboolean same = self->n_palettes == frame->n_volumes;

  for (guint i = 0; i < frame->n_volumes; i++) {
    const VlxPalette *palette = frame->volumes[i].palette;
    if (palette != NULL) {
      places[i] = (VlxGlPalette){palette->serial, n_entries, n_slots};
      n_entries += palette->n_entries + 1; /* as many as there are sums */
      n_sums = palette->sums != NULL ? n_entries : n_sums;
      n_slots += palette->n_slots;
    }
    same = same && self->palettes[i].serial == places[i].serial;
  }
  for (VlxGlUnit unit = 0; same && unit < G_N_ELEMENTS(self->names); unit++)
    vlx_gl_bind(unit, &self->names[unit]);
  if (same)
    return TRUE;

  self->n_palettes = 0;
  const gsize counts[] = {
      [VLX_GL_ENTRIES] = n_entries, [VLX_GL_SUMS] = n_sums, [VLX_GL_SLOTS] = 3 * n_slots};
  for (VlxGlUnit unit = 0; unit < G_N_ELEMENTS(self->names); unit++) {
    if (!vlx_gl_table_allocate(context, unit, &self->names[unit], counts[unit], error))
      return FALSE;
    for (guint i = 0; i < frame->n_volumes; i++)
      if (frame->volumes[i].palette != NULL)
        store_palette(unit, &places[i], frame->volumes[i].palette);
  }
  g_free(self->palettes);
  self->palettes = g_steal_pointer(&places);
  self->n_palettes = frame->n_volumes;
  return TRUE;
}

void
vlx_gl_tables_clear(VlxGlTables *self)
{
  glDeleteTextures(G_N_ELEMENTS(self->names), self->names);
  g_free(self->palettes);
}

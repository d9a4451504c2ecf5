#include "render/gl/vlx-gl-tables-private.h"

#include "render/stage/vlx-stage-private.h"
#include "vlx-parallel-private.h"

#define WIDTH (1 << VLX_GL_TABLE_SHIFT)
#define FAR 1e30F

/* The first spans of the table, which pixels share. The fourth float marks a pixel's last. */
enum {
  WHOLE_RAY,
  NO_SPANS,
  N_COMMON_SPANS
};
static const VlxSpan common_spans[] = {{-FAR, FAR, -FAR, 1}, {0, 0, -FAR, 1}};

/* llvmpipe compiles a shader anew whenever a texture's side becomes a power of two, or stops being
 * one. */
static gsize
odd_side(gsize least)
{
  return MAX(least, 3) | 1;
}

/* A texel is four floats, or four integers. */
static gboolean
allocate(const VlxGlContext *context, VlxGlUnit unit, GLuint *name, gsize count, GError **error)
{
  gsize rows = odd_side((count + WIDTH - 1) / WIDTH);
  gboolean integers = unit == VLX_GL_SUMS;

  if (rows > context->max_2d)
    return vlx_gl_out_of_memory(error);
  vlx_gl_bind(unit, name);
  glTexImage2D(GL_TEXTURE_2D, 0, integers ? GL_RGBA32UI : GL_RGBA32F, WIDTH, rows, 0,
               integers ? GL_RGBA_INTEGER : GL_RGBA, integers ? GL_UNSIGNED_INT : GL_FLOAT, NULL);
  return vlx_gl_check(error);
}

static void
store(VlxGlUnit unit, gsize first, gsize count, gconstpointer data)
{
  const guint32(*texels)[4] = data;
  gboolean integers = unit == VLX_GL_SUMS;

  while (count > 0) {
    gsize width = MIN(count, WIDTH - first % WIDTH), rows = width == WIDTH ? count / WIDTH : 1;
    glTexSubImage2D(GL_TEXTURE_2D, 0, first % WIDTH, first / WIDTH, width, rows,
                    integers ? GL_RGBA_INTEGER : GL_RGBA, integers ? GL_UNSIGNED_INT : GL_FLOAT,
                    texels);
    first += width * rows;
    texels += width * rows;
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
    store(unit, place->first_entry, palette->n_entries, palette->entries);
  } else if (unit == VLX_GL_SUMS && palette->sums != NULL) {
    store(unit, place->first_entry, palette->n_entries + 1, palette->sums);
  } else if (unit == VLX_GL_SLOTS) {
    g_autofree VlxSlot *slots = g_new(VlxSlot, palette->n_slots);
    for (guint32 i = 0; i < palette->n_slots; i++)
      slots[i] = vlx_gl_palette_slot(place, &palette->slots[i]);
    store(unit, (gsize)3 * place->first_slot, (gsize)3 * palette->n_slots, slots);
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
  if (same)
    return TRUE;

  self->n_palettes = 0;
  GLuint *names[] = {[VLX_GL_ENTRIES] = &self->entries,
                     [VLX_GL_SUMS] = &self->sums,
                     [VLX_GL_SLOTS] = &self->slots};
  const gsize counts[] = {
      [VLX_GL_ENTRIES] = n_entries, [VLX_GL_SUMS] = n_sums, [VLX_GL_SLOTS] = 3 * n_slots};
  for (VlxGlUnit unit = 0; unit < G_N_ELEMENTS(names); unit++) {
    if (!allocate(context, unit, names[unit], counts[unit], error))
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

typedef struct {
  GArray *spans;
  guint32 base; /* where they go in the table */
  gboolean cuts;
  guint most_spans;
} Share;

typedef struct {
  guint32 first[VLX_TILE * VLX_TILE]; /* within its share, after the common spans */
  const Share *share;
} Tile;

typedef struct {
  const VlxFrame *frame;
  const VlxGlArea *area;
  guint columns;
  Share *shares; /* one for each worker */
  Tile **tiles;  /* NULL where every ray is whole */
} Gathering;

static guint32
keep_spans(Share *share, const VlxSpan *spans, guint count)
{
  guint32 first = share->spans->len;

  g_array_append_vals(share->spans, spans, count);
  for (guint i = 0; i < count; i++) {
    g_array_index(share->spans, VlxSpan, first + i).unused = i + 1 == count;
    share->cuts |= spans[i].cut > -FAR / 2;
  }
  share->most_spans = MAX(share->most_spans, count);
  return N_COMMON_SPANS + first;
}

static void
gather_tile(gsize index, guint worker, gpointer data)
{
  Gathering *self = data;

  if (g_cancellable_is_cancelled(self->frame->cancellable))
    return;
  const VlxTileSpans *in =
      vlx_stage_tile(self->frame->stage, self->area->x / VLX_TILE + index % self->columns,
                     self->area->y / VLX_TILE + index / self->columns, worker);
  if (in == NULL)
    return;

  Tile *tile = self->tiles[index] = g_new(Tile, 1);
  tile->share = &self->shares[worker];
  for (guint i = 0; i < VLX_TILE * VLX_TILE; i++) {
    const VlxSpan *spans = in->spans + in->first[i];
    guint count = in->first[i + 1] - in->first[i];

    /* Around a line, most pixels are like the one before. */
    if (count == 0)
      tile->first[i] = NO_SPANS;
    else if (i > 0 && in->first[i] - in->first[i - 1] == count &&
             memcmp((const char *)spans, (const char *)(spans - count), count * sizeof *spans) == 0)
      tile->first[i] = tile->first[i - 1];
    else
      tile->first[i] = keep_spans(&self->shares[worker], spans, count);
  }
}

static gboolean
upload_spans(VlxGlTables *self, const VlxGlContext *context, Share *shares, guint n_shares,
             GError **error)
{
  gsize count = N_COMMON_SPANS;

  self->cuts = FALSE;
  self->most_spans = 1;
  for (guint i = 0; i < n_shares; i++) {
    shares[i].base = count;
    count += shares[i].spans->len;
    self->cuts |= shares[i].cuts;
    self->most_spans = MAX(self->most_spans, shares[i].most_spans);
  }
  if (!allocate(context, VLX_GL_SPANS, &self->spans, 3 * count, error))
    return FALSE;
  store(VLX_GL_SPANS, 0, (gsize)3 * N_COMMON_SPANS, common_spans);
  for (guint i = 0; i < n_shares; i++)
    store(VLX_GL_SPANS, (gsize)3 * shares[i].base, (gsize)3 * shares[i].spans->len,
          shares[i].spans->data);
  return TRUE;
}

static gboolean
upload_firsts(VlxGlTables *self, const Gathering *gathering, gsize n_tiles, GError **error)
{
  gboolean any = FALSE;

  for (gsize t = 0; t < n_tiles; t++)
    any |= gathering->tiles[t] != NULL;

  gsize width = MIN(odd_side(any ? gathering->columns * VLX_TILE : 0), WIDTH);
  gsize height = MIN(odd_side(any ? n_tiles / gathering->columns * VLX_TILE : 0), WIDTH);
  g_autofree guint32 *firsts = g_try_new0(guint32, width * height);
  if (firsts == NULL)
    return vlx_gl_out_of_memory(error);

  for (gsize t = 0; t < n_tiles; t++) {
    const Tile *tile = gathering->tiles[t];
    guint32 *corner =
        firsts + (t / gathering->columns * width + t % gathering->columns) * VLX_TILE * any;
    for (guint i = 0; tile != NULL && i < VLX_TILE * VLX_TILE; i++)
      corner[i / VLX_TILE * width + i % VLX_TILE] =
          tile->first[i] +
          (tile->first[i] < N_COMMON_SPANS ? 0 : tile->share->base - N_COMMON_SPANS);
  }
  vlx_gl_bind(VLX_GL_FIRST_SPANS, &self->first_spans);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_R32UI, width, height, 0, GL_RED_INTEGER, GL_UNSIGNED_INT,
               firsts);
  return vlx_gl_check(error);
}

gboolean
vlx_gl_tables_set_spans(VlxGlTables *self, const VlxGlContext *context, const VlxFrame *frame,
                        const VlxGlArea *area, GError **error)
{
  guint columns = (area->width + VLX_TILE - 1) / VLX_TILE;
  gsize n_tiles = (gsize)columns * ((area->height + VLX_TILE - 1) / VLX_TILE);
  guint n_shares = vlx_parallel_threads();
  g_autofree Share *shares = g_new0(Share, n_shares);
  g_autofree Tile **tiles = g_new0(Tile *, n_tiles);
  Gathering gathering = {frame, area, columns, shares, tiles};

  for (guint i = 0; i < n_shares; i++)
    shares[i].spans = g_array_new(FALSE, FALSE, sizeof(VlxSpan));
  if (frame->stage != NULL)
    vlx_parallel_for(n_tiles, gather_tile, &gathering);

  gboolean done = !g_cancellable_set_error_if_cancelled(frame->cancellable, error) &&
                  upload_spans(self, context, shares, n_shares, error) &&
                  upload_firsts(self, &gathering, n_tiles, error);

  for (guint i = 0; i < n_shares; i++)
    g_array_unref(shares[i].spans);
  for (gsize t = 0; t < n_tiles; t++)
    g_free(tiles[t]);
  return done;
}

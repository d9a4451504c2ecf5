#include "render/gl/vlx-gl-spans-private.h"

#include "base/vlx-parallel-private.h"

#define FAR 1e30F
#define PIXELS_IN_TILE ((gsize)VLX_TILE * VLX_TILE)
#define TEXELS_IN_SPAN (sizeof(VlxSpan) / sizeof(float[4]))
#define MOST_HOLES 4   /* each takes the shader five registers */
#define MOST_SIDES 128 /* of all the clips */
#define MOST_EDGE_LAYERS 4
#define LARGEST 1e6 /* mm; past this a clip needs the stage's double precision */

/* The spans that come before those of the stage, which pixels share. */
enum {
  WHOLE_RAY,
  NO_SPANS,
  N_COMMON_SPANS
};
static const VlxSpan common_spans[] = {{-FAR, FAR, -FAR, 1}, {0, 0, -FAR, 1}};

static void
add_texel(GArray *texels, VlxVec3 v, float fourth)
{
  g_array_append_vals(texels, (float[]){v.x, v.y, v.z, fourth}, 1);
}

/* The shader counts columns and rows from the area's corner. */
static void
add_linear(GArray *texels, VlxVec3 terms, const VlxGlArea *area)
{
  add_texel(texels, vlx_vec3(terms.x, terms.y, terms.z + terms.x * area->x + terms.y * area->y), 0);
}

static void
add_ray_matrix(GArray *texels, const VlxAffine *matrix, const VlxGlArea *area)
{
  add_texel(texels, vlx_affine_column(matrix, 0), 0);
  add_texel(texels, vlx_affine_column(matrix, 1), 0);
  add_texel(texels, vlx_affine_point(matrix, vlx_vec3(area->x, area->y, 0)), 0);
}

/* As cross_clip() in shapes.glsl reads it. */
static void
add_clip(GArray *texels, const VlxConvexClip *clip, const VlxGlArea *area)
{
  add_texel(texels, vlx_vec3(clip->n_sides, clip->radius, 0), 0);
  if (clip->radius > 0) {
    add_ray_matrix(texels, &clip->origin, area);
    add_ray_matrix(texels, &clip->direction, area);
    for (int i = 0; i < 3; i++)
      add_texel(texels, vlx_affine_column(&clip->to_world, i), 0);
  }
  for (const VlxClipSide *side = clip->sides; side < clip->sides + clip->n_sides; side++) {
    add_linear(texels, side->offset, area);
    add_linear(texels, side->rate, area);
    add_texel(texels, vlx_vec3(side->normal[0], side->normal[1], side->normal[2]), 0);
  }
}

static gboolean
are_moderate(const GArray *texels, guint first)
{
  for (gsize i = (gsize)4 * first; i < (gsize)4 * texels->len; i++)
    if (!(fabsf(((const float *)texels->data)[i]) < LARGEST))
      return FALSE;
  return TRUE;
}

/* Returns FALSE, having added nothing, if the shader cannot take them all. */
static gboolean
add_shapes(VlxGlSpans *self, GArray *texels, VlxStage *stage, const VlxGlArea *area)
{
  g_autoptr(GArray) clips = vlx_stage_list_convex_clips(stage);
  VlxLineEnd ends[VLX_BOX_EDGES][2];

  self->n_edges = vlx_stage_list_box_edges(stage, ends);
  for (guint i = 0; i < 2 * self->n_edges; i++) {
    const VlxLineEnd *end = &ends[i / 2][i % 2];
    add_texel(texels, vlx_vec3(end->x - (double)area->x, end->y - (double)area->y, end->depth),
              end->inverse_w);
  }

  self->first_clip = texels->len;
  self->n_clips = clips->len;
  self->n_holes = self->clip_sides = 0;
  for (int holes = 1; holes >= 0; holes--)
    for (guint i = 0; i < clips->len; i++) {
      const VlxConvexClip *clip = &g_array_index(clips, VlxConvexClip, i);
      if (!clip->cuts_away != !holes)
        continue;
      add_clip(texels, clip, area);
      self->n_holes += holes;
      self->clip_sides += clip->n_sides + 1;
    }
  if (self->n_holes <= MOST_HOLES && self->clip_sides <= MOST_SIDES &&
      are_moderate(texels, self->first_clip))
    return TRUE;
  self->n_edges = self->n_clips = self->n_holes = self->clip_sides = 0;
  g_array_set_size(texels, 0);
  return FALSE;
}

/* What one worker has gathered. */
typedef struct {
  GArray *spans;
  gsize base; /* where they go among the spans of the table */
  gboolean cuts;
  guint most_spans;
} Share;

typedef struct {
  guint index;
  gboolean same;                 /* all its pixels have the first one's spans */
  guint32 first[PIXELS_IN_TILE]; /* within its share, after the common spans */
  const Share *share;
} Tile;

typedef struct {
  const VlxFrame *frame;
  guint left, top, across; /* in tiles */
  Share *shares;           /* one for each worker */
  Tile *tiles;             /* those that need the stage */
} Gathering;

static guint32
keep_spans(Share *share, const VlxSpan *spans, guint count)
{
  guint32 first = share->spans->len;

  g_array_append_vals(share->spans, spans, count);
  for (guint i = 0; i < count; i++) {
    g_array_index(share->spans, VlxSpan, first + i).is_last = i + 1 == count;
    share->cuts |= spans[i].cut > -FAR / 2;
  }
  share->most_spans = MAX(share->most_spans, count);
  return N_COMMON_SPANS + first;
}

static void
gather_tile(gsize index, guint worker, gpointer data)
{
  Gathering *self = data;
  Tile *tile = &self->tiles[index];

  tile->share = &self->shares[worker];
  tile->same = TRUE;
  tile->first[0] = WHOLE_RAY;
  if (g_cancellable_is_cancelled(self->frame->cancellable))
    return;

  const VlxTileSpans *in =
      vlx_stage_tile(self->frame->stage, self->left + tile->index % self->across,
                     self->top + tile->index / self->across, worker);
  for (guint i = 0; in != NULL && i < PIXELS_IN_TILE; i++) {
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
    tile->same &= tile->first[i] == tile->first[0];
  }
}

static gboolean
upload_shapes(VlxGlSpans *self, const VlxGlContext *context, const GArray *texels, Share *shares,
              GError **error)
{
  gsize count = N_COMMON_SPANS;

  self->cuts = self->n_clips > 0;
  self->most_spans = 1 + self->n_holes + MIN(self->n_edges, MOST_EDGE_LAYERS);
  for (guint i = 0; i < vlx_parallel_threads(); i++) {
    shares[i].base = count;
    count += shares[i].spans->len;
    self->cuts |= shares[i].cuts;
    self->most_spans = MAX(self->most_spans, shares[i].most_spans);
  }
  if (!vlx_gl_table_allocate(context, VLX_GL_SHAPES, &self->shapes,
                             texels->len + TEXELS_IN_SPAN * count, error))
    return FALSE;
  vlx_gl_table_store(VLX_GL_SHAPES, 0, texels->len, texels->data);
  vlx_gl_table_store(VLX_GL_SHAPES, texels->len, TEXELS_IN_SPAN * N_COMMON_SPANS, common_spans);
  for (guint i = 0; i < vlx_parallel_threads(); i++)
    vlx_gl_table_store(VLX_GL_SHAPES, texels->len + TEXELS_IN_SPAN * shares[i].base,
                       TEXELS_IN_SPAN * shares[i].spans->len, shares[i].spans->data);
  return TRUE;
}

/* Gives a staged tile its number, and appends its pixels' if they differ. */
static void
enter_tile(GArray *numbers, const Tile *tile, gsize first_span_texel)
{
  guint32 starts[PIXELS_IN_TILE];

  for (gsize i = 0; i < (tile->same ? 1 : PIXELS_IN_TILE); i++) {
    gsize span = tile->first[i];
    span += span < N_COMMON_SPANS ? 0 : tile->share->base - N_COMMON_SPANS;
    starts[i] = first_span_texel + TEXELS_IN_SPAN * span;
  }
  g_array_index(numbers, guint32, tile->index) =
      tile->same ? VLX_GL_SAME_SPANS + starts[0] : VLX_GL_OWN_SPANS + numbers->len;
  if (!tile->same)
    g_array_append_vals(numbers, starts, PIXELS_IN_TILE);
}

/* Has the stage work out the tiles whose number is VLX_GL_OWN_SPANS, and uploads both tables. */
static gboolean
stage_tiles(VlxGlSpans *self, const VlxGlContext *context, Gathering *gathering, gsize count,
            const GArray *texels, GArray *numbers, GError **error)
{
  g_autofree Share *shares = gathering->shares = g_new0(Share, vlx_parallel_threads());
  g_autofree Tile *tiles = gathering->tiles = g_try_new(Tile, count + 1);

  if (tiles == NULL)
    return vlx_gl_out_of_memory(error);
  for (guint i = 0, next = 0; i < numbers->len; i++)
    if (g_array_index(numbers, guint32, i) == VLX_GL_OWN_SPANS)
      tiles[next++].index = i;
  for (guint i = 0; i < vlx_parallel_threads(); i++)
    shares[i].spans = g_array_new(FALSE, FALSE, sizeof(VlxSpan));
  vlx_parallel_for(count, gather_tile, gathering);

  gboolean done = !g_cancellable_set_error_if_cancelled(gathering->frame->cancellable, error) &&
                  upload_shapes(self, context, texels, shares, error);
  for (gsize i = 0; i < count && done; i++)
    enter_tile(numbers, &tiles[i], texels->len);
  done = done && vlx_gl_table_allocate(context, VLX_GL_TILES, &self->tiles, numbers->len, error);
  if (done)
    vlx_gl_table_store(VLX_GL_TILES, 0, numbers->len, numbers->data);
  for (guint i = 0; i < vlx_parallel_threads(); i++)
    g_array_unref(shares[i].spans);
  return done;
}

gboolean
vlx_gl_spans_set(VlxGlSpans *self, const VlxGlContext *context, const VlxFrame *frame,
                 const VlxGlArea *area, GError **error)
{
  guint across = (area->width + VLX_TILE - 1) / VLX_TILE;
  guint n_tiles = across * ((area->height + VLX_TILE - 1) / VLX_TILE), n_staged = 0;
  Gathering gathering = {frame, area->x / VLX_TILE, area->y / VLX_TILE, across};
  g_autoptr(GArray) texels = g_array_new(FALSE, FALSE, sizeof(float[4]));
  g_autoptr(GArray) numbers = g_array_sized_new(FALSE, FALSE, sizeof(guint32), n_tiles);
  gboolean in_shader = add_shapes(self, texels, frame->stage, area);

  for (guint i = 0; i < n_tiles; i++) {
    guint x = gathering.left + i % across, y = gathering.top + i / across;
    gboolean staged = !in_shader || !vlx_stage_is_simple(frame->stage, x, y);
    guint32 number = staged ? VLX_GL_OWN_SPANS : vlx_stage_box_edges_near(frame->stage, x, y);
    g_array_append_val(numbers, number);
    n_staged += staged;
  }
  self->tiles_across = across;
  self->staged = n_staged > 0;
  if (!self->staged && texels->len == 0) {
    self->cuts = FALSE;
    self->most_spans = 1;
    return TRUE;
  }
  return stage_tiles(self, context, &gathering, n_staged, texels, numbers, error);
}

void
vlx_gl_spans_clear(VlxGlSpans *self)
{
  glDeleteTextures(1, &self->tiles);
  glDeleteTextures(1, &self->shapes);
}

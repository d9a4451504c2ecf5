/* The CPU kernel. This file and its parts are compiled once for each SIMD level. It takes a tile
 * apart into packets, leads each through its spans and layers, and writes the pixels. */
#include "render/cpu/vlx-kernel-mix-private.h"

/* The spans of a packet's rays. */
typedef struct {
  const VlxTileSpans *tile; /* NULL if every ray is whole */
  const VlxSpan *first[LANES];
  guint count[LANES];
  guint most;
} Spans;

VLX_INLINE void
start_packet(const VlxKernel *k, Packet *p, guint x, guint y)
{
  p->column = x + 0.5F;
  p->row = y + 0.5F;
  p->ready = p->any_cut = FALSE;
  p->color[0] = p->color[1] = p->color[2] = (vf){0};
  p->clearness = v_splat(1);
  p->depth = v_splat(INFINITY);
  p->skin_end = v_splat(-NOWHERE);
  if (k->settings->blend_mode == VLX_BLEND_MODE_COMPOSITE)
    return;
  p->best = v_splat(k->settings->blend_mode == VLX_BLEND_MODE_AVERAGE ? 0 : -INFINITY);
  p->best_t = p->best_value[0] = p->best_value[1] = p->best_value[2] = p->best_value[3] = (vf){0};
  p->best_slot = (vi){0};
}

/* Where it does not matter how deep the winner lies, rays can start with a value to beat: the one
 * up to which all look the same, or their own at the depths where the last packet's winners were.
 */
static void
seed_extremes(const VlxKernel *k, Packet *p, vf previous_t)
{
  vm lanes = v_less(p->enter, p->leave);

  if (!v_any(lanes) || !k->plain_values)
    return;

  vf plane = v_round(v_min(v_max(previous_t, p->enter), p->leave));
  vf start = v_max(plane - 0.5F, p->enter), end = v_min(plane + 0.5F, p->leave);
  Place place = {(start + end) * 0.5F, plane[0], v_less(start, end)};
  vf key = v_select(place.lanes, read_value(k, p, &place) * k->sign, v_splat(-INFINITY));

  p->best = v_select(lanes, v_max(key, v_splat(k->flat_key)), p->best);
  p->best_t = previous_t;
}

static void
find_spans(const VlxTileSpans *tile, guint x, guint y, Spans *spans)
{
  spans->tile = tile;
  spans->most = 0;
  for (int i = 0; i < LANES && tile != NULL; i++) {
    guint pixel = (y + i / PACKET_WIDTH) * VLX_TILE + x + i % PACKET_WIDTH;
    spans->first[i] = tile->spans + tile->first[pixel];
    spans->count[i] = tile->first[pixel + 1] - tile->first[pixel];
    spans->most = MAX(spans->most, spans->count[i]);
  }
}

/* Span @index of each ray, as its three groups of four floats. Rays with fewer get zeros. */
static void
read_span(const Spans *spans, guint index, vf fields[3][4])
{
  const VlxTileSpans *tile = spans->tile;
  guint32 offsets[LANES];
  vi count;

  memcpy(&count, spans->count, sizeof count);
  for (int i = 0; i < LANES; i++)
    offsets[i] =
        index < spans->count[i] ? (spans->first[i] + index - tile->spans) * sizeof(VlxSpan) : 0;
  for (gsize group = 0; group < 3; group++) {
    v_load_entries((const float *)tile->spans + 4 * group, offsets, fields[group]);
    for (int i = 0; i < 4; i++)
      fields[group][i] = v_keep(v_less(v_splat(index), v_float(count)), fields[group][i]);
  }
}

/* Puts something premultiplied behind all that the rays have. */
VLX_INLINE void
add_behind(const VlxKernel *k, Packet *p, const vf color[4], vf depth)
{
  for (int c = 0; c < 3; c++)
    p->color[c] += p->clearness * color[c];
  p->clearness *= 1 - color[3];

  vm crosses =
      v_less(p->clearness, v_splat(1 - k->target.depth_opacity)) & v_less((vf){0}, color[3]);
  p->depth = v_select(crosses & v_less(v_splat(NOWHERE), p->depth), depth, p->depth);
}

VLX_INLINE void
add_layer(const VlxKernel *k, Packet *p, vf fields[3][4])
{
  add_behind(k, p, fields[2], k->target.layer_depths ? fields[0][1] : v_splat(NAN));
}

/* Gives the packet the span in @fields, cut to its volume. */
VLX_INLINE void
enter_span(const VlxKernel *k, Packet *p, const Crossing *c, vf fields[3][4])
{
  const float zero = k->depth_zero, per_mm = 1 / k->frame->step;

  set_span(k, p, v_max((fields[0][0] - zero) * per_mm, c->enter),
           v_min((fields[0][1] - zero) * per_mm, c->leave));
  enter_cut_face(k, p, v_clamp((fields[0][2] - zero) * per_mm, -1e9F, 1e9F), fields[1]);
}

static void
march_spans(const VlxKernel *k, Packet *p, const Crossing *c, const Spans *spans, Batch *batch)
{
  vf fields[3][4];

  for (guint index = 0; index < spans->most; index++) {
    read_span(spans, index, fields);
    if (k->prepared != NULL) {
      enter_span(k, p, c, fields);
      march(k, p, c->busy_from, c->busy_to, batch);
    }
    if (k->settings->blend_mode == VLX_BLEND_MODE_COMPOSITE)
      add_layer(k, p, fields);
  }
}

/* Outside `composite`, the volumes' result goes among the layers at one depth. */
static void
place_result(const VlxKernel *k, Packet *p, const Spans *spans)
{
  vf result[4] = {[3] = v_min(1 - p->clearness, v_splat(1))}, depth = p->depth;
  vf fields[3][4], part[4];
  vm waiting = v_all_lanes();

  for (int c = 0; c < 3; c++) {
    result[c] = v_min(p->color[c], v_splat(1));
    p->color[c] = (vf){0};
  }
  p->clearness = v_splat(1);
  p->depth = v_splat(INFINITY);
  for (guint index = 0; index <= spans->most; index++) {
    vm now = waiting;
    if (index < spans->most) {
      read_span(spans, index, fields);
      now &= v_less(depth, fields[0][1]) & v_less((vf){0}, fields[2][3]);
    }
    for (int c = 0; c < 4; c++)
      part[c] = v_keep(now, result[c]);
    add_behind(k, p, part, depth);
    waiting &= ~now;
    if (index < spans->most)
      add_layer(k, p, fields);
  }
}

VLX_INLINE vi
finish_pixels(const VlxKernel *k, const Packet *p)
{
  vf alpha = v_clamp(1 - p->clearness + p->clearness * k->background[3], 0, 1);
  vf scale = k->background[3] == 1 ? v_splat(255) : 255 / v_max(alpha, v_splat(1e-6F));
  vu pixels = (vu)v_trunc(alpha * 255 + 0.5F) << 24;

  for (int c = 0; c < 3; c++)
    pixels |=
        (vu)v_trunc(v_clamp((p->color[c] + p->clearness * k->background[c]) * scale, 0, 255) + 0.5F)
        << 8 * c;
  return (vi)pixels;
}

VLX_INLINE void
store_packet(const VlxKernel *k, const Packet *p, guint x, guint y)
{
  const VlxTarget *target = &k->target;
  gsize width = k->frame->rays.width, first = y * width + x;
  guint columns = MIN(PACKET_WIDTH, width - x),
        rows = MIN(PACKET_HEIGHT, k->frame->rays.height - y);

  if (target->pixels != NULL) {
    vi pixels = finish_pixels(k, p);
    const guint32 *from = (const guint32 *)&pixels;
    for (guint j = 0; j < rows; j++, from += PACKET_WIDTH)
      if (columns == PACKET_WIDTH)
        memcpy(target->pixels + first + j * width, from, PACKET_WIDTH * sizeof *from);
      else
        memcpy(target->pixels + first + j * width, from, columns * sizeof *from);
  }
  if (target->colors == NULL && target->depths == NULL)
    return;
  for (guint j = 0; j < rows; j++)
    for (guint i = 0; i < columns; i++) {
      gsize pixel = first + j * width + i, lane = j * PACKET_WIDTH + i;
      if (target->colors != NULL)
        memcpy(target->colors + pixel,
               (const float[4]){p->color[0][lane], p->color[1][lane], p->color[2][lane],
                                1 - p->clearness[lane]},
               sizeof *target->colors);
      if (target->depths != NULL)
        target->depths[pixel] = p->depth[lane];
    }
}

/* Takes a packet through one volume, or none, and in `composite` through the layers too. */
static void
cross_volume(const VlxKernel *k, Packet *p, guint x, guint y, const Spans *spans,
             gboolean first_in_tile)
{
  const VlxPreparedVolume *volume = k->prepared;
  vf previous_t = k->depthless_extremes && !first_in_tile ? p->best_t : (vf){0};
  Crossing crossing;
  Batch batch;

  start_packet(k, p, x, y);
  batch.default_row = volume == NULL || volume->labels == NULL;
  find_crossing(k, p, &crossing); /* with no volume, nowhere */
  if (spans->tile != NULL) {
    march_spans(k, p, &crossing, spans, &batch);
  } else if (volume != NULL) {
    set_span(k, p, crossing.enter, crossing.leave);
    if (k->depthless_extremes)
      seed_extremes(k, p, previous_t);
    march(k, p, crossing.busy_from, crossing.busy_to, &batch);
  }
  if (volume != NULL && vlx_blend_reduces_values(k->settings->blend_mode))
    finish_reduction(k, p, &batch);
}

/* `maximum`, `minimum` and `average`: the results add, at the depth of the nearest that is seen. */
static void
add_projections(Mixture *mix, guint x, guint y, const Spans *spans, gboolean first_in_tile)
{
  Packet *sum = &mix->packet;

  FOR_EACH_MEMBER (m, mix, 0, mix->count) {
    const Packet *p = &m->packet;
    cross_volume(m->k, &m->packet, x, y, spans, first_in_tile);
    for (int c = 0; c < 3; c++)
      sum->color[c] += p->color[c];
    sum->clearness -= 1 - p->clearness;
    sum->depth =
        v_select(v_less(p->clearness, v_splat(1)), v_min(sum->depth, p->depth), sum->depth);
  }
}

static void
cross_mixture(Mixture *mix, guint x, guint y, const Spans *spans)
{
  const VlxKernel *k = mix->members->k;
  vf fields[3][4];

  FOR_EACH_MEMBER (m, mix, 0, mix->count) {
    start_packet(m->k, &m->packet, x, y);
    find_crossing(m->k, &m->packet, &m->crossing);
    set_span(m->k, &m->packet, m->crossing.enter, m->crossing.leave);
  }
  if (spans->tile == NULL) {
    march_mixture(mix);
    return;
  }
  for (guint index = 0; index < spans->most; index++) {
    read_span(spans, index, fields);
    FOR_EACH_MEMBER (m, mix, 0, mix->count)
      enter_span(m->k, &m->packet, &m->crossing, fields);
    march_mixture(mix);
    if (k->settings->blend_mode == VLX_BLEND_MODE_COMPOSITE)
      add_layer(k, &mix->packet, fields);
  }
}

static Mixture *
mixture_new(const VlxKernel *kernels, guint count)
{
  Mixture *mix = g_aligned_alloc(1, sizeof *mix + count * sizeof(Member), _Alignof(Mixture));

  mix->count = 0;
  for (int tints = 0; tints < 2; tints++) {
    mix->n_matter = mix->count;
    for (const VlxKernel *k = kernels; k < kernels + count; k++)
      if (k->prepared->tints == tints) {
        mix->members[mix->count].k = k;
        mix->members[mix->count++].batch.default_row = k->prepared->labels == NULL;
      }
  }
  return mix;
}

/* @mix is NULL unless there are several volumes, and @p is then its packet. */
VLX_INLINE void
draw_packet(const VlxKernel *k, Mixture *mix, Packet *p, guint x, guint y, const VlxTileSpans *tile,
            gboolean first_in_tile)
{
  VlxBlendMode mode = k->settings->blend_mode;
  Spans spans;

  find_spans(tile, x % VLX_TILE, y % VLX_TILE, &spans);
  if (mix == NULL) {
    cross_volume(k, p, x, y, &spans, first_in_tile);
  } else {
    start_packet(k, p, x, y);
    if (vlx_blend_reduces_values(mode))
      add_projections(mix, x, y, &spans, first_in_tile);
    else
      cross_mixture(mix, x, y, &spans);
  }
  if (mode != VLX_BLEND_MODE_COMPOSITE)
    place_result(k, p, &spans);
  store_packet(k, p, x, y);
}

void
VLX_KERNEL_NAME(const VlxKernel *k, guint x, guint y, const VlxTileSpans *spans)
{
  guint columns = (MIN(VLX_TILE, k->frame->rays.width - x) + PACKET_WIDTH - 1) / PACKET_WIDTH;
  guint rows = (MIN(VLX_TILE, k->frame->rays.height - y) + PACKET_HEIGHT - 1) / PACKET_HEIGHT;
  Mixture *mix = k->frame->n_volumes > 1 ? mixture_new(k, k->frame->n_volumes) : NULL;
  Packet alone, *packet = mix != NULL ? &mix->packet : &alone;

#ifdef __SSE2__
  /* Highlights and opacities fade through denormals, which some processors are very slow at. */
  guint control = _mm_getcsr();
  _mm_setcsr(control | 0x8040);
#endif
  /* To and fro, so that each packet finds its neighbour's voxels in the cache. */
  for (guint j = 0; j < rows && !g_cancellable_is_cancelled(k->frame->cancellable); j++)
    for (guint i = 0; i < columns; i++)
      draw_packet(k, mix, packet, x + (j % 2 == 0 ? i : columns - 1 - i) * PACKET_WIDTH,
                  y + j * PACKET_HEIGHT, spans, i + j == 0);
#ifdef __SSE2__
  _mm_setcsr(control);
#endif
  g_aligned_free(mix);
}

/* The CPU kernel. This file and its parts are compiled once for each SIMD level. It takes a tile
 * apart into packets, leads each through its spans and layers, and writes the pixels. */
#include "render/cpu/vlx-kernel-march-private.h"

/* The spans of a packet's rays. */
typedef struct {
  const VlxSpan *first[LANES];
  guint count[LANES];
  guint most;
} Spans;

typedef struct {
  vf enter, leave;       /* the volume's box, between the near and far planes */
  vf busy_from, busy_to; /* the box around its occupied blocks */
} Crossing;

VLX_INLINE void
start_packet(const VlxKernel *k, Packet *p, guint x, guint y)
{
  p->column = x + 0.5F;
  p->row = y + 0.5F;
  p->ready = p->any_cut = FALSE;
  p->color[0] = p->color[1] = p->color[2] = (vf){0};
  p->clearness = v_splat(1);
  p->depth = v_splat(INFINITY);
  if (k->settings->blend_mode == VLX_BLEND_MODE_COMPOSITE)
    return;
  p->best = v_splat(k->settings->blend_mode == VLX_BLEND_MODE_AVERAGE ? 0 : -INFINITY);
  p->best_t = p->best_value[0] = p->best_value[1] = p->best_value[2] = p->best_value[3] = (vf){0};
  p->best_slot = (vi){0};
}

VLX_INLINE void
find_crossing(const VlxKernel *k, Packet *p, Crossing *c)
{
  const VlxOccupancy *occupancy = k->prepared != NULL ? k->prepared->occupancy : NULL;
  const int *n = k->volume.n;
  vf per_step[3];

  lay_track(&k->volume, p, &p->volume);
  for (int a = 0; a < 3; a++) {
    vf step = p->volume.step[a];
    per_step[a] = 1 / v_select(v_less(v_abs(step), v_splat(1e-20F)), v_splat(1e-20F), step);
  }
  c->enter = c->busy_from = v_splat(k->first_t);
  c->leave = c->busy_to = v_splat(k->last_t);
  cut_to_box(&p->volume, per_step, (const float[3]){-0.5F, -0.5F, -0.5F},
             (const float[3]){n[0] - 0.5F, n[1] - 0.5F, n[2] - 0.5F}, &c->enter, &c->leave);
  if (occupancy != NULL) {
    const VlxVec3 *low = &occupancy->low, *high = &occupancy->high;
    cut_to_box(&p->volume, per_step,
               (const float[3]){low->x - SLACK, low->y - SLACK, low->z - SLACK},
               (const float[3]){high->x + SLACK, high->y + SLACK, high->z + SLACK}, &c->busy_from,
               &c->busy_to);
  }
}

/* Rays that miss get a span that is empty and yet near, so that they read harmless places. */
VLX_INLINE void
set_span(const VlxKernel *k, Packet *p, vf enter, vf leave)
{
  vm crosses = v_less(enter, leave);

  p->enter = v_select(crosses, enter, v_splat(k->last_t));
  p->leave = v_select(crosses, leave, v_splat(k->first_t));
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
  spans->most = 0;
  for (int i = 0; i < LANES; i++) {
    guint pixel = (y + i / PACKET_WIDTH) * VLX_TILE + x + i % PACKET_WIDTH;
    spans->first[i] = tile->spans + tile->first[pixel];
    spans->count[i] = tile->first[pixel + 1] - tile->first[pixel];
    spans->most = MAX(spans->most, spans->count[i]);
  }
}

/* Span @index of each ray, as its three groups of four floats. Rays with fewer get zeros. */
static void
read_span(const VlxTileSpans *tile, const Spans *spans, guint index, vf fields[3][4])
{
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

static void
march_spans(const VlxKernel *k, Packet *p, const Crossing *c, const VlxTileSpans *tile,
            const Spans *spans, Batch *batch)
{
  const float zero = k->depth_zero, per_mm = 1 / k->frame->step;
  vf fields[3][4];

  for (guint index = 0; index < spans->most; index++) {
    read_span(tile, spans, index, fields);
    if (k->prepared != NULL) {
      set_span(k, p, v_max((fields[0][0] - zero) * per_mm, c->enter),
               v_min((fields[0][1] - zero) * per_mm, c->leave));
      p->skin_end =
          v_clamp((fields[0][2] + (float)vlx_frame_skin(k->frame, k->prepared) - zero) * per_mm,
                  -1e9F, 1e9F);
      p->any_cut = v_any(v_less(p->enter, p->skin_end));
      memcpy(p->cut_normal, fields[1], sizeof p->cut_normal);
      march(k, p, c->busy_from, c->busy_to, batch);
    }
    if (k->settings->blend_mode == VLX_BLEND_MODE_COMPOSITE)
      add_layer(k, p, fields);
  }
}

/* Outside `composite`, the volume's result goes among the layers at one depth. */
static void
place_result(const VlxKernel *k, Packet *p, const VlxTileSpans *tile, const Spans *spans)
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
      read_span(tile, spans, index, fields);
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

static void
draw_packet(const VlxKernel *k, Packet *p, guint x, guint y, const VlxTileSpans *tile,
            gboolean first_in_tile)
{
  const VlxPreparedVolume *volume = k->prepared;
  VlxBlendMode mode = k->settings->blend_mode;
  vf previous_t = k->depthless_extremes && !first_in_tile ? p->best_t : (vf){0};
  Crossing crossing;
  Batch batch;
  Spans spans;

  start_packet(k, p, x, y);
  spans.most = 0;
  batch.default_row = volume == NULL || volume->labels == NULL;
  find_crossing(k, p, &crossing); /* with no volume, nowhere */
  if (tile != NULL) {
    find_spans(tile, x % VLX_TILE, y % VLX_TILE, &spans);
    march_spans(k, p, &crossing, tile, &spans, &batch);
  } else if (k->prepared != NULL) {
    set_span(k, p, crossing.enter, crossing.leave);
    if (k->depthless_extremes)
      seed_extremes(k, p, previous_t);
    march(k, p, crossing.busy_from, crossing.busy_to, &batch);
  }
  if (k->prepared != NULL && vlx_blend_reduces_values(mode))
    finish_reduction(k, p, &batch);
  if (mode != VLX_BLEND_MODE_COMPOSITE)
    place_result(k, p, tile, &spans);
  store_packet(k, p, x, y);
}

void
VLX_KERNEL_NAME(const VlxKernel *k, guint x, guint y, const VlxTileSpans *spans)
{
  guint columns = (MIN(VLX_TILE, k->frame->rays.width - x) + PACKET_WIDTH - 1) / PACKET_WIDTH;
  guint rows = (MIN(VLX_TILE, k->frame->rays.height - y) + PACKET_HEIGHT - 1) / PACKET_HEIGHT;
  Packet packet;

#ifdef __SSE2__
  /* Highlights and opacities fade through denormals, which some processors are very slow at. */
  guint control = _mm_getcsr();
  _mm_setcsr(control | 0x8040);
#endif
  /* To and fro, so that each packet finds its neighbour's voxels in the cache. */
  for (guint j = 0; j < rows && !g_cancellable_is_cancelled(k->frame->cancellable); j++)
    for (guint i = 0; i < columns; i++)
      draw_packet(k, &packet, x + (j % 2 == 0 ? i : columns - 1 - i) * PACKET_WIDTH,
                  y + j * PACKET_HEIGHT, spans, i + j == 0);
#ifdef __SSE2__
  _mm_setcsr(control);
#endif
}

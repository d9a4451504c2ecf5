/* The CPU kernel: what comes from the stage, and what goes to the target.
 *
 * The stage cuts each ray into spans: the parts that the clips keep, split where a surface or a
 * line crosses it. Such a layer lies at the far end of its span. */
#pragma once

#include "render/cpu/vlx-kernel-light-private.h"

/* The spans of a packet's rays. */
typedef struct {
  const VlxTileSpans *tile; /* NULL if every ray is whole */
  guint32 first[LANES], count[LANES];
  guint most;
} Spans;

/* A VlxSpan for each ray. Depths are in mm. */
typedef struct {
  vf near, far;
  vf cut, cut_normal[4]; /* the last cut face at or before near */
  vf layer[4];           /* premultiplied */
} Span;

/* For the packet at (@x, @y) within @tile. */
VLX_INLINE void
find_spans(const VlxTileSpans *tile, guint x, guint y, Spans *spans)
{
  spans->tile = tile;
  spans->most = 0;
  for (int i = 0; i < LANES && tile != NULL; i++) {
    guint pixel = (y + i / PACKET_WIDTH) * VLX_TILE + x + i % PACKET_WIDTH;
    spans->first[i] = tile->first[pixel];
    spans->count[i] = tile->first[pixel + 1] - tile->first[pixel];
    spans->most = MAX(spans->most, spans->count[i]);
  }
}

/* The four floats at @offset in the spans at @places. Rays that are not among @lanes get zeros. */
VLX_INLINE void
read_span_floats(const Spans *spans, const guint32 *places, gsize offset, vm lanes, vf out[4])
{
  v_load_entries((const guint8 *)spans->tile->spans + offset, places, out);
  for (int i = 0; i < 4; i++)
    out[i] = v_keep(lanes, out[i]);
}

/* Span @index of each ray. Rays with fewer get zeros. */
static void
read_span(const Spans *spans, guint index, Span *span)
{
  vi first, count, memory;
  vf depths[4];

  memcpy(&first, spans->first, sizeof first);
  memcpy(&count, spans->count, sizeof count);
  vm lanes = v_less(v_splat(index), v_float(count));
  const guint32 *places =
      v_spill(v_keep_int(lanes, (first + (int)index) * (int)sizeof(VlxSpan)), &memory);

  read_span_floats(spans, places, G_STRUCT_OFFSET(VlxSpan, start), lanes, depths);
  read_span_floats(spans, places, G_STRUCT_OFFSET(VlxSpan, normal), lanes, span->cut_normal);
  read_span_floats(spans, places, G_STRUCT_OFFSET(VlxSpan, layer), lanes, span->layer);
  span->near = depths[G_STRUCT_OFFSET(VlxSpan, start) / sizeof(float)];
  span->far = depths[G_STRUCT_OFFSET(VlxSpan, end) / sizeof(float)];
  span->cut = depths[G_STRUCT_OFFSET(VlxSpan, cut) / sizeof(float)];
}

/* Gives the packet the part of @span that lies in its volume. */
VLX_INLINE void
enter_span(const VlxKernel *k, Packet *p, const Span *span)
{
  const float zero = k->depth_zero, per_mm = 1 / k->frame->step;

  set_span(k, p, v_max((span->near - zero) * per_mm, p->box_near),
           v_min((span->far - zero) * per_mm, p->box_far));
  enter_cut_face(k, p, v_clamp((span->cut - zero) * per_mm, -1e9F, 1e9F), span->cut_normal);
}

/* Puts something premultiplied behind all that the rays have. */
VLX_INLINE void
add_behind(const VlxKernel *k, Packet *p, const vf color[4], vf depth)
{
  for (int c = 0; c < 3; c++)
    p->color[c] += p->transmittance * color[c];
  p->transmittance *= 1 - color[3];

  vm crosses =
      v_less(p->transmittance, v_splat(1 - k->target.depth_opacity)) & v_less((vf){0}, color[3]);
  p->depth = v_select(crosses & v_less(v_splat(NOWHERE), p->depth), depth, p->depth);
}

VLX_INLINE void
add_layer(const VlxKernel *k, Packet *p, const Span *span)
{
  add_behind(k, p, span->layer, k->target.layer_depths ? span->far : v_splat(NAN));
}

/* Outside `composite`, the volumes' result goes among the layers at one depth. */
static void
place_among_layers(const VlxKernel *k, Packet *p, const Spans *spans)
{
  vf result[4] = {[3] = v_min(1 - p->transmittance, v_splat(1))}, depth = p->depth, part[4];
  vm waiting = v_all_lanes();
  Span span;

  for (int c = 0; c < 3; c++) {
    result[c] = v_min(p->color[c], v_splat(1));
    p->color[c] = (vf){0};
  }
  p->transmittance = v_splat(1);
  p->depth = v_splat(INFINITY);
  for (guint index = 0; index <= spans->most; index++) {
    vm now = waiting;
    if (index < spans->most) {
      read_span(spans, index, &span);
      now &= v_less(depth, span.far) & v_less((vf){0}, span.layer[3]);
    }
    for (int c = 0; c < 4; c++)
      part[c] = v_keep(now, result[c]);
    add_behind(k, p, part, depth);
    waiting &= ~now;
    if (index < spans->most)
      add_layer(k, p, &span);
  }
}

/* Over the background, as RGBA bytes with straight alpha. */
VLX_INLINE vi
finish_pixels(const VlxKernel *k, const Packet *p)
{
  vf alpha = v_clamp(1 - p->transmittance + p->transmittance * k->background[3], 0, 1);
  vf scale = k->background[3] == 1 ? v_splat(255) : 255 / v_max(alpha, v_splat(1e-6F));
  vu pixels = (vu)v_trunc(alpha * 255 + 0.5F) << 24;

  for (int c = 0; c < 3; c++)
    pixels |=
        (vu)v_trunc(v_clamp((p->color[c] + p->transmittance * k->background[c]) * scale, 0, 255) +
                    0.5F)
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
                                1 - p->transmittance[lane]},
               sizeof *target->colors);
      if (target->depths != NULL)
        target->depths[pixel] = p->depth[lane];
      if (target->keys != NULL)
        target->keys[pixel] = p->winner.key[lane];
    }
}

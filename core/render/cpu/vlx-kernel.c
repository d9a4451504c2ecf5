/* The CPU kernel: volume ray casting with packets of rays, one ray in each SIMD lane.
 * docs/reference/rendering.md defines the picture, and docs/internals/cpu-kernel.md says why it is
 * drawn this way. This file and its parts are compiled once for each SIMD level.
 *
 * The picture is cut into tiles, which threads take in turn. A tile is cut into beams, and a beam
 * into packets of 4 to 16 neighbouring rays. Depth along a ray is t, counted in steps from a sample
 * plane near the volume's centre. That keeps it small enough for single precision, and puts the
 * planes at whole numbers.
 *
 * A packet goes front to back, in these stages. Each is in vlx-kernel-NAME-private.h:
 *
 *   skip      Empty-space skipping and adaptive sampling choose the stretches of depth to sample:
 *             none in empty blocks, and longer ones where the transfer function hardly varies.
 *   sample    Interpolation finds the value at the middle of each ray's stretch.
 *   classify  The transfer function gives it a colour and an extinction σ.
 *   blend     Compositing gives it the weight T·α, where α = 1 − e^(−σ·length) and T is the
 *             transmittance in front of it. Early ray termination ends a ray at T < 0.01.
 *   light     The samples that have any weight are shaded, and added to the pixel by that weight.
 *
 * Samples go through the stages in batches of up to 16. Each stage is then a short loop whose turns
 * do not wait for each other, and it asks only once a batch what kind of scene this is. A stage
 * clears the bits in Batch.live of the samples that later stages can ignore.
 *
 * The other parts are:
 *
 *   packet               The data that the stages share. Read it first.
 *   march, mix           The loop over the stages, for one volume and for several.
 *   pixel                Clips, surfaces and lines from the stage, and writing the pixels.
 *   filter               Values, colours, labels and gradients at any point.
 *   shadow               Rays from the light, which fill the grid that shadows are read from.
 *   grid, block, locate  Reading voxels: by gathering, from blocks in registers, or by either. */
#include "render/cpu/vlx-kernel-mix-private.h"
#include "render/cpu/vlx-kernel-pixel-private.h"
#include "render/cpu/vlx-kernel-shadow-private.h"

/* Gives `maximum` and `minimum` a key to beat from the start, so that they skip more blocks: the
 * key up to which all look the same, or each ray's own at the depth @guess. */
static void
seed_extremes(const VlxKernel *k, Packet *p, vf guess)
{
  vm lanes = v_less(p->near, p->far);

  if (!v_any(lanes) || !k->plain_values)
    return;

  vf plane = v_round(v_min(v_max(guess, p->near), p->far));
  vf near = v_max(plane - 0.5F, p->near), far = v_min(plane + 0.5F, p->far);
  vm counts = v_less(near, far);
  vf key = read_value(k, p, (near + far) * 0.5F, plane[0], counts) * k->sign;

  key = v_max(v_select(counts, key, v_splat(-INFINITY)), v_splat(k->flat_key));
  p->winner.key = v_select(lanes, key, p->winner.key);
  p->winner.t = guess;
}

/* Takes a packet through one volume, or none, and in `composite` through the layers too. */
VLX_INLINE void
cross_volume(Member *m, guint x, guint y, const Spans *spans)
{
  const VlxKernel *k = m->k;
  const gboolean meets = meets_anything(m);
  Packet *p = &m->packet;
  vf last_winners = p->winner.t; /* the neighbouring packet's are a good guess */
  Span span;

  start_packet(k, p, x, y);
  if (meets)
    find_box(k, p);
  if (meets && spans->tile == NULL) {
    set_span(k, p, p->box_near, p->box_far);
    if (k->may_seed)
      seed_extremes(k, p, last_winners);
    march(k, p, &m->beam, &m->batch);
  }
  for (guint index = 0; spans->tile != NULL && index < spans->most; index++) {
    read_span(spans, index, &span);
    if (meets) {
      enter_span(k, p, &span);
      march(k, p, &m->beam, &m->batch);
    }
    if (k->settings->blend_mode == VLX_BLEND_MODE_COMPOSITE)
      add_layer(k, p, &span);
  }
  if (meets && vlx_blend_reduces_values(k->settings->blend_mode))
    finish_reduction(k, p, &m->batch);
}

/* `maximum`, `minimum` and `average`: the results add, at the depth of the nearest that is seen. */
static void
add_projections(Mixture *mix, guint x, guint y, const Spans *spans)
{
  Packet *sum = &mix->packet;

  FOR_EACH_MEMBER (m, mix, 0, mix->count) {
    const Packet *p = &m->packet;
    cross_volume(m, x, y, spans);
    for (int c = 0; c < 3; c++)
      sum->color[c] += p->color[c];
    sum->transmittance -= 1 - p->transmittance;
    sum->depth =
        v_select(v_less(p->transmittance, v_splat(1)), v_min(sum->depth, p->depth), sum->depth);
  }
}

static void
cross_mixture(Mixture *mix, guint x, guint y, const Spans *spans)
{
  const VlxKernel *k = mix->members->k;
  gboolean meets = FALSE;
  Span span;

  FOR_EACH_MEMBER (m, mix, 0, mix->n_matter)
    meets |= meets_anything(m);
  FOR_EACH_MEMBER (m, mix, 0, meets ? mix->count : 0) {
    start_packet(m->k, &m->packet, x, y);
    find_box(m->k, &m->packet);
    set_span(m->k, &m->packet, m->packet.box_near, m->packet.box_far);
  }
  if (meets && spans->tile == NULL)
    march_mixture(mix);
  for (guint index = 0; spans->tile != NULL && index < spans->most; index++) {
    read_span(spans, index, &span);
    if (meets) {
      FOR_EACH_MEMBER (m, mix, 0, mix->count)
        enter_span(m->k, &m->packet, &span);
      march_mixture(mix);
    }
    if (k->settings->blend_mode == VLX_BLEND_MODE_COMPOSITE)
      add_layer(k, &mix->packet, &span);
  }
}

VLX_INLINE void
draw_packet(const VlxKernel *k, Mixture *mix, guint x, guint y, const VlxTileSpans *tile)
{
  VlxBlendMode mode = k->settings->blend_mode;
  Packet *result = mix->count == 1 ? &mix->members->packet : &mix->packet;
  Spans spans;

  find_spans(tile, x % VLX_TILE, y % VLX_TILE, &spans);
  if (G_UNLIKELY(k->target.optical_depths != NULL)) {
    cast_light_packet(mix, x, y, &spans);
    return;
  }
  if (mix->count == 1) {
    cross_volume(mix->members, x, y, &spans);
  } else {
    start_packet(k, result, x, y);
    if (vlx_blend_reduces_values(mode))
      add_projections(mix, x, y, &spans);
    else
      cross_mixture(mix, x, y, &spans);
  }
  if (mode != VLX_BLEND_MODE_COMPOSITE)
    place_among_layers(k, result, &spans);
  store_packet(k, result, x, y);
}

static void
draw_beam(const VlxKernel *k, Mixture *mix, guint x, guint y, const VlxTileSpans *tile)
{
  const guint right = MIN(x + k->beam_side, k->frame->rays.width),
              bottom = MIN(y + k->beam_side, k->frame->rays.height);

  FOR_EACH_MEMBER (m, mix, 0, k->frame->n_volumes)
    start_beam(m->k, &m->beam, x, y, tile != NULL);
  for (guint row = y; row < bottom; row += PACKET_HEIGHT)
    for (guint column = x; column < right; column += PACKET_WIDTH)
      draw_packet(k, mix, column, row, tile);
}

/* It has a member for each of @kernels. */
static Mixture *
mixture_new(const VlxKernel *kernels, guint count)
{
  Mixture *mix = g_aligned_alloc(1, sizeof *mix + count * sizeof(Member), _Alignof(Mixture));

  mix->count = 0;
  for (int tints = 0; tints < 2; tints++) {
    mix->n_matter = mix->count;
    for (const VlxKernel *k = kernels; k < kernels + count; k++)
      if ((k->prepared != NULL && k->prepared->tints) == tints) {
        Member *m = &mix->members[mix->count++];
        m->k = k;
        init_packet(k, &m->packet);
        init_beam(k, &m->beam);
      }
  }
  return mix;
}

void
VLX_KERNEL_NAME(const VlxKernel *k, guint x, guint y, const VlxTileSpans *spans)
{
  const guint side = k->beam_side;
  const guint columns = (MIN(VLX_TILE, k->frame->rays.width - x) + side - 1) / side;
  const guint rows = (MIN(VLX_TILE, k->frame->rays.height - y) + side - 1) / side;
  Mixture *mix = mixture_new(k, MAX(k->frame->n_volumes, 1));

#ifdef __SSE2__
  /* Highlights and opacities fade through denormals, which some processors are very slow at. */
  guint control = _mm_getcsr();
  _mm_setcsr(control | 0x8040);
#endif
  /* To and fro, so that each beam finds its neighbour's voxels in the cache. */
  for (guint j = 0; j < rows && !g_cancellable_is_cancelled(k->frame->cancellable); j++)
    for (guint i = 0; i < columns; i++)
      draw_beam(k, mix, x + (j % 2 == 0 ? i : columns - 1 - i) * side, y + j * side, spans);
#ifdef __SSE2__
  _mm_setcsr(control);
#endif
  g_aligned_free(mix);
}

/* The reslicer's inner loops, compiled once for each SIMD level. */
#include "slice/kernel/vlx-span-sample-private.h"

static void
sample(const VlxSpanSource *source, const float start[3], const float step[3], int count,
       float *values)
{
  switch (source->type) {
#define SAMPLE_AS(tag, T)                               \
  case tag:                                             \
    sample_as(source, tag, start, step, count, values); \
    break;
    VLX_FOR_ELEMENT_TYPES(SAMPLE_AS)
#undef SAMPLE_AS
  }
}

static void
keep_maximum(const float *values, int count, float *maximum)
{
  for (int i = 0; i < count; i += LANES) {
    vf value = span_load(values + i), kept = span_load(maximum + i);
    span_store(maximum + i, v_select(v_is_number(kept), v_max(value, kept), value));
  }
}

static void
keep_minimum(const float *values, int count, float *minimum)
{
  for (int i = 0; i < count; i += LANES) {
    vf value = span_load(values + i), kept = span_load(minimum + i);
    span_store(minimum + i, v_select(v_is_number(kept), v_min(value, kept), value));
  }
}

static void
add_weighted(const float *values, float weight, int count, float *sum, float *weights)
{
  for (int i = 0; i < count; i += LANES) {
    vf value = span_load(values + i);
    vm counts = v_is_number(value);
    span_store(sum + i, span_load(sum + i) + v_keep(counts, value * weight));
    span_store(weights + i, span_load(weights + i) + v_keep(counts, v_splat(weight)));
  }
}

/* Puts a straight colour over the pixels from @i on, or adds its light to theirs. */
VLX_INLINE void
blend(VlxSpanColors *colors, int i, const vf color[3], vf alpha, gboolean adds)
{
  vf uncovered = 1 - alpha, kept = adds ? v_splat(1) : uncovered;

  span_store(colors->red + i, span_load(colors->red + i) * kept + color[0] * alpha);
  span_store(colors->green + i, span_load(colors->green + i) * kept + color[1] * alpha);
  span_store(colors->blue + i, span_load(colors->blue + i) * kept + color[2] * alpha);
  span_store(colors->alpha + i, span_load(colors->alpha + i) * uncovered + alpha);
}

VLX_INLINE void
look_up(const float (*table)[4], vi entry, vf color[4])
{
  guint32 offsets[LANES];

  entry *= (int)sizeof *table;
  memcpy(offsets, &entry, sizeof offsets);
  v_load_entries(table, offsets, color);
}

/* DICOM's LINEAR_EXACT. */
VLX_INLINE vf
apply_window(const VlxSpanPaint *paint, vf value)
{
  return v_clamp((value - paint->level) * paint->gain + 0.5F, 0, 1);
}

VLX_INLINE vf
opacity_of(const VlxSpanPaint *paint, vf value)
{
  vf strength = paint->is_signed ? v_abs(value) : value, opacity = v_splat(paint->opacity);

  if (paint->fade > 0)
    opacity *= v_clamp((strength - paint->threshold) * paint->fade, 0, 1);
  return v_keep(v_less_equal(v_splat(paint->threshold), strength), opacity);
}

static void
paint_values(const VlxSpanPaint *given, const float *values, int count, VlxSpanColors *colors)
{
  const VlxSpanPaint paint = *given;

  for (int i = 0; i < count; i += LANES) {
    vf value = span_load(values + i), place = apply_window(&paint, value);
    vf alpha = opacity_of(&paint, value);
    vf color[4] = {place * paint.color[0], place * paint.color[1], place * paint.color[2]};

    if (!v_any(v_less((vf){0}, alpha)))
      continue;
    if (paint.colormap != NULL)
      look_up(paint.colormap, v_trunc(place * (VLX_SPAN_COLORMAP_SIZE - 1) + 0.5F), color);
    blend(colors, i, color, alpha, paint.adds);
  }
}

static void
paint_rgba(const VlxSpanPaint *paint, const VlxSpanValues rgba[4], int count, VlxSpanColors *colors)
{
  for (int i = 0; i < count; i += LANES) {
    vf red = span_load(rgba[0] + i), green = span_load(rgba[1] + i), blue = span_load(rgba[2] + i);
    vf color[] = {apply_window(paint, red), apply_window(paint, green), apply_window(paint, blue)};
    vf alpha = opacity_of(paint, v_max(v_max(red, green), blue));

    blend(colors, i, color, alpha * v_clamp(span_load(rgba[3] + i), 0, 1), FALSE);
  }
}

static void
paint_labels(const VlxSpanLabels *labels, const float *slots, int count, VlxSpanColors *colors)
{
  for (int i = 0; i < count; i += LANES) {
    vf slot = span_load(slots + i), color[4];
    vm inner = v_all_lanes();

    /* Most of a picture is one label that is not shown. */
    if (labels->colors[(int)slot[0]][3] == 0 && !v_any(~v_same((vi)slot, (vi)v_splat(slot[0]))))
      continue;
    for (int n = 0; n < labels->n_neighbors; n++)
      inner &= v_same((vi)slot, (vi)span_load(slots + i + labels->neighbors[n]));
    look_up(labels->colors, v_trunc(slot), color);
    blend(colors, i, color,
          color[3] * v_select(inner, v_splat(labels->fill), v_splat(labels->outline)), FALSE);
  }
}

VLX_INLINE vu
to_bytes(vf level, vf scale)
{
  return (vu)v_trunc(v_min(level * scale + 0.5F, v_splat(255)));
}

VLX_INLINE void
store_pixels(guint8 (*pixels)[4], vu rgba, int most)
{
  if (most >= LANES)
    memcpy(pixels, &rgba, sizeof rgba);
  else
    for (int lane = 0; lane < most; lane++)
      memcpy(pixels + lane, &(guint32){rgba[lane]}, sizeof *pixels);
}

static void
pack(const VlxSpanColors *colors, const float background[4], int count, guint8 (*pixels)[4])
{
  const float red = background[0], green = background[1], blue = background[2];
  const float behind = background[3];

  for (int i = 0; i < count; i += LANES) {
    vf uncovered = 1 - span_load(colors->alpha + i), alpha = 1 - uncovered * (1 - behind);
    vf scale = behind < 1 ? 255 / v_max(alpha, v_splat(1e-6F)) : v_splat(255);
    vu rgba = to_bytes(span_load(colors->red + i) + uncovered * red, scale) |
              to_bytes(span_load(colors->green + i) + uncovered * green, scale) << 8 |
              to_bytes(span_load(colors->blue + i) + uncovered * blue, scale) << 16 |
              to_bytes(alpha, v_splat(255)) << 24;

    store_pixels(pixels + i, rgba, count - i);
  }
}

static void
pack_gray(const VlxSpanPaint *given, const float *values, const guint8 background[4], int count,
          guint8 (*pixels)[4])
{
  const VlxSpanPaint paint = *given;
  const vi behind = v_splat_int(load_word(background));

  for (int i = 0; i < count; i += LANES) {
    vf value = span_load(values + i);
    vu gray = to_bytes(apply_window(&paint, value), v_splat(255));
    vu rgba = gray | gray << 8 | gray << 16 | 0xff000000;

    store_pixels(pixels + i, (vu)v_select_int(v_is_number(value), (vi)rgba, behind), count - i);
  }
}

const VlxSpanFuncs VLX_SPAN_NAME = {
    sample,     keep_maximum, keep_minimum, add_weighted, paint_values,
    paint_rgba, paint_labels, pack,         pack_gray,
};

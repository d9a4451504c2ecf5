/* Interpolation along a span. The element type is a constant wherever these are inlined, so each
 * type gets loops of its own. */
#pragma once

#include "simd/vlx-simd-private.h"
#include "slice/kernel/vlx-span-private.h"

VLX_INLINE vf
span_load(const float *from)
{
  vf lanes;
  memcpy(&lanes, from, sizeof lanes);
  return lanes;
}

VLX_INLINE void
span_store(float *to, vf lanes)
{
  memcpy(to, &lanes, sizeof lanes);
}

VLX_INLINE vm
v_is_number(vf x)
{
  return v_less_equal(x, v_splat(INFINITY));
}

/* Element number @n of the four bytes in each lane. */
VLX_INLINE vf
unpack(VlxElementType type, vi word, int n)
{
  int bits = 8 * vlx_element_size(type);
  vu at_top = (vu)word << (32 - bits * (n + 1));

  switch (type) {
  case VLX_ELEMENT_TYPE_FLOAT32:
    return (vf)word;
  case VLX_ELEMENT_TYPE_UINT32:
    return v_float((vi)((vu)word >> 16)) * 65536 + v_float(word & 0xffff);
  case VLX_ELEMENT_TYPE_UINT8:
  case VLX_ELEMENT_TYPE_UINT16:
    return v_float((vi)(at_top >> (32 - bits)));
  default:
    return v_float((vi)at_top >> (32 - bits));
  }
}

VLX_INLINE vi
voxel_number(const VlxSpanSource *source, vi x, vi y, vi z)
{
  return (vi)(((vu)z * (guint)source->size[1] + (vu)y) * (guint)source->size[0] + (vu)x);
}

/* @source is a copy, so that the caller's may stay in registers. */
static __attribute__((noinline, cold)) vf
fetch_singly(VlxSpanSource source, vi x, vi y, vi z)
{
  vf values = {0};

  for (int i = 0; i < LANES; i++) {
    gsize voxel = ((gsize)z[i] * source.size[1] + y[i]) * source.size[0] + x[i];
    values[i] = vlx_element_get(source.type, source.data, voxel * source.components);
  }
  return values;
}

/* One voxel for each lane, from any volume. */
VLX_INLINE vf
fetch(const VlxSpanSource *source, VlxElementType type, vi x, vi y, vi z)
{
  vi element = (vi)((vu)voxel_number(source, x, y, z) * source->components);

  if (source->last_word < 0 || v_any(~v_same(element > source->last_word, (vi){0})))
    return fetch_singly(*source, x, y, z);
  return unpack(type, v_load(source->data, element, vlx_element_size(type)), 0);
}

VLX_INLINE vi
hold_index(const VlxSpanSource *source, int axis, vf place)
{
  return v_trunc(v_clamp(place, 0, source->size[axis] - 1));
}

VLX_INLINE vf
sample_nearest(const VlxSpanSource *source, VlxElementType type, const vf at[3])
{
  return fetch(source, type, hold_index(source, 0, at[0] + 0.5F),
               hold_index(source, 1, at[1] + 0.5F), hold_index(source, 2, at[2] + 0.5F));
}

/* The @count voxels that the filter reads along one axis, and their weights. */
typedef struct {
  vi index[4];
  vf weight[4];
} Taps;

VLX_INLINE Taps
find_taps(const VlxSpanSource *source, int axis, vf place, int count)
{
  Taps taps;

  place = v_clamp(place, 0, source->size[axis] - 1);
  vf below = v_float(v_trunc(place)), f = place - below, rest = 1 - f;
  int first = 1 - count / 2;
#pragma GCC unroll 4
  for (int i = 0; i < 4; i++)
    taps.index[i] = hold_index(source, axis, below + (float)(first + i));
  if (count == 2) {
    taps.weight[0] = rest;
    taps.weight[1] = f;
    taps.weight[2] = taps.weight[3] = (vf){0};
  } else {
    taps.weight[0] = VLX_MITCHELL_OUTER(float, rest);
    taps.weight[1] = VLX_MITCHELL_INNER(float, f);
    taps.weight[2] = VLX_MITCHELL_INNER(float, rest);
    taps.weight[3] = VLX_MITCHELL_OUTER(float, f);
  }
  return taps;
}

/* Either filter, voxel by voxel, for what the faster ways below cannot do. As in 3D, a sample whose
 * nearest voxel is not finite has no value, and other such voxels count as the nearest one. */
VLX_INLINE vf
sample_anywhere(const VlxSpanSource *source, VlxElementType type, const vf at[3])
{
  int count = source->filter == VLX_FILTER_CUBIC ? 4 : 2;
  vf nearest = sample_nearest(source, type, at), sum = {0};
  Taps taps[3];

  if (!v_any(v_finite(nearest)))
    return nearest;
  for (int axis = 0; axis < 3; axis++)
    taps[axis] = find_taps(source, axis, at[axis], count);
  for (int k = 0; k < count; k++)
    for (int j = 0; j < count; j++) {
      vf weight = taps[1].weight[j] * taps[2].weight[k];
      if (!v_any(v_less((vf){0}, v_abs(weight))))
        continue;
      for (int i = 0; i < count; i++) {
        vf value = fetch(source, type, taps[0].index[i], taps[1].index[j], taps[2].index[k]);
        sum += v_keep(v_finite(value), value - nearest) * weight * taps[0].weight[i];
      }
    }
  return nearest + sum;
}

/* Whether neighbours along x can be loaded together. */
VLX_INLINE gboolean
is_packed(const VlxSpanSource *source)
{
  return source->components == 1 && source->last_word >= 0 && source->size[0] >= 2 &&
         source->size[1] >= 2 && source->size[2] >= 2;
}

/* Between a voxel and the next along x. Two bytes are loaded as half of four, and @from_before says
 * that the other half is to be the one before them, so as to stay within the volume. */
VLX_INLINE vf
mix_pair(VlxElementType type, const guint8 *data, vi voxel, vf share, gboolean from_before)
{
  int size = vlx_element_size(type), first = size == 1 && from_before ? 2 : 0;
  vi left, right;

  if (size == 4) {
    v_load_pairs(data, voxel, size, &left, &right);
    return v_mix(unpack(type, left, 0), unpack(type, right, 0), share);
  }
  vi word = v_load(data - first, voxel, size);
  return v_mix(unpack(type, word, first), unpack(type, word, first + 1), share);
}

/* The eight voxels around each lane's place: the first of them, and the shares of the others. */
typedef struct {
  vi voxel;
  vf share[3];
} Cell;

VLX_INLINE Cell
find_cell(const VlxSpanSource *source, const vf at[3])
{
  Cell cell;
  vi index[3];

#pragma GCC unroll 3
  for (int axis = 0; axis < 3; axis++) {
    vf place = v_clamp(at[axis], 0, source->size[axis] - 1);
    index[axis] = v_trunc(v_min(place, v_splat(source->size[axis] - 2)));
    cell.share[axis] = place - v_float(index[axis]);
  }
  cell.voxel = voxel_number(source, index[0], index[1], index[2]);
  return cell;
}

VLX_INLINE vf
sample_linear(const VlxSpanSource *source, VlxElementType type, const Cell *cell)
{
  gsize row = source->size[0] * vlx_element_size(type), slice = row * source->size[1];
  const guint8 *near = source->data, *far = near + slice;
  vf x = cell->share[0], y = cell->share[1];

  return v_mix(v_mix(mix_pair(type, near, cell->voxel, x, FALSE),
                     mix_pair(type, near + row, cell->voxel, x, FALSE), y),
               v_mix(mix_pair(type, far, cell->voxel, x, TRUE),
                     mix_pair(type, far + row, cell->voxel, x, TRUE), y),
               cell->share[2]);
}

/* The weighted sum of four voxels in a row. */
VLX_INLINE vf
weigh_four(VlxElementType type, const guint8 *data, vi voxel, const vf weights[4])
{
  int size = vlx_element_size(type), per_word = 4 / size;
  vi words[4] = {0};
  vf sum = {0};

  if (size == 1)
    words[0] = v_load(data, voxel, size);
  else
    v_load_pairs(data, voxel, size, &words[0], &words[1]);
  if (size == 4)
    v_load_pairs(data + 8, voxel, size, &words[2], &words[3]);
#pragma GCC unroll 4
  for (int i = 0; i < 4; i++)
    sum += unpack(type, words[i / per_word], i % per_word) * weights[i];
  return sum;
}

/* NaN where the filter would reach past the end of a row. */
VLX_INLINE vf
sample_cubic(const VlxSpanSource *source, VlxElementType type, const vf at[3])
{
  Taps x = find_taps(source, 0, at[0], 4), y = find_taps(source, 1, at[1], 4),
       z = find_taps(source, 2, at[2], 4);
  vf sum = {0};

  if (v_any(~v_same(x.index[0] + 3, x.index[3])))
    return v_splat(NAN);
  for (int k = 0; k < 4; k++)
    for (int j = 0; j < 4; j++) {
      vi voxel = voxel_number(source, x.index[0], y.index[j], z.index[k]);
      sum += weigh_four(type, source->data, voxel, x.weight) * (y.weight[j] * z.weight[k]);
    }
  return sum;
}

VLX_INLINE void
find_places(const float start[3], const float step[3], int first, vf at[3])
{
  static const float lanes[VLX_SPAN_SLACK] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  vf pixel = span_load(lanes) + (float)first;

  at[0] = start[0] + pixel * step[0];
  at[1] = start[1] + pixel * step[1];
  at[2] = start[2] + pixel * step[2];
}

VLX_INLINE vf
finite_or_nan(VlxElementType type, vf value)
{
  return type == VLX_ELEMENT_TYPE_FLOAT32 ? v_select(v_finite(value), value, v_splat(NAN)) : value;
}

VLX_INLINE void
sample_as(const VlxSpanSource *given, VlxElementType type, const float given_start[3],
          const float given_step[3], int count, float *values)
{
  /* The compiler knows that storing a value does not change these copies. */
  const VlxSpanSource source = *given;
  const float start[] = {given_start[0], given_start[1], given_start[2]};
  const float step[] = {given_step[0], given_step[1], given_step[2]};
  Cell cells[VLX_SPAN_MOST_READ / LANES];
  vf at[3];

  /* Finding a cell and reading it are each a long chain of steps. Apart, more of them overlap. */
  gboolean in_cells = source.filter == VLX_FILTER_LINEAR && is_packed(&source);
  for (int i = 0; in_cells && i < count; i += LANES) {
    find_places(start, step, i, at);
    cells[i / LANES] = find_cell(&source, at);
  }
  for (int i = 0; in_cells && i < count; i += LANES) {
    vf value = sample_linear(&source, type, &cells[i / LANES]);

    if (type == VLX_ELEMENT_TYPE_FLOAT32 && v_any(~v_finite(value))) {
      find_places(start, step, i, at);
      value = finite_or_nan(type, sample_anywhere(&source, type, at));
    }
    span_store(values + i, value * source.scale + source.offset);
  }

  for (int i = 0; source.filter == VLX_FILTER_NEAREST && i < count; i += LANES) {
    find_places(start, step, i, at);
    vf value = finite_or_nan(type, sample_nearest(&source, type, at));
    span_store(values + i, value * source.scale + source.offset);
  }

  for (int i = 0; !in_cells && source.filter != VLX_FILTER_NEAREST && i < count; i += LANES) {
    find_places(start, step, i, at);
    vf value = is_packed(&source) ? sample_cubic(&source, type, at) : v_splat(NAN);
    if (v_any(~v_finite(value)))
      value = finite_or_nan(type, sample_anywhere(&source, type, at));
    span_store(values + i, value * source.scale + source.offset);
  }
}

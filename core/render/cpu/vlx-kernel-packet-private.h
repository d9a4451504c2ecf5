/* The CPU kernel: packets of rays, and the batches of samples that its stages hand on. */
#pragma once

#include "render/cpu/vlx-kernel-locate-private.h"

#define BATCH 16
#define MIN_TRANSMITTANCE 0.01F /* early ray termination: a ray ends below this */
#define NOWHERE 1e30F

/* The light's constants, each spread over the lanes. */
typedef struct {
  vf to_normal[3][3], to_light[3];
  vf ambient[3], diffuse[3], highlight[3];
} Lighting;

/* The sample that wins in the blend modes that choose one. In `average`, sums by length instead. */
typedef struct {
  vf key; /* the greatest wins; in `average`, the length */
  vf t, value[4];
  vi slot;
} Winner;

/* A rectangle of neighbouring rays, one in each lane, on their way through one volume. */
typedef struct {
  GridRays volume, labels, occlusion, shadows;
  vf to_eye[3], halfway[3]; /* unit vectors in the world */
  vf step_length;           /* mm along the ray for each unit of t */

  vf box_near, box_far; /* the volume's box, between the camera's near and far planes */
  vf near, far;         /* the part of it that is being crossed */

  /* The last cut face, a clip's or the volume's own. Its normal lights the samples up to cut_end.
   */
  vf cut_end, cut_normal[3];
  vf rim; /* where the rays enter the volume's box; −NOWHERE for those that start within it */

  /* What the rays have gathered. */
  vf color[3], transmittance;
  vf depth; /* in mm: for the target, or where the blend mode puts its result */
  Winner winner;

  Lighting lighting;
  float column, row;       /* the centre of its first pixel */
  gboolean has_directions; /* set_directions() has been called */
  gboolean any_cut;        /* some ray starts before its cut_end */
} Packet;

/* The stretches of depth that a batch samples, front to back. Each is one or more planes thick. */
typedef struct {
  _Alignas(vf) float middle[BATCH], length[BATCH];
  int count;
  gboolean inside; /* no ray's stretch is cut short, or reaches the outermost voxel centres */
} Stretches;

/* One stretch of all the rays of a packet. */
typedef struct {
  vf t, length; /* each ray's part of it; the length is 0 for a ray that does not count */
  Location at;  /* in the volume */
  vf value;     /* as stored; with pre-integration, at the stretch's far end */
  vf near_value;
  vi slot;     /* the byte offset of its VlxSlot */
  vi entry;    /* and of its entry in the palette */
  vf color[4]; /* the fourth as in the palette */
  vf normal[3];
  vf weight; /* transmittance × opacity: what its colour adds to the pixel */
} Sample;

typedef struct {
  Sample samples[BATCH];
  Stretches stretches;
  guint live;           /* a bit for each sample that may still add to the picture */
  gboolean default_row; /* no label here has a row of its own in the transfer function */
} Batch;

/* NOLINTBEGIN(bugprone-macro-parentheses): the first arguments are declared */
#define FOR_EACH_BIT(i, bits)                                                                \
  for (guint i##_left = (bits), i = 0; i##_left != 0 && (i = __builtin_ctz(i##_left), TRUE); \
       i##_left &= i##_left - 1)

/* Over the live samples, front to back. Within it, INDEX_OF(s) is the sample's place. */
#define FOR_EACH_SAMPLE(s, batch)         \
  FOR_EACH_BIT (s##_index, (batch)->live) \
    for (Sample *s = &(batch)->samples[s##_index]; s != NULL; s = NULL)
#define INDEX_OF(s) s##_index

/* Calls @step (indices, count, ...) on the samples in @bits, two at a time but for an odd last one.
 * Most stages are one long chain of operations that each wait for the last. A step that works on
 * two samples side by side gives the processor twice as much to overlap. */
#define IN_TWOS(bits, step, ...)                                                           \
  G_STMT_START                                                                             \
  {                                                                                        \
    guint first = (bits);                                                                  \
    for (guint second; (second = first & (first - 1)) != 0; first = second & (second - 1)) \
      step((const guint[]){__builtin_ctz(first), __builtin_ctz(second)}, 2, __VA_ARGS__);  \
    if (first != 0)                                                                        \
      step((const guint[]){__builtin_ctz(first)}, 1, __VA_ARGS__);                         \
  }                                                                                        \
  G_STMT_END
/* NOLINTEND(bugprone-macro-parentheses) */

/* Bit @i if any of @lanes is set. */
VLX_INLINE guint
bit_if_any(vm lanes, guint i)
{
  return (guint)v_any(lanes) << i;
}

VLX_INLINE vm
rays_that_count(const Sample *s)
{
  return v_less((vf){0}, s->length);
}

/* Where the first live sample starts. */
VLX_INLINE float
front_of(const Batch *batch)
{
  int i = __builtin_ctz(batch->live);
  return batch->stretches.middle[i] - 0.5F * batch->stretches.length[i];
}

VLX_INLINE vf
depth_of(const VlxKernel *k, vf t)
{
  return t * (float)k->frame->step + (float)k->depth_zero;
}

/* Once, before the packet is first used. */
static void
init_packet(const VlxKernel *k, Packet *p)
{
  const VlxLight *light = &k->frame->light;

  for (int a = 0; a < 3; a++) {
    for (int b = 0; b < 3; b++)
      p->lighting.to_normal[a][b] = v_splat(k->to_normal[a][b]);
    p->lighting.to_light[a] = v_splat(k->to_light[a]);
    p->lighting.ambient[a] = v_splat(light->ambient[a]);
    p->lighting.diffuse[a] = v_splat(light->diffuse[a]);
    p->lighting.highlight[a] = v_splat(light->highlight[a]);
  }
  p->winner.t = (vf){0};
}

/* Makes it the packet whose first pixel is (@x, @y), with nothing gathered. */
VLX_INLINE void
start_packet(const VlxKernel *k, Packet *p, guint x, guint y)
{
  p->column = x + 0.5F;
  p->row = y + 0.5F;
  p->has_directions = p->any_cut = FALSE;
  p->color[0] = p->color[1] = p->color[2] = (vf){0};
  p->transmittance = v_splat(1);
  p->depth = v_splat(INFINITY);
  p->cut_end = v_splat(-NOWHERE);
  if (k->settings->blend_mode != VLX_BLEND_MODE_COMPOSITE)
    p->winner =
        (Winner){v_splat(k->settings->blend_mode == VLX_BLEND_MODE_AVERAGE ? 0 : -INFINITY)};
}

/* Intersects the rays with the volume's box, by the slab method. */
VLX_INLINE void
find_box(const VlxKernel *k, Packet *p)
{
  vf near = v_splat(k->first_t), far = v_splat(k->last_t);

  set_rays(&k->volume, p->column, p->row, &p->volume);
  for (int a = 0; a < 3; a++) {
    vf step = p->volume.step[a], origin = p->volume.origin[a];
    vf per_step = 1 / v_select(v_less(v_abs(step), v_splat(1e-20F)), v_splat(1e-20F), step);
    vf one = (-0.5F - origin) * per_step, other = (k->volume.n[a] - 0.5F - origin) * per_step;
    near = v_max(v_min(one, other), near);
    far = v_min(v_max(one, other), far);
  }
  p->box_near = near;
  p->box_far = far;
  p->rim = v_select(v_less(v_splat(k->first_t), near) & v_less(near, far), near, v_splat(-NOWHERE));
}

/* Rays that miss get a span that is empty and yet close by, so that they read harmless places. */
VLX_INLINE void
set_span(const VlxKernel *k, Packet *p, vf near, vf far)
{
  vm crosses = v_less(near, far);

  p->near = v_select(crosses, near, v_splat(k->last_t));
  p->far = v_select(crosses, far, v_splat(k->first_t));
}

VLX_INLINE void
normalise(vf v[3])
{
  vf squared = v_max(v_dot(v, v), v_splat(1e-30F)), scale = v_rsqrt(squared);

  scale *= 1.5F - 0.5F * squared * scale * scale;
  for (int a = 0; a < 3; a++)
    v[a] *= scale;
}

/* What only packets that meet something need. */
static void
set_directions(const VlxKernel *k, Packet *p)
{
  const VlxAffine *d = &k->frame->rays.direction;
  vf column = lane_columns() + p->column, row = lane_rows() + p->row, back[3];

  for (int a = 0; a < 3; a++)
    p->to_eye[a] = back[a] =
        -((float)d->m[a][3] + column * (float)d->m[a][0] + row * (float)d->m[a][1]);
  normalise(p->to_eye);
  p->step_length = v_dot(back, p->to_eye) * (float)k->frame->step;
  if (k->frame->light.specular) {
    for (int a = 0; a < 3; a++)
      p->halfway[a] = p->to_eye[a] + p->lighting.to_light[a];
    normalise(p->halfway);
  }
  if (k->prepared->labels != NULL && !k->shared_grid)
    set_rays(&k->labels, p->column, p->row, &p->labels);
  if (k->frame->ambient_occlusion != NULL)
    set_rays(&k->occlusion, p->column, p->row, &p->occlusion);
  if (k->frame->shadows != NULL)
    set_rays(&k->shadows, p->column, p->row, &p->shadows);
  p->has_directions = TRUE;
}

/* The four floats at @offset in each ray's VlxSlot. */
VLX_INLINE void
read_slots(const VlxKernel *k, const Sample *s, gsize offset, vf out[4])
{
  const guint8 *slots = (const guint8 *)k->prepared->palette->slots + offset;

  if (v_any(~v_same(s->slot, v_splat_int(s->slot[0])))) {
    v_load_entries(slots, (const guint32 *)&s->slot, out);
    return;
  }
  for (int i = 0; i < 4; i++)
    out[i] = v_splat(((const float *)(slots + s->slot[0]))[i]);
}

/* The last four floats of VlxSlot. */
typedef struct {
  vf per_unit, shown, label, sum_unit;
} SlotFields;

VLX_INLINE SlotFields
read_slot_fields(const VlxKernel *k, const Sample *s)
{
  vf fields[4];

  read_slots(k, s, G_STRUCT_OFFSET(VlxSlot, per_unit), fields);
  return (SlotFields){fields[0], fields[1], fields[2], fields[3]};
}

/* A VlxLookup for each ray. */
typedef struct {
  vf scale, bias, last, first;
} Lookup;

/* @offset is that of a lookup in VlxSlot. */
VLX_INLINE Lookup
read_lookup(const VlxKernel *k, const Sample *s, gsize offset)
{
  vf fields[4];

  read_slots(k, s, offset, fields);
  return (Lookup){fields[0], fields[1], fields[2], fields[3]};
}

VLX_INLINE const VlxSlot *
default_slot(const VlxKernel *k)
{
  return &k->prepared->palette->slots[k->prepared->palette->n_slots - 1];
}

/* The byte offsets of the entries for @number, counted from the first of their row. */
VLX_INLINE vi
look_up_in_row(const Lookup *lookup, vf number)
{
  return v_trunc(v_min(v_max(number * lookup->scale + lookup->bias, (vf){0}), lookup->last)) << 4;
}

/* Likewise, from the first of the palette. */
VLX_INLINE vi
look_up(const Lookup *lookup, vf number)
{
  return look_up_in_row(lookup, number) + (v_trunc(lookup->first) << 4);
}

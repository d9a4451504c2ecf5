/* The kernel: what its stages hand to one another.
 *
 * A packet is a small square of rays that advance together, plane by plane. Its samples go through
 * the stages a batch at a time. So each stage is a short loop whose turns do not wait for each
 * other, and asks what kind of scene this is once for the batch. */
#pragma once

#include "render/cpu/vlx-kernel-block-private.h"

#define BATCH 16
#define SHORT_BATCH 5 /* where rays may be about to end */
#define FAINT 0.01F   /* a ray ends once less than this shows through */
#define NOWHERE 1e30F

typedef struct {
  Track volume, labels, openness;
  vf to_eye[3], halfway[3]; /* unit vectors in the world */
  vf step_length;           /* mm along the ray */

  /* The span being crossed. */
  vf enter, leave;

  /* The last cut face, a clip's or the volume's own, and how far behind it its normal is used. */
  vf skin_end, cut_normal[3];
  vf rim; /* where the rays enter the volume's box; −NOWHERE for those that start within it */

  /* What the rays have gathered. */
  vf color[3], clearness; /* C and T */
  vf depth;               /* in mm: for the target, or where the blend mode puts its result */

  /* Where one sample wins: its key, and what is needed to colour it. In `average`, sums instead. */
  vf best, best_t, best_value[4];
  vi best_slot;

  float column, row; /* of its first pixel */
  gboolean ready;    /* what make_ready() gives has been worked out */
  gboolean any_cut;  /* the span reaches into the skin of a cut face */
} Packet;

typedef struct {
  Place place;
  InBlock in;  /* of the volume */
  vf length;   /* in steps */
  vf value;    /* stored; with pre-integration, at the stretch's end */
  vf earlier;  /* and at its start */
  vi slot;     /* the byte offset of its VlxSlot */
  vi entry;    /* and of its entry in the palette */
  vf color[4]; /* the fourth as in the palette */
  vf normal[3];
  vf weight; /* what its colour adds to the pixel */
} Sample;

/* Samples on consecutive planes. Nothing can be seen on those outside first..end. They are never
 * moved up, since a load waits for every earlier store whose address is not yet known. */
typedef struct {
  Sample samples[BATCH];
  int first, end;
  gboolean default_row; /* no label here has another */
  Blocks blocks;        /* of the volume, from the first plane on */
} Batch;

/* NOLINTBEGIN(bugprone-macro-parentheses): @s is declared */
#define FOR_EACH_SAMPLE(s, batch)                                                                 \
  for (Sample *s = (batch)->samples + (batch)->first, *s##_end = (batch)->samples + (batch)->end; \
       s < s##_end; s++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Narrows the batch to the samples whose bits are set in @kept. */
VLX_INLINE void
keep_samples(Batch *batch, guint kept)
{
  /* A real branch, so that the next stage can start on a guess before @kept is known. */
  if ((kept >> batch->first & 1) && (kept >> (batch->end - 1) & 1)) {
    __asm__ volatile("");
    return;
  }

  batch->first = kept != 0 ? __builtin_ctz(kept) : 0;
  batch->end = kept != 0 ? 32 - __builtin_clz(kept) : 0;
}

VLX_INLINE vf
depth_of(const VlxKernel *k, vf t)
{
  return t * (float)k->frame->step + (float)k->depth_zero;
}

/* One of the three groups of four floats in each ray's VlxSlot. */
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

enum {
  SLOT_PER_UNIT,
  SLOT_SHOWN,
  SLOT_LABEL,
  SLOT_SUM_UNIT
};

VLX_INLINE vf
read_slot_field(const VlxKernel *k, const Sample *s, int field)
{
  vf fields[4];

  read_slots(k, s, G_STRUCT_OFFSET(VlxSlot, per_unit), fields);
  return fields[field];
}

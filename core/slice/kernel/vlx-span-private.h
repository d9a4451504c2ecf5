/* The reslicer's inner loops. Each works on a span, which is a run of pixels in one row.
 *
 * They work in whole vectors, so an array that they are given must have VLX_SPAN_SLACK floats to
 * spare beyond its count. NaN stands for a pixel that has no value. */
#pragma once

#include "model/vlx-scene-enums.h"
#include "model/vlx-voxels-private.h"

#define VLX_SPAN 128           /* the most pixels that are painted at once */
#define VLX_SPAN_SLACK 16      /* the lanes of the widest vector */
#define VLX_SPAN_MOST_READ 160 /* the most values that are sampled at once */
#define VLX_SPAN_COLORMAP_SIZE 1021

typedef float VlxSpanValues[VLX_SPAN + VLX_SPAN_SLACK];

/* Premultiplied. */
typedef struct {
  float red[VLX_SPAN], green[VLX_SPAN], blue[VLX_SPAN], alpha[VLX_SPAN];
} __attribute__((aligned(64))) VlxSpanColors;

/* One component of a volume. */
typedef struct {
  const guint8 *data; /* that component of the first voxel */
  VlxElementType type;
  int size[3];
  guint components;
  VlxFilter filter;
  float scale, offset; /* from stored values to real ones */

  /* The last element from which four bytes can be loaded with a 32-bit offset. It is −1 for a
   * volume that such offsets cannot span. */
  gint32 last_word;
} VlxSpanSource;

/* How values become colours. */
typedef struct {
  float level, gain; /* the place in the colour map is (value − level) × gain + 0.5 */
  float threshold;
  float fade;         /* the opacity gained for each unit above the threshold; 0 for all at once */
  gboolean is_signed; /* the threshold is of the magnitude */
  gboolean adds;      /* to what lies below, instead of covering it */
  float opacity;
  const float (*colormap)[4]; /* VLX_SPAN_COLORMAP_SIZE colours, or NULL for black to `color` */
  float color[3];
} VlxSpanPaint;

typedef struct {
  const float (*colors)[4]; /* for each slot; alpha is 1, or 0 for a label that is not shown */
  float fill, outline;      /* opacities */

  /* A pixel is on the outline if one of these, as offsets from its slot, holds another label. */
  int neighbors[8];
  int n_neighbors;
} VlxSpanLabels;

typedef struct {
  /* The real values at @start + i·@step, in voxels. Beyond its rim the volume repeats its edge. */
  void (*sample)(const VlxSpanSource *source, const float start[3], const float step[3], int count,
                 float *values);

  /* These take one more plane of a slab in. */
  void (*keep_maximum)(const float *values, int count, float *maximum);
  void (*keep_minimum)(const float *values, int count, float *minimum);
  void (*add_weighted)(const float *values, float weight, int count, float *sum, float *weights);

  /* These paint over @colors. */
  void (*paint_values)(const VlxSpanPaint *paint, const float *values, int count,
                       VlxSpanColors *colors);
  /* @rgba holds the values of red, green and blue, and alpha from 0 to 1. */
  void (*paint_rgba)(const VlxSpanPaint *paint, const VlxSpanValues rgba[4], int count,
                     VlxSpanColors *colors);
  void (*paint_labels)(const VlxSpanLabels *labels, const float *slots, int count,
                       VlxSpanColors *colors);

  /* Writes exactly @count pixels of straight RGBA: @colors over the premultiplied @background. */
  void (*pack)(const VlxSpanColors *colors, const float background[4], int count,
               guint8 (*pixels)[4]);
  /* Paints and packs in one go, for values that show in opaque grey with nothing over them. */
  void (*pack_gray)(const VlxSpanPaint *paint, const float *values, const guint8 background[4],
                    int count, guint8 (*pixels)[4]);
} VlxSpanFuncs;

extern const VlxSpanFuncs vlx_span_baseline, vlx_span_avx2, vlx_span_avx512;

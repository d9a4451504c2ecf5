/* Reads the values of one volume along the rows of a slice, or through a slab. */
#pragma once

#include "classify/vlx-labels-private.h"
#include "slice/kernel/vlx-span-private.h"
#include "slice/vlx-slice-rows-private.h"

typedef struct {
  const VlxSpanFuncs *funcs;
  VlxSpanSource source;
  VlxAffine to_voxels;
} VlxSampler;

/* The best level that the processor and VOLUMEX_SIMD allow. */
const VlxSpanFuncs *vlx_span_choose(void);

/* @voxels are locked. The second gives a label's slot as its value. */
VlxSampler vlx_sampler_for_values(const VlxSpanFuncs *funcs, const VlxVoxels *voxels,
                                  guint component, VlxFilter filter);
VlxSampler vlx_sampler_for_labels(const VlxSpanFuncs *funcs, const VlxVoxels *voxels,
                                  const VlxLabels *labels);

/* Fills @count values from pixel @first of @row on, and VLX_SPAN_SLACK more, with @outside beyond
 * the volume. Returns FALSE if all are beyond it. */
gboolean vlx_sampler_read(const VlxSampler *self, const VlxSliceRow *row, int first, int count,
                          float outside, float *values);

/* The same through a slab, for up to VLX_SPAN pixels and with NaN beyond the volume. */
gboolean vlx_sampler_read_slab(const VlxSampler *self, const VlxSliceRow *row, int first, int count,
                               double thickness, VlxSlabMode mode, VlxSpanValues values);

/* A slab's values while its planes are taken in, from one volume or from several parts of one. */
typedef struct {
  double thickness;
  VlxSlabMode mode;
  double from, to; /* only the planes at depths from the first up to the second count */
} VlxSlab;

/* The three steps of that. Both arrays have VLX_SPAN_SLACK floats beyond @count. */
void vlx_slab_begin(const VlxSlab *slab, int count, float *values, float *weights);
gboolean vlx_sampler_add_slab(const VlxSampler *self, const VlxSliceRow *row, int first, int count,
                              const VlxSlab *slab, float *values, float *weights);
void vlx_slab_end(const VlxSlab *slab, int count, float *values, const float *weights);

/* The planes of voxel centres that a slice meets as it moves along its normal. */
typedef struct {
  double spacing;   /* mm. Across no such planes it is the length of one voxel that way */
  gboolean aligned; /* the slice is parallel to them */
  double offset;    /* if so, the mm along the normal from the given point to one of them */
} VlxSliceStack;

VlxSliceStack vlx_slice_stack(const VlxAffine *to_voxels, VlxVec3 point, VlxVec3 normal);

/* The work of SoftwareClassifier, on snapshots. */
#pragma once

#include "base/vlx-job-private.h"
#include "classify/vlx-palette-private.h"

typedef struct {
  VlxVec3 light; /* in the world, of any length */
  VlxColor ambient;
  gboolean shading;
  VlxGradientMethod gradient_method;
  VlxElementType element_type;
} VlxClassifySettings;

/* All that an RGBA volume is made from. */
typedef struct {
  VlxClassifySettings settings;
  VlxVoxels values, labels;
  GPtrArray *rows;
} VlxClassifyInputs;

/* The volume whose voxels the result has. */
static inline const VlxVoxels *
vlx_classify_grid(const VlxClassifyInputs *inputs)
{
  return inputs->values.storage != NULL ? &inputs->values : &inputs->labels;
}

/* Whether two volumes have their voxels in the same places. */
gboolean vlx_classify_same_grid(const VlxVoxels *a, const VlxVoxels *b);

/* Classifies @region of the grid. The volumes are locked. The result carries its opacity unit. */
VlxBuffer *vlx_classify(const VlxClassifyInputs *inputs, const VlxRegion *region, VlxRun *run,
                        GError **error);

/* vlx-classify-memo.c: what a result was made from, without holding on to the voxels, so that after
 * an edit only the voxels around it need be done again. */
typedef struct VlxClassifyMemo VlxClassifyMemo;

VlxClassifyMemo *vlx_classify_memo_new(const VlxClassifyInputs *inputs);
VlxClassifyMemo *vlx_classify_memo_ref(VlxClassifyMemo *self);
void vlx_classify_memo_unref(VlxClassifyMemo *self);

/* FALSE if everything must be done again. @now is the memo of @inputs; @before may be NULL. */
gboolean vlx_classify_memo_find_changes(const VlxClassifyMemo *before, const VlxClassifyMemo *now,
                                        const VlxClassifyInputs *inputs, VlxRegion *region);

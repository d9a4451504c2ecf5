#include "classify/classifier/vlx-classify-private.h"

#include "classify/vlx-automatic-private.h"
#include "classify/vlx-gradients-private.h"
#include "classify/vlx-survey-private.h"

struct VlxClassifyMemo {
  VlxClassifySettings settings;
  VlxVoxels volumes[2]; /* with no storage */
  GPtrArray *rows;
  VlxRow *automatic;              /* NULL unless it stands in for the default row */
  double low, high;               /* which relative rows span */
  double robust_low, robust_high; /* 0 unless a row is robust */
};

VlxClassifyMemo *
vlx_classify_memo_new(const VlxClassifyInputs *inputs)
{
  VlxClassifyMemo *self = g_atomic_rc_box_new0(VlxClassifyMemo);

  *self = (VlxClassifyMemo){
      inputs->settings, {inputs->values, inputs->labels}, g_ptr_array_ref(inputs->rows)};
  self->volumes[0].storage = self->volumes[1].storage = NULL;
  vlx_voxels_range(vlx_classify_grid(inputs), &self->low, &self->high);
  if (inputs->values.storage != NULL &&
      !vlx_row_has_points(vlx_row_set_find(inputs->rows, VLX_DEFAULT_ROW)))
    self->automatic = vlx_automatic_row(&inputs->values);
  if (vlx_row_set_has_robust(inputs->rows))
    vlx_voxels_robust_range(&inputs->values, &self->robust_low, &self->robust_high);
  return self;
}

VlxClassifyMemo *
vlx_classify_memo_ref(VlxClassifyMemo *self)
{
  return g_atomic_rc_box_acquire(self);
}

static void
memo_clear(gpointer data)
{
  VlxClassifyMemo *self = data;

  g_ptr_array_unref(self->rows);
  g_clear_pointer(&self->automatic, vlx_row_unref);
}

void
vlx_classify_memo_unref(VlxClassifyMemo *self)
{
  g_atomic_rc_box_release_full(self, memo_clear);
}

static gboolean
same_settings(const VlxClassifySettings *a, const VlxClassifySettings *b)
{
  return a->light.x == b->light.x && a->light.y == b->light.y && a->light.z == b->light.z &&
         a->ambient.red == b->ambient.red && a->ambient.green == b->ambient.green &&
         a->ambient.blue == b->ambient.blue && a->shading == b->shading &&
         a->gradient_method == b->gradient_method && a->element_type == b->element_type;
}

static gboolean
same_but_for_voxels(const VlxClassifyMemo *a, const VlxClassifyMemo *b)
{
  for (int i = 0; i < 2; i++) {
    const VlxVoxels *p = &a->volumes[i], *q = &b->volumes[i];
    if (!vlx_classify_same_grid(p, q) || p->scale != q->scale || p->offset != q->offset ||
        p->oriented != q->oriented)
      return FALSE;
  }
  return same_settings(&a->settings, &b->settings) &&
         (a->rows == b->rows || (a->rows->len == 0 && b->rows->len == 0)) &&
         vlx_row_equal(a->automatic, b->automatic) && a->low == b->low && a->high == b->high &&
         a->robust_low == b->robust_low && a->robust_high == b->robust_high;
}

static void
include(const VlxRegion *edit, gpointer data)
{
  VlxRegion *box = data, old = box->size_x > 0 ? *box : *edit;

  *box = (VlxRegion){MIN(old.x, edit->x), MIN(old.y, edit->y), MIN(old.z, edit->z)};
  box->size_x = MAX(old.x + old.size_x, edit->x + edit->size_x) - box->x;
  box->size_y = MAX(old.y + old.size_y, edit->y + edit->size_y) - box->y;
  box->size_z = MAX(old.z + old.size_z, edit->z + edit->size_z) - box->z;
}

gboolean
vlx_classify_memo_find_changes(const VlxClassifyMemo *before, const VlxClassifyMemo *now,
                               const VlxClassifyInputs *inputs, VlxRegion *region)
{
  const VlxVoxels *volumes[] = {&inputs->values, &inputs->labels};
  const VlxVoxels *grid = vlx_classify_grid(inputs);
  VlxRegion edits = {0};

  if (before == NULL || !same_but_for_voxels(before, now))
    return FALSE;
  for (int i = 0; i < 2; i++)
    if (volumes[i]->storage != NULL && volumes[i]->serial != before->volumes[i].serial &&
        (!vlx_classify_same_grid(volumes[i], grid) ||
         !vlx_voxels_foreach_edit(volumes[i], before->volumes[i].serial, include, &edits)))
      return FALSE;
  if (edits.size_x > 0)
    *region = vlx_gradients_reach(grid, &edits);
  return edits.size_x > 0;
}

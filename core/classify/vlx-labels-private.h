/* A label volume as small whole numbers, "slots", that can index a table. */
#pragma once

#include "model/vlx-voxels-private.h"

typedef struct {
  const guint8 *data; /* a slot for each voxel; the voxels themselves if they are 8 or 16 bits */
  guint slot_size;    /* 1, 2 or 4 bytes, unsigned */
  gsize size[3];
  guint32 count;     /* every slot is below this; not every one need occur */
  const gint64 *ids; /* the label of each slot */
  guint32 outside;   /* the slot of label 0, which holds beyond the volume */
  guint64 serial;    /* new whenever count, ids or slot_size change */
  guint64 numbering; /* new whenever voxels that were not edited may have got other slots */
} VlxLabels;

/* Prepared once and kept with @voxels, which are locked; valid while they stay so. */
const VlxLabels *vlx_labels_get(const VlxVoxels *voxels, GError **error);

/* Logs a warning if @voxels are not whole numbers, unless they were looked at before. */
void vlx_labels_warn_once(const VlxVoxels *voxels);

static inline guint32
vlx_labels_slot(const VlxLabels *self, gsize x, gsize y, gsize z)
{
  gsize index = (z * self->size[1] + y) * self->size[0] + x;

  if (self->slot_size == 1)
    return self->data[index];
  return self->slot_size == 2 ? ((const guint16 *)self->data)[index]
                              : ((const guint32 *)self->data)[index];
}

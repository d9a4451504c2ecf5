/* A buffer's contents as workers read them.
 *
 * The owner's thread takes a snapshot, which is cheap. Any thread may then lock it and read. An
 * edit that arrives meanwhile is queued, and made when the last reader leaves, so the editor never
 * waits and a reader never sees half of one. A new reader that finds edits queued behind a slow one
 * takes a copy with the edits made, so it never waits for a frame either. */
#pragma once

#include "base/vlx-math-private.h"
#include "model/vlx-buffer.h"
#include "model/vlx-notes-private.h"

typedef struct VlxStorage VlxStorage;
typedef struct VlxVersion VlxVersion;

typedef struct {
  VlxStorage *storage; /* NULL for an empty buffer */
  gsize size[3];
  guint components;
  VlxElementType type;
  double scale, offset; /* real = stored × scale + offset */
  VlxAffine matrix;     /* voxel centre to world; always invertible */
  gboolean oriented;
  VlxDomain domain;
  double opacity_unit;
  VlxNotes notes;

  /* Only while locked: */
  VlxVersion *version;
  const guint8 *data;
  guint64 serial; /* names these contents, and is never used again in the process */
} VlxVoxels;

/* Of stored values, over all components, with non-finite ones left out. */
typedef struct {
  double minimum, maximum, sum;
  guint64 count;
} VlxStatistics;

static inline gsize
vlx_element_size(VlxElementType type)
{
  return type <= VLX_ELEMENT_TYPE_INT8 ? 1 : type <= VLX_ELEMENT_TYPE_INT16 ? 2 : 4;
}

/* Expands @each(enum value, C type) for every element type. */
#define VLX_FOR_ELEMENT_TYPES(each)                                                   \
  each(VLX_ELEMENT_TYPE_UINT8, guint8) each(VLX_ELEMENT_TYPE_INT8, gint8)             \
      each(VLX_ELEMENT_TYPE_UINT16, guint16) each(VLX_ELEMENT_TYPE_INT16, gint16)     \
          each(VLX_ELEMENT_TYPE_UINT32, guint32) each(VLX_ELEMENT_TYPE_INT32, gint32) \
              each(VLX_ELEMENT_TYPE_FLOAT32, float)

static inline double
vlx_element_get(VlxElementType type, gconstpointer data, gsize index)
{
  switch (type) {
#define VLX_GET(tag, T) \
  case tag:             \
    return ((const T *)data)[index];
    VLX_FOR_ELEMENT_TYPES(VLX_GET)
#undef VLX_GET
  }
  return 0;
}

static inline gsize
vlx_voxels_count(const VlxVoxels *self)
{
  return self->size[0] * self->size[1] * self->size[2];
}

/* What voxel number @index of a label volume stands for: its first finite component that is not 0. */
static inline double
vlx_voxels_stored_label(const VlxVoxels *self, gsize index)
{
  for (guint c = 0; c < self->components; c++) {
    double value = vlx_element_get(self->type, self->data, index * self->components + c);
    if (isfinite(value) && value != 0)
      return value;
  }
  return 0;
}

static inline gsize
vlx_voxels_index(const VlxVoxels *self, gsize x, gsize y, gsize z)
{
  return ((z * self->size[1] + y) * self->size[0] + x) * self->components;
}

/* Stored values from element @first on, as floats. */
void vlx_voxels_read(const VlxVoxels *self, gsize first, gsize count, float *out);

/* @buffer may be NULL, which gives an empty snapshot. */
void vlx_buffer_snapshot(VlxBuffer *buffer, VlxVoxels *out);

/* Takes over @data, from vlx_try_alloc() or g_malloc(), even on failure. */
VlxBuffer *vlx_buffer_new_take(gpointer data, VlxElementType type, guint64 size_x, guint64 size_y,
                               guint64 size_z, guint components, GError **error);

/* Gives @self the contents of a snapshot. The two share their storage, and all that was prepared from
 * it. */
void vlx_buffer_assign(VlxBuffer *self, const VlxVoxels *voxels);

/* Valid until the buffer changes. */
const VlxNotes *vlx_buffer_get_notes(VlxBuffer *self);
/* Copies @notes, and tells of the change. */
void vlx_buffer_set_notes(VlxBuffer *self, const VlxNotes *notes);

/* Another, unlocked snapshot of the same buffer. */
void vlx_voxels_copy(const VlxVoxels *self, VlxVoxels *out);

/* Locks snapshots at one moment. Any of them may be NULL or empty. A thread that holds a lock takes
 * no other. */
void vlx_voxels_lock_all(VlxVoxels *const *all, gsize count);
void vlx_voxels_lock(VlxVoxels *first, VlxVoxels *second);
void vlx_voxels_unlock(VlxVoxels *self);

/* Unlocks, if need be, and lets go. */
void vlx_voxels_clear(VlxVoxels *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxVoxels, vlx_voxels_clear)

/* The rest needs the lock. */

/* Calls @func for each region edited since the contents were @serial. FALSE, with no call, when
 * that is not known, and so everything must be taken as changed. */
typedef void (*VlxRegionFunc)(const VlxRegion *region, gpointer data);
gboolean vlx_voxels_foreach_edit(const VlxVoxels *self, guint64 serial, VlxRegionFunc func,
                                 gpointer data);

/* What was prepared from the voxels is kept with them, so that all their users share it. Returns
 * the zeroed or earlier block of @size bytes for @key, and keeps other threads from it until
 * vlx_voxels_release_cache(). Whoever brought it up to date may go on reading it while locked.
 * @clear frees what the block points to. */
gpointer vlx_voxels_acquire_cache(const VlxVoxels *self, gconstpointer key, gsize size,
                                  GDestroyNotify clear);
void vlx_voxels_release_cache(const VlxVoxels *self, gconstpointer key);

VlxStatistics vlx_voxels_statistics(const VlxVoxels *self);

/* The least and greatest real value; FALSE, with 0 and 1, if there is no finite one. */
gboolean vlx_voxels_range(const VlxVoxels *self, double *low, double *high);

static inline gboolean
vlx_voxels_has_non_finite(const VlxVoxels *self)
{
  return self->type == VLX_ELEMENT_TYPE_FLOAT32 &&
         vlx_voxels_statistics(self).count < vlx_voxels_count(self) * self->components;
}

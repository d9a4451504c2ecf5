#include "classify/vlx-labels-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"

#include <glib/gi18n-lib.h>

#define MAX_LABELS (1 << 20)

/* The slots as labels under one scale and offset, which snapshots of one storage may differ in. */
typedef struct {
  VlxLabels labels;
  double scale, offset;
  gint64 ids[];
} Naming;

typedef struct {
  guint64 serial, numbering;
  guint slot_size;
  GArray *stored;       /* the stored value of each slot, as double */
  guint8 *slots;        /* NULL where the voxels serve */
  GHashTable *by_value; /* from a stored value's bits to its slot + 1 */
  GSList *namings;

  const VlxVoxels *voxels; /* during an update */
  GError *error;
} Cache;

static const char cache_key;

static void
cache_clear(gpointer data)
{
  Cache *self = data;

  g_clear_pointer(&self->stored, g_array_unref);
  g_clear_pointer(&self->by_value, g_hash_table_unref);
  g_free(self->slots);
  g_slist_free_full(self->namings, g_free);
  *self = (Cache){0};
}

/* Counts in whole 256s, so that painting a new label seldom changes the table. */
static void
list_own_values(Cache *self, const VlxVoxels *voxels)
{
  guint count = 256;

  self->slot_size = vlx_element_size(voxels->type);
  if (self->slot_size == 2) {
    VlxStatistics range = vlx_voxels_statistics(voxels);
    count = range.minimum < 0 ? 65536 : ((guint)range.maximum | 255) + 1;
  }
  g_array_set_size(self->stored, count);
  for (guint slot = 0; slot < count; slot++)
    g_array_index(self->stored, double, slot) = voxels->type == VLX_ELEMENT_TYPE_INT8 ? (gint8)slot
                                                : voxels->type == VLX_ELEMENT_TYPE_INT16
                                                    ? (gint16)slot
                                                    : (int)slot;
}

static gboolean
widen_slots(Cache *self)
{
  gsize count = vlx_voxels_count(self->voxels);
  guint32 *wide = vlx_try_alloc(count, sizeof *wide, &self->error);

  if (wide == NULL)
    return FALSE;
  for (gsize i = 0; i < count; i++)
    wide[i] = ((guint16 *)self->slots)[i];
  g_free(self->slots);
  self->slots = (guint8 *)wide;
  self->slot_size = sizeof *wide;
  return TRUE;
}

static guint32
find_slot(Cache *self, double value)
{
  union {
    float real;
    guint32 bits;
  } key = {value};

  if (self->voxels->type != VLX_ELEMENT_TYPE_FLOAT32)
    key.bits = (guint32)(gint64)value;

  guint32 found = GPOINTER_TO_UINT(g_hash_table_lookup(self->by_value, GUINT_TO_POINTER(key.bits)));
  if (found > 0)
    return found - 1;
  if (self->stored->len == MAX_LABELS) {
    g_set_error(&self->error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
                _("The label volume has more than %d different values"), MAX_LABELS);
    return 0;
  }
  if (self->stored->len == 65536 && !widen_slots(self))
    return 0;
  g_array_append_val(self->stored, value);
  g_hash_table_insert(self->by_value, GUINT_TO_POINTER(key.bits),
                      GUINT_TO_POINTER(self->stored->len));
  return self->stored->len - 1;
}

static void
number_row(Cache *self, gsize first, gsize count)
{
  const VlxVoxels *voxels = self->voxels;
  double previous = 0;
  guint32 slot = 0;

  for (gsize i = first; i < first + count && self->error == NULL; i++) {
    double value = vlx_voxels_stored_label(voxels, i);
    if (value != previous)
      slot = find_slot(self, previous = value);
    if (self->slot_size == 2)
      ((guint16 *)self->slots)[i] = slot;
    else
      ((guint32 *)self->slots)[i] = slot;
  }
}

static void
number_region(const VlxRegion *r, gpointer data)
{
  Cache *self = data;
  const gsize *size = self->voxels->size;

  for (gsize z = r->z; z < r->z + r->size_z; z++)
    for (gsize y = r->y; y < r->y + r->size_y; y++)
      number_row(self, (z * size[1] + y) * size[0] + r->x, r->size_x);
}

static void
number_voxels(Cache *self, const VlxVoxels *voxels)
{
  if (self->slots == NULL) {
    self->numbering = vlx_next_serial();
    self->slot_size = 2;
    self->slots = vlx_try_alloc(vlx_voxels_count(voxels), 2, &self->error);
    self->by_value = g_hash_table_new(NULL, NULL);
    if (self->slots == NULL)
      return;
    find_slot(self, 0);
  }
  if (!vlx_voxels_foreach_edit(voxels, self->serial, number_region, self))
    number_region(&(VlxRegion){0, 0, 0, voxels->size[0], voxels->size[1], voxels->size[2]}, self);
}

static gboolean
update(Cache *self, const VlxVoxels *voxels, GError **error)
{
  if (self->stored == NULL)
    self->stored = g_array_new(FALSE, FALSE, sizeof(double));

  guint count = self->stored->len;
  self->voxels = voxels;
  if (voxels->components == 1 && vlx_element_size(voxels->type) <= 2)
    list_own_values(self, voxels);
  else
    number_voxels(self, voxels);
  if (self->error != NULL) {
    g_propagate_error(error, self->error);
    cache_clear(self);
    return FALSE;
  }
  if (self->stored->len != count)
    g_clear_slist(&self->namings, g_free);
  self->serial = voxels->serial;
  return TRUE;
}

static const VlxLabels *
find_naming(Cache *self, const VlxVoxels *voxels)
{
  const guint8 *data = self->slots != NULL ? self->slots : voxels->data;
  guint count = self->stored->len;

  for (GSList *l = self->namings; l != NULL; l = l->next) {
    Naming *naming = l->data;
    if (naming->scale == voxels->scale && naming->offset == voxels->offset) {
      /* The first edit moves wrapped voxels, at a time when nobody is reading. */
      if (naming->labels.data != data)
        naming->labels.data = data;
      return &naming->labels;
    }
  }

  Naming *naming = g_malloc(sizeof *naming + (count + 1) * sizeof(gint64));
  guint32 outside = count;
  naming->ids[count] = 0;
  for (guint slot = count; slot-- > 0;) {
    double id = round(g_array_index(self->stored, double, slot) * voxels->scale + voxels->offset);
    naming->ids[slot] = CLAMP(id, G_MININT32, G_MAXUINT32);
    if (id == 0)
      outside = slot;
  }
  naming->scale = voxels->scale;
  naming->offset = voxels->offset;
  naming->labels = (VlxLabels){
      .data = data,
      .slot_size = self->slot_size,
      .size = {voxels->size[0], voxels->size[1], voxels->size[2]},
      .count = MAX(count, outside + 1),
      .ids = naming->ids,
      .outside = outside,
      .serial = vlx_next_serial(),
      .numbering = self->numbering,
  };
  self->namings = g_slist_prepend(self->namings, naming);
  return &naming->labels;
}

const VlxLabels *
vlx_labels_get(const VlxVoxels *voxels, GError **error)
{
  vlx_labels_warn_once(voxels);

  Cache *cache = vlx_voxels_acquire_cache(voxels, &cache_key, sizeof(Cache), cache_clear);
  const VlxLabels *labels = NULL;

  if (cache->serial == voxels->serial || update(cache, voxels, error))
    labels = find_naming(cache, voxels);
  vlx_voxels_release_cache(voxels, &cache_key);
  return labels;
}

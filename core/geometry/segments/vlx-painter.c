/* While it paints, a voxel holds a slot: the place of its set of labels among those seen so far.
 * The ids are given at the end, when it is known which sets are left. */
#include "geometry/segments/vlx-painter-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"
#include "geometry/segments/vlx-layers-private.h"

#include <glib/gi18n-lib.h>

#define MAX_MEMBERS (1 << 20) /* of all sets together */

typedef struct {
  GBytes *labels; /* gint64, ascending */
  guint64 voxels;
  /* The last label that was added to a voxel of this set, and the slot that this led to. */
  guint32 added, successor;
} Slot;

struct VlxPainter {
  guint8 *data;
  gsize n_voxels, width; /* the bytes of a voxel */
  GArray *slots;         /* the first is the empty set */
  GHashTable *by_labels;
  gsize n_members;
  GHashTable *layers; /* once finished: 1 + the layer of each label that has voxels */
};

static Slot *
get_slot(const VlxPainter *self, guint32 index)
{
  return &g_array_index(self->slots, Slot, index);
}

static const gint64 *
get_labels(const Slot *slot, gsize *count)
{
  const gint64 *labels = g_bytes_get_data(slot->labels, count);

  *count /= sizeof *labels;
  return labels;
}

static inline guint32
load(const guint8 *data, gsize width, gsize index)
{
  return width == 1   ? data[index]
         : width == 2 ? ((const guint16 *)data)[index]
                      : ((const guint32 *)data)[index];
}

static inline void
store(guint8 *data, gsize width, gsize index, guint32 value)
{
  if (width == 1)
    data[index] = value;
  else if (width == 2)
    ((guint16 *)data)[index] = value;
  else
    ((guint32 *)data)[index] = value;
}

static gsize
width_for(guint32 greatest)
{
  return greatest <= G_MAXUINT8 ? 1 : greatest <= G_MAXUINT16 ? 2 : 4;
}

static guint32
add_slot(VlxPainter *self, GBytes *labels)
{
  g_array_append_vals(self->slots, &(Slot){g_bytes_ref(labels)}, 1);
  g_hash_table_insert(self->by_labels, g_bytes_ref(labels), GUINT_TO_POINTER(self->slots->len - 1));
  return self->slots->len - 1;
}

static void
slot_clear(gpointer slot)
{
  g_bytes_unref(((Slot *)slot)->labels);
}

VlxPainter *
vlx_painter_new(gsize n_voxels, GError **error)
{
  guint8 *data = vlx_try_alloc(n_voxels, 1, error);
  if (data == NULL)
    return NULL;

  g_autoptr(GBytes) none = g_bytes_new(NULL, 0);
  VlxPainter *self = g_new(VlxPainter, 1);
  *self = (VlxPainter){
      .data = data,
      .n_voxels = n_voxels,
      .width = 1,
      .slots = g_array_new(FALSE, FALSE, sizeof(Slot)),
      .by_labels =
          g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL),
      .layers = g_hash_table_new(NULL, NULL),
  };
  g_array_set_clear_func(self->slots, slot_clear);
  get_slot(self, add_slot(self, none))->voxels = n_voxels;
  return self;
}

void
vlx_painter_free(VlxPainter *self)
{
  g_free(self->data);
  g_array_unref(self->slots);
  g_hash_table_unref(self->by_labels);
  g_hash_table_unref(self->layers);
  g_free(self);
}

/* Stores the voxels with @width bytes, each as @table has it, or as it is if that is NULL. Most are
 * 0 and stay so, and those are skipped eight bytes at a time. */
static gboolean
rewrite(VlxPainter *self, gsize width, const guint32 *table, GError **error)
{
  const gsize old_width = self->width, count = self->n_voxels, group = 8 / old_width;
  const guint8 *from = self->data;
  guint8 *to = width == old_width ? self->data : vlx_try_alloc(count, width, error);

  if (to == NULL)
    return FALSE;
  for (gsize first = 0; first < count; first += group) {
    if (first + group <= count && memcmp(from + first * old_width, &(guint64){0}, 8) == 0)
      continue;
    for (gsize i = first; i < MIN(first + group, count); i++) {
      guint32 slot = load(from, old_width, i);
      store(to, width, i, table != NULL ? table[slot] : slot);
    }
  }
  if (to != self->data)
    g_free(self->data);
  self->data = to;
  self->width = width;
  return TRUE;
}

static GBytes *
join(const Slot *slot, gint64 label)
{
  gsize count, place = 0;
  const gint64 *labels = get_labels(slot, &count);

  while (place < count && labels[place] < label)
    place++;
  if (place < count && labels[place] == label)
    return g_bytes_ref(slot->labels);

  gint64 *joined = g_new(gint64, count + 1);
  for (gsize i = 0; i <= count; i++)
    joined[i] = i == place ? label : labels[i - (i > place)];
  return g_bytes_new_take(joined, (count + 1) * sizeof *joined);
}

static gboolean
find_successor(VlxPainter *self, guint32 slot, guint32 label, GError **error)
{
  g_autoptr(GBytes) labels = join(get_slot(self, slot), label);
  guint32 next = GPOINTER_TO_UINT(g_hash_table_lookup(self->by_labels, labels));

  if (next == 0) {
    self->n_members += g_bytes_get_size(labels) / sizeof(gint64);
    if (self->n_members > MAX_MEMBERS)
      return vlx_fail(error, TOO_LARGE, _("The segments overlap in too many different ways"));
    next = add_slot(self, labels);
    if (width_for(next) > self->width && !rewrite(self, width_for(next), NULL, error))
      return FALSE;
  }
  get_slot(self, slot)->added = label;
  get_slot(self, slot)->successor = next;
  return TRUE;
}

/* Turns the voxels of slot @from into @to, up to the first of another slot. Returns how many. */
static inline __attribute__((always_inline)) gsize
replace_run(guint8 *data, gsize width, gsize first, gsize stride, gsize count, guint32 from,
            guint32 to)
{
  gsize done = 0;

  for (; done < count && load(data, width, first + done * stride) == from; done++)
    store(data, width, first + done * stride, to);
  return done;
}

gboolean
vlx_painter_add(VlxPainter *self, guint32 label, gsize first, gsize stride, gsize count,
                GError **error)
{
  while (count > 0) {
    guint32 from = load(self->data, self->width, first);
    if (get_slot(self, from)->added != label && !find_successor(self, from, label, error))
      return FALSE;

    guint32 to = get_slot(self, from)->successor;
    gsize done = self->width == 1
                     ? replace_run(self->data, 1, first, stride, count, from, to)
                     : replace_run(self->data, self->width, first, stride, count, from, to);
    get_slot(self, from)->voxels -= done;
    get_slot(self, to)->voxels += done;
    first += done * stride;
    count -= done;
  }
  return TRUE;
}

/* Gives each slot that is in use its id. Returns the sets, whose ids come after *@greatest, and
 * leaves there the greatest id of all. */
static VlxOverlaps *
number_slots(const VlxPainter *self, guint32 *ids, guint64 *greatest)
{
  g_autoptr(GArray) sets = g_array_new(FALSE, FALSE, sizeof(VlxOverlap));
  VlxOverlap set;

  for (guint i = 1; i < self->slots->len; i++) {
    set.members = get_labels(get_slot(self, i), &set.count);
    *greatest = MAX(*greatest, (guint64)set.members[set.count - 1]);
  }
  for (guint i = 1; i < self->slots->len; i++) {
    if (get_slot(self, i)->voxels == 0)
      continue;
    set.members = get_labels(get_slot(self, i), &set.count);
    *greatest += set.count > 1;
    ids[i] = set.id = set.count > 1 ? (gint64)*greatest : set.members[0];
    if (set.count > 1)
      g_array_append_val(sets, set);
  }
  return vlx_overlaps_new((VlxOverlap *)sets->data, sets->len);
}

static void
note_layers(VlxPainter *self, const Slot *slot, const VlxLayers *layers)
{
  gsize count;
  const gint64 *labels = get_labels(slot, &count);

  for (gsize i = 0; slot->voxels > 0 && i < count; i++)
    g_hash_table_insert(self->layers, GUINT_TO_POINTER(labels[i]),
                        GUINT_TO_POINTER(1 + vlx_layers_find(layers, labels[i])));
}

guint8 *
vlx_painter_finish(VlxPainter *self, guint32 greatest_label, int layer, VlxElementType *type,
                   VlxOverlaps **overlaps, GError **error)
{
  g_autofree guint32 *ids = g_new0(guint32, self->slots->len);
  guint64 last_id = greatest_label;
  g_autoptr(VlxOverlaps) sets = number_slots(self, ids, &last_id);
  g_autoptr(VlxLayers) layers = vlx_layers_new(sets);
  gboolean renumbered = FALSE;
  guint32 greatest = 0;

  if (last_id > G_MAXUINT32) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_TOO_LARGE,
                        _("The numbers of the segments are too large"));
    return NULL;
  }
  if (layer >= (int)vlx_layers_count(layers)) {
    g_set_error(error, VLX_ERROR, VLX_ERROR_INVALID, _("There is no layer %d: the last one is %u"),
                layer, vlx_layers_count(layers) - 1);
    return NULL;
  }
  for (guint i = 1; i < self->slots->len; i++) {
    note_layers(self, get_slot(self, i), layers);
    if (layer >= 0)
      ids[i] = vlx_layers_pick(layers, ids[i], layer);
    renumbered |= ids[i] != i && get_slot(self, i)->voxels > 0;
    greatest = MAX(greatest, ids[i]);
  }

  gsize width = width_for(greatest);
  if ((renumbered || width != self->width) && !rewrite(self, width, ids, error))
    return NULL;
  *type = width == 1   ? VLX_ELEMENT_TYPE_UINT8
          : width == 2 ? VLX_ELEMENT_TYPE_UINT16
                       : VLX_ELEMENT_TYPE_UINT32;
  *overlaps = layer < 0 ? g_steal_pointer(&sets) : NULL;
  return g_steal_pointer(&self->data);
}

int
vlx_painter_find_layer(const VlxPainter *self, guint32 label)
{
  return GPOINTER_TO_INT(g_hash_table_lookup(self->layers, GUINT_TO_POINTER(label))) - 1;
}

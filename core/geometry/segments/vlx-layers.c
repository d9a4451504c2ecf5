/* A greedy colouring of the graph in which labels that overlap are neighbours. */
#include "geometry/segments/vlx-layers-private.h"

#include "base/vlx-math-private.h"

struct VlxLayers {
  VlxOverlaps *overlaps;
  GHashTable *by_label; /* the layers of the labels that overlap; any other is in the first */
  guint count;
};

typedef struct {
  const gint64 *label;
  const VlxOverlap *set;
} Membership;

static int
compare_labels(gconstpointer a, gconstpointer b)
{
  return VLX_COMPARE(*((const Membership *)a)->label, *((const Membership *)b)->label);
}

static GArray *
list_memberships(const VlxOverlaps *overlaps)
{
  GArray *all = g_array_new(FALSE, FALSE, sizeof(Membership));

  for (gsize i = 0; overlaps != NULL && i < overlaps->count; i++)
    for (gsize k = 0; k < overlaps->sets[i].count; k++)
      g_array_append_vals(all, &(Membership){&overlaps->sets[i].members[k], &overlaps->sets[i]}, 1);
  g_array_sort(all, compare_labels);
  return all;
}

/* @memberships are those of one label. */
static void
place_label(VlxLayers *self, const Membership *memberships, guint count)
{
  g_autofree gboolean *taken = g_new0(gboolean, self->count + 1);
  guint layer = 0;

  for (guint i = 0; i < count; i++)
    for (const gint64 *less = memberships[i].set->members; less < memberships[i].label; less++)
      taken[vlx_layers_find(self, *less)] = TRUE;
  while (taken[layer])
    layer++;
  g_hash_table_insert(self->by_label, (gpointer)memberships->label, GUINT_TO_POINTER(layer));
  self->count = MAX(self->count, layer + 1);
}

VlxLayers *
vlx_layers_new(VlxOverlaps *overlaps)
{
  VlxLayers *self = g_new(VlxLayers, 1);
  g_autoptr(GArray) list = list_memberships(overlaps);
  const Membership *all = (Membership *)list->data;

  *self = (VlxLayers){vlx_overlaps_ref(overlaps), g_hash_table_new(g_int64_hash, g_int64_equal), 1};
  for (guint first = 0, end = 0; first < list->len; first = end) {
    while (end < list->len && *all[end].label == *all[first].label)
      end++;
    place_label(self, all + first, end - first);
  }
  return self;
}

void
vlx_layers_free(VlxLayers *self)
{
  g_hash_table_unref(self->by_label);
  vlx_overlaps_unref(self->overlaps);
  g_free(self);
}

guint
vlx_layers_count(const VlxLayers *self)
{
  return self->count;
}

guint
vlx_layers_find(const VlxLayers *self, gint64 label)
{
  return GPOINTER_TO_UINT(g_hash_table_lookup(self->by_label, &label));
}

gint64
vlx_layers_pick(const VlxLayers *self, gint64 value, guint layer)
{
  gsize count;
  const gint64 *labels = vlx_overlaps_expand(self->overlaps, &value, &count);

  for (gsize i = 0; value != 0 && i < count; i++)
    if (vlx_layers_find(self, labels[i]) == layer)
      return labels[i];
  return 0;
}

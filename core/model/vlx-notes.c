#include "model/vlx-notes-private.h"

#include "base/vlx-parallel-private.h"

#include <stdlib.h>

/* Also for sets, which start with their id. */
static int
compare_ids(const void *a, const void *b)
{
  gint64 p = *(const gint64 *)a, q = *(const gint64 *)b;

  return (p > q) - (p < q);
}

VlxOverlaps *
vlx_overlaps_new(const VlxOverlap *sets, gsize count)
{
  gsize total = 0;

  if (count == 0)
    return NULL;
  for (gsize i = 0; i < count; i++)
    total += sets[i].count;

  VlxOverlaps *self =
      g_atomic_rc_box_alloc(sizeof *self + count * sizeof *sets + total * sizeof(gint64));
  gint64 *members = (gint64 *)(self->sets + count);
  self->serial = vlx_next_serial();
  self->count = count;
  for (gsize i = 0; i < count; members += sets[i++].count) {
    memcpy(members, sets[i].members, sets[i].count * sizeof *members);
    qsort(members, sets[i].count, sizeof *members, compare_ids);
    self->sets[i] = (VlxOverlap){sets[i].id, members, sets[i].count};
  }
  qsort(self->sets, count, sizeof *sets, compare_ids);
  return self;
}

VlxOverlaps *
vlx_overlaps_ref(VlxOverlaps *self)
{
  return self != NULL ? g_atomic_rc_box_acquire(self) : NULL;
}

void
vlx_overlaps_unref(VlxOverlaps *self)
{
  if (self != NULL)
    g_atomic_rc_box_release(self);
}

const VlxOverlap *
vlx_overlaps_find(const VlxOverlaps *self, gint64 id)
{
  return self != NULL ? bsearch(&id, self->sets, self->count, sizeof *self->sets, compare_ids)
                      : NULL;
}

const gint64 *
vlx_overlaps_expand(const VlxOverlaps *self, const gint64 *id, gsize *count)
{
  const VlxOverlap *set = vlx_overlaps_find(self, *id);

  *count = set != NULL ? set->count : 1;
  return set != NULL ? set->members : id;
}

gboolean
vlx_overlaps_covers(const VlxOverlaps *self, gint64 id, gint64 label)
{
  gsize count;
  const gint64 *members = vlx_overlaps_expand(self, &id, &count);

  return bsearch(&label, members, count, sizeof *members, compare_ids) != NULL;
}

void
vlx_notes_copy(const VlxNotes *self, VlxNotes *out)
{
  *out = (VlxNotes){
      .units = self->units != NULL ? g_ref_string_acquire(self->units) : NULL,
      .overlaps = vlx_overlaps_ref(self->overlaps),
      .facts = self->facts != NULL ? g_variant_ref(self->facts) : NULL,
  };
}

void
vlx_notes_clear(VlxNotes *self)
{
  g_clear_pointer(&self->units, g_ref_string_release);
  g_clear_pointer(&self->overlaps, vlx_overlaps_unref);
  g_clear_pointer(&self->facts, g_variant_unref);
}

void
vlx_notes_set_units(VlxNotes *self, const char *units)
{
  g_autofree char *valid = units != NULL && units[0] != '\0' ? g_utf8_make_valid(units, -1) : NULL;

  g_clear_pointer(&self->units, g_ref_string_release);
  self->units = valid != NULL ? g_ref_string_new(valid) : NULL;
}

void
vlx_notes_set_fact(VlxNotes *self, const char *key, GVariant *value)
{
  g_autoptr(GVariant) old = self->facts;
  GVariantDict facts;

  g_variant_dict_init(&facts, old);
  if (value != NULL)
    g_variant_dict_insert_value(&facts, key, value);
  else
    g_variant_dict_remove(&facts, key);
  self->facts = g_variant_ref_sink(g_variant_dict_end(&facts));
}

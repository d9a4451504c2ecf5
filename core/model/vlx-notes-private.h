/* What a buffer knows of its values besides their layout. Each part is immutable and shared, so
 * notes travel with snapshots and copies at the cost of a reference. */
#pragma once

#include "base/vlx-common.h"

/* A voxel that lies in several segments holds an id that stands for the set of them. */
typedef struct {
  gint64 id;
  const gint64 *members; /* ascending; none is 0 or the id of a set */
  gsize count;           /* 2 or more */
} VlxOverlap;

typedef struct {
  guint64 serial; /* names this table, and is never used again in the process */
  gsize count;
  VlxOverlap sets[]; /* by ascending id */
} VlxOverlaps;

/* Copies @sets, which may come in any order. NULL if there are none. */
VlxOverlaps *vlx_overlaps_new(const VlxOverlap *sets, gsize count);

/* The rest take NULL for a table with no sets. */
VlxOverlaps *vlx_overlaps_ref(VlxOverlaps *self);
void vlx_overlaps_unref(VlxOverlaps *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxOverlaps, vlx_overlaps_unref)

/* NULL if @id is an ordinary label. */
const VlxOverlap *vlx_overlaps_find(const VlxOverlaps *self, gint64 id);
/* The labels of a voxel that holds *@id: the members of that set, or else @id itself. */
const gint64 *vlx_overlaps_expand(const VlxOverlaps *self, const gint64 *id, gsize *count);
/* Whether a voxel that holds @id lies in @label. */
gboolean vlx_overlaps_covers(const VlxOverlaps *self, gint64 id, gint64 label);

/* All zeros is a valid state, with nothing noted. */
typedef struct {
  char *units; /* of the real values, as a GRefString; NULL if unknown */
  VlxOverlaps *overlaps;
  GVariant *facts; /* a{sv}: what the file said of itself, such as a NIfTI's sform code */
} VlxNotes;

/* @out is overwritten, not cleared. */
void vlx_notes_copy(const VlxNotes *self, VlxNotes *out);
void vlx_notes_clear(VlxNotes *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxNotes, vlx_notes_clear)

/* NULL or "" for none. */
void vlx_notes_set_units(VlxNotes *self, const char *units);
/* Sinks a floating @value; NULL removes the fact. Read one with vlx_notes_get_fact(). */
void vlx_notes_set_fact(VlxNotes *self, const char *key, GVariant *value);
/* As g_variant_lookup(): vlx_notes_get_fact(notes, "nifti-intent", "i", &intent). */
#define vlx_notes_get_fact(self, ...) \
  ((self)->facts != NULL && g_variant_lookup((self)->facts, __VA_ARGS__))

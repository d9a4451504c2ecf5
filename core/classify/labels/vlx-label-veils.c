#include "classify/labels/vlx-label-veils-private.h"

#include "classify/labels/vlx-label-rows-private.h"
#include "classify/vlx-automatic-private.h"
#include "classify/vlx-labels-private.h"

#define ENCLOSED 0.8 /* the share of a segment's voxels that lie in one that encloses it */

/* The opacity of a veil, across what is seen of it: the side of a cube of its volume, less the
 * share that the largest segment within it takes. */
#define ORGAN_VEIL 0.5
#define BODY_VEIL 0.28
#define LEAST_SEEN 0.3
#define MANY 4 /* what encloses so many is taken for a body, whatever its name */

typedef struct {
  gint64 id;
  guint64 voxels;
  GHashTable *shared; /* the voxels in common with each other Segment, as a guint64 */
  guint n_enclosed;
  guint64 covered; /* the most voxels that one of those takes */
} Segment;

static void
segment_free(Segment *self)
{
  g_hash_table_unref(self->shared);
  g_free(self);
}

static Segment *
find_segment(GHashTable *segments, gint64 id)
{
  Segment *self = g_hash_table_lookup(segments, &id);

  if (self == NULL) {
    self = g_new(Segment, 1);
    *self = (Segment){.id = id, .shared = g_hash_table_new_full(NULL, NULL, NULL, g_free)};
    g_hash_table_insert(segments, &self->id, self);
  }
  return self;
}

static void
add_shared(Segment *self, Segment *other, guint64 voxels)
{
  guint64 *shared = g_hash_table_lookup(self->shared, other);

  if (shared == NULL) {
    shared = g_new0(guint64, 1);
    g_hash_table_insert(self->shared, other, shared);
  }
  *shared += voxels;
}

static guint64 *
count_voxels(const VlxLabels *labels)
{
  guint64 *counts = g_new0(guint64, labels->count);

  for (gsize z = 0; z < labels->size[2]; z++)
    for (gsize y = 0; y < labels->size[1]; y++)
      for (gsize x = 0; x < labels->size[0]; x++) {
        guint32 slot = vlx_labels_slot(labels, x, y, z);
        if (slot != labels->outside)
          counts[slot]++;
      }
  return counts;
}

/* From ids to Segments. */
static GHashTable *
measure_segments(const VlxLabels *labels, const VlxOverlaps *overlaps)
{
  GHashTable *segments =
      g_hash_table_new_full(g_int64_hash, g_int64_equal, NULL, (GDestroyNotify)segment_free);
  g_autofree guint64 *counts = count_voxels(labels);

  for (guint32 slot = 0; slot < labels->count; slot++) {
    gsize count;
    const gint64 *members = vlx_overlaps_expand(overlaps, &labels->ids[slot], &count);
    for (gsize i = 0; i < count && counts[slot] > 0; i++) {
      Segment *segment = find_segment(segments, members[i]);
      segment->voxels += counts[slot];
      for (gsize j = 0; j < i; j++)
        add_shared(segment, find_segment(segments, members[j]), counts[slot]);
    }
  }
  return segments;
}

static void
count_enclosed(gpointer id, gpointer value, gpointer unused)
{
  Segment *self = value;
  GHashTableIter iter;
  gpointer key, shared;

  g_hash_table_iter_init(&iter, self->shared);
  while (g_hash_table_iter_next(&iter, &key, &shared)) {
    Segment *other = key, *larger = self->voxels > other->voxels ? self : other;
    guint64 common = *(guint64 *)shared;
    if (common < ENCLOSED * MIN(self->voxels, other->voxels))
      continue;
    larger->n_enclosed++;
    larger->covered = MAX(larger->covered, common);
  }
}

static gboolean
is_body(const Segment *segment, const VlxRow *row)
{
  return segment->n_enclosed >= MANY ||
         (row != NULL && row->name != NULL &&
          g_regex_match_simple("^\\W*(body|external|skin|outer|patient)", row->name,
                               G_REGEX_CASELESS, 0));
}

/* @row may be NULL. */
static VlxRow *
make_veil(const Segment *segment, const VlxRow *row, const VlxVoxels *voxels)
{
  VlxColor color =
      vlx_row_has_points(row) ? vlx_row_color_at(row, 0) : vlx_automatic_label_color(segment->id);
  double side =
      cbrt(segment->voxels) * fmax(1 - (double)segment->covered / segment->voxels, LEAST_SEEN);

  for (int axis = 0; axis < 3; axis++)
    side *= cbrt(vlx_affine_spacing(&voxels->matrix, axis));
  color.alpha = is_body(segment, row) ? BODY_VEIL : ORGAN_VEIL;

  /* The unit is its own size, so the editors' slider covers all from clear to solid. */
  VlxRow *veil = vlx_row_of_color(segment->id, color, side);
  veil->name = row != NULL ? g_strdup(row->name) : NULL;
  veil->visible = row == NULL || row->visible;
  return veil;
}

void
vlx_label_rows_veil(GPtrArray *rows, VlxBuffer *labels)
{
  g_auto(VlxVoxels) voxels = {0};

  vlx_buffer_snapshot(labels, &voxels);
  if (voxels.storage == NULL || voxels.notes.overlaps == NULL)
    return;
  vlx_voxels_lock(&voxels, NULL);

  const VlxLabels *slots = vlx_labels_get(&voxels, NULL);
  if (slots == NULL)
    return;

  g_autoptr(GHashTable) segments = measure_segments(slots, voxels.notes.overlaps);
  g_hash_table_foreach(segments, count_enclosed, NULL);
  for (guint i = 0; i < rows->len; i++) {
    VlxRow *row = rows->pdata[i];
    Segment *segment = g_hash_table_lookup(segments, &row->id);
    if (segment == NULL || segment->n_enclosed == 0)
      continue;
    rows->pdata[i] = make_veil(segment, row, &voxels);
    vlx_row_unref(row);
    segment->n_enclosed = 0;
  }

  g_autoptr(GList) all = g_hash_table_get_values(segments);
  for (GList *link = all; link != NULL; link = link->next)
    if (((Segment *)link->data)->n_enclosed > 0)
      g_ptr_array_add(rows, make_veil(link->data, NULL, &voxels));
}

/* The overview of a pyramid: the coarse whole that a volume has as its buffer.
 *
 * Where reading all of the coarsest stored level would take too long, the overview is a sketch. A
 * lattice of chunks is read, and each voxel takes the nearest value among them. */
#include "model/source/vlx-chunk-cache-private.h"

#include "base/vlx-memory-private.h"

#define SKETCH_BYTES (64.0 * (1 << 20))
#define MOST_SKETCH_CHUNKS 1000
#define READ_AHEAD 16    /* chunks of a sketch */
#define SUMMARY_FRAMES 3 /* that a look is chosen from: the first, the middle one and the last */

typedef struct {
  VlxPyramid *pyramid;
  guint coarsest;
  VlxVoxelBox chunks;  /* all those of the coarsest stored level */
  VlxVoxelBox lattice; /* as many as are read of them */
  guint8 *data;
} Sketch;

/* Thins the lattice along the axis where it is densest, until it is small enough. */
static void
choose_lattice(Sketch *self)
{
  const gint64 *side = self->pyramid->levels[self->coarsest].chunk;
  double bytes = (double)side[0] * side[1] * side[2] * vlx_element_size(self->pyramid->facts->type);
  gint64 *count = self->lattice.high;

  self->lattice = self->chunks;
  while (vlx_voxel_box_count(&self->lattice) > CLAMP(SKETCH_BYTES / bytes, 8, MOST_SKETCH_CHUNKS)) {
    int densest = count[1] > count[0];
    densest = count[2] > count[densest] ? 2 : densest;
    count[densest] -= MAX(count[densest] / 8, 1);
  }
}

static VlxWant
want_chunk(const Sketch *self, const gint64 in_lattice[3], guint frame)
{
  gint64 place[3];

  for (int a = 0; a < 3; a++)
    place[a] = (2 * in_lattice[a] + 1) * self->chunks.high[a] / (2 * self->lattice.high[a]);
  return (VlxWant){self->coarsest, frame,
                   vlx_level_chunk_box(&self->pyramid->levels[self->coarsest], place),
                   VLX_URGENCY_OVERVIEW};
}

/* Fills the voxels of the overview that lie in one cell of the lattice. */
static void
spread_chunk(const Sketch *self, const gint64 in_lattice[3], const VlxVoxels *voxels)
{
  const VlxVoxelBox *all = &self->pyramid->levels[self->pyramid->overview].box;
  const VlxVoxelBox *stored = &self->pyramid->levels[self->coarsest].box;
  VlxVoxelBox chunk = want_chunk(self, in_lattice, 0).box, cell;
  gsize element = vlx_element_size(voxels->type);

  for (int a = 0; a < 3; a++) {
    cell.low[a] = in_lattice[a] * all->high[a] / self->lattice.high[a];
    cell.high[a] = (in_lattice[a] + 1) * all->high[a] / self->lattice.high[a];
  }
  VLX_FOR_EACH_PLACE (place, &cell) {
    gint64 from[3];
    for (int a = 0; a < 3; a++)
      from[a] = CLAMP((2 * place[a] + 1) * stored->high[a] / (2 * all->high[a]), chunk.low[a],
                      chunk.high[a] - 1);
    memcpy(self->data + vlx_voxel_box_index(all, place[0], place[1], place[2]) * element,
           voxels->data + vlx_voxel_box_index(&chunk, from[0], from[1], from[2]) * element,
           element);
  }
}

static gboolean
fill_sketch(const Sketch *self, guint frame, GCancellable *cancellable, GError **error)
{
  g_autoqueue(VlxBoxLoad) loads = g_queue_new();
  gint64 ahead[3] = {0};
  gboolean has_more = TRUE;

  VLX_FOR_EACH_PLACE (place, &self->lattice) {
    for (; has_more && loads->length < READ_AHEAD;
         has_more = vlx_voxel_box_next(&self->lattice, ahead)) {
      VlxWant want = want_chunk(self, ahead, frame);
      VlxBoxLoad *next = vlx_box_load_start(self->pyramid, &want, error);
      if (next == NULL)
        return FALSE;
      g_queue_push_tail(loads, next);
    }

    g_autoptr(VlxBoxLoad) load = g_queue_pop_head(loads);
    g_auto(VlxVoxels) voxels = {0};
    if (!vlx_box_load_finish(load, cancellable, &voxels, error))
      return FALSE;
    vlx_voxels_lock(&voxels, NULL);
    spread_chunk(self, place, &voxels);
  }
  return TRUE;
}

static gboolean
read_sketch(VlxPyramid *pyramid, const VlxWant *want, GCancellable *cancellable, VlxVoxels *out,
            GError **error)
{
  const VlxLevel *stored = &pyramid->levels[pyramid->facts->n_levels - 1];
  g_autofree guint8 *data =
      vlx_try_alloc(vlx_voxel_box_count(&want->box), vlx_element_size(pyramid->facts->type), error);
  Sketch sketch = {pyramid, pyramid->facts->n_levels - 1, vlx_level_chunks_of(stored, &stored->box),
                   .data = data};

  choose_lattice(&sketch);
  if (data == NULL || !fill_sketch(&sketch, want->frame, cancellable, error))
    return FALSE;
  vlx_pyramid_wrap(pyramid, want->level, &want->box, g_steal_pointer(&data), out);
  return TRUE;
}

VlxBuffer *
vlx_pyramid_read_overview(VlxPyramid *self, guint frame, GCancellable *cancellable, GError **error)
{
  VlxWant want = {self->overview, frame, self->levels[self->overview].box, VLX_URGENCY_OVERVIEW};
  g_auto(VlxVoxels) voxels = {0};

  if (!(self->is_sketched ? read_sketch : vlx_pyramid_read)(self, &want, cancellable, &voxels,
                                                            error))
    return NULL;

  VlxBuffer *buffer = vlx_buffer_new();
  vlx_buffer_assign(buffer, &voxels);
  return buffer;
}

void
vlx_loaded_overview_free(VlxLoadedOverview *self)
{
  vlx_voxels_clear(&self->first);
  vlx_overview_clear(&self->summary);
  g_free(self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxLoadedOverview, vlx_loaded_overview_free)

const VlxLoadedOverview *
vlx_pyramid_peek_overview(VlxPyramid *self)
{
  return g_atomic_pointer_get(&self->loaded);
}

/* Threads that come at once all do the work, but share the reads. */
const VlxLoadedOverview *
vlx_pyramid_load(VlxPyramid *self, GCancellable *cancellable, GError **error)
{
  const VlxSourceFacts *facts = self->facts;
  guint count = facts->holds_labels ? 1 : MIN(facts->frames, SUMMARY_FRAMES);

  if (vlx_pyramid_peek_overview(self) != NULL)
    return vlx_pyramid_peek_overview(self);

  g_autoptr(VlxLoadedOverview) loaded = g_new0(VlxLoadedOverview, 1);
  for (guint i = 0; i < count; i++) {
    guint frame = (guint64)(facts->frames - 1) * i / MAX(count - 1, 1);
    g_autoptr(VlxBuffer) buffer = vlx_pyramid_read_overview(self, frame, cancellable, error);
    if (buffer == NULL)
      return NULL;
    vlx_overview_add(&loaded->summary, buffer);
    if (i == 0)
      vlx_buffer_snapshot(buffer, &loaded->first);
  }
  if (facts->has_range) {
    loaded->summary.has_range = TRUE;
    loaded->summary.low = facts->low;
    loaded->summary.high = facts->high;
  }

  /* The frames of a series have a cache of their own. */
  gint64 cost = (gint64)(vlx_voxels_count(&loaded->first) *
                         (vlx_element_size(facts->type) + VLX_GRADIENT_BYTES));
  if (facts->frames > 1)
    cost += (gint64)(vlx_volume_source_budget(self->source) / 8);
  if (g_atomic_pointer_compare_and_exchange(&self->loaded, NULL, loaded)) {
    g_steal_pointer(&loaded);
    vlx_chunk_cache_charge(self->cache, cost);
  }
  return vlx_pyramid_peek_overview(self);
}

/* Reading one chunk: from the source, or for a made level by reducing the stored voxels under it.
 *
 * Along an axis with N stored voxels and n made ones, made voxel i covers the stored ones from
 * ⌊i·N/n⌋ up to ⌊(i + 1)·N/n⌋. It is their mean, or of labels the one in the middle. */
#include "model/source/vlx-pyramid-private.h"

#include "base/vlx-error-private.h"

#include <glib/gi18n-lib.h>

static gboolean
check_answer(GBytes *bytes, gsize element, gsize count, guint level, GError **error)
{
  if (bytes == NULL)
    return vlx_fail(error, INVALID, _("The source gave no voxels for level %u"), level);
  return g_bytes_get_size(bytes) == element * count || g_bytes_get_size(bytes) == element ||
         vlx_fail(error, INVALID,
                  _("The source gave %zu bytes for a region of level %u that needs %zu"),
                  g_bytes_get_size(bytes), level, element * count);
}

static GBytes *
read_stored(const VlxPyramid *self, guint level, guint frame, const VlxVoxelBox *box,
            GCancellable *cancellable, GError **error)
{
  VlxVolumeSourceClass *klass = VLX_VOLUME_SOURCE_GET_CLASS(self->source);
  const char *name = self->facts->name;
  gsize element = vlx_element_size(self->facts->type), size;
  VlxRegion region = {box->low[0],
                      box->low[1],
                      box->low[2],
                      vlx_voxel_box_side(box, 0),
                      vlx_voxel_box_side(box, 1),
                      vlx_voxel_box_side(box, 2)};
  g_autoptr(GBytes) bytes = NULL;
  GError *fault = NULL;

  if (!g_atomic_int_get(&self->is_closed) && klass->read_region != NULL &&
      !g_cancellable_set_error_if_cancelled(cancellable, &fault))
    bytes = klass->read_region(self->source, level, frame, &region, cancellable, &fault);
  /* Where Python raises, some releases of PyGObject return whatever lay in memory. */
  if (fault != NULL)
    bytes = NULL;
  if (g_atomic_int_get(&self->is_closed)) {
    g_clear_error(&fault);
    fault = g_error_new_literal(G_IO_ERROR, G_IO_ERROR_CLOSED, _("The source has been closed"));
  }
  if (fault != NULL || !check_answer(bytes, element, vlx_voxel_box_count(box), level, &fault)) {
    if (name != NULL && strstr(fault->message, name) == NULL)
      vlx_prefix_error(&fault, name);
    g_propagate_error(error, fault);
    return NULL;
  }

  gconstpointer data = g_bytes_get_data(bytes, &size);
  return (guintptr)data % element == 0 ? g_steal_pointer(&bytes) : g_bytes_new(data, size);
}

typedef struct {
  const VlxSourceFacts *facts;
  const VlxLevel *stored, *made;
  VlxVoxelBox box; /* of the made level */
  double *sums, *counts;
} Reduction;

static gint64
first_stored(const Reduction *self, int axis, gint64 made)
{
  return made * self->stored->box.high[axis] / self->made->box.high[axis];
}

static gint64
made_voxel(const Reduction *self, int axis, gint64 stored)
{
  return ((stored + 1) * self->made->box.high[axis] - 1) / self->stored->box.high[axis];
}

/* The stored voxels that count for the made one at @place. */
static VlxVoxelBox
find_cell(const Reduction *self, const gint64 place[3])
{
  VlxVoxelBox cell;

  for (int a = 0; a < 3; a++) {
    cell.low[a] = first_stored(self, a, place[a]);
    cell.high[a] = first_stored(self, a, place[a] + 1);
    if (self->facts->holds_labels) {
      cell.low[a] = (cell.low[a] + cell.high[a]) / 2;
      cell.high[a] = cell.low[a] + 1;
    }
  }
  return cell;
}

/* Values that are not finite are left out. */
static void
add_cell(VlxElementType type, gconstpointer data, const VlxVoxelBox *piece, const VlxVoxelBox *cell,
         double *sum, double *count)
{
  gint64 length = vlx_voxel_box_side(cell, 0), finite = 0;
  double total = 0;

  for (gint64 z = cell->low[2]; z < cell->high[2]; z++)
    for (gint64 y = cell->low[1]; y < cell->high[1]; y++) {
      gsize first = vlx_voxel_box_index(piece, cell->low[0], y, z);
      for (gint64 i = 0; i < length; i++) {
        double value = vlx_element_get(type, data, first + i);
        total += isfinite(value) ? value : 0;
        finite += isfinite(value) != 0;
      }
    }
  *sum += total;
  *count += finite;
}

static void
add_piece(Reduction *self, const VlxVoxelBox *piece, GBytes *bytes)
{
  VlxElementType type = self->facts->type;
  gconstpointer data = g_bytes_get_data(bytes, NULL);
  gboolean is_uniform = g_bytes_get_size(bytes) == vlx_element_size(type);
  double only = vlx_element_get(type, data, 0);
  VlxVoxelBox touched;

  for (int a = 0; a < 3; a++) {
    touched.low[a] = made_voxel(self, a, piece->low[a]);
    touched.high[a] = made_voxel(self, a, piece->high[a] - 1) + 1;
  }
  VLX_FOR_EACH_PLACE (place, &touched) {
    VlxVoxelBox whole = find_cell(self, place), cell = vlx_voxel_box_intersect(&whole, piece);
    gsize index = vlx_voxel_box_index(&self->box, place[0], place[1], place[2]);
    if (!is_uniform) {
      add_cell(type, data, piece, &cell, &self->sums[index], &self->counts[index]);
    } else if (isfinite(only)) {
      self->sums[index] += only * vlx_voxel_box_count(&cell);
      self->counts[index] += vlx_voxel_box_count(&cell);
    }
  }
}

static GBytes *
take_means(const Reduction *self, gsize count)
{
  VlxElementType type = self->facts->type;
  gpointer data = g_malloc_n(count, vlx_element_size(type));

  for (gsize i = 0; i < count; i++) {
    double mean = self->counts[i] > 0 ? self->sums[i] / self->counts[i] : NAN;
    switch (type) {
#define STORE(tag, T)                                                        \
  case tag:                                                                  \
    ((T *)data)[i] = (tag) == VLX_ELEMENT_TYPE_FLOAT32 ? mean : round(mean); \
    break;
      VLX_FOR_ELEMENT_TYPES(STORE)
#undef STORE
    }
  }
  return g_bytes_new_take(data, count * vlx_element_size(type));
}

GBytes *
vlx_pyramid_read_chunk(const VlxPyramid *self, guint level, guint frame, const VlxVoxelBox *box,
                       GCancellable *cancellable, GError **error)
{
  guint coarsest = self->facts->n_levels - 1;

  if (level <= coarsest)
    return read_stored(self, level, frame, box, cancellable, error);

  gsize count = vlx_voxel_box_count(box);
  g_autofree double *sums = g_new0(double, 2 * count);
  Reduction reduction = {self->facts, &self->levels[coarsest], &self->levels[level], *box, sums,
                         sums + count};
  VlxVoxelBox covered;

  for (int a = 0; a < 3; a++) {
    covered.low[a] = first_stored(&reduction, a, box->low[a]);
    covered.high[a] = first_stored(&reduction, a, box->high[a]);
  }

  VlxVoxelBox places = vlx_level_chunks_of(reduction.stored, &covered);
  VLX_FOR_EACH_PLACE (place, &places) {
    VlxVoxelBox chunk = vlx_level_chunk_box(reduction.stored, place);
    VlxVoxelBox piece = vlx_voxel_box_intersect(&chunk, &covered);
    g_autoptr(GBytes) bytes = read_stored(self, coarsest, frame, &piece, cancellable, error);
    if (bytes == NULL)
      return NULL;
    add_piece(&reduction, &piece, bytes);
  }
  return take_means(&reduction, count);
}

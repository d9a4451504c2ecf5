/* The variance is kept as a sum of squared deviations from the mean, and pieces are joined by the
 * pairwise update of Chan, Golub and LeVeque. A plain sum of squares would lose it where the mean
 * is large and the spread small. */
#include "model/measurements/vlx-tally-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"

#define PIECE_VOXELS 65536
#define PIECES_AT_ONCE 64 /* bounds the memory of those that wait to be merged */

/* Of stored values and voxel indices. */
typedef struct {
  guint32 group;
  guint64 voxels, finite;
  double minimum, maximum, mean, deviations;
  VlxVec3 index_sum;

  /* In the second pass: the voxel nearest the centroid, and its squared distance. */
  VlxVec3 nearest;
  double distance;
} Sums;

typedef struct {
  VlxVoxelRun *runs;
  guint32 *places; /* for each group, 1 + its place in the piece's sums, or 0 */
} Scratch;

typedef struct {
  const VlxGrouping *grouping;
  GCancellable *cancellable;
  const VlxTally *tallies; /* in the second pass */
  gsize n_rows, piece_rows, first_piece;
  Scratch *scratch;   /* for each worker */
  guint8 *empty_rows; /* marked by the first pass, and skipped by the second */
  GArray *pieces[PIECES_AT_ONCE];
} Pass;

static Sums
no_sums(guint32 group)
{
  return (Sums){.group = group, .minimum = INFINITY, .maximum = -INFINITY, .distance = INFINITY};
}

static void
merge(Sums *self, const Sums *more)
{
  self->voxels += more->voxels;
  self->index_sum = vlx_vec3_add(self->index_sum, more->index_sum);
  if (more->distance < self->distance) {
    self->distance = more->distance;
    self->nearest = more->nearest;
  }
  if (more->finite == 0)
    return;

  double gap = more->mean - self->mean,
         share = (double)more->finite / (self->finite + more->finite);
  self->deviations += more->deviations + gap * gap * share * self->finite;
  self->mean += gap * share;
  self->finite += more->finite;
  self->minimum = MIN(self->minimum, more->minimum);
  self->maximum = MAX(self->maximum, more->maximum);
}

/* Inlined with a constant @type, so that each element type gets its own loops. */
static inline __attribute__((always_inline)) void
sum_values(VlxElementType type, const guint8 *data, gsize stride, Sums *run)
{
  double sum = 0, deviations = 0, minimum = INFINITY, maximum = -INFINITY;
  guint64 finite = 0;

  for (gsize i = 0; i < run->voxels; i++) {
    double value = vlx_element_get(type, data, i * stride);
    if (type == VLX_ELEMENT_TYPE_FLOAT32 && !isfinite(value))
      continue;
    finite++;
    sum += value;
    minimum = MIN(minimum, value);
    maximum = MAX(maximum, value);
  }

  double mean = sum / MAX(finite, 1);
  for (gsize i = 0; i < run->voxels; i++) {
    double gap = vlx_element_get(type, data, i * stride) - mean;
    if (type != VLX_ELEMENT_TYPE_FLOAT32 || isfinite(gap))
      deviations += gap * gap;
  }
  run->finite = finite;
  run->minimum = minimum;
  run->maximum = maximum;
  run->mean = mean;
  run->deviations = deviations;
}

static Sums
sum_run(const VlxGrouping *grouping, VlxVoxelRun run, gsize y, gsize z)
{
  const VlxVoxels *grid = grouping->grid;
  const guint8 *data =
      grid->data + vlx_voxels_index(grid, run.x, y, z) * vlx_element_size(grid->type);
  Sums sums = no_sums(run.group);

  sums.voxels = run.count;
  sums.index_sum = vlx_vec3_scale(vlx_vec3(run.x + (run.count - 1) / 2.0, y, z), run.count);
  if (!grouping->has_values)
    return sums;
  switch (grid->type) {
#define SUM(tag, T)                                 \
  case tag:                                         \
    sum_values(tag, data, grid->components, &sums); \
    break;
    VLX_FOR_ELEMENT_TYPES(SUM)
#undef SUM
  }
  return sums;
}

static Sums
search_run(const VlxAffine *matrix, VlxVec3 centroid, VlxVoxelRun run, gsize y, gsize z)
{
  VlxVec3 start = vlx_affine_point(matrix, vlx_vec3(run.x, y, z));
  VlxVec3 step = vlx_affine_column(matrix, 0);
  double steps = vlx_vec3_dot(vlx_vec3_sub(centroid, start), step) / vlx_vec3_dot(step, step);
  Sums sums = no_sums(run.group);

  sums.nearest = vlx_vec3_along(start, step, fmin(fmax(round(steps), 0), run.count - 1));

  VlxVec3 gap = vlx_vec3_sub(sums.nearest, centroid);
  sums.distance = vlx_vec3_dot(gap, gap);
  return sums;
}

static void
add_run(const Pass *pass, VlxVoxelRun run, gsize y, gsize z, guint32 *places, GArray *piece)
{
  const VlxGrouping *grouping = pass->grouping;
  const guint32 *starts = grouping->starts != NULL ? grouping->starts + run.group : NULL;
  const guint32 *groups = starts != NULL ? grouping->members + starts[0] : &run.group;
  Sums sums = pass->tallies == NULL ? sum_run(grouping, run, y, z) : no_sums(0);

  for (guint32 i = 0; i < (starts != NULL ? starts[1] - starts[0] : 1); i++) {
    guint32 *place = &places[groups[i]];
    if (pass->tallies != NULL)
      sums = search_run(&grouping->grid->matrix, pass->tallies[groups[i]].centroid, run, y, z);
    sums.group = groups[i];
    if (*place == 0)
      *place = g_array_append_val(piece, sums)->len;
    else
      merge(&g_array_index(piece, Sums, *place - 1), &sums);
  }
}

static void
sum_piece(gsize index, guint worker, gpointer data)
{
  const Pass *pass = data;
  const VlxGrouping *grouping = pass->grouping;
  const Scratch *scratch = &pass->scratch[worker];
  GArray *piece = pass->pieces[index];
  gsize first = (pass->first_piece + index) * pass->piece_rows;

  if (g_cancellable_is_cancelled(pass->cancellable))
    return;
  for (gsize row = first; row < MIN(first + pass->piece_rows, pass->n_rows); row++) {
    gsize y = grouping->rows.y + row % grouping->rows.size_y;
    gsize z = grouping->rows.z + row / grouping->rows.size_y;
    guint count = pass->empty_rows[row] ? 0 : grouping->split(grouping->data, y, z, scratch->runs);

    pass->empty_rows[row] = count == 0;
    for (guint i = 0; i < count; i++)
      add_run(pass, scratch->runs[i], y, z, scratch->places, piece);
  }
  for (guint i = 0; i < piece->len; i++)
    scratch->places[g_array_index(piece, Sums, i).group] = 0;
}

static void
run_pass(Pass *pass, Sums *totals)
{
  gsize n_pieces = (pass->n_rows + pass->piece_rows - 1) / pass->piece_rows;

  for (gsize first = 0; first < n_pieces; first += PIECES_AT_ONCE) {
    gsize count = MIN(PIECES_AT_ONCE, n_pieces - first);
    pass->first_piece = first;
    vlx_parallel_for(count, sum_piece, pass);
    for (gsize i = 0; i < count; i++) {
      for (guint k = 0; k < pass->pieces[i]->len; k++) {
        const Sums *sums = &g_array_index(pass->pieces[i], Sums, k);
        merge(&totals[sums->group], sums);
      }
      g_array_set_size(pass->pieces[i], 0);
    }
  }
}

static VlxTally
conclude(const Sums *sums, const VlxVoxels *grid)
{
  const VlxAffine *matrix = &grid->matrix;
  VlxVec3 face = vlx_vec3_cross(vlx_affine_column(matrix, 0), vlx_affine_column(matrix, 1));
  double voxel_ml = fabs(vlx_vec3_dot(face, vlx_affine_column(matrix, 2))) / 1000;
  VlxVec3 nowhere = vlx_vec3(NAN, NAN, NAN), sum = sums->index_sum;
  double count = sums->voxels;
  VlxTally tally = {sums->voxels, count * voxel_ml, NAN, NAN, NAN, NAN, nowhere, nowhere};

  if (count > 0)
    tally.centroid =
        vlx_affine_point(matrix, vlx_vec3(sum.x / count, sum.y / count, sum.z / count));
  if (sums->finite > 0) {
    double low = sums->minimum * grid->scale + grid->offset;
    double high = sums->maximum * grid->scale + grid->offset;
    tally.minimum = MIN(low, high);
    tally.maximum = MAX(low, high);
    tally.mean = sums->mean * grid->scale + grid->offset;
    tally.sd = sqrt(sums->deviations / sums->finite) * fabs(grid->scale);
  }
  return tally;
}

VlxTally *
vlx_tally_groups(const VlxGrouping *grouping, GCancellable *cancellable, GError **error)
{
  const gsize n_groups = grouping->n_groups, width = grouping->grid->size[0];
  const guint threads = vlx_parallel_threads();

  if (!vlx_check_allocation(n_groups, sizeof(Sums) + sizeof(VlxTally) + threads * sizeof(guint32),
                            error))
    return NULL;

  g_autofree Sums *totals = g_new(Sums, n_groups);
  g_autofree VlxTally *tallies = g_new0(VlxTally, n_groups);
  g_autofree guint32 *places = g_new0(guint32, threads * n_groups);
  g_autofree VlxVoxelRun *runs = g_new(VlxVoxelRun, threads * width);
  g_autofree Scratch *scratch = g_new(Scratch, threads);
  const gsize n_rows = grouping->rows.size_y * grouping->rows.size_z;
  g_autofree guint8 *empty_rows = vlx_try_alloc(n_rows + 1, 1, error);
  if (empty_rows == NULL)
    return NULL;

  Pass pass = {
      .grouping = grouping,
      .cancellable = cancellable,
      .n_rows = n_rows,
      .empty_rows = empty_rows,
      .piece_rows = MAX(PIECE_VOXELS / width, 1),
      .scratch = scratch,
  };

  for (guint i = 0; i < threads; i++)
    scratch[i] = (Scratch){runs + i * width, places + i * n_groups};
  for (int i = 0; i < PIECES_AT_ONCE; i++)
    pass.pieces[i] = g_array_new(FALSE, FALSE, sizeof(Sums));
  for (gsize group = 0; group < n_groups; group++)
    totals[group] = no_sums(group);

  run_pass(&pass, totals);
  for (gsize group = 0; group < n_groups; group++)
    tallies[group] = conclude(&totals[group], grouping->grid);
  pass.tallies = tallies;
  run_pass(&pass, totals);
  for (gsize group = 0; group < n_groups; group++)
    if (totals[group].voxels > 0)
      tallies[group].inside = totals[group].nearest;

  for (int i = 0; i < PIECES_AT_ONCE; i++)
    g_array_unref(pass.pieces[i]);
  return g_cancellable_set_error_if_cancelled(cancellable, error) ? NULL
                                                                  : g_steal_pointer(&tallies);
}

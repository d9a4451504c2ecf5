/* A slice's image of a source: cutting it into pieces, and loading the voxels of each. */
#include "slice/vlx-slice-image-private.h"

#define READ_AHEAD 8 /* pieces */
#define BUDGETS_A_PIECE 64.0
#define LEAST_PIECE (1 << 15) /* voxels */
#define MOST_PIECE (1 << 21)
#define MOST_PROGRESSIVE_PIECE (1 << 18) /* so that the picture is seen to sharpen */
#define MOST_FAILURES 4                  /* of tiles, before the rest are given up */
#define NEWS_MICROSECONDS 80000

/* A tile, or one stretch of a slab's depth in it. */
typedef struct {
  VlxSliceTile tile;
  double from, to;
  gboolean is_first, is_last; /* of its tile */
  VlxWant want;               /* whose box may be empty */
  VlxBoxLoad *load;
} Piece;

typedef struct {
  VlxSliceImage *image;
  const VlxSlicePass *pass;
  VlxAffine to_level;
  double most_voxels;
  double reach; /* mm to either side of the slice, within which the slab may meet the volume */
  GArray *pieces;
  double voxels; /* of all those */
} Cutting;

/* The box around a tile between two depths, and the stretch along the normal that it has of that.
 */
static VlxWant
want_tile(const Cutting *self, const VlxSliceTile *tile, double from, double to)
{
  const VlxSliceImage *image = self->image;
  double margin = image->filter == VLX_FILTER_CUBIC ? 1 : 0;
  VlxWant want = {self->pass->level, image->stream.frame, .urgency = VLX_URGENCY_SLICE,
                  .near = INFINITY, .far = -INFINITY};
  VlxBounds bounds = VLX_NO_BOUNDS;
  VlxAffine to_world;

  vlx_affine_invert(&self->to_level, &to_world);
  want.normal = vlx_affine_transposed(&to_world, image->rows[tile->top].normal);
  for (const VlxSliceRow *row = image->rows + tile->top; row < image->rows + tile->bottom; row++)
    for (int corner = 0; corner < 4 && row->exists; corner++) {
      VlxVec3 point =
          vlx_vec3_along(row->start, row->step, corner & 1 ? tile->right - 1 : tile->left);
      point = vlx_affine_point(&self->to_level,
                               vlx_vec3_along(point, row->normal, corner & 2 ? to : from));
      vlx_bounds_add(&bounds, point);
      want.near = fmin(want.near, vlx_vec3_dot(want.normal, point));
      want.far = fmax(want.far, vlx_vec3_dot(want.normal, point));
    }

  double touched =
      (margin + 1.001) * (fabs(want.normal.x) + fabs(want.normal.y) + fabs(want.normal.z));
  want.near -= touched;
  want.far += touched;
  want.box = vlx_level_box_around(&image->stream.pyramid->levels[want.level], &bounds, margin);
  return want;
}

/* The stretches meet off the round numbers, where a slab's planes tend to lie. */
static double
depth_of_cut(const Cutting *self, guint index, guint count)
{
  double place = index == 0 || index == count ? index : index - 0.003183;

  return self->reach * (2 * place / count - 1);
}

static void
add_tile(Cutting *self, VlxSliceTile tile, guint count)
{
  guint first = self->pieces->len;

  for (guint i = 0; i < count; i++) {
    double from = depth_of_cut(self, i, count), to = depth_of_cut(self, i + 1, count);
    Piece piece = {
        tile,           i == 0 ? -INFINITY : from,       i + 1 == count ? INFINITY : to, i == 0,
        i + 1 == count, want_tile(self, &tile, from, to)};
    if (self->pass->cached_only &&
        !vlx_pyramid_has_cached(self->image->stream.pyramid, &piece.want)) {
      g_array_set_size(self->pieces, first);
      return;
    }
    if (piece.is_first || piece.is_last || !vlx_voxel_box_is_empty(&piece.want.box))
      g_array_append_val(self->pieces, piece);
    self->voxels += vlx_voxel_box_count(&piece.want.box);
  }
}

/* Whether the box of any of @count stretches may be too large. It goes by the size that a box would
 * have if the level had no rim, but a tile that the level does not reach needs no cutting. */
static gboolean
is_too_large(const Cutting *self, const VlxSliceTile *tile, guint count)
{
  VlxWant whole = want_tile(self, tile, -self->reach, self->reach);
  const VlxSliceRow *top = &self->image->rows[tile->top];
  const VlxSliceRow *bottom = &self->image->rows[tile->bottom - 1];
  const VlxVec3 edges[] = {vlx_vec3_scale(top->step, tile->right - tile->left),
                           vlx_vec3_sub(bottom->start, top->start),
                           vlx_vec3_scale(top->normal, 2 * self->reach / count)};
  double voxels = 1;

  for (int a = 0; a < 3 && count > 1; a++) {
    double side = 2;
    for (int i = 0; i < 3; i++)
      side += fabs(vlx_affine_direction(&self->to_level, edges[i]).v[a]);
    voxels *= fmin(side, vlx_voxel_box_side(&whole.box, a));
  }
  return (count > 1 ? voxels : vlx_voxel_box_count(&whole.box)) > self->most_voxels;
}

/* Halves whichever of the width, the height and a stretch's depth is longest. Halves come in an
 * order that keeps neighbours together, since they share chunks, and the one nearer the middle
 * first. */
static void
cut_tile(Cutting *self, VlxSliceTile tile, guint count) /* NOLINT(misc-no-recursion) */
{
  const VlxSliceImage *image = self->image;
  int width = tile.right - tile.left, height = tile.bottom - tile.top;
  double pixel = vlx_vec3_length(image->rows[tile.top].step);
  VlxSliceTile halves[2] = {tile, tile};
  gboolean second_is_nearer;

  if (vlx_slice_image_is_as_fine(self->image, &tile, self->pass->level))
    return;
  while (is_too_large(self, &tile, count) && count < G_MAXUINT16 &&
         2 * self->reach / count > MAX(width, height) * pixel)
    count *= 2;
  if (MAX(width, height) == 1 || !is_too_large(self, &tile, count)) {
    add_tile(self, tile, count);
    return;
  }
  if (width > height) {
    halves[0].right = halves[1].left = tile.left + width / 2;
    second_is_nearer = 2 * halves[1].left < image->width;
  } else {
    halves[0].bottom = halves[1].top = tile.top + height / 2;
    second_is_nearer = 2 * halves[1].top < image->height;
  }
  cut_tile(self, halves[second_is_nearer], count);
  cut_tile(self, halves[!second_is_nearer], count);
}

static double
find_reach(const VlxSliceImage *image)
{
  const VlxVoxels *grid = &image->stream.finest;
  VlxVec3 corner = vlx_affine_column(&grid->matrix, 3);
  double across = 0, reach = 0;

  for (int a = 0; a < 3; a++)
    across += grid->size[a] * vlx_affine_spacing(&grid->matrix, a);
  for (const VlxSliceRow *row = image->rows; row < image->rows + image->height; row++)
    reach = fmax(reach, fabs(vlx_vec3_dot(vlx_vec3_sub(row->start, corner), row->normal)) + across);
  return fmin(image->slab.thickness / 2, reach);
}

/* NULL if they would take too long to read. */
static GArray *
list_pieces(VlxSliceImage *image, const VlxSlicePass *pass)
{
  VlxPyramid *pyramid = image->stream.pyramid;
  double room = vlx_volume_source_budget(pyramid->source) / BUDGETS_A_PIECE /
                vlx_element_size(pyramid->facts->type);
  g_autoptr(GArray) pieces = g_array_new(FALSE, FALSE, sizeof(Piece));
  Cutting cutting = {
      image,
      pass,
      vlx_stream_to_level(&image->stream, pass->level),
      CLAMP(room, LEAST_PIECE, pass->streamer != NULL ? MOST_PROGRESSIVE_PIECE : MOST_PIECE),
      find_reach(image),
      pieces,
  };

  cut_tile(&cutting, (VlxSliceTile){0, 0, image->width, image->height}, 1);
  if (vlx_pyramid_can_afford(pyramid, pass->level, &(VlxVoxelBox){.high = {cutting.voxels, 1, 1}}))
    return g_steal_pointer(&pieces);
  return NULL;
}

static gboolean
start_loads(VlxSliceImage *image, GArray *pieces, guint first, GError **error)
{
  for (guint i = first; i < MIN(first + READ_AHEAD, pieces->len); i++) {
    Piece *piece = &g_array_index(pieces, Piece, i);
    if (piece->load != NULL || vlx_voxel_box_is_empty(&piece->want.box))
      continue;
    piece->load = vlx_box_load_start(image->stream.pyramid, &piece->want, error);
    if (piece->load == NULL)
      return FALSE;
  }
  return TRUE;
}

static gboolean
sample_piece(const VlxSliceImage *image, Piece *piece, VlxTileSamples *samples,
             GCancellable *cancellable, GError **error)
{
  g_auto(VlxVoxels) voxels = {0};

  if (g_cancellable_set_error_if_cancelled(cancellable, error))
    return FALSE;
  if (piece->load == NULL)
    return TRUE;
  if (!vlx_box_load_finish(piece->load, cancellable, &voxels, error))
    return FALSE;
  vlx_stream_place(&image->stream, &voxels);
  vlx_voxels_lock(&voxels, NULL);
  vlx_tile_samples_add(samples, image, &voxels, piece->from, piece->to);
  g_clear_pointer(&piece->load, vlx_box_load_free);
  return TRUE;
}

/* Reads the tile that begins with piece *@next, and moves that past the tile. */
static gboolean
read_tile(VlxSliceImage *image, const VlxSlicePass *pass, GArray *pieces, guint *next,
          GError **error)
{
  Piece *piece = &g_array_index(pieces, Piece, *next);
  VlxTileSamples samples;
  gboolean is_read = TRUE;

  vlx_tile_samples_init(&samples, image, piece->tile);
  do {
    piece = &g_array_index(pieces, Piece, *next);
    is_read = is_read && start_loads(image, pieces, *next, error);
    if (pass->streamer != NULL && !pass->cached_only)
      vlx_streamer_drop_previous(pass->streamer);
    is_read = is_read && sample_piece(image, piece, &samples, pass->cancellable, error);
    ++*next;
  } while (!piece->is_last);
  if (is_read)
    vlx_tile_samples_store(&samples, image, pass->level);
  vlx_tile_samples_clear(&samples);
  return is_read;
}

static void
end_loads(GArray *pieces, const VlxSlicePass *pass)
{
  gboolean keeps = pass->unfinished != NULL && g_cancellable_is_cancelled(pass->cancellable);

  for (guint i = 0; i < pieces->len; i++) {
    VlxBoxLoad *load = g_array_index(pieces, Piece, i).load;
    if (load != NULL && keeps)
      g_queue_push_tail(pass->unfinished, load);
    else if (load != NULL)
      vlx_box_load_free(load);
  }
}

gboolean
vlx_slice_image_read(VlxSliceImage *self, const VlxSlicePass *pass, GError **error)
{
  g_autoptr(GArray) pieces = list_pieces(self, pass);
  guint failures = 0, allowed = pass->streamer != NULL ? MOST_FAILURES : 1;
  gint64 told = g_get_monotonic_time();

  if (pieces == NULL) {
    pthread_mutex_lock(&self->lock);
    self->is_limited = TRUE;
    pthread_mutex_unlock(&self->lock);
    return TRUE;
  }
  for (guint next = 0; next < pieces->len && failures < allowed;) {
    if (!read_tile(self, pass, pieces, &next, failures == 0 ? error : NULL))
      failures += g_cancellable_is_cancelled(pass->cancellable) ? allowed : 1;
    if (pass->streamer != NULL && g_get_monotonic_time() - told > NEWS_MICROSECONDS) {
      told = g_get_monotonic_time();
      vlx_streamer_announce(pass->streamer);
    }
  }
  end_loads(pieces, pass);
  return failures == 0;
}

/* The intensity level map, carried to volumes. On a coarse grid, each cell looks along a number of
 * directions at a few points each, and counts the light that gets past them. Half of all directions
 * is what a flat wall leaves open, so that much counts as fully open. */
#include "render/vlx-openness-private.h"

#include "render/stage/vlx-stage-private.h"
#include "vlx-memory-private.h"
#include "vlx-parallel-private.h"

#define CELLS 112 /* along the longest side of the volumes' box, at most */
#define DIRECTIONS 32
#define POINTS 6
#define MARGIN 12L /* cells of clear air around the grid: the farthest point */

static const double distances[POINTS] = {1.5, 2.7, 4, 6, 8.5, MARGIN};

/* What a map depends on of one volume. It is compared as bytes, so it has no padding. */
typedef struct {
  guint64 values_serial, labels_serial, palette_serial;
  double direct_per_unit;
  VlxAffine matrix, to_label;
} Basis;

struct VlxOpennessMap {
  VlxOpenness openness;
  guint8 *data;

  /* What it was made from. */
  GBytes *bases;
  guint64 clip_key;
  VlxLattice lattice;
};

typedef struct {
  const VlxFrame *frame;
  const VlxLattice *lattice;
  const gsize *size;
  VlxVec3 cell; /* in voxels of the lattice */
  double side;  /* of a cell, in mm */
  gsize row, slice;
  guint8 *clearness; /* with the margin; 255 is clear */
  gssize offsets[DIRECTIONS][POINTS];
  float (*sums)[2], (*spare)[2]; /* openness × weight, and weight */
  int axis;

  /* The volume that is being added. */
  const VlxPreparedVolume *volume;
  gboolean on_lattice;
  VlxAffine to_voxel; /* from the lattice */
  float *alphas;      /* over two cells, for each entry of an optical palette */
  float *through;     /* for each cell, what the volumes so far let through */
} Work;

VlxOpennessMap *
vlx_openness_map_new(void)
{
  return g_new0(VlxOpennessMap, 1);
}

void
vlx_openness_map_free(VlxOpennessMap *self)
{
  g_free(self->data);
  g_bytes_unref(self->bases);
  g_free(self);
}

static guint8 *
clearness_at(const Work *w, gsize i, gsize j, gsize k)
{
  return w->clearness + (k + MARGIN) * w->slice + (j + MARGIN) * w->row + i + MARGIN;
}

static const VlxSlot *
slot_at(const VlxPreparedVolume *volume, const gsize voxel[3])
{
  const VlxLabels *labels = volume->labels;

  if (labels == NULL)
    return &volume->palette->slots[0];

  VlxVec3 p = vlx_affine_point(&volume->to_label, vlx_vec3(voxel[0], voxel[1], voxel[2]));
  for (int a = 0; a < 3; a++)
    if (!(p.v[a] >= -0.5 && p.v[a] < labels->size[a] - 0.5))
      return &volume->palette->slots[labels->outside];
  p = vlx_vec3_add(p, vlx_vec3(0.5, 0.5, 0.5));
  return &volume->palette->slots[vlx_labels_slot(labels, p.x, p.y, p.z)];
}

/* The opacity of two cells' depth of this voxel. */
static float
voxel_alpha(const Work *w, const gsize voxel[3])
{
  const VlxPreparedVolume *volume = w->volume;
  const VlxVoxels *v = volume->voxels;
  gsize index = vlx_voxels_index(v, voxel[0], voxel[1], voxel[2]);
  float a = 0, per_unit = volume->direct_per_unit;

  if (volume->direct) {
    for (guint c = v->components == 4 ? 3 : 0; c < v->components; c++)
      a = fmaxf(a, vlx_element_get(v->type, v->data, index + c) * volume->direct_scale);
  } else {
    const VlxSlot *slot = slot_at(volume, voxel);
    float value = volume->scalars ? vlx_element_get(v->type, v->data, index) : 0;
    guint32 entry = isfinite(value) ? vlx_lookup(&slot->value, value) : 0;
    if (w->alphas != NULL)
      return w->alphas[entry];
    a = volume->palette->entries[entry][3];
    per_unit = slot->per_unit;
  }
  return a > 0 ? 1 - powf(1 - MIN(a, 1), 2 * w->side * per_unit) : 0;
}

/* The voxel of the volume at a place in the lattice, which is counted from the lattice's corner. */
static inline gboolean
find_voxel(const Work *w, VlxVec3 place, gsize voxel[3])
{
  if (!w->on_lattice)
    place = vlx_vec3_add(vlx_affine_point(&w->to_voxel, vlx_vec3_sub(place, vlx_vec3(.5, .5, .5))),
                         vlx_vec3(.5, .5, .5));
  for (int a = 0; a < 3; a++) {
    if (!w->on_lattice && !(place.v[a] >= 0 && place.v[a] < w->volume->voxels->size[a]))
      return FALSE;
    voxel[a] = (gssize)place.v[a];
  }
  return TRUE;
}

/* Each cell takes the mean of eight voxels within it. */
static void
classify_layer(gsize k, guint worker, gpointer data)
{
  const Work *w = data;
  const VlxOccupancy *o = w->volume->occupancy;
  int shift = o != NULL ? __builtin_ctz(o->side) : 0;
  float *through = w->through + k * w->size[1] * w->size[0];

  for (gsize j = 0; j < w->size[1]; j++)
    for (gsize i = 0; i < w->size[0]; i++, through++) {
      const gsize cell[3] = {i, j, k};
      double ends[3][2];
      float sum = 0;
      for (int a = 0; a < 3; a++) {
        ends[a][0] = (cell[a] + 0.25) * w->cell.v[a];
        ends[a][1] = (cell[a] + 0.75) * w->cell.v[a];
      }
      for (int n = 0; n < 8; n++) {
        gsize v[3];
        if (find_voxel(w, vlx_vec3(ends[0][n & 1], ends[1][n >> 1 & 1], ends[2][n >> 2]), v) &&
            (o == NULL ||
             o->distance[((v[2] >> shift) * o->size[1] + (v[1] >> shift)) * o->size[0] +
                         (v[0] >> shift)] == 0))
          sum += voxel_alpha(w, v);
      }
      *through *= 1 - sum / 8;
      *clearness_at(w, i, j, k) = vlx_to_byte(255 * *through);
    }
}

static void
add_volume(Work *w, const VlxPreparedVolume *volume)
{
  const VlxPalette *palette = volume->palette;
  g_autofree float *alphas =
      palette != NULL && palette->optical ? g_new(float, palette->n_entries) : NULL;

  for (guint32 i = 0; alphas != NULL && i < palette->n_entries; i++)
    alphas[i] = 1 - exp2f(palette->entries[i][3] * 2 * w->side);
  w->volume = volume;
  w->on_lattice = vlx_affine_equal(&volume->voxels->matrix, &w->lattice->matrix) &&
                  memcmp(volume->voxels->size, w->lattice->size, sizeof w->lattice->size) == 0;
  w->to_voxel = vlx_affine_multiply(&volume->to_voxel, &w->lattice->matrix);
  w->alphas = alphas;
  vlx_parallel_for(w->size[2], classify_layer, w);
  w->alphas = NULL;
}

/* The stage's rays run up the grid's columns, with depth counted in cells. */
static void
clip_tile(gsize index, guint worker, gpointer data)
{
  const Work *w = data;
  gsize across = (w->size[0] + VLX_TILE - 1) / VLX_TILE, x = index % across, y = index / across;
  const VlxTileSpans *tile = vlx_stage_tile(w->frame->stage, x, y, worker);

  for (guint pixel = 0; tile != NULL && pixel < VLX_TILE * VLX_TILE; pixel++) {
    gsize i = x * VLX_TILE + pixel % VLX_TILE, j = y * VLX_TILE + pixel / VLX_TILE;
    for (gsize k = 0; k < w->size[2] && i < w->size[0] && j < w->size[1]; k++) {
      guint8 *clearness = clearness_at(w, i, j, k);
      float kept = 0;
      for (guint32 s = tile->first[pixel]; s < tile->first[pixel + 1]; s++)
        kept += MAX(MIN(tile->spans[s].end, k + 1.0F) - MAX(tile->spans[s].start, (float)k), 0);
      *clearness = vlx_to_byte(255 - (255 - *clearness) * MIN(kept, 1));
    }
  }
}

static gboolean
apply_clips(Work *w, GError **error)
{
  const VlxAffine *m = &w->lattice->matrix;
  const VlxVec3 zero = {{0, 0, 0}};
  VlxVec3 axes[3];
  VlxFrame frame = *w->frame;

  for (int a = 0; a < 3; a++)
    axes[a] = vlx_vec3_scale(vlx_affine_column(m, a), w->cell.v[a]);
  frame.rays = (VlxRays){
      .width = w->size[0],
      .height = w->size[1],
      .origin = vlx_affine_from_columns(axes[0], axes[1], zero,
                                        vlx_affine_point(m, vlx_vec3(-0.5, -0.5, -0.5))),
      .direction = vlx_affine_from_columns(zero, zero, zero, axes[2]),
      .distance = 1,
      .near = -1,
      .far = w->size[2] + 1.0,
      .right = vlx_vec3_unit(axes[0]),
      .up = vlx_vec3_unit(axes[1]),
      .back = vlx_vec3_unit(vlx_vec3_scale(axes[2], -1)),
  };
  if (!vlx_stage_begin(frame.stage, &frame, VLX_STAGE_CLIPS, error))
    return FALSE;
  vlx_parallel_for((w->size[0] + VLX_TILE - 1) / VLX_TILE *
                       ((w->size[1] + VLX_TILE - 1) / VLX_TILE),
                   clip_tile, w);
  return TRUE;
}

/* Half the directions spiral over a hemisphere, and the others are their opposites, so that a flat
 * wall hides exactly half whichever way it faces. */
static void
spread_directions(Work *w)
{
  const gssize strides[3] = {1, w->row, w->slice};
  const int half = DIRECTIONS / 2;

  for (int d = 0; d < half; d++) {
    double z = (d + 0.5) / half, turn = d * G_PI * (3 - sqrt(5)), r = sqrt(1 - z * z);
    VlxVec3 direction = vlx_vec3(r * cos(turn), r * sin(turn), z);
    for (int n = 0; n < POINTS; n++) {
      for (int a = 0; a < 3; a++) {
        double mm = w->cell.v[a] * vlx_affine_spacing(&w->lattice->matrix, a);
        double cells = round(direction.v[a] * distances[n] * w->side / mm);
        w->offsets[d][n] += (gssize)CLAMP(cells, -MARGIN, MARGIN) * strides[a];
      }
      w->offsets[d + half][n] = -w->offsets[d][n];
    }
  }
}

VLX_VECTORISED static void
look_around(gsize k, guint worker, gpointer data)
{
  const Work *w = data;
  enum {
    WIDTH = 128
  }; /* whole vectors; the margin allows for reading past the row */

  for (gsize j = 0; j < w->size[1]; j++) {
    const guint8 *here = clearness_at(w, 0, j, k);
    guint16 light[WIDTH] = {0};
    for (int d = 0; d < DIRECTIONS; d++)
      for (int i = 0; i < WIDTH; i++) {
        guint16 left = 255;
        for (int n = 0; n < POINTS; n++)
          left = (guint16)(left * here[w->offsets[d][n] + i] + 255) >> 8;
        light[i] += left;
      }

    /* What is seen of a wall is lit by the air in front of it, so clear cells speak for it. */
    float(*out)[2] = w->sums + (k * w->size[1] + j) * w->size[0];
    for (gsize i = 0; i < w->size[0]; i++) {
      float clear = here[i] * (1.0F / 255), weight = clear * clear * clear + 1e-6F;
      out[i][0] = weight * MIN(light[i] * (2.0F / 255 / DIRECTIONS), 1);
      out[i][1] = weight;
    }
  }
}

static void
blur_layer(gsize k, guint worker, gpointer data)
{
  static const float taps[5] = {0.02F, 0.23F, 0.5F, 0.23F, 0.02F};
  const Work *w = data;
  gssize stride = w->axis == 0 ? 1 : w->axis == 1 ? w->size[0] : w->size[0] * w->size[1];
  gssize last = w->size[w->axis] - 1;

  for (gsize j = 0, at = k * w->size[1] * w->size[0]; j < w->size[1]; j++)
    for (gsize i = 0; i < w->size[0]; i++, at++) {
      gssize here = w->axis == 0 ? i : w->axis == 1 ? j : k;
      float sum[2] = {0, 0};
      for (int n = 0; n < 5; n++)
        for (int c = 0; c < 2; c++)
          sum[c] += taps[n] * w->sums[at + (CLAMP(here + n - 2, 0, last) - here) * stride][c];
      memcpy(w->spare[at], sum, sizeof sum);
    }
}

static void
choose_grid(VlxOpenness *o, Work *w)
{
  const VlxLattice *v = w->lattice;
  VlxAffine from_cell = VLX_AFFINE_IDENTITY;
  VlxVec3 extent;
  double least = INFINITY;

  for (int a = 0; a < 3; a++) {
    double side = vlx_affine_spacing(&v->matrix, a);
    extent.v[a] = side * v->size[a];
    least = fmin(least, side);
  }
  w->side = fmax(fmax(fmax(extent.x, extent.y), extent.z) / CELLS, least);
  for (int a = 0; a < 3; a++) {
    o->size[a] = CLAMP(round(extent.v[a] / w->side), 1, CELLS);
    w->cell.v[a] = (double)v->size[a] / o->size[a];
    from_cell.m[a][a] = w->cell.v[a];
    from_cell.m[a][3] = 0.5 * w->cell.v[a] - 0.5;
  }
  from_cell = vlx_affine_multiply(&v->matrix, &from_cell);
  o->to_cell = VLX_AFFINE_IDENTITY;
  vlx_affine_invert(&from_cell, &o->to_cell);
  w->size = o->size;
  w->row = o->size[0] + 2 * MARGIN;
  w->slice = w->row * (o->size[1] + 2 * MARGIN);
}

static gboolean
compute(VlxOpennessMap *self, const VlxFrame *frame, GError **error)
{
  Work w = {frame, &frame->scene->lattice};

  choose_grid(&self->openness, &w);
  gsize count = w.size[0] * w.size[1] * w.size[2],
        padded = w.slice * (w.size[2] + 2 * MARGIN) + 128;
  g_autofree float(*sums)[2] = vlx_try_alloc(2 * count, sizeof *sums, error);
  if (sums == NULL)
    return FALSE;

  G_GNUC_UNUSED g_autofree guint8 *clearness = w.clearness = memset(g_malloc(padded), 255, padded);
  w.through = sums[0]; /* until the sums are needed */
  for (gsize i = 0; i < count; i++)
    w.through[i] = 1;
  for (guint i = 0; i < frame->n_volumes; i++)
    if (!frame->volumes[i].tints)
      add_volume(&w, &frame->volumes[i]);
  if (vlx_shapes_clip_key(frame->scene->shapes) != 0 && !apply_clips(&w, error))
    return FALSE;

  w.sums = sums;
  w.spare = sums + count;
  spread_directions(&w);
  vlx_parallel_for(w.size[2], look_around, &w);
  for (w.axis = 0; w.axis < 3; w.axis++) {
    vlx_parallel_for(w.size[2], blur_layer, &w);
    float(*blurred)[2] = w.spare;
    w.spare = w.sums;
    w.sums = blurred;
  }

  self->openness.data = self->data = g_realloc(self->data, count);
  for (gsize i = 0; i < count; i++)
    self->data[i] = vlx_to_byte(255 * w.sums[i][0] / w.sums[i][1]);
  return TRUE;
}

static GBytes *
list_bases(const VlxFrame *frame)
{
  Basis *bases = g_new0(Basis, frame->n_volumes);

  for (guint i = 0; i < frame->n_volumes; i++) {
    const VlxPreparedVolume *v = &frame->volumes[i];
    if (!v->tints)
      bases[i] = (Basis){v->source->values.serial,
                         v->source->labels.serial,
                         v->palette != NULL ? v->palette->serial : 0,
                         v->direct_per_unit,
                         v->voxels->matrix,
                         v->to_label};
  }
  return g_bytes_new_take(bases, frame->n_volumes * sizeof *bases);
}

const VlxOpenness *
vlx_openness_map_update(VlxOpennessMap *self, const VlxFrame *frame, GError **error)
{
  const VlxLattice *lattice = &frame->scene->lattice;
  g_autoptr(GBytes) bases = list_bases(frame);
  guint64 clip_key = vlx_shapes_clip_key(frame->scene->shapes);

  if (self->openness.serial != 0 && g_bytes_equal(self->bases, bases) &&
      self->clip_key == clip_key && vlx_affine_equal(&self->lattice.matrix, &lattice->matrix) &&
      memcmp(self->lattice.size, lattice->size, sizeof lattice->size) == 0)
    return &self->openness;

  self->openness.serial = 0;
  if (!compute(self, frame, error) ||
      g_cancellable_set_error_if_cancelled(frame->cancellable, error))
    return NULL;
  self->openness.serial = vlx_next_serial();
  g_bytes_unref(self->bases);
  self->bases = g_steal_pointer(&bases);
  self->clip_key = clip_key;
  self->lattice = *lattice;
  return &self->openness;
}

/* Ambient occlusion for volumes, after the intensity level map. On a coarse grid, each cell looks
 * along a number of directions at a few points each, and counts the light that gets past them. Half
 * of all directions is what a flat wall leaves open, so that much counts as fully open.
 *
 * The cells' transmittances are kept. After an edit of voxels, only the cells in it are classified
 * again, and only those that can see them look around again. */
#include "render/vlx-ambient-occlusion-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "render/stage/vlx-stage-private.h"
#include "render/vlx-ranges-private.h"

#define CELLS 112 /* along the longest side of the volumes' box, at most */
#define DIRECTIONS 32
#define POINTS 6
#define MARGIN 12L /* cells of clear air around the grid: the farthest point */
#define BLUR 2     /* cells that the smoothing reaches to each side */
#define RUN 32     /* cells of a row that look around together */

static const double distances[POINTS] = {1.5, 2.7, 4, 6, 8.5, MARGIN};

/* What a map depends on of one volume. */
typedef struct {
  guint64 values_serial, labels_serial, palette_serial;
  double direct_per_unit;
  VlxAffine matrix, to_label;
} Basis;

struct VlxAmbientOcclusionMap {
  VlxAmbientOcclusion ambient_occlusion;
  guint8 *data;
  guint8 *transmittance; /* of two cells' depth, with the margin; 255 is clear */

  /* What it was made from. */
  Basis *bases;
  guint n_bases;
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
  guint8 *transmittance;
  gssize offsets[DIRECTIONS][POINTS];

  /* The cells that are being worked on. Arrays that are not the map's own hold just these. */
  VlxBlockBox box;
  gsize box_size[3];
  float (*sums)[2], (*spare)[2]; /* the unoccluded share × weight, and weight */
  int axis;

  /* The volume that is being added. */
  const VlxPreparedVolume *volume;
  gboolean on_lattice;
  VlxAffine to_voxel; /* from the lattice */
  float *alphas;      /* over two cells, for each entry of an optical palette */
  float *through;     /* for each cell, what the volumes so far let through */
} Work;

VlxAmbientOcclusionMap *
vlx_ambient_occlusion_map_new(void)
{
  return g_new0(VlxAmbientOcclusionMap, 1);
}

void
vlx_ambient_occlusion_map_free(VlxAmbientOcclusionMap *self)
{
  g_free(self->data);
  g_free(self->transmittance);
  g_free(self->bases);
  g_free(self);
}

static guint8 *
transmittance_at(const Work *w, gsize i, gsize j, gsize k)
{
  return w->transmittance + (k + MARGIN) * w->slice + (j + MARGIN) * w->row + i + MARGIN;
}

/* Makes @box the cells to work on, and returns how many they are. */
static gsize
set_box(Work *w, VlxBlockBox box)
{
  w->box = box;
  for (int a = 0; a < 3; a++)
    w->box_size[a] = box.last[a] + 1 - box.first[a];
  return w->box_size[0] * w->box_size[1] * w->box_size[2];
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
classify_layer(gsize layer, guint worker, gpointer data)
{
  const Work *w = data;
  const VlxOccupancy *o = w->volume->occupancy;
  int shift = o != NULL ? __builtin_ctz(o->side) : 0;
  float *through = w->through + layer * w->box_size[1] * w->box_size[0];
  const gsize k = w->box.first[2] + layer;

  for (gssize j = w->box.first[1]; j <= w->box.last[1]; j++)
    for (gssize i = w->box.first[0]; i <= w->box.last[0]; i++, through++) {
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
      *transmittance_at(w, i, j, k) = vlx_to_byte(255 * *through);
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
  vlx_parallel_for(w->box_size[2], classify_layer, w);
  w->alphas = NULL;
}

/* The stage's rays run up the grid's columns, with depth counted in cells. */
static void
clip_tile(gsize index, guint worker, gpointer data)
{
  const Work *w = data;
  gsize across = (w->size[0] + VLX_TILE - 1) / VLX_TILE, x = index % across, y = index / across;
  const gsize first[3] = {w->box.first[0], w->box.first[1], w->box.first[2]},
              last[3] = {w->box.last[0], w->box.last[1], w->box.last[2]};

  if (x < first[0] / VLX_TILE || x > last[0] / VLX_TILE || y < first[1] / VLX_TILE ||
      y > last[1] / VLX_TILE)
    return;

  const VlxTileSpans *tile = vlx_stage_tile(w->frame->stage, x, y, worker);
  for (guint pixel = 0; tile != NULL && pixel < VLX_TILE * VLX_TILE; pixel++) {
    gsize i = x * VLX_TILE + pixel % VLX_TILE, j = y * VLX_TILE + pixel / VLX_TILE;
    if (i < first[0] || i > last[0] || j < first[1] || j > last[1])
      continue;
    for (gsize k = first[2]; k <= last[2]; k++) {
      guint8 *transmittance = transmittance_at(w, i, j, k);
      float kept = 0;
      for (guint32 s = tile->first[pixel]; s < tile->first[pixel + 1]; s++)
        kept += MAX(MIN(tile->spans[s].end, k + 1.0F) - MAX(tile->spans[s].start, (float)k), 0);
      *transmittance = vlx_to_byte(255 - (255 - *transmittance) * MIN(kept, 1));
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

/* For the @count cells from @here on. It reads a whole run, which the margin allows for. */
VLX_VECTORISED static void
look_around_run(const Work *w, const guint8 *here, gsize count, float (*out)[2])
{
  guint16 light[RUN] = {0};

  for (int d = 0; d < DIRECTIONS; d++)
    for (int i = 0; i < RUN; i++) {
      guint16 left = 255;
      for (int n = 0; n < POINTS; n++)
        left = (guint16)(left * here[w->offsets[d][n] + i] + 255) >> 8;
      light[i] += left;
    }

  /* What is seen of a wall is lit by the air in front of it, so clear cells speak for it. */
  for (gsize i = 0; i < count; i++) {
    float clear = here[i] * (1.0F / 255), weight = clear * clear * clear + 1e-6F;
    out[i][0] = weight * MIN(light[i] * (2.0F / 255 / DIRECTIONS), 1);
    out[i][1] = weight;
  }
}

static void
look_around(gsize k, guint worker, gpointer data)
{
  const Work *w = data;
  const gssize *first = w->box.first;
  const gsize *size = w->box_size;

  for (gsize j = 0; j < size[1]; j++)
    for (gsize i = 0; i < size[0]; i += RUN)
      look_around_run(w, transmittance_at(w, first[0] + i, first[1] + j, first[2] + k),
                      MIN(RUN, size[0] - i), w->sums + (k * size[1] + j) * size[0] + i);
}

static void
blur_layer(gsize k, guint worker, gpointer data)
{
  static const float taps[2 * BLUR + 1] = {0.02F, 0.23F, 0.5F, 0.23F, 0.02F};
  const Work *w = data;
  gssize stride = w->axis == 0   ? 1
                  : w->axis == 1 ? w->box_size[0]
                                 : w->box_size[0] * w->box_size[1];
  gssize last = w->box_size[w->axis] - 1;

  for (gsize j = 0, at = k * w->box_size[1] * w->box_size[0]; j < w->box_size[1]; j++)
    for (gsize i = 0; i < w->box_size[0]; i++, at++) {
      gssize here = w->axis == 0 ? i : w->axis == 1 ? j : k;
      float sum[2] = {0, 0};
      for (int n = 0; n <= 2 * BLUR; n++)
        for (int c = 0; c < 2; c++)
          sum[c] += taps[n] * w->sums[at + (CLAMP(here + n - BLUR, 0, last) - here) * stride][c];
      memcpy(w->spare[at], sum, sizeof sum);
    }
}

static void
choose_grid(VlxAmbientOcclusion *o, Work *w)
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

/* Finds the transmittance of the cells in @box. */
static gboolean
classify_cells(Work *w, VlxBlockBox box, GError **error)
{
  const VlxFrame *frame = w->frame;
  gsize count = set_box(w, box);
  g_autofree float *through = vlx_try_alloc(count, sizeof *through, error);

  if (through == NULL)
    return FALSE;
  for (gsize i = 0; i < count; i++)
    through[i] = 1;
  w->through = through;
  for (guint i = 0; i < frame->n_volumes; i++)
    if (!frame->volumes[i].tints)
      add_volume(w, &frame->volumes[i]);
  w->through = NULL;
  return vlx_shapes_clip_key(frame->scene->shapes) == 0 || apply_clips(w, error);
}

/* Puts the ambient occlusion of the cells in @box into @data. */
static gboolean
find_ambient_occlusion(Work *w, VlxBlockBox box, guint8 *data, GError **error)
{
  gsize count = set_box(w, vlx_block_box_grow(box, BLUR, w->size));
  g_autofree float(*sums)[2] = vlx_try_alloc(2 * count, sizeof *sums, error);

  if (sums == NULL)
    return FALSE;
  w->sums = sums;
  w->spare = sums + count;
  spread_directions(w);
  vlx_parallel_for(w->box_size[2], look_around, w);
  for (w->axis = 0; w->axis < 3; w->axis++) {
    vlx_parallel_for(w->box_size[2], blur_layer, w);
    float(*blurred)[2] = w->spare;
    w->spare = w->sums;
    w->sums = blurred;
  }

  const gssize *first = w->box.first;
  for (gssize k = box.first[2]; k <= box.last[2]; k++)
    for (gssize j = box.first[1]; j <= box.last[1]; j++) {
      float(*row)[2] = w->sums + ((k - first[2]) * w->box_size[1] + j - first[1]) * w->box_size[0];
      guint8 *out = data + (k * w->size[1] + j) * w->size[0];
      for (gssize i = box.first[0]; i <= box.last[0]; i++)
        out[i] = vlx_to_byte(255 * row[i - first[0]][0] / row[i - first[0]][1]);
    }
  return TRUE;
}

static Basis
basis_of(const VlxPreparedVolume *v)
{
  if (v->tints)
    return (Basis){0};
  return (Basis){v->source->values.serial,
                 v->source->labels.serial,
                 v->palette != NULL ? v->palette->serial : 0,
                 v->direct_per_unit,
                 v->voxels->matrix,
                 v->to_label};
}

/* The cells that edits have reached. */
typedef struct {
  VlxVec3 low, high;  /* the coordinates of a box around them */
  VlxAffine to_voxel; /* from what was edited to its volume's voxels, */
  VlxAffine to_cell;  /* and from those to the cells */
} Edits;

/* Widens @low..@high by the box from @from to @to, as @map moves it. */
static void
take_in_box(const VlxAffine *map, VlxVec3 from, VlxVec3 to, VlxVec3 *low, VlxVec3 *high)
{
  for (int corner = 0; corner < 8; corner++) {
    VlxVec3 p =
        vlx_affine_point(map, vlx_vec3(corner & 1 ? to.x : from.x, corner & 2 ? to.y : from.y,
                                       corner & 4 ? to.z : from.z));
    for (int a = 0; a < 3; a++) {
      low->v[a] = fmin(low->v[a], p.v[a]);
      high->v[a] = fmax(high->v[a], p.v[a]);
    }
  }
}

/* A voxel takes the label at its centre, so an edit of labels reaches up to a voxel farther. */
static void
note_edit(const VlxRegion *r, gpointer data)
{
  Edits *edits = data;
  const VlxVec3 half = {{0.5, 0.5, 0.5}};
  VlxVec3 from = vlx_vec3_sub(vlx_vec3(r->x, r->y, r->z), half);
  VlxVec3 low = vlx_vec3(INFINITY, INFINITY, INFINITY), high = vlx_vec3_scale(low, -1);

  take_in_box(&edits->to_voxel, from, vlx_vec3_add(from, vlx_vec3(r->size_x, r->size_y, r->size_z)),
              &low, &high);
  take_in_box(&edits->to_cell, vlx_vec3_sub(low, half), vlx_vec3_add(high, half), &edits->low,
              &edits->high);
}

/* FALSE unless @volume differs from @old by known edits of its voxels alone. */
static gboolean
note_edits(const VlxAmbientOcclusion *ambient_occlusion, const VlxPreparedVolume *volume,
           const Basis *old, Edits *edits)
{
  const Basis now = basis_of(volume);

  if (now.palette_serial != old->palette_serial || now.direct_per_unit != old->direct_per_unit ||
      !vlx_affine_equal(&now.matrix, &old->matrix) ||
      !vlx_affine_equal(&now.to_label, &old->to_label))
    return FALSE;

  edits->to_cell = vlx_affine_multiply(&ambient_occlusion->to_cell, &now.matrix);
  edits->to_voxel = VLX_AFFINE_IDENTITY;
  if (now.values_serial != old->values_serial &&
      !vlx_voxels_foreach_edit(&volume->source->values, old->values_serial, note_edit, edits))
    return FALSE;
  return now.labels_serial == old->labels_serial ||
         (vlx_affine_invert(&now.to_label, &edits->to_voxel) &&
          vlx_voxels_foreach_edit(&volume->source->labels, old->labels_serial, note_edit, edits));
}

/* FALSE if the map must be made anew. */
static gboolean
find_edits(const VlxAmbientOcclusionMap *self, const VlxFrame *frame, Edits *edits)
{
  const VlxLattice *lattice = &frame->scene->lattice;

  if (self->ambient_occlusion.serial == 0 || self->n_bases != frame->n_volumes ||
      self->clip_key != vlx_shapes_clip_key(frame->scene->shapes) ||
      !vlx_affine_equal(&self->lattice.matrix, &lattice->matrix) ||
      memcmp(self->lattice.size, lattice->size, sizeof lattice->size) != 0)
    return FALSE;
  for (guint i = 0; i < frame->n_volumes; i++)
    if (!note_edits(&self->ambient_occlusion, &frame->volumes[i], &self->bases[i], edits))
      return FALSE;
  return TRUE;
}

const VlxAmbientOcclusion *
vlx_ambient_occlusion_map_update(VlxAmbientOcclusionMap *self, const VlxFrame *frame,
                                 GError **error)
{
  Edits edits = {{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}};
  const gboolean anew = !find_edits(self, frame, &edits);
  Work w = {frame, &frame->scene->lattice};
  VlxBlockBox box;

  if (!anew && edits.low.x > edits.high.x)
    return &self->ambient_occlusion;

  self->ambient_occlusion.serial = 0;
  choose_grid(&self->ambient_occlusion, &w);
  for (int a = 0; a < 3; a++) {
    double last = w.size[a] - 1;
    box.first[a] = anew ? 0 : CLAMP(floor(edits.low.v[a]), 0, last);
    box.last[a] = anew ? last : CLAMP(ceil(edits.high.v[a]), 0, last);
  }
  if (anew) {
    gsize padded = w.slice * (w.size[2] + 2 * MARGIN) + RUN;
    self->transmittance = memset(g_realloc(self->transmittance, padded), 255, padded);
    self->ambient_occlusion.data = self->data =
        g_realloc(self->data, w.size[0] * w.size[1] * w.size[2]);
  }
  w.transmittance = self->transmittance;
  if (!classify_cells(&w, box, error) ||
      !find_ambient_occlusion(&w, vlx_block_box_grow(box, MARGIN + BLUR, w.size), self->data,
                              error) ||
      g_cancellable_set_error_if_cancelled(frame->cancellable, error))
    return NULL;

  self->ambient_occlusion.serial = vlx_next_serial();
  self->bases = g_renew(Basis, self->bases, frame->n_volumes);
  self->n_bases = frame->n_volumes;
  for (guint i = 0; i < frame->n_volumes; i++)
    self->bases[i] = basis_of(&frame->volumes[i]);
  self->clip_key = vlx_shapes_clip_key(frame->scene->shapes);
  self->lattice = frame->scene->lattice;
  return &self->ambient_occlusion;
}

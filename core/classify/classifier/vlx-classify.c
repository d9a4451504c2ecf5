/* Colours and lights each voxel, a stretch of a row at a time. */
#include "classify/classifier/vlx-classify-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "classify/vlx-gradients-private.h"

#define STRETCH 256 /* voxels, whose working arrays stay in the first cache */

typedef float Rgba __attribute__((vector_size(16), aligned(4)));

typedef struct {
  const VlxClassifyInputs *inputs;
  const VlxPalette *palette;
  const VlxLabels *labels; /* may be NULL */
  gboolean scalars, labels_on_grid;
  VlxAffine to_labels;  /* from a voxel of the grid */
  float to_world[3][3]; /* for gradients */
  float light[3];
  float per_unit; /* of the result */

  VlxRegion region;
  gpointer out;
  VlxRun *run;
  gsize rows_done;
} Work;

typedef struct {
  gsize x, y, z, count;
  float values[STRETCH];
  guint32 slots[STRETCH];
  float lambert[STRETCH];   /* |N·L| */
  float steepness[STRETCH]; /* the gradient's length, in stored values per mm */
  Rgba colors[STRETCH];
} Stretch;

gboolean
vlx_classify_same_grid(const VlxVoxels *a, const VlxVoxels *b)
{
  return memcmp(a->size, b->size, sizeof a->size) == 0 && vlx_affine_equal(&a->matrix, &b->matrix);
}

static void
find_slots(const Work *work, Stretch *s)
{
  const VlxLabels *labels = work->labels;

  if (labels == NULL || work->labels_on_grid) {
    for (gsize i = 0; i < s->count; i++)
      s->slots[i] = labels != NULL ? vlx_labels_slot(labels, s->x + i, s->y, s->z)
                                   : work->palette->n_slots - 1;
    return;
  }

  /* From the row's start, so that a voxel gets the same label whatever region it is done in. */
  VlxVec3 start = vlx_affine_point(&work->to_labels, vlx_vec3(0, s->y, s->z));
  VlxVec3 step = vlx_affine_column(&work->to_labels, 0);
  start = vlx_vec3_add(start, vlx_vec3(0.5, 0.5, 0.5));
  for (gsize i = 0; i < s->count; i++) {
    VlxVec3 p = vlx_vec3_along(start, step, s->x + i);
    gboolean inside = p.x >= 0 && p.x < labels->size[0] && p.y >= 0 && p.y < labels->size[1] &&
                      p.z >= 0 && p.z < labels->size[2];
    s->slots[i] = inside ? vlx_labels_slot(labels, p.x, p.y, p.z) : labels->outside;
  }
}

VLX_VECTORISED static void
find_light(const Work *work, const float *restrict gx, const float *restrict gy,
           const float *restrict gz, gsize count, float *restrict lambert,
           float *restrict steepness)
{
  const Work w = *work;

  for (gsize i = 0; i < count; i++) {
    float x = w.to_world[0][0] * gx[i] + w.to_world[0][1] * gy[i] + w.to_world[0][2] * gz[i];
    float y = w.to_world[1][0] * gx[i] + w.to_world[1][1] * gy[i] + w.to_world[1][2] * gz[i];
    float z = w.to_world[2][0] * gx[i] + w.to_world[2][1] * gy[i] + w.to_world[2][2] * gz[i];
    steepness[i] = sqrtf(x * x + y * y + z * z);
    lambert[i] = fabsf(x * w.light[0] + y * w.light[1] + z * w.light[2]) / (steepness[i] + FLT_MIN);
  }
}

static void
find_colors(const Work *work, Stretch *s, gboolean lit)
{
  const VlxPalette *palette = work->palette;
  const Rgba *entries = (const Rgba *)palette->entries;
  const VlxColor *color = &work->inputs->settings.ambient;
  const Rgba ambient = {color->red, color->green, color->blue, 1}, diffuse = {1, 1, 1, 0};
  float known_opacity = 0, known_per_unit = 0, converted = 0;

  for (gsize i = 0; i < s->count; i++) {
    const VlxSlot *slot = &palette->slots[s->slots[i]];
    float value = work->scalars ? s->values[i] : slot->label;
    Rgba c = entries[isfinite(value) ? vlx_lookup(&slot->value, value) : 0];

    if (palette->gradient_opacity)
      c[3] *= entries[vlx_lookup(&slot->gradient, s->steepness[i])][0];
    if (slot->per_unit != work->per_unit && c[3] > 0) {
      if (c[3] != known_opacity || slot->per_unit != known_per_unit) {
        known_opacity = c[3];
        known_per_unit = slot->per_unit;
        converted = 1 - powf(1 - c[3], slot->per_unit / work->per_unit);
      }
      c[3] = converted;
    }
    s->colors[i] = lit && s->steepness[i] > 0 ? c * (ambient + diffuse * s->lambert[i]) : c;
  }
}

VLX_VECTORISED static void
pack(const float *restrict levels, gsize count, VlxElementType type, gpointer out)
{
  if (type == VLX_ELEMENT_TYPE_UINT8)
    for (gsize i = 0; i < count; i++)
      ((guint8 *)out)[i] = (int)MIN(levels[i] * 255 + 0.5F, 255);
  else
    for (gsize i = 0; i < count; i++)
      ((guint16 *)out)[i] = (int)MIN(levels[i] * 65535 + 0.5F, 65535);
}

/* @gradient is NULL where nothing needs one. */
static void
do_row(gsize y, gsize z, float *const gradient[3], gpointer data)
{
  Work *work = data;
  const VlxRegion *r = &work->region;
  const VlxClassifySettings *settings = &work->inputs->settings;
  const VlxVoxels *voxels = &work->inputs->values;
  gsize voxel_size = 4 * vlx_element_size(settings->element_type);
  guint8 *out = (guint8 *)work->out + ((z - r->z) * r->size_y + y - r->y) * r->size_x * voxel_size;
  Stretch s = {.y = y, .z = z};

  for (gsize i = 0; i < r->size_x; i += STRETCH) {
    s.x = r->x + i;
    s.count = MIN(STRETCH, r->size_x - i);
    if (work->scalars)
      vlx_voxels_read(voxels, vlx_voxels_index(voxels, s.x, y, z), s.count, s.values);
    if (gradient != NULL)
      find_light(work, gradient[0] + i, gradient[1] + i, gradient[2] + i, s.count, s.lambert,
                 s.steepness);
    find_slots(work, &s);
    find_colors(work, &s, settings->shading);
    pack((const float *)s.colors, 4 * s.count, settings->element_type, out + i * voxel_size);
  }

  gsize done = (gsize)g_atomic_pointer_add(&work->rows_done, 1);
  if (done % 256 == 0)
    vlx_run_progress(work->run, (double)done / (double)(r->size_y * r->size_z));
}

/* Adds one row's part of the gradient of "is this voxel's label". The row is @j and @k away, and
 * @w are the weights for centre, edge and corner. */
VLX_VECTORISED static void
add_neighbours(const guint32 *own, const guint32 *other, gsize count, int j, int k,
               const float w[3], float *restrict gx, float *restrict gy, float *restrict gz)
{
  const float wx = w[j * j + k * k], wy = j * w[k != 0], wz = k * w[j != 0];
  const float wy_aside = j * w[1 + (k != 0)], wz_aside = k * w[1 + (j != 0)];

  /* Counting those that differ leaves an exact 0 within a label. */
  for (gsize i = 0; i < count; i++) {
    float before = own[i + 1] != other[i], level = own[i + 1] != other[i + 1];
    float after = own[i + 1] != other[i + 2];
    gx[i] += wx * (after - before);
    gy[i] += wy * level + wy_aside * (before + after);
    gz[i] += wz * level + wz_aside * (before + after);
  }
}

/* The region's part of a row of labels, with one more at each end; the edge repeats. */
VLX_VECTORISED static void
read_slots(const Work *work, gssize y, gssize z, guint32 *restrict out)
{
  const VlxLabels labels = *work->labels;
  gsize x = work->region.x, count = work->region.size_x;

  y = CLAMP(y, 0, (gssize)labels.size[1] - 1);
  z = CLAMP(z, 0, (gssize)labels.size[2] - 1);
  for (gsize i = 0; i < count; i++)
    out[i + 1] = vlx_labels_slot(&labels, x + i, y, z);
  out[0] = vlx_labels_slot(&labels, MAX(x, 1) - 1, y, z);
  out[count + 1] = vlx_labels_slot(&labels, MIN(x + count, labels.size[0] - 1), y, z);
}

/* Without scalars, the normals come from each label's own outline. */
static void
do_outlined_row(Work *work, gssize y, gssize z)
{
  gsize count = work->region.size_x;
  g_autofree guint32 *own = g_new(guint32, 2 * (count + 2));
  g_autofree float *g = g_new0(float, 3 * count);
  guint32 *other = own + count + 2;
  float w[3];

  vlx_gradient_weights(work->inputs->settings.gradient_method, w);
  read_slots(work, y, z, own);
  for (int row = 0; row < 9; row++) {
    int j = row % 3 - 1, k = row / 3 - 1;
    read_slots(work, y + j, z + k, other);
    add_neighbours(own, other, count, j, k, w, g, g + count, g + 2 * count);
  }
  /* Weights that should cancel, as on both sides of a thin sheet, leave rounding behind. */
  for (gsize i = 0; i < 3 * count; i++)
    g[i] = fabsf(g[i]) > 1e-5F ? g[i] : 0;
  do_row(y, z, (float *const[]){g, g + count, g + 2 * count}, work);
}

static void
do_slice(gsize index, guint worker, gpointer data)
{
  Work *work = data;
  const VlxRegion *r = &work->region;
  const VlxClassifySettings *settings = &work->inputs->settings;
  VlxRegion slice = {r->x, r->y, r->z + index, r->size_x, r->size_y, 1};

  if (!vlx_run_check(work->run, NULL))
    return;
  if (work->scalars && (settings->shading || work->palette->gradient_opacity)) {
    vlx_gradients_foreach_row(&work->inputs->values, settings->gradient_method, &slice, do_row,
                              work);
    return;
  }
  for (gsize y = r->y; y < r->y + r->size_y; y++)
    if (settings->shading)
      do_outlined_row(work, y, slice.z);
    else
      do_row(y, slice.z, NULL, work);
}

static void
find_maps(Work *work)
{
  const VlxClassifyInputs *inputs = work->inputs;
  const VlxVoxels *grid = vlx_classify_grid(inputs);
  VlxVec3 light = inputs->settings.light;
  VlxAffine inverse;

  light = vlx_vec3_length(light) > 0 ? vlx_vec3_unit(light) : vlx_vec3(0, 1, 0);
  vlx_affine_invert(&grid->matrix, &inverse);
  for (int i = 0; i < 3; i++) {
    work->light[i] = light.v[i];
    for (int j = 0; j < 3; j++)
      work->to_world[i][j] = inverse.m[j][i];
  }
  if (work->labels != NULL) {
    work->labels_on_grid = vlx_classify_same_grid(grid, &inputs->labels);
    vlx_affine_invert(&inputs->labels.matrix, &inverse);
    work->to_labels = vlx_affine_multiply(&inverse, &grid->matrix);
  }
}

VlxBuffer *
vlx_classify(const VlxClassifyInputs *inputs, const VlxRegion *region, VlxRun *run, GError **error)
{
  VlxElementType type = inputs->settings.element_type;
  g_autoptr(VlxPalette) palette = NULL;
  Work work = {inputs, .scalars = inputs->values.storage != NULL, .region = *region, .run = run};

  if (inputs->labels.storage != NULL &&
      (work.labels = vlx_labels_get(&inputs->labels, error)) == NULL)
    return NULL;

  g_autofree gpointer out = vlx_try_alloc(region->size_x * region->size_y * region->size_z,
                                          4 * vlx_element_size(type), error);
  if (out == NULL)
    return NULL;
  VlxVolumeSnapshot volume = {.settings.labels.surroundings = 1,
                              .values = inputs->values,
                              .labels = inputs->labels,
                              .rows = inputs->rows};
  vlx_palette_update(&palette, &volume, work.labels, (VlxPaletteOptions){.density = 1});
  work.out = out;
  work.palette = palette;
  work.per_unit = palette->slots[palette->n_slots - 1].per_unit;
  find_maps(&work);
  vlx_parallel_for(region->size_z, do_slice, &work);
  if (!vlx_run_check(run, error))
    return NULL;

  VlxBuffer *result = vlx_buffer_new_take(g_steal_pointer(&out), type, region->size_x,
                                          region->size_y, region->size_z, 4, error);
  if (result != NULL)
    g_object_set(result, "opacity-unit", 1.0 / work.per_unit, NULL);
  return result;
}

/* What the texels of each grid are. */
#include "render/gl/vlx-gl-grids-private.h"

#include "base/vlx-parallel-private.h"
#include "classify/vlx-gradients-private.h"

#define HALF_MAX 65504.0F
#define DIRECT_GAIN 1024.0F /* lifts faint 16-bit opacities out of the half floats' subnormals */

static const VlxGlFormat half_floats = {GL_RGBA16F, GL_RGBA, GL_HALF_FLOAT, 8, TRUE};
static const VlxGlFormat integers[] = {
    [1] = {GL_R8UI, GL_RED_INTEGER, GL_UNSIGNED_BYTE, 1},
    [2] = {GL_R16UI, GL_RED_INTEGER, GL_UNSIGNED_SHORT, 2},
    [4] = {GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT, 4},
};

/* Rounds a value no larger than HALF_MAX. Scaling puts the exponent where a half float has it. */
static inline guint16
to_half(float value)
{
  union {
    float f;
    guint32 u;
  } in = {value}, normal = {fabsf(value)}, small = {fabsf(value) + 0.5F};

  return (in.u >> 16 & 0x8000) |
         (normal.f < 0x1p-14F ? small.u & 0x7ff : (normal.u - (112U << 23) + 0x1000) >> 13);
}

typedef void (*RowFunc)(const VlxGlGrid *grid, gsize first, gsize count, gpointer texels);

typedef struct {
  const VlxGlGrid *grid;
  const VlxRegion *region;
  guint8 *texels;
  RowFunc row;
} Filling;

static void
fill_slice(gsize z, guint worker, gpointer data)
{
  const Filling *self = data;
  const VlxRegion *r = self->region;
  const gsize *size = self->grid->size;

  for (gsize y = 0; y < r->size_y; y++)
    self->row(self->grid, ((r->z + z) * size[1] + r->y + y) * size[0] + r->x, r->size_x,
              self->texels + (z * r->size_y + y) * r->size_x * self->grid->format.bytes);
}

/* Defines a grid's fill function by what it does to one row. */
#define FILL_BY_ROWS(name)                                                                      \
  static void name##_row(const VlxGlGrid *grid, gsize first, gsize count, gpointer texels);     \
  static void name(const VlxGlGrid *grid, const VlxRegion *region, gpointer texels)             \
  {                                                                                             \
    vlx_parallel_for(region->size_z, fill_slice, &(Filling){grid, region, texels, name##_row}); \
  }                                                                                             \
  static void name##_row(const VlxGlGrid *grid, gsize first, gsize count, gpointer texels)

/* Signed integers are shifted to unsigned ones, since signed textures merge their two least values.
 */
FILL_BY_ROWS(fill_scalars)
{
  const VlxVoxels *volume = grid->volume->voxels;
  gsize stride = volume->components;

  if (grid->format.bytes == 1) {
    const guint8 *in = volume->data + first * stride, flip = grid->offset < 0 ? 0x80 : 0;
    for (gsize i = 0; i < count; i++)
      ((guint8 *)texels)[i] = in[i * stride] ^ flip;
  } else if (grid->format.bytes == 2) {
    const guint16 *in = (const guint16 *)volume->data + first * stride,
                  flip = grid->offset < 0 ? 0x8000 : 0;
    for (gsize i = 0; i < count; i++)
      ((guint16 *)texels)[i] = in[i * stride] ^ flip;
  } else {
    for (gsize i = 0; i < count; i++) {
      float value = vlx_element_get(volume->type, volume->data, (first + i) * stride);
      ((float *)texels)[i] = isfinite(value) ? MIN(value, 3.39e38F) : G_MAXFLOAT;
    }
  }
}

/* Premultiplied. A voxel that is not finite has the least negative alpha. */
FILL_BY_ROWS(fill_direct)
{
  const VlxVoxels *volume = grid->volume->voxels;
  guint16(*out)[4] = texels;

  for (gsize i = 0; i < count; i++) {
    float v[4] = {0};
    gboolean finite = TRUE;

    for (guint c = 0; c < volume->components; c++) {
      v[c] = vlx_element_get(volume->type, volume->data, (first + i) * volume->components + c);
      finite = finite && isfinite(v[c]);
      v[c] = CLAMP(v[c] * grid->volume->direct_scale, 0, 1);
    }
    if (volume->components < 4)
      v[3] = MAX(v[0], MAX(v[1], v[2]));
    for (int c = 0; c < 3; c++)
      out[i][c] = finite ? to_half(v[c] * v[3] * DIRECT_GAIN) : 0;
    out[i][3] = to_half(finite ? v[3] * DIRECT_GAIN : -0x1p-14F);
  }
}

FILL_BY_ROWS(fill_labels)
{
  memcpy(texels, grid->volume->labels->data + first * grid->format.bytes,
         count * grid->format.bytes);
}

FILL_BY_ROWS(fill_distances)
{
  memcpy(texels, grid->volume->occupancy->distance + first, count);
}

FILL_BY_ROWS(fill_ambient_occlusion)
{
  memcpy(texels, grid->frame->ambient_occlusion->data + first, count);
}

FILL_BY_ROWS(fill_shadows)
{
  memcpy(texels, grid->frame->shadows->data + first, count);
}

static guint
greatest_bound(const VlxOccupancy *blocks, gsize x, gsize y, gsize z)
{
  guint most = 0;

  for (gsize k = z; k < MIN(z + VLX_GL_GROUP, blocks->size[2]); k++)
    for (gsize j = y; j < MIN(y + VLX_GL_GROUP, blocks->size[1]); j++)
      for (gsize i = x; i < MIN(x + VLX_GL_GROUP, blocks->size[0]); i++)
        most = MAX(most, blocks->bound[((k * blocks->size[1] + j) * blocks->size[0] + i) *
                                       blocks->bound_stride]);
  return most;
}

/* For each block, its distance, its bound and that of its group, these two times the winning sign.
 */
FILL_BY_ROWS(fill_bounds)
{
  const VlxOccupancy *blocks = grid->volume->occupancy;
  gsize x = first % grid->size[0], y = first / grid->size[0] % grid->size[1],
        z = first / grid->size[0] / grid->size[1];
  float(*out)[4] = texels;
  guint group = 0;

  for (gsize i = 0; i < count; i++, x++) {
    if (i == 0 || x % VLX_GL_GROUP == 0)
      group =
          greatest_bound(blocks, x - x % VLX_GL_GROUP, y - y % VLX_GL_GROUP, z - z % VLX_GL_GROUP);
    out[i][0] = blocks->distance[first + i];
    out[i][1] =
        grid->scale * blocks->bound_values[blocks->bound[(first + i) * blocks->bound_stride]];
    out[i][2] = grid->scale * blocks->bound_values[group];
    out[i][3] = 0;
  }
}

static guint16 *
gradient_texel(const Filling *self, gsize x, gsize y, gsize z)
{
  const VlxRegion *r = self->region;
  return (guint16 *)self->texels + 4 * (((z - r->z) * r->size_y + y - r->y) * r->size_x + x - r->x);
}

static void
store_gradient_row(gsize y, gsize z, float *const gradient[3], gpointer data)
{
  const Filling *self = data;
  guint16 *out = gradient_texel(self, self->region->x, y, z);
  const float *gx = gradient[0], *gy = gradient[1], *gz = gradient[2];
  float gain = 1 / self->grid->scale;
  gsize count = self->region->size_x;

  for (gsize i = 0; i < count; i++) {
    out[4 * i] = to_half(gx[i] * gain);
    out[4 * i + 1] = to_half(gy[i] * gain);
    out[4 * i + 2] = to_half(gz[i] * gain);
    out[4 * i + 3] = 0;
  }
}

static void
store_gradient_edit(const Filling *self, const VlxGradientEdit *edit)
{
  VlxRegion r;

  if (!vlx_gl_region_intersect(&edit->region, self->region, &r))
    return;
  for (gsize z = r.z; z < r.z + r.size_z; z++)
    for (gsize y = r.y; y < r.y + r.size_y; y++)
      for (gsize x = r.x; x < r.x + r.size_x; x++) {
        VlxVec3 g = vlx_gradient_edit_get(edit, self->grid->volume->voxels, x, y, z);
        double gain = fmin(1 / self->grid->scale, HALF_MAX / vlx_vec3_length(g));
        for (int c = 0; c < 3; c++)
          gradient_texel(self, x, y, z)[c] = to_half(g.v[c] * gain);
      }
}

static void
fill_gradients(const VlxGlGrid *grid, const VlxRegion *region, gpointer texels)
{
  const VlxSceneSnapshot *scene = grid->frame->scene;
  Filling filling = {grid, region, texels};

  vlx_gradients_foreach_row(grid->volume->voxels, scene->settings.gradient_method, region,
                            store_gradient_row, &filling);
  const GPtrArray *edits = grid->volume->source->gradient_edits;
  for (guint i = 0; i < edits->len; i++)
    store_gradient_edit(&filling, edits->pdata[i]);
}

static void
set_source(VlxGlGrid *self, const gsize size[3], VlxGlFormat format, guint64 serial,
           void (*fill)(const VlxGlGrid *, const VlxRegion *, gpointer))
{
  self->used = TRUE;
  memcpy(self->size, size, sizeof self->size);
  self->format = format;
  self->serial = serial;
  self->fill = fill;
}

double
vlx_gl_half_step(const VlxFrame *frame, const VlxAffine *to_voxel)
{
  double longest = 0;

  for (int corner = 0; corner < 4; corner++) {
    VlxVec3 ahead = vlx_rays_direction(&frame->rays, corner & 1 ? frame->rays.width : 0,
                                       corner & 2 ? frame->rays.height : 0);
    longest = fmax(longest, vlx_vec3_length(vlx_affine_direction(to_voxel, ahead)));
  }
  return 4 * ceil(longest * frame->step / 2 / 4);
}

static void
describe_scalars(VlxGlGrid *self)
{
  const VlxGlContext *context = &self->device->context;
  const VlxPreparedVolume *volume = self->volume;
  VlxElementType type = volume->voxels->type;
  VlxGlFormat format = {GL_R32F, GL_RED, GL_FLOAT, 4,
                        context->filters_floats && !volume->non_finite};

  if (vlx_element_size(type) == 1) {
    format = (VlxGlFormat){GL_R8, GL_RED, GL_UNSIGNED_BYTE, 1, TRUE};
    self->scale = G_MAXUINT8;
  } else if (vlx_element_size(type) == 2 && context->filters_16_bits) {
    format = (VlxGlFormat){GL_R16, GL_RED, GL_UNSIGNED_SHORT, 2, TRUE};
    self->scale = G_MAXUINT16;
  } else if (vlx_element_size(type) == 2) {
    format = integers[2];
  }
  self->offset = type == VLX_ELEMENT_TYPE_INT8    ? G_MININT8
                 : type == VLX_ELEMENT_TYPE_INT16 ? G_MININT16
                                                  : 0;
  set_source(self, volume->voxels->size, format, volume->voxels->serial, fill_scalars);

  /* Pre-integration reads half a step to either side of a sample. */
  if (volume->pre_integrated)
    self->apron += vlx_gl_half_step(self->frame, &volume->to_voxel);
}

static void
describe_gradients(VlxGlGrid *self)
{
  const VlxSceneSnapshot *scene = self->frame->scene;
  const VlxVoxels *volume = self->volume->voxels;

  set_source(self, volume->size, half_floats, volume->serial, fill_gradients);
  self->edits = volume;
  self->recipe = scene->settings.gradient_method;

  /* Edits are given in the world. */
  if (self->volume->source->gradient_edits->len > 0) {
    self->recipe = self->recipe * 31 + g_double_hash(&volume->scale);
    for (int i = 0; i < 9; i++)
      self->recipe = self->recipe * 1000003 + g_double_hash(&volume->matrix.m[i / 3][i % 3]);
  }

  /* A power of 16 that brings the steepest gradient within a half float, so that few edits change
   * it. */
  if (vlx_element_size(volume->type) == 4) {
    VlxStatistics values = vlx_voxels_statistics(volume);
    double range = values.count > 0 ? values.maximum - values.minimum : 0;
    if (range > 0)
      self->scale = exp2(4 * ceil(log2(fmax(range, 1e-30)) / 4) - 16);
  }
}

static void
describe_blocks(VlxGlGrid *self, double reach)
{
  const VlxOccupancy *blocks = self->volume->occupancy;

  if (blocks->bound != NULL) {
    set_source(self, blocks->size, (VlxGlFormat){GL_RGBA32F, GL_RGBA, GL_FLOAT, 16}, blocks->serial,
               fill_bounds);
    self->scale = vlx_gl_winning_sign(self->volume);
  } else {
    set_source(self, blocks->size, (VlxGlFormat){GL_R8, GL_RED, GL_UNSIGNED_BYTE, 1},
               blocks->serial, fill_distances);
  }
  self->apron = reach / blocks->side;
  for (int i = 0; i < 3; i++)
    self->from_space.m[i][i] = 1.0 / blocks->side;
}

static void
describe_ambient_occlusion(VlxGlGrid *self)
{
  const VlxAmbientOcclusion *ambient_occlusion = self->frame->ambient_occlusion;

  set_source(self, ambient_occlusion->size, (VlxGlFormat){GL_R8, GL_RED, GL_UNSIGNED_BYTE, 1, TRUE},
             ambient_occlusion->serial, fill_ambient_occlusion);
  self->from_space =
      vlx_affine_multiply(&ambient_occlusion->to_cell, &self->volume->voxels->matrix);
}

static void
describe_shadows(VlxGlGrid *self)
{
  const VlxShadows *shadows = self->frame->shadows;

  set_source(self, shadows->size, (VlxGlFormat){GL_R8, GL_RED, GL_UNSIGNED_BYTE, 1, TRUE},
             shadows->serial, fill_shadows);
  self->from_space = vlx_affine_multiply(&shadows->to_cell, &self->volume->voxels->matrix);
  self->apron += vlx_affine_spacing(&shadows->lift, 0);
}

void
vlx_gl_grids_describe(VlxGlGrid grids[VLX_GL_N_GRIDS], gboolean with_shared)
{
  const VlxPreparedVolume *volume = grids->volume;
  VlxBlendMode mode = volume->settings->blend_mode;

  for (VlxGlGrid *grid = grids; grid < grids + VLX_GL_N_GRIDS; grid++) {
    grid->from_space = VLX_AFFINE_IDENTITY;
    grid->apron = 2;
    grid->scale = 1;
  }
  grids[VLX_GL_VOLUME].edits = volume->voxels;
  if (volume->direct) {
    set_source(&grids[VLX_GL_VOLUME], volume->voxels->size, half_floats, volume->voxels->serial,
               fill_direct);
    grids[VLX_GL_VOLUME].scale = 1 / DIRECT_GAIN;
  } else if (volume->scalars) {
    describe_scalars(&grids[VLX_GL_VOLUME]);
    if (volume->lit || (volume->palette->gradient_opacity && mode != VLX_BLEND_MODE_AVERAGE))
      describe_gradients(&grids[VLX_GL_GRADIENTS]);
  }

  if (volume->labels != NULL) {
    VlxGlGrid *labels = &grids[VLX_GL_LABELS];
    labels->edits = &volume->source->labels;
    labels->recipe = volume->labels->serial;
    labels->from_space = volume->to_label;
    set_source(labels, volume->labels->size, integers[volume->labels->slot_size],
               labels->edits->serial, fill_labels);
  }
  if (volume->occupancy != NULL)
    describe_blocks(&grids[VLX_GL_BLOCKS], grids[VLX_GL_VOLUME].apron);
  if (with_shared && grids->frame->ambient_occlusion != NULL)
    describe_ambient_occlusion(&grids[VLX_GL_AMBIENT_OCCLUSION]);
  if (with_shared && grids->frame->shadows != NULL)
    describe_shadows(&grids[VLX_GL_SHADOWS]);
}

/* The CPU back end: it tells the kernel about a pass, and runs it over the tiles. */
#include "render/vlx-backend-private.h"

#include "base/vlx-parallel-private.h"
#include "classify/vlx-gradients-private.h"
#include "render/cpu/vlx-gradient-field-private.h"
#include "render/cpu/vlx-kernel-private.h"
#include "render/trace/vlx-wave-private.h"
#include "render/vlx-visibility-private.h"
#include "simd/vlx-simd-level-private.h"

#define NARROWEST_BEAM 4 /* pixels: the widest packet */
#define WIDEST_BEAM 4.0  /* voxels */
/* The most, as a share of white, that a pixel may lose where two planes get one sample. */
#define MERGE_ERROR 0.01

typedef struct {
  VlxKernelFunc *draw_tile;
  VlxGradientField *own_gradients; /* of the one volume that can have edited gradients */
  const VlxKernel *kernels;        /* during a pass */

  VlxWaveFunc *trace_tile;
  VlxWave **waves; /* for each worker, made when it first traces */
  const VlxTracePass *pass;
} VlxCpu;

static const struct {
  VlxKernelFunc *draw_tile;
  VlxWaveFunc *trace_tile;
} levels[] = {
    [VLX_SIMD_LEVEL_BASELINE] = {vlx_kernel_baseline, vlx_wave_baseline},
#ifdef __x86_64__
    [VLX_SIMD_LEVEL_AVX2] = {vlx_kernel_avx2, vlx_wave_avx2},
    [VLX_SIMD_LEVEL_AVX512] = {vlx_kernel_avx512, vlx_wave_avx512},
#endif
};

static gpointer
open_backend(gboolean chosen, const char *device, GError **error)
{
  VlxCpu *self = g_new0(VlxCpu, 1);

  self->draw_tile = levels[vlx_simd_level()].draw_tile;
  self->trace_tile = levels[vlx_simd_level()].trace_tile;
  self->waves = g_new0(VlxWave *, vlx_parallel_threads());
  return self;
}

static void
close_backend(gpointer state)
{
  VlxCpu *self = state;

  g_clear_pointer(&self->own_gradients, vlx_gradient_field_free);
  for (guint i = 0; i < vlx_parallel_threads(); i++)
    g_aligned_free(self->waves[i]);
  g_free(self->waves);
  g_free(self);
}

/* From column @column of the rays' matrices: 3 for the ray at the picture's corner, or else 0 or 1
 * for what a pixel to the right or downward adds. */
static VlxGridRay
make_grid_ray(const VlxKernel *k, const VlxAffine *from_world, int column)
{
  const VlxRays *rays = &k->frame->rays;
  VlxVec3 direction = vlx_affine_column(&rays->direction, column);
  VlxVec3 origin =
      vlx_vec3_along(vlx_affine_column(&rays->origin, column), direction, k->depth_zero);
  VlxVec3 step = vlx_vec3_scale(vlx_affine_direction(from_world, direction), k->frame->step);

  origin =
      column == 3 ? vlx_affine_point(from_world, origin) : vlx_affine_direction(from_world, origin);
  return (VlxGridRay){{origin.x, origin.y, origin.z}, {step.x, step.y, step.z}};
}

/* Rays never cross in front of the eye, so the same ones are outermost at every depth. */
static void
add_to_spread(VlxGrid *grid, const VlxGridRay *per_pixel, double t_in_view)
{
  for (int a = 0; a < 3; a++) {
    gboolean falls = per_pixel->origin[a] + t_in_view * per_pixel->step[a] < 0;
    VlxGridRay *spread = falls ? &grid->spread_low : &grid->spread_high;
    spread->origin[a] += per_pixel->origin[a];
    spread->step[a] += per_pixel->step[a];
  }
}

static VlxGrid
make_grid(const VlxKernel *k, gconstpointer data, VlxElementType type, guint components,
          const gsize size[3], const VlxAffine *from_world)
{
  VlxGrid grid = {data, type, components, {size[0], size[1], size[2]}, vlx_element_size(type)};

  grid.row = grid.element * components * size[0];
  grid.slice = grid.row * size[1];
  grid.slice_voxels = size[0] * size[1];
  grid.bytes = grid.slice * size[2];
  grid.has_fast_path = components == 1 && MIN(MIN(size[0], size[1]), size[2]) >= 4 &&
                       G_BYTE_ORDER == G_LITTLE_ENDIAN;
  grid.is_huge = grid.bytes > G_MAXINT32;

  grid.corner = make_grid_ray(k, from_world, 3);
  grid.per_column = make_grid_ray(k, from_world, 0);
  grid.per_row = make_grid_ray(k, from_world, 1);
  add_to_spread(&grid, &grid.per_column, k->last_t);
  add_to_spread(&grid, &grid.per_row, k->last_t);
  return grid;
}

static void
set_depths(VlxKernel *k)
{
  const VlxFrame *frame = k->frame;
  const VlxPreparedVolume *volume = k->prepared;
  double front, back;

  vlx_rays_depth_range(&frame->rays, frame->scene->volume_box.corners, 8, &front, &back);
  k->depth_zero = (round((front + back) / 2 / frame->step) + frame->phase) * frame->step;

  /* No volume is more steps deep than this; the limit holds against absurd cameras. */
  const double limit = 1e5;
  k->first_t = fmin(
      fmax((fmax(front - frame->step, frame->rays.near) - k->depth_zero) / frame->step, -limit),
      limit);
  k->last_t =
      fmin(fmax((fmin(back + frame->step, frame->rays.far) - k->depth_zero) / frame->step, -limit),
           limit);
  if (volume->occupancy != NULL && volume->occupancy->low.x > volume->occupancy->high.x)
    k->last_t = k->first_t;
}

static void
set_grids(VlxKernel *k)
{
  const VlxFrame *frame = k->frame;
  const VlxPreparedVolume *volume = k->prepared;
  const VlxVoxels *v = volume->voxels;
  gboolean as_words = volume->direct && v->type == VLX_ELEMENT_TYPE_UINT8 && v->components == 4 &&
                      G_BYTE_ORDER == G_LITTLE_ENDIAN;

  k->volume = make_grid(k, v->data, as_words ? VLX_ELEMENT_TYPE_UINT32 : v->type,
                        as_words ? 1 : v->components, v->size, &volume->to_voxel);
  k->plain_values = volume->scalars && k->volume.has_fast_path && !volume->non_finite &&
                    v->type != VLX_ELEMENT_TYPE_INT8 && k->settings->filter == VLX_FILTER_LINEAR;
  if (volume->labels != NULL) {
    const VlxLabels *labels = volume->labels;
    VlxElementType type = labels->slot_size == 1   ? VLX_ELEMENT_TYPE_UINT8
                          : labels->slot_size == 2 ? VLX_ELEMENT_TYPE_UINT16
                                                   : VLX_ELEMENT_TYPE_UINT32;
    VlxAffine to_label = vlx_affine_multiply(&volume->to_label, &volume->to_voxel);
    k->labels = make_grid(k, labels->data, type, 1, labels->size, &to_label);
    k->shared_grid = vlx_labels_share_grid(volume);
  }
  if (frame->ambient_occlusion != NULL) {
    const VlxAmbientOcclusion *o = frame->ambient_occlusion;
    k->occlusion = make_grid(k, o->data, VLX_ELEMENT_TYPE_UINT8, 1, o->size, &o->to_cell);
  }
  if (frame->shadows != NULL) {
    const VlxShadows *s = frame->shadows;
    k->shadows = make_grid(k, s->data, VLX_ELEMENT_TYPE_UINT8, 1, s->size, &s->to_cell);
  }
}

static void
set_normals(VlxCpu *self, VlxKernel *k)
{
  const VlxFrame *frame = k->frame;
  const VlxPreparedVolume *volume = k->prepared;
  double unit = volume->scalars ? vlx_gradient_unit(volume->voxels) : 1, largest = 0;

  if (volume->scalars) {
    gboolean worth_it = !k->frame->few_rays || volume->source->gradient_edits->len > 0;
    const guint32 *field = worth_it ? vlx_gradient_field_get(volume, &self->own_gradients) : NULL;
    k->gradients =
        make_grid(k, field, VLX_ELEMENT_TYPE_UINT32, 1, volume->voxels->size, &volume->to_voxel);
  }
  vlx_gradient_weights(k->settings->gradient_method, k->gradient_weights);
  k->per_gradient_unit = 1 / unit;

  for (int i = 0; i < 9; i++)
    largest = fmax(largest, fabs(volume->to_voxel.m[i / 3][i % 3]));
  for (int i = 0; i < 9; i++)
    k->to_normal[i % 3][i / 3] = volume->to_voxel.m[i / 3][i % 3] / largest;
  k->normal_length = unit * largest;

  int exponent;
  gboolean power_of_two = frexpf(frame->light.shininess, &exponent) == 0.5F;
  k->squarings = power_of_two && exponent >= 2 && exponent <= 10 ? exponent - 2 : -1;
}

/* The key up to which the default row gives one colour. */
static float
find_flat_key(const VlxKernel *k)
{
  const VlxPalette *palette = k->prepared->palette;
  const VlxLookup *row = &palette->slots[palette->n_slots - 1].value;
  const guint32(*entries)[4] = (const guint32(*)[4])palette->entries + (gsize)row->first;
  int way = k->sign, start = way > 0 ? 0 : row->last, end = start;

  while (end != row->last - start &&
         memcmp(entries[end + way], entries[start], sizeof *entries) == 0)
    end += way;
  return row->scale != 0 ? k->sign * (end + 0.5F - row->bias) / row->scale : G_MAXFLOAT;
}

static VlxInterval
find_visible_values(const VlxPalette *palette, gboolean default_only)
{
  VlxInterval values;

  vlx_palette_visible_values(palette, default_only, &values.low, &values.high);
  return values;
}

static void
set_values(VlxKernel *k)
{
  const VlxPreparedVolume *volume = k->prepared;
  VlxBlendMode mode = k->settings->blend_mode;

  k->visible_in_any_row = k->visible_in_default_row = (VlxInterval){-INFINITY, INFINITY};
  if (volume->scalars && !vlx_blend_reduces_values(mode)) {
    k->visible_in_any_row = find_visible_values(volume->palette, FALSE);
    k->visible_in_default_row = find_visible_values(volume->palette, TRUE);
  }
  k->composites_entries = mode == VLX_BLEND_MODE_COMPOSITE && k->target.depths == NULL &&
                          !volume->direct && volume->palette->optical && !volume->pre_integrated;

  k->sign =
      (mode == VLX_BLEND_MODE_MINIMUM) != (volume->scalars && volume->voxels->scale < 0) ? -1 : 1;
  if (volume->occupancy == NULL || volume->occupancy->bound == NULL)
    return;

  VlxInterval visible = find_visible_values(volume->palette, FALSE);
  k->invisible_key = k->sign > 0 ? visible.low : -visible.high;
  k->may_seed = volume->labels == NULL && !volume->palette->gradient_opacity &&
                k->frame->light.fog == VLX_FOG_NONE && k->target.depths == NULL;
  if (k->may_seed)
    k->flat_key = find_flat_key(k);
}

/* The length in mm of a step along the most slanted ray, which is at a corner of the picture. */
static double
longest_step(const VlxFrame *frame)
{
  const VlxRays *rays = &frame->rays;
  double longest = 0;

  for (int corner = 0; corner < 4; corner++) {
    VlxVec3 pixel = vlx_vec3(corner & 1 ? rays->width : 0, corner & 2 ? rays->height : 0, 0);
    longest = fmax(longest, vlx_vec3_length(vlx_affine_point(&rays->direction, pixel)));
  }
  return longest * frame->step;
}

/* A wider beam shares its surveys among more packets, but touches more blocks than each of them. */
static guint
choose_beam_side(const VlxKernel *kernels, guint count)
{
  double apart = 0; /* neighbouring rays, in voxels */
  guint side = VLX_TILE;

  for (const VlxKernel *k = kernels; k < kernels + count; k++)
    for (int a = 0; a < 3; a++)
      apart = fmax(apart, k->volume.spread_high.origin[a] - k->volume.spread_low.origin[a]);
  while (side > NARROWEST_BEAM && (side - 1) * apart > WIDEST_BEAM)
    side /= 2;
  return side;
}

static void
set_beam_side(VlxKernel *k, guint side)
{
  const int *n = k->volume.n;
  gssize offset = 0;

  for (int a = 2; a >= 0; a--)
    offset = offset * n[a] + lround(fmin(fmax(side * k->volume.per_row.origin[a], -n[a]), n[a]));
  k->beam_side = side;
  k->volume.to_beam_below = k->gradients.to_beam_below = offset;
}

static void
draw_tile(gsize index, guint worker, gpointer data)
{
  const VlxCpu *self = data;
  const VlxFrame *frame = self->kernels->frame;
  guint across = (frame->rays.width + VLX_TILE - 1) / VLX_TILE;
  guint x = index % across, y = index / across;

  if (!g_cancellable_is_cancelled(frame->cancellable))
    self->draw_tile(self->kernels, x * VLX_TILE, y * VLX_TILE,
                    vlx_stage_tile(frame->stage, x, y, worker));
}

/* @volume may be NULL. */
static void
set_kernel(VlxCpu *self, VlxKernel *k, const VlxFrame *frame, const VlxPreparedVolume *volume,
           const VlxTarget *target)
{
  const VlxColor *color = &frame->scene->settings.background_color;
  const VlxVec3 *light = &frame->light.direction;

  *k = (VlxKernel){
      .frame = frame,
      .prepared = volume,
      .settings = &frame->scene->settings,
      .target = *target,
      .background = {color->red * color->alpha, color->green * color->alpha,
                     color->blue * color->alpha, color->alpha},
      .to_light = {light->x, light->y, light->z},
  };
  if (k->prepared != NULL) {
    set_depths(k);
    set_grids(k);
    set_values(k);
    if (k->settings->blend_mode == VLX_BLEND_MODE_COMPOSITE && target->depths == NULL)
      k->merge_limit = MERGE_ERROR / longest_step(frame);
    if (volume->lit || (volume->palette != NULL && volume->palette->gradient_opacity))
      set_normals(self, k);
  }
}

static VlxKernel *
make_kernels(VlxCpu *self, const VlxFrame *frame, const VlxTarget *target)
{
  VlxKernel *kernels = g_new(VlxKernel, MAX(frame->n_volumes, 1));
  gboolean any_edited = FALSE;

  for (guint i = 0; i < frame->n_volumes; i++) {
    set_kernel(self, &kernels[i], frame, &frame->volumes[i], target);
    any_edited |= frame->volumes[i].source->gradient_edits->len > 0;
  }
  if (frame->n_volumes == 0)
    set_kernel(self, kernels, frame, NULL, target);
  guint beam_side = choose_beam_side(kernels, frame->n_volumes);
  for (guint i = 0; i < MAX(frame->n_volumes, 1); i++)
    set_beam_side(&kernels[i], beam_side);
  if (!any_edited)
    g_clear_pointer(&self->own_gradients, vlx_gradient_field_free);
  return kernels;
}

static gsize
count_tiles(const VlxFrame *frame)
{
  gsize across = (frame->rays.width + VLX_TILE - 1) / VLX_TILE;
  return across * ((frame->rays.height + VLX_TILE - 1) / VLX_TILE);
}

static gboolean
draw(gpointer state, const VlxFrame *frame, const VlxTarget *target, GError **error)
{
  VlxCpu *self = state;
  g_autofree VlxKernel *kernels = make_kernels(self, frame, target);

  self->kernels = kernels;
  vlx_parallel_for(count_tiles(frame), draw_tile, self);
  return TRUE;
}

static void
trace_tile(gsize index, guint worker, gpointer data)
{
  const VlxCpu *self = data;
  const VlxTracePass *pass = self->pass;
  guint across = (pass->view.width + VLX_TILE - 1) / VLX_TILE;
  guint x = index % across, y = index / across;

  if (g_cancellable_is_cancelled(pass->frame->cancellable))
    return;
  if (self->waves[worker] == NULL)
    self->waves[worker] = g_aligned_alloc0(1, sizeof(VlxWave), 64);
  self->trace_tile(self->waves[worker], pass, self->kernels, x * VLX_TILE, y * VLX_TILE);
  vlx_trace_pass_add(pass, x, y, self->waves[worker]->paths, pass->n_samples, worker);
}

static gboolean
trace(gpointer state, const VlxTracePass *pass, GError **error)
{
  VlxCpu *self = state;
  g_autofree VlxKernel *kernels = make_kernels(self, pass->frame, &(VlxTarget){0});

  self->kernels = kernels;
  self->pass = pass;
  vlx_parallel_for(count_tiles(pass->frame), trace_tile, self);
  return TRUE;
}

const VlxBackendFuncs vlx_cpu_backend = {VLX_BACKEND_CPU, open_backend, close_backend, draw, trace};

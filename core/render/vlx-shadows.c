/* Shadows, by a grid of transmittance that faces the key light. docs/reference/rendering.md defines
 * it.
 *
 * The CPU kernel casts one ray from the light down each column of the grid, through the same
 * volumes, clips and surfaces as a picture's rays, and notes the optical depth of each cell. A
 * sweep then carries the light from slice to slice: each slice absorbs some, and blurs the rest a
 * little, which makes the penumbra. */
#include "render/vlx-shadows-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "model/shapes/vlx-shape-data-private.h"
#include "model/vlx-hash-private.h"
#include "render/stage/vlx-stage-private.h"
#include "render/vlx-backend-private.h"
#include "render/vlx-visibility-private.h"

/* The cells along the scene's diagonal follow the picture's size, and so does their cost. */
#define PIXELS_FOR_A_CELL 3.2
#define FEWEST_CELLS 96
#define MOST_CELLS 320
#define MOST_STEPS 4 /* samples in a cell's depth */
#define MARGIN 3     /* clear cells around everything that is seen */
#define PATCH ((gsize)VLX_PATCH_WIDTH * VLX_PATCH_HEIGHT)

/* A sample reads the grid this many cells away from itself, or it would lie in its own shadow. */
#define ALONG_NORMAL 1.5
#define TOWARD_LIGHT 1.0

/* The stage ends a ray at an opaque face, but blurred light gets behind one. */
#define NEARLY_OPAQUE 0.999

struct VlxShadowMap {
  VlxShadows shadows;
  guint64 key; /* of all that it was made from */
  guint8 *transmittances;
  float *optical_depths; /* all 0 between updates, as are the marks of their patches */
  guint8 *marks;
  gsize capacity; /* in cells */
  VlxStage *stage;
  gpointer cpu;
};

/* Where the grid lies. */
typedef struct {
  VlxVec3 axes[3]; /* unit vectors; the third leads away from the light */
  VlxVec3 first;   /* the point at which the light enters the first cell */
  double diagonal; /* of the scene, in mm */
  double side;     /* of a cell, in mm */
  guint steps;
} Layout;

VlxShadowMap *
vlx_shadow_map_new(void)
{
  VlxShadowMap *self = g_new0(VlxShadowMap, 1);

  self->stage = vlx_stage_new();
  self->cpu = vlx_cpu_backend.open(TRUE, NULL, NULL);
  return self;
}

static void
free_cells(VlxShadowMap *self)
{
  g_clear_pointer(&self->transmittances, g_free);
  g_clear_pointer(&self->optical_depths, g_free);
  g_clear_pointer(&self->marks, g_free);
  self->capacity = 0;
}

void
vlx_shadow_map_free(VlxShadowMap *self)
{
  free_cells(self);
  vlx_stage_free(self->stage);
  vlx_cpu_backend.close(self->cpu);
  g_free(self);
}

static void
choose_cells(const VlxFrame *frame, Layout *layout)
{
  double pixels = sqrt((double)frame->rays.width * frame->rays.height), voxel = 0;
  VlxVec3 corners[16];
  guint n_corners = vlx_scene_snapshot_corners(frame->scene, corners);

  layout->diagonal = 1e-9;
  for (guint i = 0; i < n_corners; i++)
    for (guint j = 0; j < i; j++)
      layout->diagonal =
          fmax(layout->diagonal, vlx_vec3_length(vlx_vec3_sub(corners[i], corners[j])));
  for (guint i = 0; i < frame->n_volumes; i++) {
    double own = vlx_mean_voxel_side(frame->volumes[i].voxels);
    if (!frame->volumes[i].tints && (voxel == 0 || own < voxel))
      voxel = own;
  }
  layout->side =
      fmax(layout->diagonal / CLAMP(pixels / PIXELS_FOR_A_CELL, FEWEST_CELLS, MOST_CELLS), voxel);
  layout->steps = voxel > 0 ? fmin(round(layout->side / voxel), MOST_STEPS) : 1;
}

static void
choose_axes(const VlxFrame *frame, Layout *layout)
{
  double a = VLX_RADIANS(frame->scene->settings.light_azimuth);

  layout->axes[0] =
      vlx_vec3_along(vlx_vec3_scale(frame->rays.right, cos(a)), frame->rays.back, -sin(a));
  layout->axes[2] = vlx_vec3_scale(frame->light.direction, -1);
  layout->axes[1] = vlx_vec3_cross(layout->axes[2], layout->axes[0]);
}

/* The box around a volume's blocks that are not empty. */
static VlxBox
find_occupied_box(const VlxPreparedVolume *volume)
{
  const VlxOccupancy *blocks = volume->occupancy;
  VlxVec3 low, high;
  VlxBox box = {.exists = !volume->tints && (blocks == NULL || blocks->low.x <= blocks->high.x)};

  for (int a = 0; a < 3; a++) {
    double last = volume->voxels->size[a] - 1.0;
    low.v[a] = (blocks != NULL ? fmax(blocks->low.v[a], 0) : 0) - 0.5;
    high.v[a] = (blocks != NULL ? fmin(blocks->high.v[a], last) : last) + 0.5;
  }
  for (int i = 0; i < 8; i++)
    box.corners[i] = vlx_affine_point(&volume->voxels->matrix, vlx_box_corner(low, high, i));
  return box;
}

/* The grid holds what can be seen. Its points lie whole cells from the scene's centre, so that they
 * stay put when that changes. */
static void
fit_grid(const VlxFrame *frame, Layout *layout, gsize size[3])
{
  const VlxVec3 centre = vlx_scene_snapshot_centre(frame->scene);

  layout->first = centre;
  for (int a = 0; a < 3; a++) {
    double low = MOST_CELLS, high = -MOST_CELLS;
    for (guint i = 0; i <= frame->n_volumes; i++) {
      VlxBox box =
          i < frame->n_volumes ? find_occupied_box(&frame->volumes[i]) : frame->scene->surface_box;
      for (int corner = 0; corner < 8 && box.exists; corner++) {
        double cells =
            vlx_vec3_dot(vlx_vec3_sub(box.corners[corner], centre), layout->axes[a]) / layout->side;
        low = fmin(low, fmax(cells, -MOST_CELLS));
        high = fmax(high, fmin(cells, MOST_CELLS));
      }
    }
    low = floor(fmin(low, high)) - MARGIN;

    /* llvmpipe compiles a shader anew whenever a texture's side becomes a power of two. */
    gsize unit = a == 0 ? VLX_PATCH_WIDTH : VLX_PATCH_HEIGHT;
    size[a] = ((gsize)(ceil(high) + MARGIN - low) + unit) / unit * unit;
    while ((size[a] & (size[a] - 1)) == 0)
      size[a] += unit;
    layout->first = vlx_vec3_along(layout->first, layout->axes[a], low * layout->side);
  }
}

static void
set_lookup(VlxShadows *shadows, const Layout *layout)
{
  for (int a = 0; a < 3; a++) {
    for (int b = 0; b < 3; b++) {
      shadows->to_cell.m[a][b] = layout->axes[a].v[b] / layout->side;
      shadows->lift.m[a][b] = layout->axes[a].v[b] * ALONG_NORMAL;
    }
    shadows->to_cell.m[a][3] = -vlx_vec3_dot(layout->first, layout->axes[a]) / layout->side;
  }
  shadows->to_cell.m[2][3] -= TOWARD_LIGHT;
}

/* Cell (i, j, k) lies on the ray of pixel (i, j), between k and k + 1 sides deep. */
static VlxRays
find_light_rays(const Layout *layout, const gsize size[3])
{
  const VlxVec3 zero = {{0, 0, 0}};
  VlxRays rays = {
      .width = size[0],
      .height = size[1],
      .origin = vlx_affine_from_columns(vlx_vec3_scale(layout->axes[0], layout->side),
                                        vlx_vec3_scale(layout->axes[1], layout->side), zero,
                                        layout->first),
      .direction = vlx_affine_from_columns(zero, zero, zero, layout->axes[2]),
      .distance = layout->diagonal,
      .far = size[2] * layout->side,
      .right = layout->axes[0],
      .up = vlx_vec3_scale(layout->axes[1], -1),
      .back = vlx_vec3_scale(layout->axes[2], -1),
  };

  vlx_rays_shift(&rays, -0.5, -0.5);
  return rays;
}

/* Solid surfaces cast shadows. Lines, markers and the cursor's planes do not. */
static GArray *
list_casters(const GArray *surfaces)
{
  GArray *casters = g_array_new(FALSE, FALSE, sizeof(VlxSurfaceData));

  for (guint i = 0; i < surfaces->len; i++) {
    VlxSurfaceData surface = g_array_index(surfaces, VlxSurfaceData, i);
    surface.opacity = fmin(surface.opacity, NEARLY_OPAQUE);
    if (surface.style == VLX_SURFACE_STYLE_SOLID)
      g_array_append_val(casters, surface);
  }
  return casters;
}

static gboolean
cast_light_rays(VlxShadowMap *self, const VlxFrame *picture, const Layout *layout, GError **error)
{
  const gsize *size = self->shadows.size;
  g_autoptr(GArray) casters = list_casters(picture->scene->shapes->surfaces);
  g_autoptr(GArray) no_markers = g_array_new(FALSE, FALSE, sizeof(VlxMarkerData));
  g_autofree VlxPreparedVolume *volumes = g_new(VlxPreparedVolume, picture->n_volumes);
  VlxShapes shapes = *picture->scene->shapes;
  VlxSceneSnapshot scene = *picture->scene;
  VlxFrame frame = {.scene = &scene,
                    .rays = find_light_rays(layout, size),
                    .pixel_scale = 1,
                    .stage = self->stage,
                    .cancellable = picture->cancellable,
                    .volumes = volumes,
                    .step = layout->side / layout->steps,
                    .phase = 0.5};
  VlxOpticalDepths cells = {self->optical_depths, self->marks, size[2], layout->steps};

  shapes.surfaces = casters;
  shapes.markers = no_markers;
  scene.shapes = &shapes;
  memset(scene.settings.show_planes, 0, sizeof scene.settings.show_planes);
  for (guint i = 0; i < picture->n_volumes; i++) {
    volumes[frame.n_volumes] = picture->volumes[i];
    volumes[frame.n_volumes].lit = volumes[frame.n_volumes].rim_cuts = FALSE;
    frame.n_volumes += !picture->volumes[i].tints;
  }
  return vlx_stage_begin(self->stage, &frame, VLX_STAGE_CLIPS | VLX_STAGE_SURFACES, error) &&
         vlx_cpu_backend.draw(self->cpu, &frame, &(VlxTarget){.optical_depths = &cells}, error) &&
         !g_cancellable_set_error_if_cancelled(frame.cancellable, error);
}

VLX_VECTORISED static void
note_light(const float *restrict light, guint8 *restrict transmittances, gsize count)
{
  for (gsize i = 0; i < count; i++) {
    float level = light[i] * 255 + 0.5F; /* lround() would not be vectorised */
    transmittances[i] = (int)level;
  }
}

/* Takes from the @light what a patch absorbs, and clears the patch. */
VLX_VECTORISED static void
absorb_in_patch(float *restrict light, float *restrict optical_depths, gsize row)
{
  for (int j = 0; j < VLX_PATCH_HEIGHT; j++, light += row, optical_depths += row)
#pragma GCC unroll 1
    for (int i = 0; i < VLX_PATCH_WIDTH; i++) {
      /* 2^−x, as (1 − x ln 2 / 64)^64. The floors keep the products clear of denormals. */
      float through = 0.25F - optical_depths[i] * (float)(G_LN2 / 64);
      through = 0.75F + (through + fabsf(through)) / 2;
      for (int n = 0; n < 6; n++)
        through *= through;
      light[i] = light[i] * through + 1e-9F;
      optical_depths[i] = 0;
    }
}

static void
absorb(VlxShadowMap *self, gsize k, float *light)
{
  const gsize *size = self->shadows.size, first = k * size[0] * size[1];
  guint8 *mark = self->marks + first / PATCH;

  for (gsize j = 0; j < size[1]; j += VLX_PATCH_HEIGHT)
    for (gsize at = j * size[0]; at < (j + 1) * size[0]; at += VLX_PATCH_WIDTH, *mark++ = FALSE)
      if (*mark)
        absorb_in_patch(light + at, self->optical_depths + first + at, size[0]);
}

VLX_VECTORISED static void
blur_line(const float *restrict in, float *restrict out, gsize count, gsize stride, float weight)
{
  const float *before = in - stride, *after = in + stride;

  for (gsize i = 0; i < count; i++)
    out[i] = in[i] + weight * (before[i] + after[i] - 2 * in[i]);
}

/* Each cell gives @weight of its light to each neighbour, along one axis and then along the other.
 * The outermost cells stay fully lit, in @spare too. */
static void
blur(float *light, float *spare, const gsize size[3], float weight)
{
  const gsize row = size[0], inner = row * (size[1] - 2);

  blur_line(light + row, spare + row, inner, 1, weight);
  for (gsize first = row; first <= inner; first += row)
    spare[first] = spare[first + row - 1] = 1;
  blur_line(spare + row, light + row, inner, row, weight);
}

/* A disc of light blurs a shadow by a standard deviation of distance × tan(radius) / 2. The sweep's
 * blur grows with the distance's root, and is made to agree at a quarter of the scene's diagonal.
 */
static void
sweep(VlxShadowMap *self, const Layout *layout, double softness)
{
  const gsize *size = self->shadows.size, slice = size[0] * size[1];
  double variance = layout->diagonal / 4 / layout->side * pow(tan(VLX_RADIANS(softness)) / 2, 2);
  guint blurs = ceil(2 * variance);
  g_autofree float *light = g_new(float, slice), *spare = g_new(float, slice);

  for (gsize i = 0; i < slice; i++)
    light[i] = spare[i] = 1;
  for (gsize k = 0; k < size[2]; k++) {
    note_light(light, self->transmittances + k * slice, slice);
    absorb(self, k, light);
    for (guint n = 0; n < blurs; n++)
      blur(light, spare, size, variance / blurs / 2);
  }
}

/* The grid's size changes as the light turns, so it is given room to grow. */
static gboolean
make_room(VlxShadowMap *self, GError **error)
{
  const gsize *size = self->shadows.size, count = size[0] * size[1] * size[2];

  if (count <= self->capacity)
    return TRUE;
  free_cells(self);
  self->transmittances = vlx_try_alloc(2 * count, 1, error);
  if (self->transmittances != NULL)
    self->optical_depths = vlx_try_alloc(2 * count, sizeof(float), error);
  if (self->optical_depths != NULL)
    self->marks = vlx_try_alloc(2 * count / PATCH, 1, error);
  self->capacity = self->marks != NULL ? 2 * count : 0;
  return self->capacity > 0;
}

static guint64
find_key(const VlxFrame *frame, const Layout *layout)
{
  guint64 key = vlx_hash_bytes(VLX_HASH_SEED, &frame->scene->serial, sizeof(guint64));

  key = vlx_hash_bytes(key, layout->axes, sizeof layout->axes);
  for (guint i = 0; i < frame->n_volumes; i++)
    key = vlx_hash_bytes(key, &frame->volumes[i].voxels->serial, sizeof(guint64));
  return vlx_hash_bytes(key, &layout->side, sizeof layout->side);
}

const VlxShadows *
vlx_shadow_map_update(VlxShadowMap *self, const VlxFrame *frame, GError **error)
{
  Layout layout;

  choose_cells(frame, &layout);
  choose_axes(frame, &layout);
  if (self->shadows.serial != 0 && self->key == find_key(frame, &layout))
    return &self->shadows;

  self->shadows.serial = 0;
  fit_grid(frame, &layout, self->shadows.size);
  if (!make_room(self, error) || !cast_light_rays(self, frame, &layout, error)) {
    free_cells(self);
    return NULL;
  }
  sweep(self, &layout, frame->scene->settings.shadow_softness);
  set_lookup(&self->shadows, &layout);
  self->shadows.data = self->transmittances;
  self->shadows.serial = vlx_next_serial();
  self->key = find_key(frame, &layout);
  return &self->shadows;
}

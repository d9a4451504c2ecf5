#include "render/trace/vlx-tracer-private.h"

#include "render/stage/vlx-stage-private.h"
#include "render/vlx-visibility-private.h"

#include <glib/gstdio.h>

/* The key light's share where the environment has lamps of its own. */
#define KEY_BESIDE_LAMPS 0.125F

/* The fractions of the golden ratio, of the plastic number's inverse and its square, and of
 * square roots. No two are related, so together they fill their cube evenly. */
const guint32 vlx_trace_strides[VLX_STRATIFIED_BOUNCES * VLX_N_DRAWS] = {
    0xBB67AE85, 0xA54FF53B, 0x7311C281, 0x6A09E667, 0x9E3779B9, 0x510E527F, 0x5BE0CD19, 0xC13FA9A9,
    0x91E10DA5, 0xBDDD422D, 0x9523AE45, 0xB0BF1655, 0x9B05688D, 0xCBBB9D5D, 0x629A292B, 0x9159015B,
    0x67332667, 0x8EB44A87, 0xC846C71D, 0x47B5481D, 0x8CC1F315, 0x9DA34E67, 0xCF6C85D3, 0x4E7EE6C7,
};

/* A mesh and what was made from it. */
typedef struct {
  VlxBvh *bvh;
  VlxNormals *normals;
} KeptMesh;

struct VlxTracer {
  VlxTraceScene scene;
  GArray *majorants; /* for each of the frame's volumes, as are the next */
  GArray *volumes;
  GArray *clips, *surfaces;
  GHashTable *meshes; /* from a VlxMesh of the last frame to its KeptMesh */
  VlxEnvironment *environment;
  char *environment_key; /* all that it was made from */
};

static void
kept_mesh_free(gpointer data)
{
  KeptMesh *self = data;

  g_clear_pointer(&self->bvh, vlx_bvh_free);
  g_clear_pointer(&self->normals, g_atomic_rc_box_release);
  g_free(self);
}

VlxTracer *
vlx_tracer_new(void)
{
  VlxTracer *self = g_new0(VlxTracer, 1);

  self->majorants = g_array_new(FALSE, TRUE, sizeof(VlxMajorants));
  g_array_set_clear_func(self->majorants, (GDestroyNotify)vlx_majorants_clear);
  self->volumes = g_array_new(FALSE, TRUE, sizeof(VlxTraceVolume));
  self->clips = g_array_new(FALSE, TRUE, sizeof(VlxTraceClip));
  self->surfaces = g_array_new(FALSE, TRUE, sizeof(VlxTraceSurface));
  self->meshes = g_hash_table_new_full(NULL, NULL, NULL, kept_mesh_free);
  return self;
}

void
vlx_tracer_free(VlxTracer *self)
{
  g_array_unref(self->majorants);
  g_array_unref(self->volumes);
  g_array_unref(self->clips);
  g_array_unref(self->surfaces);
  g_hash_table_unref(self->meshes);
  g_free(self->environment);
  g_free(self->environment_key);
  g_free(self);
}

static VlxTraceMap
to_map(const VlxAffine *affine)
{
  VlxTraceMap map;

  for (int i = 0; i < 12; i++)
    map.m[i / 4][i % 4] = affine->m[i / 4][i % 4];
  return map;
}

/* The same map, for points that count from the scene's centre. */
static VlxTraceMap
from_centre(const VlxTracer *self, const VlxAffine *from_world)
{
  VlxTraceMap map = to_map(from_world);
  VlxVec3 centre = vlx_affine_point(from_world, self->scene.centre);

  for (int a = 0; a < 3; a++)
    map.m[a][3] = centre.v[a];
  return map;
}

static void
store_vector(VlxVec3 v, float out[3])
{
  for (int a = 0; a < 3; a++)
    out[a] = v.v[a];
}

static double
range_of(const VlxPreparedVolume *volume)
{
  if (!volume->scalars)
    return 1;

  VlxStatistics values = vlx_voxels_statistics(volume->voxels);
  return values.count > 0 && values.minimum < values.maximum ? values.maximum - values.minimum : 1;
}

/* The greatest extinction, for each mm. Tracking takes about 8 samples in a voxel beside an opaque
 * one. A volume of few voxels can afford more, and would otherwise have soft edges. */
static double
find_densest(const VlxVoxels *voxels)
{
  return 8 / vlx_mean_voxel_side(voxels) * fmax(40 / cbrt(vlx_voxels_count(voxels)), 1);
}

static gboolean
prepare_volumes(VlxTracer *self, const VlxFrame *frame, GError **error)
{
  g_array_set_size(self->majorants, frame->n_volumes);
  self->scene.volumes = (gpointer)g_array_set_size(self->volumes, frame->n_volumes)->data;
  for (guint i = 0; i < frame->n_volumes; i++) {
    const VlxPreparedVolume *volume = &frame->volumes[i];
    VlxMajorants *majorants = &g_array_index(self->majorants, VlxMajorants, i);
    VlxTraceVolume *traced = &g_array_index(self->volumes, VlxTraceVolume, i);
    double voxel = vlx_mean_voxel_side(volume->voxels);

    *traced = (VlxTraceVolume){from_centre(self, &volume->to_voxel), .voxel = voxel,
                               .densest = find_densest(volume->voxels),
                               .edge_scale = voxel / range_of(volume)};
    if (volume->tints)
      continue;
    if (!vlx_majorants_update(majorants, volume, traced->densest, error))
      return FALSE;
    traced->blocks = *volume->occupancy;
    traced->blocks.distance = majorants->codes;
    traced->blocks.serial = majorants->serial;
  }
  return TRUE;
}

/* Takes what @earlier has of the mesh, or else makes it. */
static KeptMesh *
keep_mesh(VlxTracer *self, GHashTable *earlier, VlxMesh *mesh, GCancellable *cancellable,
          GError **error)
{
  gpointer kept = g_hash_table_lookup(self->meshes, mesh);

  if (kept != NULL)
    return kept;
  if (!g_hash_table_steal_extended(earlier, mesh, NULL, &kept)) {
    KeptMesh made = {vlx_bvh_new(mesh, cancellable, error)};
    if (made.bvh == NULL)
      return NULL;
    kept = g_memdup2(&made, sizeof made);
  }
  g_hash_table_insert(self->meshes, mesh, kept);
  return kept;
}

static void
describe_convex(const VlxTracer *self, const VlxClipData *data, const VlxAffine *to_own,
                VlxTraceClip *clip)
{
  VlxVec3 centre = vlx_affine_point(to_own, self->scene.centre);
  double sides[VLX_MAX_PRISM_SIDES + 2][4];

  clip->n_sides = vlx_clip_list_sides(data, sides);
  for (guint i = 0; i < clip->n_sides; i++) {
    VlxVec3 normal = vlx_affine_transposed(to_own, vlx_vec3(sides[i][0], sides[i][1], sides[i][2]));
    double length = vlx_vec3_length(normal), offset = vlx_plane_value(sides[i], centre);
    store_vector(vlx_vec3_unit(normal), clip->sides[i]);
    offset /= length > 0 ? length : 1;
    clip->sides[i][3] = CLAMP(offset, -1e15, 1e15);
  }
  if (data->shape == VLX_CLIP_SHAPE_SPHERE || data->shape == VLX_CLIP_SHAPE_CYLINDER)
    clip->radius = fmax(data->radius, 1e-15);
  if (data->shape == VLX_CLIP_SHAPE_CYLINDER)
    memset(clip->to_own.m[2], 0, sizeof clip->to_own.m[2]);
}

static gboolean
prepare_clips(VlxTracer *self, const VlxFrame *frame, GHashTable *earlier, GError **error)
{
  GArray *given = frame->scene->shapes->clips;

  self->scene.clips = (gpointer)g_array_set_size(self->clips, given->len)->data;
  self->scene.n_clips = given->len;
  for (guint i = 0; i < given->len; i++) {
    const VlxClipData *data = &g_array_index(given, VlxClipData, i);
    VlxTraceClip *clip = &g_array_index(self->clips, VlxTraceClip, i);
    VlxAffine to_world = vlx_placement_matrix(&data->placement), to_own = VLX_AFFINE_IDENTITY;

    vlx_affine_invert(&to_world, &to_own);
    *clip = (VlxTraceClip){data->invert, .to_own = from_centre(self, &to_own)};
    if (data->mesh == NULL) {
      describe_convex(self, data, &to_own, clip);
      continue;
    }
    KeptMesh *kept = keep_mesh(self, earlier, data->mesh, frame->cancellable, error);
    if (kept == NULL)
      return FALSE;
    clip->mesh = kept->bvh;
  }
  return TRUE;
}

static gboolean
prepare_surfaces(VlxTracer *self, const VlxFrame *frame, GHashTable *earlier, GError **error)
{
  GArray *given = frame->scene->shapes->surfaces;

  g_array_set_size(self->surfaces, 0);
  for (guint i = 0; i < given->len; i++) {
    const VlxSurfaceData *data = &g_array_index(given, VlxSurfaceData, i);
    VlxColor color = data->mesh->colors != NULL ? (VlxColor){1, 1, 1} : data->color;
    VlxAffine to_own;

    if (data->style != VLX_SURFACE_STYLE_SOLID || !vlx_affine_invert(&data->matrix, &to_own))
      continue;
    KeptMesh *kept = keep_mesh(self, earlier, data->mesh, frame->cancellable, error);
    if (kept != NULL && data->smooth && kept->normals == NULL)
      kept->normals = vlx_mesh_get_normals(data->mesh, error);
    if (kept == NULL || (data->smooth && kept->normals == NULL))
      return FALSE;

    VlxTraceSurface surface = {
        from_centre(self, &to_own),
        kept->bvh,
        data->smooth ? kept->normals : NULL,
        {color.red, color.green, color.blue, data->color.alpha * data->opacity},
        data->clipped && self->scene.n_clips > 0};
    g_array_append_val(self->surfaces, surface);
  }
  self->scene.surfaces = (gpointer)self->surfaces->data;
  self->scene.n_surfaces = self->surfaces->len;
  return TRUE;
}

/* Well above what single precision loses, in the scene and in a mesh's own coordinates. */
static float
find_mesh_lift(const VlxSceneSnapshot *scene, VlxVec3 centre)
{
  VlxVec3 corners[16];
  double radius = 0;

  for (guint i = 0, count = vlx_scene_snapshot_corners(scene, corners); i < count; i++)
    radius = fmax(radius, vlx_vec3_length(vlx_vec3_sub(corners[i], centre)));
  return 5e-5 * radius + 5e-7 * vlx_vec3_length(centre);
}

/* Returns the greatest component. */
static float
store_linear(const VlxColor *color, float gain, float out[3])
{
  out[0] = gain * vlx_srgb_to_linear(color->red);
  out[1] = gain * vlx_srgb_to_linear(color->green);
  out[2] = gain * vlx_srgb_to_linear(color->blue);
  return fmaxf(out[0], fmaxf(out[1], out[2]));
}

/* A file is read again once it has changed. */
static gboolean
prepare_environment(VlxTracer *self, const VlxFrame *frame, GError **error)
{
  const char *name = frame->scene->settings.environment;
  gboolean studio = g_str_equal(name, "studio"), uniform = g_str_equal(name, "uniform");
  float ambient[3] = {0};
  GStatBuf status = {0};

  if (uniform)
    store_linear(&frame->scene->settings.ambient_color, 1, ambient);
  else if (!studio)
    g_stat(name, &status);

  g_autofree char *key = g_strdup_printf(
      "%s %a %a %a %" G_GINT64_FORMAT " %" G_GINT64_FORMAT ".%ld", name, ambient[0], ambient[1],
      ambient[2], (gint64)status.st_size, (gint64)status.st_mtime, (long)status.st_mtim.tv_nsec);
  if (self->environment == NULL || !g_str_equal(key, self->environment_key)) {
    g_free(self->environment_key);
    self->environment_key = g_steal_pointer(&key);
    g_free(self->environment);
    self->environment = studio    ? vlx_environment_new_studio()
                        : uniform ? vlx_environment_new_uniform(ambient)
                                  : vlx_environment_new_from_file(name, frame->cancellable, error);
  }
  self->scene.environment = self->environment;
  return self->environment != NULL;
}

static void
set_light(VlxTraceScene *scene, const VlxSettings *settings)
{
  const float *mean = scene->environment->mean;
  float share = g_str_equal(settings->environment, "uniform") ? 1 : KEY_BESIDE_LAMPS;
  float key = store_linear(&settings->diffuse_color, G_PI * share, scene->key_irradiance);
  float around = 2 * G_PI * fmaxf(mean[0], fmaxf(mean[1], mean[2])); /* on one side of a surface */

  scene->key_spread = 1 - cos(VLX_RADIANS(settings->shadow_softness));
  scene->key_chance = scene->environment->uniform ? 1 : key / (key + around);

  float gloss = store_linear(&settings->specular_color, 1, scene->gloss_color);
  for (int c = 0; c < 3 && gloss > 0; c++)
    scene->gloss_color[c] /= gloss;
  scene->gloss = settings->mode == VLX_MODE_DIFFUSE ? 0 : gloss;
  /* As wide as a Blinn–Phong highlight. A narrower one would only show as noise. */
  scene->gloss_focus = fmin((settings->shininess + 2) / (settings->shininess + 6), 0.995);
}

const VlxTraceScene *
vlx_tracer_prepare(VlxTracer *self, const VlxFrame *frame, GError **error)
{
  g_autoptr(GHashTable) earlier = self->meshes;

  self->meshes = g_hash_table_new_full(NULL, NULL, NULL, kept_mesh_free);
  self->scene.centre = vlx_scene_snapshot_centre(frame->scene);
  self->scene.mesh_lift = find_mesh_lift(frame->scene, self->scene.centre);
  if (!prepare_clips(self, frame, earlier, error) ||
      !prepare_surfaces(self, frame, earlier, error) || !prepare_volumes(self, frame, error) ||
      !prepare_environment(self, frame, error))
    return NULL;
  set_light(&self->scene, &frame->scene->settings);
  return &self->scene;
}

VlxTraceView
vlx_trace_view(const VlxFrame *frame, const VlxCameraSettings *camera)
{
  const VlxRays *rays = &frame->rays;
  double to_focus = camera->focus_distance > 0 ? camera->focus_distance : rays->distance;
  double turn = VLX_RADIANS(frame->scene->settings.light_azimuth);
  VlxVec3 across = vlx_vec3_along(vlx_vec3_scale(rays->right, cos(turn)), rays->back, -sin(turn));
  VlxTraceView view = {rays->width,
                       rays->height,
                       to_map(&rays->origin),
                       to_map(&rays->direction),
                       rays->near,
                       rays->far,
                       .focus = to_focus - rays->distance,
                       .to_lens = 1 / fmax(to_focus, 1e-9)};

  for (int a = 0; a < 3; a++)
    view.origin.m[a][3] = rays->origin.m[a][3] - frame->traced->centre.v[a];
  store_vector(rays->back, view.back);
  view.has_lens = camera->aperture > 0;
  store_vector(vlx_vec3_scale(rays->right, camera->aperture / 2), view.lens[0]);
  store_vector(vlx_vec3_scale(rays->up, camera->aperture / 2), view.lens[1]);
  store_vector(across, view.light_axes[0]);
  store_vector(vlx_vec3_cross(frame->light.direction, across), view.light_axes[1]);
  store_vector(frame->light.direction, view.light_axes[2]);
  return view;
}

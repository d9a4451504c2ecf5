#include "render/vlx-preparation-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"
#include "render/stage/vlx-stage-private.h"
#include "render/trace/vlx-traced-picture-private.h"
#include "render/trace/vlx-tracer-private.h"
#include "render/vlx-ambient-occlusion-private.h"
#include "render/vlx-occupancy-private.h"
#include "render/vlx-shadows-private.h"
#include "render/vlx-visibility-private.h"

#include <glib/gi18n-lib.h>

/* What is kept for one place in the scene's list of volumes. Each part can tell by itself whether
 * it still fits the volume that is there. */
typedef struct {
  VlxPalette *palette;
  VlxOccupancyMap *occupancy;
} Kept;

struct VlxPreparation {
  GArray *kept;
  GArray *volumes; /* of the last frame */
  VlxStage *stage;
  VlxTracer *tracer;
  VlxAmbientOcclusionMap *ambient_occlusion;
  VlxShadowMap *shadows;
};

static void
kept_clear(gpointer data)
{
  Kept *self = data;

  g_clear_pointer(&self->palette, vlx_palette_free);
  g_clear_pointer(&self->occupancy, vlx_occupancy_map_free);
}

VlxPreparation *
vlx_preparation_new(void)
{
  VlxPreparation *self = g_new0(VlxPreparation, 1);

  self->kept = g_array_new(FALSE, TRUE, sizeof(Kept));
  g_array_set_clear_func(self->kept, kept_clear);
  self->volumes = g_array_new(FALSE, FALSE, sizeof(VlxPreparedVolume));
  self->stage = vlx_stage_new();
  return self;
}

void
vlx_preparation_free(VlxPreparation *self)
{
  g_array_unref(self->kept);
  g_array_unref(self->volumes);
  g_clear_pointer(&self->ambient_occlusion, vlx_ambient_occlusion_map_free);
  g_clear_pointer(&self->shadows, vlx_shadow_map_free);
  vlx_stage_free(self->stage);
  g_clear_pointer(&self->tracer, vlx_tracer_free);
  g_free(self);
}

static gboolean
check_size(const VlxVoxels *voxels, GError **error)
{
  const gsize *size = voxels->size;

  return MAX(MAX(size[0], size[1]), size[2]) <= VLX_MAX_VOLUME_SIDE ||
         vlx_fail(error, TOO_LARGE,
                  _("A volume of %zu×%zu×%zu is past the limit of %d voxels a side"), size[0],
                  size[1], size[2], VLX_MAX_VOLUME_SIDE);
}

/* A mode must suit one of the volumes. The others are drawn as `auto` draws them. */
gboolean
vlx_check_mode(const VlxSceneSnapshot *scene, VlxMode mode, GError **error)
{
  gboolean suits = mode == VLX_MODE_AUTO;

  if (mode == VLX_MODE_IDLE || scene->n_volumes == 0)
    return TRUE;
  for (guint i = 0; i < scene->n_volumes; i++) {
    const VlxVolumeSnapshot *volume = &scene->volumes[i];
    if (!check_size(&volume->values, error) || !check_size(&volume->labels, error))
      return FALSE;
    suits |= (mode == VLX_MODE_DIRECT) == vlx_volume_snapshot_holds_colors(volume);
  }
  if (suits)
    return TRUE;
  g_set_error_literal(
      error, VLX_ERROR, VLX_ERROR_INVALID,
      mode == VLX_MODE_DIRECT
          ? _("The direct mode needs an RGB or RGBA volume; use another mode for scalars and "
              "labels")
          : _("An RGB or RGBA volume has no values to classify; use the direct or auto mode"));
  return FALSE;
}

static void
copy_color(const VlxColor *color, float out[3])
{
  out[0] = color->red;
  out[1] = color->green;
  out[2] = color->blue;
}

static void
set_light(VlxFrame *frame)
{
  const VlxSettings *settings = &frame->scene->settings;
  VlxLight *light = &frame->light;

  light->specular = settings->mode == VLX_MODE_SPECULAR;
  light->shininess = settings->shininess;
  light->cel_levels = settings->render_style == VLX_RENDER_STYLE_CEL ? settings->cel_levels : 0;
  light->fog = settings->fog;
  copy_color(&settings->ambient_color, light->ambient);
  copy_color(&settings->diffuse_color, light->diffuse);
  copy_color(&settings->specular_color, light->highlight);
  copy_color(&settings->fog_color, light->fog_color);
  for (int c = 0; c < 3; c++)
    light->shade[c] =
        light->diffuse[c] > 0 ? light->ambient[c] / (light->ambient[c] + light->diffuse[c]) : 1;
}

static gboolean
set_palette(VlxPreparedVolume *volume, Kept *kept, GError **error)
{
  const VlxVolumeSnapshot *source = volume->source;
  const VlxSettings *settings = volume->settings;
  gboolean adds_up = !volume->tints && vlx_blend_accumulates(settings->blend_mode);

  if (source->labels.storage != NULL) {
    volume->labels = vlx_labels_get(&source->labels, error);
    if (volume->labels == NULL)
      return FALSE;

    VlxAffine from_world;
    if (!vlx_affine_equal(&source->labels.matrix, &volume->voxels->matrix) &&
        vlx_affine_invert(&source->labels.matrix, &from_world))
      volume->to_label = vlx_affine_multiply(&from_world, &volume->voxels->matrix);
  }
  volume->pre_integrated = settings->pre_integration && volume->scalars && adds_up &&
                           !vlx_settings_trace_paths(settings);
  vlx_palette_update(&kept->palette, source, volume->labels,
                     (VlxPaletteOptions){settings->alpha_test, settings->alpha_threshold, adds_up,
                                         volume->pre_integrated, source->settings.opacity});
  volume->palette = kept->palette;
  return TRUE;
}

static void
set_direct(VlxPreparedVolume *volume)
{
  static const double greatest[] = {G_MAXUINT8, G_MAXINT8, G_MAXUINT16, G_MAXINT16, G_MAXUINT32,
                                    G_MAXINT32, 1};
  double per_unit = volume->source->settings.opacity /
                    vlx_opacity_unit(volume->voxels->opacity_unit, volume->voxels);

  volume->direct_scale = 1 / greatest[volume->voxels->type];
  volume->direct_per_unit = CLAMP(per_unit, 1e-20, 1e20);
}

/* Where each volume is projected alone, there is no matter to colour. */
static gboolean
is_tint(const VlxVolumeSnapshot *source, const VlxSettings *settings)
{
  return source->settings.role == VLX_VOLUME_ROLE_TINT &&
         !vlx_blend_reduces_values(settings->blend_mode);
}

static gboolean
shows_matter(const VlxSceneSnapshot *scene)
{
  for (guint i = 0; i < scene->n_volumes; i++)
    if (vlx_volume_snapshot_is_shown(&scene->volumes[i]) &&
        !is_tint(&scene->volumes[i], &scene->settings))
      return scene->settings.mode != VLX_MODE_IDLE;
  return FALSE;
}

/* A coarse volume, such as a PET, is sampled at the step of a finer one. Smaller blocks then spare
 * many samples, and there are still few enough of them to classify on every change of its look. */
static guint
choose_block_side(const VlxSceneSnapshot *scene, const VlxPreparedVolume *volume)
{
  const gsize most_blocks = 1 << 21;
  double own = vlx_mean_voxel_side(volume->voxels), finest = own;
  guint side = VLX_BLOCK;

  if (volume->labels != NULL || vlx_blend_reduces_values(scene->settings.blend_mode))
    return side;
  for (guint i = 0; i < scene->n_volumes; i++)
    finest = fmin(finest, vlx_mean_voxel_side(vlx_volume_snapshot_grid(&scene->volumes[i])));
  while (side > 1 && side * own >= 1.5 * VLX_BLOCK * finest &&
         vlx_voxels_count(volume->voxels) <= most_blocks * side * side * side / 8)
    side /= 2;
  return side;
}

/* A volume of one value is a medium with no tissue to cut, and keeps its base colour throughout. */
static gboolean
is_uniform(const VlxVoxels *voxels)
{
  VlxStatistics values = vlx_voxels_statistics(voxels);
  return !(values.minimum < values.maximum);
}

static gboolean
prepare_volume(const VlxFrame *frame, const VlxVolumeSnapshot *source, Kept *kept,
               VlxPreparedVolume *volume, GError **error)
{
  const VlxSettings *settings = &frame->scene->settings;
  gboolean direct = vlx_volume_snapshot_holds_colors(source), tints = is_tint(source, settings);

  *volume = (VlxPreparedVolume){
      .source = source,
      .settings = settings,
      .voxels = vlx_volume_snapshot_grid(source),
      .to_voxel = VLX_AFFINE_IDENTITY,
      .scalars = source->values.storage != NULL && !direct,
      .direct = direct,
      .non_finite = vlx_voxels_has_non_finite(&source->values),
      .tints = tints,
      .lit = !direct && !tints && !frame->few_rays && settings->mode != VLX_MODE_CLASSIFIED &&
             !vlx_blend_reduces_values(settings->blend_mode),
      .skin = 2 * vlx_mean_voxel_side(vlx_volume_snapshot_grid(source)),
      .to_label = VLX_AFFINE_IDENTITY,
  };
  volume->shaded = volume->lit || settings->depth_shading > 0 || settings->fog != VLX_FOG_NONE ||
                   settings->illumination != VLX_ILLUMINATION_LOCAL;
  volume->rim_cuts = volume->lit && !is_uniform(volume->voxels);
  vlx_affine_invert(&volume->voxels->matrix, &volume->to_voxel);
  if (direct)
    set_direct(volume);
  else if (!set_palette(volume, kept, error))
    return FALSE;
  if (frame->few_rays)
    return TRUE;

  if (kept->occupancy == NULL)
    kept->occupancy = vlx_occupancy_map_new();
  volume->occupancy =
      vlx_occupancy_map_update(kept->occupancy, volume, choose_block_side(frame->scene, volume));
  return TRUE;
}

gboolean
vlx_preparation_fill(VlxPreparation *self, VlxFrame *frame, GError **error)
{
  const VlxSceneSnapshot *scene = frame->scene;
  const VlxSettings *settings = &scene->settings;

  if (!vlx_check_mode(scene, settings->mode, error))
    return FALSE;
  frame->stage = self->stage;
  set_light(frame);

  g_array_set_size(self->kept, scene->n_volumes);
  g_array_set_size(self->volumes, 0);
  for (guint i = 0, count = shows_matter(scene) ? scene->n_volumes : 0; i < count; i++) {
    VlxPreparedVolume volume;
    if (!vlx_volume_snapshot_is_shown(&scene->volumes[i]))
      continue;
    if (!prepare_volume(frame, &scene->volumes[i], &g_array_index(self->kept, Kept, i), &volume,
                        error))
      return FALSE;
    g_array_append_val(self->volumes, volume);
  }
  frame->volumes = (const VlxPreparedVolume *)self->volumes->data;
  frame->n_volumes = self->volumes->len;

  if (vlx_settings_trace_paths(settings) && !frame->few_rays) {
    if (self->tracer == NULL)
      self->tracer = vlx_tracer_new();
    frame->traced = vlx_tracer_prepare(self->tracer, frame, error);
    return frame->traced != NULL;
  }

  if (frame->n_volumes == 0 || frame->few_rays || settings->depth_shading == 0 ||
      vlx_blend_reduces_values(settings->blend_mode))
    return TRUE;
  if (self->ambient_occlusion == NULL)
    self->ambient_occlusion = vlx_ambient_occlusion_map_new();
  frame->ambient_occlusion =
      vlx_ambient_occlusion_map_update(self->ambient_occlusion, frame, error);
  return frame->ambient_occlusion != NULL;
}

gboolean
vlx_preparation_cast_shadows(VlxPreparation *self, VlxFrame *frame, const VlxRays *rays,
                             GError **error)
{
  const VlxSettings *settings = &frame->scene->settings;

  if (frame->traced != NULL)
    return TRUE;
  if (settings->illumination == VLX_ILLUMINATION_LOCAL || settings->mode == VLX_MODE_IDLE ||
      vlx_blend_reduces_values(settings->blend_mode)) {
    g_clear_pointer(&self->shadows, vlx_shadow_map_free);
    return TRUE;
  }
  if (self->shadows == NULL)
    self->shadows = vlx_shadow_map_new();
  vlx_frame_set_rays(frame, rays);
  frame->shadows = vlx_shadow_map_update(self->shadows, frame, error);
  return frame->shadows != NULL;
}

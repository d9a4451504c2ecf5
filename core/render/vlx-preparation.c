#include "render/vlx-preparation-private.h"

#include "render/stage/vlx-stage-private.h"
#include "render/vlx-occupancy-private.h"
#include "render/vlx-openness-private.h"
#include "vlx-error-private.h"
#include "vlx-memory-private.h"

#include <glib/gi18n-lib.h>

struct VlxPreparation {
  VlxPalette *palette;
  VlxStage *stage;
  VlxOccupancyMap *occupancy;
  VlxOpennessMap *openness;
};

VlxPreparation *
vlx_preparation_new(void)
{
  VlxPreparation *self = g_new0(VlxPreparation, 1);

  self->stage = vlx_stage_new();
  return self;
}

void
vlx_preparation_free(VlxPreparation *self)
{
  g_clear_pointer(&self->palette, vlx_palette_free);
  g_clear_pointer(&self->occupancy, vlx_occupancy_map_free);
  g_clear_pointer(&self->openness, vlx_openness_map_free);
  vlx_stage_free(self->stage);
  g_free(self);
}

static gboolean
holds_colors(const VlxSceneSnapshot *scene)
{
  return scene->primary.storage != NULL && scene->primary.components >= 3;
}

gboolean
vlx_check_mode(const VlxSceneSnapshot *scene, VlxMode mode, GError **error)
{
  const VlxVoxels *volumes[] = {&scene->primary, &scene->secondary};

  if (mode == VLX_MODE_IDLE || vlx_scene_snapshot_volume(scene) == NULL)
    return TRUE;
  for (int i = 0; i < 2; i++) {
    const gsize *size = volumes[i]->size;
    if (MAX(MAX(size[0], size[1]), size[2]) > VLX_MAX_VOLUME_SIDE)
      return vlx_fail(error, TOO_LARGE,
                      _("A volume of %zu×%zu×%zu is past the limit of %d voxels a side"), size[0],
                      size[1], size[2], VLX_MAX_VOLUME_SIDE);
  }
  if (mode == VLX_MODE_AUTO || (mode == VLX_MODE_DIRECT) == holds_colors(scene))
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

  light->lit = !frame->direct && settings->mode != VLX_MODE_CLASSIFIED &&
               !vlx_blend_reduces_values(settings->blend_mode);
  light->specular = settings->mode == VLX_MODE_SPECULAR;
  light->shininess = settings->shininess;
  light->cel_levels = settings->render_style == VLX_RENDER_STYLE_CEL ? settings->cel_levels : 0;
  light->fog = settings->fog;
  copy_color(&settings->ambient_color, light->ambient);
  copy_color(&settings->diffuse_color, light->diffuse);
  copy_color(&settings->specular_color, light->highlight);
  copy_color(&settings->fog_color, light->fog_color);
}

static gboolean
set_palette(VlxPreparation *self, VlxFrame *frame, GError **error)
{
  const VlxSceneSnapshot *scene = frame->scene;
  const VlxSettings *settings = &scene->settings;
  gboolean adds_up = settings->blend_mode == VLX_BLEND_MODE_COMPOSITE ||
                     settings->blend_mode == VLX_BLEND_MODE_ADDITIVE;

  if (scene->secondary.storage != NULL) {
    frame->labels = vlx_labels_get(&scene->secondary, error);
    if (frame->labels == NULL)
      return FALSE;

    VlxAffine from_world;
    if (!vlx_affine_equal(&scene->secondary.matrix, &frame->volume->matrix) &&
        vlx_affine_invert(&scene->secondary.matrix, &from_world))
      frame->to_label = vlx_affine_multiply(&from_world, &frame->volume->matrix);
  }
  frame->pre_integrated = settings->pre_integration && frame->scalars && adds_up;
  vlx_palette_update(&self->palette, scene->rows, &scene->primary, &scene->secondary, frame->labels,
                     (VlxPaletteOptions){settings->alpha_test, settings->alpha_threshold, adds_up,
                                         frame->pre_integrated});
  frame->palette = self->palette;
  return TRUE;
}

static void
set_direct(VlxFrame *frame)
{
  static const double greatest[] = {G_MAXUINT8, G_MAXINT8, G_MAXUINT16, G_MAXINT16, G_MAXUINT32,
                                    G_MAXINT32, 1};
  double per_unit = 1 / vlx_opacity_unit(frame->volume->opacity_unit, frame->volume);

  frame->direct_scale = 1 / greatest[frame->volume->type];
  frame->direct_per_unit = CLAMP(per_unit, 1e-20, 1e20);
}

gboolean
vlx_preparation_fill(VlxPreparation *self, VlxFrame *frame, gboolean few_rays, GError **error)
{
  const VlxSceneSnapshot *scene = frame->scene;
  const VlxSettings *settings = &scene->settings;

  if (!vlx_check_mode(scene, settings->mode, error))
    return FALSE;
  frame->stage = self->stage;
  frame->volume = settings->mode != VLX_MODE_IDLE ? vlx_scene_snapshot_volume(scene) : NULL;
  frame->direct = frame->volume != NULL && holds_colors(scene);
  frame->scalars = frame->volume == &scene->primary && !frame->direct;
  frame->to_voxel = frame->to_label = VLX_AFFINE_IDENTITY;
  set_light(frame);
  if (frame->volume == NULL)
    return TRUE;

  vlx_affine_invert(&frame->volume->matrix, &frame->to_voxel);
  frame->non_finite = vlx_voxels_has_non_finite(&scene->primary);
  if (frame->direct)
    set_direct(frame);
  else if (!set_palette(self, frame, error))
    return FALSE;
  if (few_rays) {
    frame->light.lit = FALSE;
    return TRUE;
  }

  if (self->occupancy == NULL)
    self->occupancy = vlx_occupancy_map_new();
  frame->occupancy = vlx_occupancy_map_update(self->occupancy, frame);
  if (settings->depth_shading == 0 || vlx_blend_reduces_values(settings->blend_mode))
    return TRUE;
  if (self->openness == NULL)
    self->openness = vlx_openness_map_new();
  frame->openness = vlx_openness_map_update(self->openness, frame, error);
  return frame->openness != NULL;
}

static void
set_step(VlxFrame *frame)
{
  const VlxSettings *settings = &frame->scene->settings;
  double draft = CLAMP(1 / sqrt(frame->pixel_scale), 1, 2);
  double diagonal = 0, least = INFINITY, mean = 1, front, back;

  for (int a = 0; a < 3; a++) {
    double side = vlx_affine_spacing(&frame->volume->matrix, a);
    diagonal = hypot(diagonal, side * frame->volume->size[a]);
    least = fmin(least, side);
    mean *= cbrt(side);
  }
  vlx_rays_depth_range(&frame->rays, frame->scene->corners, 8, &front, &back);
  if (settings->step > 0)
    frame->step = settings->step;
  else if (settings->slices > 0)
    frame->step = (back - front) / settings->slices;
  else
    frame->step = CLAMP(diagonal / 512, least / 2, least) * draft;
  frame->step = fmax(frame->step, diagonal / 32768);
  frame->skin = fmax(2 * mean, frame->step);
}

static void
set_fog(VlxFrame *frame)
{
  const VlxSettings *settings = &frame->scene->settings;
  VlxLight *light = &frame->light;
  double front, back;

  vlx_rays_depth_range(&frame->rays, frame->scene->corners, frame->scene->n_corners, &front, &back);
  front = fmax(front, frame->rays.near);

  double depth = fmax(back - front, 1e-6);
  double end = settings->fog_end > 0 ? settings->fog_end : depth;
  light->fog_front = front;
  light->fog_end = end;
  if (settings->fog == VLX_FOG_LINEAR)
    light->fog_rate = 1 / fmax(end - settings->fog_start, 1e-9);
  else
    light->fog_rate = settings->fog_density > 0 ? settings->fog_density : 2 / depth;
}

void
vlx_frame_set_rays(VlxFrame *frame, const VlxRays *rays)
{
  const VlxSettings *settings = &frame->scene->settings;
  double a = VLX_RADIANS(settings->light_azimuth), e = VLX_RADIANS(settings->light_elevation);
  VlxVec3 level = vlx_vec3_along(vlx_vec3_scale(rays->right, sin(a)), rays->back, cos(a));

  frame->rays = *rays;
  frame->light.direction = vlx_vec3_along(vlx_vec3_scale(level, cos(e)), rays->up, sin(e));
  frame->step = 1;
  if (frame->volume != NULL)
    set_step(frame);
  set_fog(frame);
}

#include "render/stream/vlx-sight-private.h"

#define APRON 2 /* voxels beyond those around a sample, for the cubic filter and the gradient */

/* Paths go everywhere, and the cursor's planes pass through what the clips cut away. */
static void
add_source(VlxSight *self, guint volume, VlxStreamKind kind, const VlxRays *eyes, guint n_eyes)
{
  const VlxSettings *settings = &self->scene->settings;
  const VlxStream *stream = vlx_volume_snapshot_stream(&self->scene->volumes[volume], kind);
  const VlxShapes *clips = self->scene->shapes;
  gboolean has_planes =
      settings->show_planes[0] || settings->show_planes[1] || settings->show_planes[2];

  if (stream == NULL)
    return;

  VlxSeenSource *source = &self->sources[self->n_sources++];
  *source = (VlxSeenSource){volume,
                            kind,
                            stream,
                            g_array_new(FALSE, FALSE, sizeof(VlxRegionEdge)),
                            g_array_new(FALSE, FALSE, sizeof(VlxRegionEdge)),
                            vlx_parts_new()};
  vlx_visible_region_add(source->kept, &stream->finest, has_planes ? NULL : clips, NULL);
  if (self->is_for_paths)
    g_array_append_vals(source->seen, source->kept->data, source->kept->len);
  for (guint eye = 0; eye < n_eyes && !self->is_for_paths; eye++)
    vlx_visible_region_add(source->seen, &stream->finest, clips, &eyes[eye]);
  vlx_visible_region_span(source->seen, &self->rays, &self->depths);
  if (stream->is_loaded)
    vlx_pyramid_list_parts(stream->pyramid, stream->frame, source->parts);
}

void
vlx_sight_init(VlxSight *self, const VlxSceneSnapshot *scene, const VlxCameraSettings *camera,
               guint width, guint height, double pixel_scale, gboolean is_for_paths)
{
  const VlxSettings *settings = &scene->settings;
  guint n_eyes = settings->stereo == VLX_STEREO_NONE ? 1 : 2;
  VlxRays eyes[2];

  if (settings->stereo == VLX_STEREO_SIDE_BY_SIDE)
    width = (width + 1) / 2;
  *self = (VlxSight){
      .scene = scene,
      .rays = vlx_rays_for_scene(scene, camera, width, height, 0),
      .depths = {INFINITY, -INFINITY},
      .may_layer = settings->blend_mode != VLX_BLEND_MODE_AVERAGE && !is_for_paths,
      .is_for_paths = is_for_paths,
      .sources = g_new(VlxSeenSource, (gsize)VLX_N_STREAMS * scene->n_volumes),
  };
  self->pixel = vlx_affine_spacing(&self->rays.origin, 0) * fmin(pixel_scale, 1);

  double apart = n_eyes == 2 ? vlx_settings_eye_separation(settings, self->rays.distance) : 0;
  for (guint eye = 0; eye < n_eyes; eye++)
    eyes[eye] = vlx_rays_for_scene(scene, camera, width, height, (eye - 0.5) * apart);
  for (guint i = 0; i < scene->n_volumes && settings->mode != VLX_MODE_IDLE; i++)
    for (VlxStreamKind kind = 0; kind < VLX_N_STREAMS; kind++)
      if (vlx_volume_snapshot_is_shown(&scene->volumes[i]))
        add_source(self, i, kind, eyes, n_eyes);
  if (self->depths.near <= self->depths.far)
    self->focus = CLAMP(0, self->depths.near, self->depths.far);
}

void
vlx_sight_clear(VlxSight *self)
{
  for (guint i = 0; i < self->n_sources; i++) {
    g_array_unref(self->sources[i].kept);
    g_array_unref(self->sources[i].seen);
    g_ptr_array_unref(self->sources[i].parts);
  }
  g_free(self->sources);
  *self = (VlxSight){0};
}

VlxVoxelBox
vlx_sight_box(const VlxSight *self, const VlxSeenSource *source, const GArray *region,
              VlxDepths depths, guint level)
{
  VlxAffine to_level = vlx_stream_to_level(source->stream, level);
  VlxBounds bounds = vlx_visible_region_bounds(region, &self->rays, depths, &to_level);

  return vlx_level_box_around(&source->stream->pyramid->levels[level], &bounds, APRON);
}

gboolean
vlx_sight_is_covered(const VlxSight *self, const VlxSeenSource *source, const GArray *region,
                     VlxDepths depths, const VlxPart *part)
{
  VlxVoxelBox needed = vlx_sight_box(self, source, region, depths, part->key.level);

  return !vlx_voxel_box_is_empty(&needed) && vlx_voxel_box_holds(&part->key.box, &needed);
}

VlxPart *
vlx_sight_find_part(const VlxSight *self, const VlxSeenSource *source, const GArray *region,
                    VlxDepths depths)
{
  guint beaten = source->stream->pyramid->overview + !source->stream->is_true;
  VlxPart *best = NULL;

  for (guint i = 0; i < source->parts->len; i++) {
    VlxPart *part = source->parts->pdata[i];
    if (part->key.level < beaten && vlx_sight_is_covered(self, source, region, depths, part)) {
      beaten = part->key.level;
      best = part;
    }
  }
  return best;
}

void
vlx_scene_of_parts_set(VlxSceneOfParts *self, const VlxSight *sight, VlxPart *const *parts)
{
  const VlxSceneSnapshot *scene = sight->scene;

  vlx_scene_of_parts_clear(self);
  self->scene = *scene;
  self->scene.volumes = g_memdup2(scene->volumes, scene->n_volumes * sizeof *scene->volumes);
  self->no_edits = g_ptr_array_new();
  for (guint i = 0; i < sight->n_sources; i++) {
    const VlxSeenSource *source = &sight->sources[i];
    VlxVolumeSnapshot *volume = &self->scene.volumes[source->volume];
    VlxVoxels *voxels = vlx_volume_snapshot_voxels(volume, source->kind);
    if (parts[i] == NULL)
      continue;
    *voxels = parts[i]->voxels;
    vlx_stream_place(source->stream, voxels);
    volume->gradient_edits = self->no_edits;
  }
}

void
vlx_scene_of_parts_narrow(VlxSceneOfParts *self)
{
  self->scene.settings.depth_shading = 0;
  self->scene.settings.illumination = VLX_ILLUMINATION_LOCAL;
  vlx_scene_snapshot_fit_to_voxels(&self->scene);
}

void
vlx_scene_of_parts_clear(VlxSceneOfParts *self)
{
  g_clear_pointer(&self->scene.volumes, g_free);
  g_clear_pointer(&self->no_edits, g_ptr_array_unref);
}

/* Where the rays are cut, and which parts each layer is drawn from. */
#include "render/stream/vlx-depth-layers-private.h"

#include "model/vlx-hash-private.h"

#define BISECTIONS 16
#define FADE 0.3  /* of the way from a cut to the next toward the focus, or to the focus */
#define ALIKE 1.6 /* slabs whose thickness is within this factor become one */

static void
layer_voxels_free(VlxLayerVoxels *self)
{
  vlx_scene_of_parts_clear(&self->parts);
  vlx_preparation_free(self->preparation);
  g_free(self->volumes);
  g_free(self);
}

void
vlx_depth_layers_clear(VlxDepthLayers *self)
{
  vlx_scene_of_parts_clear(&self->whole);
  for (guint i = 0; i < self->n_voxels; i++)
    layer_voxels_free(self->voxels[i]);
  *self = (VlxDepthLayers){0};
}

/* How far from the focus toward @end the part covers all that is seen. */
static double
find_reach(const VlxSight *sight, const VlxSeenSource *source, const VlxPart *part, double end)
{
  double covered = sight->focus, tried = end, failed = end;

  for (int i = 0; i < BISECTIONS; i++, tried = (covered + failed) / 2) {
    VlxDepths depths = {fmin(sight->focus, tried), fmax(sight->focus, tried)};
    VlxVoxelBox needed = vlx_sight_box(sight, source, source->seen, depths, part->key.level);
    if (!vlx_voxel_box_holds(&part->key.box, &needed))
      failed = tried;
    else if (i == 0)
      return end < sight->focus ? -INFINITY : INFINITY;
    else
      covered = tried;
  }
  return covered;
}

static double
thickness_of(const VlxSight *sight, const VlxDepths *slab)
{
  return fmin(slab->far, sight->depths.far) - fmax(slab->near, sight->depths.near);
}

static int
compare_slabs(gconstpointer a, gconstpointer b, gpointer sight)
{
  return VLX_COMPARE(thickness_of(sight, a), thickness_of(sight, b));
}

/* The slabs around the focus that parts cover better than any covers all depths; thinnest first. */
static GArray *
list_slabs(const VlxSight *sight)
{
  GArray *slabs = g_array_new(FALSE, FALSE, sizeof(VlxDepths));
  double margin = 1e-6 * (sight->depths.far - sight->depths.near);

  for (const VlxSeenSource *s = sight->sources; s < sight->sources + sight->n_sources; s++) {
    const VlxPart *base = vlx_sight_find_part(sight, s, s->seen, VLX_ALL_DEPTHS);
    for (guint i = 0; i < s->parts->len; i++) {
      const VlxPart *part = s->parts->pdata[i];
      if (base != NULL && part->key.level >= base->key.level)
        continue;

      VlxDepths slab = {find_reach(sight, s, part, sight->depths.near - margin),
                        find_reach(sight, s, part, sight->depths.far + margin)};
      if (slab.near < slab.far && vlx_sight_is_covered(sight, s, s->seen, slab, part))
        g_array_append_val(slabs, slab);
    }
  }
  g_array_sort_with_data(slabs, compare_slabs, (gpointer)sight);
  return slabs;
}

/* Gives the depths at which layers meet, in order and with both infinities. Returns how many there
 * are. Each slab holds the focus, so two that are made one still have something in common. */
static guint
find_cuts(const VlxSight *sight, double cuts[VLX_MOST_LAYERS + 1])
{
  g_autoptr(GArray) slabs = sight->may_layer ? list_slabs(sight) : NULL;
  VlxDepths nested[2] = {VLX_ALL_DEPTHS, VLX_ALL_DEPTHS};
  double thinnest = 0;
  guint count = 0;
  int ring = -1;

  for (guint i = 0; slabs != NULL && i < slabs->len; i++) {
    const VlxDepths *slab = &g_array_index(slabs, VlxDepths, i);
    if (ring < 0 || thickness_of(sight, slab) > ALIKE * thinnest) {
      if (++ring == 2)
        break;
      thinnest = thickness_of(sight, slab);
    }
    nested[ring] =
        (VlxDepths){fmax(nested[ring].near, slab->near), fmin(nested[ring].far, slab->far)};
  }

  const double all[] = {-INFINITY,
                        fmin(nested[1].near, nested[0].near),
                        fmax(nested[1].near, nested[0].near),
                        fmin(nested[1].far, nested[0].far),
                        fmax(nested[1].far, nested[0].far),
                        INFINITY};
  for (gsize i = 0; i < G_N_ELEMENTS(all); i++)
    if (count == 0 || all[i] > cuts[count - 1])
      cuts[count++] = all[i];
  return count;
}

static guint64
sign_parts(VlxPart *const *parts, guint count)
{
  guint64 signature = VLX_HASH_SEED;

  for (guint i = 0; i < count; i++)
    signature = vlx_hash_bytes(
        signature, &(guint64){parts[i] != NULL ? parts[i]->voxels.serial : 0}, sizeof(guint64));
  return signature;
}

/* Returns the index of the voxels for @parts. What the last picture had of them is in @spare. */
static int
take_voxels(VlxDepthLayers *self, const VlxSight *sight, VlxPart *const *parts,
            VlxLayerVoxels **spare)
{
  guint64 signature = sign_parts(parts, sight->n_sources);
  VlxLayerVoxels *voxels = NULL;

  for (guint i = 0; i < self->n_voxels; i++)
    if (self->voxels[i]->signature == signature)
      return (int)i;
  for (int i = 0; i < VLX_MOST_LAYERS && voxels == NULL; i++)
    if (spare[i] != NULL && spare[i]->signature == signature)
      voxels = g_steal_pointer(&spare[i]);
  if (voxels == NULL) {
    voxels = g_new0(VlxLayerVoxels, 1);
    voxels->signature = signature;
    voxels->preparation = vlx_preparation_new();
  }
  vlx_scene_of_parts_set(&voxels->parts, sight, parts);
  vlx_scene_of_parts_narrow(&voxels->parts);
  self->voxels[self->n_voxels] = voxels;
  return (int)self->n_voxels++;
}

static void
add_layer(VlxDepthLayers *self, const VlxSight *sight, VlxPart *const *whole, VlxDepths depths,
          VlxDepths fades, VlxLayerVoxels **spare)
{
  g_autofree VlxPart **parts = g_new(VlxPart *, sight->n_sources);
  VlxDepths reach = {depths.near + fmin(fades.near, 0), depths.far + fmax(fades.far, 0)};
  gboolean is_finer = FALSE;

  for (guint i = 0; i < sight->n_sources; i++) {
    parts[i] = vlx_sight_find_part(sight, &sight->sources[i], sight->sources[i].seen, reach);
    if (parts[i] == NULL || (whole[i] != NULL && whole[i]->key.level <= parts[i]->key.level))
      parts[i] = whole[i];
    is_finer |= parts[i] != whole[i];
  }

  int voxels = is_finer ? take_voxels(self, sight, parts, spare) : -1;
  if (self->n_layers == 0 || self->layers[self->n_layers - 1].voxels != voxels)
    self->layers[self->n_layers++] = (VlxDepthLayer){depths, fades, voxels};
  self->layers[self->n_layers - 1].depths.far = depths.far;
  self->layers[self->n_layers - 1].fades.far = fades.far;
}

/* For one of the cuts; the first and the last are infinite. */
static double
find_fade(const VlxSight *sight, const double *cut)
{
  if (isinf(*cut))
    return 0;
  return FADE *
         ((*cut < sight->focus ? fmin(cut[1], sight->focus) : fmax(cut[-1], sight->focus)) - *cut);
}

const VlxSceneSnapshot *
vlx_depth_layers_arrange(VlxDepthLayers *self, const VlxSight *sight)
{
  g_autofree VlxPart **whole = g_new(VlxPart *, sight->n_sources);
  VlxLayerVoxels *spare[VLX_MOST_LAYERS] = {0};
  double cuts[VLX_MOST_LAYERS + 1];

  for (guint i = 0; i < sight->n_sources; i++)
    whole[i] =
        vlx_sight_find_part(sight, &sight->sources[i], sight->sources[i].kept, VLX_ALL_DEPTHS);
  vlx_scene_of_parts_set(&self->whole, sight, whole);
  self->signature = sign_parts(whole, sight->n_sources);
  for (guint i = 0; i < sight->scene->n_volumes; i++) {
    const VlxVolumeSnapshot *volume = &sight->scene->volumes[i];
    const guint64 overviews[] = {volume->values.serial, volume->labels.serial};
    self->signature = vlx_hash_bytes(self->signature, overviews, sizeof overviews);
  }

  for (guint i = 0; i < self->n_voxels; i++)
    spare[i] = self->voxels[i];
  self->n_voxels = self->n_layers = 0;
  for (guint i = 1, count = find_cuts(sight, cuts); i < count; i++)
    add_layer(self, sight, whole, (VlxDepths){cuts[i - 1], cuts[i]},
              (VlxDepths){find_fade(sight, &cuts[i - 1]), find_fade(sight, &cuts[i])}, spare);
  for (int i = 0; i < VLX_MOST_LAYERS; i++)
    g_clear_pointer(&spare[i], layer_voxels_free);
  if (self->n_voxels == 0)
    self->n_layers = 0;
  return &self->whole.scene;
}

gboolean
vlx_depth_layers_prepare(VlxDepthLayers *self, const VlxFrame *frame, GError **error)
{
  self->whole_volumes = frame->volumes;
  if (frame->n_volumes == 0)
    self->n_layers = 0;
  for (guint i = 0; i < self->n_voxels && self->n_layers > 0; i++) {
    VlxLayerVoxels *voxels = self->voxels[i];

    voxels->frame = (VlxFrame){.scene = &voxels->parts.scene,
                               .pixel_scale = frame->pixel_scale,
                               .cancellable = frame->cancellable,
                               .few_rays = frame->few_rays};
    if (!vlx_preparation_fill(voxels->preparation, &voxels->frame, error))
      return FALSE;
    voxels->parts.scene.settings = frame->scene->settings;
    g_free(voxels->volumes);
    voxels->volumes = g_memdup2(voxels->frame.volumes, frame->n_volumes * sizeof *frame->volumes);
    for (guint v = 0; v < frame->n_volumes; v++)
      voxels->volumes[v].shaded = frame->volumes[v].shaded;
  }
  return TRUE;
}

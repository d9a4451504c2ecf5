/* Works out what a volume's settings leave automatic. */
#include "classify/colormap/vlx-colormap-private.h"

#include "classify/colormap/vlx-window.h"
#include "classify/vlx-automatic-private.h"

/* A map that has its look by itself lets a little of the anatomy through, and has a soft rim. */
#define MAP_OPACITY 0.88
#define DOSE_OPACITY 0.5 /* a wash, through which organs can be told */
#define HEAT_FADE 0.2    /* of the window */
#define SIGNED_FADE 0.03
#define SECOND_ANATOMY_OPACITY 0.5

/* What is taken from the data, and what that depended on. */
typedef struct {
  guint64 serial;
  double scale, offset;
  VlxQuantity quantity;
  VlxOverlay overlay;
} Findings;

/* Surveys take longer than a slice does. Volumes that share their voxels may play different parts,
 * so each part has its own findings. */
typedef struct {
  Findings as_anatomy, as_overlay, as_channel;
} Cache;

static const char cache_key;

static Findings *
acquire_findings(const VlxVolumeSnapshot *volume)
{
  Cache *cache = vlx_voxels_acquire_cache(vlx_volume_snapshot_typical(volume), &cache_key,
                                          sizeof(Cache), NULL);

  if (volume->settings.color.alpha > 0)
    return &cache->as_channel;
  return volume->part == VLX_VOLUME_PART_OVERLAY ? &cache->as_overlay : &cache->as_anatomy;
}

/* With no regard to the volume's own window and threshold. */
static VlxOverlay
survey(const VlxVolumeSnapshot *volume)
{
  VlxVolumeSnapshot plain = *volume;
  VlxOverlay overlay = {VLX_OVERLAY_ANATOMY};

  plain.settings.window = 0;
  plain.settings.threshold_set = FALSE;
  if (!vlx_volume_snapshot_holds_colors(volume))
    overlay = vlx_automatic_overlay(&plain);
  if (overlay.kind == VLX_OVERLAY_ANATOMY)
    vlx_find_gray_range(vlx_volume_snapshot_typical(volume), &overlay.threshold, &overlay.top);
  return overlay;
}

static VlxOverlay
find_overlay(const VlxVolumeSnapshot *volume)
{
  const VlxVoxels *voxels = vlx_volume_snapshot_typical(volume);
  Findings found = *acquire_findings(volume);

  vlx_voxels_release_cache(voxels, &cache_key);
  if (found.serial != voxels->serial || found.scale != voxels->scale ||
      found.offset != voxels->offset || found.quantity != vlx_voxels_quantity(voxels)) {
    found = (Findings){voxels->serial, voxels->scale, voxels->offset, vlx_voxels_quantity(voxels),
                       survey(volume)};
    *acquire_findings(volume) = found;
    vlx_voxels_release_cache(voxels, &cache_key);
  }
  return found.overlay;
}

static VlxColormap
choose_colormap(const VlxVolumeSnapshot *volume, const VlxOverlay *overlay)
{
  static const VlxColormap fitting[] = {
      [VLX_OVERLAY_ANATOMY] = VLX_COLORMAP_GRAY,  [VLX_OVERLAY_HEAT] = VLX_COLORMAP_HOT,
      [VLX_OVERLAY_SIGNED] = VLX_COLORMAP_SIGNED, [VLX_OVERLAY_DOSE] = VLX_COLORMAP_SPECTRUM,
      [VLX_OVERLAY_CHANNEL] = VLX_COLORMAP_COLOR,
  };

  if (vlx_volume_snapshot_holds_colors(volume))
    return VLX_COLORMAP_GRAY;
  return volume->settings.colormap != VLX_COLORMAP_AUTO ? volume->settings.colormap
                                                        : fitting[overlay->kind];
}

/* A map's threshold follows its window, so that dragging the window shows more of it or less. */
static void
choose_threshold(VlxSliceLook *look, const VlxOverlay *overlay, gboolean softly)
{
  double low = look->level - look->window / 2;

  if (look->colormap == VLX_COLORMAP_SIGNED) {
    look->threshold = look->window / 2 * fabs(overlay->threshold / overlay->top);
    look->fade = softly ? SIGNED_FADE * look->window : 0;
  } else {
    /* The bottom of the window is itself clear, as that is often 0. */
    look->threshold = low + fmax(1e-6 * look->window, 1e-6 * fabs(low));
    look->fade = softly ? HEAT_FADE * look->window : 0;
  }
}

VlxSliceLook
vlx_slice_look(const VlxVolumeSnapshot *volume)
{
  const VlxVolumeSettings *settings = &volume->settings;
  gboolean automatic = settings->colormap == VLX_COLORMAP_AUTO;
  gboolean is_map = volume->part == VLX_VOLUME_PART_OVERLAY;
  VlxOverlay overlay = {VLX_OVERLAY_ANATOMY, 0, 1};

  if (settings->color.alpha > 0 && settings->window > 0)
    overlay.kind = VLX_OVERLAY_CHANNEL;
  else if (is_map || settings->window == 0)
    overlay = find_overlay(volume);

  VlxSliceLook look = {
      .colormap = choose_colormap(volume, &overlay),
      .color = settings->color.alpha > 0 ? settings->color : (VlxColor){1, 1, 1, 1},
      .window = settings->window,
      .level = settings->level,
      .threshold = -INFINITY,
      .opacity = settings->opacity,
      .adds = overlay.kind == VLX_OVERLAY_CHANNEL,
  };
  if (look.window == 0 && look.colormap == VLX_COLORMAP_SIGNED) {
    look.window = 2 * fmax(fabs(overlay.top), fabs(overlay.threshold));
    look.level = 0;
  } else if (look.window == 0) {
    look.window = overlay.top - overlay.threshold;
    look.level = overlay.threshold + look.window / 2;
  }
  look.window = fmax(look.window, G_MINFLOAT);

  is_map = overlay.kind != VLX_OVERLAY_ANATOMY && overlay.kind != VLX_OVERLAY_CHANNEL;
  if (settings->threshold_set)
    look.threshold =
        look.colormap == VLX_COLORMAP_SIGNED ? fabs(settings->threshold) : settings->threshold;
  else if (is_map)
    choose_threshold(&look, &overlay, automatic && overlay.kind != VLX_OVERLAY_DOSE);

  if (automatic && is_map)
    look.opacity *= overlay.kind == VLX_OVERLAY_DOSE ? DOSE_OPACITY : MAP_OPACITY;
  else if (automatic && volume->part == VLX_VOLUME_PART_OVERLAY && !look.adds &&
           !vlx_volume_snapshot_holds_colors(volume))
    look.opacity *= SECOND_ANATOMY_OPACITY;
  return look;
}

/**
 * vlx_volume_get_display_window:
 * @self: a volume
 * @window: (out) (optional): the width, in real values
 * @level: (out) (optional): the middle
 * @threshold: (out) (optional): the value below which it is clear, or −∞
 *
 * Gets the window and the threshold that slices show the volume with: those that were set, or else
 * those that it gets by itself. The latter depend on the data and on the other volumes of
 * [property@Volume:scene].
 *
 * Returns: %FALSE, with a window from 0 to 1, if the volume has no values
 */
gboolean
vlx_volume_get_display_window(VlxVolume *self, double *window, double *level, double *threshold)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), FALSE);

  g_auto(VlxVolumeSnapshot) volume = {0};
  VlxSliceLook look = {.window = 1, .level = 0.5, .threshold = -INFINITY};

  vlx_volume_snapshot(self, &volume);
  if (volume.values.storage != NULL) {
    vlx_voxels_lock(&volume.values, &volume.typical);
    look = vlx_slice_look(&volume);
  }
  if (window != NULL)
    *window = look.window;
  if (level != NULL)
    *level = look.level;
  if (threshold != NULL)
    *threshold = look.threshold;
  return volume.values.storage != NULL;
}

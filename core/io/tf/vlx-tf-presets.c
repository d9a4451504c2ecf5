#include "io/tf/vlx-tf-presets-private.h"

#include "classify/vlx-automatic-private.h"
#include "io/tf/vlx-tf-resources.h"

#include <glib/gi18n-lib.h>

#define MICROSCOPIC 0.05 /* mm; an MR has no such voxels */

static const struct {
  const char *name, *title;
} presets[] = {
    {"ct-bone", N_("CT bone")},
    {"ct-bone-skin", N_("CT bone under skin")},
    {"ct-angio", N_("CT angiography")},
    {"ct-soft-tissue", N_("CT soft tissue")},
    {"ct-muscle", N_("CT muscle")},
    {"ct-skin", N_("CT skin")},
    {"ct-lung", N_("CT lungs")},
    {"ct-air", N_("CT air spaces")},
    {"ct-xray", N_("CT radiograph")},
    {"ct-mip", N_("CT maximum projection")},
    {"ct-cinematic-bone", N_("CT cinematic bone")},
    {"ct-cinematic-vessels", N_("CT cinematic vessels")},
    {"ct-cinematic-muscle", N_("CT cinematic muscle")},
    {"mr-skin", N_("MR skin")},
    {"mr-brain", N_("MR brain")},
    {"mr-translucent", N_("MR translucent")},
    {"mr-angio", N_("MR angiography")},
    {"mr-mip", N_("MR maximum projection")},
    {"mr-cinematic-brain", N_("MR cinematic brain")},
    {"pet-uptake", N_("PET uptake")},
    {"pet-mip", N_("PET maximum projection")},
    {"gray", N_("Grey")},
    {"hot", N_("Hot")},
    {"ice", N_("Ice")},
    {"spectrum", N_("Spectrum")},
    {"layers", N_("Layers")},
    {"surface", N_("Surface")},
};

/* −1 if there is none. */
static int
find(const char *name)
{
  for (int i = 0; i < (int)G_N_ELEMENTS(presets); i++)
    if (g_ascii_strcasecmp(name, presets[i].name) == 0)
      return i;
  return -1;
}

GBytes *
vlx_tf_preset_lookup(const char *name)
{
  int index = find(name);

  if (index < 0)
    return NULL;

  g_autofree char *path = g_strdup_printf("/org/volumex/presets/%s.vlxtf", presets[index].name);
  return g_resource_lookup_data(vlx_presets_get_resource(), path, 0, NULL);
}

/**
 * vlx_tf_file_list_presets:
 *
 * Lists the built-in presets: those for CT, then MR, then PET, then any data.
 *
 * Returns: (transfer full) (array zero-terminated=1): names for [property@TFFile:preset]
 */
char **
vlx_tf_file_list_presets(void)
{
  char **names = g_new0(char *, G_N_ELEMENTS(presets) + 1);

  for (gsize i = 0; i < G_N_ELEMENTS(presets); i++)
    names[i] = g_strdup(presets[i].name);
  return names;
}

/* The start of the names of the presets that are made for @volume, or NULL. */
static const char *
find_family(VlxVolume *volume)
{
  g_auto(VlxVolumeSnapshot) snapshot = {0};
  VlxSurvey survey;

  vlx_volume_snapshot(volume, &snapshot);
  vlx_voxels_lock(&snapshot.values, &snapshot.typical);

  const VlxVoxels *voxels = vlx_volume_snapshot_typical(&snapshot);
  if (snapshot.settings.color.alpha > 0 || !vlx_survey_take(&survey, voxels))
    return NULL;

  VlxDataKind kind = vlx_automatic_kind(&survey);
  if (vlx_survey_is_hounsfield(&survey))
    return "ct-";
  if (!voxels->oriented || vlx_affine_spacing(&voxels->matrix, 0) < MICROSCOPIC)
    return NULL;
  if (kind == VLX_DATA_UPTAKE ||
      (kind == VLX_DATA_GLOW && snapshot.part == VLX_VOLUME_PART_OVERLAY))
    return "pet-";
  return kind == VLX_DATA_SIGNED || kind == VLX_DATA_DOSE ? NULL : "mr-";
}

/**
 * vlx_tf_file_list_presets_for:
 * @volume: a volume
 *
 * Lists the built-in presets in the order to offer them in: those for the kind of scan that @volume
 * seems to be, then those for any data, then the rest.
 *
 * Returns: (transfer full) (array zero-terminated=1): names for [property@TFFile:preset]
 */
char **
vlx_tf_file_list_presets_for(VlxVolume *volume)
{
  g_return_val_if_fail(VLX_IS_VOLUME(volume), NULL);

  const char *family = find_family(volume);
  char **names = g_new0(char *, G_N_ELEMENTS(presets) + 1), **next = names;

  for (int rank = 0; rank < 3; rank++)
    for (gsize i = 0; i < G_N_ELEMENTS(presets); i++) {
      const char *name = presets[i].name;
      gboolean is_general = strchr(name, '-') == NULL;
      if (rank == (family != NULL && g_str_has_prefix(name, family) ? 0 : is_general ? 1 : 2))
        *next++ = g_strdup(name);
    }
  return names;
}

/**
 * vlx_tf_file_get_preset_title:
 * @preset: a name
 *
 * Gets what to call a built-in preset on the screen.
 *
 * Returns: (nullable): the title in the user's language, or %NULL if there is no such preset
 */
const char *
vlx_tf_file_get_preset_title(const char *preset)
{
  g_return_val_if_fail(preset != NULL, NULL);

  int index = find(preset);
  return index >= 0 ? _(presets[index].title) : NULL;
}

#include "presets.h"

#include "guess.h"

void
viewer_suit_blend_mode(VlxVolume *volume, VlxScene *scene)
{
  VlxTransferFunction *look = vlx_volume_get_transfer_function(volume);

  if (viewer_is_channel(volume) || (viewer_is_slab(volume) && viewer_labels_of(volume) == NULL &&
                                    !vlx_transfer_function_has_row(look, VLX_DEFAULT_ROW)))
    g_object_set(scene, "blend-mode", VLX_BLEND_MODE_MAXIMUM, NULL);
  else
    g_object_set(scene, "blend-mode-set", FALSE, NULL);
}

VlxBlendMode
viewer_blend_mode_of(const char *preset, VlxVolume *volume)
{
  gboolean is_projected = g_str_has_suffix(preset, "-mip") || viewer_is_channel(volume) ||
                          (g_str_equal(preset, VIEWER_AUTOMATIC) && viewer_is_slab(volume) &&
                           viewer_labels_of(volume) == NULL);

  return is_projected ? VLX_BLEND_MODE_MAXIMUM : VLX_BLEND_MODE_COMPOSITE;
}

void
viewer_load_preset(const char *preset, VlxTransferFunction *look)
{
  g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "transfer-function", look, "preset",
                                           preset, "merge", TRUE, NULL);

  vlx_reader_load(VLX_READER(file), NULL, NULL);
}

void
viewer_apply_preset(const char *preset, VlxVolume *volume, VlxScene *scene)
{
  VlxTransferFunction *look = vlx_volume_get_transfer_function(volume);

  /* With no default row, the look goes on following the volume's place among the others. Labels
   * that have rows would leave the tissue around them clear. */
  if (!g_str_equal(preset, VIEWER_AUTOMATIC))
    viewer_load_preset(preset, look);
  else if (viewer_labels_of(volume) == NULL)
    vlx_transfer_function_remove_row(look, VLX_DEFAULT_ROW);
  else
    vlx_volume_fill_automatic(volume, look);
  viewer_suit_blend_mode(volume, scene);
}

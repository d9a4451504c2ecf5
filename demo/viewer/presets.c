#include "presets.h"

VlxBlendMode
viewer_blend_mode_of(const char *preset)
{
  return g_str_has_suffix(preset, "-mip") ? VLX_BLEND_MODE_MAXIMUM : VLX_BLEND_MODE_COMPOSITE;
}

void
viewer_apply_preset(const char *preset, VlxScene *scene)
{
  VlxTransferFunction *look = vlx_scene_get_transfer_function(scene);

  if (g_str_equal(preset, VIEWER_AUTOMATIC)) {
    vlx_transfer_function_fill_automatic(look, vlx_scene_get_primary(scene), NULL);
  } else {
    g_autoptr(VlxTFFile) file = g_object_new(VLX_TYPE_TF_FILE, "transfer-function", look, "preset",
                                             preset, "merge", TRUE, NULL);
    vlx_reader_load(VLX_READER(file), NULL, NULL);
  }
  g_object_set(scene, "blend-mode", viewer_blend_mode_of(preset), NULL);
}

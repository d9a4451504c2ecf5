#include "volumes/presets.h"

#include "volumes/guess.h"
#include "volumes/label-looks.h"
#include "volumes/source.h"

gboolean
viewer_needs_projection(VlxVolume *volume, gboolean is_automatic)
{
  return viewer_is_channel(volume) ||
         (is_automatic && viewer_is_slab(volume) && viewer_labels_of(volume) == NULL);
}

void
viewer_set_blending(VlxScene *scene, gboolean projected)
{
  if (projected)
    g_object_set(scene, "blend-mode", VLX_BLEND_MODE_MAXIMUM, NULL);
  else
    g_object_set(scene, "blend-mode-set", FALSE, NULL);
}

void
viewer_suit_blend_mode(VlxVolume *volume, VlxScene *scene)
{
  VlxTransferFunction *look = vlx_volume_get_transfer_function(volume);

  viewer_set_blending(scene,
                      viewer_needs_projection(volume, !viewer_has_color(look, VLX_DEFAULT_ROW)));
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

  /* With no default row, the look goes on following the volume's place among the others. */
  if (g_str_equal(preset, VIEWER_AUTOMATIC))
    vlx_transfer_function_remove_row(look, VLX_DEFAULT_ROW);
  else
    viewer_load_preset(preset, look);
  viewer_suit_blend_mode(volume, scene);
}

static gboolean
has_same_curve(VlxTransferFunction *a, VlxTransferFunction *b, VlxChannel channel)
{
  gsize count_a, count_b;
  g_autofree double *of_a = vlx_transfer_function_get_curve(a, VLX_DEFAULT_ROW, channel, &count_a);
  g_autofree double *of_b = vlx_transfer_function_get_curve(b, VLX_DEFAULT_ROW, channel, &count_b);
  gboolean same = count_a == count_b;

  for (gsize i = 0; i < count_a && same; i++)
    same = of_a[i] == of_b[i];
  return same;
}

gboolean
viewer_is_same_look(VlxTransferFunction *a, VlxTransferFunction *b)
{
  for (VlxChannel channel = 0; channel <= VLX_CHANNEL_GRADIENT_OPACITY; channel++)
    if (!has_same_curve(a, b, channel))
      return FALSE;
  return TRUE;
}

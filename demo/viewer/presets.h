/* The built-in presets as the viewer uses them. */
#pragma once

#include <volumex.h>

/* Not one of TFFile's: the look that a volume has by itself. */
#define VIEWER_AUTOMATIC "automatic"

/* Replaces the default row of @look with a built-in preset. The labels' rows stay. */
void viewer_load_preset(const char *preset, VlxTransferFunction *look);

/* Gives @volume a preset, or VIEWER_AUTOMATIC, and @scene the blend mode for it. */
void viewer_apply_preset(const char *preset, VlxVolume *volume, VlxScene *scene);

/* Lets the blend mode of @scene follow the looks again, after @volume has got a new one. But
 * channels add whatever their looks, and a slab with no look is too thin for any but a projection.
 */
void viewer_suit_blend_mode(VlxVolume *volume, VlxScene *scene);

/* The blend mode that a preset is made for. Channels add whatever their presets, and a slab is too
 * thin for any look of its own but a projection. */
VlxBlendMode viewer_blend_mode_of(const char *preset, VlxVolume *volume);

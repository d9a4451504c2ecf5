/* The built-in presets as the viewer uses them. */
#pragma once

#include <volumex.h>

/* Not one of TFFile's: the look that a volume has by itself. */
#define VIEWER_AUTOMATIC "automatic"

/* Replaces the default row of @look with a built-in preset. The labels' rows stay. */
void viewer_load_preset(const char *preset, VlxTransferFunction *look);

/* Whether the default rows of two looks have the same points. */
gboolean viewer_is_same_look(VlxTransferFunction *a, VlxTransferFunction *b);

/* Gives @volume a preset, or VIEWER_AUTOMATIC, and @scene the blend mode for it. */
void viewer_apply_preset(const char *preset, VlxVolume *volume, VlxScene *scene);

/* Channels add whatever their looks, and a slab is too thin for the automatic look of a volume. */
gboolean viewer_needs_projection(VlxVolume *volume, gboolean is_automatic);

/* Has @scene project the maximum, or else follow its looks. */
void viewer_set_blending(VlxScene *scene, gboolean projected);

/* Does whichever @volume needs, after it has got a new look. */
void viewer_suit_blend_mode(VlxVolume *volume, VlxScene *scene);

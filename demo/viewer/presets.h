/* The built-in presets as the viewer uses them. */
#pragma once

#include <volumex.h>

/* Not one of TFFile's: the look that is chosen from the histogram. */
#define VIEWER_AUTOMATIC "automatic"

/* Replaces the default row and sets the blend mode. The labels' rows stay. */
void viewer_apply_preset(const char *preset, VlxScene *scene);

/* The blend mode that a built-in preset is made for. */
VlxBlendMode viewer_blend_mode_of(const char *preset);

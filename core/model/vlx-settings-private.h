/* The scene's plain properties, which vlx-scene-settings.c declares. */
#pragma once

#include "model/vlx-color.h"
#include "model/vlx-scene-enums.h"
#include "vlx-math-private.h"

typedef struct {
  VlxMode mode;
  VlxBlendMode blend_mode;
  VlxAlphaTest alpha_test;
  double alpha_threshold;
  VlxVec3 scale;
  gboolean show_boundary_box;
  VlxColor boundary_box_color, background_color;

  VlxFilter filter;
  guint slices;
  double step;
  gboolean pre_integration, smooth_labels;
  guint pixel_samples;
  VlxPixelFilter pixel_filter;

  VlxGradientMethod gradient_method;
  VlxColor ambient_color, diffuse_color, specular_color;
  double shininess, light_azimuth, light_elevation;

  VlxFog fog;
  VlxColor fog_color;
  double fog_start, fog_end, fog_density;
  double depth_shading;
  VlxRenderStyle render_style;
  guint cel_levels;
  VlxColor outline_color;
  VlxStereo stereo;
  double eye_separation;
} VlxSettings;

/* Whether the cursor is drawn among the volumes, so that the rays must be cast anew when it moves.
 */
static inline gboolean
vlx_settings_cursor_in_depth(const VlxSettings *self)
{
  return FALSE;
}

/* The scene's plain properties, which vlx-scene-settings.c declares. */
#pragma once

#include "base/vlx-math-private.h"
#include "model/vlx-color.h"
#include "model/vlx-scene-enums.h"

typedef struct {
  VlxMode mode;
  VlxBlendMode blend_mode;
  VlxAlphaTest alpha_test;
  double alpha_threshold;
  VlxVec3 scale;
  gboolean show_boundary_box;
  VlxColor boundary_box_color, background_color;

  VlxFilter filter;
  guint ray_samples;
  double step;
  gboolean pre_integration, smooth_labels;
  guint pixel_samples;
  VlxPixelFilter pixel_filter;

  VlxGradientMethod gradient_method;
  VlxColor ambient_color, diffuse_color, specular_color;
  double shininess, light_azimuth, light_elevation;

  VlxIllumination illumination;
  double shadow_softness;  /* the key light's angular radius, in degrees */
  const char *environment; /* interned, and never NULL */
  double exposure;         /* in stops */
  VlxToneMapping tone_mapping;
  gboolean denoise;

  VlxFog fog;
  VlxColor fog_color;
  double fog_start, fog_end, fog_density;
  double depth_shading;
  VlxRenderStyle render_style;
  guint cel_levels;
  VlxColor outline_color;
  VlxStereo stereo;
  double eye_separation;

  gboolean show_cursor, cursor_on_top;
  gboolean show_planes[3]; /* across the cursor's x, y and z */
  double plane_opacity;
} VlxSettings;

/* Whether the cursor is drawn among the volumes, so that the rays must be cast anew when it moves.
 */
static inline gboolean
vlx_settings_cursor_in_depth(const VlxSettings *self)
{
  return (self->show_cursor && !self->cursor_on_top) || self->show_planes[0] ||
         self->show_planes[1] || self->show_planes[2];
}

/* In mm, for eyes that are @distance from the target. */
static inline double
vlx_settings_eye_separation(const VlxSettings *self, double distance)
{
  return self->eye_separation > 0 ? self->eye_separation : distance / 30;
}

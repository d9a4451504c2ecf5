/* The shader, compiled for just the features in use, and its uniforms. */
#pragma once

#include "render/gl/vlx-gl-bricks-private.h"
#include "render/gl/vlx-gl-tables-private.h"

/* Expands @each(field, name in the shader). */
#define VLX_GL_FEATURES(each)                                                                  \
  each(scalars, SCALARS) each(direct, DIRECT) each(labels, LABELS)                             \
      each(smooth_labels, SMOOTH_LABELS) each(integer_texture, INTEGER_TEXTURE)                \
          each(normalized_texture, NORMALIZED_TEXTURE) each(by_hand, BY_HAND)                  \
              each(non_finite, NON_FINITE) each(filter, FILTER) each(blend, BLEND)             \
                  each(optical, OPTICAL) each(pre_integrated, PRE_INTEGRATED)                  \
                      each(gradient_opacity, GRADIENT_OPACITY) each(lit, LIT)                  \
                          each(specular, SPECULAR) each(cel, CEL) each(cuts, CUTS)             \
                              each(openness, OPENNESS) each(fog, FOG) each(leaps, LEAPS)       \
                                  each(bounds, BOUNDS) each(carry, CARRY) each(pixels, PIXELS) \
                                      each(depths, DEPTHS)

typedef struct {
#define VLX_FIELD(field, name) guint8 field;
  VLX_GL_FEATURES(VLX_FIELD)
#undef VLX_FIELD
} VlxGlFeatures;

/* All but carry and pixels, which depend on how the frame is cut into passes. */
VlxGlFeatures vlx_gl_features(const VlxGlGrid grids[VLX_GL_N_GRIDS], const VlxGlTables *tables,
                              const VlxTarget *target);

/* Makes the program current, and returns it or 0. @cache holds the latest ones, to be freed with
 * g_free(). */
GLuint vlx_gl_program_use(GQueue *cache, const VlxGlContext *context, const VlxGlFeatures *features,
                          GError **error);

/* A part of space that is drawn at once. */
typedef struct {
  const VlxGlBrick *brick;
  double from, to; /* in steps, as vlx_gl_steps() counts */
  gboolean first, last;
} VlxGlPass;

void vlx_gl_set_frame_uniforms(GLuint program, const VlxGlGrid grids[VLX_GL_N_GRIDS],
                               const VlxTarget *target, const VlxGlArea *area);
void vlx_gl_set_pass_uniforms(GLuint program, const VlxFrame *frame, const VlxGlPass *pass);

/* The shader counts depth in steps, with sample plane k in the middle of k to k + 1. */
static inline double
vlx_gl_step(const VlxFrame *frame)
{
  return frame->n_volumes > 0 ? frame->step : 1;
}

static inline double
vlx_gl_depth(const VlxFrame *frame, double steps)
{
  return (steps + frame->phase - 0.5) * vlx_gl_step(frame);
}

static inline double
vlx_gl_steps(const VlxFrame *frame, double depth)
{
  return CLAMP(depth, -1e20, 1e20) / vlx_gl_step(frame) - frame->phase + 0.5;
}

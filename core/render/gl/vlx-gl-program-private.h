/* The shader, compiled for just the features in use, and its uniforms. */
#pragma once

#include "render/gl/vlx-gl-bricks-private.h"
#include "render/gl/vlx-gl-tables-private.h"

/* How a group is drawn, beyond what its grids say. */
typedef struct {
  gboolean cuts;   /* some span lies behind a cut face */
  gboolean carry;  /* it takes several passes */
  gboolean adds;   /* it is one of several projections; implies carry */
  gboolean pixels; /* it gives finished pixels */
  gboolean depths;
} VlxGlFeatures;

/* Makes the program current, and returns it or 0. @cache holds the latest ones, to be freed with
 * g_free(). */
GLuint vlx_gl_program_use(GQueue *cache, const VlxGlContext *context, const VlxGlGroup *group,
                          const VlxGlFeatures *features, GError **error);

/* The location of the uniform that the shader calls $@name, for a volume of the group. */
GLint vlx_gl_volume_uniform(GLuint program, guint volume, const char *name);

/* A part of space that is drawn at once. */
typedef struct {
  const VlxGlBrick *brick;
  double from, to; /* in steps, as vlx_gl_steps() counts */
  gboolean first, last;
} VlxGlPass;

void vlx_gl_set_group_uniforms(GLuint program, const VlxGlGroup *group, const VlxGlTables *tables,
                               const VlxTarget *target, const VlxGlArea *area);
void vlx_gl_set_pass_uniforms(GLuint program, const VlxGlGroup *group, const VlxGlPass *pass);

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

/* The ray caster's shader, compiled for just the features in use, and its uniforms. */
#pragma once

#include "render/gl/vlx-gl-bricks-private.h"
#include "render/gl/vlx-gl-shader-private.h"
#include "render/gl/vlx-gl-spans-private.h"

/* The ray caster's constants, and its files in order. Each list ends with an empty item. The web
 * page puts its shader together from the same two. */
typedef struct {
  const char *name;
  int value;
} VlxGlConstant;

typedef struct {
  const char *file;
  gboolean copied;    /* whole for each volume; else just the lines that name one are repeated */
  gboolean for_first; /* nothing is repeated, and those names mean the first volume */
  gboolean if_alone, if_mixed; /* it is used only with one volume, or only with several */
} VlxGlFile;

extern const VlxGlConstant vlx_gl_constants[];
extern const VlxGlFile vlx_gl_files[];

/* How a group is drawn, beyond what its grids say. */
typedef struct {
  const VlxGlSpans *spans;
  gboolean carry;  /* it takes several passes */
  gboolean adds;   /* it is one of several projections; implies carry */
  gboolean pixels; /* it gives finished pixels */
  gboolean depths;
} VlxGlFeatures;

/* Makes the program current, and returns it or 0. */
GLuint vlx_gl_use_ray_caster(VlxGlDevice *device, const VlxGlGroup *group,
                             const VlxGlFeatures *features, GError **error);

/* Likewise for another shader that reads the group's volumes as the ray caster does. Those of @files
 * that start with a dollar sign are repeated whole for each volume. */
GLuint vlx_gl_use_volume_shader(VlxGlDevice *device, const char *name, const VlxGlGroup *group,
                                const char *const *files, const char *definitions, GError **error);

/* For any shader that has fog.glsl: its definitions, and its uniforms. */
void vlx_gl_define_fog(GString *text, VlxFog fog);
void vlx_gl_set_fog_uniforms(GLuint program, const VlxFrame *frame);

/* The location of the uniform that the shader calls $@name, for a volume of the group. */
GLint vlx_gl_volume_uniform(GLuint program, guint volume, const char *name);

/* A part of space that is drawn at once. */
typedef struct {
  const VlxGlBrick *brick;
  double from, to; /* in steps, as vlx_gl_steps() counts */
  gboolean first, last;
} VlxGlPass;

void vlx_gl_set_group_uniforms(GLuint program, const VlxGlGroup *group, const VlxGlTables *tables,
                               const VlxGlSpans *spans, const VlxGlArea *area);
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

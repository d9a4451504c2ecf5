/* Gradients worked out on the GPU. They are four times the size of 16-bit values, so this spares
 * most of what the first lit frame would upload. */
#include "render/gl/vlx-gl-grids-private.h"

#include "classify/vlx-gradients-private.h"
#include "render/gl/vlx-gl-shader-private.h"

#define READS_FOR_VOXEL 27

/* A brick lacks the voxels beyond its sides, and holes and edits have rules of their own. */
gboolean
vlx_gl_can_derive(const VlxGlTexture *texture, const VlxGlGrid *gradients)
{
  const VlxPreparedVolume *volume = gradients->volume;

  return gradients->kind == VLX_GL_GRADIENTS && gradients->device->makes_gradients &&
         vlx_gl_region_count(&texture->region) == vlx_voxels_count(volume->voxels) &&
         !volume->non_finite && volume->source->gradient_edits->len == 0;
}

gboolean
vlx_gl_derive(const VlxGlTexture *texture, const VlxGlGrid *gradients, const VlxRegion *region,
              GError **error)
{
  /* The values come just before among the volume's grids, so they are up to date and bound. */
  const VlxGlGrid *values = gradients - VLX_GL_GRADIENTS + VLX_GL_VOLUME;
  const guint side = VLX_GL_GROUP_SIDE;
  VlxGlDevice *device = gradients->device;
  g_autofree char *definitions =
      g_strdup_printf("#define INTEGER_TEXTURE %d\n#define NORMALIZED_TEXTURE %d\n",
                      values->format.format == GL_RED_INTEGER, values->scale != 1);
  const VlxGlShader shader = {"gradients", VLX_GL_COMPUTE, definitions, vlx_gl_append_files,
                              "gradients.glsl"};
  GLint interrupted;
  float weights[3];

  glGetIntegerv(GL_CURRENT_PROGRAM, &interrupted);
  GLuint program = vlx_gl_use_shader(device, &shader, error);
  if (program == 0)
    return FALSE;
  vlx_gradient_weights(gradients->volume->settings->gradient_method, weights);
  glUniform3fv(glGetUniformLocation(program, "weights"), 1, weights);
  glUniform1i(glGetUniformLocation(program, "volume"), values->unit);
  glUniform1f(glGetUniformLocation(program, "to_stored"), values->scale);
  glUniform1f(glGetUniformLocation(program, "gain"), 1 / gradients->scale);
  glUniform3i(glGetUniformLocation(program, "beyond"), region->x + region->size_x,
              region->y + region->size_y, region->z + region->size_z);
  glBindImageTexture(0, texture->name, 0, GL_TRUE, 0, GL_WRITE_ONLY, GL_RGBA16F);

  double affordable =
      vlx_gl_device_most_reads(device) / READS_FOR_VOXEL / region->size_x / region->size_y;
  gsize slices = CLAMP(affordable, 1, region->size_z);
  for (gsize z = 0; z < region->size_z; z += slices) {
    glUniform3i(glGetUniformLocation(program, "first"), region->x, region->y, region->z + z);
    glDispatchCompute((region->size_x + side - 1) / side, (region->size_y + side - 1) / side,
                      MIN(slices, region->size_z - z));
    glFlush();
  }
  glMemoryBarrier(GL_ALL_BARRIER_BITS);
  glUseProgram(interrupted);
  return vlx_gl_check(error);
}

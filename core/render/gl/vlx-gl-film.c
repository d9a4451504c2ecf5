#include "render/gl/vlx-gl-film-private.h"

#define AT(name) glGetUniformLocation(program, name)

void
vlx_gl_film_clear(VlxGlFilm *self)
{
  for (int eye = 0; eye < 2; eye++) {
    vlx_gl_image_clear(&self->sums[eye]);
    vlx_gl_image_clear(&self->spare[eye]);
  }
  vlx_gl_image_clear(&self->pixels);
}

static void
set_filter(GLuint program, const VlxExposure *exposure)
{
  float weights[VLX_FILTER_TAPS][2];
  int first[2] = {VLX_FILTER_TAPS, VLX_FILTER_TAPS}, last[2] = {0, 0};

  for (int axis = 0; axis < 2; axis++)
    for (int n = 0; n < VLX_FILTER_TAPS; n++) {
      weights[n][axis] = exposure->weights[axis][n];
      if (weights[n][axis] != 0) {
        first[axis] = MIN(first[axis], n);
        last[axis] = n;
      }
    }
  glUniform2fv(AT("weights"), VLX_FILTER_TAPS, *weights);
  glUniform4i(AT("taps"), first[0], first[1], last[0], last[1]);
}

static void
set_outlines(GLuint program, const VlxFrame *frame)
{
  const VlxColor *ink = &frame->scene->settings.outline_color;
  VlxOutlineRule rule = vlx_outline_rule(frame);

  glUniform4f(AT("ink"), ink->red, ink->green, ink->blue, ink->alpha);
  glUniform1i(AT("line_width"), rule.width);
  glUniform1f(AT("jump"), rule.jump / vlx_gl_step(frame));
  vlx_gl_set_fog_uniforms(program, frame);
}

gboolean
vlx_gl_film_expose(VlxGlFilm *self, VlxGlDevice *device, const VlxFrame *frame, VlxGlResult *pass,
                   const VlxExposure *exposure, GError **error)
{
  VlxGlImage *sums = &self->sums[exposure->eye], *spare = &self->spare[exposure->eye];
  guint width = pass->total.width, height = pass->total.height;
  g_autoptr(GString) definitions = g_string_new(NULL);

  g_string_printf(definitions,
                  "#define PIXELS 0\n#define WITH_REST 0\n#define REACH %d\n#define OUTLINES %d\n",
                  VLX_FILTER_REACH, exposure->outlines);
  vlx_gl_define_fog(definitions, exposure->outlines ? frame->light.fog : VLX_FOG_NONE);

  const VlxGlShader shader = {"expose", device->form, definitions->str, vlx_gl_append_files,
                              "output.glsl fog.glsl expose.glsl"};
  GLuint program = vlx_gl_use_shader(device, &shader, error);
  if (program == 0 || !vlx_gl_image_fit(sums, device, width, height, FALSE, error) ||
      !vlx_gl_image_fit(spare, device, width, height, FALSE, error))
    return FALSE;

  VlxGlImage earlier = *sums;
  *sums = *spare;
  *spare = earlier;
  vlx_gl_bind(VLX_GL_EARLIER_TOTAL, &spare->name);
  vlx_gl_bind(VLX_GL_CARRIED_TOTAL, &pass->total.name);
  glUniform1i(AT("is_first"), exposure->is_first);
  set_filter(program, exposure);
  if (exposure->outlines) {
    vlx_gl_bind(VLX_GL_CARRIED_REST, &pass->rest.name);
    set_outlines(program, frame);
  }
  return vlx_gl_image_fill(sums, device, program, error);
}

gboolean
vlx_gl_film_develop(VlxGlFilm *self, VlxGlDevice *device, VlxGlImage *sums,
                    const VlxDevelopment *development, GError **error)
{
  const VlxColor *back = &development->background;
  gboolean side_by_side = development->stereo == VLX_STEREO_SIDE_BY_SIDE;
  gboolean anaglyph = development->stereo == VLX_STEREO_ANAGLYPH;
  g_autofree char *definitions = g_strdup_printf(
      "#define PIXELS 1\n#define WITH_REST 0\n#define SIDE_BY_SIDE %d\n#define ANAGLYPH %d\n",
      side_by_side, anaglyph);
  const VlxGlShader shader = {"develop", device->form, definitions, vlx_gl_append_files,
                              "output.glsl develop.glsl"};
  GLuint program = vlx_gl_use_shader(device, &shader, error);

  if (program == 0 ||
      !vlx_gl_image_fit(&self->pixels, device, sums[0].width + (side_by_side ? sums[1].width : 0),
                        sums[0].height, TRUE, error))
    return FALSE;
  vlx_gl_bind(VLX_GL_CARRIED_TOTAL, &sums[0].name);
  if (side_by_side || anaglyph)
    vlx_gl_bind(VLX_GL_EARLIER_TOTAL, &sums[1].name);
  glUniform1f(AT("share"), 1 / development->weight);
  glUniform4f(AT("background"), back->red * back->alpha, back->green * back->alpha,
              back->blue * back->alpha, back->alpha);
  return vlx_gl_image_fill(&self->pixels, device, program, error);
}

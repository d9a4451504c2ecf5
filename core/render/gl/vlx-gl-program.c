#include "render/gl/vlx-gl-program-private.h"

#include "render/gl/vlx-gl-resources.h"
#include "vlx-error-private.h"

#include <glib/gi18n-lib.h>

#define MAX_PROGRAMS 32

typedef struct {
  VlxGlFeatures features;
  GLuint name;
} Program;

static const struct {
  const char *name;
  int value;
} constants[] = {
    {"BLOCK", VLX_BLOCK},
    {"GROUP", VLX_GL_GROUP},
    {"TABLE_SHIFT", VLX_GL_TABLE_SHIFT},
    {"TABLE_WIDTH", 1 << VLX_GL_TABLE_SHIFT},
    {"LINEAR", VLX_FILTER_LINEAR},
    {"NEAREST", VLX_FILTER_NEAREST},
    {"CUBIC", VLX_FILTER_CUBIC},
    {"COMPOSITE", VLX_BLEND_MODE_COMPOSITE},
    {"MIN_OPACITY", VLX_BLEND_MODE_MIN_OPACITY},
    {"FIRST_HIT", VLX_BLEND_MODE_FIRST_HIT},
    {"MAXIMUM", VLX_BLEND_MODE_MAXIMUM},
    {"MINIMUM", VLX_BLEND_MODE_MINIMUM},
    {"AVERAGE", VLX_BLEND_MODE_AVERAGE},
    {"ADDITIVE", VLX_BLEND_MODE_ADDITIVE},
    {"NO_FOG", VLX_FOG_NONE},
    {"LINEAR_FOG", VLX_FOG_LINEAR},
    {"EXP_FOG", VLX_FOG_EXP},
};

static const char *const samplers[VLX_GL_N_UNITS] = {
    "volume", "gradients", "labels",      "blocks", "openness",      "entries",
    "sums",   "slots",     "first_spans", "spans",  "carried_total", "carried_rest",
};

VlxGlFeatures
vlx_gl_features(const VlxGlGrid grids[VLX_GL_N_GRIDS], const VlxGlTables *tables,
                const VlxTarget *target)
{
  const VlxFrame *frame = grids->frame;
  const VlxSettings *settings = &frame->scene->settings;
  const VlxGlFormat *format = &grids[VLX_GL_VOLUME].format;
  VlxGlFeatures self = {.depths = target->depths != NULL};

  if (frame->n_volumes == 0)
    return self;

  self.direct = !!frame->volumes->direct;
  self.scalars = frame->volumes->scalars && !self.direct;
  self.labels = frame->volumes->labels != NULL;
  self.smooth_labels = self.labels && settings->smooth_labels;
  self.blend = settings->blend_mode;
  if (self.scalars || self.direct) {
    self.filter = settings->filter;
    self.non_finite = !!frame->volumes->non_finite;
  }
  if (self.scalars) {
    self.integer_texture = format->format == GL_RED_INTEGER;
    self.normalized_texture = !self.integer_texture && format->type != GL_FLOAT;
    self.by_hand = !format->linear && self.filter == VLX_FILTER_LINEAR;
    self.pre_integrated = !!frame->volumes->pre_integrated;
    self.gradient_opacity =
        frame->volumes->palette->gradient_opacity && grids[VLX_GL_GRADIENTS].used;
  }
  self.optical = !self.direct && frame->volumes->palette->optical;
  self.lit = !self.direct && frame->volumes->lit && !vlx_blend_reduces_values(self.blend);
  self.specular = self.lit && frame->light.specular;
  self.cel = self.lit && frame->light.cel_levels > 0;
  self.cuts = self.lit && tables->cuts;
  self.openness = grids[VLX_GL_OPENNESS].used;
  self.fog = frame->light.fog;
  self.leaps = grids[VLX_GL_BLOCKS].used;
  self.bounds = self.leaps && frame->volumes->occupancy->bound != NULL;
  return self;
}

static GString *
start_source(const VlxGlContext *context)
{
  return g_string_new(!context->es ? "#version 330 core\n"
                                   : "#version 300 es\n"
                                     "precision highp float; precision highp int;\n"
                                     "precision highp sampler2D; precision highp usampler2D;\n"
                                     "precision highp sampler3D; precision highp usampler3D;\n");
}

/* Comments are dropped, since some compilers refuse anything but ASCII even there. */
static void
append_file(GString *source, const char *name)
{
  g_autofree char *path = g_strconcat("/org/volumex/shaders/", name, NULL);
  g_autoptr(GBytes) bytes = g_resource_lookup_data(vlx_gl_get_resource(), path, 0, NULL);
  const char *text = g_bytes_get_data(bytes, NULL);

  for (const char *comment; (comment = strstr(text, "/*")) != NULL;
       text = strstr(comment, "*/") + 2)
    g_string_append_len(source, text, comment - text);
  g_string_append(source, text);
}

static GString *
fragment_source(const VlxGlContext *context, const VlxGlFeatures *features)
{
  static const char *const files[] = {"sample.glsl", "classify.glsl", "light.glsl", "blend.glsl",
                                      "march.glsl"};
  GString *source = start_source(context);

  for (gsize i = 0; i < G_N_ELEMENTS(constants); i++)
    g_string_append_printf(source, "#define %s %d\n", constants[i].name, constants[i].value);
#define DEFINE(field, name) \
  g_string_append_printf(source, "#define " #name " %d\n", features->field);
  VLX_GL_FEATURES(DEFINE)
#undef DEFINE
  for (gsize i = 0; i < G_N_ELEMENTS(files); i++)
    append_file(source, files[i]);
  return source;
}

static gboolean
report_log(const char *log, GError **error)
{
  return vlx_fail(error, BACKEND, _("The OpenGL driver refused the shader: %.*s"),
                  (int)strcspn(log, "\n"), log);
}

static gboolean
attach(GLuint program, GLenum kind, const GString *source, GError **error)
{
  GLuint shader = glCreateShader(kind);
  GLint compiled = FALSE;
  char log[256] = "";

  glShaderSource(shader, 1, (const char *const *)&source->str, NULL);
  glCompileShader(shader);
  glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
  glGetShaderInfoLog(shader, sizeof log, NULL, log);
  glAttachShader(program, shader);
  glDeleteShader(shader);
  return compiled || report_log(log, error);
}

static gboolean
build(GLuint program, const VlxGlContext *context, const VlxGlFeatures *features, GError **error)
{
  g_autoptr(GString) vertex = start_source(context);
  g_autoptr(GString) fragment = fragment_source(context, features);
  GLint linked = FALSE;
  char log[256] = "";

  append_file(vertex, "cover.vert");
  if (!attach(program, GL_VERTEX_SHADER, vertex, error) ||
      !attach(program, GL_FRAGMENT_SHADER, fragment, error))
    return FALSE;
  glLinkProgram(program);
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  glGetProgramInfoLog(program, sizeof log, NULL, log);
  if (!linked)
    return report_log(log, error);

  glUseProgram(program);
  for (int unit = 0; unit < VLX_GL_N_UNITS; unit++)
    glUniform1i(glGetUniformLocation(program, samplers[unit]), unit);
  glUniform1i(glGetUniformLocation(program, "sixteen"), 16);
  return TRUE;
}

GLuint
vlx_gl_program_use(GQueue *cache, const VlxGlContext *context, const VlxGlFeatures *features,
                   GError **error)
{
  for (GList *link = cache->head; link != NULL; link = link->next) {
    const Program *program = link->data;
    if (memcmp(&program->features, features, sizeof *features) == 0) {
      g_queue_unlink(cache, link);
      g_queue_push_head_link(cache, link);
      glUseProgram(program->name);
      return program->name;
    }
  }

  Program program = {*features, glCreateProgram()};
  if (!build(program.name, context, features, error)) {
    glDeleteProgram(program.name);
    return 0;
  }
  g_queue_push_head(cache, g_memdup2(&program, sizeof program));
  if (cache->length > MAX_PROGRAMS) {
    g_autofree Program *oldest = g_queue_pop_tail(cache);
    glDeleteProgram(oldest->name);
  }
  return program.name;
}

#include "render/gl/vlx-gl-program-private.h"

#include "render/gl/vlx-gl-resources.h"
#include "vlx-error-private.h"

#include <glib/gi18n-lib.h>

#define MAX_PROGRAMS 32

typedef struct {
  GLuint name;
  char definitions[]; /* of the features that it was compiled for */
} Program;

static const struct {
  const char *name;
  int value;
} constants[] = {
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

static const char *const tables[VLX_GL_FIRST_GRID] = {
    "entries",       "sums",         "slots",         "first_spans",  "spans",
    "carried_total", "carried_rest", "earlier_total", "earlier_rest",
};

/* What "$" in the shader's files becomes. */
#define VOLUME_PREFIX "v%u_"

static void
define(GString *text, const char *name, int value)
{
  g_string_append_printf(text, "#define %s %d\n", name, value);
}

/* @grids have no volume in an empty frame. */
static void
define_volume_features(GString *text, guint index, const VlxGlGrid grids[VLX_GL_N_GRIDS])
{
  static const VlxPreparedVolume none;
  const VlxPreparedVolume *v = grids->volume != NULL ? grids->volume : &none;
  const VlxGlFormat *format = &grids[VLX_GL_VOLUME].format;
  gboolean integers = format->format == GL_RED_INTEGER, leaps = grids[VLX_GL_BLOCKS].used;
  const struct {
    const char *name;
    int value;
  } features[] = {
      {"SCALARS", v->scalars},
      {"DIRECT", v->direct},
      {"LABELS", v->labels != NULL},
      {"TINTS", v->tints},
      {"NON_FINITE", v->non_finite},
      {"INTEGER_TEXTURE", v->scalars && integers},
      {"NORMALIZED_TEXTURE", v->scalars && !integers && format->type != GL_FLOAT},
      {"BY_HAND", v->scalars && !format->linear},
      {"OPTICAL", v->palette != NULL && v->palette->optical},
      {"PRE_INTEGRATED", v->pre_integrated},
      {"GRADIENT_OPACITY", v->scalars && v->palette != NULL && v->palette->gradient_opacity &&
                               grids[VLX_GL_GRADIENTS].used},
      {"LIT", v->lit},
      {"RIM_CUTS", v->rim_cuts},
      {"BIT", 1 << index % 24},
      {"BLOCK", leaps ? v->occupancy->side : 1},
      {"LEAPS", leaps},
      {"BOUNDS", leaps && v->occupancy->bound != NULL},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(features); i++)
    g_string_append_printf(text, "#define " VOLUME_PREFIX "%s %d\n", index, features[i].name,
                           features[i].value);
}

/* Features that make no difference are left at 0, so that fewer programs are compiled. */
static GString *
define_features(const VlxGlGroup *group, const VlxGlFeatures *features)
{
  const VlxFrame *frame = group->frame;
  const VlxSettings *settings = &frame->scene->settings;
  GString *text = g_string_new(NULL);
  gboolean any = group->n_volumes > 0, lit = FALSE, labels = FALSE;

  for (guint i = 0; i < group->n_volumes; i++) {
    lit |= frame->volumes[group->first + i].lit;
    labels |= frame->volumes[group->first + i].labels != NULL;
  }
  define(text, "VOLUMES", MAX(group->n_volumes, 1));
  define(text, "BLEND", any ? settings->blend_mode : 0);
  define(text, "FILTER", any ? settings->filter : 0);
  define(text, "FOG", any ? frame->light.fog : 0);
  define(text, "SMOOTH_LABELS", labels && settings->smooth_labels);
  define(text, "SPECULAR", lit && frame->light.specular);
  define(text, "CEL", lit && frame->light.cel_levels > 0);
  define(text, "CUTS", lit && features->cuts);
  define(text, "OPENNESS", group->grids[VLX_GL_OPENNESS].used);
  define(text, "CARRY", features->carry);
  define(text, "ADDS", features->adds);
  define(text, "PIXELS", features->pixels);
  define(text, "DEPTHS", features->depths);
  for (guint i = 0; i < MAX(group->n_volumes, 1); i++)
    define_volume_features(text, i, vlx_gl_group_grids(group, i));
  return text;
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

static void
append_for_volume(GString *source, const char *text, guint volume)
{
  for (; *text != '\0'; text++)
    if (*text == '$')
      g_string_append_printf(source, VOLUME_PREFIX, volume);
    else
      g_string_append_c(source, *text);
}

/* Repeats the whole file for each volume. */
static void
append_copies(GString *source, const char *name, guint n_volumes)
{
  g_autoptr(GString) text = g_string_new(NULL);

  append_file(text, name);
  for (guint i = 0; i < n_volumes; i++)
    append_for_volume(source, text->str, i);
}

/* Repeats just the lines that name a volume. */
static void
append_unrolled(GString *source, const char *name, guint n_volumes)
{
  g_autoptr(GString) text = g_string_new(NULL);

  append_file(text, name);
  g_auto(GStrv) lines = g_strsplit(text->str, "\n", -1);
  for (char **line = lines; *line != NULL; line++)
    for (guint i = 0; i < (strchr(*line, '$') != NULL ? n_volumes : 1); i++) {
      append_for_volume(source, *line, i);
      g_string_append_c(source, '\n');
    }
}

static GString *
fragment_source(const VlxGlContext *context, const char *definitions, guint n_volumes)
{
  GString *source = start_source(context);

  for (gsize i = 0; i < G_N_ELEMENTS(constants); i++)
    define(source, constants[i].name, constants[i].value);
  g_string_append(source, definitions);
  append_file(source, "common.glsl");
  append_file(source, "light.glsl");
  append_copies(source, "sample.glsl", n_volumes);
  append_copies(source, "classify.glsl", n_volumes);
  append_copies(source, "blend.glsl", 1);
  append_copies(source, "skip.glsl", n_volumes);
  append_copies(source, n_volumes > 1 ? "member.glsl" : "march.glsl", n_volumes);
  if (n_volumes > 1)
    append_unrolled(source, "mix.glsl", n_volumes);
  append_unrolled(source, "main.glsl", n_volumes);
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
build(GLuint program, const VlxGlContext *context, const char *definitions, guint n_volumes,
      GError **error)
{
  g_autoptr(GString) vertex = start_source(context);
  g_autoptr(GString) fragment = fragment_source(context, definitions, n_volumes);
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
  for (int unit = 0; unit < VLX_GL_FIRST_GRID; unit++)
    glUniform1i(glGetUniformLocation(program, tables[unit]), unit);
  glUniform1i(glGetUniformLocation(program, "sixteen"), 16);
  return TRUE;
}

GLuint
vlx_gl_program_use(GQueue *cache, const VlxGlContext *context, const VlxGlGroup *group,
                   const VlxGlFeatures *features, GError **error)
{
  g_autoptr(GString) definitions = define_features(group, features);

  for (GList *link = cache->head; link != NULL; link = link->next) {
    const Program *program = link->data;
    if (strcmp(program->definitions, definitions->str) == 0) {
      g_queue_unlink(cache, link);
      g_queue_push_head_link(cache, link);
      glUseProgram(program->name);
      return program->name;
    }
  }

  GLuint name = glCreateProgram();
  if (!build(name, context, definitions->str, MAX(group->n_volumes, 1), error)) {
    glDeleteProgram(name);
    return 0;
  }

  Program *program = g_malloc(sizeof *program + definitions->len + 1);
  program->name = name;
  memcpy(program->definitions, definitions->str, definitions->len + 1);
  g_queue_push_head(cache, program);
  if (cache->length > MAX_PROGRAMS) {
    g_autofree Program *oldest = g_queue_pop_tail(cache);
    glDeleteProgram(oldest->name);
  }
  return name;
}

GLint
vlx_gl_volume_uniform(GLuint program, guint volume, const char *name)
{
  char whole[64];

  g_snprintf(whole, sizeof whole, VOLUME_PREFIX "%s", volume, name);
  return glGetUniformLocation(program, whole);
}

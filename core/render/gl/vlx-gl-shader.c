#include "render/gl/vlx-gl-shader-private.h"

#include "base/vlx-error-private.h"
#include "render/gl/vlx-gl-resources.h"

#include <glib/gi18n-lib.h>

#define MAX_PROGRAMS 64

typedef struct {
  GLuint name;
  char key[];
} Program;

static const char *const tables[VLX_GL_FIRST_GRID] = {
    "entries",       "sums",         "slots",         "tiles",        "shapes",
    "carried_total", "carried_rest", "earlier_total", "earlier_rest",
};

/* Comments are dropped, since some compilers refuse anything but ASCII even there. */
void
vlx_gl_append_file(GString *source, const char *name)
{
  g_autofree char *path = g_strconcat("/org/volumex/shaders/", name, NULL);
  g_autoptr(GBytes) bytes = g_resource_lookup_data(vlx_gl_get_resource(), path, 0, NULL);
  const char *text = g_bytes_get_data(bytes, NULL);

  for (const char *comment; (comment = strstr(text, "/*")) != NULL;
       text = strstr(comment, "*/") + 2)
    g_string_append_len(source, text, comment - text);
  g_string_append(source, text);
}

void
vlx_gl_append_files(GString *source, gconstpointer names)
{
  g_auto(GStrv) list = g_strsplit(names, " ", -1);

  for (char **name = list; *name != NULL; name++)
    vlx_gl_append_file(source, *name);
}

static GString *
start_source(const VlxGlContext *context, VlxGlForm form)
{
  static const char *const versions[2][2] = {{"330 core", "430 core"}, {"300 es", "310 es"}};
  GString *source = g_string_new(NULL);

  g_string_printf(source, "#version %s\n#define COMPUTE %d\n#define GROUP_SIDE %d\n",
                  versions[context->es][form], form == VLX_GL_COMPUTE, VLX_GL_GROUP_SIDE);
  if (context->es)
    g_string_append(source, "precision highp float; precision highp int;\n"
                            "precision highp sampler2D; precision highp usampler2D;\n"
                            "precision highp sampler3D; precision highp usampler3D;\n");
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
is_linked(GLuint program)
{
  GLint linked = FALSE;

  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  return linked;
}

static gboolean
compile(GLuint program, const VlxGlContext *context, VlxGlForm form, const GString *source,
        GError **error)
{
  g_autoptr(GString) vertex = start_source(context, form);
  char log[256] = "";

  vlx_gl_append_file(vertex, "cover.vert");
  if (form == VLX_GL_COMPUTE ? !attach(program, GL_COMPUTE_SHADER, source, error)
                             : !attach(program, GL_VERTEX_SHADER, vertex, error) ||
                                   !attach(program, GL_FRAGMENT_SHADER, source, error))
    return FALSE;
  if (context->has_binaries)
    glProgramParameteri(program, GL_PROGRAM_BINARY_RETRIEVABLE_HINT, GL_TRUE);
  glLinkProgram(program);
  glGetProgramInfoLog(program, sizeof log, NULL, log);
  return is_linked(program) || report_log(log, error);
}

/* In the cache, a program's binary follows the GLenum of its format. */
static gboolean
load_binary(GLuint program, const VlxGlDevice *device, const GString *source)
{
  g_autoptr(GBytes) bytes = vlx_gl_cache_load(device, source->str);
  gsize size = 0;
  const GLenum *format = bytes != NULL ? g_bytes_get_data(bytes, &size) : NULL;

  if (size <= sizeof *format)
    return FALSE;
  glProgramBinary(program, *format, format + 1, size - sizeof *format);
  return vlx_gl_check(NULL) && is_linked(program);
}

static void
save_binary(GLuint program, const VlxGlDevice *device, const GString *source)
{
  GLint size = 0;

  glGetProgramiv(program, GL_PROGRAM_BINARY_LENGTH, &size);
  g_autofree GLenum *format = g_try_malloc(sizeof *format + size);
  if (format == NULL || size <= 0)
    return;
  glGetProgramBinary(program, size, &size, format, format + 1);
  if (vlx_gl_check(NULL))
    vlx_gl_cache_save(device, source->str, format, sizeof *format + size);
}

static gboolean
build(GLuint program, const VlxGlDevice *device, const VlxGlShader *shader, GError **error)
{
  g_autoptr(GString) source = start_source(&device->context, shader->form);
  gboolean cached = device->context.has_binaries && device->keeps_cache;

  g_string_append(source, shader->definitions);
  shader->write(source, shader->data);
  if (!vlx_gl_check(error))
    return FALSE;
  if (!cached || !load_binary(program, device, source)) {
    if (!compile(program, &device->context, shader->form, source, error))
      return FALSE;
    if (cached)
      save_binary(program, device, source);
  }

  glUseProgram(program);
  for (int unit = 0; unit < VLX_GL_FIRST_GRID; unit++)
    glUniform1i(glGetUniformLocation(program, tables[unit]), unit);
  return TRUE;
}

GLuint
vlx_gl_use_shader(VlxGlDevice *device, const VlxGlShader *shader, GError **error)
{
  GQueue *programs = &device->programs;
  g_autofree char *key =
      g_strdup_printf("%s %d %s", shader->name, shader->form, shader->definitions);

  for (GList *link = programs->head; link != NULL; link = link->next) {
    const Program *program = link->data;
    if (strcmp(program->key, key) == 0) {
      g_queue_unlink(programs, link);
      g_queue_push_head_link(programs, link);
      glUseProgram(program->name);
      return program->name;
    }
  }

  GLuint name = glCreateProgram();
  if (!build(name, device, shader, error)) {
    glDeleteProgram(name);
    return 0;
  }

  gsize size = strlen(key) + 1;
  Program *program = g_malloc(sizeof *program + size);
  program->name = name;
  memcpy(program->key, key, size);
  g_queue_push_head(programs, program);
  if (programs->length > MAX_PROGRAMS) {
    g_autofree Program *oldest = g_queue_pop_tail(programs);
    glDeleteProgram(oldest->name);
  }
  return name;
}

#include "render/gl/vlx-gl-context-private.h"

#include "vlx-error-private.h"
#include "vlx-parallel-private.h"

#include <glib/gi18n-lib.h>

#define MAX_DEVICES 16
#define MIB ((guint64)1 << 20)

/* Loading Mesa only to hear that it would use llvmpipe takes a tenth of a second. */
static gboolean
may_have_hardware(void)
{
#ifdef __linux__
  static const char *const nodes[] = {"/dev/dri",   "/dev/nvidiactl", "/dev/dxg",
                                      "/dev/mali0", "/dev/kgsl-3d0",  "/dev/nvmap"};
  for (gsize i = 0; i < G_N_ELEMENTS(nodes); i++)
    if (g_file_test(nodes[i], G_FILE_TEST_EXISTS))
      return TRUE;
  return FALSE;
#else
  return TRUE;
#endif
}

static gboolean
is_software(const char *renderer)
{
  static const char *const names[] = {"llvmpipe", "softpipe", "SwiftShader", "Software Rasterizer"};

  for (gsize i = 0; renderer != NULL && i < G_N_ELEMENTS(names); i++)
    if (strstr(renderer, names[i]) != NULL)
      return TRUE;
  return FALSE;
}

/* The displays worth trying, hardware devices first. None needs a window system. */
static guint
list_displays(gboolean hardware_only, EGLDisplay displays[MAX_DEVICES + 1])
{
  EGLDeviceEXT devices[MAX_DEVICES];
  EGLint n_devices = 0;
  guint count = 0;

  if (epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_EXT_platform_device") &&
      (epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_EXT_device_enumeration") ||
       epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_EXT_device_base")))
    eglQueryDevicesEXT(MAX_DEVICES, devices, &n_devices);

  for (EGLint i = 0; i < n_devices; i++) {
    const char *extensions = eglQueryDeviceStringEXT(devices[i], EGL_EXTENSIONS);
    if (extensions == NULL || strstr(extensions, "EGL_MESA_device_software") == NULL)
      displays[count++] = eglGetPlatformDisplayEXT(EGL_PLATFORM_DEVICE_EXT, devices[i], NULL);
  }
  if (hardware_only && n_devices > 0)
    return count;

  if (epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_MESA_platform_surfaceless"))
    displays[count++] = eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
  else
    displays[count++] = eglGetDisplay(EGL_DEFAULT_DISPLAY);
  return count;
}

static gboolean
create(VlxGlContext *self, EGLDisplay display, gboolean es)
{
  const EGLint wanted[] = {EGL_SURFACE_TYPE, 0, EGL_RENDERABLE_TYPE,
                           es ? EGL_OPENGL_ES3_BIT : EGL_OPENGL_BIT, EGL_NONE};
  const EGLint es_3[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
  const EGLint core_3_3[] = {EGL_CONTEXT_MAJOR_VERSION,
                             3,
                             EGL_CONTEXT_MINOR_VERSION,
                             3,
                             EGL_CONTEXT_OPENGL_PROFILE_MASK,
                             EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                             EGL_NONE};
  EGLConfig config;
  EGLint n_configs = 0;

  if (!eglBindAPI(es ? EGL_OPENGL_ES_API : EGL_OPENGL_API) ||
      !eglChooseConfig(display, wanted, &config, 1, &n_configs) || n_configs == 0)
    return FALSE;
  *self = (VlxGlContext){
      display, eglCreateContext(display, config, EGL_NO_CONTEXT, es ? es_3 : core_3_3), es};
  if (self->context != EGL_NO_CONTEXT && vlx_gl_context_use(self, NULL) &&
      epoxy_gl_version() >= (es ? 30 : 33)) {
    self->software = is_software((const char *)glGetString(GL_RENDERER));
    return TRUE;
  }
  vlx_gl_context_close(self);
  return FALSE;
}

static gsize
get_limit(GLenum name)
{
  GLint values[4] = {0};

  glGetIntegerv(name, values);
  return MAX(values[0], 0);
}

static guint64
memory_budget(const VlxGlContext *self)
{
  const char *wish = g_getenv("VOLUMEX_GL_MEMORY");
  double mebibytes = wish != NULL ? g_ascii_strtod(wish, NULL) : 0;
  guint64 kibibytes = 0;

  if (mebibytes > 0)
    return MIN(mebibytes, 1e9) * MIB;
  if (!self->software && epoxy_has_gl_extension("GL_NVX_gpu_memory_info"))
    kibibytes = get_limit(GL_GPU_MEMORY_INFO_CURRENT_AVAILABLE_VIDMEM_NVX);
  else if (!self->software && epoxy_has_gl_extension("GL_ATI_meminfo"))
    kibibytes = get_limit(GL_TEXTURE_FREE_MEMORY_ATI);
  return kibibytes > 0 ? MAX(kibibytes * 768, 256 * MIB) : 2048 * MIB;
}

static void
query(VlxGlContext *self)
{
  self->filters_16_bits = !self->es || epoxy_has_gl_extension("GL_EXT_texture_norm16");
  self->filters_floats = !self->es || epoxy_has_gl_extension("GL_OES_texture_float_linear");
  self->max_2d = get_limit(GL_MAX_TEXTURE_SIZE);
  self->max_3d = get_limit(GL_MAX_3D_TEXTURE_SIZE);
  self->max_samplers = get_limit(GL_MAX_TEXTURE_IMAGE_UNITS);
  self->max_units = get_limit(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS);
  self->memory = memory_budget(self);
  glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
  glDisable(GL_DITHER);
}

static gboolean
refuse(GError **error, const char *reason)
{
  g_set_error_literal(error, VLX_ERROR, VLX_ERROR_BACKEND, reason);
  return FALSE;
}

/* A driver's threads and its connection to the device stay with the process that loaded it. */
static gboolean
is_driver_ours(void)
{
  static gint loaded_in = -1;
  gint forks = vlx_fork_count();

  g_atomic_int_compare_and_exchange(&loaded_in, -1, forks);
  return g_atomic_int_get(&loaded_in) == forks;
}

gboolean
vlx_gl_context_open(VlxGlContext *self, gboolean hardware_only, GError **error)
{
  const char *wish = g_getenv("VOLUMEX_GL");
  const char *no_hardware = _("There is no hardware OpenGL driver");
  EGLDisplay displays[MAX_DEVICES + 1];

  if (g_strcmp0(wish, "off") == 0)
    return refuse(error, _("OpenGL is turned off by VOLUMEX_GL"));
  if (hardware_only && !may_have_hardware())
    return refuse(error, no_hardware);
  if (!is_driver_ours())
    return refuse(error,
                  _("OpenGL cannot be used in a process that was forked after its parent had "
                    "used it; start the process anew, as multiprocessing's “spawn” does"));
  if (!epoxy_has_egl())
    return refuse(error, _("OpenGL needs the EGL library, which is not installed"));

  /* Displays are shared with the rest of the process, so they are never terminated. */
  guint count = list_displays(hardware_only, displays);
  for (guint i = 0; i < count; i++) {
    if (displays[i] == EGL_NO_DISPLAY || !eglInitialize(displays[i], NULL, NULL))
      continue;
    if (!(g_strcmp0(wish, "es") != 0 && create(self, displays[i], FALSE)) &&
        !create(self, displays[i], TRUE))
      continue;
    if (!self->software || (!hardware_only && i == count - 1)) {
      query(self);
      return TRUE;
    }
    vlx_gl_context_close(self);
  }
  return refuse(error,
                hardware_only ? no_hardware : _("No driver offers OpenGL 3.3 or OpenGL ES 3.0"));
}

void
vlx_gl_context_close(VlxGlContext *self)
{
  if (self->context == EGL_NO_CONTEXT)
    return;
  eglMakeCurrent(self->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglDestroyContext(self->display, self->context);
  eglReleaseThread();
  self->context = EGL_NO_CONTEXT;
}

gboolean
vlx_gl_context_use(const VlxGlContext *self, GError **error)
{
  return (eglBindAPI(self->es ? EGL_OPENGL_ES_API : EGL_OPENGL_API) &&
          eglMakeCurrent(self->display, EGL_NO_SURFACE, EGL_NO_SURFACE, self->context)) ||
         refuse(error, _("The OpenGL context was lost"));
}

gboolean
vlx_gl_out_of_memory(GError **error)
{
  return refuse(error, _("OpenGL ran out of memory"));
}

gboolean
vlx_gl_check(GError **error)
{
  GLenum code = glGetError();

  if (code == GL_NO_ERROR)
    return TRUE;
  /* A driver may hold several flags, and a lost context reports one for ever. */
  for (int i = 0; i < 8 && glGetError() != GL_NO_ERROR; i++)
    continue;
  if (code == GL_OUT_OF_MEMORY)
    return vlx_gl_out_of_memory(error);
  return vlx_fail(error, BACKEND, _("OpenGL failed with error 0x%04x"), code);
}

void
vlx_gl_bind(guint unit, GLuint *name)
{
  GLenum kind = unit >= VLX_GL_FIRST_GRID ? GL_TEXTURE_3D : GL_TEXTURE_2D;
  gboolean fresh = *name == 0;

  if (fresh)
    glGenTextures(1, name);
  glActiveTexture(GL_TEXTURE0 + unit);
  glBindTexture(kind, *name);
  if (fresh) {
    glTexParameteri(kind, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(kind, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glTexParameteri(kind, GL_TEXTURE_MAX_LEVEL, 0);
    glTexParameteri(kind, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(kind, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glTexParameteri(kind, GL_TEXTURE_WRAP_R, GL_CLAMP_TO_EDGE);
  }
}

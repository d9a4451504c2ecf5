#include "render/gl/vlx-gl-context-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-parallel-private.h"
#include "render/vlx-backend-private.h"

#include <glib/gi18n-lib.h>

#define MAX_DEVICES 16
#define MIB ((guint64)1 << 20)

gboolean
vlx_gl_is_wished(const char *word)
{
  const char *wish = g_getenv("VOLUMEX_GL");
  g_auto(GStrv) words = g_strsplit(wish != NULL ? wish : "", ",", -1);

  return g_strv_contains((const char *const *)words, word);
}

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

/* Mesa's AMD driver aborts the process on a GPU reset unless the context has asked to be told. EGL
 * 1.5 and an older extension each have their own name for that wish. */
static EGLContext
create_robust(EGLDisplay display, EGLConfig config, gboolean es, EGLint major)
{
  static const EGLint names[] = {EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY,
                                 EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT, EGL_NONE};
  EGLContext context = EGL_NO_CONTEXT;

  for (gsize i = 0; i < G_N_ELEMENTS(names) && context == EGL_NO_CONTEXT; i++) {
    const EGLint for_es[] = {EGL_CONTEXT_MAJOR_VERSION, major, names[i], EGL_LOSE_CONTEXT_ON_RESET,
                             EGL_NONE};
    const EGLint for_core[] = {EGL_CONTEXT_MAJOR_VERSION,
                               major,
                               EGL_CONTEXT_MINOR_VERSION,
                               3,
                               EGL_CONTEXT_OPENGL_PROFILE_MASK,
                               EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                               names[i],
                               EGL_LOSE_CONTEXT_ON_RESET,
                               EGL_NONE};
    context = eglCreateContext(display, config, EGL_NO_CONTEXT, es ? for_es : for_core);
  }
  return context;
}

/* NVIDIA's driver gives just the version that is asked for, so OpenGL 4.3 is tried before 3.3. */
static gboolean
create(VlxGlContext *self, EGLDisplay display, gboolean es)
{
  const EGLint wanted[] = {EGL_SURFACE_TYPE, 0, EGL_RENDERABLE_TYPE,
                           es ? EGL_OPENGL_ES3_BIT : EGL_OPENGL_BIT, EGL_NONE};
  EGLConfig config;
  EGLint n_configs = 0;

  if (!eglBindAPI(es ? EGL_OPENGL_ES_API : EGL_OPENGL_API) ||
      !eglChooseConfig(display, wanted, &config, 1, &n_configs) || n_configs == 0)
    return FALSE;
  *self = (VlxGlContext){display, EGL_NO_CONTEXT, .es = es};
  for (EGLint major = es ? 3 : 4; major >= 3 && self->context == EGL_NO_CONTEXT; major--)
    self->context = create_robust(display, config, es, major);
  if (self->context != EGL_NO_CONTEXT && vlx_gl_context_enter(self, NULL) &&
      epoxy_gl_version() >= (es ? 30 : 33)) {
    const char *name = (const char *)glGetString(GL_RENDERER);
    g_autofree char *ascii = g_strescape(name != NULL ? name : "", "\"\\");
    g_strlcpy(self->name, ascii, sizeof self->name);
    self->software = is_software(self->name);
    return TRUE;
  }
  vlx_gl_context_close(self);
  return FALSE;
}

/* Displays are shared with the rest of the process, so they are never terminated. */
static gboolean
create_on(VlxGlContext *self, EGLDisplay display)
{
  return display != EGL_NO_DISPLAY && eglInitialize(display, NULL, NULL) &&
         ((!vlx_gl_is_wished("es") && create(self, display, FALSE)) || create(self, display, TRUE));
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

static gboolean
has_core_robustness(void)
{
  return epoxy_has_gl_extension("GL_KHR_robustness") || epoxy_has_gl_extension("GL_EXT_robustness");
}

static void
query(VlxGlContext *self)
{
  self->has_compute = epoxy_gl_version() >= (self->es ? 31 : 43);
  self->has_binaries = (self->es || epoxy_has_gl_extension("GL_ARB_get_program_binary")) &&
                       get_limit(GL_NUM_PROGRAM_BINARY_FORMATS) > 0;
  self->tells_of_resets = (has_core_robustness() || epoxy_has_gl_extension("GL_ARB_robustness")) &&
                          get_limit(GL_RESET_NOTIFICATION_STRATEGY) == GL_LOSE_CONTEXT_ON_RESET;
  self->core_robustness = has_core_robustness();
  self->filters_16_bits = !self->es || epoxy_has_gl_extension("GL_EXT_texture_norm16");
  self->filters_floats = !self->es || epoxy_has_gl_extension("GL_OES_texture_float_linear");
  self->max_2d = get_limit(GL_MAX_TEXTURE_SIZE);
  self->max_3d = get_limit(GL_MAX_3D_TEXTURE_SIZE);
  self->max_samplers = get_limit(GL_MAX_TEXTURE_IMAGE_UNITS);
  if (self->has_compute)
    self->max_samplers = MIN(self->max_samplers, get_limit(GL_MAX_COMPUTE_TEXTURE_IMAGE_UNITS));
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

static gboolean
check_egl(GError **error)
{
  if (!is_driver_ours())
    return refuse(error,
                  _("OpenGL cannot be used in a process that was forked after its parent had "
                    "used it; start the process anew, as multiprocessing's “spawn” does"));
  return epoxy_has_egl() ||
         refuse(error, _("OpenGL needs the EGL library, which is not installed"));
}

static gboolean
is_named(const VlxGlContext *self, guint place, const char *device)
{
  guint64 number;

  if (device == NULL)
    return TRUE;
  /* A greater number is a model's, such as 4090. */
  if (g_ascii_string_to_unsigned(device, 10, 0, MAX_DEVICES, &number, NULL))
    return number == place;

  g_autofree char *name = g_ascii_strdown(self->name, -1), *part = g_ascii_strdown(device, -1);
  return strstr(name, part) != NULL;
}

/* Opens each device in turn, until one is named by @device. With @names it lists them all. The last
 * display is the default one, which counts only if it is not one of the devices over again. */
static gboolean
find_device(VlxGlContext *self, gboolean hardware_only, const char *device, GStrvBuilder *names)
{
  EGLDisplay displays[MAX_DEVICES + 1];
  guint count = list_displays(hardware_only, displays), place = 0;

  for (guint i = 0; i < count; i++) {
    if (!create_on(self, displays[i]))
      continue;

    gboolean last = !hardware_only && i == count - 1;
    gboolean counts = self->software ? last : !last || place == 0;
    if (counts && names != NULL)
      g_strv_builder_add(names, self->name);
    else if (counts && is_named(self, place, device))
      return TRUE;
    place += counts;
    vlx_gl_context_close(self);
  }
  return FALSE;
}

GStrv
vlx_gl_list_devices(void)
{
  g_autoptr(GStrvBuilder) names = g_strv_builder_new();
  VlxGlContext context;

  if (!vlx_gl_is_wished("off") && check_egl(NULL))
    find_device(&context, FALSE, NULL, names);
  return g_strv_builder_end(names);
}

gboolean
vlx_gl_context_open(VlxGlContext *self, gboolean hardware_only, const char *device, GError **error)
{
  const char *no_hardware = _("There is no hardware OpenGL driver");

  if (vlx_gl_is_wished("off"))
    return refuse(error, _("OpenGL is turned off by VOLUMEX_GL"));
  if (hardware_only && !may_have_hardware())
    return refuse(error, no_hardware);
  if (!check_egl(error))
    return FALSE;
  if (find_device(self, hardware_only, device, NULL)) {
    query(self);
    return TRUE;
  }
  if (device == NULL)
    return refuse(error,
                  hardware_only ? no_hardware : _("No driver offers OpenGL 3.3 or OpenGL ES 3.0"));

  g_auto(GStrv) names = vlx_gl_list_devices();
  g_autoptr(GString) list = g_string_new(names[0] == NULL ? _("none") : NULL);
  for (guint i = 0; names[i] != NULL; i++)
    g_string_append_printf(list, "%s%u: %s", i > 0 ? "; " : "", i, names[i]);
  return vlx_fail(error, BACKEND, _("There is no OpenGL device “%s”. The devices are: %s"), device,
                  list->str);
}

void
vlx_gl_context_close(VlxGlContext *self)
{
  if (self->context == EGL_NO_CONTEXT)
    return;
  vlx_gl_context_leave(self);
  eglDestroyContext(self->display, self->context);
  eglReleaseThread();
  self->context = EGL_NO_CONTEXT;
}

gboolean
vlx_gl_context_enter(const VlxGlContext *self, GError **error)
{
  return (eglBindAPI(self->es ? EGL_OPENGL_ES_API : EGL_OPENGL_API) &&
          eglMakeCurrent(self->display, EGL_NO_SURFACE, EGL_NO_SURFACE, self->context)) ||
         refuse(error, _("The OpenGL context was lost"));
}

void
vlx_gl_context_leave(const VlxGlContext *self)
{
  eglMakeCurrent(self->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
}

gboolean
vlx_gl_context_survives(const VlxGlContext *self, GError **error)
{
  return !self->tells_of_resets ||
         (self->core_robustness ? glGetGraphicsResetStatus() : glGetGraphicsResetStatusARB()) ==
             GL_NO_ERROR ||
         refuse(error, _("The GPU was reset, and the OpenGL context was lost"));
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

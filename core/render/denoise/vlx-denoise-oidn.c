/* Open Image Denoise 2, a neural denoiser. Few distributions have it, so it is looked for at run
 * time, and the build needs none of it. */
#include "render/denoise/vlx-denoise-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"

#include <glib/gi18n-lib.h>
#include <gmodule.h>
#include <stdbool.h>

#define LIBRARY "libOpenImageDenoise.so.2"

/* The values of its enums. */
#define DEVICE_TYPE_CPU 1
#define FORMAT_FLOAT3 3

/* It denoises a larger picture in tiles. */
#define MOST_MEBIBYTES 1024

typedef struct {
  gpointer (*new_device)(int type);
  void (*set_device_int)(gpointer device, const char *name, int value);
  void (*set_device_bool)(gpointer device, const char *name, bool value);
  void (*commit_device)(gpointer device);
  int (*get_device_error)(gpointer device, const char **message);
  void (*release_device)(gpointer device);
  gpointer (*new_filter)(gpointer device, const char *type);
  void (*set_image)(gpointer filter, const char *name, gpointer pixels, int format, size_t width,
                    size_t height, size_t offset, size_t pixel_stride, size_t row_stride);
  void (*set_filter_int)(gpointer filter, const char *name, int value);
  void (*set_filter_bool)(gpointer filter, const char *name, bool value);
  void (*set_monitor)(gpointer filter, bool (*monitor)(gpointer data, double done), gpointer data);
  void (*commit_filter)(gpointer filter);
  void (*execute_filter)(gpointer filter);
  void (*release_filter)(gpointer filter);
} Oidn;

static gboolean
find_functions(GModule *module, Oidn *self)
{
  const struct {
    const char *name;
    gpointer place;
  } functions[] = {
      {"oidnNewDevice", &self->new_device},
      {"oidnSetDeviceInt", &self->set_device_int},
      {"oidnSetDeviceBool", &self->set_device_bool},
      {"oidnCommitDevice", &self->commit_device},
      {"oidnGetDeviceError", &self->get_device_error},
      {"oidnReleaseDevice", &self->release_device},
      {"oidnNewFilter", &self->new_filter},
      {"oidnSetSharedFilterImage", &self->set_image},
      {"oidnSetFilterInt", &self->set_filter_int},
      {"oidnSetFilterBool", &self->set_filter_bool},
      {"oidnSetFilterProgressMonitorFunction", &self->set_monitor},
      {"oidnCommitFilter", &self->commit_filter},
      {"oidnExecuteFilter", &self->execute_filter},
      {"oidnReleaseFilter", &self->release_filter},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(functions); i++)
    if (!g_module_symbol(module, functions[i].name, functions[i].place))
      return FALSE;
  return TRUE;
}

/* The library's threads outlive its devices, so it is never unloaded. */
static gboolean
load(const char *path, Oidn *self)
{
  GModule *module = g_module_open(path, G_MODULE_BIND_LAZY | G_MODULE_BIND_LOCAL);

  if (module == NULL)
    return FALSE;
  g_module_make_resident(module);
  return find_functions(module, self);
}

/* Those threads do not survive a fork. */
static gboolean
was_used_by_a_parent(void)
{
  static gsize first_use;

  if (g_once_init_enter(&first_use))
    g_once_init_leave(&first_use, (gsize)vlx_fork_count() + 1);
  return first_use != (gsize)vlx_fork_count() + 1;
}

/* Fails if the library does not run on this processor, or cannot load its own parts. */
static gpointer
open_device(const Oidn *self, GError **error)
{
  gpointer device = self->new_device(DEVICE_TYPE_CPU);

  if (device != NULL) {
    self->set_device_int(device, "numThreads", vlx_parallel_threads());
    self->set_device_bool(device, "setAffinity", false);
    self->commit_device(device);
    if (self->get_device_error(device, NULL) == 0)
      return device;
    self->release_device(device);
  }
  g_set_error_literal(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                      _("Open Image Denoise does not start. If it needs a newer libstdc++ than the "
                        "system’s, name the one that came with it in LD_PRELOAD"));
  return NULL;
}

static bool
goes_on(gpointer cancellable, double done)
{
  return !g_cancellable_is_cancelled(cancellable);
}

static gboolean
run(const Oidn *self, gpointer device, VlxTracedPicture *picture, float (*noisy)[4],
    GCancellable *cancellable, GError **error)
{
  static const char *const names[] = {"color", "albedo", "normal", "output"};
  float(*images[])[4] = {noisy, picture->albedo, picture->normal, picture->color};
  gpointer filter = self->new_filter(device, "RT");
  const char *message = NULL;

  if (filter != NULL) {
    for (gsize i = 0; i < G_N_ELEMENTS(images); i++)
      self->set_image(filter, names[i], images[i], FORMAT_FLOAT3, picture->width, picture->height,
                      0, sizeof *noisy, picture->width * sizeof *noisy);
    self->set_filter_bool(filter, "hdr", true);
    self->set_filter_int(filter, "maxMemoryMB", MOST_MEBIBYTES);
    self->set_monitor(filter, goes_on, cancellable);
    self->commit_filter(filter);
    self->execute_filter(filter);
    self->release_filter(filter);
  }
  if (g_cancellable_set_error_if_cancelled(cancellable, error))
    return FALSE;
  return self->get_device_error(device, &message) == 0 ||
         vlx_fail(error, UNSUPPORTED, _("Open Image Denoise has failed: %s"),
                  message != NULL ? message : "");
}

/* The library knows nothing of coverage, which the filter smooths first. */
static gboolean
denoise_on(const Oidn *self, gpointer device, VlxTracedPicture *picture, GCancellable *cancellable,
           GError **error)
{
  gsize count = (gsize)picture->width * picture->height;
  g_autofree float(*noisy)[4] = vlx_try_alloc(count, sizeof *noisy, error);

  if (noisy == NULL)
    return FALSE;
  memcpy(noisy, picture->color, count * sizeof *noisy);
  return vlx_denoise_by_filter(picture, cancellable, error) &&
         run(self, device, picture, noisy, cancellable, error);
}

gboolean
vlx_denoise(VlxTracedPicture *picture, GCancellable *cancellable, GError **error)
{
  const char *wish = g_getenv("VOLUMEX_OIDN");
  const gboolean named = wish != NULL && *wish != '\0';
  gpointer device = NULL;
  Oidn oidn;

  if (g_strcmp0(wish, "off") != 0 && !was_used_by_a_parent()) {
    if (load(named ? wish : LIBRARY, &oidn))
      device = open_device(&oidn, named ? error : NULL);
    else if (named)
      return vlx_fail(error, UNSUPPORTED, _("VOLUMEX_OIDN does not name Open Image Denoise 2: %s"),
                      g_module_error());
    if (named && device == NULL)
      return FALSE;
  }
  g_debug("Denoising with %s", device != NULL ? "Open Image Denoise" : "the built-in filter");
  if (device == NULL)
    return vlx_denoise_by_filter(picture, cancellable, error);

  gboolean done = denoise_on(&oidn, device, picture, cancellable, error);
  oidn.release_device(device);
  return done;
}

/* Whether a device casts rays faster in a compute or in a fragment shader, and how fast at worst.
 *
 * On an NVIDIA H200, and so likely on its kin in data centres, the same march is
 * thirty times as fast as a compute shader. Where the device's name does not tell, a plain march is
 * timed in both forms for a few milliseconds, once for each driver. */
#include "render/gl/vlx-gl-image-private.h"
#include "render/gl/vlx-gl-shader-private.h"

#define VOLUME_SIDE 64
#define SAMPLES 64
#define READS_IN_SAMPLE 2
#define LONG_ENOUGH_US 2000
#define LARGEST_SIDE 1024

typedef struct {
  double reads_per_us[2]; /* for each form; 0 for one that the device lacks */
} Speeds;

/* These bound the work of a draw, so they are below what llvmpipe and an H200 were seen to do. */
static const Speeds software_speeds = {{[VLX_GL_FRAGMENT] = 100, [VLX_GL_COMPUTE] = 50}};
static const Speeds data_centre_speeds = {{[VLX_GL_FRAGMENT] = 5000, [VLX_GL_COMPUTE] = 200000}};

/* Microseconds, or a negative number. */
static gint64
time_march(VlxGlDevice *device, GLuint program, const VlxGlImage *image, GError **error)
{
  gint64 start = g_get_monotonic_time();

  if (!vlx_gl_image_fill(image, device, program, error) ||
      !vlx_gl_device_wait(device, glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0), NULL, error))
    return -1;
  return MAX(g_get_monotonic_time() - start, 1);
}

/* The picture grows until it takes long enough to time. Each size is drawn twice, since the first
 * draw may also compile, or wake the GPU. */
static gboolean
measure_form(VlxGlDevice *device, VlxGlForm form, Speeds *speeds, GError **error)
{
  const VlxGlShader shader = {"probe", form, "#define PIXELS 1\n#define WITH_REST 0\n",
                              vlx_gl_append_files, "output.glsl probe.glsl"};
  GLuint program = vlx_gl_use_shader(device, &shader, error);
  VlxGlImage image = {0};
  gint64 us = program != 0 ? 0 : -1;

  device->form = form;
  if (program != 0) {
    glUniform1i(glGetUniformLocation(program, "volume"), VLX_GL_FIRST_GRID);
    glUniform1i(glGetUniformLocation(program, "samples"), SAMPLES);
  }
  for (guint side = 64; side <= LARGEST_SIDE && us >= 0 && us < LONG_ENOUGH_US; side *= 2) {
    gboolean warm = vlx_gl_image_fit(&image, device, side, side, TRUE, error) &&
                    time_march(device, program, &image, error) > 0;
    us = warm ? time_march(device, program, &image, error) : -1;
    speeds->reads_per_us[form] = (double)side * side * SAMPLES * READS_IN_SAMPLE / us;
  }
  vlx_gl_image_clear(&image);
  return us > 0;
}

static gboolean
measure(VlxGlDevice *device, Speeds *speeds, GError **error)
{
  const gsize count = (gsize)VOLUME_SIDE * VOLUME_SIDE * VOLUME_SIDE;
  g_autofree guint8 *voxels = g_malloc(count);
  GLuint volume = 0;

  for (gsize i = 0; i < count; i++)
    voxels[i] = i * 2654435761U >> 24;
  vlx_gl_bind(VLX_GL_FIRST_GRID, &volume);
  glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
  glTexImage3D(GL_TEXTURE_3D, 0, GL_R8, VOLUME_SIDE, VOLUME_SIDE, VOLUME_SIDE, 0, GL_RED,
               GL_UNSIGNED_BYTE, voxels);

  gboolean measured = measure_form(device, VLX_GL_FRAGMENT, speeds, error);
  /* A driver whose compute shaders fail can still draw. */
  if (measured && device->context.has_compute &&
      !measure_form(device, VLX_GL_COMPUTE, speeds, NULL))
    speeds->reads_per_us[VLX_GL_COMPUTE] = 0;
  glDeleteTextures(1, &volume);
  return measured;
}

static gboolean
find_speeds(VlxGlDevice *device, Speeds *speeds, GError **error)
{
  gboolean by_name = !vlx_gl_is_wished("timed");

  if (by_name && device->context.software) {
    *speeds = software_speeds;
    return TRUE;
  }
  if (by_name && g_regex_match_simple("^NVIDIA G?[HB][12]00\\b", device->context.name, 0, 0)) {
    *speeds = data_centre_speeds;
    return TRUE;
  }

  g_autoptr(GBytes) kept = vlx_gl_cache_load(device, "speeds");
  if (kept != NULL && g_bytes_get_size(kept) == sizeof *speeds) {
    memcpy(speeds, g_bytes_get_data(kept, NULL), sizeof *speeds);
    return TRUE;
  }
  if (!measure(device, speeds, error))
    return FALSE;
  vlx_gl_cache_save(device, "speeds", speeds, sizeof *speeds);
  return TRUE;
}

gboolean
vlx_gl_device_probe(VlxGlDevice *self, GError **error)
{
  Speeds speeds = {0};
  const double *speed = speeds.reads_per_us;

  if (!find_speeds(self, &speeds, error))
    return FALSE;

  gboolean works = self->context.has_compute && speed[VLX_GL_COMPUTE] > 0;
  gboolean computes =
      vlx_gl_is_wished("compute") ||
      (!vlx_gl_is_wished("fragment") && speed[VLX_GL_COMPUTE] > speed[VLX_GL_FRAGMENT]);
  self->form = works && computes ? VLX_GL_COMPUTE : VLX_GL_FRAGMENT;
  self->reads_per_us = speed[self->form];
  self->makes_gradients = works && !vlx_gl_is_wished("fragment") &&
                          (!self->context.software || self->form == VLX_GL_COMPUTE);
  return TRUE;
}

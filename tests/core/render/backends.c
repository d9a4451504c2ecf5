#include "backends.h"

#include "common.h"
#include "reference.h"
#include "simd/vlx-simd-level-private.h"

#include <math.h>

static const char *const names[] = {"baseline", "avx2", "avx512", "gl", "es", "reference"};
static VlxRenderer *renderers[BACKEND_REFERENCE];

VlxRenderer *
renderer_new(Backend backend)
{
  /* Each form of the shader runs every test in one dialect. test-gl.c has the other two pairs. */
  return renderer_new_wishing(backend, backend == BACKEND_GL      ? "compute"
                                       : backend == BACKEND_GL_ES ? "es,fragment"
                                                                  : names[backend]);
}

VlxRenderer *
renderer_new_wishing(Backend backend, const char *wish)
{
  const char *variable = backend < BACKEND_GL ? "VOLUMEX_SIMD" : "VOLUMEX_GL";
  g_autoptr(VlxScene) scene = vlx_scene_new();

  g_setenv(variable, wish, TRUE);
  VlxRenderer *renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", scene, "backend",
                   backend < BACKEND_GL ? VLX_BACKEND_CPU : VLX_BACKEND_GL, NULL);
  g_object_unref(vlx_renderer_render(renderer, 1, 1, NULL, NULL));
  g_unsetenv(variable);
  return renderer;
}

static char *
fallback_reason(VlxRenderer *renderer)
{
  VlxBackend wanted, active;
  char *reason = NULL;

  g_object_get(renderer, "backend", &wanted, "active-backend", &active, NULL);
  if (wanted != active)
    g_object_get(renderer, "fallback-reason", &reason, NULL);
  return reason;
}

typedef struct {
  Backend backend;
  BackendTest test;
  gconstpointer data;
} Call;

/* GLib would free only those that it runs. */
static GSList *calls;

static gboolean
has_level(Backend backend)
{
  g_setenv("VOLUMEX_SIMD", names[backend], TRUE);
  VlxSimdLevel level = vlx_simd_level();
  g_unsetenv("VOLUMEX_SIMD");
  return level >= (backend == BACKEND_AVX512 ? VLX_SIMD_LEVEL_AVX512
                   : backend == BACKEND_AVX2 ? VLX_SIMD_LEVEL_AVX2
                                             : VLX_SIMD_LEVEL_BASELINE);
}

static void
call(gconstpointer data)
{
  const Call *self = data;

  if (self->backend < BACKEND_GL && !has_level(self->backend)) {
    g_test_skip_printf("This processor cannot run the %s kernel", names[self->backend]);
    return;
  }

  /* A GL that is there but cannot draw is a failure. */
  if (self->backend != BACKEND_REFERENCE && renderers[self->backend] == NULL) {
    g_autoptr(VlxRenderer) renderer = renderer_new(self->backend);
    g_autofree char *reason = fallback_reason(renderer);
    if (reason != NULL &&
        (strstr(reason, "No driver") != NULL || strstr(reason, "not installed") != NULL)) {
      skip_without_gl(reason);
      return;
    }
    renderers[self->backend] = g_steal_pointer(&renderer);
  }
  self->test(self->backend, self->data);
}

void
add_tests_between(const char *path, Backend first, Backend last, BackendTest test,
                  gconstpointer data)
{
  const char *wanted = g_getenv("VOLUMEX_TEST_BACKENDS");

  for (Backend backend = first; backend <= last; backend++) {
    if (wanted != NULL && strstr(wanted, names[backend]) == NULL)
      continue;
    g_autofree char *whole = g_strdup_printf("%s/%s", path, names[backend]);
    calls = g_slist_prepend(calls, g_memdup2(&(Call){backend, test, data}, sizeof(Call)));
    g_test_add_data_func(whole, calls->data, call);
  }
}

void
add_backend_tests(const char *path, Backend last, BackendTest test, gconstpointer data)
{
  add_tests_between(path, BACKEND_BASELINE, last, test, data);
}

void
add_gl_tests(const char *path, BackendTest test, gconstpointer data)
{
  add_tests_between(path, BACKEND_GL, BACKEND_GL_ES, test, data);
}

int
run_backend_tests(void)
{
  /* Mesa's ES then has only what WebGL 2 has, so that filtering by hand is tested too. */
  g_setenv("MESA_EXTENSION_OVERRIDE", "-GL_EXT_texture_norm16 -GL_OES_texture_float_linear", FALSE);
  /* Most of the time goes into llvmpipe's compiling, and this halves it. */
  if (!g_test_thorough())
    g_setenv("GALLIVM_PERF", "nopt", FALSE);
  g_test_set_nonfatal_assertions();

  int status = g_test_run();
  for (gsize i = 0; i < G_N_ELEMENTS(renderers); i++)
    g_clear_object(&renderers[i]);
  g_slist_free_full(g_steal_pointer(&calls), g_free);
  return status;
}

VlxBuffer *
render_with(VlxRenderer *renderer, VlxScene *scene, guint width, guint height)
{
  g_autoptr(GError) error = NULL;

  vlx_renderer_set_scene(renderer, scene);
  VlxBuffer *picture = vlx_renderer_render(renderer, width, height, NULL, &error);
  if (picture == NULL)
    g_error("%s", error->message);
  g_autofree char *reason = fallback_reason(renderer);
  g_assert_cmpstr(reason, ==, NULL);
  return picture;
}

VlxBuffer *
render(Backend backend, VlxScene *scene, guint width, guint height)
{
  if (backend == BACKEND_REFERENCE)
    return reference_render(scene, width, height);
  return render_with(renderers[backend], scene, width, height);
}

double
pixel_at(VlxBuffer *picture, guint column, guint row, guint channel)
{
  double alpha = vlx_buffer_get_value(picture, column, row, 0, 3);
  return channel == 3 ? alpha
                      : vlx_buffer_get_value(picture, column, row, 0, channel) * alpha / 255;
}

Difference
compare(VlxBuffer *a, VlxBuffer *b, double tolerance)
{
  g_autoptr(GBytes) a_bytes = vlx_buffer_get_bytes(a);
  g_autoptr(GBytes) b_bytes = vlx_buffer_get_bytes(b);
  const guint8(*p)[4] = g_bytes_get_data(a_bytes, NULL), (*q)[4] = g_bytes_get_data(b_bytes, NULL);
  gsize count = MIN(g_bytes_get_size(a_bytes), g_bytes_get_size(b_bytes)) / 4;
  double covered = 0, outliers = 0, translucent = 0, sum = 0, squares = 0, worst = 0;

  g_assert_cmpuint(g_bytes_get_size(a_bytes), ==, g_bytes_get_size(b_bytes));
  for (gsize i = 0; i < count; i++) {
    double most = abs(p[i][3] - q[i][3]);
    for (int c = 0; c < 3; c++) {
      double difference = (p[i][c] * p[i][3] - q[i][c] * q[i][3]) / 255.0;
      most = fmax(most, fabs(difference));
      squares += difference * difference;
    }
    covered += p[i][3] > 0 || q[i][3] > 0;
    outliers += most > tolerance;
    if (most <= tolerance && p[i][3] > 0 && p[i][3] < 250) {
      sum += most;
      translucent++;
    }
    worst = fmax(worst, most);
  }
  return (Difference){covered / count, outliers / fmax(covered, 1), sum / fmax(translucent, 1),
                      worst, 10 * log10(255.0 * 255 * 3 * count / squares)};
}

static void
leave_picture(VlxBuffer *picture, const char *suffix)
{
  g_autofree char *name = g_strdelimit(g_strconcat(g_test_get_path() + 1, suffix, NULL), "/", '-');
  g_autofree char *path = g_build_filename(g_getenv("VOLUMEX_FAILURES"), name, NULL);

  vlx_buffer_save(picture, path, NULL, NULL);
}

void
check_alike(VlxBuffer *picture, VlxBuffer *expected, double outliers, const char *what)
{
  /* A ray may stop with 1% of its light, 2.55, to come, and each picture is rounded twice. */
  Difference d = compare(picture, expected, 4);
  g_autofree char *summary =
      g_strdup_printf("%.1f%% covered, %.2f%% outliers, mean %.2f, worst %.0f, %.1f dB: %s",
                      100 * d.covered, 100 * d.outliers, d.mean, d.worst, d.psnr, what);

  if (d.covered > 0.02 && d.outliers <= outliers && d.mean < 1) {
    g_test_message("%s", summary);
    return;
  }
  g_test_fail_printf("%s", summary);
  if (g_getenv("VOLUMEX_FAILURES") != NULL) {
    leave_picture(picture, ".png");
    leave_picture(expected, "-expected.png");
  }
}

void
check_between(const char *text, double value, double least, double most, const char *where)
{
  if (value >= least && value <= most)
    return;
  g_test_message("%s: %s is %g", where, text, value);
  g_test_fail_printf("%s: %s is %g, and not from %g to %g", where, text, value, least, most);
}

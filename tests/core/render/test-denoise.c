/* The denoisers, on a picture whose truth is known: two flat halves, under seeded noise. */
#include "render/denoise/vlx-denoise-private.h"

#include <math.h>

#define WIDTH 71
#define HEIGHT 48
#define EDGE 35
#define SAMPLES 16

typedef gboolean (*Denoiser)(VlxTracedPicture *, GCancellable *, GError **);

static double
truth(guint column)
{
  return column < EDGE ? 0.2 : 0.8;
}

/* Each path brings the truth times an exponential variable. With @guided, the halves differ in
 * their albedo and normal, and else in their light alone, as at the edge of a shadow. */
static VlxTracedPicture
picture_new(guint width, guint height, gboolean noisy, gboolean guided)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  const gsize count = (gsize)width * height;
  VlxTracedPicture self = {width,
                           height,
                           SAMPLES,
                           g_malloc0_n(count, sizeof *self.color),
                           g_malloc0_n(count, sizeof *self.color),
                           g_malloc0_n(count, sizeof *self.color)};

  for (gsize i = 0; i < count; i++) {
    double sum = 0, squares = 0, light = truth(i % width);
    for (int s = 0; s < SAMPLES; s++) {
      double path = noisy ? -light * log(1 - g_rand_double(random)) : light;
      sum += path;
      squares += path * path;
    }
    for (int c = 0; c < 3; c++) {
      self.color[i][c] = sum / SAMPLES;
      self.albedo[i][c] = guided ? light : 0.8;
    }
    self.color[i][3] = 1;
    self.albedo[i][3] = fmax(squares - sum * sum / SAMPLES, 0) / SAMPLES / (SAMPLES - 1);
    self.normal[i][guided && i % width < EDGE] = 1;
  }
  return self;
}

static void
picture_clear(VlxTracedPicture *self)
{
  g_free(self->color);
  g_free(self->albedo);
  g_free(self->normal);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxTracedPicture, picture_clear)

typedef struct {
  double mean, rms;
} Error;

/* Relative to the truth, in the columns from @first to @last. */
static Error
measure(const VlxTracedPicture *self, guint first, guint last)
{
  const double count = (last + 1.0 - first) * self->height;
  Error error = {0};

  for (guint y = 0; y < self->height; y++)
    for (guint x = first; x <= last; x++) {
      double off = self->color[y * self->width + x][1] / truth(x) - 1;
      g_assert_cmpfloat_with_epsilon(self->color[y * self->width + x][3], 1, 1e-5);
      error.mean += off / count;
      error.rms += off * off / count;
    }
  error.rms = sqrt(error.rms);
  return error;
}

static void
check_denoiser(Denoiser denoise)
{
  for (int guided = 0; guided < 2; guided++) {
    g_auto(VlxTracedPicture) picture = picture_new(WIDTH, HEIGHT, TRUE, guided);
    g_autoptr(GError) error = NULL;
    Error before = measure(&picture, 0, WIDTH - 1);

    denoise(&picture, NULL, &error);
    g_assert_no_error(error);
    Error after = measure(&picture, 0, WIDTH - 1);
    g_test_message("the error falls from %.3f to %.3f, with a bias of %.3f", before.rms, after.rms,
                   after.mean);
    g_assert_cmpfloat(after.rms, <, before.rms / 3);
    g_assert_cmpfloat(fabs(after.mean), <, 0.04);

    /* A blur of one pixel would make the dark side of the edge twice as bright. */
    g_assert_cmpfloat(fabs(measure(&picture, EDGE - 1, EDGE - 1).mean), <, guided ? 0.2 : 0.4);
  }

  g_auto(VlxTracedPicture) picture = picture_new(WIDTH, HEIGHT, TRUE, TRUE);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;
  g_cancellable_cancel(cancellable);
  g_assert_false(denoise(&picture, cancellable, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

static void
test_filter(void)
{
  check_denoiser(vlx_denoise_by_filter);
}

static void
test_no_noise_no_change(void)
{
  static const guint sizes[][2] = {{WIDTH, HEIGHT}, {1, 1}, {1, 20}, {130, 1}};

  for (gsize i = 0; i < G_N_ELEMENTS(sizes); i++) {
    g_auto(VlxTracedPicture) picture = picture_new(sizes[i][0], sizes[i][1], FALSE, FALSE);
    g_assert_true(vlx_denoise_by_filter(&picture, NULL, NULL));
    g_assert_cmpfloat(measure(&picture, 0, picture.width - 1).rms, <, 1e-5);
  }
}

static void
test_open_image_denoise(void)
{
  const char *path = g_getenv("VOLUMEX_OIDN");

  if (path == NULL || !g_file_test(path, G_FILE_TEST_EXISTS)) {
    g_test_skip("VOLUMEX_OIDN names no file");
    return;
  }
  check_denoiser(vlx_denoise);

  g_auto(VlxTracedPicture) by_library = picture_new(WIDTH, HEIGHT, TRUE, TRUE);
  g_auto(VlxTracedPicture) by_filter = picture_new(WIDTH, HEIGHT, TRUE, TRUE);
  g_assert_true(vlx_denoise(&by_library, NULL, NULL));
  g_assert_true(vlx_denoise_by_filter(&by_filter, NULL, NULL));
  g_assert_cmpfloat(measure(&by_library, 0, WIDTH - 1).rms, !=,
                    measure(&by_filter, 0, WIDTH - 1).rms);
}

static void
test_without_the_library(void)
{
  g_autofree char *old = g_strdup(g_getenv("VOLUMEX_OIDN"));
  g_auto(VlxTracedPicture) picture = picture_new(4, 4, TRUE, TRUE);
  g_autoptr(GError) error = NULL;

  g_setenv("VOLUMEX_OIDN", "/nonexistent/libOpenImageDenoise.so.2", TRUE);
  g_assert_false(vlx_denoise(&picture, NULL, &error));
  g_assert_nonnull(strstr(error->message, "/nonexistent/"));
  g_setenv("VOLUMEX_OIDN", "off", TRUE);
  check_denoiser(vlx_denoise);
  g_setenv("VOLUMEX_OIDN", old != NULL ? old : "", TRUE);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/denoise/filter", test_filter);
  g_test_add_func("/denoise/no-noise-no-change", test_no_noise_no_change);
  g_test_add_func("/denoise/without-the-library", test_without_the_library);
  g_test_add_func("/denoise/open-image-denoise", test_open_image_denoise);
  return g_test_run();
}

/* Every way of drawing a picture, and comparisons of what they draw. */
#pragma once

#include <math.h>
#include <volumex.h>

typedef enum {
  BACKEND_BASELINE,
  BACKEND_AVX2,
  BACKEND_AVX512,
  BACKEND_GL,
  BACKEND_GL_ES,
  BACKEND_REFERENCE,
} Backend;

typedef void (*BackendTest)(Backend backend, gconstpointer data);

/* Adds PATH/baseline and so on, up to @last. Those for GL are skipped where there is none.
 * VOLUMEX_TEST_BACKENDS may list the ones wanted, as in "avx2,es". */
void add_backend_tests(const char *path, Backend last, BackendTest test, gconstpointer data);
void add_gl_tests(const char *path, BackendTest test, gconstpointer data);
void add_tests_between(const char *path, Backend first, Backend last, BackendTest test,
                       gconstpointer data);
int run_backend_tests(void);

/* A renderer of its own, which has taken its back end from the environment as it is now. */
VlxRenderer *renderer_new(Backend backend);

/* With @wish for VOLUMEX_SIMD or VOLUMEX_GL. */
VlxRenderer *renderer_new_wishing(Backend backend, const char *wish);

/* Both fail the test if the back end falls back. */
VlxBuffer *render_with(VlxRenderer *renderer, VlxScene *scene, guint width, guint height);
VlxBuffer *render(Backend backend, VlxScene *scene, guint width, guint height);

/* Premultiplied, from 0 to 255; channel 3 is the alpha. */
double pixel_at(VlxBuffer *picture, guint column, guint row, guint channel);

typedef struct {
  double covered;  /* the share of the pixels where either shows something */
  double outliers; /* the share of those that differ by more than the tolerance */
  double mean;     /* of the greatest difference in each of the rest whose ray did not stop early */
  double worst;
  double psnr;
} Difference;

Difference compare(VlxBuffer *a, VlxBuffer *b, double tolerance);

/* Fails, without ending the program, unless @picture is @expected but for rounding, for stopping
 * early, and for the share @outliers of the pixels. With VOLUMEX_FAILURES set to a folder, it leaves
 * both pictures there. */
void check_alike(VlxBuffer *picture, VlxBuffer *expected, double outliers, const char *what);

#define check_near(value, expected, tolerance) \
  check_between(#value, (value), (expected) - (tolerance), (expected) + (tolerance), G_STRLOC)
#define check_above(value, least) check_between(#value, (value), (least), INFINITY, G_STRLOC)
#define check_below(value, most) check_between(#value, (value), -INFINITY, (most), G_STRLOC)
void check_between(const char *text, double value, double least, double most, const char *where);

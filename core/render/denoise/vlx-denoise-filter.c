/* An edge-avoiding à-trous wavelet filter, guided by the variance.
 *
 * Each level averages a pixel with eight others, which lie twice as far apart as in the level
 * before. A neighbour counts less the more its brightness, normal and albedo differ, measured
 * against the noise that each is expected to have. So the filter fades out as the paths add up. */
#include "render/denoise/vlx-denoise-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"

#define LEVELS 4
#define BRIGHTEST 1e9F /* keeps the squares and their ratios finite */
#define RUN 64         /* pixels of a row that are filtered together */

/* The squared differences at which a neighbour's weight is about 1/e: for brightness in units of
 * its variance, and for the others once there is no noise. */
#define BRIGHTNESS_TOLERANCE 5.0F
#define NORMAL_TOLERANCE 0.03F
#define ALBEDO_TOLERANCE 0.004F

/* Each plane has one float for each pixel. */
enum {
  RED,
  GREEN,
  BLUE,
  COVERAGE,
  VARIANCE, /* of the brightness */
  N_FILTERED
};

enum {
  NORMAL = 0,
  ALBEDO = 3,
  NORMAL_NOISE = 6, /* the variance of the mean normal */
  BRIGHTNESS,
  NOISE, /* the variance, smoothed, since a few paths give a poor estimate of it */
  N_GUIDES
};

typedef struct {
  const VlxTracedPicture *picture;
  gssize width, height, plane;
  float *in, *out, *guides;
  gssize apart; /* the taps, in pixels */
} Filter;

static const float taps[3] = {0.25F, 0.5F, 0.25F};

static void
split_row(gsize y, guint worker, gpointer data)
{
  const Filter *self = data;
  const VlxTracedPicture *picture = self->picture;
  const float samples = picture->samples;

  for (gssize i = y * self->width; i < (gssize)(y + 1) * self->width; i++) {
    float spread = picture->color[i][3];
    for (int c = 0; c < 3; c++) {
      self->in[(RED + c) * self->plane + i] = MIN(picture->color[i][c], BRIGHTEST);
      self->guides[(NORMAL + c) * self->plane + i] = picture->normal[i][c];
      self->guides[(ALBEDO + c) * self->plane + i] = picture->albedo[i][c];
      spread -= picture->normal[i][c] * picture->normal[i][c];
    }
    self->in[COVERAGE * self->plane + i] = picture->color[i][3];
    self->in[VARIANCE * self->plane + i] = MIN(picture->albedo[i][3], BRIGHTEST * BRIGHTEST);
    self->guides[NORMAL_NOISE * self->plane + i] = (MAX(spread, 0) + 0.25F / samples) / samples;
  }
}

static void
join_row(gsize y, guint worker, gpointer data)
{
  const Filter *self = data;

  for (gssize i = y * self->width; i < (gssize)(y + 1) * self->width; i++)
    for (int c = RED; c <= COVERAGE; c++)
      self->picture->color[i][c] = self->in[c * self->plane + i];
}

static void
guide_row(gsize y, guint worker, gpointer data)
{
  const Filter *self = data;
  const gssize width = self->width, first = y * width;
  const float *in = self->in + first, *here = in + VARIANCE * self->plane;
  const float *above = y > 0 ? here - width : here;
  const float *below = (gssize)y + 1 < self->height ? here + width : here;
  float *brightness = self->guides + BRIGHTNESS * self->plane + first;
  float *noise = self->guides + NOISE * self->plane + first;

  for (gssize x = 0; x < width; x++) {
    const gssize columns[3] = {MAX(x - 1, 0), x, MIN(x + 1, width - 1)};
    float sum = 0;
    for (int i = 0; i < 3; i++)
      sum += taps[i] * (taps[0] * above[columns[i]] + taps[1] * here[columns[i]] +
                        taps[2] * below[columns[i]]);
    noise[x] = sum;
    brightness[x] = (in[x] + in[GREEN * self->plane + x] + in[BLUE * self->plane + x]) / 3;
  }
}

/* Of the pixels from @there on, for as many from @here on. */
VLX_VECTORISED static void
find_weights(const Filter *self, gssize here, gssize there, gssize count, float *restrict weights)
{
  const float *p = self->guides + here, *q = self->guides + there;
  const float albedo_tolerance = ALBEDO_TOLERANCE + 0.6F / self->picture->samples;
  /* The nearest neighbours are judged more leniently, or single bright pixels would stay. */
  const float strictness = self->apart == 1 ? 0.1F : 0.25F;
  const gssize plane = self->plane;

  for (gssize i = 0; i < count; i++) {
    float brighter = p[BRIGHTNESS * plane + i] - q[BRIGHTNESS * plane + i], normal = 0, albedo = 0;
    for (int c = 0; c < 3; c++) {
      float turned = p[(NORMAL + c) * plane + i] - q[(NORMAL + c) * plane + i];
      float tinted = p[(ALBEDO + c) * plane + i] - q[(ALBEDO + c) * plane + i];
      normal += turned * turned;
      albedo += tinted * tinted;
    }
    /* Their sum if they are alike, but 0 if either is, so that nothing bleeds into the background.
     */
    float noise = 4 * p[NOISE * plane + i] * q[NOISE * plane + i] /
                  (p[NOISE * plane + i] + q[NOISE * plane + i] + 1e-12F);
    float normal_noise = p[NORMAL_NOISE * plane + i] + q[NORMAL_NOISE * plane + i];
    float distance = brighter * brighter / (BRIGHTNESS_TOLERANCE * noise + 1e-12F) +
                     normal / (NORMAL_TOLERANCE + 3 * normal_noise) + albedo / albedo_tolerance;

    /* Like e^−distance, but it reaches 0. */
    float root = 1 - distance * strictness;
    root = (root + fabsf(root)) / 2;
    weights[i] = root * root * root * root;
  }
}

/* The variance of a weighted mean goes by the weights' squares. */
VLX_VECTORISED static void
add_neighbours(const Filter *self, gssize there, gssize count, float tap,
               const float *restrict weights, float *restrict sums)
{
  const float *in = self->in + there;

  for (gssize i = 0; i < count; i++) {
    float weight = tap * weights[i];
    for (gssize c = RED; c <= COVERAGE; c++)
      sums[c * RUN + i] += weight * in[c * self->plane + i];
    sums[(gssize)VARIANCE * RUN + i] += weight * weight * in[VARIANCE * self->plane + i];
    sums[(gssize)N_FILTERED * RUN + i] += weight;
  }
}

static void
filter_run(const Filter *self, gssize x, gssize y, gssize count)
{
  const gssize first = y * self->width + x;
  float sums[(N_FILTERED + 1) * RUN] = {0}, weights[RUN];
  const float *totals = sums + (gssize)N_FILTERED * RUN;

  for (int tap = 0; tap < 9; tap++) {
    gssize dx = (tap % 3 - 1) * self->apart, dy = (tap / 3 - 1) * self->apart;
    gssize from = MAX(-dx - x, 0), to = MIN(self->width - dx - x, count);
    if (y + dy < 0 || y + dy >= self->height || from >= to)
      continue;

    gssize there = first + from + dy * self->width + dx;
    find_weights(self, first + from, there, to - from, weights);
    add_neighbours(self, there, to - from, taps[tap % 3] * taps[tap / 3], weights, sums + from);
  }
  for (gssize c = 0; c < N_FILTERED; c++)
    for (gssize i = 0; i < count; i++)
      self->out[c * self->plane + first + i] =
          sums[c * RUN + i] / (c == VARIANCE ? totals[i] * totals[i] : totals[i]);
}

static void
filter_row(gsize y, guint worker, gpointer data)
{
  const Filter *self = data;

  for (gssize x = 0; x < self->width; x += RUN)
    filter_run(self, x, y, MIN(self->width - x, RUN));
}

gboolean
vlx_denoise_by_filter(VlxTracedPicture *picture, GCancellable *cancellable, GError **error)
{
  /* Planes that lay a power of two apart would crowd each other out of the cache. */
  const gssize plane = (gssize)picture->width * picture->height + 80;
  g_autofree float *planes =
      vlx_try_alloc(plane, (2 * N_FILTERED + N_GUIDES) * sizeof(float), error);

  if (planes == NULL)
    return FALSE;

  Filter self = {picture,
                 picture->width,
                 picture->height,
                 plane,
                 planes,
                 planes + N_FILTERED * plane,
                 planes + N_FILTERED * plane * 2};
  vlx_parallel_for(self.height, split_row, &self);
  for (int level = 0; level < LEVELS; level++) {
    if (g_cancellable_set_error_if_cancelled(cancellable, error))
      return FALSE;
    self.apart = 1 << level;
    vlx_parallel_for(self.height, guide_row, &self);
    vlx_parallel_for(self.height, filter_row, &self);

    float *filtered = self.out;
    self.out = self.in;
    self.in = filtered;
  }
  vlx_parallel_for(self.height, join_row, &self);
  return TRUE;
}

#include "render/vlx-film-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"

#define REACH VLX_FILTER_REACH
#define TAPS VLX_FILTER_TAPS

enum {
  CHANNEL_RED = 1 << 0,
  CHANNEL_GREEN = 1 << 1,
  CHANNEL_BLUE = 1 << 2,
};

typedef struct {
  const VlxFilm *film;
  float (*colors)[4];
  const float (*weights)[TAPS];
} Exposure;

typedef struct {
  const VlxFilm *film;
  float share; /* 1 / the weight */
  float background[4];
  guint channels; /* those that it replaces; alpha never falls */
  gpointer pixels;
  gboolean deep;
  gsize first, stride; /* in pixels */
} Development;

static guint32
mix_bits(guint32 x)
{
  x = (x ^ x >> 15) * 0x9E3779B1U;
  return (x ^ x >> 13) * 0x85EBCA6BU;
}

/* Sobol's sequence in three dimensions. Each bit is then flipped or not by a hash of those above
 * it, which jitters the points within their strata and keeps one in each. */
VlxVec3
vlx_film_jitter(guint index)
{
  enum {
    BITS = 10
  };
  guint32 columns[3][BITS], point[3] = {0};
  VlxVec3 jitter;

  for (int b = 0; b < BITS; b++) {
    columns[0][b] = 1U << (31 - b);
    columns[1][b] = b == 0 ? 1U << 31 : columns[1][b - 1] ^ columns[1][b - 1] >> 1;
    columns[2][b] =
        b < 2 ? (2U + b) << 30 : columns[2][b - 1] ^ columns[2][b - 2] ^ columns[2][b - 2] >> 2;
    for (int a = 0; a < 3 && (index >> b & 1); a++)
      point[a] ^= columns[a][b];
  }
  for (guint32 a = 0; a < 3; a++) {
    guint32 bits = point[a] >> 16, scrambled = bits;
    for (int b = 0; b < 16; b++)
      scrambled ^= (mix_bits(((bits | 1U << 16) >> (b + 1)) * 4 + a + 12345) >> 31) << b;
    jitter.v[a] = (scrambled + 0.5) / 65536 - 0.5;
  }
  return jitter;
}

gboolean
vlx_film_init(VlxFilm *self, guint width, guint height, GError **error)
{
  *self = (VlxFilm){width, height, vlx_try_alloc((gsize)width * height, sizeof *self->sums, error)};
  return self->sums != NULL;
}

void
vlx_film_clear(VlxFilm *self)
{
  g_clear_pointer(&self->sums, g_free);
}

static double
sinc(double x)
{
  return x > 0 ? sin(G_PI * x) / (G_PI * x) : 1;
}

static double
filter_weight(VlxPixelFilter filter, double distance)
{
  double x = fabs(distance);

  switch (filter) {
  case VLX_PIXEL_FILTER_TENT:
    return fmax(1 - x, 0);
  case VLX_PIXEL_FILTER_GAUSSIAN:
    return x < 2 ? exp(-2 * x * x) : 0;
  case VLX_PIXEL_FILTER_MITCHELL:
    return x < 1 ? VLX_MITCHELL_INNER(double, x) : x < 2 ? VLX_MITCHELL_OUTER(double, 2 - x) : 0;
  case VLX_PIXEL_FILTER_LANCZOS:
    return x < 3 ? sinc(x) * sinc(x / 3) : 0;
  default:
    return x < 0.5;
  }
}

double
vlx_filter_spread(VlxPixelFilter filter, double offset)
{
  enum {
    PARTS = 256 /* of the two pixels to one side */
  };
  double weights[PARTS], left = 0;
  int part = 0;

  for (int i = 0; i < PARTS; i++)
    left += weights[i] = fmax(filter_weight(filter, (i + 0.5) * 2 / PARTS), 0);
  for (left *= 2 * fabs(offset); part < PARTS - 1 && left >= weights[part]; part++)
    left -= weights[part];
  return copysign((part + left / fmax(weights[part], 1e-9)) * 2 / PARTS, offset);
}

VLX_VECTORISED static void
add_scaled(float *restrict to, const float *restrict from, float weight, gsize count)
{
  for (gsize i = 0; i < count && weight != 0; i++)
    to[i] += weight * from[i];
}

/* Beyond the picture, the rays at its edge repeat. */
static void
expose_row(gsize y, guint worker, gpointer data)
{
  const Exposure *e = data;
  gsize width = e->film->width;
  g_autofree float(*line)[4] = g_malloc0_n(width + TAPS, sizeof *line);

  for (gssize n = 0; n < TAPS; n++) {
    gssize row = CLAMP((gssize)y + n - REACH, 0, (gssize)e->film->height - 1);
    add_scaled(line[REACH], e->colors[row * width], e->weights[1][n], 4 * width);
  }
  for (int n = 0; n < REACH; n++) {
    memcpy(line[n], line[REACH], sizeof *line);
    memcpy(line[REACH + width + n], line[REACH + width - 1], sizeof *line);
  }
  for (int n = 0; n < TAPS; n++)
    add_scaled(e->film->sums[y * width], line[n], e->weights[0][n], 4 * width);
}

double
vlx_exposure_set_filter(VlxExposure *self, VlxPixelFilter filter, VlxVec3 offset)
{
  double totals[2] = {0, 0};

  for (int a = 0; a < 2; a++)
    for (int n = 0; n < TAPS; n++)
      totals[a] += self->weights[a][n] = filter_weight(filter, n - REACH + offset.v[a]);
  return totals[0] * totals[1];
}

void
vlx_film_expose(VlxFilm *self, float (*colors)[4], const VlxExposure *exposure)
{
  vlx_parallel_for(self->height, expose_row, &(Exposure){self, colors, exposure->weights});
}

static inline guint16
to_deep(float level)
{
  float raised = level * 257 + 0.5F;
  return raised > 0 ? MIN(raised, G_MAXUINT16) : 0;
}

static void
develop_row(gsize y, guint worker, gpointer data)
{
  const Development *d = data;
  float(*sums)[4] = d->film->sums + y * d->film->width;
  gsize first = d->first + y * d->stride;
  guint8(*pixels)[4] = d->pixels;
  guint16(*deep)[4] = d->pixels;
  float share = d->share;

  for (guint x = 0; x < d->film->width; x++) {
    float transmittance = CLAMP(1 - sums[x][3] * share, 0, 1);
    float alpha = 1 - transmittance + transmittance * d->background[3],
          scale = 255 / MAX(alpha, 1e-6F);
    for (int c = 0; c < 3; c++) {
      float level = (sums[x][c] * share + transmittance * d->background[c]) * scale;
      if (d->channels >> c & 1 && d->deep)
        deep[first + x][c] = to_deep(level);
      else if (d->channels >> c & 1)
        pixels[first + x][c] = vlx_to_byte(level);
    }
    if (d->deep)
      deep[first + x][3] = MAX(deep[first + x][3], to_deep(alpha * 255));
    else
      pixels[first + x][3] = MAX(pixels[first + x][3], vlx_to_byte(alpha * 255));
  }
}

void
vlx_film_develop(const VlxFilm eyes[2], const VlxDevelopment *development, gpointer pixels,
                 gboolean deep)
{
  const VlxColor *back = &development->background;
  gboolean side_by_side = development->stereo == VLX_STEREO_SIDE_BY_SIDE;
  Development work = {
      .share = 1 / development->weight,
      .background = {back->red * back->alpha, back->green * back->alpha, back->blue * back->alpha,
                     back->alpha},
      .channels = CHANNEL_RED | CHANNEL_GREEN | CHANNEL_BLUE,
      .pixels = pixels,
      .deep = deep,
      .stride = eyes[0].width + (side_by_side ? eyes[1].width : 0),
  };

  for (gsize eye = 0; eye < (development->stereo == VLX_STEREO_NONE ? 1 : 2); eye++) {
    if (development->stereo == VLX_STEREO_ANAGLYPH)
      work.channels = eye == 0 ? CHANNEL_RED : CHANNEL_GREEN | CHANNEL_BLUE;
    work.film = &eyes[eye];
    work.first = side_by_side ? eye * eyes[0].width : 0;
    vlx_parallel_for(eyes[eye].height, develop_row, &work);
  }
}

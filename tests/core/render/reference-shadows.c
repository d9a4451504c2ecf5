/* The reference renderer: the grid of transmittance. It spans the whole sphere around the scene. */
#include "reference-parts.h"

#define MARGIN 4

static double
mean_side(const Grid *grid)
{
  return cbrt(norm(grid->axes[0]) * norm(grid->axes[1]) * norm(grid->axes[2]));
}

/* Light beyond the slice is whole. */
static void
blur(double *light, long n, long stride, double weight)
{
  g_autofree double *old = g_memdup2(light, n * n * sizeof *light);

  for (long i = 0; i < n * n; i++) {
    long place = i / stride % n;
    light[i] = (1 - 2 * weight) * old[i] + weight * (place > 0 ? old[i - stride] : 1) +
               weight * (place < n - 1 ? old[i + stride] : 1);
  }
}

static void
find_optical_depths(const Reference *self, Shadows *s, int steps)
{
  const long n = s->n;

  for (long i = 0; i < n * n; i++) {
    Vec origin = plus(plus(s->first, i % n * s->side, s->axes[0]), floor(i / (double)n) * s->side,
                      s->axes[1]);
    g_autoptr(GArray) stretches = clips_cut(self->clips, origin, s->axes[2]);
    for (long k = 0; k < n * steps; k++)
      s->cells[k / steps * n * n + i] += reference_optical_depth(
          self, stretches, origin, s->axes[2], k * s->side / steps, (k + 1) * s->side / steps);
  }
}

void
shadows_init(Shadows *s, const Reference *self, VlxScene *scene, double diagonal)
{
  double azimuth = radians(number_of(scene, "light-azimuth")), voxel = INFINITY;

  for (const Volume *v = self->volumes; v < self->volumes + self->n_volumes; v++)
    if (v->shown && !v->tints)
      voxel = fmin(voxel, mean_side(v->grid));
  s->side = fmax(diagonal / CLAMP(sqrt((double)self->width * self->height) / 3.2, 96, 320), voxel);
  s->axes[0] = plus(times(self->right, cos(azimuth)), -sin(azimuth), self->back);
  s->axes[2] = times(self->light, -1);
  s->axes[1] = cross(s->axes[2], s->axes[0]);

  const long half = lround(diagonal / 2 / s->side) + MARGIN, n = s->n = 2 * half + 1;
  s->first = self->centre;
  for (int a = 0; a < 3; a++)
    s->first = plus(s->first, -half * s->side, s->axes[a]);
  s->cells = g_new0(double, n *n *n);
  find_optical_depths(self, s, fmin(round(s->side / voxel), 4));

  double spread = tan(radians(number_of(scene, "shadow-softness"))) / 2;
  double variance = spread * spread * diagonal / 4 / s->side, blurs = ceil(2 * variance);
  g_autofree double *light = g_new(double, n *n);
  for (long i = 0; i < n * n; i++)
    light[i] = 1;
  for (double *slice = s->cells; slice < s->cells + n * n * n; slice += n * n) {
    for (long i = 0; i < n * n; i++) {
      double through = exp(-slice[i]);
      slice[i] = light[i];
      light[i] *= through;
    }
    for (int i = 0; i < 2 * blurs; i++)
      blur(light, n, i % 2 == 0 ? 1 : n, variance / blurs / 2);
  }
}

double
shadows_read(const Shadows *s, Vec point, Vec normal)
{
  if (s->cells == NULL)
    return 1;

  Vec from_first =
      plus(plus(plus(point, -1, s->first), 1.5 * s->side, normal), -s->side, s->axes[2]);
  double sum = 0;
  for (int corner = 0; corner < 8; corner++) {
    double weight = 1;
    long index = 0;
    for (int a = 2; a >= 0; a--) {
      double x = dot(from_first, s->axes[a]) / s->side, at = floor(x) + (corner >> a & 1);
      weight *= 1 - fabs(x - at);
      index = index * s->n + (long)CLAMP(at, 0, s->n - 1);
    }
    sum += weight * s->cells[index];
  }
  return sum;
}

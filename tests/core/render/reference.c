/* The reference renderer: samples, light, mixing and blend modes. */
#include "reference-parts.h"

/* A label with no row, or with @curves one with no points, has the default row. */
static const Row *
row_for(const Volume *self, gint64 id, gboolean curves)
{
  static const Row blank = {VLX_DEFAULT_ROW, TRUE, FALSE, 1};
  const Row *found = &blank;

  for (gsize i = 0; i < self->n_rows; i++) {
    const Row *row = &self->rows[i];
    if (row->id == id && (!curves || row->numbers[VLX_CHANNEL_OPACITY] > 0))
      return row;
    if (row->id == VLX_DEFAULT_ROW)
      found = row;
  }
  return found;
}

static double
evaluate(const Volume *self, const Row *row, VlxChannel channel, double x)
{
  const double *p = row->curves[channel];
  gsize n = row->numbers[channel];

  if (n == 0)
    return channel != VLX_CHANNEL_OPACITY;
  if (row->relative)
    x = (x - (channel == VLX_CHANNEL_GRADIENT_OPACITY ? 0 : self->grid->least)) /
        (self->grid->greatest - self->grid->least);
  for (gsize i = 0; i < n; i += 2)
    if (x < p[i])
      return i == 0 ? p[1] : p[i - 1] + (p[i + 1] - p[i - 1]) * (x - p[i - 2]) / (p[i] - p[i - 2]);
  return p[n - 1];
}

static double
alpha_tested(const Reference *self, double a)
{
  gboolean kept = self->alpha_test == VLX_ALPHA_TEST_GREATER ? a > self->threshold
                  : self->alpha_test == VLX_ALPHA_TEST_LESS  ? a < self->threshold
                  : self->alpha_test == VLX_ALPHA_TEST_EQUAL
                      ? fabs(a - self->threshold) <= 1.0 / 510
                      : TRUE;
  return kept ? a : 0;
}

static void
classify(const Reference *self, const Volume *v, const Row *row, double value, double color[4])
{
  for (int c = 0; c < 4; c++)
    color[c] = evaluate(v, row, c, value);
  color[3] = alpha_tested(self, color[3]);
}

static void
classify_between(const Reference *self, const Volume *v, const Row *row, double from, double to,
                 double color[4])
{
  gboolean plain = FALSE;
  double range = v->grid->greatest - v->grid->least, sum[4] = {0};
  int count = 1 + (range > 0 ? (int)(fabs(to - from) / range * 1024) : 0);

  for (gsize i = 0; i < v->n_rows; i++)
    plain |= v->rows[i].numbers[VLX_CHANNEL_GRADIENT_OPACITY] > 0;
  for (int i = 0; i < count; i++) {
    classify(self, v, row, from + (to - from) * (i + 0.5) / count, color);
    for (int c = 0; c < 4; c++)
      sum[c] += (plain ? color[3] : fmin(-log1p(-color[3]), 50)) * (c < 3 ? color[c] : 1);
  }
  for (int c = 0; c < 3; c++)
    color[c] = sum[3] > 0 ? sum[c] / sum[3] : 0;
  color[3] = plain ? sum[3] / count : -expm1(-sum[3] / count);
}

static void
classify_direct(const Reference *self, const double premultiplied[4], double color[4])
{
  for (int c = 0; c < 3; c++)
    color[c] = premultiplied[3] > 0 ? fmin(premultiplied[c] / premultiplied[3], 1) : 0;
  color[3] = alpha_tested(self, premultiplied[3]);
}

typedef struct {
  Vec origin, direction; /* at depth 0, and for each mm of depth */
  double color[4];       /* premultiplied */
  double best;
  double sum[4], depth_sum, length; /* for the average */
  guint64 cut_rims;                 /* a bit for each volume whose first sample was seen */
} Ray;

typedef struct {
  const Volume *volume;
  double start, end, depth;
  double rim; /* the depth at which the ray enters the volume's box */
  Vec rim_normal;
  gint64 label;
  double value, direct[4];
  double color[4]; /* straight, with the opacity a */
  double unit;
} Sample;

static Vec
locate(const Grid *grid, const Ray *ray, double depth)
{
  return grid_locate(grid, plus(ray->origin, depth, ray->direction));
}

static Vec
gradient_at(const Reference *self, const Ray *ray, const Sample *s)
{
  const Volume *v = s->volume;
  gboolean scalars = v->values.bytes != NULL;
  return grid_gradient(v->grid, scalars ? self->filter : VLX_FILTER_LINEAR, self->method,
                       scalars ? NULL : &s->label, locate(v->grid, ray, s->depth));
}

static guint64
bit_of(const Reference *self, const Volume *v)
{
  return (guint64)1 << (v - self->volumes);
}

/* FALSE where there is nothing: a hole in the data, or a hidden label. */
static gboolean
take_sample(const Reference *self, Ray *ray, Sample *s)
{
  const Volume *v = s->volume;
  const Grid *scalars = v->values.bytes != NULL ? &v->values : NULL;

  if (v->direct) {
    if (!grid_direct(&v->values, self->filter, locate(&v->values, ray, s->depth), s->direct))
      return FALSE;
    classify_direct(self, s->direct, s->color);
    s->value = fmax(s->direct[0], fmax(s->direct[1], s->direct[2]));
    s->unit = v->direct_unit;
    return TRUE;
  }

  s->label = VLX_DEFAULT_ROW;
  if (v->labels.bytes != NULL)
    s->label = grid_label(&v->labels, self->smooth_labels, locate(&v->labels, ray, s->depth));
  s->value = scalars != NULL ? grid_value(scalars, self->filter, locate(scalars, ray, s->depth))
                             : s->label;
  if (isnan(s->value) || !row_for(v, s->label, FALSE)->visible ||
      (scalars == NULL && s->label == 0))
    return FALSE;

  const Row *row = row_for(v, s->label, TRUE);
  s->unit = row->unit;
  classify(self, v, row, s->value, s->color);
  if (scalars != NULL && self->pre_integration && !v->tints) {
    double from = grid_value(scalars, self->filter, locate(scalars, ray, s->start));
    double to = grid_value(scalars, self->filter, locate(scalars, ray, s->end));
    classify_between(self, v, row, isnan(from) ? s->value : from, isnan(to) ? s->value : to,
                     s->color);
  }
  if (s->color[3] > 0 && s->start < s->rim + 2e-3 * self->step &&
      v->grid->least < v->grid->greatest)
    ray->cut_rims |= bit_of(self, v);
  if (scalars != NULL && s->color[3] > 0 && row->numbers[VLX_CHANNEL_GRADIENT_OPACITY] > 0)
    s->color[3] *= evaluate(v, row, VLX_CHANNEL_GRADIENT_OPACITY, norm(gradient_at(self, ray, s)));
  return TRUE;
}

static double
lit(const Reference *self, const Ray *ray, const Sample *s, Vec normal, int channel)
{
  Vec to_eye = unit(times(ray->direction, -1)), point = plus(ray->origin, s->depth, ray->direction);
  double base = s->color[channel], key = self->diffuse[channel];

  if (norm(normal) == 0 && key > 0)
    return base * (1 - (1 - shadows_read(&self->shadows, point, self->light)) * key /
                           (self->ambient[channel] + key));
  if (norm(normal) == 0)
    return base;
  normal = times(unit(normal), dot(normal, to_eye) < 0 ? -1 : 1);

  double reach = shadows_read(&self->shadows, point, normal);
  double lambert = reach * fmax(dot(normal, self->light), 0), shine = 0;
  if (self->mode == VLX_MODE_SPECULAR)
    shine = reach * pow(fmax(dot(normal, unit(plus(self->light, 1, to_eye))), 0), self->shininess);
  if (self->tones > 0) {
    lambert = CLAMP(ceil(lambert * self->tones), 1, self->tones) / self->tones;
    shine = shine > 0.5;
  }
  return fmin(base * (self->ambient[channel] + self->diffuse[channel] * lambert) +
                  self->specular[channel] * shine,
              1);
}

static void
light_sample(const Reference *self, const Ray *ray, const Kept *kept, Sample *s)
{
  if (self->mode == VLX_MODE_CLASSIFIED || s->volume->direct) {
    for (int c = 0; c < 3; c++)
      s->color[c] = lit(self, ray, s, (Vec){0, 0, 0}, c);
    return;
  }

  const Vec *sides = s->volume->grid->axes;
  double reach = fmax(2 * cbrt(norm(sides[0]) * norm(sides[1]) * norm(sides[2])), self->step);
  Kept face = *kept;
  if ((ray->cut_rims & bit_of(self, s->volume)) && s->rim > face.start)
    face = (Kept){.start = s->rim, .normal = s->rim_normal};

  double skin = CLAMP((face.start + reach - s->start) / (s->end - s->start), 0, 1);
  Vec gradient = gradient_at(self, ray, s);
  for (int c = 0; c < 3; c++)
    s->color[c] =
        skin * lit(self, ray, s, face.normal, c) + (1 - skin) * lit(self, ray, s, gradient, c);
}

/* Adds the sample, fogged, with opacity @alpha. */
static void
add(const Reference *self, Ray *ray, const Sample *s, double alpha)
{
  double z = fmax(s->depth - self->front, 0), left = 1;

  if (self->fog == VLX_FOG_LINEAR)
    left = CLAMP((self->fog_end - z) / (self->fog_end - self->fog_start), 0, 1);
  else if (self->fog != VLX_FOG_NONE)
    left = exp(-pow(self->fog_density * z, self->fog == VLX_FOG_EXP ? 1 : 2));
  for (int c = 0; c < 3; c++)
    ray->color[c] += alpha * (left * s->color[c] + (1 - left) * self->fog_color[c]);
  ray->color[3] += alpha;
}

/* Clears the ray for a sample that is better than all before it. */
static gboolean
wins(Ray *ray, double merit)
{
  if (merit <= ray->best)
    return FALSE;
  ray->best = merit;
  memset(ray->color, 0, sizeof ray->color);
  return TRUE;
}

/* Of one volume's sample, in `maximum`, `minimum` and `average`. */
static void
project(const Reference *self, Ray *ray, const Sample *s)
{
  double length = (s->end - s->start) * norm(ray->direction);

  if (self->blend != VLX_BLEND_MODE_AVERAGE) {
    if (wins(ray, self->blend == VLX_BLEND_MODE_MAXIMUM ? s->value : -s->value))
      add(self, ray, s, s->color[3] * s->volume->opacity);
    return;
  }
  for (int c = 0; c < 4; c++)
    ray->sum[c] += length * (s->volume->direct ? s->direct[c] : s->value);
  ray->depth_sum += length * s->depth;
  ray->length += length;
}

static void
apply_tints(const Sample *samples, guint count, Sample *matter)
{
  double sum[4] = {0}, uncovered = 1;

  for (const Sample *s = samples; s < samples + count; s++) {
    double a = s->volume->tints ? s->color[3] * s->volume->opacity : 0;
    for (int c = 0; c < 4; c++)
      sum[c] += a * (c < 3 ? s->color[c] : 1);
    uncovered *= 1 - a;
  }
  for (int c = 0; c < 3 && sum[3] > 0; c++)
    matter->color[c] = uncovered * matter->color[c] + (1 - uncovered) * sum[c] / sum[3];
}

/* Where one sample is chosen, opacities are compared with no unit or length. */
static double
optical_depth(const Reference *self, const Ray *ray, const Sample *s)
{
  gboolean accumulates =
      self->blend == VLX_BLEND_MODE_COMPOSITE || self->blend == VLX_BLEND_MODE_ADDITIVE;
  double units = accumulates ? (s->end - s->start) * norm(ray->direction) / s->unit : 1;

  return s->volume->tints ? 0 : fmin(-log1p(-s->color[3]), 1e6) * units * s->volume->opacity;
}

/* Of all the volumes' samples on one plane, in the other modes. */
static void
blend(const Reference *self, Ray *ray, const Kept *kept, Sample *samples, guint count)
{
  double total = 0, weight;

  for (guint i = 0; i < count; i++)
    total += optical_depth(self, ray, &samples[i]);
  if (!(total > 0))
    return;
  if (self->blend == VLX_BLEND_MODE_COMPOSITE)
    weight = -expm1(-total) * (1 - ray->color[3]);
  else if (self->blend == VLX_BLEND_MODE_ADDITIVE)
    weight = -expm1(-total);
  else
    weight = wins(ray, self->blend == VLX_BLEND_MODE_FIRST_HIT     ? 0
                       : self->blend == VLX_BLEND_MODE_MAX_OPACITY ? total
                                                                   : -total);
  for (Sample *s = samples; s < samples + count; s++) {
    double share = weight * optical_depth(self, ray, s) / total;
    if (share > 1e-12) {
      apply_tints(samples, count, s);
      light_sample(self, ray, kept, s);
      add(self, ray, s, share);
    }
  }
}

static void
finish_average(const Reference *self, const Volume *v, Ray *ray)
{
  Sample mean = {.depth = ray->depth_sum / ray->length};

  for (int c = 0; c < 4; c++)
    ray->sum[c] /= ray->length;
  if (v->direct)
    classify_direct(self, ray->sum, mean.color);
  else
    classify(self, v, row_for(v, VLX_DEFAULT_ROW, TRUE), ray->sum[0], mean.color);
  add(self, ray, &mean, mean.color[3] * v->opacity);
}

static void
cut_to_volume(const Grid *volume, const Ray *ray, Sample *s)
{
  s->rim = -INFINITY;
  for (int i = 0; i < 3; i++) {
    double at = dot(plus(ray->origin, -1, volume->origin), volume->duals[i]);
    double speed = dot(ray->direction, volume->duals[i]);
    double a = (-0.5 - at) / speed, b = (volume->size[i] - 0.5 - at) / speed;
    if (fmin(a, b) > s->rim) {
      s->rim = fmin(a, b);
      s->rim_normal = volume->duals[i];
    }
    s->end = fmin(s->end, fmax(a, b));
  }
  s->start = fmax(s->start, s->rim);
}

Kept
reference_box_chord(const Grid *grid, Vec origin, Vec direction)
{
  Sample s = {.start = -INFINITY, .end = INFINITY};

  cut_to_volume(grid, &(Ray){origin, direction}, &s);
  return (Kept){s.start, s.end, s.rim_normal};
}

Matter
reference_matter(const Reference *self, const Volume *volume, Vec point, gboolean gradient)
{
  Ray ray = {point};
  Sample s = {volume};
  Matter matter = {.unit = 1};

  if (!take_sample(self, &ray, &s))
    return matter;
  memcpy(matter.color, s.color, sizeof s.color);
  matter.unit = s.unit;
  if (gradient && !volume->direct)
    matter.gradient = gradient_at(self, &ray, &s);
  for (int i = 0; i < 6 && gradient && volume->direct; i++) {
    const Grid *grid = volume->grid;
    double way = i % 2 == 0 ? 1 : -1, color[4];
    if (grid_direct(grid, self->filter, grid_locate(grid, plus(point, way, grid->axes[i / 2])),
                    color))
      matter.gradient = plus(matter.gradient, way * color[3] / 2, grid->duals[i / 2]);
  }
  return matter;
}

double
reference_optical_depth(const Reference *self, const GArray *stretches, Vec origin, Vec direction,
                        double from, double to)
{
  Ray ray = {origin, direction};
  double sum = 0;

  for (const Volume *v = self->volumes; v < self->volumes + self->n_volumes; v++)
    for (guint i = 0; i < stretches->len && v->shown && !v->tints; i++) {
      const Kept *kept = &g_array_index(stretches, Kept, i);
      Sample s = {v, fmax(kept->start, from), fmin(kept->end, to)};
      cut_to_volume(v->grid, &ray, &s);
      s.depth = (s.start + s.end) / 2;
      if (s.start < s.end && take_sample(self, &ray, &s))
        sum += fmin(-log1p(-s.color[3]), 1e6) * (s.end - s.start) / s.unit * v->opacity;
    }
  return sum;
}

/* Takes the ray through @count volumes at once, in a stretch that the clips keep. */
static void
cross_stretch(const Reference *self, const Volume *volumes, guint count, const Kept *kept, Ray *ray)
{
  g_autofree Sample *within = g_new(Sample, count), *samples = g_new(Sample, count);
  double start = INFINITY, end = -INFINITY;

  for (guint i = 0; i < count; i++) {
    within[i] = (Sample){&volumes[i], fmax(kept->start, self->near), fmin(kept->end, self->far)};
    cut_to_volume(volumes[i].grid, ray, &within[i]);
    if (volumes[i].shown && within[i].start < within[i].end) {
      start = fmin(start, within[i].start);
      end = fmax(end, within[i].end);
    }
  }
  if (!(start < end))
    return;
  for (long k = lround(start / self->step); k <= lround(end / self->step); k++) {
    guint taken = 0;
    for (guint i = 0; i < count; i++) {
      Sample *s = &samples[taken];
      *s = within[i];
      s->start = fmax((k - 0.5) * self->step, s->start);
      s->end = fmin((k + 0.5) * self->step, s->end);
      s->depth = (s->start + s->end) / 2;
      taken +=
          volumes[i].shown && s->end - s->start > 1e-9 * self->step && take_sample(self, ray, s);
    }
    if (!projects_alone(self->blend))
      blend(self, ray, kept, samples, taken);
    else if (taken > 0)
      project(self, ray, samples);
  }
}

/* Premultiplied and without the background. Pixel centres are at halves. */
static void
reference_ray(const Reference *self, double column, double row, double color[4])
{
  Vec aside = plus(times(self->right, (column - self->width / 2.0) * self->pixel),
                   (self->height / 2.0 - row) * self->pixel, self->up);
  const Ray blank = {plus(self->target, 1, aside),
                     plus(times(self->back, -1), self->perspective / self->distance, aside),
                     .best = -INFINITY};
  g_autoptr(GArray) stretches = clips_cut(self->clips, blank.origin, blank.direction);
  guint together = projects_alone(self->blend) ? 1 : self->n_volumes;

  memset(color, 0, sizeof blank.color);
  for (guint first = 0; first < self->n_volumes && self->mode != VLX_MODE_IDLE; first += together) {
    Ray ray = blank;
    for (guint i = 0; i < stretches->len; i++)
      cross_stretch(self, self->volumes + first, together, &g_array_index(stretches, Kept, i),
                    &ray);
    if (ray.length > 0)
      finish_average(self, self->volumes + first, &ray);
    for (int c = 0; c < 4; c++)
      color[c] = fmin(color[c] + ray.color[c], 1);
  }
}

void
reference_pixel(const Reference *self, guint column, guint row, guint8 pixel[4])
{
  double color[4];

  reference_ray(self, column + 0.5, row + 0.5, color);
  double behind = (1 - color[3]) * self->background[3], alpha = color[3] + behind;
  for (int c = 0; c < 3; c++)
    pixel[c] =
        alpha > 0 ? lround(255 * fmin((color[c] + behind * self->background[c]) / alpha, 1)) : 0;
  pixel[3] = lround(255 * alpha);
}

VlxBuffer *
reference_render(VlxScene *scene, guint width, guint height)
{
  g_autoptr(Reference) self = reference_new(scene, width, height);
  gsize count = (gsize)width * height;
  guint8 *pixels = g_malloc(4 * count);

  for (gsize i = 0; i < count; i++)
    reference_pixel(self, i % width, i / width, pixels + 4 * i);
  g_autoptr(GBytes) bytes = g_bytes_new_take(pixels, 4 * count);
  return vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, width, height, 1, 4, NULL);
}

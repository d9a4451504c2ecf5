/* The reference renderer: the camera, samples, light and blend modes. */
#include "reference-parts.h"

typedef struct {
  gint64 id;
  gboolean visible, relative;
  double unit;
  double *curves[5]; /* x, y, x, y… */
  gsize numbers[5];
} Row;

struct Reference {
  guint width, height;
  Grid primary, secondary;
  const Grid *volume;
  GArray *clips;
  Row *rows;
  gsize n_rows;

  Vec target, right, up, back;
  double pixel, distance, near, far, step, skin;
  gboolean perspective;

  VlxMode mode;
  VlxBlendMode blend;
  VlxAlphaTest alpha_test;
  VlxFilter filter;
  VlxGradientMethod method;
  gboolean pre_integration, smooth_labels;
  double threshold, direct_unit;

  Vec light;
  double ambient[4], diffuse[4], specular[4], background[4], fog_color[4];
  double shininess, tones;
  VlxFog fog;
  double front, fog_start, fog_end, fog_density;
};

static void
read_color(VlxScene *scene, const char *name, double out[4])
{
  g_autoptr(VlxColor) color = NULL;

  g_object_get(scene, name, &color, NULL);
  memcpy(out, (double[]){color->red, color->green, color->blue, color->alpha}, sizeof(double[4]));
}

static Vec
edge_of(const Grid *grid, int axis)
{
  return times(grid->axes[axis], grid->size[axis]);
}

static double
unit_in_mm(const Reference *self, double given)
{
  const Grid *v = self->volume;
  return given > 0
             ? given
             : fmax(norm(edge_of(v, 0)), fmax(norm(edge_of(v, 1)), norm(edge_of(v, 2)))) / 256;
}

static void
read_rows(Reference *self, VlxTransferFunction *function)
{
  g_autofree gint64 *ids = vlx_transfer_function_list_rows(function, &self->n_rows);

  self->rows = g_new0(Row, self->n_rows);
  for (gsize i = 0; i < self->n_rows; i++) {
    Row *row = &self->rows[i];
    row->id = ids[i];
    row->visible = vlx_transfer_function_get_visible(function, ids[i]);
    row->relative = vlx_transfer_function_get_domain(function, ids[i]) == VLX_DOMAIN_RELATIVE;
    row->unit = unit_in_mm(self, vlx_transfer_function_get_opacity_unit(function, ids[i]));
    for (int c = 0; c < 5; c++)
      row->curves[c] = vlx_transfer_function_get_curve(function, ids[i], c, &row->numbers[c]);
  }
}

/* The scale stretches the world along the volume's axes, about its first voxel. */
static void
apply_scale(Grid *grid, Grid volume, Vec scale)
{
  Vec moved[4] = {grid->axes[0], grid->axes[1], grid->axes[2],
                  plus(grid->origin, -1, volume.origin)};

  for (int i = 0; i < 4; i++)
    moved[i] = plus(plus(times(volume.axes[0], dot(moved[i], volume.duals[0]) * scale.x),
                         dot(moved[i], volume.duals[1]) * scale.y, volume.axes[1]),
                    dot(moved[i], volume.duals[2]) * scale.z, volume.axes[2]);
  grid_set_axes(grid, plus(volume.origin, 1, moved[3]), moved);
}

static Vec
centre_of(const Grid *grid)
{
  Vec centre = grid->origin;

  for (int i = 0; i < 3; i++)
    centre = plus(centre, (grid->size[i] - 1) / 2.0, grid->axes[i]);
  return centre;
}

static double
longest_diagonal(const Grid *grid)
{
  double longest = 0;

  for (int i = 0; i < 4; i++)
    longest = fmax(longest, norm(plus(plus(edge_of(grid, 0), i & 1 ? 1 : -1, edge_of(grid, 1)),
                                      i & 2 ? 1 : -1, edge_of(grid, 2))));
  return longest;
}

static void
read_camera(Reference *self, VlxCamera *camera)
{
  double a = radians(number_of(camera, "azimuth")), e = radians(number_of(camera, "elevation"));
  double roll = radians(number_of(camera, "roll")), height = number_of(camera, "view-height");
  double slope = tan(radians(number_of(camera, "field-of-view")) / 2);
  double near = number_of(camera, "near-plane"), far = number_of(camera, "far-plane");

  self->perspective = number_of(camera, "projection") == VLX_PROJECTION_PERSPECTIVE;
  self->back = (Vec){cos(e) * sin(a), cos(e) * cos(a), sin(e)};
  Vec up = {-sin(e) * sin(a), -sin(e) * cos(a), cos(e)}, right = cross(up, self->back);
  self->right = plus(times(right, cos(roll)), -sin(roll), up);
  self->up = plus(times(up, cos(roll)), sin(roll), right);

  self->target = centre_of(self->volume);
  if (number_of(camera, "target-set"))
    self->target = (Vec){number_of(camera, "target-x"), number_of(camera, "target-y"),
                         number_of(camera, "target-z")};
  self->target = plus(plus(self->target, number_of(camera, "pan-x"), self->right),
                      number_of(camera, "pan-y"), self->up);

  if (height == 0) {
    double narrower = fmin((double)self->width / self->height, 1);
    height = longest_diagonal(self->volume) / narrower /
             (self->perspective ? cos(atan(slope * narrower)) : 1);
  }
  height /= number_of(camera, "zoom");
  self->pixel = height / self->height;
  self->distance = height / 2 / slope;
  self->near = near > 0 || self->perspective ? near - self->distance : -INFINITY;
  self->far = far > 0 ? far - self->distance : INFINITY;
}

static void
read_depths(Reference *self, VlxScene *scene)
{
  const Grid *v = self->volume;
  double depth = 0, least_side = INFINITY, sides = 1, diagonal = longest_diagonal(v);

  for (int i = 0; i < 3; i++) {
    depth += fabs(dot(edge_of(v, i), self->back));
    least_side = fmin(least_side, norm(v->axes[i]));
    sides *= norm(v->axes[i]);
  }
  self->step = number_of(scene, "step");
  if (self->step == 0)
    self->step = number_of(scene, "slices") > 0 ? depth / number_of(scene, "slices")
                                                : CLAMP(diagonal / 512, least_side / 2, least_side);
  self->step = fmax(self->step, diagonal / 32768);
  self->skin = fmax(2 * cbrt(sides), self->step);

  double middle = dot(plus(self->target, -1, centre_of(v)), self->back);
  self->front = fmax(middle - depth / 2, self->near);
  depth = middle + depth / 2 - self->front;
  self->fog = number_of(scene, "fog");
  self->fog_start = number_of(scene, "fog-start");
  self->fog_end = number_of(scene, "fog-end") > 0 ? number_of(scene, "fog-end") : depth;
  self->fog_density =
      number_of(scene, "fog-density") > 0 ? number_of(scene, "fog-density") : 2 / depth;
}

static void
read_settings(Reference *self, VlxScene *scene)
{
  double a = radians(number_of(scene, "light-azimuth")),
         e = radians(number_of(scene, "light-elevation"));

  self->mode = number_of(scene, "mode");
  if (self->mode == VLX_MODE_AUTO)
    self->mode = self->primary.components >= 3 ? VLX_MODE_DIRECT : VLX_MODE_DIFFUSE;
  self->blend = number_of(scene, "blend-mode");
  self->alpha_test = number_of(scene, "alpha-test");
  self->threshold = number_of(scene, "alpha-threshold");
  self->filter = number_of(scene, "filter");
  self->method = number_of(scene, "gradient-method");
  self->smooth_labels = number_of(scene, "smooth-labels");
  self->pre_integration =
      number_of(scene, "pre-integration") && self->primary.bytes != NULL &&
      (self->blend == VLX_BLEND_MODE_COMPOSITE || self->blend == VLX_BLEND_MODE_ADDITIVE);
  if (self->mode == VLX_MODE_DIRECT)
    self->direct_unit = unit_in_mm(self, number_of(vlx_scene_get_primary(scene), "opacity-unit"));

  self->light = plus(plus(times(self->back, cos(e) * cos(a)), cos(e) * sin(a), self->right), sin(e),
                     self->up);
  self->shininess = number_of(scene, "shininess");
  if (number_of(scene, "render-style") == VLX_RENDER_STYLE_CEL)
    self->tones = number_of(scene, "cel-levels");
  read_color(scene, "ambient-color", self->ambient);
  read_color(scene, "diffuse-color", self->diffuse);
  read_color(scene, "specular-color", self->specular);
  read_color(scene, "background-color", self->background);
  read_color(scene, "fog-color", self->fog_color);
}

Reference *
reference_new(VlxScene *scene, guint width, guint height)
{
  Reference *self = g_new0(Reference, 1);
  Vec scale = {number_of(scene, "scale-x"), number_of(scene, "scale-y"),
               number_of(scene, "scale-z")};

  self->width = width;
  self->height = height;
  grid_init(&self->primary, vlx_scene_get_primary(scene));
  grid_init(&self->secondary, vlx_scene_get_secondary(scene));
  self->volume = self->primary.bytes != NULL ? &self->primary : &self->secondary;
  g_assert_nonnull(self->volume->bytes);

  Grid unscaled = *self->volume;
  apply_scale(&self->primary, unscaled, scale);
  apply_scale(&self->secondary, unscaled, scale);
  self->clips = clips_read(scene);
  read_rows(self, vlx_scene_get_transfer_function(scene));
  read_camera(self, vlx_scene_get_camera(scene));
  read_depths(self, scene);
  read_settings(self, scene);
  return self;
}

void
reference_free(Reference *self)
{
  for (gsize i = 0; i < 5 * self->n_rows; i++)
    g_free(self->rows[i / 5].curves[i % 5]);
  g_free(self->rows);
  g_clear_pointer(&self->primary.bytes, g_bytes_unref);
  g_clear_pointer(&self->secondary.bytes, g_bytes_unref);
  g_array_unref(self->clips);
  g_free(self);
}

/* A label with no row, or with @curves one with no points, has the default row. */
static const Row *
row_for(const Reference *self, gint64 id, gboolean curves)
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
evaluate(const Reference *self, const Row *row, VlxChannel channel, double x)
{
  const double *p = row->curves[channel];
  gsize n = row->numbers[channel];

  if (n == 0)
    return channel != VLX_CHANNEL_OPACITY;
  if (row->relative)
    x = (x - (channel == VLX_CHANNEL_GRADIENT_OPACITY ? 0 : self->volume->least)) /
        (self->volume->greatest - self->volume->least);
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
classify(const Reference *self, const Row *row, double value, double color[4])
{
  for (int c = 0; c < 4; c++)
    color[c] = evaluate(self, row, c, value);
  color[3] = alpha_tested(self, color[3]);
}

static void
classify_between(const Reference *self, const Row *row, double from, double to, double color[4])
{
  gboolean plain = FALSE;
  double range = self->volume->greatest - self->volume->least, sum[4] = {0};
  int count = 1 + (range > 0 ? (int)(fabs(to - from) / range * 1024) : 0);

  for (gsize i = 0; i < self->n_rows; i++)
    plain |= self->rows[i].numbers[VLX_CHANNEL_GRADIENT_OPACITY] > 0;
  for (int i = 0; i < count; i++) {
    classify(self, row, from + (to - from) * (i + 0.5) / count, color);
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
} Ray;

typedef struct {
  double start, end, depth;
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
  gboolean scalars = self->primary.bytes != NULL;
  return grid_gradient(self->volume, scalars ? self->filter : VLX_FILTER_LINEAR, self->method,
                       scalars ? NULL : &s->label, locate(self->volume, ray, s->depth));
}

/* FALSE where there is nothing: a hole in the data, or a hidden label. */
static gboolean
take_sample(const Reference *self, const Ray *ray, Sample *s)
{
  const Grid *scalars = self->primary.bytes != NULL ? &self->primary : NULL;

  if (self->mode == VLX_MODE_DIRECT) {
    if (!grid_direct(&self->primary, self->filter, locate(&self->primary, ray, s->depth),
                     s->direct))
      return FALSE;
    classify_direct(self, s->direct, s->color);
    s->value = fmax(s->direct[0], fmax(s->direct[1], s->direct[2]));
    s->unit = self->direct_unit;
    return TRUE;
  }

  s->label = VLX_DEFAULT_ROW;
  if (self->secondary.bytes != NULL)
    s->label =
        grid_label(&self->secondary, self->smooth_labels, locate(&self->secondary, ray, s->depth));
  s->value = scalars != NULL ? grid_value(scalars, self->filter, locate(scalars, ray, s->depth))
                             : s->label;
  if (isnan(s->value) || !row_for(self, s->label, FALSE)->visible ||
      (scalars == NULL && s->label == 0))
    return FALSE;

  const Row *row = row_for(self, s->label, TRUE);
  s->unit = row->unit;
  classify(self, row, s->value, s->color);
  if (scalars != NULL && self->pre_integration) {
    double from = grid_value(scalars, self->filter, locate(scalars, ray, s->start));
    double to = grid_value(scalars, self->filter, locate(scalars, ray, s->end));
    classify_between(self, row, isnan(from) ? s->value : from, isnan(to) ? s->value : to, s->color);
  }
  if (scalars != NULL && s->color[3] > 0 && row->numbers[VLX_CHANNEL_GRADIENT_OPACITY] > 0)
    s->color[3] *=
        evaluate(self, row, VLX_CHANNEL_GRADIENT_OPACITY, norm(gradient_at(self, ray, s)));
  return TRUE;
}

static double
lit(const Reference *self, const Ray *ray, Vec normal, int channel, double base)
{
  Vec to_eye = unit(times(ray->direction, -1));

  if (norm(normal) == 0)
    return base;
  normal = times(unit(normal), dot(normal, to_eye) < 0 ? -1 : 1);

  double lambert = fmax(dot(normal, self->light), 0), shine = 0;
  if (self->mode == VLX_MODE_SPECULAR)
    shine = pow(fmax(dot(normal, unit(plus(self->light, 1, to_eye))), 0), self->shininess);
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
  if (self->mode != VLX_MODE_DIFFUSE && self->mode != VLX_MODE_SPECULAR)
    return;

  double skin = CLAMP((kept->start + self->skin - s->start) / (s->end - s->start), 0, 1);
  Vec gradient = gradient_at(self, ray, s);
  for (int c = 0; c < 3; c++)
    s->color[c] = skin * lit(self, ray, kept->normal, c, s->color[c]) +
                  (1 - skin) * lit(self, ray, gradient, c, s->color[c]);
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

static void
blend(const Reference *self, Ray *ray, const Kept *kept, Sample *s)
{
  double a = s->color[3], length = (s->end - s->start) * norm(ray->direction);

  switch (self->blend) {
  case VLX_BLEND_MODE_COMPOSITE:
  case VLX_BLEND_MODE_ADDITIVE: {
    double seen = self->blend == VLX_BLEND_MODE_COMPOSITE ? 1 - ray->color[3] : 1;
    if (a > 0 && seen > 1e-9) {
      light_sample(self, ray, kept, s);
      add(self, ray, s, seen * (1 - pow(1 - a, length / s->unit)));
    }
    break;
  }
  case VLX_BLEND_MODE_MAXIMUM:
  case VLX_BLEND_MODE_MINIMUM:
    if (wins(ray, self->blend == VLX_BLEND_MODE_MAXIMUM ? s->value : -s->value))
      add(self, ray, s, a);
    break;
  case VLX_BLEND_MODE_AVERAGE:
    for (int c = 0; c < 4; c++)
      ray->sum[c] += length * (self->mode == VLX_MODE_DIRECT ? s->direct[c] : s->value);
    ray->depth_sum += length * s->depth;
    ray->length += length;
    break;
  default:
    if (a > 0 && wins(ray, self->blend == VLX_BLEND_MODE_FIRST_HIT     ? 0
                           : self->blend == VLX_BLEND_MODE_MAX_OPACITY ? a
                                                                       : -a)) {
      light_sample(self, ray, kept, s);
      add(self, ray, s, 1);
    }
  }
}

static void
finish_average(const Reference *self, Ray *ray)
{
  Sample mean = {.depth = ray->depth_sum / ray->length};

  for (int c = 0; c < 4; c++)
    ray->sum[c] /= ray->length;
  if (self->mode == VLX_MODE_DIRECT)
    classify_direct(self, ray->sum, mean.color);
  else
    classify(self, row_for(self, VLX_DEFAULT_ROW, TRUE), ray->sum[0], mean.color);
  add(self, ray, &mean, mean.color[3]);
}

static void
cut_to_volume(const Grid *volume, const Ray *ray, double *start, double *end)
{
  for (int i = 0; i < 3; i++) {
    double at = dot(plus(ray->origin, -1, volume->origin), volume->duals[i]);
    double speed = dot(ray->direction, volume->duals[i]);
    double a = (-0.5 - at) / speed, b = (volume->size[i] - 0.5 - at) / speed;
    *start = fmax(*start, fmin(a, b));
    *end = fmin(*end, fmax(a, b));
  }
}

/* Premultiplied and without the background. Pixel centres are at halves. */
static void
reference_ray(const Reference *self, double column, double row, double color[4])
{
  Vec aside = plus(times(self->right, (column - self->width / 2.0) * self->pixel),
                   (self->height / 2.0 - row) * self->pixel, self->up);
  Ray ray = {plus(self->target, 1, aside),
             plus(times(self->back, -1), self->perspective / self->distance, aside),
             .best = -INFINITY};
  g_autoptr(GArray) stretches = clips_cut(self->clips, ray.origin, ray.direction);

  for (guint i = 0; i < stretches->len && self->mode != VLX_MODE_IDLE; i++) {
    const Kept *kept = &g_array_index(stretches, Kept, i);
    double start = fmax(kept->start, self->near), end = fmin(kept->end, self->far);

    cut_to_volume(self->volume, &ray, &start, &end);
    if (!(start < end))
      continue;
    for (long k = lround(start / self->step); k <= lround(end / self->step); k++) {
      Sample s = {fmax((k - 0.5) * self->step, start), fmin((k + 0.5) * self->step, end)};
      s.depth = (s.start + s.end) / 2;
      if (s.end - s.start > 1e-9 * self->step && take_sample(self, &ray, &s))
        blend(self, &ray, kept, &s);
    }
  }
  if (ray.length > 0)
    finish_average(self, &ray);
  for (int c = 0; c < 4; c++)
    color[c] = fmin(ray.color[c], 1);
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

#include "reference-paths.h"

#include "reference-parts.h"

typedef struct {
  Vec corners[3];
  double color[4];
  gboolean clipped;
} Triangle;

typedef struct {
  const Reference *scene;
  SkyFunc sky;
  GArray *triangles;
  GRand *random;
  Vec light_axes[3];
  double softness, aperture, focus;
  const double *majorants; /* for each volume */
} Tracer;

typedef struct {
  Vec origin, direction; /* a unit vector */
  double start, end;
} Ray;

/* What a ray meets first. */
typedef struct {
  double t;
  const Volume *volume; /* or else */
  const Triangle *triangle;
  Kept face; /* the last cut before it */
} Hit;

typedef struct {
  Vec point, normal; /* no normal where it scatters by the phase function */
  double albedo[3];
  Vec mirror;
  double coat; /* the share that is mirrored */
} Vertex;

double
srgb_to_linear(double x)
{
  return x <= 0.04045 ? x / 12.92 : pow((x + 0.055) / 1.055, 2.4);
}

static double
chance(const Tracer *self)
{
  return g_rand_double(self->random);
}

static double
voxel_of(const Volume *v)
{
  return cbrt(norm(v->grid->axes[0]) * norm(v->grid->axes[1]) * norm(v->grid->axes[2]));
}

static double
extinction(const Volume *v, double a, double unit)
{
  double voxels = cbrt(v->grid->size[0] * v->grid->size[1] * v->grid->size[2]);

  return fmin(-log1p(-a) / unit * v->opacity, 8 / voxel_of(v) * fmax(40 / voxels, 1));
}

static double
majorant_of(const Volume *v)
{
  const long *n = v->grid->size;
  double most = 0, color[4];

  for (long i = 0; v->direct && i < n[0] * n[1] * n[2]; i++) {
    long x = i % n[0], y = i / n[0] % n[1], z = i / n[0] / n[1];
    if (grid_direct(v->grid, VLX_FILTER_NEAREST, (Vec){x, y, z}, color))
      most = fmax(most, extinction(v, color[3], v->direct_unit));
  }
  for (const Row *row = v->rows; row < v->rows + v->n_rows && !v->direct; row++)
    for (gsize i = 1; i < row->numbers[VLX_CHANNEL_OPACITY]; i += 2)
      most = fmax(most, extinction(v, row->curves[VLX_CHANNEL_OPACITY][i], row->unit));
  return most;
}

static Vec
along(const Ray *ray, double t)
{
  return plus(ray->origin, t, ray->direction);
}

static double
extinction_at(const Tracer *self, const Volume *v, Vec point)
{
  Matter matter = reference_matter(self->scene, v, point, FALSE);
  return extinction(v, matter.color[3], matter.unit);
}

static void
track(const Tracer *self, const Volume *v, const Ray *ray, Kept kept, Hit *hit)
{
  Kept box = reference_box_chord(v->grid, ray->origin, ray->direction);
  double majorant = self->majorants[v - self->scene->volumes],
         t = fmax(fmax(kept.start, box.start), ray->start);

  while ((t -= log(1 - chance(self)) / majorant) < fmin(fmin(kept.end, box.end), hit->t))
    if (chance(self) * majorant < extinction_at(self, v, along(ray, t)))
      *hit = (Hit){t, v, NULL, box.start > kept.start ? box : kept};
}

static Vec
normal_of(const Triangle *triangle)
{
  const Vec *p = triangle->corners;
  return unit(cross(plus(p[1], -1, p[0]), plus(p[2], -1, p[0])));
}

static void
cross_triangle(const Tracer *self, const Triangle *triangle, const Ray *ray, const GArray *kept,
               Hit *hit)
{
  gboolean shown = !triangle->clipped;
  int left = 0;

  for (int i = 0; i < 3; i++)
    left += dot(cross(plus(triangle->corners[i], -1, ray->origin),
                      plus(triangle->corners[(i + 1) % 3], -1, ray->origin)),
                ray->direction) > 0;
  if (left % 3 != 0)
    return;

  Vec normal = normal_of(triangle);
  double t = dot(normal, plus(triangle->corners[0], -1, ray->origin)) / dot(normal, ray->direction);
  for (guint i = 0; i < kept->len; i++)
    shown |= t > g_array_index(kept, Kept, i).start && t < g_array_index(kept, Kept, i).end;
  if (shown && t > ray->start && t < hit->t && chance(self) < triangle->color[3])
    *hit = (Hit){t, NULL, triangle};
}

static gboolean
intersect(const Tracer *self, const Ray *ray, Hit *hit)
{
  const Reference *scene = self->scene;
  g_autoptr(GArray) kept = clips_cut(scene->clips, ray->origin, ray->direction);

  *hit = (Hit){ray->end};
  for (guint i = 0; i < self->triangles->len; i++)
    cross_triangle(self, &g_array_index(self->triangles, Triangle, i), ray, kept, hit);
  for (guint i = 0; i < kept->len; i++)
    for (const Volume *v = scene->volumes; v < scene->volumes + scene->n_volumes; v++)
      if (v->shown && !v->tints)
        track(self, v, ray, g_array_index(kept, Kept, i), hit);
  return hit->t < ray->end;
}

static void
apply_tints(const Reference *scene, Vec point, double color[3])
{
  double sum[4] = {0}, uncovered = 1;

  for (const Volume *v = scene->volumes; v < scene->volumes + scene->n_volumes; v++) {
    Kept box = reference_box_chord(v->grid, point, (Vec){0.3, 0.5, 0.8});
    if (!v->shown || !v->tints || box.start > 0 || box.end < 0)
      continue;
    Matter tint = reference_matter(scene, v, point, FALSE);
    for (int c = 0; c < 4; c++)
      sum[c] += tint.color[3] * v->opacity * (c < 3 ? tint.color[c] : 1);
    uncovered *= 1 - tint.color[3] * v->opacity;
  }
  for (int c = 0; c < 3 && sum[3] > 0; c++)
    color[c] = uncovered * color[c] + (1 - uncovered) * sum[c] / sum[3];
}

static Vec
against(Vec normal, Vec direction)
{
  return times(unit(normal), dot(normal, direction) > 0 ? -1 : 1);
}

static double
ramp(double x, double from, double to)
{
  return CLAMP((x - from) / (to - from), 0, 1);
}

static void
meet_matter(const Tracer *self, const Ray *ray, const Hit *hit, Vertex *vertex)
{
  const Volume *v = hit->volume;
  const Vec *sides = v->grid->axes;
  Matter matter = reference_matter(self->scene, v, vertex->point, TRUE);
  double voxel = voxel_of(v), face = hit->face.start;
  gboolean scalars = v->values.bytes != NULL && !v->direct;
  gboolean on_face = face > ray->start && hit->t - face < 2 * voxel &&
                     extinction_at(self, v, along(ray, face + 0.02 * voxel)) > 0;
  double range = scalars ? v->grid->greatest - v->grid->least : 1;
  double edge = on_face || range == 0 ? 0 : norm(matter.gradient) * voxel / range;
  double depth = extinction(v, matter.color[3], matter.unit) * voxel;

  memcpy(vertex->albedo, matter.color, sizeof vertex->albedo);
  apply_tints(self->scene, vertex->point, vertex->albedo);
  if ((!on_face && edge < 1e-7) ||
      chance(self) >= fmax(ramp(edge, 0.005, 0.02), ramp(depth, 0.125, 0.5)))
    return;

  Vec n = vertex->normal = against(on_face ? hit->face.normal : matter.gradient, ray->direction);
  double lift = norm((Vec){dot(sides[0], n), dot(sides[1], n), dot(sides[2], n)});
  vertex->point = plus(along(ray, on_face ? face : hit->t), lift * (on_face ? 0.02 : 0.75), n);
}

static double
gloss_of(const Reference *scene)
{
  return srgb_to_linear(fmax(scene->specular[0], fmax(scene->specular[1], scene->specular[2])));
}

static Vertex
find_vertex(const Tracer *self, const Ray *ray, const Hit *hit)
{
  Vertex vertex = {along(ray, hit->t)};

  if (hit->triangle != NULL) {
    vertex.normal = against(normal_of(hit->triangle), ray->direction);
    vertex.point = plus(vertex.point, 1e-7, vertex.normal);
    memcpy(vertex.albedo, hit->triangle->color, sizeof vertex.albedo);
  } else if (hit->volume != NULL) {
    meet_matter(self, ray, hit, &vertex);
  }
  for (int c = 0; c < 3; c++)
    vertex.albedo[c] = srgb_to_linear(vertex.albedo[c]);

  double facing = -dot(vertex.normal, ray->direction);
  vertex.mirror = plus(ray->direction, 2 * facing, vertex.normal);
  if (norm(vertex.normal) > 0 && self->scene->mode != VLX_MODE_DIFFUSE)
    vertex.coat = gloss_of(self->scene) * (0.05 + 0.45 * pow(1 - facing, 5));
  return vertex;
}

static Vec
any_direction(const Tracer *self)
{
  double z = 2 * chance(self) - 1, angle = 2 * G_PI * chance(self), ring = sqrt(1 - z * z);
  return (Vec){ring * cos(angle), ring * sin(angle), z};
}

static Vec
around(const Tracer *self, Vec axis, double cosine)
{
  return plus(times(axis, cosine), sqrt(fmax(1 - cosine * cosine, 0)),
              unit(cross(axis, any_direction(self))));
}

static double
focus_of(const Reference *scene)
{
  return fmin((scene->shininess + 2) / (scene->shininess + 6), 0.995);
}

static double
coat_color(const Reference *scene, int channel)
{
  return gloss_of(scene) > 0 ? srgb_to_linear(scene->specular[channel]) / gloss_of(scene) : 0;
}

static void
add_key_light(const Tracer *self, const Vertex *v, const double throughput[3], double light[3])
{
  const Reference *scene = self->scene;
  Vec toward = around(self, scene->light, 1 - chance(self) * (1 - cos(self->softness)));
  double k = focus_of(scene), matt = norm(v->normal) > 0 ? dot(v->normal, toward) : 0.25;
  double glossy = (1 - k * k) / 4 / pow(1 - k * dot(v->mirror, toward), 2);
  Hit hit;

  if (matt <= 0 || intersect(self, &(Ray){v->point, toward, 0, 1e9}, &hit))
    return;
  for (int c = 0; c < 3; c++)
    light[c] += throughput[c] * srgb_to_linear(scene->diffuse[c]) *
                (self->sky != NULL ? 0.125 : 1) *
                ((1 - v->coat) * v->albedo[c] * matt + v->coat * coat_color(scene, c) * glossy);
}

static Vec
scatter(const Tracer *self, const Vertex *v, double throughput[3])
{
  gboolean glossy = chance(self) < v->coat;
  double k = focus_of(self->scene), u = chance(self);

  for (int c = 0; c < 3; c++)
    throughput[c] *= glossy ? coat_color(self->scene, c) : v->albedo[c];
  if (glossy)
    return around(self, v->mirror, (1 - 1 / (u / (1 - k) + (1 - u) / (1 + k))) / k);
  return unit(plus(v->normal, 1, any_direction(self)));
}

static void
follow_path(const Tracer *self, Ray ray, double light[4])
{
  double throughput[3] = {1, 1, 1}, sky[3];
  Hit hit;

  while (intersect(self, &ray, &hit)) {
    Vertex vertex = find_vertex(self, &ray, &hit);
    light[3] = 1;
    add_key_light(self, &vertex, throughput, light);
    ray = (Ray){vertex.point, scatter(self, &vertex, throughput), 0, 1e9};

    double survival = fmin(2 * (throughput[0] + throughput[1] + throughput[2]), 1);
    if (chance(self) >= survival)
      return;
    for (int c = 0; c < 3; c++)
      throughput[c] /= survival;
  }
  for (int c = 0; c < 3; c++)
    sky[c] = srgb_to_linear(self->scene->ambient[c]);
  if (self->sky != NULL)
    self->sky(dot(ray.direction, self->light_axes[0]), dot(ray.direction, self->light_axes[1]),
              dot(ray.direction, self->light_axes[2]), sky);
  for (int c = 0; c < 3; c++)
    light[c] += light[3] * throughput[c] * sky[c];
}

/* From a point of the lens, through the point that the pinhole's ray has in the focal plane. */
static Ray
leave_eye(const Tracer *self, double column, double row)
{
  const Reference *s = self->scene;
  Vec aside = plus(times(s->right, (column - s->width / 2.0) * s->pixel),
                   (s->height / 2.0 - row) * s->pixel, s->up);
  Vec origin = plus(s->target, 1, aside);
  Vec ahead = plus(times(s->back, -1), s->perspective / s->distance, aside);
  Vec lens = plus(plus(origin, -s->distance, ahead), self->aperture / 2 * sqrt(chance(self)),
                  around(self, s->back, 0));
  Vec focus = plus(origin, self->focus > 0 ? self->focus - s->distance : 0, ahead);
  Vec direction = unit(plus(focus, -1, lens));
  double per_depth = -1 / dot(direction, s->back);

  return (Ray){lens, direction, fmax((s->near + s->distance) * per_depth, -1e9),
               fmin((s->far + s->distance) * per_depth, 1e9)};
}

static void
add_triangles(GArray *triangles, VlxSurface *surface)
{
  gsize bytes;
  const float(*vertices)[3] =
      g_bytes_get_data(g_object_get_data(G_OBJECT(surface), "reference-vertices"), NULL);
  const guint32(*faces)[3] =
      g_bytes_get_data(g_object_get_data(G_OBJECT(surface), "reference-faces"), &bytes);
  g_autoptr(VlxColor) color = NULL;

  g_object_get(surface, "color", &color, NULL);
  for (gsize f = 0; f < bytes / sizeof *faces; f++) {
    Triangle triangle = {
        .color = {color->red, color->green, color->blue, number_of(surface, "opacity")},
        .clipped = number_of(surface, "clipped")};
    for (int i = 0; i < 3; i++) {
      const float *p = vertices[faces[f][i]];
      triangle.corners[i] =
          (Vec){p[0] + number_of(surface, "position-x"), p[1] + number_of(surface, "position-y"),
                p[2] + number_of(surface, "position-z")};
    }
    g_array_append_val(triangles, triangle);
  }
}

void
reference_trace(VlxScene *scene, SkyFunc sky, guint side, guint paths, Estimate *pixels)
{
  g_autoptr(Reference) reference = reference_new(scene, side, side);
  g_autoptr(GArray) triangles = g_array_new(FALSE, FALSE, sizeof(Triangle));
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(GList) surfaces = vlx_scene_list_surfaces(scene);
  VlxCamera *camera = vlx_scene_get_camera(scene);
  double turn = radians(number_of(scene, "light-azimuth"));
  Vec across = plus(times(reference->right, cos(turn)), -sin(turn), reference->back);
  g_autofree double *majorants = g_new0(double, reference->n_volumes);
  const Tracer self = {reference,
                       sky,
                       triangles,
                       random,
                       {across, cross(reference->light, across), reference->light},
                       radians(number_of(scene, "shadow-softness")),
                       number_of(camera, "aperture"),
                       number_of(camera, "focus-distance"),
                       majorants};

  for (guint i = 0; i < reference->n_volumes; i++)
    majorants[i] = majorant_of(&reference->volumes[i]);
  for (GList *l = surfaces; l != NULL; l = l->next)
    add_triangles(triangles, l->data);
  for (guint i = 0; i < side * side; i++) {
    Estimate *pixel = memset(&pixels[i], 0, sizeof *pixels);
    guint column = i % side, row = i / side;
    for (guint n = 0; n < paths; n++) {
      double light[4] = {0}, x = column + chance(&self), y = row + chance(&self);
      follow_path(&self, leave_eye(&self, x, y), light);
      for (int c = 0; c < 4; c++) {
        pixel->mean[c] += light[c] / paths;
        pixel->variance[c] += light[c] * light[c] / paths;
      }
    }
    for (int c = 0; c < 4; c++)
      pixel->variance[c] = fmax(pixel->variance[c] - pixel->mean[c] * pixel->mean[c], 0);
  }
}

/* What the reference renderer's files share. */
#pragma once

#include "reference.h"

#include <math.h>

typedef struct {
  double x, y, z;
} Vec;

static inline Vec
times(Vec a, double s)
{
  return (Vec){a.x * s, a.y * s, a.z * s};
}
static inline Vec
plus(Vec a, double s, Vec b)
{
  return (Vec){a.x + s * b.x, a.y + s * b.y, a.z + s * b.z};
}
static inline double
dot(Vec a, Vec b)
{
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
static inline Vec
cross(Vec a, Vec b)
{
  return (Vec){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
static inline double
norm(Vec a)
{
  return sqrt(dot(a, a));
}
static inline Vec
unit(Vec a)
{
  return norm(a) > 0 ? times(a, 1 / norm(a)) : a;
}
static inline double
radians(double degrees)
{
  return degrees * G_PI / 180;
}

/* A double, enum, boolean or whole-number property. */
double number_of(gpointer object, const char *property);

typedef struct {
  GBytes *bytes; /* NULL if there is no volume */
  const void *data;
  VlxElementType type;
  long size[3];
  int components;
  double scale, offset, least, greatest;
  Vec origin, axes[3], duals[3]; /* duals[i] · axes[j] is 1 where i = j, else 0 */
} Grid;

void grid_init(Grid *self, VlxBuffer *buffer);
void grid_set_axes(Grid *self, Vec origin, const Vec axes[3]);
Vec grid_locate(const Grid *self, Vec world);

/* All take voxel coordinates, and edge voxels repeat. */
double grid_value(const Grid *self, VlxFilter filter, Vec p); /* real; NaN in a hole */
gboolean grid_direct(const Grid *self, VlxFilter filter, Vec p, double premultiplied[4]);
gint64 grid_label(const Grid *self, gboolean smooth, Vec p);

/* In the world, per mm. With @label, of the volume that is 1 there and 0 elsewhere. */
Vec grid_gradient(const Grid *self, VlxFilter filter, VlxGradientMethod method, const gint64 *label,
                  Vec p);

/* A stretch of a ray that every clip keeps. @normal is that of the cut at @start. */
typedef struct {
  double start, end;
  Vec normal;
} Kept;

GArray *clips_read(VlxScene *scene);

/* Returns the Kept stretches of origin + t × direction, in order. */
GArray *clips_cut(const GArray *clips, Vec origin, Vec direction);

typedef struct {
  gint64 id;
  gboolean visible, relative;
  double unit;
  double *curves[5]; /* x, y, x, y… */
  gsize numbers[5];
} Row;

typedef struct {
  Grid values, labels;
  const Grid *grid; /* the values, or else the labels */
  Row *rows;
  gsize n_rows;
  double opacity, direct_unit;
  gboolean shown, tints, direct;
} Volume;

/* The light that gets to the points first + side × (i, j, k) along the axes. */
typedef struct {
  Vec first, axes[3];
  double side;
  long n;        /* along each axis */
  double *cells; /* NULL without shadows */
} Shadows;

void shadows_init(Shadows *s, const Reference *self, VlxScene *scene, double diagonal);
double shadows_read(const Shadows *s, Vec point, Vec normal);

/* Of all the matter on origin + t × direction between @from and @to, as one sample plane. */
double reference_optical_depth(const Reference *self, const GArray *stretches, Vec origin,
                               Vec direction, double from, double to);

struct Reference {
  guint width, height;
  Volume *volumes;
  guint n_volumes;
  Vec centre, edges[3]; /* of the box around them */
  GArray *clips;

  Vec target, right, up, back;
  double pixel, distance, near, far, step;
  gboolean perspective;

  VlxMode mode;
  VlxBlendMode blend;
  VlxAlphaTest alpha_test;
  VlxFilter filter;
  VlxGradientMethod method;
  gboolean pre_integration, smooth_labels;
  double threshold;

  Vec light;
  Shadows shadows;
  double ambient[4], diffuse[4], specular[4], background[4], fog_color[4];
  double shininess, tones;
  VlxFog fog;
  double front, fog_start, fog_end, fog_density;
};

typedef struct {
  double color[4]; /* straight, with the opacity a, which holds for @unit mm */
  double unit;
  Vec gradient; /* if it is asked for; of the opacity, in RGB data */
} Matter;

Matter reference_matter(const Reference *self, const Volume *volume, Vec point, gboolean gradient);

/* Where a ray is within a grid's box, and the normal where it enters. */
Kept reference_box_chord(const Grid *grid, Vec origin, Vec direction);

static inline gboolean
projects_alone(VlxBlendMode mode)
{
  return mode == VLX_BLEND_MODE_MAXIMUM || mode == VLX_BLEND_MODE_MINIMUM ||
         mode == VLX_BLEND_MODE_AVERAGE;
}

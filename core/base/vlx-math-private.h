/* Vectors and affine maps in double precision: a scanner's origin may be metres away from voxels a
 * few microns wide, which single precision cannot place. */
#pragma once

#include <glib.h>
#include <math.h>

#define VLX_RADIANS(degrees) ((degrees) * (G_PI / 180))
#define VLX_DEGREES(radians) ((radians) * (180 / G_PI))

/* −1, 0 or 1, for sorting. */
#define VLX_COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* The Mitchell–Netravali cubic with B = C = 1/3, of numbers or vectors whose elements are of @type:
 * at a distance @x up to 1, and at a distance of 2 − @rest beyond that. */
#define VLX_MITCHELL_INNER(type, x) ((type)8 / 9 + (x) * (x) * ((type)7 / 6 * (x)-2))
#define VLX_MITCHELL_OUTER(type, rest) ((rest) * (rest) * ((type)7 / 18 * (rest) - (type)1 / 3))

typedef union {
  struct {
    double x, y, z;
  };
  double v[3];
} VlxVec3;

/* The top three rows of a 4×4 matrix, for column vectors. */
typedef struct {
  double m[3][4];
} VlxAffine;

#define VLX_AFFINE_IDENTITY ((VlxAffine){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}})

/* The nearest byte. NaN gives 0. */
static inline guint8
vlx_to_byte(float level)
{
  float raised = level + 0.5F;
  return raised > 0 ? MIN(raised, 255) : 0;
}

static inline VlxVec3
vlx_vec3(double x, double y, double z)
{
  return (VlxVec3){{x, y, z}};
}
static inline VlxVec3
vlx_vec3_add(VlxVec3 a, VlxVec3 b)
{
  return vlx_vec3(a.x + b.x, a.y + b.y, a.z + b.z);
}
static inline VlxVec3
vlx_vec3_sub(VlxVec3 a, VlxVec3 b)
{
  return vlx_vec3(a.x - b.x, a.y - b.y, a.z - b.z);
}
static inline VlxVec3
vlx_vec3_scale(VlxVec3 a, double s)
{
  return vlx_vec3(a.x * s, a.y * s, a.z * s);
}

/* a + s·b */
static inline VlxVec3
vlx_vec3_along(VlxVec3 a, VlxVec3 b, double s)
{
  return vlx_vec3_add(a, vlx_vec3_scale(b, s));
}
static inline VlxVec3
vlx_vec3_mix(VlxVec3 a, VlxVec3 b, double share)
{
  return vlx_vec3_along(a, vlx_vec3_sub(b, a), share);
}
static inline double
vlx_vec3_dot(VlxVec3 a, VlxVec3 b)
{
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
static inline VlxVec3
vlx_vec3_cross(VlxVec3 a, VlxVec3 b)
{
  return vlx_vec3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}
static inline double
vlx_vec3_length(VlxVec3 a)
{
  return sqrt(vlx_vec3_dot(a, a));
}

/* The zero vector stays as it is. */
static inline VlxVec3
vlx_vec3_unit(VlxVec3 a)
{
  double length = vlx_vec3_length(a);
  return length > 0 ? vlx_vec3_scale(a, 1 / length) : a;
}

static inline VlxVec3
vlx_affine_column(const VlxAffine *a, int column)
{
  return vlx_vec3(a->m[0][column], a->m[1][column], a->m[2][column]);
}

/* How long a step along an axis becomes: a voxel's side, for a buffer's matrix. */
static inline double
vlx_affine_spacing(const VlxAffine *a, int axis)
{
  return vlx_vec3_length(vlx_affine_column(a, axis));
}

static inline VlxVec3
vlx_affine_direction(const VlxAffine *a, VlxVec3 d)
{
  return vlx_vec3(a->m[0][0] * d.x + a->m[0][1] * d.y + a->m[0][2] * d.z,
                  a->m[1][0] * d.x + a->m[1][1] * d.y + a->m[1][2] * d.z,
                  a->m[2][0] * d.x + a->m[2][1] * d.y + a->m[2][2] * d.z);
}

static inline VlxVec3
vlx_affine_point(const VlxAffine *a, VlxVec3 p)
{
  return vlx_vec3_add(vlx_affine_direction(a, p), vlx_affine_column(a, 3));
}

/* Applies the transpose of the linear part. Given a map's inverse, it carries normals and gradients
 * through that map. */
static inline VlxVec3
vlx_affine_transposed(const VlxAffine *a, VlxVec3 d)
{
  return vlx_vec3(vlx_vec3_dot(vlx_affine_column(a, 0), d),
                  vlx_vec3_dot(vlx_affine_column(a, 1), d),
                  vlx_vec3_dot(vlx_affine_column(a, 2), d));
}

VlxAffine vlx_affine_from_columns(VlxVec3 x, VlxVec3 y, VlxVec3 z, VlxVec3 origin);

gboolean vlx_affine_equal(const VlxAffine *a, const VlxAffine *b);

/* @b first, then @a. */
VlxAffine vlx_affine_multiply(const VlxAffine *a, const VlxAffine *b);

/* FALSE if @a is singular or not finite. */
gboolean vlx_affine_invert(const VlxAffine *a, VlxAffine *inverse);

/* To and from the 4×4 matrices, row by row, of the public interface. The first returns @rows. The
 * second fails, leaving @out alone, unless the matrix is affine and invertible. */
const double *vlx_affine_to_rows(const VlxAffine *a, double rows[16]);
gboolean vlx_affine_from_rows(const double rows[16], VlxAffine *out, GError **error);

/* Turns @p anticlockwise as seen from the tip of @axis. */
VlxVec3 vlx_vec3_rotate(VlxVec3 p, VlxVec3 axis, double degrees);

/* Red, green and blue. @hue is in sixths of a turn from red, and is not negative. */
VlxVec3 vlx_rgb_from_hsv(double hue, double saturation, double value);

#include "base/vlx-math-private.h"

#include "base/vlx-error-private.h"

#include <glib/gi18n-lib.h>

VlxAffine
vlx_affine_from_columns(VlxVec3 x, VlxVec3 y, VlxVec3 z, VlxVec3 origin)
{
  return (VlxAffine){
      {{x.x, y.x, z.x, origin.x}, {x.y, y.y, z.y, origin.y}, {x.z, y.z, z.z, origin.z}}};
}

VlxAffine
vlx_affine_multiply(const VlxAffine *a, const VlxAffine *b)
{
  return vlx_affine_from_columns(vlx_affine_direction(a, vlx_affine_column(b, 0)),
                                 vlx_affine_direction(a, vlx_affine_column(b, 1)),
                                 vlx_affine_direction(a, vlx_affine_column(b, 2)),
                                 vlx_affine_point(a, vlx_affine_column(b, 3)));
}

gboolean
vlx_affine_invert(const VlxAffine *a, VlxAffine *inverse)
{
  VlxVec3 x = vlx_affine_column(a, 0), y = vlx_affine_column(a, 1), z = vlx_affine_column(a, 2);
  VlxVec3 origin = vlx_affine_column(a, 3);
  VlxVec3 rows[3] = {vlx_vec3_cross(y, z), vlx_vec3_cross(z, x), vlx_vec3_cross(x, y)};
  double determinant = vlx_vec3_dot(x, rows[0]);
  double box = vlx_vec3_length(x) * vlx_vec3_length(y) * vlx_vec3_length(z);

  /* An axis may be so short that its length comes out as 0. */
  if (!(fabs(determinant) > 1e-9 * box) || !isfinite(box + 1 / box + vlx_vec3_length(origin)))
    return FALSE;

  for (int i = 0; i < 3; i++) {
    VlxVec3 row = vlx_vec3_scale(rows[i], 1 / determinant);
    for (int j = 0; j < 3; j++)
      inverse->m[i][j] = row.v[j];
    inverse->m[i][3] = -vlx_vec3_dot(row, origin);
  }
  return TRUE;
}

VlxVec3
vlx_vec3_rotate(VlxVec3 p, VlxVec3 axis, double degrees)
{
  VlxVec3 k = vlx_vec3_unit(axis);
  double c = cos(VLX_RADIANS(degrees)), s = sin(VLX_RADIANS(degrees));

  return vlx_vec3_along(vlx_vec3_along(vlx_vec3_scale(p, c), vlx_vec3_cross(k, p), s), k,
                        vlx_vec3_dot(k, p) * (1 - c));
}

const double *
vlx_affine_to_rows(const VlxAffine *a, double rows[16])
{
  memcpy(rows, a->m, sizeof a->m);
  memcpy(rows + 12, (const double[]){0, 0, 0, 1}, 4 * sizeof *rows);
  return rows;
}

gboolean
vlx_affine_from_rows(const double rows[16], VlxAffine *out, GError **error)
{
  VlxAffine affine, inverse;

  if (!(fabs(rows[12]) + fabs(rows[13]) + fabs(rows[14]) + fabs(rows[15] - 1) < 1e-9))
    return vlx_fail(error, INVALID,
                    _("The last row of the matrix must be 0, 0, 0, 1; give it row by row"));
  memcpy(affine.m, rows, sizeof affine.m);
  if (!vlx_affine_invert(&affine, &inverse))
    return vlx_fail(error, INVALID, _("The matrix is singular or not finite"));
  *out = affine;
  return TRUE;
}

gboolean
vlx_affine_equal(const VlxAffine *a, const VlxAffine *b)
{
  for (int i = 0; i < 12; i++)
    if (a->m[i / 4][i % 4] != b->m[i / 4][i % 4])
      return FALSE;
  return TRUE;
}

VlxVec3
vlx_rgb_from_hsv(double hue, double saturation, double value)
{
  VlxVec3 rgb;

  for (int c = 0; c < 3; c++) {
    double k = fmod(5 - 2 * c + hue, 6);
    rgb.v[c] = value * (1 - saturation * CLAMP(MIN(k, 4 - k), 0, 1));
  }
  return rgb;
}

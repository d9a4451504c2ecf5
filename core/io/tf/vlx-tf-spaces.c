#include "io/tf/vlx-tf-spaces-private.h"

#include "base/vlx-math-private.h"

/* Linear sRGB to CIE XYZ, over the D65 white. */
static const VlxAffine to_xyz = {{{0.4124 / 0.9505, 0.3576 / 0.9505, 0.1805 / 0.9505, 0},
                                  {0.2126, 0.7152, 0.0722, 0},
                                  {0.0193 / 1.089, 0.1192 / 1.089, 0.9505 / 1.089, 0}}};

static VlxVec3
lab_from_rgb(VlxVec3 c)
{
  for (int i = 0; i < 3; i++)
    c.v[i] = c.v[i] > 0.04045 ? pow((c.v[i] + 0.055) / 1.055, 2.4) : c.v[i] / 12.92;
  c = vlx_affine_direction(&to_xyz, c);
  for (int i = 0; i < 3; i++)
    c.v[i] = c.v[i] > 0.008856 ? cbrt(c.v[i]) : 7.787 * c.v[i] + 16 / 116.0;
  return vlx_vec3(116 * c.y - 16, 500 * (c.x - c.y), 200 * (c.y - c.z));
}

VlxVec3
vlx_rgb_from_lab(VlxVec3 lab)
{
  double y = (lab.x + 16) / 116;
  VlxVec3 c = vlx_vec3(y + lab.y / 500, y, y - lab.z / 200);
  VlxAffine from_xyz;

  for (int i = 0; i < 3; i++)
    c.v[i] = pow(c.v[i], 3) > 0.008856 ? pow(c.v[i], 3) : (c.v[i] - 16 / 116.0) / 7.787;
  vlx_affine_invert(&to_xyz, &from_xyz);
  c = vlx_affine_direction(&from_xyz, c);
  for (int i = 0; i < 3; i++)
    c.v[i] = c.v[i] > 0.0031308 ? 1.055 * pow(c.v[i], 1 / 2.4) - 0.055 : 12.92 * c.v[i];

  /* A colour too bright for sRGB keeps its hue. */
  return vlx_vec3_scale(c, 1 / fmax(1, fmax(c.x, fmax(c.y, c.z))));
}

/* Moreland's polar form of Lab: magnitude, saturation and hue. */
static VlxVec3
msh_from_rgb(VlxVec3 rgb)
{
  VlxVec3 lab = lab_from_rgb(rgb);
  double m = vlx_vec3_length(lab), s = m > 0.001 ? acos(MIN(lab.x / m, 1)) : 0;

  return vlx_vec3(m, s, s > 0.001 ? atan2(lab.z, lab.y) : 0);
}

/* The hue with which @vivid seems to fade evenly to a grey of @magnitude. */
static double
faded_hue(VlxVec3 vivid, double magnitude)
{
  if (vivid.x >= magnitude - 0.1)
    return vivid.z;

  double spin =
      vivid.y * sqrt(magnitude * magnitude - vivid.x * vivid.x) / (vivid.x * sin(vivid.y));
  return vivid.z > -0.3 * G_PI ? vivid.z + spin : vivid.z - spin;
}

static VlxVec3
mix_diverging(VlxVec3 from, VlxVec3 to, double t)
{
  const double grey = 0.05;
  VlxVec3 a = msh_from_rgb(from), b = msh_from_rgb(to);

  if (a.y > grey && b.y > grey && fabs(remainder(a.z - b.z, 2 * G_PI)) > 0.33 * G_PI) {
    VlxVec3 white = vlx_vec3(fmax(88, fmax(a.x, b.x)), 0, 0);
    *(t < 0.5 ? &b : &a) = white;
    t = t < 0.5 ? 2 * t : 2 * t - 1;
  }
  if (a.y < grey && b.y > grey)
    a.z = faded_hue(b, a.x);
  else if (b.y < grey && a.y > grey)
    b.z = faded_hue(a, b.x);

  VlxVec3 c = vlx_vec3_mix(a, b, t);
  return vlx_rgb_from_lab(
      vlx_vec3(c.x * cos(c.y), c.x * sin(c.y) * cos(c.z), c.x * sin(c.y) * sin(c.z)));
}

/* The hue is in sixths of a turn. */
static VlxVec3
hsv_from_rgb(VlxVec3 c)
{
  int top = c.x >= c.y && c.x >= c.z ? 0 : c.y >= c.z ? 1 : 2;
  double chroma = c.v[top] - fmin(c.x, fmin(c.y, c.z));

  if (chroma == 0)
    return vlx_vec3(0, 0, c.v[top]);
  return vlx_vec3(fmod(6 + 2 * top + (c.v[(top + 1) % 3] - c.v[(top + 2) % 3]) / chroma, 6),
                  chroma / c.v[top], c.v[top]);
}

static VlxVec3
mix_hsv(VlxVec3 from, VlxVec3 to, double t, gboolean wrap)
{
  VlxVec3 a = hsv_from_rgb(from), b = hsv_from_rgb(to);

  if (wrap && fabs(a.x - b.x) > 3)
    *(a.x < b.x ? &a.x : &b.x) += 6;

  VlxVec3 c = vlx_vec3_mix(a, b, t);
  return vlx_rgb_from_hsv(c.x, c.y, c.z);
}

void
vlx_space_mix(VlxSpace space, const double a[3], const double b[3], double t, double out[3])
{
  VlxVec3 from = vlx_vec3(a[0], a[1], a[2]), to = vlx_vec3(b[0], b[1], b[2]), c;

  if (space == VLX_SPACE_HSV || space == VLX_SPACE_HSV_WRAPPED)
    c = mix_hsv(from, to, t, space == VLX_SPACE_HSV_WRAPPED);
  else if (space == VLX_SPACE_LAB)
    c = vlx_rgb_from_lab(vlx_vec3_mix(lab_from_rgb(from), lab_from_rgb(to), t));
  else if (space == VLX_SPACE_DIVERGING)
    c = mix_diverging(from, to, t);
  else
    c = vlx_vec3_mix(from, to, t);
  for (int i = 0; i < 3; i++)
    out[i] = fmin(fmax(c.v[i], 0), 1);
}

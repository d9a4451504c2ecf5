/* Each part is a signed distance in mm, negative inside, built from ellipsoids and rounded rods
 * that are melted together. The head is symmetric, so most of them take x as its distance from the
 * midline. */
#include "geometry/phantom/vlx-head-private.h"

#include <math.h>

#define FAR 1000.0F

typedef struct {
  float x, y, z;
} Point;

#define AT(x, y, z) ((Point){(x), (y), (z)})

static inline Point
from(Point p, Point origin)
{
  return AT(p.x - origin.x, p.y - origin.y, p.z - origin.z);
}

static inline float
dot(Point a, Point b)
{
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline float
flat_length(float x, float y)
{
  return sqrtf(x * x + y * y);
}

static inline float
ball(Point p, Point centre, float radius)
{
  Point d = from(p, centre);
  return sqrtf(dot(d, d)) - radius;
}

/* To first order, which is enough near the surface. */
static inline float
ellipsoid(Point p, Point centre, Point radii)
{
  Point d = from(p, centre), inverse = AT(1 / radii.x, 1 / radii.y, 1 / radii.z);
  Point unit = AT(d.x * inverse.x, d.y * inverse.y, d.z * inverse.z);
  Point slope = AT(unit.x * inverse.x, unit.y * inverse.y, unit.z * inverse.z);
  float reach = dot(unit, unit) + 1e-9F;

  return (sqrtf(reach) - 1) * sqrtf(reach / (dot(slope, slope) + 1e-12F));
}

static inline float
rod(Point p, Point a, float radius_a, Point b, float radius_b)
{
  Point d = from(p, a), axis = from(b, a);
  float along = dot(d, axis) * (1 / dot(axis, axis)), t = CLAMP(along, 0, 1);

  return ball(d, AT(t * axis.x, t * axis.y, t * axis.z), radius_a + t * (radius_b - radius_a));
}

/* The union, with a fillet about @width wide. */
static inline float
melt(float a, float b, float width)
{
  float overlap = MAX(width - fabsf(a - b), 0);
  return MIN(a, b) - overlap * overlap * (0.25F / width);
}

static inline float
carve(float solid, float hole, float width)
{
  return -melt(-solid, hole, width);
}

/* The braincase's outside. Its floor climbs toward the forehead, over the eyes. */
static float
braincase(Point p)
{
  float dome = ellipsoid(p, AT(0, -8, 24), AT(69, 90, 72));
  return carve(dome, (p.z + 26 - 0.36F * p.y) * 0.94F, 22);
}

static float
ear(Point p)
{
  /* Leaning back, and standing out at the rear. */
  Point q = AT(p.x + 0.32F * (p.y + 8), p.y + 0.2F * (p.z + 14), p.z);
  float shell = melt(ellipsoid(q, AT(76, -10, -8), AT(6, 16, 21)),
                     ellipsoid(q, AT(73, -7, -30), AT(4.5F, 9, 12)), 8);

  shell = carve(shell, ellipsoid(q, AT(82, -9, -8), AT(5, 11, 16)), 3);
  return carve(shell, ellipsoid(q, AT(78, -3, -17), AT(8, 5, 7)), 3);
}

static float
add_features(Point p, float face)
{
  face = melt(face, rod(p, AT(12, 76, 17), 8, AT(42, 64, 17), 7), 14);
  face = carve(face, ellipsoid(p, AT(31, 88, -1), AT(19, 14, 10)), 14);

  float lids = ellipsoid(p, AT(31, 64, -1), AT(17, 14, 12));
  float slit = MAX(fabsf(p.z + 5 - 0.012F * (p.x - 31) * (p.x - 31)) - 0.3F, -lids - 1.5F);
  face = melt(face, carve(lids, slit, 1.5F), 5);

  float nose = rod(p, AT(0, 79, 4), 5, AT(0, 98, -32), 8);
  nose = melt(nose, ball(p, AT(11, 88, -36), 7), 6);
  face = carve(melt(face, nose, 8), ellipsoid(p, AT(7.5F, 93, -43), AT(3, 5, 3.5F)), 3);

  Point bent = AT(p.x, p.y + 0.02F * p.x * p.x, p.z);
  face = melt(face, ellipsoid(bent, AT(0, 85, -58), AT(25, 8, 5)), 5);
  face = melt(face, ellipsoid(bent, AT(0, 83, -66.5F), AT(21, 8.5F, 5.5F)), 4);
  return carve(face, ellipsoid(bent, AT(0, 92, -62), AT(25, 7, 0.8F)), 2);
}

static float
skin(Point p)
{
  float head = ellipsoid(p, AT(0, -8, 24), AT(75, 96, 78));
  float face = ellipsoid(p, AT(0, 30, -34), AT(59, 52, 62));

  face = melt(face, rod(p, AT(43, 8, -62), 12, AT(16, 56, -86), 12), 16);
  face = melt(face, ellipsoid(p, AT(0, 63, -88), AT(20, 18, 15)), 10);
  face = melt(face, ellipsoid(p, AT(42, 42, -20), AT(21, 30, 16)), 14);
  face = melt(face, ellipsoid(p, AT(0, 58, -60), AT(30, 27, 26)), 10);
  head = melt(head, face, 14);
  head = melt(head, rod(p, AT(0, -18, -40), 47, AT(0, -24, -170), 52), 14);
  if (p.y > 35 && head > -25)
    head = add_features(p, head);
  return p.x > 55 ? melt(head, ear(p), 4) : head;
}

static float
facial_bones(Point p, float bone, float cavity)
{
  float face = ellipsoid(p, AT(0, 48, -14), AT(46, 26, 30));

  face = melt(face, ellipsoid(p, AT(0, 52, -46), AT(27, 27, 15)), 12);
  face = melt(face, rod(p, AT(46, 56, -20), 8, AT(49, 52, 8), 5), 8);
  face = melt(face, rod(p, AT(0, 72, 8), 5, AT(0, 83, -12), 3.5F), 8);
  bone = melt(bone, melt(face, rod(p, AT(10, 72, 17), 6, AT(42, 59, 16), 6), 6), 8);
  bone = melt(bone, rod(p, AT(47, 52, -22), 6, AT(55, 26, -19), 3.5F), 4);
  bone = melt(bone, rod(p, AT(55, 26, -19), 3.5F, AT(53, 0, -12), 4), 2);
  bone = carve(bone, MAX(rod(p, AT(30, 72, -1), 17, AT(22, 44, -4), 9), 3 - cavity), 5);
  bone = carve(bone, ellipsoid(p, AT(5, 76, -27), AT(7.5F, 30, 12)), 4);
  return carve(bone, p.z + 55, 3);
}

static float
jaw(Point p)
{
  float bone = rod(p, AT(44, 10, -64), 5, AT(26, 50, -79), 7);

  bone = melt(bone, rod(p, AT(26, 50, -79), 7, AT(0, 70, -88), 7.5F), 4);
  bone = melt(bone, ellipsoid(p, AT(0, 56, -78), AT(26, 20, 7)), 8);
  bone = melt(bone, rod(p, AT(44, 10, -64), 4, AT(50, 6, -24), 4), 5);
  bone = melt(
      bone, ellipsoid(AT(p.x - 0.2F * p.z + 0.25F * p.y, p.y, p.z), AT(59, 17, -52), AT(3, 13, 20)),
      5);
  return melt(bone, rod(p, AT(38, 27, -66), 3, AT(46, 26, -32), 2), 6);
}

static float
teeth(Point p)
{
  /* x, y and the radius, from the midline back. */
  static const float arch[][3] = {{4, 75.5F, 3.7F},  {11.3F, 73.3F, 3.4F}, {17.3F, 68.7F, 3.6F},
                                  {21.3F, 62, 3.7F}, {23.8F, 54.5F, 3.9F}, {25.3F, 45.7F, 4.7F}};
  gboolean is_upper = p.z > -62;
  Point q = is_upper ? p : AT(p.x, p.y + 1.5F, -124 - p.z);
  float nearest = FAR;

  for (gsize i = 0; i < G_N_ELEMENTS(arch); i++) {
    float x = arch[i][0], y = arch[i][1];
    float tooth = rod(q, AT(x, y, -59), arch[i][2], AT(0.9F * x, y - 3, -48), 2);
    nearest = MIN(nearest, tooth);
  }
  return carve(nearest, q.z + 61.4F, 1.5F);
}

/* One vertebra, repeated down the neck around the cord at y = −24. */
static float
spine(Point p)
{
  Point q = AT(p.x, p.y + 24, p.z + 52 + 19 * MAX(floorf((-42.5F - p.z) / 19), 0));
  float body = carve(flat_length(q.x, q.y - 18) - 11.5F, 7 - fabsf(q.z), 3);
  float arch = flat_length(flat_length(q.x, q.y) - 12, 0.6F * q.z) - 3;

  arch = melt(arch, rod(q, AT(10, 6, 0), 4, AT(21, 8, 0), 3.5F), 3);
  return melt(melt(body, arch, 3), rod(q, AT(0, -12, 0), 3.5F, AT(0, -30, -4), 3), 3);
}

/* Waves of one length in scattered directions. Their sum is 0 along evenly spaced, winding lines,
 * which become the grooves of the cortex. Returns roughly the mm to the nearest groove. */
static float
to_groove(Point p)
{
  static const Point waves[] = {
      {0.93F, 0.1F, 0.35F},    {-0.42F, 0.88F, 0.22F}, {0.12F, -0.55F, 0.83F},
      {0.6F, 0.77F, -0.2F},    {-0.7F, -0.18F, 0.69F}, {0.3F, 0.38F, 0.87F},
      {0.75F, -0.62F, -0.23F}, {0.05F, 0.97F, 0.25F},  {-0.55F, 0.5F, 0.67F},
  };
  float sum = 0;

  for (gsize i = 0; i < G_N_ELEMENTS(waves); i++)
    sum += sinf(0.29F * dot(p, waves[i]) + 2.4F * (float)(i * i));
  return 1.7F * fabsf(sum);
}

typedef struct {
  VlxHeadSample sample;
  float blur;
} Canvas;

/* A label reaches as far as its blurred edge, so that a threshold on the value still finds a smooth
 * surface when the labels around it are hidden. */
static inline void
paint(Canvas *canvas, float distance, float value, VlxHeadPart part)
{
  if (distance >= canvas->blur)
    return;

  float t = MIN(0.5F - 0.5F * distance / canvas->blur, 1);
  canvas->sample.value += t * t * (3 - 2 * t) * (value - canvas->sample.value);
  canvas->sample.part = part;
}

static VlxHeadPart
lobe(Point p, float above_fissure)
{
  if (p.y < -62 + 0.1F * p.z)
    return VLX_HEAD_OCCIPITAL_LOBE;
  if (above_fissure < 0 && p.y < 44)
    return VLX_HEAD_TEMPORAL_LOBE;
  return p.y > 18 - 0.42F * p.z ? VLX_HEAD_FRONTAL_LOBE : VLX_HEAD_PARIETAL_LOBE;
}

static void
paint_cerebrum(Canvas *canvas, Point p, float signed_x, float whole)
{
  if (whole >= canvas->blur)
    return;

  float above_fissure = p.z - 17 + 0.25F * p.y + 2 * sinf(0.13F * p.y);
  float cortex = carve(whole, MAX(p.x - 1, 40 - p.z - 3 * MAX(fabsf(p.y + 8) - 38, 0)), 7);
  if (whole > -22) {
    float groove = to_groove(AT(signed_x, p.y, p.z));
    if (p.x > 25 && p.y > -45)
      groove = MIN(groove, fabsf(above_fissure) - 0.4F);
    cortex = carve(cortex, MAX(groove - 0.5F, -whole - 13), 5);
  }
  paint(canvas, cortex, 45, lobe(p, above_fissure));
  paint(canvas, MAX(cortex + 4, whole + 7), 32, VLX_HEAD_WHITE_MATTER);

  float ventricle = rod(p, AT(9, 26, 26), 5, AT(9, -4, 35), 5.5F);
  ventricle = melt(ventricle, rod(p, AT(9, -4, 35), 5.5F, AT(20, -36, 24), 6), 3);
  ventricle = melt(ventricle, rod(p, AT(20, -36, 24), 6, AT(31, -4, 0), 2.5F), 3);
  paint(canvas, ventricle, 5, VLX_HEAD_VENTRICLES);
}

/* @cavity is the distance to the inside of the braincase. */
static void
paint_brain(Canvas *canvas, Point p, float signed_x, float cavity)
{
  float stem = melt(rod(p, AT(0, -14, 6), 11, AT(0, -24, -45), 6), ball(p, AT(0, -10, -12), 12), 5);

  stem = MIN(stem, rod(p, AT(0, -24, -45), 6, AT(0, -24, -200), 5));
  paint(canvas, cavity, 5, VLX_HEAD_SOFT_TISSUE);
  if (cavity < 0) {
    float hind = ellipsoid(p, AT(18, -52, -18), AT(32, 30, 20));
    float folds = 0.7F * sinf(1.3F * (p.z + 0.006F * p.x * p.x - 0.3F * p.y));
    float room = carve(cavity + 3.5F, MIN(hind, stem) - 2, 6);
    paint_cerebrum(canvas, p, signed_x, carve(room, p.z + 20, 8));
    paint(canvas, MAX(hind, cavity + 4) + folds, 45, VLX_HEAD_CEREBELLUM);
    paint(canvas, ball(AT(signed_x, p.y, p.z), AT(34, 22, 44), 10), 95, VLX_HEAD_LESION);
  }
  paint(canvas, stem, 36, VLX_HEAD_BRAIN_STEM);
}

static void
paint_bones(Canvas *canvas, Point p, float outside, float cavity)
{
  float bone = p.y > -12 && p.z < 36 && p.z > -64 ? facial_bones(p, outside, cavity) : outside;

  bone = carve(carve(bone, cavity, 1), p.z < 0 ? flat_length(p.x, p.y + 24) - 11 : FAR, 3);
  paint(canvas, bone, 1300, p.z > 6 + 0.26F * p.y ? VLX_HEAD_SKULL_CAP : VLX_HEAD_SKULL_BASE);
  if (p.z < -14 && p.y > -4)
    paint(canvas, jaw(p), 1400, VLX_HEAD_JAW);
  if (p.z < -40 && p.z > -84 && p.y > 34)
    paint(canvas, teeth(p), 2400, VLX_HEAD_TEETH);
  if (p.z < -38 && p.x < 36)
    paint(canvas, spine(p), 900, VLX_HEAD_SPINE);
}

VlxHeadSample
vlx_head_sample(float x, float y, float z, float blur)
{
  Point p = AT(fabsf(x), y, z);
  float body = skin(p);
  /* The features begin abruptly, and the ellipsoids' distances are rough: hence the margins. */
  Canvas canvas = {{VLX_HEAD_AIR_VALUE, VLX_HEAD_AIR, MIN(0.6F * (body - blur), 4)}, blur};

  paint(&canvas, body, 20, VLX_HEAD_SOFT_TISSUE);
  if (body >= blur)
    return canvas.sample;

  float outside = braincase(p), cavity = outside + 6;
  paint_brain(&canvas, p, x, cavity);
  if (cavity > -blur - 1)
    paint_bones(&canvas, p, outside, cavity);
  paint(&canvas, ball(p, AT(30, 62, -1), 11.5F), 70, VLX_HEAD_EYES);
  return canvas.sample;
}

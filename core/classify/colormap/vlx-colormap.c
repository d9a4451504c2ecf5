#include "classify/colormap/vlx-colormap-private.h"

#include "classify/vlx-automatic-private.h"

typedef struct {
  double place, red, green, blue;
} Stop;

/* Its brightness rises steadily, so it reads in print too. */
static const Stop hot[] = {
    {0, 0, 0, 0},         {0.14, 0.48, 0.02, 0.01}, {0.32, 0.88, 0.13, 0.02},
    {0.56, 1, 0.5, 0.04}, {0.8, 1, 0.85, 0.17},     {1, 1, 1, 1},
};

static const Stop spectrum[] = {
    {0, 0.12, 0.1, 0.62},    {0.17, 0.12, 0.42, 0.96}, {0.34, 0.08, 0.78, 0.84},
    {0.5, 0.24, 0.86, 0.32}, {0.67, 0.93, 0.88, 0.16}, {0.84, 0.99, 0.5, 0.1},
    {1, 0.86, 0.08, 0.08},
};

/* It leaves black quickly, so that the weakest values above a threshold show over anatomy. */
static const Stop two_sided[] = {
    {0, 0.6, 1, 1},           {0.16, 0.1, 0.62, 1},  {0.31, 0.1, 0.26, 0.98},
    {0.42, 0.06, 0.1, 0.58},  {0.5, 0, 0, 0},        {0.58, 0.56, 0.04, 0.03},
    {0.69, 0.96, 0.14, 0.04}, {0.84, 1, 0.56, 0.06}, {1, 1, 0.96, 0.38},
};

static VlxColor
between(const Stop *stops, double place)
{
  while (stops[1].place < place)
    stops++;

  const Stop *a = &stops[0], *b = &stops[1];
  VlxVec3 rgb =
      vlx_vec3_mix(vlx_vec3(a->red, a->green, a->blue), vlx_vec3(b->red, b->green, b->blue),
                   (place - a->place) / (b->place - a->place));
  return (VlxColor){rgb.x, rgb.y, rgb.z, 1};
}

VlxColor
vlx_slice_look_map(const VlxSliceLook *self, double place)
{
  place = fmin(fmax(place, 0), 1);
  switch (self->colormap) {
  case VLX_COLORMAP_INVERSE_GRAY:
    return (VlxColor){1 - place, 1 - place, 1 - place, 1};
  case VLX_COLORMAP_HOT:
    return between(hot, place);
  case VLX_COLORMAP_SPECTRUM:
    return between(spectrum, place);
  case VLX_COLORMAP_SIGNED:
    return between(two_sided, place);
  case VLX_COLORMAP_COLOR:
    return (VlxColor){place * self->color.red, place * self->color.green, place * self->color.blue,
                      1};
  default:
    return (VlxColor){place, place, place, 1};
  }
}

VlxColor
vlx_slice_look_color(const VlxSliceLook *self, double value)
{
  VlxColor color = vlx_slice_look_map(self, (value - self->level) / self->window + 0.5);

  color.alpha = (self->colormap == VLX_COLORMAP_SIGNED ? fabs(value) : value) >= self->threshold;
  return color;
}

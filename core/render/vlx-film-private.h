/* Gathers passes of rays into pixels. */
#pragma once

#include "render/vlx-frame-private.h"

#define VLX_FILTER_REACH 3 /* pixels, of the widest filter */
#define VLX_FILTER_TAPS (2 * VLX_FILTER_REACH + 1)

/* How one pass of rays is added to a film. */
typedef struct {
  guint eye;
  gboolean is_first;                 /* of that eye's passes */
  gboolean outlines;                 /* cel style's are drawn into it */
  float weights[2][VLX_FILTER_TAPS]; /* of the rays around a pixel, across and down */
} VlxExposure;

/* How a film becomes pixels. */
typedef struct {
  VlxStereo stereo;
  double
      weight; /* the sum of an eye's weights over all passes, which is the same for every pixel */
  VlxColor background;
} VlxDevelopment;

/* What one eye has gathered, in memory. */
typedef struct {
  guint width, height;
  float (*sums)[4]; /* of weight × colour, premultiplied */
} VlxFilm;

/* Where pass @index has its rays within the pixel, and its planes within the step: x, y and z, each
 * from −½ to ½. The first 2^n passes fall one in each of 2^n strata, along every axis and in x, y.
 */
VlxVec3 vlx_film_jitter(guint index);

gboolean vlx_film_init(VlxFilm *self, guint width, guint height, GError **error);
void vlx_film_clear(VlxFilm *self);

/* Sets the weights for a pass whose rays are @offset from the pixels' centres. Returns their sum. */
double vlx_exposure_set_filter(VlxExposure *self, VlxPixelFilter filter, VlxVec3 offset);

/* Moves an offset that is even from −½ to ½ so that it falls as the filter's middle lobe weighs. */
double vlx_filter_spread(VlxPixelFilter filter, double offset);

void vlx_film_expose(VlxFilm *self, float (*colors)[4], const VlxExposure *exposure);
/* The @pixels start as zeros. They have four bytes each, or if @deep four guint16. */
void vlx_film_develop(const VlxFilm eyes[2], const VlxDevelopment *development, gpointer pixels,
                      gboolean deep);

#define VLX_OUTLINE_OPACITY 0.5F /* outlines go by the depth at which a ray passes this */

/* Cel style outlines a pixel where the depths @width pixels to either side of it lie, together, more
 * than @jump mm behind it. */
typedef struct {
  int width;
  float jump;
} VlxOutlineRule;

VlxOutlineRule vlx_outline_rule(const VlxFrame *frame);

/* Draws cel style's outlines into a pass of @frame, where its depths jump. */
void vlx_draw_outlines(const VlxFrame *frame, const VlxTarget *target);

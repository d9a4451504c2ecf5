/* Antialiased lines as layers of a tile. */
#pragma once

#include "render/stage/vlx-tile-private.h"

#define VLX_JOINT_PIXELS 16 /* pixel widths of depth within which two lines meet */

typedef struct {
  float x, y, depth, inverse_w;
  guint8 color[4];
} VlxLineEnd;

/* How far from its middle a line still touches a pixel's centre. */
static inline float
vlx_line_reach(float width)
{
  return MAX(width, 1) / 2 + 0.5F;
}

typedef struct {
  float color[4]; /* straight; the ends' colours multiply it */
  float width;    /* in the picture's pixels */
  int shape;
  gboolean clipped, fogged;
} VlxPen;

/* Smooth lines of one pen. Starts as all zeros. */
typedef struct {
  VlxPen pen;
  const VlxRays *rays;
  VlxAffine projection;
  double frustum[6][4];
  VlxVector segments; /* two VlxLineEnds each */
  VlxBins bins;
} VlxLines;

void vlx_lines_begin(VlxLines *self, const VlxPen *pen, const VlxAffine *to_world,
                     const VlxRays *rays);

/* The ends' colours are straight RGBA, or NULL for white. When all are added, sort the bins. */
void vlx_lines_add(VlxLines *self, VlxVec3 from, VlxVec3 to, const guint8 *from_color,
                   const guint8 *to_color);

/* The depth that a face with this slope may lie in front of one of its own edges by. */
float vlx_lines_slack(const VlxLines *self, float depth, float slope);

/* Lines are left out behind @hidden, a depth for each pixel, unless that is NULL. */
void vlx_lines_draw(const VlxLines *self, VlxTile *tile, const float *hidden);
void vlx_lines_clear(VlxLines *self);

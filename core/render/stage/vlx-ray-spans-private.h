/* What the geometry stage gives the back ends: each ray as a list of spans. */
#pragma once

#include <glib.h>

#define VLX_TILE 32 /* pixels along a side */

#define VLX_NO_CUT (-1e30F)

/* A stretch of a ray in which the volume is drawn, and then a layer. The stretch may be empty, and
 * has not been cut to the volume's box. Depths are finite. Three groups of four floats. */
typedef struct {
  float start, end;
  float cut;       /* the depth of the last cut face at or before start; or VLX_NO_CUT */
  float is_last;   /* 0 from the stage; the GL back end marks a pixel's last span here */
  float normal[4]; /* of that face: a unit vector in the world, on either side; the fourth is 0 */
  float layer[4];  /* at depth end: premultiplied, lit and fogged; all 0 for none */
} VlxSpan;

/* Pixel i = row × VLX_TILE + column has spans[first[i]] up to spans[first[i + 1]], front to back.
 * Nothing follows an opaque layer. Pixels beyond the picture have none. */
typedef struct {
  guint32 first[VLX_TILE * VLX_TILE + 1];
  const VlxSpan *spans;
} VlxTileSpans;

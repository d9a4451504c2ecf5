/* A slow, plain path tracer in double precision, written from docs/internals/path-tracer.md. It has
 * one majorant for all of space, tries every triangle, aims only at the key light, and finds the
 * environment by chance. Its surfaces have flat faces of one colour. */
#pragma once

#include <volumex.h>

/* The environment's radiance from a unit direction: to the right, up, and toward the key light. */
typedef void (*SkyFunc)(double x, double y, double z, double radiance[3]);

/* Linear red, green and blue, premultiplied, and the coverage. */
typedef struct {
  double mean[4], variance[4]; /* of one path */
} Estimate;

/* Fills @side × @side pixels, with @paths for each. Without @sky the environment is uniform. */
void reference_trace(VlxScene *scene, SkyFunc sky, guint side, guint paths, Estimate *pixels);

double srgb_to_linear(double x);

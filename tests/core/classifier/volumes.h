#pragma once

#include <math.h>
#include <volumex.h>

/* A cube of @side voxels. @field gets the voxel's place from the middle, as a share of half a side,
 * and gives its stored value. */
typedef double (*Field)(double x, double y, double z);
VlxBuffer *make_volume(VlxElementType type, guint side, Field field);

/* 250 in the middle, falling smoothly through 125 at a radius of 0.6. */
double ball(double x, double y, double z);

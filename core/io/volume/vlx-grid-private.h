/* Where the voxels of an image lie in the world, and the conventions that files use for that. */
#pragma once

#include "base/vlx-math-private.h"
#include "model/vlx-buffer.h"

/* A grid of all zeros stands for none. */
typedef struct {
  guint64 size[3];
  VlxAffine matrix; /* from voxels to RAS mm */
} VlxGrid;

/* @buffer may be NULL or empty. */
VlxGrid vlx_grid_of(VlxBuffer *buffer);

/* Whether two grids are the same, apart from rounding errors. */
gboolean vlx_grid_equal(const VlxGrid *a, const VlxGrid *b);

static inline gboolean
vlx_grid_is_set(const VlxGrid *self)
{
  return self->size[0] > 0;
}

/* Turns a matrix that leads to LPS, as in DICOM and ITK, into one that leads to RAS. */
VlxAffine vlx_affine_from_lps(VlxAffine lps);
/* The length of a unit such as "cm" or "micron"; 0 for a name that is no unit of length. */
double vlx_millimetres_in(const char *unit);

/* A volume's gradients in 32 bits each, for the CPU kernel.
 *
 * From the top: x, y and z as 9 signed bits each, and an exponent e of 5 that they share. A
 * component is read by shifting it to the top and taking the whole word as a signed number, with no
 * masking: the encoder allows for the bits that trail it. That number × 2^(e + VLX_PACKED_EXPONENT)
 * is the
 * gradient in field units, of which vlx_gradient_unit() gives the size. No gradient is the word 0. */
#pragma once

#include "render/vlx-frame-private.h"

#define VLX_PACKED_EXPONENT (-46)

typedef struct VlxGradientField VlxGradientField;

/* Stored values per voxel in one field unit. It keeps the squares of gradients well within floats.
 */
float vlx_gradient_unit(const VlxVoxels *voxels);

/* The volume's gradients, shared with all users of its voxels unless the scene has edited them,
 * when they go in *@own. NULL if the volume is too large to keep them. */
const guint32 *vlx_gradient_field_get(const VlxPreparedVolume *volume, VlxGradientField **own);
void vlx_gradient_field_free(VlxGradientField *self);

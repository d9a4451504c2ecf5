/* The types in which files store single values, and their conversion to the elements of a buffer.
 */
#pragma once

#include "model/vlx-voxels-private.h"

#include <math.h>

/* How files store values: as buffers do, or in a way that is narrowed to 32 bits on reading. */
typedef enum {
  VLX_SAMPLE_UINT8 = VLX_ELEMENT_TYPE_UINT8,
  VLX_SAMPLE_INT8,
  VLX_SAMPLE_UINT16,
  VLX_SAMPLE_INT16,
  VLX_SAMPLE_UINT32,
  VLX_SAMPLE_INT32,
  VLX_SAMPLE_FLOAT32,
  VLX_SAMPLE_UINT64,
  VLX_SAMPLE_INT64,
  VLX_SAMPLE_FLOAT64,
} VlxSample;

gsize vlx_sample_size(VlxSample sample);
/* From names such as "uint16" and "unsigned short". */
gboolean vlx_sample_parse(const char *name, VlxSample *sample);
/* For a format that does not say whether @count values in each voxel are channels or a colour. */
gboolean vlx_sample_could_be_color(VlxSample sample, guint64 count);

void vlx_swap_bytes(gpointer data, gsize count, gsize size);
float vlx_half_to_float(guint16 half);

/* Stores @value, which must lie in the range of @type. An integer type gets the nearest integer. */
static inline void
vlx_element_store(VlxElementType type, gpointer data, gsize index, double value)
{
  value = type == VLX_ELEMENT_TYPE_FLOAT32 ? value : rint(value);
  switch (type) {
#define PUT(tag, T)                \
  case tag:                        \
    ((T *)data)[index] = (T)value; \
    break;
    VLX_FOR_ELEMENT_TYPES(PUT)
#undef PUT
  }
}

/* Stores @value only if an integer @type holds it exactly, or if it lies in the range of a float.
 * Returns whether it did. */
gboolean vlx_element_put(VlxElementType type, gpointer data, gsize index, double value);

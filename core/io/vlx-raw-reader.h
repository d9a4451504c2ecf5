#pragma once

#include "io/vlx-reader.h"
#include "model/vlx-transfer-function.h"

G_BEGIN_DECLS

/**
 * VlxByteOrder:
 * @VLX_BYTE_ORDER_LITTLE_ENDIAN: The least significant byte comes first.
 * @VLX_BYTE_ORDER_BIG_ENDIAN: The most significant byte comes first.
 *
 * How a file stores values of more than one byte.
 */
typedef enum {
  VLX_BYTE_ORDER_LITTLE_ENDIAN,
  VLX_BYTE_ORDER_BIG_ENDIAN,
} VlxByteOrder;

#define VLX_TYPE_RAW_READER (vlx_raw_reader_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxRawReader, vlx_raw_reader, VLX, RAW_READER, VlxReader)

VLX_API VlxRawReader *vlx_raw_reader_new(void);
VLX_API VlxBuffer *vlx_raw_reader_get_buffer(VlxRawReader *self);
VLX_API void vlx_raw_reader_set_buffer(VlxRawReader *self, VlxBuffer *buffer);

G_END_DECLS

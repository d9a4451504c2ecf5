/* What the library and the DICOM helper say to each other, in the host's byte order.
 *
 * The helper's arguments are the tags that are wanted, in hexadecimal. It reads requests from
 * stdin: a
 * letter, a path and a NUL. It answers each on stdout with a VlxDicomReply and `length` bytes. */
#pragma once

#include <stdint.h>

#define VLX_DICOM_ASK_HEADER 'H' /* the bytes are VlxDicomRecords, each followed by its value */
#define VLX_DICOM_ASK_PIXELS \
  'P' /* the bytes are all frames, with the samples of a pixel together */

enum {
  VLX_DICOM_OK,
  VLX_DICOM_DAMAGED,
  VLX_DICOM_TRUNCATED,
  VLX_DICOM_UNDECODABLE,
  VLX_DICOM_NO_MEMORY
};

typedef struct {
  uint64_t length;
  uint64_t header_end; /* where the value of the pixel data starts, if the file has that */
  uint32_t status;
  uint32_t columns, rows, frames, samples, sample_bytes;
} VlxDicomReply;

typedef struct {
  uint32_t frame; /* from 1; 0 for a value that holds for all */
  uint32_t tag;
  uint32_t length;
} VlxDicomRecord;

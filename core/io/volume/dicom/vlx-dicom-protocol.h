/* What the library and the DICOM helper say to each other, in the host's byte order.
 *
 * The helper's arguments are the tags that a scan wants, in hexadecimal. A private tag stands for
 * its element in any block of its group. The helper reads requests from stdin: a letter, a path and
 * a NUL. It answers each on stdout with a VlxDicomReply and `length` bytes.
 *
 * An empty path is followed by the file itself, in pieces: each is a uint32_t count and that many
 * bytes, and the last is empty. */
#pragma once

#include <stdint.h>

/* The bytes are VlxDicomRecords, each followed by its value: of the wanted tags, or of all. */
#define VLX_DICOM_ASK_HEADER 'H'
#define VLX_DICOM_ASK_ALL 'A'
/* The bytes are all frames, with the samples of a pixel together. Colour is RGB, but a palette's
 * indices stay as they are. */
#define VLX_DICOM_ASK_PIXELS 'P'

#define VLX_DICOM_PIECE_BYTES 65536 /* at most */
#define VLX_DICOM_ITEM 0xfffee000
#define VLX_DICOM_MAX_DEPTH 16 /* of sequences; what lies deeper is left out */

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
  uint32_t columns, rows, frames, samples;
  uint32_t sample_bytes; /* 0 for single bits: the lowest first, and each frame in whole bytes */
} VlxDicomReply;

/* In the order of the file. A sequence at depth n is followed by its items: each is a record with
 * the tag VLX_DICOM_ITEM and then its attributes, all at depth n + 1. */
typedef struct {
  uint32_t tag;
  uint32_t length;
  uint16_t depth;
  char vr[2]; /* the value representation, from the dictionary if the file gives none */
} VlxDicomRecord;

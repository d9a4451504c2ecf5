/* What the library and the MINC helper say to each other, in the machine's own byte order.
 *
 * The helper is given the file's path as its argument. With none, it first reads a uint64_t and
 * that many bytes, which are the file. It then writes a uint64_t and that many bytes of text: the
 * lines FIELD=VALUE of the header that vlx-minc-private.h describes, or "fault=damaged" or
 * "fault=other". Each request is answered by a byte that is 1 if the bytes that were asked for
 * follow. */
#pragma once

#include <stdint.h>

#define VLX_MINC_MAX_REQUEST ((uint64_t)4 << 20) /* bytes */

/* The image comes in its own type, and any other variable as doubles. */
typedef struct {
  char variable[16];
  uint64_t offset, size;
} VlxMincRequest;

#pragma once

#include "base/vlx-common.h"

G_BEGIN_DECLS

/**
 * VlxBackend:
 * @VLX_BACKEND_AUTO: OpenGL on a hardware driver; the CPU otherwise, or once OpenGL has failed.
 * @VLX_BACKEND_CPU: Threaded SIMD ray casting.
 * @VLX_BACKEND_GL: OpenGL 3.3 or OpenGL ES 3.0, through EGL, on any driver.
 *
 * What draws the picture. Both back ends draw the same one.
 */
typedef enum {
  VLX_BACKEND_AUTO,
  VLX_BACKEND_CPU,
  VLX_BACKEND_GL,
} VlxBackend;

/**
 * VlxPixelFormat:
 * @VLX_PIXEL_FORMAT_RGBA: The bytes red, green, blue and alpha, not premultiplied.
 * @VLX_PIXEL_FORMAT_ARGB32: Cairo's ARGB32: a premultiplied word, in the machine's byte order.
 * @VLX_PIXEL_FORMAT_RGBA16: Red, green, blue and alpha as uint16, not premultiplied.
 *
 * What the four components of a picture's pixel hold.
 */
typedef enum {
  VLX_PIXEL_FORMAT_RGBA,
  VLX_PIXEL_FORMAT_ARGB32,
  VLX_PIXEL_FORMAT_RGBA16,
} VlxPixelFormat;

G_END_DECLS

/* Between the renderer's pictures (uint8 RGBA, straight alpha) and cairo's surfaces. */
#pragma once

#include <cairo.h>
#include <volumex.h>

/* An image surface, with no alpha if the picture is opaque; NULL if the memory cannot hold it. */
cairo_surface_t *vlx_picture_to_surface(VlxBuffer *picture, GError **error);

/* Likewise for a picture in cairo's format, whose memory the surface shares. */
cairo_surface_t *vlx_picture_wrap(VlxBuffer *picture, gboolean opaque, GError **error);

/* The least rectangle of @surface beyond which every pixel is @plain, the colour of its corners.
 * Scaling is what a frame costs the display, and most of a picture needs none. */
cairo_rectangle_int_t vlx_picture_find_content(cairo_surface_t *surface, VlxColor *plain);

typedef cairo_surface_t VlxImage;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxImage, cairo_surface_destroy)

/* Drawing with cairo over a picture of straight RGBA. A trip through premultiplied alpha would
 * change its pixels, so the drawing goes on a clear layer, which is then blended in. */
#pragma once

#include <cairo.h>
#include <glib.h>

/* For cairo_destroy(). NULL if the memory cannot hold it. */
cairo_t *vlx_layer_new(guint width, guint height, GError **error);

/* @pixels are as many as the layer's. Where it is clear they stay exactly as they are. */
void vlx_layer_blend(cairo_t *layer, guint8 (*pixels)[4]);

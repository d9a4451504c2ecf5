/* Scenes for the tests of figures, and ways to read their pictures. */
#pragma once

#include "support.h"

#define WHITE 0xffffffff
#define BLACK 0x000000ff
#define RED 0xff0000ff
#define GREEN 0x00ff00ff

/* A 64 mm cube about the origin, whose value at each voxel is 100 + x + 2y + 4z in world mm. Its
 * transfer function leaves it unseen. The scene holds it. */
VlxVolume *add_ramp(VlxScene *scene);

/* On the CPU, with a figure that has these properties. */
VlxBuffer *render_figure(VlxScene *scene, guint width, guint height, const char *first_property,
                         ...) G_GNUC_NULL_TERMINATED;

/* 0xRRGGBBAA. */
guint32 pixel_at(VlxBuffer *picture, int x, int y);

/* The pixels of a rectangle that have exactly @color. */
guint count_color(VlxBuffer *picture, guint32 color, int x, int y, int width, int height);

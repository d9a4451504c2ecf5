/* A view of a known thing: a 32 mm cube about the origin, whose half on the patient's right has the
 * value 100 and is red, and whose other half has 200 and is blue. It is unlit, on black, and seen
 * from the front in parallel at 2 pixels a mm, so it covers 68 to 132 both ways, red first. */
#pragma once

#include "driver.h"

#include <volumex-gtk.h>

#define SIDE 200
#define RED 0xff0000
#define BLUE 0x0000ff
#define BLACK 0x000000

typedef struct {
  GtkWidget *window, *widget;
  VlxVolumeView *view; /* the same as widget; the fixture holds a reference */
  guint frames;
  GPtrArray *errors; /* of GError */
  VlxPick *picked;
} Fixture;

void fixture_add(const char *path, void (*test)(Fixture *));

/* 32³ voxels of 2 mm, x to the patient's right. */
VlxBuffer *fixture_make_cube(void);
VlxBuffer *fixture_make_filled(guint x, guint y, guint z, guint components, const guint8 *voxel);

/* Waits for the finished picture, and returns what the screen then shows. */
GdkPixbuf *fixture_screen(Fixture *self);

/* 0xRRGGBB at a place in the widget's coordinates. */
guint32 fixture_pixel(Fixture *self, int x, int y);
guint32 fixture_buffer_pixel(VlxBuffer *picture, int x, int y);

/* The pixels of @screen near @color, in a rectangle of the widget's coordinates. */
guint fixture_count(Fixture *self, guint32 color, int x, int y, int width, int height);
gboolean fixture_is_near(guint32 a, guint32 b);
double fixture_get(Fixture *self, const char *property);

#define assert_pixel(fixture, x, y, color) \
  g_assert_cmphex(fixture_snap(fixture_pixel(fixture, x, y), color), ==, color)
/* @wanted if @color is near it, else @color, so that a failure prints what was seen. */
guint32 fixture_snap(guint32 color, guint32 wanted);

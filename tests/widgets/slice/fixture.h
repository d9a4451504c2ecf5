/* An axial and a coronal view, side by side, of a known thing: 40×40×20 voxels of 2×2×4 mm about
 * the origin, whose value is 100 + x + 2z, in a window that shows a value as that grey level. Label
 * 7, "Liver", fills the patient's right from x = 20 on. Each view has 2.5 pixels a mm, and the
 * cursor starts at the origin. */
#pragma once

#include "driver.h"

#include <volumex-gtk.h>

#define SIDE 200

typedef struct {
  GtkWidget *window, *axial, *coronal; /* the fixture holds references to the views */
  VlxScene *scene;
  VlxVolume *volume;
  guint axial_frames, coronal_frames;
  VlxPick *picked;
} Fixture;

void fixture_add(const char *path, void (*test)(Fixture *));

/* Waits until the events have been handled and both views are at rest. */
void fixture_settle(Fixture *self);

/* 0xRRGGBB on the screen, at a place in a view's coordinates. */
guint32 fixture_pixel(Fixture *self, GtkWidget *view, int x, int y);

/* The pixels of the screen that are not grey, or are nearly white, in a rectangle of a view. */
guint fixture_count_ink(Fixture *self, GtkWidget *view, int x, int y, int width, int height);

double get_number(gpointer object, const char *property);

#define assert_number(object, property, wanted) \
  g_assert_cmpfloat_with_epsilon(get_number(object, property), wanted, 1e-6)

#define assert_cursor(fixture, x, y, z)                                     \
  G_STMT_START                                                              \
  {                                                                         \
    assert_number(vlx_scene_get_cursor((fixture)->scene), "position-x", x); \
    assert_number(vlx_scene_get_cursor((fixture)->scene), "position-y", y); \
    assert_number(vlx_scene_get_cursor((fixture)->scene), "position-z", z); \
  }                                                                         \
  G_STMT_END

void add_input_tests(void);

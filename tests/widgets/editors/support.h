#pragma once

#include "driver.h"

#include <math.h>
#include <volumex-gtk.h>

/* An editor in a window, with a function of the test's. */
typedef struct {
  GtkWidget *window, *editor;
  VlxTransferFunction *function;
  int n_changes; /* emissions of the editor's "changed" */
} Bench;

/* The function is @function, which is taken over, or else an empty one. */
void bench_open(Bench *self, GtkWidget *editor, VlxTransferFunction *function);
void bench_close(Bench *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Bench, bench_close)

#define PART(bench, name) driver_find((bench)->editor, 0, name)

/* From red and clear at 0 to blue and opaque at 1000, in row @id. */
VlxTransferFunction *ramp_function(gint64 id);

/* Values from 1000 to 2000, most of them about 1250. */
VlxBuffer *peaked_volume(void);

/* Of the editor's table, at a value in its domain. */
double table_level(Bench *self, double value, VlxChannel channel);

/* Of the editor's row in the function. */
gsize count_points(Bench *self, VlxChannel channel);
void assert_point(Bench *self, VlxChannel channel, gsize index, double x, double x_tolerance,
                  double level, double level_tolerance);

void assert_pixel(GtkWidget *widget, int x, int y, guint32 expected, int tolerance);

/* Waits for the colour dialog, and chooses @color with a click on its button. */
GtkWidget *wait_for_color_dialog(void);
void choose_color(Bench *self, const char *color);

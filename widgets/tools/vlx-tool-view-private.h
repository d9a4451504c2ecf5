/* What the pointer tool needs of a view: the mapping between its pixels and the world. */
#pragma once

#include <gtk/gtk.h>
#include <volumex.h>

/* x and y are in the widget's pixels, and the world is in true mm, without the scene's scale. Depth
 * grows away from the eye; in a slice it is 0 on the plane. */
typedef struct {
  gboolean is_slice;
  /* Always fills in the place. FALSE if the point is not seen: off the slice, or behind the eye. */
  gboolean (*project)(gpointer viewport, const double world[3], double *x, double *y,
                      double *depth);
  /* The point on the plane, or what is picked in 3D. FALSE if there is none. */
  gboolean (*locate)(gpointer viewport, double x, double y, double world[3]);
  void (*unproject)(gpointer viewport, double x, double y, double depth, double world[3]);
} VlxToolFuncs;

typedef struct {
  GtkWidget *widget;
  const VlxToolFuncs *funcs;
  gpointer viewport; /* what the functions are called with */
} VlxToolView;

/* Where a clip, a surface or a marker lies in the picture. */
#pragma once

#include <volumex-gtk.h>

typedef struct {
  double x, y, z;
} Vector;

/* The shape as it stands, in the picture as it stands. */
typedef struct {
  VlxScene *scene;
  int width, height;
  gboolean is_clip;
  VlxClipShape kind;
  Vector position, axes[3], right; /* the shape's own axes, and the picture's */
  double pixel;                    /* in mm, at the position */
  double scale, radius, length, size[3];
  guint sides;
} Layout;

Vector viewer_vector_along(Vector a, Vector b, double s);

double viewer_vector_length(Vector a);

/* The column, the row and the depth; the column is NaN behind the eye. */
Vector viewer_layout_project(const Layout *layout, Vector p);

Vector viewer_layout_unproject(const Layout *layout, double column, double row, double depth);

Layout viewer_lay_out(VlxVolumeView *view, GObject *shape);

/* To a point in the shape's own frame. */
void viewer_layout_line_to(cairo_t *cr, const Layout *layout, double x, double y, double z);

void viewer_layout_trace_outline(cairo_t *cr, const Layout *layout);

/* Within the range of the property. */
void viewer_set_number(GObject *object, const char *name, double value);
void viewer_move_shape(GObject *shape, Vector p);

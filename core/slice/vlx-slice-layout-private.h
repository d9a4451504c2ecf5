/* Where a slice's picture lies in the world.
 *
 * Columns and rows are continuous, with 0, 0 at the top left corner and pixel centres at halves.
 * Depth is in mm behind the slice. */
#pragma once

#include "slice/vlx-reslice-private.h"
#include "slice/vlx-ribbon-private.h"

/* The slice renderer's plain properties. */
typedef struct {
  VlxSlicePlane plane;
  VlxConvention convention;
  double view_height, zoom, pan_x, pan_y, roll;
  gboolean follow_cursor;
  double curve_angle;

  double thickness;
  VlxSlabMode slab_mode;
  VlxLabelStyle label_style;
  double label_opacity, outline_width;
  gboolean show_shapes, show_cursor, annotate;
  double pixel_scale;
} VlxSliceSettings;

typedef struct {
  guint width, height;
  double pixel; /* mm */
  VlxCursorSettings cursor;
  double spacing; /* mm from one slice to the next */

  /* Of a plane: the point in the middle of the picture, and unit vectors. */
  VlxVec3 centre, right, up, away;
  int normal_axis; /* which of the cursor's axes lies across it */

  /* Of a straightened view, which shows nothing while it has no ribbon. */
  gboolean is_straightened;
  VlxRibbon *ribbon;
  double angle;                          /* degrees about the curve */
  double middle_across, middle_distance; /* mm, at the middle of the picture */
} VlxSliceLayout;

/* @scene gives the cursor, and need not be locked. @curve is the line for a straightened view. */
VlxSliceLayout vlx_slice_layout_make(const VlxSliceSettings *settings,
                                     const VlxSceneSnapshot *scene, const VlxVec3 *curve,
                                     gsize n_points, guint width, guint height);
void vlx_slice_layout_clear(VlxSliceLayout *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxSliceLayout, vlx_slice_layout_clear)

/* From the world to (column, row, depth), and back. */
VlxVec3 vlx_slice_layout_project(const VlxSliceLayout *self, VlxVec3 point);
VlxVec3 vlx_slice_layout_unproject(const VlxSliceLayout *self, double column, double row,
                                   double depth);

/* The rows for vlx_reslice(), with its margin. Free them with g_free(). */
VlxSliceRow *vlx_slice_layout_list_rows(const VlxSliceLayout *self);

/* Where the cursor is after so many slices along the plane's axis, within the volumes. */
VlxVec3 vlx_slice_layout_step(const VlxSliceLayout *self, const VlxSceneSnapshot *scene,
                              int slices);

/* The first volume that is shown, or else the first; NULL if there is none. */
const VlxVoxels *vlx_slice_leading_grid(const VlxSceneSnapshot *scene);

#include "slice/vlx-slice-layout-private.h"

#include "model/source/vlx-supply-private.h"
#include "slice/vlx-sampler-private.h"

#define EMPTY_VIEW_HEIGHT 100.0 /* mm */
#define CURVE_MARGIN 1.06
/* A cursor within this much of a slice is on that slice when it steps. */
#define STEP_SLACK 0.25

const VlxVoxels *
vlx_slice_leading_grid(const VlxSceneSnapshot *scene)
{
  for (guint i = 0; i < scene->n_volumes; i++)
    if (vlx_volume_snapshot_is_shown(&scene->volumes[i]))
      return vlx_volume_snapshot_extent(&scene->volumes[i]);
  return scene->n_volumes > 0 ? vlx_volume_snapshot_extent(scene->volumes) : NULL;
}

static VlxSliceStack
find_stack(const VlxSceneSnapshot *scene, VlxVec3 normal)
{
  const VlxVoxels *grid = vlx_slice_leading_grid(scene);
  VlxAffine to_voxels;

  if (grid == NULL || !vlx_affine_invert(&grid->matrix, &to_voxels))
    return (VlxSliceStack){.spacing = 1};
  return vlx_slice_stack(&to_voxels, scene->cursor.position, normal);
}

static const VlxBox *
scene_box(const VlxSceneSnapshot *scene)
{
  return scene->volume_box.exists ? &scene->volume_box : &scene->surface_box;
}

/* How long each of the box's three edges is along @direction. */
static VlxVec3
edges_along(const VlxBox *box, VlxVec3 direction)
{
  VlxVec3 lengths;

  for (int axis = 0; axis < 3; axis++)
    lengths.v[axis] =
        fabs(vlx_vec3_dot(vlx_vec3_sub(box->corners[1 << axis], box->corners[0]), direction));
  return lengths;
}

/* The mm along @direction that hold the scene, on both sides of @centre. Off the box's axes it is
 * the ellipsoid inside the box that fits, so the picture hardly shrinks as the planes turn. */
static double
find_extent(const VlxSceneSnapshot *scene, VlxVec3 centre, VlxVec3 direction)
{
  double shift = vlx_vec3_dot(vlx_vec3_sub(vlx_scene_snapshot_centre(scene), centre), direction);

  if (!scene_box(scene)->exists)
    return 0;
  return vlx_vec3_length(edges_along(scene_box(scene), direction)) + 2 * fabs(shift);
}

static void
choose_pixel(VlxSliceLayout *self, const VlxSliceSettings *settings, double across, double down)
{
  double height = settings->view_height;

  if (height == 0)
    height = fmax(down, across * self->height / self->width);
  self->pixel =
      fmax((height > 0 ? height : EMPTY_VIEW_HEIGHT) / settings->zoom / self->height, 1e-12);
}

static void
lay_plane(VlxSliceLayout *self, const VlxSliceSettings *settings, const VlxSceneSnapshot *scene)
{
  static const struct {
    int right, up, normal;
  } axes_of[] = {
      [VLX_SLICE_PLANE_AXIAL] = {0, 1, 2},
      [VLX_SLICE_PLANE_CORONAL] = {0, 2, 1},
      [VLX_SLICE_PLANE_SAGITTAL] = {1, 2, 0},
  };
  gboolean mirrored = settings->convention == VLX_CONVENTION_NEUROLOGICAL &&
                      settings->plane != VLX_SLICE_PLANE_SAGITTAL;
  const VlxVec3 *axes = self->cursor.axes;
  VlxVec3 right = vlx_vec3_scale(axes[axes_of[settings->plane].right], mirrored ? 1 : -1);
  VlxVec3 up = axes[axes_of[settings->plane].up], middle = vlx_scene_snapshot_centre(scene);

  self->normal_axis = axes_of[settings->plane].normal;
  self->away = vlx_vec3_cross(up, right);
  self->right = vlx_vec3_rotate(right, self->away, settings->roll);
  self->up = vlx_vec3_rotate(up, self->away, settings->roll);
  self->spacing = find_stack(scene, self->away).spacing;

  self->centre = self->cursor.position;
  if (!settings->follow_cursor)
    self->centre = vlx_vec3_along(middle, self->away,
                                  vlx_vec3_dot(vlx_vec3_sub(self->centre, middle), self->away));
  choose_pixel(self, settings, find_extent(scene, self->centre, self->right),
               find_extent(scene, self->centre, self->up));
  self->centre = vlx_vec3_along(self->centre, self->right, settings->pan_x);
  self->centre = vlx_vec3_along(self->centre, self->up, settings->pan_y);
}

static void
lay_ribbon(VlxSliceLayout *self, const VlxSliceSettings *settings, const VlxSceneSnapshot *scene,
           const VlxVec3 *curve, gsize n_points)
{
  double side = settings->convention == VLX_CONVENTION_NEUROLOGICAL ? 1 : -1;
  const VlxVec3 *axes = self->cursor.axes;

  self->is_straightened = TRUE;
  self->ribbon =
      vlx_ribbon_new(curve, n_points, vlx_vec3_scale(axes[0], side), vlx_vec3_scale(axes[1], -1));
  self->angle = settings->curve_angle;
  self->spacing = find_stack(scene, axes[2]).spacing;

  double length = self->ribbon != NULL ? self->ribbon->length : 0;
  choose_pixel(self, settings, 0, CURVE_MARGIN * length);
  self->middle_across = settings->pan_x;
  self->middle_distance = length / 2 - settings->pan_y;
}

VlxSliceLayout
vlx_slice_layout_make(const VlxSliceSettings *settings, const VlxSceneSnapshot *scene,
                      const VlxVec3 *curve, gsize n_points, guint width, guint height)
{
  VlxSliceLayout self = {MAX(width, 1), MAX(height, 1), .cursor = scene->cursor};

  if (settings->plane == VLX_SLICE_PLANE_STRAIGHTENED)
    lay_ribbon(&self, settings, scene, curve, n_points);
  else
    lay_plane(&self, settings, scene);
  return self;
}

void
vlx_slice_layout_clear(VlxSliceLayout *self)
{
  g_clear_pointer(&self->ribbon, g_atomic_rc_box_release);
}

static VlxSliceRow
row_of_frame(const VlxSliceLayout *self, const VlxRibbonFrame *frame)
{
  VlxVec3 right = vlx_vec3_rotate(frame->across, frame->tangent, self->angle);

  return (VlxSliceRow){
      .exists = frame->distance >= 0 && frame->distance <= self->ribbon->length,
      .start = vlx_vec3_along(frame->point, right,
                              self->middle_across + (0.5 - self->width / 2.0) * self->pixel),
      .step = vlx_vec3_scale(right, self->pixel),
      .normal = vlx_vec3_cross(right, frame->tangent),
  };
}

/* The line through the picture at a height of @row. Its normal points away from the viewer. */
static VlxSliceRow
find_row(const VlxSliceLayout *self, double row)
{
  double down = (row - self->height / 2.0) * self->pixel;

  if (self->ribbon != NULL) {
    VlxRibbonFrame frame = vlx_ribbon_at(self->ribbon, self->middle_distance + down);
    return row_of_frame(self, &frame);
  }
  if (self->is_straightened)
    return (VlxSliceRow){.start = self->cursor.position};

  VlxVec3 step = vlx_vec3_scale(self->right, self->pixel);
  VlxVec3 middle = vlx_vec3_along(self->centre, self->up, -down);
  return (VlxSliceRow){TRUE, vlx_vec3_along(middle, step, 0.5 - self->width / 2.0), step,
                       self->away};
}

VlxSliceRow *
vlx_slice_layout_list_rows(const VlxSliceLayout *self)
{
  guint count = self->height + 2 * VLX_RESLICE_MARGIN;
  VlxSliceRow *rows = g_new(VlxSliceRow, count);

  for (guint i = 0; i < count; i++)
    rows[i] = find_row(self, i + 0.5 - VLX_RESLICE_MARGIN);
  return rows;
}

VlxVec3
vlx_slice_layout_unproject(const VlxSliceLayout *self, double column, double row, double depth)
{
  VlxSliceRow line = find_row(self, row);

  return vlx_vec3_along(vlx_vec3_along(line.start, line.step, column - 0.5), line.normal, depth);
}

VlxVec3
vlx_slice_layout_project(const VlxSliceLayout *self, VlxVec3 point)
{
  double down = -vlx_vec3_dot(vlx_vec3_sub(point, self->centre), self->up);

  if (self->ribbon != NULL)
    down = vlx_ribbon_find(self->ribbon, point).distance - self->middle_distance;
  else if (self->is_straightened)
    return vlx_vec3(self->width / 2.0, self->height / 2.0, INFINITY);

  double row = self->height / 2.0 + down / self->pixel;
  VlxSliceRow line = find_row(self, row);
  VlxVec3 offset = vlx_vec3_sub(point, line.start);
  return vlx_vec3(0.5 + vlx_vec3_dot(offset, line.step) / (self->pixel * self->pixel), row,
                  vlx_vec3_dot(offset, line.normal));
}

VlxVec3
vlx_slice_layout_step(const VlxSliceLayout *self, const VlxSceneSnapshot *scene, int slices)
{
  VlxVec3 normal = self->cursor.axes[self->normal_axis], position = self->cursor.position;
  VlxSliceStack stack = find_stack(scene, normal);

  /* Slices are counted from the one at stack.offset. */
  double now = -stack.offset / stack.spacing;
  double target = slices + (slices > 0 ? floor(now + STEP_SLACK) : ceil(now - STEP_SLACK));
  if (scene_box(scene)->exists) {
    VlxVec3 edges = edges_along(scene_box(scene), normal);
    double reach = (edges.x + edges.y + edges.z) / 2 / stack.spacing;
    double middle =
        now + vlx_vec3_dot(vlx_vec3_sub(vlx_scene_snapshot_centre(scene), position), normal) /
                  stack.spacing;
    target = fmin(fmax(target, ceil(middle - reach)), floor(middle + reach));
  }
  return vlx_vec3_along(position, normal, (target - now) * stack.spacing);
}

/* VlxScene: its state at one moment, for any thread to read. */
#include "model/shapes/vlx-placement-private.h"
#include "model/source/vlx-supply-private.h"
#include "model/vlx-scene-private.h"

/* Stretches the world along the axes of the first volume, about its first voxel. */
static void
apply_scale(VlxSceneSnapshot *self)
{
  VlxVec3 scale = self->settings.scale;
  VlxAffine grid = vlx_volume_snapshot_extent(self->volumes)->matrix;
  VlxAffine stretch = {{{scale.x}, {0, scale.y}, {0, 0, scale.z}}}, to_grid;

  if ((scale.x == 1 && scale.y == 1 && scale.z == 1) || !vlx_affine_invert(&grid, &to_grid))
    return;
  stretch = vlx_affine_multiply(&grid, &stretch);
  self->stretch = vlx_affine_multiply(&stretch, &to_grid);

  for (guint i = 0; i < self->n_volumes; i++)
    vlx_volume_snapshot_move(&self->volumes[i], &self->stretch);
}

static VlxBox
make_box(const VlxAffine *matrix, VlxVec3 low, VlxVec3 high)
{
  VlxBox box = {.exists = TRUE};

  for (int i = 0; i < 8; i++)
    box.corners[i] = vlx_affine_point(matrix, vlx_box_corner(low, high, i));
  return box;
}

static VlxBox
box_of_grid(const VlxAffine *matrix, const gsize size[3])
{
  return make_box(matrix, vlx_vec3(-0.5, -0.5, -0.5),
                  vlx_vec3(size[0] - 0.5, size[1] - 0.5, size[2] - 0.5));
}

/* Widens @low..@high to hold @points. */
typedef const VlxVoxels *(*GridFunc)(const VlxVolumeSnapshot *volume);

/* Volumes on different grids get a lattice along the world's axes, so that their order does not
 * matter. It is as fine as the finest of them, within reason. */
static VlxLattice
find_lattice(const VlxSceneSnapshot *self, GridFunc grid_of)
{
  const double most_cells = 4096;
  const VlxVoxels *first = grid_of(self->volumes);
  VlxLattice lattice = {first->matrix, {first->size[0], first->size[1], first->size[2]}};
  VlxVec3 low = {{INFINITY, INFINITY, INFINITY}}, high = vlx_vec3_scale(low, -1);
  double finest = INFINITY;
  gboolean shared = TRUE;

  for (guint i = 0; i < self->n_volumes; i++) {
    const VlxVoxels *grid = grid_of(&self->volumes[i]);
    VlxBox box = box_of_grid(&grid->matrix, grid->size);
    shared = shared && vlx_affine_equal(&grid->matrix, &first->matrix) &&
             memcmp(grid->size, first->size, sizeof grid->size) == 0;
    vlx_box_take_in(box.corners, 8, &low, &high);
    for (int a = 0; a < 3; a++)
      finest = fmin(finest, vlx_affine_spacing(&grid->matrix, a));
  }
  if (shared)
    return lattice;

  lattice.matrix = (VlxAffine){0};
  for (int a = 0; a < 3; a++) {
    double extent = fmax(high.v[a] - low.v[a], finest);
    lattice.size[a] = fmax(fmin(round(extent / finest), most_cells), 1);
    lattice.matrix.m[a][a] = extent / lattice.size[a];
    lattice.matrix.m[a][3] = low.v[a] + lattice.matrix.m[a][a] / 2;
  }
  return lattice;
}

static void
snapshot_volumes(VlxScene *self, VlxSceneSnapshot *out)
{
  out->volumes = g_new0(VlxVolumeSnapshot, self->volumes->len);
  for (guint i = 0; i < self->volumes->len; i++) {
    VlxVolume *volume = self->volumes->pdata[i];
    if (!vlx_volume_has_data(volume))
      continue;

    VlxVolumeSnapshot *snapshot = &out->volumes[out->n_volumes++];
    vlx_volume_snapshot(volume, snapshot);
    snapshot->part = vlx_scene_find_part(self, i);
    if (volume->contents == self->edited_contents) {
      g_ptr_array_unref(snapshot->gradient_edits);
      snapshot->gradient_edits = g_ptr_array_ref(self->gradient_edits);
    }
  }
}

static void
find_volume_box(VlxSceneSnapshot *self)
{
  self->lattice = find_lattice(self, vlx_volume_snapshot_extent);
  self->volume_box = box_of_grid(&self->lattice.matrix, self->lattice.size);
}

void
vlx_scene_snapshot_fit_to_voxels(VlxSceneSnapshot *self)
{
  self->lattice = find_lattice(self, vlx_volume_snapshot_grid);
  self->volume_box = box_of_grid(&self->lattice.matrix, self->lattice.size);
}

static void
take_snapshot(VlxScene *self, gboolean stretched, VlxSceneSnapshot *out)
{
  VlxVec3 low, high;

  *out = (VlxSceneSnapshot){
      .serial = self->serial,
      .settings = self->settings,
      .shapes = vlx_shapes_snapshot(self->shapes),
      .cursor = *vlx_cursor_peek_settings(self->cursor),
      .stretch = VLX_AFFINE_IDENTITY,
      .lattice = {VLX_AFFINE_IDENTITY, {1, 1, 1}},
  };
  snapshot_volumes(self, out);
  if (out->n_volumes > 0)
    find_volume_box(out);
  if (vlx_shapes_bounds(out->shapes, &low, &high))
    out->surface_box = make_box(&VLX_AFFINE_IDENTITY, low, high);
  if (!out->cursor.position_set)
    out->cursor.position = vlx_scene_snapshot_centre(out);
  if (out->n_volumes > 0 && stretched) {
    apply_scale(out);
    find_volume_box(out);
  }
}

void
vlx_scene_snapshot(VlxScene *self, VlxSceneSnapshot *out)
{
  take_snapshot(self, TRUE, out);
}

void
vlx_scene_snapshot_unstretched(VlxScene *self, VlxSceneSnapshot *out)
{
  take_snapshot(self, FALSE, out);
}

gboolean
vlx_scene_snapshot_lock(VlxSceneSnapshot *self, GCancellable *cancellable, GError **error)
{
  return vlx_volume_snapshots_lock(self->volumes, self->n_volumes, cancellable, error);
}

void
vlx_scene_snapshot_unlock(VlxSceneSnapshot *self)
{
  for (guint i = 0; i < self->n_volumes; i++)
    vlx_volume_snapshot_unlock(&self->volumes[i]);
}

void
vlx_scene_snapshot_clear(VlxSceneSnapshot *self)
{
  for (; self->n_volumes > 0; self->n_volumes--)
    vlx_volume_snapshot_clear(&self->volumes[self->n_volumes - 1]);
  g_clear_pointer(&self->volumes, g_free);
  g_clear_pointer(&self->shapes, vlx_shapes_free);
}

VlxVec3
vlx_scene_snapshot_centre(const VlxSceneSnapshot *self)
{
  const VlxBox *box = self->volume_box.exists ? &self->volume_box : &self->surface_box;

  return vlx_vec3_scale(vlx_vec3_add(box->corners[0], box->corners[7]), 0.5);
}

guint
vlx_scene_snapshot_corners(const VlxSceneSnapshot *self, VlxVec3 corners[16])
{
  const VlxBox *boxes[] = {&self->volume_box, &self->surface_box};
  guint count = 0;

  for (int i = 0; i < 2; i++)
    for (int corner = 0; corner < 8 && boxes[i]->exists; corner++)
      corners[count++] = boxes[i]->corners[corner];
  return count;
}

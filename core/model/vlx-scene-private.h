#pragma once

#include "model/shapes/vlx-shapes-private.h"
#include "model/vlx-camera-private.h"
#include "model/vlx-cursor-private.h"
#include "model/vlx-scene.h"
#include "model/vlx-settings-private.h"
#include "model/vlx-volume-private.h"

struct _VlxScene {
  GObject parent_instance;
  VlxSettings settings;
  gboolean blend_mode_set, pixel_samples_set;
  GPtrArray *volumes;
  VlxVolume *first; /* of those; while there is none, a stand-in that is not listed */
  gboolean first_stands_in;
  guint frame;
  VlxSequence *longest; /* only compared */
  gboolean moving_sequences;
  VlxCamera *camera;
  VlxCursor *cursor;
  GPtrArray *shapes;         /* clips, surfaces and markers, in the order added */
  GPtrArray *views;          /* of VlxCamera, each of which carries its name */
  GPtrArray *gradient_edits; /* oldest first; replaced, never changed */
  guint64 edited_contents;   /* of the volume that those were given for */
  guint64 serial;      /* unique in the process; new after every change to what the rays meet */
  gboolean annotating; /* the coming "changed" is not such a one */
  double bounds[6], volume_bounds[6]; /* what their getters last returned */
};

void vlx_scene_install_settings(GObjectClass *klass);

void vlx_scene_volumes_init(VlxScene *self);
void vlx_scene_volumes_clear(VlxScene *self);
/* Takes on the blend mode of the volumes' looks, unless one has been set. "changed" must follow. */
void vlx_scene_follow_looks(VlxScene *self);
VlxVolumePart vlx_scene_find_part(VlxScene *self, guint index);

void vlx_scene_move_to_frame(VlxScene *self, guint frame);
/* After a change to @volume, or with NULL to the list. Returns whether the longest sequence is
 * now another. */
gboolean vlx_scene_follow_time(VlxScene *self, VlxVolume *volume, gboolean is_new);

/* Emits "changed" for the camera or for what is only drawn over the picture, and so keeps the
 * serial. */
void vlx_scene_annotations_changed(VlxScene *self);

/* Holds @shape and follows its "changed" signal. Adding one twice does nothing. */
void vlx_scene_add_shape(VlxScene *self, GObject *shape);
void vlx_scene_remove_shape(VlxScene *self, GObject *shape);

/* Makes the saved views those of @views, which are cameras that have been views of @self. */
void vlx_scene_restore_views(VlxScene *self, GPtrArray *views);
void vlx_scene_views_clear(VlxScene *self);

/* A box in the world, which may be turned or sheared. Bits 0, 1 and 2 of a corner's index say
 * whether it is at the high end of the box's x, y and z. */
typedef struct {
  gboolean exists;
  VlxVec3 corners[8];
} VlxBox;

/* Widens the box from *@low to *@high until it holds the points. */
static inline void
vlx_box_take_in(const VlxVec3 *points, guint count, VlxVec3 *low, VlxVec3 *high)
{
  for (guint i = 0; i < count; i++)
    for (int a = 0; a < 3; a++) {
      low->v[a] = fmin(low->v[a], points[i].v[a]);
      high->v[a] = fmax(high->v[a], points[i].v[a]);
    }
}

/* Where the voxels of a grid lie, without their values. */
typedef struct {
  VlxAffine matrix; /* from a voxel's centre to the world */
  gsize size[3];
} VlxLattice;

/* Everything that decides a picture but the camera, as it was at one moment, for any thread to
 * read. */
typedef struct {
  guint64 serial;
  VlxSettings settings;
  VlxVolumeSnapshot *volumes; /* those that hold data, in the scene's order; hidden ones too */
  guint n_volumes;
  VlxShapes *shapes;
  VlxCursorSettings cursor; /* with its position, set or not, in true millimetres */

  VlxAffine stretch;  /* what scale-x, -y and -z have done to the volumes' matrices */
  VlxBox volume_box;  /* around all the volumes */
  VlxLattice lattice; /* fills that box: the volumes' own grid, if they share one */
  VlxBox surface_box; /* around the surfaces that are shown */
} VlxSceneSnapshot;

void vlx_scene_snapshot(VlxScene *self, VlxSceneSnapshot *out);
/* With no regard to scale-x, -y and -z, so that all is in true millimetres. */
void vlx_scene_snapshot_unstretched(VlxScene *self, VlxSceneSnapshot *out);

/* As vlx_volume_snapshots_lock(). Clearing the snapshot unlocks them too. */
gboolean vlx_scene_snapshot_lock(VlxSceneSnapshot *self, GCancellable *cancellable, GError **error);
void vlx_scene_snapshot_unlock(VlxSceneSnapshot *self);

void vlx_scene_snapshot_clear(VlxSceneSnapshot *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxSceneSnapshot, vlx_scene_snapshot_clear)

/* The centre of the volumes, or else of the surfaces, or else the world's origin. */
VlxVec3 vlx_scene_snapshot_centre(const VlxSceneSnapshot *self);

/* The corners of both boxes, as far as they exist. Returns how many there are. */
guint vlx_scene_snapshot_corners(const VlxSceneSnapshot *self, VlxVec3 corners[16]);

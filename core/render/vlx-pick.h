#pragma once

#include "model/vlx-scene.h"

G_BEGIN_DECLS

#define VLX_TYPE_PICK (vlx_pick_get_type())

/**
 * VlxPick:
 * @x: the point, in world mm
 * @y: the point
 * @z: the point
 * @voxel_x: the column of the first volume's nearest voxel, or −1 outside that volume
 * @voxel_y: its row, or −1
 * @voxel_z: its slice, or −1
 * @value: the real value of that voxel's first component; NaN outside the first volume
 * @label_id: the first volume's label at the point; 0 where there is none
 * @object: (nullable): the surface or marker that is seen, or %NULL if it is a volume
 *
 * What is seen at one place in a picture. It may gain fields, so never declare one of your own:
 * keep one with [method@Pick.copy].
 */
typedef struct {
  double x, y, z;
  gint64 voxel_x, voxel_y, voxel_z;
  double value;
  gint64 label_id;
  GObject *object;

  /*< private >*/
  gpointer readings;
} VlxPick;

VLX_API GType vlx_pick_get_type(void);
VLX_API VlxPick *vlx_pick_copy(const VlxPick *self);
VLX_API void vlx_pick_free(VlxPick *self);
VLX_API double vlx_pick_get_value(const VlxPick *self, VlxVolume *volume);
VLX_API gint64 vlx_pick_get_label_id(const VlxPick *self, VlxVolume *volume);
VLX_API guint vlx_pick_get_level(const VlxPick *self, VlxVolume *volume);
VLX_API gint64 *vlx_pick_list_label_ids(const VlxPick *self, VlxVolume *volume, gsize *n_labels);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxPick, vlx_pick_free)

VLX_API VlxPick *vlx_scene_pick(VlxScene *self, guint width, guint height, double column,
                                double row);
VLX_API VlxPick *vlx_scene_probe(VlxScene *self, double x, double y, double z);

G_END_DECLS

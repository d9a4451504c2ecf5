/* VlxScene: its list of volumes, and the properties that stand for the first of them. */
#include "model/vlx-scene-private.h"

/* The properties of the first volume that the scene has too. */
static const char *const forwarded[] = {"buffer", "labels", "transfer-function"};

static gboolean
holds(VlxScene *self, VlxVolume *volume)
{
  return g_ptr_array_find(self->volumes, volume, NULL);
}

/* The cubic mm of one voxel, as far as the buffer's own matrix goes, and the number of voxels. */
static double
measure_voxels(VlxVolume *volume, double *count)
{
  VlxBuffer *buffer = volume->buffer;
  VlxVolumeSource *source = vlx_volume_get_source(volume);
  double x, y, z;

  vlx_buffer_get_spacing(buffer, &x, &y, &z);
  *count = (double)vlx_buffer_get_size_x(buffer) * vlx_buffer_get_size_y(buffer) *
           vlx_buffer_get_size_z(buffer);
  if (source == NULL)
    return x * y * z;

  /* The overview's box is that of the finest level. */
  const guint64 *size = vlx_volume_source_get_level_size(source, 0);
  double box = x * y * z * *count;
  *count = (double)size[0] * size[1] * size[2];
  return box / *count;
}

/* As a CT is beside its PET: far finer, and no mere detail of it. */
static gboolean
is_anatomy_for(VlxVolume *volume, VlxVolume *other)
{
  double count, other_count;

  if (!vlx_volume_has_values(volume) || !vlx_volume_has_values(other))
    return FALSE;

  double voxel = measure_voxels(volume, &count);
  double other_voxel = measure_voxels(other, &other_count);
  return 6 * voxel < other_voxel && 3 * voxel * count > other_voxel * other_count;
}

/* The first matter in the list, unless a later one is plainly the anatomy for that. */
static VlxVolume *
find_anatomy(VlxScene *self)
{
  VlxVolume *first = NULL;

  for (guint i = 0; i < self->volumes->len; i++) {
    VlxVolume *volume = self->volumes->pdata[i];
    if (!vlx_volume_has_data(volume) || volume->settings.role != VLX_VOLUME_ROLE_MATTER)
      continue;
    if (first == NULL)
      first = volume;
    else if (is_anatomy_for(volume, first))
      return volume;
  }
  return first;
}

VlxVolumePart
vlx_scene_find_part(VlxScene *self, guint index)
{
  VlxVolume **volumes = (VlxVolume **)self->volumes->pdata, *anatomy = find_anatomy(self);

  if (volumes[index] != anatomy)
    return vlx_volume_has_data(volumes[index]) ? VLX_VOLUME_PART_OVERLAY : VLX_VOLUME_PART_ALONE;
  for (guint i = 0; i < self->volumes->len; i++)
    if (i != index && volumes[i]->settings.visible && vlx_volume_has_values(volumes[i]) &&
        volumes[i]->settings.role == VLX_VOLUME_ROLE_MATTER)
      return VLX_VOLUME_PART_BACKDROP;
  return VLX_VOLUME_PART_ALONE;
}

/* A volume tells editors of the look that it has in its own scene. */
static void
tell_parts(VlxScene *self)
{
  for (guint i = 0; i < self->volumes->len; i++) {
    VlxVolume *volume = self->volumes->pdata[i];
    if (volume->scene == NULL || volume->scene == self)
      vlx_volume_set_home(volume, self, vlx_scene_find_part(self, i));
  }
}

void
vlx_scene_follow_looks(VlxScene *self)
{
  VlxBlendMode mode = VLX_BLEND_MODE_COMPOSITE;

  for (guint i = 0; i < MAX(self->volumes->len, 1) && mode == VLX_BLEND_MODE_COMPOSITE; i++) {
    VlxVolume *volume = i == 0 ? self->first : self->volumes->pdata[i];
    if (volume->settings.visible)
      g_object_get(volume->transfer_function, "blend-mode", &mode, NULL);
  }
  if (self->blend_mode_set || self->settings.blend_mode == mode)
    return;
  self->settings.blend_mode = mode;
  g_object_notify(G_OBJECT(self), "blend-mode");
}

static void
on_volume_changed(VlxScene *self, VlxVolume *volume)
{
  if (vlx_scene_follow_time(self, volume, volume->sequence_is_new))
    g_signal_emit_by_name(self, "volumes-changed");
  tell_parts(self);
  vlx_scene_follow_looks(self);
  g_signal_emit_by_name(self, "changed");
}

/* The stand-in becomes a volume like any other once it is given something to show. */
static void
on_first_notify(VlxScene *self, GParamSpec *pspec, VlxVolume *first)
{
  if (self->first_stands_in && (first->buffer != NULL || first->labels != NULL))
    vlx_scene_add_volume(self, first);
  for (gsize i = 0; i < G_N_ELEMENTS(forwarded); i++)
    if (g_str_equal(pspec->name, forwarded[i]))
      g_object_notify(G_OBJECT(self), forwarded[i]);
}

static void
on_first_changed(VlxScene *self)
{
  if (!self->first_stands_in)
    return;
  vlx_scene_follow_looks(self);
  g_signal_emit_by_name(self, "changed");
}

static void
let_go_of_first(VlxScene *self)
{
  g_signal_handlers_disconnect_by_func(self->first, on_first_notify, self);
  g_signal_handlers_disconnect_by_func(self->first, on_first_changed, self);
  g_clear_object(&self->first);
}

static void
hold_first(VlxScene *self)
{
  self->first =
      self->volumes->len > 0 ? g_object_ref(self->volumes->pdata[0]) : vlx_volume_new(NULL);
  g_signal_connect_swapped(self->first, "notify", G_CALLBACK(on_first_notify), self);
  g_signal_connect_swapped(self->first, "changed", G_CALLBACK(on_first_changed), self);
}

static void
list_changed(VlxScene *self)
{
  g_autoptr(VlxVolume) old = g_object_ref(self->first);

  if (self->volumes->len == 0 || self->volumes->pdata[0] != old) {
    let_go_of_first(self);
    hold_first(self);
  }
  self->first_stands_in = self->volumes->len == 0;

  const gboolean differs[] = {old->buffer != self->first->buffer,
                              old->labels != self->first->labels,
                              old->transfer_function != self->first->transfer_function};
  for (gsize i = 0; i < G_N_ELEMENTS(forwarded); i++)
    if (differs[i])
      g_object_notify(G_OBJECT(self), forwarded[i]);
  tell_parts(self);
  vlx_scene_follow_looks(self);
  g_signal_emit_by_name(self, "volumes-changed");
  g_signal_emit_by_name(self, "changed");
}

static void
let_go(VlxScene *self, VlxVolume *volume)
{
  g_signal_handlers_disconnect_by_func(volume, on_volume_changed, self);
  if (volume->scene == self)
    vlx_volume_set_home(volume, NULL, VLX_VOLUME_PART_ALONE);
}

void
vlx_scene_volumes_init(VlxScene *self)
{
  self->volumes = g_ptr_array_new_with_free_func(g_object_unref);
  self->first_stands_in = TRUE;
  hold_first(self);
}

void
vlx_scene_volumes_clear(VlxScene *self)
{
  let_go_of_first(self);
  for (guint i = 0; i < self->volumes->len; i++)
    let_go(self, self->volumes->pdata[i]);
  g_ptr_array_unref(self->volumes);
}

/**
 * vlx_scene_add_volume:
 * @self: a scene
 * @volume: the volume
 *
 * Adds a volume at the end of the list, unless it is there already.
 *
 * The order decides which volume lies over which on a slice. When looks are chosen, the first is
 * taken for the anatomy, unless a later one has far finer voxels. The mixing in 3D does not depend
 * on it.
 */
void
vlx_scene_add_volume(VlxScene *self, VlxVolume *volume)
{
  g_return_if_fail(VLX_IS_SCENE(self) && VLX_IS_VOLUME(volume));

  if (holds(self, volume))
    return;
  g_ptr_array_add(self->volumes, g_object_ref(volume));
  g_signal_connect_swapped(volume, "changed", G_CALLBACK(on_volume_changed), self);
  vlx_scene_follow_time(self, volume, TRUE);
  list_changed(self);
}

/**
 * vlx_scene_remove_volume:
 * @self: a scene
 * @volume: the volume
 *
 * Takes a volume out of the scene, if it is there.
 */
void
vlx_scene_remove_volume(VlxScene *self, VlxVolume *volume)
{
  g_return_if_fail(VLX_IS_SCENE(self) && VLX_IS_VOLUME(volume));

  g_autoptr(VlxVolume) held = g_object_ref(volume);
  if (!g_ptr_array_remove(self->volumes, held))
    return;
  let_go(self, held);
  vlx_scene_follow_time(self, NULL, FALSE);
  list_changed(self);
}

/**
 * vlx_scene_move_volume:
 * @self: a scene
 * @volume: one of its volumes
 * @index: its new place in the list, from 0; anything past the end stands for the last
 *
 * Changes the order of the volumes.
 */
void
vlx_scene_move_volume(VlxScene *self, VlxVolume *volume, guint index)
{
  g_return_if_fail(VLX_IS_SCENE(self) && VLX_IS_VOLUME(volume));

  guint from;
  if (!g_ptr_array_find(self->volumes, volume, &from) || from == MIN(index, self->volumes->len - 1))
    return;
  g_ptr_array_steal_index(self->volumes, from);
  g_ptr_array_insert(self->volumes, MIN(index, self->volumes->len), volume);
  list_changed(self);
}

/**
 * vlx_scene_list_volumes:
 * @self: a scene
 *
 * Lists the volumes. A new scene has none, and gets its first when one is added or when
 * [property@Scene:buffer] or [property@Scene:labels] is set.
 *
 * Returns: (transfer container) (element-type VlxVolume): the volumes, in order
 */
GList *
vlx_scene_list_volumes(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);

  GList *list = NULL;
  for (guint i = self->volumes->len; i-- > 0;)
    list = g_list_prepend(list, self->volumes->pdata[i]);
  return list;
}

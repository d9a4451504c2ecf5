/* Random changes to a scene: its volumes, time, cursor, light, measurements and history. */
#include "common.h"
#include "computed-source.h"
#include "stress.h"
#include "world.h"

#define MOST_VOLUMES 3
#define SOURCE_LEVELS 3

static double
ripples(double x, double y, double z, guint level, guint frame)
{
  return (int)(x + 2 * y + 3 * z) % 7 * 30;
}

static VlxBuffer *
make_noise(Stress *self, int levels)
{
  gsize side = 4 + stress_pick(self, 16);

  return stress_watch(self, world_make_noise(side, side, side, 1, levels));
}

static VlxSequence *
make_sequence(Stress *self)
{
  g_autoptr(VlxBuffer) first = world_make_noise(9, 9, 9, 1, 100);
  g_autoptr(VlxBuffer) second = world_make_noise(9, 9, 9, 1, 200);
  VlxSequence *sequence =
      vlx_sequence_new_from_buffers((VlxBuffer *[]){first, second, first}, 3, NULL);

  g_object_set(sequence, "rate", 100.0, NULL);
  return stress_watch(self, sequence);
}

/* Some of its levels may fail. */
static VlxVolumeSource *
make_source(Stress *self)
{
  VlxVolumeSource *source = computed_source_new(ripples, 32, 16, SOURCE_LEVELS, 16);

  if (stress_pick(self, 3) == 0)
    computed_source_fail_below(source, 1 + stress_pick(self, SOURCE_LEVELS));
  return stress_watch(self, source);
}

static void
fill_volume(Stress *self, VlxVolume *volume)
{
  static const char *const properties[] = {"buffer", "labels", "sequence", "source"};
  int choice = stress_pick(self, G_N_ELEMENTS(properties));
  g_autoptr(GObject) data = choice == 0   ? G_OBJECT(make_noise(self, 256))
                            : choice == 1 ? G_OBJECT(make_noise(self, 4))
                            : choice == 2 ? G_OBJECT(make_sequence(self))
                                          : G_OBJECT(make_source(self));

  g_object_set(volume, properties[choice], data, NULL);
}

static void
add_volume(Stress *self, VlxScene *scene)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  g_autoptr(VlxVolume) volume = stress_watch(self, vlx_volume_new(NULL));

  if (g_list_length(volumes) >= MOST_VOLUMES)
    vlx_scene_remove_volume(scene, g_list_nth_data(volumes, stress_pick(self, MOST_VOLUMES)));
  fill_volume(self, volume);
  vlx_scene_add_volume(scene, volume);
}

static void
change_volume(Stress *self, VlxScene *scene, VlxVolume *volume)
{
  g_autoptr(VlxBuffer) patch = world_make_noise(2, 2, 2, 1, 4);

  switch (stress_pick(self, 9)) {
  case 0:
    vlx_scene_remove_volume(scene, volume);
    break;
  case 1:
    vlx_scene_move_volume(scene, volume, 0);
    break;
  case 2:
    g_object_set(volume, "role", stress_pick(self, 2), "visible", stress_pick(self, 4) > 0, NULL);
    break;
  case 3:
    g_object_set(volume, "window", 10.0 * stress_pick(self, 20), "opacity",
                 g_rand_double(self->random), NULL);
    break;
  case 4:
    g_object_set(volume, "highlighted-label", (gint64)stress_pick(self, 3), NULL);
    break;
  case 5:
    if (vlx_volume_get_labels(volume) != NULL)
      vlx_buffer_edit(vlx_volume_get_labels(volume), patch, 1, 1, 1, NULL);
    break;
  case 6:
    vlx_tf_editor_set_scene_volume(VLX_TF_EDITOR(self->graph), volume);
    break;
  case 7:
    vlx_cursor_align(vlx_scene_get_cursor(scene), volume);
    break;
  default:
    fill_volume(self, volume);
  }
}

static void
change_time(Stress *self, VlxScene *scene)
{
  VlxSequence *sequence = vlx_scene_get_sequence(scene);

  if (sequence == NULL || stress_pick(self, 3) == 0)
    g_object_set(scene, "frame", stress_pick(self, 3), NULL);
  else
    g_object_set(sequence, "playing", stress_pick(self, 2), NULL);
}

static void
change_cursor(Stress *self, VlxScene *scene)
{
  g_autoptr(VlxCursor) other = stress_watch(self, vlx_cursor_new());
  VlxCursor *cursor = vlx_scene_get_cursor(scene);
  double place = stress_place(self);

  switch (stress_pick(self, 5)) {
  case 0:
    vlx_scene_set_cursor(scene, other);
    break;
  case 1:
    vlx_cursor_rotate(cursor, 25, 1, place, 0);
    break;
  case 2:
    g_object_set(scene, "show-cursor", place > 4, "show-axial-plane", place > 8, NULL);
    break;
  default:
    vlx_cursor_set_position(cursor, place, stress_place(self), 5);
  }
}

static void
change_light(Stress *self, VlxScene *scene)
{
  g_autofree char *missing = g_build_filename(scratch_folder(), "missing.hdr", NULL);

  g_object_set(scene, "illumination", stress_pick(self, 3), "pixel-samples", 2, "environment",
               stress_pick(self, 6) == 0 ? missing : "uniform", NULL);
}

static void
change_measurements(Stress *self, VlxScene *scene)
{
  VlxMeasurement *old = stress_pick_from(self, vlx_scene_list_measurements(scene));
  double place = stress_place(self);

  if (old == NULL || stress_pick(self, 3) == 0) {
    VlxMeasurementKind kind = stress_pick(self, VLX_MEASUREMENT_KIND_BOX + 1);
    g_autoptr(VlxMeasurement) added = stress_watch(self, vlx_measurement_new(kind));

    for (int i = 0; kind == VLX_MEASUREMENT_KIND_CURVE && i < 3; i++)
      vlx_measurement_add_point(added, 4 * i, stress_place(self), 5);
    g_object_set(added, "radius", 4.0, NULL);
    vlx_scene_add_measurement(scene, added);
  } else if (stress_pick(self, 2) == 0 || vlx_measurement_get_n_points(old) == 0) {
    vlx_scene_remove_measurement(scene, old);
  } else {
    vlx_measurement_set_point(old, 0, place, 5, 5);
  }
}

static void
change_history(Stress *self, VlxScene *scene)
{
  VlxHistory *history = vlx_scene_get_history(scene);
  int choice = stress_pick(self, 12);

  if (choice == 0)
    vlx_history_clear(history);
  else if (choice == 1)
    g_object_set(history, "record-all", stress_pick(self, 4) > 0, NULL);
  else if (choice < 6)
    vlx_history_redo(history);
  else
    vlx_history_undo(history);
}

void
stress_change_models(Stress *self)
{
  static void (*const changes[])(Stress *, VlxScene *) = {
      add_volume, change_time, change_cursor, change_light, change_measurements, change_history};
  VlxScene *scene = stress_pick_scene(self);
  VlxVolume *volume = stress_pick_from(self, vlx_scene_list_volumes(scene));

  if (volume != NULL && stress_pick(self, 4) == 0)
    change_volume(self, scene, volume);
  else
    changes[stress_pick(self, G_N_ELEMENTS(changes))](self, scene);
}

#include "study.h"

#define WIDTH 40
#define HEIGHT 30

gpointer
study_make_overlay(World *world, int role)
{
  g_autoptr(VlxBuffer) first = world_make_noise(4, 4, 4, 1, 100);
  g_autoptr(VlxBuffer) second = world_make_noise(4, 4, 4, 1, 200);

  vlx_buffer_set_spacing(first, 3, 3, 3, NULL);
  vlx_buffer_set_spacing(second, 3, 3, 3, NULL);
  g_autoptr(VlxSequence) sequence =
      vlx_sequence_new_from_buffers((VlxBuffer *[]){first, second}, 2, NULL);
  return g_object_new(VLX_TYPE_VOLUME, "sequence", sequence, "role", role, "scene", world->scene,
                      NULL);
}

gpointer
study_make_channel(World *world, int variant)
{
  VlxVolume *volume = study_make_overlay(world, VLX_VOLUME_ROLE_MATTER);

  g_object_set(volume, "color", &(VlxColor){0, 1, 0, 1}, "window", 50.0, NULL);
  return volume;
}

gpointer
study_make_sequence(World *world, int variant)
{
  g_autoptr(VlxVolume) volume = study_make_overlay(world, VLX_VOLUME_ROLE_MATTER);

  vlx_sequence_play(vlx_volume_get_sequence(volume));
  return g_object_ref(vlx_volume_get_sequence(volume));
}

gpointer
study_make_cursor(World *world, int variant)
{
  g_object_set(world->scene, "show-cursor", TRUE, "show-axial-plane", TRUE, NULL);
  return g_object_ref(vlx_scene_get_cursor(world->scene));
}

gpointer
study_make_measurement(World *world, int kind)
{
  static const guint points[] = {[VLX_MEASUREMENT_KIND_DISTANCE] = 2,
                                 [VLX_MEASUREMENT_KIND_ANGLE] = 3,
                                 [VLX_MEASUREMENT_KIND_CURVE] = 4,
                                 [VLX_MEASUREMENT_KIND_SPHERE] = 1,
                                 [VLX_MEASUREMENT_KIND_BOX] = 1};
  VlxMeasurement *measurement = vlx_measurement_new(kind);

  for (guint i = vlx_measurement_get_n_points(measurement); i < points[kind]; i++)
    vlx_measurement_add_point(measurement, 5 + i * i, 5.0 - i, 5.5);
  g_object_set(measurement, "radius", 3.0, "size-x", 4.0, "size-y", 4.0, "size-z", 4.0, NULL);
  vlx_scene_add_measurement(world->scene, measurement);
  return measurement;
}

gpointer
study_make_history(World *world, int variant)
{
  return g_object_ref(vlx_scene_get_history(world->scene));
}

gpointer
study_make_table(World *world, int variant)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(world->scene);

  return vlx_volume_compute_label_statistics(volumes->data, NULL, NULL);
}

gpointer
study_make_slice_renderer(World *world, int plane)
{
  VlxSliceRenderer *renderer =
      g_object_new(VLX_TYPE_SLICE_RENDERER, "scene", world->scene, "plane", plane, NULL);

  g_autoptr(VlxMeasurement) centreline =
      vlx_measurement_new_curve((const double[]){1, 1, 1, 5, 7, 5, 9, 3, 10}, 9);
  g_object_set(renderer, "curve", centreline, "plane", VLX_SLICE_PLANE_STRAIGHTENED, NULL);
  return renderer;
}

gpointer
study_make_figure(World *world, int variant)
{
  g_autoptr(VlxRenderer) renderer = vlx_renderer_new(world->scene);

  return g_object_ref(vlx_renderer_get_figure(renderer));
}

static void
show_figures(VlxFigure *figure)
{
  g_object_set(figure, "show-color-bar", TRUE, "show-scale-bar", TRUE, "show-orientation", TRUE,
               NULL);
}

static void
measure(World *world)
{
  g_autoptr(GList) volumes = vlx_scene_list_volumes(world->scene);
  g_autoptr(GList) measurements = vlx_scene_list_measurements(world->scene);

  for (GList *v = volumes; v != NULL; v = v->next) {
    g_autoptr(VlxStatisticsTable) labels = vlx_volume_compute_label_statistics(v->data, NULL, NULL);
    g_free(labels != NULL ? vlx_statistics_table_to_json(labels) : NULL);
    for (GList *m = measurements; m != NULL; m = m->next) {
      g_autoptr(VlxStatisticsTable) region =
          vlx_volume_compute_region_statistics(v->data, m->data, NULL, NULL);
      g_free(region != NULL ? vlx_statistics_table_to_csv(region) : NULL);
    }
  }
}

void
study_use(World *world, gpointer object)
{
  g_autoptr(VlxRenderer) renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", world->scene, "backend", VLX_BACKEND_CPU, NULL);
  g_autoptr(VlxSliceRenderer) slicer =
      VLX_IS_SLICE_RENDERER(object) ? g_object_ref(object) : vlx_slice_renderer_new(world->scene);
  g_autoptr(GError) error = NULL;

  show_figures(vlx_renderer_get_figure(renderer));
  show_figures(vlx_slice_renderer_get_figure(slicer));
  g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, WIDTH, HEIGHT, NULL, &error);
  g_assert_no_error(error);
  g_autoptr(VlxBuffer) slice = vlx_slice_renderer_render(slicer, WIDTH, HEIGHT, NULL, &error);
  g_assert_true(picture != NULL && slice != NULL);
  g_assert_no_error(error);
  vlx_pick_free(vlx_renderer_pick(renderer, WIDTH, HEIGHT, 20, 15));
  vlx_slice_renderer_step(slicer, 1);
  measure(world);
}

/* Times terrain, progressive meshes, mesh clips and the boundary box on the CPU back end.
 *
 *   bench-surfaces [terrain|fidelity|million|clips]...
 *
 * Times are medians, of the clock and of the processor time of all threads together. */
#include "support.h"
#include "timing.h"

#include <stdio.h>

#define SIZE 512
#define RUNS 25

typedef struct {
  double wall, processor; /* ms */
} Time;

static Time
now(void)
{
  return (Time){wall_ms(), cpu_ms()};
}

static Time
since(Time start)
{
  Time end = now();
  return (Time){end.wall - start.wall, end.processor - start.processor};
}

static Time
median_time(const Time times[RUNS])
{
  double wall[RUNS], processor[RUNS];

  for (int i = 0; i < RUNS; i++) {
    wall[i] = times[i].wall;
    processor[i] = times[i].processor;
  }
  return (Time){median(wall, RUNS), median(processor, RUNS)};
}

static void
report(const char *what, Time time)
{
  printf("%-56s %9.2f ms %9.2f ms of processor\n", what, time.wall, time.processor);
}

static void
report_change(const char *what, Time time, Time base)
{
  printf("%-56s %+9.1f %%  %+9.1f %%\n", what, 100 * (time.wall / base.wall - 1),
         100 * (time.processor / base.processor - 1));
}

static Time
time_frame(VlxRenderer *renderer, int step)
{
  set_camera(vlx_renderer_get_scene(renderer), "azimuth", 10 + 360.0 * step / RUNS, "elevation",
             30.0, NULL);

  Time start = now();
  g_object_unref(vlx_renderer_render(renderer, SIZE, SIZE, NULL, NULL));
  return since(start);
}

/* Orbits up to four scenes in turn, frame by frame, so that a drift in speed touches all alike. */
static void
orbit(VlxScene **scenes, int count, Time *medians)
{
  VlxRenderer *renderers[4];
  Time times[4][RUNS];

  for (int i = 0; i < count; i++) {
    renderers[i] =
        g_object_new(VLX_TYPE_RENDERER, "scene", scenes[i], "backend", VLX_BACKEND_CPU, NULL);
    time_frame(renderers[i], 0);
  }
  for (int step = 0; step < RUNS; step++)
    for (int i = 0; i < count; i++)
      times[i][step] = time_frame(renderers[i], step);
  for (int i = 0; i < count; i++) {
    medians[i] = median_time(times[i]);
    g_object_unref(renderers[i]);
  }
}

static VlxBuffer *
hills(gsize side)
{
  g_autofree float *heights = g_new(float, side *side);

  for (gsize y = 0; y < side; y++)
    for (gsize x = 0; x < side; x++)
      heights[y * side + x] =
          20 * sin(x / 31.0) * cos(y / 23.0) + 5 * sin(x / 5.0 + 3 * cos(y / 9.0));
  return buffer_new(heights, VLX_ELEMENT_TYPE_FLOAT32, side, side, 1, 1);
}

static Time
time_map(gsize side)
{
  g_autoptr(VlxBuffer) heights = hills(side);
  Time times[RUNS];

  for (int i = 0; i < RUNS; i++) {
    Time start = now();
    g_object_unref(vlx_buffer_compute_intensity_level_map(heights, 8, 5, NULL, 0, NULL, NULL));
    times[i] = since(start);
  }
  return median_time(times);
}

static void
bench_terrain(void)
{
  g_autoptr(VlxBuffer) heights = hills(400);
  VlxScene *scenes[2];
  Time times[2];

  report("Level map of 400×400 points, D = 8, L = 5", time_map(400));
  report("Level map of ten times as many", time_map(1265));
  for (int i = 0; i < 2; i++) {
    g_autoptr(VlxSurface) terrain = vlx_surface_new_terrain(heights, NULL, NULL, NULL);
    if (i == 0)
      g_clear_pointer(&terrain->data.mesh->levels, g_free);
    scenes[i] = vlx_scene_new();
    vlx_scene_add_surface(scenes[i], terrain);
  }
  orbit(scenes, 2, times);
  report("Frame of that terrain without the map", times[0]);
  report_change("  with it", times[1], times[0]);
  for (int i = 0; i < 2; i++)
    g_object_unref(scenes[i]);
}

static void
bench_fidelity(void)
{
  const char *names[] = {"lumpy ball", "knot", "torus", "ball"};

  for (int i = 0; i < 4; i++) {
    g_autoptr(Mesh) mesh = mesh_new();
    if (i == 1)
      mesh_add_knot(mesh, 190, 16);
    else if (i == 2)
      mesh_add_torus(mesh, 30, 12, 84, 36);
    else
      mesh_add_ball(mesh, 40, i == 0 ? 0.2 : 0, 23);

    Comparison result = compare_with_uniform(mesh, 0.17, SIZE, 5);
    printf("Cel %s with 17%% of %u triangles: %u pixels differ; uniformly, %u; ratio %.2f\n",
           names[i], mesh->faces->len, result.refined / 5, result.uniform / 5,
           (double)result.refined / result.uniform);
  }
}

static void
bench_million(void)
{
  g_autoptr(Mesh) mesh = mesh_new();
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(VlxRenderer) renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", scene, "backend", VLX_BACKEND_CPU, NULL);

  mesh_add_ball(mesh, 40, 0.2, 289);
  set_camera(scene, "zoom", 1.5, NULL);

  VlxSurface *surface = add_surface(scene, mesh, (VlxColor){1, 1, 1, 1});
  report("A million triangles: first frame", time_frame(renderer, 0));
  g_object_set(surface, "triangle-budget", 1000, NULL);
  report("  simplifying them", time_frame(renderer, 0));
  for (int i = 0; i < 6; i++) {
    guint budget = ((guint[]){0, 170000, 20000})[i / 2];
    g_autofree char *what = g_strdup_printf("  %s frame of %u", i % 2 ? "cel" : "smooth",
                                            budget > 0 ? budget : mesh->faces->len);
    Time time;

    g_object_set(surface, "triangle-budget", budget, NULL);
    g_object_set(scene, "render-style", i % 2 ? VLX_RENDER_STYLE_CEL : VLX_RENDER_STYLE_SMOOTH,
                 NULL);
    orbit(&scene, 1, &time);
    report(what, time);
  }
}

static void
bench_clips(void)
{
  const char *names[] = {"Frame of the phantom", "  with the boundary box",
                         "  within a torus of 4,096 triangles", "  outside that torus"};
  g_autoptr(VlxBuffer) head = vlx_phantom_make_head(1, NULL, NULL, NULL);
  g_autoptr(Mesh) mesh = mesh_new();
  VlxScene *scenes[4];
  Time times[4];

  mesh_add_torus(mesh, 60, 30, 64, 32);
  for (int i = 0; i < 4; i++) {
    scenes[i] = g_object_new(VLX_TYPE_SCENE, "primary", head, "show-boundary-box", i == 1, NULL);

    g_autoptr(VlxClip) clip = mesh_clip(mesh, NULL);
    g_object_set(clip, "enabled", i >= 2, "invert", i == 3, NULL);
    vlx_scene_add_clip(scenes[i], clip);
  }
  orbit(scenes, 4, times);
  report(names[0], times[0]);
  for (int i = 0; i < 4; i++) {
    if (i > 0)
      report_change(names[i], times[i], times[0]);
    g_object_unref(scenes[i]);
  }
}

int
main(int argc, char **argv)
{
  const char *names[] = {"terrain", "fidelity", "million", "clips"};
  void (*const parts[])(void) = {bench_terrain, bench_fidelity, bench_million, bench_clips};

  for (gsize i = 0; i < G_N_ELEMENTS(parts); i++)
    if (argc < 2 || g_strv_contains((const char *const *)argv + 1, names[i]))
      parts[i]();
  return 0;
}

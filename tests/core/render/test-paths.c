/* Path tracing, against answers that are known in advance and against the reference path tracer. */
#include "backends.h"
#include "common.h"
#include "panorama.h"
#include "scenes.h"

#include <glib/gstdio.h>

#define TRACED "illumination=path-traced environment=uniform tone-mapping=none denoise=0 "
#define LIT TRACED "light-azimuth=40 light-elevation=25 exposure=-3 view-height=34 size=19x15x13 "
#define BLOCKS 3 /* along a side, each of which is one pixel of the reference's */
#define SIDE (8 * BLOCKS)

static VlxRenderer *deep_renderers[BACKEND_REFERENCE];

static VlxBuffer *
render_deep(Backend backend, VlxScene *scene, guint side)
{
  if (deep_renderers[backend] == NULL)
    deep_renderers[backend] = renderer_new(backend);
  g_object_set(deep_renderers[backend], "pixel-format", VLX_PIXEL_FORMAT_RGBA16, NULL);
  return render_with(deep_renderers[backend], scene, side, side);
}

static double
level_at(VlxBuffer *picture, guint x, guint y, guint channel)
{
  return vlx_buffer_get_value(picture, x, y, 0, channel) / G_MAXUINT16;
}

/* Linear and premultiplied. */
static double
light_at(VlxBuffer *picture, guint x, guint y, guint channel)
{
  return level_at(picture, x, y, 3) *
         (channel < 3 ? srgb_to_linear(level_at(picture, x, y, channel)) : 1);
}

static double
mean_light(VlxBuffer *picture, guint left, guint top, guint side, guint channel)
{
  double sum = 0;

  for (guint i = 0; i < side * side; i++)
    sum += light_at(picture, left + i % side, top + i / side, channel);
  return sum / (side * side);
}

static void
make_white(VlxScene *scene)
{
  g_autoptr(GList) surfaces = vlx_scene_list_surfaces(scene);

  for (VlxChannel c = 0; c < VLX_CHANNEL_OPACITY; c++)
    scene_set_curve(scene, c, (double[]){0, 1}, 2);
  for (GList *l = surfaces; l != NULL; l = l->next)
    g_object_set(l->data, "color", &(VlxColor){1, 1, 1, 1}, NULL);
}

/* Every path brings exactly the environment's light, so there is not even noise. */
static void
test_furnace(Backend backend, gconstpointer words)
{
  static const double opacities[][4] = {
      {10, 0, 100, 0.05}, {20, 0, 35, 0.9}, {30, 0, 30, 1}, {0, 1, 100, 1}};
  g_autoptr(VlxScene) scene = scene_new(words);

  scene_set(scene,
            "mode=diffuse diffuse-color=black ambient-color=#c08040 exposure=0 pixel-samples=3");
  make_white(scene);
  for (gsize look = 0; look < G_N_ELEMENTS(opacities); look++) {
    scene_set_curve(scene, VLX_CHANNEL_OPACITY, opacities[look], 4);
    g_autoptr(VlxBuffer) picture = render_deep(backend, scene, SIDE);
    double worst = 0;

    for (guint i = 0; i < SIDE * SIDE * 3; i++)
      if (level_at(picture, i / 3 % SIDE, i / 3 / SIDE, 3) > 0)
        worst = fmax(worst, fabs(255 * level_at(picture, i / 3 % SIDE, i / 3 / SIDE, i % 3) -
                                 (0xC0 - 0x40 * (i % 3))));
    check_above(mean_light(picture, 0, 0, SIDE, 3), 0.05);
    check_below(worst, 0.05);
  }
}

static VlxScene *
front_view_new(VlxBuffer *volume, double spacing, const char *words)
{
  VlxScene *scene = vlx_scene_new();

  scene_take_volume(scene, volume, spacing);
  make_white(scene);
  vlx_transfer_function_set_opacity_unit(vlx_scene_get_transfer_function(scene), VLX_DEFAULT_ROW,
                                         1);
  scene_set(scene, TRACED "projection=parallel show-boundary-box=0 background-color=#00000000 "
                          "ambient-color=black shadow-softness=0 mode=diffuse");
  scene_set(scene, words);
  return scene;
}

/* A slab of optical depth τ and albedo ρ, seen head on and lit at the cosine μ with the irradiance
 * π, scatters ρ/4 × μ/(1 + μ) × (1 − e^(−τ(1 + 1/μ))) once. Later scatterings add less than ρ of
 * that. */
static void
test_slab(Backend backend, gconstpointer unused)
{
  const double tau = 1.2, mu = cos(G_PI / 3), albedo = 0.005;
  VlxBuffer *volume =
      volume_new(VLX_ELEMENT_TYPE_UINT8, (int[]){70, 15, 13}, 1, constant_voxel, &(double){9});
  g_autoptr(VlxScene) scene =
      front_view_new(volume, 1, "view-height=6 light-azimuth=60 exposure=9 pixel-samples=64");

  for (VlxChannel c = 0; c < VLX_CHANNEL_OPACITY; c++)
    scene_set_curve(scene, c, (double[]){0, 1.055 * pow(albedo, 1 / 2.4) - 0.055}, 2);
  scene_set_curve(scene, VLX_CHANNEL_OPACITY, (double[]){0, -expm1(-tau / 15)}, 2);

  g_autoptr(VlxBuffer) picture = render_deep(backend, scene, SIDE);
  double expected = 512 * albedo / 4 * mu / (1 + mu) * -expm1(-tau * (1 + 1 / mu));
  check_near(mean_light(picture, 0, 0, SIDE, 3), -expm1(-tau), 0.005);
  check_near(mean_light(picture, 0, 0, SIDE, 1) / expected, 1, 0.015);
}

/* A wall whose face is at y = −8, and a ball of radius 4 at y = 4. */
static double
wall_and_ball(int x, int y, int z, int component, gconstpointer data)
{
  double outside = fmin(y - 12.5 + 8, hypot(hypot(x - 22.5, y - 12.5 - 4), z - 10.5) - 4);
  return CLAMP(128 - 40 * outside, 0, 255);
}

static void
test_shadow(Backend backend, gconstpointer unused)
{
  VlxBuffer *volume =
      volume_new(VLX_ELEMENT_TYPE_UINT8, (int[]){46, 26, 22}, 1, wall_and_ball, NULL);
  g_autoptr(VlxScene) scene = front_view_new(
      volume, 1, "view-height=16 pan-x=-12 light-azimuth=45 exposure=3 pixel-samples=8");
  double area = 0, centre[2] = {0, 0}, lit = 8 * srgb_to_linear(0.3) * M_SQRT1_2;

  for (VlxChannel c = 0; c < VLX_CHANNEL_OPACITY; c++)
    scene_set_curve(scene, c, (double[]){0, 0.3}, 2);
  scene_set_curve(scene, VLX_CHANNEL_OPACITY, (double[]){128, 0, 128, 1}, 4);

  g_autoptr(VlxBuffer) picture = render_deep(backend, scene, 32);
  for (guint y = 0; y < 32; y++)
    for (guint x = 0; x < 30; x++) {
      double dark = 1 - light_at(picture, x, y, 0) / lit;
      area += dark / 4;
      centre[0] += dark / 4 * (x + 0.5 - 16) / 2;
      centre[1] += dark / 4 * (y + 0.5 - 16) / 2;
    }
  check_near(mean_light(picture, 0, 0, 4, 0) / lit, 1, 0.02);
  check_below(mean_light(picture, 14, 14, 4, 0) / lit, 0.02);
  check_near(area / (G_PI * 4 * 4 * M_SQRT2), 1, 0.08);
  /* Light leaves the wall 0.75 voxels in front of a point that is about 0.1 behind its face. */
  check_near(centre[0] / area, 0.65, 0.2);
  check_near(centre[1] / area, 0, 0.1);
}

static void
test_error_halves(Backend backend, gconstpointer unused)
{
  g_autoptr(VlxScene) scene = scene_new(LIT "environment=studio pixel-samples=1024");
  g_autoptr(VlxBuffer) converged = render_deep(backend, scene, SIDE);
  double errors[2] = {0, 0};

  for (guint i = 0, paths = 16; i < 2; i++, paths *= 4) {
    g_object_set(scene, "pixel-samples", paths, NULL);
    g_autoptr(VlxBuffer) picture = render_deep(backend, scene, SIDE);
    for (guint p = 0; p < SIDE * SIDE; p++)
      errors[i] +=
          pow(light_at(picture, p % SIDE, p / SIDE, 1) - light_at(converged, p % SIDE, p / SIDE, 1),
              2) /
          (1 - paths / 1024.0);
  }
  /* Stratification gains a little more. */
  check_near(sqrt(errors[0] / errors[1]), 2.15, 0.35);
}

/* Bright toward one corner, so that a turned or mirrored map would show. */
static void
corner_sky(double x, double y, double z, double radiance[3])
{
  radiance[0] = 0.05 + 3 * pow(fmax(0.8 * x + 0.6 * z, 0), 4);
  radiance[1] = 0.05 + 3 * pow(fmax(y, 0), 4);
  radiance[2] = 0.05 + 3 * pow(fmax(-0.6 * x - 0.8 * z, 0), 4);
}

typedef struct {
  const char *name, *words;
  Backend gl; /* llvmpipe is slow to compile, so one dialect at most draws each */
  gboolean has_sky, has_ring;
  Estimate *expected;
} Case;

static Case cases[] = {
    {"panorama", LIT "look=solid shininess=60 specular-color=#ffc080", BACKEND_GL, TRUE},
    {"lens",
     LIT "ambient-color=#90a0c0 aperture=40 focus-distance=45 shadow-softness=30 near-plane=55",
     BACKEND_GL},
    {"clips", LIT "look=band grid=sheared type=int16 clip=prism clip=!cylinder clip=plane",
     BACKEND_GL_ES},
    {"meshes", LIT "look=solid clip=!torus clip=sphere", BACKEND_GL, TRUE, TRUE},
    {"volumes",
     LIT "labels=other + size=9x8x7 data=rgba opacity=0.6 + size=7x9x8 look=band role=tint",
     BACKEND_GL_ES},
    {"labels", LIT "data=none labels=same smooth-labels=1 clip=!box", BACKEND_GL},
    {"holes", LIT "type=float32 data=holes look=gradient grid=oblique", BACKEND_GL_ES},
    {"cubic", LIT "filter=cubic look=solid type=uint16 mode=diffuse", BACKEND_REFERENCE},
    {"far", LIT "grid=far filter=nearest projection=parallel", BACKEND_REFERENCE},
};

static void
add_ring(VlxScene *scene, double z, double opacity, gboolean clipped)
{
  g_autoptr(VlxBuffer) vertices = NULL;
  g_autoptr(VlxBuffer) faces = NULL;

  torus_new(13, 3, 6, &vertices, &faces);
  g_autoptr(VlxSurface) ring = vlx_surface_new(vertices, faces, NULL, NULL);
  g_object_set(ring, "opacity", opacity, "smooth", FALSE, "clipped", clipped, "position-z", z,
               "color", &(VlxColor){0.9, 0.8, opacity / 2, 1}, NULL);
  g_object_set_data_full(G_OBJECT(ring), "reference-vertices", vlx_buffer_get_bytes(vertices),
                         (GDestroyNotify)g_bytes_unref);
  g_object_set_data_full(G_OBJECT(ring), "reference-faces", vlx_buffer_get_bytes(faces),
                         (GDestroyNotify)g_bytes_unref);
  vlx_scene_add_surface(scene, ring);
}

/* Each block, and the whole picture, must be within the noise of the reference. */
static void
check_converged(VlxBuffer *picture, const Estimate *expected, double paths, double reference_paths)
{
  const guint count = BLOCKS * BLOCKS, side = SIDE / BLOCKS;
  const double share = 1 / reference_paths + 1 / (paths * side * side);

  for (guint c = 0; c < 4; c++) {
    double gain = c < 3 ? 8 : 1, found = 0, wanted = 0, variance = 0;
    for (guint i = 0; i < count; i++) {
      double light = gain * mean_light(picture, i % BLOCKS * side, i / BLOCKS * side, side, c);
      check_near(light, expected[i].mean[c],
                 4.5 * sqrt(expected[i].variance[c] * share) + 8 * share);
      found += light;
      wanted += expected[i].mean[c];
      variance += expected[i].variance[c] * share;
    }
    g_test_message("Channel %u is %.4f of the reference's, give or take %.4f", c, found / wanted,
                   sqrt(variance) / wanted);
    check_near(found / wanted, 1, 4 * sqrt(variance) / wanted + 0.003);
  }
}

static void
test_reference(Backend backend, gconstpointer data)
{
  Case *self = &cases[(const Case *)data - cases];
  guint reference_paths = g_test_thorough() ? 40000 : 1500;
  guint paths = g_test_thorough() ? 1024 : backend < BACKEND_GL && !IS_SANITIZED ? 128 : 24;
  g_autoptr(VlxScene) scene = scene_new(self->words);
  g_autoptr(GByteArray) panorama = panorama_new(corner_sky, 48);
  g_autofree char *path = panorama_save(panorama);

  g_object_set(scene, "pixel-samples", paths, "environment", self->has_sky ? path : "uniform",
               NULL);
  if (self->has_ring) {
    add_ring(scene, 7, 0.6, FALSE);
    add_ring(scene, -4, 1, TRUE);
  }
  if (self->expected == NULL) {
    self->expected = g_new(Estimate, (gsize)BLOCKS * BLOCKS);
    reference_trace(scene, self->has_sky ? corner_sky : NULL, BLOCKS, reference_paths,
                    self->expected);
  }

  g_autoptr(VlxBuffer) picture = render_deep(backend, scene, SIDE);
  check_converged(picture, self->expected, paths, reference_paths);
  g_remove(path);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  add_backend_tests("/furnace/volume", BACKEND_GL, test_furnace, LIT);
  add_backend_tests("/furnace/shapes", BACKEND_GL, test_furnace,
                    LIT "clip=!torus clip=sphere surface=0.6");
  add_backend_tests("/slab", BACKEND_GL, test_slab, NULL);
  add_backend_tests("/shadow", BACKEND_GL, test_shadow, NULL);
  add_backend_tests("/error-halves", BACKEND_BASELINE, test_error_halves, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *path = g_strconcat("/reference/", cases[i].name, NULL);
    add_backend_tests(path, BACKEND_AVX512, test_reference, &cases[i]);
    if (g_test_thorough())
      add_gl_tests(path, test_reference, &cases[i]);
    else if (cases[i].gl != BACKEND_REFERENCE)
      add_tests_between(path, cases[i].gl, cases[i].gl, test_reference, &cases[i]);
  }

  int status = run_backend_tests();
  for (gsize i = 0; i < G_N_ELEMENTS(deep_renderers); i++)
    g_clear_object(&deep_renderers[i]);
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
    g_free(cases[i].expected);
  return status;
}

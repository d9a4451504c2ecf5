/* A path-traced picture as a whole: how it is refined, what is drawn over it, and its formats. */
#include "backends.h"
#include "reference-paths.h"
#include "scenes.h"

#define TRACED "illumination=path-traced denoise=0 size=19x15x13 pixel-samples=7 "
#define BUSY TRACED "clip=!sphere surface=0.5 show-boundary-box=1 aperture=5 pixel-filter=tent"

static gboolean
same_bytes(VlxBuffer *a, VlxBuffer *b)
{
  g_autoptr(GBytes) first = vlx_buffer_get_bytes(a);
  g_autoptr(GBytes) second = vlx_buffer_get_bytes(b);

  return g_bytes_equal(first, second);
}

static VlxRenderer *
deep_renderer_new(Backend backend)
{
  VlxRenderer *renderer = renderer_new(backend);

  g_object_set(renderer, "pixel-format", VLX_PIXEL_FORMAT_RGBA16, NULL);
  return renderer;
}

static void
test_batches(Backend backend, gconstpointer unused)
{
  g_autoptr(VlxScene) scene = scene_new(backend < BACKEND_GL ? BUSY : TRACED);
  g_autoptr(VlxRenderer) renderer = deep_renderer_new(backend);
  g_autoptr(VlxBuffer) whole = render_with(renderer, scene, 45, 37);

  for (guint samples = 1; samples <= 7; samples = 2 * samples + 1) {
    g_autoptr(VlxBuffer) refined = vlx_renderer_refine(renderer, 45, 37, samples, NULL, NULL);
    g_assert_cmpint(same_bytes(refined, whole), ==, samples == 7);
  }
}

static char *
digest_picture(void)
{
  g_autoptr(VlxScene) scene = scene_new(BUSY);
  g_autoptr(VlxRenderer) renderer = deep_renderer_new(BACKEND_AVX512);
  g_autoptr(VlxBuffer) picture = render_with(renderer, scene, 70, 70);
  g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(picture);

  return g_compute_checksum_for_bytes(G_CHECKSUM_MD5, bytes);
}

static void
test_threads(void)
{
  if (g_test_subprocess()) {
    g_autofree char *digest = digest_picture();
    g_print("%s\n", digest);
    return;
  }

  g_autofree char *digest = digest_picture();
  g_autofree char *pattern = g_strdup_printf("*%s*", digest);
  for (int i = 0; i < 2; i++) {
    g_setenv("VOLUMEX_THREADS", i == 0 ? "1" : "5", TRUE);
    g_test_trap_subprocess(NULL, 0, 0);
    g_test_trap_assert_passed();
    g_test_trap_assert_stdout(pattern);
  }
  g_unsetenv("VOLUMEX_THREADS");
}

static void
cancel(VlxRenderer *renderer, double fraction, GCancellable *cancellable)
{
  g_cancellable_cancel(cancellable);
}

static void
test_cancel(Backend backend, gconstpointer unused)
{
  g_autoptr(VlxScene) scene = scene_new(TRACED);
  g_autoptr(VlxRenderer) renderer = renderer_new(backend);
  g_autoptr(VlxBuffer) expected = render_with(renderer, scene, 64, 64);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;

  g_signal_connect(renderer, "progress", G_CALLBACK(cancel), cancellable);
  g_autoptr(VlxBuffer) cancelled =
      vlx_renderer_refine(renderer, 512, 512, 1024, cancellable, &error);
  g_assert_null(cancelled);
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);

  g_autoptr(VlxBuffer) again = vlx_renderer_refine(renderer, 64, 64, 7, NULL, NULL);
  g_assert_true(same_bytes(again, expected));
}

/* Each picture must be what a new renderer draws, so no majorant or mesh is out of date. */
static void
test_changes(Backend backend, gconstpointer unused)
{
  g_autoptr(VlxScene) scene = scene_new(TRACED);
  g_autoptr(GRand) random = g_rand_new_with_seed(5);

  for (int change = 0; change < 6; change++) {
    if (change == 1)
      scene_set_curve(scene, VLX_CHANNEL_OPACITY, (double[]){5, 0, 20, 0.9}, 4);
    else if (change == 2)
      volume_scribble(vlx_scene_get_primary(scene), random, (double[]){255}, 1);
    else if (change > 2)
      scene_set(scene, change == 3   ? "scale-x=0.5"
                       : change == 4 ? "environment=uniform"
                                     : "ambient-color=red");

    g_autoptr(VlxRenderer) fresh = renderer_new(backend);
    g_autoptr(VlxBuffer) expected = render_with(fresh, scene, 24, 24);
    g_autoptr(VlxBuffer) picture = render(backend, scene, 24, 24);
    g_assert_true(same_bytes(picture, expected));
    if (backend < BACKEND_GL && change % 2 == 0) {
      scene_set(scene, "illumination=local");
      g_object_unref(render(backend, scene, 24, 24));
      scene_set(scene, "illumination=path-traced");
    }
  }
}

/* An opaque white cube in uniform light of the colour @words give. */
static VlxScene *
cube_new(const char *words)
{
  VlxScene *scene = slab_new(20, (VlxColor){1, 1, 1, 1});

  scene_set(scene, "mode=diffuse illumination=path-traced environment=uniform diffuse-color=black "
                   "tone-mapping=none denoise=0 pixel-samples=4 view-height=40");
  scene_set(scene, words);
  return scene;
}

static void
test_exposure(Backend backend, gconstpointer unused)
{
  g_autoptr(VlxScene) scene = cube_new("ambient-color=#606060 exposure=2 background-color=#336699");
  double light = 4 * srgb_to_linear(0x60 / 255.0), raised = pow(light, 1.6);

  for (int filmic = 0; filmic < 2; filmic++) {
    scene_set(scene, filmic ? "tone-mapping=filmic" : "tone-mapping=none");
    g_autoptr(VlxBuffer) picture = render(backend, scene, 16, 16);
    check_near(srgb_to_linear(pixel_at(picture, 8, 8, 0) / 255),
               filmic ? raised / (raised + 0.26) : light, 0.004);
    for (guint c = 0; c < 3; c++)
      check_near(pixel_at(picture, 0, 0, c), 0x33 * (c + 1), 0);
  }
}

/* Markers keep their own colour, and matter in front of them hides them. */
static void
test_markers(Backend backend, gconstpointer unused)
{
  g_autoptr(VlxScene) scene = cube_new("ambient-color=#606060 exposure=-1");

  for (int side = -1; side <= 1; side += 2) {
    g_autoptr(VlxMarker) marker =
        g_object_new(VLX_TYPE_MARKER, "position-x", 5.0 * side, "position-y", 15.0 * side, "size",
                     9.0, "color", &(VlxColor){0, 1, 0, 1}, "on-top", FALSE, NULL);
    vlx_scene_add_marker(scene, marker);
  }

  g_autoptr(VlxBuffer) picture = render(backend, scene, 64, 64);
  check_near(pixel_at(picture, 24, 32, 1), 255, 0);
  check_near(pixel_at(picture, 24, 32, 0), 0, 0);
  check_near(pixel_at(picture, 40, 32, 1), pixel_at(picture, 32, 40, 0), 0);
}

/* With nothing to trace, lines are the ray caster's. Other modes are ray cast altogether. */
static void
test_as_ray_cast(Backend backend, gconstpointer words)
{
  g_autoptr(VlxScene) scene = scene_new(words);
  g_autoptr(GList) surfaces = vlx_scene_list_surfaces(scene);

  for (GList *l = surfaces; l != NULL; l = l->next)
    g_object_set(l->data, "style", VLX_SURFACE_STYLE_WIREFRAME, NULL);

  scene_set(scene, "illumination=shadows");
  g_autoptr(VlxBuffer) expected = render(backend, scene, 48, 48);
  scene_set(scene, "illumination=path-traced pixel-samples=1");
  g_autoptr(VlxBuffer) picture = render(backend, scene, 48, 48);
  check_alike(picture, expected, 0, words);
}

/* A path meets matter as often as the ray caster finds it opaque. */
static void
test_coverage(Backend backend, gconstpointer unused)
{
  static const char *const scenes[] = {
      "size=1x1x1",
      "size=9x7x1 elevation=70",
      "size=2x3x2 labels=same",
      "type=int8 grid=mirrored",
      "type=int32 data=reversed",
      "type=uint32 look=relative scale-y=0.3",
      "data=pairs",
      "data=rgb type=float32 filter=cubic",
      "labels=wide filter=nearest",
      "data=none labels=other",
      "alpha-test=less alpha-threshold=0.15",
      "zoom=12",
      "far-plane=85 pan-x=9",
      "opacity=0.1",
      "clip=slab",
      "clip=!plane clip=!sphere clip=!prism",
      "clip=torus",
      "visible=0 surface=0.4",
  };

  for (gsize i = 0; i < G_N_ELEMENTS(scenes); i++) {
    g_autoptr(VlxScene) scene = scene_new(scenes[i]);
    double covered[2] = {0, 0};

    for (int traced = 0; traced < 2; traced++) {
      scene_set(scene, traced ? "illumination=path-traced denoise=0 pixel-samples=32"
                              : "step=0.25 pixel-samples=4");
      g_autoptr(VlxBuffer) picture = render(backend, scene, 24, 24);
      for (guint p = 0; p < 24 * 24; p++)
        covered[traced] += pixel_at(picture, p % 24, p / 24, 3) / (255 * 24 * 24);
    }
    if (covered[0] < 0.02 || fabs(covered[1] - covered[0]) > 0.003 + 0.012 * covered[0])
      g_test_fail_printf("%s covers %.4f, and not %.4f", scenes[i], covered[1], covered[0]);
  }
}

static void
test_sixteen_bits(Backend backend, gconstpointer words)
{
  g_autoptr(VlxScene) scene = scene_new(words);
  g_autoptr(VlxRenderer) renderer = renderer_new(backend);

  g_object_set(vlx_renderer_get_figure(renderer), "title", "Ink", NULL);
  g_autoptr(VlxBuffer) shallow = render_with(renderer, scene, 48, 40);
  g_object_set(renderer, "pixel-format", VLX_PIXEL_FORMAT_RGBA16, NULL);
  g_autoptr(VlxBuffer) deep = render_with(renderer, scene, 48, 40);
  double worst = 0, between = 0;

  for (guint i = 0; i < 48 * 40 * 4; i++) {
    double level = vlx_buffer_get_value(deep, i / 4 % 48, i / 4 / 48, 0, i % 4) / 257;
    worst =
        fmax(worst, fabs(level - vlx_buffer_get_value(shallow, i / 4 % 48, i / 4 / 48, 0, i % 4)));
    between += level != round(level);
  }
  check_below(worst, 1.6);
  check_above(between, 500);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  add_backend_tests("/batches", BACKEND_GL, test_batches, NULL);
  g_test_add_func("/threads", test_threads);
  add_backend_tests("/cancel", BACKEND_BASELINE, test_cancel, NULL);
  add_tests_between("/changes", BACKEND_AVX512, BACKEND_GL, test_changes, NULL);
  add_backend_tests("/exposure", BACKEND_BASELINE, test_exposure, NULL);
  add_backend_tests("/markers", BACKEND_GL, test_markers, NULL);
  add_backend_tests("/ray-cast/lines", BACKEND_GL, test_as_ray_cast,
                    "visible=0 show-boundary-box=1 surface=1 clip=plane");
  add_backend_tests("/ray-cast/maximum", BACKEND_BASELINE, test_as_ray_cast, "blend-mode=maximum");
  add_backend_tests("/ray-cast/unlit", BACKEND_BASELINE, test_as_ray_cast, "mode=classified");
  add_backend_tests("/coverage", BACKEND_AVX512, test_coverage, NULL);
  add_backend_tests("/sixteen-bits/cast", BACKEND_GL, test_sixteen_bits, "background-color=navy");
  add_backend_tests("/sixteen-bits/traced", BACKEND_BASELINE, test_sixteen_bits,
                    TRACED "background-color=navy stereo=side-by-side");
  return run_backend_tests();
}

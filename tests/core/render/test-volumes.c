/* Several volumes in one scene, and time: pictures whose answer is known in advance. */
#include "backends.h"
#include "scenes.h"

#define SIDE 21 /* pixels; odd, so that one ray goes through the middle */
#define MIDDLE (SIDE / 2)

static const VlxColor red = {1, 0, 0, 0.05}, green = {0, 1, 0, 0.02}, blue = {0, 0, 1, 0.5};

/* Adds a cube like that of slab_new(), @nearer mm toward the eye. */
static VlxVolume *
add_slab(VlxScene *scene, double side, VlxColor color, double nearer)
{
  g_autoptr(VlxScene) other = slab_new(side, color);
  g_autoptr(GList) volumes = vlx_scene_list_volumes(other);

  vlx_volume_set_matrix(volumes->data,
                        (double[]){1, 0, 0, 0, 0, 1, 0, nearer, 0, 0, 1, 0, 0, 0, 0, 1}, NULL);
  vlx_scene_add_volume(scene, volumes->data);
  return volumes->data;
}

static void
check_middle_at(Backend backend, VlxScene *scene, const char *words, const double expected[4],
                const char *where)
{
  scene_set(scene, words);
  g_autoptr(VlxBuffer) picture = render(backend, scene, SIDE, SIDE);

  for (int c = 0; c < 4; c++)
    check_between(words, pixel_at(picture, MIDDLE, MIDDLE, c), 255 * expected[c] - 1.1,
                  255 * expected[c] + 1.1, where);
}

/* The last four are the premultiplied colour. */
#define check_middle(backend, scene, words, ...) \
  check_middle_at(backend, scene, words, (const double[]){__VA_ARGS__}, G_STRLOC)

static void
test_extinctions_add(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(20, red);
  VlxVolume *second = add_slab(scene, 20, green, 0);

  for (int i = 0; i < 2; i++) {
    double opacity = i == 0 ? 1 : 0.4;
    double r = -log(0.95), g = -log(0.98) * opacity, alpha = 1 - exp(-20 * (r + g));
    g_object_set(second, "opacity", opacity, NULL);
    check_middle(backend, scene, "step=0.7", alpha * r / (r + g), alpha * g / (r + g), 0, alpha);
    vlx_scene_move_volume(scene, second, i);
    check_middle(backend, scene, "step=6", alpha * r / (r + g), alpha * g / (r + g), 0, alpha);
  }

  double alone = 1 - pow(0.95, 20);
  g_object_set(second, "visible", FALSE, NULL);
  check_middle(backend, scene, "", alone, 0, 0, alone);
}

/* The green cube is in front of the red one, and shares 8 mm with it. */
static void
test_depth_order(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(20, red);
  double r = -log(0.95), g = -log(0.98), both = 1 - exp(-8 * (r + g));
  double past_green = exp(-12 * g), past_red = exp(-12 * r), alpha = 1 - exp(-20 * (r + g));

  add_slab(scene, 20, green, 12);
  check_middle(backend, scene, "step=0.2",
               past_green * (both * r / (r + g) + (1 - both) * (1 - past_red)),
               1 - past_green + past_green * both * g / (r + g), 0, alpha);
  check_middle(backend, scene, "azimuth=180", 1 - past_red + past_red * both * r / (r + g),
               past_red * (both * g / (r + g) + (1 - both) * (1 - past_green)), 0, alpha);
  check_middle(backend, scene, "blend-mode=first-hit", 1, 0, 0, 1);
  check_middle(backend, scene, "blend-mode=min-opacity", 0, 1, 0, 1);
  check_middle(backend, scene, "blend-mode=max-opacity", r / (r + g), g / (r + g), 0, 1);
}

static void
test_opacity_alone(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = vlx_scene_new();
  double alpha = 1 - pow(0.5, 20 * 0.1);

  scene_set(scene, "show-boundary-box=0 background-color=#00000000 mode=classified");
  g_object_set(add_slab(scene, 20, blue, 0), "opacity", 0.1, NULL);
  check_middle(backend, scene, "", 0, 0, alpha, alpha);
  check_middle(backend, scene, "blend-mode=maximum", 0, 0, 0.05, 0.05);
  check_middle(backend, scene, "blend-mode=average", 0, 0, 0.05, 0.05);
}

static void
test_tints(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(20, red);
  g_autoptr(GList) first = vlx_scene_list_volumes(scene);
  double alpha = 1 - pow(0.95, 20);
  VlxVolume *tint = add_slab(scene, 30, blue, 0);

  g_object_set(tint, "role", VLX_VOLUME_ROLE_TINT, NULL);
  check_middle(backend, scene, "step=1", alpha / 2, 0, alpha / 2, alpha);
  g_object_set(tint, "opacity", 0.5, NULL);
  check_middle(backend, scene, "", alpha * 0.75, 0, alpha / 4, alpha);

  /* Two cover 1 − 0.75 × 0.5 of the red, in the ratio 0.25 to 0.5. */
  g_object_set(add_slab(scene, 30, (VlxColor){0, 1, 0, 0.5}, 0), "role", VLX_VOLUME_ROLE_TINT,
               NULL);
  check_middle(backend, scene, "", alpha * 0.375, alpha * 0.625 * 2 / 3, alpha * 0.625 / 3, alpha);
  g_object_set(first->data, "visible", FALSE, NULL);
  check_middle(backend, scene, "", 0, 0, 0, 0);
}

static void
test_projections_add(Backend backend, gconstpointer data)
{
  static const char *const modes[] = {"blend-mode=maximum", "blend-mode=minimum",
                                      "blend-mode=average"};
  g_autoptr(VlxScene) scene = slab_new(20, (VlxColor){1, 0, 0, 0.6});

  add_slab(scene, 10, (VlxColor){0, 1, 0, 0.7}, 30);
  g_object_set(add_slab(scene, 10, blue, 0), "opacity", 0.5, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(modes); i++)
    check_middle(backend, scene, modes[i], 0.6, 0.7, 0.25, 1);
}

/* More than a GL driver has texture units for, which projections need not mind. */
static void
test_many_channels(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(20, (VlxColor){1, 0, 0, 0.02});

  for (int i = 1; i < 40; i++)
    add_slab(scene, 20, (VlxColor){i % 2 == 0, i % 2 == 1, 0, 0.02}, 0);
  check_middle(backend, scene, "blend-mode=maximum", 0.4, 0.4, 0, 0.8);
}

/* The CPU then draws that one picture, and GL the next. */
static void
test_too_many_for_gl(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(20, (VlxColor){1, 1, 1, 0.0002});
  g_autoptr(VlxRenderer) renderer = renderer_new(backend);
  g_autofree char *reason = NULL;
  VlxBackend active;

  for (int i = 1; i < 200; i++)
    add_slab(scene, 20, (VlxColor){1, 1, 1, 0.0002}, 0);
  vlx_renderer_set_scene(renderer, scene);
  g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, 1, 1, NULL, NULL);
  g_object_get(renderer, "active-backend", &active, "fallback-reason", &reason, NULL);
  g_assert_cmpint(active, ==, VLX_BACKEND_CPU);
  g_assert_nonnull(strstr(reason, "200 volumes"));
  check_near(pixel_at(picture, 0, 0, 3), 255 * (1 - pow(0.9998, 20 * 200)), 1.1);

  g_autoptr(VlxScene) simple = slab_new(20, red);
  g_object_unref(render_with(renderer, simple, 1, 1));
}

static void
test_order_does_not_matter(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene =
      scene_new("look=solid depth-shading=1 surface=0.5 + grid=oblique type=int16 + role=tint");
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  g_autoptr(VlxBuffer) before = render(backend, scene, 50, 50);

  vlx_scene_move_volume(scene, volumes->data, 2);
  g_autoptr(VlxBuffer) after = render(backend, scene, 50, 50);
  check_above(compare(before, after, 1).covered, 0.2);
  check_below(compare(before, after, 1).worst, 1.5);
}

/* A floor, darkened beside a wall that belongs to another volume. */
static void
test_depth_shading_sees_all(Backend backend, gconstpointer data)
{
  const VlxColor stone = {1, 1, 1, 1};
  g_autoptr(VlxScene) scene = slab_new(40, stone);
  VlxVolume *wall = add_slab(scene, 40, stone, 0);

  vlx_volume_set_matrix(wall, (double[]){1, 0, 0, 21, 0, 1, 0, 40, 0, 0, 1, 0, 0, 0, 0, 1}, NULL);
  scene_set(scene, "depth-shading=1 target-x=0 target-set=1");
  g_autoptr(VlxBuffer) shaded = render(backend, scene, SIDE, SIDE);
  g_object_set(wall, "role", VLX_VOLUME_ROLE_TINT, NULL);
  g_autoptr(VlxBuffer) open = render(backend, scene, SIDE, SIDE);
  check_above(pixel_at(open, MIDDLE, MIDDLE, 0), 235);
  check_below(pixel_at(shaded, MIDDLE, MIDDLE, 0), pixel_at(open, MIDDLE, MIDDLE, 0) - 25);
}

static void
test_pick(void)
{
  g_autoptr(VlxScene) scene = slab_new(20, (VlxColor){1, 1, 1, 0});
  g_autoptr(GList) first = vlx_scene_list_volumes(scene);
  VlxVolume *inner = add_slab(scene, 10, (VlxColor){1, 1, 1, 1}, 2),
            *far = add_slab(scene, 4, red, -30);
  g_autoptr(VlxBuffer) labels = vlx_buffer_copy(vlx_volume_get_buffer(inner));

  g_object_set(vlx_volume_get_buffer(inner), "value-scale", 0.5, NULL);
  vlx_volume_set_labels(inner, labels);
  scene_set(scene, "step=0.1");
  g_autoptr(VlxPick) pick = vlx_scene_pick(scene, SIDE, SIDE, SIDE / 2.0, SIDE / 2.0);
  g_assert_cmpfloat_with_epsilon(pick->y, 7, 0.1);
  g_assert_cmpfloat(pick->value, ==, 7);
  g_assert_cmpint(pick->label_id, ==, 0);
  g_assert_cmpfloat(vlx_pick_get_value(pick, first->data), ==, 7);
  g_assert_cmpfloat(vlx_pick_get_value(pick, inner), ==, 3.5);
  g_assert_cmpint(vlx_pick_get_label_id(pick, inner), ==, 7);
  g_assert_true(isnan(vlx_pick_get_value(pick, far)));

  scene_set(scene, "scale-y=3");
  g_autoptr(VlxPick) probe = vlx_scene_probe(scene, 0, -31, 0);
  g_assert_cmpfloat(vlx_pick_get_value(probe, far), ==, 7);
  g_assert_true(isnan(probe->value));
}

static void
test_pick_in_projections(void)
{
  g_autoptr(VlxScene) scene = slab_new(20, red);

  add_slab(scene, 10, blue, -30);
  add_slab(scene, 10, green, 30);
  scene_set(scene, "step=0.1 blend-mode=maximum");
  g_autoptr(VlxPick) pick = vlx_scene_pick(scene, SIDE, SIDE, SIDE / 2.0, SIDE / 2.0);
  g_assert_cmpfloat_with_epsilon(pick->y, -25, 0.1);
}

/* The frames hold 100, 50 and 10. A relative row spans them all, so the field fades. */
static void
test_fading_series(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(20, red);
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  const double values[] = {100, 50, 10};
  VlxBuffer *frames[3];

  for (int i = 0; i < 3; i++)
    frames[i] = volume_new(VLX_ELEMENT_TYPE_UINT8, (int[]){5, 5, 5}, 1, constant_voxel, &values[i]);
  g_autoptr(VlxSequence) sequence = vlx_sequence_new_from_buffers(frames, 3, NULL);
  vlx_volume_set_sequence(volumes->data, sequence);
  scene_set_curve(scene, VLX_CHANNEL_OPACITY, (double[]){0, 0.1, 1, 1}, 4);
  vlx_transfer_function_set_domain(vlx_scene_get_transfer_function(scene), VLX_DEFAULT_ROW,
                                   VLX_DOMAIN_RELATIVE);
  for (guint i = 0; i < 3; i++) {
    g_object_set(scene, "frame", i, NULL);
    check_middle(backend, scene, "blend-mode=maximum", values[i] / 100, 0, 0, values[i] / 100);
    g_object_unref(frames[i]);
  }
}

static double
block_voxel(int x, int y, int z, int component, gconstpointer value)
{
  return abs(x - 8) < 5 && abs(y - 8) < 5 && abs(z - 8) < 5 ? *(const double *)value : 0;
}

static void
test_fading_with_no_look(Backend backend, gconstpointer data)
{
  const double values[] = {4000, 3000, 2000, 1000};
  g_autoptr(GPtrArray) frames = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(VlxScene) scene = vlx_scene_new();
  double before = INFINITY;

  for (int i = 0; i < 4; i++)
    g_ptr_array_add(frames, volume_new(VLX_ELEMENT_TYPE_INT16, (int[]){17, 17, 17}, 1, block_voxel,
                                       &values[i]));
  g_autoptr(VlxSequence) sequence =
      vlx_sequence_new_from_buffers((VlxBuffer **)frames->pdata, 4, NULL);
  g_object_unref(g_object_new(VLX_TYPE_VOLUME, "sequence", sequence, "scene", scene, NULL));
  for (guint i = 0; i < 4; i++) {
    g_object_set(scene, "frame", i, NULL);
    g_autoptr(VlxBuffer) picture = render(backend, scene, SIDE, SIDE);
    double glow = pixel_at(picture, MIDDLE, MIDDLE, 1);
    check_between("the glow", glow, 10, before - 20, G_STRLOC);
    before = glow;
  }
}

static void
test_own_camera(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = slab_new(20, (VlxColor){1, 0, 0, 1});
  g_autoptr(VlxRenderer) renderer = renderer_new(backend);
  g_autoptr(VlxCamera) behind = g_object_new(VLX_TYPE_CAMERA, "azimuth", 180.0, NULL);

  add_slab(scene, 20, (VlxColor){0, 1, 0, 1}, 20);
  vlx_renderer_set_scene(renderer, scene);
  for (int own = 0; own < 2; own++) {
    g_object_set(renderer, "camera", own ? behind : NULL, NULL);
    g_autoptr(VlxBuffer) picture = vlx_renderer_refine(renderer, SIDE, SIDE, 2, NULL, NULL);
    g_autoptr(VlxPick) pick = vlx_renderer_pick(renderer, SIDE, SIDE, SIDE / 2.0, SIDE / 2.0);
    check_near(pixel_at(picture, MIDDLE, MIDDLE, own ? 0 : 1), 255, 1);
    check_near(pick->y, own ? -10 : 30, 1.1);
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  add_backend_tests("/extinctions-add", BACKEND_REFERENCE, test_extinctions_add, NULL);
  add_backend_tests("/depth-order", BACKEND_REFERENCE, test_depth_order, NULL);
  add_backend_tests("/opacity-alone", BACKEND_REFERENCE, test_opacity_alone, NULL);
  add_backend_tests("/tints", BACKEND_REFERENCE, test_tints, NULL);
  add_backend_tests("/projections-add", BACKEND_REFERENCE, test_projections_add, NULL);
  add_backend_tests("/many-channels", BACKEND_REFERENCE, test_many_channels, NULL);
  add_gl_tests("/too-many-for-gl", test_too_many_for_gl, NULL);
  add_backend_tests("/order-does-not-matter", BACKEND_GL_ES, test_order_does_not_matter, NULL);
  add_backend_tests("/depth-shading-sees-all", BACKEND_GL_ES, test_depth_shading_sees_all, NULL);
  add_backend_tests("/fading-series", BACKEND_GL_ES, test_fading_series, NULL);
  add_backend_tests("/fading-with-no-look", BACKEND_BASELINE, test_fading_with_no_look, NULL);
  add_backend_tests("/own-camera", BACKEND_GL_ES, test_own_camera, NULL);
  g_test_add_func("/pick", test_pick);
  g_test_add_func("/volumes/pick-in-projections", test_pick_in_projections);
  return run_backend_tests();
}

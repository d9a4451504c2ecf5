/* Surfaces through the renderer, against closed forms. */
#include "support.h"

#define SIZE 64 /* pixels, and mostly mm too */
#define MIDDLE 32

static const VlxColor red = {1, 0, 0, 1}, green = {0, 1, 0, 1}, white = {1, 1, 1, 1};
static const VlxVec3 origin, wide = {{20, 0, 0}}, tall = {{0, 0, 20}};

static void
test_in_slab(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);
  VlxSurface *surface = add_quad(scene, vlx_vec3(0, 7.3, 0), wide, tall, red);
  double before = pow(0.97, 20 - 7.3), behind = pow(0.97, 20 + 7.3); /* what is let through */

  add_slab(scene, 40, 0.03);
  for (int i = 0; i < 4; i++) {
    double opacity = i & 1 ? 0.4 : 1, grey = 1 - before + before * (1 - opacity) * (1 - behind);
    g_object_set(surface, "opacity", opacity, NULL);
    g_object_set(scene, "step", i & 2 ? 6.0 : 0.7, NULL);

    g_autoptr(VlxBuffer) picture = render(scene, SIZE);
    assert_pixel(picture, MIDDLE, MIDDLE, grey + before * opacity, grey, grey, 1);
  }
}

static void
test_any_order(void)
{
  const VlxVec3 slants[] = {
      {{20, 20, 0}}, {{20, -20, 0}}, {{20, -20, 0}}, {{20, 0, 0}}, {{20, 0, 0}}};
  const VlxColor colors[] = {
      {1, 0, 0, 0.5}, {0, 1, 0, 0.5}, {0, 0, 1, 0.25}, {0, 0, 0, 1}, {0, 0, 1, 1}};
  g_autoptr(VlxBuffer) first = NULL;

  for (int stride = 1; stride < 5; stride++) {
    g_autoptr(VlxScene) scene = front_scene(SIZE);
    for (int i = 0; i < 5; i++) {
      int k = (i + 1) * stride % 5;
      add_quad(scene, vlx_vec3(0, k < 3 ? 0 : -25, k < 2 ? 0 : 25), slants[k], tall, colors[k]);
    }

    g_autoptr(VlxBuffer) picture = render(scene, SIZE);
    assert_pixel(picture, MIDDLE - 10, MIDDLE, 0.5 * M_SQRT1_2, 0.25 * M_SQRT1_2, 0, 1);
    assert_pixel(picture, MIDDLE + 10, MIDDLE, 0.25 * M_SQRT1_2, 0.5 * M_SQRT1_2, 0, 1);
    if (first == NULL)
      first = g_object_ref(picture);
    g_assert_cmpuint(count_differences(first, picture, 0), ==, 0);
  }
}

static void
test_backends_agree(void)
{
  g_autoptr(VlxScene) scene = front_scene(120);
  g_autoptr(Mesh) knot = mesh_new();
  g_autoptr(Mesh) ball = mesh_new();
  g_autoptr(VlxClip) clip = vlx_clip_new_plane(1, -1, 0, 20);
  g_autoptr(VlxMarker) marker = vlx_marker_new_with_text("Tip", 0, 10, 30);

  mesh_add_knot(knot, 80, 10);
  mesh_add_ball(ball, 25, 0.2, 6);
  add_slab(scene, 70, 0.01);
  add_surface(scene, knot, (VlxColor){1, 0.5, 0, 0.5});
  add_surface(scene, ball, green);
  g_object_set(add_surface(scene, knot, white), "style", VLX_SURFACE_STYLE_HIDDEN_LINE, "twist",
               90.0, NULL);
  vlx_scene_add_clip(scene, clip);
  vlx_scene_add_marker(scene, marker);
  g_object_set(scene, "show-boundary-box", TRUE, "fog", VLX_FOG_LINEAR, NULL);
  set_camera(scene, "projection", VLX_PROJECTION_PERSPECTIVE, "azimuth", 30.0, "elevation", 20.0,
             NULL);

  g_autoptr(VlxBuffer) cpu = render_on(VLX_BACKEND_CPU, scene, 150);
  g_autoptr(VlxBuffer) gl = render_on(VLX_BACKEND_GL, scene, 150);
  g_assert_cmpfloat(picture_sum(cpu, 1), >, 2000);
  g_assert_cmpuint(count_differences(cpu, gl, 3), ==, 0);
}

/* Of a ball of radius 30, in a picture of one pixel a mm. */
static VlxVec3
ball_normal(int x, int y)
{
  double right = (x + 0.5 - MIDDLE) / 30, up = (MIDDLE - y - 0.5) / 30;
  return vlx_vec3(right, up, sqrt(1 - right * right - up * up));
}

static VlxSurface *
add_ball(VlxScene *scene, VlxColor color)
{
  g_autoptr(Mesh) mesh = mesh_new();

  mesh_add_ball(mesh, 30, 0, 16);
  return add_surface(scene, mesh, color);
}

static void
test_light(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);
  g_autoptr(Mesh) mesh = mesh_new();
  VlxVec3 light = vlx_vec3_unit(vlx_vec3(1, 2, 3)),
          halfway = vlx_vec3_unit(vlx_vec3_add(light, vlx_vec3(0, 0, 1)));

  /* Neither the winding nor a matrix that mirrors and stretches may show. */
  mesh_add_ball(mesh, 30, 0, 24);
  for (guint i = 0; i < mesh->faces->len; i += 3)
    mesh_flip(mesh, i, 1);
  for (guint i = 0; i < mesh->vertices->len; i++)
    ((float(*)[3])mesh->vertices->data)[i][0] /= 1.25F;
  vlx_surface_set_matrix(add_surface(scene, mesh, (VlxColor){0.6, 0, 0, 1}),
                         (double[]){-1.25, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}, NULL);
  g_object_set(scene, "mode", VLX_MODE_SPECULAR, "shininess", 8.0, "ambient-color",
               &(VlxColor){0.1, 0.1, 0.1, 1}, "specular-color", &(VlxColor){0.3, 0.3, 0.3, 1},
               NULL);
  vlx_scene_set_light_direction(scene, light.x, light.y, light.z);

  g_autoptr(VlxBuffer) picture = render(scene, SIZE);
  for (int y = 14; y < 52; y += 3)
    for (int x = 14; x < 52; x += 3) {
      double shine = 0.3 * pow(fmax(vlx_vec3_dot(ball_normal(x, y), halfway), 0), 8);
      assert_pixel(picture, x, y,
                   0.6 * (0.1 + fmax(vlx_vec3_dot(ball_normal(x, y), light), 0)) + shine, shine,
                   shine, 2);
    }
}

static void
test_creases(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);
  g_autoptr(Mesh) mesh = mesh_new();

  mesh_add_box(mesh, vlx_vec3(-20, -20, -20), vlx_vec3(20, 20, 20));
  g_object_set(add_surface(scene, mesh, red), "twist", 30.0, NULL);

  g_autoptr(VlxBuffer) picture = render(scene, SIZE);
  for (int x = 6; x < 58; x++)
    assert_pixel(picture, x, 15, x < 25 ? 0.5 : sqrt(0.75), 0, 0, 0);
}

static void
test_vertex_colors(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);
  g_autoptr(Mesh) mesh = mesh_new();

  mesh_add_quad(mesh, origin, vlx_vec3(20, 30, 0), tall);

  g_autoptr(VlxBuffer) vertices = mesh_vertices(mesh);
  g_autoptr(VlxBuffer) faces = mesh_faces(mesh);
  g_autoptr(VlxBuffer) colors = buffer_new((float[]){1, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 1},
                                           VLX_ELEMENT_TYPE_FLOAT32, 3, 4, 1, 1);
  g_autoptr(VlxSurface) surface = vlx_surface_new(vertices, faces, colors, NULL);
  vlx_scene_add_surface(scene, surface);
  g_object_set(scene, "ambient-color", &white, "diffuse-color", &(VlxColor){0, 0, 0, 1}, NULL);
  set_camera(scene, "projection", VLX_PROJECTION_PERSPECTIVE, "field-of-view", 60.0, NULL);

  /* The ray x = u·(1 − y / d) meets y = 1.5·x. */
  g_autoptr(VlxBuffer) picture = render(scene, SIZE);
  for (int column = 4; column < 44; column++) {
    double u = MIDDLE - column - 0.5, x = u / (1 + 1.5 * u / (MIDDLE * sqrt(3)));
    assert_pixel(picture, column, MIDDLE, 0.5 - x / 40, 0, 0.5 + x / 40, 0.1);
  }
}

static void
test_fog(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);

  add_quad(scene, vlx_vec3(0, -10, 0), wide, tall, red);
  add_quad(scene, vlx_vec3(0, 20, 50), wide, tall, red);
  g_object_set(scene, "fog", VLX_FOG_EXP, "fog-density", 0.02, "fog-color", &green, NULL);

  g_autoptr(VlxBuffer) picture = render(scene, SIZE);
  assert_pixel(picture, MIDDLE, MIDDLE, exp(-0.6), 1 - exp(-0.6), 0, 0.1);
}

static void
test_cel(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);

  add_ball(scene, red);
  g_object_set(scene, "render-style", VLX_RENDER_STYLE_CEL, "cel-levels", 3, "outline-color",
               &green, NULL);
  vlx_scene_set_light_direction(scene, 1, 0, 0);

  g_autoptr(VlxBuffer) picture = render(scene, SIZE);
  for (int x = 6; x < 58; x++)
    assert_pixel(picture, x, MIDDLE, (x < 42 ? 1 : x < 52 ? 2 : 3) / 3.0, 0, 0, 0);

  /* A ring two pixels wide. */
  g_assert_cmpfloat_with_epsilon(picture_sum(picture, 1), 2 * 2 * G_PI * 30, 20);
}

static void
test_clipped(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);
  g_autoptr(VlxClip) clip = vlx_clip_new_plane(0, -1, 0, 0);
  VlxSurface *ball = add_ball(scene, red);

  add_quad(scene, vlx_vec3(0, -10, 0), vlx_vec3(5, 0, 0), vlx_vec3(0, 0, 5), green);
  vlx_scene_add_clip(scene, clip);

  g_autoptr(VlxBuffer) opened = render(scene, SIZE);
  assert_pixel(opened, MIDDLE, MIDDLE, 0, 1, 0, 0);
  assert_pixel(opened, 50, MIDDLE, ball_normal(50, MIDDLE).z, 0, 0, 1);

  g_object_set(ball, "clipped", FALSE, NULL);
  g_autoptr(VlxBuffer) whole = render(scene, SIZE);
  assert_pixel(whole, MIDDLE, MIDDLE, 1, 0, 0, 1);
}

/* No ray may slip between the faces, nor cross two where they meet. */
static void
test_eye_inside(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);

  add_ball(scene, (VlxColor){1, 0, 0, 0.6});
  g_object_set(scene, "ambient-color", &white, NULL);
  set_camera(scene, "projection", VLX_PROJECTION_PERSPECTIVE, "field-of-view", 160.0, "view-height",
             330.0, NULL);

  g_autoptr(VlxBuffer) picture = render(scene, 65);
  g_assert_cmpfloat_with_epsilon(picture_sum(picture, 0), 0.6 * 65 * 65, 0.01);
}

static void
test_smoothed(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);

  add_quad(scene, origin, vlx_vec3(20.25, 0, 0), tall, red);
  g_object_set(scene, "pixel-samples", 16, "pixel-filter", VLX_PIXEL_FILTER_BOX, NULL);

  g_autoptr(VlxBuffer) picture = render(scene, SIZE);
  assert_pixel(picture, MIDDLE + 20, MIDDLE, 0.25, 0, 0, 16);
}

static void
test_wires(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);
  g_autoptr(Mesh) mesh = mesh_new();

  /* Edges run through pixel centres, and the far square lies within the near one. */
  mesh_add_quad(mesh, vlx_vec3(0, 10, 0), vlx_vec3(20.5, 0, 0), vlx_vec3(0, 0, 20.5));
  mesh_add_quad(mesh, vlx_vec3(0, -10, 0), vlx_vec3(10.5, 0, 0), vlx_vec3(0, 0, 10.5));
  add_quad(scene, vlx_vec3(0, -20, 0), vlx_vec3(30, 0, 0), tall, green);

  VlxSurface *surface = add_surface(scene, mesh, red);
  for (int hidden = 0; hidden < 2; hidden++) {
    g_object_set(surface, "style",
                 hidden ? VLX_SURFACE_STYLE_HIDDEN_LINE : VLX_SURFACE_STYLE_WIREFRAME, NULL);
    g_autoptr(VlxBuffer) picture = render(scene, SIZE);
    for (int x = 40; x < 60; x++) {
      gboolean on_line = x == 52 || (x == 42 && !hidden);
      assert_pixel(picture, x, MIDDLE, on_line, !on_line, 0, 0);
    }
  }

  /* Where lines meet they are no more opaque. */
  g_object_set(surface, "opacity", 0.4, "line-width", 3.0, NULL);
  g_autoptr(VlxBuffer) picture = render(scene, SIZE);
  assert_pixel(picture, 52, 11, 0.4, 0, 0, 0);
  assert_pixel(picture, 53, MIDDLE, 0.4, 0.6, 0, 0);
}

static void
test_boundary_box(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);

  add_slab(scene, 41, 0);
  add_quad(scene, vlx_vec3(20, 30, 0), vlx_vec3(5, 0, 0), vlx_vec3(0, 0, 5), green);
  g_object_set(scene, "show-boundary-box", TRUE, "boundary-box-color", &red, NULL);

  g_autoptr(VlxBuffer) picture = render(scene, SIZE);
  g_assert_cmpfloat_with_epsilon(picture_sum(picture, 0), 4 * 41 - 10, 0.1);
  assert_pixel(picture, 52, MIDDLE, 1, 0, 0, 0);
  assert_pixel(picture, 11, MIDDLE, 0, 1, 0, 0);
}

static void
test_degenerate(void)
{
  g_autoptr(Mesh) mesh = mesh_new();
  VlxBuffer *pictures[2];

  mesh_add_torus(mesh, 20, 8, 24, 12);
  for (int i = 0; i < 2; i++) {
    g_autoptr(VlxScene) scene = front_scene(SIZE);
    add_surface(scene, mesh, red);
    g_object_set(scene, "render-style", VLX_RENDER_STYLE_CEL, "outline-color", &green, NULL);
    set_camera(scene, "elevation", 50.0, NULL);
    pictures[i] = render(scene, SIZE);
    g_array_append_vals(mesh->faces, (guint32[]){0, 0, 0, 5, 9, 5}, 2);
    mesh_add_quad(mesh, origin, vlx_vec3(4, 0, 4), vlx_vec3(1, 0, 1));
  }
  g_assert_cmpuint(count_differences(pictures[0], pictures[1], 0), ==, 0);
  g_object_unref(pictures[0]);
  g_object_unref(pictures[1]);
}

/* Sizes and places far beyond the picture, in every style, must neither overflow nor take long. */
static void
test_extremes(void)
{
  const double sizes[] = {1e-30, 1e-6, 1e4, 1e14};
  g_autoptr(VlxMarker) marker = vlx_marker_new_with_text("far", 1e9, 0, -1e9);

  for (int i = 0; i < 24; i++) {
    g_autoptr(VlxScene) scene = front_scene(i % 2 ? 1e-6 : SIZE);
    g_autoptr(Mesh) mesh = mesh_new();
    double size = sizes[i / 2 % 4];

    mesh_add_ball(mesh, size, 0.1, 3);

    g_autoptr(VlxClip) clip = mesh_clip(mesh, NULL);
    g_object_set(add_surface(scene, mesh, red), "style", i / 8, "triangle-budget", 60, "clipped",
                 FALSE, NULL);
    g_object_set(scene, "ambient-color", &white, "render-style", VLX_RENDER_STYLE_CEL, NULL);
    set_camera(scene, "projection", i % 3 ? VLX_PROJECTION_PERSPECTIVE : VLX_PROJECTION_PARALLEL,
               "azimuth", 20.0, "elevation", 10.0, NULL);
    vlx_scene_add_clip(scene, clip);
    vlx_scene_add_marker(scene, marker);

    g_autoptr(VlxBuffer) picture = render(scene, SIZE);
    if (size == 1e4 && i < 8 && i % 2 == 0)
      g_assert_cmpfloat(picture_sum(picture, 0), ==, SIZE * SIZE);
    g_assert_cmpfloat(picture_sum(picture, 1), ==, 0);
  }
}

static void
test_pick(void)
{
  g_autoptr(VlxScene) scene = front_scene(SIZE);
  VlxSurface *surface = add_quad(scene, origin, vlx_vec3(10, 5, 0), tall, red);

  vlx_surface_set_position(surface, 0, 3, 0);
  g_assert_null(vlx_scene_pick(scene, SIZE, SIZE, 2, 2));
  for (int i = 0; i < 2; i++) {
    g_autoptr(VlxPick) pick = vlx_scene_pick(scene, SIZE, SIZE, MIDDLE - 6, MIDDLE - 4);
    g_assert_nonnull(pick);
    g_assert_true(pick->object == G_OBJECT(surface));
    g_assert_cmpfloat_with_epsilon(hypot(hypot(pick->x - 6, pick->y - 6), pick->z - 4), 0, 1e-3);
    add_slab(scene, 40, 0.001);
  }

  add_slab(scene, 40, 0.9);
  g_autoptr(VlxPick) pick = vlx_scene_pick(scene, SIZE, SIZE, MIDDLE - 6, MIDDLE - 4);
  g_assert_null(pick->object);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  add_backend_tests("/surfaces/in-slab", test_in_slab);
  add_backend_tests("/surfaces/any-order", test_any_order);
  add_backend_tests("/surfaces/light", test_light);
  add_backend_tests("/surfaces/creases", test_creases);
  add_backend_tests("/surfaces/vertex-colors", test_vertex_colors);
  add_backend_tests("/surfaces/fog", test_fog);
  add_backend_tests("/surfaces/cel", test_cel);
  add_backend_tests("/surfaces/clipped", test_clipped);
  add_backend_tests("/surfaces/eye-inside", test_eye_inside);
  add_backend_tests("/surfaces/smoothed", test_smoothed);
  add_backend_tests("/surfaces/wires", test_wires);
  add_backend_tests("/surfaces/boundary-box", test_boundary_box);
  add_backend_tests("/surfaces/degenerate", test_degenerate);
  g_test_add_func("/surfaces/backends-agree", test_backends_agree);
  g_test_add_func("/surfaces/extremes", test_extremes);
  g_test_add_func("/surfaces/pick", test_pick);
  return run_tests();
}

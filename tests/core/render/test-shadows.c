/* Shadows whose place and depth are known in advance. */
#include "backends.h"
#include "scenes.h"

#define SIDE 64
#define AMBIENT 0.2
#define BALL_RADIUS 6
#define BALL_HEIGHT 16 /* over the wall's face */

/* The eye looks along −y at a wall whose face is at y = −16. A ball floats in front of it, at
 * x = −12, and the light comes from 45° on that side. The picture's right is −x. */
static const double ball[3] = {-12, 0, 0};
#define SHADOW_COLUMN (SIDE / 2.0 - (-12 + BALL_HEIGHT))
#define LIT_WALL (255 * (AMBIENT + 0.8 * G_SQRT2 / 2))

typedef enum {
  WALL = 1,
  BALL = 2
} Parts;

/* 100 on the surfaces, and linear across them. */
static double
wall_and_ball(int x, int y, int z, int component, gconstpointer data)
{
  const Parts parts = GPOINTER_TO_INT(data);
  const double p[3] = {x - 31.5, y - 31.5, z - 31.5};
  double wall = -BALL_HEIGHT - p[1];
  double round = BALL_RADIUS - hypot(hypot(p[0] - ball[0], p[1] - ball[1]), p[2] - ball[2]);
  double depth = fmax(parts & WALL ? wall : -10, parts & BALL ? round : -10);

  return CLAMP(100 + 50 * depth, 0, 200);
}

static VlxBuffer *
parts_new(Parts parts)
{
  return volume_new(VLX_ELEMENT_TYPE_UINT8, (int[]){SIDE, SIDE, SIDE}, 1, wall_and_ball,
                    GINT_TO_POINTER(parts));
}

static VlxScene *
room_new(Parts parts)
{
  VlxScene *scene = slab_new(SIDE, (VlxColor){1, 1, 1, 1});

  scene_take_volume(scene, parts_new(parts), 1);
  scene_set_curve(scene, VLX_CHANNEL_OPACITY, (double[]){95, 0, 105, 0.999}, 4);
  scene_set(scene, "mode=diffuse illumination=shadows shadow-softness=0 light-azimuth=45 "
                   "diffuse-color=#cccccc ambient-color=#333333");
  return scene;
}

static double
listed_number(int x, int y, int z, int component, gconstpointer data)
{
  return ((const double *)data)[3 * x + component];
}

/* A square that faces the eye. */
static VlxSurface *
card_new(double x, double y, double half_side)
{
  static const double corners[] = {0, 1, 2, 0, 2, 3};
  const double l = x - half_side, r = x + half_side, h = half_side;
  const double points[] = {l, y, -h, r, y, -h, r, y, h, l, y, h};
  g_autoptr(VlxBuffer) vertices =
      volume_new(VLX_ELEMENT_TYPE_FLOAT32, (int[]){4, 1, 1}, 3, listed_number, points);
  g_autoptr(VlxBuffer) faces =
      volume_new(VLX_ELEMENT_TYPE_UINT32, (int[]){2, 1, 1}, 3, listed_number, corners);
  VlxSurface *card = vlx_surface_new(vertices, faces, NULL, NULL);

  g_object_set(card, "color", &(VlxColor){1, 1, 1, 1}, NULL);
  return card;
}

typedef struct {
  double area, column, row; /* of the light that the wall lacks, left of the ball */
  double darkest;
  int partly_lit;
} Shadow;

static Shadow
measure_shadow(Backend backend, VlxScene *scene)
{
  g_autoptr(VlxBuffer) picture = render(backend, scene, SIDE, SIDE);
  Shadow shadow = {.darkest = 255};

  for (guint row = 8; row < SIDE - 8; row++)
    for (guint column = 8; column < 38; column++) {
      double red = pixel_at(picture, column, row, 0);
      double lack = red < LIT_WALL - 4 ? (LIT_WALL - red) / (LIT_WALL - 255 * AMBIENT) : 0;
      shadow.area += lack;
      shadow.column += lack * (column + 0.5);
      shadow.row += lack * (row + 0.5);
      shadow.darkest = fmin(shadow.darkest, red);
      shadow.partly_lit += lack > 0.1 && lack < 0.9;
    }
  shadow.column /= shadow.area;
  shadow.row /= shadow.area;
  return shadow;
}

/* The wall reads the grid 1.5 cells off its face, which at 45° moves the shadow as far. */
static void
check_shadow(Backend backend, VlxScene *scene, double area, double darkest)
{
  Shadow shadow = measure_shadow(backend, scene);

  check_near(shadow.column, SHADOW_COLUMN + 0.75, 1.25);
  check_near(shadow.row, SIDE / 2.0, 0.3);
  check_near(shadow.area, area, 0.15 * area);
  check_near(shadow.darkest, darkest, 4);
}

/* An ellipse. */
static void
check_shadow_of_ball(Backend backend, VlxScene *scene)
{
  check_shadow(backend, scene, G_PI * BALL_RADIUS * BALL_RADIUS * G_SQRT2, 255 * AMBIENT);
}

static void
test_ball(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = room_new(WALL | BALL);

  check_shadow_of_ball(backend, scene);
  scene_set(scene, "illumination=local");
  check_near(measure_shadow(backend, scene).area, 0, 0);
}

static void
test_other_volume(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = room_new(WALL), other = room_new(BALL);
  g_autoptr(GList) volumes = vlx_scene_list_volumes(other);
  VlxVolume *volume = volumes->data;

  vlx_scene_add_volume(scene, volume);
  check_shadow_of_ball(backend, scene);
  g_object_set(volume, "role", VLX_VOLUME_ROLE_TINT, NULL);
  check_near(measure_shadow(backend, scene).area, 0, 0);
}

static void
test_clipped_away(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = room_new(WALL | BALL);
  g_autoptr(VlxClip) clip = vlx_clip_new_sphere(ball[0], ball[1], ball[2], BALL_RADIUS + 2);

  vlx_clip_set_invert(clip, TRUE);
  vlx_scene_add_clip(scene, clip);
  check_near(measure_shadow(backend, scene).area, 0, 0);
}

static void
test_surface_casts(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = room_new(WALL);
  g_autoptr(VlxSurface) card = card_new(ball[0], ball[1], 5.5);

  vlx_scene_add_surface(scene, card);
  check_shadow(backend, scene, 11 * 11, 255 * AMBIENT);
  g_object_set(card, "opacity", 0.5, NULL);
  check_shadow(backend, scene, 11 * 11 / 2.0, (LIT_WALL + 255 * AMBIENT) / 2);
}

static void
test_surface_receives(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = room_new(BALL);
  g_autoptr(VlxSurface) wall = card_new(0, -BALL_HEIGHT, SIDE / 2.0);

  vlx_scene_add_surface(scene, wall);
  check_shadow_of_ball(backend, scene);
}

static void
test_softness(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = room_new(WALL | BALL);
  Shadow sharp = measure_shadow(backend, scene);

  scene_set(scene, "shadow-softness=10");
  Shadow soft = measure_shadow(backend, scene);
  check_above(soft.partly_lit, 2 * sharp.partly_lit);
  check_near(soft.row, sharp.row, 0.3);
  check_near(soft.area, sharp.area, 0.2 * sharp.area);
}

/* A convex body casts no shadow on its own lit side. On its outline a normal may be turned inward.
 */
static void
test_no_acne(Backend backend, gconstpointer data)
{
  g_autoptr(VlxScene) scene = room_new(GPOINTER_TO_INT(data));

  for (int azimuth = 0; azimuth <= 75; azimuth += 25) {
    g_object_set(scene, "light-azimuth", (double)azimuth, "light-elevation", 20.0, NULL);
    scene_set(scene, "illumination=shadows");
    g_autoptr(VlxBuffer) shadowed = render(backend, scene, SIDE, SIDE);
    scene_set(scene, "illumination=local");
    g_autoptr(VlxBuffer) local = render(backend, scene, SIDE, SIDE);
    check_below(compare(shadowed, local, 8).outliers, 0.05);
  }
}

/* Lit from the eye, a sample at the depth z of a uniform medium gets the light e^−σ(z − b), with
 * b the 2.5 cells by which it reads ahead. The pixel is the integral of that × σ e^−σz. */
static void
test_uniform_medium(Backend backend, gconstpointer data)
{
  const double sigma = -log(1 - 0.03), b = 2.5, depth = SIDE;
  g_autoptr(VlxScene) scene = slab_new(SIDE, (VlxColor){1, 1, 1, 0.03});

  scene_take_volume(scene,
                    volume_new(VLX_ELEMENT_TYPE_UINT8, (int[]){SIDE, SIDE, SIDE}, 1, constant_voxel,
                               &(double){7}),
                    1);
  scene_set(scene, "illumination=shadows ambient-color=#000000");
  scene_set(scene, data);
  g_autoptr(VlxBuffer) picture = render(backend, scene, 16, 16);
  double light =
      1 - exp(-sigma * b) + exp(sigma * b) * (exp(-2 * sigma * b) - exp(-2 * sigma * depth)) / 2;
  check_near(pixel_at(picture, 8, 8, 0), 255 * light, 2);
}

/* The grid is kept from frame to frame. */
static void
test_follows_changes(Backend backend, gconstpointer data)
{
  static const char *const changes[] = {"azimuth=70",
                                        "light-elevation=-30",
                                        "clip=!sphere",
                                        "shadow-softness=20",
                                        "opacity=0.3",
                                        "surface=1",
                                        ""};
  g_autoptr(VlxScene) scene = scene_new("illumination=shadows light-azimuth=50 look=solid");
  g_autoptr(VlxRenderer) renderer = renderer_new(backend);
  g_autoptr(GRand) random = g_rand_new_with_seed(1);

  for (gsize i = 0; i < G_N_ELEMENTS(changes); i++) {
    scene_set(scene, changes[i]);
    if (*changes[i] == '\0')
      volume_scribble(vlx_scene_get_primary(scene), random, (double[]){255}, 1);
    g_autoptr(VlxBuffer) kept = render_with(renderer, scene, 40, 40);
    g_autoptr(VlxBuffer) fresh = render(backend, scene, 40, 40);
    check_near(compare(kept, fresh, 0).worst, 0, 0);
  }
}

/* In any scene, shadows take light away and leave the opacity alone. */
static void
test_only_darkens(Backend backend, gconstpointer data)
{
  static const char *const scenes[] = {
      "size=1x1x1",
      "size=200x2x1 light-elevation=90",
      "data=none",
      "data=none surface=1 surface=0.4 view-height=30",
      "data=none labels=same smooth-labels=1",
      "data=holes type=float32 filter=cubic shadow-softness=45",
      "scale-x=1000 scale-y=0.001 view-height=0",
      "grid=far surface=1",
      "opacity=0",
      "alpha-test=greater alpha-threshold=1",
      "light-azimuth=180 stereo=side-by-side pixel-samples=2",
      "view-height=16 field-of-view=100 near-plane=3 clip=slab",
      "blend-mode=additive + grid=oblique + role=tint",
  };

  for (gsize i = 0; i < G_N_ELEMENTS(scenes); i++) {
    g_autoptr(VlxScene) scene = scene_new(scenes[i]);
    g_autoptr(VlxBuffer) local = render(backend, scene, 23, 19);
    scene_set(scene, "illumination=shadows");
    g_autoptr(VlxBuffer) shadowed = render(backend, scene, 23, 19);

    for (guint p = 0; p < 23 * 19; p++) {
      check_below(pixel_at(shadowed, p % 23, p / 23, 0), pixel_at(local, p % 23, p / 23, 0) + 2);
      check_near(pixel_at(shadowed, p % 23, p / 23, 3), pixel_at(local, p % 23, p / 23, 3), 2);
    }
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  add_backend_tests("/ball", BACKEND_GL_ES, test_ball, NULL);
  add_tests_between("/other-volume", BACKEND_AVX2, BACKEND_GL, test_other_volume, NULL);
  add_tests_between("/clipped-away", BACKEND_AVX2, BACKEND_GL, test_clipped_away, NULL);
  add_tests_between("/surface-casts", BACKEND_AVX2, BACKEND_GL, test_surface_casts, NULL);
  add_tests_between("/surface-receives", BACKEND_AVX2, BACKEND_GL, test_surface_receives, NULL);
  add_backend_tests("/softness", BACKEND_BASELINE, test_softness, NULL);
  add_backend_tests("/no-acne/wall", BACKEND_BASELINE, test_no_acne, GINT_TO_POINTER(WALL));
  add_backend_tests("/no-acne/ball", BACKEND_BASELINE, test_no_acne, GINT_TO_POINTER(BALL));
  add_backend_tests("/uniform-medium/unlit", BACKEND_GL, test_uniform_medium, "mode=classified");
  add_backend_tests("/uniform-medium/lit", BACKEND_GL, test_uniform_medium, "mode=diffuse");
  add_tests_between("/follows-changes", BACKEND_AVX2, BACKEND_GL, test_follows_changes, NULL);
  add_backend_tests("/only-darkens", BACKEND_AVX512, test_only_darkens, NULL);
  return run_backend_tests();
}

/* The stage's spans against a test of single points, which shares no code with it. */
#include "support.h"

#include "render/stage/vlx-stage-private.h"

#define WIDTH 45 /* not a whole number of tiles, and with a ray through the very middle */
#define HEIGHT 37

typedef gboolean (*KeepsFunc)(VlxVec3 p, gconstpointer data);

typedef struct {
  VlxSceneSnapshot scene;
  VlxFrame frame;
  VlxStage *stage;
  VlxSpan whole;
} Pass;

static void
pass_clear(Pass *self)
{
  vlx_stage_free(self->stage);
  vlx_scene_snapshot_clear(&self->scene);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Pass, pass_clear)

static void
pass_init(Pass *self, VlxScene *scene, double skew)
{
  vlx_scene_snapshot(scene, &self->scene);
  const VlxCameraSettings *camera = vlx_camera_peek_settings(vlx_scene_get_camera(scene));
  self->frame =
      (VlxFrame){&self->scene, vlx_rays_for_scene(&self->scene, camera, WIDTH, HEIGHT, 0), 1};
  self->frame.rays.direction.m[0][3] += skew;
  self->frame.rays.origin.m[1][0] += skew;
  self->whole = (VlxSpan){self->frame.rays.near, self->frame.rays.far, -1e30F};
  self->stage = vlx_stage_new();
  g_assert_true(vlx_stage_begin(self->stage, &self->frame, VLX_STAGE_CLIPS, NULL));
}

static guint
pixel_spans(Pass *self, guint x, guint y, const VlxSpan **spans)
{
  const VlxTileSpans *tile = vlx_stage_tile(self->stage, x / VLX_TILE, y / VLX_TILE, 0);
  guint i = y % VLX_TILE * VLX_TILE + x % VLX_TILE;

  *spans = tile != NULL ? tile->spans + tile->first[i] : &self->whole;
  return tile != NULL ? tile->first[i + 1] - tile->first[i] : 1;
}

/* Whether the answer differs within a hair of @p. */
static gboolean
on_border(KeepsFunc keeps, gconstpointer data, VlxVec3 p)
{
  for (int i = 0; i < 8; i++)
    if (keeps(vlx_vec3_along(p, vlx_box_corner(vlx_vec3(-1, -0.9, -0.8), vlx_vec3(1, 0.9, 0.8), i),
                             0.004),
              data) != keeps(p, data))
      return TRUE;
  return FALSE;
}

/* Returns how many of the points tried along one ray are kept. */
static guint
check_ray(const VlxRays *rays, double column, double row, const VlxSpan *spans, guint count,
          KeepsFunc keeps, gconstpointer data)
{
  guint kept = 0;

  for (guint i = 0; i < count; i++) {
    g_assert_cmpfloat(spans[i].start, >=, i > 0 ? spans[i - 1].end : (float)rays->near);
    g_assert_cmpfloat(spans[i].end, >, spans[i].start);
    g_assert_cmpfloat(spans[i].cut, <=, spans[i].start);
    if (spans[i].cut > -1e30F)
      g_assert_cmpfloat_with_epsilon(vlx_vec3_length(vlx_vec3_from_floats(spans[i].normal)), 1,
                                     1e-5);
  }
  for (int step = 0; step < 8; step++) {
    double depth = between(-40, 40);
    VlxVec3 p = vlx_rays_point(rays, column, row, depth);
    gboolean in_span = FALSE;

    for (guint i = 0; i < count; i++)
      in_span |= depth >= spans[i].start && depth < spans[i].end;
    if (in_span != (depth >= rays->near && depth < rays->far && keeps(p, data)) &&
        !on_border(keeps, data, p))
      g_error("The ray at %g, %g is wrongly %s at the depth %g", column, row,
              in_span ? "kept" : "cut", depth);
    kept += in_span;
  }
  return kept;
}

static guint
check_view(VlxScene *scene, double skew, KeepsFunc keeps, gconstpointer data)
{
  g_auto(Pass) pass = {0};
  guint kept = 0;

  pass_init(&pass, scene, skew);
  for (guint tile = 0; tile < 4; tile++) {
    const VlxTileSpans *found = vlx_stage_tile(pass.stage, tile % 2, tile / 2, 0);
    for (guint i = 0; i < VLX_TILE * VLX_TILE; i++) {
      guint x = tile % 2 * VLX_TILE + i % VLX_TILE, y = tile / 2 * VLX_TILE + i / VLX_TILE;
      guint count = found != NULL ? found->first[i + 1] - found->first[i] : 1;
      if (x < WIDTH && y < HEIGHT)
        kept += check_ray(&pass.frame.rays, x + 0.5, y + 0.5,
                          found != NULL ? found->spans + found->first[i] : &pass.whole, count,
                          keeps, data);
      else if (found != NULL)
        g_assert_cmpuint(count, ==, 0);
    }
  }
  return kept;
}

/* Square on, skewed, oblique, from within, cut by the near and far planes, and hugely magnified. */
static void
check_views(VlxScene *scene, KeepsFunc keeps, gconstpointer data)
{
  guint kept = 0;

  set_camera(scene, "projection", VLX_PROJECTION_PARALLEL, "view-height", 2.0 * HEIGHT, "azimuth",
             0.0, "elevation", 0.0, "field-of-view", 30.0, NULL);
  kept += check_view(scene, 0, keeps, data);
  kept += check_view(scene, 0.4, keeps, data);
  set_camera(scene, "projection", VLX_PROJECTION_PERSPECTIVE, "azimuth", between(0, 360),
             "elevation", between(-90, 90), NULL);
  kept += check_view(scene, 0, keeps, data);
  set_camera(scene, "near-plane", 130.0, "far-plane", 150.0, NULL);
  kept += check_view(scene, 0, keeps, data);
  set_camera(scene, "near-plane", 0.0, "far-plane", 0.0, "field-of-view", 120.0, NULL);
  kept += check_view(scene, 0, keeps, data);
  set_camera(scene, "view-height", 10.0, NULL);
  kept += check_view(scene, 0, keeps, data);
  set_camera(scene, "projection", VLX_PROJECTION_PARALLEL, "view-height", 1e-4, NULL);
  kept += check_view(scene, 0, keeps, data);
  g_assert_cmpuint(kept, >, 10);
}

/* Undoes the tilt by Rodrigues' formula, then the twist. */
static VlxVec3
to_own(const VlxPlacement *place, VlxVec3 p)
{
  VlxVec3 up = vlx_vec3_unit(place->up), hinge = vlx_vec3(up.y, -up.x, 0);

  p = vlx_vec3_sub(p, place->position);
  p = vlx_vec3_along(vlx_vec3_add(p, vlx_vec3_cross(hinge, p)),
                     vlx_vec3_cross(hinge, vlx_vec3_cross(hinge, p)), 1 / (1 + up.z));

  double c = cos(VLX_RADIANS(place->twist)), s = sin(VLX_RADIANS(place->twist));
  return vlx_vec3(c * p.x + s * p.y, c * p.y - s * p.x, p.z);
}

static gboolean
in_solid(const VlxClipData *clip, VlxVec3 p)
{
  double sector = 2 * G_PI / clip->sides, angle = fmod(atan2(p.y, p.x) + 2 * G_PI, sector);

  switch (clip->shape) {
  case VLX_CLIP_SHAPE_PLANE:
    return clip->plane[0] * p.x + clip->plane[1] * p.y + clip->plane[2] * p.z + clip->plane[3] >= 0;
  case VLX_CLIP_SHAPE_BOX:
    return 2 * fabs(p.x) < clip->size.x && 2 * fabs(p.y) < clip->size.y &&
           2 * fabs(p.z) < clip->size.z;
  case VLX_CLIP_SHAPE_SPHERE:
    return vlx_vec3_length(p) < clip->radius;
  case VLX_CLIP_SHAPE_CYLINDER:
    return 2 * fabs(p.z) < clip->height && hypot(p.x, p.y) < clip->radius;
  default:
    return 2 * fabs(p.z) < clip->height &&
           hypot(p.x, p.y) * cos(angle - sector / 2) < clip->radius * cos(sector / 2);
  }
}

static gboolean
all_keep(VlxVec3 p, gconstpointer clips)
{
  for (const GList *l = clips; l != NULL; l = l->next) {
    const VlxClipData *clip = &VLX_CLIP(l->data)->data;
    if (clip->enabled && in_solid(clip, to_own(&clip->placement, p)) == clip->invert)
      return FALSE;
  }
  return TRUE;
}

static void
place_at_random(VlxClip *clip, double reach)
{
  double n[6];

  for (int i = 0; i < 6; i++)
    n[i] = between(-reach, reach);
  vlx_clip_set_position(clip, n[0], n[1], n[2]);
  vlx_clip_set_up(clip, n[3], n[4], n[5]);
  g_object_set(clip, "twist", between(0, 360), NULL);
}

static const char *const solids[] = {"plane:1,2,-3,4",       "plane:1,0,0,-3",
                                     "box:1,2,3,40,30,20",   "sphere:3,2,1,25",
                                     "cylinder:0,1,2,20,30", "cylinder:0,1,2,20,30,0,1,0",
                                     "prism:1,0,1,30,40",    "prism:0,0,0,25,30,7"};

static void
test_solids(void)
{
  for (gsize i = 0; i < 4 * G_N_ELEMENTS(solids); i++) {
    g_autoptr(VlxScene) scene = front_scene(1);
    g_autoptr(VlxClip) clip = vlx_clip_new_from_string(solids[i / 4], NULL, NULL);

    vlx_clip_set_invert(clip, i & 1);
    if (i & 2)
      place_at_random(clip, 8);
    vlx_scene_add_clip(scene, clip);

    g_autoptr(GList) clips = vlx_scene_list_clips(scene);
    check_views(scene, all_keep, clips);
  }
}

static void
test_many(void)
{
  g_autoptr(VlxScene) scene = front_scene(1);

  for (guint i = 0; i < 20; i++) {
    g_autoptr(VlxClip) clip =
        g_object_new(VLX_TYPE_CLIP, "shape", 1 + i % 4, "invert", i > 1, "enabled", i != 7, NULL);
    double size = i > 1 ? 9 : 50;
    g_object_set(clip, "radius", size, "height", size, "size-x", size, "size-y", 2 * size, "size-z",
                 size, NULL);
    place_at_random(clip, i > 1 ? 25 : 5);
    vlx_scene_add_clip(scene, clip);
  }

  g_autoptr(GList) clips = vlx_scene_list_clips(scene);
  check_views(scene, all_keep, clips);
}

typedef struct {
  const Mesh *mesh; /* wound as it should be */
  VlxClip *clip;
} Enclosure;

/* By the sum of the faces' solid angles, after Van Oosterom and Strackee. */
static gboolean
mesh_keeps(VlxVec3 p, gconstpointer data)
{
  const Enclosure *self = data;
  const float(*vertices)[3] = (gconstpointer)self->mesh->vertices->data;
  const guint32(*faces)[3] = (gconstpointer)self->mesh->faces->data;
  double sum = 0;

  p = to_own(&self->clip->data.placement, p);
  for (guint i = 0; i < self->mesh->faces->len && vlx_vec3_length(p) < 45; i++) {
    VlxVec3 v[3];
    for (int k = 0; k < 3; k++)
      v[k] = vlx_vec3_unit(vlx_vec3_sub(vlx_vec3_from_floats(vertices[faces[i][k]]), p));
    sum +=
        atan2(vlx_vec3_dot(v[0], vlx_vec3_cross(v[1], v[2])),
              1 + vlx_vec3_dot(v[0], v[1]) + vlx_vec3_dot(v[1], v[2]) + vlx_vec3_dot(v[2], v[0]));
  }
  return (sum > G_PI) != vlx_clip_get_invert(self->clip);
}

/* The clip is made with faces from @first on, every @stride, flipped. */
static void
check_mesh(Mesh *mesh, guint first, guint stride, gboolean invert)
{
  g_autoptr(VlxScene) scene = front_scene(1);
  g_autoptr(GError) error = NULL;

  for (guint i = first; i < mesh->faces->len; i += stride)
    mesh_flip(mesh, i, 1);
  g_autoptr(VlxClip) clip = mesh_clip(mesh, &error);
  g_assert_no_error(error);
  for (guint i = first; i < mesh->faces->len; i += stride)
    mesh_flip(mesh, i, 1);

  vlx_clip_set_invert(clip, invert);
  if (invert)
    place_at_random(clip, 5);
  vlx_scene_add_clip(scene, clip);
  check_views(scene, mesh_keeps, &(Enclosure){mesh, clip});
}

static void
test_torus(void)
{
  g_autoptr(Mesh) mesh = mesh_new();

  mesh_add_torus(mesh, 20, 9, 8, 4);
  check_mesh(mesh, G_MAXUINT, 1, FALSE);
  check_mesh(mesh, 0, 1, TRUE);
  check_mesh(mesh, 0, 3, FALSE);
}

static void
test_overlapping_parts(void)
{
  g_autoptr(Mesh) mesh = mesh_new();

  mesh_add_box(mesh, vlx_vec3(-20, -20, -20), vlx_vec3(10, 10, 10));
  mesh_add_box(mesh, vlx_vec3(-6, -8, -10), vlx_vec3(20, 18, 16));
  check_mesh(mesh, G_MAXUINT, 1, TRUE);
  check_mesh(mesh, 12, 1, FALSE);
}

static void
test_cavity(void)
{
  g_autoptr(Mesh) mesh = mesh_new();

  mesh_add_box(mesh, vlx_vec3(-20, -20, -20), vlx_vec3(20, 20, 20));
  mesh_add_box(mesh, vlx_vec3(-10, -10, -10), vlx_vec3(10, 10, 10));
  mesh_flip(mesh, 12, 12);
  check_mesh(mesh, G_MAXUINT, 1, FALSE);
  check_mesh(mesh, 0, 1, TRUE);
}

/* Every ray runs through vertices or along the faces that the blocks share, and is kept in one
 * piece. */
static void
test_watertight(void)
{
  g_autoptr(VlxScene) scene = front_scene(HEIGHT);
  g_autoptr(Mesh) mesh = mesh_new();
  g_auto(Pass) pass = {0};

  for (int x = -8; x < 8; x += 2)
    for (int z = -8; z < 8; z += 2)
      for (int y = -5; y < 5; y += 5)
        mesh_add_box(mesh, vlx_vec3(x, y, z), vlx_vec3(x + 2, y + 5, z + 2));

  g_autoptr(VlxClip) clip = mesh_clip(mesh, NULL);
  guint covered = 0;
  vlx_scene_add_clip(scene, clip);
  pass_init(&pass, scene, 0);
  for (guint i = 0; i < WIDTH * HEIGHT; i++) {
    const VlxSpan *spans;
    guint count = pixel_spans(&pass, i % WIDTH, i / WIDTH, &spans);
    if (count == 0)
      continue;
    g_assert_cmpuint(count, ==, 1);
    g_assert_cmpfloat(spans->start, ==, -5);
    g_assert_cmpfloat(spans->end, ==, 5);
    covered++;
  }
  g_assert_cmpuint(covered, ==, 256);
}

static void
test_cut_normal(void)
{
  for (int invert = 0; invert < 2; invert++) {
    g_autoptr(VlxScene) scene = front_scene(HEIGHT);
    g_autoptr(VlxClip) clip = vlx_clip_new_sphere(0, 0, 0, 10);
    g_auto(Pass) pass = {0};
    const VlxSpan *spans;

    vlx_clip_set_invert(clip, invert);
    vlx_scene_add_clip(scene, clip);
    pass_init(&pass, scene, 0);
    g_assert_cmpuint(pixel_spans(&pass, WIDTH / 2, HEIGHT / 2 - 6, &spans), ==, 1 + invert);
    g_assert_cmpfloat_with_epsilon(spans[invert].cut, invert ? 8 : -8, 1e-5);
    g_assert_cmpfloat_with_epsilon(spans[invert].normal[1] * spans[invert].normal[2],
                                   invert ? -0.48 : 0.48, 1e-5);
  }
}

/* However thin, what a clip leaves counts by its true length. */
static void
test_thin_slab(void)
{
  g_autoptr(VlxScene) scene = front_scene(32);
  g_autoptr(VlxClip) clip = vlx_clip_new_box(0, 0.7, 0, 100, 0.3, 100);

  add_slab(scene, 64, 0.5);
  vlx_scene_add_clip(scene, clip);
  for (int azimuth = 0; azimuth <= 60; azimuth += 60) {
    set_camera(scene, "azimuth", (double)azimuth, NULL);
    g_autoptr(VlxBuffer) picture = render(scene, 32);
    double expected = 1 - pow(0.5, 0.3 / cos(VLX_RADIANS(azimuth)));
    assert_pixel(picture, 16, 16, expected, expected, expected, 1);
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/clips/solids", test_solids);
  g_test_add_func("/clips/many", test_many);
  g_test_add_func("/clips/torus", test_torus);
  g_test_add_func("/clips/overlapping-parts", test_overlapping_parts);
  g_test_add_func("/clips/cavity", test_cavity);
  g_test_add_func("/clips/watertight", test_watertight);
  g_test_add_func("/clips/cut-normal", test_cut_normal);
  add_backend_tests("/clips/thin-slab", test_thin_slab);
  return run_tests();
}

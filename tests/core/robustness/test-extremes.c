/* Extreme and non-finite numbers, in every property and every function that takes them. Whatever is
 * accepted must then draw, and leave nothing amiss in the renderer. */
#include "common.h"
#include "study.h"

#define WIDTH 9
#define HEIGHT 7

static VlxRenderer *renderer;
static char *volume_path;

static void
assert_told(gboolean done, GError **error)
{
  g_assert_true(done == (*error == NULL));
  g_clear_error(error);
}

static GBytes *
draw(World *world)
{
  g_autoptr(GError) error = NULL;
  VlxMode mode;

  vlx_renderer_set_scene(renderer, world->scene);
  g_object_get(world->scene, "mode", &mode, NULL);
  g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, WIDTH, HEIGHT, NULL, &error);
  /* That mode needs colours, and the others need values. */
  if ((mode == VLX_MODE_DIRECT) != (vlx_buffer_get_components(world->volume) > 2))
    return NULL;
  g_assert_no_error(error);
  return vlx_buffer_get_bytes(picture);
}

static void
use_scene(World *world, gpointer object)
{
  g_bytes_unref(draw(world));
  vlx_pick_free(vlx_scene_pick(world->scene, WIDTH, HEIGHT, 4, 3));
}

static void
use_classifier(World *world, gpointer classifier)
{
  g_autoptr(GError) error = NULL;
  VlxElementType type;

  g_object_get(classifier, "element-type", &type, NULL);
  vlx_software_classifier_classify(classifier, NULL, &error);
  if (type == VLX_ELEMENT_TYPE_UINT8 || type == VLX_ELEMENT_TYPE_UINT16)
    g_assert_no_error(error);
}

static gpointer
make_classifier(World *world, int variant)
{
  return g_object_new(VLX_TYPE_SOFTWARE_CLASSIFIER, "primary", world->volume, "secondary",
                      world->labels, "transfer-function",
                      vlx_scene_get_transfer_function(world->scene), NULL);
}

/* Everything that reads a volume or a transfer function. */
static void
use_data(World *world, gpointer object)
{
  VlxTransferFunction *look = vlx_scene_get_transfer_function(world->scene);
  g_autoptr(GObject) classifier = make_classifier(world, 0);
  g_autoptr(VlxBuffer) table = vlx_transfer_function_get_table(look, VLX_DEFAULT_ROW);
  GError *error = NULL;

  use_scene(world, object);
  use_classifier(world, classifier);
  g_free(vlx_buffer_compute_histogram(world->volume, 16, &(gsize){0}, NULL, NULL, NULL, NULL));
  g_free(vlx_buffer_list_labels(world->labels, &(gsize){0}, NULL, NULL));
  assert_told(vlx_transfer_function_load_table(look, table, &error), &error);
  vlx_transfer_function_fill_automatic(look, world->volume, world->labels);
  g_object_set(world->scene, "depth-shading", 1.0, "pre-integration", TRUE, "smooth-labels", TRUE,
               NULL);
  use_scene(world, object);
}

static void
use_reader(World *world, gpointer reader)
{
  GError *error = NULL;

  assert_told(vlx_reader_load(reader, NULL, &error), &error);
  use_scene(world, reader);
}

static void
use_renderer(World *world, gpointer own)
{
  g_autoptr(VlxBuffer) picture = vlx_renderer_render(own, WIDTH, HEIGHT, NULL, NULL);

  g_assert_nonnull(picture);
}

static gpointer
make_scene(World *world, int cel)
{
  if (cel)
    g_object_set(world->scene, "render-style", VLX_RENDER_STYLE_CEL, "fog", VLX_FOG_EXP, "stereo",
                 VLX_STEREO_ANAGLYPH, "pre-integration", TRUE, "secondary", NULL, "alpha-test",
                 VLX_ALPHA_TEST_GREATER, "depth-shading", 0.5, NULL);
  return g_object_ref(world->scene);
}

static gpointer
make_camera(World *world, int projection)
{
  g_object_set(vlx_scene_get_camera(world->scene), "projection", projection, NULL);
  return g_object_ref(vlx_scene_get_camera(world->scene));
}

/* Exposure, the lens and the softness of shadows do nothing in the plain light. */
static gpointer
make_lit_scene(World *world, int illumination)
{
  g_object_set(world->scene, "illumination", illumination, "environment", "uniform",
               "pixel-samples", 1, NULL);
  return g_object_ref(world->scene);
}

static gpointer
make_traced_camera(World *world, int variant)
{
  g_object_unref(make_lit_scene(world, VLX_ILLUMINATION_PATH_TRACED));
  g_object_set(vlx_scene_get_camera(world->scene), "aperture", 1.0, NULL);
  return make_camera(world, VLX_PROJECTION_PERSPECTIVE);
}

static gpointer
make_clip(World *world, int shape)
{
  vlx_clip_set_mesh(world->clip, world->vertices, world->faces, NULL);
  g_object_set(world->clip, "shape", shape, NULL);
  return g_object_ref(world->clip);
}

static gpointer
make_surface(World *world, int style)
{
  g_object_set(world->surface, "style", style, "triangle-budget", style == 0 ? 0 : 6, NULL);
  return g_object_ref(world->surface);
}

static gpointer
make_marker(World *world, int with_picture)
{
  g_autoptr(VlxBuffer) picture = world_make_noise(3, 2, 1, 4, 256);

  g_assert_true(!with_picture || vlx_marker_set_picture(world->marker, picture, NULL));
  return g_object_ref(world->marker);
}

static gpointer
make_buffer(World *world, int labels)
{
  return g_object_ref(labels ? world->labels : world->volume);
}

static gpointer
make_function(World *world, int variant)
{
  return g_object_ref(vlx_scene_get_transfer_function(world->scene));
}

static gpointer
make_renderer(World *world, int variant)
{
  return g_object_new(VLX_TYPE_RENDERER, "scene", world->scene, "backend", VLX_BACKEND_CPU, NULL);
}

static gpointer
make_reader(World *world, int raw)
{
  if (!raw)
    return g_object_new(VLX_TYPE_VOLUME_READER, "path", volume_path, "buffer", world->volume, NULL);

  GObject *reader = g_object_new(VLX_TYPE_RAW_READER, "path", volume_path, NULL);
  g_object_set(reader, "buffer", world->volume, "size-x", 4, "size-y", 4, "size-z", 4,
               "header-bytes", (gint64)-1, NULL);
  return reader;
}

static gpointer
make_study_reader(World *world, int variant)
{
  return g_object_new(VLX_TYPE_STUDY_READER, "path", volume_path, "scene", world->scene, NULL);
}

static gpointer
make_series_reader(World *world, int variant)
{
  return g_object_new(VLX_TYPE_SERIES_READER, "path", scratch_folder(), NULL);
}

static gpointer
make_series(World *world, int variant)
{
  g_autoptr(VlxSeriesReader) reader = make_series_reader(world, 0);

  g_assert_true(vlx_reader_load(VLX_READER(reader), NULL, NULL));
  return g_list_model_get_item(vlx_series_reader_get_list(reader), 0);
}

static void
use_series(World *world, gpointer series)
{
  g_autoptr(VlxBuffer) thumbnail = vlx_series_compute_thumbnail(series, WIDTH, NULL, NULL);

  g_assert_nonnull(thumbnail);
}

static gpointer
make_tf_file(World *world, int variant)
{
  return g_object_new(VLX_TYPE_TF_FILE, "preset", "hot", "transfer-function",
                      vlx_scene_get_transfer_function(world->scene), NULL);
}

static gpointer
make_scene_file(World *world, int variant)
{
  g_autofree char *path = g_build_filename(scratch_folder(), "world.vlxscene", NULL);
  g_autoptr(GError) error = NULL;
  VlxSceneFile *file = vlx_scene_file_new(world->scene);

  vlx_scene_file_save(file, path, NULL, &error);
  g_assert_no_error(error);
  g_object_set(file, "path", path, NULL);
  return file;
}

static gpointer
make_movie(World *world, int variant)
{
  return g_object_new(VLX_TYPE_MOVIE, "scene", world->scene, "width", WIDTH, "height", HEIGHT,
                      NULL);
}

static void
use_movie(World *world, gpointer movie)
{
  GError *error = NULL;
  guint frames = vlx_movie_count_frames(movie, &error);

  assert_told(frames > 0, &error);
  if (frames == 0)
    return;
  g_autoptr(VlxBuffer) last = vlx_movie_render_frame(movie, frames - 1, NULL, &error);
  assert_told(last != NULL, &error);
}

static gpointer
make_web_page(World *world, int variant)
{
  return g_object_new(VLX_TYPE_WEB_PAGE, "scene", world->scene, "still-width", WIDTH,
                      "still-height", HEIGHT, NULL);
}

static void
use_web_page(World *world, gpointer page)
{
  GError *error = NULL;
  g_autofree char *text = vlx_web_page_compute_text(page, NULL, &error);

  assert_told(text != NULL, &error);
}

static gpointer
make_detail(World *world, int variant)
{
  g_autoptr(VlxRenderer) spare = vlx_renderer_new(world->scene);
  gpointer detail;

  g_object_get(renderer != NULL ? renderer : spare, "detail", &detail, NULL);
  return detail;
}

static GBytes *
read_nothing(VlxVolumeSource *source, guint level, guint frame, const VlxRegion *region,
             GCancellable *cancellable, GError **error)
{
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_FAILED, "There are no voxels");
  return NULL;
}

static void
unreadable_source_class_init(gpointer klass, gpointer unused)
{
  VLX_VOLUME_SOURCE_CLASS(klass)->read_region = read_nothing;
}

/* A source's facts can be set only before it is used, so this one has no level yet. */
static gpointer
make_source(World *world, int variant)
{
  static GType type;

  if (type == 0)
    type = g_type_register_static_simple(VLX_TYPE_VOLUME_SOURCE, "UnreadableSource",
                                         sizeof(VlxVolumeSourceClass), unreadable_source_class_init,
                                         sizeof(VlxVolumeSource), NULL, 0);
  return g_object_new(type, NULL);
}

static void
use_source(World *world, gpointer source)
{
  static const guint64 size[3] = {4, 4, 4};
  static const double identity[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
  GError *error = NULL;

  assert_told(vlx_volume_source_add_level(source, size, size, identity, &error), &error);
  g_assert_false(vlx_volume_source_load(source, NULL, &error));
  assert_told(FALSE, &error);
}

/* The first ones decide the picture. */
enum {
  SCENE,
  CAMERA,
  CLIP,
  SURFACE,
  MARKER,
  VOLUME,
  N_DRAWN,
  LABELS = N_DRAWN,
  FUNCTION,
  CLASSIFIER,
  OVERLAY,
  CURSOR,
  CURVE,
  BOX,
  SLICE
};

static const Subject subjects[] = {
    [SCENE] = {"scene", make_scene, use_scene},
    [CAMERA] = {"camera", make_camera, use_scene, VLX_PROJECTION_PERSPECTIVE},
    [CLIP] = {"clip-plane", make_clip, use_scene, VLX_CLIP_SHAPE_PLANE},
    [SURFACE] = {"surface", make_surface, use_scene, VLX_SURFACE_STYLE_SOLID},
    [MARKER] = {"marker-text", make_marker, use_scene},
    [VOLUME] = {"volume", make_buffer, use_data},
    [LABELS] = {"labels", make_buffer, use_data, TRUE},
    [FUNCTION] = {"transfer-function", make_function, use_data},
    [CLASSIFIER] = {"classifier", make_classifier, use_classifier},
    [OVERLAY] = {"overlay", study_make_overlay, study_use, VLX_VOLUME_ROLE_MATTER},
    [CURSOR] = {"cursor", study_make_cursor, study_use},
    [CURVE] = {"curve", study_make_measurement, study_use, VLX_MEASUREMENT_KIND_CURVE},
    [BOX] = {"box", study_make_measurement, study_use, VLX_MEASUREMENT_KIND_BOX},
    [SLICE] = {"slice", study_make_slice_renderer, study_use, VLX_SLICE_PLANE_AXIAL},
    {"straightened", study_make_slice_renderer, study_use, VLX_SLICE_PLANE_STRAIGHTENED},
    {"tint", study_make_overlay, study_use, VLX_VOLUME_ROLE_TINT},
    {"channel", study_make_channel, study_use},
    {"sequence", study_make_sequence, study_use},
    {"sphere", study_make_measurement, study_use, VLX_MEASUREMENT_KIND_SPHERE},
    {"history", study_make_history, study_use},
    {"table", study_make_table, study_use},
    {"figure", study_make_figure, study_use},
    {"sliced-volume", make_buffer, study_use},
    {"study-reader", make_study_reader, use_reader},
    {"series-reader", make_series_reader, use_reader},
    {"series", make_series, use_series},
    {"scene-cel", make_scene, use_scene, TRUE},
    {"scene-shadows", make_lit_scene, use_scene, VLX_ILLUMINATION_SHADOWS},
    {"scene-path-traced", make_lit_scene, use_scene, VLX_ILLUMINATION_PATH_TRACED},
    {"camera-path-traced", make_traced_camera, use_scene},
    {"camera-parallel", make_camera, use_scene, VLX_PROJECTION_PARALLEL},
    {"clip-box", make_clip, use_scene, VLX_CLIP_SHAPE_BOX},
    {"clip-sphere", make_clip, use_scene, VLX_CLIP_SHAPE_SPHERE},
    {"clip-cylinder", make_clip, use_scene, VLX_CLIP_SHAPE_CYLINDER},
    {"clip-prism", make_clip, use_scene, VLX_CLIP_SHAPE_PRISM},
    {"clip-mesh", make_clip, use_scene, VLX_CLIP_SHAPE_MESH},
    {"surface-lines", make_surface, use_scene, VLX_SURFACE_STYLE_HIDDEN_LINE},
    {"marker-picture", make_marker, use_scene, TRUE},
    {"renderer", make_renderer, use_renderer},
    {"volume-reader", make_reader, use_reader},
    {"raw-reader", make_reader, use_reader, TRUE},
    {"tf-file", make_tf_file, use_reader},
    {"scene-file", make_scene_file, use_reader},
    {"movie", make_movie, use_movie},
    {"web-page", make_web_page, use_web_page},
    {"detail", make_detail, use_scene},
    {"source", make_source, use_source},
    {NULL},
};

static void
replace_clip(World *world, VlxClip *clip)
{
  vlx_scene_remove_clip(world->scene, world->clip);
  g_object_unref(world->clip);
  vlx_scene_add_clip(world->scene, world->clip = clip);
}

static void
add_marker(World *world, VlxMarker *marker)
{
  vlx_scene_add_marker(world->scene, marker);
  g_object_unref(marker);
}

static void
add_terrain(World *world, double relief, const double *weights)
{
  g_autoptr(VlxBuffer) heights = world_make_noise(6, 6, 1, 1, 256);

  g_autoptr(VlxBuffer) levels =
      weights != NULL
          ? vlx_buffer_compute_intensity_level_map(heights, 4, 2, weights, 2, NULL, NULL)
          : NULL;
  g_autoptr(VlxSurface) terrain =
      weights != NULL ? vlx_surface_new_terrain(heights, levels, NULL, NULL)
                      : vlx_surface_new_terrain_from_picture(heights, relief, NULL, NULL);
  if (terrain != NULL)
    vlx_scene_add_surface(world->scene, terrain);
}

static void
make_head(World *world, double spacing)
{
  g_autoptr(VlxBuffer) head = vlx_phantom_make_head(spacing, NULL, NULL, NULL);

  if (head != NULL)
    vlx_buffer_take_contents(world->volume, head);
}

/* The numbers are n[0], n[1] and so on, and the subject is `it`. */
#define XYZ n[0], n[1], n[2]
#define MATRIX ((double[]){n[0], n[1], 0, n[2], 0, n[3], 0, 0, 0, 0, 1, 0, 0, 0, 0, 1})
#define OUT (&(double){0})
#define FOR_EACH_CALL(CALL)                                                                        \
  CALL(light, SCENE, vlx_scene_set_light_direction(it, XYZ), 1, 1, 1)                              \
  CALL(project, SCENE, vlx_scene_project(it, WIDTH, HEIGHT, XYZ, OUT, OUT, OUT), 1, 1, 1)          \
  CALL(unproject, SCENE, vlx_scene_unproject(it, WIDTH, HEIGHT, XYZ, OUT, OUT, OUT), 1, 1, 1)      \
  CALL(pick, SCENE, vlx_pick_free(vlx_scene_pick(it, WIDTH, HEIGHT, n[0], n[1])), 4, 3)            \
  CALL(rotate, CAMERA, vlx_camera_rotate(it, n[3], XYZ), 1, 1, 1, 30)                              \
  CALL(target, CAMERA, vlx_camera_set_target(it, XYZ), 6, 6, 6)                                    \
  CALL(plane, SCENE, replace_clip(world, vlx_clip_new_plane(XYZ, n[3])), 1, 1, 1, -9)              \
  CALL(box, SCENE, replace_clip(world, vlx_clip_new_box(XYZ, n[3], n[4], n[5])), 6, 6, 6, 4, 4, 4) \
  CALL(sphere, SCENE, replace_clip(world, vlx_clip_new_sphere(XYZ, n[3])), 6, 6, 6, 4)             \
  CALL(cylinder, SCENE, replace_clip(world, vlx_clip_new_cylinder(XYZ, n[3], n[4])), 6, 6, 6, 4,   \
       4)                                                                                          \
  CALL(prism, SCENE, replace_clip(world, vlx_clip_new_prism(XYZ, n[3], n[4], 5)), 6, 6, 6, 4, 4)   \
  CALL(set_plane, CLIP, vlx_clip_set_plane(it, XYZ, n[3]), 1, 1, 1, -9)                            \
  CALL(clip_position, CLIP, vlx_clip_set_position(it, XYZ), 1, 1, 1)                               \
  CALL(clip_up, CLIP, vlx_clip_set_up(it, XYZ), 1, 1, 1)                                           \
  CALL(surface_position, SURFACE, vlx_surface_set_position(it, XYZ), 1, 1, 1)                      \
  CALL(surface_up, SURFACE, vlx_surface_set_up(it, XYZ), 1, 1, 1)                                  \
  CALL(surface_matrix, SURFACE, vlx_surface_set_matrix(it, MATRIX, NULL), 1, 0, 0, 1)              \
  CALL(marker_position, MARKER, vlx_marker_set_position(it, XYZ), 1, 1, 1)                         \
  CALL(text, SCENE, add_marker(world, vlx_marker_new_with_text("B", XYZ)), 1, 1, 1)                \
  CALL(volume_matrix, VOLUME, vlx_buffer_set_matrix(it, MATRIX, NULL), 1, 0, 0, 1)                 \
  CALL(labels_matrix, LABELS, vlx_buffer_set_matrix(it, MATRIX, NULL), 1, 0, 0, 1)                 \
  CALL(spacing, VOLUME, vlx_buffer_set_spacing(it, XYZ, NULL), 1, 1, 1)                            \
  CALL(opacity_unit, FUNCTION, vlx_transfer_function_set_opacity_unit(it, -1, n[0]), 1)            \
  CALL(curve, FUNCTION, vlx_transfer_function_set_curve(it, -1, VLX_CHANNEL_OPACITY, n, 4, NULL),  \
       0, 0, 255, 1)                                                                               \
  CALL(gradient_curve, FUNCTION,                                                                   \
       vlx_transfer_function_set_curve(it, -1, VLX_CHANNEL_GRADIENT_OPACITY, n, 4, NULL), 0, 0,    \
       255, 1)                                                                                     \
  CALL(point, FUNCTION, vlx_transfer_function_add_point(it, -1, XYZ, 1, n[3]), 50, 1, 1, 1)        \
  CALL(color, FUNCTION, vlx_transfer_function_set_color(it, 1, &(VlxColor){n[0], 1, 1, n[1]}), 1,  \
       1)                                                                                          \
  CALL(evaluate, FUNCTION, vlx_transfer_function_evaluate(it, -1, n[0], &(VlxColor){0}), 1)        \
  CALL(baked_light, CLASSIFIER, vlx_software_classifier_set_light_direction(it, XYZ), 1, 1, 1)     \
  CALL(overlay_matrix, OVERLAY, vlx_volume_set_matrix(it, MATRIX, NULL), 1, 0, 0, 1)               \
  CALL(probe, SCENE, vlx_pick_free(vlx_scene_probe(it, XYZ)), 1, 1, 1)                             \
  CALL(cursor_position, CURSOR, vlx_cursor_set_position(it, XYZ), 5, 5, 5)                         \
  CALL(cursor_rotate, CURSOR, vlx_cursor_rotate(it, n[3], XYZ), 1, 1, 1, 30)                       \
  CALL(curve_point, CURVE, vlx_measurement_set_point(it, 1, XYZ), 1, 1, 1)                         \
  CALL(box_axes, BOX, vlx_measurement_set_axes(it, (double[]){XYZ, 0, 1, 0, 0, 0, 1}, NULL), 1, 0, \
       0)                                                                                          \
  CALL(slice_project, SLICE, vlx_slice_renderer_project(it, WIDTH, HEIGHT, XYZ, OUT, OUT, OUT), 1, \
       1, 1)                                                                                       \
  CALL(relief, SCENE, add_terrain(world, n[0], NULL), 1)                                           \
  CALL(weights, SCENE, add_terrain(world, 3, n), 1, 1)                                             \
  CALL(head, SCENE, make_head(world, n[0]), 1)

#define DEFINE(name, subject, statement, ...)                         \
  static void call_##name(World *world, gpointer it, const double *n) \
  {                                                                   \
    statement;                                                        \
  }
FOR_EACH_CALL(DEFINE)

typedef struct {
  const Subject *subject;
  Call call;
} Case;

#define LIST(name, subject, statement, ...) \
  {&subjects[subject],                      \
   {#name, call_##name, G_N_ELEMENTS(((double[]){__VA_ARGS__})), {__VA_ARGS__}}},
static const Case cases[] = {FOR_EACH_CALL(LIST)};

static GBytes *
draw_afresh(void)
{
  g_autoptr(World) world = world_new();

  return draw(world);
}

static GBytes *
start(VlxBackend backend)
{
  renderer = g_object_new(VLX_TYPE_RENDERER, "backend", backend, NULL);
  return draw_afresh();
}

static void
finish(GBytes *before)
{
  g_autoptr(GBytes) after = draw_afresh();

  g_assert_true(g_bytes_equal(before, after));
  g_clear_object(&renderer);
  while (g_main_context_iteration(NULL, FALSE))
    continue;
}

static void
test_properties(gconstpointer subject)
{
  g_autoptr(GBytes) before = start(VLX_BACKEND_CPU);

  extremes_try_properties(subject, 1);
  finish(before);
}

static void
test_call(gconstpointer data)
{
  const Case *self = data;
  g_autoptr(GBytes) before = start(VLX_BACKEND_CPU);

  extremes_try_call(self->subject, &self->call);
  finish(before);
}

static void
test_many_at_once(void)
{
  g_autoptr(GBytes) before = start(VLX_BACKEND_CPU);

  for (guint32 seed = 0; seed < (g_test_thorough() ? 20000 : 300); seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(World) world = world_new();
    const gpointer objects[] = {world->scene,  vlx_scene_get_camera(world->scene),
                                world->clip,   world->surface,
                                world->marker, world->volume};

    if (g_test_verbose())
      g_test_message("seed %u", seed);
    for (guint i = 0; i < 4 + seed % 40; i++)
      extremes_set_random(objects[g_rand_int_range(random, 0, G_N_ELEMENTS(objects))], random);
    use_scene(world, NULL);
  }
  finish(before);
}

static gboolean
is_on_gl(void)
{
  VlxBackend active;

  g_object_get(renderer, "active-backend", &active, NULL);
  return active == VLX_BACKEND_GL;
}

static void
test_gl(void)
{
  g_autoptr(GBytes) before = start(VLX_BACKEND_GL);

  if (!is_on_gl())
    g_test_skip("There is no OpenGL");
  for (int i = 0; i < N_DRAWN && !g_test_failed(); i++) {
    Subject subject = subjects[i];
    subject.use = use_scene;
    extremes_try_properties(&subject, g_test_thorough() ? 1 : 3);
    g_assert_true(is_on_gl());
  }
  for (gsize i = 0; i < G_N_ELEMENTS(cases) && g_test_thorough() && !g_test_failed(); i++)
    extremes_try_call(cases[i].subject, &cases[i].call);
  finish(before);
}

static void
test_every_class_is_tried(void)
{
  extremes_assert_covered(G_TYPE_OBJECT, subjects);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  vlx_init();
  extremes_init();

  g_autoptr(VlxBuffer) volume = world_make_noise(4, 4, 4, 1, 256);
  volume_path = write_file("volume.nii", "", 0);
  g_assert_true(vlx_buffer_save(volume, volume_path, NULL, NULL));

  g_test_add_func("/extremes/every-class-is-tried", test_every_class_is_tried);
  for (const Subject *subject = subjects; subject->name != NULL; subject++) {
    g_autofree char *path = g_strconcat("/extremes/properties/", subject->name, NULL);
    g_test_add_data_func(path, subject, test_properties);
  }
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *path = g_strconcat("/extremes/calls/", cases[i].call.name, NULL);
    g_test_add_data_func(path, &cases[i], test_call);
  }
  g_test_add_func("/extremes/many-at-once", test_many_at_once);
  g_test_add_func("/extremes/gl", test_gl);

  int status = g_test_run();
  g_free(volume_path);
  return status;
}

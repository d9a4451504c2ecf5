/* Sets every property of everything in a scene to a random value, saves, loads, and compares the
 * properties and the pixels. It finds the properties by itself, so it also fails when one is added
 * that a scene file would forget. */
#include "support.h"

#include <math.h>

#define ROUNDS 24
#define SIDE 12 /* of a volume, in voxels and mm */
#define PIXELS 40

/* These are about the computer or the moment, or are set by other means. */
static const char *const unsaved[] = {
    "VlxMeasurement:selected",   "VlxSequence:playing",          "VlxSequence:memory-budget",
    "VlxRenderer:backend",       "VlxRenderer:device",           "VlxRenderer:pixel-format",
    "VlxRenderer:pixel-scale",   "VlxRenderer:preview",          "VlxRenderer:annotate",
    "VlxSliceRenderer:annotate", "VlxSliceRenderer:pixel-scale", NULL};

/* The properties that hold an object, each of which the file has its own way to save. */
static const char *const models[] = {
    "primary",  "secondary", "transfer-function", "camera",     "cursor", "buffer", "labels",
    "sequence", "source",    "label-source",      "aligned-to", "scene",  "figure", "curve",
    NULL};

/* Where a value near the default would leave nothing to see, or take long. */
static const struct {
  const char *name;
  double low, high;
} bounds[] = {
    {"zoom", 0.8, 1.5},       {"view-height", 14, 24},
    {"pan-", -0.1, 0.1},      {"scale", 0.8, 1.3},
    {"near-plane", 0, 1},     {"far-plane", 500, 900},
    {"step", 0.4, 1},         {"slices", 16, 32},
    {"pixel-samples", 1, 3},  {"position-", -2, 2},
    {"target-", -2, 2},       {"pivot-", -1, 1},
    {"fog-density", 0, 0.02}, {"fog-end", 80, 200},
    {"window", 60, 160},      {"level", 30, 80},
    {"exposure", -1, 1},      {"aperture", 0, 1},
    {"radius", 6, 9},         {"size-", 9, 16},
    {"height", 9, 16},        {"d", 2, 6},
    {"text-scale", 0.3, 0.6}, {"value-scale", 0.8, 1.2},
    {"frame", 0, 2},          {"highlighted-label", 0, 2},
    {"eye-separation", 0, 2}, {"focus-distance", 20, 60},
    {"opacity-unit", 0, 2},
};

static gboolean
is_saved(gpointer object, GParamSpec *pspec)
{
  g_autofree char *name = g_strconcat(G_OBJECT_TYPE_NAME(object), ":", pspec->name, NULL);

  if ((pspec->flags & G_PARAM_READWRITE) != G_PARAM_READWRITE || g_strv_contains(unsaved, name))
    return FALSE;
  if (G_IS_PARAM_SPEC_OBJECT(pspec) && !g_strv_contains(models, pspec->name))
    g_error("%s holds an object: teach core/io/scene to save it, and list it here", name);
  return !G_IS_PARAM_SPEC_OBJECT(pspec);
}

static double
draw_number(GRand *random, GParamSpec *pspec, const GValue *usual)
{
  g_auto(GValue) middle = G_VALUE_INIT;

  for (gsize i = 0; i < G_N_ELEMENTS(bounds); i++)
    if (g_str_has_suffix(bounds[i].name, "-") ? g_str_has_prefix(pspec->name, bounds[i].name)
                                              : g_str_equal(pspec->name, bounds[i].name))
      return g_rand_double_range(random, bounds[i].low, bounds[i].high + 1e-3);
  g_assert_true(g_value_transform(usual, g_value_init(&middle, G_TYPE_DOUBLE)));

  double low = g_value_get_double(&middle) - 10, high = low + 20;
  if (G_IS_PARAM_SPEC_DOUBLE(pspec))
    return g_rand_double_range(random, fmax(low, G_PARAM_SPEC_DOUBLE(pspec)->minimum),
                               fmin(high, G_PARAM_SPEC_DOUBLE(pspec)->maximum));
  return g_rand_double_range(random, fmax(low, 0), high);
}

static char *
draw_text(GRand *random, const char *name)
{
  GString *text = g_string_new(NULL);

  if (g_str_equal(name, "environment"))
    g_string_append(text, g_rand_boolean(random) ? "uniform" : "studio");
  else if (g_str_equal(name, "font"))
    g_string_printf(text, "Serif %d", g_rand_int_range(random, 8, 14));
  else if (!g_str_equal(name, "points"))
    g_string_printf(text, "“%d” \\ \"é\"\n肝", g_rand_int_range(random, 0, 99));
  for (int i = 0; i < 12 && g_str_equal(name, "points"); i++)
    g_string_append_printf(text, "%de-3 ", g_rand_int_range(random, -5000, 5000));
  return g_string_free(text, FALSE);
}

static void
draw_value(GRand *random, GParamSpec *pspec, GValue *value)
{
  g_auto(GValue) number = G_VALUE_INIT;

  if (G_VALUE_HOLDS_BOOLEAN(value)) {
    gboolean shows = g_str_equal(pspec->name, "visible");
    g_value_set_boolean(value, g_rand_double(random) < (shows ? 0.85 : 0.5));
  } else if (G_VALUE_HOLDS_ENUM(value)) {
    GEnumClass *choices = G_PARAM_SPEC_ENUM(pspec)->enum_class;
    g_value_set_enum(value, choices->values[g_rand_int(random) % choices->n_values].value);
  } else if (G_VALUE_HOLDS_STRING(value)) {
    g_value_take_string(value, draw_text(random, pspec->name));
  } else if (G_VALUE_HOLDS(value, VLX_TYPE_COLOR)) {
    VlxColor color = {g_rand_double(random), g_rand_double(random), g_rand_double(random),
                      g_rand_double_range(random, 0.5, 1)};
    g_value_set_boxed(value, &color);
  } else {
    g_value_set_double(g_value_init(&number, G_TYPE_DOUBLE), draw_number(random, pspec, value));
    g_assert_true(g_value_transform(&number, value));
    g_param_value_validate(pspec, value);
  }
}

static gpointer
scramble(GRand *random, gpointer object)
{
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(object), &count);

  for (guint i = 0; i < count; i++) {
    g_auto(GValue) value = G_VALUE_INIT;
    if (!is_saved(object, pspecs[i]))
      continue;
    g_object_get_property(object, pspecs[i]->name, &value);
    draw_value(random, pspecs[i], &value);
    g_object_set_property(object, pspecs[i]->name, &value);
  }
  return object;
}

static void
assert_same_properties(gpointer a, gpointer b)
{
  guint count;
  g_autofree GParamSpec **pspecs = g_object_class_list_properties(G_OBJECT_GET_CLASS(a), &count);

  g_assert_nonnull(b);
  for (guint i = 0; i < count; i++) {
    g_auto(GValue) of_a = G_VALUE_INIT;
    g_auto(GValue) of_b = G_VALUE_INIT;
    if (!is_saved(a, pspecs[i]))
      continue;
    g_object_get_property(a, pspecs[i]->name, &of_a);
    g_object_get_property(b, pspecs[i]->name, &of_b);
    if (G_VALUE_HOLDS(&of_a, VLX_TYPE_COLOR)
            ? memcmp(g_value_get_boxed(&of_a), g_value_peek_pointer(&of_b), sizeof(double[4])) != 0
            : g_param_values_cmp(pspecs[i], &of_a, &of_b) != 0)
      g_error("%s:%s was not restored", G_OBJECT_TYPE_NAME(a), pspecs[i]->name);
  }
}

static void
draw_matrix(GRand *random, double shift, double matrix[16])
{
  for (int i = 0; i < 16; i++)
    matrix[i] = (i % 5 == 0) + (i < 12 ? g_rand_double_range(random, -0.1, 0.1) : 0) +
                (i % 4 == 3 && i < 12 ? shift : 0);
}

static VlxBuffer *
draw_buffer(GRand *random)
{
  VlxBuffer *ball = make_ball(g_rand_int_range(random, 0, VLX_ELEMENT_TYPE_FLOAT32 + 1), SIDE, 1,
                              g_rand_int(random));
  double matrix[16];

  draw_matrix(random, -SIDE / 2.0, matrix);
  g_assert_true(vlx_buffer_set_matrix(ball, matrix, NULL));
  return ball;
}

/* One that has been through a file, and so is linked to it. */
static VlxBuffer *
draw_read_buffer(GRand *random, const char *name)
{
  g_autoptr(VlxBuffer) ball = draw_buffer(random);
  g_autofree char *path = scratch_path(name);
  g_autoptr(VlxVolumeReader) reader = g_object_new(VLX_TYPE_VOLUME_READER, "path", path, NULL);

  g_assert_true(vlx_buffer_save(ball, path, NULL, NULL));
  g_assert_true(vlx_reader_load(VLX_READER(reader), NULL, NULL));
  return g_object_ref(vlx_volume_reader_get_buffer(reader));
}

static VlxBuffer *
draw_labels(GRand *random)
{
  g_autoptr(VlxBuffer) ball = draw_buffer(random);
  VlxBuffer *labels = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT8, SIDE, SIDE, SIDE, 1, NULL);

  g_object_set(ball, "value-scale", 1 / 35.0, NULL);
  g_assert_true(vlx_buffer_edit(labels, ball, 0, 0, 0, NULL));
  g_assert_true(vlx_buffer_set_matrix(labels, vlx_buffer_get_matrix(ball), NULL));
  g_assert_true(vlx_buffer_set_overlap(labels, 3, (gint64[]){1, 2}, 2, NULL));
  return labels;
}

static void
draw_look(GRand *random, VlxTransferFunction *look)
{
  for (gint64 row = VLX_DEFAULT_ROW; row <= 2; row += 2 - (row > 0)) {
    g_autofree char *name = draw_text(random, "name");
    for (int i = 0; i < 3; i++)
      vlx_transfer_function_add_point(look, row, 40 * i + 30 * g_rand_double(random),
                                      g_rand_double(random), g_rand_double(random),
                                      g_rand_double(random), i * 0.3 * g_rand_double(random));
    vlx_transfer_function_set_name(look, row, name);
    vlx_transfer_function_set_opacity_unit(look, row, g_rand_double_range(random, 0.5, 2));
  }
  g_object_set(look, "blend-mode", g_rand_int_range(random, 0, 2), NULL);
}

static void
add_volumes(GRand *random, VlxScene *scene)
{
  g_autoptr(VlxBuffer) read = scramble(random, draw_read_buffer(random, "pictures/ball.nii"));
  g_autoptr(VlxBuffer) made = scramble(random, draw_buffer(random));
  g_autoptr(VlxBuffer) labels = draw_labels(random);
  g_autoptr(GPtrArray) frames = g_ptr_array_new_with_free_func(g_object_unref);
  double matrix[16];

  for (int i = 0; i < 3; i++)
    g_ptr_array_add(frames, draw_buffer(random));

  g_autoptr(VlxSequence) sequence =
      vlx_sequence_new_from_buffers((VlxBuffer **)frames->pdata, 3, NULL);
  VlxVolume *volumes[] = {
      g_object_new(VLX_TYPE_VOLUME, "buffer", read, "labels", labels, NULL), vlx_volume_new(made),
      g_object_new(VLX_TYPE_VOLUME, "sequence", scramble(random, sequence), NULL)};
  for (gsize i = 0; i < G_N_ELEMENTS(volumes); i++) {
    draw_matrix(random, 0, matrix);
    g_assert_true(vlx_volume_set_matrix(scramble(random, volumes[i]), matrix, NULL));
    if (g_rand_boolean(random))
      draw_look(random, vlx_volume_get_transfer_function(volumes[i]));
    vlx_scene_add_volume(scene, volumes[i]);
    g_object_unref(volumes[i]);
  }

  g_autoptr(VlxBuffer) gradients = make_ball(VLX_ELEMENT_TYPE_FLOAT32, 6, 3, g_rand_int(random));
  g_assert_true(vlx_scene_edit_gradients(scene, gradients, 1, 5, 3, NULL));
}

static VlxBuffer *
cut_flat(VlxBuffer *cube, guint side, guint components, guint width)
{
  g_autoptr(VlxBuffer) whole = cube;
  g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(whole);
  g_autoptr(GBytes) part = g_bytes_new_from_bytes(bytes, 0, (gsize)width * side * components);

  return vlx_buffer_new_from_bytes(part, VLX_ELEMENT_TYPE_UINT8, width, side, 1, components, NULL);
}

static void
add_shapes(GRand *random, VlxScene *scene)
{
  g_autoptr(VlxBuffer) vertices = NULL;
  g_autoptr(VlxBuffer) faces = NULL;
  g_autoptr(VlxBuffer) colors = cut_flat(make_ball(0, 3, 4, g_rand_int(random)), 1, 4, 6);
  g_autoptr(VlxBuffer) picture = cut_flat(make_ball(0, 5, 4, g_rand_int(random)), 5, 4, 5);
  g_autoptr(VlxBuffer) heights = cut_flat(make_ball(0, 6, 1, g_rand_int(random)), 6, 1, 6);
  double matrix[16];

  make_octahedron(6, &vertices, &faces);
  g_object_set(heights, "value-scale", 0.2, NULL);
  g_autoptr(VlxClip) clip = vlx_clip_new_mesh(vertices, faces, NULL);
  g_autoptr(VlxSurface) surface = vlx_surface_new(vertices, faces, colors, NULL);
  g_autoptr(VlxSurface) terrain = vlx_surface_new_terrain(heights, NULL, NULL, NULL);
  g_autoptr(VlxMarker) marker = vlx_marker_new_with_picture(picture, 0, 0, 0, NULL);
  g_autoptr(VlxMeasurement) measurement = vlx_measurement_new(VLX_MEASUREMENT_KIND_CURVE);

  draw_matrix(random, 1, matrix);
  g_assert_true(vlx_surface_set_matrix(surface, matrix, NULL));
  vlx_measurement_set_axes(scramble(random, measurement), matrix, NULL);
  vlx_scene_add_surface(scene, scramble(random, surface));
  vlx_scene_add_clip(scene, scramble(random, clip));
  vlx_scene_add_surface(scene, scramble(random, terrain));
  vlx_scene_add_marker(scene, scramble(random, marker));
  vlx_scene_add_measurement(scene, measurement);
}

/* A scene with what looks at it. */
typedef struct {
  VlxScene *scene;
  VlxRenderer *renderer;
  VlxSliceRenderer *slices;
  VlxSceneFile *file;
} Studio;

static Studio
studio_new(void)
{
  VlxScene *scene = vlx_scene_new();
  Studio self = {scene, vlx_renderer_new(scene), vlx_slice_renderer_new(scene),
                 vlx_scene_file_new(scene)};

  g_object_set(self.renderer, "backend", VLX_BACKEND_CPU, NULL);
  vlx_scene_file_attach(self.file, "3d", G_OBJECT(self.renderer));
  vlx_scene_file_attach(self.file, "axial", G_OBJECT(self.slices));
  return self;
}

static void
studio_clear(Studio *self)
{
  g_object_unref(self->file);
  g_object_unref(self->slices);
  g_object_unref(self->renderer);
  g_object_unref(self->scene);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Studio, studio_clear)

static void
fill_studio(GRand *random, const Studio *self)
{
  g_autoptr(VlxCamera) view = vlx_camera_new();
  VlxCursor *cursor = scramble(random, vlx_scene_get_cursor(self->scene));
  VlxMode mode;

  add_volumes(random, self->scene);
  add_shapes(random, self->scene);
  g_object_get(scramble(random, self->scene), "mode", &mode, NULL);
  if (!vlx_renderer_can_render(self->renderer, mode, NULL))
    g_object_set(self->scene, "mode", VLX_MODE_SPECULAR, NULL);
  scramble(random, vlx_scene_get_camera(self->scene));
  vlx_scene_add_view(self->scene, "A view", scramble(random, view));
  vlx_cursor_rotate(cursor, g_rand_double_range(random, 0, 90), 1, 2, 3);
  if (g_rand_boolean(random))
    vlx_cursor_align(cursor, volume_at(self->scene, 1));

  g_autoptr(GList) measurements = vlx_scene_list_measurements(self->scene);
  if (vlx_measurement_get_kind(measurements->data) == VLX_MEASUREMENT_KIND_CURVE) {
    g_object_set(self->slices, "curve", measurements->data, NULL);
  } else {
    g_autoptr(VlxMeasurement) centreline =
        vlx_measurement_new_curve((double[]){-4, 0, 0, 0, 2, 1, 4, 0, 3}, 9);
    g_object_set(self->slices, "curve", centreline, "plane", VLX_SLICE_PLANE_STRAIGHTENED, NULL);
  }
  scramble(random, self->slices);
  scramble(random, self->renderer);
  vlx_figure_print_text(scramble(random, vlx_renderer_get_figure(self->renderer)), 3, "Ab", -2, 4,
                        &(VlxColor){1, 0, 0, 1});
  vlx_figure_print_text(scramble(random, vlx_slice_renderer_get_figure(self->slices)), 0, "c", 2,
                        -4, NULL);
}

static void
assert_same_parts(GList *(*list)(VlxScene *), VlxScene *a, VlxScene *b)
{
  g_autoptr(GList) of_a = list(a);
  g_autoptr(GList) of_b = list(b);

  g_assert_cmpuint(g_list_length(of_a), ==, g_list_length(of_b));
  for (GList *p = of_a, *q = of_b; p != NULL && q != NULL; p = p->next, q = q->next)
    assert_same_properties(p->data, q->data);
}

static void
assert_same_studios(const Studio *a, const Studio *b)
{
  assert_same_properties(a->scene, b->scene);
  assert_same_properties(vlx_scene_get_camera(a->scene), vlx_scene_get_camera(b->scene));
  assert_same_properties(vlx_scene_get_cursor(a->scene), vlx_scene_get_cursor(b->scene));
  assert_same_properties(vlx_scene_get_view(a->scene, "A view"),
                         vlx_scene_get_view(b->scene, "A view"));
  assert_same_properties(vlx_scene_get_sequence(a->scene), vlx_scene_get_sequence(b->scene));
  assert_same_properties(a->renderer, b->renderer);
  assert_same_properties(a->slices, b->slices);
  assert_same_properties(vlx_renderer_get_figure(a->renderer),
                         vlx_renderer_get_figure(b->renderer));
  assert_same_parts(vlx_scene_list_volumes, a->scene, b->scene);
  assert_same_parts(vlx_scene_list_clips, a->scene, b->scene);
  assert_same_parts(vlx_scene_list_surfaces, a->scene, b->scene);
  assert_same_parts(vlx_scene_list_markers, a->scene, b->scene);
  assert_same_parts(vlx_scene_list_measurements, a->scene, b->scene);
  for (guint i = 0; i < 3; i++) {
    VlxBuffer *of_a = vlx_volume_get_buffer(volume_at(a->scene, i));
    assert_same_properties(of_a, vlx_volume_get_buffer(volume_at(b->scene, i)));
    assert_same_buffers(of_a, vlx_volume_get_buffer(volume_at(b->scene, i)));
  }
}

static VlxBuffer *
render(const Studio *self)
{
  g_autoptr(GError) error = NULL;
  VlxBuffer *picture = vlx_renderer_render(self->renderer, PIXELS, PIXELS, NULL, &error);

  g_assert_no_error(error);
  return picture;
}

/* Returns the number of different values in it. */
static guint
assert_same_pixels(VlxBuffer *first, VlxBuffer *second)
{
  g_autoptr(VlxBuffer) a = first;
  g_autoptr(VlxBuffer) b = second;
  gboolean is_seen[256] = {0};
  guint count = 0;

  assert_same_buffers(a, b);
  for (guint i = 0; i < PIXELS * PIXELS; i++) {
    guint level = (guint)vlx_buffer_get_value(a, i % PIXELS, i / PIXELS, 0, 1);
    count += !is_seen[level];
    is_seen[level] = TRUE;
  }
  return count;
}

static void
test_every_property(void)
{
  guint rich_pictures = 0, rich_slices = 0;
  /* It is loaded into again and again, so nothing may linger from the round before. */
  g_auto(Studio) loaded = studio_new();

  for (guint round = 0; round < ROUNDS; round++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(round);
    g_autofree char *path = scratch_path(
        HAVE_ARCHIVE && round % 3 == 2 ? "pictures/all.vlxscene.zip" : "pictures/all.vlxscene");
    g_autoptr(GError) error = NULL;
    g_auto(Studio) saved = studio_new();

    g_test_message("Round %u", round);
    fill_studio(random, &saved);
    vlx_scene_file_save(saved.file, path, NULL, &error);
    g_assert_no_error(error);
    vlx_reader_set_path(VLX_READER(loaded.file), path);
    vlx_reader_load(VLX_READER(loaded.file), NULL, &error);
    g_assert_no_error(error);
    g_assert_cmpstr(vlx_producer_get_warnings(VLX_PRODUCER(loaded.file))[0], ==, NULL);

    assert_same_studios(&saved, &loaded);
    rich_pictures += assert_same_pixels(render(&saved), render(&loaded)) > 40;
    rich_slices += assert_same_pixels(
                       vlx_slice_renderer_render(saved.slices, PIXELS, PIXELS, NULL, NULL),
                       vlx_slice_renderer_render(loaded.slices, PIXELS, PIXELS, NULL, NULL)) > 40;
  }
  g_assert_cmpuint(rich_pictures, >, ROUNDS / 2);
  g_assert_cmpuint(rich_slices, >, ROUNDS / 2);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/scene-pictures/every-property", test_every_property);
  return g_test_run();
}

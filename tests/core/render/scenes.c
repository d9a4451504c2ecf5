#include "scenes.h"

#include "reference.h"

#include <math.h>
#include <stdio.h>

VlxBuffer *
volume_new(VlxElementType type, const int size[3], int components, VoxelFunc func,
           gconstpointer data)
{
  static const gsize sizes[] = {1, 1, 2, 2, 4, 4, 4};
  gsize count = (gsize)size[0] * size[1] * size[2] * components;
  gpointer values = g_malloc(count * sizes[type]);

  for (gsize i = 0; i < count; i++) {
    gsize v = i / components;
    double value =
        func(v % size[0], v / size[0] % size[1], v / size[0] / size[1], i % components, data);
    if (type == VLX_ELEMENT_TYPE_FLOAT32)
      ((float *)values)[i] = value;
    else if (sizes[type] == 4)
      ((guint32 *)values)[i] = llround(value);
    else if (sizes[type] == 2)
      ((guint16 *)values)[i] = llround(value);
    else
      ((guint8 *)values)[i] = llround(value);
  }
  g_autoptr(GBytes) bytes = g_bytes_new_take(values, count * sizes[type]);
  VlxBuffer *volume =
      vlx_buffer_new_from_bytes(bytes, type, size[0], size[1], size[2], components, NULL);
  g_assert_nonnull(volume);
  return volume;
}

/* @axes are columns; the middle of the volume goes to @centre. */
static void
place(VlxBuffer *volume, const double axes[3][3], const double spacing[3], double centre)
{
  const double size[] = {vlx_buffer_get_size_x(volume), vlx_buffer_get_size_y(volume),
                         vlx_buffer_get_size_z(volume)};
  double matrix[16] = {[3] = centre, [7] = centre, [11] = centre, [15] = 1};

  for (gsize row = 0; row < 3; row++)
    for (gsize i = 0; i < 3; i++) {
      matrix[4 * row + i] = axes[row][i] * spacing[i];
      matrix[4 * row + 3] -= matrix[4 * row + i] * (size[i] - 1) / 2;
    }
  g_assert_true(vlx_buffer_set_matrix(volume, matrix, NULL));
}

static const double straight[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
static const double oblique[3][3] = {{0.36, 0.48, -0.8}, {-0.8, 0.6, 0}, {0.48, 0.64, 0.6}};
static const double mirrored[3][3] = {{0, -1, 0}, {0, 0, 1}, {1, 0, 0}};
static const double sheared[3][3] = {{1, 0.3, 0}, {0, 1, 0.5}, {-0.2, 0, 1}};

/* Puts the middle of @volume at the origin, with cubic voxels. */
static void
volume_centre(VlxBuffer *volume, double spacing)
{
  place(volume, straight, (double[]){spacing, spacing, spacing}, 0);
}

typedef struct {
  double radius, thickness;
  int around, across;
} Torus;

static double
torus_vertex(int x, int y, int z, int component, gconstpointer data)
{
  const Torus *self = data;
  int ring = x / self->across;
  double u = 2 * G_PI * ring / self->around, v = 2 * G_PI * x / self->across;
  double r = self->radius + self->thickness * cos(v);

  return component == 0 ? r * cos(u) : component == 1 ? r * sin(u) : self->thickness * sin(v);
}

static double
torus_face(int x, int y, int z, int component, gconstpointer data)
{
  static const int corners[2][3][2] = {{{0, 0}, {1, 0}, {1, 1}}, {{0, 0}, {1, 1}, {0, 1}}};
  const Torus *self = data;
  const int *corner = corners[x % 2][component];

  return (x / 2 / self->across + corner[0]) % self->around * self->across +
         (x / 2 + corner[1]) % self->across;
}

void
torus_new(double radius, double thickness, int segments, VlxBuffer **vertices, VlxBuffer **faces)
{
  Torus torus = {radius, thickness, segments, segments / 2};
  int count = torus.around * torus.across;

  *vertices = volume_new(VLX_ELEMENT_TYPE_FLOAT32, (int[]){count, 1, 1}, 3, torus_vertex, &torus);
  *faces = volume_new(VLX_ELEMENT_TYPE_UINT32, (int[]){2 * count, 1, 1}, 3, torus_face, &torus);
}

static int
enum_by_nick(GType type, const char *nick)
{
  g_autoptr(GEnumClass) klass = g_type_class_ref(type);
  const GEnumValue *value = g_enum_get_value_by_nick(klass, nick);

  if (value == NULL)
    g_error("%s has no value %s", g_type_name(type), nick);
  return value->value;
}

static void
set_property(VlxScene *scene, const char *name, const char *text)
{
  GObject *object = G_OBJECT(scene);
  VlxColor color;

  if (g_object_class_find_property(G_OBJECT_GET_CLASS(object), name) == NULL)
    object = G_OBJECT(vlx_scene_get_camera(scene));
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  if (g_object_class_find_property(G_OBJECT_GET_CLASS(object), name) == NULL && volumes != NULL)
    object = volumes->data;
  GParamSpec *spec = g_object_class_find_property(G_OBJECT_GET_CLASS(object), name);
  if (spec == NULL)
    g_error("There is no property %s", name);

  if (G_TYPE_IS_ENUM(spec->value_type))
    g_object_set(object, name, enum_by_nick(spec->value_type, text), NULL);
  else if (spec->value_type == G_TYPE_DOUBLE)
    g_object_set(object, name, g_ascii_strtod(text, NULL), NULL);
  else if (spec->value_type == G_TYPE_STRING)
    g_object_set(object, name, text, NULL);
  else if (spec->value_type != VLX_TYPE_COLOR)
    g_object_set(object, name, (int)g_ascii_strtoll(text, NULL, 10), NULL);
  else if (vlx_color_parse(text, &color, NULL))
    g_object_set(object, name, &color, NULL);
  else
    g_error("%s is no colour", text);
}

static void
add_clip(VlxScene *scene, const char *word)
{
  const char *shape = word + (*word == '!');
  g_autoptr(VlxClip) clip = NULL;

  if (g_str_equal(shape, "plane")) {
    clip = vlx_clip_new_plane(-0.6, -1.4, 0.4, 2.1);
  } else if (g_str_equal(shape, "sphere")) {
    clip = vlx_clip_new_sphere(3, 7, 2, 12.5);
  } else if (g_str_equal(shape, "box")) {
    clip = vlx_clip_new_box(2, 5, 1, 15, 22, 19);
  } else if (g_str_equal(shape, "slab")) {
    clip = vlx_clip_new_box(0, 0, 1, 60, 60, 0.7);
  } else if (g_str_equal(shape, "cylinder")) {
    clip = vlx_clip_new_cylinder(-2, 4, 0, 9, 24);
  } else if (g_str_equal(shape, "prism")) {
    clip = vlx_clip_new_prism(1, 3, -1, 13, 21, 5);
  } else {
    g_autoptr(VlxBuffer) vertices = NULL;
    g_autoptr(VlxBuffer) faces = NULL;
    g_assert_cmpstr(shape, ==, "torus");
    torus_new(11, 6, 14, &vertices, &faces);
    clip = reference_mesh_clip(vertices, faces);
    vlx_clip_set_position(clip, 0.5, 1, -0.5);
  }
  if (!g_str_equal(shape, "plane"))
    g_object_set(clip, "up-x", 0.3, "up-y", 0.6, "up-z", 0.8, "twist", 20.0, NULL);
  vlx_clip_set_invert(clip, *word == '!');
  vlx_scene_add_clip(scene, clip);
}

static void
add_ring(VlxScene *scene, double opacity)
{
  g_autoptr(VlxBuffer) vertices = NULL;
  g_autoptr(VlxBuffer) faces = NULL;

  torus_new(10, 3, 16, &vertices, &faces);
  g_autoptr(VlxSurface) ring = vlx_surface_new(vertices, faces, NULL, NULL);
  g_object_set(ring, "opacity", opacity, "up-x", opacity, NULL);
  vlx_scene_add_surface(scene, ring);
}

void
scene_set(VlxScene *scene, const char *words)
{
  static const char *const of_the_data[] = {"type", "size", "grid", "data", "look", "labels", NULL};
  g_auto(GStrv) list = g_strsplit(words, " ", -1);

  for (char **word = list; *word != NULL; word++) {
    g_auto(GStrv) pair = g_strsplit(*word, "=", 2);
    if (**word == '\0' || g_strv_contains(of_the_data, pair[0]))
      continue;
    if (g_str_equal(pair[0], "clip"))
      add_clip(scene, pair[1]);
    else if (g_str_equal(pair[0], "surface"))
      add_ring(scene, g_ascii_strtod(pair[1], NULL));
    else
      set_property(scene, pair[0], pair[1]);
  }
}

typedef struct {
  const char *words;
  int size[3];
  double low, high; /* the stored values for 0 and 100 */
} Recipe;

static gboolean
has(const Recipe *self, const char *word)
{
  return strstr(self->words, word) != NULL;
}

static double
blobs(const Recipe *self, int x, int y, int z, int shift)
{
  static const double balls[][5] = {
      {0.40, 0.55, 0.45, 0.36, 0.8},
      {0.80, 0.30, 0.70, 0.24, 1.0},
      {0.15, 0.15, 0.95, 0.25, 0.6},
      {0.70, 0.85, 0.20, 0.17, 0.9},
  };
  const double p[] = {(x + 0.5) / self->size[0], (y + 0.5) / self->size[1],
                      (z + 0.5) / self->size[2]};
  double most = 0;

  for (gsize i = 0; i < G_N_ELEMENTS(balls); i++) {
    const double *ball = balls[i];
    double r = hypot(hypot(p[0] - ball[0], p[1] - ball[1]), p[2] - ball[2]) / ball[3];
    most = fmax(most, ball[4] * (1 - r * r));
  }
  /* A volume of a few voxels would miss the balls. */
  if (self->size[0] * self->size[1] * self->size[2] < 100)
    most = 0.4 + 0.6 * most;
  return most * (0.85 + 0.15 * sin(11 * p[0] + 7 * p[1] * p[2] + shift));
}

static double
primary_voxel(int x, int y, int z, int component, gconstpointer data)
{
  const Recipe *self = data;
  double share = blobs(self, x, y, z, 2 * component);

  if (has(self, "data=holes") && (x / 2 + 3 * (y / 3) + 5 * (z / 2)) % 7 == 0)
    return x % 3 == 0 ? NAN : x % 3 == 1 ? INFINITY : -INFINITY;
  if (has(self, "data=rgba") && component < 3)
    share = 0.5 + 0.5 * sin(0.3 * (component == 0 ? x : component == 1 ? y : z) + component);
  else if (has(self, "data=pairs") && component == 1)
    share = x % 2;
  return self->low + (self->high - self->low) * share;
}

static VlxBuffer *
primary_new(Recipe *self)
{
  static const double ranges[][2] = {{0, 255},        {-128, 127},      {0, 65535},
                                     {-32768, 32767}, {0, G_MAXUINT32}, {G_MININT32, G_MAXINT32},
                                     {-0.25, 1}};
  const char *word = strstr(self->words, "type=");
  g_autofree char *nick =
      word != NULL ? g_strndup(word + 5, strcspn(word + 5, " ")) : g_strdup("uint8");
  VlxElementType type = enum_by_nick(VLX_TYPE_ELEMENT_TYPE, nick);
  int components = has(self, "data=rgba")    ? 4
                   : has(self, "data=rgb")   ? 3
                   : has(self, "data=pairs") ? 2
                                             : 1;
  gboolean reversed = has(self, "data=reversed");

  self->low = components > 2 ? 0 : ranges[type][reversed];
  self->high = ranges[type][!reversed];
  VlxBuffer *volume = volume_new(type, self->size, components, primary_voxel, self);
  double scale = 100 / (self->high - self->low);
  if (components > 2)
    g_object_set(volume, "opacity-unit", 6.0, NULL);
  else
    g_object_set(volume, "value-scale", scale, "value-offset", -self->low * scale, NULL);
  return volume;
}

static double
label_voxel(int x, int y, int z, int component, gconstpointer data)
{
  const Recipe *self = data;
  const double ids[] = {1, 9, 4, has(self, "labels=wide") ? 2000000011 : 200, 30};

  if (blobs(self, x, y, z, 0) < 0.15)
    return 0;
  return ids[((3 * x + y) / (self->size[0] + 1) + 2 * (2 * z / self->size[2])) % 5];
}

static void
place_as_worded(const Recipe *self, VlxBuffer *volume)
{
  double spacing[3];

  for (int i = 0; i < 3; i++)
    spacing[i] = 40.0 / MAX(self->size[0], MAX(self->size[1], self->size[2]));
  if (has(self, "grid=uneven") || has(self, "size="))
    for (int i = 0; i < 3; i++)
      spacing[i] = (44.0 - 7 * i) / self->size[i];
  place(volume,
        has(self, "grid=oblique")    ? oblique
        : has(self, "grid=mirrored") ? mirrored
        : has(self, "grid=sheared")  ? sheared
                                     : straight,
        spacing, has(self, "grid=far") ? 1e6 : 0);
}

static void
add_points(VlxTransferFunction *function, gint64 id, double stretch, const double (*points)[5],
           int count)
{
  for (int i = 0; i < count; i++)
    vlx_transfer_function_add_point(function, id, points[i][0] * stretch, points[i][1],
                                    points[i][2], points[i][3], points[i][4]);
  vlx_transfer_function_set_opacity_unit(function, id, 1);
}

static void
set_look(const Recipe *self, VlxTransferFunction *function)
{
  static const double soft[][5] = {{10, 0.1, 0.3, 0.9, 0},
                                   {35, 0.2, 0.9, 0.4, 0.1},
                                   {60, 1, 0.6, 0.2, 0.25},
                                   {100, 1, 1, 0.9, 0.7}};
  static const double solid[][5] = {
      {20, 0.9, 0.4, 0.3, 0}, {35, 1, 0.8, 0.6, 0.9}, {100, 0.5, 1, 1, 0.98}};
  static const double band[][5] = {
      {-1, 0.9, 0.2, 0.9, 0.3}, {30, 0.2, 0.6, 1, 0.4}, {30, 1, 1, 0, 0.5}, {100, 1, 0.3, 0, 0.5}};

  if (has(self, "look=solid"))
    add_points(function, VLX_DEFAULT_ROW, 1, solid, G_N_ELEMENTS(solid));
  else if (has(self, "look=band"))
    add_points(function, VLX_DEFAULT_ROW, 1, band, G_N_ELEMENTS(band));
  else
    add_points(function, VLX_DEFAULT_ROW, has(self, "look=relative") ? 0.01 : 1, soft,
               G_N_ELEMENTS(soft));
  if (has(self, "look=relative")) {
    vlx_transfer_function_set_domain(function, VLX_DEFAULT_ROW, VLX_DOMAIN_RELATIVE);
    vlx_transfer_function_set_opacity_unit(function, VLX_DEFAULT_ROW, 0);
  }
  if (has(self, "look=gradient"))
    vlx_transfer_function_set_curve(function, VLX_DEFAULT_ROW, VLX_CHANNEL_GRADIENT_OPACITY,
                                    (double[]){3, 0, 12, 1}, 4, NULL);
  if (!has(self, "labels="))
    return;

  /* Label 30 has no row, and 5 is not in the data. */
  vlx_transfer_function_set_color(function, 1, &(VlxColor){1, 0.1, 0.1, 0.35});
  vlx_transfer_function_set_opacity_unit(function, 1, 2);
  vlx_transfer_function_set_color(function, 5, &(VlxColor){1, 1, 1, 1});
  vlx_transfer_function_set_visible(function, 4, FALSE);
  add_points(function, 9, 0.2, solid, G_N_ELEMENTS(solid));
  add_points(function, has(self, "labels=wide") ? 2000000011 : 200, 1, band, G_N_ELEMENTS(band));
}

static VlxScene *
scene_of_one_volume(const char *words)
{
  Recipe recipe = {words, {37, 30, 27}};
  VlxScene *scene = vlx_scene_new();
  char *size = strstr(words, "size=");

  for (int i = 0; size != NULL && i < 3; i++)
    recipe.size[i] = g_ascii_strtoll(size + (i == 0 ? 5 : 1), &size, 10);
  if (!has(&recipe, "data=none")) {
    g_autoptr(VlxBuffer) primary = primary_new(&recipe);
    place_as_worded(&recipe, primary);
    vlx_scene_set_primary(scene, primary);
  }
  if (has(&recipe, "labels=")) {
    Recipe other = {"grid=oblique", {19, 23, 12}};
    const Recipe *grid = has(&recipe, "labels=other") ? &other : &recipe;
    VlxElementType type = has(&recipe, "labels=wide") ? VLX_ELEMENT_TYPE_INT32
                          : grid == &other            ? VLX_ELEMENT_TYPE_INT16
                                                      : VLX_ELEMENT_TYPE_UINT8;
    g_autoptr(VlxBuffer) labels = volume_new(type, grid->size, 1, label_voxel, grid);
    place_as_worded(grid, labels);
    vlx_scene_set_secondary(scene, labels);
  }
  set_look(&recipe, vlx_scene_get_transfer_function(scene));
  scene_set(scene, "show-boundary-box=0 background-color=#00000000 outline-color=#00000000 "
                   "azimuth=33 elevation=21 view-height=47 step=0.83 shininess=20");
  scene_set(scene, words);
  return scene;
}

VlxScene *
scene_new(const char *words)
{
  g_auto(GStrv) parts = g_strsplit(words, " + ", -1);
  VlxScene *scene = scene_of_one_volume(parts[0] != NULL ? parts[0] : "");

  for (guint i = 1; i < g_strv_length(parts); i++) {
    g_autoptr(VlxScene) other = scene_of_one_volume(parts[i]);
    g_autoptr(GList) volumes = vlx_scene_list_volumes(other);
    double c = 0.8 * cos(2.1 * i), s = 0.8 * sin(2.1 * i);
    if (strstr(parts[i], "grid=same") == NULL)
      vlx_volume_set_matrix(
          volumes->data,
          (double[]){c, -s, 0, 7 * s, s, c, 0, 9 * c, 0, 0, 0.8, 5 * c * s, 0, 0, 0, 1}, NULL);
    vlx_scene_add_volume(scene, volumes->data);
  }
  return scene;
}

double
constant_voxel(int x, int y, int z, int component, gconstpointer value)
{
  return *(const double *)value;
}

void
volume_scribble(VlxBuffer *volume, GRand *random, const double *values, int count)
{
  const int whole[] = {vlx_buffer_get_size_x(volume), vlx_buffer_get_size_y(volume),
                       vlx_buffer_get_size_z(volume)};
  int size[3], first[3];

  for (int i = 0; i < 3; i++) {
    size[i] = g_rand_int_range(random, 1, whole[i] / 2 + 2);
    first[i] = g_rand_int_range(random, -2, whole[i] - size[i] + 3);
    first[i] = CLAMP(first[i], 0, whole[i] - size[i]);
  }
  g_autoptr(VlxBuffer) patch =
      volume_new(vlx_buffer_get_element_type(volume), size, vlx_buffer_get_components(volume),
                 constant_voxel, &values[g_rand_int_range(random, 0, count)]);
  g_object_set(patch, "value-scale", vlx_buffer_get_value_scale(volume), "value-offset",
               vlx_buffer_get_value_offset(volume), NULL);
  g_assert_true(vlx_buffer_edit(volume, patch, first[0], first[1], first[2], NULL));
}

VlxBuffer *
volume_reload(VlxBuffer *volume)
{
  g_autoptr(GBytes) shared = vlx_buffer_get_bytes(volume);
  g_autoptr(GBytes) bytes = g_bytes_new(g_bytes_get_data(shared, NULL), g_bytes_get_size(shared));
  VlxBuffer *fresh = vlx_buffer_new_from_bytes(
      bytes, vlx_buffer_get_element_type(volume), vlx_buffer_get_size_x(volume),
      vlx_buffer_get_size_y(volume), vlx_buffer_get_size_z(volume),
      vlx_buffer_get_components(volume), NULL);
  double unit;

  g_object_get(volume, "opacity-unit", &unit, NULL);
  g_object_set(fresh, "value-scale", vlx_buffer_get_value_scale(volume), "value-offset",
               vlx_buffer_get_value_offset(volume), "opacity-unit", unit, NULL);
  g_assert_true(vlx_buffer_set_matrix(fresh, vlx_buffer_get_matrix(volume), NULL));
  return fresh;
}

VlxScene *
slab_new(double side, VlxColor color)
{
  g_autoptr(VlxBuffer) volume =
      volume_new(VLX_ELEMENT_TYPE_UINT8, (int[]){5, 5, 5}, 1, constant_voxel, &(double){7});
  VlxScene *scene = vlx_scene_new();
  VlxTransferFunction *function = vlx_scene_get_transfer_function(scene);

  volume_centre(volume, side / 5);
  vlx_scene_set_primary(scene, volume);
  vlx_transfer_function_set_color(function, VLX_DEFAULT_ROW, &color);
  vlx_transfer_function_set_opacity_unit(function, VLX_DEFAULT_ROW, 1);
  scene_set(scene, "show-boundary-box=0 background-color=#00000000 outline-color=#00000000 "
                   "mode=classified projection=parallel");
  g_object_set(vlx_scene_get_camera(scene), "view-height", side, NULL);
  return scene;
}

void
scene_take_volume(VlxScene *scene, VlxBuffer *volume, double spacing)
{
  volume_centre(volume, spacing);
  vlx_scene_set_primary(scene, volume);
  g_object_unref(volume);
}

void
scene_set_curve(VlxScene *scene, VlxChannel channel, const double *numbers, gsize count)
{
  g_assert_true(vlx_transfer_function_set_curve(vlx_scene_get_transfer_function(scene),
                                                VLX_DEFAULT_ROW, channel, numbers, count, NULL));
}

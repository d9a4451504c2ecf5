/* The values that slices and slabs show, against linear ramps and a plain interpolator. */
#include "support.h"

#include "slice/vlx-sampler-private.h"

static double
ramp(VlxVec3 p)
{
  return 3 * p.x - 2 * p.y + 1.5 * p.z + 20;
}

static VlxAffine
random_grid(GRand *random, const gsize size[3])
{
  VlxVec3 axis = vlx_vec3(g_rand_double(random), g_rand_double(random), 1), columns[3];
  double degrees = g_rand_double_range(random, 0, 360);

  for (int i = 0; i < 3; i++) {
    VlxVec3 column = vlx_vec3(i == 2 ? 0.3 : 0, 0, 0); /* a tilted gantry */
    column.v[i] = g_rand_double_range(random, 1, 2.5) * (g_rand_boolean(random) ? 1 : -1);
    columns[i] = vlx_vec3_rotate(column, axis, degrees);
  }

  VlxAffine grid = vlx_affine_from_columns(columns[0], columns[1], columns[2], vlx_vec3(0, 0, 0));
  VlxVec3 middle = vlx_affine_point(&grid, vlx_vec3(size[0] / 2.0, size[1] / 2.0, size[2] / 2.0));
  return vlx_affine_from_columns(columns[0], columns[1], columns[2], vlx_vec3_scale(middle, -1));
}

/* The least distance in voxels from @p to the rim of the volume; negative outside it. */
static double
depth_inside(const VlxAffine *grid, const gsize size[3], VlxVec3 p)
{
  VlxAffine inverse;
  double least = INFINITY;

  vlx_affine_invert(grid, &inverse);
  p = vlx_affine_point(&inverse, p);
  for (int axis = 0; axis < 3; axis++)
    least = fmin(least, fmin(p.v[axis] + 0.5, size[axis] - 0.5 - p.v[axis]));
  return least;
}

/* Both filters reproduce a ramp, so every pixel is known from the planes' definition alone. */
static void
test_ramps(void)
{
  static const VlxVec3 rights[] = {{{-1, 0, 0}}, {{-1, 0, 0}}, {{0, -1, 0}}};
  static const VlxVec3 ups[] = {{{0, 1, 0}}, {{0, 0, 1}}, {{0, 0, 1}}};
  const gsize size[] = {23, 19, 17};
  const guint width = 141, height = 45;
  g_autoptr(GRand) random = g_rand_new_with_seed(14);

  for (int round = 0; round < 12; round++) {
    VlxAffine grid = random_grid(random, size);
    g_autoptr(VlxBuffer) buffer = make_field(VLX_ELEMENT_TYPE_FLOAT32, size, &grid, ramp);
    g_autoptr(VlxVolume) volume =
        g_object_new(VLX_TYPE_VOLUME, "buffer", buffer, "window", 150.0, "level", 25.0, NULL);
    g_autoptr(VlxSliceRenderer) renderer = make_renderer(36);
    VlxScene *scene = vlx_slice_renderer_get_scene(renderer);
    VlxVec3 axis = vlx_vec3(1, g_rand_double(random), -0.4), position = vlx_vec3(1.3, -2.1, 0.7);
    double degrees = round < 3 ? 0 : g_rand_double_range(random, 0, 360);
    int plane = round % 3, mirrored = round / 3 % 2, inside = 0;

    vlx_scene_add_volume(scene, volume);
    g_object_set(scene, "filter", round < 6 ? VLX_FILTER_LINEAR : VLX_FILTER_CUBIC, "scale-x", 2.0,
                 "background-color", &(VlxColor){1, 0, 0, 1}, NULL);
    g_object_set(renderer, "plane", plane, "convention", mirrored, "zoom", 2.0, "pan-x", 4.0,
                 "pan-y", -1.0, NULL);
    vlx_cursor_set_position(vlx_scene_get_cursor(scene), position.x, position.y, position.z);
    vlx_cursor_rotate(vlx_scene_get_cursor(scene), degrees, axis.x, axis.y, axis.z);

    g_autoptr(VlxBuffer) picture = draw(renderer, width, height);
    VlxVec3 right = vlx_vec3_scale(vlx_vec3_rotate(rights[plane], axis, degrees),
                                   mirrored && plane != VLX_SLICE_PLANE_SAGITTAL ? -1 : 1);
    VlxVec3 up = vlx_vec3_rotate(ups[plane], axis, degrees);
    for (guint y = 0; y < height; y++)
      for (guint x = 0; x < width; x++) {
        VlxVec3 p = vlx_vec3_along(position, right, 4 + 0.4 * (x + 0.5 - width / 2.0));
        p = vlx_vec3_along(p, up, -1 - 0.4 * (y + 0.5 - height / 2.0));
        double depth = depth_inside(&grid, size, p);
        if (fabs(depth) > 1e-6)
          g_assert_cmpint(pixel_at(picture, x, y) == 0xff0000, ==, depth < 0);
        if (depth > 1.5) {
          assert_level(level_at(picture, x, y, 1), gray_level(ramp(p), 150, 25));
          inside++;
        }
      }
    g_assert_cmpint(inside, >, 1000);
  }
}

static double
filter_weight(VlxFilter filter, double distance)
{
  double x = fabs(distance);

  if (filter == VLX_FILTER_LINEAR)
    return fmax(1 - x, 0);
  if (x < 1)
    return (7 * x * x * x - 12 * x * x + 16.0 / 3) / 6;
  return x < 2 ? (-7.0 / 3 * x * x * x + 12 * x * x - 20 * x + 32.0 / 3) / 6 : 0;
}

static double
voxel_at(const VlxVoxels *v, guint component, VlxVec3 place)
{
  for (int axis = 0; axis < 3; axis++)
    place.v[axis] = CLAMP(floor(place.v[axis] + 0.5), 0, v->size[axis] - 1.0);
  return vlx_element_get(v->type, v->data,
                         vlx_voxels_index(v, place.x, place.y, place.z) + component);
}

static double
interpolate(const VlxVoxels *v, guint component, VlxFilter filter, VlxVec3 p)
{
  double nearest = voxel_at(v, component, p), sum = 0;

  if (!isfinite(nearest) || filter == VLX_FILTER_NEAREST)
    return isfinite(nearest) ? nearest : NAN;
  for (int axis = 0; axis < 3; axis++)
    p.v[axis] = CLAMP(p.v[axis], 0, v->size[axis] - 1.0);
  for (int n = 0; n < 64; n++) {
    int dx = n % 4 - 1, dy = n / 4 % 4 - 1, dz = n / 16 - 1;
    VlxVec3 tap = vlx_vec3(floor(p.x) + dx, floor(p.y) + dy, floor(p.z) + dz);
    double value = voxel_at(v, component, tap);
    sum += (isfinite(value) ? value : nearest) * filter_weight(filter, tap.x - p.x) *
           filter_weight(filter, tap.y - p.y) * filter_weight(filter, tap.z - p.z);
  }
  return sum;
}

static void
check_rows(GRand *random, const VlxVoxels *v, VlxFilter filter, gboolean as_huge, double range)
{
  guint component = g_rand_int_range(random, 0, v->components);
  VlxSampler sampler = vlx_sampler_for_values(vlx_span_choose(), v, component, filter);
  const int count = 61;
  VlxSpanValues values;

  if (as_huge)
    sampler.source.last_word = -1;
  for (int n = 0; n < 6; n++) {
    VlxSliceRow row = {.exists = TRUE};
    /* The first runs from corner to corner. Odd 4096ths are exact, and never halfway. */
    for (int axis = 0; axis < 3; axis++) {
      double from = n == 0 ? 0 : g_rand_double(random), to = n == 0 ? 1 : g_rand_double(random);
      row.start.v[axis] = (2 * floor(from * (v->size[axis] - 0.01) * 2048) + 1) / 4096 - 0.5;
      row.step.v[axis] = trunc((to - from) * (v->size[axis] - 0.01) / count * 2048) / 2048;
    }
    g_assert_true(vlx_sampler_read(&sampler, &row, 0, count, NAN, values));
    for (int i = 0; i < count; i++) {
      double stored = interpolate(v, component, filter, vlx_vec3_along(row.start, row.step, i));
      g_assert_cmpint(isnan(values[i]) != 0, ==, isnan(stored) != 0);
      if (!isnan(stored))
        g_assert_cmpfloat_with_epsilon(values[i], stored * v->scale + v->offset, 1e-5 * range);
    }
  }
}

/* Random voxels of each type, in shapes that take each of the kernel's ways. */
static void
test_filters(void)
{
  static const gsize shapes[][4] = {{40, 5, 4, 1}, {2, 2, 2, 1}, {7, 6, 1, 1},
                                    {1, 1, 1, 1},  {1, 5, 3, 1}, {6, 4, 3, 3}};
  g_autoptr(GRand) random = g_rand_new_with_seed(15);

  for (VlxElementType type = 0; type <= VLX_ELEMENT_TYPE_FLOAT32; type++)
    for (gsize s = 0; s < G_N_ELEMENTS(shapes); s++) {
      const gsize *shape = shapes[s], count = shape[0] * shape[1] * shape[2] * shape[3];
      gboolean is_float = type == VLX_ELEMENT_TYPE_FLOAT32;
      double range = ldexp(1, 8 * vlx_element_size(type)), low = type % 2 == 1 ? -range / 2 : 0;
      g_autofree guint8 *data = g_malloc(count * vlx_element_size(type));
      const VlxVoxels voxels = {.size = {shape[0], shape[1], shape[2]},
                                .components = shape[3],
                                .type = type,
                                .scale = -0.5,
                                .offset = 7,
                                .matrix = VLX_AFFINE_IDENTITY,
                                .data = data};

      for (gsize i = 0; i < count; i++)
        store_element(type, data, i,
                      is_float && i % 37 == 5 ? (i % 2 == 0 ? NAN : INFINITY)
                                              : low + g_rand_double(random) * (range - 1));
      for (int way = 0; way < 6; way++)
        check_rows(random, &voxels, way % 3, way >= 3, range);
    }
}

static double
across(VlxVec3 p)
{
  return -p.x;
}

/* Each of the 256 levels, with a wide window and with one far narrower than 1. */
static void
test_window(void)
{
  static const double windows[][3] = {{1, 255, 0}, {1, 80, 40}, {1e-5, 0.00255, 0.0003}};
  const gsize size[] = {256, 2, 2};
  VlxAffine grid = centred_grid(size, 1);

  for (gsize w = 0; w < G_N_ELEMENTS(windows); w++) {
    g_autoptr(VlxBuffer) buffer = make_field(VLX_ELEMENT_TYPE_FLOAT32, size, &grid, across);
    g_autoptr(VlxVolume) volume = g_object_new(VLX_TYPE_VOLUME, "buffer", buffer, "window",
                                               windows[w][1], "level", windows[w][2], NULL);
    g_autoptr(VlxSliceRenderer) renderer = make_renderer(1);

    g_object_set(buffer, "value-scale", windows[w][0], NULL);
    vlx_scene_add_volume(vlx_slice_renderer_get_scene(renderer), volume);
    g_autoptr(VlxBuffer) picture = draw(renderer, 256, 1);
    g_object_set(volume, "colormap", VLX_COLORMAP_INVERSE_GRAY, NULL);
    g_autoptr(VlxBuffer) inverse = draw(renderer, 256, 1);
    for (guint x = 0; x < 256; x++) {
      double wanted = gray_level((x - 127.5) * windows[w][0], windows[w][1], windows[w][2]);
      g_assert_cmpint(level_at(picture, x, 0, 0), ==, lround(wanted));
      g_assert_cmpint(level_at(inverse, x, 0, 2), ==, lround(255 - wanted));
    }
  }
}

/* Through a ramp, the extremes are at the slab's faces and the mean is in its middle. */
static void
test_slab_of_ramp(void)
{
  g_autoptr(VlxSliceRenderer) renderer = make_renderer(8);
  VlxCursor *cursor = vlx_slice_renderer_get_active_cursor(renderer);

  add_field(renderer, 32, ramp, "window", 100.0, "level", 20.0, NULL);
  vlx_cursor_set_position(cursor, 0, 0, 0.2);
  for (int round = 0; round < 12; round++) {
    VlxSlabMode mode = round % 3;
    double thickness = round / 3 % 2 == 0 ? 7.3 : 0.25;

    if (round == 6)
      vlx_cursor_rotate(cursor, 37, 1, 2, 0.5);
    g_object_set(renderer, "thickness", thickness, "slab-mode", mode, NULL);

    const double *z = vlx_cursor_get_axes(cursor) + 6;
    double rise = fabs(ramp(vlx_vec3(z[0], z[1], z[2])) - 20) * thickness / 2;
    g_autoptr(VlxBuffer) picture = draw(renderer, 19, 16);
    for (guint y = 0; y < 16; y++)
      for (guint x = 0; x < 19; x++) {
        VlxVec3 p;
        vlx_slice_renderer_unproject(renderer, 19, 16, x + 0.5, y + 0.5, 0, &p.x, &p.y, &p.z);
        assert_level(level_at(picture, x, y, 0),
                     gray_level(ramp(p) + (double[]){rise, -rise, 0}[mode], 100, 20));
      }
  }
}

static double
speck(VlxVec3 p)
{
  return p.x == 0 && p.y == 0 && p.z == 3 ? 200 : p.x == 0 && p.z == -2 ? NAN : 0;
}

static int
draw_middle(VlxSliceRenderer *renderer, double thickness, VlxSlabMode mode)
{
  g_object_set(renderer, "thickness", thickness, "slab-mode", mode, NULL);

  g_autoptr(VlxBuffer) picture = draw(renderer, 1, 1);
  return level_at(picture, 0, 0, 0);
}

/* One bright voxel is not missed between samples, wherever the cursor is. */
static void
test_slab_of_speck(void)
{
  g_autoptr(VlxSliceRenderer) renderer = make_renderer(1);

  add_field(renderer, 21, speck, "window", 255.0, "level", 127.5, NULL);
  vlx_cursor_set_position(vlx_slice_renderer_get_active_cursor(renderer), 0, 0, 3.37);
  g_assert_cmpint(draw_middle(renderer, 1, VLX_SLAB_MODE_MAXIMUM), ==, 200);
  g_assert_cmpint(draw_middle(renderer, 1e9, VLX_SLAB_MODE_MAXIMUM), ==, 200);
  g_assert_cmpint(draw_middle(renderer, 4, VLX_SLAB_MODE_MINIMUM), ==, 0);
  g_assert_cmpint(draw_middle(renderer, 4, VLX_SLAB_MODE_AVERAGE), ==, 200 / 4);
  /* Neither the NaN nor what lies beyond the volume counts, which leaves 20 voxels. */
  g_assert_cmpint(draw_middle(renderer, 1000, VLX_SLAB_MODE_AVERAGE), ==, 200 / 20);

  vlx_cursor_set_position(vlx_slice_renderer_get_active_cursor(renderer), 0, 0, 40);
  g_assert_cmpint(draw_middle(renderer, 70, VLX_SLAB_MODE_MAXIMUM), ==, 0);
  g_assert_cmpint(draw_middle(renderer, 75, VLX_SLAB_MODE_MAXIMUM), ==, 200);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  add_at_each_level("/slice/ramps", test_ramps);
  add_at_each_level("/slice/filters", test_filters);
  add_at_each_level("/slice/window", test_window);
  add_at_each_level("/slice/slab-of-ramp", test_slab_of_ramp);
  add_at_each_level("/slice/slab-of-speck", test_slab_of_speck);
  return g_test_run();
}

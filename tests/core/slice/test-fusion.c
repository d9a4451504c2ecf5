/* The colours of several volumes and of labels, and the looks that they get by themselves. */
#include "support.h"

#include "model/vlx-voxels-private.h"

/* In an axial picture of 21×21 mm, column c is at x = 10 − c and row r at y = 10 − r. */
#define SIDE 21

static double
hundred(VlxVec3 p)
{
  return 100;
}

static double
column(VlxVec3 p)
{
  return 10 - p.x;
}

static void
test_layers(void)
{
  g_autoptr(VlxSliceRenderer) renderer = make_renderer(SIDE);
  const gsize size[] = {9, 3, 3};
  VlxAffine coarse = centred_grid(size, 3);
  g_autoptr(VlxBuffer) buffer = make_field(VLX_ELEMENT_TYPE_INT16, size, &coarse, column);
  g_autoptr(VlxVolume) upper =
      g_object_new(VLX_TYPE_VOLUME, "buffer", buffer, "window", 20.0, "level", 10.0, "colormap",
                   VLX_COLORMAP_GRAY, "opacity", 0.25, "threshold", 6.5, NULL);
  VlxVolume *lower = add_field(renderer, SIDE, hundred, "window", 255.0, "level", 127.5, NULL);

  vlx_scene_add_volume(vlx_slice_renderer_get_scene(renderer), upper);
  g_autoptr(VlxBuffer) both = draw(renderer, SIDE, SIDE);
  g_object_set(lower, "visible", FALSE, NULL);
  g_object_set(vlx_slice_renderer_get_scene(renderer), "background-color", &(VlxColor){0}, NULL);
  g_autoptr(VlxBuffer) alone = draw(renderer, SIDE, SIDE);

  for (guint x = 0; x < SIDE; x++) {
    double gray = gray_level(x, 20, 10);
    assert_level(level_at(both, x, 10, 0), x < 7 ? 100 : 0.75 * 100 + 0.25 * gray);
    g_assert_cmpint(level_at(both, x, 2, 0), ==, 100);
    assert_level(level_at(alone, x, 10, 0), x < 7 ? 0 : gray);
    g_assert_cmpint(level_at(alone, x, 10, 3), ==, x < 7 ? 0 : 64);
  }
}

static void
test_channels(void)
{
  g_autoptr(VlxSliceRenderer) renderer = make_renderer(SIDE);

  add_field(renderer, SIDE, column, "color", &(VlxColor){1, 0, 1, 1}, "window", 20.0, "level", 10.0,
            NULL);
  add_field(renderer, SIDE, hundred, "color", &(VlxColor){1, 1, 0, 1}, "window", 255.0, "level",
            127.5, NULL);

  g_autoptr(VlxBuffer) picture = draw(renderer, SIDE, SIDE);
  for (guint x = 0; x < SIDE; x++) {
    assert_level(level_at(picture, x, 4, 0), fmin(gray_level(x, 20, 10) + 100, 255));
    assert_level(level_at(picture, x, 4, 1), 100);
    assert_level(level_at(picture, x, 4, 2), gray_level(x, 20, 10));
  }
}

static void
test_colors(void)
{
  static const guint8 rgb[] = {200, 10, 30, 0, 90, 250},
                      rgba[] = {200, 10, 30, 255, 0, 90, 250, 51};

  for (gsize components = 3; components <= 4; components++) {
    g_autoptr(VlxSliceRenderer) renderer = make_renderer(1);
    g_autoptr(GBytes) bytes = g_bytes_new(components == 3 ? rgb : rgba, 2 * components);
    g_autoptr(VlxBuffer) buffer =
        vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, 2, 1, 1, components, NULL);
    VlxAffine grid = centred_grid((gsize[]){2, 1, 1}, 1);

    set_grid(buffer, &grid);
    vlx_scene_set_primary(vlx_slice_renderer_get_scene(renderer), buffer);
    g_autoptr(VlxBuffer) picture = draw(renderer, 2, 1);
    g_assert_cmphex(pixel_at(picture, 1, 0), ==, 0xc80a1e);
    g_assert_cmphex(pixel_at(picture, 0, 0), ==, components == 3 ? 0x005afa : 0x001232);
  }
}

static double
blob(VlxVec3 p, double x)
{
  return exp(-(pow(p.x - x, 2) + p.y * p.y + p.z * p.z) / 18);
}

static double
uptake(VlxVec3 p)
{
  return 0.02 + 0.6 * blob(p, 5);
}

static double
activation(VlxVec3 p)
{
  return 6 * (blob(p, 5) - blob(p, -5));
}

/* The most by which one channel exceeds another, down a column. */
static int
strongest_hue(VlxBuffer *picture, guint x, guint channel, guint other)
{
  int most = 0;

  for (guint y = 0; y < SIDE; y++)
    most = MAX(most, level_at(picture, x, y, channel) - level_at(picture, x, y, other));
  return most;
}

static void
test_automatic_maps(void)
{
  for (int is_signed = 0; is_signed <= 1; is_signed++) {
    g_autoptr(VlxSliceRenderer) renderer = make_renderer(SIDE);
    double window, level, threshold;

    add_field(renderer, SIDE, hundred, "window", 255.0, "level", 127.5, NULL);
    VlxVolume *map = add_field(renderer, SIDE, is_signed ? activation : uptake, NULL, NULL);
    g_autoptr(VlxBuffer) picture = draw(renderer, SIDE, SIDE);

    g_assert_cmphex(pixel_at(picture, 10, 0), ==, 0x646464);
    g_assert_cmpint(strongest_hue(picture, 5, 0, 2), >, 100);
    if (is_signed) {
      g_assert_cmphex(pixel_at(picture, 10, 10), ==, 0x646464);
      g_assert_cmpint(strongest_hue(picture, 15, 2, 0), >, 100);
    }

    /* What is reported is what was drawn. */
    g_assert_true(vlx_volume_get_display_window(map, &window, &level, &threshold));
    g_assert_cmpfloat(threshold, >, 0.02);
    g_object_set(map, "window", window, "level", level, NULL);
    g_autoptr(VlxBuffer) again = draw(renderer, SIDE, SIDE);
    for (guint x = 0; x < SIDE; x++)
      g_assert_cmphex(pixel_at(again, x, 11), ==, pixel_at(picture, x, 11));
  }
}

/* Tissue from 100 to 300, with padding around it and wild voxels in one row of a hundred. */
static double
spoilt(VlxVec3 p)
{
  if (fabs(p.x) > 15)
    return -32768;
  return fabs(p.y) < 2 && fabs(p.z) < 2 ? 1e6 : 200 + 5 * p.y + 0.1 * p.z;
}

static double
hounsfield(VlxVec3 p)
{
  double radius = vlx_vec3_length(p);
  return (radius < 4 ? 900 : radius < 16 ? 30 : -1000) + p.x;
}

static void
test_first_window(void)
{
  g_autoptr(VlxSliceRenderer) renderer = make_renderer(SIDE);
  VlxVolume *volume = add_field(renderer, 40, spoilt, NULL, NULL);
  g_autoptr(VlxVolume) empty = vlx_volume_new(NULL);
  double window, level, threshold;

  g_assert_true(vlx_volume_get_display_window(volume, &window, &level, &threshold));
  g_assert_cmpfloat_with_epsilon(window, 200, 5);
  g_assert_cmpfloat_with_epsilon(level, 200, 5);
  g_assert_true(threshold == -INFINITY);

  g_object_set(vlx_volume_get_buffer(volume), "value-scale", 1e-5, NULL);
  vlx_volume_get_display_window(volume, &window, NULL, NULL);
  g_assert_cmpfloat_with_epsilon(window, 200e-5, 5e-5);

  vlx_scene_remove_volume(vlx_slice_renderer_get_scene(renderer), volume);
  volume = add_field(renderer, 40, hounsfield, NULL, NULL);
  vlx_volume_get_display_window(volume, &window, &level, NULL);
  g_assert_true(window == 400 && level == 40);
  vlx_ct_window_get_values(VLX_CT_WINDOW_LUNG, &window, &level);
  g_object_set(volume, "window", window, "level", level, NULL);
  vlx_volume_get_display_window(volume, &window, &level, NULL);
  g_assert_true(window == 1500 && level == -600);
  g_assert_false(vlx_volume_get_display_window(empty, NULL, NULL, NULL));
}

/* Label 1 and label 9 side by side, each 6 mm square: between them no other label may appear. */
static double
two_labels(VlxVec3 p)
{
  return fabs(p.y) > 3 || fabs(p.x) > 6 ? 0 : p.x > 0 ? 1 : 9;
}

static guint32
automatic_color(gint64 id)
{
  VlxColor c;

  vlx_label_get_automatic_color(id, &c);
  return lround(255 * c.red) << 16 | lround(255 * c.green) << 8 | lround(255 * c.blue);
}

/* At 12 pixels a mm, so that the labels cross the borders of tiles. */
static void
check_labels(VlxSliceRenderer *renderer, int outline, guint32 fill_1, guint32 line_1, guint32 of_9)
{
  g_autoptr(VlxBuffer) picture = draw(renderer, 240, 120);

  for (int y = 0; y < 120; y++)
    for (int x = 0; x < 240; x++) {
      int inset = MIN(MIN(x - 48, 119 - x), MIN(y - 24, 95 - y));
      guint32 wanted = inset >= outline ? fill_1 : inset >= 0 ? line_1 : 0x646464;
      if (x < 120)
        g_assert_cmphex(pixel_at(picture, x, y), ==, wanted);
    }
  g_assert_cmphex(pixel_at(picture, 120, 60), ==, of_9);
}

static void
test_labels(void)
{
  const gsize size[] = {10, 9, 3};
  VlxAffine grid = centred_grid(size, 2);

  for (VlxElementType type = 0; type <= VLX_ELEMENT_TYPE_FLOAT32; type += 3) {
    g_autoptr(VlxSliceRenderer) renderer = make_renderer(10);
    g_autoptr(VlxBuffer) labels = make_field(type, size, &grid, two_labels);
    VlxVolume *volume =
        add_field(renderer, SIDE, hundred, "window", 255.0, "level", 127.5, "labels", labels, NULL);
    VlxTransferFunction *rows = vlx_volume_get_transfer_function(volume);

    vlx_transfer_function_add_point(rows, 1, 0, 0, 0, 1, 0);
    vlx_transfer_function_add_point(rows, 1, 50, 1, 0, 0, 0.1);
    g_object_set(renderer, "label-opacity", 0.2, NULL);
    check_labels(renderer, 1, 0x835050, 0xff0000, automatic_color(9));
    g_object_set(renderer, "label-style", VLX_LABEL_STYLE_OUTLINE, "outline-width", 1.5,
                 "pixel-scale", 2.0, NULL);
    check_labels(renderer, 3, 0x646464, 0xff0000, automatic_color(9));
    vlx_transfer_function_set_visible(rows, 9, FALSE);
    g_object_set(renderer, "label-style", VLX_LABEL_STYLE_FILL, NULL);
    check_labels(renderer, 0, 0x835050, 0, 0x646464);
    g_object_set(renderer, "label-style", VLX_LABEL_STYLE_NONE, NULL);
    check_labels(renderer, 0, 0x646464, 0, 0x646464);
  }
}

static void
test_labels_alone(void)
{
  const gsize size[] = {10, 9, 3};
  VlxAffine grid = centred_grid(size, 2);
  g_autoptr(VlxSliceRenderer) renderer = make_renderer(SIDE);
  g_autoptr(VlxBuffer) labels = make_field(VLX_ELEMENT_TYPE_UINT8, size, &grid, two_labels);

  vlx_scene_set_secondary(vlx_slice_renderer_get_scene(renderer), labels);
  g_object_set(renderer, "label-opacity", 1.0, NULL);

  g_autoptr(VlxBuffer) picture = draw(renderer, SIDE, SIDE);
  g_assert_cmphex(pixel_at(picture, 7, 10), ==, automatic_color(1));
  g_assert_cmphex(pixel_at(picture, 13, 10), ==, automatic_color(9));
  g_assert_cmphex(pixel_at(picture, 13, 3), ==, 0);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  add_at_each_level("/fusion/layers", test_layers);
  add_at_each_level("/fusion/channels", test_channels);
  add_at_each_level("/fusion/colors", test_colors);
  add_at_each_level("/fusion/automatic-maps", test_automatic_maps);
  add_at_each_level("/fusion/labels", test_labels);
  g_test_add_func("/fusion/labels-alone", test_labels_alone);
  g_test_add_func("/fusion/first-window", test_first_window);
  return g_test_run();
}

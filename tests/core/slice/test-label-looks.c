/* How labels look in 3D, on slices and in picks: highlight, surroundings, trim and overlaps. */
#include "support.h"

#include "classify/labels/vlx-label-rows-private.h"
#include "classify/labels/vlx-label-veils-private.h"

#define SIDE 32
#define BOTH 9 /* the value that stands for labels 1 and 2 together */

static const VlxColor red = {1, 0, 0, 1}, green = {0, 1, 0, 1}, blue = {0, 0, 1, 1};

typedef struct {
  VlxSliceRenderer *slices;
  VlxScene *scene;
  VlxVolume *volume;
  VlxTransferFunction *look;
} Atlas;

/* The values rise with z, from 4.5 to 35.5. */
static double
rising(VlxVec3 p)
{
  return 20 + p.z;
}

/* Columns along y, which is the way that the camera looks. */
static double
two_columns(VlxVec3 p)
{
  return p.x < -8 ? 1 : p.x > 8 ? 2 : 0;
}

/* Label 1 spans x from −12 to 4 and label 2 from −4 to 12. */
static double
overlapping(VlxVec3 p)
{
  return fabs(p.x) > 12 || fabs(p.y) > 12 ? 0 : p.x < -4 ? 1 : p.x > 4 ? 2 : BOTH;
}

static double
nested(VlxVec3 p)
{
  return vlx_vec3_length(p) < 4 ? BOTH : vlx_vec3_length(p) < 14;
}

static Atlas
make_atlas(gboolean has_values, Field field)
{
  const gsize size[3] = {SIDE, SIDE, SIDE};
  VlxAffine grid = centred_grid(size, 1);
  g_autoptr(VlxBuffer) labels = make_field(VLX_ELEMENT_TYPE_UINT8, size, &grid, field);
  Atlas self = {make_renderer(SIDE)};

  if (field != two_columns)
    g_assert_true(vlx_buffer_set_overlap(labels, BOTH, (gint64[]){1, 2}, 2, NULL));
  self.volume =
      add_field(self.slices, SIDE, rising, "labels", labels, "window", 1.0, "level", 1000.0, NULL);
  if (!has_values)
    vlx_volume_set_buffer(self.volume, NULL);
  self.scene = vlx_slice_renderer_get_scene(self.slices);
  self.look = vlx_volume_get_transfer_function(self.volume);
  g_object_set(self.scene, "mode", VLX_MODE_CLASSIFIED, "background-color", &(VlxColor){0, 0, 0, 1},
               NULL);
  g_object_set(vlx_scene_get_camera(self.scene), "projection", VLX_PROJECTION_PARALLEL,
               "view-height", (double)SIDE, "azimuth", 0.0, "elevation", 0.0, NULL);
  return self;
}

static void
atlas_clear(Atlas *self)
{
  g_object_unref(self->slices);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Atlas, atlas_clear)

static guint32
seen(const Atlas *self, double x, double z)
{
  g_autoptr(VlxRenderer) renderer =
      g_object_new(VLX_TYPE_RENDERER, "scene", self->scene, "backend", VLX_BACKEND_CPU, NULL);
  g_autoptr(VlxBuffer) picture = vlx_renderer_render(renderer, SIDE, SIDE, NULL, NULL);

  return pixel_at(picture, SIDE / 2.0 - x, SIDE / 2.0 - z);
}

static guint32
sliced(const Atlas *self, double x, double y)
{
  g_autoptr(VlxBuffer) picture = draw(self->slices, SIDE, SIDE);
  return pixel_at(picture, SIDE / 2.0 - x, SIDE / 2.0 - y);
}

static void
assert_rgb(guint32 pixel, double r, double g, double b)
{
  g_assert_cmpfloat_with_epsilon(pixel >> 16, 255 * r, 3);
  g_assert_cmpfloat_with_epsilon(pixel >> 8 & 255, 255 * g, 3);
  g_assert_cmpfloat_with_epsilon(pixel & 255, 255 * b, 3);
}

/* Green tissue, with a red label and a blue one. */
static void
paint(const Atlas *self)
{
  vlx_transfer_function_set_color(self->look, VLX_DEFAULT_ROW, &green);
  vlx_transfer_function_set_color(self->look, 1, &red);
  vlx_transfer_function_set_color(self->look, 2, &blue);
}

static void
test_automatic_colors(void)
{
  for (int has_values = 0; has_values < 2; has_values++) {
    g_auto(Atlas) a = make_atlas(has_values, two_columns);
    VlxColor own, told;

    vlx_label_get_automatic_color(2, &own);
    vlx_transfer_function_set_color(a.look, 1, &red);
    assert_rgb(seen(&a, 12, 0), own.red, own.green, own.blue);
    vlx_transfer_function_set_name(a.look, 2, "Liver");
    assert_rgb(seen(&a, 12, 0), own.red, own.green, own.blue);

    vlx_transfer_function_set_color(a.look, VLX_DEFAULT_ROW, &green);
    assert_rgb(seen(&a, 12, 0), 0, 1, 0);
    g_object_set(a.volume, "color-all-labels", TRUE, NULL);
    assert_rgb(seen(&a, 12, 0), own.red, own.green, own.blue);
    vlx_volume_get_label_color(a.volume, 2, &told);
    g_assert_cmpmem(&told, sizeof told, &own, sizeof own);

    g_object_set(a.volume, "color-all-labels", FALSE, NULL);
    vlx_transfer_function_color_labels(a.look, (gint64[]){0, 1, 2}, 3);
    assert_rgb(seen(&a, 12, 0), own.red, own.green, own.blue);
    assert_rgb(seen(&a, -12, 0), 1, 0, 0);
    g_assert_cmpstr(vlx_transfer_function_get_name(a.look, 2), ==, "Liver");
    g_assert_false(vlx_transfer_function_has_row(a.look, 0));
  }
}

static void
test_highlight(void)
{
  g_auto(Atlas) a = make_atlas(TRUE, two_columns);

  paint(&a);
  vlx_transfer_function_set_visible(a.look, 1, FALSE);
  g_autoptr(GPtrArray) before = vlx_transfer_function_snapshot(a.look);
  g_object_set(a.slices, "label-opacity", 1.0, NULL);
  g_object_set(a.volume, "highlighted-label", G_GINT64_CONSTANT(1), "surroundings", 0.2, NULL);
  assert_rgb(seen(&a, -12, 0), 1, 0, 0);
  assert_rgb(seen(&a, 12, 0), 0, 0.2, 0);
  g_assert_cmphex(sliced(&a, -12, 0), ==, 0xff0000);
  g_assert_cmphex(sliced(&a, 12, 0), ==, 0);

  g_object_set(a.volume, "surroundings", 1.0, NULL);
  g_assert_cmpuint(seen(&a, 0, 0) >> 8, <, 140);

  g_object_set(a.volume, "highlight-mode", VLX_HIGHLIGHT_MODE_COLOR, "surroundings", 0.0, NULL);
  assert_rgb(seen(&a, 12, 0), 0, 1, 0);
  assert_rgb(seen(&a, 0, 0), 0, 0, 0);
  assert_rgb(sliced(&a, 12, 0), 0.72, 0.72, 0.72);

  g_object_set(a.volume, "highlighted-label", G_GINT64_CONSTANT(0), NULL);
  assert_rgb(seen(&a, 12, 0), 0, 0, 1);
  assert_rgb(seen(&a, -12, 0), 0, 0, 0);

  g_autoptr(GPtrArray) after = vlx_transfer_function_snapshot(a.look);
  g_assert_true(before == after);
}

/* A solid block keeps the share, and a haze more of what little it has. */
static void
test_surroundings(void)
{
  const double opacities[] = {1, 0.3, 0.02};
  g_auto(Atlas) a = make_atlas(TRUE, two_columns);

  paint(&a);
  for (gsize i = 0; i < G_N_ELEMENTS(opacities); i++)
    for (int tenths = 0; tenths <= 10; tenths += 5) {
      double share = tenths / 10.0, full = 1 - pow(1 - opacities[i], SIDE);
      vlx_transfer_function_set_color(a.look, VLX_DEFAULT_ROW, &(VlxColor){0, 1, 0, opacities[i]});
      g_object_set(a.volume, "surroundings", share, NULL);
      assert_rgb(seen(&a, 0, 0), 0, share * full / (share + full * (1 - share)), 0);
      assert_rgb(seen(&a, 12, 0), 0, 0, 1);
    }

  paint(&a);
  g_object_set(a.volume, "surroundings", 0.4, NULL);
  g_object_set(a.scene, "blend-mode", VLX_BLEND_MODE_MAXIMUM, NULL);
  assert_rgb(seen(&a, 0, 0), 0, 0.4, 0);
  g_object_set(a.scene, "blend-mode", VLX_BLEND_MODE_COMPOSITE, NULL);
  g_object_set(a.volume, "highlighted-label", G_GINT64_CONSTANT(1), "trim", 100.0, "labels", NULL,
               NULL);
  assert_rgb(seen(&a, 12, 0), 0, 1, 0);
}

static void
test_trim(void)
{
  g_auto(Atlas) a = make_atlas(TRUE, two_columns);

  paint(&a);
  vlx_transfer_function_remove_row(a.look, 2);
  vlx_transfer_function_set_domain(a.look, 1, VLX_DOMAIN_RELATIVE);
  g_object_set(a.volume, "trim", 25.0, "color-all-labels", TRUE, NULL);
  for (int integrated = 0; integrated < 2; integrated++) {
    g_object_set(a.scene, "pre-integration", integrated, NULL);
    assert_rgb(seen(&a, -12, 6.5), 1, 0, 0);
    g_assert_cmphex(seen(&a, 12, 6.5), !=, 0);
    g_assert_cmphex(seen(&a, -12, 3.5) | seen(&a, 12, 3.5), ==, 0);
    assert_rgb(seen(&a, 0, 3.5), 0, 1, 0);
  }
  g_assert_null(vlx_scene_pick(a.scene, SIDE, SIDE, 4, 20));
  g_object_set(a.volume, "trim-set", FALSE, NULL);
  assert_rgb(seen(&a, -12, 3.5), 1, 0, 0);
}

static void
test_overlaps_in_3d(void)
{
  for (int has_values = 0; has_values < 2; has_values++) {
    g_auto(Atlas) a = make_atlas(has_values, overlapping);
    double one = 1 - pow(0.95, 24), two = 1 - pow(0.95 * 0.95 * 0.95, 24);

    vlx_transfer_function_set_visible(a.look, 0, FALSE);
    vlx_transfer_function_set_color(a.look, 1, &(VlxColor){1, 0, 0, 0.05});
    vlx_transfer_function_set_color(a.look, 2, &(VlxColor){0, 0, 1, 0.05});
    vlx_transfer_function_set_opacity_unit(a.look, 2, 0.5);
    assert_rgb(seen(&a, 0, 0), two / 3, 0, two * 2 / 3);
    vlx_transfer_function_show_labels(a.look, (gint64[]){2}, 1, FALSE);
    assert_rgb(seen(&a, 0, 0), one, 0, 0);
    assert_rgb(seen(&a, -8, 0), one, 0, 0);
    assert_rgb(seen(&a, 8, 0), 0, 0, 0);
  }
}

/* One member steps from clear to solid within the other. */
static void
test_overlapping_curves(void)
{
  g_auto(Atlas) a = make_atlas(TRUE, overlapping);

  paint(&a);
  vlx_transfer_function_set_visible(a.look, 0, FALSE);
  vlx_transfer_function_set_domain(a.look, 2, VLX_DOMAIN_RELATIVE);
  vlx_transfer_function_set_curve(a.look, 2, VLX_CHANNEL_OPACITY, (double[]){0.5, 0, 0.5, 1}, 4,
                                  NULL);
  assert_rgb(seen(&a, 0, -1.5), 1, 0, 0);
  assert_rgb(seen(&a, 0, 1.5), 0.5, 0, 0.5);
}

/* There is no seam where a hidden segment begins, on either back end. */
static void
test_lit_whole(void)
{
  g_auto(Atlas) a = make_atlas(FALSE, overlapping);
  g_autoptr(VlxRenderer) any = g_object_new(VLX_TYPE_RENDERER, "scene", a.scene, NULL);

  paint(&a);
  vlx_transfer_function_set_visible(a.look, 2, FALSE);
  g_object_set(a.scene, "mode", VLX_MODE_DIFFUSE, NULL);
  g_assert_cmphex(seen(&a, -3.5, 0), ==, seen(&a, -7.5, 0));
  g_assert_cmphex(seen(&a, -4.5, 0), ==, seen(&a, -7.5, 0));

  g_object_set(any, "backend", VLX_BACKEND_GL, NULL);
  g_autoptr(VlxBuffer) picture = vlx_renderer_render(any, SIDE, SIDE, NULL, NULL);
  g_assert_cmphex(pixel_at(picture, 19, 16), ==, pixel_at(picture, 23, 16));
}

static void
test_scan_shows_through(void)
{
  g_auto(Atlas) a = make_atlas(TRUE, overlapping);
  double opacity = 1 - pow(0.99, SIDE);

  paint(&a);
  vlx_transfer_function_set_color(a.look, VLX_DEFAULT_ROW, &(VlxColor){0, 1, 0, 0.01});
  vlx_transfer_function_set_visible(a.look, 2, FALSE);
  vlx_transfer_function_set_color(a.look, 1, &(VlxColor){1, 0, 0, 1e-5});
  assert_rgb(seen(&a, 8, 0), 0, opacity, 0);
  assert_rgb(seen(&a, -8, 0), 0, opacity, 0);
}

static void
test_overlaps_on_slices(void)
{
  g_auto(Atlas) a = make_atlas(FALSE, overlapping);

  paint(&a);
  g_object_set(a.slices, "label-opacity", 0.5, NULL);
  assert_rgb(sliced(&a, -8, 0), 0.5, 0, 0);
  assert_rgb(sliced(&a, 0, 0), 0.375, 0, 0.375);

  /* Each outline runs through the other segment, and there is none where only the other ends. */
  g_assert_cmphex(sliced(&a, 3.5, 0), ==, 0xff0000);
  g_assert_cmphex(sliced(&a, -3.5, 0), ==, 0x0000ff);
  assert_rgb(sliced(&a, -4.5, 0), 0.5, 0, 0);
  g_assert_cmphex(sliced(&a, -1.5, 11.5) ^ sliced(&a, 1.5, 11.5), ==, 0xff00ff);

  vlx_transfer_function_set_visible(a.look, 2, FALSE);
  assert_rgb(sliced(&a, -3.5, 0), 0.5, 0, 0);
  g_assert_cmphex(sliced(&a, 3.5, 0), ==, 0xff0000);
  g_assert_cmphex(sliced(&a, 8, 0), ==, 0);
}

static void
test_nested(void)
{
  g_auto(Atlas) a = make_atlas(FALSE, nested);
  VlxBuffer *labels = vlx_volume_get_labels(a.volume);
  g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)vlx_row_unref);
  gsize count;
  g_autofree gint64 *ids = vlx_buffer_list_labels(labels, &count, NULL, NULL);

  g_assert_cmpmem(ids, count * sizeof *ids, ((gint64[]){0, 1, 2}), 3 * sizeof *ids);
  vlx_label_rows_veil(rows, labels);
  g_assert_cmpuint(rows->len, ==, 1);
  vlx_transfer_function_put_rows(a.look, (VlxRow **)rows->pdata, rows->len, FALSE);
  vlx_transfer_function_set_color(a.look, 2, &blue);
  g_assert_cmpuint(seen(&a, 0, 0) & 255, >, 190);
  g_assert_cmpuint(seen(&a, 8, 0) >> 16, >, 80);

  g_autoptr(VlxPick) pick = vlx_scene_probe(a.scene, 0, 0, 0);
  g_autofree gint64 *there = vlx_pick_list_label_ids(pick, a.volume, &count);
  g_assert_cmpmem(there, count * sizeof *ids, ids + 1, 2 * sizeof *ids);
  g_assert_cmpint(pick->label_id, ==, 2);

  vlx_transfer_function_set_visible(a.look, 2, FALSE);
  g_autoptr(VlxPick) again = vlx_scene_probe(a.scene, 0, 0, 0);
  g_assert_cmpint(again->label_id, ==, 1);
}

/* Label 1 is a cube of 20 mm, and label 2 takes all of it but 6 mm at the front. */
static double
mostly_filled(VlxVec3 p)
{
  return MAX(MAX(fabs(p.x), fabs(p.y)), fabs(p.z)) > 10 ? 0 : p.y > 4 ? 1 : BOTH;
}

static void
test_thin_veil_shows(void)
{
  g_auto(Atlas) a = make_atlas(FALSE, mostly_filled);
  g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)vlx_row_unref);

  g_ptr_array_add(rows, vlx_row_of_color(1, red, 0));
  vlx_label_rows_veil(rows, vlx_volume_get_labels(a.volume));
  vlx_transfer_function_put_rows(a.look, (VlxRow **)rows->pdata, rows->len, FALSE);
  vlx_transfer_function_set_color(a.look, 2, &blue);
  g_assert_cmpfloat_with_epsilon(seen(&a, 0, 0) >> 16, 128, 12);
  g_assert_cmpfloat_with_epsilon(seen(&a, 0, 0) & 255, 128, 12);
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/label-looks/automatic-colors", test_automatic_colors);
  g_test_add_func("/label-looks/highlight", test_highlight);
  g_test_add_func("/label-looks/surroundings", test_surroundings);
  g_test_add_func("/label-looks/trim", test_trim);
  g_test_add_func("/label-looks/overlaps/3d", test_overlaps_in_3d);
  g_test_add_func("/label-looks/overlaps/curves", test_overlapping_curves);
  g_test_add_func("/label-looks/overlaps/scan", test_scan_shows_through);
  g_test_add_func("/label-looks/overlaps/lit-whole", test_lit_whole);
  add_at_each_level("/label-looks/overlaps/slices", test_overlaps_on_slices);
  g_test_add_func("/label-looks/overlaps/nested", test_nested);
  g_test_add_func("/label-looks/overlaps/thin-veil", test_thin_veil_shows);
  return g_test_run();
}

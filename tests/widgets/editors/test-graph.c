#include "support.h"

#include "tf-graph/vlx-graph-private.h"

#define OPACITY VLX_CHANNEL_OPACITY
#define GRAPH(bench) VLX_TF_GRAPH((bench)->editor)
#define PLOT(bench) PART(bench, "plot")

/* The pixel at a share of the curves' width, or of their height from the bottom. */
static int
across(Bench *b, double share)
{
  GdkRectangle area = vlx_graph_layout(GRAPH(b)).curves;
  return area.x + (int)lround(share * area.width);
}

static int
up(Bench *b, double share)
{
  GdkRectangle area = vlx_graph_layout(GRAPH(b)).curves;
  return area.y + (int)lround((1 - share) * area.height);
}

static int
strip(Bench *b)
{
  return vlx_graph_layout(GRAPH(b)).strip.y + 6;
}

static void
click(Bench *b, double x, double y, guint button)
{
  driver_click(PLOT(b), across(b, x), up(b, y), button);
}

static void
drag(Bench *b, double x0, double y0, double x1, double y1)
{
  driver_drag(PLOT(b), across(b, x0), up(b, y0), across(b, x1), up(b, y1), 1);
}

static void
open_ramp(Bench *b)
{
  bench_open(b, vlx_tf_graph_new(), ramp_function(-1));
}

static void
test_pointer(void)
{
  g_auto(Bench) b;

  open_ramp(&b);
  click(&b, 0.25, 0.1, 1);
  assert_point(&b, OPACITY, 1, 250, 2, 0.01, 0.001); /* the scale is a square root */
  g_assert_cmpint(b.n_changes, ==, 1);

  drag(&b, 0.25, 0.1, 0.75, 0.5);
  assert_point(&b, OPACITY, 1, 750, 3, 0.25, 0.01);
  g_assert_cmpfloat_with_epsilon(table_level(&b, 375, OPACITY), 0.125, 0.01);
  g_assert_cmpint(b.n_changes, ==, 4); /* once for each step of the drag */
  g_assert_cmpuint(count_points(&b, VLX_CHANNEL_RED), ==, 2);

  click(&b, 0.75, 0.5, 1);
  click(&b, 0.3, 0.9, 3);
  g_assert_cmpint(b.n_changes, ==, 4);
  click(&b, 0.75, 0.5, 3);
  g_assert_cmpuint(count_points(&b, OPACITY), ==, 2);

  /* At its neighbour a point stops, and makes a step. */
  click(&b, 0.5, 0.5, 1);
  drag(&b, 0.25, 0.2, 0.9, 0.2);
  assert_point(&b, OPACITY, 1, 500, 2, 0.04, 0.005);
  g_assert_cmpfloat_with_epsilon(table_level(&b, 505, OPACITY), 0.25, 0.02);

  for (int i = 0; i < 5; i++)
    driver_key("Delete");
  g_assert_cmpuint(count_points(&b, OPACITY), ==, 1);
}

static void
test_fine_drag(void)
{
  g_auto(Bench) b;

  open_ramp(&b);
  driver_hold(GDK_KEY_Control_L, TRUE);
  drag(&b, 0, 0, 0.5, 0.5);
  driver_hold(GDK_KEY_Control_L, FALSE);
  assert_point(&b, OPACITY, 0, 50, 1, 0.0025, 0.0002);
}

static void
test_undo(void)
{
  g_auto(Bench) b;

  open_ramp(&b);
  drag(&b, 0.2, 0.2, 0.6, 0.5);
  driver_key("<Control>z");
  g_assert_cmpuint(count_points(&b, OPACITY), ==, 2);
  driver_key("<Control><Shift>z");
  assert_point(&b, OPACITY, 1, 600, 3, 0.25, 0.01);
  g_assert_false(gtk_widget_get_sensitive(PART(&b, "redo")));
  driver_click_middle_of(PART(&b, "undo"));
  g_assert_cmpuint(count_points(&b, OPACITY), ==, 2);
  driver_click_middle_of(PART(&b, "redo"));

  driver_move(PLOT(&b), across(&b, 0.6), up(&b, 0.5));
  driver_button(1, TRUE);
  driver_move(PLOT(&b), across(&b, 0.3), up(&b, 0.9));
  assert_point(&b, OPACITY, 1, 300, 4, 0.81, 0.02);
  driver_key("Escape");
  driver_move(PLOT(&b), across(&b, 0.1), up(&b, 0.9));
  driver_button(1, FALSE);
  assert_point(&b, OPACITY, 1, 600, 3, 0.25, 0.01);
}

static void
test_channels(void)
{
  g_auto(Bench) b;

  open_ramp(&b);
  assert_pixel(PLOT(&b), across(&b, 0.25), strip(&b), 0xbf0040, 3);
  driver_click_middle_of(PART(&b, "green"));
  g_assert_cmpint(vlx_tf_graph_get_channel(GRAPH(&b)), ==, VLX_CHANNEL_GREEN);
  click(&b, 0.25, 0.8, 1);
  assert_point(&b, VLX_CHANNEL_GREEN, 1, 250, 2, 0.8, 0.005);
  assert_pixel(PLOT(&b), across(&b, 0.25), strip(&b), 0xbfcc40, 4);

  driver_click_middle_of(PART(&b, "edges"));
  click(&b, 0.2, 0.3, 1);
  assert_point(&b, VLX_CHANNEL_GRADIENT_OPACITY, 0, 50, 1, 0.3, 0.005);
  driver_key("Delete");
  g_assert_cmpuint(count_points(&b, VLX_CHANNEL_GRADIENT_OPACITY), ==, 0);

  vlx_tf_graph_set_channel(GRAPH(&b), OPACITY);
  vlx_transfer_function_set_color(b.function, -1, &(VlxColor){0, 1, 1, 1});
  assert_pixel(PLOT(&b), across(&b, 0.25), strip(&b), 0x00ffff, 0);
}

static void
test_shift_zoom_pan(void)
{
  g_auto(Bench) b;

  open_ramp(&b);
  driver_drag(PLOT(&b), across(&b, 0.5), strip(&b), across(&b, 0.6), strip(&b), 1);
  assert_point(&b, OPACITY, 1, 1100, 3, 1, 0);
  assert_point(&b, VLX_CHANNEL_RED, 0, 100, 3, 1, 0);
  driver_key("<Control>z");
  driver_click_middle_of(PART(&b, "fit"));

  /* Three notches narrow the axis by 1.25³ around the pointer, to 97.6..609.6. */
  driver_click(PLOT(&b), across(&b, 0.2), up(&b, 0.5), 4);
  for (int i = 0; i < 2; i++) {
    driver_button(4, TRUE);
    driver_button(4, FALSE);
  }
  click(&b, 0.5, 0.1, 1);
  assert_point(&b, OPACITY, 1, 353.6, 2, 0.01, 0.001);
  driver_drag(PLOT(&b), across(&b, 0.75), up(&b, 0.5), across(&b, 0.25), up(&b, 0.5), 2);
  click(&b, 0.5, 0.1, 1);
  assert_point(&b, OPACITY, 2, 609.6, 3, 0.01, 0.001);
  driver_key("0");
  click(&b, 0.9, 0.1, 1);
  assert_point(&b, OPACITY, 3, 900, 2, 0.01, 0.001);
}

static void
test_keyboard_alone(void)
{
  g_auto(Bench) b;

  open_ramp(&b);
  for (int i = 0; i < 5 && !gtk_widget_has_focus(PLOT(&b)); i++)
    driver_key("Tab");
  driver_key("Insert");
  assert_point(&b, OPACITY, 1, 500, 0, 0.5, 0);
  driver_key("Right");
  driver_key("<Control>Right");
  driver_key("Up");
  assert_point(&b, OPACITY, 1, 511, 0, pow(sqrt(0.5) + 0.01, 2), 0);

  driver_key("Return");
  driver_type("-20,5");
  driver_key("Tab");
  driver_type("0.002");
  driver_key("Return");
  assert_point(&b, OPACITY, 0, -20.5, 0, 0.002, 0);
  driver_type("x");
  driver_key("Return");
  g_assert_cmpstr(gtk_entry_get_text(GTK_ENTRY(PART(&b, "level"))), ==, "0.002");
  g_assert_cmpstr(atk_object_get_description(gtk_widget_get_accessible(PLOT(&b))), ==,
                  "Point 1 of 3: value -20.5, level 0.002");

  driver_key("Escape");
  driver_key("Page_Down");
  driver_key("Delete");
  driver_key("<Shift>Left");
  assert_point(&b, OPACITY, 1, 990, 0.5, 1, 0);
  assert_point(&b, VLX_CHANNEL_BLUE, 1, 990, 0.5, 1, 0);
  driver_key("<Shift>Tab");
  driver_key("Left");
  driver_key("space");
  g_assert_cmpint(vlx_tf_graph_get_channel(GRAPH(&b)), ==, VLX_CHANNEL_BLUE);
}

static void
test_volume(void)
{
  g_autoptr(VlxBuffer) peaked = peaked_volume(), volume = vlx_buffer_new();
  g_autoptr(VlxTransferFunction) automatic = vlx_transfer_function_new();
  g_auto(Bench) b;
  VlxColor color;

  bench_open(&b, g_object_new(VLX_TYPE_TF_GRAPH, "volume", volume, NULL), NULL);
  vlx_buffer_take_contents(volume, peaked);
  vlx_transfer_function_fill_automatic(automatic, volume, NULL);
  vlx_transfer_function_evaluate(automatic, -1, 1270, &color);
  g_assert_cmpfloat_with_epsilon(table_level(&b, 1270, OPACITY), color.alpha, 0.001);
  g_assert_true(vlx_transfer_function_is_empty(b.function));

  click(&b, 0.8, 0.1, 1);
  g_assert_cmpfloat_with_epsilon(table_level(&b, 1270, VLX_CHANNEL_RED), color.red, 0.001);
  assert_point(&b, OPACITY, count_points(&b, OPACITY) - 1, 1800, 2, 0.01, 0.001);
  vlx_tf_editor_reset(VLX_TF_EDITOR(b.editor));
  g_assert_true(vlx_transfer_function_is_empty(b.function));

  /* The histogram is grey where most of the values are, and the plot is bare where none is. */
  vlx_transfer_function_set_color(b.function, -1, &(VlxColor){1, 1, 1, 0});
  vlx_transfer_function_set_domain(b.function, -1, VLX_DOMAIN_RELATIVE);
  driver_wait_until(vlx_tf_editor_facts(VLX_TF_EDITOR(b.editor))->below != NULL);
  assert_pixel(PLOT(&b), across(&b, 0.26), up(&b, 0.6), 0xdedede, 8);
  assert_pixel(PLOT(&b), across(&b, 0.66), up(&b, 0.6), 0xffffff, 0);

  /* A relative row stays so, but is shown and typed in real values. */
  click(&b, 0.5, 0.5, 1);
  driver_key("Return");
  driver_type("1750");
  driver_key("Return");
  assert_point(&b, OPACITY, 1, 0.75, 0, 0.25, 0.01);
}

static void
load_table(Bench *b, gboolean noisy)
{
  static float entries[4096][4];

  for (int i = 0; i < 4096; i++)
    for (int c = 0; c < 4; c++)
      entries[i][c] = noisy ? (float)(i * i * (c + 3) % 101) / 100 : MIN(i / 2048.0F, 1);

  g_autoptr(GBytes) bytes = g_bytes_new(entries, sizeof entries);
  g_autoptr(VlxBuffer) table =
      vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_FLOAT32, 4096, 1, 1, 4, NULL);
  g_assert_true(vlx_transfer_function_load_table(b->function, table, NULL));
}

static void
test_tables(void)
{
  g_auto(Bench) b;

  bench_open(&b, vlx_tf_graph_new(), NULL);
  load_table(&b, FALSE);
  drag(&b, 1, 1, 1, 0.5);
  g_assert_cmpuint(count_points(&b, OPACITY), <=, 4);
  g_assert_cmpuint(count_points(&b, VLX_CHANNEL_RED), ==, 4096);
  g_assert_cmpfloat_with_epsilon(table_level(&b, 0.25, OPACITY), 0.5, 0.005);
  g_assert_cmpfloat_with_epsilon(table_level(&b, 1, OPACITY), 0.25, 0.01);

  load_table(&b, TRUE);
  click(&b, 0.5, 0.5, 3);
  g_assert_cmpuint(count_points(&b, OPACITY), >, 4000);
  g_assert_cmpuint(count_points(&b, OPACITY), <, 4096);
}

static void
test_label_row(void)
{
  g_auto(Bench) b;

  bench_open(&b, g_object_new(VLX_TYPE_TF_GRAPH, "label-id", (gint64)4000000000, NULL),
             ramp_function(-1));
  click(&b, 0.5, 0.1, 1);
  assert_point(&b, OPACITY, 1, 500, 2, 0.01, 0.001);
  assert_point(&b, VLX_CHANNEL_RED, 0, 0, 0, 1, 0);
  g_object_set(b.editor, "label-id", (gint64)-1, NULL);
  g_assert_cmpuint(count_points(&b, OPACITY), ==, 2);
}

static void
test_extreme_points(void)
{
  static const double spans[][2] = {
      {-1e308, 1e308}, {1e300, 1e300}, {0, 1e-300}, {5, 5}, {1e15, 1e15 + 1}};
  g_auto(Bench) b;

  bench_open(&b, vlx_tf_graph_new(), NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(spans); i++) {
    vlx_transfer_function_set_curve(b.function, -1, OPACITY,
                                    (double[]){spans[i][0], 0, spans[i][1], 1}, 4, NULL);
    click(&b, 0.5, 0.3, 1);
    driver_key("End");
    driver_key("plus");
    driver_key("Left");
    g_assert_cmpuint(count_points(&b, OPACITY), ==, 3);
    assert_pixel(PLOT(&b), across(&b, 0.5), strip(&b), 0xffffff, 0);
  }
}

static void
test_dark_theme(void)
{
  g_auto(Bench) b;

  open_ramp(&b);
  assert_pixel(PLOT(&b), 4, 30, 0xffffff, 0);
  g_object_set(gtk_settings_get_default(), "gtk-application-prefer-dark-theme", TRUE, NULL);
  assert_pixel(PLOT(&b), 4, 30, 0x303030, 16);
  assert_pixel(PLOT(&b), across(&b, 0.25), strip(&b), 0xbf0040, 3);
  g_object_set(gtk_settings_get_default(), "gtk-application-prefer-dark-theme", FALSE, NULL);
}

static void
test_point_color(void)
{
  g_auto(Bench) b;

  open_ramp(&b);
  g_assert_false(gtk_widget_is_sensitive(PART(&b, "color")));
  click(&b, 0.25, 0.2, 1);
  click(&b, 0.5, 0.5, 1);
  driver_click_middle_of(PART(&b, "color"));
  choose_color(&b, "#00ff00");
  g_assert_cmpfloat_with_epsilon(table_level(&b, 500, VLX_CHANNEL_GREEN), 1, 0.02);
  g_assert_cmpfloat_with_epsilon(table_level(&b, 500, VLX_CHANNEL_RED), 0, 0.02);
  g_assert_cmpfloat_with_epsilon(table_level(&b, 500, OPACITY), 0.25, 0.02);
  assert_point(&b, VLX_CHANNEL_RED, 1, 250, 3, 0.75, 0.01); /* its neighbour keeps its colour */

  /* The colour goes along with its point, and away with it. */
  drag(&b, 0.5, 0.5, 0.8, 0.5);
  assert_point(&b, VLX_CHANNEL_GREEN, 2, 800, 3, 1, 0);
  click(&b, 0.8, 0.5, 3);
  g_assert_cmpuint(count_points(&b, VLX_CHANNEL_GREEN), ==, 3);
  driver_key("<Control>z");
  driver_key("<Control>z");
  assert_point(&b, VLX_CHANNEL_GREEN, 2, 500, 3, 1, 0);
  driver_key("<Control>z");
  g_assert_cmpuint(count_points(&b, VLX_CHANNEL_GREEN), ==, 2);
}

static void
test_stray_point_undone(void)
{
  for (int fit = 0; fit < 2; fit++) {
    g_auto(Bench) b;

    open_ramp(&b);
    click(&b, 0.5, 0.5, 1);
    driver_key("Return");
    driver_type("1e30");
    driver_key("Return");
    g_assert_cmpfloat(GRAPH(&b)->low, >, 1e29);
    if (fit)
      driver_click_middle_of(PART(&b, "fit"));
    driver_click_middle_of(PART(&b, "undo"));
    g_assert_cmpfloat(GRAPH(&b)->low, ==, 0);
    g_assert_cmpfloat(GRAPH(&b)->high, ==, 1000);
  }
}

/* With one history for a whole scene, the editor's Undo is that history's. */
static void
test_history_of_the_scene(void)
{
  g_autoptr(VlxBuffer) values = peaked_volume();
  g_autoptr(VlxScene) scene = g_object_new(VLX_TYPE_SCENE, "primary", values, NULL);
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  gboolean boxed;
  g_auto(Bench) b;

  g_object_set(vlx_scene_get_history(scene), "record-all", TRUE, NULL);
  bench_open(&b, vlx_tf_graph_new(), g_object_ref(vlx_scene_get_transfer_function(scene)));
  vlx_tf_editor_set_scene_volume(VLX_TF_EDITOR(b.editor), volumes->data);
  g_object_set(scene, "show-boundary-box", FALSE, NULL);
  click(&b, 0.5, 0.9, 1);
  g_assert_false(vlx_transfer_function_is_empty(b.function));
  driver_click_middle_of(PART(&b, "undo"));
  g_assert_true(vlx_transfer_function_is_empty(b.function));
  driver_click_middle_of(PART(&b, "undo"));
  g_object_get(scene, "show-boundary-box", &boxed, NULL);
  g_assert_true(boxed);
  g_assert_false(gtk_widget_get_sensitive(PART(&b, "undo")));
}

int
main(int argc, char **argv)
{
  g_unsetenv("GTK_THEME"); /* which would fix the variant too */
  driver_init(&argc, &argv);
  g_object_set(gtk_settings_get_default(), "gtk-theme-name", "Adwaita", NULL);
  g_test_add_func("/graph/pointer", test_pointer);
  g_test_add_func("/graph/fine-drag", test_fine_drag);
  g_test_add_func("/graph/undo", test_undo);
  g_test_add_func("/graph/channels", test_channels);
  g_test_add_func("/graph/shift-zoom-pan", test_shift_zoom_pan);
  g_test_add_func("/graph/keyboard-alone", test_keyboard_alone);
  g_test_add_func("/graph/volume", test_volume);
  g_test_add_func("/graph/tables", test_tables);
  g_test_add_func("/graph/label-row", test_label_row);
  g_test_add_func("/graph/extreme-points", test_extreme_points);
  g_test_add_func("/graph/dark-theme", test_dark_theme);
  g_test_add_func("/graph/point-color", test_point_color);
  g_test_add_func("/graph/stray-point-undone", test_stray_point_undone);
  g_test_add_func("/graph/history-of-the-scene", test_history_of_the_scene);
  return g_test_run();
}

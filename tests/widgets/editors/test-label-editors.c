/* TFSelectColor and TFGradient. */
#include "support.h"

#include "tf-gradient/vlx-color-bar-private.h"

#define OPACITY VLX_CHANNEL_OPACITY
#define RED VLX_CHANNEL_RED
#define BAR(bench) PART(bench, "bar")
#define UNDER_BAR 33

static GtkWidget *
new_editor(GType type, gint64 id)
{
  return g_object_new(type, "label-id", id, NULL);
}

/* From its knob, which a click in the trough has brought under the pointer. */
static void
slide(Bench *b, int to_x)
{
  GtkWidget *slider = PART(b, "slider");
  int y = gtk_widget_get_allocated_height(slider) / 2;

  driver_drag(slider, gtk_widget_get_allocated_width(slider) / 2, y, to_x, y, 1);
}

static void
test_select_color(void)
{
  g_auto(Bench) b;
  VlxColor start;

  bench_open(&b, new_editor(VLX_TYPE_TF_SELECT_COLOR, 7), NULL);
  vlx_label_get_automatic_color(7, &start);
  g_assert_cmpstr(vlx_tf_select_color_get_caption(VLX_TF_SELECT_COLOR(b.editor)), ==, "Label1");
  g_assert_cmpfloat_with_epsilon(table_level(&b, 0, RED), start.red, 1e-6);
  g_assert_true(vlx_transfer_function_is_empty(b.function));

  driver_click_middle_of(PART(&b, "button"));
  choose_color(&b, "#336699");
  assert_point(&b, RED, 0, 0, 0, 0.2, 0);
  assert_point(&b, OPACITY, 0, 0, 0, start.alpha, 0);
  assert_pixel(PART(&b, "button"), gtk_widget_get_allocated_width(PART(&b, "button")) / 2,
               gtk_widget_get_allocated_height(PART(&b, "button")) / 2, 0x336699, 0);
  g_assert_cmpint(b.n_changes, ==, 1);

  slide(&b, 0);
  g_assert_cmpfloat(table_level(&b, 0, OPACITY), ==, 0);
  g_assert_cmpint(b.n_changes, >, 2);
  driver_key("<Control>z");
  g_assert_cmpfloat_with_epsilon(table_level(&b, 0, OPACITY), start.alpha, 1e-6);
  driver_key("Right");
  assert_point(&b, OPACITY, 0, 0, 0, start.alpha + 0.01, 0);

  driver_click_middle_of(PART(&b, "shown"));
  g_assert_false(vlx_transfer_function_get_visible(b.function, 7));
  g_assert_cmpfloat(table_level(&b, 0, OPACITY), ==, 0);
  driver_key("space");
  g_assert_cmpfloat_with_epsilon(table_level(&b, 0, OPACITY), start.alpha + 0.01, 1e-6);

  vlx_transfer_function_set_name(b.function, 7, "seven");
  vlx_tf_editor_reset(VLX_TF_EDITOR(b.editor));
  g_assert_cmpfloat_with_epsilon(table_level(&b, 0, RED), start.red, 1e-6);
  g_assert_cmpstr(vlx_transfer_function_get_name(b.function, 7), ==, "seven");
}

static void
test_shows_the_model(void)
{
  g_auto(Bench) b;

  bench_open(&b, new_editor(VLX_TYPE_TF_SELECT_COLOR, 7), NULL);
  g_object_set(b.editor, "caption", "<b>Ω", NULL);
  vlx_transfer_function_set_color(b.function, 8, &(VlxColor){1, 0, 0, 1});
  g_assert_cmpstr(gtk_label_get_text(GTK_LABEL(PART(&b, "percent"))), ==, "60%");
  vlx_transfer_function_set_color(b.function, -1, &(VlxColor){1, 0, 0, 1});
  g_assert_cmpstr(gtk_label_get_text(GTK_LABEL(PART(&b, "percent"))), ==, "–");
  g_assert_cmpint(b.n_changes, ==, 0);
  vlx_transfer_function_set_color(b.function, 7, &(VlxColor){0, 1, 0, 0.0004});
  vlx_transfer_function_set_visible(b.function, 7, FALSE);
  g_assert_cmpint(b.n_changes, ==, 2);
  g_assert_false(gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(PART(&b, "shown"))));
  g_assert_cmpfloat(gtk_range_get_value(GTK_RANGE(PART(&b, "slider"))), ==, 0.0004);
  assert_point(&b, OPACITY, 0, 0, 0, 0.0004, 0);
  g_assert_cmpstr(gtk_label_get_text(GTK_LABEL(PART(&b, "caption_label"))), ==, "<b>Ω");
  g_assert_cmpstr(atk_object_get_name(gtk_widget_get_accessible(PART(&b, "slider"))), ==,
                  "Opacity of <b>Ω");
}

static void
test_hundreds_in_a_list(void)
{
  g_autoptr(VlxTransferFunction) function = vlx_transfer_function_new();
  GtkWidget *list = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
  GtkWidget *scroller = gtk_scrolled_window_new(NULL, NULL);
  gsize count;
  VlxColor color, expected;

  for (gint64 id = 1; id <= 200; id++)
    gtk_container_add(GTK_CONTAINER(list), g_object_new(VLX_TYPE_TF_SELECT_COLOR, "label-id", id,
                                                        "transfer-function", function, NULL));
  gtk_container_add(GTK_CONTAINER(scroller), list);
  GtkWidget *window = driver_show(scroller, 400, 200), *slider = driver_find(list, 0, "slider");
  GtkAdjustment *scroll = gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(scroller));

  /* The wheel scrolls the list, and leaves the slider under it alone. */
  driver_click(slider, 40, 10, 5);
  driver_wait_until(gtk_adjustment_get_value(scroll) > 0);
  g_assert_true(vlx_transfer_function_is_empty(function));

  /* The first edit keeps the other labels as they were shown, and is one step. */
  gtk_range_set_value(GTK_RANGE(slider), 0.25);
  g_free(vlx_transfer_function_list_rows(function, &count));
  g_assert_cmpuint(count, ==, 200);
  vlx_transfer_function_evaluate(function, 200, 0, &color);
  vlx_label_get_automatic_color(200, &expected);
  g_assert_true(color.green == expected.green && color.alpha == expected.alpha);
  vlx_transfer_function_undo(function);
  g_assert_true(vlx_transfer_function_is_empty(function));
  gtk_widget_destroy(window);
}

static int
along(Bench *b, double share)
{
  GdkRectangle area = vlx_color_bar_area(VLX_COLOR_BAR(BAR(b)));
  return area.x + (int)lround(share * area.width);
}

static void
test_gradient_pointer(void)
{
  g_auto(Bench) b;

  bench_open(&b, new_editor(VLX_TYPE_TF_GRADIENT, 3), ramp_function(3));
  assert_pixel(BAR(&b), along(&b, 0.25), 10, 0xbf0040, 3);
  driver_click(BAR(&b), along(&b, 0.25), UNDER_BAR, 1);
  assert_point(&b, RED, 1, 250, 2, 0.75, 0.002);
  driver_drag(BAR(&b), along(&b, 0.25), UNDER_BAR, along(&b, 0.5), UNDER_BAR, 1);
  assert_point(&b, RED, 1, 500, 2, 0.75, 0.002);
  g_assert_cmpint(b.n_changes, ==, 4);

  driver_click(BAR(&b), along(&b, 0.5), UNDER_BAR, 3);
  choose_color(&b, "#00ff00");
  g_assert_cmpfloat_with_epsilon(table_level(&b, 750, VLX_CHANNEL_GREEN), 0.5, 0.005);
  assert_pixel(BAR(&b), along(&b, 0.25), 10, 0x808000, 3);

  driver_double_click(BAR(&b), along(&b, 1), UNDER_BAR);
  choose_color(&b, "white");
  assert_point(&b, RED, 2, 1000, 0, 1, 0);

  /* A stop may pass another. */
  driver_drag(BAR(&b), along(&b, 1), UNDER_BAR, along(&b, 0.25), UNDER_BAR, 1);
  assert_point(&b, VLX_CHANNEL_BLUE, 1, 250, 2, 1, 0);
  driver_key("Delete");
  g_assert_cmpuint(count_points(&b, RED), ==, 2);
  driver_key("<Control>z");
  driver_key("<Control>z");
  assert_point(&b, RED, 2, 1000, 0, 1, 0);
  g_assert_cmpuint(count_points(&b, OPACITY), ==, 2);
}

static void
test_gradient_keyboard(void)
{
  g_autoptr(VlxBuffer) volume = peaked_volume();
  g_auto(Bench) b;

  bench_open(&b, g_object_new(VLX_TYPE_TF_GRADIENT, "label-id", (gint64)3, "volume", volume, NULL),
             NULL);
  for (int i = 0; i < 5 && !gtk_widget_has_focus(BAR(&b)); i++)
    driver_key("Tab");
  driver_key("Insert");
  driver_key("Left");
  driver_key("Return");
  choose_color(&b, "black");
  assert_point(&b, RED, 1, 0.49, 0, 0, 0);
  g_assert_cmpstr(atk_object_get_description(gtk_widget_get_accessible(BAR(&b))), ==,
                  "Stop 2 of 3, at 1490");
  driver_key("End");
  for (int i = 0; i < 4; i++)
    driver_key("Delete");
  g_assert_cmpuint(count_points(&b, RED), ==, 1);
}

static void
test_slider_keeps_the_shape(void)
{
  g_auto(Bench) b;

  bench_open(&b, new_editor(VLX_TYPE_TF_GRADIENT, 3), ramp_function(3));
  slide(&b, 0);
  assert_point(&b, OPACITY, 1, 1000, 0, 0, 0);
  driver_key("Page_Down");
  assert_point(&b, OPACITY, 0, 0, 0, 0, 0);
  assert_point(&b, OPACITY, 1, 1000, 0, 0.1, 0);
}

int
main(int argc, char **argv)
{
  driver_init(&argc, &argv);
  g_test_add_func("/select-color/controls", test_select_color);
  g_test_add_func("/select-color/shows-the-model", test_shows_the_model);
  g_test_add_func("/select-color/hundreds-in-a-list", test_hundreds_in_a_list);
  g_test_add_func("/gradient/pointer", test_gradient_pointer);
  g_test_add_func("/gradient/keyboard", test_gradient_keyboard);
  g_test_add_func("/gradient/slider-keeps-the-shape", test_slider_keeps_the_shape);
  return g_test_run();
}

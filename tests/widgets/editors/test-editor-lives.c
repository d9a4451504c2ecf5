/* What holds for all three editors: both ways of wiring, and being destroyed at any moment. */
#include "support.h"

static GType
type_of(gconstpointer index)
{
  const GType types[] = {VLX_TYPE_TF_GRAPH, VLX_TYPE_TF_SELECT_COLOR, VLX_TYPE_TF_GRADIENT};
  return types[GPOINTER_TO_INT(index)];
}

static GtkWidget *
canvas(Bench *b)
{
  return PART(b, VLX_IS_TF_GRAPH(b->editor)      ? "plot"
                 : VLX_IS_TF_GRADIENT(b->editor) ? "bar"
                                                 : "slider");
}

/* Leaves the button down. Moves are made within the window, which outlives the editor. */
static GdkPoint
grasp(Bench *b)
{
  GdkPoint at;

  gtk_widget_translate_coordinates(
      canvas(b), b->window, gtk_widget_get_allocated_width(canvas(b)) / 2,
      gtk_widget_get_allocated_height(canvas(b)) * 2 / 3, &at.x, &at.y);
  driver_move(b->window, at.x, at.y);
  driver_button(1, TRUE);
  driver_move(b->window, at.x - 10, at.y);
  return at;
}

static void
let_go(Bench *b, GdkPoint at)
{
  driver_move(b->window, at.x - 20, at.y);
  driver_button(1, FALSE);
}

/* An action that was left open would swallow all later steps. */
static void
assert_history_works(VlxTransferFunction *function)
{
  vlx_transfer_function_set_name(function, 99, "first");
  vlx_transfer_function_set_name(function, 99, "second");
  vlx_transfer_function_undo(function);
  g_assert_cmpstr(vlx_transfer_function_get_name(function, 99), ==, "first");
}

static void
pass_table(VlxTFEditor *editor, VlxTransferFunction *target)
{
  g_autoptr(VlxBuffer) table = vlx_tf_editor_get_table(editor);
  g_assert_true(vlx_transfer_function_load_table(target, table, NULL));
}

static void
test_passing_tables(gconstpointer index)
{
  g_autoptr(VlxTransferFunction) other = vlx_transfer_function_new();
  g_autoptr(GtkWidget) twin = g_object_ref_sink(
      g_object_new(type_of(index), "label-id", (gint64)5, "transfer-function", other, NULL));
  g_auto(Bench) b;
  VlxColor color;

  /* The worst wiring: each editor loads its table into the other's function. */
  bench_open(&b, g_object_new(type_of(index), "label-id", (gint64)5, NULL), ramp_function(5));
  g_signal_connect(b.editor, "changed", G_CALLBACK(pass_table), other);
  g_signal_connect(twin, "changed", G_CALLBACK(pass_table), b.function);
  let_go(&b, grasp(&b));
  g_assert_cmpint(b.n_changes, >=, 2);
  g_assert_cmpint(b.n_changes, <=, 4);

  vlx_transfer_function_evaluate(other, 5, 400, &color);
  g_assert_cmpfloat_with_epsilon(color.red, table_level(&b, 400, VLX_CHANNEL_RED), 0.001);
  g_assert_cmpfloat_with_epsilon(color.alpha, table_level(&b, 400, VLX_CHANNEL_OPACITY), 0.001);
  g_assert_cmpfloat(fabs(color.red - 0.6) + fabs(color.alpha - 0.4), >, 0.01);
  g_assert_false(vlx_transfer_function_has_row(other, -1));
}

typedef enum {
  IN_A_DRAG,
  IN_ITS_HANDLER,
  IN_THE_MODELS_HANDLER,
  N_MOMENTS,
} Moment;

static void
destroy_once(GtkWidget **editor)
{
  if (*editor != NULL)
    gtk_widget_destroy(*editor);
}

static void
test_destroyed(gconstpointer index)
{
  for (Moment moment = 0; moment < N_MOMENTS; moment++) {
    g_auto(Bench) b;
    bench_open(&b, g_object_new(type_of(index), NULL), ramp_function(-1));

    GtkWidget *alive = b.editor;
    g_object_add_weak_pointer(G_OBJECT(alive), (gpointer *)&alive);
    if (moment != IN_A_DRAG)
      g_signal_connect_swapped(moment == IN_ITS_HANDLER ? (gpointer)b.editor : b.function,
                               "changed", G_CALLBACK(destroy_once), &alive);
    GdkPoint at = grasp(&b);
    if (moment == IN_A_DRAG)
      gtk_widget_destroy(b.editor);
    let_go(&b, at);
    g_assert_null(alive);
    assert_history_works(b.function);
  }
}

static void
test_disturbed_in_a_drag(gconstpointer index)
{
  for (int how = 0; how < 4; how++) {
    g_auto(Bench) b;
    bench_open(&b, g_object_new(type_of(index), NULL), ramp_function(-1));

    GdkPoint at = grasp(&b);
    if (how == 0)
      gtk_widget_hide(b.editor);
    else if (how == 1)
      g_object_set(b.editor, "transfer-function", NULL, NULL);
    else if (how == 2)
      vlx_transfer_function_assign(b.function, NULL);
    else
      driver_key("<Control>z");
    let_go(&b, at);
    assert_history_works(b.function);
  }
}

static void
test_destroyed_with_dialog(gconstpointer index)
{
  g_auto(Bench) b;

  bench_open(&b, g_object_new(type_of(index), NULL), NULL);
  gtk_widget_grab_focus(PART(&b, VLX_IS_TF_GRADIENT(b.editor) ? "bar" : "button"));
  driver_key("Return");

  GtkWidget *dialog = wait_for_color_dialog();
  g_object_add_weak_pointer(G_OBJECT(dialog), (gpointer *)&dialog);
  gtk_widget_destroy(b.editor);
  driver_wait_until(dialog == NULL);
  g_assert_true(vlx_transfer_function_is_empty(b.function));
}

static void
test_destroyed_while_counting(void)
{
  gpointer volume = peaked_volume();
  g_autoptr(GtkWidget) graph =
      g_object_ref_sink(g_object_new(VLX_TYPE_TF_GRAPH, "volume", volume, NULL));

  gtk_widget_destroy(graph);
  g_object_add_weak_pointer(volume, &volume);
  g_object_unref(volume);
  driver_wait_until(volume == NULL);

  /* A script may still hold it. */
  g_object_set(graph, "channel", VLX_CHANNEL_RED, "label-id", (gint64)3, NULL);
  vlx_tf_editor_reset(VLX_TF_EDITOR(graph));
  g_autoptr(VlxBuffer) table = vlx_tf_editor_get_table(VLX_TF_EDITOR(graph));
  g_assert_cmpuint(vlx_buffer_get_components(table), ==, 4);
}

static void
test_builder(void)
{
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_string(
      "<interface><object class='VlxTFGradient' id='editor'><property name='label-id'>4000000000"
      "</property><property name='transfer-function'>function</property></object>"
      "<object class='VlxTransferFunction' id='function'/></interface>",
      -1);
  GtkWidget *editor = GTK_WIDGET(gtk_builder_get_object(builder, "editor"));

  gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(driver_find(editor, 0, "shown")), FALSE);
  g_assert_false(vlx_transfer_function_get_visible(
      VLX_TRANSFER_FUNCTION(gtk_builder_get_object(builder, "function")), 4000000000));
  g_assert_cmpstr(gtk_widget_class_get_css_name(GTK_WIDGET_GET_CLASS(editor)), ==, "tfgradient");
}

int
main(int argc, char **argv)
{
  static const char *const names[] = {"graph", "select-color", "gradient"};
  static const struct {
    const char *name;
    GTestDataFunc func;
  } tests[] = {
      {"passing-tables", test_passing_tables},
      {"destroyed", test_destroyed},
      {"disturbed-in-a-drag", test_disturbed_in_a_drag},
      {"destroyed-with-dialog", test_destroyed_with_dialog},
  };

  driver_init(&argc, &argv);
  vlx_gtk_init();
  for (int type = 0; type < 3; type++)
    for (gsize i = 0; i < G_N_ELEMENTS(tests) - (type == 0); i++) {
      g_autofree char *path = g_strdup_printf("/%s/%s", names[type], tests[i].name);
      g_test_add_data_func(path, GINT_TO_POINTER(type), tests[i].func);
    }
  g_test_add_func("/editors/destroyed-while-counting", test_destroyed_while_counting);
  g_test_add_func("/editors/builder", test_builder);
  return g_test_run();
}

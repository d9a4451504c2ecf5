/* Editors that are given a VlxVolume. */
#include "support.h"

#include "editor/vlx-tf-editor-private.h"

static VlxBuffer *
make_ramp(float top)
{
  float values[8 * 8 * 8];

  for (gsize i = 0; i < G_N_ELEMENTS(values); i++)
    values[i] = top * (float)i / 511.0F;

  g_autoptr(GBytes) bytes = g_bytes_new(values, sizeof values);
  return vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_FLOAT32, 8, 8, 8, 1, NULL);
}

static GtkWidget *
new_graph(VlxVolume *volume)
{
  return g_object_ref_sink(g_object_new(VLX_TYPE_TF_GRAPH, "scene-volume", volume, NULL));
}

static gboolean
shows_own_look(GtkWidget *editor, VlxVolume *volume)
{
  g_autoptr(VlxTransferFunction) own = vlx_transfer_function_new();

  vlx_volume_fill_automatic(volume, own);

  g_autoptr(VlxBuffer) wanted = vlx_transfer_function_get_table(own, VLX_DEFAULT_ROW);
  g_autoptr(VlxBuffer) shown = vlx_tf_editor_get_table(VLX_TF_EDITOR(editor));
  g_autoptr(GBytes) a = vlx_buffer_get_bytes(wanted), b = vlx_buffer_get_bytes(shown);
  return g_bytes_equal(a, b);
}

static void
test_follows(void)
{
  g_autoptr(VlxBuffer) first = make_ramp(10), second = make_ramp(500);
  g_autoptr(VlxVolume) volume = vlx_volume_new(first);
  g_autoptr(VlxTransferFunction) other = ramp_function(VLX_DEFAULT_ROW);
  g_autoptr(GtkWidget) graph = new_graph(volume);
  VlxTFEditor *editor = VLX_TF_EDITOR(graph);

  g_assert_true(vlx_tf_editor_get_transfer_function(editor) ==
                vlx_volume_get_transfer_function(volume));
  g_assert_true(shows_own_look(graph, volume));
  vlx_volume_set_buffer(volume, second);
  g_assert_true(vlx_tf_graph_get_volume(VLX_TF_GRAPH(graph)) == second);
  g_assert_true(shows_own_look(graph, volume));
  vlx_volume_set_transfer_function(volume, other);
  g_assert_true(vlx_tf_editor_get_transfer_function(editor) == other);

  /* Glade sets the properties that are empty, too. */
  g_object_set(graph, "transfer-function", NULL, "volume", NULL, NULL);
  g_assert_true(vlx_tf_editor_get_scene_volume(editor) == volume &&
                vlx_tf_editor_get_transfer_function(editor) == other);

  vlx_tf_graph_set_volume(VLX_TF_GRAPH(graph), first);
  g_assert_null(vlx_tf_editor_get_scene_volume(editor));
  vlx_volume_set_transfer_function(volume, NULL);
  g_assert_true(vlx_tf_editor_get_transfer_function(editor) == other);

  vlx_tf_editor_set_scene_volume(editor, volume);
  vlx_tf_editor_set_transfer_function(editor, other);
  g_assert_null(vlx_tf_editor_get_scene_volume(editor));
  g_assert_true(vlx_tf_graph_get_volume(VLX_TF_GRAPH(graph)) == second);
}

static void
test_look_follows_the_place(void)
{
  g_autoptr(VlxBuffer) anatomy = peaked_volume(), uptake = make_ramp(10);
  g_autoptr(VlxVolume) ct = vlx_volume_new(anatomy), pet = vlx_volume_new(uptake);
  g_autoptr(VlxScene) scene = vlx_scene_new();
  g_autoptr(GtkWidget) graph = new_graph(pet);
  g_autoptr(GtkWidget) alone =
      g_object_ref_sink(g_object_new(VLX_TYPE_TF_GRAPH, "volume", uptake, NULL));

  vlx_scene_add_volume(scene, ct);
  vlx_scene_add_volume(scene, pet);
  g_assert_false(shows_own_look(alone, pet));
  driver_wait_until(shows_own_look(graph, pet));
  vlx_scene_remove_volume(scene, ct);
  g_assert_true(shows_own_look(alone, pet));
  driver_wait_until(shows_own_look(graph, pet));
  g_assert_true(vlx_transfer_function_is_empty(vlx_volume_get_transfer_function(pet)));
}

static gboolean
looks_as(GtkWidget *widget, GdkPixbuf *picture)
{
  g_autoptr(GdkPixbuf) now = driver_capture(widget);
  g_autoptr(GBytes) a = gdk_pixbuf_read_pixel_bytes(now), b = gdk_pixbuf_read_pixel_bytes(picture);

  return g_bytes_equal(a, b);
}

static void
test_steady_while_playing(void)
{
  g_autoptr(VlxBuffer) dim = make_ramp(100), bright = make_ramp(1000);
  g_autoptr(VlxSequence) sequence =
      vlx_sequence_new_from_buffers((VlxBuffer *[]){dim, bright, dim}, 3, NULL);
  g_autoptr(VlxVolume) volume = g_object_new(VLX_TYPE_VOLUME, "sequence", sequence, NULL);
  g_autoptr(GtkWidget) graph = new_graph(volume);
  const VlxVolumeFacts *facts = vlx_tf_editor_facts(VLX_TF_EDITOR(graph));
  GtkWidget *window = driver_show(graph, 400, 260);

  driver_wait_until(vlx_volume_facts_density(facts, 800, 900) > 0);
  g_autoptr(GdkPixbuf) first = driver_capture(graph);
  for (guint frame = 0; frame < 3; frame++) {
    g_assert_true(vlx_sequence_load_frame(sequence, frame, NULL, NULL));
    g_assert_true(looks_as(graph, first));
    g_assert_true(facts->low == 0 && facts->high == 1000);
  }
  gtk_widget_destroy(window);
}

static void
test_builder(void)
{
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_string(
      "<interface><object class='VlxTFSelectColor' id='editor'><property name='label-id'>3"
      "</property><property name='scene-volume'>volume</property></object>"
      "<object class='VlxVolume' id='volume'><property name='transfer-function'>function"
      "</property></object><object class='VlxTransferFunction' id='function'/></interface>",
      -1);
  GtkWidget *editor = GTK_WIDGET(gtk_builder_get_object(builder, "editor"));

  gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(driver_find(editor, 0, "shown")), FALSE);
  g_assert_false(vlx_transfer_function_get_visible(
      VLX_TRANSFER_FUNCTION(gtk_builder_get_object(builder, "function")), 3));
}

int
main(int argc, char **argv)
{
  driver_init(&argc, &argv);
  vlx_gtk_init();
  g_test_add_func("/scene-volume/follows", test_follows);
  g_test_add_func("/scene-volume/look-follows-the-place", test_look_follows_the_place);
  g_test_add_func("/scene-volume/steady-while-playing", test_steady_while_playing);
  g_test_add_func("/scene-volume/builder", test_builder);
  return g_test_run();
}

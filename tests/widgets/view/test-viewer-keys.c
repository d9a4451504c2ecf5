/* The viewer, worked by keyboard alone. */
#include "controls/controls.h"
#include "viewer-fixture.h"

static GtkWidget *
focus_of(Viewer *v)
{
  return gtk_window_get_focus(GTK_WINDOW(v->window));
}

/* From the picture, @key must lead back to it, past the control @id and past nothing hidden. */
static void
go_round(Viewer *v, const char *key, const char *id)
{
  GtkWidget *wanted = viewer_find(v->window, id);
  gboolean met = FALSE;
  guint stops = 0;

  driver_key("F6");
  g_assert_true(focus_of(v) == GTK_WIDGET(v->view));
  do {
    driver_key(key);
    g_assert_cmpuint(++stops, <, 100);
    g_assert_nonnull(focus_of(v));
    g_assert_true(gtk_widget_get_mapped(focus_of(v)));
    met |= focus_of(v) == wanted || gtk_widget_is_ancestor(focus_of(v), wanted);
  } while (focus_of(v) != GTK_WIDGET(v->view));
  g_assert_true(met);
}

static void
test_tab_goes_round(Viewer *v)
{
  static const char *const pages[][2] = {{"<Alt>1", "presets"},
                                         {"<Alt>2", "search"},
                                         {"<Alt>3", "cut-sphere"},
                                         {"<Alt>4", "mode"},
                                         {"<Alt>5", "tool_box"}};

  for (gsize i = 0; i < G_N_ELEMENTS(pages); i++) {
    driver_key(pages[i][0]);
    viewer_settle(v);
    go_round(v, "Tab", pages[i][1]);
    go_round(v, "<Shift>Tab", pages[i][1]);
  }
}

static void
test_a_section_opens(Viewer *v)
{
  VlxFog chosen;

  driver_key("<Alt>4");
  viewer_settle(v);
  GtkWidget *fog = viewer_controls_find(viewer_find(v->window, "settings"), "fog");
  for (guint stops = 0; !gtk_widget_is_ancestor(focus_of(v), fog); stops++) {
    g_assert_cmpuint(stops, <, 100);
    if (GTK_IS_EXPANDER(focus_of(v)) && !gtk_expander_get_expanded(GTK_EXPANDER(focus_of(v)))) {
      GtkWidget *section = focus_of(v);
      driver_key("Return");
      driver_wait_until(gtk_widget_get_mapped(gtk_bin_get_child(GTK_BIN(section))));
      /* Tab goes by where widgets lie, so they must have been laid out. */
      g_object_unref(driver_capture(v->window));
    }
    driver_key("Tab");
  }
  driver_key("Down");
  g_object_get(v->view, "fog", &chosen, NULL);
  g_assert_cmpint(chosen, ==, VLX_FOG_LINEAR);
}

static void
test_order_within_a_label(Viewer *v)
{
  driver_click(viewer_find(v->window, "label-list"), 90, 12, 1);
  driver_key("<Control>f");
  for (guint stops = 0; !gtk_widget_get_ancestor(focus_of(v), VLX_TYPE_TF_SELECT_COLOR); stops++) {
    g_assert_cmpuint(stops, <, 10);
    driver_key("Tab");
  }
  g_assert_true(GTK_IS_CHECK_BUTTON(focus_of(v)));
  driver_key("Tab");
  g_assert_true(GTK_IS_COLOR_BUTTON(focus_of(v)));
  driver_key("Tab");
  g_assert_true(GTK_IS_SCALE(focus_of(v)));
}

static void
test_presets(Viewer *v)
{
  GtkWidget *presets = viewer_find(v->window, "presets");
  g_autoptr(GList) tiles = gtk_container_get_children(GTK_CONTAINER(presets));

  driver_key("<Alt>1");
  for (guint stops = 0; !gtk_widget_is_ancestor(focus_of(v), presets); stops++) {
    g_assert_cmpuint(stops, <, 5);
    driver_key("Tab");
  }
  driver_key("End");
  g_assert_true(focus_of(v) == g_list_last(tiles)->data);
  driver_key("Home");
  driver_key("Right");
  g_assert_true(focus_of(v) == tiles->next->data);
  driver_key("Return");
  g_assert_true(gtk_widget_get_state_flags(tiles->next->data) & GTK_STATE_FLAG_SELECTED);
  driver_key("Tab");
  g_assert_false(gtk_widget_is_ancestor(focus_of(v), presets));
}

static void
test_focus_is_never_lost(Viewer *v)
{
  VlxTransferFunction *look = vlx_volume_view_get_transfer_function(v->view);
  GtkWidget *graph = viewer_find(v->window, "graph");

  driver_key("<Alt>1");
  vlx_transfer_function_add_point(look, VLX_DEFAULT_ROW, 1, 1, 1, 1, 1);
  driver_wait_until(gtk_widget_is_sensitive(viewer_find(graph, "undo")));
  gtk_widget_grab_focus(viewer_find(graph, "undo"));
  while (gtk_widget_is_sensitive(viewer_find(graph, "undo")))
    gtk_button_clicked(GTK_BUTTON(focus_of(v)));
  g_assert_true(gtk_widget_is_ancestor(focus_of(v), graph));

  gtk_widget_set_sensitive(graph, FALSE);
  driver_wait_until(focus_of(v) == GTK_WIDGET(v->view));
}

int
main(int argc, char **argv)
{
  viewer_test_init(&argc, &argv);
  viewer_test_add("/viewer/keys/tab-goes-round", ATLAS, test_tab_goes_round);
  viewer_test_add("/viewer/keys/a-section-opens", ATLAS, test_a_section_opens);
  viewer_test_add("/viewer/keys/order-within-a-label", ATLAS, test_order_within_a_label);
  viewer_test_add("/viewer/keys/presets", "cube.nii", test_presets);
  viewer_test_add("/viewer/keys/focus-is-never-lost", "cube.nii", test_focus_is_never_lost);
  return viewer_test_run();
}

/* A tour of the viewer with one of everything in it: each page, bar, menu and dialog goes through
 * the checks of audit.h. Meson runs it in several themes and at scale 2. With --right-to-left it is
 * laid out as for Arabic, and with --keyboard it is also worked by Tab. */
#include "audit.h"
#include "viewer-fixture.h"

#include <glib/gstdio.h>
#include <unistd.h>

#define STUDY "study --volume=times.nrrd --volume=stains.nrrd --tf=colors.ctbl --surface=corner.obj"

static gboolean by_keyboard;

static void
activate(Viewer *v, const char *action, const char *target)
{
  g_action_group_activate_action(G_ACTION_GROUP(v->window), action,
                                 target != NULL ? g_variant_new_string(target) : NULL);
}

static void
audit(GtkWidget *root, const char *what)
{
  g_test_message("%s", what);
  audit_looks(root);
  if (by_keyboard)
    audit_keyboard(root);
}

static void
open_sections(GtkWidget *page)
{
  g_autoptr(GPtrArray) sections = audit_list_shown(page, GTK_TYPE_EXPANDER);

  for (guint i = 0; i < sections->len; i++)
    gtk_expander_set_expanded(sections->pdata[i], TRUE);
}

/* What is scrolled out of sight cannot be judged, so a page is seen a screenful at a time. */
static void
scroll_through(GtkWidget *page)
{
  g_autoptr(GPtrArray) scrollers = audit_list_shown(page, GTK_TYPE_SCROLLED_WINDOW);

  for (guint i = 0; i < scrollers->len; i++) {
    GtkAdjustment *place = gtk_scrolled_window_get_vadjustment(scrollers->pdata[i]);
    double step = gtk_adjustment_get_page_size(place);

    for (int n = 1; n * step < gtk_adjustment_get_upper(place); n++) {
      gtk_adjustment_set_value(place, n * step);
      audit_looks(scrollers->pdata[i]);
    }
    gtk_adjustment_set_value(place, 0);
  }
}

static void
audit_menus(Viewer *v, GtkWidget *root)
{
  g_autoptr(GPtrArray) buttons = audit_list_shown(root, GTK_TYPE_MENU_BUTTON);

  for (guint i = 0; i < buttons->len; i++) {
    GtkWidget *popover = GTK_WIDGET(gtk_menu_button_get_popover(buttons->pdata[i]));

    if (popover == NULL || !gtk_widget_is_sensitive(buttons->pdata[i]))
      continue;
    gtk_toggle_button_set_active(buttons->pdata[i], TRUE);
    viewer_settle(v);
    audit(popover, "A menu");
    driver_key("Escape");
    driver_wait_until(!gtk_widget_get_mapped(popover));
  }
}

/* A row may bring up controls of its own. */
static void
audit_rows(Viewer *v, GtkWidget *root)
{
  g_autoptr(GPtrArray) rows = audit_list_shown(root, GTK_TYPE_LIST_BOX_ROW);

  for (guint i = 0; i < rows->len; i++) {
    gtk_list_box_select_row(GTK_LIST_BOX(gtk_widget_get_parent(rows->pdata[i])), rows->pdata[i]);
    viewer_settle(v);
    audit_looks(gtk_widget_get_toplevel(root));
  }
}

static void
fill_scene(Viewer *v)
{
  VlxScene *scene = vlx_volume_view_get_scene(v->view);
  g_autoptr(VlxMeasurement) ball = vlx_measurement_new_sphere(0, 0, 0, 9);
  g_autoptr(VlxMeasurement) curve = vlx_measurement_new(VLX_MEASUREMENT_KIND_CURVE);

  for (int i = 0; i < 3; i++)
    vlx_measurement_add_point(curve, 9 * i, i * i, 0);
  vlx_scene_add_measurement(scene, ball);
  vlx_scene_add_measurement(scene, curve);
  g_object_set(v->view, "view-height", 0.0, NULL);
  activate(v, "cut", "sphere");
  activate(v, "add-marker", NULL);
  activate(v, "save-view", NULL);
  viewer_show_all_views(v);
}

static void
choose_volume(Viewer *v, int index)
{
  GtkListBox *list = GTK_LIST_BOX(viewer_find(v->window, "volumes"));

  gtk_list_box_select_row(list, gtk_list_box_get_row_at_index(list, index));
}

static void
test_pages(Viewer *v)
{
  GtkStack *pages = GTK_STACK(viewer_find(v->window, "pages"));
  g_autoptr(GList) all = gtk_container_get_children(GTK_CONTAINER(pages));

  fill_scene(v);
  audit_menus(v, viewer_find(v->window, "header"));
  audit_rows(v, viewer_find(v->window, "volume_place"));
  choose_volume(v, 0);
  for (GList *page = all; page != NULL; page = page->next) {
    GtkWidget *labels = driver_find(page->data, GTK_TYPE_TREE_VIEW, NULL);
    g_autoptr(GtkTreePath) first = gtk_tree_path_new_first();

    gtk_stack_set_visible_child(pages, page->data);
    viewer_settle(v);
    if (labels != NULL)
      gtk_tree_view_set_cursor(GTK_TREE_VIEW(labels), first, NULL, FALSE);
    open_sections(page->data);
    audit_rows(v, page->data);
    viewer_settle(v);
    audit_menus(v, page->data);
    scroll_through(page->data);
    audit(v->window, "A page");
  }

  /* The last page has a graph over time for the volume that is a time series. */
  vlx_cursor_set_position(vlx_scene_get_cursor(vlx_volume_view_get_scene(v->view)), 0, 0, 0);
  choose_volume(v, 1);
  viewer_settle(v);
  audit(v->window, "The graph over time");
}

static void
test_bars(Viewer *v)
{
  static const char *const parts[][2] = {{"recovery_bar", "recovery_label"},
                                         {"trouble_bar", "trouble_label"}};

  for (gsize i = 0; i < G_N_ELEMENTS(parts); i++) {
    GtkWidget *bar = viewer_find(v->window, parts[i][0]);

    gtk_label_set_text(GTK_LABEL(viewer_find(bar, parts[i][1])), "Something has happened");
    gtk_widget_show(bar);
  }
  activate(v, "sidebar", NULL);
  viewer_settle(v);
  g_assert_true(gtk_widget_get_mapped(viewer_find(v->window, "as_volume")));
  audit(v->window, "The bars and the notice");
}

static GtkWidget *
find_other_window(Viewer *v)
{
  g_autoptr(GList) windows = gtk_window_list_toplevels();

  for (GList *l = windows; l != NULL; l = l->next)
    if (l->data != v->window && GTK_IS_WINDOW(l->data) && gtk_widget_get_visible(l->data) &&
        gtk_window_get_window_type(l->data) == GTK_WINDOW_TOPLEVEL)
      return l->data;
  return NULL;
}

static void
audit_dialog(Viewer *v, GtkWidget *dialog, const char *action)
{
  driver_wait_until(gtk_widget_get_mapped(dialog));
  driver_focus(dialog);
  g_object_unref(driver_capture(dialog));
  if (!GTK_IS_FILE_CHOOSER(dialog) && !GTK_IS_ABOUT_DIALOG(dialog))
    audit(dialog, action);
  for (int i = 0; i < 3 && find_other_window(v) != NULL; i++)
    driver_key("Escape");
  driver_wait_until(find_other_window(v) == NULL);
  driver_focus(v->window);
}

/* Every plain action is tried, so a new dialog is found by itself. Escape must close it. Those that
 * only ask for a file are left out, since GTK's chooser is slow to make. */
static void
test_dialogs(Viewer *v)
{
  static const char *const left_out[] = {
      "add-folder",    "add-surface",  "add-terrain",  "add-volume",
      "close-labels",  "convert",      "copy-picture", "cut-mesh",
      "load-look",     "load-markups", "open",         "open-environment",
      "open-folder",   "open-labels",  "phantom",      "save-archive",
      "save-look",     "save-markups", "save-picture", "save-scene",
      "save-scene-as", "shortcuts",    "undo",         NULL};
  /* These come to a dialog of ours once they have a file. */
  static const char *const answers[][2] = {
      {"open-raw", "corner.obj"}, {"export-page", "a.html"}, {"save-movie", "a.gif"}};
  g_auto(GStrv) actions = g_action_group_list_actions(G_ACTION_GROUP(v->window));
  g_autoptr(VlxMeasurement) unsaved = vlx_measurement_new_sphere(0, 0, 0, 9);
  guint dialogs = 0;

  vlx_scene_add_measurement(vlx_volume_view_get_scene(v->view), unsaved);
  for (char **action = actions; *action != NULL; action++) {
    if (g_strv_contains(left_out, *action) ||
        !g_action_group_get_action_enabled(G_ACTION_GROUP(v->window), *action) ||
        g_action_group_get_action_state_type(G_ACTION_GROUP(v->window), *action) != NULL ||
        g_action_group_get_action_parameter_type(G_ACTION_GROUP(v->window), *action) != NULL)
      continue;
    activate(v, *action, NULL);
    driver_sync();
    for (gsize i = 0; i < G_N_ELEMENTS(answers); i++)
      if (g_str_equal(*action, answers[i][0])) {
        viewer_choose(v, answers[i][1]);
        driver_wait_until(find_other_window(v) != NULL);
      }
    if (find_other_window(v) != NULL) {
      audit_dialog(v, find_other_window(v), *action);
      dialogs++;
    }
  }
  g_assert_cmpuint(dialogs, >=, 6);
}

static gboolean
has_its_picture(GtkWidget *view)
{
  gboolean busy;

  g_object_get(view, "busy", &busy, NULL);
  return !busy;
}

/* The library's widgets by themselves, with no help from the viewer. Each view has a tool in hand,
 * which must leave Tab alone. */
static void
test_components(void)
{
  const GType views[] = {VLX_TYPE_VOLUME_VIEW, VLX_TYPE_SLICE_VIEW};
  const GType editors[] = {VLX_TYPE_TF_GRAPH, VLX_TYPE_TF_GRADIENT, VLX_TYPE_TF_SELECT_COLOR};
  g_autoptr(VlxBuffer) cube = fixture_make_cube();
  g_autoptr(VlxScene) scene = g_object_new(VLX_TYPE_SCENE, "buffer", cube, NULL);
  g_autoptr(GList) volumes = vlx_scene_list_volumes(scene);
  GtkWidget *grid = g_object_new(GTK_TYPE_GRID, "column-homogeneous", TRUE, NULL);

  for (int i = 0; i < (int)G_N_ELEMENTS(views); i++)
    gtk_grid_attach(GTK_GRID(grid),
                    g_object_new(views[i], "scene", scene, "tool", VLX_TOOL_CURVE, "show-color-bar",
                                 TRUE, "show-scale-bar", TRUE, "show-orientation", TRUE,
                                 "height-request", 200, NULL),
                    i, 0, 1, 1);
  for (int i = 0; i < (int)G_N_ELEMENTS(editors); i++)
    gtk_grid_attach(GTK_GRID(grid), g_object_new(editors[i], "scene-volume", volumes->data, NULL),
                    0, 1 + i, 2, 1);

  GtkWidget *window = driver_show(grid, 500, 400);
  for (int i = 0; i < (int)G_N_ELEMENTS(views); i++) {
    GtkWidget *view = driver_find(grid, views[i], NULL);

    driver_wait_until(has_its_picture(view));
    driver_click_middle_of(view);
  }
  audit(window, "The components");
  gtk_widget_destroy(window);
}

static void
write_study(void)
{
  g_assert_no_errno(g_mkdir("study", 0700));
  g_assert_no_errno(link("cube.nii", "study/cube.nii"));
  g_assert_no_errno(link("halves.nii", "study/cube_seg.nii"));
  g_assert_no_errno(link("times.nrrd", "study/times.nrrd"));
  viewer_write("stains.nrrd",
               "NRRD0004\ntype: uint8\ndimension: 4\nsizes: 2 2 2 2\nencoding: raw\n"
               "kinds: list space space space\nlabels: \"c\" \"x\" \"y\" \"z\"\n\nazbycxdwevfugths",
               -1);
  viewer_write("corner.obj", "v 0 0 0\nv 9 0 0\nv 0 9 0\nf 1 2 3\n", -1);
}

int
main(int argc, char **argv)
{
  viewer_test_init(&argc, &argv);
  by_keyboard = g_strv_contains((const char *const *)argv, "--keyboard");
  if (g_strv_contains((const char *const *)argv, "--right-to-left"))
    gtk_widget_set_default_direction(GTK_TEXT_DIR_RTL);
  write_study();
  g_test_add_func("/viewer-audit/components", test_components);
  viewer_test_add("/viewer-audit/pages", STUDY, test_pages);
  viewer_test_add("/viewer-audit/bars", "cube.nii halves.nii", test_bars);
  viewer_test_add("/viewer-audit/dialogs", ATLAS, test_dialogs);
  g_test_add_func("/viewer-audit/every-class-was-met", audit_assert_every_class_was_met);
  return viewer_test_run();
}

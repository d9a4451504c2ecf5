/* Works whatever controls the viewer shows, in random order, with no wait for anything to finish.
 * Other files are opened meanwhile, and the window is destroyed while it is busy. Nothing may warn
 * or crash, and the fixture checks that the window is finalized.
 *
 * With `-m thorough` it tries many more seeds. */
#include "audit.h"
#include "viewer-fixture.h"

#define STEPS 250

static int
pick(GRand *random, guint count)
{
  return (int)(g_rand_double(random) * count);
}

static void
note_if_it_asks(GtkWidget *widget, gpointer asks)
{
  if (GTK_IS_LABEL(widget))
    *(gboolean *)asks |= g_str_has_suffix(gtk_label_get_text(GTK_LABEL(widget)), "…");
  else if (GTK_IS_CONTAINER(widget))
    gtk_container_forall(GTK_CONTAINER(widget), note_if_it_asks, asks);
}

/* GTK's choosers of files and colours are slow to make, and a menu would keep the pointer. */
static gboolean
opens_something(GtkWidget *button)
{
  gboolean asks = GTK_IS_COLOR_BUTTON(button) || GTK_IS_MENU_BUTTON(button) ||
                  gtk_widget_get_ancestor(button, GTK_TYPE_COMBO_BOX) != NULL ||
                  gtk_widget_get_ancestor(button, GTK_TYPE_HEADER_BAR) != NULL;

  note_if_it_asks(button, &asks);
  return asks;
}

/* Returns whether @widget is a control. */
static gboolean
work(GtkWidget *widget, GRand *random)
{
  if (!gtk_widget_is_sensitive(widget))
    return FALSE;
  if (GTK_IS_BUTTON(widget) && !opens_something(widget)) {
    gtk_button_clicked(GTK_BUTTON(widget));
  } else if (GTK_IS_SCALE(widget)) {
    g_signal_emit_by_name(widget, "move-slider",
                          pick(random, 2) ? GTK_SCROLL_PAGE_FORWARD : GTK_SCROLL_PAGE_BACKWARD);
  } else if (GTK_IS_COMBO_BOX(widget)) {
    GtkTreeModel *model = gtk_combo_box_get_model(GTK_COMBO_BOX(widget));
    gtk_combo_box_set_active(GTK_COMBO_BOX(widget),
                             pick(random, gtk_tree_model_iter_n_children(model, NULL)));
  } else if (GTK_IS_TREE_VIEW(widget)) {
    g_autoptr(GtkTreePath) row = gtk_tree_path_new_from_indices(pick(random, 2), -1);
    gtk_tree_view_set_cursor(GTK_TREE_VIEW(widget), row, NULL, FALSE);
  } else if (GTK_IS_LIST_BOX_ROW(widget) || GTK_IS_FLOW_BOX_CHILD(widget) ||
             GTK_IS_SWITCH(widget) || GTK_IS_EXPANDER(widget)) {
    gtk_widget_activate(widget);
  } else {
    return FALSE;
  }
  return TRUE;
}

static void
work_a_control(Viewer *v, GRand *random)
{
  g_autoptr(GPtrArray) widgets = audit_list_shown(v->window, GTK_TYPE_WIDGET);

  while (!work(widgets->pdata[pick(random, widgets->len)], random))
    continue;
}

static void
use_an_action(Viewer *v, GRand *random)
{
  static const char *const actions[] = {
      "undo",           "undo",          "redo",          "cancel",       "play",
      "close-labels",   "statistics",    "save-view",     "align",        "reset-planes",
      "layout::four",   "layout::3d",    "page::look",    "page::labels", "page::shapes",
      "page::settings", "page::measure", "reset-settings"};
  g_autofree char *name = NULL;
  g_autoptr(GVariant) target = NULL;

  g_action_parse_detailed_name(actions[pick(random, G_N_ELEMENTS(actions))], &name, &target, NULL);
  g_assert_true(g_action_group_has_action(G_ACTION_GROUP(v->window), name));
  g_action_group_activate_action(G_ACTION_GROUP(v->window), name, target);
}

static void
open_a_file(Viewer *v, GRand *random)
{
  static const char *const names[] = {"cube.nii", "times.nrrd", ".", "a.vlxscene", "missing.nii"};
  g_autoptr(GFile) file = g_file_new_for_path(names[pick(random, G_N_ELEMENTS(names))]);

  g_assert_true(g_action_group_get_action_enabled(G_ACTION_GROUP(v->window), "open-recent"));
  g_action_group_activate_action(G_ACTION_GROUP(v->window), "open-recent",
                                 g_variant_new_take_string(g_file_get_uri(file)));
}

/* A question about unsaved work is answered with "discard", and any other dialog is closed. */
static void
dismiss_dialogs(void)
{
  g_autoptr(GList) windows = gtk_window_list_toplevels();

  for (GList *l = windows; l != NULL; l = l->next)
    if (GTK_IS_DIALOG(l->data) && gtk_widget_get_visible(l->data)) {
      gtk_dialog_response(l->data, GTK_RESPONSE_NO);
      return;
    }
}

static void
test_random_use(Viewer *v)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(g_str_hash(g_test_get_path()));
  g_autoptr(VlxSceneFile) file = vlx_scene_file_new(vlx_volume_view_get_scene(v->view));

  g_assert_true(vlx_scene_file_save(file, "a.vlxscene", NULL, NULL));
  gtk_window_resize(GTK_WINDOW(v->window), 1, 1);
  for (int step = 0; step < STEPS; step++) {
    int choice = pick(random, 100);

    if (choice < 4 || step == STEPS - 2)
      open_a_file(v, random);
    else if (choice < 30)
      use_an_action(v, random);
    else
      work_a_control(v, random);
    dismiss_dialogs();
    for (int turns = pick(random, 8); turns > 0; turns--)
      g_main_context_iteration(NULL, FALSE);
  }
}

int
main(int argc, char **argv)
{
  viewer_test_init(&argc, &argv);
  for (guint seed = 1; seed <= (g_test_thorough() ? 60 : 1); seed++) {
    g_autofree char *path = g_strdup_printf("/viewer-stress/seed-%u", seed);
    viewer_test_add(path, ATLAS " --volume=times.nrrd", test_random_use);
  }
  return viewer_test_run();
}

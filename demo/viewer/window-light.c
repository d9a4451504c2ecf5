/* The main window: the switch for real light, and the environments that it offers. */
#include "window-private.h"

#include "choosers.h"
#include "controls.h"

#include <glib/gi18n-lib.h>

static void
change_real_light(GSimpleAction *action, GVariant *state, gpointer data)
{
  g_object_set(VIEWER_WINDOW(data)->scene, "illumination",
               g_variant_get_boolean(state) ? VLX_ILLUMINATION_PATH_TRACED : VLX_ILLUMINATION_LOCAL,
               NULL);
}

static void
show_illumination(VlxScene *scene, GParamSpec *pspec, GSimpleAction *action)
{
  VlxIllumination illumination;

  g_object_get(scene, "illumination", &illumination, NULL);
  g_simple_action_set_state(action, g_variant_new_boolean(illumination != VLX_ILLUMINATION_LOCAL));
}

/* A panorama joins the list once the scene has it, from wherever it came. */
static void
list_environment(VlxScene *scene, GParamSpec *pspec, GtkComboBox *list)
{
  g_autofree char *environment = NULL;

  g_object_get(scene, "environment", &environment, NULL);
  if (gtk_combo_box_set_active_id(list, environment))
    return;

  g_autofree char *name = g_filename_display_basename(environment);
  gtk_combo_box_text_append(GTK_COMBO_BOX_TEXT(list), environment, name);
  gtk_combo_box_set_active_id(list, environment);
}

static void
on_environment_chosen(gpointer data, int tag, const char *path)
{
  ViewerWindow *self = data;

  vlx_history_begin_action(self->history);
  g_object_set(self->scene, "environment", path, "illumination", VLX_ILLUMINATION_PATH_TRACED,
               NULL);
  vlx_history_end_action(self->history);
}

static void
open_environment(GSimpleAction *action, GVariant *parameter, gpointer self)
{
  const ViewerChoice choice = {_("Open a Panorama"), GTK_FILE_CHOOSER_ACTION_OPEN,
                               _("Radiance pictures"), "*.hdr *.pic"};

  viewer_choose_file(self, &choice, on_environment_chosen);
}

void
viewer_window_light_init(ViewerWindow *self)
{
  static const GActionEntry actions[] = {
      {"real-light", NULL, NULL, "false", change_real_light},
      {"open-environment", open_environment},
  };
  GtkWidget *environments =
      viewer_controls_find(gtk_stack_get_child_by_name(self->pages, "settings"), "environment");

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  viewer_controls_ellipsize(GTK_COMBO_BOX_TEXT(environments));
  g_signal_connect_object(self->scene, "notify::illumination", G_CALLBACK(show_illumination),
                          g_action_map_lookup_action(G_ACTION_MAP(self), "real-light"), 0);
  g_signal_connect_object(self->scene, "notify::environment", G_CALLBACK(list_environment),
                          environments, 0);
}

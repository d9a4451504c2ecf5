#include "parts/light.h"

#include "controls/choosers.h"
#include "controls/controls.h"

#include <glib/gi18n-lib.h>

static void
change_real_light(GSimpleAction *action, GVariant *state, gpointer data)
{
  ViewerParts *parts = data;

  g_object_set(parts->scene, "illumination",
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
  ViewerParts *parts = data;

  vlx_history_begin_action(parts->history);
  g_object_set(parts->scene, "environment", path, "illumination", VLX_ILLUMINATION_PATH_TRACED,
               NULL);
  vlx_history_end_action(parts->history);
}

static void
open_environment(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;
  const ViewerChoice choice = {_("Open a Panorama"), GTK_FILE_CHOOSER_ACTION_OPEN,
                               _("Radiance pictures"), "*.hdr *.pic"};

  viewer_choose_file(parts->window, &choice, on_environment_chosen, parts);
}

void
viewer_light_install(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"real-light", NULL, NULL, "false", change_real_light},
      {"open-environment", open_environment},
  };
  GtkWidget *environments =
      viewer_controls_find(gtk_stack_get_child_by_name(parts->pages, "settings"), "environment");

  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  parts);
  viewer_controls_ellipsize(GTK_COMBO_BOX_TEXT(environments));
  g_signal_connect_object(parts->scene, "notify::illumination", G_CALLBACK(show_illumination),
                          g_action_map_lookup_action(G_ACTION_MAP(parts->window), "real-light"), 0);
  g_signal_connect_object(parts->scene, "notify::environment", G_CALLBACK(list_environment),
                          environments, 0);
}

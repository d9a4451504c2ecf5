#include "parts/planes.h"

#include "parts/views.h"
#include "volumes/guess.h"

static void
turn_planes_back(ViewerParts *parts)
{
  vlx_cursor_set_axes(vlx_scene_get_cursor(parts->scene), (double[]){1, 0, 0, 0, 1, 0, 0, 0, 1},
                      NULL);
}

static void
reset_planes(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerParts *parts = data;
  g_autoptr(GList) volumes = vlx_scene_list_volumes(parts->scene);

  turn_planes_back(parts);
  if (viewer_is_unoriented(volumes->data))
    vlx_cursor_align(vlx_scene_get_cursor(parts->scene), volumes->data);
  viewer_views_reset_slices(parts->views);
}

static void
change_alignment(GSimpleAction *action, GVariant *state, gpointer data)
{
  ViewerParts *parts = data;

  if (g_variant_get_boolean(state))
    vlx_cursor_align(vlx_scene_get_cursor(parts->scene), viewer_parts_get_chosen(parts));
  else
    turn_planes_back(parts);
}

static void
change_planes(GSimpleAction *action, GVariant *state, gpointer data)
{
  ViewerParts *parts = data;
  gboolean shown = g_variant_get_boolean(state);

  g_object_set(parts->scene, "show-axial-plane", shown, "show-coronal-plane", shown,
               "show-sagittal-plane", shown, NULL);
}

static void
set_state(ViewerParts *parts, const char *action, gboolean state)
{
  g_simple_action_set_state(
      G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(parts->window), action)),
      g_variant_new_boolean(state));
}

static void
follow_models(ViewerParts *parts)
{
  g_autoptr(VlxVolume) aligned = NULL;
  gboolean planes[3];

  g_object_get(vlx_scene_get_cursor(parts->scene), "aligned-to", &aligned, NULL);
  g_object_get(parts->scene, "show-axial-plane", &planes[0], "show-coronal-plane", &planes[1],
               "show-sagittal-plane", &planes[2], NULL);
  set_state(parts, "align", aligned != NULL);
  set_state(parts, "planes", planes[0] || planes[1] || planes[2]);
}

void
viewer_planes_install(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"reset-planes", reset_planes},
      {"align", NULL, NULL, "false", change_alignment},
      {"planes", NULL, NULL, "false", change_planes},
  };
  VlxCursor *cursor = vlx_scene_get_cursor(parts->scene);

  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  parts);
  viewer_parts_connect(parts, cursor, "notify::aligned-to", G_CALLBACK(follow_models), parts);
  viewer_parts_connect(parts, parts->scene, "notify", G_CALLBACK(follow_models), parts);
}

#include "parts/defaults.h"

#include "pages/settings-page.h"
#include "parts/views.h"
#include "volumes/presets.h"

struct ViewerDefaults {
  ViewerParts *parts;
  gboolean shows_channels; /* the projection changes only when this does */
};

void
viewer_defaults_suit_scan(ViewerDefaults *self, VlxVolume *first)
{
  VlxBuffer *values = viewer_values_of(first);
  gboolean is_color = values != NULL && vlx_buffer_get_components(values) >= 3;
  VlxMode mode;

  g_object_get(self->parts->view, "mode", &mode, NULL);
  if (is_color || mode < VLX_MODE_CLASSIFIED)
    mode = is_color ? VLX_MODE_DIRECT : VLX_MODE_SPECULAR;
  g_object_set(self->parts->view, "mode", mode, NULL);
  viewer_suit_blend_mode(first, self->parts->scene);
  /* In perspective, spots that are long in depth would fan out. */
  if (viewer_is_channel(first) != self->shows_channels)
    g_object_set(self->parts->view, "projection",
                 self->shows_channels ? VLX_PROJECTION_PERSPECTIVE : VLX_PROJECTION_PARALLEL, NULL);
  self->shows_channels = viewer_is_channel(first);
}

void
viewer_defaults_note_scene(ViewerDefaults *self, VlxVolume *first)
{
  self->shows_channels = viewer_is_channel(first);
}

static void
reset_settings(GSimpleAction *action, GVariant *parameter, gpointer data)
{
  ViewerDefaults *self = data;
  g_autoptr(GList) volumes = vlx_scene_list_volumes(self->parts->scene);

  vlx_history_begin_action(self->parts->history);
  viewer_settings_page_reset(gtk_stack_get_child_by_name(self->parts->pages, "settings"));
  self->shows_channels = FALSE;
  viewer_defaults_suit_scan(self, volumes->data);
  viewer_views_update_crosshair(self->parts->views);
  vlx_history_end_action(self->parts->history);
}

ViewerDefaults *
viewer_defaults_new(ViewerParts *parts)
{
  static const GActionEntry actions[] = {
      {"reset-settings", reset_settings},
  };
  ViewerDefaults *self = viewer_parts_add(parts, sizeof *self, NULL);

  self->parts = parts;
  g_action_map_add_action_entries(G_ACTION_MAP(parts->window), actions, G_N_ELEMENTS(actions),
                                  self);
  return self;
}

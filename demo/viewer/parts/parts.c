#include "parts/parts.h"

#include "pages/volume-list.h"

typedef struct {
  gpointer part;
  GDestroyNotify close;
} Owned;

void
viewer_parts_init(ViewerParts *self, GtkWindow *window, ViewerLoadFunc load)
{
  self->window = window;
  self->load = load;
  self->connections = g_object_new(G_TYPE_OBJECT, NULL);
  self->owned = g_array_new(FALSE, FALSE, sizeof(Owned));
  self->view = viewer_parts_find(self, "view");
  self->scene = g_object_ref(vlx_volume_view_get_scene(self->view));
  self->history = vlx_scene_get_history(self->scene);
}

void
viewer_parts_close(ViewerParts *self)
{
  if (self->is_closed)
    return;
  self->is_closed = TRUE;
  g_object_run_dispose(self->connections);
  for (guint i = self->owned->len; i-- > 0;) {
    const Owned *owned = &g_array_index(self->owned, Owned, i);
    if (owned->close != NULL)
      owned->close(owned->part);
  }
}

void
viewer_parts_clear(ViewerParts *self)
{
  for (guint i = 0; i < self->owned->len; i++)
    g_free(g_array_index(self->owned, Owned, i).part);
  g_array_unref(self->owned);
  g_object_unref(self->connections);
  g_object_unref(self->scene);
}

gpointer
viewer_parts_add(ViewerParts *self, gsize size, GDestroyNotify close)
{
  Owned owned = {g_malloc0(size), close};

  g_array_append_val(self->owned, owned);
  return owned.part;
}

void
viewer_parts_connect(ViewerParts *self, gpointer emitter, const char *signal, GCallback handler,
                     gpointer data)
{
  GClosure *closure = g_cclosure_new_swap(handler, data, NULL);

  g_object_watch_closure(self->connections, closure);
  g_signal_connect_closure(emitter, signal, closure, FALSE);
}

gpointer
viewer_parts_find(ViewerParts *self, const char *id)
{
  return gtk_widget_get_template_child(GTK_WIDGET(self->window), G_OBJECT_TYPE(self->window), id);
}

void
viewer_parts_add_toggle(ViewerParts *self, const char *action, gpointer object,
                        const char *property)
{
  g_autoptr(GPropertyAction) toggle = g_property_action_new(action, object, property);

  g_action_map_add_action(G_ACTION_MAP(self->window), G_ACTION(toggle));
}

void
viewer_parts_enable(ViewerParts *self, const char *action, gboolean enabled)
{
  g_simple_action_set_enabled(
      G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self->window), action)), enabled);
}

VlxVolume *
viewer_parts_get_chosen(ViewerParts *self)
{
  return viewer_volume_list_get_chosen(self->volume_list);
}

void
viewer_parts_load(ViewerParts *self, ViewerLoad *load)
{
  self->load(self->window, load);
}

int
viewer_parse_nick(GType type, GVariant *nick)
{
  g_autoptr(GEnumClass) values = g_type_class_ref(type);
  const GEnumValue *value = g_enum_get_value_by_nick(values, g_variant_get_string(nick, NULL));

  return value != NULL ? value->value : 0;
}

/* A scene's saved views: cameras with names, to return to or to fly between. */
#include "model/vlx-scene-private.h"

#define NAME_KEY "vlx-view-name"

static const char *
name_of(gpointer view)
{
  return g_object_get_data(view, NAME_KEY);
}

static void
announce(VlxScene *self)
{
  g_signal_emit_by_name(self, "views-changed");
  vlx_scene_annotations_changed(self);
}

static void
hold(VlxScene *self, VlxCamera *view)
{
  g_ptr_array_add(self->views, g_object_ref(view));
  g_signal_connect_swapped(view, "changed", G_CALLBACK(announce), self);
}

static void
release_all(VlxScene *self)
{
  for (guint i = 0; i < self->views->len; i++)
    g_signal_handlers_disconnect_by_func(self->views->pdata[i], announce, self);
  g_ptr_array_set_size(self->views, 0);
}

void
vlx_scene_restore_views(VlxScene *self, GPtrArray *views)
{
  release_all(self);
  for (guint i = 0; i < views->len; i++)
    hold(self, views->pdata[i]);
  announce(self);
}

void
vlx_scene_views_clear(VlxScene *self)
{
  release_all(self);
  g_ptr_array_unref(self->views);
}

/**
 * vlx_scene_add_view:
 * @self: a scene
 * @name: what to call the view
 * @camera: (nullable): the camera to copy, or %NULL for the scene's own
 *
 * Saves a copy of a camera under a name. A view that has the name already is replaced, and keeps
 * its place in the list. To return to a view, give it to [method@Camera.copy_from].
 *
 * Returns: (transfer none): the saved view
 */
VlxCamera *
vlx_scene_add_view(VlxScene *self, const char *name, VlxCamera *camera)
{
  g_return_val_if_fail(VLX_IS_SCENE(self) && name != NULL, NULL);
  g_return_val_if_fail(camera == NULL || VLX_IS_CAMERA(camera), NULL);

  VlxCamera *existing = vlx_scene_get_view(self, name);
  g_autoptr(VlxCamera) view = existing != NULL ? g_object_ref(existing) : vlx_camera_new();

  vlx_camera_copy_from(view, camera != NULL ? camera : self->camera);
  if (existing == NULL) {
    g_object_set_data_full(G_OBJECT(view), NAME_KEY, g_strdup(name), g_free);
    hold(self, view);
    announce(self);
  }
  return vlx_scene_get_view(self, name);
}

/**
 * vlx_scene_remove_view:
 * @self: a scene
 * @name: the view's name
 *
 * Forgets a saved view, if there is one of that name.
 */
void
vlx_scene_remove_view(VlxScene *self, const char *name)
{
  g_return_if_fail(VLX_IS_SCENE(self) && name != NULL);

  VlxCamera *view = vlx_scene_get_view(self, name);
  if (view == NULL)
    return;
  g_signal_handlers_disconnect_by_func(view, announce, self);
  g_ptr_array_remove(self->views, view);
  announce(self);
}

/**
 * vlx_scene_get_view:
 * @self: a scene
 * @name: the view's name
 *
 * Finds a saved view.
 *
 * Returns: (transfer none) (nullable): its camera, or %NULL if no view has that name
 */
VlxCamera *
vlx_scene_get_view(VlxScene *self, const char *name)
{
  g_return_val_if_fail(VLX_IS_SCENE(self) && name != NULL, NULL);

  for (guint i = 0; i < self->views->len; i++)
    if (g_str_equal(name_of(self->views->pdata[i]), name))
      return self->views->pdata[i];
  return NULL;
}

/**
 * vlx_scene_list_views:
 * @self: a scene
 *
 * Lists the names of the saved views.
 *
 * Returns: (transfer full): the names, in the order added
 */
GStrv
vlx_scene_list_views(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);

  GStrv names = g_new0(char *, self->views->len + 1);
  for (guint i = 0; i < self->views->len; i++)
    names[i] = g_strdup(name_of(self->views->pdata[i]));
  return names;
}

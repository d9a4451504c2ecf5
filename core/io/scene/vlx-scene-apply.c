/* Puts what a loading has made into a scene, on the scene's thread. It cannot fail: what turns out
 * not to fit is left out, with a warning. */
#include "io/scene/vlx-scene-loading-private.h"

#include "io/json/vlx-json-print-private.h"
#include "model/history/vlx-history.h"
#include "model/vlx-scene-private.h"

#include <glib/gi18n-lib.h>

static void
warn_of(VlxLoading *self, const char *part, const GError *fault)
{
  if (fault != NULL)
    vlx_run_warn(self->run, _("“%.80s” could not be restored: %s"), part, fault->message);
}

/* Editors are wired to the scene's transfer function, so the first volume goes on with it. */
static void
keep_function(VlxLoading *self, VlxTransferFunction *kept)
{
  VlxVolume **volumes = (VlxVolume **)self->volumes->pdata;
  g_autoptr(VlxTransferFunction) read = g_object_ref(volumes[0]->transfer_function);

  vlx_transfer_function_assign(kept, read);
  for (guint i = 0; i < self->volumes->len; i++)
    if (volumes[i]->transfer_function == read)
      vlx_volume_set_transfer_function(volumes[i], kept);
}

static void
replace_volumes(VlxLoading *self, VlxScene *scene)
{
  g_autoptr(VlxTransferFunction) function = g_object_ref(vlx_scene_get_transfer_function(scene));

  while (scene->volumes->len > 0)
    vlx_scene_remove_volume(scene, scene->volumes->pdata[scene->volumes->len - 1]);
  if (self->volumes->len > 0)
    keep_function(self, function);
  else
    vlx_scene_set_transfer_function(scene, function);
  for (guint i = 0; i < self->volumes->len; i++)
    vlx_scene_add_volume(scene, self->volumes->pdata[i]);
}

static void
edit_gradients(VlxLoading *self, VlxScene *scene)
{
  for (guint i = 0; i < self->gradients->len; i++) {
    JsonNode *node = vlx_json_element(vlx_json_member(self->root, "gradient-edits"), i);
    g_autoptr(GError) fault = NULL;
    gint64 x = 0, y = 0, z = 0;

    if (self->gradients->pdata[i] != NULL &&
        vlx_json_get_whole(node, "x", 0, G_MAXINT32, &x, &fault) &&
        vlx_json_get_whole(node, "y", 0, G_MAXINT32, &y, &fault) &&
        vlx_json_get_whole(node, "z", 0, G_MAXINT32, &z, &fault))
      vlx_scene_edit_gradients(scene, self->gradients->pdata[i], x, y, z, &fault);
    warn_of(self, "gradient-edits", fault);
  }
}

static void
replace_shapes(VlxLoading *self, VlxScene *scene)
{
  g_autoptr(GList) measurements = vlx_scene_list_measurements(scene);

  while (scene->shapes->len > 0)
    vlx_scene_remove_shape(scene, scene->shapes->pdata[scene->shapes->len - 1]);
  for (GList *l = measurements; l != NULL; l = l->next)
    vlx_scene_remove_measurement(scene, l->data);
  for (guint i = 0; i < self->shapes->len; i++)
    vlx_scene_add_shape(scene, self->shapes->pdata[i]);
  for (guint i = 0; i < self->measurements->len; i++)
    vlx_scene_add_measurement(scene, self->measurements->pdata[i]);
}

static void
replace_views(VlxLoading *self, VlxScene *scene)
{
  g_auto(GStrv) old = vlx_scene_list_views(scene);
  g_auto(GStrv) names = vlx_scene_list_views(self->staged);

  for (char **name = old; *name != NULL; name++)
    vlx_scene_remove_view(scene, *name);
  for (char **name = names; *name != NULL; name++)
    vlx_scene_add_view(scene, *name, vlx_scene_get_view(self->staged, *name));
}

static void
restore_attachments(VlxLoading *self, VlxScene *scene, const GPtrArray *attachments)
{
  for (guint i = 0; i < attachments->len; i++) {
    VlxAttachment *attachment = attachments->pdata[i];
    g_autofree char *name = g_strdup(attachment->name);
    JsonNode *node = vlx_json_member(vlx_json_member(self->root, "attached"), name);
    g_autoptr(GObject) object = g_weak_ref_get(&attachment->object);
    g_autoptr(GError) fault = NULL;

    if (object != NULL && node != NULL)
      vlx_attached_read(object, scene, node, self->run, &fault);
    warn_of(self, name, fault);
  }
}

char *
vlx_loading_apply(VlxLoading *self, VlxScene *scene, const GPtrArray *attachments)
{
  JsonNode *attached = vlx_json_member(self->root, "attached");
  VlxHistory *history = vlx_scene_get_history(scene);
  g_autoptr(GError) fault = NULL;

  vlx_history_begin_action(history);
  replace_volumes(self, scene);
  edit_gradients(self, scene);
  replace_shapes(self, scene);
  replace_views(self, scene);
  vlx_settings_copy(self->staged, scene);
  vlx_loading_note_environment(self, scene);
  vlx_settings_copy(self->staged->camera, scene->camera);
  vlx_cursor_read(scene->cursor, scene, vlx_json_member(self->root, "cursor"), self->run, &fault);
  warn_of(self, "cursor", fault);
  restore_attachments(self, scene, attachments);
  vlx_history_end_action(history);
  return attached != NULL ? vlx_json_print(attached) : NULL;
}

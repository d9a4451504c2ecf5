/* VlxTFEditor: following a buffer, or a volume of a scene. */
#include "editor/vlx-tf-editor-state-private.h"

#include <math.h>

#define FAR_OUT 4 /* robust ranges; points beyond do not widen the axis */

const VlxVolumeFacts *
vlx_tf_editor_facts(VlxTFEditor *self)
{
  VlxVolumeFacts *facts = PRIVATE(self)->facts;
  return facts != NULL && facts->known ? facts : NULL;
}

GParamSpec *
vlx_tf_editor_buffer_property(void)
{
  return g_param_spec_object("buffer", "Buffer", "The voxels whose values are being coloured",
                             VLX_TYPE_BUFFER, VLX_EDITOR_FLAGS);
}

GParamSpec *
vlx_tf_editor_volume_property(void)
{
  return g_param_spec_object("volume", "Volume", "The older name of buffer.", VLX_TYPE_BUFFER,
                             VLX_EDITOR_FLAGS);
}

VlxBuffer *
vlx_tf_editor_get_buffer(VlxTFEditor *self)
{
  if (vlx_tf_editor_get_scene_volume(self) != NULL)
    return vlx_volume_get_buffer(vlx_tf_editor_get_scene_volume(self));
  return PRIVATE(self)->facts != NULL ? PRIVATE(self)->facts->buffer : NULL;
}

static void
notify_buffer(VlxTFEditor *self)
{
  if (g_object_class_find_property(G_OBJECT_GET_CLASS(self), "buffer") == NULL)
    return;
  g_object_freeze_notify(G_OBJECT(self));
  g_object_notify(G_OBJECT(self), "buffer");
  g_object_notify(G_OBJECT(self), "volume");
  g_object_thaw_notify(G_OBJECT(self));
}

static void
follow_function(VlxTFEditor *self)
{
  vlx_tf_editor_set_transfer_function(
      self, vlx_volume_get_transfer_function(vlx_tf_editor_get_scene_volume(self)));
}

static void
volume_changed(VlxTFEditor *self)
{
  vlx_tf_editor_update(self, TRUE);
}

void
vlx_tf_editor_replace_facts(VlxTFEditor *self, VlxVolumeFacts *facts)
{
  VlxTFEditorPrivate *priv = PRIVATE(self);
  VlxVolume *volume = vlx_tf_editor_get_scene_volume(self);

  if (volume != NULL) {
    g_signal_handlers_disconnect_by_func(volume, follow_function, self);
    g_signal_handlers_disconnect_by_func(volume, notify_buffer, self);
    g_signal_handlers_disconnect_by_func(volume, volume_changed, self);
  }
  if (priv->facts != NULL)
    g_signal_handlers_disconnect_by_data(priv->facts, self);
  g_clear_object(&priv->facts);

  priv->facts = facts;
  volume = vlx_tf_editor_get_scene_volume(self);
  if (facts != NULL)
    g_signal_connect_swapped(facts, "changed", G_CALLBACK(volume_changed), self);
  if (volume != NULL) {
    g_signal_connect_swapped(volume, "notify::transfer-function", G_CALLBACK(follow_function),
                             self);
    g_signal_connect_swapped(volume, "notify::color-all-labels", G_CALLBACK(volume_changed), self);
    g_signal_connect_swapped(volume, "notify::scene", G_CALLBACK(volume_changed), self);
    g_signal_connect_swapped(volume, "notify::buffer", G_CALLBACK(notify_buffer), self);
  }
}

void
vlx_tf_editor_set_buffer(VlxTFEditor *self, VlxBuffer *buffer)
{
  gboolean was_following = vlx_tf_editor_get_scene_volume(self) != NULL;

  /* Glade sets every property, those that are empty too. */
  if (buffer == vlx_tf_editor_get_buffer(self) || (was_following && buffer == NULL) ||
      PRIVATE(self)->destroyed)
    return;

  g_autoptr(VlxTFEditor) held = g_object_ref(self);
  vlx_tf_editor_replace_facts(held, buffer != NULL ? vlx_volume_facts_for_buffer(buffer) : NULL);
  vlx_tf_editor_update(held, TRUE);
  notify_buffer(held);
  if (was_following)
    g_object_notify(G_OBJECT(held), "scene-volume");
}

gboolean
vlx_tf_editor_colors_all_labels(VlxTFEditor *self)
{
  gboolean all = FALSE;

  if (vlx_tf_editor_get_scene_volume(self) != NULL)
    g_object_get(vlx_tf_editor_get_scene_volume(self), "color-all-labels", &all, NULL);
  return all;
}

gpointer
vlx_tf_editor_history(VlxTFEditor *self)
{
  g_autoptr(VlxScene) scene = NULL;
  gboolean records_all = FALSE;

  if (vlx_tf_editor_get_scene_volume(self) != NULL)
    g_object_get(vlx_tf_editor_get_scene_volume(self), "scene", &scene, NULL);
  if (scene != NULL)
    g_object_get(vlx_scene_get_history(scene), "record-all", &records_all, NULL);
  return records_all ? (gpointer)vlx_scene_get_history(scene) : PRIVATE(self)->function;
}

void
vlx_tf_editor_extent(VlxTFEditor *self, double *low, double *high)
{
  const VlxVolumeFacts *facts = vlx_tf_editor_facts(self);
  const VlxDraft *draft = &PRIVATE(self)->draft;

  vlx_draft_span(draft, VLX_VALUE_CHANNELS, low, high);
  if (draft->domain == VLX_DOMAIN_RELATIVE) {
    /* Values beyond a robust range occur, and may have points. */
    *low = 0;
    *high = draft->robust ? CLAMP(*high, 1, FAR_OUT) : 1;
  } else if (facts != NULL && facts->high > facts->low) {
    /* Points that all lie beyond the data must be seen too, or nothing could be grasped. */
    gboolean apart = *low > facts->high || *high < facts->low;
    *low = apart ? fmin(*low, facts->low) : facts->low;
    *high = apart ? fmax(*high, facts->high) : facts->high;
  }
  *low = CLAMP(*low, -G_MAXFLOAT, G_MAXFLOAT);
  *high = CLAMP(*high, -G_MAXFLOAT, G_MAXFLOAT);
  if (!(*high - *low > 1e-30))
    *high = *low + fmax(fabs(*low), 255);
}

gboolean
vlx_tf_editor_units(VlxTFEditor *self, double *scale, double *offset)
{
  const VlxVolumeFacts *facts = vlx_tf_editor_facts(self);
  gboolean relative = PRIVATE(self)->draft.domain == VLX_DOMAIN_RELATIVE;
  gboolean ranged = facts != NULL && facts->high > facts->low;

  if (relative && ranged && PRIVATE(self)->draft.robust && facts->robust_high > facts->robust_low) {
    *scale = facts->robust_high - facts->robust_low;
    *offset = facts->robust_low;
    return TRUE;
  }
  *scale = !relative ? 1 : ranged ? facts->high - facts->low : 100;
  *offset = relative && ranged ? facts->low : 0;
  return !relative || ranged;
}

/**
 * vlx_tf_editor_get_scene_volume:
 * @self: an editor
 *
 * Gets [property@TFEditor:scene-volume].
 *
 * Returns: (transfer none) (nullable): the volume that the editor follows
 */
VlxVolume *
vlx_tf_editor_get_scene_volume(VlxTFEditor *self)
{
  g_return_val_if_fail(VLX_IS_TF_EDITOR(self), NULL);
  return PRIVATE(self)->facts != NULL ? PRIVATE(self)->facts->volume : NULL;
}

/**
 * vlx_tf_editor_set_scene_volume:
 * @self: an editor
 * @volume: (nullable): the volume to edit, or %NULL to leave it for a new function
 *
 * Sets [property@TFEditor:scene-volume].
 */
void
vlx_tf_editor_set_scene_volume(VlxTFEditor *self, VlxVolume *volume)
{
  g_return_if_fail(VLX_IS_TF_EDITOR(self) && (volume == NULL || VLX_IS_VOLUME(volume)));

  if (volume == vlx_tf_editor_get_scene_volume(self) || PRIVATE(self)->destroyed)
    return;

  g_autoptr(VlxTFEditor) held = g_object_ref(self);
  vlx_tf_editor_replace_facts(held, volume != NULL ? vlx_volume_facts_for_volume(volume) : NULL);
  vlx_tf_editor_set_transfer_function(held, NULL);
  vlx_tf_editor_update(held, TRUE);
  notify_buffer(held);
  g_object_notify(G_OBJECT(held), "scene-volume");
}

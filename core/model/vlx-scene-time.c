/* VlxScene: its frame, which keeps the sequences of all its volumes in step. */
#include "model/vlx-scene-private.h"

static guint
count_frames(VlxVolume *volume)
{
  return volume->sequence != NULL ? vlx_sequence_get_frames(volume->sequence) : 0;
}

static void
move_sequences(VlxScene *self)
{
  self->moving_sequences = TRUE;
  for (guint i = 0; i < self->volumes->len; i++) {
    VlxVolume *volume = self->volumes->pdata[i];
    if (count_frames(volume) > 0)
      vlx_sequence_set_frame(volume->sequence, self->frame);
  }
  self->moving_sequences = FALSE;
}

void
vlx_scene_move_to_frame(VlxScene *self, guint frame)
{
  if (frame == self->frame)
    return;
  self->frame = frame;
  move_sequences(self);
  g_object_notify(G_OBJECT(self), "frame");
}

gboolean
vlx_scene_follow_time(VlxScene *self, VlxVolume *volume, gboolean is_new)
{
  const VlxSequence *before = self->longest;

  self->longest = vlx_scene_get_sequence(self);
  if (self->moving_sequences || volume == NULL || count_frames(volume) == 0)
    return self->longest != before;

  /* A new sequence goes to the scene's frame, unless it is the first to have a say. */
  guint own = vlx_sequence_get_frame(volume->sequence);
  if (is_new && !(before == NULL && self->frame == 0))
    move_sequences(self);
  else if (own != MIN(self->frame, count_frames(volume) - 1))
    vlx_scene_move_to_frame(self, own);
  return self->longest != before;
}

/**
 * vlx_scene_get_sequence:
 * @self: a scene
 *
 * Gets the longest of the volumes' sequences. Play that one to play the scene: the others follow.
 *
 * Returns: (transfer none) (nullable): the sequence, or %NULL if no volume is a time series
 */
VlxSequence *
vlx_scene_get_sequence(VlxScene *self)
{
  g_return_val_if_fail(VLX_IS_SCENE(self), NULL);

  VlxSequence *longest = NULL;
  guint most = 0;
  for (guint i = 0; i < self->volumes->len; i++) {
    VlxVolume *volume = self->volumes->pdata[i];
    if (count_frames(volume) > most) {
      most = count_frames(volume);
      longest = volume->sequence;
    }
  }
  return longest;
}

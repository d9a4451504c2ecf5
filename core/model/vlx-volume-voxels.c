/* VlxVolume: where its values and labels come from. They are in plain buffers, which the program
 * gives, a sequence fills with one frame after another, or a source feeds with its overview. */
#include "model/vlx-volume-private.h"

#include "base/vlx-parallel-private.h"
#include "model/source/vlx-feed-private.h"
#include "model/time/vlx-sequence-private.h"
#include "model/vlx-property-private.h"

static void
emit_changed(VlxVolume *self)
{
  g_signal_emit_by_name(self, "changed");
}

static void
drop_feed(VlxFeed **place)
{
  if (*place != NULL)
    g_signal_handler_disconnect((*place)->source, (*place)->budget_handler);
  g_clear_pointer(place, vlx_feed_free);
}

/* Takes over @feed, which may be NULL. @place is one of the volume's two fields for a feed. */
static void
hold_feed(VlxVolume *self, VlxFeed **place, VlxFeed *feed)
{
  if (feed == *place)
    return;
  drop_feed(place);
  *place = feed;
  if (feed != NULL)
    feed->budget_handler = g_signal_connect_swapped(feed->source, "notify::memory-budget",
                                                    G_CALLBACK(emit_changed), self);
  g_object_notify(G_OBJECT(self), place == &self->feed ? "source" : "label-source");
}

/* Once the program edits a source's overview, the volume drops the source and keeps the overview as
 * an ordinary buffer. Otherwise the source's finer voxels would hide the edit in some pictures, and
 * be saved in its place. */
static void
leave_source_if_edited(VlxVolume *self, VlxFeed **place)
{
  if (!vlx_feed_is_edited(*place))
    return;
  g_object_freeze_notify(G_OBJECT(self));
  hold_feed(self, place, NULL);
  g_object_notify(G_OBJECT(self), place == &self->feed ? "buffer" : "labels");
  g_object_thaw_notify(G_OBJECT(self));
}

static void
on_labels_changed(VlxVolume *self)
{
  leave_source_if_edited(self, &self->label_feed);
  emit_changed(self);
}

static void
on_buffer_changed(VlxVolume *self, const VlxRegion *region, VlxBuffer *buffer)
{
  leave_source_if_edited(self, &self->feed);
  if (region->size_x == vlx_buffer_get_size_x(buffer) &&
      region->size_y == vlx_buffer_get_size_y(buffer) &&
      region->size_z == vlx_buffer_get_size_z(buffer))
    self->contents = vlx_next_serial();
  emit_changed(self);
}

static void
hold_sequence(VlxVolume *self, VlxSequence *sequence)
{
  if (self->sequence != NULL)
    g_signal_handlers_disconnect_by_func(self->sequence, emit_changed, self);
  g_set_object(&self->sequence, sequence);
  g_clear_object(&self->typical);
  if (sequence == NULL)
    return;

  g_auto(VlxVoxels) typical = {0};
  vlx_sequence_snapshot_typical(sequence, &typical);
  self->typical = vlx_buffer_new();
  vlx_buffer_assign(self->typical, &typical);
  g_signal_connect_swapped(sequence, "notify::frame", G_CALLBACK(emit_changed), self);
}

/* The two change together, since a sequence brings its buffer. */
static void
set_voxels(VlxVolume *self, VlxBuffer *buffer, VlxSequence *sequence)
{
  gboolean new_sequence = sequence != self->sequence;
  gboolean new_buffer = vlx_hold_model(self, &self->buffer, buffer, G_CALLBACK(on_buffer_changed));

  if (!new_buffer && !new_sequence)
    return;
  self->contents = vlx_next_serial();
  hold_sequence(self, sequence);
  self->sequence_is_new = TRUE;
  if (new_sequence)
    g_object_notify(G_OBJECT(self), "sequence");
  if (new_buffer)
    g_object_notify(G_OBJECT(self), "buffer");
  emit_changed(self);
  self->sequence_is_new = FALSE;
}

static void
set_label_voxels(VlxVolume *self, VlxBuffer *labels)
{
  vlx_hold_model(self, &self->labels, labels, G_CALLBACK(on_labels_changed));
  g_object_notify(G_OBJECT(self), "labels");
  emit_changed(self);
}

static void
set_source(VlxVolume *self, VlxFeed **place, VlxVolumeSource *source)
{
  if (source == vlx_feed_source(*place))
    return;

  gboolean for_labels = place == &self->label_feed;
  VlxFeed *feed = source != NULL ? vlx_feed_new(source, for_labels) : NULL;
  VlxBuffer *buffer = feed != NULL ? feed->buffer : NULL;

  g_object_freeze_notify(G_OBJECT(self));
  hold_feed(self, place, feed);
  if (for_labels)
    set_label_voxels(self, buffer);
  else
    set_voxels(self, buffer, feed != NULL ? feed->sequence : NULL);
  g_object_thaw_notify(G_OBJECT(self));
}

void
vlx_volume_clear_voxels(VlxVolume *self)
{
  vlx_hold_model(self, &self->buffer, NULL, G_CALLBACK(on_buffer_changed));
  vlx_hold_model(self, &self->labels, NULL, G_CALLBACK(on_labels_changed));
  hold_sequence(self, NULL);
  drop_feed(&self->feed);
  drop_feed(&self->label_feed);
}

/**
 * vlx_volume_get_buffer:
 * @self: a volume
 *
 * Gets [property@Volume:buffer].
 *
 * Returns: (transfer none) (nullable): the voxels
 */
VlxBuffer *
vlx_volume_get_buffer(VlxVolume *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), NULL);
  return self->buffer;
}

/**
 * vlx_volume_set_buffer:
 * @self: a volume
 * @buffer: (nullable): the voxels, or %NULL for none
 *
 * Sets [property@Volume:buffer].
 */
void
vlx_volume_set_buffer(VlxVolume *self, VlxBuffer *buffer)
{
  g_return_if_fail(VLX_IS_VOLUME(self));
  g_return_if_fail(buffer == NULL || VLX_IS_BUFFER(buffer));

  if (buffer == self->buffer)
    return;
  hold_feed(self, &self->feed, NULL);
  set_voxels(self, buffer, NULL);
}

/**
 * vlx_volume_get_sequence:
 * @self: a volume
 *
 * Gets [property@Volume:sequence].
 *
 * Returns: (transfer none) (nullable): the time series
 */
VlxSequence *
vlx_volume_get_sequence(VlxVolume *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), NULL);
  return self->sequence;
}

/**
 * vlx_volume_set_sequence:
 * @self: a volume
 * @sequence: (nullable): the time series, or %NULL for none
 *
 * Sets [property@Volume:sequence].
 */
void
vlx_volume_set_sequence(VlxVolume *self, VlxSequence *sequence)
{
  g_return_if_fail(VLX_IS_VOLUME(self));
  g_return_if_fail(sequence == NULL || VLX_IS_SEQUENCE(sequence));

  if (sequence == self->sequence)
    return;
  hold_feed(self, &self->feed, NULL);
  set_voxels(self, sequence != NULL ? vlx_sequence_get_buffer(sequence) : NULL, sequence);
}

/**
 * vlx_volume_get_source:
 * @self: a volume
 *
 * Gets [property@Volume:source].
 *
 * Returns: (transfer none) (nullable): the source
 */
VlxVolumeSource *
vlx_volume_get_source(VlxVolume *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), NULL);
  return vlx_feed_source(self->feed);
}

/**
 * vlx_volume_set_source:
 * @self: a volume
 * @source: (nullable): the source, or %NULL for none
 *
 * Sets [property@Volume:source].
 */
void
vlx_volume_set_source(VlxVolume *self, VlxVolumeSource *source)
{
  g_return_if_fail(VLX_IS_VOLUME(self));
  g_return_if_fail(source == NULL || VLX_IS_VOLUME_SOURCE(source));
  set_source(self, &self->feed, source);
}

/**
 * vlx_volume_get_label_source:
 * @self: a volume
 *
 * Gets [property@Volume:label-source].
 *
 * Returns: (transfer none) (nullable): the source
 */
VlxVolumeSource *
vlx_volume_get_label_source(VlxVolume *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), NULL);
  return vlx_feed_source(self->label_feed);
}

/**
 * vlx_volume_set_label_source:
 * @self: a volume
 * @source: (nullable): the source, or %NULL for none
 *
 * Sets [property@Volume:label-source].
 */
void
vlx_volume_set_label_source(VlxVolume *self, VlxVolumeSource *source)
{
  g_return_if_fail(VLX_IS_VOLUME(self));
  g_return_if_fail(source == NULL || VLX_IS_VOLUME_SOURCE(source));
  set_source(self, &self->label_feed, source);
}

/**
 * vlx_volume_get_labels:
 * @self: a volume
 *
 * Gets [property@Volume:labels].
 *
 * Returns: (transfer none) (nullable): the labels
 */
VlxBuffer *
vlx_volume_get_labels(VlxVolume *self)
{
  g_return_val_if_fail(VLX_IS_VOLUME(self), NULL);
  return self->labels;
}

/**
 * vlx_volume_set_labels:
 * @self: a volume
 * @labels: (nullable): the labels, or %NULL for none
 *
 * Sets [property@Volume:labels].
 */
void
vlx_volume_set_labels(VlxVolume *self, VlxBuffer *labels)
{
  g_return_if_fail(VLX_IS_VOLUME(self));
  g_return_if_fail(labels == NULL || VLX_IS_BUFFER(labels));

  if (labels == self->labels)
    return;
  hold_feed(self, &self->label_feed, NULL);
  set_label_voxels(self, labels);
}

#include "model/source/vlx-feed-private.h"

VlxFeed *
vlx_feed_new(VlxVolumeSource *source)
{
  VlxFeed *self = g_new0(VlxFeed, 1);

  if (g_object_get_data(G_OBJECT(source), "vlx-overview") == NULL)
    vlx_volume_source_load(source, NULL, NULL);

  VlxBuffer *overview = g_object_get_data(G_OBJECT(source), "vlx-overview");
  self->source = g_object_ref(source);
  self->buffer = overview != NULL ? vlx_buffer_copy(overview) : vlx_buffer_new();
  return self;
}

void
vlx_feed_free(VlxFeed *self)
{
  g_clear_object(&self->sequence);
  g_object_unref(self->buffer);
  g_object_unref(self->source);
  g_free(self);
}

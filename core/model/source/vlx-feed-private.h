/* What a volume keeps for a source: the buffer that holds its overview, and the sequence that moves
 * through its frames. */
#pragma once

#include "model/source/vlx-volume-source.h"
#include "model/time/vlx-sequence.h"

typedef struct VlxFeed {
  VlxVolumeSource *source;
  VlxBuffer *buffer;
  VlxSequence *sequence; /* NULL for a single frame */
} VlxFeed;

VlxFeed *vlx_feed_new(VlxVolumeSource *source);
void vlx_feed_free(VlxFeed *self);

static inline VlxVolumeSource *
vlx_feed_source(const VlxFeed *self)
{
  return self != NULL ? self->source : NULL;
}

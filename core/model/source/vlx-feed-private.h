/* What a volume keeps for a source: the buffer that holds its overview, and the sequence that moves
 * through its frames. Until the overview has come, the buffer is one empty voxel in its place. */
#pragma once

#include "model/source/vlx-volume-source.h"
#include "model/time/vlx-sequence.h"

typedef struct VlxFeed {
  VlxVolumeSource *source;
  struct VlxPyramid *pyramid; /* NULL if the source has no level */
  VlxBuffer *buffer;
  VlxBuffer *given;             /* what the feed last put there */
  VlxBuffer *typical;           /* what the look is chosen from */
  VlxSequence *sequence;        /* NULL for a single frame, and for labels */
  struct VlxStreamer *streamer; /* while the overview is still to come */
  gulong budget_handler;        /* the volume's, on the source */
} VlxFeed;

VlxFeed *vlx_feed_new(VlxVolumeSource *source, gboolean for_labels);
void vlx_feed_free(VlxFeed *self);
/* Whether the program has changed the voxels of the buffer. @self may be NULL. */
gboolean vlx_feed_is_edited(const VlxFeed *self);

static inline VlxVolumeSource *
vlx_feed_source(const VlxFeed *self)
{
  return self != NULL ? self->source : NULL;
}

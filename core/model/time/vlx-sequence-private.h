/* What readers make a sequence of, and what workers get from it. */
#pragma once

#include "model/time/vlx-frames-private.h"
#include "model/time/vlx-overview-private.h"
#include "model/time/vlx-sequence.h"

/* @overview has seen all of @frames, and the first of those is cached. */
VlxSequence *vlx_sequence_new_from_frames(VlxFrames *frames, const VlxOverview *overview,
                                          guint cache_mebibytes);

/* For frames that had not been seen when the sequence was made. */
void vlx_sequence_set_overview(VlxSequence *self, const VlxOverview *overview);
/* The frame that is in the buffer. */
guint vlx_sequence_get_shown_frame(VlxSequence *self);

/* NULL for a sequence with no frames. */
VlxFrames *vlx_sequence_ref_frames(VlxSequence *self);

/* The least and greatest real value of all frames; FALSE, with 0 and 1, if none is finite. */
gboolean vlx_sequence_get_value_range(VlxSequence *self, double *low, double *high);
/* The frame that looks are chosen from; unlocked. */
void vlx_sequence_snapshot_typical(VlxSequence *self, VlxVoxels *out);

/* Whether some frame has far less contrast than that one. */
gboolean vlx_sequence_fades(VlxSequence *self);

/* A frame that was asked for, and is not yet in the sequence's buffer. */
typedef struct VlxPendingFrame VlxPendingFrame;

/* NULL if the buffer already holds the frame. */
VlxPendingFrame *vlx_sequence_snapshot_pending(VlxSequence *self);
/* On any thread, and with no main loop. @out is unlocked. */
gboolean vlx_pending_frame_wait(VlxPendingFrame *self, GCancellable *cancellable, VlxVoxels *out,
                                GError **error);
void vlx_pending_frame_free(VlxPendingFrame *self);

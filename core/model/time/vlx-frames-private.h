/* The frames of a time series, for any thread: a cache of bounded size in front of a decoder.
 *
 * The cache keeps the frames around a position, most of them ahead of it. A thread of its own
 * decodes those in rising order, which is the only cheap order in a compressed file. */
#pragma once

#include "model/vlx-voxels-private.h"

#define VLX_DEFAULT_CACHE_MIB 1024

typedef struct VlxFrames VlxFrames;

typedef struct {
  /* Called on any thread, but never on two at once. */
  VlxBuffer *(*decode)(gpointer data, guint index, GCancellable *cancellable, GError **error);
  GDestroyNotify free;
  gboolean in_memory; /* decoding takes no time and no memory */
} VlxDecodeFuncs;

VlxFrames *vlx_frames_new(const VlxDecodeFuncs *funcs, gpointer data, guint count);
VlxFrames *vlx_frames_ref(VlxFrames *self);
void vlx_frames_unref(VlxFrames *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxFrames, vlx_frames_unref)

guint vlx_frames_count(VlxFrames *self);
/* Leaves out the frames from @count on. Only before another thread has the frames. */
void vlx_frames_truncate(VlxFrames *self, guint count);
void vlx_frames_set_budget(VlxFrames *self, guint mebibytes);
/* Gives the cache a frame that was decoded elsewhere. */
void vlx_frames_offer(VlxFrames *self, guint index, VlxBuffer *frame);

/* Decodes the frame, unless it is cached. @out is unlocked. */
gboolean vlx_frames_read(VlxFrames *self, guint index, GCancellable *cancellable, VlxVoxels *out,
                         GError **error);
/* Never waits. FALSE with no error if the frame is still to come. */
gboolean vlx_frames_try_read(VlxFrames *self, guint index, VlxVoxels *out, GError **error);

/* Moves the position, and decodes from there on; past the last frame to the first, if @wraps.
 * @arrival, which may be NULL, is made ready after each frame and each failure. */
void vlx_frames_look_ahead(VlxFrames *self, guint position, gboolean wraps, GSource *arrival);
/* Ends the decoding ahead for good. Reading still works. */
void vlx_frames_stop(VlxFrames *self);

/* A thread that fetches voxels for one owner, while the owner's main loop goes on.
 *
 * Only the latest job matters, so a new one cancels the one before. Nothing ever waits for the
 * thread, which ends by itself when it has no job. */
#pragma once

#include <gio/gio.h>

/* How long a failure stands. A picture that is drawn after that tries again. */
#define VLX_RETRY_MICROSECONDS ((gint64)5 * G_USEC_PER_SEC)

typedef struct VlxStreamer VlxStreamer;

typedef struct {
  void (*run)(gpointer job, VlxStreamer *streamer, GCancellable *cancellable);
  GDestroyNotify free;
} VlxStreamerFuncs;

/* @on_news is called with @owner, in the main context of the thread that makes it. */
VlxStreamer *vlx_streamer_new(void (*on_news)(gpointer owner), gpointer owner);
/* For the owner, who is not called again. It cancels the job, and drops the owner's reference. */
void vlx_streamer_close(VlxStreamer *self);

/* The rest is for any thread. */
VlxStreamer *vlx_streamer_ref(VlxStreamer *self);
void vlx_streamer_unref(VlxStreamer *self);

/* With NULL for both, it only cancels. */
void vlx_streamer_run(VlxStreamer *self, const VlxStreamerFuncs *funcs, gpointer job);
void vlx_streamer_announce(VlxStreamer *self);

/* For jobs. The one that was cancelled is freed only when the next says that it has asked for its
 * own first voxels, or ends. So the reads that both want go on undisturbed. */
void vlx_streamer_drop_previous(VlxStreamer *self);

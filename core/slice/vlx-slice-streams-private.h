/* The images that a slice renderer has of its sources. They are kept while the slice stays put, so
 * another window or colour map reads nothing. */
#pragma once

#include "model/source/vlx-detail-private.h"
#include "model/source/vlx-supply-private.h"
#include "slice/vlx-reslice-private.h"

/* An atomic GRcBox, for any thread. */
typedef struct VlxSliceStreams VlxSliceStreams;

VlxSliceStreams *vlx_slice_streams_new(void);
VlxSliceStreams *vlx_slice_streams_ref(VlxSliceStreams *self);
void vlx_slice_streams_unref(VlxSliceStreams *self);

/* Returns the VlxVoxels for the `images` of @slice, which are none if @scene has no source; or NULL
 * on failure. @scene is locked. It waits for the voxels, unless there is a @streamer to leave that
 * to. */
GArray *vlx_slice_streams_sample(VlxSliceStreams *self, const VlxReslice *slice,
                                 const VlxSceneSnapshot *scene, VlxStreamer *streamer,
                                 VlxDetailReport *report, GCancellable *cancellable,
                                 GError **error);

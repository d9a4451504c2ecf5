/* Reads parts and prepares them, so that the frame that first shows them is no slower than any. */
#pragma once

#include "model/source/vlx-parts-private.h"
#include "model/source/vlx-streamer-private.h"
#include "model/vlx-settings-private.h"

/* An atomic GRcBox. It holds the parts that it has fetched. */
typedef struct VlxPartFetch VlxPartFetch;

/* @keys are VlxPartKeys; one with no voxels stands for the overview. Gradients are worked out if
 * @gradients is not NULL, by its method. */
VlxPartFetch *vlx_part_fetch_new(GArray *keys, const VlxSettings *gradients);
void vlx_part_fetch_unref(VlxPartFetch *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxPartFetch, vlx_part_fetch_unref)

gboolean vlx_part_fetch_is_for(const VlxPartFetch *self, const GArray *keys);

/* The first waits for the parts, and the second leaves them to a streamer. */
gboolean vlx_part_fetch_run(VlxPartFetch *self, GCancellable *cancellable, GError **error);
void vlx_part_fetch_start(VlxPartFetch *self, VlxStreamer *streamer);

/* For one that was started. The fault is NULL while there is none. */
const char *vlx_part_fetch_get_fault(VlxPartFetch *self);
/* Whether it failed long enough ago to be tried again. */
gboolean vlx_part_fetch_may_retry(VlxPartFetch *self);

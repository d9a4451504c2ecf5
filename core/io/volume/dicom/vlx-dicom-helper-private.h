/* Runs the helper program. Its crash or its silence is an error like any other. */
#pragma once

#include "io/volume/dicom/vlx-dicom-protocol.h"
#include "io/volume/vlx-load-private.h"

typedef struct VlxHelpers VlxHelpers;
typedef struct VlxHelper VlxHelper;

/* Processes start when they are first asked. */
VlxHelpers *vlx_helpers_new(const guint32 *tags, gsize n_tags, VlxRun *run, GError **error);
void vlx_helpers_free(VlxHelpers *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxHelpers, vlx_helpers_free)

/* Calls @func for each index below @count, on several threads, until one call fails. A further process
 * is worth starting for each @batch calls. */
typedef gboolean (*VlxHelperFunc)(VlxHelper *helper, guint index, gpointer data, GError **error);
gboolean vlx_helpers_foreach(VlxHelpers *self, guint count, guint batch, VlxHelperFunc func,
                             gpointer data, GError **error);

/* A crash is VLX_ERROR_CORRUPT, after which the helper may be asked again. */
gboolean vlx_helper_ask(VlxHelper *self, char request, const char *path, VlxDicomReply *reply,
                        GError **error);
/* Gives up the rest of an answer. The helper may be asked again. */
void vlx_helper_stop(VlxHelper *self);
/* The same request for a file that has no path, with up to @most bytes of @source. The reply is then
 * received. */
gboolean vlx_helper_send(VlxHelper *self, char request, VlxSource *source, guint64 most,
                         GError **error);
VlxRun *vlx_helper_get_run(VlxHelper *self);
/* The next bytes of the answer. */
gboolean vlx_helper_receive(VlxHelper *self, gpointer out, gsize size, GError **error);

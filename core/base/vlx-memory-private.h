/* Big allocations, which may fail, and the limits on sizes. */
#pragma once

#include "base/vlx-common.h"

#define VLX_MAX_VOLUME_SIDE 65535
#define VLX_MAX_PICTURE_SIDE 16384
#define VLX_MAX_TRIANGLES 100000000

/* Whether the machine's memory could hold @count items of @size bytes at all. */
gboolean vlx_check_machine_memory(guint64 count, guint64 size, GError **error);

/* Whether they could also be had now, under the process's own limits. Call it ahead of anything
 * that grows with the data and that aborts if it fails, such as g_malloc() or a GArray. */
gboolean vlx_check_allocation(guint64 count, guint64 size, GError **error);

/* Sets the error for @bytes that could not be had, and returns FALSE. */
gboolean vlx_out_of_memory(gsize bytes, GError **error);

/* The least memory limit of a control group and its parents, or G_MAXUINT64. @membership is the text
 * of /proc/self/cgroup, and @root is where the groups are mounted. */
guint64 vlx_find_group_limit(const char *membership, const char *root);

/* Zeroed memory for g_free(), or NULL with VLX_ERROR_TOO_LARGE. */
gpointer vlx_try_alloc(guint64 count, guint64 size, GError **error);

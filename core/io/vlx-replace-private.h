/* Saving by atomic replacement. Unlike g_file_replace(), it never leaves half of a new file, and
 * never falls back to overwriting the old one. It touches no signal handler. */
#pragma once

#include "base/vlx-common.h"

/* Must not close @stream. It may be called a second time, to write the same again. */
typedef gboolean (*VlxWriteFunc)(GOutputStream *stream, gpointer data, GCancellable *cancellable,
                                 GError **error);

/* Follows a symbolic link, and keeps the permissions. Errors do not name the file. */
gboolean vlx_replace_file(const char *path, VlxWriteFunc func, gpointer data,
                          GCancellable *cancellable, GError **error);

/* Saves @text in the same way. Its error does name the file. */
gboolean vlx_save_text(const char *path, const char *text, GCancellable *cancellable,
                       GError **error);

/* A temporary file for what is to be saved later. It has no name, so it goes when it is closed or
 * the process is killed. */
GFileIOStream *vlx_open_nameless_file(GError **error);

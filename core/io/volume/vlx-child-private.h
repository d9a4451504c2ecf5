/* A helper program, which runs a library that is heavy to load or that a damaged file can crash.
 * Its crash or its silence is an error like any other. */
#pragma once

#include "base/vlx-common.h"

/* All zeros but for the first two while it does not run. */
typedef struct {
  const char *format; /* such as "DICOM", for messages */
  GCancellable *cancellable;
  GSubprocess *process;
  GSocket *socket; /* a socket, since writing to a dead pipe would raise SIGPIPE in the host */
} VlxChild;

/* The program's path, as it is installed or else as it is built, in @built_folder of core/. */
char *vlx_child_find(const char *format, const char *program, const char *built_folder,
                     GError **error);

/* Its input and its output are the socket. */
gboolean vlx_child_start(VlxChild *self, const char *const *argv, GError **error);
void vlx_child_stop(VlxChild *self);

/* The seconds to wait for a file of @bytes. */
guint vlx_child_patience(guint64 bytes);

/* These stop it if they fail. A crash is VLX_ERROR_CORRUPT. */
gboolean vlx_child_send(VlxChild *self, gconstpointer data, gsize size, GError **error);
gboolean vlx_child_receive(VlxChild *self, gpointer out, gsize size, GError **error);

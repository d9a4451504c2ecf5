/* The folders in which viewers keep a copy of unsaved work. Each is locked for as long as its
 * viewer runs, and removed when that quits. So one that is there and not locked was left by a
 * crash. */
#pragma once

#include <glib.h>

typedef struct {
  char *folder, *scene; /* that is the path of the copy */
  int lock;

  char *title; /* of the window; may be NULL */
  char *path;  /* of the scene that the user was working on; may be NULL */
  gint64 time; /* of the copy, in seconds since 1970 */
} ViewerRecovery;

/* A new, empty one. NULL if the folder cannot be made. */
ViewerRecovery *viewer_recovery_new(void);
/* The latest that a crash has left, or NULL. It is locked, so no other viewer offers it too. */
ViewerRecovery *viewer_recovery_find(void);
void viewer_recovery_describe(ViewerRecovery *self, const char *title, const char *path);

/* Both free it. The first leaves its files for the next viewer. */
void viewer_recovery_release(ViewerRecovery *self);
void viewer_recovery_remove(ViewerRecovery *self);

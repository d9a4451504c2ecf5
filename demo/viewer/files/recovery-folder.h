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
} ViewerRecoveryFolder;

/* A new, empty one. NULL if the folder cannot be made. */
ViewerRecoveryFolder *viewer_recovery_folder_new(void);
/* The latest that a crash has left, or NULL. It is locked, so no other viewer offers it too. */
ViewerRecoveryFolder *viewer_recovery_folder_find(void);
void viewer_recovery_folder_describe(ViewerRecoveryFolder *self, const char *title,
                                     const char *path);

/* Both free it. The first leaves its files for the next viewer. */
void viewer_recovery_folder_release(ViewerRecoveryFolder *self);
void viewer_recovery_folder_remove(ViewerRecoveryFolder *self);

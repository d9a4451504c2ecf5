/* The scene file that the window shows, if it has one, and the edits that have not been saved. */
#pragma once

#include "parts/parts.h"

typedef enum {
  VIEWER_EDITS_LOOK = 1 << 0,
  VIEWER_EDITS_MARKUPS = 1 << 1,
  VIEWER_EDITS_SHAPES = 1 << 2,
  VIEWER_EDITS_VOLUME = 1 << 3,
  VIEWER_EDITS_SETTINGS = 1 << 4,
  VIEWER_EDITS_VIEWS = 1 << 5,
  VIEWER_EDITS_SCENE = 1 << 6, /* any other way in which the scene differs from its file */
} ViewerEdits;

typedef struct ViewerDocument ViewerDocument;

ViewerDocument *viewer_document_new(ViewerParts *parts);

/* The file */

/* What read the scene, and saves it. It is never NULL while the window is open. */
VlxSceneFile *viewer_document_get_file(ViewerDocument *self);

/* The file that Save writes. It is NULL until a scene is opened or saved. */
const char *viewer_document_get_path(ViewerDocument *self);
void viewer_document_set_path(ViewerDocument *self, const char *path);

/* For when another scan takes the place of all that was shown. */
void viewer_document_forget(ViewerDocument *self);

/* For when @file has filled the scene. @differs says that it read a copy of unsaved work, and
 * @is_relocated that the user has found new places for its files. */
void viewer_document_adopt(ViewerDocument *self, VlxSceneFile *file, gboolean differs,
                           gboolean is_relocated);

/* Returns whether files were relocated, and no longer counts that as an edit. */
gboolean viewer_document_take_relocated(ViewerDocument *self);

/* vlx_scene_file_save_async(), with the state of the window and its views. */
void viewer_document_write(ViewerDocument *self, const char *path, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer user_data);

/* Around a saving that the user has asked for. Unless it @is_copy, all counts as saved from its
 * start. @is_lost says that it has failed to keep what was counted so. */
void viewer_document_begin_saving(ViewerDocument *self, gboolean is_copy);
void viewer_document_end_saving(ViewerDocument *self, gboolean is_lost);
gboolean viewer_document_is_saving(ViewerDocument *self);

/* Edits */

/* The unsaved edits to the volumes of @replaced, or with NULL to anything. */
ViewerEdits viewer_document_find_edits(ViewerDocument *self, const ViewerSource *replaced);

/* Whether the settings belong to a scene file, or to a copy of one. Otherwise they outlast a scan.
 */
gboolean viewer_document_owns_settings(ViewerDocument *self);

/* A drag of the camera or a slice is no edit to ask about, but it is work that a crash should not
 * lose. */
void viewer_document_note_navigation(ViewerDocument *self);
gboolean viewer_document_has_work(ViewerDocument *self);

/* For a look that is in a file of its own, which the scene's file knows nothing of. */
void viewer_document_mark_saved(ViewerDocument *self, gpointer item);

/* The same for all the scene's measurements and markers. Deleting one of them is then an edit. */
void viewer_document_mark_markups_saved(ViewerDocument *self);

/* Moves the measurements and markers that a file has put in @loaded to the window's scene. That is
 * one step, and neither it nor undoing it is an unsaved edit. */
void viewer_document_take_markups(ViewerDocument *self, VlxScene *loaded);

/* Around taking over what files hold. That is one step to undo, and no unsaved edit. With @afresh
 * it was another scan, which empties the history. */
void viewer_document_begin_opening(ViewerDocument *self);
void viewer_document_end_opening(ViewerDocument *self, gboolean afresh);

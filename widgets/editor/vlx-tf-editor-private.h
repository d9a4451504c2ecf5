/* What an editor gets from its base class.
 *
 * It changes its draft and commits it. A handler of the program's may destroy the editor in any
 * call marked "last", so nothing may follow those. */
#pragma once

#include "editor/vlx-draft-private.h"
#include "editor/vlx-tf-editor.h"
#include "editor/vlx-volume-facts-private.h"
#include "vlx-rounded-box-private.h"

#include <glib/gi18n-lib.h>

#define VLX_EDITOR_FLAGS (G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS)

/* For the class's `kind`. */
typedef struct {
  /* Fills a blank draft with the look of a label that has no points, and returns TRUE. Where it is
   * NULL or returns FALSE, the editor shows the default row, or else the volume's automatic look.
   */
  gboolean (*start)(VlxDraft *draft, gint64 label_id);

  /* Shows the draft. @foreign: the row or the volume was changed by somebody else. */
  void (*refresh)(VlxTFEditor *editor, gboolean foreign);
} VlxEditorKind;

VlxDraft *vlx_tf_editor_draft(VlxTFEditor *self);

/* Whether the label is drawn by the default row, so that a look of its own is not yet in force. */
gboolean vlx_tf_editor_is_dormant(VlxTFEditor *self);

/* Writes @channels of the draft to the function. Last. */
void vlx_tf_editor_commit(VlxTFEditor *self, guint channels);
void vlx_tf_editor_commit_visible(VlxTFEditor *self, gboolean visible);

/* A gesture is one step to undo, and nobody else changes the draft during it. It ends by itself if
 * the editor is hidden or given another row. Ending and cancelling are last. */
void vlx_tf_editor_begin_gesture(VlxTFEditor *self);
gboolean vlx_tf_editor_in_gesture(VlxTFEditor *self);
void vlx_tf_editor_end_gesture(VlxTFEditor *self);
void vlx_tf_editor_cancel_gesture(VlxTFEditor *self);

/* What has the `can-undo` and `can-redo` for the editor: the function, or a scene's VlxHistory. */
gpointer vlx_tf_editor_history(VlxTFEditor *self);

/* Undoes or redoes there. Last. */
void vlx_tf_editor_travel(VlxTFEditor *self, gboolean forward);

/* For the editors with a `volume`. The facts are NULL until they are known. */
GParamSpec *vlx_tf_editor_buffer_property(void);
GParamSpec *vlx_tf_editor_volume_property(void); /* the older name of that */
VlxBuffer *vlx_tf_editor_get_buffer(VlxTFEditor *self);
void vlx_tf_editor_set_buffer(VlxTFEditor *self, VlxBuffer *buffer);
const VlxVolumeFacts *vlx_tf_editor_facts(VlxTFEditor *self);

/* The stretch worth showing, in the draft's domain: the volume's range, or else the points'. */
void vlx_tf_editor_extent(VlxTFEditor *self, double *low, double *high);

/* real = x × *@scale + *@offset. FALSE if the row is relative and there is no volume, when that
 * gives per cent. */
gboolean vlx_tf_editor_units(VlxTFEditor *self, double *scale, double *offset);

/* vlx-editor-style.c */
void vlx_editor_style_install(void);
GdkRGBA vlx_editor_ink(GtkWidget *widget, double alpha);
GdkRGBA vlx_editor_named_color(GtkWidget *widget, const char *name, const char *fallback);
void vlx_editor_set_cursor(GtkWidget *widget, const char *name);

/* The key, with those of the keypad and other synonyms folded in: Space is Insert, and BackSpace is
 * Delete. */
guint vlx_editor_key(const GdkEventKey *event);

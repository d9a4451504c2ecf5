/* What the files of TFEditor itself share. The editors use vlx-tf-editor-private.h. */
#pragma once

#include "editor/vlx-tf-editor-private.h"

typedef struct {
  VlxTransferFunction *function;
  gint64 label_id;
  VlxVolumeFacts *facts;

  VlxDraft seen;   /* the row itself, when the function last changed */
  VlxDraft source; /* what the draft was made from */
  VlxDraft draft;

  gboolean acting;   /* the change under way is this editor's own */
  gboolean emitting; /* "changed" */
  gboolean gesture, gesture_changed;
  gboolean dormant, destroyed;
} VlxTFEditorPrivate;

VlxTFEditorPrivate *vlx_tf_editor_state(VlxTFEditor *self);
#define PRIVATE(self) vlx_tf_editor_state(self)
#define KIND(self) ((const VlxEditorKind *)VLX_TF_EDITOR_GET_CLASS(self)->kind)

/* vlx-tf-editor-row.c */

/* Catches up with the function; with @anew also where the row is as it was. */
void vlx_tf_editor_update(VlxTFEditor *self, gboolean anew);
/* Returns whether one was open. */
gboolean vlx_tf_editor_close_gesture(VlxTFEditor *self);
/* Takes over the reference. */
void vlx_tf_editor_join_function(VlxTFEditor *self, VlxTransferFunction *function);
void vlx_tf_editor_leave_function(VlxTFEditor *self);

/* vlx-tf-editor-volume.c */

/* Takes over @facts, which may be NULL. */
void vlx_tf_editor_replace_facts(VlxTFEditor *self, VlxVolumeFacts *facts);
/* Whether the scene volume gives labels their own colours whatever the default row holds. */
gboolean vlx_tf_editor_colors_all_labels(VlxTFEditor *self);

/* One step of a history: the changes that are undone together. */
#pragma once

#include "model/history/vlx-facts-private.h"
#include "model/history/vlx-history.h"

typedef struct {
  VlxHistoryFunc func;
  gpointer data;
  GDestroyNotify destroy;
} VlxChange;

/* A reference-counted GRcBox. */
typedef struct {
  GArray *changes; /* of VlxChange, oldest first */
  guint64 bytes;   /* that it keeps alive; set by vlx_step_weigh() */
} VlxStep;

VlxStep *vlx_step_new(void);
void vlx_step_unref(VlxStep *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxStep, vlx_step_unref)

/* Adds the change of one fact of @object, which it does not keep alive. It takes over the values. */
void vlx_step_add_edit(VlxStep *self, GObject *object, VlxFact before, VlxFact after);

/* Moves the changes of @from, from number @first on, to the end. With @combine, an edit that goes
 * on from an earlier one becomes one with it, and both go if they cancel out. */
void vlx_step_take(VlxStep *self, VlxStep *from, guint first, gboolean combine);

void vlx_step_replay(VlxStep *self, gboolean redo);
void vlx_step_weigh(VlxStep *self);

/* Whether its first change is an edit. */
gboolean vlx_step_begins_with_edit(const VlxStep *self);

/* Whether both only nudge facts, and @next none but those of @self. */
gboolean vlx_step_is_continued_by(const VlxStep *self, const VlxStep *next);
